//! One chart, and the loop that fills it.

use std::collections::VecDeque;

use super::cells::Cells;
use super::edge::{Edge, EdgeId, Edges, Head, extent};
use super::feed::Feed;
use super::goals::{Goals, Masks, Wordless};
use super::head_corner::Corners;
use super::index::Index;
use super::joining::Joins;
use super::limits::Budget;
use super::order::Fact;
use super::stepper::{Content, Stepper, Taken};
use super::stopped::Halt;
use super::structures::{Sought, Written};
use super::trace::Trace;
use super::word_set::WordSet;
use super::{Parse, Settings, Stats, Strategy, Survey};
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::forest::{Packed, Source};
use crate::parse::tables::{Lexeme, Tables};

/// What a parser remembers of features is dropped between sentences when it has grown to this.
const MAX_REMEMBERED_BYTES: usize = 96 << 20;

pub(super) type Flow<T = ()> = Result<T, Halt>;

/// A new edge that waits to be filed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    pub edge: EdgeId,
    /// Whether it is of use only once a goal admits it.
    pub gated: bool,
}

pub(super) struct Chart<'g, W> {
    pub grammar: &'g Analysed,
    pub tables: &'g Tables,
    pub strategy: Strategy,
    pub length: usize,
    pub stepper: Stepper<'g>,
    pub feed: Feed<'g, W>,
    pub edges: Edges<W>,
    /// With features, for each edge, how many rules that unify were applied since it gained a word.
    pub depths: Vec<u32>,
    pub forest: Packed,
    pub agenda: VecDeque<Task>,
    pub index: Index<W>,
    pub cells: Cells<W>,
    pub joins: Joins,
    pub goals: Goals<W>,
    /// By the number of a live state in which rules begin, its edge.
    pub beginnings: Vec<Option<Wordless>>,
    pub corners: Corners,
    pub budget: Budget,
    pub stats: Stats,
    pub trace: Option<Trace>,
}

