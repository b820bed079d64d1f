//! List append, `strict`, `resolve` and `forget`.

use gidlp::{Grammar, Strategy};

use crate::support::Project;

const ANY_MEMBER: &str = r#"start(v[comps: <>])
v[comps: ?a ++ ?b] => ?one v[comps: ?a ++ <?one> ++ ?b]
v[comps: <np[case: nom], np[case: acc]>] -> "sieht"
np[case: nom] -> "er"
np[case: acc] -> "ihn"
"#;

/// The counts of `sentences`, which are the same under both strategies and in the compiled form.
#[track_caller]
fn counts<const N: usize>(source: &str, sentences: [&str; N]) -> [u64; N] {
    let grammar = Grammar::from_source("g", source).unwrap();
    let compiled = Grammar::from_source("compiled", &grammar.compiled_text()).unwrap();
    assert_eq!(compiled.compiled_text(), grammar.compiled_text());
    let of = |grammar: &Grammar, strategy| {
        let mut parser = grammar.parser().strategy(strategy);
        sentences.map(|sentence| {
            let forest = parser.parse(sentence).unwrap();
            let trees = forest.try_trees().map(Result::unwrap).count() as u64;
            assert_eq!(forest.count().to_u64(), Some(trees));
            trees
        })
    };
    let found = of(&grammar, Strategy::Earley);
    assert_eq!(of(&grammar, Strategy::HeadCorner), found);
    assert_eq!(of(&compiled, Strategy::Earley), found);
    found
}

/// What `gidlp` prints on both streams for a grammar `g.gidlp`.
fn output(source: &str, args: &[&str]) -> String {
    let run = Project::new().file("g.gidlp", source).run(args);
    run.stdout + &run.stderr
}

fn codes(source: &str) -> Vec<String> {
    let project = Project::new().file("g.gidlp", source);
    gidlp::check(project.path("g.gidlp")).unwrap().iter().map(|it| it.code().to_owned()).collect()
}

const NONE: [&str; 0] = [];

#[test]
fn an_append_picks_any_member() {
    assert_eq!(
        counts(ANY_MEMBER, ["er ihn sieht", "ihn er sieht", "er er sieht", "er sieht"]),
        [1, 1, 0, 0]
    );
    assert_eq!(codes(ANY_MEMBER), NONE);
}

#[test]
fn each_cut_is_a_parse_with_its_own_tree() {
    let source = "start(s)\ns[front: ?a] => h[all: ?a ++ _]\nh[all: <x, y>] -> 'h'";
    assert_eq!(counts(source, ["h"]), [3]);
    let trees = output(source, &["parse", "g.gidlp", "h"]);
    for front in ["s[front: <>]", "s[front: <x>]", "s[front: <x, y>]"] {
        assert!(trees.contains(front), "{trees}");
    }
}

#[test]
fn an_append_that_waits_to_the_end_holds_and_a_cyclic_one_fails() {
    assert_eq!(counts("start(s)\ns[l: _ ++ <x>] -> 'a'", ["a"]), [1]);
    let cyclic = "start(s)\ns => h[l: <x>]\nh[l: ?l, m: ?m & ?l ++ ?m] -> 'h'";
    assert_eq!(counts(cyclic, ["h"]), [0]);
}

#[test]
fn a_mother_that_is_built_ahead_of_a_splice_cuts_once() {
    let source =
        "start(s)\ns[l: ?all & _ ++ ?back] -> h[l: ?all], ..?back\nh[l: <a, a>] -> 'h'\na -> 'a'";
    assert_eq!(counts(source, ["h", "h a", "h a a a"]), [1, 1, 0]);
    let spliced =
        "start(s)\ns -> h[l: ?l], ..?l ++ <b>; 1 < 2\nh[l: <a>] -> 'h'\na -> 'a'\nb -> 'b'";
    assert_eq!(counts(spliced, ["h b a", "h a"]), [1, 0]);
    assert_eq!(codes(spliced), NONE);
}

#[test]
fn a_word_rule_cuts_a_list_or_leaves_that_to_the_sentence() {
    let source = "start(s)\ns -> v[l: ?l], ..?l; 1 < 2\ns => 'with' w[in: <a>, out: ?l] ..?l
        v[l: ?a ++ ?b] -> stem[l: ?a ++ <_> ++ ?b] + 't'
        w[in: ?l, out: ?l ++ ?m] -> stem[l: ?m] + 's'
        stem[l: <a, b, b>] -> 'x'\nstem[l: <>] -> 'y'\na -> 'a'\nb -> 'b'";
    let sentences = ["xt b b", "xt a b", "xt a", "with ys a", "with ys"];
    assert_eq!(counts(source, sentences), [2, 2, 0, 1, 0]);
}

#[test]
fn a_type_may_append_lists_that_its_features_show() {
    let source = "start(s)\ntype h [all: ?a ++ ?b, front: ?a, back: ?b]\ns => h[back: ?l] ..?l\nh[all: <a, a>] -> 'h'\na -> 'a'";
    assert_eq!(counts(source, ["h", "h a", "h a a", "h a a a"]), [1, 1, 2, 0]);
    assert!(codes(&source.replace(", front: ?a", "")).contains(&"syntax".to_owned()));
}

