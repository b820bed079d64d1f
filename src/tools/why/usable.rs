//! The part of a grammar that the words of a sentence can use, in whatever order. The searches copy
//! and change a grammar many times, so they work on this small part.

use fixedbitset::FixedBitSet;

use super::listed::bare;
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Entry, Model, Repeat, WordId};

fn occurs(words: &[WordId], sentence: &[WordId]) -> bool {
    words.is_empty() || sentence.windows(words.len()).any(|here| here == words)
}

/// The symbols and the productions of the backbone that can be built from words of the sentence and
/// from the entries `more`.
pub(super) fn derivable(
    grammar: &Analysed,
    sentence: &[WordId],
    more: &[Entry],
) -> (FixedBitSet, FixedBitSet) {
    let Analysed { model, backbone, .. } = grammar;
    let mut symbols = FixedBitSet::with_capacity(backbone.symbol_count());
    let mut productions = FixedBitSet::with_capacity(backbone.production_count());
    let entries =
        model.entries.iter().enumerate().filter(|(_, entry)| occurs(&entry.words, sentence));
    symbols.extend(entries.map(|(index, _)| backbone.entry(index).index()));
    symbols.extend(more.iter().map(|entry| backbone.symbol(&entry.category).index()));
    let stands =
        |symbol: &Symbol| backbone.words(*symbol).is_some_and(|words| occurs(words, sentence));
    symbols.extend(backbone.symbols().filter(stands).map(Symbol::index));
    let mut pending: Vec<_> = (0..backbone.production_count()).collect();
    while let Some(production) = pending.pop() {
        let is_there = |&(symbol, repeat): &(Symbol, _)| {
            symbols[symbol.index()] || !matches!(repeat, Repeat::Once | Repeat::Plus)
        };
        if backbone.daughters(production).iter().all(is_there) {
            productions.insert(production);
            if !symbols.put(backbone.mother(production).index()) {
                pending.extend(backbone.uses(backbone.mother(production)));
            }
        }
    }
    (symbols, productions)
}

/// The grammar with just the rules and entries that could be in a tree of the sentence, if the
/// entries `more` could stand in for its words. It has no preferences, since those never cause a
/// rejection.
pub(super) fn part(grammar: &Analysed, sentence: &[WordId], more: Vec<Entry>) -> Analysed {
    Analysed::new(model_part(grammar, sentence, more), grammar.signature.clone())
}

/// The model of [`part`], for a caller that has more to change in it.
pub(super) fn model_part(grammar: &Analysed, sentence: &[WordId], more: Vec<Entry>) -> Model {
    let Analysed { model, backbone, yields, .. } = grammar;
    let (_, productions) = derivable(grammar, sentence, &more);
    let fits = |&production: &usize| {
        productions[production]
            && yields
                .production(production)
                .is_some_and(|words| words.least <= sentence.len() as u64)
    };
    let mut reached = FixedBitSet::with_capacity(backbone.symbol_count());
    let mut pending = vec![backbone.symbol(&model.start.category)];
    while let Some(symbol) = pending.pop() {
        if !reached.put(symbol.index()) {
            let rules = backbone.productions(symbol).filter(fits);
            pending
                .extend(rules.flat_map(|rule| backbone.daughters(rule)).map(|daughter| daughter.0));
        }
    }
    let rules =
        (0..model.rules.len()).filter(|&rule| reached[backbone.mother(rule).index()]).filter(fits);
    let entries = model.entries.iter().filter(|entry| occurs(&entry.words, sentence));
    let rules = rules.map(|rule| model.rules[rule].clone()).collect();
    let entries = entries.cloned().chain(more).collect();
    Model { rules, entries, preferences: Vec::new(), preferred_gaps: None, ..bare(model) }
}

/// Whether some of the words could stand together as one entry or daughter, such as "New York".
/// Another order of them could then use rules that this order cannot.
pub(super) fn may_regroup(grammar: &Analysed, sentence: &[WordId]) -> bool {
    let in_rules = grammar.backbone.symbols().filter_map(|symbol| grammar.backbone.words(symbol));
    let mut runs = grammar.model.entries.iter().map(|entry| &entry.words).chain(in_rules);
    runs.any(|words| words.len() > 1 && words.iter().all(|word| sentence.contains(word)))
}
