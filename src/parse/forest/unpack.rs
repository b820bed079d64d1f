//! The parses of a forest, one at a time and the heaviest first.
//!
//! A parse is the list of the links chosen on a walk from the root. The links of each node are
//! sorted by the best derivation through them, so a walk that takes every first link is the best.
//! Each later parse follows an earlier one up to some node, takes the next link there, and first
//! links after that (Lawler 1972). Its cost is known before it is walked, so these detours wait in
//! a heap, and each parse costs only its own size. Of two that tie, the later detour comes first:
//! without weights, the choices turn like an odometer.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::best::Best;
use super::cycles::Ancestors;
use super::derivation::{AppendChoice, Application};
use super::{Derivation, EdgeId, Link, LinkSource, NodeKind, Packed};
use crate::parse::tables::{Cost, Weights};

/// The most nodes in a tree. Only empty categories that multiply each other get near it.
pub(crate) const MAX_TREE_NODES: usize = 1 << 21;
/// Listing stops after skipping 2¹⁸ cyclic parses in a row, which takes about a second.
const MAX_FAILED_WALKS: usize = 1 << 18;

/// A set of parses that have yet to be listed. They make the same first choices as an earlier walk,
/// and then take the `next`-th link or a later one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Detour {
    /// The cost of the best of these parses. In a cyclic forest that one may have a cycle and be
    /// skipped, so this is a lower bound.
    cost: Reverse<Cost>,
    serial: u64,
    root: EdgeId,
    /// The choices of an earlier walk, and how many of them are made.
    earlier: Arc<[u32]>,
    kept: usize,
    next: u32,
}

/// The links of a node, each with the cost of its best derivation and its age.
struct Ways {
    links: Vec<(Cost, u32, Link)>,
    /// How many of the best links are sorted so far. Most walks need only the first few.
    sorted: usize,
}

/// The state of one walk.
struct Walk {
    detour: Detour,
    choices: Vec<u32>,
    /// The cost of the best derivation with the choices so far.
    cost: Cost,
    /// The detours that it passes: the cost, the number of choices before it, and the link.
    passed: Vec<(Cost, usize, u32)>,
}

enum WalkStep {
    Enter { node: EdgeId, mother: Option<(usize, u8)> },
    Leave(EdgeId),
}

/// The parses of a forest. If they are infinitely many, those in which no category dominates
/// itself over the same words.
pub(crate) struct Derivations<'f> {
    forest: &'f Packed,
    weights: Option<&'f Weights>,
    best: Option<Best<'f>>,
    /// There are none unless the forest is cyclic.
    ancestors: Option<Ancestors<'f>>,
    ways: FxHashMap<EdgeId, Ways>,
    detours: BinaryHeap<Detour>,
    /// In a forest with cuts, how many parses have been given with each list of nodes and cost.
    given: FxHashMap<(Vec<Application>, Cost), usize>,
    serial: u64,
    /// The cost of the parse that was given last.
    pub cost: Cost,
    /// Whether the parses ended early, at one of more than [`MAX_TREE_NODES`] nodes or else since
    /// a long search found only parses with a cycle.
    pub cut_short: bool,
    pub found_only_cycles: bool,
}

impl Packed {
    /// The parses in the order that they would have without weights.
    pub(crate) fn derivations(&self, cyclic: bool) -> Derivations<'_> {
        self.ranked(cyclic, None)
    }

    /// The parses, the heaviest first.
    pub(crate) fn ranked<'f>(
        &'f self,
        cyclic: bool,
        weights: Option<&'f Weights>,
    ) -> Derivations<'f> {
        let mut derivations = Derivations::new(self, cyclic, weights);
        let mut roots = self.roots.clone();
        roots.sort_by_cached_key(|&root| self.links(root).map(|link| self.rank(link)).min());
        derivations.restart(&roots);
        derivations
    }

    /// Orders links in a way that does not depend on how the chart was filled.
    fn rank(&self, link: Link) -> (bool, Option<u32>, Option<(u16, u16, u32)>) {
        match link.source() {
            LinkSource::Words { lexeme, .. } => (false, lexeme.entry(), None),
            // The links inside a word are numbered in the order of its own analysis.
            LinkSource::Piece { word_link, .. } => (false, Some(1 << 31 | word_link), None),
            LinkSource::Step { rule, daughter, .. } => {
                let outline = daughter.map(|daughter| self.outline(daughter));
                (true, Some(rule), outline.map(|it| (it.extent.start, it.extent.count, it.digest)))
            }
        }
    }
}

