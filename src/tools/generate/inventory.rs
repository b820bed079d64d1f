//! The words that sentences are made of, and the grammar that lists them.
//!
//! Word rules may make millions of words, or no end of them. So each class of those is listed as one
//! invented word, which is spelt only when a sentence is given out. A pattern is listed as one example,
//! with the words that have that as a piece.

use std::borrow::Cow;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Target;
use super::examples::examples;
use crate::compile::analysis::Analysed;
use crate::grammar::model::{Constraint, Factor, Model, Preference, Relation, Side, WordId};
use crate::parse::Program;
use crate::parse::words::{BuiltWords, By, Forms, Morphology, WordGroup, forms, only_pieces};
use crate::tools::why::listed::{Made, new_word, text, without_words};

/// The most words that are listed with the example of one pattern.
const MOST_GUESSED: usize = 300;

pub(super) struct Inventory<'g> {
    /// It has no word rule, pattern or spelling.
    pub grammar: Cow<'g, Analysed>,
    /// In the terms of that grammar.
    pub target: Option<Target>,
    real: &'g Analysed,
    stock: Cow<'g, BuiltWords>,
    /// The class of the stock that each invented word stands for.
    invented: FxHashMap<WordId, usize>,
}

/// A number below `count`, the same on every platform.
pub(super) fn pick(random: &mut Rng, count: usize) -> usize {
    random.u64(..count as u64) as usize
}

/// A preference that no grammar can have. A word carries those of its pieces, so this one shows in
/// the class of each word that uses a statement with it.
fn mark() -> Preference {
    let (left, right) = (Side::Token(u8::MAX - 1), Side::Token(u8::MAX));
    let constraint =
        Constraint { left, relation: Relation::Precedes, right, at: Default::default() };
    Preference { constraint, factor: Factor::ONE }
}

/// The words of the word rules, with a [`mark`] on those that use the target.
fn stock<'g>(program: &'g Program, target: Option<&Target>) -> Cow<'g, BuiltWords> {
    let real = program.analysed();
    let marked = target.filter(|target| !target.words.is_empty()).map(|target| {
        let mut model = real.model.clone();
        for by in &target.words {
            let preferences = match *by {
                By::Entry(entry) => &mut model.entries[entry as usize].preferences,
                By::WordRule(rule) => &mut model.word_rules[rule as usize].preferences,
                _ => continue,
            };
            *preferences = [mark()].into();
        }
        Analysed::new(model, real.signature.clone())
    });
    match marked {
        Some(marked) => {
            Morphology::new(&marked).map(|own| Cow::Owned(own.built_words(&marked).clone()))
        }
        None => program.morphology().map(|morphology| Cow::Borrowed(morphology.built_words(real))),
    }
    .unwrap_or_default()
}

impl<'g> Inventory<'g> {
    pub fn new(program: &'g Program, target: Option<&Target>) -> Self {
        let (real, mut invented) = (program.analysed(), FxHashMap::default());
        if program.morphology().is_none() {
            let (grammar, target) = (Cow::Borrowed(real), target.cloned());
            return Self { grammar, target, real, stock: Cow::default(), invented };
        }
        let (stock, mut model) = (stock(program, target), without_words(&real.model));
        model.entries.clone_from(&real.model.entries);
        let mut used = Vec::new();
        for (number, class) in stock.classes.keys().enumerate() {
            // No word has white space. The number keeps the classes in their order.
            let word = model.vocabulary.intern_word(&format!("\u{10FFFF} {number:08}"));
            let mut entry = class.entry([word][..].into());
            used.extend(
                std::mem::take(&mut entry.preferences)
                    .contains(&mark())
                    .then_some(model.entries.len()),
            );
            model.entries.push(entry);
            invented.insert(word, number);
        }
        for (made, is_used) in guessed(program, target, &mut model) {
            used.extend(is_used.then_some(model.entries.len()));
            model.entries.push(made.entry);
        }
        let target = target.map(|Target { rules, words }| {
            let entries = words.iter().copied().filter(|by| matches!(by, By::Entry(_)));
            let words = entries.chain(used.iter().map(|&entry| By::Entry(entry as u32))).collect();
            Target { rules: rules.clone(), words }
        });
        let grammar = Cow::Owned(Analysed::new(model, real.signature.clone()));
        Self { grammar, target, real, stock, invented }
    }

