//! How a test that did not pass is described.

use super::report::{TestResult, Verdict};
use super::suite::Suite;
use crate::base::diagnostic::Finding;
use crate::base::wording::counted;
use crate::{Diagnostic, Severity};

/// Why a line did not pass.
pub(super) struct TestFailure {
    pub verdict: Verdict,
    pub message: String,
    pub reasons: Vec<Diagnostic>,
    pub details: String,
}

impl TestFailure {
    pub fn failed(message: String, details: String) -> Self {
        Self { verdict: Verdict::Failed, message, reasons: Vec::new(), details }
    }

    pub fn error(message: impl ToString) -> Self {
        Self { verdict: Verdict::Error, ..Self::failed(message.to_string(), String::new()) }
    }
}

/// A count of parses in words.
pub(crate) fn parses(count: &str) -> String {
    match count {
        "0" => "no parse".to_owned(),
        "inf" => "infinitely many parses".to_owned(),
        _ => counted(count, "parse"),
    }
}

/// A finding of `test` about a whole file, whose first line is shown.
pub(super) fn about_file(
    severity: Severity,
    code: &'static str,
    message: String,
    file: &str,
    text: &str,
) -> Diagnostic {
    let source = Suite::from_source(file, text.lines().next().unwrap_or_default());
    source.locate(Finding::other(severity, code, message).label(source.place(1), "this file"))
}

/// A test that stands for a file that could not be used.
pub(super) fn unusable(name: &str, file: &str, message: String) -> TestResult {
    let diagnostic = Some(about_file(Severity::Error, "failed-test", message, file, ""));
    TestResult { verdict: Verdict::Error, diagnostic, ..TestResult::passed(name, file, None) }
}
