//! The values of the edges over one word set, while they are added up.

use rustc_hash::FxHashMap;

use super::frontiers::FrontiersId;
use super::ground::Nonterminal;
use crate::parse::forest::{Arithmetic, Tally};
use crate::parse::tables::{Cost, Id};

/// The value of some derivations: their number, and the cost of the best.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sum {
    pub tally: Tally,
    pub cost: Cost,
}

impl Sum {
    pub const NONE: Self = Self { tally: Tally::ZERO, cost: Cost::UNKNOWN };

    /// The value of one derivation.
    pub fn one(cost: Cost) -> Self {
        Self { tally: Tally::ONE, cost }
    }

    /// Adds the derivations that have one of `a` and one of `b`.
    #[inline(always)]
    pub fn add(&mut self, a: Self, b: Self, arithmetic: &mut Arithmetic) {
        arithmetic.add_product(&mut self.tally, a.tally, b.tally);
        self.cost = self.cost.min(a.cost + b.cost);
    }
}

/// A sum for each nonterminal and order state.
pub(super) struct Sums {
    /// First comes the sum of each nonterminal with the empty state. The others are added as needed.
    pub slots: Vec<Sum>,
    /// For each slot, its state and the next slot of its nonterminal, or 0.
    chains: Vec<(FrontiersId, u32)>,
    with_state: FxHashMap<(Nonterminal, FrontiersId), u32>,
    /// The nonterminals that may have a sum, as bits.
    touched: Vec<u64>,
    nonterminals: usize,
}

impl Sums {
    pub fn new(nonterminals: usize) -> Self {
        let (slots, chains) =
            (vec![Sum::NONE; nonterminals], vec![Default::default(); nonterminals]);
        let touched = vec![0; nonterminals.div_ceil(64)];
        Self { slots, chains, with_state: FxHashMap::default(), touched, nonterminals }
    }

    #[inline]
    pub fn touch(&mut self, id: Nonterminal) {
        self.touched[id.index() / 64] |= 1 << (id.index() % 64);
    }

    /// The place in `slots` of an edge, which is made if it is new.
    #[inline]
    pub fn slot(&mut self, id: Nonterminal, state: FrontiersId) -> usize {
        self.touch(id);
        if state == FrontiersId::default() {
            return id.index();
        }
        *self.with_state.entry((id, state)).or_insert_with(|| {
            let slot = self.slots.len() as u32;
            let next = std::mem::replace(&mut self.chains[id.index()].1, slot);
            self.slots.push(Sum::NONE);
            self.chains.push((state, next));
            slot
        }) as usize
    }

    /// The state of a slot, and the next slot of its nonterminal.
    #[inline]
    pub fn chain(&self, slot: usize) -> (FrontiersId, Option<usize>) {
        let (state, next) = self.chains[slot];
        (state, (next != 0).then_some(next as usize))
    }

    /// The lowest nonterminal that may have a sum. None is lower than `from`.
    #[inline]
    pub fn first(&self, from: usize) -> Option<Nonterminal> {
        let block = (from / 64..self.touched.len()).find(|&block| self.touched[block] != 0)?;
        Some(Id::new(64 * block + self.touched[block].trailing_zeros() as usize))
    }

    #[inline]
    pub fn remove(&mut self, id: Nonterminal) {
        self.touched[id.index() / 64] &= !(1 << (id.index() % 64));
        (self.slots[id.index()], self.chains[id.index()].1) = (Sum::NONE, 0);
    }

    /// Gets ready for the next word set, once all nonterminals have been removed.
    #[inline]
    pub fn reset(&mut self) {
        if self.slots.len() > self.nonterminals {
            self.slots.truncate(self.nonterminals);
            self.chains.truncate(self.nonterminals);
            self.with_state.clear();
        }
    }
}
