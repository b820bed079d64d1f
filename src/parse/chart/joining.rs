//! Under a bound on gaps, edges meet their last daughters through the cells of their word sets.
//!
//! Cells take turns, the smallest first. So a cell has most of its edges when they are paired off,
//! and all the ways to build one edge are found in a row, while its part of the forest is in cache.

use super::agenda::{Chart, Flow};
use super::cells::Turn;
use super::completion::stands;
use super::edge::{Edge, EdgeId, Head};
use super::feed::{NONE, SlotId};
use super::stepper::Content;
use super::word_set::WordSet;
use crate::parse::forest::Source;
use crate::parse::tables::{Kind, Place, StateId, StepId};

/// The bit of a daughter that may have no gap. Those of the places are below it.
const COMPACT: u8 = 1 << Place::ALL.len();

/// So many candidates are gathered before they are joined.
const GATHERED: usize = 512;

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
    /// By what a daughter [`lacks`], the [`bit`] of each slot for which a join may still take it.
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
    /// For each row and slot, the last of its joins.
    last: Vec<u32>,
    candidates: Vec<Candidate>,
}

/// Two edges that some join may well take.
#[derive(Clone, Copy, Debug, Default)]
struct Candidate {
    row: u32,
    active: EdgeId,
    slot: SlotId,
    passive: EdgeId,
    lacks: u8,
}

impl Joins {
    pub fn bytes(&self) -> usize {
        self.last.len() * 6 + self.rows.len() * size_of::<Row>() * 3 / 2
    }
}

/// Where a slot stands in a set of 64 bits, which it may share with others.
#[inline]
fn bit(slot: SlotId) -> u32 {
    slot % u64::BITS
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
        let Joins { list, numbers, rows, last, .. } = &mut self.joins;
        let (fresh, first) = (rows.len() as u32, last.len());
        let number = *numbers.entry(state).or_insert(fresh);
        if number != fresh {
            return number;
        }
        last.resize(first + self.feed.slots.len(), NONE);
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
        let (mut candidates, mut count) = (std::mem::take(&mut self.joins.candidates), 0);
        let members = std::mem::take(&mut self.cells.members);
        for pair in self.cells.take_pairs(cell) {
            let [a, b] = pair.map(|batch| self.cells.batches[batch as usize]);
            for (found, taken) in [(&a, &b), (&b, &a)] {
                let (actives, passives) = (&members[found.actives()], &members[taken.passives()]);
                let lacks = lacks(found.words, taken.words);
                self.spend(4 + actives.len() * passives.len())?;
                if candidates.len() < GATHERED + passives.len() {
                    candidates.resize(GATHERED + passives.len(), Candidate::default());
                }
                for &(row, active) in actives {
                    let takes = self.joins.rows[row as usize].takes[usize::from(lacks)];
                    // No branch could be predicted here, so each is written and only some are kept.
                    for &(slot, passive) in passives {
                        candidates[count] = Candidate { row, active, slot, passive, lacks };
                        count += (takes >> bit(slot) & 1) as usize;
                    }
                    if count >= GATHERED {
                        self.join(cell, &candidates[..std::mem::take(&mut count)])?;
                    }
                }
            }
        }
        self.join(cell, &candidates[..count])?;
        (self.cells.members, self.joins.candidates) = (members, candidates);
        Ok(())
    }

    #[inline(never)]
    fn join(&mut self, cell: u32, candidates: &[Candidate]) -> Flow {
        let (slots, mut links) = (self.feed.slots.len(), 0);
        for &Candidate { row, active, slot, passive, lacks } in candidates {
            let mut next = self.joins.last[row as usize * slots + slot as usize];
            while let Some(&Join { step, previous, rule, dot, asks, is_plain }) =
                self.joins.list.get(next as usize)
            {
                next = previous;
                let (known, mother) = self.joins.rows[row as usize].mother;
                if !is_plain {
                    self.complete(active, step, passive)?;
                } else if asks & lacks != 0 {
                    continue;
                } else if known == cell {
                    let source = Source::Step { rule, dot, active, daughter: Some(passive) };
                    self.forest.add_link(mother, source.into());
                    links += 1;
                } else if let Some(mother) = self.first_join(active, step, passive)? {
                    self.joins.rows[row as usize].mother = (cell, mother);
                }
            }
        }
        self.stats.attempts += links as u64;
        self.spend(4 * links)
    }

    /// Completes a plain join as any other step, and gives the edge that it made.
    #[inline(never)]
    fn first_join(
        &mut self,
        active: EdgeId,
        step: StepId,
        passive: EdgeId,
    ) -> Flow<Option<EdgeId>> {
        self.complete(active, step, passive)?;
        let head = Head::passive(self.tables.automaton.steps[step as usize].mother);
        let words = self.edges[active].words | self.edges[passive].words;
        Ok(self.edges.find(&Edge { words, head, content: Content::default() }))
    }
}
