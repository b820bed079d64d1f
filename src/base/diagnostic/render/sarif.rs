//! SARIF 2.1.0, the OASIS format that code scanning services read.

use std::path::Path;

use serde_json::{Value, json};

use crate::base::diagnostic::{Code, Finding, Fix, LineIndex};
use crate::base::source::{FileId, Location};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// Braces would be placeholders (section 3.11.5), and `[a](b)` would be a link (3.11.6).
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

/// A `file:` URI for an absolute path, and else a relative reference.
fn uri(path: &Path) -> String {
    url::Url::from_file_path(path).map(String::from).unwrap_or_else(|()| {
        let escape = |&byte: &u8| match char::from(byte) {
            c if std::path::is_separator(c) => "/".to_owned(),
            c if c.is_ascii_alphanumeric() || "-._~".contains(c) => c.to_string(),
            _ => format!("%{byte:02X}"),
        };
        path.as_os_str().as_encoded_bytes().iter().map(escape).collect()
    })
}

fn artifact(file: FileId, index: &LineIndex) -> Value {
    json!({ "uri": uri(&index.sources.file(file).path) })
}

fn region(at: Location, index: &LineIndex) -> Value {
    let ((line, column), (end_line, end_column)) = (index.start(at), index.end(at));
    json!({ "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column })
}

fn fix(fix: &Fix, index: &LineIndex) -> Value {
    let changes = fix.edits.chunk_by(|a, b| a.at.file == b.at.file).map(|edits| {
        let replacements = edits.iter().map(|edit| {
            json!({ "deletedRegion": region(edit.at, index), "insertedContent": { "text": edit.text } })
        });
        json!({
            "artifactLocation": artifact(edits[0].at.file, index),
            "replacements": Value::from_iter(replacements),
        })
    });
    json!({ "description": message(&fix.title), "artifactChanges": Value::from_iter(changes) })
}

pub(crate) fn result(finding: &Finding, index: &LineIndex) -> Value {
    let mut locations = finding.labels.iter().enumerate().map(|(id, label)| {
        let place = json!({
            "artifactLocation": artifact(label.at.file, index),
            "region": region(label.at, index),
        });
        json!({ "id": id, "physicalLocation": place, "message": message(&label.message) })
    });
    let text = finding.advice().fold(finding.message.clone(), |text, line| text + "\n" + &line);
    json!({
        "ruleId": finding.code.name(),
        "level": finding.severity.to_string(),
        "message": message(&text),
        "locations": Value::from_iter(locations.next()),
        "relatedLocations": Value::from_iter(locations),
        "fixes": Value::from_iter(finding.fixes.iter().map(|own| fix(own, index))),
    })
}

pub(crate) fn rule(code: Code, summary: &str, text: &str) -> Value {
    json!({
        "id": code.name(),
        "shortDescription": message(summary),
        "fullDescription": message(summary),
        "help": message(text),
        "defaultConfiguration": { "level": code.severity().to_string() },
    })
}

/// The whole document. `is_complete` is whether every file could be checked.
pub(crate) fn log(rules: Vec<Value>, results: Vec<Value>, is_complete: bool) -> String {
    let driver = json!({ "name": "gidlp", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    let run = json!({
        "tool": { "driver": driver },
        "invocations": [{ "executionSuccessful": is_complete }],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
    });
    format!("{:#}\n", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}
