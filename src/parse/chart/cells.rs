//! Under a bound on gaps, the edges by word set, and for each set those that fit with it.
//!
//! A rule's last daughter must leave the mother few gaps, which few word sets do. They are looked
//! up in a trie over the bounds of their runs, once for each batch of edges with one set.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::edges::EdgeId;
use super::word_set::WordSet;
use crate::parse::tables::{Id, IdVec, ids};

ids! { CellId, BatchId, BranchId }

/// The work for each batch that a search finds.
const PARTNER: usize = 32;
/// The most cells that are paired off in one round.
const MOST_PAIRED: usize = 256;

/// An edge in a cell, with what its user looks it up by.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Member<K> {
    pub key: K,
    pub edge: EdgeId,
}

/// The edges with one word set.
#[derive(Debug)]
pub(super) struct Cell<W, A, P> {
    words: W,
    /// The edges that are in no batch yet.
    pub actives: Vec<Member<A>>,
    pub passives: Vec<Member<P>>,
    /// The batches that have these words between them, and have not been joined.
    pairs: Vec<[BatchId; 2]>,
}

/// Edges of one cell that are paired off together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch<W> {
    pub words: W,
    /// Their bounds in the lists of [`Cells`].
    actives: [u32; 2],
    passives: [u32; 2],
    /// The batch of its cell before it.
    previous: BatchId,
}

/// Moves `new` to the end of `list`, and gives its bounds there.
fn append<T>(list: &mut Vec<T>, new: &mut Vec<T>) -> [u32; 2] {
    let first = list.len() as u32;
    list.extend(std::mem::take(new));
    [first, list.len() as u32]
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
    batch: BatchId,
    /// Sorted by position.
    children: Vec<(u16, BranchId)>,
}

/// `A` and `P` are the keys of active and of passive edges.
pub(super) struct Cells<W, A, P> {
    list: IdVec<CellId, Cell<W, A, P>>,
    ids: FxHashMap<W, CellId>,
    /// By their number of words.
    waiting: BinaryHeap<Reverse<(usize, Turn, CellId)>>,
    batches: IdVec<BatchId, Batch<W>>,
    actives: Vec<Member<A>>,
    passives: Vec<Member<P>>,
    trie: IdVec<BranchId, Branch>,
    /// The number of pairs in all cells.
    pairs: usize,
}

impl<W: WordSet, A, P> Cells<W, A, P> {
    pub fn new() -> Self {
        let (list, ids, waiting, batches, actives, passives) = Default::default();
        let trie = vec![Branch { batch: Id::NONE, children: Vec::new() }].into();
        Self { list, ids, waiting, batches, actives, passives, trie, pairs: 0 }
    }

    #[inline]
    pub fn batch(&self, id: BatchId) -> &Batch<W> {
        &self.batches[id]
    }

    #[inline]
    pub fn actives(&self, batch: &Batch<W>) -> &[Member<A>] {
        &self.actives[batch.actives[0] as usize..batch.actives[1] as usize]
    }

