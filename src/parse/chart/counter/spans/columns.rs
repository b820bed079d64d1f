//! Fills the columns of one sentence.

use std::collections::VecDeque;
use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::lookahead::Key;
use super::sieve::{Sieve, member_of};
use super::waiting::{Waiting, Waitlists};
use super::{Exit, Known, Move, RowId, Spans};
use crate::compile::analysis::{Groups, Symbol};
use crate::parse::chart::counter::items::{Item, Items, Lexical};
use crate::parse::chart::counter::meter::{Meter, Outcome, fits, go_on_if};
use crate::parse::chart::counter::number::Number;
use crate::parse::tables::{Id, IdVec, ids};

ids! { FoundId }

/// The most rules in a row over the same words. More is taken for a cycle.
const MAX_DEPTH: usize = 200;
/// The work of one step, as if its unification had not been met before.
const STEP: usize = 40;
/// The number of columns from which the work of the others is foreseen.
const LONG: usize = 64;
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

/// The state of one sentence.
struct Parse<'a, 'g, 'r, N> {
    spans: &'a mut Spans,
    items: &'a mut Items<'g>,
    meter: &'a mut Meter<'r>,
    end: usize,
    /// The keys that can start at `end`.
    can_start: FixedBitSet,
    /// Scratch for the symbols that are sought there, and for their left corners.
    sought: Vec<Symbol>,
    sieve: Sieve,
    move_sieve: Sieve,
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
    waiting: Waitlists,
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
            can_start: FixedBitSet::with_capacity(self.lookahead.len()),
            sought: Vec::with_capacity(64),
            sieve: Sieve::default(),
            move_sieve: Sieve::default(),
            predicted: Vec::with_capacity(length),
            rows: Vec::with_capacity(128).into(),
            counts: Vec::with_capacity(1024),
            cells: std::iter::repeat_with(|| Vec::with_capacity(64)).take(length).collect(),
            queue: VecDeque::with_capacity(64),
            last_found: Vec::with_capacity(1024),
            first_row: 0,
            found: Vec::with_capacity(1024).into(),
            waiting: Waitlists::new(items.grammar.backbone.symbol_count()),
            spans: self,
            items,
            meter,
        };
        let (mut total, inherited) = (N::default(), parse.items.bytes());
        parse.look_ahead(&starting[0])?;
        for end in 1..=length {
            let before = parse.meter.work();
            parse.predict();
            parse.begin_column(end, &starting[end], &ending[end])?;
            for start in (0..end).rev() {
                parse.fill_cell(start, (start == 0 && end == length).then_some(&mut total))?;
            }
            let edges = parse.found.len() * 2 * size_of::<Found<N>>();
            // In a long sentence, the columns yet to come are taken to cost no less than this one.
            let rest = if end < LONG { 0 } else { (length - end) as u64 };
            parse.meter.expect(
                (parse.meter.work() - before) * rest,
                edges + parse.items.bytes() - inherited,
            )?;
        }
        Ok(total)
    }
}

