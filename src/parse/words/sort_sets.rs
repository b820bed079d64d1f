//! Sets of sorts, for the places of one word.

use super::morphology::Sort;
use crate::compile::analysis::{Groups, bits};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SetId(usize);

/// Bit sets of one size, in one allocation.
pub(super) struct SortSets {
    sort_count: usize,
    words: Vec<u64>,
    pending: Vec<Sort>,
}

impl SortSets {
    pub fn new(sort_count: usize) -> Self {
        Self { sort_count, words: Vec::new(), pending: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.words.clear();
    }

    fn add(&mut self, word: u64) -> SetId {
        let start = self.words.len();
        self.words.resize(start + self.sort_count.div_ceil(64), word);
        SetId(start)
    }

    /// The set of all sorts.
    pub fn full(&mut self) -> SetId {
        self.add(u64::MAX)
    }

    /// The set of `sorts` and of all that they lead to.
    pub fn closure(&mut self, sorts: impl Iterator<Item = Sort>, next: &Groups<Sort>) -> SetId {
        let set = self.add(0);
        self.pending.extend(sorts);
        while let Some(sort) = self.pending.pop() {
            if !self.has(set, sort) {
                self.words[set.0 + sort.index() / 64] |= 1 << (sort.index() % 64);
                self.pending.extend(&next[sort.index()]);
            }
        }
        set
    }

    #[inline]
    pub fn has(&self, set: SetId, sort: Sort) -> bool {
        self.words[set.0 + sort.index() / 64] >> (sort.index() % 64) & 1 != 0
    }

    pub fn members(&self, set: SetId) -> impl Iterator<Item = Sort> {
        let words = self.words[set.0..][..self.sort_count.div_ceil(64)].iter().enumerate();
        let all = words.flat_map(|(index, &word)| bits(word).map(move |bit| 64 * index + bit));
        all.take_while(|&sort| sort < self.sort_count).map(|sort| Sort(sort as u32))
    }
}
