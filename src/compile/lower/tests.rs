use std::path::Path;

use super::{Buffers, Lowered, Overrides, lower, lower_text};
use crate::base::diagnostic::testing::assert_findings;
use crate::base::source::SourceFile;
use crate::compile::analysis::Analysed;
use crate::grammar::features::Types;
use crate::grammar::model::{TypeId, Writer};

fn lowered(files: &[(&str, &[u8])], overrides: &Overrides) -> Lowered {
    let mut buffers = Buffers::default();
    files.iter().for_each(|(path, bytes)| buffers.insert(path, *bytes));
    lower(Path::new(files[0].0), &buffers, overrides).unwrap()
}

fn codes(lowered: &Lowered) -> Vec<&'static str> {
    lowered.findings.iter().map(|finding| finding.code.name()).collect()
}

/// The lowering of some statements without a mistake.
fn sound(statements: &str) -> Lowered {
    let lowered = lower_text("grammar.gidlp", &format!("start(s)\n{statements}"));
    assert_eq!(codes(&lowered), [""; 0], "{statements}");
    lowered
}

macro_rules! snapshots {
    ($($name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            let lowered = lower_text("grammar.gidlp", $text);
            assert_findings("lowering", stringify!($name), &lowered.sources, &lowered.findings);
        }
    )*};
}

snapshots! {
    missing_start: "# A toy.\ns -> np, vp\n",
    start_as_a_comment: "%start S\nS -> NP, VP\n",
    empty_file: "",
    duplicate_start: "start(s)\nroot(np, [])\n",
    unknown_token: "start(s)\ns -> np, vp; 1 < 3\ns -> np_3, vp; 1 < 2\ns -> v, np; 0 < 1\nv -> \"v\"; 0 < 99\n",
    duplicate_token: "start(s)\ns -> np_1, vp_1; 1 < 2\ns -> np_2, vp\ns -> np_0\ns -> a, b; <{1, 1}, h>\n",
    misplaced_token: "start(s) : [1 < vp]\ns -> np, vp; <{0}, [1 < 2]>\n2 < 1\n",
    overlapping_domains: "start(s)\ns -> a, b, c; <{1, 2}, x>, <{2, 3}, y>\ns -> [a], b; <{1}, x>\n\
        s => a b; <{0}, x>\ns -> a, b; <{0, 1}, x>\n",
    contradictory_order: "start(s)\ns -> v, np, adv; 1 < 2 << 3, 3 < 1\ns => a b; 2 < 1\ns -> a; 1 < 1\n\
        v -> \"v\"; 0 < 1, 1 < 0\n",
    type_cycle: "start(s)\ntype a < b\ntype b < c\ntype c < a\ntype phrase < sign\ntype sign [head: phrase]\n",
    inconsistent_category: "start(s)\ntype noun [agr.num: sg]\ns -> noun[agr: [num: pl]]\n\
        v[form: fin, form: inf] -> \"be\" | \"is\"\ns -> a[f: ?x & p], b[f: ?x & q]\ns -> ?x & [self: ?x]\n",
    misspelt_value: "start(n)\ntype n [g: gender]\ntype fem, neut < gender\nn[g: neutr] -> \"es\"\nn[g: x] -> \"er\"\n",
    inconsistent_type: "start(s)\ntype noun [num: sg]\ntype plural < noun [num: pl]\ntype dual < plural\ns -> dual\n",
    wrap: "start(s)\ns -> a, b; wrap(2 1.left, 1.head, 2.right)\ns -> a, b*; wrap(2, 1, \"\")\ns -> a; wrap(\"\", 2, \"\")\n",
    entry_clauses: "start(s)\nv -> \"v\"; 0 < np\nn -> \"dog\"; <{0}, np>\n",
    unknown_allow: "start(s)\n@allow(unused-categroy, all)\ns -> a\n",
    bad_factor: "start(s)\ns -> a; weight 0\ns -> b; weight 1.5\na < b else -2\ngaps 0 else 1e-999\n\
        s -> a, b; 1 < a else 0.5\ns -> c; weight 0.5, weight 0.2\ns -> d; 1 < 1 else 0.5\n",
    two_weights: "start(s)\ns -> a, b; weight 0.5\ns -> b, a\na -> \"x\" | \"y\"; weight 0.5\na -> \"y\"; weight 0.2\n\
        gaps 0 else 0.5\ngaps 1 else 0.5\n",
    bad_pattern: "start(s)\ns -> /[a-z/\ns -> /?a/ | /a(?=b)/ | /\\p{Upper Case Letters}/\ns -> /(\\w{100}){100}/\n",
    word_rule_clauses: "start(s)\ns -> a + b; 1 < 2\ns -> a + c; 0 < 1\ns -> a + d; <{1}>\ns -> a_2 + e\n",
    spelling_twice: "start(s)\nspell \"ā\" as \"a\"\nspell 'a\u{304}' as 'a'\n",
    inherited_contradiction: "start(s)\ntype prep; 0 < 1\nprep -> \"a\" | \"b\"; 1 < 0\ntype post; 1 < 0\n\
        type both < prep, post\nboth -> \"c\"\nboth -> \"d\"\n",
    inconsistent_choice: "start(s)\ntype n [case: nom|acc]\nn[case: dat] -> a + b\nn[case: akk] -> /a/\n\
        type a, b < t\ntype t [f: a|b]\n",
    two_gap_bounds: "start(s)\ngaps 3\ngaps 1\n",
}

