use super::{changes, render};
use crate::compile::lower::lower_text;

const GRAMMAR: &str = r#"start(s)
type noun [agr: ?a, index: ?a]
s -> np[agr: ?a], v[agr: ?a], adv?; 1 < 2
[np[agr: ?a]] -> det[agr: ?a], noun[agr: ?a]
[np] -> det, adj, noun
det[agr: ?x] < noun[agr: ?x]
det -> "the"
noun -> "dog"
adj -> "old"
v -> "barks"
adv -> "now"
"#;

fn diff(edits: &[(&str, &str)]) -> String {
    let edited = edits.iter().fold(GRAMMAR.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    });
    let [old, new] = [GRAMMAR, &edited].map(|text| lower_text("g.gidlp", text));
    assert_eq!(new.findings, []);
    render(&changes(&old.analysed, &new.analysed, &new.sources), false)
}

#[test]
fn names_of_variables_and_the_order_of_daughters_are_no_change() {
    assert_eq!(diff(&[("?a", "?number"), ("?x", "?a")]), "");
    assert_eq!(diff(&[("det, adj, noun", "noun, det, adj")]), "");
}

#[test]
fn a_variable_that_is_no_longer_shared_is_a_change() {
    for (from, to) in [
        ("v[agr: ?a]", "v[agr: ?b]"),
        ("noun[agr: ?x]", "noun[agr: ?y]"),
        ("index: ?a", "index: ?b"),
    ] {
        assert_ne!(diff(&[(from, to)]), "", "{to}");
    }
}

#[test]
fn a_global_constraint_is_told_once_with_its_places() {
    let told = diff(&[("adv -> ", "det << noun\nadv -> ")]);
    assert_eq!(told, "+ det << noun\n  in 2 domains of rules\n    np: g.gidlp:4, 5\n");
}

#[test]
fn a_clause_is_told_with_its_rule() {
    let rule = "`s -> np[agr: ?a]_1, v[agr: ?a]_2, adv_3?` (g.gidlp:3)";
    assert_eq!(diff(&[("1 < 2", "1 << 2")]), format!("- 1 < 2\n+ 1 << 2\n  in {rule}\n"));
}

#[test]
fn statements_come_and_go_whole() {
    let told = diff(&[("\"dog\"", "\"cat\""), ("start(s)", "start(np)")]);
    assert!(
        told.starts_with("- noun -> \"dog\"\n+ noun -> \"cat\"\n\n- start(s)\n+ start(np)\n"),
        "{told}"
    );
}

#[test]
fn a_lost_domain_is_a_change() {
    let told = diff(&[("[np] -> det, adj", "np -> det, adj")]);
    assert!(told.contains("- the domain <{0}, [det"), "{told}");
}
