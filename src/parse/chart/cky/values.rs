//! The order state, count and cost of each finished edge.

use super::state::OrderState;
use super::sums::Sum;
use crate::parse::forest::{Tally, make_room};
use crate::parse::tables::Cost;

/// The top bit of a short tally. It says that the other bits are an index into [`EdgeValues::large`].
pub(super) const LARGE: u64 = 1 << 63;

/// A record of a few numbers for each edge: its state, its short tally, and its cost if anything is
/// weighed. Filling a table mostly waits for memory, and so one cache line has all three.
#[derive(Debug)]
pub(super) struct EdgeValues {
    records: Vec<u64>,
    /// The tallies that do not fit in 63 bits.
    large: Vec<Tally>,
    /// The numbers in a state.
    pub width: usize,
    pub weighs: bool,
}

impl EdgeValues {
    pub fn new(width: usize, weighs: bool) -> Self {
        Self { records: Vec::new(), large: Vec::new(), width, weighs }
    }

    #[inline]
    pub fn push(&mut self, state: &[u64], Sum { tally, cost }: Sum) {
        make_room(&mut self.records, state.len() + 3);
        state.iter().for_each(|&number| self.records.push(number));
        self.records.push(tally.small().unwrap_or_else(|| {
            self.large.push(tally);
            LARGE | (self.large.len() - 1) as u64
        }));
        if self.weighs {
            self.records.extend(cost.halves());
        }
    }

    /// The stored state of an edge, its short tally and its cost.
    #[inline(always)]
    pub fn record(&self, entry: usize) -> (&[u64], u64, Cost) {
        let size = self.width + 1 + 2 * usize::from(self.weighs);
        let (state, rest) = self.records[entry * size..][..size].split_at(self.width);
        match *rest {
            [tally, low, high] => (state, tally, Cost::of_halves([low, high])),
            _ => (state, rest[0], Cost::ZERO),
        }
    }

    #[inline]
    pub fn state(&self, entry: usize) -> OrderState {
        OrderState::of(self.record(entry).0)
    }

    /// The tally that a short one stands for.
    #[inline(always)]
    pub fn tally(&self, short: u64) -> Tally {
        short.checked_sub(LARGE).map_or(short.into(), |at| self.large[at as usize])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.records[..]) + size_of_val(&self.large[..])
    }
}
