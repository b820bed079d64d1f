//! Under a bound on gaps, the edges by word set, and for each set those that fit with it.
//!
//! A rule's last daughter must leave the mother few gaps, which few word sets do. They are looked
//! up once for each set, in a trie over the bounds of their runs, and serve all edges with it.

use rustc_hash::FxHashMap;

use super::edge::EdgeId;
use super::feed::{NONE, SlotId};
use super::word_set::WordSet;

/// The edges with one word set.
#[derive(Debug, Default)]
pub(super) struct Cell {
    pub passives: Vec<(SlotId, EdgeId)>,
    /// Each with its state's row in [`Cells::rows`].
    pub actives: Vec<(u32, EdgeId)>,
    /// The cells that share no word with this one, and have few enough gaps together with it.
    pub partners: Vec<u32>,
}

/// A node of the trie. Its levels are in turn the start and the end of a run.
#[derive(Debug)]
struct Branch {
    cell: u32,
    /// Sorted by position.
    children: Vec<(u16, u32)>,
}

pub(super) struct Cells<W> {
    pub list: Vec<Cell>,
    numbers: FxHashMap<W, u32>,
    trie: Vec<Branch>,
    /// For a state, by slot, the last of its live steps that seek the slot here.
    pub rows: Vec<u32>,
    /// For each live state, where its row begins.
    pub row_of: FxHashMap<u32, u32>,
    /// For a live step in a row, the one before it.
    pub previous: Vec<u32>,
    pairs: usize,
}

impl<W: WordSet> Cells<W> {
    pub fn new() -> Self {
        Self {
            list: Vec::new(),
            numbers: FxHashMap::default(),
            trie: vec![Branch { cell: NONE, children: Vec::new() }],
            rows: Vec::new(),
            row_of: FxHashMap::default(),
            previous: Vec::new(),
            pairs: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.pairs * 12
            + self.list.len() * (160 + 2 * size_of::<W>())
            + self.trie.len() * 80
            + self.rows.len() * 6
    }

    /// The number of the cell of `words`, which are some.
    pub fn cell(&mut self, words: W, gaps: usize) -> usize {
        if let Some(&known) = self.numbers.get(&words) {
            return known as usize;
        }
        let number = self.list.len() as u32;
        let mut partners = Vec::new();
        self.search(0, W::EMPTY, words, gaps, &mut partners);
        partners.iter().for_each(|&partner| self.list[partner as usize].partners.push(number));
        self.pairs += partners.len();
        self.list.push(Cell { partners, ..Cell::default() });
        self.numbers.insert(words, number);

        let (mut rest, mut branch) = (words, 0);
        while !rest.is_empty() {
            let end = (!rest & !W::before(rest.start())).start();
            branch = self.child(branch, rest.start());
            branch = self.child(branch, end);
            rest = rest & !W::before(end);
        }
        self.trie[branch].cell = number;
        number as usize
    }

    fn child(&mut self, branch: usize, position: usize) -> usize {
        let fresh = self.trie.len();
        let children = &mut self.trie[branch].children;
        match children.binary_search_by_key(&(position as u16), |child| child.0) {
            Ok(at) => children[at].1 as usize,
            Err(at) => {
                children.insert(at, (position as u16, fresh as u32));
                self.trie.push(Branch { cell: NONE, children: Vec::new() });
                fresh
            }
        }
    }

    /// Finds the partners of `words` that begin with the runs `taken`, which lead to `branch`.
    fn search(&self, branch: usize, taken: W, words: W, gaps: usize, found: &mut Vec<u32>) {
        for &(start, ends) in &self.trie[branch].children {
            let start = usize::from(start);
            if words.has(start) {
                continue;
            }
            if (words & W::before(start) | taken | W::only(start)).has_more_gaps_than(gaps) {
                break;
            }
            for &(end, next) in &self.trie[ends as usize].children {
                let taken = taken | W::range(start, usize::from(end));
                if taken.overlaps(words) {
                    break;
                }
                let Branch { cell, children } = &self.trie[next as usize];
                if *cell != NONE && !(words | taken).has_more_gaps_than(gaps) {
                    found.push(*cell);
                }
                if !children.is_empty() {
                    self.search(next as usize, taken, words, gaps, found);
                }
            }
        }
    }
}