#[test]
fn includes() {
    let main = b"start(s)\ninclude \"lib/a.gidlp\"\ninclude \"gone.gidlp\"\ninclude \"lib/pdf\"\n";
    let files: [(_, &[u8]); 4] = [
        ("main.gidlp", main),
        ("lib/a.gidlp", b"include \"b.gidlp\"\nn -> \"B\xFCcher\"\n"),
        ("lib/b.gidlp", b"include \"../main.gidlp\"\n"),
        ("lib/pdf", b"%PDF-1.4"),
    ];
    let lowered = lowered(&files, &Overrides::default());
    assert_findings("lowering", "includes", &lowered.sources, &lowered.findings);
}

#[test]
fn a_file_comes_in_once_however_deep() {
    let mut buffers = Buffers::default();
    for depth in 0..5000 {
        let text = format!("include \"../d/{}\"\ninclude \"./5000\"\n", depth + 1);
        buffers.insert(format!("d/{depth}"), text);
    }
    buffers.insert("d/5000", "start(s)\n");
    let lowered = lower(Path::new("d/0"), &buffers, &Overrides::default()).unwrap();
    assert_eq!((codes(&lowered), lowered.sources.files.len()), (vec![], 5001));
}

#[test]
fn the_size_limit_is_on_all_files_together() {
    let nearly_all = vec![b' '; gidlp_syntax::MAX_BYTES - 4];
    let files = [("a", &b"start(s)\ninclude \"b\""[..]), ("b", &nearly_all)];
    assert_eq!(codes(&lowered(&files, &Overrides::default())), ["limit"]);
}

#[test]
fn a_chain_has_a_limit() {
    let chain = vec!["a"; 257].join(" < ");
    assert_eq!(codes(&lower_text("g", &format!("start(s)\n{chain}"))), ["limit"]);
}

#[test]
fn overrides_stand_in_for_the_grammar() {
    let overrides =
        Overrides { start: Some(SourceFile::new("start", "np(nom)")), max_gaps: Some(3) };
    let model = lowered(&[("g", b"start(s) : [a < b]\ngaps 1")], &overrides).analysed.model;
    assert_eq!(Writer::new(&model.vocabulary).term(&model.start.category), "np(nom)");
    assert_eq!((model.start.constraints.len(), model.gaps.unwrap().most), (1, 3));
    assert_eq!(codes(&lowered(&[("g", b"s -> a")], &overrides)), [""; 0]);
    let bad = Overrides { start: Some(SourceFile::new("start", "np(")), max_gaps: None };
    assert_eq!(codes(&lowered(&[("g", b"start(s)")], &bad)), ["syntax"]);
}

