//! What the reader finds wrong.

use crate::Span;

/// One mistake, with its repairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Its diagnostic code.
    pub kind: ProblemKind,
    /// One line, in lower case and without a full stop.
    pub message: String,
    /// Places with what to say of each. There is at least one, and the first is the primary one.
    pub labels: Vec<(Span, String)>,
    /// Advice, a line each.
    pub help: Vec<String>,
    /// Ways to repair it. At most one is certain.
    pub repairs: Vec<Repair>,
}

/// The diagnostic codes that the reader raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// `syntax`
    Syntax,
    /// `missing-comma`
    MissingComma,
    /// `limit`
    Limit,
}

/// One way to repair a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    /// What it does, as a command: "put commas between the daughters".
    pub title: String,
    /// Ranges with their new text, in order and without overlap.
    pub edits: Vec<(Span, String)>,
    /// Whether it may be applied unasked.
    pub certain: bool,
    /// What has to be true of the whole grammar for it to be right.
    pub assumes: Vec<Assumption>,
}

/// That a grammar defines a name, or that it does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// The name.
    pub name: String,
    /// Whether it is defined.
    pub is_category: bool,
}

impl Problem {
    /// A `syntax` problem with its primary label.
    pub fn new(message: impl Into<String>, at: Span, label: impl Into<String>) -> Self {
        Self {
            kind: ProblemKind::Syntax,
            message: message.into(),
            labels: vec![(at, label.into())],
            help: Vec::new(),
            repairs: Vec::new(),
        }
    }

    /// The same problem under another code.
    pub fn of_kind(self, kind: ProblemKind) -> Self {
        Self { kind, ..self }
    }

    /// Adds a secondary label.
    pub fn label(mut self, at: Span, label: impl Into<String>) -> Self {
        self.labels.push((at, label.into()));
        self
    }

    /// Adds a line of advice.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Adds a repair that may be applied unasked.
    pub(crate) fn fix<S: Into<String>>(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, S)>,
    ) -> Self {
        self.repair(true, title, edits)
    }

    /// Adds a repair that only the writer can choose.
    pub(crate) fn offer<S: Into<String>>(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, S)>,
    ) -> Self {
        self.repair(false, title, edits)
    }

    pub(crate) fn repair<S: Into<String>>(
        mut self,
        certain: bool,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, S)>,
    ) -> Self {
        let edits = edits.into_iter().map(|(at, text)| (at, text.into())).collect();
        self.repairs.push(Repair { title: title.into(), edits, certain, assumes: Vec::new() });
        self
    }

    /// Ties the last repair to what the names are.
    pub(crate) fn assuming(mut self, names: &[String], is_category: bool) -> Self {
        if let Some(repair) = self.repairs.last_mut() {
            let assumption = |name: &String| Assumption { name: name.clone(), is_category };
            repair.assumes = names.iter().map(assumption).collect();
        }
        self
    }
}
