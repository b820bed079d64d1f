//! The values of the edges over one word set, while they are added up.

use super::ground::Nonterminal;
use super::state::{MAX_WIDTH, StateNumbers};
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
    /// For each slot, the next slot of its nonterminal, or 0.
    chains: Vec<u32>,
    /// The numbers of the slots that were added, and their states in `width` numbers each.
    added: StateNumbers,
    states: Vec<u64>,
    width: usize,
    /// The nonterminals that may have a sum, as bits.
    touched: Vec<u64>,
    nonterminals: usize,
}

impl Sums {
    pub fn new(nonterminals: usize, width: usize) -> Self {
        let (slots, chains) =
            (vec![Sum::NONE; nonterminals], vec![Default::default(); nonterminals]);
        let touched = vec![0; nonterminals.div_ceil(64)];
        Self {
            slots,
            chains,
            added: StateNumbers::default(),
            states: Vec::new(),
            width,
            touched,
            nonterminals,
        }
    }

    #[inline]
    pub fn touch(&mut self, id: Nonterminal) {
        self.touched[id.index() / 64] |= 1 << (id.index() % 64);
    }

    /// The place in `slots` of an edge with a stored state, which is made if it is new.
    #[inline(always)]
    pub fn slot(&mut self, id: Nonterminal, state: &[u64]) -> usize {
        self.touch(id);
        if state.iter().all(|&number| number == 0) {
            return id.index();
        }
        let slot = self.nonterminals + self.added.number(id.0.into(), state);
        if slot == self.slots.len() {
            let next = std::mem::replace(&mut self.chains[id.index()], slot as u32);
            self.slots.push(Sum::NONE);
            self.chains.push(next);
            state.iter().for_each(|&number| self.states.push(number));
        }
        slot
    }

    /// The stored state of a slot.
    #[inline]
    pub fn state(&self, slot: usize) -> &[u64] {
        match slot.checked_sub(self.nonterminals) {
            Some(number) => &self.states[number * self.width..][..self.width],
            None => &[0; MAX_WIDTH][..self.width],
        }
    }

    /// The next slot of the same nonterminal.
    #[inline]
    pub fn next(&self, slot: usize) -> Option<usize> {
        Some(self.chains[slot] as usize).filter(|&next| next != 0)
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
        (self.slots[id.index()], self.chains[id.index()]) = (Sum::NONE, 0);
    }

    /// Gets ready for the next word set, once all nonterminals have been removed.
    #[inline]
    pub fn reset(&mut self) {
        if self.slots.len() > self.nonterminals {
            self.slots.truncate(self.nonterminals);
            self.chains.truncate(self.nonterminals);
            self.added.clear();
            self.states.clear();
        }
    }
}
