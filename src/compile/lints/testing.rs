//! What the tests of the lints share.

use crate::base::diagnostic::testing::assert_findings;
use crate::base::diagnostic::{Finding, LineIndex};
use crate::compile::lower::lower_text;

/// The line and code of each finding.
pub(super) fn raised(text: &str) -> Vec<(usize, &'static str)> {
    let lowered = lower_text("grammar.gidlp", text);
    let index = LineIndex::new(&lowered.sources);
    let describe = |finding: &Finding| (index.start(finding.labels[0].at).0, finding.code.name());
    super::findings(&lowered).iter().map(describe).collect()
}

/// Snapshots a grammar with all its findings.
#[track_caller]
pub(super) fn snapshot(name: &str, text: &str) {
    let lowered = lower_text("grammar.gidlp", text);
    assert_findings("diagnostics", name, &lowered.sources, &super::findings(&lowered));
}

/// The grammar after each repair that is offered. None of them may leave a finding.
#[track_caller]
pub(super) fn assert_repairs(text: &str) -> Vec<String> {
    let findings = super::findings(&lower_text("grammar.gidlp", text));
    let fixes = findings.iter().flat_map(|finding| &finding.fixes);
    let repaired = fixes.map(|fix| {
        let (mut text, mut edits) = (text.to_owned(), fix.edits.clone());
        edits.sort_by_key(|edit| edit.at);
        edits.iter().rev().for_each(|edit| text.replace_range(edit.at.span.range(), &edit.text));
        assert_eq!(raised(&text), [], "after \"{}\":\n{text}", fix.title);
        text
    });
    repaired.collect()
}
