//! Under a bound on gaps, edges meet their last daughters through the cells of their word sets.
//!
//! Cells take turns, the smallest first. So a cell has most of its edges when they are paired off,
//! and all the ways to build one edge are found in a row, while its part of the forest is in cache.

use rustc_hash::FxHashMap;

use super::cells::{CellId, Cells, Member, Turn};
use super::completer::Completer;
use super::edges::{Edge, EdgeId, Head};
use super::filter::LiveSymbolId;
use super::limits::Flow;
use super::stepper::Content;
use super::word_set::WordSet;
use crate::parse::forest::Source;
use crate::parse::tables::{Id, IdVec, Kind, Place, StateId, StepId, ids};

ids! {
    JoinId,
    /// A state that has edges in cells.
    RowId,
}

/// The bit of a daughter that may have no gap. Those of the places are below it.
const COMPACT: u8 = 1 << Place::ALL.len();

/// So many candidates are gathered before they are joined.
const GATHERED: usize = 512;

/// A step that finds its daughter in a cell.
#[derive(Clone, Copy, Debug)]
struct Join {
    step: StepId,
    /// The join before it that has the same state and symbol.
    previous: JoinId,
    rule: u32,
    dot: u8,
    /// What it asks of the daughter's words, as bits.
    asks: u8,
    /// Whether that is all there is to check.
    is_plain: bool,
}

#[derive(Debug)]
struct Row {
    /// By what a daughter [`lacks`], the [`bit`] of each symbol for which a join may still take it.
    takes: [u64; 2 * COMPACT as usize],
    /// A cell, and the edge that the plain joins make there.
    mother: (CellId, EdgeId),
}

/// Two edges that some join may well take.
#[derive(Clone, Copy, Debug, Default)]
struct Candidate {
    active: Member<RowId>,
    passive: Member<LiveSymbolId>,
    lacks: u8,
}

/// Where a symbol stands in a set of 64 bits, which it may share with others.
#[inline]
fn bit(symbol: LiveSymbolId) -> u32 {
    symbol.0 % u64::BITS
}

/// What a step can ask of a `daughter` that it does not offer, as bits.
#[inline]
fn lacks<W: WordSet>(found: W, daughter: W) -> u8 {
    let places =
        Place::ALL.iter().map(|&place| u8::from(!daughter.stands(place, found)) << place as u8);
    places.fold(if daughter.is_contiguous() { 0 } else { COMPACT }, |all, bit| all | bit)
}

/// The joins of the states that have edges in cells.
#[derive(Debug, Default)]
struct Joins {
    list: IdVec<JoinId, Join>,
    row_ids: FxHashMap<StateId, RowId>,
    rows: IdVec<RowId, Row>,
    /// For each row and symbol, the last of its joins.
    last: Vec<JoinId>,
}

pub(super) struct Joiner<W> {
    pub cells: Cells<W, RowId, LiveSymbolId>,
    joins: Joins,
    candidates: Vec<Candidate>,
}

