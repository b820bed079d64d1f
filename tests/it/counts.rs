//! Counts in corners of the language, and counts without a forest.

use gidlp::{Grammar, Strategy};

use crate::support::{Project, repository};

#[track_caller]
fn assert_count(grammar: &str, sentence: &str, expected: u64) {
    let grammar = Grammar::from_source("g", grammar).unwrap();
    for strategy in [Strategy::Earley, Strategy::HeadCorner] {
        let forest = grammar.parser().strategy(strategy).parse(sentence).unwrap();
        assert_eq!(forest.count().to_u64(), Some(expected), "{strategy:?}");
        let drawn: Vec<_> =
            forest.try_trees().map(Result::unwrap).map(|tree| tree.domains()).collect();
        assert_eq!(drawn.len() as u64, expected);
    }
}

#[test]
fn a_domain_whose_category_would_contain_itself_is_no_parse() {
    let rules = [
        "s -> a[f: ?x, g: ?y], b; <{1, 2}, CYCLE>",
        "s -> a[f: ?x, g: ?y], b; <{1}, CYCLE>",
        "s -> a[f: ?x, g: ?y], b; <{2}, CYCLE>",
        "s -> a[f: ?x, g: ?y], b; <{0}, CYCLE>",
        "s -> b, a[f: ?x, g: ?y]; <{1}, CYCLE>",
        "s -> a[f: ?x, g: ?y]+, b; <{1}, CYCLE>",
        "s -> a[f: ?x, g: ?y], b, c*; <{3}, CYCLE>\nc -> \"c\"",
        "s -> a[f: ?x, g: ?y], b; <{1, 2}, CYCLE>\nh[j: u] < b",
        "s -> a[f: ?x, g: ?y], ..<b>; <{1, 2}, CYCLE>",
        "s -> t[f: ?z, g: ?z]\nt[f: ?x, g: ?y] -> a[f: u], b; <{1, 2}, CYCLE>",
    ];
    for rule in rules {
        let grammar = |category: &str| {
            let rule = rule.replace("CYCLE", category);
            format!("start(s)\n{rule}\na[f: ?z, g: ?z] -> \"a\"\nb -> \"b\"")
        };
        assert_count(&grammar("h[j: ?x & [k: ?y]]"), "a b", 0);
        assert_count(&grammar("h[j: ?x, k: ?y]"), "a b", 1);
    }
}

#[test]
fn an_optional_daughter_that_is_compacted_alone_keeps_its_own_category() {
    for rule in ["a?, b; <{1}>", "b, a?; <{2}>", "[a]?, b; <{1}>", "a?, b; <{1}>\n<a, []>"] {
        let grammar =
            format!("start(s) : [a[f: u] < b]\ns -> {rule}\na[f: u] -> \"a\"\nb -> \"b\"");
        for (sentence, count) in [("a b", 1), ("b", 1), ("b a", 0)] {
            assert_count(&grammar, sentence, count);
        }
    }
}

#[test]
fn a_global_compaction_adds_to_the_domain_of_an_optional_daughter() {
    let grammar = |domain: &str| {
        format!("start(s)\ns -> p?; {domain}\np -> a, b\n<p, []>\na -> \"a\"\nb -> \"b\"")
    };
    assert_count(&grammar("<{1}, [a < b]>"), "b a", 0);
    assert_count(&grammar("<{1}, p, [a < b]>"), "b a", 1);
}

#[test]
fn a_domain_around_copies_has_their_category_as_written() {
    let grammar = |copy: &str| {
        let entries = "a[f: u, g: u] -> \"a\"\nb -> \"b\"";
        format!("start(s) : [[f: ?z, g: ?z] < b]\ns -> {copy}+, b; <{{1}}>\n{entries}")
    };
    assert_count(&grammar("a[f: ?x, g: ?x]"), "b a a", 0);
    assert_count(&grammar("a[f: ?x, g: ?y]"), "b a a", 1);
}

