//! The chart: it files a new edge, and tries it with each filed edge that fits.

use super::completer::Completer;
use super::edges::EdgeId;
use super::filter::{LiveStateId, LiveSymbolId};
use super::goals::{Goals, Masks};
use super::index::{
    EdgeSummary, Index, IndexList, PredictedEdge, Prediction, PredictionId, Unanchored,
};
use super::lookahead::{Anchor, DaughterMasks};
use super::order::Dot;
use super::stepper::target;
use super::structures::{Restriction, Sought, StructureId};
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::grammar::model::Repeat;
use crate::parse::budget::Flow;
use crate::parse::tables::{Id, IdVec, OrderKind, StateId, StepId};

/// What the two strategies share. They decide which edges to file, and which rules to begin.
pub(super) struct Chart<'g, W> {
    pub completer: Completer<'g, W>,
    pub index: Index<W>,
    pub goals: Goals<W>,
    /// Whether goals have features. Otherwise there is one goal for each symbol.
    restricts_goals: bool,
    /// For a live state in which rules begin, its edge.
    beginnings: IdVec<LiveStateId, Option<PredictedEdge>>,
}

impl<'g, W: WordSet> Chart<'g, W> {
    pub fn new(completer: Completer<'g, W>) -> Self {
        Self {
            completer,
            index: Index::new(),
            goals: Goals::new(),
            restricts_goals: true,
            beginnings: IdVec::default(),
        }
    }

    /// Gets ready for a sentence of `length` words, whose live symbols are known.
    pub fn reset(&mut self, length: usize, restricts_goals: bool) {
        self.restricts_goals = restricts_goals;
        let symbols = self.completer.filter.symbols().len();
        self.index.reset(symbols, length);
        self.goals.reset(symbols);
        self.beginnings.clear();
    }

    /// Predicts a daughter.
    #[inline(always)]
    pub fn want(&mut self, symbol: LiveSymbolId, restriction: Restriction, masks: Masks<W>) {
        let restriction = if self.restricts_goals { restriction } else { Restriction::ANY };
        let is_known = restriction == Restriction::ANY && self.goals.has_plain(symbol, &masks);
        if !is_known && (!masks.starts.is_empty() || self.completer.filter[symbol].nullable) {
            let structures = &self.completer.stepper.structures;
            self.goals.want(symbol, restriction, masks, |a, b| structures.subsumes(a, b));
        }
    }

    /// The filed edge in which the rules of a live `state` begin.
    pub fn begin(&mut self, state: StateId, structure: StructureId) -> Flow<PredictedEdge> {
        let live = self.completer.filter.state_id(state);
        if let Some(&Some(known)) = self.beginnings.get(live) {
            return Ok(known);
        }
        let id = self.completer.begin(state, structure)?;
        let predicted = self.file_predicted(id)?;
        let count = self.beginnings.len().max(live.index() + 1);
        self.beginnings.resize(count, None);
        self.beginnings[live] = Some(predicted);
        Ok(predicted)
    }

    /// Tries the moves of a step that cover no word. `symbol` is its daughter's, if that can be empty.
    #[inline]
    fn step_in_place(&mut self, id: EdgeId, step: StepId, symbol: Option<LiveSymbolId>) -> Flow {
        let Self { completer, index, .. } = self;
        let (own, content) = (&completer.tables.automaton.steps[step], completer.edges[id].content);
        let may_stop = match own.repeat {
            Repeat::Once => false,
            Repeat::Optional | Repeat::Star => true,
            Repeat::Plus => Dot::has_copies(completer.stepper.orders.get(content.order)),
            Repeat::Splice => completer.stepper.sought(own, content.structure)? == Sought::ListEnd,
        };
        if may_stop {
            completer.stop_copies(id, own)?;
        }
        let takes_empty = matches!(own.repeat, Repeat::Once | Repeat::Splice);
        if let Some(symbol) = symbol.filter(|&it| takes_empty && completer.filter[it].nullable) {
            index.stored += 1;
            let bucket = index.bucket(symbol);
            bucket.seeking_empty.push((id, step));
            bucket.empties.iter().try_for_each(|&empty| completer.complete(id, step, empty))?;
        }
        Ok(())
    }