impl<N: Number> Parse<'_, '_, '_, N> {
    fn look_ahead(&mut self, words: &[Lexical]) -> Outcome {
        self.can_start.clear();
        self.can_start.insert(Key::ANY.index());
        let lookahead = &mut self.spans.lookahead;
        words.iter().try_for_each(|word| lookahead.add(self.items, word.item, &mut self.can_start))
    }

    /// Notes the left corners of what is sought at the present column.
    #[inline(never)]
    fn predict(&mut self) {
        self.waiting.close(self.items, &mut self.sought);
        if self.end == 0 {
            self.sought.push(self.items.tables.root_step().symbol);
        }
        let mut unseen = self.can_start.clone();
        unseen.remove(Symbol::ANY.index());
        self.sought.retain(|symbol| {
            let is_new = unseen.contains(symbol.index());
            unseen.remove(symbol.index());
            is_new
        });
        while let Some(symbol) = self.sought.pop() {
            for &corner in &self.spans.corners[symbol.index()] {
                if unseen.contains(corner.index()) {
                    unseen.remove(corner.index());
                    self.sought.push(corner);
                }
            }
        }
        unseen ^= &self.can_start;
        self.predicted.push(unseen);
    }

    fn begin_column(&mut self, end: usize, starting: &[Lexical], ending: &[Lexical]) -> Outcome {
        (self.end, self.first_row) = (end, self.last_found.len());
        self.spans.columns += 1;
        self.rows.clear();
        self.counts.clear();
        self.look_ahead(starting)?;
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
    #[inline(always)]
    fn row(&mut self, item: Item) -> Outcome<Option<RowId>> {
        let number = self.items.number(item);
        match self.spans.last_rows.get(number) {
            Some(&(column, row)) if column == self.spans.columns => Ok(row.some()),
            _ => self.new_row(item, number),
        }
    }

    #[inline(never)]
    fn new_row(&mut self, item: Item, number: usize) -> Outcome<Option<RowId>> {
        let spans = &mut *self.spans;
        if spans.known.len() <= number {
            spans.known.resize(number + 1, Known::default());
            spans.last_rows.resize(number + 1, Default::default());
        }
        if spans.last_rows[number].0 == 0 {
            spans.known[number] = spans.describe(self.items, item)?;
        }
        let Known { moves, exits } = spans.known[number].clone();
        let mut is_of_use = item.head.is_passive() || !moves.is_empty();
        let (structure, row) = (item.structure, self.last_found.len() as u32);
        let (can_start, exits) =
            (member_of(&self.can_start), &spans.exits[exits.start as usize..exits.end as usize]);
        for &place in self.sieve.sift(exits, |exit| can_start(exit.key.0)) {
            let Exit { symbol, step, next, .. } = exits[place as usize];
            self.waiting.add(symbol, Waiting { structure, step, next, row });
            is_of_use = true;
        }
        let row = is_of_use.then(|| {
            self.last_found.push(Id::NONE);
            let (pending, total) = Default::default();
            self.rows.add(Row { item, moves, counts: None, pending, total })
        });
        spans.last_rows[number] = (spans.columns, row.unwrap_or(Id::NONE));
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
    #[inline(never)]
    fn fill_cell(&mut self, start: usize, mut total: Option<&mut N>) -> Outcome {
        if self.cells[start].is_empty() {
            return Ok(());
        }
        let mut cell = std::mem::take(&mut self.cells[start]);
        cell.retain(|&row| {
            let at = self.counts_of(row) + start;
            let (own, count) = (&mut self.rows[row], std::mem::take(&mut self.counts[at]));
            if own.moves.is_empty() {
                own.total = count;
                return true;
            }
            own.pending = count;
            self.queue.push_back(row);
            false
        });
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
                self.pass_on(row, start, &mut cell)?;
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

    /// Adds what a row has gained to the edges that it makes over the same words. Those
    /// without moves of their own go straight to `cell`.
    fn pass_on(&mut self, row: RowId, start: usize, cell: &mut Vec<RowId>) -> Outcome {
        let own = &mut self.rows[row];
        let (item, moves, gain) = (own.item, own.moves.clone(), std::mem::take(&mut own.pending));
        fits(own.total.add(&gain))?;
        let (mut work, mut sieve) = (moves.len(), std::mem::take(&mut self.move_sieve));
        let useful = {
            let (predicted, can_start) =
                (member_of(&self.predicted[start]), member_of(&self.can_start));
            let moves = &self.spans.moves[moves.start as usize..moves.end as usize];
            sieve.sift(moves, |it| predicted(it.mother.0) & can_start(it.next.0))
        };
        for at in useful.iter().map(|place| (moves.start + place) as usize) {
            let Move { step, other, result, .. } = self.spans.moves[at];
            work += STEP;
            let result = match result {
                Some(known) => known,
                None => {
                    let step = &self.items.tables.automaton.steps[step];
                    let result = match item.head.is_passive() {
                        true => self.items.take_checked(step, other, item.structure)?,
                        false => self.items.take_checked(step, item.structure, other)?,
                    };
                    *self.spans.moves[at].result.insert(result)
                }
            };
            if let Some(result) = result
                && let Some(made) = self.row(result)?
            {
                let own = &mut self.rows[made];
                if own.moves.is_empty() {
                    cell.extend(own.total.is_zero().then_some(made));
                    fits(own.total.add(&gain))?;
                    continue;
                }
                if own.pending.is_zero() {
                    self.queue.push_back(made);
                }
                fits(own.pending.add(&gain))?;
            }
        }
        self.move_sieve = sieve;
        self.meter.spend(work)
    }

    /// Lets the active edges that end at `start` take a passive one that starts there.
    fn complete(&mut self, passive: Item, start: usize, count: &N) -> Outcome {
        let mut list = self.waiting.list(start, passive.head.symbol());
        let shown = self.items.check_vector(passive.structure);
        let (mut work, mut products, mut all_fit) = (2 * list.len(), 0, true);
        while let Some(Waiting { structure, step, next, row }) =
            self.waiting.next(&mut list, &shown)
        {
            if !self.can_start.contains(next.index()) {
                continue;
            }
            work += STEP;
            let step = &self.items.tables.automaton.steps[step];
            let Some(item) = self.items.take_checked(step, structure, passive.structure)? else {
                continue;
            };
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
