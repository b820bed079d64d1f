//! A parser for one thread.

use std::fmt;
use std::marker::PhantomData;
use std::time::Duration;

use super::forest::Run;
use crate::parse::chart::{self, Engine, Parse, Settings, Stopped};
use crate::parse::forest::Packed;
use crate::parse::sentence;
use crate::{Count, Diagnostic, Forest, Grammar, ParseError, Sentence, Stats, Strategy, Words};

self_cell::self_cell! {
    struct OwnedEngine {
        owner: Grammar,
        #[not_covariant]
        dependent: Engine,
    }
}

/// Parses sentences with one grammar, on one thread.
///
/// It keeps what it learns of the grammar's features, so reuse it for many sentences.
/// [`into_owned`](Self::into_owned) frees it and its forests from the borrow of the grammar.
///
/// ```
/// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> s, s\ns -> \"a\"")?;
/// let mut parser = grammar.parser().max_edges(1_000);
/// assert_eq!(parser.parse("a a a a")?.count().to_u64(), Some(15));
/// assert!(parser.parse(&"a ".repeat(20)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Parser<'g> {
    engine: OwnedEngine,
    pub(super) settings: Settings,
    borrow: PhantomData<&'g Grammar>,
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
    /// What [`max_edges`](Self::max_edges) is unless it is set.
    pub const DEFAULT_MAX_EDGES: u64 = chart::DEFAULT_MAX_EDGES;

    pub(crate) fn new(grammar: &Grammar, settings: Settings) -> Self {
        let engine = OwnedEngine::new(grammar.clone(), |grammar| grammar.engine(settings));
        Self { engine, settings, borrow: PhantomData }
    }

    /// The same parser, which now keeps its grammar alive by itself.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"a\"")?;
    /// let mut parser = grammar.parser().into_owned();
    /// drop(grammar);
    /// let forest = std::thread::spawn(move || parser.parse("a")).join().unwrap()?;
    /// assert_eq!(forest.count().to_u64(), Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_owned(self) -> Parser<'static> {
        Parser { engine: self.engine, settings: self.settings, borrow: PhantomData }
    }

    /// Sets the strategy.
    #[must_use]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.settings.strategy = strategy;
        self
    }

    /// Sets the most edges for a sentence. The default keeps one under 2 GiB.
    #[must_use]
    pub fn max_edges(mut self, edges: u64) -> Self {
        self.settings.max_edges = edges;
        self
    }

    /// Sets the most time for a sentence. By default there is no such limit.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.timeout = Some(timeout);
        self
    }

    /// Records each prediction and completion, for [`Forest::trace`].
    #[must_use]
    pub fn trace(mut self, trace: bool) -> Self {
        self.settings.trace = trace;
        self
    }

    /// Parses the words of `sentence`, which is split at white space and nothing else. Each must
    /// be spelled as in the grammar, up to Unicode normalisation (NFC).
    ///
    /// A rejected sentence is no error: its forest has no tree.
    pub fn parse(&mut self, sentence: &str) -> Result<Forest<'g>, ParseError> {
        let vocabulary = &self.grammar().analysed().model.vocabulary;
        let mut read = sentence::Sentence::default();
        let known = |word: &str| (word.to_owned(), vocabulary.find_word(word));
        read.words.extend(gidlp_syntax::nfc(sentence).split_whitespace().map(known));
        self.parse_read(Sentence::new(sentence).exact(true), read)
    }

    /// Reads a sentence as the `gidlp` command does, and parses it.
    pub fn parse_sentence(&mut self, sentence: &Sentence) -> Result<Forest<'g>, ParseError> {
        let Words { sentence, read, .. } = self.read(sentence);
        self.parse_read(sentence, read)
    }

    /// The words of a sentence, without parsing it.
    pub fn read(&mut self, sentence: &Sentence) -> Words {
        let grammar = self.grammar().clone();
        let read = grammar.with_lexicon(|lexicon| lexicon.read(&sentence.text, sentence.is_exact));
        Words { grammar, sentence: sentence.clone(), read }
    }

    /// Takes back the memory of a forest that is no longer needed, which speeds up the next parse.
    pub fn recycle(&mut self, forest: Forest<'_>) {
        if let Some(packed) = forest.into_packed() {
            self.engine.with_dependent_mut(|_, engine| engine.recycle(packed));
        }
    }

    pub(super) fn grammar(&self) -> &Grammar {
        self.engine.borrow_owner()
    }

    pub(crate) fn parse_read(
        &mut self,
        sentence: Sentence,
        read: sentence::Sentence,
    ) -> Result<Forest<'g>, ParseError> {
        let (ids, settings) = (read.ids(), self.settings);
        let words = Words { grammar: self.grammar().clone(), sentence, read };
        let Some(ids) = ids else {
            let run = Run { words, settings, stats: Stats::default(), trace: Vec::new() };
            return Ok(Forest::new(run, Count::ZERO, Packed::default()));
        };
        let Parse { count, forest, stats, trace, .. } =
            self.engine.with_dependent_mut(|_, engine| {
                engine.settings = settings;
                engine.parse(&ids)
            });
        let run = Run { words, settings, stats: Stats(stats), trace };
        match count {
            Ok(count) => Ok(Forest::new(run, count, forest)),
            Err(Stopped(finding)) => Err(ParseError {
                diagnostic: Diagnostic::new(*finding, self.grammar().sources()),
                run: Box::new(run),
            }),
        }
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("grammar", self.grammar()).finish_non_exhaustive()
    }
}