    #[inline]
    pub fn passives(&self, batch: &Batch<W>) -> &[Member<P>] {
        &self.passives[batch.passives[0] as usize..batch.passives[1] as usize]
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
    fn id(&mut self, words: W) -> CellId {
        *self.ids.entry(words).or_insert_with(|| {
            let (actives, passives, pairs) = Default::default();
            self.list.add(Cell { words, actives, passives, pairs })
        })
    }

    /// The cell of `words`, which are some, for adding an edge.
    pub fn enter(&mut self, words: W) -> &mut Cell<W, A, P> {
        let id = self.id(words);
        let cell = &mut self.list[id];
        if cell.actives.is_empty() && cell.passives.is_empty() {
            self.waiting.push(Reverse((words.count(), Turn::Pair, id)));
        }
        cell
    }

    pub fn are_settled(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The cells that wait to be built.
    pub fn unbuilt(&self) -> Vec<CellId> {
        let unbuilt = self.waiting.iter().filter(|waiting| waiting.0.1 == Turn::Build);
        unbuilt.map(|waiting| waiting.0.2).collect()
    }

    pub fn has_new_edges(&self, cell: CellId) -> bool {
        !(self.list[cell].actives.is_empty() && self.list[cell].passives.is_empty())
    }

    /// The work of pairing off a cell now. It can only grow.
    pub fn work_to_pair(&self, cell: CellId, gaps: usize) -> usize {
        let (words, mut partners) = (self.list[cell].words, Vec::new());
        self.search(BranchId(0), W::EMPTY, words, gaps, &mut partners) + PARTNER * partners.len()
    }

    /// The smallest cells that wait, all for the same. Pairing makes no edge, so it can be cut short.
    pub fn next_round(&mut self) -> Vec<(Turn, CellId)> {
        let first = self.waiting.peek().map(|&Reverse((size, turn, _))| (size, turn));
        let mut round = Vec::new();
        while let Some(&Reverse((size, turn, cell))) = self.waiting.peek()
            && Some((size, turn)) == first
            && (turn == Turn::Build || round.len() < MOST_PAIRED)
        {
            self.waiting.pop();
            round.push((turn, cell));
        }
        round
    }

    pub fn take_pairs(&mut self, cell: CellId) -> Vec<[BatchId; 2]> {
        let pairs = std::mem::take(&mut self.list[cell].pairs);
        self.pairs -= pairs.len();
        pairs
    }

    /// Makes a batch of a cell's new edges, and pairs it with each that fits. Gives the work done.
    pub fn pair_off(&mut self, cell: CellId, gaps: usize) -> usize {
        let Cell { words, actives, passives, .. } = &mut self.list[cell];
        let (actives, passives) =
            (append(&mut self.actives, actives), append(&mut self.passives, passives));
        let (words, id) = (*words, self.batches.next_id());

        let (mut rest, mut branch) = (words, BranchId(0));
        while !rest.is_empty() {
            let end = (!rest & !W::before(rest.start())).start();
            branch = self.child(branch, rest.start());
            branch = self.child(branch, end);
            rest = rest & !W::before(end);
        }
        let previous = std::mem::replace(&mut self.trie[branch].batch, id);
        let own = Batch { words, actives, passives, previous };
        self.batches.push(own);

        let mut partners = Vec::new();
        let mut work = self.search(BranchId(0), W::EMPTY, words, gaps, &mut partners);
        let fits = |a: &Batch<W>, b: &Batch<W>| {
            a.actives[0] < a.actives[1] && b.passives[0] < b.passives[1]
        };
        for mut partner in partners {
            while let Some(&other) = self.batches.get(partner) {
                if fits(&own, &other) || fits(&other, &own) {
                    self.add_pair(words | other.words, [id, partner]);
                }
                (partner, work) = (other.previous, work + PARTNER);
            }
        }
        work
    }

    #[inline]
    fn add_pair(&mut self, words: W, pair: [BatchId; 2]) {
        let id = self.id(words);
        let pairs = &mut self.list[id].pairs;
        if pairs.is_empty() {
            self.waiting.push(Reverse((words.count(), Turn::Build, id)));
        }
        pairs.push(pair);
        self.pairs += 1;
    }

    fn child(&mut self, branch: BranchId, position: usize) -> BranchId {
        let fresh = self.trie.next_id();
        let children = &mut self.trie[branch].children;
        match children.binary_search_by_key(&(position as u16), |child| child.0) {
            Ok(at) => children[at].1,
            Err(at) => {
                children.insert(at, (position as u16, fresh));
                self.trie.push(Branch { batch: Id::NONE, children: Vec::new() });
                fresh
            }
        }
    }

    /// Finds the partners of `words` that begin with the runs `taken`, which lead to `branch`.
    /// Gives the work done.
    fn search(
        &self,
        branch: BranchId,
        taken: W,
        words: W,
        gaps: usize,
        found: &mut Vec<BatchId>,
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
            for &(end, next) in &self.trie[ends].children {
                let taken = taken | W::range(start, usize::from(end));
                if taken.overlaps(words) {
                    break;
                }
                let Branch { batch, children } = &self.trie[next];
                if *batch != Id::NONE && !(words | taken).has_more_gaps_than(gaps) {
                    found.push(*batch);
                }
                work += 8;
                if !children.is_empty() {
                    work += self.search(next, taken, words, gaps, found);
                }
            }
        }
        work
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trie_finds_just_the_pairs_that_leave_few_gaps() {
        for gaps in 0..3 {
            let sets = || (1..1_u64 << 7).filter(|words| !words.has_more_gaps_than(gaps));
            let mut cells = Cells::<u64, (), ()>::new();
            for words in sets() {
                let cell = cells.enter(words);
                cell.actives.push(Member::default());
                cell.passives.push(Member::default());
            }
            let mut found = Vec::new();
            while !cells.are_settled() {
                for (turn, cell) in cells.next_round() {
                    match turn {
                        Turn::Pair => _ = cells.pair_off(cell, gaps),
                        Turn::Build => found.extend(cells.take_pairs(cell)),
                    }
                }
            }
            let words = |pair: [BatchId; 2]| pair.map(|id| cells.batch(id).words);
            let mut found: Vec<_> =
                found.into_iter().map(words).map(|[a, b]| (a.min(b), a.max(b))).collect();
            found.sort_unstable();
            let all = sets().flat_map(|a| sets().map(move |b| (a, b)));
            let fit =
                |&(a, b): &(u64, u64)| a < b && a & b == 0 && !(a | b).has_more_gaps_than(gaps);
            assert_eq!(found, all.filter(fit).collect::<Vec<_>>());
        }
    }
}
