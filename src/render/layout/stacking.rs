//! Gives each node its height and its column. In this file `y` grows upwards from the bottom of the
//! words.

use std::cmp::Reverse;
use std::ops::Range;

use smallvec::SmallVec;

use super::{Columns, Metrics, Size};
use crate::base::sort::SortDyn;
use crate::parse::tree::{ParseTree, TreeNodeKind};

/// A vertical line whose `x` is yet to be found. A wall lies on it, or one or more stems above each
/// other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Upright {
    pub rank: usize,
    pub role: UprightKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UprightKind {
    Leaf,
    /// The stem of a mother, which looks best halfway between these two uprights.
    Between(usize, usize),
    LeftWall,
    RightWall,
}

/// A rectangle that a label, a stem or a wall occupies. It reaches `left` and `right` from its
/// upright.
#[derive(Clone, Debug)]
pub(super) struct Obstruction {
    pub upright: usize,
    pub ys: Range<i64>,
    pub left: i64,
    pub right: i64,
}

/// The vertical position of a node, and the upright of its stem.
#[derive(Clone, Debug, Default)]
pub(super) struct Stacked {
    pub upright: usize,
    column: usize,
    pub bottom: i64,
    pub top: i64,
    pub bar: Option<i64>,
    /// The uprights that pass its bar.
    pub crossings: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StackedOutline {
    pub walls: (usize, usize),
    pub bottom: i64,
    pub top: i64,
}

#[derive(Default)]
pub(super) struct Stack {
    pub nodes: Vec<Stacked>,
    /// The outline of each domain but the root.
    pub outlines: Vec<StackedOutline>,
    pub uprights: Vec<Upright>,
    /// Two blocks whose uprights have the same rank never overlap in height.
    pub blocks: Vec<Obstruction>,
    /// Two uprights, and the least distance from the first to the second.
    pub distances: Vec<(usize, usize, i64)>,
}

struct Stacker<'a> {
    tree: &'a ParseTree,
    columns: &'a Columns,
    metrics: &'a Metrics,
    stack: Stack,
    /// For each column, the top of what is stacked in it.
    skyline: Vec<i64>,
    /// For each column, the upright of the node there whose mother has not been placed yet.
    open: Vec<Option<usize>>,
    /// For each column, how many of the branching nodes that have not been placed yet span it.
    spanned: Vec<u32>,
}

impl Stack {
    pub fn new(
        tree: &ParseTree,
        columns: &Columns,
        labels: &[Size],
        outlined: Option<&[Size]>,
        metrics: &Metrics,
    ) -> Self {
        let count = columns.ranks.len();
        let mut stacker = Stacker {
            tree,
            columns,
            metrics,
            stack: Self { nodes: vec![Stacked::default(); labels.len()], ..Self::default() },
            skyline: vec![0; count],
            open: vec![None; count],
            spanned: vec![0; count],
        };
        for node in (0..labels.len()).filter(|&node| tree.daughters(node).nth(1).is_some()) {
            let (first, last) = columns.spans[node];
            stacker.spanned[first..=last].iter_mut().for_each(|count| *count += 1);
        }
        let captions = outlined.unwrap_or_default();
        stacker.stack.outlines = vec![StackedOutline::default(); captions.len()];
        for (node, domain) in order(tree, columns, captions.len()) {
            match domain {
                None => stacker.node(node, labels[node]),
                Some(Reverse(domain)) => stacker.outline(domain, captions[domain - 1]),
            }
        }
        stacker.stack
    }

    fn upright(&mut self, rank: usize, role: UprightKind) -> usize {
        self.uprights.push(Upright { rank, role });
        self.uprights.len() - 1
    }

    fn block(&mut self, upright: usize, ys: Range<i64>, width: i64) {
        self.blocks.push(Obstruction { upright, ys, left: width / 2, right: width - width / 2 });
    }
}

/// The order in which nodes and outlines are stacked: narrow before wide, and among equally wide
/// ones inner before outer. An outline is given as the first node of its domain, with the domain.
fn order(
    tree: &ParseTree,
    columns: &Columns,
    outlines: usize,
) -> Vec<(usize, Option<Reverse<usize>>)> {
    let mut firsts = vec![usize::MAX; tree.domains.len()];
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        firsts[node.domain] = index;
    }
    for (index, domain) in tree.domains.iter().enumerate().rev() {
        if let Some(around) = domain.around {
            firsts[around] = firsts[around].min(firsts[index]);
        }
    }
    let nodes = (0..tree.nodes.len()).map(|node| (node, None));
    let domains = (1..=outlines).map(|domain| (firsts[domain], Some(Reverse(domain))));
    let mut order: Vec<_> = nodes.chain(domains).collect();
    order.sort_dyn_by_key(|&(node, domain)| {
        let (first, last) = domain.map_or(columns.spans[node], |d| columns.domains[d.0].span);
        (last - first, Reverse(node), domain)
    });
    order
}

