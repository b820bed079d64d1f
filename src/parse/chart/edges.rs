//! The edge store: each edge once, with all the ways in which it was built.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::stepper::{Content, target};
use super::structures::StructureId;
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
pub(super) use crate::parse::forest::EdgeId;
use crate::parse::forest::{LinkSource, NodeKind, Packed, make_room};
use crate::parse::tables::{Cost, IdVec, StateId, Step, Tables};

/// The state of an active edge, or the symbol of a passive one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head(u32);

const PASSIVE: u32 = 1 << 31;

impl Head {
    #[inline]
    pub fn active(state: StateId) -> Self {
        Self(state.0)
    }

    #[inline]
    pub fn passive(symbol: Symbol) -> Self {
        Self(symbol.0 | PASSIVE)
    }

    /// That of the edge which `step` makes by `taking` a node, or else by taking no more.
    #[inline]
    pub fn after(step: &Step, taking: bool) -> Self {
        target(step, taking).map_or(Self::passive(step.mother), Self::active)
    }

    #[inline]
    pub fn is_passive(self) -> bool {
        self.0 & PASSIVE != 0
    }

    /// The state of an active edge.
    #[inline]
    pub fn state(self) -> StateId {
        debug_assert!(!self.is_passive());
        StateId(self.0)
    }

    /// The symbol of a passive edge.
    #[inline]
    pub fn symbol(self) -> Symbol {
        debug_assert!(self.is_passive());
        Symbol(self.0 & !PASSIVE)
    }

    /// The symbol of a passive edge, or that of the mother of an active edge's rule.
    pub fn mother(self, tables: &Tables) -> Symbol {
        if self.is_passive() { self.symbol() } else { tables.automaton.states[self.state()].mother }
    }

    /// What an edge with this head and structure is to a forest.
    #[inline]
    pub fn node_kind(self, structure: StructureId) -> NodeKind {
        if self.is_passive() {
            NodeKind::Passive(self.symbol(), structure.0)
        } else {
            NodeKind::Active
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge<W> {
    pub words: W,
    pub head: Head,
    pub content: Content,
}

pub(super) struct EdgeStore<W> {
    list: IdVec<EdgeId, Edge<W>>,
    table: HashTable<EdgeId>,
    passives: u64,
    has_features: bool,
    /// With features, for each edge, how many rules that unify were applied since it gained a word.
    depths: IdVec<EdgeId, u32>,
    pub forest: Packed,
}

impl<W: WordSet> EdgeStore<W> {
    pub fn new(has_features: bool) -> Self {
        let (list, table, passives, depths, forest) = Default::default();
        Self { list, table, passives, has_features, depths, forest }
    }

    pub fn clear(&mut self) {
        // Clearing takes time for all the capacity, which one large sentence must not leave to the rest.
        if self.table.capacity() > 64 * self.list.len() + 4096 {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.list.clear();
        self.depths.clear();
        self.forest.clear();
        self.passives = 0;
    }

    pub fn bytes(&self) -> usize {
        self.list.len() * (size_of::<Edge<W>>() + 48) + self.forest.bytes()
    }

    pub fn all(&self) -> &[Edge<W>] {
        &self.list
    }

    pub fn passives(&self) -> u64 {
        self.passives
    }

    #[inline]
    pub fn find(&self, edge: &Edge<W>) -> Option<EdgeId> {
        self.table.find(FxBuildHasher.hash_one(edge), |&id| self.list[id] == *edge).copied()
    }

    /// Adds an edge that is not there yet, with no link.
    #[inline]
    pub fn insert(&mut self, edge: Edge<W>, depth: u32) -> EdgeId {
        debug_assert!(self.find(&edge).is_none(), "no edge is built twice");
        let id = self.push(edge, depth);
        let hash = |&id: &EdgeId| FxBuildHasher.hash_one(self.list[id]);
        self.table.insert_unique(FxBuildHasher.hash_one(edge), id, hash);
        id
    }

    /// Like [`Self::insert`], but [`Self::find`] will not find the edge.
    #[inline]
    pub fn push(&mut self, edge: Edge<W>, depth: u32) -> EdgeId {
        let Edge { words, head, content } = edge;
        make_room(&mut self.list, 1);
        let id = self.list.add(edge);
        self.passives += u64::from(head.is_passive());
        self.forest.add_node(words.outline(head.node_kind(content.structure)));
        if self.has_features {
            self.depths.push(depth);
        }
        id
    }

    /// Notes one more way to build an edge.
    #[inline(always)]
    pub fn link(&mut self, id: EdgeId, source: LinkSource) {
        self.forest.add_link(id, source);
    }

    /// Notes what the newest link of an edge pays for preferences.
    pub fn charge_last_link(&mut self, edge: &Edge<W>, cost: Cost) {
        self.find(edge).into_iter().for_each(|id| self.forest.charge_last_link(id, cost));
    }

    /// The greatest depth of those of `parts` that cover just `words`, if there is one.
    pub fn depth_over(&self, words: W, parts: [Option<EdgeId>; 2]) -> Option<u32> {
        let same_words = parts.into_iter().flatten().filter(|&part| self[part].words == words);
        same_words.map(|part| self.depths[part]).max()
    }
}

impl<W> std::ops::Index<EdgeId> for EdgeStore<W> {
    type Output = Edge<W>;

    #[inline]
    fn index(&self, id: EdgeId) -> &Edge<W> {
        &self.list[id]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edge(words: u64, head: Head) -> Edge<u64> {
        Edge { words, head, content: Content::default() }
    }

    #[test]
    fn an_edge_is_found_by_its_words_and_its_head() {
        let mut store = EdgeStore::new(false);
        let (active, passive) = (Head::active(StateId(3)), Head::passive(Symbol(3)));
        let id = store.insert(edge(0b101, passive), 0);
        assert_eq!(store.find(&edge(0b101, passive)), Some(id));
        assert_eq!(store.find(&edge(0b101, active)), None);
        assert_eq!(store.find(&edge(0b111, passive)), None);
        store.clear();
        assert_eq!((store.find(&edge(0b101, passive)), store.passives()), (None, 0));
    }

    #[test]
    fn depth_comes_only_from_parts_with_the_same_words() {
        let mut store = EdgeStore::new(true);
        let part = store.insert(edge(0b01, Head::passive(Symbol(3))), 7);
        assert_eq!(store.depth_over(0b01, [Some(part), None]), Some(7));
        assert_eq!(store.depth_over(0b11, [Some(part), None]), None);
    }
}
