//! The settings of a parse, and the one budget that holds a sentence to its limits.
//!
//! Work is counted and not timed, so every limit but the timeout is reached at the same point on
//! every run. A unit of work is about a nanosecond.

use std::time::Duration;

use crate::base::clock::Instant;
use crate::base::interrupt;

/// The most words in a sentence. It is the size of the widest word set.
pub(crate) const MAX_WORDS: usize = 1024;
/// The most edges for a sentence, unless a setting says otherwise.
pub(crate) const DEFAULT_MAX_EDGES: u64 = 4_000_000;
/// The memory that goes with the default edge limit. With what the allocator wastes, it keeps a
/// process under 2 GiB. A higher edge limit raises it in proportion.
const DEFAULT_BYTES: u64 = 1400 << 20;
/// The work that goes with the default edge limit: some ten seconds, after which a user would
/// rather be told what to change.
const DEFAULT_WORK: u64 = 8_000_000_000;
/// The units of work that one attempt to join two edges counts as. An attempt takes about that many
/// nanoseconds.
pub(crate) const ATTEMPT: usize = 16;
/// Edges and links have 32-bit numbers, which would run out past this much memory.
const MOST_BYTES: u64 = 40 << 30;
/// Memory and the clock are checked once in this many units of work. The checks then cost under one
/// percent.
const INTERVAL: u64 = 1 << 14;

/// How the parser predicts which rules to try. The parses are the same.
///
/// A sentence with free word order is mostly parsed bottom-up, where the strategy makes no
/// difference. Under [`Parser::trace`](crate::Parser::trace), every sentence is parsed by prediction.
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

/// The bounds on gaps that pruning sets, which are tighter than the grammar's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GapBounds {
    pub phrases: Option<usize>,
    pub active_edges: Option<usize>,
}

/// How to parse. The limits are for each sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub strategy: Strategy,
    pub max_edges: u64,
    /// The most work, in attempts. Without it, the work follows the edge limit.
    pub max_work: Option<u64>,
    pub timeout: Option<Duration>,
    /// When the work on the sentence began, if that was earlier than this parse.
    pub started: Option<Instant>,
    pub trace: bool,
    /// Whether every phrase of every category is a root, and not just the parses of the sentence.
    pub seeks_everything: bool,
    /// Whether to make a survey of what the words allow, in place of parses.
    pub survey: bool,
    /// Whether only the count is wanted, so that nothing is weighed and no forest is kept.
    pub count_only: bool,
    /// Whether to count the attempts of each rule.
    pub profile: bool,
    /// Whether daughters must be sought in the order in which they are written.
    pub written_order: bool,
    /// Whether parses may be missed, so that a good one comes sooner.
    pub prune: bool,
    pub gaps: GapBounds,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            max_edges: DEFAULT_MAX_EDGES,
            max_work: None,
            timeout: None,
            started: None,
            trace: false,
            seeks_everything: false,
            survey: false,
            count_only: false,
            profile: false,
            written_order: false,
            prune: false,
            gaps: GapBounds::default(),
        }
    }
}

impl Settings {
    /// Starts the clock unless it is running, so that all parses under the result share one timeout.
    pub fn with_clock_running(self) -> Self {
        Self { started: self.started.or_else(|| self.timeout.map(|_| Instant::now())), ..self }
    }
}

/// What ends a parse early. Rules are given by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Edges,
    Memory,
    Work,
    /// An estimate shows that the limit on edges, memory or work will be reached.
    Foreseen,
    Time,
    /// The number of parses is too large to be written down.
    Count,
    /// A rule keeps making new categories over the same words, such as the structure with this number.
    Growth {
        rule: u32,
        structure: u32,
    },
    /// A rule makes one category that is too large.
    TooLarge(u32),
    /// No daughter of a rule has supplied the list that it splices at this dot.
    UnknownList(u32, u8),
    /// Too many global compactions may yet match a daughter of this rule.
    Undecided(u32),
    /// The appends in a step of this rule can cut their lists in too many ways.
    Cuts(u32),
}

impl Halt {
    /// Whether the chart was too large, so that a smaller one might have been finished.
    pub fn is_of_size(self) -> bool {
        matches!(self, Self::Edges | Self::Memory | Self::Work | Self::Foreseen | Self::Time)
    }
}