impl<W: WordSet> Joiner<W> {
    pub fn new() -> Self {
        Self { cells: Cells::new(), joins: Joins::default(), candidates: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn is_settled(&self) -> bool {
        self.cells.are_settled()
    }

    pub fn bytes(&self) -> usize {
        let Joins { last, rows, .. } = &self.joins;
        self.cells.bytes() + last.len() * 6 + rows.len() * size_of::<Row>() * 3 / 2
    }

    pub fn add_active(&mut self, completer: &mut Completer<W>, edge: EdgeId) {
        let Edge { words, head, .. } = completer.edges[edge];
        let key = self.joins.row(completer, head.state());
        self.cells.enter(words).actives.push(Member { key, edge });
    }

    pub fn add_passive(&mut self, completer: &Completer<W>, edge: EdgeId) {
        let Edge { words, head, .. } = completer.edges[edge];
        if let Some(key) = completer.filter.find(head.symbol()).filter(|_| !words.is_empty()) {
            self.cells.enter(words).passives.push(Member { key, edge });
        }
    }

    /// Gives the smallest cells that wait their turn. The chart's index takes `index_bytes`.
    pub fn run_round(&mut self, completer: &mut Completer<W>, index_bytes: usize) -> Flow {
        for (turn, cell) in self.cells.next_round() {
            completer.other_bytes = index_bytes + self.bytes();
            match turn {
                Turn::Pair => {
                    let work = self.cells.pair_off(cell, completer.tables.gaps.unwrap_or(0));
                    completer.spend(work)?;
                }
                Turn::Build => self.build_cell(completer, cell)?,
            }
        }
        Ok(())
    }

    /// Joins each two batches whose words together are those of `cell`.
    pub fn build_cell(&mut self, completer: &mut Completer<W>, cell: CellId) -> Flow {
        let (Self { cells, joins, candidates }, mut count) = (self, 0);
        for pair in cells.take_pairs(cell) {
            let [a, b] = pair.map(|batch| cells.batch(batch));
            for (found, taken) in [(a, b), (b, a)] {
                let (actives, passives) = (cells.actives(found), cells.passives(taken));
                let lacks = lacks(found.words, taken.words);
                completer.spend(4 + actives.len() * passives.len())?;
                if candidates.len() < GATHERED + passives.len() {
                    candidates.resize(GATHERED + passives.len(), Candidate::default());
                }
                for &active in actives {
                    let takes = joins.rows[active.key].takes[usize::from(lacks)];
                    // No branch could be predicted here, so each is written and only some are kept.
                    for &passive in passives {
                        candidates[count] = Candidate { active, passive, lacks };
                        count += (takes >> bit(passive.key) & 1) as usize;
                    }
                    if count >= GATHERED {
                        joins.join(completer, cell, &candidates[..std::mem::take(&mut count)])?;
                    }
                }
            }
        }
        joins.join(completer, cell, &candidates[..count])
    }
}

impl Joins {
    fn row<W: WordSet>(&mut self, completer: &mut Completer<W>, state: StateId) -> RowId {
        let Self { list, row_ids, rows, last } = self;
        let (id, first) = (*row_ids.entry(state).or_insert(rows.next_id()), last.len());
        if id != rows.next_id() {
            return id;
        }
        last.resize(first + completer.filter.symbols().len(), Id::NONE);
        let mut row = Row { takes: [0; _], mother: (Id::NONE, Id::NONE) };
        let is_bare = !completer.tables.has_features && !completer.trace.is_on();
        let steps = completer.filter.state(state).steps.map(|id| completer.filter.step(id));
        for (live, step) in steps.filter(|(_, step)| step.joins) {
            let join = Join {
                step: live.id,
                previous: std::mem::replace(&mut last[first + live.symbol.index()], list.next_id()),
                rule: step.rule,
                dot: step.dot,
                asks: 1 << step.place as u8 | if step.compact { COMPACT } else { 0 },
                is_plain: is_bare && step.kind == Kind::Simple,
            };
            for (takes, lacks) in row.takes.iter_mut().zip(0_u8..) {
                *takes |= u64::from(!join.is_plain || join.asks & lacks == 0) << bit(live.symbol);
            }
            list.push(join);
        }
        rows.add(row)
    }

    #[inline(never)]
    fn join<W: WordSet>(
        &mut self,
        completer: &mut Completer<W>,
        cell: CellId,
        candidates: &[Candidate],
    ) -> Flow {
        let (symbols, mut links) = (completer.filter.symbols().len(), 0);
        for &Candidate { active, passive, lacks } in candidates {
            let mut next = self.last[active.key.index() * symbols + passive.key.index()];
            let (row, active, passive) = (active.key, active.edge, passive.edge);
            while let Some(&Join { step, previous, rule, dot, asks, is_plain }) =
                self.list.get(next)
            {
                next = previous;
                let (known, mother) = self.rows[row].mother;
                if !is_plain {
                    completer.complete(active, step, passive)?;
                } else if asks & lacks != 0 {
                    continue;
                } else if known == cell {
                    let daughter = Some(passive);
                    completer.edges.link(mother, Source::Step { rule, dot, active, daughter });
                    completer.charge(rule);
                    links += 1;
                } else if let Some(mother) = first_join(completer, active, step, passive)? {
                    self.rows[row].mother = (cell, mother);
                }
            }
        }
        completer.budget.attempts += links as u64;
        completer.spend(4 * links)
    }
}

/// Completes a plain join as any other step, and gives the edge that it made.
#[inline(never)]
fn first_join<W: WordSet>(
    completer: &mut Completer<W>,
    active: EdgeId,
    step: StepId,
    passive: EdgeId,
) -> Flow<Option<EdgeId>> {
    completer.complete(active, step, passive)?;
    let head = Head::passive(completer.tables.automaton.steps[step].mother);
    let words = completer.edges[active].words | completer.edges[passive].words;
    Ok(completer.edges.find(&Edge { words, head, content: Content::default() }))
}