    /// Files an active edge without words. It takes no daughter with words until it is [allowed].
    ///
    /// [allowed]: Self::allow_starts
    pub fn file_predicted(&mut self, id: EdgeId) -> Flow<PredictedEdge> {
        let (edge, first) = (self.completer.edges[id], self.index.predictions.next_id());
        for live in self.completer.filter.state(edge.head.state()).steps {
            let (&own, step) = self.completer.filter.step(live);
            let symbol = self.completer.sought(live, edge.content.structure)?.map(|it| it.0);
            if let Some(symbol) = symbol {
                self.index.predictions.push(Prediction {
                    starts: W::EMPTY,
                    possible: own.starts,
                    nullable: own.nullable,
                    is_leftmost: step.leftmost,
                    edge: self.completer.summary_of_active(id, own.id),
                    step: own.id,
                    symbol,
                });
            }
            self.step_in_place(id, own.id, symbol.filter(|_| own.nullable))?;
        }
        Ok(PredictedEdge { edge: id, steps: self.index.predictions.ids_from(first) })
    }

    /// Lets a prediction take daughters that start at `starts` too.
    #[inline(always)]
    pub fn allow_starts(&mut self, id: PredictionId, starts: W) -> Flow {
        let Prediction { starts: known, possible, edge, step, symbol, .. } =
            self.index.predictions[id];
        let new = starts & possible & !known;
        if new.is_empty() {
            return Ok(());
        }
        self.completer.attempt()?;
        self.index.predictions[id].starts = known | new;
        let bucket = self.index.bucket(symbol);
        if known.is_empty() {
            bucket.predictions.push(id);
        }
        (new & bucket.starts).positions().try_for_each(|start| {
            self.meet_passives(edge, step, symbol, start, IndexList::Starting)
        })
    }

    #[inline]
    fn meet_passives(
        &mut self,
        active: EdgeSummary,
        step: StepId,
        symbol: LiveSymbolId,
        at: usize,
        list: IndexList,
    ) -> Flow {
        let items = self.index.items(symbol, at, list);
        self.completer.complete_all(items.map(move |item| (true, active, step, item.edge)))
    }

    #[inline]
    fn meet_actives(
        &mut self,
        passive: EdgeSummary,
        symbol: LiveSymbolId,
        at: usize,
        list: IndexList,
    ) -> Flow {
        let items = self.index.items(symbol, at, list);
        self.completer.complete_all(items.map(move |item| (true, item.edge, item.step, passive)))
    }

    #[inline]
    fn seek_start(&mut self, id: EdgeId, step: StepId, symbol: LiveSymbolId, start: usize) -> Flow {
        let active = self.completer.summary_of_active(id, step);
        self.index.push(symbol, start, IndexList::SeekingStart, active, step);
        self.meet_passives(active, step, symbol, start, IndexList::Starting)
    }

    /// Files an active edge that has words. If it `predicts`, it does so by its own masks alone.
    pub fn file_active(&mut self, id: EdgeId, predicts: bool) -> Flow {
        let edge = self.completer.edges[id];
        for live in self.completer.filter.state(edge.head.state()).steps {
            let (&own, step) = self.completer.filter.step(live);
            let sought = self.completer.sought(live, edge.content.structure)?;
            self.step_in_place(id, own.id, sought.map(|it| it.0).filter(|_| own.nullable))?;
            let Some((symbol, restriction)) = sought else { continue };
            let starts = if step.kind == OrderKind::ContextFree {
                let starts = own.starts & W::only(edge.words.end());
                if !starts.is_empty() {
                    self.seek_start(id, own.id, symbol, edge.words.end())?;
                }
                starts
            } else {
                let daughter = self.completer.lookahead().daughter_masks(&edge, step, symbol);
                self.seek(id, own.id, symbol, daughter)?;
                daughter.masks.starts
            };
            if predicts && (own.nullable || !starts.is_empty()) {
                self.want(symbol, restriction, Masks::starting(starts));
            }
        }
        Ok(())
    }

