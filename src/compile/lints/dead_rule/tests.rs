use crate::compile::lints::testing::{assert_repairs, raised, snapshot};

/// The lines of the dead rules, where the first of `lines` is line 1.
fn dead(lines: &str) -> Vec<usize> {
    let start = if lines.contains("start(") { "" } else { "start(s)" };
    let text = format!(
        "{lines}\n{start}\na -> \"a\"\nb -> \"b\"\nc -> \"c\"\nd -> \"d\"\ne -> \"e\" | \"\"\n\
         n[num: sg, case: nom] -> \"he\"\nn[num: pl, case: acc] -> \"them\"\n\
         v[num: pl, case: nom] -> \"sing\"\nw[num: sg] -> \"sings\"\n"
    );
    raised(&text).into_iter().filter(|own| own.1 == "dead-rule").map(|own| own.0).collect()
}

#[test]
fn orders_that_cannot_be_met() {
    for lines in [
        "s -> a, b, c; 1 << 2, 1 << 3",
        "s -> a, b, c; 1 << 3, 2 << 3",
        "s -> a, b, c; 1 << 2, 1 < 3 < 2",
        "s -> a, b, c; 1 ~ 3, 1 < 2 < 3",
        "s -> a, b, c, d; 1 ~ 2, 1 ~ 3, 1 ~ 4",
        "s -> a, b, c, d; 1 << 2 << 3, 1 < 4 < 3",
        "s -> a, b, c; 1 < 2 < 3, <{1, 3}, h>",
        "s -> a, b+, c; 1 << 2, 1 << 3",
        "s -> a, e, b; 1 < 2, 2 < 3, b < a",
        "s -> a, b; 2 < 1, 1 < b",
        "s -> a, b; 2 < 1, wrap(\"\", 1 2, \"\")",
        "s => b a\na < b",
        "s -> a, a\na < a",
        "s -> a, b, \"x\"; 3 < 1\na < _",
        "s -> a, b, c; 2 < 1, <{1, 2}, h, [a < b]>",
        "s -> a, b; 2 < 1, <{1}, h>, <{2}, k>\nh < k",
        "s -> a, b, c\na < b, b < c, c < a",
        "s -> a, b; 2 < 1\nstart(s) : [a < b]",
        "x -> a, b; 2 < 1\ns -> x, c; <{0}, s, [a < b]>",
        "x -> a, b; 2 < 1\ns -> x, c\n<x, [a < b]>",
        "s -> x, b; 2 < 1\nx -> a, c\nx -> x, d\na < b",
        "s -> x, b; 2 < 1\nx -> c, d; <{0}, h>\nh < b",
        "s -> v, b; 2 < 1\n[case: nom] < b",
        "s -> sub, b; 2 < 1\ntype sub < top\nsub -> \"s\"\ntop < b",
    ] {
        assert_eq!(dead(lines), [1], "{lines}");
    }
}

#[test]
fn orders_that_can() {
    for lines in [
        "s -> a, b, e; 1 << 2, 1 << 3",
        "s -> a, b, c?; 1 << 2, 1 < 3 < 2",
        "s -> a, b, c; 1 ~ 2, 1 ~ 3",
        "s -> a, x, c, d; 1 << 2 << 3, 1 < 4 < 3\nx -> a, b",
        "s -> a, b+, c, d; 1 << 2 << 3, 1 < 4 < 3",
        "s -> a, b; 2 < 1, <{2}, h>\na < b",
        "s -> a, x; 2 < 1\nx -> b; <{0}, h>\na < x",
        "s -> a+\na < a",
        "[s] -> a, b; 2 < 1\nstart(s) : [a < b]",
        "x -> a, b; 2 < 1\ns -> x, c; <{0}, s, [a < b]>\ns -> x, d",
        "x -> a, b; 2 < 1\ns -> x, c\n<x[f: y], []>\nx[f: y] -> c\nstart(s) : [a < b]",
        "s -> x, b; 2 < 1\nx -> a, c\nx -> d\na < b",
        "s -> [x], b; 2 < 1\nx -> a, c\na < b",
        "s -> n, b; 2 < 1\n[case: nom] < b",
        "s -> n, w; 2 < 1\nn[num: ?x] < w[num: ?x]",
    ] {
        assert_eq!(dead(lines), [0; 0], "{lines}");
    }
}

