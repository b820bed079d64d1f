use crate::Grammar;

fn compile(text: &str) -> String {
    Grammar::from_source("grammar.gidlp", text)
        .unwrap_or_else(|e| panic!("{e}\n{text}"))
        .compiled_text()
}

/// The compiled statements without their comments. They must compile to themselves, and not
/// depend on the order of the source's lines.
#[track_caller]
fn statements(text: &str) -> Vec<String> {
    let compiled = compile(text);
    assert_eq!(compile(&compiled), compiled);
    assert_eq!(compile(&text.lines().rev().collect::<Vec<_>>().join("\n")), compiled);
    let lines = compiled.lines().map(|line| line.split("  #").next().unwrap().to_owned());
    lines.filter(|line| !line.is_empty() && !line.starts_with('@')).collect()
}

#[test]
fn figure_5_7_compiles_to_figure_5_10() {
    let source = "start(A); B < C\nA -> B, [C]\nC -> D, E, F; <{1,3}, [D < F, E << F], J>\n\
        E -> F, G; 1 < 2\nE -> H, I; 1 < D\n[F] -> F, C; E << 1\nE < B, F < I, F < G";
    let expected = [
        "start(A) : [B < C]",
        "A -> B_1, C_2; <{2}, C, [F < G]>",
        "C -> D_1, E_2, F_3; <{1, 3}, J, [D < F]>",
        "E -> F_1, G_2; 1 < 2",
        "E -> H_1, I_2",
        "F -> F_1, C_2; E << 1, <{0}, F, [F < G, F < I]>",
    ];
    assert_eq!(statements(source), expected);
    assert!(compile(source).contains("{2} reaches C, E, F, G, H, I, J\n"));
}

#[test]
fn figure_5_4_has_its_minimum_yields() {
    let rules = [
        "s -> np_1, vp_2",
        "np -> det_1, n_2",
        "vp -> v_1, np_2",
        "np -> np_1, pp_2",
        "vp -> vp_1, pp_2",
        "pp -> p_1, np_2",
    ];
    let lexicon = "det -> \"the\"\nn -> \"dog\"\nv -> \"met\"\np -> \"on\"";
    let compiled = compile(&format!("start(s)\n{}\n{lexicon}", rules.join("\n")));
    let yields = ["5 or more", "2", "3 or more", "5 or more", "6 or more", "3 or more"];
    for (rule, words) in rules.iter().zip(yields) {
        assert!(compiled.contains(&format!("{rule}  # yield {words}\n")), "{rule}\n{compiled}");
    }
}

#[test]
fn a_global_compaction_adds_to_the_root_and_to_a_daughters_own_domain() {
    let found =
        statements("start(s)\n<s, [a < b]>\ns -> a, b\ns -> s, c; <{1}, h, [b < c]>\nt -> s");
    let expected = [
        "start(s) : [a < b]",
        "s -> a_1, b_2",
        "s -> s_1, c_2; <{1}, h, [a < b]>",
        "t -> s_1; <{1}, s, [a < b]>",
    ];
    assert_eq!(found, expected);
}

#[test]
fn what_has_no_finite_expansion_stays() {
    let found =
        statements("start(s)\ns -> [p]*, q*\np -> a, b\nq -> c, d\na < b, c << d\n<q, [d < c]>");
    assert_eq!(found[1..3], ["a < b", "<q, [c << d, d < c]>"]);
    let found = statements(
        "start(s)\ns -> p[f: ?x], p[f: ?x]\np -> a, b\n<p[+f], []>\nc[+f] -> \"c\"\na < b",
    );
    assert_eq!(found[..2], ["start(s) : [a < b]", "<p[+f], [a < b]>"]);
}

#[test]
fn daughters_do_not_become_twins() {
    assert_eq!(statements("start(s)\ns -> a, a; 1 < nothing")[1], "s -> a_1, a_2; 2 < distinct-2");
    let found = statements("start(s)\ns -> a, [a], [a], distinct-2\n<a, []>");
    assert!(found[1].contains("; 2 < distinct-2', 3 < distinct-2', <{1}"), "{found:?}");
}

#[test]
fn rules_do_not_become_one() {
    let found = statements("start(s)\ns -> a, b; 1 < nothing\ns -> b, a\ns -> a, b; x < y");
    let expected = [
        "s -> a_1, b_2",
        "s -> a_1, b_2; distinct-2 < distinct-2",
        "s -> b_1, a_2; distinct-3 < distinct-3",
    ];
    assert_eq!(found[1..], expected);
}

