//! A diagnostic as the compiler makes it.

use super::{DiagnosticCode, Severity};
use crate::base::source::Location;

/// One finding about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub code: DiagnosticCode,
    pub severity: Severity,
    /// One line, in lower case and without a full stop.
    pub message: String,
    /// The first is the primary one, and gives the finding its line. A code of `check` has one.
    pub labels: Vec<Label>,
    pub help: Vec<String>,
    pub fixes: Vec<SuggestedFix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub at: Location,
    pub message: String,
}

/// One way to repair a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SuggestedFix {
    /// What it does, as a command: "put commas between the daughters".
    pub title: String,
    pub edits: Vec<Edit>,
    /// Whether `check --fix` may apply it unasked.
    pub certain: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub at: Location,
    pub text: String,
}

impl Finding {
    pub fn new(
        code: DiagnosticCode,
        message: impl Into<String>,
        at: Location,
        label: impl Into<String>,
    ) -> Self {
        Self { code, ..Self::other(code.severity(), code.name(), message) }.label(at, label)
    }

    /// A finding that is not one of `check`, such as `note[no-parse]`. It has no label yet.
    pub fn other(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        let (code, message) = (DiagnosticCode::Other(code), message.into());
        Self { code, severity, message, labels: Vec::new(), help: Vec::new(), fixes: Vec::new() }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The help and the titles of the repairs, a line each, for a format that has no place for them.
    pub fn advice(&self) -> impl Iterator<Item = String> {
        let help = self.help.iter().map(|help| format!("help: {help}"));
        help.chain(self.fixes.iter().map(|fix| format!("fix: {}", fix.title)))
    }

    /// The place of the primary label.
    pub fn at(&self) -> Option<Location> {
        self.labels.first().map(|label| label.at)
    }

    pub fn label(mut self, at: Location, message: impl Into<String>) -> Self {
        self.labels.push(Label { at, message: message.into() });
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    pub fn fix(mut self, fix: SuggestedFix) -> Self {
        self.fixes.push(fix);
        self
    }
}

impl SuggestedFix {
    /// A repair of one edit, which the writer has to choose.
    pub fn replace(title: impl Into<String>, at: Location, text: impl Into<String>) -> Self {
        Self::replace_all(title, [at], &text.into())
    }

    /// A repair that puts one text in several places, which the writer has to choose.
    pub fn replace_all(
        title: impl Into<String>,
        places: impl IntoIterator<Item = Location>,
        text: &str,
    ) -> Self {
        let edits = places.into_iter().map(|at| Edit { at, text: text.to_owned() }).collect();
        Self { title: title.into(), edits, certain: false }
    }
}
