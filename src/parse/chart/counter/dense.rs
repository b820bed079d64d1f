//! Counts where no word set has more than one gap, so that each has a cell in a flat array.
//!
//! A cell is filled from all ways to split its set in two. Which rules apply to a split is one
//! `and` of two bit sets, and the loops over splits and products have no branch to mispredict.

use super::binary::{Binary, Nonterminal, Rule, WHOLE};
use super::geometry::Position::{self, After, Later, RightAfter};
use super::meter::{Meter, Outcome, fits};
use super::number::{Counts, Number};
use crate::compile::analysis::Groups;
use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::Id;

/// With more batches of rules than this, the chart may try after so much work.
const FEW_BATCHES: usize = 2;
const HEAD_START: u64 = 5_000_000;

/// Numbers the word sets of a sentence by the bounds of their runs, as combinations.
struct Numbering {
    /// For each bound, what it adds as the second, third and fourth.
    ranks: Vec<[usize; 3]>,
}

impl Numbering {
    fn new(length: usize) -> Self {
        let choose = |n: usize, k| (0..k).fold(1, |all, i| all * n.saturating_sub(i) / (i + 1));
        let spans = choose(length + 1, 2);
        Self {
            ranks: (0..=length + 1)
                .map(|n| [choose(n, 2), choose(n, 3), spans + choose(n, 4)])
                .collect(),
        }
    }

    #[inline]
    fn one(&self, a: usize, b: usize) -> usize {
        a + self.ranks[b][0]
    }

    #[inline]
    fn two(&self, a: usize, b: usize, c: usize, d: usize) -> usize {
        self.one(a, b) + self.ranks[c][1] + self.ranks[d][2]
    }
}

/// A cell, as up to 64 binary rules see it.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    /// The rules whose left daughter it has, and those whose right daughter it has.
    left: u64,
    right: u64,
    /// Where its counts begin.
    counts: u32,
}

/// Two cells, and the rules that take the first on the left and the second on the right.
#[derive(Clone, Copy, Debug, Default)]
struct Split {
    rules: u64,
    left: u32,
    right: u32,
}

/// Up to 64 binary rules.
struct Batch {
    /// Each rule's mother, and the places of its daughters among the counts of a cell.
    rules: [[u32; 3]; 64],
    /// The rules that allow each position, and each number of runs.
    by_position: [u64; 6],
    by_runs: [u64; 3],
    /// For each nonterminal, the rules that have it on the left and on the right.
    by_daughter: Vec<[u64; 2]>,
    cells: Vec<Cell>,
}

impl Batch {
    fn new(rules: &[Rule], places: &[u32], cells: usize) -> Self {
        let mut batch = Self {
            rules: [[0; 3]; 64],
            by_position: [0; 6],
            by_runs: [0; 3],
            by_daughter: vec![[0; 2]; places.len()],
            cells: vec![Cell::default(); cells],
        };
        for (bit, rule) in rules.iter().enumerate() {
            let [left, right] = [rule.left, rule.right].map(Id::index);
            batch.rules[bit] = [rule.mother.0, places[left], places[right]];
            batch.by_daughter[left][0] |= 1 << bit;
            batch.by_daughter[right][1] |= 1 << bit;
            for position in Position::ALL {
                batch.by_position[position as usize] |=
                    u64::from(rule.positions.has(position)) << bit;
            }
            for runs in WHOLE..=rule.runs {
                batch.by_runs[usize::from(runs)] |= 1 << bit;
            }
        }
        batch
    }
}

/// Gathers the splits of one word set.
struct Splits<'a> {
    cells: &'a [Cell],
    /// For each position, the rules that allow it and the word set.
    rules: [u64; 6],
    list: &'a mut [Split],
    count: usize,
    tried: usize,
}

