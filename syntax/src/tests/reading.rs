//! What well-formed text means.

use std::borrow::Cow;

use super::{meaning, problems};
use crate::ast::*;
use crate::{MAX_BYTES, ProblemKind, comments, read, read_category, start_directive};

fn rule(text: &str) -> Rule<'_> {
    match read(text).next().unwrap().kind {
        StatementKind::Rule(rule) => rule,
        other => panic!("{other:?}"),
    }
}

fn daughters(text: &str) -> Vec<Daughter<'_>> {
    let Body::Daughters(daughters) = rule(text).body else { panic!("{text} is an entry") };
    daughters
}

fn words(text: &str) -> Vec<String> {
    let Body::Entries(entries) = rule(text).body else { panic!("{text} is a rule") };
    let text = |form: &Form<'_>| match form {
        Form::Words(words) => words.iter().collect::<Vec<_>>().join("+"),
        Form::Pattern(pattern) => format!("/{}/", pattern.text),
    };
    entries.iter().map(text).collect()
}

fn statements(text: &str) -> Vec<&str> {
    read(text).map(|statement| &text[statement.span.range()]).collect()
}

#[test]
fn spellings_mean_the_same() {
    for (one, other) in [
        ("A → B₁, [C₁₂]; 1 ≪ 12, ⟨{1}, H, []⟩", "A -> B_1, [C_12]; 1 << 12, <{1}, H, []>"),
        ("A ⇒ B, C.", "A => B C"),
        ("n -> “a” | „b“ | ‘c’ | ‚d‘ | \"e” | “f\"", "n -> 'a' | 'b' | 'c' | 'd' | 'e' | 'f'"),
        ("N’ -> N′", "N' -> N'"),
        ("\u{FEFF}a\t->\u{A0}b,\u{2003}c\r\nb -> c\rc < d", "a -> b, c\nb -> c\nc < d"),
        ("cafe\u{301} -> \"e\u{301}\"", "café -> \"é\""),
        ("root(s, [a < b])", "start(s) : [a < b,]"),
        ("start(s); a < b, [f: x] < c", "start(s) : <a < b, [f: x] < c>"),
        ("a -> b; ; <{1}, [c < d], h>", "a -> b; <[1], h, <c < d>>"),
        ("a -> b; <[0], h, <[]>>", "a -> b; <{0}, h>"),
        ("a[f.g=x, +h] -> _[i: \"y\"]", "a[f: [g: x], h: +] -> [i: `y`]"),
        ("a(Case, `B`, C[]) -> b", "a(?Case, \"B\", `C`) -> b"),
        ("a => [b_1]* c*_2", "a => [b]_1* c_2*"),
        ("a[f: x₁] -> b", "a[f: `x_1`] -> b"),
        ("type a, b < c[f: v].", "type a, b < c [f: v]"),
        ("restrict a.b, c.", "restrict a.b, c"),
    ] {
        assert_eq!(meaning(one), meaning(other), "{one}");
    }
}

#[test]
fn a_statement_goes_on_by_its_layout() {
    let text = "a -> b;\nb < c;\nc -> d,\n\n  # why\n  e;\n  1 < 2\nd -> 'x'\n| 'y'\nstart(a) : [\nb < c\n]";
    let expected = [
        "a -> b;",
        "b < c;",
        "c -> d,\n\n  # why\n  e;\n  1 < 2",
        "d -> 'x'\n| 'y'",
        "start(a) : [\nb < c\n]",
    ];
    assert_eq!(statements(text), expected);
    assert_eq!(problems(text), []);
}

#[test]
fn words_keep_what_is_between_their_quotes() {
    let text = r##"n -> "zu  lesen" | "" | "\"\\" | 'it\'s' | "#%" | "“" | "H₂O→" | ‘l’eau’"##;
    assert_eq!(words(text), ["zu+lesen", "", "\"\\", "it's", "#%", "“", "H₂O→", "l’eau"]);
}

