//! What each link of a forest costs by itself, without its parts.

use rustc_hash::FxHashMap;

use super::{EdgeId, Link, Packed, Source};
use crate::grammar::precedence::Extent;
use crate::parse::tables::{Cost, Id, TokenPreference, Weights};
use crate::parse::words::By;

/// What preferences need to know of an edge's words, beyond the first and their number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// One past the last word.
    pub end: u16,
    pub gaps: u16,
}

/// What the chart tells a forest about preferences. A grammar without any leaves it empty.
#[derive(Debug, Default)]
pub(super) struct Charges {
    /// For each edge, if the weights need them.
    shapes: Vec<Shape>,
    /// By the edge that they build, the links at which a preference was found to be broken.
    links: FxHashMap<(EdgeId, Link), Cost>,
    /// The same for the roots, where the root domain closes.
    roots: FxHashMap<EdgeId, Cost>,
}

impl Charges {
    pub fn clear(&mut self) {
        self.shapes.clear();
        (self.links, self.roots) = Default::default();
    }

    pub fn bytes(&self) -> usize {
        self.shapes.len() * size_of::<Shape>() + self.links.capacity() * 50
    }
}

impl Packed {
    /// Gives the shape of the edge that was added last.
    pub fn add_shape(&mut self, shape: Shape) {
        self.charges.shapes.push(shape);
    }

    /// Notes what the newest link of `edge` pays for preferences.
    pub fn charge_last_link(&mut self, edge: EdgeId, cost: Cost) {
        let link = self.peek(self.cursors[edge.index()]);
        self.charges.links.extend(link.map(|link| ((edge, link), cost)));
    }

    /// Adds a root, which pays `cost` as such.
    pub fn add_root(&mut self, edge: EdgeId, cost: Cost) {
        self.roots.push(edge);
        if cost != Cost::ZERO {
            self.charges.roots.insert(edge, cost);
        }
    }

    pub(super) fn root_cost(&self, root: EdgeId) -> Cost {
        self.charges.roots.get(&root).copied().unwrap_or_default()
    }

    fn extent(&self, edge: EdgeId) -> Extent {
        let (outline, shape) = (self.outlines[edge.index()], self.charges.shapes[edge.index()]);
        Extent { start: outline.start, end: shape.end, count: outline.size }
    }
}

/// The costs of the links of one node.
#[derive(Clone, Copy)]
pub(super) struct LinkCosts<'f> {
    forest: &'f Packed,
    weights: &'f Weights,
    node: EdgeId,
    /// If a step to the node finishes a rule, what its gaps cost.
    finishing: Option<Cost>,
}

impl<'f> LinkCosts<'f> {
    #[inline]
    pub fn new(forest: &'f Packed, weights: &'f Weights, node: EdgeId) -> Self {
        let gaps = || {
            let ((free, each), shape) =
                weights.gaps.zip(forest.charges.shapes.get(node.index()))?;
            Some(each.times(usize::from(shape.gaps).saturating_sub(free)))
        };
        let finishing = forest.outlines[node.index()].category.map(|_| gaps().unwrap_or_default());
        Self { forest, weights, node, finishing }
    }

    #[inline]
    pub fn of(&self, link: Link) -> Cost {
        let Self { forest, weights, .. } = self;
        match link.source() {
            Source::Step { rule, active, daughter, .. } => {
                let rule = &weights.rules[rule as usize];
                let mut cost = self.finishing.map_or(Cost::ZERO, |gaps| gaps + rule.own);
                if rule.is_charged {
                    cost +=
                        forest.charges.links.get(&(self.node, link)).copied().unwrap_or_default();
                }
                if !rule.preferences.is_empty()
                    && let Some((_, second)) = self.finishing.zip(daughter)
                {
                    cost +=
                        broken(&rule.preferences, [active, second].map(|edge| forest.extent(edge)));
                }
                cost
            }
            Source::Words { lexeme, .. } => {
                lexeme.entry().map_or(Cost::ZERO, |entry| weights.of(By::Entry(entry)))
            }
            Source::Piece { cut, .. } => forest.cut(cut).by.map_or(Cost::ZERO, |by| weights.of(by)),
        }
    }
}

fn broken(preferences: &[TokenPreference], daughters: [Extent; 2]) -> Cost {
    let of = |token: u8| daughters[usize::from(token)];
    let broken = preferences.iter().filter(|own| !own.relation.holds(of(own.left), of(own.right)));
    broken.map(|own| own.cost).sum()
}