impl<'g, W: WordSet> Chart<'g, W> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables) -> Self {
        Self {
            grammar,
            tables,
            strategy: Strategy::default(),
            length: 0,
            stepper: Stepper::new(grammar, tables),
            feed: Feed::new(grammar, tables),
            edges: Edges::new(),
            depths: Vec::new(),
            forest: Packed::default(),
            agenda: VecDeque::new(),
            index: Index::new(),
            cells: Cells::new(),
            joins: Joins::default(),
            goals: Goals::new(),
            beginnings: Vec::new(),
            corners: Corners::default(),
            budget: Budget::new(&Settings::default(), 0),
            stats: Stats::default(),
            trace: None,
        }
    }

    pub fn parse(&mut self, positions: &[&[WordId]], settings: Settings) -> Parse {
        if self.remembered_bytes() > MAX_REMEMBERED_BYTES {
            (self.stepper, self.corners) =
                (Stepper::new(self.grammar, self.tables), Corners::default());
        }
        (self.strategy, self.length, self.stats) =
            (settings.strategy, positions.len(), Stats::default());
        self.budget = Budget::new(&settings, self.remembered_bytes());
        self.trace = settings.trace.then(Trace::default);
        self.stepper.orders.clear();
        self.feed.clear();
        self.edges.clear();
        self.depths.clear();
        self.forest.clear();
        self.agenda.clear();
        self.beginnings.clear();

        let filled =
            if settings.survey { self.fill_everywhere(positions) } else { self.fill(positions) };
        let counted =
            filled.and_then(|()| self.forest.count(self.budget.deadline).map_err(Halt::from));
        let survey = if settings.survey { self.survey() } else { Survey::default() };
        let count = counted.map_err(|halt| self.explain(halt));
        if count.is_err() {
            self.forest.roots.clear();
        }
        if !self.cells.is_empty() {
            (self.cells, self.joins) = (Cells::new(), Joins::default());
        }
        self.stats.work = self.budget.spent();
        let trace = self.trace.take().map_or(Vec::new(), Trace::into_lines);
        Parse { count, forest: std::mem::take(&mut self.forest), stats: self.stats, trace, survey }
    }

    pub fn remembered_bytes(&self) -> usize {
        self.stepper.structures.bytes() + self.corners.bytes()
    }

    /// Whether edges of a context-free rule answer to goals too. A declared restrictor may be what
    /// ends the parse; the compiler's own only picks the rules to begin.
    pub fn gates_all(&self) -> bool {
        self.tables.has_features && self.grammar.model.restrictor.is_some()
    }

    fn fill(&mut self, positions: &[&[WordId]]) -> Flow {
        self.scan(positions)?;
        self.feed.spread(self.length);
        self.index.reset(self.feed.slots.len(), self.length);
        self.goals.reset(self.feed.slots.len());

        let tables = self.tables;
        let root = &tables.automaton.steps[tables.rules[tables.root()].last_step as usize];
        let Some(structure) = self.beginning(root.from)? else { return Ok(()) };
        let Sought::Daughter(symbol, restriction) = self.sought(root, structure)? else {
            return Ok(());
        };
        let Some(slot) = self.feed.slot(symbol) else { return Ok(()) };
        let all = W::before(self.length);
        self.want(
            slot,
            restriction,
            Masks { starts: W::only(0), allowed: all, must: all }.tightened(),
        );
        self.run()?;

        let mut whole = self.index.first(slot, 0, super::index::List::Starting);
        let mut candidates: Vec<_> =
            std::iter::from_fn(|| self.index.item(&mut whole)).map(|item| item.edge).collect();
        candidates.extend(&self.index.shelf(slot).empties);
        for id in candidates {
            let Edge { words, head, content } = self.edges[id];
            let taken = Taken { symbol: head.symbol(), content, extent: extent(words) };
            let start = Content { structure, order: 0 };
            if words == all
                && !self.stepper.advance(root, start, Some(taken), taken.extent)?.is_empty()
            {
                self.forest.roots.push(id);
                self.trace_success(id);
            }
        }
        Ok(())
    }

    pub fn run(&mut self) -> Flow {
        loop {
            while let Some(task) = self.agenda.pop_front() {
                self.consider(task)?;
            }
            while let Some(goal) = self.goals.next_grown() {
                match self.strategy {
                    Strategy::Earley => self.predict_rules(goal)?,
                    Strategy::HeadCorner => self.open_corners(goal)?,
                }
            }
            if self.agenda.is_empty() {
                match self.goals.next_stale() {
                    Some(goal) => self.revisit(goal)?,
                    None if self.cells.are_settled() => return Ok(()),
                    None => self.join_round()?,
                }
            }
        }
    }

    /// Seeds the chart with the lexemes that stand in the sentence.
    pub fn scan(&mut self, positions: &[&[WordId]]) -> Flow {
        let lexicon = &self.tables.lexicon;
        lexicon.wordless().iter().try_for_each(|&lexeme| self.add_lexeme(lexeme, 0, 0))?;
        for (start, choices) in positions.iter().enumerate() {
            for &lexeme in choices.iter().flat_map(|&word| lexicon.starting_with(word)) {
                let words = lexeme.words(self.grammar);
                let fits = |here: &[&[WordId]]| {
                    words.iter().zip(here).all(|(word, here)| here.binary_search(word).is_ok())
                };
                if positions.get(start..start + words.len()).is_some_and(fits) {
                    self.add_lexeme(lexeme, start, words.len())?;
                }
            }
        }
        Ok(())
    }

    fn add_lexeme(&mut self, lexeme: Lexeme, start: usize, size: usize) -> Flow {
        self.attempt()?;
        let entry = lexeme.entry();
        let structure = match self.tables.has_features {
            true => self.stepper.structures.constant(entry.map_or(Written::Word, Written::Entry)),
            false => Ok(Some(0)),
        };
        let Some(structure) = structure.map_err(|_| Halt::Memory)? else { return Ok(()) };
        let constrained = entry
            .filter(|&entry| !self.grammar.model.entries[entry as usize].constraints.is_empty());
        let order =
            constrained.map_or(0, |entry| self.stepper.orders.intern(&[Fact::Lexical { entry }]));
        let (symbol, words) = (lexeme.symbol(self.grammar), W::range(start, start + size));
        let edge =
            Edge { words, head: Head::passive(symbol), content: Content { structure, order } };
        self.feed.seed(symbol, words);
        let id = match self.edges.find(&edge) {
            Some(known) => known,
            None => {
                let id = self.insert(edge, 0)?;
                self.agenda.push_back(Task { edge: id, gated: false });
                id
            }
        };
        self.forest.add_link(id, Source::Words { lexeme, start }.into());
        self.trace_scan(lexeme, id);
        Ok(())
    }
}
