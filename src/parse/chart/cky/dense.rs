//! The binary rules whose word sets have at most one gap each.
//!
//! There are few enough such sets to give each a place in an array, and to go through all ways to
//! split one in two. Which rules apply to a split is then one `and` of bit sets. The loops are
//! written without branches, since no branch here could be predicted.

use super::geometry::RelativePosition::{self, After, Later, RightAfter};
use super::ground::Nonterminal;
use super::masks::BinaryRule;
use super::products::Pairs;
use super::sums::Sum;
use super::table::{EdgeTable, TableEdge};
use super::values::{EdgeValues, LARGE};
use crate::compile::analysis::bits;
use crate::parse::chart::word_set::WordSet;
use crate::parse::forest::Arithmetic;
use crate::parse::tables::{Cost, Id};

/// Numbers the word sets of a sentence by the bounds of their runs, as combinations.
struct Numbering {
    /// For each bound, what it adds to the number as the second, third and fourth bound.
    ranks: [[u32; 3]; 66],
}

impl Numbering {
    fn new(length: usize) -> Self {
        let choose =
            |n: usize, k| (0..k).fold(1, |all, i| all * n.saturating_sub(i) / (i + 1)) as u32;
        let spans = choose(length + 1, 2);
        Self { ranks: std::array::from_fn(|n| [choose(n, 2), choose(n, 3), spans + choose(n, 4)]) }
    }

    /// The number of `a..b`.
    #[inline]
    fn one(&self, a: usize, b: usize) -> usize {
        a + self.ranks[b][0] as usize
    }

    /// The number of `a..b` with `c..d`.
    #[inline]
    fn two(&self, a: usize, b: usize, c: usize, d: usize) -> usize {
        self.one(a, b) + (self.ranks[c][1] + self.ranks[d][2]) as usize
    }
}

/// The bounds of a set's runs. With one run, the two in the middle are its end.
fn bounds(words: u64) -> [usize; 4] {
    let (holes, end) = (words.holes(), words.end());
    if holes == 0 {
        [words.start(), end, end, end]
    } else {
        [words.start(), holes.start(), holes.end(), end]
    }
}

/// A cell, as one batch of rules sees it.
#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    /// The rules whose left daughter it has, and those whose right daughter it has.
    left: u64,
    right: u64,
}

/// Up to 64 binary rules.
pub(super) struct Batch {
    /// For each rule, its index among the binary rules, its mother, and the columns of its daughters.
    pub rules: [[u32; 4]; 64],
    /// The cost of each rule, and the rules that order states make no difference to.
    costs: [Cost; 64],
    pub plain: u64,
    /// The rules that allow each position, and those that allow a gap.
    by_position: [u64; 6],
    with_gap: u64,
    /// For each column, the rules that have it as a daughter.
    by_column: Vec<Cell>,
    /// By the number of a row.
    cells: Vec<Cell>,
}

/// Two rows whose word sets make up the one that is being filled.
#[derive(Clone, Copy, Debug, Default)]
struct Halves {
    first: u32,
    second: u32,
    /// How the second lies to the first.
    position: RelativePosition,
}

/// Two rows, and the rules of a batch that take the first on the left and the second on the right.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Split {
    pub rules: u64,
    pub left: u32,
    pub right: u32,
}

/// The cells that these rules can use. Each is a row, and each daughter of a rule is a column.
pub(super) struct Dense {
    pub batches: Vec<Batch>,
    /// Whether the mother of some rule may have a gap.
    has_gaps: bool,
    at: Numbering,
    /// By the number of a word set, its row. Row 0 stands for none.
    rows: Vec<u32>,
    /// By the number of a span, whether it is the first run of some row with a gap.
    begins: Vec<bool>,
    /// The column of each nonterminal that has one.
    columns: Vec<Option<u32>>,
    /// For each row and column, where its entries start and end. They differ in their order states.
    /// A plain rule does not look at these, so without other rules there are none.
    ranges: Vec<(u32, u32)>,
    has_states: bool,
    /// For each row and column, the short tally of its first entry.
    tallies: Vec<u64>,
    /// Likewise the costs, if anything is weighed.
    costs: Vec<Cost>,
    width: usize,
    halves: Vec<Halves>,
    count: usize,
    pub splits: Vec<Split>,
}

