//! One JSON object a line.

use serde_json::{Value, json};

use crate::base::diagnostic::{Finding, Fix, LineIndex};
use crate::base::source::Location;

/// The fields of `at`, and then those of `rest`.
fn located(at: Location, index: &LineIndex, rest: Value) -> Value {
    let ((line, column), (end_line, end_column)) = (index.start(at), index.end(at));
    let mut object = json!({
        "file": index.sources.file(at.file).name,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
    });
    if let (Value::Object(object), Value::Object(rest)) = (&mut object, rest) {
        object.extend(rest);
    }
    object
}

pub(crate) fn json(finding: &Finding, index: &LineIndex) -> String {
    let labels = finding.labels.iter().enumerate().map(|(place, label)| {
        located(label.at, index, json!({ "message": label.message, "primary": place == 0 }))
    });
    let fix = |fix: &Fix| {
        let edits =
            fix.edits.iter().map(|edit| located(edit.at, index, json!({ "text": edit.text })));
        json!({ "title": fix.title, "certain": fix.certain, "edits": Value::from_iter(edits) })
    };
    let rest = json!({
        "severity": finding.severity.to_string(),
        "code": finding.code.name(),
        "message": finding.message,
        "labels": Value::from_iter(labels),
        "help": finding.help,
        "fixes": Value::from_iter(finding.fixes.iter().map(fix)),
    });
    format!("{}\n", located(finding.at().unwrap_or_default(), index, rest))
}