#[test]
fn one_rule_has_many_spellings() {
    for statements in [
        "s => a b\n[s] -> a_7, b_9; 7 << 9, 7 << 9\ns → b₁, a₂; ⟨{0}, []⟩; 2 ≪ 1",
        "s -> a(X, X), a(Y, Z), a(Z, Y)\ns -> a(Y, Z), a(X, X), a(Z, Y)",
        "s -> v(L), a, ..?L\ns -> a, v(L), ..?L\ns -> v(L), ..?L, a",
        "s -> a, b\ns -> b, a",
        "s -> a, a, a; 1 < 2 else 0.5, 2 < 3 else 0.2\ns -> a, a, a; 3 < 1 else 0.50, 1 < 2 else 2e-1",
        "s -> a, b; 1 ~ 2 else 0.5, weight 1\ns -> a, b; 2 ~ 1 else 0.5, 1 ~ 2 else 0.5",
        "s(?x) -> a(?x) + \"b\"?\ns(Y) -> a(Y)_4 + 'b'?",
        "s -> /a/ | /a/",
        "s[f: a|b] -> \"x\"\ns[f: b|a|b] -> \"x\"",
        "s -> a, a, a; 1 < 2, 2 << 3\ns -> a, a, a; 3 < 1, 1 << 2",
        "s -> a, a, a, a; 1 ~ 2, 3 ~ 4\ns -> a, a, a, a; 4 ~ 1, 2 ~ 3",
        "s(X) -> a(X), a(Y), b(Y)\ns(?p) -> a(?q), b(?q), a(?p)",
        "s -> a[f.g: x, f.h: <y, z>]\ns -> [f: [h: cons[first: y, rest: <z>], g: x]] & a",
        "s -> a, a; wrap(1, 2, \"\")\ns -> a, a; wrap(2.left 2.head 2.right, 1, \"\")",
        "a[f: ?x, g: ?x] -> \"x y\"\n[a[g: ?y, f: ?y]] => \"x  y\"",
    ] {
        let model = sound(statements).analysed.model;
        assert_eq!(
            model.rules.len() + model.entries.len() + model.word_rules.len() + model.patterns.len(),
            1,
            "{statements}"
        );
    }
}

#[test]
fn rules_that_differ_are_both_kept() {
    for statements in [
        "s => a b\ns => b a",
        "s -> a + b\ns -> b + a\ns -> a, b",
        "s -> a, b; 1 < 2\ns -> a, b; 1 < 2 else 1\ns -> a, b; 1 < 2 else 0.5\ns -> a, b",
        "s -> a; <{0}, [a < b else 0.5]>\ns -> a; <{0}>",
        "type s; 0 < 1\ns -> \"a\"\ns -> \"a\"; 0 < 1\ns -> /a/",
        "s -> a, b; 1 < 2\ns -> a, b; 1 << 2",
        "s -> [a]*\ns -> a*",
        "s -> a(X), a(X)\ns -> a(X), a(Y)",
        "s -> a; <{1}>\ns -> a; <{1}, a>",
        "s -> a; <{1}>\ns -> a; <{1}, a>\nt -> a[f: x]",
        "s -> v(L), ..?L, ..?M\ns -> v(L), ..?M, ..?L",
    ] {
        assert!(sound(statements).leftovers.duplicates.is_empty(), "{statements}");
    }
}

#[test]
fn twins_are_alike_and_may_be_swapped() {
    for (rule, twins) in [
        ("a, b, a, a", &[None, None, Some(0), Some(2)][..]),
        ("a_5, a_3; 5 ~ 3", &[None, Some(0)]),
        ("a, a, b; 1 < 3, 2 < 3", &[None, Some(0), None]),
        ("a, a, b; 1 < 3", &[None; 3]),
        ("[a], a; <{2}>", &[None, Some(0)]),
        ("[a], a", &[None; 2]),
        ("a, a; 1 < 2 else 0.5", &[None; 2]),
        ("a, a; 1 < 2 else 0.5, 2 < 1 else 0.4", &[None; 2]),
        ("a, a; 1 < 2 else 0.5, 2 < 1 else 0.5, weight 0.1", &[None, Some(0)]),
        ("a, a; <{1}, a>, <{2}>", &[None; 2]),
        ("a, a; 1 < b, 2 < b", &[None, Some(0)]),
        ("a, a; <{1}, h, [x < y]>, <{2}, h, [y < x]>", &[None; 2]),
        ("a, a, a, a; <{1, 2}, h>, <{3, 4}, h>", &[None, Some(0), None, Some(2)]),
        ("\"x\", \"x\"", &[None, Some(0)]),
        ("a(X), a(Y)", &[None; 2]),
        ("a?, a?", &[None; 2]),
        ("a, a; wrap(\"\", \"\", \"\")", &[None; 2]),
    ] {
        let model = sound(&format!("s -> {rule}")).analysed.model;
        let found: Vec<_> = model.rules[0].daughters.iter().map(|d| d.twin).collect();
        assert_eq!(found, twins, "{rule}");
    }
}