#[test]
fn a_description_matches_any_cut() {
    let source = "start(s) : [[l: _ ++ <x> ++ _] < b]\ns -> a, b\nb -> 'b'
        a[l: <y, x, y>] -> 'with'\na[l: <y, y>] -> 'without'";
    assert_eq!(counts(source, ["with b", "b with", "b without"]), [1, 0, 1]);
    assert!(codes(&source.replace("<x> ++ _]", "<x> ++ ?r]")).contains(&"syntax".to_owned()));
}

#[test]
fn an_append_that_cannot_hold_is_an_error() {
    assert_eq!(codes("start(s)\ns[l: <a> & _ ++ <b>] -> 'a'"), ["inconsistent-category"]);
}

#[test]
fn too_many_cuts_are_a_limit() {
    let source =
        format!("start(s)\ns => h[l: _ ++ _ ++ _ ++ _ ++ _]\nh[l: <{}>] -> 'h'", "a, ".repeat(30));
    let said = output(&source, &["parse", "g.gidlp", "--count", "h"]);
    assert!(said.contains("error[limit]: the appends of one rule can cut"), "{said}");
}

#[test]
fn a_preference_ranks_the_cuts() {
    let source = "start(s) : [b < [f: x] else 0.5]\ns -> a, b\na[f: ?f, l: <x, y, x> & _ ++ <?f> ++ _] -> 'a'\nb -> 'b'";
    let grammar = Grammar::from_source("g", source).unwrap();
    let forest = grammar.parser().parse("a b").unwrap();
    let is_light = forest.try_trees().map(|tree| tree.unwrap().log_weight() < 0.0);
    assert_eq!(is_light.collect::<Vec<_>>(), [false, true, true]);
}

#[test]
fn why_says_where_an_append_fails() {
    let why = output(ANY_MEMBER, &["parse", "g.gidlp", "er er sieht"]);
    assert!(why.contains("an append fails at \"er er sieht\""), "{why}");
    assert!(why.contains("g.gidlp:2:"), "{why}");
}

#[test]
fn fmt_spaces_an_append_and_keeps_a_repeated_plus() {
    let formatted = gidlp_syntax::format("s[l: ?a++<x>⊕?b] -> a, ++\n").unwrap();
    assert_eq!(formatted, "s[l: ?a ++ <x> ⊕ ?b] -> a, ++\n");
}

const STRICT: &str = "strict\nstart(s)\ntype sign [head: head]
type noun < head [case: _]\ntype verb < head [vform: _]\ntype gerund < noun, verb
s => [head.case: nom] [head: verb]\n[head.case: nom] -> 'he'\n[head.vform: fin] -> 'sleeps'\n";

#[test]
fn under_strict_a_feature_brings_its_type() {
    let apart = STRICT.replace("type gerund < noun, verb", "");
    assert_eq!(counts(&apart, ["he sleeps", "he he", "sleeps sleeps"]), [1, 0, 0]);
    assert_eq!(counts(STRICT, ["he sleeps", "he he"]), [1, 1]);
    assert_eq!(
        counts(&format!("{STRICT}[head: [case: nom, vform: ing]] -> 'going'"), ["going going"]),
        [1]
    );
    for fault in
        ["[head.kase: nom] -> 'x'", "type other [case: _]", "[head: verb[case: nom]] -> 'x'"]
    {
        assert_eq!(codes(&format!("{apart}{fault}")), ["undeclared-feature"], "{fault}");
    }
}

const FIELDS: &str = "resolve topo\ntype vf, mf, nf < field
start(s) : [[topo: vf] < v < [topo: mf], [topo: vf] < [topo: vf]]
s -> v, np, np\n[np[topo: ?t & field]] -> n[topo: ?t]\nn[topo: vf|mf] -> 'n'\nv -> 'v'\n";

#[test]
fn resolve_lets_a_word_take_its_field_from_its_place() {
    assert_eq!(counts(FIELDS, ["n v n", "v n n", "n n v"]), [1, 1, 0]);
    // The copy of the rule for `nf` is of no use, which is no fault of the rule.
    assert_eq!(codes(FIELDS), NONE);
}

#[test]
fn a_value_that_nothing_narrows_is_reported() {
    let vague =
        "start(s) : [[case: nom] < [case: acc]]\ns -> n, n, v\nn[case: nom|acc] -> 'n'\nv -> 'v'";
    assert_eq!(codes(vague), ["vague-order"]);
    assert_eq!(codes(&vague.replace("n, n,", "n[case: nom], n[case: acc],")), NONE);
}

#[test]
fn a_mother_forgets_what_its_type_gives_it_too() {
    let source = "forget dtr\nstart(s)\ntype x < sign [dtr: [num: ?n], num: ?n]
        s => sign[dtr: none, num: pl]\nx[dtr: ?d] => 'p' ?d & y\nx[dtr: ?d] -> ?d & y + 's'
        y[num: pl] -> 'a'\ny[num: sg] -> 'b'";
    assert_eq!(counts(source, ["p a", "p b", "as", "bs"]), [1, 0, 1, 0]);
    assert_eq!(counts(&source.replace("forget dtr", ""), ["p a", "as"]), [0, 0]);
    assert!(
        codes(&source.replace("forget dtr", "forget dtrs")).contains(&"unknown-feature".to_owned())
    );
}
