//! Counting and ranking, on the forests of small grammars.

use super::{Count, Derivation, License, Packed};
use crate::parse::chart::{Engine, Settings, Strategy};
use crate::parse::tables::testing::Fixture;

fn parse(fixture: &Fixture, sentence: &str, strategy: Strategy) -> (Packed, Count) {
    let settings = Settings { strategy, ..Settings::default() };
    let parse =
        Engine::new(&fixture.grammar, &fixture.tables, settings).parse(&fixture.words(sentence));
    (parse.forest, parse.count.unwrap())
}

/// The first parses with their weights. Both strategies must give the same.
fn ranked(statements: &str, sentence: &str, most: usize) -> Vec<(Derivation, f64)> {
    let fixture = Fixture::new(statements);
    let [earley, head_corner] = [Strategy::Earley, Strategy::HeadCorner].map(|strategy| {
        let (forest, count) = parse(&fixture, sentence, strategy);
        let mut parses = forest.ranked(count.is_infinite(), fixture.tables.weights.as_ref());
        let next = || Some((parses.next()?, parses.cost.log_weight().exp()));
        std::iter::from_fn(next).take(most).collect::<Vec<_>>()
    });
    assert_eq!(earley, head_corner);
    earley
}

#[track_caller]
fn assert_weights(statements: &str, sentence: &str, expected: &[f64]) {
    let weights: Vec<_> = ranked(statements, sentence, 100).into_iter().map(|own| own.1).collect();
    let are_close = weights.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-9);
    assert!(are_close && weights.len() == expected.len(), "{weights:?}");
}

#[test]
fn a_count_goes_past_128_bits_and_a_cycle_makes_it_infinite() {
    let count = |statements, words| {
        parse(&Fixture::new(statements), &"a ".repeat(words), Strategy::Earley).1.to_string()
    };
    assert_eq!(count("s => s s\ns -> \"a\"", 6), "42");
    assert_eq!(count("s => s s\ns -> \"a\"", 75), "311496878311103321137536291518809134027240");
    assert_eq!(count("s -> s\ns -> \"a\"", 1), "inf");
}

#[test]
fn parses_come_the_heaviest_first() {
    let grammar = "s => x x\nx -> \"a\"; weight 0.5\nx -> y; weight 0.9\ny -> \"a\"; weight 0.1";
    assert_weights(grammar, "a a", &[0.25, 0.045, 0.045, 0.0081]);
}

#[test]
fn parses_that_tie_keep_the_order_that_they_have_without_weights() {
    let parses = |weight: &str| {
        let all = ranked(&format!("s => s s{weight}\ns -> \"a\""), "a a a a a", 100);
        all.into_iter().map(|own| own.0).collect::<Vec<_>>()
    };
    assert_eq!(parses("; weight 0.3").len(), 14);
    assert_eq!(parses("; weight 0.3"), parses(""));
}

#[test]
fn the_best_of_very_many_parses_come_at_once() {
    let grammar = "s => s s; weight 0.5\ns => s t; weight 0.6\ns -> \"a\"\nt -> \"a\"";
    let best = ranked(grammar, &"a ".repeat(40), 3);
    assert!((best[0].1 / 0.6_f64.powi(39) - 1.0).abs() < 1e-9);
    assert!((best[2].1 / best[0].1 - 0.5 / 0.6).abs() < 1e-9);
}

#[test]
fn a_cyclic_forest_ranks_the_parses_without_a_cycle() {
    let grammar = "s -> t; weight 0.9\nt -> s\nt -> u; weight 0.5\nu -> s\nu -> t\n\
        s -> \"a\"; weight 0.1\nt -> \"a\"; weight 0.2\nu -> \"a\"; weight 0.8";
    assert_weights(grammar, "a", &[0.36, 0.18, 0.1]);
    // The cheap way back to `s` makes `t` look better than it is.
    let grammar =
        "s -> t\ns -> u; weight 0.5\nt -> s\ns -> \"a\"\nt -> \"a\"; weight 0.1\nu -> \"a\"";
    assert_weights(grammar, "a", &[1.0, 0.5, 0.1]);
}

#[test]
fn a_cycle_through_an_empty_daughter_is_left_out_too() {
    let grammar = "s -> s, e\ns -> x, e; weight 0.5\ne -> \"\"\ne -> e, e\nx -> \"a\"";
    let parses = ranked(grammar, "a", 10);
    assert_eq!(parses.len(), 1);
    assert_eq!((&parses[0].0.nodes[0].license, parses[0].1), (&License::Rule(1), 0.5));
}

const WORDS: &str = "a -> \"a\"\nb -> \"b\"\nc -> \"c\"";

#[test]
fn a_preference_between_tokens_counts_for_each_use_of_its_rule() {
    assert_weights(
        &format!("s => p p\np -> a, b; 1 < 2 else 0.5\n[p] -> c\n{WORDS}"),
        "b a b a",
        &[0.25],
    );
    let grammar = format!("s -> a, b*, c; 3 < 1 else 0.5, 1 ~ 2 else 0.3\n{WORDS}");
    assert_weights(&grammar, "a c b b", &[0.15]);
    assert_weights(&grammar, "c b b a", &[1.0]);
    assert_weights(&grammar, "c a", &[1.0]);
}

#[test]
fn a_preference_between_descriptions_counts_once_for_each_domain() {
    assert_weights(&format!("s -> a*, b*\na < b else 0.5\n{WORDS}"), "b b a a", &[0.5]);
    assert_weights(&format!("s -> [p]*\np -> a, b\na < b else 0.5\n{WORDS}"), "b a b a", &[0.25]);
    let twice = format!("s -> a, b; <{{0}}, [a < b else 0.5]>\na < b else 0.5\n{WORDS}");
    assert_weights(&twice, "b a", &[0.5]);
}

#[test]
fn a_preference_that_is_decided_from_above_is_paid_then() {
    let grammar = "s -> p[f: u]\ns -> p[f: v]\np[f: ?x] => q[f: ?x] q[f: ?x]\n\
        [q[f: ?x]] -> a[f: ?x]+, b\na[f: u] < b else 0.5";
    assert_weights(&format!("{grammar}\n{WORDS}"), "b a a b a", &[1.0, 1.0, 0.25, 0.25]);
}

#[test]
fn each_gap_beyond_the_free_ones_counts() {
    let grammar = format!("s -> p, b*\np -> a+\ngaps 1 else 0.5\n{WORDS}");
    assert_weights(&grammar, "a b a", &[1.0]);
    assert_weights(&grammar, "a b a b a b a", &[0.25]);
}
