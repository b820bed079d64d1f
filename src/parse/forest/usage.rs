//! The rules, entries and words that the parses of a forest use.

use fixedbitset::FixedBitSet;

use super::{Packed, Source};
use crate::parse::tables::{Id, Lexeme};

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

    /// The indices of the rules and of the entries that some parse uses, each in order.
    pub fn used(&self) -> (Vec<usize>, Vec<usize>) {
        let mut used: [FixedBitSet; 2] = Default::default();
        // Rules share their first steps, so only the last one tells which rule it is.
        self.visit_used(|source, is_passive| match source {
            Source::Step { rule, .. } if is_passive => used[0].grow_and_insert(rule as usize),
            Source::Words { lexeme: Lexeme::Entry(entry), .. } => {
                used[1].grow_and_insert(entry as usize)
            }
            _ => {}
        });
        used.map(|set| set.ones().collect()).into()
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
