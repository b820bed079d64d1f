//! The input of the word chart, which says what entries, patterns and quoted letters start at each
//! position.

use super::limit::{Exceeded, Steps};
use super::spelling::TextSearch;
use super::symbols::{Leaf, PieceSymbol};
use super::tables::WordTables;

/// A row of positions, from 0, with leaves that lead from one position to a later one. An empty
/// leaf leads to the same position.
pub(super) trait WordInput {
    /// The last position.
    fn len(&self) -> u32;

    /// Adds the entries and quoted letters that start at `start`.
    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded>;

    /// The symbols that are worth building from the first position. `None` stands for all of them.
    fn first_symbols(&self) -> Option<&[PieceSymbol]> {
        None
    }

    /// The symbols that may start at `start` although [`Self::scan`] does not give them, such as
    /// those of patterns. The chart's look-ahead needs them.
    fn unscanned_symbols(&self, start: u32) -> &[PieceSymbol];

    /// Adds the matches of patterns that start at `start`. Matching is slow, so it is done only for
    /// the symbols that some rule wants there.
    fn guess(
        &mut self,
        _start: u32,
        _is_wanted: impl Fn(PieceSymbol) -> bool,
        _leaves: &mut Vec<Leaf>,
        _steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        Ok(())
    }
}

/// A word as it was typed. Its positions are its byte offsets.
pub(super) struct Typed<'a> {
    pub tables: &'a WordTables,
    pub text: &'a str,
    /// Whether patterns apply.
    pub guessing: bool,
    pub search: &'a mut TextSearch,
}

impl Typed<'_> {
    /// Each text of the grammar that occurs at `start`, as its rank in the index and its end.
    pub fn texts(&mut self, start: u32, steps: &mut Steps) -> Result<&[(u32, u32)], Exceeded> {
        let WordTables { index, spellings, .. } = self.tables;
        let spent = index.search(self.text, start as usize, spellings, self.search, steps.0);
        steps.spend(spent, Exceeded::Length)?;
        Ok(&self.search.found)
    }
}

impl WordInput for Typed<'_> {
    fn len(&self) -> u32 {
        self.text.len() as u32
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        let tables = self.tables;
        for &(rank, end) in self.texts(start, steps)? {
            let before = leaves.len();
            leaves.extend(tables.leaves(rank as usize, end));
            steps.spend((leaves.len() - before) as u64, Exceeded::Length)?;
        }
        Ok(())
    }

    fn unscanned_symbols(&self, start: u32) -> &[PieceSymbol] {
        if self.guessing && start < self.len() { &self.tables.patterns.symbols } else { &[] }
    }

    fn guess(
        &mut self,
        start: u32,
        is_wanted: impl Fn(PieceSymbol) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        if !self.guessing {
            return Ok(());
        }
        let rest = &self.text[start as usize..];
        let sizes = rest.char_indices().map(|(at, c)| at + c.len_utf8());
        let runs = sizes.map(|size| (&rest[..size], start + size as u32));
        self.tables.patterns.add_matches(runs, is_wanted, leaves, steps)
    }
}
