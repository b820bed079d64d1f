//! `gidlp generate`. The oracle's properties check it on random grammars.

use crate::support::{Project, Run};

const AGREEMENT: &str = r#"start(s)
s => np(N) v(N)
np(N) => adj* n(N)
adj -> "big"
n(sg) -> "Kim"
n(pl) -> "dogs"
v(sg) -> "barks"
v(pl) -> "bark"
"#;

fn generate(grammar: &str, flags: &[&str]) -> Run {
    Project::new().file("g.gidlp", grammar).run(&[&["generate", "g.gidlp"], flags].concat())
}

#[test]
fn the_shortest_come_first_and_they_agree() {
    let run = generate(AGREEMENT, &["--max-words", "3"]).expect(0);
    assert_eq!(run.stdout, "Kim barks\ndogs bark\nbig Kim barks\nbig dogs bark\n");
    assert_eq!(generate(AGREEMENT, &["--limit", "1"]).stdout, "Kim barks\n");
}

#[test]
fn an_endless_language_stops_and_says_so() {
    let run = generate(AGREEMENT, &[]).expect(0);
    assert_eq!(run.stdout.lines().count(), 20);
    assert!(run.stderr.contains("--limit"), "{}", run.stderr);
}

#[test]
fn a_seed_gives_the_same_sample_and_all_of_it_parses() {
    let sample = |seed| generate(AGREEMENT, &["--seed", seed, "--limit", "6"]).expect(0).stdout;
    assert_eq!(sample("1"), sample("1"));
    assert_ne!(sample("1"), sample("2"));
    let project = Project::new().file("g.gidlp", AGREEMENT);
    let run = project.run_with_input(&["parse", "g.gidlp", "--count"], sample("1"));
    assert_eq!(run.stdout, "1\n".repeat(6));
}

#[test]
fn reapes_clause_has_six_orders() {
    let words = "daß das Buch dem Mann die Frau zu lesen versprochen hat";
    let run = generate(include_str!("../../grammars/papers/global.gidlp"), &["--orders", words]);
    let suite = include_str!("../../grammars/papers/global.test");
    let mut orders: Vec<_> = run.stdout.lines().collect();
    orders.sort_unstable();
    assert_eq!(
        orders,
        suite.lines().filter_map(|line| line.strip_prefix("1: ")).collect::<Vec<_>>()
    );
    assert_eq!(orders.len(), 6);
}

/// There are 24! orders to try.
#[test]
fn orders_are_pruned() {
    let words: Vec<_> = ('a'..='x').map(String::from).collect();
    let grammar = format!("start(s)\ns => \"{}\"", words.join("\" \""));
    let backwards: Vec<_> = words.iter().rev().map(String::as_str).collect();
    let run = generate(&grammar, &["--orders", &backwards.join(" ")]).expect(0);
    assert_eq!(run.stdout, words.join(" ") + "\n");
}

#[test]
fn finding_nothing_is_status_1_with_the_reason() {
    let cases = [
        (["--orders", "Kim bark"], "no order of these words"),
        (["--orders", "Kim brak"], "did you mean `bark`"),
        (["--max-words", "1"], "no sentence of up to 1 word"),
    ];
    for (flags, reason) in cases {
        let run = generate(AGREEMENT, &flags).expect(1);
        assert!(run.stdout.is_empty() && run.stderr.contains(reason), "{run:?}");
    }
}
