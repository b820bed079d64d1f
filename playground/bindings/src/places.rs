//! Places and diagnostics as the page wants them: offsets count UTF-16 units, and not bytes.

use gidlp::{CompileError, Diagnostic, Fix, Place};
use serde::Serialize;
use serde_json::{Value, json};

/// More diagnostics than this are no help, and each costs a pass over its file.
const MOST_DIAGNOSTICS: usize = 200;

/// The length of `text` in UTF-16 units.
pub fn units(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// The offset in bytes that comes after this many UTF-16 units of `text`.
pub fn byte_offset(text: &str, units: usize) -> usize {
    let mut seen = 0;
    let is_past = |&(_, letter): &(usize, char)| {
        seen += letter.len_utf16();
        seen > units
    };
    text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)
}

pub fn place(place: &Place) -> Value {
    let (text, range) = (place.file_text(), place.range());
    let from = units(&text[..range.start]);
    let to = from + units(&text[range]);
    json!({ "file": place.file(), "line": place.start().0, "from": from, "to": to })
}

pub fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let mark = |(at, message)| json!({ "place": place(&at), "message": message });
    let edit = |(at, text)| json!({ "place": place(&at), "text": text });
    let fix = |fix: Fix<'_>| {
        let edits = fix.edits().map(|(at, text)| edit((at, text.to_owned())));
        json!({ "title": fix.title(), "edits": Value::from_iter(edits) })
    };
    json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "marks": Value::from_iter(diagnostic.marks().map(mark)),
        "help": Value::from_iter(diagnostic.help()),
        "fixes": Value::from_iter(diagnostic.fixes().map(fix)),
    })
}

/// The first of `all`, with every error before any warning is taken.
pub fn diagnostics(all: &[Diagnostic]) -> Value {
    let (errors, others): (Vec<_>, Vec<_>) =
        all.iter().partition(|it| it.severity() == gidlp::Severity::Error);
    errors.into_iter().chain(others).take(MOST_DIAGNOSTICS).map(diagnostic).collect()
}

/// Why a job has no answer.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Refusal {
    diagnostics: Value,
    /// Whether these are mistakes in a grammar's text, and not a limit that the job has met.
    are_mistakes: bool,
}

impl Refusal {
    /// An error that has no place and no code.
    pub fn plain(error: impl ToString) -> Self {
        let diagnostics = json!([{
            "severity": "error", "code": "", "message": error.to_string(),
            "marks": [], "help": [], "fixes": [],
        }]);
        Self { diagnostics, are_mistakes: false }
    }
}

impl From<&Diagnostic> for Refusal {
    fn from(error: &Diagnostic) -> Self {
        Self { diagnostics: json!([diagnostic(error)]), are_mistakes: false }
    }
}

impl From<CompileError> for Refusal {
    fn from(error: CompileError) -> Self {
        match error.diagnostics() {
            [] => Self::plain(error),
            errors => Self { diagnostics: diagnostics(errors), are_mistakes: true },
        }
    }
}
