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