    /// Whether two words of the listed grammar may be spelt alike.
    pub fn has_homographs(&self) -> bool {
        !self.invented.is_empty()
    }

    /// If word rules make more words than are here, the most pieces of these.
    pub fn cut_at(&self) -> Option<usize> {
        self.stock.most_pieces
    }

    /// For each word, whether it is more than a piece of other words.
    pub fn whole_words(&self) -> Vec<bool> {
        let (Analysed { model, backbone, .. }, pieces) = (&*self.grammar, only_pieces(self.real));
        let mut is_whole = vec![false; model.vocabulary.word_count()];
        let entries =
            model.entries.iter().filter(|own| !pieces.contains(&backbone.symbol(&own.category)));
        let in_rules = backbone.symbols().filter_map(|symbol| backbone.words(symbol));
        for word in entries.map(|entry| &entry.words).chain(in_rules).flatten() {
            is_whole[word.index()] = true;
        }
        is_whole
    }

    fn batches(&self, word: WordId) -> Option<&[WordGroup]> {
        self.invented.get(&word).map(|&class| &self.stock.classes[class][..])
    }

    /// Each spelling of a word of the listed grammar. There is at least one.
    pub fn spellings(&self, word: WordId) -> impl Iterator<Item = Cow<'_, str>> {
        let batches = self.batches(word);
        let made = batches.into_iter().flatten().flat_map(move |&batch| {
            (0..self.stock.count(batch))
                .map(move |number| self.stock.word(batch, number, &self.real.model).into())
        });
        made.chain(batches.is_none().then(|| text(&self.grammar.model, word).into()))
    }

    /// One of them at random. Few pieces are likelier than many.
    pub fn any_spelling(&self, word: WordId, random: &mut Rng) -> Cow<'_, str> {
        let Some([batches @ .., last]) = self.batches(word) else {
            return text(&self.grammar.model, word).into();
        };
        let batch = *batches.iter().find(|_| pick(random, 3) > 0).unwrap_or(last);
        self.stock.word(batch, random.u64(..self.stock.count(batch)), &self.real.model).into()
    }
}

/// For each pattern, a text that it matches and that is no known word, and the words with that piece.
fn unknown_words(program: &Program) -> IndexSet<String> {
    let (grammar, mut analyser) = (program.analysed(), program.analyser());
    let morphology = program.morphology().filter(|_| !grammar.model.word_rules.is_empty());
    let mut is_unknown = |text: &String| analyser.known(text).is_ok_and(|word| !word.exists());
    let mut texts = IndexSet::new();
    for pattern in &grammar.model.patterns {
        let Some(example) = examples(&pattern.pattern).find(&mut is_unknown) else { continue };
        let mut found = Forms::default();
        if texts.insert(example.clone())
            && let Some(morphology) = morphology
        {
            // At a limit, those that were found will do.
            _ = forms(grammar, morphology, &example, true, |_| true, MOST_GUESSED, &mut found);
        }
        texts.extend(found.into_keys().map(|(text, _)| text).filter(&mut is_unknown));
    }
    texts
}

/// The readings of the [`unknown_words`], each with whether it uses the target.
fn guessed(program: &Program, target: Option<&Target>, model: &mut Model) -> Vec<(Made, bool)> {
    let (real, mut analyser) = (&program.analysed().model, program.analyser());
    let mut made = Vec::new();
    for text in unknown_words(program) {
        let Some(readings) = analyser.guessed(&text).ok().and_then(|word| word.readings) else {
            continue;
        };
        let word = new_word(model, &text);
        for ((class, _), reading) in readings.roots.iter().zip(readings.heaviest(real)) {
            let is_used =
                target.is_some_and(|target| reading.pieces.iter().any(|own| target.has(own.by)));
            made.push((Made::new(class, reading, word, real), is_used));
        }
    }
    made
}
