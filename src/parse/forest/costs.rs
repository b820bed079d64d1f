//! What each link of a forest costs by itself, without its parts.

use rustc_hash::FxHashMap;

use super::{EdgeId, Link, LinkSource, Packed};
use crate::parse::tables::{Cost, Weights};
use crate::parse::words::By;

/// What the chart has charged for preferences that a link does not show by itself.
#[derive(Debug, Default)]
pub(super) struct Charges {
    /// By the edge that they build, the links at which a preference was found to be broken.
    links: FxHashMap<(EdgeId, Link), Cost>,
    /// The same for the roots, where the root domain closes.
    roots: FxHashMap<EdgeId, Cost>,
}

impl Charges {
    pub fn clear(&mut self) {
        (self.links, self.roots) = Default::default();
    }

    pub fn bytes(&self) -> usize {
        self.links.capacity() * 50
    }
}

impl Packed {
    /// Notes what the newest link of `edge` pays for preferences.
    pub fn charge_last_link(&mut self, edge: EdgeId, cost: Cost) {
        let link = self.at(self.cursor(edge));
        self.charges.links.extend(link.map(|(link, _)| ((edge, link), cost)));
    }

    /// Adds a root, which pays `cost` for the preferences of the root domain.
    pub fn add_root(&mut self, edge: EdgeId, cost: Cost) {
        self.roots.push(edge);
        if cost != Cost::ZERO {
            self.charges.roots.insert(edge, cost);
        }
    }

    pub(super) fn root_cost(&self, root: EdgeId) -> Cost {
        self.charges.roots.get(&root).copied().unwrap_or_default()
    }

    /// All links of `node`, each with its own cost. Without `weights`, nothing costs anything.
    pub(super) fn weighed_links(
        &self,
        node: EdgeId,
        weights: Option<&Weights>,
    ) -> impl Iterator<Item = (Link, Cost)> {
        let cost = move |link| weights.map_or(Cost::ZERO, |it| self.link_cost(node, link, it));
        let found = self.view_of(node).map(|view| view.links(node)).unwrap_or_default();
        let kept = move |cost| if weights.is_some() { cost } else { Cost::ZERO };
        let found = found.into_iter().map(move |(link, cost)| (link, kept(cost)));
        self.stored_links(node).map(move |link| (link, cost(link))).chain(found)
    }

    /// The cost of a stored link of `node`.
    #[inline]
    pub(super) fn link_cost(&self, node: EdgeId, link: Link, weights: &Weights) -> Cost {
        let (rule, dot, active, daughter) = match link.source() {
            LinkSource::Step { rule, dot, active, daughter } => (rule, dot, active, daughter),
            LinkSource::Words { lexeme, .. } => {
                return lexeme.entry().map_or(Cost::ZERO, |entry| weights.of(By::Entry(entry)));
            }
            LinkSource::Piece { word_link, .. } => {
                return self.word_link(word_link).by.map_or(Cost::ZERO, |by| weights.of(by));
            }
        };
        let mut cost = self.charges.links.get(&(node, link)).copied().unwrap_or_default();
        let (outline, rule) = (self.outline(node), &weights.rules[rule as usize]);
        if !outline.is_passive() {
            return cost;
        }
        cost += rule.own + weights.of_gaps(usize::from(outline.gaps));
        // The last link of a rule with two daughters has them both, so it shows their order.
        for own in &rule.preferences {
            let part = |token| if token == dot { daughter.unwrap_or(active) } else { active };
            let [left, right] = [own.left, own.right].map(|it| self.outline(part(it)).extent);
            if !own.relation.holds(left, right) {
                cost += own.cost;
            }
        }
        cost
    }
}
