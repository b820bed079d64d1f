//! What the reader finds wrong.

use crate::Span;

/// One mistake, with its repairs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Its diagnostic code.
    pub kind: ProblemKind,
    /// One line, in lower case and without a full stop.
    pub message: String,
    /// The places to point at, each with its text. There is at least one, and the first is the
    /// primary one.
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
    /// Whether `--fix` may apply it. That is so only if the writer can hardly have meant anything
    /// else. A repair that could change the kind of a statement or the type of a category is never
    /// certain.
    pub certain: bool,
    /// What has to be true of the whole grammar for the repair to be right. For example,
    /// `n -> dog | cat` needs quotes only if `dog` and `cat` are no categories. The reader sees one
    /// statement at a time, so the compiler checks this.
    pub assumes: Vec<Assumption>,
}

/// The assumption that a grammar defines a category of some name, or that it does not.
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

    /// Adds a certain repair, which `--fix` applies.
    pub(crate) fn fix<S: Into<String>>(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, S)>,
    ) -> Self {
        self.repair(true, title, edits)
    }

    /// Adds a repair that is shown to the writer, and that `--fix` does not apply.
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

    /// Makes the last repair depend on all of `names` being categories, or on none being one.
    pub(crate) fn assuming(mut self, names: &[String], is_category: bool) -> Self {
        if let Some(repair) = self.repairs.last_mut() {
            let assumption = |name: &String| Assumption { name: name.clone(), is_category };
            repair.assumes = names.iter().map(assumption).collect();
        }
        self
    }
}
