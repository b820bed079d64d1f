//! Compiling and checking, with options.

use std::io;
use std::path::Path;

use super::bundle::{Recipe, RecordingLoader};
use super::files::Disk;
use super::repair;
use crate::base::diagnostic::Finding;
use crate::base::source::SourceFile;
use crate::compile::lints::{self, undefined_category};
use crate::compile::lower::{self, Buffers, Lowered, Overrides};
use crate::{CompileError, Diagnostic, Grammar, Levels, RepairedFile, Severity};

/// Compiles, checks and repairs grammars.
///
/// ```
/// let source = "start(s)\ns -> np, vp\nnp -> \"Kim\"\nvp -> \"sings\"";
/// let phrases = gidlp::Compiler::new().start("np").compile_source("toy", source)?;
/// assert_eq!(phrases.parse("Kim")?.count().to_u64(), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Compiler {
    pub(super) overrides: Overrides,
    pub(super) files: Buffers,
    pub(super) levels: Levels,
    stats: bool,
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new()
    }
}

impl Compiler {
    /// A compiler with no options set.
    pub fn new() -> Self {
        let (overrides, levels) = Default::default();
        Self { overrides, files: Buffers::over(&Disk), levels, stats: false }
    }

    /// Puts a category in place of the grammar's start category.
    pub fn start(self, category: &str) -> Self {
        self.start_from("<start>", category)
    }

    /// Like [`start`](Self::start). In messages, `name` stands for where the category was written.
    pub fn start_from(mut self, name: &str, category: &str) -> Self {
        self.overrides.start = Some(SourceFile::new(name, category));
        self
    }

    /// Allows a node at most this many gaps, whatever the grammar says.
    pub fn max_gaps(mut self, gaps: u32) -> Self {
        self.overrides.max_gaps = Some(gaps);
        self
    }

    /// Sets which warnings a check leaves out, and which it makes errors.
    pub fn levels(mut self, levels: Levels) -> Self {
        self.levels = levels;
        self
    }

    /// Makes a check note the grammar's size, and which categories can have any number of gaps.
    pub fn stats(mut self, stats: bool) -> Self {
        self.stats = stats;
        self
    }

    /// Takes all files from `files`, each a path with its content, and none from the disk. This is
    /// for a program that has no file system, such as one in a browser.
    ///
    /// ```
    /// let files = [("main.gidlp", "start(n)\ninclude \"nouns.gidlp\""), ("nouns.gidlp", "n -> 'dog'")];
    /// let compiler = gidlp::Compiler::new().in_memory(files);
    /// assert_eq!(compiler.compile("main.gidlp")?.parse("dog")?.count().to_u64(), Some(1));
    /// assert!(compiler.check("Cargo.toml").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn in_memory(
        mut self,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<Vec<u8>>)>,
    ) -> Self {
        self.files = Buffers::default();
        files.into_iter().for_each(|(path, content)| self.files.insert(path, content));
        self
    }

    /// Compiles a `.gidlp` file with all that it includes.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<Grammar, CompileError> {
        let path = path.as_ref();
        let recorder = RecordingLoader { loader: &self.files, identities: Default::default() };
        let lowered = lower::lower(path, &recorder, &self.overrides);
        let lowered = lowered.map_err(|error| CompileError::unreadable(path, error))?;
        Self::grammar(lowered, Recipe::new(&self.overrides, recorder.identities.into_inner()))
    }

    /// Compiles a text that includes nothing. `name` stands for it in messages.
    pub fn compile_source(&self, name: &str, text: &str) -> Result<Grammar, CompileError> {
        let recipe = Recipe::new(&self.overrides, Default::default());
        Self::grammar(lower::lower_text_with(name, text, &self.overrides), recipe)
    }

    /// The errors and warnings of the grammar in a file, in the order of the source.
    ///
    /// It fails only if that file cannot be read. A missing `include` is a diagnostic.
    pub fn check(&self, path: impl AsRef<Path>) -> io::Result<Vec<Diagnostic>> {
        Ok(self.diagnostics(&lower::lower(path.as_ref(), &self.files, &self.overrides)?))
    }

    /// The errors and warnings of a text that includes nothing.
    pub fn check_source(&self, name: &str, text: &str) -> Vec<Diagnostic> {
        self.diagnostics(&lower::lower_text_with(name, text, &self.overrides))
    }

    /// Repairs the grammar in a file until no certain repair is left, and gives the files that
    /// would change. It writes nothing: [`replace_file`](crate::replace_file) does that.
    pub fn repair(&self, path: impl AsRef<Path>) -> io::Result<Vec<RepairedFile>> {
        repair::repair(self, path)
    }

    pub(super) fn grammar(mut lowered: Lowered, recipe: Recipe) -> Result<Grammar, CompileError> {
        // An undefined start category is only a warning in a grammar. One that the caller names
        // is an error, since it is surely a mistake and nothing would parse.
        if recipe.start.is_some()
            && !lowered.findings.iter().any(Finding::is_error)
            && let Some(finding) = undefined_category::start(&lowered)
        {
            lowered.findings.push(Finding { severity: Severity::Error, ..finding });
        }
        let mut grammar = Grammar::unless_errors(lowered)
            .map_err(|(errors, sources)| CompileError::of(Diagnostic::all(errors, &sources)))?;
        grammar.recipe = recipe.into();
        Ok(grammar)
    }

    fn diagnostics(&self, lowered: &Lowered) -> Vec<Diagnostic> {
        let mut findings = lints::findings(lowered);
        if self.stats && !lowered.findings.iter().any(Finding::is_error) {
            findings.extend(lints::stats::stats(lowered));
        }
        self.levels.apply(Diagnostic::all(findings, &lowered.sources))
    }
}

/// The errors and warnings of the grammar in a file, as `gidlp check` finds them.
///
/// # Errors
///
/// Only if that file cannot be read. A missing `include` is a diagnostic.
///
/// # Examples
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("dogs.gidlp");
/// std::fs::write(&path, "start(s)\ns -> nuon\nnoun -> \"dog\"\n")?;
/// let diagnostics = gidlp::check(&path)?;
/// assert_eq!(diagnostics.len(), 1);
/// assert_eq!((diagnostics[0].code(), diagnostics[0].line()), ("undefined-category", 2));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn check(path: impl AsRef<Path>) -> io::Result<Vec<Diagnostic>> {
    Compiler::new().check(path)
}