#[test]
fn of_two_spellings_the_same_one_is_kept() {
    assert_eq!(
        statements("start(s)\ns -> b(Y), a(Y)\ns -> a(X), b(X)")[1..],
        ["s -> a(?X)_1, b(?X)_2"]
    );
}

#[test]
fn odd_names_read_back_the_same() {
    let names = [
        "`NP_1`",
        "`S/NP`",
        "`2`",
        "`start`",
        "`wrap`",
        "`_`",
        "+",
        "-",
        "a-",
        "`Case`",
        "N'",
        "'a`b'",
        "nil",
        "<a>",
        "<<a>, <>>",
        "[f: +]",
        "[`+`: -]",
        "_",
        "f()",
        "`#`",
    ];
    for name in names {
        let side = format!("_ & {name}");
        let text = format!(
            "start({name})\n{side} -> {side}, [{side}]*, x({name})[g: <{name} | {name} >]; <{{1}}, {side}, []>, {side} < 3\n\
             {side} -> \"a \\\"b\\\\\"\n{side} < _\n<{side}, []>"
        );
        assert!(statements(&text).len() >= 3, "{name}");
    }
}

#[test]
fn the_names_that_a_domain_reaches_are_cut_short() {
    let rules: String = (10..99).map(|n| format!("c{n} -> c{}, w\n", n + 1)).collect();
    let compiled = compile(&format!("start(c10)\n{rules}"));
    assert!(compiled.lines().next().unwrap().ends_with("c20, c21, ..."));
}

#[test]
fn preferences_go_where_they_can_apply() {
    let found = statements(
        "start(s) : [a < b else 0.5]\ngaps 0 else 1e-7\ngaps 2\nhide p, b\nb < a < p else 0.25\n\
         <p, [[f: ?x] < [f: ?x] else 0.5]>\ns -> a, p; 2 ~ 1 else 0.9, weight 0.5, <{2}, [[f: ?y] < [f: ?y] else 0.5]>\n\
         p -> a, b; weight 1\na[f: v] -> \"a\"; weight 0.1, 1 < 0 else 1\nb[f: v] -> \"b\"",
    );
    let expected = [
        "start(s) : [a < p else 0.25]",
        "gaps 2",
        "gaps 0 else 1e-7",
        "hide b, p",
        "p -> a_1, b_2",
        "s -> a_1, p_2; 1 ~ 2 else 0.9, <{2}, p, [[f: ?x] < [f: ?x] else 0.5, b < a else 0.25]>, weight 0.5",
        "a[f: v] -> \"a\"; 1 < 0 else 1, weight 0.1",
    ];
    assert_eq!(found[..7], expected);
    assert_eq!(statements("start(s)\ns -> [p]*\np -> a, b\na < b else 0.5")[1], "a < b else 0.5");
}

const WORDS: &str = "start(s)\ntype n [case: nom|acc|dat]; 0 < 1 < 2 else 0.5, 0 ~ 1\nspell \"ā\" as \"\"\n\
    n(Case|`x y`) -> stem+ + \"\\\"\"? + + + end[f: - | +]; weight 0.5\nn -> /a\\/b/ | \"c\"; 0 ~ 1, 2 < 3\nn -> \"c\"";

#[test]
fn words_keep_their_rules_and_types_their_constraints() {
    let expected = [
        "type n [case: acc|dat|nom]; 0 ~ 1, 0 < 1 else 0.5, 0 < 2 else 0.5, 1 < 2 else 0.5",
        "n(`Case`|`x y`) -> stem_1+ + \"\\\"\"_2? + +_3 + end[f: +|-]_4; weight 0.5",
        "n -> \"c\"",
        "n -> \"c\"; 0 ~ 1, 2 < 3",
        "n -> /a\\/b/; 0 ~ 1, 2 < 3",
        "spell \"ā\" as \"\"",
    ];
    assert_eq!(statements(WORDS)[1..], expected);
}

#[test]
fn a_choice_of_names_is_written_only_where_it_may_stand() {
    let found = statements(
        "start(s)\ns[l: <a | cons[first: b|c, rest: <d>]>, m: ?x & b|c & [f: ?x']] -> \"s\"",
    );
    let list = "cons[first: a, rest: cons[first: b|c, rest: <d>]]";
    assert_eq!(found[1], format!("s[l: {list}, m: ?x & b|c & [f: ?x']] -> \"s\""));
}
