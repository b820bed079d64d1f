//! Goals: the categories that are sought, with their masks (thesis 5.2.1.3).
//!
//! There is one goal for each restricted category. Its masks widen to cover every prediction of it.

use rustc_hash::FxHashMap;

use super::filter::LiveSymbolId;
use super::structures::Restriction;
use super::word_set::WordSet;
use crate::parse::tables::{Id, IdVec, ids};

ids! { GoalId }

/// Where a sought node can stand, unless it is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Masks<W> {
    /// Where its first word can be.
    pub starts: W,
    /// The words that it may cover: the complement of the negative mask.
    pub allowed: W,
    /// The words that it must cover: the positive mask.
    pub must: W,
}

impl<W: WordSet> Masks<W> {
    /// The masks that only an empty node fits.
    pub fn nowhere() -> Self {
        Self { starts: W::EMPTY, allowed: W::EMPTY, must: !W::EMPTY }
    }

    /// The masks that say only where a node starts.
    #[inline]
    pub fn starting(starts: W) -> Self {
        Self { starts, allowed: !W::EMPTY, must: W::EMPTY }
    }

    /// The masks, with only the starts that the other two leave.
    #[inline]
    pub fn tightened(self) -> Self {
        let starts = self.starts & self.allowed & W::before(self.must.start() + 1);
        if starts.is_empty() || !self.must.within(self.allowed) {
            Self::nowhere()
        } else {
            Self { starts, ..self }
        }
    }

    /// Whether an edge over `words`, which can still take some of `reach`, can grow into a fit.
    #[inline]
    pub fn admit(&self, words: W, reach: W) -> bool {
        let first = W::before(words.start() + 1) & (words | reach);
        words.within(self.allowed) && self.must.within(words | reach) && first.overlaps(self.starts)
    }

    /// Whether these admit all that `other` does, starts aside.
    #[inline]
    fn cover(&self, other: &Self) -> bool {
        other.allowed.within(self.allowed) && self.must.within(other.must)
    }
}

#[derive(Debug)]
pub(super) struct Goal<W> {
    pub symbol: LiveSymbolId,
    pub restriction: Restriction,
    pub masks: Masks<W>,
    /// The goals of its symbol whose category subsumes its own.
    wider: Vec<GoalId>,
    grown: bool,
    stale: bool,
}

/// The goals of one symbol.
#[derive(Debug)]
struct OfSymbol {
    goals: Vec<GoalId>,
    /// The goal that says nothing of features.
    plain: GoalId,
    /// Whether some edge must be looked at again when one of them widens.
    is_watched: bool,
}

pub(super) struct Goals<W> {
    list: IdVec<GoalId, Goal<W>>,
    symbols: IdVec<LiveSymbolId, OfSymbol>,
    restricted: FxHashMap<(LiveSymbolId, Restriction), GoalId>,
    /// The goals whose masks have widened since their rules were predicted.
    grown: Vec<GoalId>,
    /// The watched goals whose masks have widened since their edges were looked at.
    stale: Vec<GoalId>,
}

impl<W: WordSet> Goals<W> {
    pub fn new() -> Self {
        let (list, symbols, restricted, grown, stale) = Default::default();
        Self { list, symbols, restricted, grown, stale }
    }

    pub fn reset(&mut self, symbols: usize) {
        self.list.clear();
        self.restricted.clear();
        self.grown.clear();
        self.stale.clear();
        for own in self.symbols.iter_mut().take(symbols) {
            own.goals.clear();
            (own.plain, own.is_watched) = (Id::NONE, false);
        }
        let count = symbols.max(self.symbols.len());
        let blank = || OfSymbol { goals: Vec::new(), plain: Id::NONE, is_watched: false };
        self.symbols.resize_with(count, blank);
    }

    #[inline]
    pub fn of_symbol(&self, symbol: LiveSymbolId) -> &[GoalId] {
        &self.symbols[symbol].goals
    }

    /// Says whether [`Self::next_stale`] is to report the goals of `symbol`.
    #[inline]
    pub fn watch(&mut self, symbol: LiveSymbolId, is_watched: bool) {
        self.symbols[symbol].is_watched = is_watched;
    }

    /// Whether the goal of `symbol` that has no features covers these masks. Mostly it does.
    #[inline(always)]
    pub fn has_plain(&self, symbol: LiveSymbolId, masks: &Masks<W>) -> bool {
        let plain = self.list.get(self.symbols[symbol].plain);
        plain.is_some_and(|own| own.masks.cover(masks) && masks.starts.within(own.masks.starts))
    }

