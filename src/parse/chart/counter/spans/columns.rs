//! Fills the columns of one sentence.

use std::collections::VecDeque;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Known, Move, RowId, Spans};
use crate::compile::analysis::{Groups, Symbol};
use crate::parse::chart::counter::items::{Item, Items, Lexical};
use crate::parse::chart::counter::meter::{Meter, Outcome, fits, go_on_if};
use crate::parse::chart::counter::number::Number;
use crate::parse::chart::structures::StructureId;
use crate::parse::tables::{Id, IdVec, StepId, ids};

ids! { FoundId, WaitingId }

/// The most rules in a row over the same words. More is taken for a cycle.
const MAX_DEPTH: usize = 200;
/// The work of one step, as if its unification had not been met before.
const STEP: usize = 40;
/// The work after which the chart may try, if there are features that its goals could use.
const HEAD_START: u64 = 50_000_000;

/// The edges of one item that end at the present column.
struct Row<N> {
    item: Item,
    moves: Range<u32>,
    /// Where its counts by start lie in [`Parse::counts`], once it has any.
    counts: Option<u32>,
    /// For the present start: what has yet to be passed on to the moves, and what has been.
    pending: N,
    total: N,
}

/// An active edge, in a list of those with one item and one end.
struct Found<N> {
    start: u32,
    previous: FoundId,
    count: N,
}

/// A row of active edges that seek a symbol, in a list of those with that symbol and one end.
#[derive(Clone, Copy)]
struct Waiting {
    structure: StructureId,
    step: StepId,
    /// Its place in [`Parse::last_found`].
    row: u32,
    previous: WaitingId,
}

/// The state of one sentence.
struct Parse<'a, 'g, 'r, N> {
    spans: &'a mut Spans,
    items: &'a mut Items<'g>,
    meter: &'a mut Meter<'r>,
    end: usize,
    /// The symbols that can start at `end`, and those of them that an edge seeks there.
    can_start: FixedBitSet,
    sought: Vec<Symbol>,
    /// For each earlier position, the symbols that are of use there.
    predicted: Vec<FixedBitSet>,
    rows: IdVec<RowId, Row<N>>,
    counts: Vec<N>,
    /// For each start, the rows that have a count there.
    cells: Vec<Vec<RowId>>,
    queue: VecDeque<RowId>,
    /// For each row of the sentence, its last edge. Those of this column begin at `first_row`.
    last_found: Vec<FoundId>,
    first_row: usize,
    found: IdVec<FoundId, Found<N>>,
    last_waiting: FxHashMap<(u32, Symbol), WaitingId>,
    waiting: IdVec<WaitingId, Waiting>,
}

impl Spans {
    pub(in crate::parse::chart::counter) fn count<N: Number>(
        &mut self,
        items: &mut Items,
        words: &[Lexical],
        length: usize,
        meter: &mut Meter,
    ) -> Outcome<N> {
        if items.tables.has_features {
            meter.race_after(HEAD_START);
        }
        let by = |key: fn(&Lexical) -> usize| {
            Groups::new(length + 1, words.iter().map(move |word| (key(word), *word)))
        };
        let (starting, ending) = (by(|word| word.start), by(|word| word.end));
        let mut parse = Parse {
            end: 0,
            can_start: FixedBitSet::with_capacity(items.grammar.backbone.symbol_count()),
            sought: vec![items.tables.root_step().symbol],
            predicted: Vec::with_capacity(length),
            rows: IdVec::default(),
            counts: Vec::new(),
            cells: vec![Vec::new(); length],
            queue: VecDeque::new(),
            last_found: Vec::with_capacity(1024),
            first_row: 0,
            found: Vec::with_capacity(1024).into(),
            last_waiting: FxHashMap::with_capacity_and_hasher(256, Default::default()),
            waiting: Vec::with_capacity(1024).into(),
            spans: self,
            items,
            meter,
        };
        let (mut total, inherited) = (N::default(), parse.items.bytes());
        parse.look_ahead(&starting[0]);
        for end in 1..=length {
            parse.predict();
            parse.begin_column(end, &starting[end], &ending[end])?;
            for start in (0..end).rev() {
                parse.fill_cell(start, (start == 0 && end == length).then_some(&mut total))?;
            }
            let edges = parse.found.len() * 2 * size_of::<Found<N>>();
            parse.meter.expect(0, edges + parse.items.bytes() - inherited)?;
        }
        Ok(total)
    }
}

