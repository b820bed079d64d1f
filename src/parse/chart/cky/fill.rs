//! The loop that fills the table, one size of word set after another.
//!
//! For one word set, it adds up what binary rules make of smaller sets, and then lets unary rules
//! pass each sum on. After that the edges of the set are finished, and are filed for later use.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::binary::Binary;
use super::dense::Dense;
use super::frontiers::{Bytes, FrontiersId, OperationsId, StateDemand, are_equal};
use super::ground::{Nonterminal, SentenceJob};
use super::masks::{BinaryRule, WordSetShape};
use super::sparse::{PAIR, Sparse};
use super::sums::{Sum, Sums};
use super::table::{Table, TableEdge};
use crate::compile::analysis::bits;
use crate::parse::budget::{Budget, ChartSize, Flow, Halt};
use crate::parse::chart::word_set::WordSet;
use crate::parse::forest::{Arithmetic, Count, NodeKind, Tally, make_room};
use crate::parse::tables::{Cost, Id};

/// The work of a product without order states, and of one edge's order state.
const PRODUCT: usize = 4;
const STATE: usize = 40;

/// Derivations of one edge by one rule, before that rule's operations are done to their state.
#[derive(Clone, Copy)]
struct Pending {
    words: u64,
    mother: Nonterminal,
    operations: OperationsId,
    /// An index into [`Products::states`].
    state: u32,
    /// The place of the one before it that has the same words and rule, or [`NOWHERE`].
    earlier: u32,
    sum: Sum,
}

const NOWHERE: u32 = u32::MAX;

/// The edges that are finished, with their values.
struct Finished {
    table: Table,
    tallies: Vec<Tally>,
}

impl Finished {
    #[inline(always)]
    fn value(&self, entry: usize) -> Sum {
        Sum {
            tally: self.tallies[entry],
            cost: self.table.costs.get(entry).copied().unwrap_or_default(),
        }
    }
}

/// Adds up the products of binary rules by word set, rule and order state.
struct Products {
    pending: Vec<Pending>,
    /// The latest place in `pending` of each word set and rule. It is cleared when no more can come
    /// for those in it.
    places: FxHashMap<(u64, u32), u32>,
    /// The states of those that are pending. The first is the empty one.
    states: Vec<Bytes>,
    /// For each binary rule, what is asked of the state of its daughters together.
    demands: Vec<StateDemand>,
}

impl Products {
    fn new(Binary { binary, lanes, masks, .. }: &Binary) -> Self {
        let demand = |rule: &BinaryRule| {
            lanes.demand_before(rule.operations, masks[rule.mother].outside.demand)
        };
        let (pending, places) = Default::default();
        Self { pending, places, states: vec![[0; _]], demands: binary.iter().map(demand).collect() }
    }

    /// Adds the product of each left entry with each right one, by the binary rule `index`.
    #[inline]
    fn add(
        &mut self,
        (index, grammar): (usize, &Binary),
        (words, [lefts, rights]): (u64, [Range<usize>; 2]),
        finished: &Finished,
        arithmetic: &mut Arithmetic,
    ) -> usize {
        let (rule, table, lanes) = (&grammar.binary[index], &finished.table, &grammar.lanes);
        let state_of = |entry: usize| table.states.get(table.entries[entry].state);
        let (demand, outside) = (self.demands[index], grammar.masks[rule.mother].outside.words);
        let latest = self.places.entry((words, index as u32)).or_insert(NOWHERE);
        for left in lefts.clone() {
            let a = finished.value(left);
            for right in rights.clone() {
                let mut place = *latest;
                let mut state = None;
                if !rule.is_plain {
                    let mut both = lanes.join(state_of(left), state_of(right));
                    if !lanes.reduce(&mut both, demand, words, outside) {
                        continue;
                    }
                    while let Some(other) = self
                        .pending
                        .get(place as usize)
                        .filter(|it| !are_equal(&self.states[it.state as usize], &both))
                    {
                        place = other.earlier;
                    }
                    state = Some(both);
                }
                if place == NOWHERE {
                    let operations =
                        if rule.is_plain { Default::default() } else { rule.operations };
                    let number = state.map_or(0, |_| self.states.len() as u32);
                    self.states.extend(state);
                    place = self.pending.len() as u32;
                    let (mother, earlier) = (rule.mother, std::mem::replace(latest, place));
                    self.pending.push(Pending {
                        words,
                        mother,
                        operations,
                        state: number,
                        earlier,
                        sum: Sum::NONE,
                    });
                }
                let own = Sum { cost: a.cost + rule.factor.cost, ..a };
                self.pending[place as usize].sum.add(own, finished.value(right), arithmetic);
            }
        }
        lefts.len() * rights.len()
    }