#[test]
fn twins_and_duplicates_depend_on_no_other_statement() {
    for rules in ["s -> a, a; <{1}, a>, <{2}>", "[s] -> a, a\ns -> a, a; <{0}, s>"] {
        for unused in ["", "unused -> a[f: u], s[f: u]"] {
            let grammar = format!("start(s)\n{rules}\na -> \"a\"\n{unused}");
            assert_count(&grammar, "a a", 2);
            let compiled = Grammar::from_source("g", &grammar).unwrap().compiled_text();
            assert_count(&compiled, "a a", 2);
        }
    }
}

#[test]
fn counts_without_a_forest_are_those_with_one() {
    for name in ["dutch", "warlpiri", "icelandic", "serbo-croatian", "notation/repeat"] {
        let path = repository(&format!("grammars/{name}.gidlp"));
        let grammar = Grammar::from_file(&path).unwrap();
        let (mut chart, mut counter) = (grammar.parser(), grammar.parser().count_only(true));
        let suite = std::fs::read_to_string(path.with_extension("test")).unwrap();
        let cases = suite.lines().filter_map(|line| line.split('#').next()?.split_once([':', '*']));
        for (_, sentence) in cases {
            let [full, alone] = [&mut chart, &mut counter].map(|it| it.parse(sentence).unwrap());
            assert_eq!(full.count(), alone.count(), "{name}: {sentence}");
        }
    }
}

#[test]
fn a_count_takes_in_each_reading_of_a_word() {
    let text = "start(s)\ns -> w, w*\nw -> x + x\nx -> \"a\" | \"aa\"";
    let grammar = Grammar::from_source("g", text).unwrap();
    let forest = grammar.parser().count_only(true).parse("aaa aa aaa").unwrap();
    assert_eq!(forest.count().to_u64(), Some(3 * 2 * 2));
}

#[test]
fn a_count_of_zero_is_explained_as_any_rejection() {
    let text = "start(s)\ns -> a, b; 1 < 2\na -> \"a\"\nb -> \"b\"";
    let project = Project::new().file("g.gidlp", text);
    let why = |flag| project.run(&["parse", "g.gidlp", "b a", flag]).expect(1).stderr;
    assert!(why("--count").contains("1 < 2"));
    assert_eq!(why("--count"), why("--why"));
}

const WORDS: &str = r#"
start(s[f: _])
v[f: fin, case: acc] -> "v"
np[case: ?c] -> n[case: ?c], a*
n[case: nom] -> "n"
n[case: acc] -> "m"
a -> "a"
"#;

#[test]
fn the_compiler_orders_daughters_unless_told_not_to() {
    let attempts = |daughters: &str, flags: &[&str]| {
        let rule = format!("s[f: ?f] -> {daughters}; <{{0}}>\n");
        let args = ["parse", "g.gidlp", "a m a v a", "--format", "json", "--max-trees", "0"];
        let run = Project::new().file("g.gidlp", rule + WORDS).run(&[&args, flags].concat());
        let parsed: serde_json::Value = serde_json::from_str(&run.expect(0).stdout).unwrap();
        assert_eq!(parsed["count"], "8");
        parsed["stats"]["attempts"].as_u64().unwrap()
    };
    let (good, poor) =
        ("v[f: ?f, case: ?c], np[case: ?c], a*", "a*, np[case: ?c], v[f: ?f, case: ?c]");
    assert_eq!(attempts(poor, &[]), attempts(good, &[]));
    for flag in ["--written-order", "--trace"] {
        assert!(attempts(poor, &[flag]) > attempts(good, &[flag]));
    }
}

#[test]
fn stats_name_the_rule_that_costs_most() {
    let grammar = "start(s)\ns -> t\nt -> t,\n    t\nt -> \"a\"";
    let args = ["parse", "g.gidlp", "a a a a a a", "--count", "--stats"];
    let stderr = Project::new().file("g.gidlp", grammar).run(&args).expect(0).stderr;
    let first = stderr.lines().find(|line| line.contains('%')).unwrap();
    assert!(first.ends_with("% g.gidlp:3: t -> t, t"), "{stderr}");
}
