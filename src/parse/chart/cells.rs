//! Under a bound on gaps, the edges by word set, and for each set those that fit with it.
//!
//! A rule's last daughter must leave the mother few gaps, which few word sets do. They are looked
//! up in a trie over the bounds of their runs, once for each batch of edges with one set.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edge::EdgeId;
use super::feed::{NONE, SlotId};
use super::word_set::WordSet;

/// The edges with one word set.
#[derive(Debug)]
pub(super) struct Cell<W> {
    words: W,
    /// The active edges that are in no batch yet, each with its state's row of joins.
    pub actives: Vec<(u32, EdgeId)>,
    /// Likewise the passive ones.
    pub passives: Vec<(SlotId, EdgeId)>,
    /// The batches that have these words between them, and have not been joined.
    pairs: Vec<[u32; 2]>,
}

/// Edges of one cell that are paired off together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch<W> {
    pub words: W,
    /// In [`Cells::members`], where its active edges start, where its passive ones do, and their end.
    bounds: [u32; 3],
    /// The batch of its cell before it.
    previous: u32,
}

impl<W> Batch<W> {
    #[inline]
    pub fn actives(&self) -> Range<usize> {
        self.bounds[0] as usize..self.bounds[1] as usize
    }

    #[inline]
    pub fn passives(&self) -> Range<usize> {
        self.bounds[1] as usize..self.bounds[2] as usize
    }
}

/// What a cell waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Turn {
    /// To have its edges built from its pairs.
    Build,
    /// To have its new edges paired with those of other cells.
    Pair,
}

/// A node of the trie. Its levels are in turn the start and the end of a run.
#[derive(Debug)]
struct Branch {
    /// The last batch with just the runs that lead here.
    batch: u32,
    /// Sorted by position.
    children: Vec<(u16, u32)>,
}

pub(super) struct Cells<W> {
    list: Vec<Cell<W>>,
    numbers: FxHashMap<W, u32>,
    /// By their number of words.
    waiting: BinaryHeap<Reverse<(usize, Turn, u32)>>,
    pub batches: Vec<Batch<W>>,
    pub members: Vec<(u32, EdgeId)>,
    trie: Vec<Branch>,
    /// The number of pairs in all cells.
    pairs: usize,
}

impl<W: WordSet> Cells<W> {
    pub fn new() -> Self {
        Self {
            list: Vec::new(),
            numbers: FxHashMap::default(),
            waiting: BinaryHeap::new(),
            batches: Vec::new(),
            members: Vec::new(),
            trie: vec![Branch { batch: NONE, children: Vec::new() }],
            pairs: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.pairs * 14
            + self.list.len() * (200 + 3 * size_of::<W>())
            + self.batches.len() * (64 + 2 * size_of::<W>())
            + self.trie.len() * 80
    }

    #[inline]
    fn number(&mut self, words: W) -> u32 {
        *self.numbers.entry(words).or_insert_with(|| {
            self.list.push(Cell {
                words,
                actives: Vec::new(),
                passives: Vec::new(),
                pairs: Vec::new(),
            });
            self.list.len() as u32 - 1
        })
    }

    /// The cell of `words`, which are some, for adding an edge.
    pub fn enter(&mut self, words: W) -> &mut Cell<W> {
        let number = self.number(words);
        let cell = &mut self.list[number as usize];
        if cell.actives.is_empty() && cell.passives.is_empty() {
            self.waiting.push(Reverse((words.count(), Turn::Pair, number)));
        }
        cell
    }

    pub fn are_settled(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The smallest cells that wait, all for the same.
    pub fn next_round(&mut self) -> Vec<(Turn, u32)> {
        let first = self.waiting.peek().map(|&Reverse((size, turn, _))| (size, turn));
        let mut round = Vec::new();
        while let Some(&Reverse((size, turn, cell))) = self.waiting.peek()
            && Some((size, turn)) == first
        {
            self.waiting.pop();
            round.push((turn, cell));
        }
        round
    }

    pub fn take_pairs(&mut self, cell: u32) -> Vec<[u32; 2]> {
        let pairs = std::mem::take(&mut self.list[cell as usize].pairs);
        self.pairs -= pairs.len();
        pairs
    }

    /// Makes a batch of a cell's new edges, and pairs it with each that fits. Gives the work done.
    pub fn pair_off(&mut self, cell: u32, gaps: usize) -> usize {
        let Cell { words, actives, passives, .. } = &mut self.list[cell as usize];
        let first = self.members.len();
        let bounds = [first, first + actives.len(), first + actives.len() + passives.len()];
        self.members.extend(std::mem::take(actives).into_iter().chain(std::mem::take(passives)));
        let (words, number) = (*words, self.batches.len() as u32);

        let (mut rest, mut branch) = (words, 0);
        while !rest.is_empty() {
            let end = (!rest & !W::before(rest.start())).start();
            branch = self.child(branch, rest.start());
            branch = self.child(branch, end);
            rest = rest & !W::before(end);
        }
        let previous = std::mem::replace(&mut self.trie[branch].batch, number);
        let own = Batch { words, bounds: bounds.map(|bound| bound as u32), previous };
        self.batches.push(own);

        let mut partners = Vec::new();
        let mut work = self.search(0, W::EMPTY, words, gaps, &mut partners);
        let fits = |a: &Batch<W>, b: &Batch<W>| !a.actives().is_empty() && !b.passives().is_empty();
        for mut partner in partners {
            while let Some(&other) = self.batches.get(partner as usize) {
                if fits(&own, &other) || fits(&other, &own) {
                    self.add_pair(words | other.words, [number, partner]);
                }
                (partner, work) = (other.previous, work + 32);
            }
        }
        work
    }

    #[inline]
    fn add_pair(&mut self, words: W, pair: [u32; 2]) {
        let number = self.number(words);
        let pairs = &mut self.list[number as usize].pairs;
        if pairs.is_empty() {
            self.waiting.push(Reverse((words.count(), Turn::Build, number)));
        }
        pairs.push(pair);
        self.pairs += 1;
    }

    fn child(&mut self, branch: usize, position: usize) -> usize {
        let fresh = self.trie.len();
        let children = &mut self.trie[branch].children;
        match children.binary_search_by_key(&(position as u16), |child| child.0) {
            Ok(at) => children[at].1 as usize,
            Err(at) => {
                children.insert(at, (position as u16, fresh as u32));
                self.trie.push(Branch { batch: NONE, children: Vec::new() });
                fresh
            }
        }
    }

    /// Finds the partners of `words` that begin with the runs `taken`, which lead to `branch`.
    /// Gives the work done.
    fn search(
        &self,
        branch: usize,
        taken: W,
        words: W,
        gaps: usize,
        found: &mut Vec<u32>,
    ) -> usize {
        let mut work = 0;
        for &(start, ends) in &self.trie[branch].children {
            let start = usize::from(start);
            work += 4;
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
                let Branch { batch, children } = &self.trie[next as usize];
                if *batch != NONE && !(words | taken).has_more_gaps_than(gaps) {
                    found.push(*batch);
                }
                work += 8;
                if !children.is_empty() {
                    work += self.search(next as usize, taken, words, gaps, found);
                }
            }
        }
        work
    }
}
