//! A diagnostic as users of the library read it.

use std::fmt;
use std::sync::Arc;

use miette::{LabeledSpan, NamedSource};

use super::{Finding, LineIndex, Severity};
use crate::base::source::Sources;

/// An error or a warning about a grammar.
///
/// It displays as one line, and implements [`miette::Diagnostic`] with labels on the source.
#[derive(Clone)]
pub struct Diagnostic {
    finding: Finding,
    source: Option<Arc<NamedSource<String>>>,
    line: usize,
    column: usize,
}

impl Diagnostic {
    /// The diagnostics share one copy of each file that they are about.
    pub(crate) fn all(findings: impl IntoIterator<Item = Finding>, sources: &Sources) -> Vec<Self> {
        let index = LineIndex::new(sources);
        let mut copies = vec![None; sources.files.len()];
        let locate = |finding: Finding| {
            let source = finding.at().map(|at| {
                let file = sources.file(at.file);
                let copy = || Arc::new(NamedSource::new(&file.name, file.text.clone()));
                Arc::clone(copies[at.file.0 as usize].get_or_insert_with(copy))
            });
            let (line, column) = finding.at().map_or((1, 1), |at| index.start(at));
            Self { finding, source, line, column }
        };
        findings.into_iter().map(locate).collect()
    }

    /// The code that `gidlp explain` takes, such as `undefined-category`.
    pub fn code(&self) -> &str {
        self.finding.code.name()
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.finding.severity
    }

    /// What is wrong, in one line. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.finding.message
    }

    /// The name of the file, which may be one that the grammar includes.
    pub fn file(&self) -> &str {
        self.source.as_ref().map_or("", |source| source.name())
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Advice on the repair.
    pub fn help(&self) -> impl Iterator<Item = &str> {
        self.finding.help.iter().map(String::as_str)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.source.is_some() {
            write!(f, "{}:{}:{}: ", self.file(), self.line, self.column)?;
        }
        write!(f, "{}[{}]: {}", self.severity(), self.code(), self.message())
    }
}

/// Leaves out the source, which may be megabytes long.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Diagnostic").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Diagnostic {}

impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.code()))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity() {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Note => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        let help = &self.finding.help;
        (!help.is_empty()).then(|| Box::new(help.join("\n")) as _)
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.source.as_deref().map(|source| source as _)
    }

    /// Those in the file of the primary label, since miette shows one source.
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let file = self.finding.at()?.file;
        let labels = self.finding.labels.iter().filter(move |label| label.at.file == file);
        Some(Box::new(labels.enumerate().map(|(place, label)| {
            let (message, span) = (Some(label.message.clone()), label.at.span.range());
            match place {
                0 => LabeledSpan::new_primary_with_span(message, span),
                _ => LabeledSpan::new_with_span(message, span),
            }
        })))
    }
}
