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

fn are_the_same(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(|text| lower_text("g.gidlp", &format!("start(s)\n{text}")));
    assert!(old.findings.is_empty() && new.findings.is_empty());
    changes(&old.analysed, &new.analysed, &new.sources).is_empty()
}

#[test]
fn the_order_of_variables_by_name_is_no_change() {
    for text in [
        "type t < z [f: ?a, g: ?a]\ntype t [f: ?b, h: ?b]\ns -> t",
        "s -> t[f: ?a & ?b], t[g: ?a, h: ?b]",
        "s[f: ?a & ?b, g: ?a] -> \"s\"",
        "s -> t[f: _, g: _], u\nt[f: ?a & ?b, g: ?a] < u",
        "s -> t[f: _, g: _]\nt -> u, v\n<t[f: ?a, g: ?a], [u < v]>\n<t[f: ?c, g: ?c], [u << v]>",
        "s -> t, t; <{1}, h, [u[f: ?a] < u[f: ?a]]>, <{2}, h, [u[f: ?c] < u[f: ?c]]>\nt -> u[f: _], u",
    ] {
        assert!(are_the_same(text, &text.replace("?a", "?c")), "{text}");
    }
}

#[test]
fn the_places_of_twins_and_of_splices_are_no_change() {
    assert!(are_the_same("s -> a, a, a; 1 < gone", "s -> a, a, a; 3 < gone"));
    let [old, new] = ["..?x, ..?y", "..?y, ..?x"]
        .map(|splices| format!("s -> v[f: ?x, g: ?y], {splices}\nv[f: <a>, g: <b>] -> \"v\""));
    assert!(are_the_same(&old, &new));
    assert!(!are_the_same(&old, &format!("{old}\n{new}")));
    assert!(!are_the_same(&old, &new.replacen('\n', "; weight 0.5\n", 1)));
    // A lexical constraint counts the spliced daughters as they are written.
    assert!(!are_the_same(&format!("{old}; 0 < 1"), &format!("{new}; 0 < 1")));
}

#[test]
fn what_only_tagged_input_can_tell_apart_is_a_change() {
    for (grammar, constraint) in [
        ("type n, pron < nominal\ns -> nominal, v\npron -> \"it\"", "n < v"),
        ("s -> topic, v\ntopic -> \"a\", \"b\"; <{0}, vf>", "topic < v"),
        ("s -> n[f: ?x], v[f: ?x]\nn[f: p] -> \"n\"\nv[f: q] -> \"v\"", "n[f: q] < v"),
        ("s -> _, v\nv -> \"v\"", "det < v"),
        ("s -> n, v\nn[f: p] -> \"n\"\ntype m < n [f: q]", "n[f: q] < v"),
        // These never apply, but they decide what a tag means.
        ("s -> _", "det < n"),
        ("s -> np(nom), v", "np < v"),
    ] {
        assert!(!are_the_same(grammar, &format!("{grammar}\n{constraint}")), "{constraint}");
    }
}