#[test]
fn daughters_have_labels_repeats_and_brackets() {
    let text = "s => np(acc)_2 [pp]* ..?rest 'to'_7 ?x_3? + `a_1`+";
    let found = daughters(text);
    let found = found
        .iter()
        .map(|d| (&text[d.span.range()], d.label.map(|n| n.value), d.repeat, d.compact));
    let expected = [
        ("np(acc)_2", Some(2), Repeat::Once, false),
        ("[pp]*", None, Repeat::Star, true),
        ("..?rest", None, Repeat::Splice, false),
        ("'to'_7", Some(7), Repeat::Once, false),
        ("?x_3?", Some(3), Repeat::Optional, false),
        ("+", None, Repeat::Once, false),
        ("`a_1`+", None, Repeat::Plus, false),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn two_pluses_among_ordered_daughters_are_a_repeated_name() {
    for text in ["s => a ++ b", "s => a & c ++ b", "s => a, ++, b"] {
        let repeats: Vec<_> = daughters(text).iter().map(|daughter| daughter.repeat).collect();
        assert_eq!(repeats, [Repeat::Once, Repeat::Plus, Repeat::Once], "{text}");
    }
    assert_eq!(daughters("s => a[f: ?x ++ ?y] ..?x ++ ?y").len(), 2);
}

#[test]
fn a_side_is_a_token_only_if_it_is_all_digits() {
    let Clause::Chain(chain) = &rule("a -> b; 1 < 3sg << `2` < 4").clauses[0] else { panic!() };
    let is_token = |side: &Side<'_>| matches!(side, Side::Token(_));
    assert!(is_token(&chain.first));
    let links: Vec<_> =
        chain.links.iter().map(|link| (link.relation, is_token(&link.side))).collect();
    assert_eq!(
        links,
        [(Relation::Precedes, false), (Relation::Immediately, false), (Relation::Precedes, true)]
    );
}

#[test]
fn keywords_are_names_elsewhere() {
    let text = "type -> start(x)\ngaps < include\ntype[f: x] < root\nstart << restrict";
    let kinds: Vec<_> = read(text).map(|statement| statement.kind).collect();
    assert!(matches!(kinds[0], StatementKind::Rule(_)));
    assert!(kinds[1..].iter().all(|kind| matches!(kind, StatementKind::Constraints(_))));
}

#[test]
fn attributes_belong_to_the_next_statement() {
    let found: Vec<_> = read("@allow(a, b)\n# why\n@allow(c) x < y\ny < z").collect();
    let codes: Vec<_> = found[0].allows.iter().map(|code| &code.text).collect();
    assert_eq!(codes, ["a", "b", "c"]);
    assert_eq!((found.len(), found[1].allows.len()), (2, 0));
}

#[test]
fn joiners_may_stand_in_the_names_of_scripts_that_use_them() {
    let name = "می\u{200C}رود";
    assert_eq!(
        rule(&format!("{name} -> \"क्\u{200D}ष\"")).mother.kind,
        CategoryKind::Name(name.into())
    );
    assert!(problems("n\u{200C}p -> a")[0].message.contains("zero width non-joiner"));
}

#[test]
fn plain_names_borrow_from_the_text() {
    assert!(matches!(rule("größe -> b").mother.kind, CategoryKind::Name(Cow::Borrowed(_))));
}

#[test]
fn each_limit_is_exact() {
    let nested =
        |open: &str, close: &str, n: usize| format!("a -> {}x{}", open.repeat(n), close.repeat(n));
    let shapes: [(&dyn Fn(usize) -> String, usize); 9] = [
        (&|n| nested("b[f: ", "]", n), 128),
        (&|n| nested("b(", ")", n), 128),
        (&|n| nested("?x & b[f: ", "]", n), 128),
        (&|n| nested("?x & b(", ")", n), 128),
        (&|n| nested("<a | ?x & ", ">", n), 128),
        (&|n| nested("<", ">", n), 128),
        (&|n| format!("a -> b[{}f: x]", "f.".repeat(n - 1)), 128),
        (&|n| format!("a =>{}", " b".repeat(n)), 64),
        (&|n| format!("a -> b_{n}"), u32::MAX as usize),
    ];
    for (shape, most) in shapes {
        assert_eq!(problems(&shape(most)), []);
        let kinds: Vec<_> = problems(&shape(most + 1)).iter().map(|problem| problem.kind).collect();
        assert_eq!(kinds, [ProblemKind::Limit], "{}", shape(most + 1));
    }
    assert_eq!(problems(&nested("[", "]", 100_000))[0].kind, ProblemKind::Limit);
    assert_eq!(problems(&" ".repeat(MAX_BYTES + 1))[0].kind, ProblemKind::Limit);
}

#[test]
fn length_is_not_depth() {
    let text = format!("a[f: <{}>, g: {}x] -> b", "x, ".repeat(50_000), "x & ".repeat(50_000));
    assert_eq!(problems(&text), []);
}

#[test]
fn one_category_is_read_alone() {
    assert_eq!(read_category(" np(acc)[num: sg] ").unwrap().span.range(), 1..17);
    for text in ["", "np vp", "np[", "np_1", "a -> b", "a\nb", "a/b", "(", ";"] {
        assert!(read_category(text).is_err(), "{text}");
    }
}

#[test]
fn comments_and_a_start_directive_are_found_outside_quotes() {
    let text = "a -> \"%start X\" # one\n% start with verbs\n%start S\n";
    let found: Vec<_> = comments(text).map(|span| &text[span.range()]).collect();
    assert_eq!(found, ["# one", "% start with verbs", "%start S"]);
    let (span, name) = start_directive(text).unwrap();
    assert_eq!((&text[span.range()], name.text.as_ref()), ("%start S", "S"));
}

#[test]
fn the_newer_keywords_are_names_where_they_always_were() {
    let text = "hide < spell\nspell(x) << hide[f: x]\nweight < else\nhide -> weight, else, means\n\
        s -> a; weight < means, means(x) < 1, else < else";
    assert_eq!(problems(text), []);
    let kinds: Vec<_> = read(text).map(|statement| statement.kind).collect();
    assert!(kinds[..3].iter().all(|kind| matches!(kind, StatementKind::Constraints(_))));
    let StatementKind::Rule(last) = &kinds[4] else { panic!() };
    assert!(last.clauses.iter().all(|clause| matches!(clause, Clause::Chain(_))));
    assert_eq!(daughters("s => a + b weight 1").len(), 5);
    assert_eq!(daughters("s -> a+, +, b").len(), 3);
    assert_eq!(crate::spell_name("hide", crate::Position::Side), "hide");
}

#[test]
fn a_joining_plus_has_space_before_it() {
    let Body::Pieces(pieces) = rule("n -> a+ +b? + '' + + + c*").body else { panic!() };
    let repeats: Vec<_> = pieces.iter().map(|piece| piece.repeat).collect();
    assert_eq!(repeats, [Repeat::Plus, Repeat::Optional, Repeat::Once, Repeat::Once, Repeat::Star]);
}

#[test]
fn a_pattern_holds_any_sign() {
    let text = r#"b -> /#%\/+/ | "b" |/[("'`]\\/ # / one"#;
    assert_eq!(words(text), [r"/#%\/+/", "b", r#"/[("'`]\\/"#]);
    assert_eq!(comments(text).map(|span| &text[span.range()]).collect::<Vec<_>>(), ["# / one"]);
    assert_eq!(words("b =>\n  /e\u{301}/"), ["/é/"]);
}

#[test]
fn a_term_is_read_up_to_its_brace() {
    let text = "s -> a; means {x' -> f(\"}\", n#1, # }\ny)}, weight 1.\nb -> c";
    assert_eq!(read(text).count(), 2);
    let [Clause::Means(means), Clause::Weight(weight)] = &rule(text).clauses[..] else { panic!() };
    assert_eq!(means.text, "x' -> f(\"}\", n#1,    \ny)");
    assert_eq!((means.term.range().len(), weight.factor.text), (means.text.len(), "1"));
}
