//! What a grammar's word rules, spellings and patterns give to the rest of the library.

use std::ops::Range;
use std::sync::OnceLock;

use super::built::BuiltWords;
use super::chart::WordChart;
use super::limit::{MAX_WORD_STEPS, Steps};
use super::packed::PackedWord;
use super::sounds::{SoundAnalyser, SoundTables};
use super::spelling::TextSearch;
use super::tables::WordTables;
use crate::compile::analysis::Analysed;

/// The word rules, spellings and patterns of a grammar, ready for use. Threads may share it.
pub(crate) struct Morphology {
    pub(super) tables: WordTables,
    /// This is `None` if the grammar has no `sounds` block.
    sounds: Option<SoundTables>,
    /// This is worked out when it is first asked for, since parsing does not need it.
    built: OnceLock<BuiltWords>,
}

impl Morphology {
    /// `None` for a grammar whose words are just those that it quotes.
    pub fn new(grammar: &Analysed) -> Option<Self> {
        let (model, tables) = (&grammar.model, WordTables::new(grammar)?);
        let sounds = model.sounds.as_ref().map(|sounds| SoundTables::new(model, sounds, &tables));
        Some(Self { tables, sounds, built: OnceLock::new() })
    }

    /// The analyser for the sound rules of `grammar`, if it has any.
    pub(super) fn sound_analyser<'g>(&'g self, grammar: &'g Analysed) -> Option<SoundAnalyser<'g>> {
        let (model, own) = (&grammar.model, self.sounds.as_ref()?);
        Some(SoundAnalyser::new(model, model.sounds.as_ref()?, &self.tables, own))
    }

    /// The readings that `word` would have if each sound rule were free to apply or not. The search
    /// has a tenth of a word's steps, since it serves only a message.
    pub fn without_sound_contexts(&self, grammar: &Analysed, word: &str) -> Option<PackedWord> {
        let sounds = grammar.model.sounds.as_ref()?.without_contexts();
        let mut chart = WordChart::new(grammar, &self.tables);
        chart.steps = Steps(MAX_WORD_STEPS / 10);
        SoundAnalyser::new(&grammar.model, &sounds, &self.tables, self.sounds.as_ref()?)
            .analyse(word, false, &mut chart)
            .ok()?
    }

    /// All words that the word rules of `grammar` build.
    pub fn built_words(&self, grammar: &Analysed) -> &BuiltWords {
        self.built.get_or_init(|| BuiltWords::new(grammar, &self.tables))
    }

    /// Each entry that can be a piece and that occurs in `word`, with the bytes that it covers. The
    /// search from each letter has a small budget, so it may miss some in a very long word.
    pub fn entries_in(&self, word: &str) -> Vec<(u32, Range<usize>)> {
        let WordTables { index, spellings, entries, .. } = &self.tables;
        let (mut found, mut search) = (Vec::new(), TextSearch::default());
        for start in (0..=word.len()).filter(|&start| word.is_char_boundary(start)) {
            index.search(word, start, spellings, &mut search, MAX_WORD_STEPS / 1000);
            for &(rank, end) in &search.found {
                found.extend(entries[rank as usize].iter().map(|own| (own.0, start..end as usize)));
            }
        }
        found
    }

    /// Whether a word rule quotes just these letters.
    pub fn quotes(&self, letters: &str) -> bool {
        self.tables.index.rank(letters).is_some_and(|rank| self.tables.texts[rank].quoted.is_some())
    }
}
