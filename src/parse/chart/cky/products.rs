//! Adds up what binary rules make of pairs of edges, by word set, rule and order state.
//!
//! Doing a rule's operations to a state takes long, and most pairs give a state that the rest of
//! the sentence cannot tell from that of an earlier pair. So pairs are first added up by a quick
//! key, and the operations are done once for each sum.

use std::ops::Range;

use super::binary::Binary;
use super::frontiers::KeyMasks;
use super::masks::BinaryRule;
use super::state::{MAX_WIDTH, StateNumbers};
use super::sums::Sum;
use super::values::EdgeValues;
use crate::parse::forest::Arithmetic;

/// Each of some left edges with each of some right ones. The edges of one side have the same words
/// and nonterminal, and differ in their order states.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pairs {
    /// The words of both sides together.
    words: u64,
    /// An index into the binary rules.
    pub rule: u32,
    /// The entries of the next pair.
    next: [u32; 2],
    first_right: u32,
    ends: [u32; 2],
}

impl Pairs {
    #[inline(always)]
    pub fn new(words: u64, rule: u32, lefts: Range<u32>, rights: Range<u32>) -> Self {
        let (next, ends) = ([lefts.start, rights.start], [lefts.end, rights.end]);
        Self { words, rule, next, first_right: rights.start, ends }
    }

    pub fn count(&self) -> usize {
        (self.ends[0] - self.next[0]) as usize * (self.ends[1] - self.first_right) as usize
    }
}

/// Derivations of one edge by one rule, before that rule's operations are done to their state.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub words: u64,
    pub rule: u32,
    /// The entries of the first pair. Their state together stands for that of all pairs.
    pub example: [u32; 2],
    /// It lacks the rule's own cost.
    pub sum: Sum,
}

pub(super) struct Products {
    pub all: Vec<Product>,
    /// The products that more pairs may still come for are those from `first_open` on.
    first_open: usize,
    open: StateNumbers,
    /// For each binary rule, what matters of the state of its daughters together.
    masks: Vec<KeyMasks>,
}

impl Products {
    pub fn new(Binary { binary, lanes, masks, .. }: &Binary) -> Self {
        let of_rule = |rule: &BinaryRule| {
            let outside = masks[rule.mother].outside;
            KeyMasks::new(lanes.demand_before(rule.operations, outside.demand), outside.words)
        };
        let masks = binary.iter().filter(|_| lanes.width() > 0).map(of_rule).collect();
        Self { all: Vec::new(), first_open: 0, open: StateNumbers::default(), masks }
    }

    /// Adds all `pairs`, which it uses up, and gives their number. Until [`Self::close`], they
    /// must all have the same words or all the same rule.
    pub fn add(
        &mut self,
        pairs: &mut Vec<Pairs>,
        grammar: &Binary,
        values: &EdgeValues,
        arithmetic: &mut Arithmetic,
    ) -> usize {
        let is_plain = pairs.first().is_none_or(|it| grammar.binary[it.rule as usize].is_plain);
        let asked = pairs.iter().filter(|_| !is_plain).map(|it| self.masks[it.rule as usize].bytes);
        // The loop is compiled apart for the two cases that nearly all rules have.
        match asked.max().unwrap_or(0) {
            0 => self.add_by_key((0, 0), pairs, grammar, values, arithmetic),
            2 => self.add_by_key((2, 1), pairs, grammar, values, arithmetic),
            bytes => {
                self.add_by_key((bytes, bytes.div_ceil(8)), pairs, grammar, values, arithmetic)
            }
        }
    }

    /// Adds pairs whose keys come from the first `bytes` of their states, and have `width` numbers.
    ///
    /// Each pass takes one pair of each list, and keeps the lists that have more. Nested loops of
    /// one to four turns would mispredict a branch for nearly every pair.
    #[inline(always)]
    fn add_by_key(
        &mut self,
        (bytes, width): (usize, usize),
        pairs: &mut Vec<Pairs>,
        Binary { lanes, .. }: &Binary,
        values: &EdgeValues,
        arithmetic: &mut Arithmetic,
    ) -> usize {
        let (mut attempts, mut key) = (0, [0; MAX_WIDTH]);
        let key = &mut key[..width];
        // The edges lie all over the table. A short loop that reads them waits for many at once,
        // where the long one below would wait for each in turn.
        for Pairs { next, ends, .. } in pairs.iter().filter(|_| width > 0) {
            let entries = [next[0], next[1], ends[0] - 1, ends[1] - 1];
            std::hint::black_box(entries.map(|entry| values.record(entry as usize).1));
        }
        while !pairs.is_empty() {
            let (lists, mut more) = (&mut pairs[..], 0);
            for at in 0..lists.len() {
                let own = lists[at];
                let Pairs { words, rule, next: example @ [left, right], .. } = own;
                let is_last = right + 1 == own.ends[1];
                let next_right =
                    std::hint::select_unpredictable(is_last, own.first_right, right + 1);
                lists[more] = Pairs { next: [left + u32::from(is_last), next_right], ..own };
                more += usize::from(lists[more].next[0] < own.ends[0]);

                let (a, b) = (values.record(left as usize), values.record(right as usize));
                let both = [&a.0[..width], &b.0[..width]];
                if width > 0 && !lanes.key(both, words, &self.masks[rule as usize], bytes, key) {
                    continue;
                }
                // One of the two is the same for all, so this label tells the other apart.
                let place = self.first_open + self.open.number(words ^ u64::from(rule), key);
                if place == self.all.len() {
                    self.all.push(Product { words, rule, example, sum: Sum::NONE });
                }
                let [a, b] =
                    [a, b].map(|(_, tally, cost)| Sum { tally: values.tally(tally), cost });
                self.all[place].sum.add(a, b, arithmetic);
            }
            attempts += pairs.len();
            pairs.truncate(more);
        }
        attempts
    }

    /// Notes that no more pairs will come for the products so far.
    pub fn close(&mut self) {
        self.first_open = self.all.len();
        self.open.clear();
    }

    /// Drops the products from `first` on.
    pub fn truncate(&mut self, first: usize) {
        self.all.truncate(first);
        self.close();
    }

    pub fn bytes(&self) -> usize {
        2 * self.all.len() * size_of::<Product>() + self.open.bytes()
    }
}
