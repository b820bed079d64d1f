//! SARIF 2.1.0, the OASIS format that code scanning services read. The types are named after its
//! objects.

use std::path::Path;

use serde::Serialize;
use serde_json::json;

use crate::base::diagnostic::{self, Finding, LineIndex, Severity};
use crate::base::source::{self, FileId};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Result {
    rule_id: &'static str,
    level: String,
    message: Message,
    locations: Vec<SarifLocation>,
    related_locations: Vec<SarifLocation>,
    fixes: Vec<SarifFix>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ReportingDescriptor {
    id: &'static str,
    short_description: Message,
    full_description: Message,
    help: Message,
    default_configuration: Configuration,
}

#[derive(Serialize)]
struct Configuration {
    level: String,
}

#[derive(Serialize)]
struct Message {
    text: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SarifLocation {
    id: usize,
    physical_location: PhysicalLocation,
    message: Message,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PhysicalLocation {
    artifact_location: Artifact,
    region: SarifRegion,
}

#[derive(Serialize)]
struct Artifact {
    uri: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SarifRegion {
    start_line: usize,
    start_column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SarifFix {
    description: Message,
    artifact_changes: Vec<ArtifactChange>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ArtifactChange {
    artifact_location: Artifact,
    replacements: Vec<Replacement>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Replacement {
    deleted_region: SarifRegion,
    inserted_content: Message,
}

/// Escapes a message. In SARIF, braces would be placeholders (section 3.11.5), and `[a](b)` would
/// be a link (3.11.6).
fn message(text: &str) -> Message {
    Message { text: text.replace('{', "{{").replace('}', "}}").replace("](", "] (") }
}

/// A `file:` URI for an absolute path, and else a relative reference.
fn uri(path: &Path) -> String {
    let escape = |&byte: &u8| match char::from(byte) {
        c if std::path::is_separator(c) => "/".to_owned(),
        ':' if path.is_absolute() => ":".to_owned(),
        c if c.is_ascii_alphanumeric() || "-._~".contains(c) => c.to_string(),
        _ => format!("%{byte:02X}"),
    };
    let escaped: String = path.as_os_str().as_encoded_bytes().iter().map(escape).collect();
    match escaped.strip_prefix('/') {
        _ if !path.is_absolute() => escaped,
        Some(share) if cfg!(windows) => format!("file:/{share}"),
        rest => format!("file:///{}", rest.unwrap_or(&escaped)),
    }
}

fn artifact(file: FileId, index: &LineIndex) -> Artifact {
    Artifact { uri: uri(&index.sources.file(file).path) }
}

fn region(at: source::Location, index: &LineIndex) -> SarifRegion {
    let ((start_line, start_column), (end_line, end_column)) = (index.start(at), index.end(at));
    SarifRegion { start_line, start_column, end_line, end_column }
}

fn fix(fix: &diagnostic::SuggestedFix, index: &LineIndex) -> SarifFix {
    let changes = fix.edits.chunk_by(|a, b| a.at.file == b.at.file).map(|edits| {
        let replacements = edits.iter().map(|edit| Replacement {
            deleted_region: region(edit.at, index),
            inserted_content: Message { text: edit.text.clone() },
        });
        let artifact_location = artifact(edits[0].at.file, index);
        ArtifactChange { artifact_location, replacements: replacements.collect() }
    });
    SarifFix { description: message(&fix.title), artifact_changes: changes.collect() }
}

pub(crate) fn result(finding: &Finding, index: &LineIndex) -> Result {
    let mut locations = finding.labels.iter().enumerate().map(|(id, label)| SarifLocation {
        id,
        physical_location: PhysicalLocation {
            artifact_location: artifact(label.at.file, index),
            region: region(label.at, index),
        },
        message: message(&label.message),
    });
    let text = finding.advice().fold(finding.message.clone(), |text, line| text + "\n" + &line);
    Result {
        rule_id: finding.code.name(),
        level: finding.severity.to_string(),
        message: message(&text),
        locations: Vec::from_iter(locations.next()),
        related_locations: locations.collect(),
        fixes: finding.fixes.iter().map(|own| fix(own, index)).collect(),
    }
}

impl ReportingDescriptor {
    pub fn new(id: &'static str, severity: Severity, summary: &str, text: &str) -> Self {
        Self {
            id,
            short_description: message(summary),
            full_description: message(summary),
            help: message(text),
            default_configuration: Configuration { level: severity.to_string() },
        }
    }
}

/// The whole document. `is_complete` is whether every file could be checked.
pub(crate) fn log(
    rules: Vec<ReportingDescriptor>,
    results: Vec<Result>,
    is_complete: bool,
) -> String {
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
