//! The parses of one sentence.

use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use super::conllu::ConlluAlignment;
use super::unpacked::Unpacked;
use super::{choices, diff, fragments, meaning, record, why};
use crate::base::interrupt;
use crate::base::sort::SortDyn;
use crate::base::wording::counted;
use crate::grammar::model::Rule;
use crate::parse::Program;
use crate::parse::budget::{ChartSize, GapBounds};
use crate::parse::chart::Settings;
use crate::parse::forest::{MAX_TREE_NODES, Packed, Used};
use crate::parse::outcome::Method;
use crate::{
    Choice, Count, Diagnostic, Explanation, Fragments, Grammar, Meaning, MeaningError,
    OutputOptions, Place, SentenceChange, Tree, Words,
};

/// One run of the parser on a sentence, whether it finished or hit a limit.
pub(super) struct ParserRun {
    pub words: Words,
    pub method: Method,
    pub gaps: GapBounds,
    pub settings: Settings,
    pub stats: Stats,
    pub trace: Vec<String>,
    /// For each rule, its attempts, if they were counted.
    pub costs: Vec<u64>,
}

impl ParserRun {
    pub fn method(&self) -> String {
        let grammar = &self.words.grammar;
        let method = match self.method {
            Method::NoChart => "without a chart, since a word settles the result".to_owned(),
            Method::BottomUp => {
                "bottom-up, since the rules for these words allow gaps or need order state"
                    .to_owned()
            }
            Method::CoarseToFine => {
                "coarse-to-fine, since the grammar has latent splits and pruning is on".to_owned()
            }
            Method::Prediction(obstacle) => {
                let (rule, reason) = obstacle.reason();
                let subject = rule.map_or(String::new(), |rule| {
                    let model = &grammar.analysed().model;
                    let at = model.rules.get(rule as usize).map_or(model.start.at, |rule| rule.at);
                    let place = Place::new(at.0, grammar.sources());
                    format!("the rule at {}:{} ", place.file(), place.start().0)
                });
                format!("by prediction, since {subject}{reason}")
            }
        };
        let bounds =
            [(self.gaps.phrases, "a phrase"), (self.gaps.active_edges, "an unfinished rule")];
        let bounds = bounds.into_iter().filter_map(|(gaps, what)| {
            Some(format!("; pruning allowed {what} {}", counted(gaps?, "gap")))
        });
        method + &bounds.collect::<String>()
    }

    pub fn costly_rules(&self) -> Vec<(Place, u64)> {
        const MOST: usize = 5;
        let grammar = &self.words.grammar;
        let rules = grammar.analysed().model.rules.iter().zip(self.costs.iter().copied());
        let mut rules: Vec<_> = rules.filter(|&(_, attempts)| attempts > 0).collect();
        rules.sort_dyn_by_key(|&(_, attempts)| std::cmp::Reverse(attempts));
        let place = |rule: &Rule| Place::new(rule.at.0, grammar.sources());
        rules.into_iter().take(MOST).map(|(rule, attempts)| (place(rule), attempts)).collect()
    }
}

pub(super) struct ParsedSentence {
    pub run: ParserRun,
    pub count: Count,
    pub packed: Packed,
    pub why: OnceLock<Explanation>,
    pub fragments: OnceLock<Result<Fragments, Diagnostic>>,
    unknown: Vec<String>,
}

/// All parses of one sentence, packed. A clone is cheap.
///
/// [`into_owned`](Self::into_owned) gives one that can be stored, or sent to another thread.
#[derive(Clone)]
pub struct Forest<'g> {
    pub(super) parsed: Arc<ParsedSentence>,
    borrow: PhantomData<&'g Grammar>,
}