impl Stacker<'_> {
    fn node(&mut self, node: usize, label: Size) {
        let metrics = self.metrics;
        let mut daughters: SmallVec<[_; 4]> = self.tree.daughters(node).collect();
        daughters.sort_dyn_by_key(|&daughter| self.stack.nodes[daughter].column);
        let (mut stacked, (first, last)) = match daughters[..] {
            [] => self.leaf(node),
            _ => self.branch(node, &daughters),
        };
        stacked.bottom = stacked.bar.map_or(0, |bar| bar + metrics.rise);
        stacked.top = stacked.bottom + label.height;
        // The label also blocks the space under it, down to its bar or to the row of words.
        let foot = stacked.bar.filter(|_| !daughters.is_empty()).map_or(0, |bar| bar + 1);
        self.stack.block(stacked.upright, foot..stacked.top, label.width + 2 * metrics.margin);
        self.skyline[first..=last].fill(stacked.top);
        self.open[stacked.column] = Some(stacked.upright);
        self.stack.nodes[node] = stacked;
    }

    /// Places a node without daughters, and gives the columns that it covers.
    fn leaf(&mut self, node: usize) -> (Stacked, (usize, usize)) {
        let span @ (column, _) = self.columns.spans[node];
        let upright = self.stack.upright(self.columns.ranks[column], UprightKind::Leaf);
        let is_word = matches!(self.tree.nodes[node].kind, TreeNodeKind::Word(_));
        let bar = (!is_word).then_some(self.metrics.line + self.metrics.drop);
        (Stacked { upright, column, bar, ..Stacked::default() }, span)
    }

    /// Places a node over `daughters`, which are sorted by column, and gives the columns of its
    /// bar.
    fn branch(&mut self, node: usize, daughters: &[usize]) -> (Stacked, (usize, usize)) {
        let metrics = self.metrics;
        let foot = |&daughter: &usize| {
            let Stacked { column, upright, top, .. } = self.stack.nodes[daughter];
            (column, upright, top)
        };
        let feet: SmallVec<[_; 4]> = daughters.iter().map(foot).collect();
        let (first, last) = (feet[0].0, feet[feet.len() - 1].0);
        let highest = feet.iter().map(|&(.., top)| top).max().unwrap_or(0);
        let under = self.skyline[first..=last].iter().copied().max().unwrap_or(0);
        let bar = (highest + metrics.drop).max(under + metrics.clearance);
        for &(column, upright, top) in &feet {
            self.stack.block(upright, top..bar + 1, 1);
            self.open[column] = None;
        }
        if feet.len() > 1 {
            let (first, last) = self.columns.spans[node];
            self.spanned[first..=last].iter_mut().for_each(|count| *count -= 1);
        }

        // The node's own stem goes in the column that the fewest later bars will cross, and among
        // those nearest to the middle.
        let middle = if feet.len() % 2 == 1 { 2 * feet[feet.len() / 2].0 } else { first + last };
        let free = (first..=last).filter(|&column| self.open[column].is_none());
        let cost = |&column: &usize| (self.spanned[column], middle.abs_diff(2 * column));
        let column = free.min_by_key(cost).unwrap_or(first);
        let upright = match feet.iter().find(|foot| foot.0 == column) {
            Some(&(_, upright, _)) => upright,
            None => {
                // Keep a margin from the daughters' stems, since a near miss would look like a
                // mistake.
                let next = feet.partition_point(|foot| foot.0 < column);
                let (left, right) = (feet[next - 1].1, feet[next].1);
                let own = self
                    .stack
                    .upright(self.columns.ranks[column], UprightKind::Between(left, right));
                let sides = [(left, own), (own, right)];
                self.stack.distances.extend(sides.map(|(a, b)| (a, b, metrics.margin)));
                own
            }
        };
        let crossings = self.open[first..=last].iter().flatten().copied().collect();
        (
            Stacked { upright, column, bar: Some(bar), crossings, ..Stacked::default() },
            (first, last),
        )
    }

    /// Outlines `domain`, with room for `caption` under its words.
    fn outline(&mut self, domain: usize, caption: Size) {
        let padding = self.metrics.padding;
        let walls = self.columns.domains[domain];
        let skyline = &mut self.skyline[walls.span.0..=walls.span.1];
        let top = skyline.iter().copied().max().unwrap_or(0) + padding;
        skyline.fill(top);
        let left = self.stack.upright(walls.ranks.0, UprightKind::LeftWall);
        let right = self.stack.upright(walls.ranks.1, UprightKind::RightWall);
        // Each domain inside this one has already stored the bottom of its outline here.
        let bottom = self.stack.outlines[domain - 1].bottom - padding - caption.height;
        self.stack.outlines[domain - 1] = StackedOutline { walls: (left, right), bottom, top };
        if let Some(around @ 1..) = self.tree.domains[domain].around {
            let outer = &mut self.stack.outlines[around - 1];
            outer.bottom = outer.bottom.min(bottom);
        }
        self.stack.block(left, bottom..top + 1, padding);
        self.stack.block(right, bottom..top + 1, padding);
        self.stack.distances.push((left, right, caption.width + 2 * padding));
    }
}
