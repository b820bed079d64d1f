//! Why a grammar was not compiled, or a sentence not parsed to the end.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::forest::ParserRun;
use super::record;
use crate::{Diagnostic, OutputOptions, Stats, Words};

/// Implements `miette::Diagnostic` by the one that the type's `first` gives.
macro_rules! as_its_first_diagnostic {
    () => {
        fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
            self.first()?.code()
        }

        fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
            self.first()?.help()
        }

        fn source_code(&self) -> Option<&dyn miette::SourceCode> {
            self.first()?.source_code()
        }

        fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
            self.first()?.labels()
        }
    };
}

/// Why there is no [`Grammar`](crate::Grammar): its file could not be read, or it has errors.
///
/// As a [`miette::Diagnostic`], it is the first error with its labels, and the others are related.
#[derive(Debug)]
pub struct CompileError(ParseErrorKind);

#[derive(Debug)]
enum ParseErrorKind {
    Unreadable(PathBuf, io::Error),
    /// At least one.
    Errors(Vec<Diagnostic>),
}

impl CompileError {
    pub(crate) fn unreadable(path: &Path, error: io::Error) -> Self {
        Self(ParseErrorKind::Unreadable(path.to_owned(), error))
    }

    pub(crate) fn of(errors: Vec<Diagnostic>) -> Self {
        debug_assert!(!errors.is_empty());
        Self(ParseErrorKind::Errors(errors))
    }

    /// The errors, in the order of the text. There are none if the file could not be read:
    /// [`source`](std::error::Error::source) is then the [`io::Error`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &self.0 {
            ParseErrorKind::Unreadable(..) => &[],
            ParseErrorKind::Errors(errors) => errors,
        }
    }

    fn first(&self) -> Option<&dyn miette::Diagnostic> {
        self.diagnostics().first().map(|first| first as _)
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            ParseErrorKind::Unreadable(path, _) => write!(f, "cannot read {}", path.display()),
            ParseErrorKind::Errors(errors) if errors.len() == 1 => errors[0].fmt(f),
            ParseErrorKind::Errors(errors) => {
                write!(f, "{} (and {} more)", errors[0], errors.len() - 1)
            }
        }
    }
}

impl std::error::Error for CompileError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            ParseErrorKind::Unreadable(_, error) => Some(error),
            ParseErrorKind::Errors(_) => None,
        }
    }
}

impl miette::Diagnostic for CompileError {
    as_its_first_diagnostic!();

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.diagnostics().iter().skip(1).map(|error| error as _)))
    }
}

/// Why a sentence was not parsed to the end: it hit a limit, or a spliced list was not known.
pub struct ParseError {
    pub(super) diagnostic: Diagnostic,
    pub(super) run: Box<ParserRun>,
}

impl ParseError {
    /// The cause, with the rule that it is about and what would help.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The sentence as it was read.
    pub fn words(&self) -> &Words {
        &self.run.words
    }

    /// The size of the chart when the parser stopped.
    pub fn stats(&self) -> Stats {
        self.run.stats
    }

    /// As [`Forest::method`](crate::Forest::method).
    pub fn method(&self) -> String {
        self.run.method()
    }

    /// The same as [`Forest::costly_rules`](crate::Forest::costly_rules), until the parser stopped.
    pub fn costly_rules(&self) -> Vec<(crate::Place, u64)> {
        self.run.costly_rules()
    }

    /// What the parser did until it stopped, if [`Parser::trace`](crate::Parser::trace) is on.
    pub fn trace(&self) -> &[String] {
        &self.run.trace
    }

    /// Like [`Forest::write_json`](crate::Forest::write_json), with the count `limit`.
    pub fn write_json(&self, mut out: impl io::Write) -> io::Result<()> {
        record::write(&self.run, None, &mut out, &OutputOptions::new())
    }

    fn first(&self) -> Option<&dyn miette::Diagnostic> {
        Some(&self.diagnostic)
    }
}

impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ParseError").field(&self.diagnostic).finish()
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for ParseError {}

impl miette::Diagnostic for ParseError {
    as_its_first_diagnostic!();
}

#[cfg(test)]
mod tests {
    use std::error::Error;
    use std::io;

    use miette::Diagnostic;

    use crate::Grammar;

    #[test]
    fn an_error_has_labels_on_the_source() {
        let error = Grammar::from_source("g", "start(s)\ns -> a; 1 < 3\nstart(a)").unwrap_err();
        let label = error.labels().unwrap().next().unwrap();
        let shown = error.source_code().unwrap().read_span(label.inner(), 0, 0).unwrap();
        assert_eq!((label.offset(), shown.name(), shown.data()), (21, Some("g"), &b"3"[..]));
        assert_eq!(error.related().unwrap().count(), 1);
        assert!(error.to_string().starts_with("g:2:13: error[unknown-token]"));
    }

    #[test]
    fn an_unreadable_file_gives_its_cause() {
        let error = Grammar::from_file("no-such-file.gidlp").unwrap_err();
        let cause = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
        assert_eq!((cause.kind(), error.diagnostics().len()), (io::ErrorKind::NotFound, 0));
    }
}
