//! A compiled grammar.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use super::bundle::{self, Recipe};
use super::{diff, generator, input, lookup};
use crate::base::diagnostic::Finding;
use crate::base::source::Sources;
use crate::compile::analysis::Analysed;
use crate::compile::compiled::Compiled;
use crate::compile::lower::Lowered;
use crate::parse::Program;
use crate::parse::chart::Settings;
use crate::parse::sentence::WordIndex;
use crate::{
    CompileError, Compiler, Diagnostic, Diff, Forest, Generator, InputFormat, Paradigm, ParseError,
    Parser, Sentences,
};

self_cell::self_cell! {
    struct Compilation {
        owner: Program,
        #[not_covariant]
        dependent: WordIndex,
    }
}

/// A grammar without errors, ready for parsing. A clone is cheap, and threads may share it.
#[derive(Clone)]
pub struct Grammar {
    shared: Arc<Compilation>,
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

    /// A parser with the default strategy and limits.
    pub fn parser(&self) -> Parser<'_> {
        Parser::new(self, Settings::default())
    }

    /// Parses one sentence. See [`Parser::parse`].
    pub fn parse(&self, sentence: &str) -> Result<Forest<'_>, ParseError> {
        self.parser().parse(sentence)
    }

    /// The sentences of `input`, each read when it is asked for. The grammar's words tell a full
    /// stop from an abbreviation's.
    ///
    /// The input may be UTF-8 or UTF-16, with any line ends. It needs no buffer of its own.
    ///
    /// ```
    /// use gidlp::InputFormat;
    ///
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"Dr. No\", \"sleeps\"")?;
    /// let text = "Dr. No\nsleeps. Sleeps Dr. No?";
    /// let sentences = grammar.read_sentences(text.as_bytes(), InputFormat::Text);
    /// let sentences = sentences.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!((sentences[1].text(), sentences[1].line()), ("Sleeps Dr. No?", Some(2)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_sentences<R: io::Read>(&self, input: R, format: InputFormat) -> Sentences<R> {
        input::read_sentences(self, input, format)
    }

    /// A generator of its sentences, the shortest first.
    pub fn generator(&self) -> Generator {
        generator::generator(self)
    }

    /// Up to `most` words that have `piece`, with their categories. It fails at a limit.
    ///
    /// If the grammar was compiled with another start category, only words of that category count.
    ///
    /// ```
    /// let source = "start(n)\nn[num: ?n] -> stem + end[num: ?n]\nstem -> \"dog\" | \"cat\"
    ///               end[num: sg] -> \"\"\nend[num: pl] -> \"s\"";
    /// let paradigm = gidlp::Grammar::from_source("toy", source)?.paradigm("dog", 100)?;
    /// let forms = paradigm.forms().iter().map(|form| format!("{} {}", form.word(), form.category()));
    /// assert_eq!(forms.collect::<Vec<_>>(), ["dog n[num: sg]", "dogs n[num: pl]"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn paradigm(&self, piece: &str, most: usize) -> Result<Paradigm, Diagnostic> {
        lookup::forms_with(self, piece, most)
    }

    /// The changes from this grammar to `new`. Either may have been read from a snapshot.
    ///
    /// ```
    /// use gidlp::Grammar;
    ///
    /// let old = Grammar::from_source("old", "start(s)\ns -> a[f: ?x], b[f: ?x]")?;
    /// let renamed = Grammar::from_source("new", "start(s)\ns -> b[f: ?y], a[f: ?y]")?;
    /// assert!(old.diff(&renamed).is_empty());
    /// let ordered = Grammar::from_source("new", "start(s)\ns -> a[f: ?x], b[f: ?x]\na < b")?;
    /// assert_eq!(old.diff(&ordered).to_string(), "+ a < b\n  in the root domain\n");
    /// # Ok::<(), gidlp::CompileError>(())
    /// ```
    pub fn diff(&self, new: &Grammar) -> Diff {
        diff::between(self, new)
    }

    /// Whether it has a weight or a preference. If not, every parse weighs 1.
    pub fn has_weights(&self) -> bool {
        self.program().weights().is_some()
    }

    /// The grammar's texts and the options that it was compiled with, as bytes to store or send.
    /// [`from_bytes`](Self::from_bytes) reads them, in this release and every later one.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"a\"")?;
    /// let copy = gidlp::Grammar::from_bytes(&grammar.to_bytes())?;
    /// assert_eq!(copy.compiled_text(), grammar.compiled_text());
    /// # Ok::<(), gidlp::CompileError>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        bundle::to_bytes(self)
    }

    /// Compiles what [`to_bytes`](Self::to_bytes) gave. It reads no file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CompileError> {
        bundle::from_bytes(bytes)
    }

    /// The path of the grammar's file, or the name that its text was given.
    pub fn name(&self) -> &str {
        &self.sources().files[0].name
    }

    /// What a [check](Compiler::check) finds in it. This reads no file, but takes as long as a check.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        bundle::warnings(self)
    }

    /// The grammar, or else its errors with the files that they are about.
    pub(crate) fn unless_errors(lowered: Lowered) -> Result<Self, (Vec<Finding>, Sources)> {
        let Lowered { sources, analysed, mut findings, .. } = lowered;
        findings.retain(Finding::is_error);
        if !findings.is_empty() {
            return Err((findings, sources));
        }
        let program = Program::new(sources, analysed);
        let shared = Compilation::new(program, |it| WordIndex::new(it.analysed()));
        Ok(Self { shared: Arc::new(shared), recipe: Arc::default() })
    }

    /// The same grammar with the features and values of these FEATS columns, if it needs any that
    /// it lacks. One with latent states has no variables, so only the values that it names matter.
    pub(super) fn with_values(&self, feats: &[String]) -> Option<Self> {
        if feats.is_empty() || self.with_lexicon(|lexicon| lexicon.has_latent_states()) {
            return None;
        }
        let program = self.program().with_values(feats)?;
        let shared = Compilation::new(program, |program| WordIndex::new(program.analysed()));
        Some(Self { shared: Arc::new(shared), recipe: self.recipe.clone() })
    }

    pub(crate) fn program(&self) -> &Program {
        self.shared.borrow_owner()
    }

    pub(crate) fn with_lexicon<T>(&self, job: impl FnOnce(&WordIndex<'_>) -> T) -> T {
        self.shared.with_dependent(|_, lexicon| job(lexicon))
    }

    pub(crate) fn analysed(&self) -> &Analysed {
        self.program().analysed()
    }

    pub(crate) fn sources(&self) -> &Arc<Sources> {
        self.program().sources()
    }
}

/// Shows only the grammar's name and size.
impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("name", &self.sources().files[0].name)
            .field("rules", &self.analysed().model.rules.len())
            .field("entries", &self.analysed().model.entries.len())
            .finish_non_exhaustive()
    }
}
