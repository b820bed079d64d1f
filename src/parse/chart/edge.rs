//! Edges, each stored once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::order::Extent;
use super::stepper::Content;
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::parse::forest::make_room;
use crate::parse::tables::StateId;

pub(super) type EdgeId = u32;

/// The state of an active edge, or the symbol of a passive one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head(u32);

const PASSIVE: u32 = 1 << 31;

impl Head {
    #[inline]
    pub fn active(state: StateId) -> Self {
        Self(state)
    }

    #[inline]
    pub fn passive(symbol: Symbol) -> Self {
        Self(symbol.0 | PASSIVE)
    }

    #[inline]
    pub fn is_passive(self) -> bool {
        self.0 & PASSIVE != 0
    }

    /// The state of an active edge.
    #[inline]
    pub fn state(self) -> StateId {
        self.0
    }

    /// The symbol of a passive edge.
    #[inline]
    pub fn symbol(self) -> Symbol {
        Symbol(self.0 & !PASSIVE)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge<W> {
    pub words: W,
    pub head: Head,
    pub content: Content,
}

pub(super) fn extent(words: impl WordSet) -> Extent {
    match words.is_empty() {
        true => Extent::default(),
        false => Extent {
            start: words.start() as u16,
            end: words.end() as u16,
            count: words.count() as u16,
        },
    }
}

/// The edges of a chart, numbered in the order of their making.
pub(super) struct Edges<W> {
    list: Vec<Edge<W>>,
    table: HashTable<EdgeId>,
}

impl<W: WordSet> Edges<W> {
    pub fn new() -> Self {
        Self { list: Vec::new(), table: HashTable::new() }
    }

    pub fn clear(&mut self) {
        // Clearing takes time for all the capacity, which one large sentence must not leave to the rest.
        if self.table.capacity() > 64 * self.list.len() + 4096 {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.list.clear();
    }

    #[inline]
    pub fn find(&self, edge: &Edge<W>) -> Option<EdgeId> {
        self.table
            .find(FxBuildHasher.hash_one(edge), |&id| self.list[id as usize] == *edge)
            .copied()
    }

    /// Adds an edge that is not there yet.
    #[inline]
    pub fn push(&mut self, edge: Edge<W>) -> EdgeId {
        let Self { list, table } = self;
        let id = list.len() as EdgeId;
        make_room(list, 1);
        list.push(edge);
        table.insert_unique(FxBuildHasher.hash_one(edge), id, |&id| {
            FxBuildHasher.hash_one(list[id as usize])
        });
        id
    }

    pub fn all(&self) -> &[Edge<W>] {
        &self.list
    }
}

impl<W> std::ops::Index<EdgeId> for Edges<W> {
    type Output = Edge<W>;

    #[inline]
    fn index(&self, id: EdgeId) -> &Edge<W> {
        &self.list[id as usize]
    }
}
