//! A chart parser for word rules, which are context-free rules over letters.
//!
//! It is a left-corner parser that goes from left to right. A rule is started when its first piece
//! is found, if its mother is predicted there and its second piece can follow. A word rule covers
//! at least one letter, so only leaves can be empty. All edges that end at a position are therefore
//! known before any other edge starts there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::categories::{CategoryTable, PieceContent};
use super::input::WordInput;
use super::limit::{Exceeded, Steps};
use super::packed::{PackedWord, WordLink};
use super::reading::By;
use super::symbols::{Leaf, PieceSymbol, SetId, SymbolSets};
use super::tables::{DottedRuleId, WordTables};
use crate::compile::analysis::{Analysed, Groups};

/// Cheap work is counted in bulk. Reading this many numbers of a stored category, or skipping this
/// many edges, takes about as long as one attempt to join two pieces.
const ITEMS_A_STEP: usize = 16;
/// If the steps run out on a category of this many stored numbers, the message blames a rule that
/// makes categories grow. A category that someone wrote is far smaller.
const LARGE_CATEGORY: usize = 2048;

type WordChartResult = Result<(), Exceeded>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum EdgeLabel {
    Piece(PieceSymbol),
    Rule(DottedRuleId),
}

impl EdgeLabel {
    /// The letters of an edge that is a quoted piece of a word rule. Any other edge has none.
    pub fn quoted(self, tables: &WordTables) -> &str {
        match self {
            Self::Piece(symbol) => &tables.quoted[symbol.index()],
            Self::Rule(_) => "",
        }
    }
}

/// A finished piece, or a rule with its first few pieces, between two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct WordEdge {
    pub head: EdgeLabel,
    pub start: u32,
    pub end: u32,
    pub content: PieceContent,
}

/// An unfinished rule. `id` is its edge, which it gets once it has taken or skipped a piece.
#[derive(Clone, Copy, Debug)]
struct ActiveRule {
    id: Option<u32>,
    state: DottedRuleId,
    start: u32,
    content: PieceContent,
}

/// What the chart has at one position.
#[derive(Debug, Default)]
struct ChartColumn {
    /// The edges that end here and are not empty pieces.
    agenda: Vec<u32>,
    /// The rules that want a piece from here on.
    waiting: Vec<(PieceSymbol, ActiveRule)>,
    /// The leaves that start here, as a range of `WordChart::leaves`, and all symbols that can
    /// start with one of them. It is filled in when it is first needed.
    scanned: Option<(Range<usize>, SetId)>,
    /// The symbols that are predicted here.
    wanted: SetId,
}

pub(super) struct WordChart<'g> {
    tables: &'g WordTables,
    pub categories: CategoryTable<'g>,
    pub steps: Steps,
    pub edges: Vec<WordEdge>,
    /// Each way to build an edge, with the number of that edge.
    links: Vec<(u32, WordLink)>,
    numbers: FxHashMap<WordEdge, u32>,
    /// The first `reached` columns belong to this word. The others are kept for their memory.
    columns: Vec<ChartColumn>,
    reached: usize,
    leaves: Vec<Leaf>,
    /// The edges of the empty pieces at the current position.
    empties: Vec<u32>,
    sets: SymbolSets,
}

