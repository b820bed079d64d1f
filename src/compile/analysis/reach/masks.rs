//! Sixty-four questions about the graph at once, one to a bit.

use std::collections::BinaryHeap;

use super::{Graph, Kind, Node};
use crate::compile::analysis::Groups;

/// A word for each node. Time goes only into the nodes that get a bit.
#[derive(Clone, Debug)]
pub(crate) struct Masks {
    words: Vec<u64>,
    /// The nodes whose word is not 0.
    pub touched: Vec<Node>,
}

impl Masks {
    pub(super) fn new(graph: &Graph) -> Self {
        Self { words: vec![0; graph.kinds.len()], touched: Vec::new() }
    }

    pub fn get(&self, node: Node) -> u64 {
        self.words[node.index()]
    }

    pub(super) fn clear(&mut self) {
        self.touched.drain(..).for_each(|node| self.words[node.index()] = 0);
    }

    /// Whether the node gains a bit.
    pub(super) fn add(&mut self, node: Node, bits: u64) -> bool {
        let old = self.get(node);
        self.words[node.index()] |= bits;
        if old == 0 && bits != 0 {
            self.touched.push(node);
        }
        old | bits != old
    }

    /// Gives each node the bits of all that it sees.
    pub(super) fn rise(&mut self, graph: &Graph) {
        self.spread(&graph.parents, |node| !graph.ranks[node.index()]);
    }

    /// Gives each node the bits of all that see it.
    pub(super) fn sink(&mut self, graph: &Graph) {
        self.spread(&graph.children, |node| graph.ranks[node.index()]);
    }

    /// Goes through the graph in sweeps, the highest priority first, so that a node mostly has all
    /// its bits when its turn comes. What a cycle sends back waits for the next sweep.
    fn spread(&mut self, onward: &Groups<Node>, priority: impl Fn(Node) -> u32) {
        let mut later: Vec<_> = self.touched.iter().map(|&node| (priority(node), node)).collect();
        while !later.is_empty() {
            let (mut sweep, mut previous) = (BinaryHeap::from(std::mem::take(&mut later)), None);
            while let Some((turn, node)) = sweep.pop() {
                if previous.replace(node) == Some(node) {
                    continue;
                }
                for &next in &onward[node.index()] {
                    match (self.add(next, self.get(node)), priority(next)) {
                        (true, own) if own < turn => sweep.push((own, next)),
                        (true, own) => later.push((own, next)),
                        (false, _) => {}
                    }
                }
            }
        }
    }

    /// Each child of a [`Kind::Sisters`] that has a bit, with the bits of the other children.
    pub(super) fn beside<'a>(
        &'a self,
        graph: &'a Graph,
    ) -> impl Iterator<Item = (Node, Node, u64)> {
        let meeting =
            self.touched.iter().filter(|&&node| matches!(graph.kind(node), Kind::Sisters(_)));
        meeting.flat_map(move |&node| {
            let children = &graph.children[node.index()];
            let words = children.iter().map(|&child| self.get(child));
            let (once, twice) =
                words.fold((0, 0), |(once, twice), own| (once | own, twice | once & own));
            children.iter().map(move |&child| (node, child, twice | once & !self.get(child)))
        })
    }
}

/// For up to 64 pairs of sets of nodes, who sees a member of either set, and who sees them meet.
#[derive(Clone, Debug)]
pub(crate) struct Meetings {
    pub left: Masks,
    pub right: Masks,
    /// Where one of each can stand in one tree, neither dominating the other.
    pub met: Masks,
}

impl Meetings {
    pub fn new(graph: &Graph) -> Self {
        Self { left: Masks::new(graph), right: Masks::new(graph), met: Masks::new(graph) }
    }

    /// Answers for the n-th pair in the n-th bit.
    pub fn find<'n>(&mut self, graph: &Graph, pairs: impl IntoIterator<Item = [&'n [Node]; 2]>) {
        let Self { left, right, met } = self;
        [&mut *left, right, met].into_iter().for_each(Masks::clear);
        for (bit, [lefts, rights]) in pairs.into_iter().enumerate() {
            lefts.iter().for_each(|&node| _ = left.add(node, 1 << bit));
            rights.iter().for_each(|&node| _ = right.add(node, 1 << bit));
        }
        left.rise(graph);
        right.rise(graph);
        for (sisters, child, others) in left.beside(graph) {
            met.add(sisters, others & right.get(child));
        }
        met.rise(graph);
    }
}
