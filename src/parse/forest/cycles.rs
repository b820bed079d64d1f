//! Keeps a walk through a cyclic forest from meeting a category again over the same words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{EdgeId, Link, Packed};
use crate::parse::tables::Id;

/// The nodes above the place of a walk.
pub(super) struct Ancestors<'f> {
    forest: &'f Packed,
    /// The category and size of each.
    labels: FxHashSet<(Option<u32>, u16)>,
    /// The links of some nodes, or none if one of them has no part over all the node's words.
    unary: FxHashMap<EdgeId, Vec<Link>>,
}

impl<'f> Ancestors<'f> {
    pub fn new(forest: &'f Packed) -> Self {
        Self { forest, labels: FxHashSet::default(), unary: FxHashMap::default() }
    }

    pub fn clear(&mut self) {
        self.labels.clear();
    }

    fn label(&self, node: EdgeId) -> (Option<u32>, u16) {
        let outline = self.forest.outlines[node.index()];
        (outline.category, outline.size)
    }

    /// It fails if the node closes a cycle.
    pub fn enter(&mut self, node: EdgeId) -> Option<()> {
        self.labels.insert(self.label(node)).then_some(())
    }

    pub fn leave(&mut self, node: EdgeId) {
        self.labels.remove(&self.label(node));
    }

    /// Whether `link`, which is one of `node`, has a derivation without any of the ancestors.
    pub fn can_be_avoided(&mut self, node: EdgeId, link: Link) -> bool {
        let (forest, size) = (self.forest, self.label(node).1);
        let same_words = |link: Link| {
            let parts = link.parts().into_iter().flatten();
            parts.filter(move |part| forest.outlines[part.index()].size == size)
        };
        let mut pending: Vec<_> = same_words(link).collect();
        let (mut seen, mut nodes) = (FxHashSet::default(), Vec::new());
        while let Some(node) = pending.pop() {
            if self.labels.contains(&self.label(node)) || !seen.insert(node) {
                continue;
            }
            let links = self.unary.entry(node).or_insert_with(|| {
                let is_unary = forest.links(node).all(|link| same_words(link).next().is_some());
                forest.links(node).take_while(|_| is_unary).collect()
            });
            pending.extend(links.iter().copied().flat_map(same_words));
            nodes.push(node);
        }
        nodes.reverse();
        let mut derivable = FxHashSet::default();
        loop {
            let before = nodes.len();
            nodes.retain(|node| {
                let links = &self.unary[node];
                let derives = links.is_empty()
                    || links.iter().any(|&link| same_words(link).all(|it| derivable.contains(&it)));
                !(derives && derivable.insert(*node))
            });
            if nodes.len() == before {
                return same_words(link).all(|part| derivable.contains(&part));
            }
        }
    }
}
