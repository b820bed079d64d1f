//! The masks that an active edge puts on its daughters by itself (thesis 5.2.2.7).

use super::edges::Edge;
use super::filter::{Filter, LiveSymbolId};
use super::goals::Masks;
use super::order::{Bounds, Dot};
use super::stepper::Stepper;
use super::word_set::WordSet;
use crate::compile::analysis::bits;
use crate::grammar::model::Repeat;
use crate::parse::tables::{OrderKind, Placement, Step, Tables};

/// Where the next daughter of an edge can stand, unless it is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct DaughterMasks<W> {
    pub masks: Masks<W>,
    /// The words that the nodes after it can cover.
    pub later: W,
    /// Set if it ends right before a known position, or else starts at one of the few in `masks`.
    pub anchor: Option<Anchor<W>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor<W> {
    pub starts: W,
    pub end: Option<usize>,
}

/// The bounds that a simple step puts on its daughter.
fn simple_bounds(step: &Step, words: impl WordSet) -> Bounds {
    let mut bounds = Bounds::NONE;
    let (start, end) = (words.start() as u16, words.end() as u16);
    match step.placement {
        _ if words.is_empty() => {}
        Placement::Anywhere => {}
        Placement::After => bounds.from = end,
        Placement::Before => bounds.to = start,
        Placement::RightAfter => bounds.starts_at = Some(end),
        Placement::RightBefore => bounds.ends_at = Some(start),
        Placement::StartsLater => bounds.from = start + 1,
    }
    bounds
}

fn window<W: WordSet>(bounds: &Bounds) -> W {
    let (from, to) = (
        bounds.from.max(bounds.starts_at.unwrap_or(0)),
        bounds.to.min(bounds.ends_at.unwrap_or(u16::MAX)),
    );
    W::range(usize::from(from), usize::from(to))
}

/// Works out where the daughters can stand that an edge has yet to find.
pub(super) struct Lookahead<'a, 'g, W> {
    pub tables: &'g Tables,
    /// The most gaps that a phrase may have.
    pub gaps: Option<usize>,
    pub filter: &'a mut Filter<'g, W>,
    pub stepper: &'a Stepper<'g>,
}

impl<W: WordSet> Lookahead<'_, '_, W> {
    /// The words that some daughters of a general edge can cover. It is `None` if one of them needs
    /// a word and has none left to take.
    fn reach_of(&self, edge: &Edge<W>, dot: Dot, daughters: u64) -> Option<W> {
        let facts = self.stepper.orders.get(edge.content.order);
        bits(daughters).try_fold(W::EMPTY, |all, d| {
            let own = &dot.plan.daughters[d];
            let covers = self.filter.find(own.symbol).map_or(W::EMPTY, |id| self.filter[id].covers);
            let room = covers & !edge.words & window(&dot.bounds(facts, d));
            let is_needed = own.never_empty && !(d == dot.daughter && Dot::has_copies(facts));
            (!room.is_empty() || !is_needed).then_some(all | room)
        })
    }

    /// The words that an active edge can still take, unless it can never be finished.
    pub fn reach(&mut self, edge: &Edge<W>) -> Option<W> {
        let automaton = &self.tables.automaton;
        let state = &automaton.states[edge.head.state()];
        let step = automaton.first_step(edge.head.state());
        let reach = match state.kind {
            OrderKind::ContextFree => return Some(!W::before(edge.words.end())),
            OrderKind::Simple => self.filter.state(edge.head.state()).covers & !edge.words,
            OrderKind::General => self
                .stepper
                .dot(step)
                .and_then(|dot| self.reach_of(edge, dot, dot.later() | 1 << dot.daughter))?,
        };
        let holes = if state.contiguous { edge.words.holes() } else { W::EMPTY };
        // Each run of a node yet to come can close one gap at most.
        let closable = self
            .gaps
            .filter(|_| state.nodes_left != u8::MAX)
            .map(|gaps| gaps + (gaps + 1) * usize::from(state.nodes_left));
        let can_finish = holes.within(reach)
            && holes.count() <= usize::from(state.most)
            && (step.repeat == Repeat::Plus || reach.count() >= usize::from(state.least))
            && !closable.is_some_and(|gaps| edge.words.has_more_gaps_than(gaps));
        can_finish.then_some(reach)
    }

