//! Snapshots that show a source and its messages together.

use super::render::human;
use super::{Finding, LineIndex};
use crate::base::printable::printable;
use crate::base::source::Sources;

/// Compares the sources and the findings' human form with `snapshots/AREA/NAME.snap`.
#[track_caller]
pub(crate) fn assert_findings(area: &str, name: &str, sources: &Sources, findings: &[Finding]) {
    assert!(!findings.is_empty(), "{name} raises nothing");
    let mut text = String::new();
    for file in &sources.files {
        text += &format!("----- {}\n", file.name);
        text.extend(file.text.lines().map(|line| format!("{}\n", printable(line))));
    }
    text += "----- messages\n";
    let index = LineIndex::new(sources);
    text.extend(findings.iter().map(|finding| human(finding, &index, false)));
    insta::with_settings!({
        snapshot_path => format!("{}/snapshots/{area}", env!("CARGO_MANIFEST_DIR")),
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}
