//! A parser for one thread.

use std::fmt;
use std::marker::PhantomData;
use std::time::Duration;

use super::forest::ParserRun;
use super::{batch, lookup};
use crate::parse::budget::Halt;
use crate::parse::chart::{self, Parse, Settings, Stopped};
use crate::parse::sentence::{self, Leeway};
use crate::parse::words::{Exceeded, Word};
use crate::parse::worker::Worker;
use crate::{
    Diagnostic, Forest, Forests, Grammar, Lookup, ParseError, Sentence, Stats, Strategy, Words,
};

self_cell::self_cell! {
    struct OwnedWorker {
        owner: Grammar,
        #[not_covariant]
        dependent: Worker,
    }
}

/// Parses sentences with one grammar, on one thread.
///
/// It keeps what it learns of the grammar's words and features, so reuse it for many sentences.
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
    worker: OwnedWorker,
    pub(super) settings: Settings,
    borrow: PhantomData<&'g Grammar>,
}

impl<'g> Parser<'g> {
    /// What [`max_edges`](Self::max_edges) is unless it is set.
    pub const DEFAULT_MAX_EDGES: u64 = chart::DEFAULT_MAX_EDGES;

    pub(crate) fn new(grammar: &Grammar, settings: Settings) -> Self {
        let worker = OwnedWorker::new(grammar.clone(), |grammar| Worker::new(grammar.program()));
        Self { worker, settings, borrow: PhantomData }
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
        Parser { worker: self.worker, settings: self.settings, borrow: PhantomData }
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

    /// Asks for counts alone, which spares the work of weighing. A [`Forest`] then has no tree.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> s, s\ns -> \"a\"")?;
    /// let forest = grammar.parser().count_only(true).parse("a a a a")?;
    /// assert_eq!((forest.count().to_u64(), forest.try_trees().count()), (Some(15), 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn count_only(mut self, count_only: bool) -> Self {
        self.settings.count_only = count_only;
        self
    }

    /// Counts each rule's attempts, for [`Forest::costly_rules`].
    #[must_use]
    pub fn profile(mut self, profile: bool) -> Self {
        self.settings.profile = profile;
        self
    }

    /// Seeks daughters in the order in which they are written. Otherwise the compiler chooses the
    /// order, unless there is a trace. In any order, a splice waits for its list.
    #[must_use]
    pub fn written_order(mut self, written_order: bool) -> Self {
        self.settings.written_order = written_order;
        self
    }

    /// Allows pruning, so that a good parse of a long sentence comes sooner. Each tree is still a
    /// parse, with its true weight, but the heaviest may be missed, and the count is that of the
    /// parses that were kept. A sentence is rejected only if it has no parse at all.
    #[must_use]
    pub fn prune(mut self, prune: bool) -> Self {
        self.settings.prune = prune;
        self
    }