impl Ways {
    /// The `n`-th best link, from 0.
    fn get(&mut self, n: u32, forest: &Packed) -> Option<(Cost, Link)> {
        let n = Some(n as usize).filter(|&n| n < self.links.len())?;
        if n >= self.sorted {
            let compare = |a: &(Cost, u32, Link), b: &(Cost, u32, Link)| -> Ordering {
                let rank = || forest.rank(a.2).cmp(&forest.rank(b.2));
                a.0.cmp(&b.0).then_with(rank).then(a.1.cmp(&b.1))
            };
            let end = (8 * (n + 1)).min(self.links.len());
            let rest = &mut self.links[self.sorted..];
            rest.select_nth_unstable_by(end - self.sorted - 1, compare).0.sort_unstable_by(compare);
            self.sorted = end;
        }
        Some((self.links[n].0, self.links[n].2))
    }
}

impl<'f> Derivations<'f> {
    /// It gives nothing until it is [restarted](Self::restart).
    pub fn new(forest: &'f Packed, cyclic: bool, weights: Option<&'f Weights>) -> Self {
        Self {
            forest,
            weights,
            best: weights.map(|weights| Best::new(forest, weights, &forest.roots)),
            ancestors: cyclic.then(|| Ancestors::new(forest)),
            ways: FxHashMap::default(),
            detours: BinaryHeap::new(),
            given: FxHashMap::default(),
            serial: 0,
            cost: Cost::ZERO,
            cut_short: false,
            found_only_cycles: false,
        }
    }

    /// Goes on to the parses with these roots. Of two that tie, the earlier root's comes first.
    pub fn restart(&mut self, roots: &[EdgeId]) {
        self.detours.clear();
        self.given.clear();
        for &root in roots.iter().rev() {
            self.add_detour(root, &Arc::default(), (self.best_of(root), 0, 0));
        }
    }

    /// The cost of the best parse with this root.
    pub fn best_of(&self, root: EdgeId) -> Cost {
        self.best.as_ref().map_or(Cost::ZERO, |best| best.of_root(root))
    }

    fn add_detour(
        &mut self,
        root: EdgeId,
        earlier: &Arc<[u32]>,
        (cost, kept, next): (Cost, usize, u32),
    ) {
        self.serial += 1;
        let (cost, serial, earlier) = (Reverse(cost), self.serial, Arc::clone(earlier));
        self.detours.push(Detour { cost, serial, root, earlier, kept, next });
    }

    /// The link that a walk takes at `node`, which has some. `None` ends the walk.
    fn choose(&mut self, node: EdgeId, walk: &mut Walk) -> Option<Link> {
        let Self { forest, weights, best, ancestors, ways, .. } = self;
        let ways = ways.entry(node).or_insert_with(|| {
            let below = |link| best.as_ref().and_then(|best| best.of_parts(link));
            let links = forest.weighed_links(node, *weights).zip(0..);
            let links =
                links.map(|((link, own), age)| (own + below(link).unwrap_or_default(), age, link));
            Ways { links: links.collect(), sorted: 0 }
        });
        let (least, first) = ways.get(0, forest)?;
        if ways.links.len() == 1 {
            return Some(first);
        }
        let (so_far, made) = (walk.cost, walk.choices.len());
        let mut way = |n| ways.get(n, forest).map(|(cost, link)| (so_far + (cost - least), link));
        let mut taken = match made.cmp(&walk.detour.kept) {
            Ordering::Less => walk.detour.earlier[made],
            Ordering::Equal => walk.detour.next,
            Ordering::Greater => 0,
        };
        if made >= walk.detour.kept {
            while let Some(ancestors) = ancestors
                && !ancestors.can_be_avoided(node, way(taken)?.1)
            {
                taken += 1;
            }
            // Avoiding a cycle has made this walk cost more, so another detour may now be better.
            if let (cost, _) = way(taken)?
                && cost > walk.detour.cost.0
            {
                walk.passed.push((cost, made, taken));
                return None;
            }
            walk.passed.extend(way(taken + 1).map(|(cost, _)| (cost, made, taken + 1)));
        }
        let (cost, link) = way(taken)?;
        walk.cost = cost;
        walk.choices.push(taken);
        Some(link)
    }

