//! Parsing, as the library gives it out.

use std::fmt;
use std::time::Duration;

use crate::api::grammar::Grammar;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::model::WordId;
use crate::parse::chart::{Engine, Parse, Settings, Stats, Stopped, Strategy};
use crate::parse::forest::{Count, Packed};
use crate::parse::tree::Tree;

/// Parses sentences with one grammar, on one thread.
///
/// It keeps what it learns of the grammar's features, so reuse it for many sentences.
///
/// ```
/// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> s, s\ns -> \"a\"")?;
/// let mut parser = grammar.parser().max_edges(1_000);
/// assert_eq!(parser.parse("a a a a")?.count().to_u64(), Some(15));
/// assert!(parser.parse(&"a ".repeat(20)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Parser<'g> {
    grammar: &'g Grammar,
    engine: Engine<'g>,
}

impl Grammar {
    /// A parser with the default strategy and limits.
    pub fn parser(&self) -> Parser<'_> {
        Parser::new(self, Settings::default())
    }

    /// Parses one sentence. See [`Parser::parse`].
    pub fn parse(&self, sentence: &str) -> Result<Forest<'_>, ParseError> {
        self.parser().parse(sentence)
    }
}

impl<'g> Parser<'g> {
    /// Sets the strategy.
    #[must_use]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.engine.settings.strategy = strategy;
        self
    }

    /// Sets the most edges for a sentence. The default keeps one under 2 GiB.
    #[must_use]
    pub fn max_edges(mut self, edges: u64) -> Self {
        self.engine.settings.max_edges = edges;
        self
    }

    /// Sets the most time for a sentence. By default there is no such limit.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.engine.settings.timeout = Some(timeout);
        self
    }

    /// Parses the words of `sentence`, which is split at white space and nothing else.
    ///
    /// A rejected sentence is no error: its forest has no tree.
    pub fn parse(&mut self, sentence: &str) -> Result<Forest<'g>, ParseError> {
        let grammar = self.grammar;
        let (mut words, mut unknown) = (Vec::new(), Vec::new());
        for word in gidlp_syntax::nfc(sentence).split_whitespace() {
            match grammar.analysed().model.vocabulary.find_word(word) {
                Some(known) => words.push(known),
                None => unknown.push(word.to_owned()),
            }
        }
        if !unknown.is_empty() {
            let (count, packed) = (Count::ZERO, Packed::default());
            return Ok(Forest { grammar, words, unknown, count, packed });
        }
        self.parse_words(words).0.map_err(|Stopped(finding)| {
            ParseError(Box::new(Diagnostic::all(vec![*finding], grammar.sources()).remove(0)))
        })
    }

    pub(crate) fn new(grammar: &'g Grammar, settings: Settings) -> Self {
        Self { grammar, engine: grammar.engine(settings) }
    }

    /// The forest, the size of its chart, and the trace if the settings ask for one.
    pub(crate) fn parse_words(
        &mut self,
        words: Vec<WordId>,
    ) -> (Result<Forest<'g>, Stopped>, Stats, Vec<String>) {
        let Parse { count, forest: packed, stats, trace, .. } = self.engine.parse(&words);
        let (grammar, unknown) = (self.grammar, Vec::new());
        (count.map(|count| Forest { grammar, words, unknown, count, packed }), stats, trace)
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub(crate) fn recycle(&mut self, forest: Forest<'_>) {
        self.engine.recycle(forest.packed);
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("grammar", self.grammar).finish_non_exhaustive()
    }
}

/// All parses of one sentence, packed.
pub struct Forest<'g> {
    grammar: &'g Grammar,
    words: Vec<WordId>,
    unknown: Vec<String>,
    count: Count,
    packed: Packed,
}

impl Forest<'_> {
    /// The exact number of parses.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// The words that the grammar lacks. With one, there is no parse.
    pub fn unknown_words(&self) -> &[String] {
        &self.unknown
    }

    /// The parses, unpacked one at a time, in the same order on every run.
    ///
    /// If there are infinitely many, these are the ones without a cycle. They end early at a tree of
    /// more than two million nodes.
    pub fn trees(&self) -> impl Iterator<Item = Tree> {
        let derivations = self.packed.derivations(self.count.is_infinite());
        derivations.map(|derivation| Tree::new(&derivation, self.grammar.analysed(), &self.words))
    }

    /// The indices of the rules and of the entries that some parse uses.
    pub(crate) fn used(&self) -> (Vec<usize>, Vec<usize>) {
        self.packed.used()
    }
}

impl fmt::Debug for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("count", &format_args!("{}", self.count))
            .finish_non_exhaustive()
    }
}

/// Why a sentence was not parsed to the end: it hit a limit, or a spliced list was not known.
#[derive(Debug)]
pub struct ParseError(Box<Diagnostic>);

impl ParseError {
    /// The cause, with the rule that it is about and what would help.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for ParseError {}

impl miette::Diagnostic for ParseError {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        miette::Diagnostic::code(&*self.0)
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        miette::Diagnostic::help(&*self.0)
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.0.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        self.0.labels()
    }
}
