//! What the counter has spent, and when it gives way to the chart.
//!
//! The counter has no masks, so on some sentences the chart is faster by far. The two therefore
//! race: whenever the counter's work has grown fourfold, the chart gets a third of that.

use std::time::Instant;

use crate::base::interrupt;
use crate::parse::chart::limits::{Budget, Halt};
use crate::parse::chart::{DEFAULT_MAX_EDGES, Stats};

/// The most work under the default edge limit. A unit is about a nanosecond.
const DEFAULT_WORK: u64 = 2_000_000_000;
/// How many units one attempt of the chart takes.
const ATTEMPT: u64 = 32;
/// How much work is done between two looks at the clock.
const INTERVAL: u64 = 1 << 18;

/// Why an engine has no count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It needs larger numbers.
    Overflow,
    /// It leaves the sentence to the chart.
    GiveUp,
}

pub(super) type Outcome<T = ()> = Result<T, Stop>;

impl From<Halt> for Stop {
    fn from(_: Halt) -> Self {
        Self::GiveUp
    }
}

#[inline]
pub(super) fn fits(fits: bool) -> Outcome {
    if fits { Ok(()) } else { Err(Stop::Overflow) }
}

#[inline]
pub(super) fn go_on_if(holds: bool) -> Outcome {
    if holds { Ok(()) } else { Err(Stop::GiveUp) }
}

pub(in crate::parse::chart) struct Meter<'r> {
    /// An attempt is a product of two counts.
    pub stats: Stats,
    work: u64,
    max_work: u64,
    max_bytes: u64,
    deadline: Option<Instant>,
    next_look: u64,
    next_race: u64,
    /// Runs the chart for so many attempts, and tells whether it came to an end.
    rival: &'r mut dyn FnMut(u64) -> bool,
}

impl<'r> Meter<'r> {
    pub fn new(budget: &Budget, rival: &'r mut dyn FnMut(u64) -> bool) -> Self {
        Self {
            stats: Stats::default(),
            work: 0,
            max_work: (DEFAULT_WORK / DEFAULT_MAX_EDGES).saturating_mul(budget.max_edges),
            max_bytes: budget.max_bytes / 2,
            deadline: budget.deadline,
            next_look: 0,
            next_race: u64::MAX,
            rival,
        }
    }

    /// Lets the race begin after so much more work.
    pub(super) fn race_after(&mut self, work: u64) {
        self.next_race = self.work + work;
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Outcome {
        self.work += work as u64;
        if self.work < self.next_look { Ok(()) } else { self.look() }
    }

    /// Gives up unless there is room for so much more work, and for `bytes` in all.
    pub(super) fn expect(&self, work: u64, bytes: usize) -> Outcome {
        go_on_if(self.work.saturating_add(work) <= self.max_work && bytes as u64 <= self.max_bytes)
    }

    #[cold]
    fn look(&mut self) -> Outcome {
        self.next_look = self.work + INTERVAL;
        go_on_if(self.work <= self.max_work && !interrupt::is_due(self.deadline))?;
        if self.work >= self.next_race {
            self.next_race = 4 * self.work;
            go_on_if(!(self.rival)(self.work / 3 / ATTEMPT))?;
        }
        Ok(())
    }
}
