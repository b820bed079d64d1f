//! Keeps a walk through a cyclic forest from meeting a category again over the same words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{EdgeId, Link, NodeKind, Packed};

/// The search for a derivation without a cycle stops after this many steps, and the link is assumed
/// to have one. If it has none, the walk fails and another is tried, so this changes only the
/// speed.
const MOST_STEPS: u32 = 256;

/// The nodes that a walk has passed on its way down to the present one.
pub(super) struct Ancestors<'f> {
    forest: &'f Packed,
    /// The category and size of each.
    labels: FxHashSet<(NodeKind, u16)>,
    /// For each node that has been looked at, its links if each has a part over all of its words.
    /// Otherwise the list is empty, since the node can then be built without closing a cycle.
    unary: FxHashMap<EdgeId, Vec<Link>>,
}

impl<'f> Ancestors<'f> {
    pub fn new(forest: &'f Packed) -> Self {
        Self { forest, labels: FxHashSet::default(), unary: FxHashMap::default() }
    }

    pub fn clear(&mut self) {
        self.labels.clear();
    }

    fn label(&self, node: EdgeId) -> (NodeKind, u16) {
        let outline = self.forest.outline(node);
        (outline.kind, outline.extent.count)
    }

    /// It fails if the node closes a cycle.
    pub fn enter(&mut self, node: EdgeId) -> Option<()> {
        self.labels.insert(self.label(node)).then_some(())
    }

    pub fn leave(&mut self, node: EdgeId) {
        self.labels.remove(&self.label(node));
    }

    /// Whether `link`, which is one of `node`, has a derivation in which no ancestor comes again.
    pub fn can_be_avoided(&mut self, node: EdgeId, link: Link) -> bool {
        self.search(self.label(node).1, link, &mut { MOST_STEPS })
    }

    /// Two nodes of one category may differ in their order states, and a derivation must not have
    /// both. Where that can happen, the derivations are tried one by one.
    fn search(&mut self, size: u16, link: Link, steps: &mut u32) -> bool {
        let Some(below) = self.derivable_below(size, link) else { return false };
        let is_passive = |node: EdgeId| self.forest.outline(node).is_passive();
        let mut labels = FxHashSet::default();
        if *steps == 0 || below.iter().all(|&it| !is_passive(it) || labels.insert(self.label(it))) {
            return true;
        }
        *steps -= 1;
        link.parts().into_iter().flatten().filter(|part| below.contains(part)).all(|part| {
            let entered = self.forest.outline(part).is_passive() && self.enter(part).is_some();
            let links = self.unary[&part].clone();
            let derives = links.is_empty() || links.iter().any(|&it| self.search(size, it, steps));
            if entered {
                self.leave(part);
            }
            derives
        })
    }

    /// The nodes of `size` words below `link` that can be built without an ancestor, if `link` can.
    fn derivable_below(&mut self, size: u16, link: Link) -> Option<FxHashSet<EdgeId>> {
        let forest = self.forest;
        let same_words = |link: Link| {
            let parts = link.parts().into_iter().flatten();
            parts.filter(move |part| forest.outline(*part).extent.count == size)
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
                return same_words(link).all(|part| derivable.contains(&part)).then_some(derivable);
            }
        }
    }
}