impl<N: Number> Parse<'_, '_, '_, N> {
    fn look_ahead(&mut self, words: &[Lexical]) {
        self.can_start.clear();
        self.can_start.insert(Symbol::ANY.index());
        for symbol in words.iter().map(|word| word.item.head.symbol()) {
            if !self.can_start[symbol.index()] {
                self.can_start.union_with(self.spans.ancestors(symbol, self.can_start.len()));
            }
        }
    }

    /// Notes the left corners of what is sought at the present column.
    fn predict(&mut self) {
        let mut set = FixedBitSet::with_capacity(self.can_start.len());
        set.insert(Symbol::ANY.index());
        self.sought.retain(|symbol| !set.put(symbol.index()));
        while let Some(symbol) = self.sought.pop() {
            for &corner in &self.spans.corners[symbol.index()] {
                if self.can_start[corner.index()] && !set.put(corner.index()) {
                    self.sought.push(corner);
                }
            }
        }
        self.predicted.push(set);
    }

    fn begin_column(&mut self, end: usize, starting: &[Lexical], ending: &[Lexical]) -> Outcome {
        (self.end, self.first_row) = (end, self.last_found.len());
        self.spans.columns += 1;
        self.rows.clear();
        self.counts.clear();
        self.look_ahead(starting);
        for word in ending {
            if self.predicted[word.start][word.item.head.symbol().index()]
                && let Some(row) = self.row(word.item)?
            {
                let at = self.counts_of(row) + word.start;
                if self.counts[at].is_zero() {
                    self.cells[word.start].push(row);
                }
                fits(self.counts[at].add(&N::from(word.ways)))?;
            }
        }
        Ok(())
    }

    /// The row of `item` in this column, unless it is active and cannot go on from here.
    #[inline]
    fn row(&mut self, item: Item) -> Outcome<Option<RowId>> {
        let number = self.items.number(item);
        match self.spans.known.get(number) {
            Some(known) if known.row.0 == self.spans.columns => Ok(known.row.1.some()),
            _ => self.new_row(item, number),
        }
    }

    fn new_row(&mut self, item: Item, number: usize) -> Outcome<Option<RowId>> {
        let spans = &mut *self.spans;
        if spans.known.len() <= number {
            spans.known.resize(number + 1, Known::default());
        }
        if spans.known[number].row.0 == 0 {
            spans.known[number] = spans.describe(self.items, item)?;
        }
        let Known { moves, exits, .. } = spans.known[number].clone();
        let (waited, row) = (self.waiting.len(), self.last_found.len() as u32);
        for &(symbol, step) in &spans.exits[exits.start as usize..exits.end as usize] {
            if self.can_start[symbol.index()] {
                let last =
                    self.last_waiting.entry((self.end as u32, symbol)).or_insert_with(|| {
                        self.sought.push(symbol);
                        Id::NONE
                    });
                let waiting = Waiting { structure: item.structure, step, row, previous: *last };
                *last = self.waiting.add(waiting);
            }
        }
        let is_of_use = item.head.is_passive() || self.waiting.len() > waited || !moves.is_empty();
        let row = is_of_use.then(|| {
            self.last_found.push(Id::NONE);
            let (pending, total) = Default::default();
            self.rows.add(Row { item, moves, counts: None, pending, total })
        });
        spans.known[number].row = (spans.columns, row.unwrap_or(Id::NONE));
        Ok(row)
    }

    #[inline]
    fn counts_of(&mut self, row: RowId) -> usize {
        *self.rows[row].counts.get_or_insert_with(|| {
            let first = self.counts.len();
            self.counts.resize(first + self.end, N::default());
            first as u32
        }) as usize
    }

    /// Finishes the edges from `start` to the present column. The roots among them go to `total`.
    fn fill_cell(&mut self, start: usize, mut total: Option<&mut N>) -> Outcome {
        if self.cells[start].is_empty() {
            return Ok(());
        }
        let mut cell = std::mem::take(&mut self.cells[start]);
        for row in cell.drain(..) {
            let at = self.counts_of(row) + start;
            self.rows[row].pending = std::mem::take(&mut self.counts[at]);
            self.queue.push_back(row);
        }
        for depth in 0.. {
            go_on_if(depth < MAX_DEPTH)?;
            if self.queue.is_empty() {
                break;
            }
            for _ in 0..self.queue.len() {
                let Some(row) = self.queue.pop_front() else { break };
                if self.rows[row].total.is_zero() {
                    cell.push(row);
                }
                self.pass_on(row, start)?;
            }
        }
        for row in cell.drain(..) {
            let (item, count) = (self.rows[row].item, std::mem::take(&mut self.rows[row].total));
            if !item.head.is_passive() {
                self.meter.stats.active_edges += 1;
                let last = &mut self.last_found[self.first_row + row.index()];
                *last = self.found.add(Found { start: start as u32, previous: *last, count });
                continue;
            }
            self.meter.stats.passive_edges += 1;
            match &mut total {
                Some(total) if self.items.is_root(item)? => fits(total.add(&count))?,
                _ => self.complete(item, start, &count)?,
            }
        }
        self.cells[start] = cell;
        Ok(())
    }

    /// Adds what a row has gained to the edges that it makes over the same words.
    fn pass_on(&mut self, row: RowId, start: usize) -> Outcome {
        let own = &mut self.rows[row];
        let (item, moves, gain) = (own.item, own.moves.clone(), std::mem::take(&mut own.pending));
        fits(own.total.add(&gain))?;
        let mut work = moves.len();
        for at in moves.map(|at| at as usize) {
            let Move { mother, next, step, other, result } = self.spans.moves[at];
            if !(self.predicted[start][mother.index()] && self.can_start[next.index()]) {
                continue;
            }
            work += STEP;
            let result = match result {
                Some(known) => known,
                None => {
                    let step = &self.items.tables.automaton.steps[step];
                    let result = match item.head.is_passive() {
                        true => self.items.take(step, other, item.structure)?,
                        false => self.items.take(step, item.structure, other)?,
                    };
                    *self.spans.moves[at].result.insert(result)
                }
            };
            if let Some(result) = result
                && let Some(made) = self.row(result)?
            {
                if self.rows[made].pending.is_zero() {
                    self.queue.push_back(made);
                }
                fits(self.rows[made].pending.add(&gain))?;
            }
        }
        self.meter.spend(work)
    }

    /// Lets the active edges that end at `start` take a passive one that starts there.
    fn complete(&mut self, passive: Item, start: usize, count: &N) -> Outcome {
        let key = (start as u32, passive.head.symbol());
        let mut next = self.last_waiting.get(&key).copied().unwrap_or(Id::NONE);
        let (mut work, mut products, mut all_fit) = (0, 0, true);
        while let Some(&Waiting { structure, step, row, previous }) = self.waiting.get(next) {
            (next, work) = (previous, work + 2);
            if !self.items.may_take(structure, passive.structure) {
                continue;
            }
            work += STEP;
            let step = &self.items.tables.automaton.steps[step];
            if let Some(to) = step.to.filter(|_| step.unifies) {
                let symbol = self.items.tables.automaton.first_step(to).symbol;
                if !self.can_start[symbol.index()] && self.items.empties(symbol).is_empty() {
                    continue;
                }
            }
            let Some(item) = self.items.take(step, structure, passive.structure)? else { continue };
            let Some(made) = self.row(item)? else { continue };
            let (first, mut next) = (self.counts_of(made), self.last_found[row as usize]);
            while let Some(active) = self.found.get(next) {
                let sum = &mut self.counts[first + active.start as usize];
                if sum.is_zero() {
                    self.cells[active.start as usize].push(made);
                }
                all_fit &= sum.add_product(&active.count, count);
                (next, products) = (active.previous, products + 1);
            }
        }
        fits(all_fit)?;
        self.meter.stats.attempts += products as u64;
        self.meter.spend(work + products * count.cost())
    }
}
