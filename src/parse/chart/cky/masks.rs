//! What each nonterminal's edges can have, and what the rest of a parse can ask of them.
//!
//! These are the masks that prediction passes down (Daniels 2005, section 5.2.1.3), but worked out
//! once for the sentence. An edge that breaks its nonterminal's masks can be part of no parse.

use super::frontiers::{Lanes, OperationsId, StateDemand, StateSupply};
use super::geometry::{RelativePosition, RelativePositions, UNBOUNDED};
use super::ground::Nonterminal;
use super::sums::Sum;
use crate::parse::budget::{Budget, Flow};
use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::{Id, IdVec};

/// A bound that has grown past this is dropped, so that recursive rules come to rest. Higher
/// bounds would hardly rule out an edge.
const MOST_BOUND: u8 = 8;

/// A rule of the binary grammar.
#[derive(Clone, Copy, Debug)]
pub(super) struct BinaryRule {
    pub mother: Nonterminal,
    pub left: Nonterminal,
    /// `NONE` in a unary rule.
    pub right: Nonterminal,
    /// Where `right` may lie to `left`.
    pub positions: RelativePositions,
    /// The most runs that the mother may have.
    pub runs: u8,
    /// The rule's own cost, together with the value of any part of it that covers no word.
    pub factor: Sum,
    /// What is done to the order state of the daughters together.
    pub operations: OperationsId,
    /// Whether order states make no difference to it.
    pub is_plain: bool,
    /// The rule of the grammar that its attempts are charged to.
    pub origin: u32,
}

impl BinaryRule {
    pub fn is_unary(&self) -> bool {
        self.right == Id::NONE
    }
}

/// What the edges of a nonterminal can have, as seen from below.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Inside {
    pub words: u64,
    /// The most words, and the most runs.
    pub size: u8,
    pub runs: u8,
    pub supply: StateSupply,
}

/// What a parse can do with the edges of a nonterminal, as seen from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outside {
    /// The words that the rest of the parse can cover. The edge must have all others.
    pub words: u64,
    /// The words that can stand in the edge's gaps, and how many of them.
    pub fillers: u64,
    pub gap_size: u8,
    pub runs: u8,
    pub demand: StateDemand,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct NonterminalMasks {
    pub inside: Inside,
    pub outside: Outside,
}

/// A word set, with what masks ask of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct WordSetShape {
    pub words: u64,
    pub missing: u64,
    pub holes: u64,
    pub gap_size: u8,
    pub runs: u8,
}

impl WordSetShape {
    #[inline]
    pub fn of(words: u64, length: usize) -> Self {
        let (holes, missing) = (words.holes(), u64::before(length) & !words);
        Self {
            words,
            missing,
            holes,
            gap_size: holes.count() as u8,
            runs: words.run_starts().count() as u8,
        }
    }
}

impl Outside {
    /// That of a nonterminal which nothing uses.
    const UNUSED: Self = Self {
        words: 0,
        fillers: 0,
        gap_size: 0,
        runs: 0,
        demand: StateDemand { frontiers: 0, watched: 0, fatal: !0 },
    };
    /// That of the whole sentence.
    pub const SENTENCE: Self = Self { runs: 1, ..Self::UNUSED };
    /// That of a phrase which may stand anywhere.
    pub const ANYWHERE: Self =
        Self { words: !0, fillers: !0, gap_size: UNBOUNDED, runs: UNBOUNDED, ..Self::UNUSED };

    #[inline]
    pub fn admits(&self, coverage: WordSetShape) -> bool {
        (coverage.missing & !self.words | coverage.holes & !self.fillers == 0)
            & (coverage.runs <= self.runs)
            & (coverage.gap_size <= self.gap_size)
    }

    /// What is left of it under a rule that allows so many runs.
    pub fn under(self, runs: u8) -> Self {
        match self.runs.min(runs) {
            1 => Self { fillers: 0, gap_size: 0, runs: 1, ..self },
            runs => Self { runs, ..self },
        }
    }

    fn or(self, other: Self) -> Self {
        let (a, b) = (self.demand, other.demand);
        Self {
            words: self.words | other.words,
            fillers: self.fillers | other.fillers,
            gap_size: self.gap_size.max(other.gap_size),
            runs: self.runs.max(other.runs),
            demand: StateDemand {
                frontiers: a.frontiers | b.frontiers,
                watched: a.watched | b.watched,
                fatal: a.fatal & b.fatal,
            },
        }
    }
}

impl Inside {
    fn or(self, other: Self) -> Self {
        let (a, b) = (self.supply, other.supply);
        Self {
            words: self.words | other.words,
            size: self.size.max(other.size),
            runs: self.runs.max(other.runs),
            supply: StateSupply {
                frontiers: a.frontiers | b.frontiers,
                broken: a.broken | b.broken,
            },
        }
    }
}

