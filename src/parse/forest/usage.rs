//! The rules, entries and words that the parses of a forest use.

use fixedbitset::FixedBitSet;

use super::{Packed, Source};
use crate::parse::tables::{Id, Lexeme};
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
    pub fn visit_used(&self, mut visit: impl FnMut(Source, bool)) {
        let mut seen = FixedBitSet::with_capacity(self.cursors.len());
        let mut pending = self.roots.clone();
        while let Some(node) = pending.pop() {
            for link in self.links(node) {
                visit(link.source(), self.outlines[node.index()].category.is_some());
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
                Source::Step { rule, .. } if is_passive => {
                    return used.rules.grow_and_insert(rule as usize);
                }
                Source::Step { .. } => None,
                Source::Words { lexeme, .. } => lexeme.entry().map(By::Entry),
                Source::Piece { cut, .. } => self.cut(cut).by,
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

    /// The lexemes of one parse, each with its position. `choose(n)` picks one of `n` ways.
    pub fn pick(&self, mut choose: impl FnMut(usize) -> usize) -> Vec<(Lexeme, usize)> {
        let mut lexemes = Vec::new();
        let mut pending =
            Vec::from_iter((!self.roots.is_empty()).then(|| self.roots[choose(self.roots.len())]));
        while let Some(node) = pending.pop() {
            if self.outlines[node.index()].size == 0 {
                continue;
            }
            let ways = self.cursors[node.index()].left as usize;
            let Some(link) = self.links(node).nth(choose(ways)) else { continue };
            pending.extend(link.parts().into_iter().flatten());
            if let Source::Words { lexeme, start } = link.source() {
                lexemes.push((lexeme, start));
            }
        }
        lexemes
    }
}
