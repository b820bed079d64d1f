//! The least cost of a derivation of each stored node. A view knows those of its own edges.
//!
//! One depth-first search finds the strongly connected components (Tarjan 1972). A node outside
//! every cycle takes the least of its links. No cost is negative, so the nodes of a cycle are
//! settled cheapest first (Knuth 1977).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packed::Cursor;
use super::{EdgeId, Link, Packed};
use crate::compile::analysis::Groups;
use crate::parse::tables::{Cost, Id, Weights};

pub(crate) struct Best<'f> {
    forest: &'f Packed,
    weights: &'f Weights,
    costs: Vec<Cost>,
    /// For each node that has been entered, its place in `open`, from 1.
    places: Vec<u32>,
    /// The nodes whose component is not finished, each with the least cost of its other links.
    open: Vec<(EdgeId, Cost)>,
    /// The links of those nodes that have a part among them.
    waiting: Vec<(EdgeId, Link)>,
}

/// A node on the path of the search.
struct Visited {
    node: EdgeId,
    cursor: Cursor,
    least: Cost,
    /// The first place in `open` that it is known to reach.
    reaches: u32,
    /// How many links were waiting when it was entered.
    waiting: usize,
}

impl Packed {
    /// The cost of the best parse, if there is one.
    pub(crate) fn least_cost(&self, weights: &Weights) -> Option<Cost> {
        let best = Best::new(self, weights, &self.roots);
        self.roots.iter().map(|&root| best.of_root(root)).min()
    }
}

impl<'f> Best<'f> {
    /// Finds the costs of `nodes`, and of all that they are built from.
    pub fn new(forest: &'f Packed, weights: &'f Weights, nodes: &[EdgeId]) -> Self {
        let stored = if nodes.is_empty() { 0 } else { forest.stored_count() };
        let (costs, places) = (vec![Cost::UNKNOWN; stored], vec![0; stored]);
        let mut best =
            Self { forest, weights, costs, places, open: Vec::new(), waiting: Vec::new() };
        match forest.view {
            // A view may use any stored node. They are only its words and its empty edges.
            Some(_) => (0..stored).for_each(|node| best.search(EdgeId::new(node))),
            None => nodes.iter().for_each(|&node| best.search(node)),
        }
        best
    }

    #[inline]
    pub fn of(&self, node: EdgeId) -> Cost {
        let view = self.forest.view_of(node);
        view.map_or_else(|| self.costs[node.index()], |view| view.least_cost(node))
    }

    /// The cost of the best parse with this root.
    pub fn of_root(&self, root: EdgeId) -> Cost {
        self.of(root) + self.forest.root_cost(root)
    }

    /// The least cost of the parts of `link` together, unless that of one is not known yet.
    #[inline]
    pub(super) fn of_parts(&self, link: Link) -> Option<Cost> {
        let [a, b] = link.parts().map(|part| part.map_or(Cost::ZERO, |part| self.of(part)));
        (a != Cost::UNKNOWN && b != Cost::UNKNOWN).then(|| a + b)
    }

    /// The cost of the best derivation of `node` that ends in `link`, if that is known yet.
    #[inline]
    fn through(&self, node: EdgeId, link: Link) -> Option<Cost> {
        Some(self.of_parts(link)? + self.forest.link_cost(node, link, self.weights))
    }

    fn enter(&mut self, node: EdgeId) -> Visited {
        self.open.push((node, Cost::UNKNOWN));
        self.places[node.index()] = self.open.len() as u32;
        let least = if self.forest.has_links(node) { Cost::UNKNOWN } else { Cost::ZERO };
        let cursor = self.forest.cursor(node);
        Visited { node, cursor, least, reaches: u32::MAX, waiting: self.waiting.len() }
    }

    /// Goes through the links of a visit, up to one that has a part without a cost. It gives that
    /// link, and the place of the next.
    #[inline]
    fn take_links(&self, visit: &mut Visited) -> Option<(Link, Cursor)> {
        while let Some((link, older)) = self.forest.at(visit.cursor) {
            let Some(cost) = self.through(visit.node, link) else { return Some((link, older)) };
            (visit.least, visit.cursor) = (visit.least.min(cost), older);
        }
        None
    }

    fn unknown_parts(&self, link: Link) -> impl Iterator<Item = EdgeId> + Clone {
        link.parts().into_iter().flatten().filter(|part| self.costs[part.index()] == Cost::UNKNOWN)
    }

    fn place(&self, node: EdgeId) -> u32 {
        self.places[node.index()]
    }

    fn search(&mut self, root: EdgeId) {
        if self.costs[root.index()] != Cost::UNKNOWN {
            return;
        }
        let mut path = vec![self.enter(root)];
        while let Some(visit) = path.last_mut() {
            let Some((link, older)) = self.take_links(visit) else {
                let Visited { node, least, reaches, waiting, .. } = *visit;
                path.pop();
                let place = self.place(node);
                self.open[place as usize - 1].1 = least;
                match path.last_mut().filter(|_| reaches < place) {
                    Some(above) => above.reaches = above.reaches.min(reaches),
                    None => self.settle(place as usize - 1, waiting),
                }
                continue;
            };
            let fresh = self.unknown_parts(link).find(|&part| self.place(part) == 0);
            if let Some(part) = fresh {
                path.push(self.enter(part));
                continue;
            }
            let places = self.unknown_parts(link).map(|part| self.place(part));
            visit.reaches = places.fold(visit.reaches, u32::min);
            self.waiting.push((visit.node, link));
            visit.cursor = older;
        }
    }

    /// Gives their costs to the open nodes from `first` on, whose links wait from `first_link` on.
    fn settle(&mut self, first: usize, first_link: usize) {
        if first_link == self.waiting.len() {
            return self
                .open
                .drain(first..)
                .for_each(|(node, cost)| self.costs[node.index()] = cost);
        }
        let links = self.waiting.split_off(first_link);
        let mut uses = Vec::new();
        for &(node, link) in &links {
            let members =
                self.unknown_parts(link).map(|part| self.place(part) as usize - 1 - first);
            uses.extend(members.map(|member| (member, (node, link))));
        }
        let uses = Groups::new(self.open.len() - first, uses.iter().copied());
        let grounded = self.open.drain(first..).filter(|&(_, cost)| cost != Cost::UNKNOWN);
        let mut agenda: BinaryHeap<_> =
            grounded.map(|(node, cost)| Reverse((cost, node))).collect();
        while let Some(Reverse((cost, node))) = agenda.pop() {
            if self.costs[node.index()] != Cost::UNKNOWN {
                continue;
            }
            self.costs[node.index()] = cost;
            for &(user, link) in &uses[self.place(node) as usize - 1 - first] {
                agenda.extend(self.through(user, link).map(|cost| Reverse((cost, user))));
            }
        }
    }
}
