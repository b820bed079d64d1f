//! The rules, entries and words that the parses of a forest use.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{EdgeId, Link, LinkSource, Packed};
use crate::parse::tables::{Id, LexicalItem};
use crate::parse::words::By;

/// Statements, by their indices in the model.
#[derive(Debug, Default)]
pub(crate) struct Used {
    pub rules: FixedBitSet,
    pub entries: FixedBitSet,
    pub word_rules: FixedBitSet,
    pub patterns: FixedBitSet,
}

impl Used {
    pub fn add(&mut self, other: Self) {
        self.rules.union_with(&other.rules);
        self.entries.union_with(&other.entries);
        self.word_rules.union_with(&other.word_rules);
        self.patterns.union_with(&other.patterns);
    }
}

impl Packed {
    /// Calls `visit` on each link that some parse uses, with whether its node is passive.
    pub fn visit_used(&self, mut visit: impl FnMut(LinkSource, bool)) {
        let mut seen = FixedBitSet::with_capacity(self.node_count());
        let mut pending = self.roots.clone();
        while let Some(node) = pending.pop() {
            for link in self.links(node) {
                visit(link.source(), self.outline(node).is_passive());
                pending.extend(
                    link.parts().into_iter().flatten().filter(|&part| !seen.put(part.index())),
                );
            }
        }
    }

    /// The statements that some parse uses.
    pub fn used(&self) -> Used {
        let mut used = Used::default();
        self.visit_used(|source, is_passive| {
            let by = match source {
                // Rules share their first steps, so only the last one tells which rule it is.
                LinkSource::Step { rule, .. } if is_passive => {
                    return used.rules.grow_and_insert(rule as usize);
                }
                LinkSource::Step { .. } => None,
                LinkSource::Words { lexeme, .. } => lexeme.entry().map(By::Entry),
                LinkSource::Piece { word_link, .. } => self.word_link(word_link).by,
            };
            match by {
                Some(By::Entry(entry)) => used.entries.grow_and_insert(entry as usize),
                Some(By::WordRule(rule)) => used.word_rules.grow_and_insert(rule as usize),
                Some(By::Pattern(pattern)) => used.patterns.grow_and_insert(pattern as usize),
                Some(By::Quoted | By::Tag(_)) | None => {}
            }
        });
        used
    }

    /// The links from a root down to one that `is_wanted`, each with its node. Each such link that
    /// some parse uses is as likely.
    fn way_to(
        &self,
        choose: &mut impl FnMut(usize) -> usize,
        is_wanted: impl Fn(LinkSource, bool) -> bool,
    ) -> Option<Vec<(EdgeId, Link)>> {
        let (mut above, mut wanted) = (FxHashMap::default(), Vec::new());
        above.extend(self.roots.iter().map(|&root| (root, None)));
        let mut pending = self.roots.clone();
        while !pending.is_empty() {
            let node = pending.swap_remove(choose(pending.len()));
            for link in self.links(node) {
                let is_passive = self.outline(node).is_passive();
                wanted.extend(is_wanted(link.source(), is_passive).then_some((node, link)));
                for part in link.parts().into_iter().flatten() {
                    above.entry(part).or_insert_with(|| {
                        pending.push(part);
                        Some((node, link))
                    });
                }
            }
        }
        let last = wanted.get(choose(wanted.len().max(1))).copied();
        Some(std::iter::successors(Some(last?), |(node, _)| above[node]).collect())
    }

    /// The lexemes of one parse, each with its position. `choose(n)` picks one of `n` ways. If some
    /// links are wanted, the parse has one of them; see [`Self::visit_used`].
    pub fn pick(
        &self,
        mut choose: impl FnMut(usize) -> usize,
        is_wanted: Option<impl Fn(LinkSource, bool) -> bool>,
    ) -> Option<Vec<(LexicalItem, usize)>> {
        let mut way =
            is_wanted.map_or(Some(Vec::new()), |wanted| self.way_to(&mut choose, wanted))?;
        let root = match way.last() {
            Some(&(root, _)) => root,
            None => *self.roots.get(choose(self.roots.len().max(1)))?,
        };
        let (mut lexemes, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            if self.outline(node).extent.is_empty() {
                continue;
            }
            let given = way.pop_if(|next| next.0 == node).map(|next| next.1);
            let link = given.unwrap_or_else(|| {
                let links = Vec::from_iter(self.links(node));
                links[choose(links.len())]
            });
            pending.extend(link.parts().into_iter().flatten());
            if let LinkSource::Words { lexeme, start } = link.source() {
                lexemes.push((lexeme, start));
            }
        }
        Some(lexemes)
    }
}
