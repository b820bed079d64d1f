use gidlp_syntax::Span;

use crate::base::diagnostic::testing::assert_findings;
use crate::base::diagnostic::{DiagnosticCode, Finding, LineIndex};
use crate::base::source::Location;
use crate::compile::lower::{Lowered, lower_text};

fn findings(lowered: &Lowered) -> Vec<Finding> {
    let mut all = crate::compile::lints::findings(lowered);
    all.retain(|finding| finding.code == DiagnosticCode::UnreachableConstraint);
    all
}

fn lines(text: &str) -> Vec<usize> {
    let lowered = lower_text("grammar.gidlp", text);
    let index = LineIndex::new(&lowered.sources);
    findings(&lowered).iter().map(|finding| index.start(finding.labels[0].at).0).collect()
}

macro_rules! snapshots {
    ($($name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            let lowered = lower_text("grammar.gidlp", $text);
            assert_findings("unreachable", stringify!($name), &lowered.sources, &findings(&lowered));
        }
    )*};
}

snapshots! {
    misspelt_name: "start(s)\ns -> verb, adverb\nvreb < adverb\nVerb < pp\n",
    look_alike_letter: "start(s)\ns -> np, vp\nnр < vp\n",
    other_arity: "start(s)\ns -> np(nom), verb\nnp < verb\n",
    word_for_category: "start(s)\ns -> neg, verb\nneg -> \"nicht\"\nnicht < verb\n",
    word_in_a_rule: "start(s)\ns -> v, \"li\"; v << \"li\"\n",
    never_a_daughter: "start(s)\ns -> np[case: nom], verb\npp -> \"there\"\npp < verb\nnom < verb\n",
    missing_feature: "start(s)\ns -> np[case: nom], v\nnp[cse: nom] < v\nnp < v[case: nom]\nnp[case: nmo] < v\n",
    clashing_values: "start(s)\ns -> np(nom), v(acc)\nnp(Case) -> n(Case)\nnp(acc) < v(_)\n",
    idle_compaction: "start(s)\ns -> np, vp\n<NP, [det < n]>\n",
    hidden_in_an_inner_domain: "start(s) : [det < n]\ns -> v, vp\nvp -> np, adv\n[np] -> det, n\n",
    hidden_by_the_start_rule: "start(s) : [np < vp]\ns => np vp\n",
    hidden_from_a_global_constraint: "start(s)\ns -> v, pp\npp -> p, [np]\nnp -> det, n\nn < v\n",
    hidden_by_a_global_compaction: "start(s)\ns -> np, pp\nnp -> det, n\n[pp] -> p, x\n<np, []>\nn < p\n",
    hidden_behind_token_0: "start(s)\ns -> topic, v\ntopic -> np; <{0}, vf>\ntopic -> adv; <{0}, vf>\nnp -> \"n\"\ntopic < v\n",
    hidden_token: "start(s)\ns -> v, np\n[np] -> det, n; 2 < v\n",
    hidden_far_down: "start(s) : [x < y]\ns -> a\na -> b\nb -> c\nc -> d\nd -> e\n[e] -> x, y\n",
    alternatives: "start(s)\ns -> np, vp\nvp -> v, adv\nvp -> v, prefix\nadv < prefix\n",
    dominance: "start(s)\ns -> np, vp\nvp -> v, adv\nvp < v\n",
    token_itself: "start(s)\ns -> np, v; 2 < v\n",
    at_most_one: "start(s) : [np < np]\ns -> np, v\n",
    not_a_daughter: "start(s)\ns -> np, vp; np < v, np < np\nvp -> v, adv\n",
    outside_the_domain: "start(s)\ns -> np, [vp], adv; <{1}, [det < adv]>\nnp -> det, n\nvp -> v, x; <{2}, [det < n]>\n",
    apart: "start(s)\ns -> [a]\ns -> [b]\na -> x\nb -> y\nx < y\n",
    entry_without_a_splice: "start(s)\ns -> v, np\nv -> \"sees\" | \"hears\"; 0 < 1\n",
    figure_5_7: "start(A); B < C\nA -> B, [C]\nC -> D, E, F; <{1,3}, [D < F, E << F], J>\nE -> F, G; 1 < 2\n\
        E -> H, I; 1 < D\n[F] -> F, C; E << 1\nE < B, F < I, F < G\n",
}