impl Splits<'_> {
    /// Tries two cells both ways round. The second has this `position` to the first.
    #[inline(always)]
    fn add(&mut self, first: usize, second: usize, position: Position) {
        let (first, second) = (self.cells[first], self.cells[second]);
        for (left, right, position) in
            [(first, second, position), (second, first, position.reversed())]
        {
            let rules = left.left & right.right & self.rules[position as usize];
            self.list[self.count] = Split { rules, left: left.counts, right: right.counts };
            self.count += usize::from(rules != 0);
        }
        self.tried += 1;
    }

    /// All splits of `a..d`. `begins` tells if a cell with a gap has a span as its first run.
    fn of_one_run(&mut self, at: &Numbering, begins: &[bool], a: usize, d: usize) {
        for p in a + 1..d {
            self.add(at.one(a, p), at.one(p, d), RightAfter);
            for q in (p + 1..d).take_while(|_| begins[at.one(a, p)]) {
                self.add(at.two(a, p, q, d), at.one(p, q), Later);
                if begins[at.one(p, q)] {
                    (q + 1..d)
                        .for_each(|r| self.add(at.two(a, p, q, r), at.two(p, q, r, d), Later));
                }
            }
        }
    }

    /// All splits of `a..b` with `c..d`.
    fn of_two_runs(&mut self, at: &Numbering, begins: &[bool], [a, b, c, d]: [usize; 4]) {
        self.add(at.one(a, b), at.one(c, d), After);
        for p in a + 1..b {
            self.add(at.one(a, p), at.two(p, b, c, d), RightAfter);
            if !begins[at.one(a, p)] {
                continue;
            }
            self.add(at.two(a, p, c, d), at.one(p, b), Later);
            for q in p + 1..b {
                self.add(at.two(a, p, q, b), at.two(p, q, c, d), Later);
            }
            for q in (c + 1..d).take_while(|_| begins[at.one(p, b)]) {
                self.add(at.two(a, p, c, q), at.two(p, b, q, d), Later);
                self.add(at.two(a, p, q, d), at.two(p, b, c, q), Later);
            }
        }
        for p in (c + 1..d).take_while(|_| begins[at.one(a, b)]) {
            self.add(at.two(a, b, c, p), at.one(p, d), RightAfter);
            self.add(at.two(a, b, p, d), at.one(c, p), Later);
            for q in (p + 1..d).take_while(|_| begins[at.one(c, p)]) {
                self.add(at.two(a, b, p, q), at.two(c, p, q, d), Later);
            }
        }
    }
}

struct Table<'a, 'r, N> {
    meter: &'a mut Meter<'r>,
    at: Numbering,
    begins: Vec<bool>,
    batches: Vec<Batch>,
    /// The unary rules, by their daughter.
    unary: Groups<Rule>,
    /// The daughters of binary rules. A cell that is not empty keeps the count of each.
    kept: Vec<Nonterminal>,
    counts: Counts<N>,
    /// The count of each nonterminal in the cell that is being filled.
    sums: Vec<N>,
    splits: Vec<Split>,
}

pub(super) fn count<N: Number>(grammar: &Binary, length: usize, meter: &mut Meter) -> Outcome<N> {
    let binary: Vec<_> = grammar.rules.iter().copied().filter(|rule| !rule.is_unary()).collect();
    let mut kept: Vec<_> = binary.iter().flat_map(|rule| [rule.left, rule.right]).collect();
    kept.sort_unstable();
    kept.dedup();
    // Most splits interleave, so what they need lies side by side.
    let mut interleaves = vec![false; grammar.nonterminals];
    for rule in binary.iter().filter(|rule| rule.positions.has_any(&[Position::Earlier, Later])) {
        (interleaves[rule.left.index()], interleaves[rule.right.index()]) = (true, true);
    }
    kept.sort_by_key(|id| interleaves[id.index()]);
    let mut places = vec![0; grammar.nonterminals];
    kept.iter().zip(0..).for_each(|(id, place)| places[id.index()] = place);
    let at = Numbering::new(length);
    let (spans, has_gaps) = (at.one(0, length + 1), grammar.most_runs > 1);
    let cells = if has_gaps { at.ranks[length + 1][2] } else { spans };
    let cell_bytes = binary.len().div_ceil(64) * cells * size_of::<Cell>();
    meter.expect(0, cell_bytes)?;
    if binary.len() > 64 * FEW_BATCHES {
        meter.race_after(HEAD_START);
    }
    let mut table = Table {
        meter,
        at,
        begins: vec![false; spans],
        batches: binary.chunks(64).map(|rules| Batch::new(rules, &places, cells)).collect(),
        unary: grammar.rules_by(|rule| rule.is_unary().then_some(rule.left)),
        kept,
        counts: Counts::default(),
        sums: vec![N::default(); grammar.nonterminals],
        splits: vec![Split::default(); length.pow(3) / 3 + 4 * length.pow(2) + 8],
    };
    let keyed =
        grammar.lexical.iter().map(|word| (table.at.one(word.1.start(), word.1.end()), *word));
    let lexical = Groups::new(spans, keyed);
    // In this order, each set comes after all its subsets.
    let (mut before, mut last) = (table.meter.work(), 0);
    for d in 1..=length {
        for a in (0..d).rev() {
            for b in (a + 1..d).take_while(|_| has_gaps) {
                for c in (b + 1..d).rev() {
                    table.fill(2, |splits, at, begins| {
                        splits.of_two_runs(at, begins, [a, b, c, d])
                    })?;
                    if table.keep(table.at.two(a, b, c, d)) {
                        table.begins[table.at.one(a, b)] = true;
                    }
                }
            }
            for &(id, _, ways) in &lexical[table.at.one(a, d)] {
                fits(table.sums[id.index()].add(&N::from(ways)))?;
            }
            let runs = if d - a == length { WHOLE } else { 1 };
            table.fill(runs, |splits, at, begins| splits.of_one_run(at, begins, a, d))?;
            if runs != WHOLE {
                table.keep(table.at.one(a, d));
            }
        }
        // The words to come will each take no less than the last two did.
        let work = table.meter.work() - std::mem::replace(&mut before, table.meter.work());
        let bytes = cell_bytes + table.counts.bytes();
        table
            .meter
            .expect(work.min(std::mem::replace(&mut last, work)) * (length - d) as u64, bytes)?;
    }
    Ok(std::mem::take(&mut table.sums[grammar.root().index()]))
}