    fn seek(
        &mut self,
        edge: EdgeId,
        step: StepId,
        symbol: LiveSymbolId,
        DaughterMasks { masks, anchor, .. }: DaughterMasks<W>,
    ) -> Flow {
        if let Some(Anchor { starts, end }) = anchor {
            starts.positions().try_for_each(|start| self.seek_start(edge, step, symbol, start))?;
            let Some(end) = end else { return Ok(()) };
            let edge = self.completer.summary_of_active(edge, step);
            self.index.push(symbol, end, IndexList::SeekingEnd, edge, step);
            return self.meet_passives(edge, step, symbol, end, IndexList::Ending);
        }
        let to = target(&self.completer.tables.automaton.steps[step], true);
        let (found, gaps) = (self.completer.edges[edge].words, self.completer.most_gaps(to));
        let active = Unanchored { masks, found, gaps, edge, step };
        self.index.stored += 1;
        let bucket = self.index.bucket(symbol);
        bucket.unanchored.push(active);
        self.completer.spend(bucket.passives.len())?;
        for &(_, passive) in bucket.passives.iter().filter(|(words, _)| active.admits(*words)) {
            self.completer.complete(edge, step, passive)?;
        }
        Ok(())
    }

    pub fn file_passive(&mut self, id: EdgeId) -> Flow {
        let Completer { grammar, ref filter, ref edges, .. } = self.completer;
        let symbol = edges[id].head.symbol();
        let is_category = symbol != Symbol::ANY && grammar.backbone.words(symbol).is_none();
        let untyped = filter.find(Symbol::ANY).filter(|_| is_category);
        for live in filter.find(symbol).into_iter().chain(untyped) {
            self.file_under(id, live)?;
        }
        Ok(())
    }

    fn file_under(&mut self, id: EdgeId, symbol: LiveSymbolId) -> Flow {
        let (words, bucket) = (self.completer.edges[id].words, self.index.bucket(symbol));
        if words.is_empty() {
            bucket.empties.push(id);
            let mut actives = bucket.seeking_empty.iter();
            return actives.try_for_each(|&(edge, step)| self.completer.complete(edge, step, id));
        }
        let start = W::only(words.start());
        bucket.starts = bucket.starts | start;
        let structure = self.completer.edges[id].content.structure;
        let checks = self.completer.stepper.structures.most_telling_checks(structure);
        let passive = EdgeSummary { id, structure, checks, ends: 1 << (words.end() % 32) };
        let predictions = self.index.predictions_of(symbol);
        self.completer.complete_all(
            predictions.map(|it| (it.starts.overlaps(start), it.edge, it.step, passive)),
        )?;
        self.index.push(symbol, words.start(), IndexList::Starting, passive, Id::NONE);
        self.meet_actives(passive, symbol, words.start(), IndexList::SeekingStart)?;
        if self.completer.tables.automaton.context_free {
            return Ok(());
        }
        self.index.push(symbol, words.end(), IndexList::Ending, passive, Id::NONE);
        self.meet_actives(passive, symbol, words.end(), IndexList::SeekingEnd)?;
        self.index.stored += 1;
        let bucket = self.index.bucket(symbol);
        bucket.passives.push((words, id));
        self.completer.spend(bucket.unanchored.len())?;
        for active in bucket.unanchored.iter().filter(|active| active.admits(words)) {
            self.completer.complete(active.edge, active.step, id)?;
        }
        Ok(())
    }
}
