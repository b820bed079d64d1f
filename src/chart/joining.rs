//! Under a bound on gaps, edges meet their last daughters through the cells of their word sets.
//!
//! Cells are joined in rounds, the smallest first. By then a cell has most of its edges, so each two
//! cells are visited about once, and what their words decide is worked out once for all their edges.

use super::agenda::{Chart, Flow};
use super::cells::{Cell, Join};
use super::completion::stands;
use super::edge::{Edge, EdgeId, Head};
use super::feed::{NONE, SlotId};
use super::stepper::Content;
use super::word_set::WordSet;
use crate::forest::Source;
use crate::tables::{Kind, Place, StateId};

/// The bit of a daughter that may have no gap. Those of the places are below it.
const COMPACT: u8 = 1 << 7;

/// What a step can ask of a `daughter` that it does not offer, as bits.
#[inline]
fn lacks<W: WordSet>(found: W, daughter: W) -> u8 {
    let places =
        Place::ALL.iter().map(|&place| u8::from(!stands(place, found, daughter)) << place as u8);
    places.fold(if daughter.is_contiguous() { 0 } else { COMPACT }, |all, bit| all | bit)
}

impl<W: WordSet> Chart<'_, W> {
    /// Where the row of `state` begins: by slot, its steps that find their daughter in a cell.
    fn row(&mut self, state: StateId) -> u32 {
        if let Some(&known) = self.cells.row_of.get(&state) {
            return known;
        }
        let row = self.cells.rows.len();
        self.cells.row_of.insert(state, row as u32);
        self.cells.rows.resize(row + self.feed.slots.len(), NONE);
        let is_bare = !self.tables.has_features && self.trace.is_none();
        for at in self.feed.state(state).steps.clone() {
            let (live, step) = self.feed.step(at);
            if step.joins {
                let number = self.cells.joins.len() as u32;
                self.cells.joins.push(Join {
                    step: live.id,
                    previous: std::mem::replace(
                        &mut self.cells.rows[row + live.slot as usize],
                        number,
                    ),
                    rule: step.rule,
                    dot: step.dot,
                    asks: 1 << step.place as u8 | if step.compact { COMPACT } else { 0 },
                    is_plain: is_bare && step.kind == Kind::Simple,
                });
            }
        }
        row as u32
    }

    pub fn join_active(&mut self, id: EdgeId) {
        let Edge { words, head, .. } = self.edges[id];
        let row = self.row(head.state());
        self.cells.enter(words, self.tables.gaps.unwrap_or(0)).actives.push((row, id));
    }

    pub fn join_passive(&mut self, id: EdgeId) {
        let Edge { words, head, .. } = self.edges[id];
        if let Some(slot) = self.feed.slot(head.symbol()).filter(|_| !words.is_empty()) {
            self.cells.enter(words, self.tables.gaps.unwrap_or(0)).passives.push((slot, id));
        }
    }

    /// Lets the new edges of the smallest cells that have any meet all that came before them.
    pub fn join_round(&mut self) -> Flow {
        let round = self.cells.next_round();
        let mut cells = std::mem::take(&mut self.cells.list);
        let joined = round.into_iter().try_for_each(|number| {
            let cell = &cells[number];
            let (actives, passives) = cell.waiting();
            self.spend(4 * cell.partners.len())?;
            for partner in cell.partners.iter().map(|&partner| &cells[partner as usize]) {
                let (old_actives, old_passives) = partner.met();
                self.meet((cell, actives), (partner, old_passives))?;
                self.meet((partner, old_actives), (cell, passives))?;
            }
            cells[number].settle();
            Ok(())
        });
        self.cells.list = cells;
        joined
    }

    #[inline]
    fn meet(
        &mut self,
        (found, actives): (&Cell<W>, &[(u32, EdgeId)]),
        (taken, passives): (&Cell<W>, &[(SlotId, EdgeId)]),
    ) -> Flow {
        if actives.is_empty() || passives.is_empty() {
            return Ok(());
        }
        let (words, lacks) = (found.words | taken.words, lacks(found.words, taken.words));
        let mut attempts = 0;
        for &(row, active) in actives {
            // All plain steps of a state make the same edge.
            let mut mother = None;
            for &(slot, passive) in passives {
                let mut next = self.cells.rows[(row + slot) as usize];
                while let Some(&join) = self.cells.joins.get(next as usize) {
                    next = join.previous;
                    if join.is_plain && join.asks & lacks != 0 {
                        continue;
                    }
                    if join.is_plain && mother.is_none() {
                        let head =
                            Head::passive(self.tables.automaton.steps[join.step as usize].mother);
                        mother =
                            self.edges.find(&Edge { words, head, content: Content::default() });
                    }
                    match mother.filter(|_| join.is_plain) {
                        Some(mother) => {
                            let Join { rule, dot, .. } = join;
                            let source =
                                Source::Step { rule, dot, active, daughter: Some(passive) };
                            self.forest.add_link(mother, source.into());
                            attempts += 1;
                        }
                        None => self.complete(active, join.step, passive)?,
                    }
                }
            }
        }
        self.stats.attempts += attempts as u64;
        self.spend(actives.len() * passives.len() + 8 * attempts)
    }
}
