//! Lays out a tree. All kinds of picture use this layout.
//!
//! The words stand in a row, in the order of the sentence. Each node has a horizontal *bar* that
//! joins the vertical *stems* of its daughters, so branches can cross only where a stem passes a
//! bar.
//!
//! [`columns`] orders the leaves. [`stacking`] gives each node its height, the narrow constituents
//! first, so that a bar runs over whole constituents and not between their words. [`spacing`] then
//! moves the stems apart until no label touches another label or a line.

mod columns;
mod spacing;
mod stacking;
#[cfg(test)]
mod tests;

use crate::base::sort::SortDyn;
use crate::parse::tree::ParseTree;
use columns::Columns;
use stacking::Stack;

/// The size of a label, in the units of its picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Size {
    pub width: i64,
    pub height: i64,
}

/// The distances of one kind of picture.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metrics {
    /// The height of a word.
    pub line: i64,
    /// The room on each side of a label.
    pub margin: i64,
    /// The distance from the highest daughter up to the bar.
    pub drop: i64,
    /// The least distance from anything else under a bar up to that bar.
    pub clearance: i64,
    /// The distance from a bar up to its label.
    pub rise: i64,
    /// The distance from the contents of a domain to its outline.
    pub padding: i64,
}

/// Where a node is. `y` grows downwards.
#[derive(Clone, Debug, Default)]
pub(super) struct NodePosition {
    /// The middle of the label.
    pub x: i64,
    pub top: i64,
    pub bottom: i64,
    /// The `y` of its bar, which is `None` for a word.
    pub bar: Option<i64>,
    /// The `x` of each stem that passes its bar, from the left.
    pub crossings: Vec<i64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Rectangle {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

impl Rectangle {
    pub fn moved(self, dx: i64, dy: i64) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left + dx, top: top + dy, right: right + dx, bottom: bottom + dy }
    }
}

#[derive(Clone, Debug)]
pub(super) struct TreeLayout {
    pub size: Size,
    pub nodes: Vec<NodePosition>,
    /// The `y` of the top of the words.
    pub words: i64,
    /// The outline of each domain but the root.
    pub outlines: Vec<Rectangle>,
}

impl TreeLayout {
    /// Lays out `tree`, given the size of each node's label. To outline the domains, give as
    /// `outlined` the size of the caption of each domain but the root.
    pub fn new(
        tree: &ParseTree,
        labels: &[Size],
        outlined: Option<&[Size]>,
        metrics: &Metrics,
    ) -> Self {
        let columns = Columns::new(tree);
        let stack = Stack::new(tree, &columns, labels, outlined, metrics);
        let (xs, width) = spacing::solve(&stack);
        let top = stack.nodes[0].top;
        let nodes = stack.nodes.iter().map(|node| NodePosition {
            x: xs[node.upright],
            top: top - node.top,
            bottom: top - node.bottom,
            bar: node.bar.map(|bar| top - bar),
            crossings: node.crossings.iter().map(|&upright| xs[upright]).collect(),
        });
        let outlines = stack.outlines.iter().map(|outline| Rectangle {
            left: xs[outline.walls.0],
            right: xs[outline.walls.1],
            top: top - outline.top,
            bottom: top - outline.bottom,
        });
        let mut layout = Self {
            size: Size { width, height: top },
            nodes: nodes.collect(),
            words: top - metrics.line,
            outlines: outlines.collect(),
        };
        let lowest = layout.outlines.iter().map(|outline| outline.bottom).max();
        layout.size.height = top.max(lowest.unwrap_or(0));
        layout
    }

    /// The `x` and the top of each daughter of `node`, from the left. A node that is not a word
    /// and has no daughters stands over an empty place in the row of words.
    pub fn feet(&self, tree: &ParseTree, node: usize) -> Vec<(i64, i64)> {
        let daughters = tree.daughters(node).map(|daughter| &self.nodes[daughter]);
        let mut feet: Vec<_> = daughters.map(|place| (place.x, place.top)).collect();
        if feet.is_empty() && self.nodes[node].bar.is_some() {
            feet.push((self.nodes[node].x, self.words));
        }
        feet.sort_dyn();
        feet
    }

    /// The `x` of each empty place in the row of words.
    pub fn empty_places(&self, tree: &ParseTree) -> impl Iterator<Item = i64> {
        let is_leaf = |node: usize| tree.nodes[node].end == node + 1;
        let places = self.nodes.iter().enumerate();
        places.filter(move |(node, at)| at.bar.is_some() && is_leaf(*node)).map(|(_, at)| at.x)
    }
}
