//! Where two parses of one sentence differ.

use crate::Grammar;
use crate::base::diagnostic::LineIndex;
use crate::parse::tree::Tree;

pub(super) fn contrast(
    trees: [&Tree; 2],
    numbers: [usize; 2],
    grammar: &Grammar,
    lines: &LineIndex,
) -> Option<String> {
    let parses = [0, 1].map(|n| (numbers[n], trees[n], &grammar.analysed().model));
    crate::render::contrast::contrast(parses, [0, 1].map(|_| LineIndex::new(lines.sources)))
}
