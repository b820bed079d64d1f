//! The loop that fills the table, one size of word set after another.
//!
//! For one word set, it adds up what binary rules make of smaller sets, and then lets unary rules
//! pass each sum on. After that the edges of the set are finished, and are filed for later use.

use std::ops::Range;

use super::binary::Binary;
use super::dense::Dense;
use super::ground::{Nonterminal, SentenceJob};
use super::masks::{BinaryRule, WordSetShape};
use super::products::{Pairs, Product, Products};
use super::sparse::{PAIR, Sparse};
use super::state::OrderState;
use super::sums::{Sum, Sums};
use super::table::{EdgeTable, TableEdge};
use super::values::EdgeValues;
use crate::compile::analysis::bits;
use crate::parse::budget::{Budget, ChartSize, Flow, Halt};
use crate::parse::chart::word_set::WordSet;
use crate::parse::forest::{Arithmetic, Count, NodeKind, Tally, make_room};
use crate::parse::tables::{Cost, Id};

/// The work of a product without order states, and of one edge's order state.
const PRODUCT: usize = 4;
const STATE: usize = 40;

pub(super) struct TableFiller<'a> {
    grammar: &'a Binary,
    task: SentenceJob<'a>,
    budget: &'a mut Budget,
    arithmetic: Arithmetic,
    /// The edges that are finished.
    table: EdgeTable,
    dense: Dense,
    sparse: Sparse,
    pairs: Vec<Pairs>,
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
        let ((entries, cells), width) = (Default::default(), grammar.lanes.width());
        Self {
            dense: Dense::new(&dense, count, length, dense.iter().any(|(_, rule)| runs(rule) > 1)),
            sparse: Sparse::new(sparse.into_iter().map(|it| it.0).collect(), grammar, length),
            table: EdgeTable {
                entries,
                cells,
                values: EdgeValues::new(width, task.weights.is_some()),
            },
            pairs: Vec::new(),
            products: Products::new(grammar),
            sums: Sums::new(count, width),
            stats: ChartSize::default(),
            profile: Vec::new(),
            grammar,
            task,
            budget,
            arithmetic,
        }
    }

    /// The number of parses, the size of the chart, the attempts of each rule, and the table.
    pub fn finish(mut self) -> (Count, ChartSize, Vec<u64>, EdgeTable) {
        let (table, mut total) = (self.table, Tally::ZERO);
        for root in table.find(self.grammar.root, u64::before(self.task.lattice.length)) {
            let tally = table.values.tally(table.values.record(root).1);
            self.arithmetic.add_product(&mut total, tally, Tally::ONE);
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
            // The words of this size come after the products in the numbering.
            let (products, terminals) = (self.products.all.len(), &grammar.terminals);
            let of_size = terminals.iter().map(|it| it.0.words).zip(products..);
            let mut order: Vec<_> = self.products.all.iter().map(|it| it.words).zip(0..).collect();
            order.extend(of_size.filter(|it| it.0.count() == size));
            order.sort_unstable();
            sets.clear();
            sets.extend(order.iter().map(|it| it.0));
            self.dense.add_word_sets(size, length, &mut sets);
            if !order.is_empty() {
                sets.sort();
                sets.dedup();
            }
            let mut order = order.into_iter().peekable();
            for &words in &sets {
                let coverage = WordSetShape::of(words, length);
                let mut work =
                    if coverage.runs <= 2 { self.apply_dense_rules(coverage) } else { 0 };
                while let Some((_, at)) = order.next_if(|it| it.0 == words) {
                    work += match at.checked_sub(products).map(|at| terminals[at]) {
                        Some((terminal, sum)) => {
                            let slot = self.sums.slot(terminal.nonterminal, &[]);
                            self.sums.slots[slot].add(
                                sum,
                                Sum::one(Cost::ZERO),
                                &mut self.arithmetic,
                            );
                            PAIR
                        }
                        None => self.add_product(self.products.all[at], coverage),
                    };
                }
                work += self.close_cell(coverage, size) + self.arithmetic.take_work()?;
                self.budget.check_edges(self.stats.active_edges + self.stats.passive_edges)?;
                let others = self.dense.bytes()
                    + self.sparse.bytes
                    + self.products.bytes()
                    + self.arithmetic.bytes();
                self.budget.spend(work, || 2 * self.table.bytes() + others)?;
            }
            self.products.truncate(0);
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
        let Self { grammar, budget, arithmetic, table, sparse, products, .. } = self;
        let (rule, mut attempts) = (&grammar.binary[index], 0);
        let visit = |work: usize, pairs: &mut Vec<Pairs>| {
            let count = products.add(pairs, grammar, &table.values, arithmetic);
            attempts += count;
            budget
                .spend(work + PAIR * count, || 2 * table.bytes() + sparse.bytes + products.bytes())
        };
        let paired = sparse.pair_off(index, size, grammar, visit, table);
        products.close();
        self.stats.attempts += attempts as u64;
        self.charge(rule, attempts);
        paired
    }

    /// Adds what the rules with few gaps make of a word set, and gives the work.
    fn apply_dense_rules(&mut self, coverage: WordSetShape) -> usize {
        let (grammar, mut work) = (self.grammar, self.dense.find_halves(coverage.words));
        for batch in 0..self.dense.batches.len() {
            let count = self.dense.find_splits(batch, coverage.runs > 1);
            if count == 0 {
                continue;
            }
            let used = self.dense.splits[..count].iter().fold(0, |all, split| all | split.rules);
            let plain = self.dense.batches[batch].plain;
            bits(used & plain).for_each(|bit| self.sums.touch(self.dense.mother(batch, bit)));
            let admits = |&bit: &usize| {
                grammar.masks[self.dense.mother(batch, bit)].outside.admits(coverage)
            };
            let with_states = bits(used & !plain).filter(admits).fold(0, |all, bit| all | 1 << bit);
            if with_states != 0 {
                self.dense.list_pairs((batch, count), with_states, coverage.words, &mut self.pairs);
                work += count;
            }
            for bit in bits(if self.task.settings.profile { used & plain } else { 0 }) {
                let splits = self.dense.splits[..count].iter();
                let attempts = splits.filter(|split| split.rules >> bit & 1 == 1).count();
                self.charge(
                    &grammar.binary[self.dense.batches[batch].rules[bit][0] as usize],
                    attempts,
                );
            }
            let multiply = if self.task.weights.is_some() {
                Dense::multiply::<true>
            } else {
                Dense::multiply::<false>
            };
            let attempts = multiply(
                &mut self.dense,
                (batch, count),
                &self.table.values,
                &mut self.sums.slots,
                &mut self.arithmetic,
            );
            self.stats.attempts += attempts as u64;
            work += PRODUCT * attempts;
        }
        if self.pairs.is_empty() { work } else { work + self.add_dense_pairs(coverage) }
    }

    /// Adds the pairs that dense rules with order states take for one word set, and gives the work.
    fn add_dense_pairs(&mut self, coverage: WordSetShape) -> usize {
        for at in 0..if self.task.settings.profile { self.pairs.len() } else { 0 } {
            self.charge(&self.grammar.binary[self.pairs[at].rule as usize], self.pairs[at].count());
        }
        let (first, values) = (self.products.all.len(), &self.table.values);
        let attempts =
            self.products.add(&mut self.pairs, self.grammar, values, &mut self.arithmetic);
        self.stats.attempts += attempts as u64;
        let products = first..self.products.all.len();
        let work: usize =
            products.map(|at| self.add_product(self.products.all[at], coverage)).sum();
        self.products.truncate(first);
        work + PAIR * attempts
    }

    /// The slot of the edge that `rule` makes of daughters that have `state` together, with the
    /// rule's factor and what its operations cost. It is `None` if that edge can be part of no parse.
    #[inline(always)]
    fn step(
        &mut self,
        rule: &BinaryRule,
        state: impl FnOnce(&Self) -> OrderState,
        coverage: WordSetShape,
    ) -> Option<(usize, Sum)> {
        if coverage.runs > rule.runs {
            return None;
        }
        if rule.is_plain {
            return Some((self.sums.slot(rule.mother, &[]), rule.factor));
        }
        let (slot, cost) = self.slot_after(rule, &mut state(self), coverage)?;
        Some((slot, Sum { cost: rule.factor.cost + cost, ..rule.factor }))
    }

    fn slot_after(
        &mut self,
        rule: &BinaryRule,
        state: &mut OrderState,
        coverage: WordSetShape,
    ) -> Option<(usize, Cost)> {
        let (lanes, outside) = (&self.grammar.lanes, &self.grammar.masks[rule.mother].outside);
        outside.admits(coverage).then_some(())?;
        let cost = lanes.apply(rule.operations, state, coverage.words)?;
        lanes.reduce(state, outside.demand, coverage.words, outside.words).then_some(())?;
        Some((self.sums.slot(rule.mother, &state.0[..lanes.width()]), cost))
    }

    /// Adds a product to the sum of its edge, and gives the work.
    #[inline]
    fn add_product(&mut self, product: Product, coverage: WordSetShape) -> usize {
        let (rule, [left, right]) = (&self.grammar.binary[product.rule as usize], product.example);
        let state = |Self { grammar, table, .. }: &Self| {
            grammar
                .lanes
                .join(&table.values.state(left as usize), &table.values.state(right as usize))
        };
        if let Some((slot, factor)) = self.step(rule, state, coverage) {
            self.sums.slots[slot].add(product.sum, factor, &mut self.arithmetic);
        }
        if rule.is_plain { PAIR } else { STATE }
    }

    /// The [`Self::step`] of a unary rule from the edge in `slot`.
    #[inline(always)]
    fn unary_step(
        &mut self,
        rule: &BinaryRule,
        slot: usize,
        coverage: WordSetShape,
    ) -> Option<(usize, Sum)> {
        self.step(rule, |this| OrderState::of(this.sums.state(slot)), coverage)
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
        let (grammar, first) = (self.grammar, self.table.entries.len());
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
                let mut sum = self.sums.slots[slot];
                next = self.sums.next(slot);
                if sum.tally == Tally::ZERO {
                    continue;
                }
                sum.cost = if self.task.weights.is_some() {
                    sum.cost + self.gap_cost(id, coverage)
                } else {
                    Cost::ZERO
                };
                self.add_entry(TableEdge { words: coverage.words, nonterminal: id }, slot, sum);
                for rule in &grammar.unary[id.index()] {
                    if cycle.contains(&rule.mother.index()) {
                        continue;
                    }
                    work += if rule.is_plain { PRODUCT } else { STATE };
                    if let Some((slot, factor)) = self.unary_step(rule, slot, coverage) {
                        self.sums.slots[slot].add(sum, factor, &mut self.arithmetic);
                        self.stats.attempts += 1;
                        self.charge(rule, 1);
                    }
                }
            }
            self.sums.remove(id);
        }
        self.sums.reset();
        let EdgeTable { entries, cells, .. } = &mut self.table;
        let count = entries.len() - first;
        if count > 0 {
            cells.insert(coverage.words, (first as u32, entries.len() as u32));
            self.sparse.add_cell(coverage.words, size, &entries[first..], first);
            work += self.dense.add_cell(first, &self.table);
        }
        work + PAIR * count
    }

    #[inline]
    fn add_entry(&mut self, entry: TableEdge, slot: usize, sum: Sum) {
        make_room(&mut self.table.entries, 1);
        self.table.entries.push(entry);
        self.table.values.push(self.sums.state(slot), sum);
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
            let slots = std::iter::successors(Some(id.index()), |&slot| self.sums.next(slot));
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
                if let Some((to, factor)) = self.unary_step(rule, from, coverage) {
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
