//! A diagnostic as users of the library read it.

use std::fmt;
use std::sync::Arc;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceSpan, SpanContents};

use super::place::{Fix, Place};
use super::{Finding, LineIndex, Severity, render};
use crate::base::source::{SourceFile, Sources};

/// An error, a warning or a note about a grammar.
///
/// It displays as one line, and implements [`miette::Diagnostic`] with labels on the source.
#[derive(Clone)]
pub struct Diagnostic {
    finding: Box<Finding>,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn new(finding: Finding, sources: &Arc<Sources>) -> Self {
        Self { finding: Box::new(finding), sources: Arc::clone(sources) }
    }

    /// The diagnostics share one copy of the files.
    pub(crate) fn all(findings: impl IntoIterator<Item = Finding>, sources: &Sources) -> Vec<Self> {
        let shared = std::cell::LazyCell::new(|| Arc::new(sources.clone()));
        findings.into_iter().map(|finding| Self::new(finding, &shared)).collect()
    }

    pub(crate) fn finding(&self) -> &Finding {
        &self.finding
    }

    pub(crate) fn change(mut self, change: impl FnOnce(&mut Finding)) -> Self {
        change(&mut self.finding);
        self
    }

    pub(crate) fn render<T>(&self, render: impl FnOnce(&Finding, &LineIndex) -> T) -> T {
        render(&self.finding, &LineIndex::new(&self.sources))
    }

    fn source_file(&self) -> Option<&SourceFile> {
        self.finding.at().map(|at| self.sources.file(at.file))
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
        self.source_file().map_or("", |file| &file.name)
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.place().map_or(1, |place| place.start().0)
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> usize {
        self.place().map_or(1, |place| place.start().1)
    }

    /// Advice on the repair.
    pub fn help(&self) -> impl Iterator<Item = &str> {
        self.finding.help.iter().map(String::as_str)
    }

    /// Where it is, unless it is about no one place.
    pub fn place(&self) -> Option<Place> {
        self.finding.at().map(|at| Place::new(at, &self.sources))
    }

    /// Each place that it marks, with what it says there. The first is its own [place](Self::place).
    pub fn marks(&self) -> impl Iterator<Item = (Place, &str)> {
        self.finding
            .labels
            .iter()
            .map(|label| (Place::new(label.at, &self.sources), &*label.message))
    }

    /// The ways to repair it.
    pub fn fixes(&self) -> impl Iterator<Item = Fix<'_>> {
        self.finding.fixes.iter().map(|fix| Fix { fix, sources: &self.sources })
    }

    /// Puts text before its message, such as which sentence it is about.
    #[must_use]
    pub fn prefixed(self, prefix: &str) -> Self {
        self.change(|finding| finding.message.insert_str(0, prefix))
    }

    /// Rewords each line of its help.
    ///
    /// Help names a setting as in "the option `max_edges`". A client can put its own name there.
    #[must_use]
    pub fn map_help(self, mut reword: impl FnMut(&str) -> String) -> Self {
        self.change(|finding| finding.help.iter_mut().for_each(|help| *help = reword(help)))
    }

    /// For people: with its source, help and repairs, and an empty line at the end.
    pub fn to_human(&self, color: bool) -> String {
        self.render(|finding, index| render::human(finding, index, color))
    }

    /// For logs: one line that is safe for a terminal.
    pub fn to_short(&self) -> String {
        self.render(render::short)
    }

    /// One line of JSON.
    pub fn to_json(&self) -> String {
        self.render(render::json)
    }

    /// One line that GitHub Actions shows as an annotation.
    pub fn to_github(&self) -> String {
        self.render(render::github)
    }
}

impl Severity {
    /// A message without a place, in the style of [`Diagnostic::to_human`]: `note[code]: message`.
    pub fn heading(self, code: Option<&str>, message: &str, color: bool) -> String {
        render::heading(self, code, message, color)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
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
        self.source_file().map(|file| file as _)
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

impl miette::SourceCode for SourceFile {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let read = self.text.read_span(span, lines_before, lines_after)?;
        let (name, line, column) = (self.name.clone(), read.line(), read.column());
        let (data, span, lines) = (read.data(), *read.span(), read.line_count());
        Ok(Box::new(MietteSpanContents::new_named(name, data, span, line, column, lines)))
    }
}
