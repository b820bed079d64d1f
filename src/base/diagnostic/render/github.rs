//! Workflow commands, which GitHub Actions shows as annotations.

use crate::base::diagnostic::{Finding, LineIndex, Severity};
use crate::base::printable::printable;

/// Line breaks are escaped first, so that only other control characters are spelled out.
fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

pub(crate) fn github(finding: &Finding, index: &LineIndex) -> String {
    let command = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let mut properties = String::new();
    if let Some(at) = finding.at() {
        let ((line, column), (end_line, end_column)) = (index.start(at), index.end(at));
        let file = property(&index.sources.file(at.file).name);
        properties = format!("file={file},line={line},endLine={end_line},");
        // GitHub takes columns only within one line, and its last one is inclusive.
        if line == end_line {
            properties += &format!("col={column},endColumn={},", column.max(end_column - 1));
        }
    }
    let mut text = finding.message.clone();
    for label in finding.labels.iter().filter(|label| !label.message.is_empty()) {
        let (file, (line, column)) =
            (&index.sources.file(label.at.file).name, index.start(label.at));
        text += &format!("\n{file}:{line}:{column}: {}", label.message);
    }
    text.extend(finding.advice().map(|line| format!("\n{line}")));
    format!("::{command} {properties}title={}::{}\n", property(finding.code.name()), data(&text))
}