impl Forest<'_> {
    pub(super) fn new(run: ParserRun, count: Count, packed: Packed) -> Self {
        let unknown = run.words.read.words.iter().filter(|token| token.is_unknown);
        let unknown = unknown.map(|token| token.text.clone()).collect();
        let parsed = ParsedSentence {
            run,
            count,
            packed,
            why: OnceLock::new(),
            fragments: OnceLock::new(),
            unknown,
        };
        Self { parsed: Arc::new(parsed), borrow: PhantomData }
    }

    /// The same forest, which now keeps its grammar alive by itself.
    pub fn into_owned(self) -> Forest<'static> {
        Forest { parsed: self.parsed, borrow: PhantomData }
    }

    /// The exact number of parses.
    pub fn count(&self) -> &Count {
        &self.parsed.count
    }

    /// Whether its parser was allowed to [prune](crate::Parser::prune), so that it may lack parses.
    pub fn is_pruned(&self) -> bool {
        self.parsed.run.settings.prune
    }

    /// The sentence as it was read.
    pub fn words(&self) -> &Words {
        &self.parsed.run.words
    }

    /// The words that the grammar lacks. With one, there is no parse.
    pub fn unknown_words(&self) -> &[String] {
        &self.parsed.unknown
    }

    /// The size of the chart.
    pub fn stats(&self) -> Stats {
        self.parsed.run.stats
    }

    /// How the sentence was parsed and why, in words that may change between releases.
    pub fn method(&self) -> String {
        self.parsed.run.method()
    }

    /// The five rules that were tried most often, each with its attempts, if
    /// [`Parser::profile`](crate::Parser::profile) is on. Rules that begin with the same daughters
    /// share that work, and it is counted for the first of them.
    pub fn costly_rules(&self) -> Vec<(Place, u64)> {
        self.parsed.run.costly_rules()
    }

    /// What the parser did, a line an event, if [`Parser::trace`](crate::Parser::trace) is on.
    pub fn trace(&self) -> &[String] {
        &self.parsed.run.trace
    }

    /// The parses, unpacked one at a time and the heaviest first, in the same order on every run.
    ///
    /// If there are infinitely many, these are the ones without a cycle. A tree of more than two
    /// million nodes is an error, and the last item.
    pub fn try_trees(&self) -> Trees {
        Trees(Unpacking::new(Arc::clone(&self.parsed), |parsed| Box::new(parsed.trees())))
    }

    /// Like [`try_trees`](Self::try_trees), but it just ends at a tree that is too large.
    #[deprecated(note = "use `try_trees`, which says so if a tree is too large")]
    pub fn trees(&self) -> impl Iterator<Item = Tree> {
        self.parsed.trees().map_while(Result::ok)
    }

    /// Why the sentence has no parse, or `None` if it has one.
    ///
    /// The first call parses the sentence again with words changed or moved, so it takes a while.
    ///
    /// ```
    /// let source = "start(s)\ns -> n, v; 1 < 2\nn -> \"dogs\"\nv -> \"bark\"";
    /// let grammar = gidlp::Grammar::from_source("toy", source)?;
    /// let forest = grammar.parse("bark dogs")?;
    /// assert_eq!(forest.why().unwrap().diagnostics()[0].line(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn why(&self) -> Option<Explanation> {
        let known = &self.parsed.why;
        if !self.count().is_zero() || known.get().is_some() {
            return known.get().cloned();
        }
        let why = why::explain(self);
        Some(if interrupt::is_requested() { why } else { known.get_or_init(|| why).clone() })
    }

    /// The fragments of the sentence, unless it has a parse. It fails at a limit of its parser.
    ///
    /// The first call fills a chart with every phrase that the words allow.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns => \"dogs\" \"bark\"")?;
    /// let forest = grammar.parse("oh dogs bark")?;
    /// let fragments = forest.fragments().unwrap()?;
    /// assert_eq!(fragments.tree().to_string(), "(fragments 0=oh (s 1=dogs 2=bark))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fragments(&self) -> Option<Result<&Fragments, Diagnostic>> {
        let parsed = Some(&self.parsed).filter(|parsed| parsed.count.is_zero())?;
        Some(
            parsed
                .fragments
                .get_or_init(|| fragments::find(parsed))
                .as_ref()
                .map_err(Diagnostic::clone),
        )
    }

    /// The choices that tell its parses apart, in the order of their words. No tree is unpacked.
    ///
    /// For each word they say what it is, and which daughter it begins. Where that is too little,
    /// up to six more say whether some phrase is there.
    ///
    /// ```
    /// let text = "start(s)\ns => a a\na -> \"x\"\na => \"x\" \"x\"; weight 0.5";
    /// let grammar = gidlp::Grammar::from_source("toy", text)?;
    /// let choices = grammar.parse("x x x")?.choices();
    /// assert_eq!(choices.len(), 1);
    /// assert_eq!(choices[0].alternatives().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn choices(&self) -> Vec<Choice> {
        choices::choices(self)
    }

    /// The most parses that [`meanings`](Self::meanings) goes through.
    pub const MAX_MEANT: usize = 10_000;

    /// Each distinct meaning once, in the order of the parses. If they are fewer than the parses,
    /// some ambiguity is spurious.
    ///
    /// Each rule that leaves parses without a meaning is one error among them. A limit is the last item.
    pub fn meanings(&self) -> impl Iterator<Item = Result<Meaning, MeaningError>> + use<> {
        meaning::distinct(self)
    }

    /// How `new`, the forest of this sentence under another grammar, differs from this one.
    ///
    /// Trees are compared by their names, words and meanings. A tie that is broken the other way is no change.
    pub fn change_to(&self, new: &Forest<'_>) -> Option<SentenceChange> {
        diff::change(self, new)
    }

    /// Writes the sentence, its count and its first trees as one line of JSON, in many small pieces.
    ///
    /// At a tree that is too large it ends the line properly, and then fails with an error whose
    /// [inner error](io::Error::downcast) is a [`TreeTooLarge`](crate::TreeTooLarge). A meaning
    /// past the limit is null, and the inner error is then a [`MeaningError`](crate::MeaningError).
    pub fn write_json(&self, mut out: impl io::Write, options: &OutputOptions) -> io::Result<()> {
        record::write(&self.parsed.run, Some(self), &mut out, options)
    }

    pub(super) fn grammar(&self) -> &Grammar {
        &self.words().grammar
    }

    /// Gives up the packed forest for reuse, unless a clone still needs it.
    pub(super) fn into_packed(self) -> Option<Packed> {
        Arc::into_inner(self.parsed).filter(|it| it.unknown.is_empty()).map(|it| it.packed)
    }

    /// The statements that some parse uses.
    pub(crate) fn used(&self) -> Used {
        self.parsed.packed.used()
    }
}

