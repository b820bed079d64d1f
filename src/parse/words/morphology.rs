//! What a grammar's word rules, spellings and patterns give to the rest of the library.

use std::ops::Range;
use std::sync::OnceLock;

use super::built::BuiltWords;
use super::limit::MAX_WORD_STEPS;
use super::spelling::TextSearch;
use super::tables::WordTables;
use crate::compile::analysis::Analysed;

/// The word rules, spellings and patterns of a grammar, ready for use. Threads may share it.
pub(crate) struct Morphology {
    pub(super) tables: WordTables,
    /// This is worked out when it is first asked for, since parsing does not need it.
    built: OnceLock<BuiltWords>,
}

impl Morphology {
    /// `None` for a grammar whose words are just those that it quotes.
    pub fn new(grammar: &Analysed) -> Option<Self> {
        Some(Self { tables: WordTables::new(grammar)?, built: OnceLock::new() })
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