    /// The masks of the daughter of `symbol` that `step` seeks. The step is not context-free.
    pub fn daughter_masks(
        &mut self,
        edge: &Edge<W>,
        step: &Step,
        symbol: LiveSymbolId,
    ) -> DaughterMasks<W> {
        let (live, words) = (self.filter[symbol], edge.words);
        let (mut bounds, later) = match self.stepper.dot(step) {
            None => (
                simple_bounds(step, words),
                step.to.map_or(W::EMPTY, |next| self.filter.state(next).covers & !words),
            ),
            Some(dot) => {
                let facts = self.stepper.orders.get(edge.content.order);
                let mut bounds = dot.bounds(facts, dot.daughter);
                if step.repeat == Repeat::Splice {
                    dot.bound_by_heads(facts, &mut bounds);
                }
                (bounds, self.reach_of(edge, dot, dot.later()).unwrap_or(W::EMPTY))
            }
        };
        let allowed = live.covers & !words & window(&bounds);
        let mut starts =
            live.starts & bounds.starts_at.map_or(allowed, |at| W::only(usize::from(at)));
        let holes = if step.contiguous { words.holes() & !later } else { W::EMPTY };
        let (later, mut must) = match step.repeat {
            Repeat::Once | Repeat::Optional => (later, holes),
            Repeat::Star | Repeat::Plus => {
                // Later copies start later, so the first hole is not left to them.
                starts = starts & W::before(holes.start() + 1);
                (later | allowed, W::EMPTY)
            }
            Repeat::Splice => (!words, W::EMPTY),
        };
        if let Some(end) = bounds.ends_at {
            must = must | W::only(usize::from(end).saturating_sub(1));
        }
        let compact = step.compact || self.tables.contiguity.symbol(live.symbol);
        if compact && !must.is_empty() {
            starts = starts & !W::before((!allowed & W::before(must.start())).end());
        }
        let is_last = step.to.is_none() && step.repeat == Repeat::Once;
        if compact && is_last && step.contiguous && !words.is_empty() && words.is_contiguous() {
            bounds.beside = Some(words.extent());
        }
        let masks = Masks { starts, allowed, must }.tightened();
        let anchor = match (bounds.ends_at, bounds.beside) {
            _ if masks.starts.without_first().is_empty() => {
                Some(Anchor { starts: masks.starts, end: None })
            }
            (Some(end), _) => Some(Anchor { starts: W::EMPTY, end: Some(usize::from(end)) }),
            (None, Some(other)) => {
                let starts = masks.starts & W::only(usize::from(other.end));
                Some(Anchor { starts, end: Some(usize::from(other.start)) })
            }
            (None, None) => None,
        };
        DaughterMasks { masks, later, anchor }
    }

    /// The masks of the daughter that `edge` seeks by `step`, if its mother is to fit `goal`.
    #[inline(always)]
    pub fn inherited_masks(
        &mut self,
        edge: &Edge<W>,
        step: &Step,
        symbol: LiveSymbolId,
        goal: Masks<W>,
    ) -> Masks<W> {
        let starts = match edge.words.is_empty() {
            true if step.leftmost => goal.starts,
            false if step.kind == OrderKind::ContextFree => W::only(edge.words.end()),
            _ => !W::before(goal.starts.start()),
        };
        if step.kind == OrderKind::ContextFree {
            return Masks::starting(starts & self.filter[symbol].starts);
        }
        let DaughterMasks { masks, later, .. } = self.daughter_masks(edge, step, symbol);
        let must = masks.must | goal.must & !edge.words & !later;
        Masks { starts: masks.starts & starts, allowed: masks.allowed & goal.allowed, must }
            .tightened()
    }
}
