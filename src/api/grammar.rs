//! A compiled grammar.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use super::bundle::Recipe;
use crate::base::diagnostic::Finding;
use crate::base::source::Sources;
use crate::compile::analysis::Analysed;
use crate::compile::compiled::Compiled;
use crate::compile::lower::Lowered;
use crate::parse::Program;
use crate::parse::sentence::Lexicon;
use crate::{CompileError, Compiler};

self_cell::self_cell! {
    struct Shared {
        owner: Program,
        #[not_covariant]
        dependent: Lexicon,
    }
}

/// A grammar without errors, ready for parsing. A clone is cheap, and threads may share it.
#[derive(Clone)]
pub struct Grammar {
    shared: Arc<Shared>,
    pub(super) recipe: Arc<Recipe>,
}

impl Grammar {
    /// Compiles a `.gidlp` file with all that it includes. A [`Compiler`] has options.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, CompileError> {
        Compiler::new().compile(path)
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
        Compiler::new().compile_source(name, text)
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
        Compiled::new(self.analysed()).text()
    }

    /// Writes what [`compiled_text`](Self::compiled_text) says as one JSON object.
    pub fn write_compiled_json(&self, mut out: impl io::Write) -> io::Result<()> {
        Compiled::new(self.analysed()).write_json(&mut out)
    }

    /// The grammar, or else its errors with the files that they are about.
    pub(crate) fn unless_errors(lowered: Lowered) -> Result<Self, (Vec<Finding>, Sources)> {
        let Lowered { sources, analysed, mut findings, .. } = lowered;
        findings.retain(Finding::is_error);
        if !findings.is_empty() {
            return Err((findings, sources));
        }
        let program = Program::new(sources, analysed);
        let shared = Shared::new(program, |it| Lexicon::new(it.analysed()));
        Ok(Self { shared: Arc::new(shared), recipe: Arc::default() })
    }

    pub(crate) fn program(&self) -> &Program {
        self.shared.borrow_owner()
    }

    pub(crate) fn with_lexicon<T>(&self, job: impl FnOnce(&Lexicon<'_>) -> T) -> T {
        self.shared.with_dependent(|_, lexicon| job(lexicon))
    }

    pub(crate) fn analysed(&self) -> &Analysed {
        self.program().analysed()
    }

    pub(crate) fn sources(&self) -> &Arc<Sources> {
        self.program().sources()
    }
}

/// Shows only its name and size.
impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("name", &self.sources().files[0].name)
            .field("rules", &self.analysed().model.rules.len())
            .field("entries", &self.analysed().model.entries.len())
            .finish_non_exhaustive()
    }
}
