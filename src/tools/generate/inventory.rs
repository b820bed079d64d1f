//! The words that sentences are made of, and the grammar that lists them.
//!
//! Word rules may make millions of words, or infinitely many. So each class of those words is
//! listed as one invented word, and is spelt out only when a sentence is given out. A pattern is
//! listed as one example, together with the words that have that example as a piece.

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
use crate::tools::why::listed::{MadeEntry, new_word, text, without_words};

/// At most this many words are listed that have the example of a pattern as a piece. That is enough
/// for the paradigm of a guessed stem.
const MOST_GUESSED: usize = 300;

pub(super) struct WordInventory<'g> {
    /// The grammar that lists the words. It has no word rule, pattern or spelling.
    pub grammar: Cow<'g, Analysed>,
    /// The target, with the indices that its statements have in that grammar.
    pub target: Option<Target>,
    real: &'g Analysed,
    built: Cow<'g, BuiltWords>,
    /// The class of built words that each invented word stands for.
    invented: FxHashMap<WordId, usize>,
}

/// A number below `count`, the same on every platform.
pub(super) fn pick(random: &mut Rng, count: usize) -> usize {
    random.u64(..count as u64) as usize
}

/// A preference that no grammar can have, used as a marker. A word carries the preferences of its
/// pieces. So if a statement is given this one, it shows in the class of each word that uses the
/// statement.
fn mark() -> Preference {
    let (left, right) = (Side::Token(u8::MAX - 1), Side::Token(u8::MAX));
    let constraint =
        Constraint { left, relation: Relation::Precedes, right, at: Default::default() };
    Preference { constraint, factor: Factor::ONE }
}

/// The words of the word rules, with a [`mark`] on those that use the target.
fn built_words<'g>(program: &'g Program, target: Option<&Target>) -> Cow<'g, BuiltWords> {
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

impl<'g> WordInventory<'g> {
    pub fn new(program: &'g Program, target: Option<&Target>) -> Self {
        let (real, mut invented) = (program.analysed(), FxHashMap::default());
        if program.morphology().is_none() {
            let (grammar, target) = (Cow::Borrowed(real), target.cloned());
            return Self { grammar, target, real, built: Cow::default(), invented };
        }
        let (built, mut model) = (built_words(program, target), without_words(&real.model));
        model.entries.clone_from(&real.model.entries);
        let mut used = Vec::new();
        for (number, class) in built.classes.keys().enumerate() {
            // No real word has white space, so this one is new. The number keeps the classes in
            // their order.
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
        Self { grammar, target, real, built, invented }
    }

    /// Whether two words of the listed grammar may be spelt alike.
    pub fn has_homographs(&self) -> bool {
        !self.invented.is_empty()
    }

    /// If word rules make more words than are listed, the greatest number of pieces in the listed
    /// ones.
    pub fn cut_at(&self) -> Option<usize> {
        self.built.most_pieces
    }

    /// For each word, whether it can stand in a sentence, and is not only a piece of other words.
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

    fn groups(&self, word: WordId) -> Option<&[WordGroup]> {
        self.invented.get(&word).map(|&class| &self.built.classes[class][..])
    }

    /// Each spelling of a word of the listed grammar. There is at least one.
    pub fn spellings(&self, word: WordId) -> impl Iterator<Item = Cow<'_, str>> {
        let groups = self.groups(word);
        let made = groups.into_iter().flatten().flat_map(move |&group| {
            (0..self.built.count(group)).filter_map(move |number| {
                self.built.word(group, number, &self.real.model).map(Cow::Owned)
            })
        });
        made.chain(groups.is_none().then(|| text(&self.grammar.model, word).into()))
    }

    /// One spelling of a word at random. Words of few pieces are likelier than words of many.
    pub fn any_spelling(&self, word: WordId, random: &mut Rng) -> Cow<'_, str> {
        let Some([groups @ .., last]) = self.groups(word) else {
            return text(&self.grammar.model, word).into();
        };
        let group = *groups.iter().find(|_| pick(random, 3) > 0).unwrap_or(last);
        let number = random.u64(..self.built.count(group));
        self.built.word_from(group, number, &self.real.model).expect("each group has a word").into()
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
            // If the search hits a limit, the words that it has found so far are enough.
            _ = forms(grammar, morphology, &example, true, |_| true, MOST_GUESSED, &mut found);
        }
        texts.extend(found.into_keys().map(|(text, _)| text).filter(&mut is_unknown));
    }
    texts
}

/// The readings of the [`unknown_words`], each with whether it uses the target.
fn guessed(
    program: &Program,
    target: Option<&Target>,
    model: &mut Model,
) -> Vec<(MadeEntry, bool)> {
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
            made.push((MadeEntry::new(class, reading, word, real), is_used));
        }
    }
    made
}
