//! The readings of one word, packed.

use std::ops::Range;
use std::sync::Arc;

use super::class::Class;
use super::reading::{By, Morph, WordAnalysis};
use crate::compile::analysis::Groups;
use crate::grammar::model::{Model, Term};

/// One way to build a piece, or the first pieces of a word rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordLink {
    /// What licenses the piece. It is `None` if the link builds an unfinished word rule.
    pub by: Option<By>,
    /// The node of the rule's earlier pieces.
    pub earlier: Option<u32>,
    /// The node of the piece that is added, and its place in the rule.
    pub last: Option<(u32, u8)>,
    /// The bytes of the typed word that it covers.
    pub start: u32,
    pub end: u32,
}

impl WordLink {
    /// The link of an entry, a pattern, a tag or quoted letters, which has no parts.
    pub fn leaf(by: By, Range { start, end }: Range<u32>) -> Self {
        Self { by: Some(by), earlier: None, last: None, start, end }
    }

    pub fn letters(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The nodes that it is built from.
    pub fn parts(&self) -> impl Iterator<Item = u32> + use<> {
        self.earlier.into_iter().chain(self.last.map(|(node, _)| node))
    }
}

/// A packed forest over the letters of one word. It may have cycles, but each node also has a
/// derivation without one.
#[derive(Debug)]
pub(crate) struct PackedWord {
    /// For each node, the ways to build it. There is at least one.
    pub links: Groups<WordLink>,
    pub node_count: usize,
    /// The nodes over the whole word, each with its class. They are the first nodes.
    pub roots: Vec<(Arc<Class>, u32)>,
}

impl PackedWord {
    /// The same forest, with each position of the chart replaced by its byte in the typed word.
    pub(super) fn moved(self, byte: impl Fn(u32) -> u32) -> Self {
        let mut links = Groups::empty();
        for node in 0..self.node_count {
            let own = self.links[node].iter();
            links.push(own.map(|link| WordLink {
                start: byte(link.start),
                end: byte(link.end),
                ..*link
            }));
        }
        Self { links, ..self }
    }

    /// The entries for the whole word that are packed into a root, because a word rule gives the
    /// same class.
    pub fn whole_entries(&self) -> impl Iterator<Item = u32> {
        let links = (0..self.roots.len()).flat_map(|root| &self.links[root]);
        links.filter_map(
            |link| if let Some(By::Entry(entry)) = link.by { Some(entry) } else { None },
        )
    }

    /// The category of `node`, if a tag makes it.
    pub fn tag(&self, node: u32) -> Option<Term> {
        let is_tag = matches!(self.links[node as usize][0].by, Some(By::Tag(_)));
        is_tag.then(|| self.roots[node as usize].0.category.clone())
    }

    /// What licenses the pieces of its readings, some of them more than once.
    pub fn licenses(&self) -> impl Iterator<Item = By> {
        (0..self.node_count).flat_map(|node| &self.links[node]).filter_map(|link| link.by)
    }

    /// The bytes at which a piece of some reading starts or ends, some of them more than once.
    pub fn joints(&self) -> impl Iterator<Item = usize> {
        let links = (0..self.node_count).flat_map(|node| &self.links[node]);
        links.flat_map(|link| [link.start as usize, link.end as usize])
    }

    /// For each root, its heaviest reading, and of those one with the fewest pieces.
    pub fn heaviest(&self, model: &Model) -> Vec<WordAnalysis> {
        // For each node, the least cost and size so far, and the link that gives them. The forest
        // may have cycles, so the loop runs until nothing improves.
        let mut best: Vec<Option<((f64, u64), usize)>> = vec![None; self.node_count];
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for node in (0..self.node_count).rev() {
                for (index, link) in self.links[node].iter().enumerate() {
                    let own = (link.by.map_or(0.0, |by| -by.weight(model).get().ln()), 1_u64);
                    let total = link.parts().try_fold(own, |(cost, size), part| {
                        let (part, _) = best[part as usize]?;
                        Some((cost + part.0, size.saturating_add(part.1)))
                    });
                    if total.is_some_and(|total| best[node].is_none_or(|best| total < best.0)) {
                        (best[node], has_improved) = (total.map(|total| (total, index)), true);
                    }
                }
            }
        }
        let link = |node: u32| Some(&self.links[node as usize][best[node as usize]?.1]);
        let reading = |root: u32| {
            let (mut pieces, mut pending) = (Vec::new(), vec![(root, None)]);
            while let Some((node, mother)) = pending.pop() {
                let own = link(node)
                    .and_then(|link| Some(Morph { by: link.by?, mother, letters: link.letters() }));
                let steps = std::iter::successors(link(node), |step| link(step.earlier?));
                let below = steps.filter_map(|step| step.last);
                pending.extend(below.map(|(last, place)| (last, Some((pieces.len(), place)))));
                pieces.extend(own);
            }
            WordAnalysis { pieces, tag: self.tag(root) }
        };
        self.roots.iter().map(|&(_, root)| reading(root)).collect()
    }

    pub(super) fn bytes(&self) -> usize {
        let links: usize = (0..self.node_count).map(|node| self.links[node].len()).sum();
        128 + 2 * links * size_of::<WordLink>()
    }
}
