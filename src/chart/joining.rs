//! Under a bound on gaps, edges meet their last daughters through the cells of their word sets.
//!
//! Cells take turns, the smallest first. So a cell has most of its edges when they are paired off,
//! and all the ways to build one edge are found in a row, while its part of the forest is in cache.

use std::ops::Range;

use super::agenda::{Chart, Flow};
use super::cells::{Batch, Turn, bit};
use super::completion::stands;
use super::edge::{Edge, EdgeId, Head};
use super::feed::NONE;
use super::stepper::Content;
use super::word_set::WordSet;
use crate::forest::{Packed, Source};
use crate::tables::{Kind, Place, StateId, StepId};

/// The bit of a daughter that may have no gap. Those of the places are below it.
const COMPACT: u8 = 1 << Place::ALL.len();

/// So many completions may wait, besides those of one more active edge.
const MOST_DEFERRED: usize = 1 << 10;

/// A step that finds its daughter in a cell.
#[derive(Clone, Copy, Debug)]
struct Join {
    step: StepId,
    /// The join before it that has the same state and slot.
    previous: u32,
    rule: u32,
    dot: u8,
    /// What it asks of the daughter's words, as bits.
    asks: u8,
    /// Whether that is all there is to check.
    is_plain: bool,
}

/// What is known of a state that has edges in cells.
#[derive(Debug)]
struct Row {
    /// By what a daughter [`lacks`], the bits of the slots for which a join may still take it.
    takes: [u64; 2 * COMPACT as usize],
    /// A cell, and the edge that the plain joins make there.
    mother: (u32, EdgeId),
}

/// The joins of the states that have edges in cells. Each such state has a row.
#[derive(Debug, Default)]
pub(super) struct Joins {
    list: Vec<Join>,
    numbers: rustc_hash::FxHashMap<StateId, u32>,
    rows: Vec<Row>,
    slots: usize,
    /// For each row and slot, the last of its joins.
    last: Vec<u32>,
    /// For each bit, the first of a batch's passive edges that has it.
    firsts: Vec<u32>,
    /// What is left to complete in full: a row, a join, and the active and the passive edge.
    deferred: Vec<[u32; 4]>,
}

impl Joins {
    pub fn bytes(&self) -> usize {
        self.last.len() * 6 + self.rows.len() * size_of::<Row>() * 3 / 2
    }

    /// Takes edges from `actives` and tries them with the passive ones of `taken`. It defers all
    /// but the new ways to build a known edge of `cell`, and gives the number of those.
    #[inline]
    fn meet<W>(
        &mut self,
        (cell, members): (u32, &[(u32, EdgeId)]),
        (actives, lacks): (&mut Range<usize>, u8),
        taken: &Batch<W>,
        forest: &mut Packed,
    ) -> usize {
        let (passives, firsts, mut links) = (&members[taken.passives()], &mut self.firsts, 0);
        for (at, passive) in passives.iter().enumerate().rev() {
            firsts[bit(passive.0)] = at as u32;
        }
        while self.deferred.len() < MOST_DEFERRED
            && let Some((row, active)) = actives.next().map(|at| members[at])
        {
            let Row { ref takes, mother: (known, mother) } = self.rows[row as usize];
            let last = &self.last[row as usize * self.slots..][..self.slots];
            let mut hits = takes[usize::from(lacks)] & taken.slots;
            while hits != 0 {
                let hit = hits.trailing_zeros() as usize;
                hits &= hits - 1;
                let run = passives[firsts[hit] as usize..].iter();
                for &(slot, passive) in run.take_while(|passive| bit(passive.0) == hit) {
                    let mut next = last[slot as usize];
                    while let Some(join) = self.list.get(next as usize) {
                        if !join.is_plain || known != cell && join.asks & lacks == 0 {
                            self.deferred.push([row, next, active, passive]);
                        } else if join.asks & lacks == 0 {
                            let (rule, dot, daughter) = (join.rule, join.dot, Some(passive));
                            forest.add_link(
                                mother,
                                Source::Step { rule, dot, active, daughter }.into(),
                            );
                            links += 1;
                        }
                        next = join.previous;
                    }
                }
            }
        }
        links
    }
}

