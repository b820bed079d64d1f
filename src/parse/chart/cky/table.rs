//! The edges of a sentence by their word sets, and the search that finds their links again.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::binary::Binary;
use super::geometry::RelativePosition;
use super::ground::{GroundRule, Nonterminal, Part};
use super::state::OrderState;
use super::values::EdgeValues;
use crate::compile::analysis::Groups;
use crate::parse::chart::stopped::Census;
use crate::parse::chart::word_set::WordSet;
use crate::parse::forest::{ChartView, EdgeId, Link, LinkSource, NodeKind, Outline};
use crate::parse::tables::{Cost, Id, Weights};

/// An edge of the table.
#[derive(Clone, Copy, Debug)]
pub(super) struct TableEdge {
    pub words: u64,
    pub nonterminal: Nonterminal,
}

#[derive(Debug)]
pub(super) struct EdgeTable {
    /// Those of one word set, its *cell*, stand together and are sorted by nonterminal.
    pub entries: Vec<TableEdge>,
    pub values: EdgeValues,
    pub cells: FxHashMap<u64, (u32, u32)>,
}

impl EdgeTable {
    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<TableEdge>() + self.cells.len() * 32 + self.values.bytes()
    }

    fn cell(&self, words: u64) -> Range<usize> {
        self.cells.get(&words).map_or(0..0, |&(start, end)| start as usize..end as usize)
    }

    /// Those entries of a cell that have this nonterminal.
    #[inline]
    fn among(&self, cell: Range<usize>, id: Nonterminal) -> Range<usize> {
        let entries = &self.entries[cell.clone()];
        let first = entries.partition_point(|entry| entry.nonterminal < id);
        let count = entries[first..].iter().take_while(|entry| entry.nonterminal == id).count();
        cell.start + first..cell.start + first + count
    }

    /// The edges of a nonterminal over `words`. They differ in their order states.
    #[inline]
    pub fn find(&self, id: Nonterminal, words: u64) -> Range<usize> {
        self.among(self.cell(words), id)
    }
}

/// A finished table as a forest sees it.
#[derive(Debug)]
pub(super) struct View {
    table: EdgeTable,
    grammar: Binary,
    /// The id of the first entry. The forest's stored nodes come before it.
    first: usize,
    gap_costs: Option<(usize, Cost)>,
    /// Made when links are first asked for.
    index: OnceLock<LinkIndex>,
}

#[derive(Debug)]
struct LinkIndex {
    /// The word sets of each nonterminal, each once for each of its order states.
    word_sets: Groups<u64>,
    /// The productions of each mother, sorted by their left part and then by their right.
    productions: Groups<GroundRule>,
}

impl View {
    pub fn new(table: EdgeTable, grammar: Binary, first: usize, weights: Option<&Weights>) -> Self {
        Self {
            table,
            grammar,
            first,
            gap_costs: weights.and_then(|it| it.gaps),
            index: OnceLock::new(),
        }
    }

    /// The edges that are whole parses, each with what the root domain charges it.
    pub fn roots(&self) -> impl Iterator<Item = (EdgeId, Cost)> {
        let all = &self.table.entries;
        let entries = (0..all.len()).filter(|&at| all[at].nonterminal == self.grammar.root);
        let productions =
            self.grammar.productions.iter().filter(|it| it.mother == self.grammar.root);
        let (productions, mut links) = (Vec::from_iter(productions), Vec::new());
        for entry in entries {
            productions
                .iter()
                .for_each(|production| self.find_unary(entry, production, &mut links));
        }
        links.into_iter().filter_map(|(link, cost)| Some((link.parts()[1]?, cost)))
    }

    /// How many edges each symbol has, for a message about a limit.
    pub fn census(&self) -> Census {
        let mut census = Census::default();
        for entry in &self.table.entries {
            let label = self.grammar.labels[entry.nonterminal];
            label
                .kind
                .into_iter()
                .for_each(|_| census.add(label.symbol, !entry.words.is_contiguous()));
        }
        census
    }

    fn entry(&self, edge: EdgeId) -> &TableEdge {
        &self.table.entries[edge.index() - self.first]
    }

    fn index(&self) -> &LinkIndex {
        self.index.get_or_init(|| {
            let count = self.grammar.labels.len();
            let entries = self.table.entries.iter();
            let mut productions = self.grammar.productions.clone();
            productions.sort_by_key(|it| (it.left.nonterminal(), it.right.nonterminal()));
            LinkIndex {
                word_sets: Groups::new(
                    count,
                    entries.map(|own| (own.nonterminal.index(), own.words)),
                ),
                productions: Groups::new(
                    count,
                    productions.iter().map(|&it| (it.mother.index(), it)),
                ),
            }
        })
    }

    /// Adds a link if `production` makes `entry` of parts whose states together are `state`.
    fn add_link(
        &self,
        entry: usize,
        production: &GroundRule,
        (mut state, cost): (OrderState, Cost),
        entries: [usize; 2],
        links: &mut Vec<(Link, Cost)>,
    ) {
        let mother = &self.table.entries[entry];
        let (lanes, outside) =
            (&self.grammar.lanes, self.grammar.masks[mother.nonterminal].outside);
        let Some(paid) = lanes.apply(lanes.id(production.on_result), &mut state, mother.words)
        else {
            return;
        };
        if !lanes.reduce(&mut state, outside.demand, mother.words, outside.words)
            || !state.starts_with(self.table.values.record(entry).0)
        {
            return;
        }
        let [active, daughter] = [(production.left, entries[0]), (production.right, entries[1])]
            .map(|(part, entry)| match part {
                Part::Edges(_) => Some(EdgeId::new(self.first + entry)),
                Part::Empty(node) => Some(node),
                Part::Absent => None,
            });
        let (rule, dot) = (production.rule, production.dot);
        let source = LinkSource::Step { rule, dot, active: active.unwrap_or_default(), daughter };
        links.push((source.into(), production.cost + cost + paid));
    }

