//! The order in which a rule's daughters are sought. It changes no result.
//!
//! The compiler puts the head first, since that narrows the search for its sisters (Daniels 2005,
//! section 7.3.2). The head is the daughter that shares the most variables with the mother. In any
//! order, a splice waits for the daughters that may supply its list.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::grammar::model::{Constraint, Members, Model, Repeat, Rule, Side, Term, VarId};

/// The indices of a rule's daughters as they are written, in the order in which they are sought.
pub(super) type Permutation = Vec<u8>;

fn variables<'t>(terms: impl IntoIterator<Item = &'t Term>) -> FxHashSet<VarId> {
    let mut variables = FxHashSet::default();
    terms.into_iter().for_each(|term| term.variables(&mut |it| _ = variables.insert(it)));
    variables
}

/// The order that the compiler chooses for the daughters, with the head first. It may be the
/// written order.
fn head_first(rule: &Rule) -> Vec<usize> {
    let (daughters, order) = (&rule.daughters, TokenOrder::new(rule));
    let mut better: Vec<_> = (0..daughters.len()).collect();
    let has_splice = daughters.iter().any(|daughter| daughter.repeat == Repeat::Splice);
    // If each daughter starts where the last one ended, the written order already narrows the
    // search more than a head would.
    let is_sequence = bits(order.all()).all(|d| order.sets_apart(d, order.all()));
    if !(is_sequence || has_splice || rule.wrap.is_some()) {
        let mothers = variables([&rule.mother]);
        let shared = |d: usize| variables(daughters[d].category()).intersection(&mothers).count();
        let is_single = |d: &usize| daughters[*d].repeat == Repeat::Once;
        let head = (0..daughters.len()).filter(is_single).min_by_key(|&d| Reverse(shared(d)));
        better.sort_dyn_by_key(|d| (Some(*d) != head, !is_single(d)));
    }
    // The daughters of a domain of several come before their sisters, so that the domain is
    // complete when those are sought.
    let domains = rule.domains.iter().filter_map(|domain| match domain.members {
        Members::Daughters(members) if members.count_ones() > 1 && !has_splice => Some(members),
        _ => None,
    });
    let smallest = |d: usize| {
        domains.clone().filter(|it| it >> d & 1 == 1).map(|it| (it.count_ones(), it)).min()
    };
    better.sort_dyn_by_key(|&d| smallest(d).unwrap_or((u32::MAX, 0)));

    // The order must not change among twins, which are told apart by which is sought first, nor
    // among quoted words, which are numbered in the order in which they come.
    let place = |d: usize| better.iter().position(|&it| it == d);
    let keeps_twins = (0..daughters.len())
        .all(|d| daughters[d].twin.is_none_or(|twin| place(twin.into()) < place(d)));
    if !keeps_twins || !better.iter().filter(|&&d| daughters[d].category().is_none()).is_sorted() {
        better.sort_dyn();
    }
    better
}

/// The daughters other than `splice` that may bind some part of its list.
fn suppliers(rule: &Rule, splice: usize, has_types: bool) -> u64 {
    let mut sets: Vec<_> = rule.daughters.iter().map(|it| variables(it.category())).collect();
    // The constraints of a type can unify two variables of the mother or of a domain, and an append
    // there can build one list from another. So those categories link variables too.
    let others = rule.domains.iter().filter_map(|it| it.category.as_ref()).chain([&rule.mother]);
    sets.extend(
        others
            .filter(|term| has_types || term.has_append() || matches!(term, Term::All(_)))
            .map(|it| variables([it])),
    );
    let (mut reached, mut pending) = (vec![false; sets.len()], vec![splice]);
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend((0..sets.len()).filter(|&other| !sets[other].is_disjoint(&sets[at])));
        }
    }
    (0..rule.daughters.len()).filter(|&d| reached[d] && d != splice).fold(0, |set, d| set | 1 << d)
}

/// Moves each splice behind the daughters that may supply its list.
fn let_splices_wait(rule: &Rule, order: &mut [usize], has_types: bool) {
    let is_splice = |d: &usize| rule.daughters[*d].repeat == Repeat::Splice;
    let of = |d: usize| variables(rule.daughters[d].category());
    let given = variables(
        (0..order.len()).filter(|d| !is_splice(d)).filter_map(|d| rule.daughters[d].category()),
    );
    // Splices keep their order, except that those whose list only another splice has come last.
    let is_given = |&d: &usize| match rule.daughters[d].category() {
        Some(Term::Variable(..)) => of(d).is_subset(&given),
        _ => true,
    };
    let (early, late): (Vec<_>, Vec<_>) = (0..order.len()).filter(is_splice).partition(is_given);
    let mut earlier = 0;
    for splice in early.into_iter().chain(late) {
        let awaited = bits(suppliers(rule, splice, has_types)).filter(|d| !is_splice(d));
        let awaited = awaited.fold(earlier, |set: u64, d| set | 1 << d);
        let (own, last) = (
            order.iter().position(|&d| d == splice),
            order.iter().rposition(|d| awaited >> d & 1 == 1),
        );
        if let Some((own, last)) = own.zip(last).filter(|(own, last)| own < last) {
            order[own..=last].rotate_left(1);
        }
        earlier |= 1 << splice;
    }
}

