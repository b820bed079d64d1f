//! Messages, repairs and recovery.

use std::mem::discriminant;

use super::{problems, repaired};
use crate::ast::{Broken, CategoryKind, Intent, StatementKind};
use crate::{ProblemKind, read};

/// A mistake, a part of its message, and each repair: `!` before one that is certain.
const CASES: &[(&str, &str, &[&str])] = &[
    ("S -> NP VP", "no comma", &["S => NP VP", "S -> NP, VP"]),
    ("n -> 'a' 'b'", "no comma", &["n -> 'a' | 'b'", "n => 'a' 'b'", "n -> 'a', 'b'"]),
    ("A > B", "no `>`", &["B < A"]),
    ("A >> B", "no `>>`", &["!B << A"]),
    ("A > B > C", "no `>`", &["!C < B < A"]),
    ("s -> a, b; 1 > 2", "no `>`", &["!s -> a, b; 2 < 1"]),
    ("start(s) : [a[f: x] >> b > c]", "no `>>`", &["!start(s) : [c < b << a[f: x]]"]),
    ("S ::= NP VP", "`::=` is not an arrow", &["!S => NP VP"]),
    ("n ::= 'dog'", "`::=` is not an arrow", &["!n -> 'dog'"]),
    ("s-->np,vp.", "`-->` is not an arrow", &["s=>np,vp.", "s->np,vp."]),
    ("s –> np", "is not an arrow", &["!s -> np"]),
    ("s -> a, b\r\n  | c", "`|` separates", &["!s -> a, b\r\ns -> c"]),
    ("n -> dog | cat", "`|` separates", &["n -> \"dog\" | \"cat\"", "n -> dog\nn -> cat"]),
    ("n -> 'a' | 'b' 'c'", "expected `|`", &["n -> 'a' | 'b' | 'c'"]),
    ("S_0 -> a", "mother takes no label", &["!S -> a", "`S_0` -> a"]),
    ("[S]_1 -> a", "mother takes no label", &["[S] -> a"]),
    ("s -> a_1, b; a_1 < 2", "takes no label", &["s -> a_1, b; 1 < 2", "s -> a_1, b; `a_1` < 2"]),
    ("s -> a_1(x)", "after the whole", &["s -> a(x)_1", "s -> `a_1`(x)"]),
    ("s -> a _1", "must touch", &["!s -> a_1"]),
    ("n\u{200B}p -> a\u{AD}", "zero width space (U+200B)", &["!np -> a"]),
    ("a -> b\u{2028}b -> c", "line separator", &["!a -> b\nb -> c"]),
    ("n -> \"dog  # a noun", "never closed", &["n -> \"dog\"  # a noun"]),
    ("n -> \"dog | “cat”", "never closed", &["n -> \"dog | “cat\""]),
    ("n -> dog\"", "closes nothing", &["n -> \"dog\""]),
    ("n -> 'don't'", "ends it early", &["!n -> \"don't\""]),
    (r#"n -> "a\b""#, "not an escape", &[r#"n -> "a\\b""#]),
    (r#"include "lex\n.gidlp""#, "not an escape", &[r#"!include "lex/n.gidlp""#]),
    ("include lex.gidlp", "in quotes", &["!include \"lex.gidlp\""]),
    ("s -> a, // one\n  b", "does not start a comment", &["!s -> a, # one\n  b"]),
    ("/* a\n b */", "does not start a comment", &["!# a\n# b"]),
    ("np [case: acc] -> a", "a space between", &["!np[case: acc] -> a"]),
    ("s -> np [+wh]", "a space between", &["s -> np[+wh]", "s -> np, [+wh]"]),
    ("s -> v, (np)", "parentheses", &["s -> v, np?"]),
    ("s -> NP/NP_2", "bare name", &["s -> `NP/NP`_2"]),
    ("s -> PRP$", "no meaning", &["s -> `PRP$`"]),
    (r"v[sem: <\x.run(x)>] -> a", "lambda", &[]),
    ("v[sem: λx.run(x)] -> a", "lambda", &[]),
    ("np[case: acc -> a", "never closed", &["np[case: acc] -> a"]),
    ("s -> np(acc], v", "expected `)`", &["!s -> np(acc), v"]),
    ("s -> np], v", "closes nothing", &["s -> np, v"]),
    ("s -> [np, vp]", "just one node", &[]),
    ("start: S", "parentheses", &["!start(S)"]),
    ("Start(S)", "not a keyword", &["!start(S)"]),
    ("start(s) [a < b]", "expected `:`", &["!start(s) : [a < b]"]),
    ("gaps = 1", "takes no `=`", &["!gaps 1"]),
    ("s => a b 1 < 2", "expected `;`", &["!s => a b; 1 < 2"]),
    ("s -> a, <{1}, h>", "expected `;`", &["!s -> a; <{1}, h>"]),
    ("s -> a < b", "among the daughters", &[]),
    ("n -> 'a' |\n'b' |\n'c'", "not indented", &["!n -> 'a' |\n    'b' |\n    'c'"]),
    (
        "s =>\n  a[f: ?x] # one\n  b?\n  [c]",
        "not end in `,`",
        &["!s =>\n  a[f: ?x], # one\n  b?,\n  [c]"],
    ),
    ("s -> a\n  b", "not end in `,`", &["s -> a,\n  b"]),
    ("n -> 'a' | 'b'\n  'c'", "not end in `|`", &["!n -> 'a' | 'b' |\n  'c'"]),
    ("s -> a, b\n  wrap(1, 2, '')", "not end in `;`", &["!s -> a, b;\n  wrap(1, 2, '')"]),
    ("start(s);\n  s -> a", "part of the statement above", &["!start(s);\ns -> a"]),
    ("s -> a. a -> b", "one line", &[]),
    ("s ->", "no daughters", &["s -> \"\""]),
    ("s -> a,", "expected a daughter", &["s -> a"]),
    ("s -> a *", "must touch", &["!s -> a*"]),
    ("s -> [a*]", "after the brackets", &["s -> [a]*"]),
    ("s -> a, b; a ~ b", "only between tokens", &[]),
    ("s -> a, b; <{1, 2}>", "needs a category", &[]),
    ("s -> a, b; wrap(1, 2)", "three parts", &[]),
    ("<{1}, h>", "belongs to a rule", &[]),
    ("a[f: x g: y] -> b", "expected `,`", &["!a[f: x, g: y] -> b"]),
    ("a[f: 3.5] -> b", "found `.`", &["a[f: `3.5`] -> b"]),
    ("a[f: ?x[g: y]] -> b", "variable", &["!a[f: ?x & [g: y]] -> b"]),
    ("a[f: <+, ->] -> b", "read as an arrow", &["!a[f: <+, - >] -> b"]),
    ("a[−f] -> b", "U+2212", &["!a[-f] -> b"]),
    ("n \"dog\"", "neither a rule nor", &["n -> \"dog\""]),
    // From the papers.
    (
        "np -> Anna | 'Berta'",
        "has no quotes",
        &["np -> \"Anna\" | 'Berta'", "np -> Anna\nnp -> 'Berta'"],
    ),
    ("n -> n | a b", "`|` separates", &[]),
    ("n -> 'a', 'b' | 'c','d'", "separated by `|`", &["n -> 'a' | 'b' | 'c' | 'd'"]),
    ("<[SUBCAT elist], []>", "needs `:`", &["!<[SUBCAT: elist], []>"]),
    ("[HEAD|NUM: sg] -> a", "joined by `.`", &["![HEAD.NUM: sg] -> a"]),
    ("s -> [G | G e], [CAT t F <a>]", "joined by `.`", &["s -> [G.G: e], [CAT: t, F: <a>]"]),
    ("s -> [NP VP]", "just one node", &[]),
    ("a[agr: [1]] -> b", "not a tag", &[]),
    ("a[agr: [1]] -> b[f: [1] [g: x]]", "not a tag", &["!a[agr: ?agr] -> b[f: ?agr & [g: x]]"]),
    ("a[agr: #1] -> b", "not a tag", &[]),
    ("s -> v[SUBCAT [1]], [1]", "needs `:`", &["s -> v[SUBCAT: ?subcat], ..?subcat"]),
    ("[a, F x] -> b", "before the brackets", &["!a[F: x] -> b"]),
    ("a[f: ?a ⊕ ] -> c", "a list", &[]),
    ("a -> b ++ c", "the end of the category", &[]),
    ("(68) a) start(A)", "example's number", &["!start(A)"]),
    ("E → e, ...", "written out", &["E → e"]),
    ("⟨A|B, C⟩", "restrictor", &["restrict A.B, C"]),
    ("restrict A|B", "restrictor", &["!restrict A.B"]),
    ("s -> np(case: nom)", "square brackets", &["s -> np[case: nom]"]),
    ("[X] → X₁ B₂; 2 ≪ 1", "no comma", &["[X] → X₁, B₂; 2 ≪ 1"]),
    // A repair that could change the kind of a statement or the type of a category is not certain.
    ("n > 'dog'", "`>` is not an arrow", &["n -> 'dog'"]),
    ("n ::= stem + ending", "is not an arrow", &["!n -> stem + ending"]),
    ("n --> stem + 'a'", "is not an arrow", &["!n -> stem + 'a'"]),
    ("n ::= stem+ending", "is not an arrow", &["n => stem+ending"]),
    ("s ::= adj+ n", "is not an arrow", &["!s => adj+ n"]),
    ("[np [case: ?c]] -> a", "a space between", &["![np[case: ?c]] -> a"]),
    ("s -> [np [case: ?c]]", "a space between", &["!s -> [np[case: ?c]]"]),
    ("[NP [CASE: x]] -> a", "needs `:`", &["[NP: [CASE: x]] -> a", "[NP[CASE: x]] -> a"]),
    ("[np acc] -> a", "needs `:`", &["[np: acc] -> a"]),
    ("[CAT np] -> a", "needs `:`", &["![CAT: np] -> a"]),
    ("a(b [f: x]) -> c", "a space between", &["a(b[f: x]) -> c", "a(b, [f: x]) -> c"]),
    ("np(nom; acc) -> a", "expected `,`", &["np(nom, acc) -> a"]),
    ("root = 'ktb'", "parentheses", &["root('ktb')"]),
    ("Type 'noun'", "not a keyword", &["type 'noun'"]),
    ("s -> det, n|pron", "`|` separates", &["s -> det, n\ns -> pron"]),
    ("n -> stem + 'a' | 'e'", "`|` separates", &["n -> stem + 'a'\nn -> 'e'"]),
    ("n -> stem +", "must touch", &["n -> stem+"]),
    ("spell 'a' for 'b'", "has `as`", &["spell 'a' as 'b'"]),
    ("n => 'a'\n  'b'", "not end in `,`", &["n => 'a',\n  'b'"]),
    ("n -> ‹dog›", "U+2039", &["n -> <dog>"]),
    ("s => a … b", "U+2026", &["s => a .. b"]),
    ("s => np – vp", "U+2013", &["s => np - vp"]),
    ("s => np\u{2800}vp", "Braille", &["!s => np vp"]),
    // Two mistakes in one statement.
    ("S ::= NP VP // one", "is not an arrow", &["!S => NP VP # one"]),
    ("s --> np vp", "is not an arrow", &["s => np vp"]),
    ("s –> np vp", "is not an arrow", &["s => np vp", "s -> np, vp"]),
    ("T = {e, f}", "is not an arrow", &[]),
    // Words.
    ("n -> stem+ending+'s'", "needs a space before it", &["!n -> stem + ending + 's'"]),
    ("n -> a + b+ c", "needs a space before it", &["n -> a + b + c"]),
    ("n -> a + b, c", "either the pieces of a word or", &[]),
    ("n -> a, b + c", "either the pieces of a word or", &[]),
    ("n -> a + b c", "expected `+`", &["n -> a + b + c"]),
    ("n -> a + b +", "no piece follows", &["n -> a + b", "n -> a + b+"]),
    ("n -> a + [b]", "cannot be compacted", &[]),
    ("n -> a + ..?b", "cannot splice", &[]),
    ("n -> a + 'b c'", "cannot hold a space", &[]),
    ("n -> a +\n  b\n  + c", "only inside brackets", &["!n -> a + b + c"]),
    ("n -> a + b | a + c", "`|` separates", &["!n -> a + b\nn -> a + c"]),
    ("n -> /a+/ + b", "a pattern is an entry", &[]),
    ("s -> a, /b/", "a pattern is an entry", &[]),
    ("s => a /b/", "a pattern is an entry", &[]),
    ("n -> /a+  # one", "never closed", &["n -> /a+/  # one"]),
    ("n -> /a+/i", "no flags", &["!n -> /(?i)a+/"]),
    ("n -> /[0-9]/[0-9]/", "ends it early", &[r"n -> /[0-9]\/[0-9]/"]),
    ("n -> 'a' | /b/\n  /c/", "not end in `|`", &["!n -> 'a' | /b/ |\n  /c/"]),
    ("spell 'a' -> 'b'", "has `as`", &["!spell 'a' as 'b'"]),
    ("spell 'a' 'b'", "has `as`", &["!spell 'a' as 'b'"]),
    ("spell ā as a", "in quotes", &["!spell \"ā\" as \"a\""]),
    ("spell '' as 'a'", "at least one letter", &[]),
    ("spell 'a' as 'b c'", "cannot hold a space", &[]),
    ("spell 'a' as 'b' | 'c'", "the end of the spelling", &[]),
    ("a[f: b|?c] -> d", "expected a type's name", &[]),
    ("a[f: b[g: x]|c] -> d", "joins names", &[]),
    ("a(b|c(d)) -> d", "joins names", &[]),
    ("a|b -> c", "only as a feature's value", &[]),
    ("s -> a; a|b < c", "only as a feature's value", &[]),
    ("type a [f: x] 0 < 1", "expected `;`", &["!type a [f: x]; 0 < 1"]),
    // Weights.
    ("s => a b [0.5]", "not stand in brackets", &["!s => a b; weight 0.5"]),
    ("s -> a b [0.5]", "not stand in brackets", &[]),
    ("n -> 'a' [1.0]", "not stand in brackets", &["!n -> 'a'; weight 1.0"]),
    ("n -> 'a' [0.4] | 'b' [0.6]", "not stand in brackets", &[]),
    ("s -> a, b, weight 0.5", "`;` before `weight`", &["!s -> a, b; weight 0.5"]),
    ("s => a b weight 0.5", "`;` before `weight`", &["!s => a b; weight 0.5"]),
    ("n -> 'a' weight 0.5", "`;` before `weight`", &["!n -> 'a'; weight 0.5"]),
    ("s -> a\n  weight 0.5", "not end in `;`", &["!s -> a;\n  weight 0.5"]),
    ("weight 0.5", "only a rule or an entry", &[]),
    ("a < b weight 0.5", "only a rule or an entry", &["!a < b else 0.5"]),
    (
        "s -> a, b; 1 < 2 weight 0.5",
        "of the rule, or of the constraint",
        &["s -> a, b; 1 < 2, weight 0.5", "s -> a, b; 1 < 2 else 0.5"],
    ),
    ("s -> a; weight: 0.5", "takes no `:`", &["!s -> a; weight 0.5"]),
    ("s -> a; weight=0.5", "takes no `=`", &["!s -> a; weight 0.5"]),
    ("s -> a; weight(0.5)", "no parentheses", &["!s -> a; weight 0.5"]),
    ("s -> a; weight .5", "expected a factor", &["!s -> a; weight 0.5"]),
    ("s -> a; weight 0,5", "with a point", &["!s -> a; weight 0.5"]),
    ("s -> a; weight 1/3", "with a point", &["s -> a; weight 0.3333"]),
    ("s -> a; weight", "expected a factor", &[]),
    ("a < b else low", "found `low`", &[]),
    ("s -> a, b; 1 < 2, else 0.5", "follows no constraint", &["!s -> a, b; 1 < 2 else 0.5"]),
    (
        "s -> a, b; 1 < 2\n  else 0.5",
        "on the line of its constraint",
        &["!s -> a, b; 1 < 2 else 0.5"],
    ),
    ("s -> a, b; <{0}> else 0.5", "follows no constraint", &[]),
    ("hide(a, b)", "takes no `(`", &["hide a, b"]),
    ("hide a b", "expected `,`", &["!hide a, b"]),
    // Meanings.
    ("s -> a; means {f($1)  # one", "never closed", &["s -> a; means {f($1)}  # one"]),
    ("s -> a; means {f($1) ->\n  g", "never closed", &["s -> a; means {f($1) ->\n  g}"]),
    (r"s -> a; means \x.f(x)", "in braces", &[r"s -> a; means {\x.f(x)}"]),
    (r"s -> a; means = <\x.f(x)>", "in braces", &[r"s -> a; means {\x.f(x)}"]),
    ("n -> 'a' means {a}", "`;` before `means`", &["!n -> 'a'; means {a}"]),
    ("s -> a, b means {a}", "`;` before `means`", &["!s -> a, b; means {a}"]),
    ("s -> a; means {a}, means {b}", "at most one", &[]),
    ("@alow(x)", "not an attribute", &[]),
];

#[test]
fn each_mistake_has_one_message_and_repairs_that_clear_it() {
    let mut wrong = Vec::new();
    for &(text, message, expected) in CASES {
        let [problem] = &problems(text)[..] else { panic!("{text}: {:#?}", problems(text)) };
        assert_eq!(problem.kind == ProblemKind::MissingComma, message == "no comma");
        let mut found = Vec::new();
        for repair in &problem.repairs {
            let text = repaired(text, repair);
            assert_eq!(problems(&text), [], "{text}");
            found.push(if repair.certain { format!("!{text}") } else { text });
        }
        if found != expected || !problem.message.contains(message) {
            wrong.push(format!("{text}: {} {found:?}", problem.message));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Statements of each kind, for [`slips`] to spoil.
const SOUND: &[&str] = &[
    "s -> np, vp; 1 < 2",
    "vp -> v",
    "s => np vp",
    "[np[case: ?c]] -> det[case: ?c], [n[+def]], adj(x)*",
    "[NP[CASE: acc]] -> [N(acc)]",
    "np(acc, sg) => det(acc) n",
    "n -> stem + ending",
    "n[num: pl] -> stem[decl: a] + \"s\"; weight 0.5",
    "n -> \"dog\"",
    "root -> \"ktb\"",
    "type -> \"noun\" | \"verb\"",
    "n[num: sg] -> \"dog\" | /[a-z]+/; means {$0}",
    "det[def: +] < n",
    "a << b else 0.5",
    "<np[+f], [det < n]>",
    "start(s[+fin]) : [a < b]",
    "type a, b < c [f: v]; 0 < 1",
    "spell \"a\" as \"b\"",
    "include \"file\"",
    "hide a, b",
    "gaps 1",
];

/// `text` with each slip of these kinds: a space too many, a sign left out, or another notation's arrow.
fn slips(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    for (at, c) in text.char_indices().filter(|(_, c)| c.is_ascii_punctuation()) {
        let (before, after) = (&text[..at], &text[at + 1..]);
        found.extend([format!("{before} {c}{after}"), format!("{before}{c} {after}")]);
        found.push(format!("{before}{after}"));
    }
    let arrows = ["::=", "-->", "==>", ":-", "=", ":", ">", "–>", "<-"];
    found.extend(
        arrows.map(|arrow| text.replace("->", arrow).replace(" => ", &format!(" {arrow} "))),
    );
    found
}

/// The kind of the one statement of `text`, and for a rule the type and arity of its mother.
fn kind_and_type(text: &str) -> String {
    let [statement] = &read(text).collect::<Vec<_>>()[..] else { panic!("{text}") };
    let StatementKind::Rule(rule) = &statement.kind else {
        return format!("{:?}", discriminant(&statement.kind));
    };
    let (name, arity) = match &rule.mother.kind {
        CategoryKind::Name(name) => (Some(name), None),
        CategoryKind::Structure(it) => {
            (it.name.as_ref().map(|name| &name.text), it.arguments.as_ref().map(Vec::len))
        }
        _ => (None, None),
    };
    format!("{:?} of {name:?} with {arity:?}", discriminant(&rule.body))
}

#[test]
fn a_certain_repair_keeps_the_kind_of_its_statement_and_the_type_of_its_mother() {
    let (mut certain, mut wrong) = (0, Vec::new());
    for sound in SOUND {
        for slip in slips(sound) {
            let repairs = problems(&slip).into_iter().flat_map(|problem| problem.repairs);
            for repair in repairs.filter(|repair| repair.certain) {
                let text = repaired(&slip, &repair);
                certain += 1;
                if kind_and_type(&text) != kind_and_type(sound) {
                    wrong.push(format!("`{slip}` became `{text}`"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(certain > 100, "{certain}");
}

#[test]
fn a_mistake_spoils_no_other_statement() {
    const GOOD: &str = "x < y\nv[f: a,\ng: b] -> 'w'\nstart(s) : [\na < b\n]\ntype t\n";
    let unclosed = ["s -> [np, vp", "start(s", "a < b[f: c(d", "start(s) : [\n  a < b,\nc < d"];
    for text in CASES.iter().map(|case| case.0).chain(unclosed) {
        let text = format!("{GOOD}{text}\n{GOOD}");
        let is_broken = |kind| matches!(kind, StatementKind::Broken(_));
        let found: Vec<_> = read(&text).map(|statement| is_broken(statement.kind)).collect();
        assert_eq!(found, [&[false; 4][..], &[true], &[false; 4]].concat(), "{text}");
    }
}

#[test]
fn many_unclosed_brackets_are_each_reported() {
    assert_eq!(problems(&"a < b[f: x\n".repeat(20_000)).len(), 20_000);
}

fn broken(text: &str) -> Broken<'_> {
    let StatementKind::Broken(broken) = read(text).next().unwrap().kind else { panic!("{text}") };
    *broken
}

#[test]
fn what_a_broken_statement_provides_is_salvaged() {
    for (text, intent, mothers) in [
        ("[np(acc)[f: x]]_1 -> det n", Intent::Rule, &["np"][..]),
        ("n\u{200B}p -> a", Intent::Rule, &["np", "n", "p"]),
        ("S ::= NP VP", Intent::Rule, &["S"]),
        ("s -> a. np -> b", Intent::Rule, &["s", "np"]),
        ("start S", Intent::Start, &[]),
        ("type a b", Intent::Type, &[]),
        ("include x", Intent::Include, &[]),
        ("a < ", Intent::Other, &[]),
    ] {
        let broken = broken(text);
        assert_eq!(broken.intent, intent, "{text}");
        assert_eq!(broken.mothers.iter().map(|name| &name.text).collect::<Vec<_>>(), mothers);
    }
    let broken = broken("s -> np_1 'to' \"be, vp");
    assert_eq!(
        broken.names.iter().map(|name| &name.text).collect::<Vec<_>>(),
        ["s", "np", "be", "vp"]
    );
    assert_eq!(broken.words[0].text, "to");
}
