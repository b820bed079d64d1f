//! What a word rule is parsed over: the pieces that stand at each place without a rule.

use super::limit::{Exceeded, Steps};
use super::morphology::{Morphology, Sort};
use super::reading::By;
use super::spelling::Search;

/// An entry, a pattern or quoted letters, from some place up to `end`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    pub by: By,
    pub sort: Sort,
    pub end: u32,
}

/// A row of places with leaves between them.
pub(super) trait Letters {
    /// The last place.
    fn len(&self) -> u32;

    /// Adds the leaves that start at `start`, but for those that are guessed.
    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded>;

    /// The sorts that are wanted at the first place, unless those are all.
    fn first_sorts(&self) -> Option<&[Sort]> {
        None
    }

    /// The sorts that may start at `start` though [`Self::scan`] does not give them.
    fn unscanned_sorts(&self, start: u32) -> &[Sort];

    /// Adds the guessed leaves that start at `start` and are of a wanted sort.
    fn guess(
        &mut self,
        start: u32,
        is_wanted: impl Fn(Sort) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded>;
}

/// A word as it was typed. Its places are its bytes.
pub(super) struct Typed<'a> {
    pub morphology: &'a Morphology,
    pub text: &'a str,
    /// Whether patterns apply.
    pub guessing: bool,
    pub search: &'a mut Search,
}

impl Typed<'_> {
    /// The rank of each written text that stands at `start`, and its end.
    pub fn texts(&mut self, start: u32, steps: &mut Steps) -> Result<&[(u32, u32)], Exceeded> {
        let Morphology { index, spellings, .. } = self.morphology;
        let spent = index.search(self.text, start as usize, spellings, self.search, steps.0);
        steps.spend(spent, Exceeded::Length)?;
        Ok(&self.search.found)
    }
}

impl Letters for Typed<'_> {
    fn len(&self) -> u32 {
        self.text.len() as u32
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        let morphology = self.morphology;
        for &(rank, end) in self.texts(start, steps)? {
            let before = leaves.len();
            leaves.extend(morphology.leaves(rank as usize, end));
            steps.spend((leaves.len() - before) as u64, Exceeded::Length)?;
        }
        Ok(())
    }

    fn unscanned_sorts(&self, start: u32) -> &[Sort] {
        if self.guessing && start < self.len() { &self.morphology.patterns.sorts } else { &[] }
    }

    fn guess(
        &mut self,
        start: u32,
        is_wanted: impl Fn(Sort) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        if !self.guessing {
            return Ok(());
        }
        let rest = &self.text[start as usize..];
        let sizes = rest.char_indices().map(|(at, c)| at + c.len_utf8());
        let runs = sizes.map(|size| (&rest[..size], start + size as u32));
        self.morphology.patterns.add_matches(runs, is_wanted, leaves, steps)
    }
}