#[test]
fn a_chain_may_order_terms_that_never_meet() {
    let rules = "start(s)\ns -> a, c\ns -> b, c\n";
    assert_eq!(lines(&format!("{rules}a < b < c")), [0; 0]);
    assert_eq!(lines(&format!("{rules}a < typo < c")), [4]);
    assert_eq!(lines(&format!("{rules}w < x < y < z")), [4]);
    assert_eq!(lines(&format!("{rules}x < a < c < y")), [4, 4]);
}

#[test]
fn copies_and_spliced_members_meet_each_other() {
    assert_eq!(lines("start(s)\ns -> a*\na -> x\na -> y\nx < y, a < a"), [0; 0]);
    assert_eq!(lines("start(s)\ns -> a?\na -> x\na -> y\nx < y"), [5]);
    assert_eq!(lines("start(s)\ns -> v[l: ?l], ..?l\nx -> \"x\"\nx < x"), [0; 0]);
}

#[test]
fn a_value_may_arrive_from_above_or_from_a_type() {
    assert_eq!(lines("start(s[f: p])\ns[f: ?x] -> a[f: ?x], b\na -> \"a\"\na[f: p] < b"), [0; 0]);
    assert_eq!(lines("start(s)\ntype a < top [f: p]\ns -> a, b\ntop[f: p] < b"), [0; 0]);
    assert_eq!(
        lines("start(s)\n<a[+f], []>\ns -> a[f: ?x], b[f: ?x]\na -> x\nb[+f] -> \"b\"\nx < b"),
        [0; 0]
    );
}

#[test]
fn another_mistake_is_the_one_cause() {
    assert_eq!(lines("start(s)\ns -> np vp\nnp -> det, n\nvp -> v, x\ndet < v\ntypo < v"), [6]);
    assert_eq!(lines("start(s)\ns -> v, np\nunused -> p, n; 1 < v\np < n"), [0; 0]);
    assert_eq!(lines("start(s)\ninclude \"gone\"\na < b"), [0; 0]);
}

#[test]
fn a_constraint_lists_its_domains() {
    let text = "start(s)\ns -> a, b, [x], [y]\nx -> a, b\ny -> a\na < b\n";
    let lowered = lower_text("grammar.gidlp", text);
    let at = |offset| Location { span: Span::new(offset, offset), ..Location::default() };
    let found = super::domains(&lowered, at(text.len() - 4)).unwrap();
    let names: Vec<_> = found.iter().map(|domain| domain.1.as_str()).collect();
    assert_eq!(names, ["the root domain", "the domain of `x`"]);
    assert_eq!(super::domains(&lowered, at(0)), None);
}

#[test]
fn what_a_tag_can_bring_to_life_is_not_said_never_to_apply() {
    let subtype =
        "start(s)\ntype NOUN, PRON < nominal\ns -> nominal, v\nPRON -> \"they\"\nNOUN < v";
    assert_eq!(lines(subtype), [0; 0]);
    for text in [
        "start(s)\ns -> topic, v\ntopic -> np; <{0}, vf>\ntopic < v",
        "start(s)\ns -> n[f: ?x], v[f: ?x]\nn[f: p] -> \"n\"\nv[f: q] -> \"v\"\nn[f: q] < v",
        "start(s)\ns -> _, v\nv -> \"v\"\ndet < v",
    ] {
        let found = findings(&lower_text("grammar.gidlp", text));
        assert!(found[0].message.contains("applies only to tagged input"), "{found:?}");
    }
}

#[test]
fn no_repair_is_offered_that_leaves_a_rule_without_an_order() {
    let repairs = |order: &str| {
        let text = format!("start(s){order}\nnp -> n, rel?\nn -> \"n\"\nrel -> \"r\"\nv -> \"v\"");
        findings(&lower_text("grammar.gidlp", &text))[0].fixes.len()
    };
    assert_eq!(repairs(" : [v < rel]\ns -> v, [np]"), 1);
    assert_eq!(repairs(" : [np < v < rel]\ns -> v, [np]"), 0);
    assert_eq!(repairs(" : [v < rel]\ns -> v, [np]; 2 < 1"), 0);
    assert_eq!(repairs(" : [v < rel]\ns -> v, [np], x\nx -> \"x\"\nnp < x, x < v"), 0);
}
