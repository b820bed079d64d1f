//! The target of `--using`: the statements on one line, of which each generated sentence has to use
//! one.

use std::ops::Range;

use crate::base::source::{FileId, Origin};
use crate::grammar::model::Model;
use crate::parse::forest::LinkSource;
use crate::parse::words::By;

/// Statements by their indices in a model, each list sorted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Target {
    pub(super) rules: Vec<usize>,
    pub(super) words: Vec<By>,
}

impl Target {
    /// The rules, entries, word rules and patterns that have a part in these bytes of a file.
    pub fn at(model: &Model, file: FileId, bytes: Range<usize>) -> Option<Self> {
        let is_there = |Origin(at): Origin| {
            at.file == file
                && at.span.range().start <= bytes.end
                && bytes.start < at.span.range().end
        };
        let rules = (0..model.rules.len()).filter(|&rule| is_there(model.rules[rule].at)).collect();
        let words = ((0..model.entries.len() as u32).map(By::Entry))
            .chain((0..model.word_rules.len() as u32).map(By::WordRule))
            .chain((0..model.patterns.len() as u32).map(By::Pattern))
            .filter(|by| {
                by.statement(model).is_some_and(|own| is_there(own.at) || is_there(own.category_at))
            });
        let target = Self { rules, words: words.collect() };
        (!target.rules.is_empty() || !target.words.is_empty()).then_some(target)
    }

    pub(super) fn has(&self, by: By) -> bool {
        self.words.binary_search(&by).is_ok()
    }

    /// Whether a link of the forest is a use of the target. `is_passive` tells whether the link
    /// completes a phrase.
    pub(super) fn is_used_by(&self, source: LinkSource, is_passive: bool) -> bool {
        match source {
            // Rules share their first steps, so only the last one tells which rule it is.
            LinkSource::Step { rule, .. } => {
                is_passive && self.rules.binary_search(&(rule as usize)).is_ok()
            }
            LinkSource::Words { lexeme, .. } => {
                lexeme.entry().is_some_and(|entry| self.has(By::Entry(entry)))
            }
            LinkSource::Piece { .. } => false,
        }
    }
}
