//! Goals: the categories that are sought, with their masks (thesis 5.2.1.3).
//!
//! There is one goal for each restricted category. Its masks widen to cover every prediction of it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edge::EdgeId;
use super::feed::{NONE, SlotId};
use super::structures::{Restriction, Structures};
use super::word_set::WordSet;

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
}

/// An edge without words, with its openers.
#[derive(Clone, Debug)]
pub(super) struct Wordless {
    pub edge: EdgeId,
    /// A run of the index's openers.
    pub openers: Range<u32>,
}

/// An active edge with words that predicts under each goal which admits it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Follower<W> {
    pub edge: EdgeId,
    /// The words that it can still take.
    pub reach: W,
    /// Whether a goal has admitted it, so that it is filed.
    pub filed: bool,
}

#[derive(Debug)]
pub(super) struct Goal<W> {
    pub slot: SlotId,
    pub restriction: Restriction,
    pub masks: Masks<W>,
    /// The edges without words whose mother unifies with it, each with what it then seeks.
    pub offers: Vec<(Wordless, Restriction)>,
    /// Whether the beginnings of its rules are among the `offers` yet.
    pub begun: bool,
    /// The goals of its symbol whose category subsumes its own.
    wider: Vec<u32>,
    grown: bool,
    stale: bool,
}

/// The goals of one symbol, and the edges that depend on them.
#[derive(Debug)]
pub(super) struct Seat<W> {
    pub goals: Vec<u32>,
    /// The goal that says nothing of features.
    plain: u32,
    /// The edges that have found only empty daughters.
    pub wordless: Vec<Wordless>,
    pub followers: Vec<Follower<W>>,
    /// The passive edges that no goal admits so far.
    pub parked: Vec<EdgeId>,
}

pub(super) struct Goals<W> {
    pub list: Vec<Goal<W>>,
    pub seats: Vec<Seat<W>>,
    restricted: FxHashMap<(SlotId, Restriction), u32>,
    /// The goals whose masks have widened since their rules were predicted.
    grown: Vec<u32>,
    /// The goals whose masks have widened since the followers and parked edges were looked at.
    stale: Vec<u32>,
}

impl<W: WordSet> Goals<W> {
    pub fn new() -> Self {
        Self {
            list: Vec::new(),
            seats: Vec::new(),
            restricted: FxHashMap::default(),
            grown: Vec::new(),
            stale: Vec::new(),
        }
    }

    pub fn reset(&mut self, slots: usize) {
        self.list.clear();
        self.restricted.clear();
        self.grown.clear();
        self.stale.clear();
        for seat in self.seats.iter_mut().take(slots) {
            seat.goals.clear();
            seat.plain = NONE;
            seat.wordless.clear();
            (seat.followers, seat.parked) = Default::default();
        }
        self.seats.resize_with(slots.max(self.seats.len()), || Seat {
            goals: Vec::new(),
            plain: NONE,
            wordless: Vec::new(),
            followers: Vec::new(),
            parked: Vec::new(),
        });
    }

    /// Makes sure that some goal covers this one.
    #[inline]
    pub fn want(
        &mut self,
        slot: SlotId,
        restriction: Restriction,
        masks: Masks<W>,
        structures: &Structures,
    ) {
        let known = match restriction {
            0 => self.seats[slot as usize].plain,
            _ => self.restricted.get(&(slot, restriction)).copied().unwrap_or(NONE),
        };
        let number = if known == NONE { self.create(slot, restriction, structures) } else { known };
        let goal = &self.list[number as usize];
        let covers =
            |own: &Masks<W>| masks.allowed.within(own.allowed) && own.must.within(masks.must);
        let mut new =
            if covers(&goal.masks) { masks.starts & !goal.masks.starts } else { masks.starts };
        // Gerdemann's reuse: what a more general goal predicts already need not be predicted again.
        for wider in goal
            .wider
            .iter()
            .map(|&wider| &self.list[wider as usize].masks)
            .filter(|own| covers(own))
        {
            new = new & !wider.starts;
        }
        if !new.is_empty() {
            let own = &mut self.list[number as usize].masks;
            *own = Masks {
                starts: own.starts | new,
                allowed: own.allowed | masks.allowed,
                must: own.must & masks.must,
            };
            self.wake(number);
        }
    }

    fn create(&mut self, slot: SlotId, restriction: Restriction, structures: &Structures) -> u32 {
        let number = self.list.len() as u32;
        let seat = &mut self.seats[slot as usize];
        let mut wider = Vec::new();
        for &other in &seat.goals {
            let goal = &mut self.list[other as usize];
            if structures.subsumes(goal.restriction, restriction) {
                wider.push(other);
            } else if structures.subsumes(restriction, goal.restriction) {
                goal.wider.push(number);
            }
        }
        seat.goals.push(number);
        match restriction {
            0 => seat.plain = number,
            _ => _ = self.restricted.insert((slot, restriction), number),
        }
        // Even with no position it asks for empty nodes, unless a more general goal does.
        let is_covered = !wider.is_empty();
        let (masks, offers) = (Masks::nowhere(), Vec::new());
        self.list.push(Goal {
            slot,
            restriction,
            masks,
            offers,
            begun: false,
            wider,
            grown: false,
            stale: false,
        });
        if !is_covered {
            self.wake(number);
        }
        number
    }

    fn wake(&mut self, number: u32) {
        let goal = &mut self.list[number as usize];
        if !std::mem::replace(&mut goal.grown, true) {
            self.grown.push(number);
        }
        let seat = &self.seats[goal.slot as usize];
        if !(seat.followers.is_empty() && seat.parked.is_empty()
            || std::mem::replace(&mut goal.stale, true))
        {
            self.stale.push(number);
        }
    }

    pub fn next_grown(&mut self) -> Option<usize> {
        let number = self.grown.pop()? as usize;
        self.list[number].grown = false;
        Some(number)
    }

    pub fn next_stale(&mut self) -> Option<usize> {
        let number = self.stale.pop()? as usize;
        self.list[number].stale = false;
        Some(number)
    }
}
