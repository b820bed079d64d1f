//! Rules whose order can be checked on word sets alone, with no order state.

use smallvec::SmallVec;

use super::{Descriptions, never_empty};
use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::grammar::model::{Members, Repeat};

/// Where a daughter stands, relative to all the words found before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Placement {
    Anywhere,
    After,
    Before,
    RightAfter,
    RightBefore,
    /// Its first word comes after their first word. This is used for the second of two twins, so
    /// that each pair is found in one order only.
    StartsLater,
}

/// The order of a simple rule.
#[derive(Debug)]
pub(super) struct SimpleOrder {
    /// Whether the rule is context-free: its daughters are concatenated as written.
    pub concatenates: bool,
    /// Each daughter's place, and whether it must be contiguous.
    pub daughters: SmallVec<[(Placement, bool); 8]>,
}

impl SimpleOrder {
    /// The shape of rule `index`, unless it needs an order state.
    pub fn of(
        grammar: &Analysed,
        descriptions: &Descriptions,
        index: usize,
        order: &TokenOrder,
        contiguous: bool,
    ) -> Option<Self> {
        let model = &grammar.model;
        let (rule, symbols) = (&model.rules[index], grammar.backbone.daughters(index));
        let count = rule.daughters.len();
        if rule.wrap.is_some() || symbols.iter().any(|(_, repeat)| *repeat != Repeat::Once) {
            return None;
        }
        let mut compact = 0;
        for domain in rule.domains.iter().filter(|domain| model.forbids_gaps(domain.at)) {
            match domain.members {
                Members::Daughters(one) if one.is_power_of_two() => compact |= one,
                Members::Daughters(some) if some != order.all() => return None,
                _ => {}
            }
        }
        let is_next = |d: usize| {
            order[d].before == (1 << d) - 1 && order[d].just_before & !(1 << d >> 1) == 0
        };
        if contiguous && (0..count).all(|d| is_next(d) && order[d].beside == 0) {
            let daughters = std::iter::repeat_n((Placement::RightAfter, true), count).collect();
            return Some(Self { concatenates: true, daughters });
        }
        if count > 1 && never_empty(grammar, symbols) != order.all() {
            return None;
        }
        let sequence = contiguous && (0..count).all(|d| order.sets_apart(d, order.all()));
        let daughters = (0..count).map(|d| {
            let place = match rule.daughters[d].twin {
                Some(_) => (d == 1 && order[d].beside == 0).then_some(Placement::StartsLater)?,
                None => place(order, d, sequence)?,
            };
            let compacted = descriptions.compactions(symbols[d].0).any(|(number, certain)| {
                certain && model.forbids_gaps(model.compactions[number as usize].at)
            });
            Some((place, sequence || compacted || compact >> d & 1 == 1))
        });
        Some(Self { concatenates: false, daughters: daughters.collect::<Option<_>>()? })
    }
}

/// The place of daughter `d`. In a `sequence`, all daughters are ordered and leave no gap.
fn place(order: &TokenOrder, d: usize, sequence: bool) -> Option<Placement> {
    let (own, found) = (order[d], (1_u64 << d) - 1);
    let unfound = order.all() & !found & !(1 << d);
    if own.beside != 0 {
        return None;
    }
    if (own.before | own.after) & found == 0 {
        return Some(Placement::Anywhere);
    }
    let follows = own.before & found == found;
    if !follows && own.after & found != found {
        return None;
    }
    // For the daughter `s`, the sisters that lie in the same direction as the found daughters lie
    // from `d`, and then those that lie in the other direction.
    let sides = |s: usize| {
        if follows { (order[s].before, order[s].after) } else { (order[s].after, order[s].before) }
    };
    let nearest = bits(found).find(|&s| (sides(s).0 | 1 << s) & found == found);
    let touching = found & if follows { own.just_before } else { own.just_after };
    if touching != 0 && Some(touching) != nearest.map(|s| 1 << s) {
        return None;
    }
    let next_in_sequence =
        sequence && nearest.is_some_and(|s| sides(s).1 & sides(d).0 & unfound == 0);
    Some(match (follows, touching != 0 || next_in_sequence) {
        (true, true) => Placement::RightAfter,
        (true, false) => Placement::After,
        (false, true) => Placement::RightBefore,
        (false, false) => Placement::Before,
    })
}
