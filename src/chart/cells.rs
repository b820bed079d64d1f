//! Under a bound on gaps, the edges by word set, and for each set those that fit with it.
//!
//! A rule's last daughter must leave the mother few gaps, which few word sets do. They are looked
//! up once for each set, in a trie over the bounds of their runs, and serve all edges with it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::edge::EdgeId;
use super::feed::{NONE, SlotId};
use super::word_set::WordSet;
use crate::tables::StepId;

/// Active edges, each with its state's row in [`Cells::rows`], and passive ones with their slots.
type Members<'c> = (&'c [(u32, EdgeId)], &'c [(SlotId, EdgeId)]);

/// The edges with one word set.
#[derive(Debug)]
pub(super) struct Cell<W> {
    pub words: W,
    pub actives: Vec<(u32, EdgeId)>,
    pub passives: Vec<(SlotId, EdgeId)>,
    /// How many of each have been joined.
    settled: [u32; 2],
    /// The cells that share no word with this one, and have few enough gaps together with it.
    pub partners: Vec<u32>,
}

impl<W> Cell<W> {
    /// The edges that have been joined.
    #[inline]
    pub fn met(&self) -> Members<'_> {
        (&self.actives[..self.settled[0] as usize], &self.passives[..self.settled[1] as usize])
    }

    /// The edges that have not.
    pub fn waiting(&self) -> Members<'_> {
        (&self.actives[self.settled[0] as usize..], &self.passives[self.settled[1] as usize..])
    }

    pub fn settle(&mut self) {
        self.settled = [self.actives.len() as u32, self.passives.len() as u32];
    }
}

/// A step that finds its daughter in a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Join {
    pub step: StepId,
    /// The join before it that has the same state and slot.
    pub previous: u32,
    pub rule: u32,
    pub dot: u8,
    /// What it asks of the daughter's words, as bits.
    pub asks: u8,
    /// Whether that is all there is to check.
    pub is_plain: bool,
}

/// A node of the trie. Its levels are in turn the start and the end of a run.
#[derive(Debug)]
struct Branch {
    cell: u32,
    /// Sorted by position.
    children: Vec<(u16, u32)>,
}

pub(super) struct Cells<W> {
    pub list: Vec<Cell<W>>,
    /// The cells with edges that have not been joined, by their number of words.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    numbers: FxHashMap<W, u32>,
    trie: Vec<Branch>,
    /// For a state, by slot, the last of its joins that seek the slot.
    pub rows: Vec<u32>,
    /// For each live state, where its row begins.
    pub row_of: FxHashMap<u32, u32>,
    pub joins: Vec<Join>,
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
            joins: Vec::new(),
            waiting: BinaryHeap::new(),
            pairs: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.pairs * 12
            + self.numbers.len() * (160 + 2 * size_of::<W>())
            + self.trie.len() * 80
            + self.rows.len() * 6
    }

    /// The cell of `words`, which are some, for adding an edge.
    pub fn enter(&mut self, words: W, gaps: usize) -> &mut Cell<W> {
        let number = self.number(words, gaps);
        if let ([], []) = self.list[number].waiting() {
            self.waiting.push(Reverse((words.count(), number)));
        }
        &mut self.list[number]
    }

    pub fn are_settled(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The smallest cells that wait.
    pub fn next_round(&mut self) -> Vec<usize> {
        let size = self.waiting.peek().map(|first| first.0.0);
        let mut round = Vec::new();
        while let Some(&Reverse((_, number))) =
            self.waiting.peek().filter(|next| Some(next.0.0) == size)
        {
            self.waiting.pop();
            round.push(number);
        }
        round
    }

    fn number(&mut self, words: W, gaps: usize) -> usize {
        if let Some(&known) = self.numbers.get(&words) {
            return known as usize;
        }
        let number = self.list.len() as u32;
        let mut partners = Vec::new();
        self.search(0, W::EMPTY, words, gaps, &mut partners);
        partners.iter().for_each(|&partner| self.list[partner as usize].partners.push(number));
        self.pairs += partners.len();
        self.list.push(Cell {
            words,
            actives: Vec::new(),
            passives: Vec::new(),
            settled: [0; 2],
            partners,
        });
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
