//! One plain diagnostic type, and its renderers.

mod code;

pub(crate) use code::Code;

use crate::source::Location;

/// One finding about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub code: Code,
    /// One line, in lower case and without a full stop.
    pub message: String,
    /// The first is the primary one, and gives the finding its line.
    pub labels: Vec<Label>,
    pub help: Vec<String>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub at: Location,
    pub message: String,
}

/// One way to repair a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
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
        code: Code,
        message: impl Into<String>,
        at: Location,
        label: impl Into<String>,
    ) -> Self {
        let labels = vec![Label { at, message: label.into() }];
        Self { code, message: message.into(), labels, help: Vec::new(), fixes: Vec::new() }
    }

    pub fn label(mut self, at: Location, message: impl Into<String>) -> Self {
        self.labels.push(Label { at, message: message.into() });
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }
}
