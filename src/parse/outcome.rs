//! What comes of parsing one sentence, and how it was parsed.

use super::budget::{ChartSize, GapBounds, Halt, MAX_WORDS};
use super::forest::{Count, Packed};
use crate::base::diagnostic::{DiagnosticCode, Finding, Severity};
use crate::compile::analysis::Symbol;

/// What came of one sentence.
#[derive(Debug)]
pub(crate) struct Parse {
    pub count: Result<Count, Stopped>,
    /// What stopped the parser, if a chart was being filled.
    pub halt: Option<Halt>,
    /// It has no root if the parser stopped.
    pub forest: Packed,
    pub stats: ChartSize,
    pub method: Method,
    /// The bounds that pruning had set.
    pub gaps: GapBounds,
    /// One line for each event, if the settings ask for a trace.
    pub trace: Vec<String>,
    /// It is empty unless the settings ask for it.
    pub survey: Survey,
    /// The attempts of each rule, if the settings ask for a profile.
    pub costs: Vec<u64>,
}

impl Parse {
    /// The outcome for a sentence for which no chart was filled.
    pub fn without_chart(count: Result<Count, Stopped>) -> Self {
        let (halt, forest, stats, method, gaps, trace, survey, costs) = Default::default();
        Self { count, halt, forest, stats, method, gaps, trace, survey, costs }
    }

    pub fn rejected() -> Self {
        Self::without_chart(Ok(Count::ZERO))
    }

    pub fn is_rejected(&self) -> bool {
        self.count.as_ref().is_ok_and(Count::is_zero)
    }
}

/// A sentence that the parser did not finish.
#[derive(Clone, Debug)]
pub(crate) struct Stopped(pub Box<Finding>);

/// The start of a message about a limit.
pub(crate) fn limit(message: String) -> Finding {
    Finding::other(Severity::Error, DiagnosticCode::Limit.name(), message)
}

impl Stopped {
    pub fn too_long(words: usize) -> Self {
        let finding =
            limit(format!("the sentence has {words} words, and the limit is {MAX_WORDS}"));
        Self(Box::new(finding.help("each line is one sentence")))
    }
}

/// The way in which a sentence was parsed. `Engine::run` chooses between the two ways to fill a chart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    /// There was no need for a chart, as when a word is unknown.
    #[default]
    NoChart,
    BottomUp,
    Prediction(Obstacle),
    /// The passes that prune a grammar with latent splits.
    CoarseToFine,
}

/// Why a chart is filled by prediction, and not bottom-up. A number is the index of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// No rule that the sentence can use lets an edge have a gap. Prediction is faster then, since
    /// it knows where each daughter starts.
    FixedOrder,
    /// A trace or a survey is wanted, which shows goals or unfinished rules.
    Inspection,
    /// The sentence has no word, or more than a machine word has bits.
    Length,
    Categories,
    Constraints,
    Appends,
    Wrap(u32),
    /// `<<` passes through a daughter that may be empty.
    EmptyLink(u32),
    Domains(u32),
    Undecided(u32),
    LexicalConstraints(u32),
    UnknownList(u32),
}

impl Obstacle {
    /// The reason as a clause. If a rule is to blame, the clause is about that rule.
    pub fn reason(self) -> (Option<u32>, &'static str) {
        match self {
            Self::FixedOrder => (None, "the rules for these words leave no gaps"),
            Self::Inspection => (None, "a trace is wanted"),
            Self::Length => (None, "the sentence does not have 1 to 64 words"),
            Self::Categories => (None, "the rules can make very many categories of these words"),
            Self::Appends => (None, "the grammar appends lists"),
            Self::Constraints => (
                None,
                "more than 32 constraints can apply to these words, where a `second` counts as 8",
            ),
            Self::Wrap(rule) => (Some(rule), "has `wrap`"),
            Self::EmptyLink(rule) => {
                (Some(rule), "has `<<` on both sides of a daughter that may be empty")
            }
            Self::Domains(rule) => (
                Some(rule),
                "has a domain that cannot be closed before the other daughters are sought",
            ),
            Self::Undecided(rule) => (
                Some(rule),
                "has a daughter whose match with a description depends on the rest of the parse",
            ),
            Self::LexicalConstraints(rule) => {
                (Some(rule), "splices a list, and a word has constraints of its own")
            }
            Self::UnknownList(rule) => (Some(rule), "may splice a list that is not known"),
        }
    }
}

/// What is left of a rejected sentence when every category is sought everywhere.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// Phrases that share no word, each with its type or `_`, the largest first.
    pub pieces: Vec<(String, Vec<usize>)>,
    pub unfinished: Vec<Unfinished>,
}

/// A rule that has found some of its daughters.
#[derive(Debug)]
pub(crate) struct Unfinished {
    pub rule: usize,
    pub daughter: usize,
    pub positions: Vec<usize>,
    /// The daughters that this rule, or another that begins like it, seeks next.
    pub sought: Vec<(Symbol, String)>,
}
