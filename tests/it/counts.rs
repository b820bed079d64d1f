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
