//! Propagates bits through the graph, so that 64 questions are answered in one pass.

use std::collections::BinaryHeap;

use super::graph::{Graph, ReachKind, ReachNode};
use crate::compile::analysis::Groups;
use crate::grammar::model::Constraint;

/// A mask of 64 bits for each node. The cost depends only on the nodes that get a bit, and not on
/// the size of the graph.
#[derive(Clone, Debug)]
pub(crate) struct NodeMasks {
    words: Vec<u64>,
    /// The nodes whose mask is not 0.
    pub touched: Vec<ReachNode>,
}

impl NodeMasks {
    pub(super) fn new(graph: &Graph) -> Self {
        Self { words: vec![0; graph.kinds.len()], touched: Vec::new() }
    }

    pub fn get(&self, node: ReachNode) -> u64 {
        self.words[node.index()]
    }

    pub(super) fn clear(&mut self) {
        self.touched.drain(..).for_each(|node| self.words[node.index()] = 0);
    }

    /// Adds `bits` to the node's mask, and says whether any of them is new.
    pub(super) fn add(&mut self, node: ReachNode, bits: u64) -> bool {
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

    /// Passes bits along the `onward` edges until nothing changes. Nodes are taken in order of
    /// priority, so that most have all their bits before they pass them on. Bits that a cycle
    /// carries back to an earlier node wait for the next sweep.
    fn spread(&mut self, onward: &Groups<ReachNode>, priority: impl Fn(ReachNode) -> u32) {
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

    /// For each [`ReachKind::Sisters`] node that has a bit: the node, each of its children, and the bits
    /// of that child's sisters.
    pub(super) fn beside<'a>(
        &'a self,
        graph: &'a Graph,
    ) -> impl Iterator<Item = (ReachNode, ReachNode, u64)> {
        let meeting =
            self.touched.iter().filter(|&&node| matches!(graph.kind(node), ReachKind::Sisters(_)));
        meeting.flat_map(move |&node| {
            let children = &graph.children[node.index()];
            let words = children.iter().map(|&child| self.get(child));
            let (once, twice) =
                words.fold((0, 0), |(once, twice), own| (once | own, twice | once & own));
            children.iter().map(move |&child| (node, child, twice | once & !self.get(child)))
        })
    }
}

/// For up to 64 pairs of sets of elements: which nodes see a member of the left set, which see one
/// of the right set, and which see both together.
#[derive(Clone, Debug)]
pub(crate) struct Meetings {
    pub left: NodeMasks,
    pub right: NodeMasks,
    /// The nodes under which a member of each set can stand in one tree, with neither dominating
    /// the other.
    pub met: NodeMasks,
}

impl Meetings {
    pub fn new(graph: &Graph) -> Self {
        Self {
            left: NodeMasks::new(graph),
            right: NodeMasks::new(graph),
            met: NodeMasks::new(graph),
        }
    }

    /// The nodes under which `constraint` applies. `second` does wherever its left side stands.
    pub fn binding(&self, constraint: &Constraint) -> &NodeMasks {
        if constraint.is_second() { &self.left } else { &self.met }
    }

    /// Computes the masks. Bit n has the answers for the n-th pair.
    pub fn find<'n>(
        &mut self,
        graph: &Graph,
        pairs: impl IntoIterator<Item = [&'n [ReachNode]; 2]>,
    ) {
        let Self { left, right, met } = self;
        [&mut *left, right, met].into_iter().for_each(NodeMasks::clear);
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
