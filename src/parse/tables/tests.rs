//! What the tables make of small grammars.

use super::testing::Fixture;
use super::{OrderKind, Placement};

const WORDS: &str = "a -> \"a\"\nb -> \"b\"\nc -> \"c\"";

fn fixture(rules: &str) -> Fixture {
    Fixture::new(&format!("{rules}\n{WORDS}"))
}

/// The kind of the first rule, and the place of its last daughter.
fn last_step(rules: &str) -> (OrderKind, Placement) {
    let Fixture { tables, .. } = fixture(rules);
    let step = tables.automaton.steps[tables.rules[0].last_step];
    (step.kind, step.placement)
}

#[test]
fn a_rule_pays_only_for_the_order_that_it_uses() {
    assert_eq!(last_step("s => a b"), (OrderKind::ContextFree, Placement::RightAfter));
    assert_eq!(last_step("s -> a, b"), (OrderKind::Simple, Placement::Anywhere));
    assert_eq!(last_step("s -> a, b; 2 < 1"), (OrderKind::Simple, Placement::RightBefore));
    assert_eq!(last_step("s -> a, a"), (OrderKind::Simple, Placement::StartsLater));
    assert_eq!(last_step("s -> a, b, c; 1 < 3").0, OrderKind::General);
    assert_eq!(last_step("s -> a, b*").0, OrderKind::General);
}

#[test]
fn only_a_constraint_that_can_apply_makes_a_rule_general() {
    assert_eq!(last_step("s -> a, b\na < b").0, OrderKind::General);
    assert_eq!(last_step("s -> a, b\na < c").0, OrderKind::Simple);
    assert_eq!(last_step("s -> a, t\n[t] -> b, c\na < b").0, OrderKind::Simple);
}

#[test]
fn rules_that_begin_alike_share_their_states() {
    let states = |rules| fixture(rules).tables.automaton.states.len();
    assert_eq!(states("s => a b c\ns => a b a"), states("s => a b c"));
    assert_eq!(states("s => a b c\ns => a c a"), states("s => a b c") + 1);
}

#[test]
fn an_edge_keeps_a_variable_only_while_a_later_category_needs_it() {
    let Fixture { grammar, tables } = fixture("s[f: ?y] -> a[f: ?x], b[f: ?x], c[f: ?y, g: ?z]");
    let kept = &tables.as_written(&grammar).rules[0].variables.as_ref().unwrap().kept;
    assert_eq!(kept.iter().map(|variables| variables.len()).collect::<Vec<_>>(), [0, 1, 0]);
}