    /// Adds the links of a production that has words on one side only.
    fn find_unary(&self, entry: usize, production: &GroundRule, links: &mut Vec<(Link, Cost)>) {
        let mother = &self.table.entries[entry];
        let part = production.left.nonterminal().or(production.right.nonterminal());
        let part =
            part.filter(|_| !mother.words.has_more_gaps_than(usize::from(production.runs) - 1));
        for part in part.into_iter().flat_map(|part| self.table.find(part, mother.words)) {
            let state = self.table.values.state(part);
            self.add_link(entry, production, (state, Cost::ZERO), [part; 2], links);
        }
    }

    /// Adds the links of productions that all have the nonterminal `left` and a daughter with words.
    fn find_binary(
        &self,
        entry: usize,
        left: Nonterminal,
        productions: &[GroundRule],
        links: &mut Vec<(Link, Cost)>,
    ) {
        let mother = &self.table.entries[entry];
        let (table, lanes, word_sets) = (&self.table, &self.grammar.lanes, &self.index().word_sets);
        let right_of = |production: &GroundRule| production.right.nonterminal().unwrap_or(Id::NONE);
        let subsets = |id: Nonterminal| {
            word_sets[id.index()].iter().copied().filter(|set| set.within(mother.words))
        };
        // The splits are sought from the side that has fewer word sets.
        let rights = productions.iter().map(right_of);
        let mut splits: Vec<_> = match word_sets[left.index()].len()
            <= rights.clone().map(|id| word_sets[id.index()].len()).sum()
        {
            true => subsets(left).collect(),
            false => rights.flat_map(subsets).map(|taken| mother.words & !taken).collect(),
        };
        splits.sort_unstable();
        splits.dedup();
        let runs = mother.words.run_starts().count();
        for found in splits {
            let taken = mother.words & !found;
            let mut cell = table.cell(taken);
            if cell.is_empty() || found == 0 {
                continue;
            }
            let (lefts, position) = (table.find(left, found), RelativePosition::of(found, taken));
            for production in
                productions.iter().filter(|it| it.positions.has(position) && runs <= it.runs.into())
            {
                cell.start += table.entries[cell.clone()]
                    .iter()
                    .take_while(|it| it.nonterminal < right_of(production))
                    .count();
                for right in cell
                    .clone()
                    .take_while(|&at| table.entries[at].nonterminal == right_of(production))
                {
                    let mut state = table.values.state(right);
                    let cost = lanes.apply(lanes.id(production.on_right), &mut state, taken);
                    let Some(cost) = cost.filter(|_| {
                        !taken.has_more_gaps_than(usize::from(production.right_runs) - 1)
                    }) else {
                        continue;
                    };
                    for left in lefts.clone() {
                        let both = lanes.join(&table.values.state(left), &state);
                        self.add_link(entry, production, (both, cost), [left, right], links);
                    }
                }
            }
        }
    }
}

impl ChartView for View {
    fn edge_count(&self) -> usize {
        self.table.entries.len()
    }

    fn outline(&self, edge: EdgeId) -> Outline {
        let entry = self.entry(edge);
        entry.words.outline(self.grammar.labels[entry.nonterminal].kind.unwrap_or(NodeKind::Active))
    }

    fn words(&self, edge: EdgeId) -> u64 {
        self.entry(edge).words
    }

    fn least_cost(&self, edge: EdgeId) -> Cost {
        self.table.values.record(edge.index() - self.first).2
    }

    fn as_word(&self, edge: EdgeId) -> Option<EdgeId> {
        let TableEdge { words, nonterminal } = *self.entry(edge);
        let state = self.table.values.state(edge.index() - self.first);
        let mut terminals = self
            .grammar
            .terminals
            .iter()
            .map(|it| it.0)
            .take_while(|_| state == OrderState::default());
        terminals.find(|it| (it.words, it.nonterminal) == (words, nonterminal)).map(|it| it.node)
    }

    fn links(&self, edge: EdgeId) -> Vec<(Link, Cost)> {
        let (mother, entry, mut links) = (self.entry(edge), edge.index() - self.first, Vec::new());
        let sides = |it: &GroundRule| (it.left.nonterminal(), it.right.nonterminal().is_some());
        for group in self.index().productions[mother.nonterminal.index()]
            .chunk_by(|a, b| sides(a) == sides(b))
        {
            match sides(&group[0]) {
                (Some(left), true) => self.find_binary(entry, left, group, &mut links),
                _ => group.iter().for_each(|it| self.find_unary(entry, it, &mut links)),
            }
        }
        let outline = self.outline(edge);
        if let Some((free, each)) = self.gap_costs.filter(|_| outline.is_passive()) {
            let cost = each.times(usize::from(outline.gaps).saturating_sub(free));
            links.iter_mut().for_each(|link| link.1 += cost);
        }
        links
    }

    fn bytes(&self) -> usize {
        self.table.bytes()
    }
}