    /// Parses the words of `sentence`, which is split at white space and nothing else. Each must
    /// be one that the grammar has, up to Unicode normalisation (NFC): unlike under
    /// [`Sentence::exact`], a curly quote or an invisible character makes it another word.
    ///
    /// A rejected sentence is no error: its forest has no tree.
    pub fn parse(&mut self, sentence: &str) -> Result<Forest<'g>, ParseError> {
        self.parse_with(&Sentence::new(sentence).exact(true), Leeway::None)
    }

    /// Reads a sentence as the `gidlp` command does, and parses it.
    pub fn parse_sentence(&mut self, sentence: &Sentence) -> Result<Forest<'g>, ParseError> {
        self.parse_with(sentence, sentence.given().1)
    }

    /// Splits a sentence into the grammar's words, without parsing it. If these words are
    /// rejected, [`parse_sentence`](Self::parse_sentence) may go on to try another case.
    pub fn read(&mut self, sentence: &Sentence) -> Words {
        let read = self.ways(sentence, sentence.given().1).swap_remove(0);
        Words { grammar: self.grammar().clone(), sentence: sentence.clone(), read }
    }

    /// Takes back the memory of a forest that is no longer needed, which speeds up the next parse.
    pub fn recycle(&mut self, forest: Forest<'_>) {
        if let Some(packed) = forest.into_packed() {
            self.worker.with_dependent_mut(|_, worker| worker.recycle(packed));
        }
    }

    /// Parses `sentences` with this parser's settings on `threads` threads, or with 0 on all cores.
    ///
    /// The forests come in the order of the sentences. These are taken a few dozen ahead for each
    /// thread, so there may be no end to them. Dropping the iterator stops the work.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> s, s\ns -> \"a\"")?;
    /// let forests = grammar.parser().parse_many((1..).map(|words| "a ".repeat(words)), 2);
    /// let counts = forests.take(4).map(|forest| forest.unwrap().count().to_string());
    /// assert_eq!(counts.collect::<Vec<_>>(), ["1", "1", "3", "15"]);
    /// # Ok::<(), gidlp::CompileError>(())
    /// ```
    pub fn parse_many<I>(self, sentences: I, threads: usize) -> Forests<I::IntoIter>
    where
        I: IntoIterator<Item: Into<Sentence>>,
    {
        batch::parse_many(self, sentences, threads)
    }

    /// Each reading of `word`, which is taken as it stands. It fails at a limit.
    ///
    /// ```
    /// let source = "start(n)\nn[num: pl] -> stem + \"s\"\nstem -> \"dog\"";
    /// let grammar = gidlp::Grammar::from_source("toy", source)?;
    /// let reading = grammar.parser().lookup("dogs")?.readings().next().unwrap();
    /// assert_eq!(reading.category(), "n[num: pl]");
    /// assert_eq!(reading.pieces().map(|piece| piece.text()).collect::<Vec<_>>(), ["dog", "s"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lookup(&mut self, word: &str) -> Result<Lookup, Diagnostic> {
        lookup::lookup(self, word)
    }

    pub(super) fn grammar(&self) -> &Grammar {
        self.worker.borrow_owner()
    }

    pub(super) fn analyse(&mut self, word: &str) -> Result<Word, Exceeded> {
        self.worker.with_dependent_mut(|_, worker| worker.analyse(word))
    }

    fn ways(&mut self, sentence: &Sentence, leeway: Leeway) -> Vec<sentence::TokenisedSentence> {
        // A treebank has only some dozens of values, so this soon stops happening.
        if let Some(wider) = self.grammar().with_values(&sentence.features) {
            *self = Self::new(&wider, self.settings);
        }
        self.worker.with_dependent_mut(|grammar, worker| {
            grammar.with_lexicon(|lexicon| worker.read(lexicon, sentence.given().0, leeway))
        })
    }

    fn parse_with(
        &mut self,
        sentence: &Sentence,
        leeway: Leeway,
    ) -> Result<Forest<'g>, ParseError> {
        let (ways, settings) = (self.ways(sentence, leeway), self.settings);
        let (read, Parse { count, halt, forest, stats, method, gaps, trace, costs, .. }) =
            self.worker.with_dependent_mut(|_, worker| worker.parse_any(ways, settings));
        let words = Words { grammar: self.grammar().clone(), sentence: sentence.clone(), read };
        // `Forest::why` parses again with these settings, and it needs trees.
        let settings = Settings { count_only: false, profile: false, ..settings };
        let run = ParserRun { words, method, gaps, settings, stats: Stats(stats), trace, costs };
        match count {
            Ok(count) => Ok(Forest::new(run, count, forest)),
            Err(Stopped(mut finding)) => {
                if halt.is_some_and(Halt::is_of_size)
                    && !settings.prune
                    && self.grammar().has_weights()
                {
                    finding
                        .help
                        .push("the option `prune` finds a good parse with less work".into());
                }
                let diagnostic = Diagnostic::new(*finding, self.grammar().sources());
                Err(ParseError { diagnostic, run: Box::new(run) })
            }
        }
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("grammar", self.grammar()).finish_non_exhaustive()
    }
}
