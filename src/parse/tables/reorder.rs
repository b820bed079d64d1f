//! The order in which to seek a rule's daughters, where no tree depends on it.
//!
//! The head comes first, as it narrows the search for its sisters (thesis 7.3.2). It is the daughter
//! that shares the most variables with the mother. Repeated daughters come last.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::Tables;
use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::grammar::model::{Constraint, Daughter, Members, Model, Repeat, Rule, Side, Term};

/// The daughters in a better order, if there is one.
fn better_order(rule: &Rule) -> Option<Vec<usize>> {
    let (daughters, order) = (&rule.daughters, TokenOrder::new(rule));
    // A list must be known when its turn comes, and the words in rules keep their numbers.
    let is_fixed = |d: &Daughter| {
        d.repeat == Repeat::Splice || d.category().is_none() && d.repeat != Repeat::Once
    };
    // In a sequence, each daughter starts where the last one ended, which no head can beat.
    let is_sequence = bits(order.all()).all(|d| order.sets_apart(d, order.all()));
    if is_sequence || rule.wrap.is_some() || daughters.iter().any(is_fixed) {
        return None;
    }
    let variables = |term: Option<&Term>| {
        let mut variables = FxHashSet::default();
        term.iter().for_each(|term| term.variables(&mut |it| _ = variables.insert(it)));
        variables
    };
    let mothers = variables(Some(&rule.mother));
    let shared = |d: usize| variables(daughters[d].category()).intersection(&mothers).count();
    let is_single = |d: &usize| daughters[*d].repeat == Repeat::Once;
    let head = (0..daughters.len()).filter(is_single).min_by_key(|&d| Reverse(shared(d)));
    let mut better: Vec<_> = (0..daughters.len()).collect();
    better.sort_by_key(|d| (Some(*d) != head, !is_single(d)));
    // Twins are told apart by which is sought first.
    let place = |d: usize| better.iter().position(|&it| it == d);
    let keeps_twins =
        (0..daughters.len()).all(|d| daughters[d].twin.is_none_or(|t| place(t.into()) < place(d)));
    (keeps_twins && !better.is_sorted()).then_some(better)
}

fn permute(rule: &mut Rule, order: &[usize]) {
    let mut places = vec![0; order.len()];
    order.iter().zip(0_u8..).for_each(|(&d, place)| places[d] = place);
    rule.daughters = order.iter().map(|&d| rule.daughters[d].clone()).collect();
    let twins = rule.daughters.iter_mut().filter_map(|daughter| daughter.twin.as_mut());
    let sides =
        rule.constraints.iter_mut().flat_map(|Constraint { left, right, .. }| [left, right]);
    let tokens = sides.filter_map(|side| if let Side::Token(d) = side { Some(d) } else { None });
    twins.chain(tokens).for_each(|d| *d = places[usize::from(*d)]);
    for domain in &mut rule.domains {
        if let Members::Daughters(members) = &mut domain.members {
            *members = bits(*members).fold(0, |set, d| set | 1 << places[d]);
        }
    }
}

/// Whether it has preferences other than those of entries.
fn prefers(model: &Model) -> bool {
    let prefers = |rule: &Rule| {
        !rule.preferences.is_empty() || rule.domains.iter().any(|it| !it.preferences.is_empty())
    };
    !(model.preferences.is_empty() && model.start.preferences.is_empty())
        || model.compactions.iter().any(|compaction| !compaction.preferences.is_empty())
        || model.rules.iter().any(prefers)
}

fn indifferent(model: &Model) -> Model {
    let mut model = model.clone();
    model.preferences.clear();
    model.start.preferences.clear();
    model.compactions.iter_mut().for_each(|compaction| compaction.preferences.clear());
    for rule in &mut model.rules {
        rule.preferences.clear();
        rule.domains.iter_mut().for_each(|domain| domain.preferences.clear());
    }
    model
}

/// The grammar without its preferences, if it has any. They only cost time where no weight is asked for.
pub(crate) fn without_preferences(
    Analysed { model, signature, .. }: &Analysed,
) -> Option<Analysed> {
    prefers(model).then(|| Analysed::new(indifferent(model), signature.clone()))
}

/// A grammar with the same counts that is faster to parse with, if there is one. Its rules, entries
/// and symbols have the same numbers. It has no preferences.
pub(super) fn for_counting(grammar: &Analysed, tables: &Tables) -> Option<Analysed> {
    if tables.automaton.context_free {
        return None;
    }
    let orders: Vec<_> = grammar.model.rules.iter().map(better_order).collect();
    if orders.iter().all(Option::is_none) {
        return without_preferences(grammar);
    }
    let mut model = indifferent(&grammar.model);
    for (rule, order) in model.rules.iter_mut().zip(orders) {
        order.iter().for_each(|order| permute(rule, order));
    }
    Some(Analysed::new(model, grammar.signature.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::tables::testing::Fixture;

    fn order(rule: &str) -> Option<Vec<usize>> {
        better_order(&Fixture::new(rule).grammar.model.rules[0])
    }

    #[test]
    fn the_head_comes_first_and_repeated_daughters_last() {
        assert_eq!(order("s[f: ?x] -> a*, b[g: ?y], c[f: ?x, g: ?y]"), Some(vec![2, 1, 0]));
        assert_eq!(order("s -> a?, b, c"), Some(vec![1, 2, 0]));
    }

    #[test]
    fn a_tie_a_sequence_and_a_splice_stay_as_written() {
        assert_eq!(order("s[f: ?x] -> a[f: ?x], b[f: ?x]"), None);
        assert_eq!(order("s[f: ?x] -> a, b[f: ?x]; 1 < 2"), None);
        assert_eq!(order("s[f: ?x] -> a[l: ?l], ..?l, b[f: ?x]"), None);
    }
}