    fn forget_places(&mut self) {
        // Clearing takes time for all of a table's capacity, which many small uses must not pay.
        if self.places.capacity() > 8 * self.places.len() + 256 {
            self.places = FxHashMap::default();
        }
        self.places.clear();
    }

    fn bytes(&self) -> usize {
        2 * self.pending.len() * size_of::<Pending>()
            + 40 * self.places.len()
            + 2 * self.states.len() * size_of::<Bytes>()
    }
}

pub(super) struct TableFiller<'a> {
    grammar: &'a Binary,
    task: SentenceJob<'a>,
    budget: &'a mut Budget,
    arithmetic: Arithmetic,
    finished: Finished,
    dense: Dense,
    sparse: Sparse,
    products: Products,
    sums: Sums,
    stats: ChartSize,
    /// The attempts of each rule of the grammar, if a profile is wanted.
    profile: Vec<u64>,
}

impl<'a> TableFiller<'a> {
    pub fn new(
        grammar: &'a Binary,
        task: SentenceJob<'a>,
        arithmetic: Arithmetic,
        budget: &'a mut Budget,
    ) -> Self {
        let runs = |rule: &BinaryRule| {
            grammar.masks[rule.left].runs().max(grammar.masks[rule.right].runs())
        };
        let (dense, sparse): (Vec<_>, Vec<_>) =
            grammar.binary.iter().enumerate().partition(|(_, rule)| rule.runs.max(runs(rule)) <= 2);
        let (count, length) = (grammar.labels.len(), task.lattice.length);
        let (entries, costs, cells, states) = Default::default();
        Self {
            dense: Dense::new(&dense, count, length, dense.iter().any(|(_, rule)| runs(rule) > 1)),
            sparse: Sparse::new(sparse.into_iter().map(|it| it.0).collect(), grammar, length),
            finished: Finished {
                table: Table { entries, costs, cells, states },
                tallies: Vec::new(),
            },
            products: Products::new(grammar),
            sums: Sums::new(count),
            stats: ChartSize::default(),
            profile: Vec::new(),
            grammar,
            task,
            budget,
            arithmetic,
        }
    }

    /// The number of parses, the size of the chart, the attempts of each rule, and the table.
    pub fn finish(mut self) -> (Count, ChartSize, Vec<u64>, Table) {
        let (Finished { table, tallies }, mut total) = (self.finished, Tally::ZERO);
        for root in table.find(self.grammar.root, u64::before(self.task.lattice.length)) {
            self.arithmetic.add_product(&mut total, tallies[root], Tally::ONE);
        }
        (
            self.arithmetic.count(total),
            ChartSize { work: self.budget.spent(), ..self.stats },
            self.profile,
            table,
        )
    }

