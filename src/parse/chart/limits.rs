//! The limits on one sentence. All but the timeout are reached at the same point on every run.

use std::time::{Duration, Instant};

use super::forecast::Shares;
use super::structures::StructureId;
use super::{DEFAULT_MAX_EDGES, Settings};
use crate::base::interrupt;
use crate::parse::forest::Uncounted;

/// The memory that goes with the default edge limit. A higher limit raises it in proportion.
const DEFAULT_BYTES: u64 = 1400 << 20;
/// The same for work, in units of one comparison of word sets.
const DEFAULT_WORK: u64 = 8_000_000_000;
/// What one attempt costs in those units.
pub(super) const ATTEMPT: usize = 16;
/// Edges, links and list items have 32-bit numbers.
const MOST_BYTES: u64 = 40 << 30;
/// The work that shows what fills the chart of a hopeless sentence.
const SAMPLE_WORK: u64 = 1 << 24;
/// How much work is done between two looks at the memory and the clock.
const INTERVAL: u64 = 1 << 14;

/// What ends a parse early. Rules are given by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Edges,
    Memory,
    Work,
    /// It is clear that one of those three will be reached.
    Foreseen,
    Time,
    Count,
    /// A rule keeps making new categories over the same words, such as this one.
    Growth(u32, StructureId),
    TooLarge(u32),
    /// The list of a rule's daughter is not known when its turn comes.
    UnknownList(u32, u8),
    Undecided(u32),
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

impl From<Uncounted> for Halt {
    fn from(why: Uncounted) -> Self {
        match why {
            Uncounted::TooLarge => Self::Count,
            Uncounted::OutOfTime => Self::Time,
        }
    }
}

/// How many units of work it takes to compare two word sets of type `W`.
#[inline]
pub(super) fn width<W>() -> usize {
    size_of::<W>().div_ceil(16)
}

/// The limits, and the work that has been done against them.
pub(super) struct Budget {
    pub max_edges: u64,
    pub max_bytes: u64,
    max_work: u64,
    is_hopeless: bool,
    pub timeout: Option<Duration>,
    pub deadline: Option<Instant>,
    pub attempts: u64,
    work: u64,
    next_look: u64,
}

impl Budget {
    pub fn new(settings: &Settings) -> Self {
        let scaled =
            |default: u64| (default / DEFAULT_MAX_EDGES).saturating_mul(settings.max_edges);
        let asked = settings.max_work.map(|work| work.saturating_mul(ATTEMPT as u64));
        Self {
            max_edges: settings.max_edges,
            max_bytes: scaled(DEFAULT_BYTES).clamp(DEFAULT_BYTES, MOST_BYTES),
            max_work: asked.unwrap_or(scaled(DEFAULT_WORK).max(1 << 24)),
            is_hopeless: settings.is_hopeless,
            timeout: settings.timeout,
            deadline: settings.timeout.and_then(|timeout| {
                settings.started.unwrap_or_else(Instant::now).checked_add(timeout)
            }),
            attempts: 0,
            work: 0,
            next_look: 0,
        }
    }

    /// The work so far, in attempts.
    pub fn spent(&self) -> u64 {
        self.work / ATTEMPT as u64
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The shares of the limits on work and on memory that are used, with `bytes` in use.
    pub fn shares(&self, bytes: usize) -> Shares {
        [self.work as f64 / self.max_work as f64, bytes as f64 / self.max_bytes as f64]
    }

    /// The share of the limit that so much `work` is, with word sets of type `W`.
    pub fn share_of<W>(&self, work: usize) -> f64 {
        (work * width::<W>()) as f64 / self.max_work as f64
    }

    /// The most attempts that the limit on work allows, with word sets of type `W`.
    pub fn most_attempts<W>(&self) -> u64 {
        self.max_work / (ATTEMPT * width::<W>()) as u64
    }

    pub fn is_late(&self) -> bool {
        interrupt::is_due(self.deadline)
    }

    /// Adds work, and tells whether it is time to [`check`](Self::check).
    #[inline]
    #[must_use]
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work as u64;
        self.work >= self.next_look
    }

    /// Fails if a limit is passed, with `bytes` in use.
    pub fn check(&mut self, bytes: usize) -> Flow {
        self.next_look = self.work + INTERVAL;
        if self.is_late() {
            Err(Halt::Time)
        } else if bytes as u64 > self.max_bytes {
            Err(Halt::Memory)
        } else if self.work > self.max_work {
            Err(Halt::Work)
        } else if self.is_hopeless && self.work > SAMPLE_WORK {
            Err(Halt::Foreseen)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_checked_at_intervals() {
        let mut budget = Budget::new(&Settings { max_work: Some(1_000), ..Settings::default() });
        assert!(budget.spend(ATTEMPT));
        assert_eq!(budget.check(0), Ok(()));
        assert!(!budget.spend(ATTEMPT));
        assert!(budget.spend(2_000 * ATTEMPT));
        assert_eq!(budget.check(0), Err(Halt::Work));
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