impl Dense {
    /// `rules` come with their indices.
    pub fn new(
        rules: &[(usize, &BinaryRule)],
        nonterminals: usize,
        length: usize,
        has_gapped_parts: bool,
    ) -> Self {
        let mut columns = vec![None; nonterminals];
        // Most splits interleave, so the columns that those need come first and share cache lines.
        let (interleaving, others): (Vec<&BinaryRule>, Vec<_>) = rules
            .iter()
            .map(|it| it.1)
            .partition(|it| it.positions.has_any(&[RelativePosition::Earlier, Later]));
        let mut width = 1;
        for id in interleaving.into_iter().chain(others).flat_map(|rule| [rule.left, rule.right]) {
            columns[id.index()].get_or_insert_with(|| {
                width += 1;
                width as u32 - 2
            });
        }
        let batch = |rules: &[(usize, &BinaryRule)]| {
            let (by_column, cells) = (vec![Cell::default(); width], vec![Cell::default()]);
            let mut batch = Batch {
                rules: [[0; 4]; 64],
                costs: [Cost::ZERO; 64],
                plain: 0,
                by_position: [0; 6],
                with_gap: 0,
                by_column,
                cells,
            };
            for (bit, &(index, rule)) in rules.iter().enumerate() {
                let [left, right] =
                    [rule.left, rule.right].map(|id| columns[id.index()].unwrap_or(0));
                batch.rules[bit] = [index as u32, rule.mother.0, left, right];
                batch.by_column[left as usize].left |= 1 << bit;
                batch.by_column[right as usize].right |= 1 << bit;
                batch.costs[bit] = rule.factor.cost;
                batch.plain |= u64::from(rule.is_plain) << bit;
                batch.with_gap |= u64::from(rule.runs > 1) << bit;
                for position in RelativePosition::ALL {
                    batch.by_position[position as usize] |=
                        u64::from(rule.positions.has(position)) << bit;
                }
            }
            batch
        };
        let batches: Vec<_> = rules.chunks(64).map(batch).collect();
        let (at, has_gaps) =
            (Numbering::new(length), batches.iter().any(|batch| batch.with_gap != 0));
        let (spans, is_wide) = (at.one(0, length + 1), has_gaps || has_gapped_parts);
        let most_splits = if is_wide { length.pow(3) / 6 + 2 * length.pow(2) } else { length } + 8;
        Self {
            rows: vec![0; if is_wide { at.ranks[length + 1][2] as usize } else { spans }],
            begins: vec![false; spans],
            ranges: Vec::new(),
            has_states: rules.iter().any(|it| !it.1.is_plain),
            tallies: vec![0; width],
            costs: Vec::new(),
            halves: vec![Halves::default(); most_splits],
            splits: vec![Split::default(); 2 * most_splits],
            count: 0,
            batches,
            has_gaps,
            at,
            columns,
            width,
        }
    }

    pub fn bytes(&self) -> usize {
        let cells = self.batches.len() * self.batches.first().map_or(0, |it| it.cells.len());
        4 * self.rows.len()
            + 8 * (self.tallies.len() + self.ranges.len())
            + 16 * self.costs.len()
            + cells * size_of::<Cell>()
    }

    /// Adds the word sets of one size that these rules may build.
    pub fn add_word_sets(&self, size: usize, length: usize, sets: &mut Vec<u64>) {
        for start in (0..=length - size).take_while(|_| !self.batches.is_empty()) {
            sets.push(u64::range(start, start + size));
            for first in (1..size).take_while(|_| self.has_gaps) {
                let (run, rest) = (u64::range(start, start + first), size - first);
                sets.extend(
                    (start + first + 1..=length - rest)
                        .map(|next| run | u64::range(next, next + rest)),
                );
            }
        }
    }

    /// Makes a row of a finished cell, if some rule can use it, and gives the work. The cell's
    /// entries are those from `first` on.
    pub fn add_cell(
        &mut self,
        first: usize,
        EdgeTable { entries, values, .. }: &EdgeTable,
    ) -> usize {
        let column =
            |entry: &TableEdge| self.columns[entry.nonterminal.index()].map(|it| it as usize);
        let (words, entries, row) = (entries[first].words, &entries[first..], self.tallies.len());
        if !entries.iter().any(|entry| column(entry).is_some()) {
            return entries.len();
        }
        self.tallies.resize(row + self.width, 0);
        if values.weighs {
            self.costs.resize(row + self.width, Cost::ZERO);
        }
        if self.has_states {
            self.ranges.resize(row + self.width, (0, 0));
        }
        for (at, entry) in (first..first + entries.len()).zip(entries).rev() {
            let Some(place) = column(entry).map(|column| row + column) else { continue };
            let (_, tally, own) = values.record(at);
            self.tallies[place] = tally;
            if let Some((start, end)) = self.ranges.get_mut(place) {
                (*start, *end) = (at as u32, (*end).max(at as u32 + 1));
            }
            self.costs.get_mut(place).into_iter().for_each(|cost| *cost = own);
        }
        for Batch { cells, by_column, .. } in &mut self.batches {
            let own = entries.iter().filter_map(column).map(|column| by_column[column]);
            cells.push(own.fold(Cell::default(), |a, b| Cell {
                left: a.left | b.left,
                right: a.right | b.right,
            }));
        }
        let [a, b, c, d] = bounds(words);
        self.begins[self.at.one(a, b)] |= b < d;
        self.rows[if b < d { self.at.two(a, b, c, d) } else { self.at.one(a, b) }] =
            (row / self.width) as u32;
        self.width + entries.len() * self.batches.len()
    }

