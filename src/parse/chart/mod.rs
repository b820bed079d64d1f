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
//! | One sentence | `driver`; then `stopped` and `survey` read the result |

mod agenda;
mod cells;
mod completer;
mod driver;
mod earley;
mod edges;
mod filing;
mod filter;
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

use std::time::Duration;

pub(crate) use stopped::Stopped;
pub(crate) use survey::{Survey, Unfinished};

use self::driver::Driver;
use self::word_set::Wide;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::forest::{Count, Packed};
use crate::parse::tables::Tables;
use crate::parse::words::Lattice;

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
}

/// A parser for one thread. It keeps its memory, and what it learns of features, between sentences.
pub(crate) struct Engine<'g> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    pub settings: Settings,
    driver: Driver<'g, u64>,
}

impl<'g> Engine<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, settings: Settings) -> Self {
        Self { grammar, tables, settings, driver: Driver::new(grammar, tables) }
    }

    pub fn parse(&mut self, words: &[WordId]) -> Parse {
        self.parse_lattice(&words.iter().map(std::slice::from_ref).collect::<Vec<_>>())
    }

    /// Parses all the sentences at once that have one of the given, sorted words at each position.
    pub fn parse_lattice(&mut self, positions: &[&[WordId]]) -> Parse {
        self.parse_words(&Lattice::of_words(self.grammar, &self.tables.lexicon, positions))
    }

    /// Parses all that stands over the words of a sentence.
    pub fn parse_words(&mut self, lattice: &Lattice) -> Parse {
        let Self { grammar, tables, settings, .. } = *self;
        match lattice.length {
            0..=64 => self.driver.parse(lattice, settings),
            65..=128 => Driver::<u128>::new(grammar, tables).parse(lattice, settings),
            129..=MAX_WORDS => Driver::<Wide>::new(grammar, tables).parse(lattice, settings),
            words => Parse {
                count: Err(Stopped::too_long(words)),
                forest: Packed::default(),
                stats: Stats::default(),
                trace: Vec::new(),
                survey: Survey::default(),
            },
        }
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        self.driver.recycle(forest);
    }
}
