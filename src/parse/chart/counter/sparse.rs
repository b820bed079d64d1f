//! Counts where word sets may have any gaps, so that only those are kept which have a count.
//!
//! The sets of one nonterminal and one size are a layer. For each word, a layer has a bit vector
//! of the sets that have it, so the partners of a set are found 64 at a time.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::binary::{Binary, Rule, WHOLE};
use super::geometry::{ANY_RUNS, Position};
use super::meter::{Meter, Outcome, fits};
use super::number::Number;
use crate::compile::analysis::bits;
use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::Id;

/// The work after which the chart may try.
const HEAD_START: u64 = 500_000;
/// The work of looking up a word set.
const LOOK_UP: usize = 8;
/// The memory of a word set, beside its count.
const SET_BYTES: usize = 48;

#[derive(Clone, Default)]
struct Layer<N> {
    sets: Vec<(u64, N)>,
    places: FxHashMap<u64, u32>,
    /// The words of all its sets.
    words: u64,
    /// For each 64 sets and each word of the sentence, the sets that have the word.
    vectors: Vec<u64>,
}

impl<N: Number> Layer<N> {
    #[inline]
    fn count_of(&mut self, words: u64) -> &mut N {
        let place = match self.places.entry(words) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.sets.push((words, N::default()));
                *new.insert(self.sets.len() as u32 - 1)
            }
        };
        &mut self.sets[place as usize].1
    }

    /// Makes the bit vectors, once it has all its sets.
    fn close(&mut self, length: usize) {
        self.vectors = vec![0; self.sets.len().div_ceil(64) * length];
        for (place, &(words, _)) in self.sets.iter().enumerate() {
            self.words |= words;
            bits(words)
                .for_each(|word| self.vectors[place / 64 * length + word] |= 1 << (place % 64));
        }
    }
}

#[inline]
fn obeys(words: u64, runs: u8) -> bool {
    runs == ANY_RUNS || !words.has_more_gaps_than(usize::from(runs.max(1)) - 1)
}

pub(super) fn count<N: Number>(grammar: &Binary, length: usize, meter: &mut Meter) -> Outcome<N> {
    meter.race_after(HEAD_START);
    let rules = grammar.rules_by(|rule| Some(rule.mother));
    // By size, and then by nonterminal.
    let mut layers: Vec<Vec<Layer<N>>> = vec![Vec::new()];
    let (mut sets, mut last_work) = (0, 1);
    for size in 1..=length {
        let (mut round, before) = (vec![Layer::<N>::default(); grammar.nonterminals], meter.work());
        for &(id, words, ways) in grammar.lexical.iter().filter(|word| word.1.count() == size) {
            fits(round[id.index()].count_of(words).add(&N::from(ways)))?;
        }
        for mother in 0..grammar.nonterminals {
            let (done, [layer, ..]) = round.split_at_mut(mother) else { continue };
            for rule in rules[mother].iter().filter(|rule| rule.runs != WHOLE || size == length) {
                if rule.is_unary() {
                    let daughters = &done[rule.left.index()].sets;
                    meter.spend(LOOK_UP * daughters.len())?;
                    for (words, count) in daughters.iter().filter(|set| obeys(set.0, rule.runs)) {
                        fits(layer.count_of(*words).add(count))?;
                    }
                    continue;
                }
                meter.spend(2 * size)?;
                for part in 1..size {
                    let left = &layers[part][rule.left.index()];
                    let right = &layers[size - part][rule.right.index()];
                    for left in left.sets.iter().take_while(|_| !right.sets.is_empty()) {
                        Join { rule, left, right, size, length }.add_to(layer, meter)?;
                        meter
                            .expect(0, (sets + layer.sets.len()) * (SET_BYTES + size_of::<N>()))?;
                    }
                }
            }
            layer.close(length);
            sets += layer.sets.len();
        }
        layers.push(round);
        // While the work grows by more than half a word could explain, take it to go on so.
        let work = (meter.work() - before).max(1);
        let growth = work / std::mem::replace(&mut last_work, work);
        if growth > 4 && (3..length / 2).contains(&size) {
            meter.expect(work * growth.min(16), 0)?;
        }
        // The sizes up to as far past the middle have more sets to split.
        if growth > 0 {
            meter.expect(work * length.saturating_sub(2 * size) as u64, 0)?;
        }
    }
    meter.stats.passive_edges += sets as u64;
    let root = layers[length][grammar.root().index()].sets.pop();
    Ok(root.map_or_else(N::default, |(_, count)| count))
}

/// One set as the left daughter of a rule, and the layer in which to seek the right one.
struct Join<'a, N> {
    rule: &'a Rule,
    left: &'a (u64, N),
    right: &'a Layer<N>,
    /// The number of the mother's words, and of the sentence's.
    size: usize,
    length: usize,
}

impl<N: Number> Join<'_, N> {
    #[inline]
    fn add_to(&self, mothers: &mut Layer<N>, meter: &mut Meter) -> Outcome {
        let Self { rule, left: (found, count), right, size, length } = *self;
        let (mut all_fit, mut tried, mut products) = (true, 0, 0);
        let is_free = Position::ALL.iter().all(|&position| rule.positions.has(position));
        let mut take = |place: usize| {
            let (words, other) = &right.sets[place];
            tried += 1;
            if obeys(found | words, rule.runs)
                && (is_free || rule.positions.has(Position::of(*found, *words)))
            {
                all_fit &= mothers.count_of(found | words).add_product(count, other);
                products += 1;
            }
        };
        let work = if rule.runs <= 1 {
            let starts = found.end().saturating_sub(size)..found.start().min(length - size) + 1;
            let rests = starts.clone().map(|start| u64::range(start, start + size) & !found);
            rests.filter_map(|rest| right.places.get(&rest)).for_each(|&at| take(at as usize));
            starts.len() * LOOK_UP
        } else {
            let (mut words, mut banned) = ([0; 64], 0);
            for word in bits(self.banned() & right.words) {
                (words[banned], banned) = (word as u8, banned + 1);
            }
            for (vectors, first) in right.vectors.chunks_exact(length).zip((0..).step_by(64)) {
                let clashes = words[..banned].iter().map(|&word| vectors[usize::from(word)]);
                let free = !clashes.fold(0, |all, sets| all | sets);
                bits(free & u64::before(right.sets.len() - first)).for_each(|at| take(first + at));
            }
            right.sets.len().div_ceil(64) * (2 + banned / 2)
        };
        fits(all_fit)?;
        meter.stats.attempts += products as u64;
        meter.spend(8 + work + 2 * tried + products * (LOOK_UP + count.cost()))
    }

    /// Words that the right daughter cannot have.
    #[inline]
    fn banned(&self) -> u64 {
        let (found, allows) = (self.left.0, |some| self.rule.positions.has_any(some));
        let mut banned = found;
        if !allows(&Position::ALL[..3]) {
            banned |=
                u64::before(if allows(&[Position::Later]) { found.start() } else { found.end() });
        }
        if !allows(&Position::ALL[2..]) {
            banned |= !u64::before(found.start());
        }
        banned
    }
}