#[test]
fn daughters_that_cannot_agree() {
    for lines in [
        "s -> v[num: ?n], w[num: ?n]",
        "s -> n[num: ?n, case: ?c], v[num: ?n, case: ?c]",
        "s -> n[num: ?n, case: acc], w[num: ?n]+",
        "s -> x[num: ?n], w[num: ?n]\nx[num: ?n] -> y[num: ?n], a\ny[num: ?n] -> v[num: ?n]",
        "s -> x[num: sg]\nx[num: ?n] -> v[num: ?n]",
        "s -> x[num: ?n], w[num: ?n]\nx[num: ?n] -> x[num: ?n], a\nx[num: ?n] -> v[num: ?n]",
        "s[num: ?n] -> v[num: ?n]\ntype s [num: sg]",
        "s -> x[takes: ?l], ..?l\nx[takes: <a, v[num: sg]>] -> \"x\"",
        "s -> x[takes: ?p], ?p\nx[takes: v[num: sg]] -> \"x\"",
    ] {
        assert_eq!(dead(lines), [1], "{lines}");
    }
}

#[test]
fn daughters_that_can() {
    for lines in [
        "s -> v[num: ?n], w[num: ?n]?",
        "s -> v[num: ?n], n[num: ?n]",
        "s -> v[num: ?n], w[num: ?n]\nw[num: _] -> \"x\"",
        "s -> v[num: ?n], w[num: ?n]\ntype both < sg, pl",
        "s -> x[num: pl, case: acc]\nx[num: ?n] -> x[num: ?n], a\nx[num: pl, case: nom] -> b",
        "s -> x[takes: ?l], ..?l\nx[takes: <>] -> \"x\"",
        "s -> x[n: up(up(up(up(up(up(up(up(up(up(up(o)))))))))))]\nx[n: up(?n)] -> x[n: ?n]\nx[n: o] -> a",
    ] {
        assert_eq!(dead(lines), [0; 0], "{lines}");
    }
}

#[test]
fn only_the_cause_is_reported() {
    assert_eq!(dead("s -> x[num: ?n], n[num: ?n]\nx[num: ?n] -> v[num: ?n], w[num: ?n]"), [2]);
    assert_eq!(dead("s -> x, d\nx -> a, b, c; 1 << 2, 1 << 3"), [2]);
    assert_eq!(dead("s -> x[num: ?n], n[num: ?n]\nx[num: ?n] -> v[num: ?n, case: acc]"), [0; 0]);
    assert_eq!(dead("s -> x[num: ?n], n[num: ?n]\nx[num: ?n] -> gone[num: ?n]"), [0; 0]);
    assert_eq!(dead("s -> v[num: ?n], w[num: ?n]\nw[num: pl] -> \"x"), [0; 0]);
}

#[test]
fn says_what_conflicts() {
    snapshot(
        "dead-rule-order",
        "start(s) : [subj < verb]\ns -> subj, vp; 2 < 1\ns -> subj, verb, subj; 1 < 2 < 3, <{1, 3}, h>\n\
         vp -> verb, \"not\"\nsubj -> \"birds\"\nverb -> \"sing\"\n",
    );
    snapshot(
        "dead-rule-features",
        "start(s)\ns -> np[num: ?n, case: nom], v[num: ?n], np[case: acc]\ns -> np[case: dat], v\n\
         np[num: ?n, case: ?c] -> n[num: ?n, case: ?c]\nn[num: sg, case: nom] -> \"he\"\n\
         n[num: pl, case: acc] -> \"them\"\nv[num: pl] -> \"see\"\n",
    );
}

#[test]
fn a_list_without_its_dots_gets_them() {
    let text =
        "start(s)\ns -> v[comps: ?comps], ?comps\nv[comps: <n>] -> \"sing\"\nn -> \"birds\"\n";
    snapshot("dead-rule-list", text);
    assert_eq!(assert_repairs(text), [text.replace(", ?comps", ", ..?comps")]);
}

#[test]
fn a_phrase_rule_is_dead_if_only_word_rules_use_its_mother() {
    let words = "s -> a + x\nx -> b + c";
    for rule in ["x -> b, c", "x => b c", "x -> b", "x -> x, c"] {
        assert_eq!(dead(&format!("{rule}\n{words}")), [1], "{rule}");
    }
    for other_use in ["s -> x, d", "s -> _, d", "unused -> x, d"] {
        assert_eq!(dead(&format!("x -> b, c\n{words}\n{other_use}")), [0; 0], "{other_use}");
    }
    snapshot("dead-rule-piece", "start(n)\nn -> \"ev\" + end\nend -> \"e\"\nend -> \"y\", \"i\"\n");
}
