//! Counts in corners of the language, under both strategies.

use gidlp::{Grammar, Strategy};

#[track_caller]
fn assert_count(grammar: &str, sentence: &str, expected: u64) {
    let grammar = Grammar::from_source("g", grammar).unwrap();
    for strategy in [Strategy::Earley, Strategy::HeadCorner] {
        let forest = grammar.parser().strategy(strategy).parse(sentence).unwrap();
        assert_eq!(forest.count().to_u64(), Some(expected), "{strategy:?}");
        assert_eq!(forest.trees().map(|tree| tree.domains()).count() as u64, expected);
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