impl ParsedSentence {
    /// The program that filled the chart.
    pub fn program(&self) -> &Program {
        self.run.words.grammar.program()
    }

    pub fn tree(&self, inner: Unpacked, number: usize) -> Tree {
        let (grammar, alignment) =
            (self.run.words.grammar.clone(), ConlluAlignment::of(&self.run.words));
        Tree { inner, grammar, number, of: self.count.clone(), alignment }
    }

    fn trees(&self) -> impl Iterator<Item = Result<Tree, TreeTooLarge>> {
        let Words { grammar, read, .. } = &self.run.words;
        let (mut derivations, mut words) = (None, None);
        (1..).map_while(move |number| {
            let rank = || self.packed.ranked(self.count.is_infinite(), self.program().weights());
            let derivations = derivations.get_or_insert_with(rank);
            if derivations.cut_short {
                return None;
            }
            let Some(derivation) = derivations.next() else {
                let has_cycle = derivations.found_only_cycles;
                return derivations.cut_short.then_some(Err(TreeTooLarge { number, has_cycle }));
            };
            let words = words.get_or_insert_with(|| read.texts().map(str::to_owned).collect());
            Some(Ok(self.tree(Unpacked::new(derivation, derivations.cost, grammar, words), number)))
        })
    }
}

impl fmt::Debug for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("count", &format_args!("{}", self.count()))
            .finish_non_exhaustive()
    }
}

type Unpacker<'f> = Box<dyn Iterator<Item = Result<Tree, TreeTooLarge>> + Send + 'f>;

self_cell::self_cell! {
    struct Unpacking {
        owner: Arc<ParsedSentence>,
        #[not_covariant]
        dependent: Unpacker,
    }
}

/// The trees of a [`Forest`]. It keeps the forest alive by itself.
pub struct Trees(Unpacking);

impl Iterator for Trees {
    type Item = Result<Tree, TreeTooLarge>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.with_dependent_mut(|_, trees| trees.next())
    }
}

impl fmt::Debug for Trees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").finish_non_exhaustive()
    }
}

/// A parse could not be listed: it has too many nodes, or too many parses with a cycle had to be
/// skipped to reach it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeTooLarge {
    number: usize,
    has_cycle: bool,
}

impl fmt::Display for TreeTooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_cycle {
            return write!(
                f,
                "the search for parse {} met its limit of parses with a cycle",
                self.number
            );
        }
        write!(f, "parse {} has more than the limit of {MAX_TREE_NODES} nodes", self.number)
    }
}

impl std::error::Error for TreeTooLarge {}

/// The size of a chart. The numbers may change between releases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats(pub(crate) ChartSize);

impl Stats {
    /// The edges of rules that still lack a daughter.
    pub fn active_edges(self) -> u64 {
        self.0.active_edges
    }

    /// The edges of finished phrases and of words.
    pub fn passive_edges(self) -> u64 {
        self.0.passive_edges
    }

    /// The tries to add an edge, by scanning, prediction or completion.
    pub fn attempts(self) -> u64 {
        self.0.attempts
    }
}
