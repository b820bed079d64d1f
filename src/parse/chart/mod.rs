//! The chart parser (Daniels 2005, chapters 5 and 6).
//!
//! An edge is a dotted rule or a symbol, a word set, an order state and a feature structure. Masks
//! belong to goals, and goals only filter edges, so each edge is built once. Each active edge meets
//! each passive one at most once, when the later of the two is filed; that keeps counts exact.
//!
//! Each layer uses only those before it:
//!
//! | Layer | Parts |
//! | --- | --- |
//! | Data | `word_set`, `edges`, `agenda`, `filter`, `goals`, `index`, `cells`, `limits`, `trace` |
//! | Moving a dot | `stepper`, with `unifier` and `structures` for features and `order` for order |
//! | Making an edge | `completer`, with `lookahead` for masks |
//! | Finding edges that fit | `filing`, with `joiner` under a bound on gaps |
//! | Strategies | `earley`, `head_corner` |
//! | One sentence | `driver`, with `forecast`; then `stopped` and `survey` read the result |
//! | Which way to parse | `engine`, which has the `counter` beside the chart |

mod agenda;
mod cells;
mod completer;
mod counter;
mod cover;
mod driver;
mod earley;
mod edges;
mod engine;
mod filing;
mod filter;
mod forecast;
mod fragments;
mod goals;
mod head_corner;
mod index;
mod interner;
mod joiner;
mod limits;
mod lookahead;
mod names;
mod order;
mod stepper;
mod stopped;
mod structures;
mod survey;
#[cfg(test)]
mod tests;
mod trace;
mod unifier;
mod word_set;

use std::time::{Duration, Instant};

pub(crate) use engine::Engine;
pub(crate) use fragments::Fragments;
pub(crate) use stopped::Stopped;
pub(crate) use survey::{Survey, Unfinished};

use crate::parse::forest::{Count, Packed};

/// The most words in a sentence.
pub(crate) const MAX_WORDS: usize = 1024;
/// The most edges for a sentence, unless a setting says otherwise.
pub(crate) const DEFAULT_MAX_EDGES: u64 = 4_000_000;

/// How the parser decides which rules to try. The parses are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Strategy {
    /// Top-down prediction, with masks and restricted categories.
    #[default]
    Earley,
    /// Bottom-up from each rule's first daughter, filtered by the head-corner relation.
    HeadCorner,
}

/// How to parse. The limits are for each sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub strategy: Strategy,
    pub max_edges: u64,
    /// The most work, in attempts. Without it, the work follows the edge limit.
    pub max_work: Option<u64>,
    pub timeout: Option<Duration>,
    pub trace: bool,
    /// Whether to seek every category everywhere, for a [`Survey`] in place of parses.
    pub survey: bool,
    /// Whether the forest may stay empty.
    pub count_only: bool,
    /// Whether to count the chart's attempts for each rule.
    pub profile: bool,
    /// Whether daughters must be sought in the order in which they are written.
    pub written_order: bool,
    /// Whether parses may be missed, so that a good one comes sooner.
    pub prune: bool,
    /// When the work on the sentence began, if that was earlier than now.
    pub started: Option<Instant>,
    /// Whether it is known to pass a limit. The chart then runs just to see what fills it.
    pub is_hopeless: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            max_edges: DEFAULT_MAX_EDGES,
            max_work: None,
            timeout: None,
            trace: false,
            survey: false,
            count_only: false,
            profile: false,
            written_order: false,
            prune: false,
            started: None,
            is_hopeless: false,
        }
    }
}

/// The size of a chart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stats {
    pub active_edges: u64,
    pub passive_edges: u64,
    /// Tries to add an edge, by scanning, prediction or completion.
    pub attempts: u64,
    /// The attempts and all other work, in what an attempt costs.
    pub work: u64,
}

/// What came of one sentence.
#[derive(Debug)]
pub(crate) struct Parse {
    pub count: Result<Count, Stopped>,
    /// It has no root if the parser stopped.
    pub forest: Packed,
    pub stats: Stats,
    /// One line an event, if the settings ask for it.
    pub trace: Vec<String>,
    /// Empty unless the settings ask for it.
    pub survey: Survey,
    /// For each rule, its attempts. Empty unless the settings ask for them.
    pub costs: Vec<u64>,
}

impl Parse {
    /// That of a sentence for which no chart was filled.
    pub fn without_chart(count: Result<Count, Stopped>) -> Self {
        let (forest, stats, trace, survey, costs) = Default::default();
        Self { count, forest, stats, trace, survey, costs }
    }
}
