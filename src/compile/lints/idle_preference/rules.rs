//! Checks the preferences among a rule's own clauses against everything that orders the rule's
//! daughters.

use super::review::{Idle, decided_by, review};
use crate::base::diagnostic::Finding;
use crate::compile::analysis::bits;
use crate::compile::lints::order::{OrderChecker, OrderDemand, OrderedItem, RuleWording};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Constraint, Relation, Side};

/// A preference that binds more pairs of daughters than this is not checked, since each pair takes
/// a search of its own.
const MOST_PAIRS: usize = 16;

pub(super) fn check<'g>(
    lowered: &'g Lowered,
    orders: &mut OrderChecker<'g>,
    findings: &mut Vec<Finding>,
) {
    for (number, rule) in lowered.analysed.model.rules.iter().enumerate() {
        if !rule.preferences.is_empty() && orders.conflict(number).is_none() {
            review(&rule.preferences, findings, |preferred| {
                judge(lowered, orders, number, preferred)
            });
        }
    }
}

fn judge<'g>(
    lowered: &'g Lowered,
    orders: &mut OrderChecker<'g>,
    number: usize,
    preferred: &'g Constraint,
) -> Option<Idle> {
    let rule = &lowered.analysed.model.rules[number];
    if preferred.tokens().is_none()
        && let Some(idle) = rule.constraints.iter().find_map(|plain| {
            let [same, crosswise] = orders.covers(plain, preferred);
            decided_by(plain, preferred, same, crosswise)
        })
    {
        return Some(idle);
    }
    let [left, right] = [&preferred.left, &preferred.right].map(|side| match side {
        Side::Token(token) => Some(1 << token),
        Side::Description(term) => orders.daughters_matching(rule, term),
    });
    let (left, right) = (left?, right?);
    // Two copies of a repeated daughter form a pair too. Their order is not analysed, so the
    // preference may well matter there.
    if bits(left & right).any(|own| rule.daughters[own].may_repeat()) {
        return None;
    }
    let pairs = bits(left).flat_map(|a| bits(right & !(1 << a)).map(move |b| (a as u8, b as u8)));
    let mut judged =
        pairs.clone().map(|pair| judge_pair(lowered, orders, number, pair, preferred.relation));
    let first = judged.next().filter(|_| pairs.count() <= MOST_PAIRS)??;
    judged.all(|own| own.is_some_and(|own| own.is_broken == first.is_broken)).then_some(first)
}

/// Whether the order of two daughters is already fixed, in those uses of the rule where both cover
/// a word.
fn judge_pair<'g>(
    lowered: &'g Lowered,
    orders: &mut OrderChecker<'g>,
    number: usize,
    (a, b): (u8, u8),
    relation: Relation,
) -> Option<Idle> {
    let (model, mut demands) = (&lowered.analysed.model, orders.demands(number, 1 << a | 1 << b));
    let [left, right] = [a, b].map(OrderedItem::Daughter);
    let wanted = OrderDemand::Order(left, relation, right);
    if !demands.may_be_met(None) {
        return None;
    }
    let is_broken = !demands.may_be_met(Some(wanted));
    if is_broken {
        demands.keep_conflict(Some(wanted));
    } else if relation == Relation::Precedes {
        let otherwise = Some(OrderDemand::NotBefore(a, b));
        if demands.may_be_met(otherwise) {
            return None;
        }
        demands.keep_conflict(otherwise);
    } else {
        let enforces = |own: &(OrderDemand, _)| match own.0 {
            OrderDemand::Order(x, Relation::Immediately, y) if (x, y) == (left, right) => true,
            OrderDemand::Order(x, Relation::Immediately | Relation::Adjacent, y) => {
                relation == Relation::Adjacent && [(left, right), (right, left)].contains(&(x, y))
            }
            _ => false,
        };
        demands.all = vec![demands.all.into_iter().find(enforces)?];
    }
    let names = RuleWording {
        sources: &lowered.sources,
        vocabulary: &model.vocabulary,
        rule: &model.rules[number],
    };
    Some(Idle { is_broken, causes: names.labels(&demands) })
}
