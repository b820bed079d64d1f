//! The parses of one sentence.

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use super::unpacked::Unpacked;
use crate::grammar::model::Rule;
use crate::parse::chart::{self, Settings};
use crate::parse::forest::{MAX_TREE_NODES, Packed, Used};
use crate::parse::{Program, Route};
use crate::{Count, Diagnostic, Explanation, Fragments, Grammar, Place, Tree, Words};

/// One run of the parser, whether it came to its end or not.
pub(super) struct Run {
    pub words: Words,
    pub route: Route,
    pub settings: Settings,
    pub stats: Stats,
    pub trace: Vec<String>,
    /// For each rule, its attempts, if they were counted.
    pub costs: Vec<u64>,
}

impl Run {
    pub fn costly_rules(&self) -> Vec<(Place, u64)> {
        const MOST: usize = 5;
        let grammar = &self.words.grammar;
        let rules = grammar.analysed().model.rules.iter().zip(self.costs.iter().copied());
        let mut rules: Vec<_> = rules.filter(|&(_, attempts)| attempts > 0).collect();
        rules.sort_by_key(|&(_, attempts)| std::cmp::Reverse(attempts));
        let place = |rule: &Rule| Place::new(rule.at.0, grammar.sources());
        rules.into_iter().take(MOST).map(|(rule, attempts)| (place(rule), attempts)).collect()
    }
}

pub(super) struct Parsed {
    pub run: Run,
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
    pub(super) parsed: Arc<Parsed>,
    borrow: PhantomData<&'g Grammar>,
}

impl Forest<'_> {
    pub(super) fn new(run: Run, count: Count, packed: Packed) -> Self {
        let unknown = run.words.read.words.iter().filter(|token| token.is_unknown);
        let unknown = unknown.map(|token| token.text.clone()).collect();
        let parsed = Parsed {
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

    /// The five rules with the most attempts, and those, if [`Parser::profile`](crate::Parser::profile)
    /// is on. Where rules begin alike, the first of them is charged for that beginning.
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

    /// Like [`try_trees`](Self::try_trees), but they end in silence at a tree that is too large.
    pub fn trees(&self) -> impl Iterator<Item = Tree> {
        self.parsed.trees().map_while(Result::ok)
    }

    pub(super) fn grammar(&self) -> &Grammar {
        &self.words().grammar
    }

    /// Its memory, unless a clone still needs that.
    pub(super) fn into_packed(self) -> Option<Packed> {
        Arc::into_inner(self.parsed).filter(|it| it.unknown.is_empty()).map(|it| it.packed)
    }

    /// The statements that some parse uses.
    pub(crate) fn used(&self) -> Used {
        self.parsed.packed.used()
    }
}

impl Parsed {
    /// The program whose chart it comes from.
    pub fn program(&self) -> &Program {
        let Words { grammar, read, .. } = &self.run.words;
        grammar.program().on(self.run.route, read)
    }

    pub fn tree(&self, inner: Unpacked, number: usize) -> Tree {
        Tree { inner, grammar: self.run.words.grammar.clone(), number, of: self.count.clone() }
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
        owner: Arc<Parsed>,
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

/// A parse that has too many nodes to be unpacked, or that lies behind too many with a cycle.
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
pub struct Stats(pub(crate) chart::Stats);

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