pub(crate) type Flow<T = ()> = Result<T, Halt>;

/// The size of a chart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ChartSize {
    pub active_edges: u64,
    pub passive_edges: u64,
    /// The tries to add an edge, by scanning, prediction or completion.
    pub attempts: u64,
    /// All the work of the parse, as a number of attempts.
    pub work: u64,
}

/// The limits on one sentence, and the work that has been done against them.
#[derive(Clone)]
pub(crate) struct Budget {
    pub max_edges: u64,
    pub max_bytes: u64,
    max_work: u64,
    pub timeout: Option<Duration>,
    deadline: Option<Instant>,
    work: u64,
    next_look: u64,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(&Settings::default())
    }
}

impl Budget {
    pub fn new(settings: &Settings) -> Self {
        let Settings { max_edges, max_work, timeout, started, .. } = settings.with_clock_running();
        let scaled = |default: u64| (default / DEFAULT_MAX_EDGES).saturating_mul(max_edges);
        let asked = max_work.map(|attempts| attempts.saturating_mul(ATTEMPT as u64));
        Self {
            max_edges,
            max_bytes: scaled(DEFAULT_BYTES).clamp(DEFAULT_BYTES, MOST_BYTES),
            // With a very low edge limit, the message should name that limit. So the limit on work
            // does not shrink with it.
            max_work: asked.unwrap_or(scaled(DEFAULT_WORK).max(1 << 24)),
            timeout,
            deadline: started
                .zip(timeout)
                .and_then(|(started, timeout)| started.checked_add(timeout)),
            work: 0,
            next_look: 0,
        }
    }

    /// The work so far, as a number of attempts.
    pub fn spent(&self) -> u64 {
        self.work / ATTEMPT as u64
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn work_left(&self) -> u64 {
        self.max_work.saturating_sub(self.work)
    }

    /// The shares of the limits on work and on memory that are used, with `bytes` in use.
    pub fn shares(&self, bytes: usize) -> [f64; 2] {
        [self.work as f64 / self.max_work as f64, bytes as f64 / self.max_bytes as f64]
    }

    /// Adds work, and tells whether it is time to [`check`](Self::check).
    #[inline]
    #[must_use]
    pub fn add_work(&mut self, work: usize) -> bool {
        self.work += work as u64;
        self.work >= self.next_look
    }

    /// Adds work, and from time to time checks the limits. `bytes` gives the memory in use.
    #[inline]
    pub fn spend(&mut self, work: usize, bytes: impl FnOnce() -> usize) -> Flow {
        if self.add_work(work) { self.check(bytes()) } else { Ok(()) }
    }

    /// Fails if a limit is passed, with `bytes` in use.
    #[cold]
    pub fn check(&mut self, bytes: usize) -> Flow {
        self.next_look = self.work + INTERVAL;
        self.check_time()?;
        if bytes as u64 > self.max_bytes {
            Err(Halt::Memory)
        } else if self.work > self.max_work {
            Err(Halt::Work)
        } else {
            Ok(())
        }
    }

    pub fn check_time(&self) -> Flow {
        if interrupt::is_due(self.deadline) { Err(Halt::Time) } else { Ok(()) }
    }

    #[inline]
    pub fn check_edges(&self, edges: u64) -> Flow {
        if edges > self.max_edges { Err(Halt::Edges) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_checked_at_intervals() {
        let mut budget = Budget::new(&Settings { max_work: Some(1_000), ..Settings::default() });
        assert_eq!(budget.spend(ATTEMPT, || 0), Ok(()));
        assert_eq!(budget.spend(ATTEMPT, || usize::MAX), Ok(()));
        assert_eq!(budget.spend(2_000 * ATTEMPT, || 0), Err(Halt::Work));
    }

    #[test]
    fn a_higher_edge_limit_allows_more_memory() {
        let check = |max_edges| {
            Budget::new(&Settings { max_edges, ..Settings::default() }).check(2_000 << 20)
        };
        assert_eq!(check(DEFAULT_MAX_EDGES), Err(Halt::Memory));
        assert_eq!(check(2 * DEFAULT_MAX_EDGES), Ok(()));
    }
}