    /// Follows the active edges back from `link`, and gives the daughters on the way with their
    /// places in the rule as it is written. The last daughter comes first.
    fn daughters(&mut self, link: Link, walk: &mut Walk) -> Option<Vec<(EdgeId, u8)>> {
        let (mut daughters, mut next) = (Vec::new(), Some(link));
        while let Some(link) = next {
            let (earlier, last) = self.forest.unfold(link);
            match last {
                Some((copies, place)) if self.forest.outline(copies).kind == NodeKind::Copies => {
                    let first = self.choose(copies, walk)?;
                    let copies = self.daughters(first, walk)?.into_iter().rev();
                    daughters.extend(copies.map(|(copy, _)| (copy, place)));
                }
                _ => daughters.extend(last),
            }
            next = match earlier {
                Some(earlier) => Some(self.choose(earlier, walk)?),
                None => None,
            };
        }
        daughters.sort_by_key(|&(_, place)| Reverse(place));
        Some(daughters)
    }

    fn follow(&mut self, walk: &mut Walk) -> Option<Derivation> {
        self.ancestors.iter_mut().for_each(Ancestors::clear);
        let mut nodes = Vec::new();
        let mut tasks = vec![WalkStep::Enter { node: walk.detour.root, mother: None }];
        while let Some(task) = tasks.pop() {
            let (node, mother) = match task {
                WalkStep::Enter { node, mother } => (node, mother),
                WalkStep::Leave(node) => {
                    self.ancestors.iter_mut().for_each(|ancestors| ancestors.leave(node));
                    continue;
                }
            };
            if nodes.len() == MAX_TREE_NODES {
                self.cut_short = true;
                return None;
            }
            if let Some(ancestors) = &mut self.ancestors {
                ancestors.enter(node)?;
                tasks.push(WalkStep::Leave(node));
            }
            let link = self.choose(node, walk)?;
            let below =
                |(node, place)| WalkStep::Enter { node, mother: Some((nodes.len(), place)) };
            tasks.extend(self.daughters(link, walk)?.into_iter().map(below));
            nodes.push(Application { license: self.forest.license(node, link), mother });
        }
        Some(Derivation::gathering_pieces(nodes))
    }
}

impl Iterator for Derivations<'_> {
    type Item = Derivation;

    fn next(&mut self) -> Option<Derivation> {
        for _ in 0..MAX_FAILED_WALKS {
            let detour = self.detours.pop().filter(|_| !self.cut_short)?;
            let (root, cost) = (detour.root, self.best_of(detour.root));
            let mut walk = Walk { detour, choices: Vec::new(), cost, passed: Vec::new() };
            let derivation = self.follow(&mut walk);
            let choices = walk.choices.into();
            walk.passed.into_iter().for_each(|detour| self.add_detour(root, &choices, detour));
            if let Some(mut derivation) = derivation {
                self.cost = walk.cost;
                if self.forest.has_cuts {
                    let given =
                        self.given.entry((derivation.nodes.clone(), walk.cost)).or_default();
                    derivation.cut =
                        AppendChoice { cost: self.weights.map(|_| walk.cost), rank: *given };
                    *given += 1;
                }
                return Some(derivation);
            }
        }
        (self.cut_short, self.found_only_cycles) = (true, !self.cut_short);
        None
    }
}
