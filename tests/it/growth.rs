//! How the chart grows with the sentence, by counts of edges and attempts. Numbers are those of
//! Daniels 2005.

use std::fs;

use serde_json::Value;

use crate::support::{Project, repository};

#[derive(Clone, Copy, Debug)]
struct Size {
    active: u64,
    passive: u64,
    attempts: u64,
}

impl Size {
    fn edges(self) -> u64 {
        self.active + self.passive
    }
}

fn paper(name: &str) -> String {
    fs::read_to_string(repository(&format!("grammars/papers/{name}.gidlp"))).unwrap()
}

/// The charts of sentences that all have a parse.
fn sizes<const N: usize>(grammar: &str, sentences: [String; N]) -> [Size; N] {
    let args = ["parse", "g.gidlp", "--format", "json", "--max-trees", "0"];
    let run = Project::new().file("g.gidlp", grammar).run_with_input(&args, sentences.join("\n"));
    let size = |line| {
        let stats = &serde_json::from_str::<Value>(line).unwrap()["stats"];
        let [active, passive, attempts] =
            ["active_edges", "passive_edges", "attempts"].map(|key| stats[key].as_u64().unwrap());
        Size { active, passive, attempts }
    };
    run.expect(0).stdout.lines().map(size).collect::<Vec<_>>().try_into().unwrap()
}

/// The degree of the polynomial through figures that were taken at even steps.
fn degree(figures: &[u64]) -> usize {
    let mut row: Vec<_> = figures.iter().map(|&figure| figure as i64).collect();
    while row.iter().any(|&figure| figure != row[0]) {
        row = row.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    assert!(row.len() > 1, "{figures:?} are too few to show a polynomial");
    figures.len() - row.len()
}

#[test]
fn attempts_on_grammar_116_are_linear_in_the_number_of_b() {
    let sentences = [10, 208, 406, 604, 802, 1000].map(|words| {
        let start = "e d e d e a";
        format!("{start}{}", " b".repeat(words - 6))
    });
    assert_eq!(degree(&sizes(&paper("earley"), sentences).map(|size| size.attempts)), 1);
}

#[test]
fn edges_on_grammar_116_are_quadratic_in_the_number_of_e_d() {
    let sentences = [5, 15, 25, 35, 45].map(|pairs| format!("{}e a", "e d ".repeat(pairs)));
    assert_eq!(degree(&sizes(&paper("earley"), sentences).map(Size::edges)), 2);
}

#[test]
fn attempts_on_grammar_119_are_cubic() {
    let grammar = "start(B)\nB => B B\nB => A\nA -> \"a\"";
    let sentences = [10, 22, 34, 46, 58, 70].map(|words| "a ".repeat(words));
    assert_eq!(degree(&sizes(grammar, sentences).map(|size| size.attempts)), 3);
}

/// The rule is begun once, and once more it has found each `A`. Section 7.2.1 has twice as many.
#[test]
fn suhres_grammars_have_no_doubled_active_edges() {
    for number in 1..=9 {
        let [size] = sizes(&paper(&format!("suhre{number}")), ["a ".repeat(7)]);
        let word_sets = if number == 8 || number == 9 { 127 } else { 28 };
        assert!(size.passive <= word_sets, "grammar {number}: {size:?}");
        assert!(size.active <= size.passive + 1, "grammar {number}: {size:?}");
    }
}

#[test]
fn one_gap_makes_suhres_grammar_9_polynomial() {
    let sentences = [5, 6, 7, 8, 9, 10, 11, 12, 13].map(|words| "a ".repeat(words));
    let sizes = sizes(&format!("gaps 1\n{}", paper("suhre9")), sentences);
    assert_eq!(degree(&sizes.map(Size::edges)), 4);
    assert_eq!(degree(&sizes.map(|size| size.attempts)), 6);
}

/// The bounds are table 15 of Daniels and Meurers 2004.
#[test]
fn the_mittelfeld_needs_no_more_active_edges_than_in_the_paper() {
    let sentences = [
        "gab der Mann der Frau das Buch",
        "dass das Buch der Mann der Frau gab",
        "dass das Buch gestern der Mann dort der Frau gab",
        "denkt der Mann dass das Buch gestern der Mann dort der Frau gab",
    ];
    let sizes = sizes(&paper("mittelfeld"), sentences.map(String::from));
    for (size, most) in sizes.into_iter().zip([18, 27, 46, 75]) {
        assert!(size.active <= most, "{size:?} against {most}");
    }
}

#[test]
fn eight_optional_daughters_stay_one_rule() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let entries = names.map(|name| format!("{name} -> \"{name}\"\n")).concat();
    let grammar = format!("start(s)\ns -> {}?\n{entries}", names.join("?, "));
    let compiled = gidlp::Grammar::from_source("g", &grammar).unwrap().compiled_text();
    assert_eq!(compiled.matches("\ns ->").count(), 1);
    let [size] = sizes(&grammar, ["h a d".to_owned()]);
    assert!(size.active < 64, "{size:?}");
}