    pub fn fill(&mut self) -> Flow {
        let (grammar, length, mut sets) = (self.grammar, self.task.lattice.length, Vec::new());
        for size in 1..=length {
            for at in 0..self.sparse.rules.len() {
                self.apply_sparse_rule(self.sparse.rules[at], size)?;
            }
            let mut pending = std::mem::take(&mut self.products.pending);
            for &(terminal, sum) in grammar.terminals.iter().filter(|it| it.0.words.count() == size)
            {
                let (operations, state) = Default::default();
                pending.push(Pending {
                    words: terminal.words,
                    mother: terminal.nonterminal,
                    operations,
                    state,
                    earlier: NOWHERE,
                    sum,
                });
            }
            let mut order: Vec<_> = pending.iter().map(|it| it.words).zip(0_u32..).collect();
            order.sort_unstable();
            sets.clear();
            sets.extend(order.iter().map(|it| it.0));
            self.dense.add_word_sets(size, length, &mut sets);
            sets.sort();
            sets.dedup();
            let mut order = order.into_iter().peekable();
            for &words in &sets {
                let coverage = WordSetShape::of(words, length);
                let mut work =
                    if coverage.runs <= 2 { self.apply_dense_rules(coverage) } else { 0 };
                while let Some((_, at)) = order.next_if(|it| it.0 == words) {
                    work += self.add_pending(pending[at as usize], coverage);
                }
                work += self.close_cell(coverage, size) + self.arithmetic.take_work()?;
                self.budget.check_edges(self.stats.active_edges + self.stats.passive_edges)?;
                let others = self.dense.bytes()
                    + self.sparse.bytes
                    + self.products.bytes()
                    + self.arithmetic.bytes();
                self.budget.spend(work, || 2 * self.finished.table.bytes() + others)?;
            }
            self.products.states.truncate(1);
            if self.sparse.is_hopeless(size, grammar, self.budget.work_left()) {
                return Err(Halt::Foreseen);
            }
        }
        Ok(())
    }

    fn charge(&mut self, rule: &BinaryRule, attempts: usize) {
        if self.task.settings.profile {
            self.profile.resize(self.profile.len().max(rule.origin as usize + 1), 0);
            self.profile[rule.origin as usize] += attempts as u64;
        }
    }

    fn apply_sparse_rule(&mut self, index: usize, size: usize) -> Flow {
        let Self { grammar, budget, arithmetic, finished, sparse, products, .. } = self;
        let (rule, mut attempts) = (&grammar.binary[index], 0);
        let visit = |work: usize, pairs: &[(u64, [Range<usize>; 2])]| {
            let count: usize = pairs
                .iter()
                .map(|pair| products.add((index, grammar), pair.clone(), finished, arithmetic))
                .sum();
            attempts += count;
            budget.spend(work + PAIR * count, || {
                2 * finished.table.bytes() + sparse.bytes + products.bytes()
            })
        };
        let paired = sparse.pair_off(rule, size, grammar, visit, &finished.table);
        products.forget_places();
        self.stats.attempts += attempts as u64;
        self.charge(rule, attempts);
        paired
    }

    /// Adds what the rules with few gaps make of a word set, and gives the work.
    fn apply_dense_rules(&mut self, coverage: WordSetShape) -> usize {
        let (grammar, mut work) = (self.grammar, self.dense.find_halves(coverage.words));
        let states = self.products.states.len();
        for batch in 0..self.dense.batches.len() {
            let count = self.dense.find_splits(batch, coverage.runs > 1);
            if count == 0 {
                continue;
            }
            let used = self.dense.splits[..count].iter().fold(0, |all, split| all | split.rules);
            let plain = self.dense.batches[batch].plain;
            bits(used & plain).for_each(|bit| self.sums.touch(self.dense.mother(batch, bit)));
            for bit in bits(if self.task.settings.profile { used } else { used & !plain }) {
                let [index, _, left, right] = self.dense.batches[batch].rules[bit];
                let rule = &grammar.binary[index as usize];
                let splits =
                    self.dense.splits[..count].iter().filter(|split| split.rules >> bit & 1 == 1);
                let attempts = if rule.is_plain {
                    splits.count()
                } else if grammar.masks[rule.mother].outside.admits(coverage) {
                    let Self {
                        ref mut products, ref finished, ref dense, ref mut arithmetic, ..
                    } = *self;
                    let entries = |row, column| dense.entries(row, column, &finished.table.entries);
                    let pairs = splits.map(|split| {
                        (coverage.words, [entries(split.left, left), entries(split.right, right)])
                    });
                    let attempts = pairs
                        .map(|pair| {
                            products.add((index as usize, grammar), pair, finished, arithmetic)
                        })
                        .sum();
                    self.stats.attempts += attempts as u64;
                    work += count + PAIR * attempts;
                    attempts
                } else {
                    0
                };
                self.charge(rule, attempts);
            }
            let multiply = if self.task.weights.is_some() {
                Dense::multiply::<true>
            } else {
                Dense::multiply::<false>
            };
            let attempts = multiply(
                &mut self.dense,
                (batch, count),
                &self.finished.tallies,
                &mut self.sums.slots,
                &mut self.arithmetic,
            );
            self.stats.attempts += attempts as u64;
            work += PRODUCT * attempts;
        }
        if !self.products.places.is_empty() {
            self.products.forget_places();
            while let Some(pending) = self.products.pending.pop() {
                work += self.add_pending(pending, coverage);
            }
            self.products.states.truncate(states);
        }
        work
    }