impl NonterminalMasks {
    /// The most runs that an edge has.
    pub fn runs(&self) -> u8 {
        self.inside.runs.min(self.outside.runs)
    }

    /// The lanes that an edge can have broken and live.
    fn broken(&self) -> u64 {
        self.inside.supply.broken & self.outside.demand.watched & !self.outside.demand.fatal
    }

    /// Whether all edges have the empty order state.
    fn is_stateless(&self) -> bool {
        self.inside.supply.frontiers & self.outside.demand.frontiers | self.broken() == 0
    }
}

fn sum(a: u8, b: u8) -> u8 {
    Some(a.saturating_add(b)).filter(|&sum| sum <= MOST_BOUND).unwrap_or(UNBOUNDED)
}

/// Repeats `pass` until it changes nothing.
fn settle(work: usize, budget: &mut Budget, mut pass: impl FnMut() -> bool) -> Flow {
    while pass() {
        budget.spend(work, || 0)?;
    }
    Ok(())
}

/// The masks of `count` nonterminals. The last is the root, of which `top` is asked. It also
/// tightens the rules, and tells `lanes` where the elements of each frontier can be.
pub(super) fn find(
    count: usize,
    rules: &mut [BinaryRule],
    terminals: impl Iterator<Item = (Nonterminal, u64)>,
    (root, top): (Nonterminal, Outside),
    lanes: &mut Lanes,
    budget: &mut Budget,
) -> Flow<IdVec<Nonterminal, NonterminalMasks>> {
    let blank = NonterminalMasks { inside: Inside::default(), outside: Outside::UNUSED };
    let mut masks: IdVec<_, _> = vec![blank; count].into();
    for (id, words) in terminals {
        let own =
            Inside { words, size: words.count() as u8, runs: 1, supply: StateSupply::default() };
        masks[id].inside = masks[id].inside.or(own);
    }
    settle(8 * rules.len(), budget, || {
        let mut changed = false;
        for rule in rules.iter() {
            let mut own = masks[rule.left].inside;
            if let Some(right) = masks.get(rule.right).map(|it| it.inside) {
                let (runs, touch) = (
                    sum(own.runs, right.runs),
                    !rule.positions.has_any(&RelativePosition::ALL[1..5]),
                );
                own = Inside {
                    words: own.words | right.words,
                    size: sum(own.size, right.size),
                    runs: runs.saturating_sub((touch && runs != UNBOUNDED).into()),
                    supply: lanes.supply_of_both(own.supply, right.supply),
                };
            }
            let supply = lanes.supply_after(rule.operations, own.supply);
            let all = masks[rule.mother].inside.or(Inside {
                runs: own.runs.min(rule.runs),
                supply,
                ..own
            });
            changed |= std::mem::replace(&mut masks[rule.mother].inside, all) != all;
        }
        changed
    })?;
    masks[root].outside = top;
    settle(16 * rules.len(), budget, || {
        let mut changed = false;
        for rule in rules.iter().rev() {
            let above = masks[rule.mother].outside.under(rule.runs);
            if above.runs == 0 {
                continue;
            }
            let above =
                Outside { demand: lanes.demand_before(rule.operations, above.demand), ..above };
            let sides = [
                (rule.left, rule.right, rule.positions),
                (rule.right, rule.left, rule.positions.reversed()),
            ];
            for (own, sister, positions) in sides.into_iter().filter(|side| side.0 != Id::NONE) {
                let mut outside = above;
                if let Some(sister) = masks.get(sister).map(|it| it.inside) {
                    outside.words |= sister.words;
                    outside.demand = lanes.demand_beside(above.demand, sister.supply);
                    // A sister that starts first can reach into a gap only if it has one itself.
                    if positions.has(RelativePosition::Later)
                        || positions.has(RelativePosition::Earlier) && sister.runs > 1
                    {
                        outside.fillers |= sister.words;
                        outside.gap_size = sum(above.gap_size, sister.size);
                        outside.runs = sum(above.runs, sister.runs);
                    }
                }
                let all = masks[own].outside.or(outside);
                changed |= std::mem::replace(&mut masks[own].outside, all) != all;
            }
        }
        changed
    })?;

    for rule in rules {
        let (mother, left, right) = (&masks[rule.mother], &masks[rule.left], masks.get(rule.right));
        rule.runs = rule.runs.min(mother.runs());
        lanes
            .note_words(rule.operations, left.inside.words | right.map_or(0, |it| it.inside.words));
        let watched = lanes.demand_before(rule.operations, mother.outside.demand).watched;
        rule.is_plain = mother.is_stateless()
            && !lanes.has_checks(rule.operations)
            && right.map_or(left.broken() & watched == 0, |right| {
                left.is_stateless() && right.is_stateless()
            });
    }
    lanes.find_conflicts();
    Ok(masks)
}
