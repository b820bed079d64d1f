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

const WORD_RULES: &str = r#"start(s)
s => n[num: ?n] v[num: ?n]
n[num: ?n] -> stem + ending[num: ?n]
v[num: sg] -> root + "s"
v[num: pl] -> root + ""
stem -> "dog" | "cat"
ending[num: sg] -> ""
ending[num: pl] -> "s"
root -> "run"
n[num: pl] -> "dogs"
"#;

fn sorted(run: Run) -> Vec<String> {
    let mut lines: Vec<_> = run.expect(0).stdout.lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

#[test]
fn word_rules_give_each_sentence_once_in_every_mode() {
    let all = ["cat runs", "cats run", "dog runs", "dogs run"];
    assert_eq!(sorted(generate(WORD_RULES, &[])), all);
    assert_eq!(sorted(generate(WORD_RULES, &["--seed", "3"])), all);
    assert_eq!(sorted(generate(WORD_RULES, &["--orders", "run cats"])), ["cats run"]);
}

#[test]
fn a_lexicon_of_a_billion_forms_is_not_spelt_out() {
    let pieces: Vec<_> = (0..1000).map(|number| format!("\"x{number}\"")).collect();
    let grammar = format!("start(s)\ns => w w\nw -> p + p + p\np -> {}", pieces.join(" | "));
    assert_eq!(sorted(generate(&grammar, &["--limit", "3"])).len(), 3);
    assert_eq!(sorted(generate(&grammar, &["--limit", "3", "--seed", "1"])).len(), 3);
}

#[test]
fn compounds_without_end_are_cut_off_with_a_note() {
    let run = generate("start(n)\nn -> n + n\nn -> \"a\"", &["--max-words", "1"]).expect(0);
    assert_eq!(run.stdout, "a\naa\naaa\naaaa\naaaaa\naaaaaa\n");
    assert!(run.stderr.contains("words of more than 6 pieces were left out"), "{}", run.stderr);
}

#[test]
fn a_pattern_gives_an_unknown_word_that_parses() {
    let grammar = "start(s)\ns => name \"A\"\nname -> /\\p{Lu}/";
    assert_eq!(sorted(generate(grammar, &[])), ["B A"]);
    let piece = "start(n)\nn -> stem + end\nstem -> /\\p{Lu}/\nend -> \"us\" | \"um\"";
    assert_eq!(sorted(generate(piece, &[])), ["Aum", "Aus"]);
}

#[test]
fn using_keeps_the_sentences_that_use_a_line() {
    let using = |grammar, line: &str, more: &[&str]| {
        sorted(generate(grammar, &[&["--using", &format!("g.gidlp:{line}")], more].concat()))
    };
    assert_eq!(using(AGREEMENT, "4", &["--max-words", "3"]), ["big Kim barks", "big dogs bark"]);
    let rule = format!("{AGREEMENT}np(pl) => np(_) \"and\" np(_)");
    let drawn = using(&rule, "9", &["--seed", "1"]);
    assert!(drawn.len() == 20 && drawn.iter().all(|line| line.contains(" and ")), "{drawn:?}");
    assert_eq!(using(&rule, "9", &["--max-words", "4"]).len(), 4);
    assert_eq!(using(WORD_RULES, "4", &[]), ["cat runs", "dog runs"]);
    assert_eq!(using(WORD_RULES, "8", &["--seed", "1"]), ["cats run", "dogs run"]);
    assert_eq!(using(WORD_RULES, "10", &[]), ["dogs run"]);
}

#[test]
fn using_finds_a_rule_that_needs_many_particular_words() {
    // Line 4 is reached only through a spliced list, in sentences of seven words or more.
    let mut grammar = "start(s)\ns -> \"if\", [p], c(0)\np -> v(?l), ..?l\n".to_owned();
    grammar += "q -> c(1), c(2), c(3)\nv(<c(4), q>) -> \"v\"\ns -> c(_), s\n";
    (0..30).for_each(|kind| grammar += &format!("c({kind}) -> \"w{kind}\"\n"));
    let found = generate(&grammar, &["--using", "g.gidlp:4", "--seed", "1", "--limit", "3"]);
    let found = sorted(found);
    assert!(found.len() == 3 && found.iter().all(|line| line.contains("w3")), "{found:?}");
}

#[test]
fn using_varies_the_words_that_the_line_leaves_free() {
    let mut grammar = "start(s)\nv(0) -> \"v\"\ns => np(?a) v(?a) np(_)\n".to_owned();
    grammar += "np(?a) => det(?a) n(?a)\n";
    (0..30).for_each(|k| grammar += &format!("det({k}) -> \"d{k}\"\nn({k}) -> \"n{k}\"\n"));
    assert_eq!(sorted(generate(&grammar, &["--using", "g.gidlp:2", "--seed", "1"])).len(), 20);
}

#[test]
fn using_says_what_is_wrong_with_its_place() {
    for (place, complaint) in [
        ("g.gidlp:1", "line 1 of g.gidlp has no rule or entry"),
        ("g.gidlp:99", "line 99 of g.gidlp has no rule or entry"),
        ("h.gidlp:2", "does not name one of the grammar's files"),
        ("g.gidlp", "write a file and the number of a line"),
    ] {
        let stderr = generate(AGREEMENT, &["--using", place]).expect(2).stderr;
        assert!(stderr.contains(complaint), "{stderr}");
    }
    let unused = generate("start(s)\ns -> \"a\"\nt -> \"b\"", &["--using", "g.gidlp:3"]).expect(1);
    assert!(unused.stderr.contains("no sentence uses that line"), "{}", unused.stderr);
}