    /// The slot of the edge that `mother` has once `operations` are done to `state`, with what they
    /// cost. It is `None` if that edge can be part of no parse.
    fn slot_after(
        &mut self,
        mother: Nonterminal,
        operations: OperationsId,
        mut state: Bytes,
        coverage: WordSetShape,
    ) -> Option<(usize, Cost)> {
        let (lanes, outside) = (&self.grammar.lanes, &self.grammar.masks[mother].outside);
        let cost = lanes
            .apply(operations, &mut state, coverage.words)
            .filter(|_| outside.admits(coverage))?;
        lanes.reduce(&mut state, outside.demand, coverage.words, outside.words).then_some(())?;
        Some((self.sums.slot(mother, self.finished.table.states.intern(state)), cost))
    }

    fn add_pending(&mut self, pending: Pending, coverage: WordSetShape) -> usize {
        let Pending { mother, operations, state, sum, .. } = pending;
        let (found, work) = match (operations, state) == Default::default() {
            true => (Some((self.sums.slot(mother, FrontiersId::default()), Cost::ZERO)), PAIR),
            false => (
                self.slot_after(mother, operations, self.products.states[state as usize], coverage),
                STATE,
            ),
        };
        if let Some((slot, cost)) = found {
            self.sums.slots[slot].add(sum, Sum::one(cost), &mut self.arithmetic);
        }
        work
    }

    /// The slot of the edge that a unary rule makes of one with `state`, and the rule's factor.
    #[inline(always)]
    fn unary_step(
        &mut self,
        rule: &BinaryRule,
        state: FrontiersId,
        coverage: WordSetShape,
    ) -> Option<(usize, Sum)> {
        if coverage.runs > rule.runs {
            return None;
        }
        if rule.is_plain {
            return Some((self.sums.slot(rule.mother, FrontiersId::default()), rule.factor));
        }
        let (slot, cost) = self.slot_after(
            rule.mother,
            rule.operations,
            *self.finished.table.states.get(state),
            coverage,
        )?;
        Some((slot, Sum { cost: rule.factor.cost + cost, ..rule.factor }))
    }

    /// What `gaps N else F` charges an edge of `id` over these words.
    #[inline]
    fn gap_cost(&self, id: Nonterminal, coverage: WordSetShape) -> Cost {
        let is_passive = matches!(self.grammar.labels[id].kind, Some(NodeKind::Passive(..)));
        let weights = self.task.weights.filter(|_| is_passive && coverage.runs > 1);
        weights.map_or(Cost::ZERO, |weights| weights.of_gaps(usize::from(coverage.runs) - 1))
    }

