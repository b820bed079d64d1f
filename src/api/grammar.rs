//! A compiled grammar, as the library gives it out.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use crate::base::diagnostic::{Diagnostic, Finding};
use crate::base::source::Sources;
use crate::compile::analysis::Analysed;
use crate::compile::compiled::Compiled;
use crate::compile::lower::{self, Disk, Lowered, Overrides};
use crate::parse::chart::{Engine, Settings};
use crate::parse::tables::Tables;

/// A grammar without errors, ready for parsing. Threads may share it.
#[derive(Clone)]
pub struct Grammar {
    sources: Sources,
    analysed: Analysed,
    /// Built when the first sentence comes.
    tables: OnceLock<Arc<Tables>>,
}

impl Grammar {
    /// Compiles a `.gidlp` file with all that it includes.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, CompileError> {
        Self::load(path.as_ref(), &Overrides::default())
    }

    /// Compiles a grammar's text. `name` stands for it in messages.
    ///
    /// No file is read, so an `include` is an error.
    ///
    /// ```
    /// let error = gidlp::Grammar::from_source("toy", "start(s)\ns -> a, b; 1 < 3").unwrap_err();
    /// let first = &error.diagnostics()[0];
    /// assert_eq!((first.code(), first.line()), ("unknown-token", 2));
    /// ```
    pub fn from_source(name: &str, text: &str) -> Result<Self, CompileError> {
        Self::from_lowered(lower::lower_text(name, text))
    }

    pub(crate) fn load(path: &Path, overrides: &Overrides) -> Result<Self, CompileError> {
        let unreadable = |error| CompileError(Cause::Unreadable(path.to_owned(), error));
        Self::from_lowered(lower::lower(path, &Disk, overrides).map_err(unreadable)?)
    }

    fn from_lowered(lowered: Lowered) -> Result<Self, CompileError> {
        Self::unless_errors(lowered).map_err(|(errors, sources)| {
            CompileError(Cause::Errors(Diagnostic::all(errors, &sources)))
        })
    }

    /// The grammar, or else its errors with the files that they are about.
    pub(crate) fn unless_errors(lowered: Lowered) -> Result<Self, (Vec<Finding>, Sources)> {
        let Lowered { sources, analysed, mut findings, .. } = lowered;
        findings.retain(Finding::is_error);
        if findings.is_empty() {
            Ok(Self { sources, analysed, tables: OnceLock::new() })
        } else {
            Err((findings, sources))
        }
    }

    /// The grammar without sugar, as `gidlp compile` prints it. It suits a snapshot, since the
    /// order, comments and spelling of the source do not change it.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns => np vp")?;
    /// assert!(grammar.compiled_text().contains("s -> np_1, vp_2; 1 << 2, <{0}, s, []>"));
    /// # Ok::<(), gidlp::CompileError>(())
    /// ```
    pub fn compiled_text(&self) -> String {
        Compiled::new(&self.analysed).text()
    }

    pub(crate) fn analysed(&self) -> &Analysed {
        &self.analysed
    }

    /// A parser for one thread.
    pub(crate) fn engine(&self, settings: Settings) -> Engine<'_> {
        let tables = self.tables.get_or_init(|| Arc::new(Tables::new(&self.analysed)));
        Engine::new(&self.analysed, tables, settings)
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }
}

/// Shows only its name and size.
impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("name", &self.sources.files[0].name)
            .field("rules", &self.analysed.model.rules.len())
            .field("entries", &self.analysed.model.entries.len())
            .finish_non_exhaustive()
    }
}

/// Why there is no [`Grammar`]: its file could not be read, or it has errors.
///
/// As a [`miette::Diagnostic`], it is the first error with its labels, and the others are related.
#[derive(Debug)]
pub struct CompileError(Cause);

#[derive(Debug)]
enum Cause {
    Unreadable(PathBuf, io::Error),
    /// At least one.
    Errors(Vec<Diagnostic>),
}

impl CompileError {
    /// The errors, in the order of the text. There are none if the file could not be read:
    /// [`source`](std::error::Error::source) is then the [`io::Error`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &self.0 {
            Cause::Unreadable(..) => &[],
            Cause::Errors(errors) => errors,
        }
    }

    fn first(&self) -> Option<&dyn miette::Diagnostic> {
        self.diagnostics().first().map(|first| first as _)
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Unreadable(path, _) => write!(f, "cannot read {}", path.display()),
            Cause::Errors(errors) if errors.len() == 1 => errors[0].fmt(f),
            Cause::Errors(errors) => write!(f, "{} (and {} more)", errors[0], errors.len() - 1),
        }
    }
}

impl std::error::Error for CompileError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            Cause::Unreadable(_, error) => Some(error),
            Cause::Errors(_) => None,
        }
    }
}

impl miette::Diagnostic for CompileError {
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

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.diagnostics().iter().skip(1).map(|error| error as _)))
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error;

    use miette::Diagnostic;

    use super::*;

    #[test]
    fn grammars_and_errors_may_cross_threads() {
        fn shared<T: Send + Sync + 'static>(value: T) -> T {
            value
        }
        assert!(shared(Grammar::from_source("g", "start(s)\ns -> \"a\"")).is_ok());
    }

    #[test]
    fn an_error_has_labels_on_the_source() {
        let error = Grammar::from_source("g", "start(s)\ns -> a; 1 < 3\nstart(a)").unwrap_err();
        assert_eq!(error.labels().unwrap().next().unwrap().offset(), 21);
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