impl<N: Number> Table<'_, '_, N> {
    /// Adds to `sums` all that rules make of a set with so many runs.
    #[inline]
    fn fill(&mut self, runs: u8, split: impl Fn(&mut Splits, &Numbering, &[bool])) -> Outcome {
        let (mut all_fit, mut work, mut products) = (true, self.sums.len(), 0);
        for batch in &self.batches {
            let rules = batch.by_position.map(|rules| rules & batch.by_runs[usize::from(runs)]);
            let list = &mut self.splits[..];
            let mut splits = Splits { cells: &batch.cells, rules, list, count: 0, tried: 0 };
            split(&mut splits, &self.at, &self.begins);
            let mut count = splits.count;
            work += 3 * splits.tried + self.sums.len();
            // Each pass takes one rule of each split, and keeps the splits that have more.
            while count > 0 {
                let (list, mut more) = (&mut self.splits[..count], 0);
                for next in 0..count {
                    let Split { rules, left, right } = list[next];
                    let [mother, a, b] = batch.rules[rules.trailing_zeros() as usize % 64];
                    all_fit &= self.counts.add_product_to(
                        &mut self.sums[mother as usize],
                        left + a,
                        right + b,
                    );
                    list[more] = Split { rules: rules.without_first(), left, right };
                    more += usize::from(rules.without_first() != 0);
                }
                products += std::mem::replace(&mut count, more);
            }
        }
        let mut cost = 0;
        for daughter in 0..self.sums.len() {
            let (below, above) = self.sums.split_at_mut(daughter + 1);
            let count = &below[daughter];
            if count.is_zero() {
                continue;
            }
            cost = count.cost().max(cost);
            self.meter.stats.passive_edges += 1;
            for rule in self.unary[daughter].iter().filter(|rule| runs <= rule.runs) {
                all_fit &= above[rule.mother.index() - daughter - 1].add(count);
            }
        }
        fits(all_fit)?;
        self.meter.stats.attempts += products as u64;
        self.meter.spend(work + products * cost)
    }

    /// Moves `sums` into a cell, and tells whether that is of any use.
    fn keep(&mut self, cell: usize) -> bool {
        if self.sums.iter().all(N::is_zero) {
            return false;
        }
        let mut is_of_use = false;
        for batch in &mut self.batches {
            let (mut left, mut right) = (0, 0);
            for (sum, rules) in self.sums.iter().zip(&batch.by_daughter) {
                let all = u64::from(sum.is_zero()).wrapping_sub(1);
                (left, right) = (left | rules[0] & all, right | rules[1] & all);
            }
            batch.cells[cell] = Cell { left, right, counts: self.counts.len() as u32 };
            is_of_use |= left | right != 0;
        }
        if is_of_use {
            let sums = self.kept.iter().map(|id| std::mem::take(&mut self.sums[id.index()]));
            sums.for_each(|sum| self.counts.push(sum));
        }
        self.sums.fill(N::default());
        is_of_use
    }
}
