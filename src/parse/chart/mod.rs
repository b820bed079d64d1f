//! The chart parser (Daniels 2005, chapters 5 and 6).
//!
//! An edge is a dotted rule or a symbol, a word set, an order state and a feature structure. Masks
//! belong to goals, and goals only filter edges, so each edge is built once. Each active edge meets
//! each passive one at most once, when the later of the two is filed; that keeps counts exact.

mod agenda;
mod cells;
mod completion;
mod earley;
mod edge;
mod feed;
mod filing;
mod goals;
mod head_corner;
mod index;
mod joining;
mod limits;
mod masks;
mod order;
mod runs;
mod stepper;
mod stopped;
mod structures;
mod survey;
mod trace;
mod unifier;
mod word_set;

use std::time::Duration;

pub(crate) use stopped::Stopped;
pub(crate) use survey::{Survey, Unfinished};

use self::agenda::Chart;
use self::word_set::Wide;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::forest::{Count, Packed};
use crate::parse::tables::Tables;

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
    chart: Chart<'g, u64>,
}

impl<'g> Engine<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, settings: Settings) -> Self {
        Self { grammar, tables, settings, chart: Chart::new(grammar, tables) }
    }

    pub fn parse(&mut self, words: &[WordId]) -> Parse {
        self.parse_lattice(&words.iter().map(std::slice::from_ref).collect::<Vec<_>>())
    }

    /// Parses all the sentences at once that have one of the given, sorted words at each position.
    pub fn parse_lattice(&mut self, positions: &[&[WordId]]) -> Parse {
        let Self { grammar, tables, settings, .. } = *self;
        match positions.len() {
            0..=64 => self.chart.parse(positions, settings),
            65..=128 => Chart::<u128>::new(grammar, tables).parse(positions, settings),
            129..=MAX_WORDS => Chart::<Wide>::new(grammar, tables).parse(positions, settings),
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
        self.chart.forest = forest;
    }
}
