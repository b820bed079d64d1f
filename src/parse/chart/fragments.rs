//! The phrases that stand in for the parse of a rejected sentence.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::cover::cover;
use super::word_set::WordSet;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::Factor;
use crate::parse::forest::{Derivation, Derivations, NodeKind, Packed};
use crate::parse::tables::{Cost, Weights};

/// The fewest, and then the heaviest, phrases that cover a sentence.
#[derive(Debug)]
pub(crate) struct FragmentCover {
    pub derivation: Derivation,
    /// False if the search among phrases with gaps was too long, so that only the others were tried.
    pub are_fewest: bool,
}

/// The fragments of a sentence of `length` words, from a forest whose roots are all its phrases.
pub(super) fn find<W: WordSet>(
    grammar: &Analysed,
    weights: Option<&Weights>,
    forest: &Packed,
    length: usize,
) -> FragmentCover {
    let mut derivations = Derivations::new(forest, true, weights);
    // Of two that tie, the start category wins, and else the later edge, which is mostly the higher.
    let start = grammar.backbone.symbol(&grammar.model.start.category);
    let mut best = FxHashMap::default();
    for &id in &forest.roots {
        let is_start = matches!(forest.outline(id).kind, NodeKind::Passive(it, _) if it == start);
        let age = forest.stored(id).unwrap_or(id);
        let own = (derivations.best_of(id), !is_start, Reverse(Some((age, id))));
        let words = forest.positions(id).into_iter().fold(W::EMPTY, |all, it| all | W::only(it));
        best.entry(words).and_modify(|known| *known = own.min(*known)).or_insert(own);
    }
    // A word that is no phrase stands bare, which is worse than any weight.
    let bare = Factor::new(f64::MIN_POSITIVE).map_or(Cost::ZERO, Cost::of).times(1 << 16);
    for position in 0..length {
        best.entry(W::only(position)).or_insert((bare, true, Reverse(None)));
    }
    let mut phrases: Vec<_> =
        best.into_iter().map(|(words, (cost, _, id))| (words, cost, id.0.map(|it| it.1))).collect();
    phrases.sort_dyn_by_key(|&(words, _, id)| (words.start(), Reverse(words.count()), id));

    let search = |phrases: &[(W, Cost, _)]| {
        cover(&Vec::from_iter(phrases.iter().map(|own| (own.0, own.1))), length)
    };
    let fewest = search(&phrases);
    let are_fewest = fewest.is_some();
    let chosen = fewest.or_else(|| {
        phrases.retain(|own| own.0.is_contiguous());
        search(&phrases)
    });
    let mut derivation = Derivation::of_fragments();
    for (words, _, id) in chosen.into_iter().flatten().map(|index| phrases[index]) {
        derivations.restart(id.as_slice());
        match derivations.next() {
            Some(phrase) => derivation.add_fragment(phrase),
            None => words.positions().for_each(|position| derivation.add_bare_word(position)),
        }
    }
    FragmentCover { derivation, are_fewest }
}