    /// Finds the pairs of rows that make up `words`, which has at most one gap. It gives the work.
    pub fn find_halves(&mut self, words: u64) -> usize {
        let mut search = Search {
            at: &self.at,
            rows: &self.rows,
            begins: &self.begins,
            halves: &mut self.halves,
            count: 0,
            tried: 0,
        };
        match bounds(words) {
            _ if self.batches.is_empty() => {}
            [a, b, _, d] if b == d => search.of_one_run(a, d),
            bounds if self.has_gaps => search.of_two_runs(bounds),
            _ => {}
        }
        self.count = search.count;
        2 * search.tried + 3 * self.count * self.batches.len()
    }

    /// Lists in `splits` what one batch can do with those pairs, and gives their number.
    pub fn find_splits(&mut self, batch: usize, has_gap: bool) -> usize {
        let Batch { by_position, with_gap, cells, .. } = &self.batches[batch];
        let (allowed, mut count) =
            (by_position.map(|rules| if has_gap { rules & with_gap } else { rules }), 0);
        for &Halves { first, second, position } in &self.halves[..self.count] {
            let (a, b) = (cells[first as usize], cells[second as usize]);
            let rules = a.left & b.right & allowed[position as usize];
            self.splits[count] = Split { rules, left: first, right: second };
            count += usize::from(rules != 0);
            let rules = b.left & a.right & allowed[5 - position as usize];
            self.splits[count] = Split { rules, left: second, right: first };
            count += usize::from(rules != 0);
        }
        count
    }

    /// Lists the pairs of edges that some `rules` of a batch take in its first `count` splits.
    pub fn list_pairs(
        &self,
        (batch, count): (usize, usize),
        rules: u64,
        words: u64,
        pairs: &mut Vec<Pairs>,
    ) {
        let entries = |row: u32, column: u32| {
            let (start, end) = self.ranges[row as usize * self.width + column as usize];
            start..end
        };
        let batch = &self.batches[batch];
        for split in &self.splits[..count] {
            for bit in bits(split.rules & rules) {
                let [rule, _, left, right] = batch.rules[bit];
                pairs.push(Pairs::new(
                    words,
                    rule,
                    entries(split.left, left),
                    entries(split.right, right),
                ));
            }
        }
    }

    /// Adds the products of a batch's plain rules over its first `count` splits, and counts them.
    ///
    /// Most of the time of a grammar with `gaps 1` is spent here.
    #[inline(never)]
    pub fn multiply<const WEIGHS: bool>(
        &mut self,
        (batch, mut count): (usize, usize),
        values: &EdgeValues,
        sums: &mut [Sum],
        arithmetic: &mut Arithmetic,
    ) -> usize {
        let (batch, tallies, costs, width) =
            (&self.batches[batch], &self.tallies[..], &self.costs[..], self.width);
        let (splits, mut attempts) = (&mut self.splits[..], 0);
        if self.has_states {
            for next in 0..std::mem::take(&mut count) {
                splits[count] = Split { rules: splits[next].rules & batch.plain, ..splits[next] };
                count += usize::from(splits[count].rules != 0);
            }
        }
        // Each pass takes one rule of each split, and keeps the splits that have more.
        while count > 0 {
            let (splits, mut more) = (&mut splits[..count], 0);
            for next in 0..count {
                let Split { rules, left, right } = splits[next];
                let bit = rules.trailing_zeros() as usize % 64;
                let [_, mother, a, b] = batch.rules[bit];
                let (a, b) =
                    (left as usize * width + a as usize, right as usize * width + b as usize);
                let sum = &mut sums[mother as usize];
                if (tallies[a] | tallies[b]) < LARGE {
                    arithmetic.add_product(&mut sum.tally, tallies[a].into(), tallies[b].into());
                } else {
                    let [a, b] = [a, b].map(|at| values.tally(tallies[at]));
                    arithmetic.add_product(&mut sum.tally, a, b);
                }
                if WEIGHS {
                    sum.cost = sum.cost.min(Cost::of_three(costs[a], costs[b], batch.costs[bit]));
                }
                let rules = rules & (rules - 1);
                splits[more] = Split { rules, left, right };
                more += usize::from(rules != 0);
            }
            attempts += std::mem::replace(&mut count, more);
        }
        attempts
    }

    pub fn mother(&self, batch: usize, bit: usize) -> Nonterminal {
        Nonterminal(self.batches[batch].rules[bit][1])
    }
}

/// Goes through the ways to split one word set into two that have at most one gap each.
struct Search<'a> {
    at: &'a Numbering,
    rows: &'a [u32],
    begins: &'a [bool],
    halves: &'a mut [Halves],
    count: usize,
    tried: usize,
}

impl Search<'_> {
    #[inline(always)]
    fn add(&mut self, first: usize, second: usize, position: RelativePosition) {
        let (first, second) = (self.rows[first], self.rows[second]);
        self.halves[self.count] = Halves { first, second, position };
        self.count += usize::from((first != 0) & (second != 0));
        self.tried += 1;
    }

    /// All splits of `a..d`.
    fn of_one_run(&mut self, a: usize, d: usize) {
        let (at, begins) = (self.at, self.begins);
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
    fn of_two_runs(&mut self, [a, b, c, d]: [usize; 4]) {
        let (at, begins) = (self.at, self.begins);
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