/// What a step can ask of a `daughter` that it does not offer, as bits.
#[inline]
fn lacks<W: WordSet>(found: W, daughter: W) -> u8 {
    let places =
        Place::ALL.iter().map(|&place| u8::from(!stands(place, found, daughter)) << place as u8);
    places.fold(if daughter.is_contiguous() { 0 } else { COMPACT }, |all, bit| all | bit)
}

impl<W: WordSet> Chart<'_, W> {
    fn row(&mut self, state: StateId) -> u32 {
        let Joins { list, numbers, rows, slots, last, firsts, .. } = &mut self.joins;
        let (fresh, first) = (rows.len() as u32, last.len());
        let number = *numbers.entry(state).or_insert(fresh);
        if number != fresh {
            return number;
        }
        *slots = self.feed.slots.len();
        firsts.resize(u64::BITS as usize, 0);
        last.resize(first + *slots, NONE);
        let mut row = Row { takes: [0; _], mother: (NONE, NONE) };
        let is_bare = !self.tables.has_features && self.trace.is_none();
        let steps = self.feed.state(state).steps.clone().map(|at| self.feed.step(at));
        for (live, step) in steps.filter(|(_, step)| step.joins) {
            let join = Join {
                step: live.id,
                previous: std::mem::replace(
                    &mut last[first + live.slot as usize],
                    list.len() as u32,
                ),
                rule: step.rule,
                dot: step.dot,
                asks: 1 << step.place as u8 | if step.compact { COMPACT } else { 0 },
                is_plain: is_bare && step.kind == Kind::Simple,
            };
            for (takes, lacks) in row.takes.iter_mut().zip(0_u8..) {
                *takes |= u64::from(!join.is_plain || join.asks & lacks == 0) << bit(live.slot);
            }
            list.push(join);
        }
        rows.push(row);
        number
    }

    pub fn join_active(&mut self, id: EdgeId) {
        let Edge { words, head, .. } = self.edges[id];
        let row = self.row(head.state());
        self.cells.enter(words).actives.push((row, id));
    }

    pub fn join_passive(&mut self, id: EdgeId) {
        let Edge { words, head, .. } = self.edges[id];
        if let Some(slot) = self.feed.slot(head.symbol()).filter(|_| !words.is_empty()) {
            self.cells.enter(words).passives.push((slot, id));
        }
    }

    /// Gives the smallest cells that wait their turn.
    pub fn join_round(&mut self) -> Flow {
        for (turn, cell) in self.cells.next_round() {
            match turn {
                Turn::Pair => {
                    let work = self.cells.pair_off(cell, self.tables.gaps.unwrap_or(0));
                    self.spend(work)?;
                }
                Turn::Build => self.build_cell(cell)?,
            }
        }
        Ok(())
    }

    /// Joins each two batches whose words together are those of `cell`.
    fn build_cell(&mut self, cell: u32) -> Flow {
        for pair in self.cells.take_pairs(cell) {
            let [a, b] = pair.map(|batch| self.cells.batches[batch as usize]);
            for (found, taken) in [(&a, &b), (&b, &a)] {
                let (mut actives, lacks) = (found.actives(), lacks(found.words, taken.words));
                self.spend(4 + actives.len() + taken.passives().len())?;
                while !actives.is_empty() {
                    let (members, forest) = (&self.cells.members[..], &mut self.forest);
                    let links =
                        self.joins.meet((cell, members), (&mut actives, lacks), taken, forest);
                    self.stats.attempts += links as u64;
                    self.spend(6 * links)?;
                    while let Some(deferred) = self.joins.deferred.pop() {
                        self.join_in_full(cell, deferred)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Completes as any other step does. If the join is plain, notes the edge that it made.
    #[inline(never)]
    fn join_in_full(&mut self, cell: u32, [row, join, active, passive]: [u32; 4]) -> Flow {
        let Join { step, is_plain, .. } = self.joins.list[join as usize];
        self.complete(active, step, passive)?;
        let head = Head::passive(self.tables.automaton.steps[step as usize].mother);
        let words = self.edges[active].words | self.edges[passive].words;
        let edge = Edge { words, head, content: Content::default() };
        if is_plain && let Some(mother) = self.edges.find(&edge) {
            self.joins.rows[row as usize].mother = (cell, mother);
        }
        Ok(())
    }
}
