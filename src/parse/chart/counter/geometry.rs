//! What a step asks of its daughter's words, in terms that need no order state.

use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::grammar::model::{Members, Model, Repeat, Rule};
use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::{Kind, Place, Step, Tables};

/// A number of runs that bounds nothing.
pub(super) const ANY_RUNS: u8 = u8::MAX;

/// How one word set lies to another that it shares no word with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    RightBefore,
    Before,
    /// They interleave, and it has the first word.
    Earlier,
    Later,
    After,
    RightAfter,
}

impl Position {
    pub const ALL: [Self; 6] = [
        Self::RightBefore,
        Self::Before,
        Self::Earlier,
        Self::Later,
        Self::After,
        Self::RightAfter,
    ];

    /// How `right` lies to `left`. Neither is empty.
    #[inline]
    pub fn of(left: u64, right: u64) -> Self {
        match () {
            () if left.end() == right.start() => Self::RightAfter,
            () if left.end() < right.start() => Self::After,
            () if right.end() == left.start() => Self::RightBefore,
            () if right.end() < left.start() => Self::Before,
            () if left.start() < right.start() => Self::Later,
            () => Self::Earlier,
        }
    }

    /// How the other lies to it.
    #[inline]
    pub fn reversed(self) -> Self {
        Self::ALL[5 - self as usize]
    }
}

/// A set of [`Position`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Positions(u8);

impl Positions {
    /// Those that `place` allows, as an example of each shows.
    pub fn of(place: Place) -> Self {
        let found = 0b10100_u64;
        let examples = [0b10, 0b1, 0b1001, 0b1000, 0b100_0000, 0b10_0000_u64];
        let allowed = examples.into_iter().filter(|daughter| daughter.stands(place, found));
        allowed.fold(Self::default(), |set, daughter| set.with(Position::of(found, daughter)))
    }

    pub fn with(self, position: Position) -> Self {
        Self(self.0 | 1 << position as u8)
    }

    #[inline]
    pub fn has(self, position: Position) -> bool {
        self.0 >> position as u8 & 1 == 1
    }

    pub fn has_any(self, positions: &[Position]) -> bool {
        positions.iter().any(|&position| self.has(position))
    }
}

/// What a step asks of word sets. Each bound is on their number of runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conditions {
    /// Where the token may lie to the words found before it.
    pub positions: Positions,
    pub copy: u8,
    /// All copies together.
    pub token: u8,
    /// What is found once the dot has passed the token.
    pub result: u8,
}

/// Whether a constraint of the grammar has a description. Preferences change no count.
pub(super) fn has_descriptions(model: &Model) -> bool {
    let described = |rule: &Rule| {
        rule.constraints.iter().any(|constraint| constraint.tokens().is_none())
            || rule.domains.iter().any(|domain| !domain.constraints.is_empty())
    };
    !(model.constraints.is_empty() && model.start.constraints.is_empty())
        || model.compactions.iter().any(|compaction| !compaction.constraints.is_empty())
        || model.rules.iter().any(described)
}

impl Conditions {
    /// Those of `step`, unless it asks for more. No daughter is empty but an absent one.
    pub fn of(grammar: &Analysed, tables: &Tables, step: &Step, watched: bool) -> Option<Self> {
        let runs = |is_compact| if is_compact { 1 } else { ANY_RUNS };
        let bound = tables.gaps.and_then(|gaps| u8::try_from(gaps + 1).ok());
        let result = match step.to {
            None if step.contiguous => 1,
            None => bound.unwrap_or(ANY_RUNS),
            Some(_) => ANY_RUNS,
        };
        if step.kind != Kind::General {
            let (positions, token) = (Positions::of(step.place), runs(step.compact));
            return Some(Self { positions, copy: token, token, result });
        }
        let (rule, d) = (&grammar.model.rules[step.rule as usize], usize::from(step.dot));
        let order = &tables.rules[step.rule as usize].plan.as_ref()?.order;
        let is_plain = |members| match members {
            Members::Mother => true,
            Members::Daughters(some) => some.is_power_of_two() || some == order.all(),
        };
        let compactions = || tables.descriptions.compactions(step.symbol);
        if watched
            || rule.wrap.is_some()
            || !rule.domains.iter().all(|domain| is_plain(domain.members))
            || !compactions().all(|(_, certain)| certain)
        {
            return None;
        }
        let copy = runs(rule.daughters[d].compact_copies || compactions().next().is_some());
        let token = runs(rule.domain(Members::Daughters(1 << d)).is_some());
        Some(Self { positions: Positions::of(place(rule, order, d)?), copy, token, result })
    }
}

/// Where the token of daughter `d` stands to all that is found before it, if that is all to say.
fn place(rule: &Rule, order: &TokenOrder, d: usize) -> Option<Place> {
    let (own, found) = (order[d], (1_u64 << d) - 1);
    if own.beside != 0 {
        return None;
    }
    if rule.daughters[d].twin.is_some() {
        return (d == 1).then_some(Place::StartsLater);
    }
    if (own.before | own.after) & found == 0 {
        return Some(Place::Anywhere);
    }
    let follows = own.before & found == found;
    if !follows && own.after & found != found {
        return None;
    }
    let touching = (own.just_before | own.just_after) & found;
    let Some(sister) = bits(touching).next() else {
        return Some(if follows { Place::After } else { Place::Before });
    };
    // `<<` passes through an absent daughter, which is easy only if all are in one chain.
    let is_chain = bits(order.all()).all(|d| order[d].just_before == 1 << d >> 1);
    let is_there = |d: usize| matches!(rule.daughters[d].repeat, Repeat::Once | Repeat::Plus);
    let beyond = if follows { order[sister].before } else { order[sister].after };
    let is_nearest = touching == 1 << sister && (beyond | touching) & found == found;
    (is_chain || is_nearest && is_there(sister) && is_there(d)).then_some(if follows {
        Place::RightAfter
    } else {
        Place::RightBefore
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_tells_all_that_a_place_asks() {
        let pairs = (1..128_u64).flat_map(|a| (1..128).map(move |b| (a, b)));
        for (found, own) in pairs.filter(|(a, b)| a & b == 0) {
            let position = Position::of(found, own);
            assert_eq!(position.reversed(), Position::of(own, found));
            for place in Place::ALL {
                assert_eq!(Positions::of(place).has(position), own.stands(place, found));
            }
        }
    }
}
