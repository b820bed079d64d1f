//! A grammar that lists the readings of one sentence's words as entries.
//!
//! Word rules, patterns, spellings and tags have done their job once the words are analysed. A
//! search that parses the same words many times runs on this grammar instead, and need not know of
//! them.

use rustc_hash::FxHashMap;

use crate::compile::analysis::Analysed;
use crate::grammar::model::{Entry, Model, WordId};
use crate::parse::Program;
use crate::parse::sentence::{Token, TokenisedSentence};
use crate::parse::words::{Class, WordAnalysis, only_pieces};

/// An entry that stands for all the readings of a word that have one category.
pub(crate) struct MadeEntry {
    pub entry: Entry,
    /// The heaviest of those readings. Its pieces refer to the real grammar.
    pub reading: WordAnalysis,
}

pub(crate) struct Listed {
    /// It also has the entries of other words, except those that are only pieces of words.
    pub model: Model,
    /// The id of each word. Equal texts with different tags have different ids; see [`text`].
    pub sentence: Vec<WordId>,
    pub made: Vec<MadeEntry>,
}

/// The letters of a word of a [`Listed`] grammar. Spaces after them tell apart words that differ in
/// their tags or in where they come from.
pub(crate) fn text(model: &Model, word: WordId) -> &str {
    model.vocabulary.word(word).trim_end_matches(' ')
}

/// An id for `text` that no word has yet.
pub(crate) fn new_word(model: &mut Model, text: &str) -> WordId {
    let mut text = text.to_owned();
    while model.vocabulary.find_word(&text).is_some() {
        text.push(' ');
    }
    model.vocabulary.intern_word(&text)
}

/// A copy of `model` with its phrase rules, but no entry and no other way to make a word.
pub(crate) fn without_words(model: &Model) -> Model {
    Model { rules: model.rules.clone(), ..bare(model) }
}

/// A copy of `model` with no rule, no entry and no other way to make a word.
pub(super) fn bare(model: &Model) -> Model {
    Model {
        vocabulary: model.vocabulary.clone(),
        start: model.start.clone(),
        rules: Vec::new(),
        entries: Vec::new(),
        word_rules: Vec::new(),
        patterns: Vec::new(),
        spellings: Vec::new(),
        sounds: None,
        separators: Default::default(),
        constraints: model.constraints.clone(),
        preferences: model.preferences.clone(),
        compactions: model.compactions.clone(),
        types: model.types.clone(),
        gaps: model.gaps,
        preferred_gaps: model.preferred_gaps,
        hidden: model.hidden.clone(),
        restrictor: model.restrictor.clone(),
        is_strict: model.is_strict,
        appends: model.appends,
        forgotten: model.forgotten.clone(),
        loosened: Vec::new(),
    }
}

impl MadeEntry {
    /// The entry and its constraints get the locations of the statements that the reading uses, so
    /// that messages point into the user's grammar.
    pub fn new(class: &Class, reading: WordAnalysis, word: WordId, real: &Model) -> Self {
        let mut entry = class.entry([word][..].into());
        entry.weight = reading.weight(real);
        if let Some(own) = reading.by().statement(real) {
            (entry.category_at, entry.at) = (own.category_at, own.at);
        }
        for constraint in &mut entry.constraints {
            let mut written = reading.statements(real).flat_map(|own| own.constraints);
            let sides = |(left, right): (u8, u8)| (left.min(right), left.max(right));
            let same = written.find(|own| {
                own.relation == constraint.relation
                    && own.tokens().map(sides) == constraint.tokens().map(sides)
            });
            constraint.at = same.map_or(entry.at, |own| own.at);
        }
        Self { entry, reading }
    }
}

impl Listed {
    /// `sentence` must have no unknown word.
    pub fn new(program: &Program, sentence: &TokenisedSentence) -> Self {
        let grammar = program.analysed();
        let (real, mut model) = (&grammar.model, without_words(&grammar.model));
        let (mut ids, mut firsts) = (Vec::new(), FxHashMap::default());
        for (position, token) in sentence.words.iter().enumerate() {
            let first = *firsts
                .entry((&token.text, token.tag.as_ref().map(|tag| &tag.0)))
                .or_insert(position);
            let id = if first < position { Some(ids[first]) } else { own_id(token, grammar, &ids) };
            ids.push(id.unwrap_or_else(|| new_word(&mut model, &token.text)));
        }
        let is_first = |position| ids.iter().position(|&id| id == ids[position]) == Some(position);

        let (pieces, lattice) = (only_pieces(grammar), program.lattice(sentence));
        let others = real.entries.iter().filter(|entry| match entry.words[..] {
            [word] => {
                !ids.contains(&word) && !pieces.contains(&grammar.backbone.symbol(&entry.category))
            }
            _ => true,
        });
        model.entries.extend(others.cloned());
        for placed in &lattice.lexemes {
            let Some(entry) = placed.lexeme.entry().map(|entry| &real.entries[entry as usize])
            else {
                continue;
            };
            let words = &ids[placed.start..][..placed.size];
            if if placed.size == 1 { is_first(placed.start) } else { words != &entry.words[..] } {
                model.entries.push(Entry { words: words.into(), ..entry.clone() });
            }
        }
        let mut made = Vec::new();
        for of_word in lattice.made.chunk_by(|a, b| {
            std::sync::Arc::ptr_eq(&a.readings, &b.readings) && a.position == b.position
        }) {
            let position = of_word[0].position;
            let words = &ids[of_word[0].positions()];
            if ids.windows(words.len()).position(|other| other == words) == Some(position) {
                let readings = of_word[0].readings.heaviest(real);
                let reading = |root: u32| readings[root as usize].clone();
                made.extend(of_word.iter().map(|own| {
                    let mut made = MadeEntry::new(&own.class, reading(own.root), words[0], real);
                    made.entry.words = words.into();
                    made
                }));
            }
        }
        model.entries.extend(made.iter().map(|made| made.entry.clone()));
        Self { model, sentence: ids, made }
    }
}

/// The id of the quoted word that a token stands for, if there is one. The token keeps that id, so
/// that rules and entries of several words still find it.
fn own_id(token: &Token, grammar: &Analysed, taken: &[WordId]) -> Option<WordId> {
    let in_rules = grammar.backbone.symbols().filter_map(|symbol| grammar.backbone.words(symbol));
    let in_entries =
        grammar.model.entries.iter().map(|entry| &entry.words).filter(|words| words.len() > 1);
    let is_bound =
        |id: &WordId| in_rules.clone().chain(in_entries.clone()).any(|words| words.contains(id));
    let mut free = token.word.spelt.iter().copied().filter(|id| !taken.contains(id));
    free.clone()
        .find(is_bound)
        .or_else(|| free.find(|&id| grammar.model.vocabulary.word(id) == token.text))
}