/// For each rule, the order of its daughters unless that is the written one.
pub(super) fn permutations(grammar: &Analysed, may_reorder: bool) -> Vec<Option<Permutation>> {
    let permutation = |(index, rule): (usize, &Rule)| {
        if rule.daughters.len() == 1 || grammar.backbone.is_phrase_structure(index) {
            return None;
        }
        let mut order =
            if may_reorder { head_first(rule) } else { (0..rule.daughters.len()).collect() };
        if rule.daughters.iter().any(|daughter| daughter.repeat == Repeat::Splice) {
            let_splices_wait(rule, &mut order, !grammar.model.types.is_empty());
        }
        (!order.is_sorted()).then(|| order.into_iter().map(|d| d as u8).collect())
    };
    grammar.model.rules.iter().enumerate().map(permutation).collect()
}

fn permute(rule: &mut Rule, order: &[u8]) {
    let mut places = vec![0; order.len()];
    order.iter().zip(0_u8..).for_each(|(&d, place)| places[usize::from(d)] = place);
    rule.daughters = order.iter().map(|&d| rule.daughters[usize::from(d)].clone()).collect();
    let twins = rule.daughters.iter_mut().filter_map(|daughter| daughter.twin.as_mut());
    let constraints =
        rule.constraints.iter_mut().chain(rule.preferences.iter_mut().map(|it| &mut it.constraint));
    let sides = constraints.flat_map(|Constraint { left, right, .. }| [left, right]);
    let tokens = sides.filter_map(|side| if let Side::Token(d) = side { Some(d) } else { None });
    let wrapped = rule.wrap.iter_mut().flat_map(|wrap| wrap.parts.iter_mut().flatten());
    twins
        .chain(tokens)
        .chain(wrapped.map(|it| &mut it.daughter))
        .for_each(|d| *d = places[usize::from(*d)]);
    for domain in &mut rule.domains {
        if let Members::Daughters(members) = &mut domain.members {
            *members = bits(*members).fold(0, |set, d| set | 1 << places[d]);
        }
    }
}

/// The grammar with the daughters of its rules in these orders, unless all are the written ones.
/// Its rules, entries and symbols keep their numbers.
pub(super) fn permuted(grammar: &Analysed, orders: &[Option<Permutation>]) -> Option<Analysed> {
    let mut model = orders.iter().any(Option::is_some).then(|| grammar.model.clone())?;
    for (rule, order) in model.rules.iter_mut().zip(orders) {
        order.iter().for_each(|order| permute(rule, order));
    }
    Some(Analysed::new(model, grammar.signature.clone()))
}

/// The grammar without the preferences of its rules and domains, if it has any. They only cost
/// time where no weight is asked for.
pub(crate) fn without_preferences(grammar: &Analysed) -> Option<Analysed> {
    let mut model: Model = grammar.model.has_preferences().then(|| grammar.model.clone())?;
    model.preferences.clear();
    model.start.preferences.clear();
    model.compactions.iter_mut().for_each(|compaction| compaction.preferences.clear());
    for rule in &mut model.rules {
        rule.preferences.clear();
        rule.domains.iter_mut().for_each(|domain| domain.preferences.clear());
    }
    Some(Analysed::new(model, grammar.signature.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::tables::testing::Fixture;

    fn order(rule: &str) -> Option<Vec<u8>> {
        permutations(&Fixture::new(rule).grammar, true).remove(0)
    }

    #[test]
    fn the_head_comes_first_and_repeated_daughters_last() {
        assert_eq!(order("s[f: ?x] -> a*, b[g: ?y], c[f: ?x, g: ?y]"), Some(vec![2, 1, 0]));
        assert_eq!(order("s -> a?, b, c"), Some(vec![1, 2, 0]));
    }

    #[test]
    fn a_domain_comes_before_its_sisters() {
        assert_eq!(order("s -> a, b, c, d; <{3, 4}, h>, <{2, 3, 4}, k>"), Some(vec![2, 3, 1, 0]));
    }

    #[test]
    fn a_tie_a_sequence_and_a_supplied_splice_stay_as_written() {
        assert_eq!(order("s[f: ?x] -> a[f: ?x], b[f: ?x]"), None);
        assert_eq!(order("s[f: ?x] -> a, b[f: ?x]; 1 < 2"), None);
        assert_eq!(order("s[f: ?x] -> a[l: ?l], ..?l, b[f: ?x]"), None);
    }

    #[test]
    fn a_splice_waits_for_all_that_may_supply_its_list() {
        assert_eq!(order("s -> ..?l, v[takes: ?l], a"), Some(vec![1, 0, 2]));
        assert_eq!(order("s -> a[x: ?l, y: ?m], ..?l, b[z: ?m]"), Some(vec![0, 2, 1]));
        assert_eq!(order("s -> ..?l, ..<v[takes: ?l]>"), Some(vec![1, 0]));
    }
}