impl<'g> WordChart<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g WordTables) -> Self {
        Self {
            tables,
            categories: CategoryTable::new(grammar, tables),
            steps: Steps(0),
            edges: Vec::new(),
            links: Vec::new(),
            numbers: FxHashMap::default(),
            columns: Vec::new(),
            reached: 0,
            leaves: Vec::new(),
            empties: Vec::new(),
            sets: SymbolSets::new(tables.symbol_count),
        }
    }

    /// Forgets all edges.
    fn clear(&mut self) {
        // Clearing a hash table takes time in proportion to its capacity. So after one hard word
        // the large tables are dropped, or every later word would pay for them.
        if self.numbers.capacity() > 4096 || self.links.capacity() > 1 << 16 {
            (self.numbers, self.edges, self.links) = Default::default();
            (self.columns, self.leaves) = Default::default();
        }
        for column in self.columns.iter_mut().take(self.reached) {
            column.agenda.clear();
            column.waiting.clear();
            column.scanned = None;
        }
        self.reached = 0;
        self.numbers.clear();
        self.edges.clear();
        self.links.clear();
        self.leaves.clear();
        self.sets.clear();
    }

    /// Parses `letters`: finds each piece that starts at the first position, with all its parts.
    pub fn fill(&mut self, letters: &mut impl WordInput) -> WordChartResult {
        self.clear();
        self.column(0);
        let mut here = 0;
        while here < self.reached {
            if here == 0 || !self.columns[here].agenda.is_empty() {
                self.process_column(here as u32, letters)?;
            }
            here += 1;
        }
        Ok(())
    }

    /// The forest of all that word rules and patterns have built from the first position to `end`,
    /// if they have built anything. For each of its nodes, the list has the label of its edge.
    pub fn pack(&mut self, end: u32) -> Result<Option<(PackedWord, Vec<EdgeLabel>)>, Exceeded> {
        let whole = self.links.iter().filter(|(_, link)| {
            (link.start, link.end) == (0, end)
                && matches!(link.by, Some(By::WordRule(_) | By::Pattern(_)))
        });
        // The edges in the order of their nodes. The roots come first, and the list grows as the
        // links of its members are copied.
        let mut order: Vec<_> = whole.map(|&(edge, _)| edge).collect();
        order.sort_unstable();
        order.dedup();
        if order.is_empty() {
            return Ok(None);
        }
        let by_edge =
            self.links.iter().zip(0_u32..).map(|(&(edge, _), link)| (edge as usize, link));
        let by_edge = Groups::new(self.edges.len(), by_edge);
        let links_of =
            |edge: u32| by_edge[edge as usize].iter().map(|&link| self.links[link as usize].1);
        let (mut roots, mut numbers) = (Vec::new(), vec![None; self.edges.len()]);
        for (&edge, node) in order.iter().zip(0..) {
            let class = self.categories.class(self.edges[edge as usize].content);
            let cause =
                || Exceeded::Depth(links_of(edge).find_map(|link| link.by).unwrap_or(By::Quoted));
            roots.push((class.ok_or_else(cause)?, node));
            numbers[edge as usize] = Some(node);
        }
        let (mut links, mut labels) = (Groups::empty(), Vec::new());
        while let Some(&edge) = order.get(labels.len()) {
            labels.push(self.edges[edge as usize].head);
            let mut number = |edge: u32| {
                *numbers[edge as usize].get_or_insert_with(|| {
                    order.push(edge);
                    order.len() as u32 - 1
                })
            };
            links.push(links_of(edge).map(|link| {
                let earlier = link.earlier.map(&mut number);
                WordLink {
                    earlier,
                    last: link.last.map(|(last, place)| (number(last), place)),
                    ..link
                }
            }));
        }
        Ok(Some((PackedWord { links, node_count: labels.len(), roots }, labels)))
    }

    /// Whether a rule wants a piece that starts at `place`.
    pub fn waits_at(&self, place: u32) -> bool {
        self.columns[..self.reached].get(place as usize).is_some_and(|it| !it.waiting.is_empty())
    }

    /// Completes the edges that end at `here`, predicts from the rules that wait there, and adds
    /// the predicted leaves that start there.
    fn process_column(&mut self, here: u32, letters: &mut impl WordInput) -> WordChartResult {
        let (tables, index) = (self.tables, here as usize);
        let (leaves, _) = self.scan(here, letters)?;
        self.empties.clear();
        for leaf in leaves.clone() {
            if self.leaves[leaf].end == here {
                self.add_leaf(here, self.leaves[leaf]);
            }
        }
        let mut next = 0;
        self.run(here, &mut next, letters)?;
        if here == letters.len() || here > 0 && self.columns[index].waiting.is_empty() {
            return Ok(());
        }

        let waiting = self.columns[index].waiting.iter().map(|&(symbol, _)| symbol);
        let wanted = match (here, letters.first_symbols()) {
            (0, None) => self.sets.full(),
            (0, Some(symbols)) => self.sets.closure(symbols.iter().copied(), &tables.corners),
            _ => self.sets.closure(waiting, &tables.corners),
        };
        self.columns[index].wanted = wanted;
        let early =
            self.sets.members(wanted).flat_map(|symbol| &tables.predicted_starts[symbol.index()]);
        for &state in early.collect::<Vec<_>>() {
            let content = self.categories.beginning(tables.state(state).rule);
            self.continue_rule(
                ActiveRule { id: None, state, start: here, content },
                here,
                letters,
            )?;
        }
        self.run(here, &mut next, letters)?;

        let (before, sets) = (self.leaves.len(), &self.sets);
        letters.guess(
            here,
            |symbol| sets.has(wanted, symbol),
            &mut self.leaves,
            &mut self.steps,
        )?;
        for leaf in leaves.chain(before..self.leaves.len()) {
            let leaf = self.leaves[leaf];
            if leaf.end > here && self.sets.has(wanted, leaf.symbol) {
                self.add_leaf(here, leaf);
            }
        }
        Ok(())
    }

    /// Processes the agenda of a position, from its edge `next` on.
    fn run(
        &mut self,
        here: u32,
        next: &mut usize,
        letters: &mut impl WordInput,
    ) -> WordChartResult {
        while let Some(&id) = self.columns[here as usize].agenda.get(*next) {
            *next += 1;
            let WordEdge { head, start, content, .. } = self.edges[id as usize];
            match head {
                EdgeLabel::Piece(symbol) => self.offer(id, symbol, letters)?,
                EdgeLabel::Rule(state) => {
                    self.continue_rule(
                        ActiveRule { id: Some(id), state, start, content },
                        here,
                        letters,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Gives a piece that is not empty to the rules that wait for it, and to those that can start
    /// with it.
    fn offer(
        &mut self,
        piece: u32,
        symbol: PieceSymbol,
        letters: &mut impl WordInput,
    ) -> WordChartResult {
        let WordEdge { start, end, .. } = self.edges[piece as usize];
        let (tables, (_, following)) = (self.tables, self.scan(end, letters)?);
        let ChartColumn { ref waiting, wanted, .. } = self.columns[start as usize];
        let starts = &tables.starts[symbol.index()];
        let (waiting, passed_over) = (waiting.len(), (waiting.len() + starts.len()) / ITEMS_A_STEP);
        // If this uses up the steps, the next try to join two pieces reports it and can name its
        // rule.
        self.steps.0 = self.steps.0.saturating_sub(passed_over as u64);
        for index in 0..waiting {
            let (own, active) = self.columns[start as usize].waiting[index];
            if own == symbol {
                self.take(active, piece, following)?;
            }
        }
        for first in starts {
            if first.second.is_none_or(|second| self.sets.has(following, second))
                && self.sets.has(wanted, first.mother)
            {
                let content = self.categories.beginning(tables.state(first.state).rule);
                self.take(
                    ActiveRule { id: None, state: first.state, start, content },
                    piece,
                    following,
                )?;
            }
        }
        Ok(())
    }

    /// Continues a rule that has reached `here` in each way that it can: it waits for its next
    /// piece, takes an empty one, or skips an optional one.
    fn continue_rule(
        &mut self,
        active: ActiveRule,
        here: u32,
        letters: &mut impl WordInput,
    ) -> WordChartResult {
        let (state, (_, following)) = (self.tables.state(active.state), self.scan(here, letters)?);
        self.steps.spend(1, Exceeded::Segmentations(state.rule))?;
        if let Some(symbol) = state.symbol.filter(|&symbol| self.sets.has(following, symbol)) {
            self.columns[here as usize].waiting.push((symbol, active));
            self.steps.spend(
                (self.empties.len() / ITEMS_A_STEP) as u64,
                Exceeded::Segmentations(state.rule),
            )?;
            for index in 0..if state.filled { 0 } else { self.empties.len() } {
                let empty = self.empties[index];
                if self.edges[empty as usize].head == EdgeLabel::Piece(symbol) {
                    self.take(active, empty, following)?;
                }
            }
        }
        match state.skipped {
            Some(state) => self.arrive(ActiveRule { state, ..active }, None, here),
            None => Ok(()),
        }
    }

    /// Adds `piece` to a rule, unless the rule then needs a symbol that is not among the
    /// `following`.
    #[inline]
    fn take(&mut self, active: ActiveRule, piece: u32, following: SetId) -> WordChartResult {
        let WordEdge { end, content, .. } = self.edges[piece as usize];
        let state = self.tables.state(active.state);
        let size = self.categories.size(active.content) + self.categories.size(content);
        let cause = if size < LARGE_CATEGORY { Exceeded::Segmentations } else { Exceeded::Growth };
        // Most tries fail, and do so long before they have gone through the categories.
        let steps = (size / ITEMS_A_STEP) as u64;
        self.steps.spend(1 + steps / ITEMS_A_STEP as u64, cause(state.rule))?;
        let next = self.tables.state(state.taken).required();
        if next.is_some_and(|symbol| !self.sets.has(following, symbol)) {
            return Ok(());
        }
        let Some(content) = self.categories.advance(state, active.content, content)? else {
            return Ok(());
        };
        self.steps.spend(steps, cause(state.rule))?;
        self.arrive(
            ActiveRule { state: state.taken, content, ..active },
            Some((piece, state.place)),
            end,
        )
    }

    /// Adds the edge for a rule in its new state, or for its mother if the rule is finished.
    /// `active.id` is the edge of the rule's previous state.
    #[inline]
    fn arrive(&mut self, active: ActiveRule, last: Option<(u32, u8)>, end: u32) -> WordChartResult {
        let ActiveRule { id: earlier, state, start, content } = active;
        let link = WordLink { by: None, earlier, last, start, end };
        let (rule, is_finished) =
            (self.tables.state(state).rule, self.tables.state(state).symbol.is_none());
        if !is_finished {
            self.file(EdgeLabel::Rule(state), content, link);
            return Ok(());
        }
        if start == end {
            return Ok(());
        }
        let Some(content) = self.categories.finish(rule, content)? else { return Ok(()) };
        let link = WordLink { by: Some(By::WordRule(rule)), ..link };
        self.file(EdgeLabel::Piece(self.tables.rules[rule as usize].0), content, link);
        Ok(())
    }

    fn add_leaf(&mut self, start: u32, Leaf { by, symbol, end }: Leaf) {
        if let Some(content) = self.categories.leaf(by) {
            self.file(EdgeLabel::Piece(symbol), content, WordLink::leaf(by, start..end));
        }
    }

    #[inline]
    fn file(&mut self, head: EdgeLabel, content: PieceContent, link: WordLink) {
        let edge = WordEdge { head, start: link.start, end: link.end, content };
        let fresh = self.edges.len() as u32;
        let id = *self.numbers.entry(edge).or_insert(fresh);
        self.links.push((id, link));
        if id == fresh {
            self.edges.push(edge);
            match head {
                EdgeLabel::Piece(_) if link.start == link.end => self.empties.push(id),
                _ => self.column(link.end).agenda.push(id),
            }
        }
    }

    #[inline]
    fn column(&mut self, place: u32) -> &mut ChartColumn {
        let index = place as usize;
        if index >= self.reached {
            self.reached = index + 1;
            if index >= self.columns.len() {
                self.columns.resize_with(index + 1, ChartColumn::default);
            }
        }
        &mut self.columns[index]
    }

    /// The leaves that start at a position, and the symbols that can start there. The position must
    /// have a column.
    #[inline]
    fn scan(
        &mut self,
        place: u32,
        letters: &mut impl WordInput,
    ) -> Result<(Range<usize>, SetId), Exceeded> {
        if let Some(known) = &self.columns[place as usize].scanned {
            return Ok(known.clone());
        }
        let before = self.leaves.len();
        letters.scan(place, &mut self.leaves, &mut self.steps)?;
        self.steps.spend((self.tables.symbol_count / 64) as u64, Exceeded::Length)?;
        let guessed = letters.unscanned_symbols(place);
        let symbols =
            self.leaves[before..].iter().map(|leaf| leaf.symbol).chain(guessed.iter().copied());
        let scanned = (before..self.leaves.len(), self.sets.closure(symbols, &self.tables.mothers));
        Ok(self.columns[place as usize].scanned.insert(scanned).clone())
    }
}
