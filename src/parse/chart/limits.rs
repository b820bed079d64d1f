//! The limits on one sentence. All but the timeout are reached at the same point on every run.

use std::time::{Duration, Instant};

use super::agenda::{Chart, Flow};
use super::edge::Edge;
use super::stopped::Halt;
use super::word_set::WordSet;
use super::{DEFAULT_MAX_EDGES, Settings};
use crate::base::interrupt;

/// The memory that goes with the default edge limit. A higher limit raises it in proportion.
const DEFAULT_BYTES: u64 = 1400 << 20;
/// The same for work, in units of one comparison of word sets.
const DEFAULT_WORK: u64 = 8_000_000_000;
/// What one attempt costs in those units.
const ATTEMPT: u64 = 16;
/// Edges, links and list items have 32-bit numbers.
const MOST_BYTES: u64 = 40 << 30;
/// How much work is done between two looks at the memory and the clock.
const INTERVAL: u64 = 1 << 14;

pub(super) struct Budget {
    pub max_edges: u64,
    pub max_bytes: u64,
    max_work: u64,
    pub timeout: Option<Duration>,
    pub deadline: Option<Instant>,
    /// What the parser remembered from earlier sentences.
    inherited_bytes: usize,
    work: u64,
    next_look: u64,
}

impl Budget {
    pub fn new(settings: &Settings, inherited_bytes: usize) -> Self {
        let scaled =
            |default: u64| (default / DEFAULT_MAX_EDGES).saturating_mul(settings.max_edges);
        Self {
            max_edges: settings.max_edges,
            max_bytes: scaled(DEFAULT_BYTES).clamp(DEFAULT_BYTES, MOST_BYTES),
            max_work: settings
                .max_work
                .map_or(scaled(DEFAULT_WORK).max(1 << 24), |work| work.saturating_mul(ATTEMPT)),
            timeout: settings.timeout,
            deadline: settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            inherited_bytes,
            work: 0,
            next_look: 0,
        }
    }

    /// The work so far, in attempts.
    pub fn spent(&self) -> u64 {
        self.work / ATTEMPT
    }
}

impl<W: WordSet> Chart<'_, W> {
    /// Counts one try to add an edge.
    #[inline]
    pub fn attempt(&mut self) -> Flow {
        self.stats.attempts += 1;
        self.spend(ATTEMPT as usize)
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Flow {
        // A wider word set takes longer to compare.
        self.budget.work += (work * size_of::<W>().div_ceil(16)) as u64;
        if self.budget.work < self.budget.next_look { Ok(()) } else { self.check_limits() }
    }

    #[cold]
    pub fn check_limits(&mut self) -> Flow {
        self.budget.next_look = self.budget.work + INTERVAL;
        let bytes = self.edges.all().len() * (size_of::<Edge<W>>() + 48)
            + self.forest.bytes()
            + self.index.bytes()
            + self.cells.bytes()
            + self.joins.bytes()
            + self.stepper.orders.bytes()
            + (self.remembered_bytes() - self.budget.inherited_bytes);
        if interrupt::is_due(self.budget.deadline) {
            Err(Halt::Time)
        } else if bytes as u64 > self.budget.max_bytes {
            Err(Halt::Memory)
        } else if self.budget.work > self.budget.max_work {
            Err(Halt::Work)
        } else {
            Ok(())
        }
    }
}
