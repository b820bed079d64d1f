//! Under a bound on gaps, edges meet their last daughters through the cells of their word sets.
//!
//! Cells take turns, the smallest first. So a cell has most of its edges when they are paired off,
//! and all the ways to build one edge are found in a row, while its part of the forest is in cache.

use super::agenda::{Chart, Flow};
use super::cells::{Batch, Turn};
use super::completion::stands;
use super::edge::{Edge, EdgeId, Head};
use super::feed::NONE;
use super::stepper::Content;
use super::word_set::WordSet;
use crate::forest::Source;
use crate::tables::{Kind, Place, StateId, StepId};

/// The bit of a daughter that may have no gap. Those of the places are below it.
const COMPACT: u8 = 1 << 7;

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

/// The joins of the states that have edges in cells. Each such state has a row.
#[derive(Debug, Default)]
pub(super) struct Joins {
    list: Vec<Join>,
    rows: rustc_hash::FxHashMap<StateId, u32>,
    /// For each row and slot, the last of its joins.
    last: Vec<u32>,
    /// For each row, a cell and the edge that its plain joins make there.
    mothers: Vec<(u32, EdgeId)>,
}

impl Joins {
    pub fn bytes(&self) -> usize {
        self.last.len() * 6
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
        let (fresh, first) = (self.joins.mothers.len() as u32, self.joins.last.len());
        let row = *self.joins.rows.entry(state).or_insert(fresh);
        if row != fresh {
            return row;
        }
        self.joins.mothers.push((NONE, NONE));
        self.joins.last.resize(first + self.feed.slots.len(), NONE);
        let is_bare = !self.tables.has_features && self.trace.is_none();
        for at in self.feed.state(state).steps.clone() {
            let (live, step) = self.feed.step(at);
            if step.joins {
                let number = self.joins.list.len() as u32;
                self.joins.list.push(Join {
                    step: live.id,
                    previous: std::mem::replace(
                        &mut self.joins.last[first + live.slot as usize],
                        number,
                    ),
                    rule: step.rule,
                    dot: step.dot,
                    asks: 1 << step.place as u8 | if step.compact { COMPACT } else { 0 },
                    is_plain: is_bare && step.kind == Kind::Simple,
                });
            }
        }
        row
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
        let members = std::mem::take(&mut self.cells.members);
        let built = self.cells.take_pairs(cell).into_iter().try_for_each(|pair| {
            let [a, b] = pair.map(|batch| self.cells.batches[batch as usize]);
            self.meet(cell, &members, a, b)?;
            self.meet(cell, &members, b, a)
        });
        self.cells.members = members;
        built
    }

    #[inline]
    fn meet(
        &mut self,
        cell: u32,
        members: &[(u32, EdgeId)],
        found: Batch<W>,
        taken: Batch<W>,
    ) -> Flow {
        let (actives, passives) = (&members[found.actives()], &members[taken.passives()]);
        let (lacks, slots, mut attempts) =
            (lacks(found.words, taken.words), self.feed.slots.len(), 0);
        for &(row, active) in actives {
            let row = row as usize;
            for &(slot, passive) in passives {
                let mut next = self.joins.last[row * slots + slot as usize];
                while let Some(&join) = self.joins.list.get(next as usize) {
                    next = join.previous;
                    let (known, mother) = self.joins.mothers[row];
                    if join.is_plain && join.asks & lacks != 0 {
                        continue;
                    } else if join.is_plain && known == cell {
                        let Join { rule, dot, .. } = join;
                        let source = Source::Step { rule, dot, active, daughter: Some(passive) };
                        self.forest.add_link(mother, source.into());
                        attempts += 1;
                    } else if let Some(mother) = self.join_in_full(join, active, passive)? {
                        self.joins.mothers[row] = (cell, mother);
                    }
                }
            }
        }
        self.stats.attempts += attempts as u64;
        self.spend(4 + actives.len() * passives.len() + 4 * attempts)
    }

    /// Completes as any other step does. If the join is plain, gives the edge that it made.
    #[inline(never)]
    fn join_in_full(
        &mut self,
        join: Join,
        active: EdgeId,
        passive: EdgeId,
    ) -> Flow<Option<EdgeId>> {
        self.complete(active, join.step, passive)?;
        let head = Head::passive(self.tables.automaton.steps[join.step as usize].mother);
        let words = self.edges[active].words | self.edges[passive].words;
        Ok(join
            .is_plain
            .then(|| self.edges.find(&Edge { words, head, content: Content::default() }))
            .flatten())
    }
}