    /// Finishes the edges over a word set, from the lowest nonterminal up. It gives the work.
    fn close_cell(&mut self, coverage: WordSetShape, size: usize) -> usize {
        let (grammar, first) = (self.grammar, self.finished.tallies.len());
        let (mut from, mut work, mut cycle) = (0, PRODUCT, 0..0);
        while let Some(id) = self.sums.first(from) {
            from = id.index();
            if !grammar.cycles[id].is_empty() && !cycle.contains(&from) {
                cycle = grammar.cycles[id].clone();
                work += self.close_cycle(cycle.clone(), coverage);
                from = cycle.start;
                continue;
            }
            let mut next = grammar.masks[id].outside.admits(coverage).then_some(id.index());
            while let Some(slot) = next {
                let (state, mut sum);
                ((state, next), sum) = (self.sums.chain(slot), self.sums.slots[slot]);
                if sum.tally == Tally::ZERO {
                    continue;
                }
                sum.cost = if self.task.weights.is_some() {
                    sum.cost + self.gap_cost(id, coverage)
                } else {
                    Cost::ZERO
                };
                self.add_entry(TableEdge { words: coverage.words, nonterminal: id, state }, sum);
                for rule in grammar.unary[id.index()]
                    .iter()
                    .filter(|it| !cycle.contains(&it.mother.index()))
                {
                    work += if rule.is_plain { PRODUCT } else { STATE };
                    if let Some((slot, factor)) = self.unary_step(rule, state, coverage) {
                        self.sums.slots[slot].add(sum, factor, &mut self.arithmetic);
                        self.stats.attempts += 1;
                        self.charge(rule, 1);
                    }
                }
            }
            self.sums.remove(id);
        }
        self.sums.reset();
        let Finished { table: Table { entries, cells, costs, .. }, tallies } = &mut self.finished;
        if entries.len() > first {
            cells.insert(coverage.words, (first as u32, entries.len() as u32));
            self.sparse.add_cell(coverage.words, size, &entries[first..], first);
            work += self.dense.add_cell(first, entries, tallies, costs);
        }
        work + PAIR * (entries.len() - first)
    }

    #[inline]
    fn add_entry(&mut self, entry: TableEdge, sum: Sum) {
        let Finished { table, tallies } = &mut self.finished;
        make_room(&mut table.entries, 1);
        table.entries.push(entry);
        tallies.push(sum.tally);
        table.costs.extend(self.task.weights.map(|_| sum.cost));
        match self.grammar.labels[entry.nonterminal].kind {
            Some(NodeKind::Passive(..)) => self.stats.passive_edges += 1,
            Some(_) => self.stats.active_edges += 1,
            None => {}
        }
    }

    /// Applies the unary rules among `members`, which may form cycles, and gives the work.
    ///
    /// Edges are finished once all that they are built from is. Those that are left over lie on a
    /// cycle or above one, and so have infinitely many derivations.
    #[cold]
    fn close_cycle(&mut self, members: Range<usize>, coverage: WordSetShape) -> usize {
        let (grammar, mut edges) =
            (self.grammar, indexmap::IndexMap::<_, _, rustc_hash::FxBuildHasher>::default());
        let is_admitted = |id: Nonterminal| grammar.masks[id].outside.admits(coverage);
        for id in members.clone().map(Nonterminal::new).filter(|&id| is_admitted(id)) {
            let slots = std::iter::successors(Some(id.index()), |&slot| self.sums.chain(slot).1);
            edges.extend(
                slots
                    .filter(|&slot| self.sums.slots[slot].tally != Tally::ZERO)
                    .map(|slot| (slot, (id, 0))),
            );
        }
        // Each link has the slot that it starts from, the one that it builds, and its factor.
        let mut links = Vec::new();
        for next in 0.. {
            let Some((&from, &(id, _))) = edges.get_index(next) else { break };
            let rules = grammar.unary[id.index()].iter();
            for rule in
                rules.filter(|it| members.contains(&it.mother.index()) && is_admitted(it.mother))
            {
                if let Some((to, factor)) = self.unary_step(rule, self.sums.chain(from).0, coverage)
                {
                    edges.entry(to).or_insert((rule.mother, 0)).1 += 1;
                    links.push((
                        from,
                        to,
                        Sum { cost: factor.cost + self.gap_cost(id, coverage), ..factor },
                    ));
                }
            }
        }
        let (slots, mut work, mut changed) = (&mut self.sums.slots, members.len(), true);
        while std::mem::take(&mut changed) {
            work += STATE * links.len();
            links.retain(|&(from, to, factor)| {
                let (is_finished, below) = (edges[&from].1 == 0, slots[from]);
                let cost =
                    if below.cost == Cost::UNKNOWN { below.cost } else { below.cost + factor.cost };
                changed |= is_finished || cost < slots[to].cost;
                slots[to].cost = slots[to].cost.min(cost);
                if is_finished {
                    self.arithmetic.add_product(&mut slots[to].tally, below.tally, factor.tally);
                    edges[&to].1 -= 1;
                }
                !is_finished
            });
        }
        links.iter().for_each(|link| slots[link.1].tally = Tally::INFINITE);
        work
    }
}
