//! Where filed edges wait for each other, by symbol and position.

use super::edges::EdgeId;
use super::filter::LiveSymbolId;
use super::goals::Masks;
use super::structures::StructureId;
use super::word_set::WordSet;
use crate::parse::forest::make_room;
use crate::parse::tables::{Id, IdVec, Ids, StepId, ids};

ids! {
    /// A place in one of the lists.
    ItemId,
    PredictionId,
}

/// One of the lists that each symbol has at each position.
#[derive(Clone, Copy, Debug)]
pub(super) enum IndexList {
    /// Passive edges whose first word is here.
    Starting,
    /// Passive edges that end right before here.
    Ending,
    /// Active edges that seek one which starts here.
    SeekingStart,
    /// Active edges that seek one which ends right before here.
    SeekingEnd,
}

/// An edge, with all that most meetings need of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeSummary {
    pub id: EdgeId,
    pub structure: StructureId,
    /// The most telling part of that structure's quick-check vector.
    pub checks: u64,
    /// Where a passive edge ends, or where the daughter of an active edge may end so that the next
    /// daughter can follow. The positions are [folded](WordSet::folded).
    pub ends: u32,
}

/// An edge in a list. The step is that of an active edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub edge: EdgeSummary,
    pub step: StepId,
    next: ItemId,
}

/// An active edge that seeks a daughter at no fixed position, with its masks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unanchored<W> {
    pub masks: Masks<W>,
    /// Its own words, and the most gaps that they may have together with the daughter's.
    pub found: W,
    pub gaps: Option<usize>,
    pub edge: EdgeId,
    pub step: StepId,
}

impl<W: WordSet> Unanchored<W> {
    #[inline]
    pub fn admits(&self, words: W) -> bool {
        let Masks { starts, allowed, must } = self.masks;
        words.within(allowed)
            && must.within(words)
            && starts.has(words.start())
            && self.gaps.is_none_or(|gaps| !(self.found | words).has_more_gaps_than(gaps))
    }
}

/// A step of an edge without words. Such an edge serves all goals, which say where it may start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prediction<W> {
    pub starts: W,
    /// Where the words let its daughter start, and whether that can be empty.
    pub possible: W,
    pub nullable: bool,
    /// Whether that daughter has the mother's first word, unless it is empty.
    pub is_leftmost: bool,
    pub edge: EdgeSummary,
    pub step: StepId,
    pub symbol: LiveSymbolId,
}

/// An active edge without words, with its steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct PredictedEdge {
    pub edge: EdgeId,
    pub steps: Ids<PredictionId>,
}

/// All that is filed under one symbol.
#[derive(Debug)]
pub(super) struct Bucket<W> {
    /// Where its lists begin in [`Index::heads`], once it has any.
    row: Option<u32>,
    /// The first positions of its passive edges.
    pub starts: W,
    /// Its passive edges that have words. Not kept for a context-free grammar.
    pub passives: Vec<(W, EdgeId)>,
    pub unanchored: Vec<Unanchored<W>>,
    pub predictions: Vec<PredictionId>,
    pub empties: Vec<EdgeId>,
    /// The active edges that can take an empty one.
    pub seeking_empty: Vec<(EdgeId, StepId)>,
}

pub(super) struct Index<W> {
    buckets: IdVec<LiveSymbolId, Bucket<W>>,
    pub predictions: IdVec<PredictionId, Prediction<W>>,
    heads: Vec<[ItemId; 4]>,
    items: IdVec<ItemId, Item>,
    positions: usize,
    /// The number of things in the vectors of the buckets.
    pub stored: usize,
}

impl<W: WordSet> Index<W> {
    pub fn new() -> Self {
        let (buckets, predictions, heads, items) = Default::default();
        Self { buckets, predictions, heads, items, positions: 0, stored: 0 }
    }

    pub fn reset(&mut self, symbols: usize, length: usize) {
        if self.stored > 1 << 20 {
            self.buckets.clear();
        }
        for bucket in self.buckets.iter_mut().take(symbols) {
            (bucket.row, bucket.starts) = (None, W::EMPTY);
            bucket.passives.clear();
            bucket.unanchored.clear();
            bucket.predictions.clear();
            bucket.empties.clear();
            bucket.seeking_empty.clear();
        }
        let count = symbols.max(self.buckets.len());
        self.buckets.resize_with(count, || Bucket {
            row: None,
            starts: W::EMPTY,
            passives: Vec::new(),
            unanchored: Vec::new(),
            predictions: Vec::new(),
            empties: Vec::new(),
            seeking_empty: Vec::new(),
        });
        self.predictions.clear();
        self.heads.clear();
        self.items.clear();
        (self.positions, self.stored) = (length + 1, 0);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let lists = self.heads.len() * 16 + self.items.len() * size_of::<Item>();
        // What a bucket stores has from no word set to four.
        let each = 2 * size_of::<W>() + 8;
        lists + 2 * (self.stored * each + self.predictions.len() * size_of::<Prediction<W>>())
    }

    #[inline]
    pub fn bucket(&mut self, symbol: LiveSymbolId) -> &mut Bucket<W> {
        &mut self.buckets[symbol]
    }

    /// The predictions that seek `symbol` somewhere.
    #[inline]
    pub fn predictions_of(&self, symbol: LiveSymbolId) -> impl Iterator<Item = &Prediction<W>> {
        self.buckets[symbol].predictions.iter().map(|&id| &self.predictions[id])
    }

    #[inline]
    pub fn push(
        &mut self,
        symbol: LiveSymbolId,
        at: usize,
        list: IndexList,
        edge: EdgeSummary,
        step: StepId,
    ) {
        let row = *self.buckets[symbol].row.get_or_insert_with(|| {
            let row = self.heads.len();
            make_room(&mut self.heads, self.positions);
            self.heads.resize(row + self.positions, [Id::NONE; 4]);
            row as u32
        });
        let head = &mut self.heads[row as usize + at][list as usize];
        let next = std::mem::replace(head, self.items.next_id());
        make_room(&mut self.items, 1);
        self.items.push(Item { edge, step, next });
    }

    /// The items of a list, the newest first.
    #[inline]
    pub fn items(
        &self,
        symbol: LiveSymbolId,
        at: usize,
        list: IndexList,
    ) -> impl Iterator<Item = Item> {
        let row = self.buckets[symbol].row;
        let mut next = row.map_or(Id::NONE, |row| self.heads[row as usize + at][list as usize]);
        std::iter::from_fn(move || {
            let item = *self.items.get(next)?;
            next = item.next;
            Some(item)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_symbol_position_and_list_keeps_its_own_edges() {
        let (mut index, [a, b]) = (Index::<u64>::new(), [0, 1].map(LiveSymbolId));
        index.reset(2, 3);
        let places = [
            (a, 3, IndexList::Starting),
            (b, 3, IndexList::Starting),
            (a, 0, IndexList::Starting),
            (a, 3, IndexList::SeekingStart),
            (a, 3, IndexList::Starting),
        ];
        for ((symbol, at, list), edge) in places.into_iter().zip(0..) {
            let edge =
                EdgeSummary { id: EdgeId(edge), structure: StructureId::PLAIN, checks: 0, ends: 0 };
            index.push(symbol, at, list, edge, Id::NONE);
        }
        let edges = |index: &Index<u64>| -> Vec<_> {
            index.items(a, 3, IndexList::Starting).map(|item| item.edge.id.0).collect()
        };
        assert_eq!(edges(&index), [4, 0]);
        index.reset(2, 3);
        assert!(edges(&index).is_empty());
    }
}
