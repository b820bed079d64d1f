//! The share of a forest's parses that use each link, by the inside-outside algorithm.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;

use super::{EdgeId, Link, Packed};
use crate::parse::tables::{Id, Weights};

/// A part of the parses, measured in three ways.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Share([f64; 3]);

impl Share {
    pub(super) const ALL: Self = Self([1.0; 3]);

    /// The share by the number of parses.
    pub fn of_count(self) -> f64 {
        self.0[0]
    }

    /// The share by the weight of the parses.
    pub fn of_weight(self) -> f64 {
        self.0[1]
    }

    /// The share under weights that are drawn at random. Two sets of parses with the same such
    /// share are almost surely the same set.
    pub(super) fn fingerprint(self) -> f64 {
        self.0[2]
    }

    fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|measure| combine(self.0[measure], other.0[measure])))
    }

    pub(super) fn times(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    pub(super) fn add(&mut self, other: Self) {
        *self = self.zip(other, |a, b| a + b);
    }

    /// All the other parses.
    pub(super) fn rest(self) -> Self {
        Self::ALL.zip(self, |all, part| (all - part).max(0.0))
    }
}

/// The logarithms of the three sums over some derivations.
type Inside = [f64; 3];

fn log_sum(a: Inside, b: Inside) -> Inside {
    std::array::from_fn(|n| a[n].max(b[n]) + (-(a[n] - b[n]).abs()).exp().ln_1p())
}

fn ratio(part: Inside, whole: Inside) -> Share {
    Share(std::array::from_fn(|n| (part[n] - whole[n]).exp()))
}

/// In a cyclic forest there is no sum, and every share is [`Share::ALL`].
pub(super) struct Shares<'f> {
    forest: &'f Packed,
    weights: Option<&'f Weights>,
    /// The nodes that some parse uses, each after its parts.
    pub used: Vec<EdgeId>,
    /// These two are empty if the forest is cyclic.
    inside: Vec<Inside>,
    of_nodes: Vec<Share>,
}

impl Packed {
    /// The nodes that `follow` leads to from `starts`, each after those that it leads to.
    pub(super) fn postorder(
        &self,
        starts: impl IntoIterator<Item = EdgeId>,
        follow: impl Fn(Link) -> [Option<EdgeId>; 2],
    ) -> Vec<EdgeId> {
        let (mut seen, mut order) = (FixedBitSet::with_capacity(self.node_count()), Vec::new());
        let enter = |node| (node, self.links(node).flat_map(&follow).flatten());
        for start in starts {
            let mut path = Vec::from_iter((!seen.put(start.index())).then(|| enter(start)));
            while let Some((node, parts)) = path.last_mut() {
                match parts.find(|part| !seen.put(part.index())) {
                    Some(part) => path.push(enter(part)),
                    None => {
                        order.push(*node);
                        path.pop();
                    }
                }
            }
        }
        order
    }
}

impl<'f> Shares<'f> {
    pub fn new(forest: &'f Packed, cyclic: bool, weights: Option<&'f Weights>) -> Self {
        let used = forest.postorder(forest.roots.iter().copied(), Link::parts);
        let mut shares = Self { forest, weights, used, inside: Vec::new(), of_nodes: Vec::new() };
        if cyclic {
            return shares;
        }
        shares.inside = vec![[0.0; 3]; forest.node_count()];
        for &node in &shares.used {
            let sum = shares.through_links(node).map(|(_, inside)| inside).reduce(log_sum);
            shares.inside[node.index()] = sum.unwrap_or_default();
        }

        let as_root = |root: &EdgeId| {
            let [count, weight, random] = shares.inside[root.index()];
            [count, weight + forest.root_cost(*root).log_weight(), random]
        };
        let total = forest.roots.iter().map(as_root).reduce(log_sum).unwrap_or_default();
        let mut of_nodes = vec![Share::default(); forest.node_count()];
        forest.roots.iter().for_each(|root| of_nodes[root.index()] = ratio(as_root(root), total));
        for &node in shares.used.iter().rev() {
            for (link, own) in shares.of_links(node) {
                let share = of_nodes[node.index()].times(own);
                link.parts().into_iter().flatten().for_each(|it| of_nodes[it.index()].add(share));
            }
        }
        Self { of_nodes, ..shares }
    }

    /// Each link of `node`, with the sums over the derivations that end in it.
    fn through_links(&self, node: EdgeId) -> impl Iterator<Item = (Link, Inside)> {
        self.forest.weighed_links(node, self.weights).map(move |(link, cost)| {
            let hash = FxBuildHasher.hash_one(FxBuildHasher.hash_one((node, link)));
            let own = [0.0, cost.log_weight(), hash as f64 / u64::MAX as f64];
            let parts = link.parts().into_iter().flatten();
            let parts = parts.filter_map(|part| self.inside.get(part.index()));
            (link, parts.fold(own, |sum, part| std::array::from_fn(|n| sum[n] + part[n])))
        })
    }

    /// The parses that use `node`. One that uses it twice counts twice.
    pub fn of_node(&self, node: EdgeId) -> Share {
        self.of_nodes.get(node.index()).copied().unwrap_or(Share::ALL)
    }

    /// Each link of `node`, with its share of the parses that use the node.
    pub fn of_links(&self, node: EdgeId) -> Vec<(Link, Share)> {
        let whole = self.inside.get(node.index());
        let share = |part| whole.map_or(Share::ALL, |&whole| ratio(part, whole));
        self.through_links(node).map(|(link, part)| (link, share(part))).collect()
    }
}