    /// Makes sure that some goal covers this one. `subsumes` compares two restricted categories.
    #[inline(never)]
    pub fn want(
        &mut self,
        symbol: LiveSymbolId,
        restriction: Restriction,
        masks: Masks<W>,
        subsumes: impl Fn(Restriction, Restriction) -> bool,
    ) {
        let known = match restriction {
            Restriction::ANY => self.symbols[symbol].plain.some(),
            _ => self.restricted.get(&(symbol, restriction)).copied(),
        };
        let id = known.unwrap_or_else(|| self.create(symbol, restriction, subsumes));
        let goal = &self.list[id];
        let mut new =
            if goal.masks.cover(&masks) { masks.starts & !goal.masks.starts } else { masks.starts };
        // Gerdemann's reuse: what a more general goal predicts already need not be predicted again.
        for wider in goal.wider.iter().map(|&wider| &self.list[wider].masks) {
            if wider.cover(&masks) {
                new = new & !wider.starts;
            }
        }
        if !new.is_empty() {
            let own = &mut self.list[id].masks;
            let widened = Masks {
                starts: own.starts | new,
                allowed: own.allowed | masks.allowed,
                must: own.must & masks.must,
            };
            debug_assert!(widened.cover(own) && widened != *own, "a goal only ever widens");
            *own = widened;
            self.wake(id);
        }
    }

    #[inline(never)]
    fn create(
        &mut self,
        symbol: LiveSymbolId,
        restriction: Restriction,
        subsumes: impl Fn(Restriction, Restriction) -> bool,
    ) -> GoalId {
        let (id, own, mut wider) = (self.list.next_id(), &mut self.symbols[symbol], Vec::new());
        for &other in &own.goals {
            let goal = &mut self.list[other];
            if subsumes(goal.restriction, restriction) {
                wider.push(other);
            } else if subsumes(restriction, goal.restriction) {
                goal.wider.push(id);
            }
        }
        own.goals.push(id);
        match restriction {
            Restriction::ANY => own.plain = id,
            _ => _ = self.restricted.insert((symbol, restriction), id),
        }
        // Even with no position it asks for empty nodes, unless a more general goal does.
        let (is_covered, masks) = (!wider.is_empty(), Masks::nowhere());
        self.list.push(Goal { symbol, restriction, masks, wider, grown: false, stale: false });
        if !is_covered {
            self.wake(id);
        }
        id
    }

    fn wake(&mut self, id: GoalId) {
        let goal = &mut self.list[id];
        if !std::mem::replace(&mut goal.grown, true) {
            self.grown.push(id);
        }
        if self.symbols[goal.symbol].is_watched && !std::mem::replace(&mut goal.stale, true) {
            self.stale.push(id);
        }
    }

    /// A goal that is new or has widened, and whose rules are yet to be predicted.
    pub fn next_grown(&mut self) -> Option<GoalId> {
        self.grown.pop().inspect(|&id| self.list[id].grown = false)
    }

    /// A goal that has widened since the edges that watch it were looked at.
    pub fn next_stale(&mut self) -> Option<GoalId> {
        self.stale.pop().inspect(|&id| self.list[id].stale = false)
    }
}

impl<W> std::ops::Index<GoalId> for Goals<W> {
    type Output = Goal<W>;

    #[inline]
    fn index(&self, id: GoalId) -> &Goal<W> {
        &self.list[id]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NP: LiveSymbolId = LiveSymbolId(0);

    /// Wants an `np`, and gives the masks of the goal that this wakes.
    fn want(goals: &mut Goals<u64>, restriction: u32, masks: Masks<u64>) -> Option<Masks<u64>> {
        goals.want(NP, Restriction(restriction), masks, |wide, _| wide == Restriction::ANY);
        goals.next_grown().map(|id| goals[id].masks)
    }

    fn goals() -> Goals<u64> {
        let mut goals = Goals::new();
        goals.reset(1);
        goals
    }

    #[test]
    fn a_goal_widens_to_cover_each_prediction_and_else_sleeps() {
        let mut goals = goals();
        let first = Masks { starts: 0b001, allowed: 0b011, must: 0b011 };
        assert_eq!(want(&mut goals, 0, first), Some(first));
        let both = Masks { starts: 0b011, allowed: 0b111, must: 0b010 };
        let second = Masks { starts: 0b010, allowed: 0b110, must: 0b110 };
        assert_eq!(want(&mut goals, 0, second), Some(both));
        assert_eq!(want(&mut goals, 0, first), None);
    }

    #[test]
    fn a_narrower_category_is_predicted_only_where_the_wider_one_is_not() {
        let mut goals = goals();
        want(&mut goals, 0, Masks::starting(0b01));
        assert_eq!(want(&mut goals, 1, Masks::starting(0b01)), None);
        assert_eq!(want(&mut goals, 1, Masks::starting(0b11)), Some(Masks::starting(0b10)));
    }

    #[test]
    fn masks_admit_an_edge_that_can_still_cover_what_it_must() {
        let masks = Masks::<u64> { starts: 0b001, allowed: 0b111, must: 0b101 };
        assert!(masks.admit(0b100, 0b001));
        assert!(!masks.admit(0b100, 0b010) && !masks.admit(0b1101, 0));
    }
}