#[test]
fn a_preference_counts_once_in_one_place() {
    let text = "a < b < c else 0.5\na < c else 0.5, a < c else 0.4\n\
        [f: ?x] < [g: ?x] else 0.1\n[f: ?y] < [g: ?y] else 0.1";
    let model = sound(text).analysed.model;
    let writer = Writer::new(&model.vocabulary);
    let found: Vec<_> = model.preferences.iter().map(|p| writer.preference(p)).collect();
    let expected = [
        "[f: ?x] < [g: ?x] else 0.1",
        "a < b else 0.5",
        "a < c else 0.4",
        "a < c else 0.5",
        "b < c else 0.5",
    ];
    assert_eq!(found, expected);
    assert_eq!(model.constraints, []);
}

#[test]
fn a_word_carries_the_constraints_of_its_types() {
    let text = "type p < adp; 0 < 1\ntype adp; 0 ~ 1 else 0.5\ntype x < p, q\n\
        p -> \"a\"; 1 < 2\nadp -> \"b\"\nq -> \"c\"\n?v & q & p -> /d/\nx -> q + q";
    let model = sound(text).analysed.model;
    let writer = Writer::new(&model.vocabulary);
    let entries = model.entries.iter().map(|e| (&e.constraints, &e.preferences));
    let patterns = model.patterns.iter().map(|e| (&e.constraints, &e.preferences));
    let all = entries
        .chain(patterns)
        .chain(model.word_rules.iter().map(|r| (&r.constraints, &r.preferences)));
    let found: Vec<_> = all.map(|(hard, soft)| writer.lexical(hard, soft).join(", ")).collect();
    let both = "0 < 1, 0 ~ 1 else 0.5";
    assert_eq!(found, ["0 < 1, 1 < 2, 0 ~ 1 else 0.5", "0 ~ 1 else 0.5", "", both, both]);
}

#[test]
fn a_pattern_matches_a_whole_word() {
    for (pattern, matched, unmatched) in [
        ("a|ab", "ab", "abc"),
        ("b*", "bb", ""),
        (r"\d\/\d", "1/2", "x1/2"),
        ("(?x) a b # c", "ab", "abc"),
    ] {
        let model = sound(&format!("s -> /{pattern}/")).analysed.model;
        let pattern = &model.patterns[0].pattern;
        assert!(pattern.matches(matched) && !pattern.matches(unmatched), "{pattern:?}");
    }
    assert_eq!(codes(&lower_text("g", "start(s)\ns -> /a)(b/")), ["bad-pattern"]);
}

#[test]
fn a_choice_of_names_is_a_type_just_above_them() {
    let text = "type nom, acc, dat < case\ntype erg < nom\ns -> x(nom|acc, acc|dat, nom|erg, nom|acc|dat, acc|dat|gen)";
    let Analysed { model, signature, .. } = sound(text).analysed;
    let id = |name: &str| {
        let mut ids = (0..signature.len() as u32).map(TypeId);
        ids.find(|&id| model.vocabulary.type_name(id) == name).unwrap()
    };
    let mut types = Types::new(&signature);
    for (a, b, expected) in [
        ("acc|nom", "acc|dat", Some("acc")),
        ("acc|nom", "erg", Some("erg")),
        ("acc|nom", "case", Some("acc|nom")),
        ("acc|dat|nom", "acc|dat|gen", Some("acc|dat")),
        ("acc|dat|gen", "case", Some("acc|dat")),
        ("acc|nom", "dat", None),
    ] {
        assert_eq!(types.meet(id(a), id(b)), expected.map(id), "{a} {b}");
    }
    assert!(types.same(id("erg|nom"), id("nom")) && !types.same(id("acc|dat|nom"), id("case")));
}
