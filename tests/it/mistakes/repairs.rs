//! A repair is right, or it is not offered.

use gidlp::{Code, Compiler, Diagnostic, Fix, Severity};

use crate::testing::scaled;

fn check(text: &str) -> Vec<Diagnostic> {
    Compiler::new().check_source("g.gidlp", text)
}

fn applied(text: &str, fix: Fix<'_>) -> String {
    let mut edits: Vec<_> = fix.edits().map(|(place, new)| (place.range(), new)).collect();
    edits.sort_by_key(|edit| std::cmp::Reverse((edit.0.start, edit.0.end)));
    edits.into_iter().fold(text.to_owned(), |mut text, (range, new)| {
        text.replace_range(range, new);
        text
    })
}

/// How many lines are a rule such as `E -> E`.
fn circular_rules(text: &str) -> usize {
    let sides = text
        .lines()
        .filter_map(|line| ["->", "=>", "→"].iter().find_map(|arrow| line.split_once(arrow)));
    sides.filter(|(mother, body)| mother.trim() == body.trim()).count()
}

/// What is wrong with the repairs of a grammar that has one mistake. A repair must remove its
/// diagnostic, and raise no other of the `least` severity or above.
fn wrong_repairs(text: &str, least: Severity) -> Vec<String> {
    let (before, mut wrong) = (check(text), Vec::new());
    let count = |all: &[Diagnostic], code: &str| all.iter().filter(|it| it.code() == code).count();
    for diagnostic in &before {
        for fix in diagnostic.fixes() {
            let repaired = applied(text, fix);
            let after = check(&repaired);
            let counts = |it: &&Diagnostic| least == Severity::Warning || it.severity() == least;
            let is_new = |it: &&Diagnostic| count(&after, it.code()) > count(&before, it.code());
            let fault = match after.iter().filter(counts).find(is_new) {
                Some(new) => new.to_short(),
                None if circular_rules(&repaired) > circular_rules(text) => "a circle".to_owned(),
                None if after.iter().any(|it| it.to_short() == diagnostic.to_short())
                    && after.len() >= before.len() =>
                {
                    "no change".to_owned()
                }
                None => continue,
            };
            let changed = text.lines().filter(|line| !repaired.lines().any(|new| new == *line));
            let changed: Vec<_> = changed.collect();
            wrong.push(format!(
                "{changed:?}: {}: {} gives {fault}",
                diagnostic.message(),
                fix.title()
            ));
        }
    }
    wrong
}

/// A grammar without its start declaration, and the line that each repair leads to. In place of a
/// repair, a `~` stands before a part of the advice.
const SLIPS: &[(&str, &[&str])] = &[
    ("s -> J\nJ → j", &["J → \"j\""]),
    ("s -> v¹\nv -> \"go\"", &["s -> v"]),
    ("s -> det\ndet -> der", &["det -> \"der\""]),
    ("s -> nuon\nnoun -> \"dog\"", &["s -> noun"]),
    ("s -> np\nnp -> Anna | \"Berta\"", &["np -> \"Anna\" | \"Berta\""]),
    ("s -> name | \"Berta\"\nname -> \"Anna\"", &["s -> name"]),
    ("s -> yes | no", &["s -> \"yes\" | \"no\""]),
    ("s -> a | b\na -> \"a\"\nb -> \"b\"", &["s -> a"]),
    ("s -> a | no\na -> \"a\"", &["~a rule for each alternative"]),
    ("s -> \"a\", \"b\" | \"c\"", &["s -> \"a\" | \"b\" | \"c\""]),
    ("s -> v[SUBCAT elist]\nv[SUBCAT: elist] -> \"v\"", &["s -> v[SUBCAT: elist]"]),
    ("s -> n[HEAD|NUM: sg]\nn[HEAD.NUM: sg] -> \"v\"", &["s -> n[HEAD.NUM: sg]"]),
    ("s -> n[agr: [1]], n[agr: [1]]\nn[agr: sg] -> \"n\"", &["s -> n[agr: ?agr], n[agr: ?agr]"]),
    ("s -> n\nn[agr: [1]] -> \"n\"", &["~one variable such as `?x`"]),
    ("s -> n(C & acc|dat), n(C)\nn(acc) -> \"n\"", &["~write `?C`"]),
    ("s -> a a\na -> \"a\"", &["s => a a", "s -> a, a"]),
    ("[s] -> a_1 a_2; 2 << 1\na -> \"a\"", &["[s] -> a_1, a_2; 2 << 1"]),
    ("s -> a+a\na -> \"a\"", &["s -> a + a"]),
    ("s => a a [0.5]\na -> \"a\"", &["s => a a; weight 0.5"]),
];

#[test]
fn each_slip_gets_the_repair_that_was_meant() {
    for (grammar, expected) in SLIPS {
        let text = format!("start(s)\n{grammar}\n");
        let [diagnostic] = &check(&text)[..] else { panic!("{grammar}: {:?}", check(&text)) };
        let line = |fix| applied(&text, fix).lines().nth(diagnostic.line() - 1).unwrap().to_owned();
        let found: Vec<_> = diagnostic.fixes().map(line).collect();
        match expected[0].strip_prefix('~') {
            Some(advice) => {
                assert!(diagnostic.help().any(|help| help.contains(advice)), "{grammar}");
                assert_eq!(found, [""; 0]);
            }
            None => assert_eq!(found, *expected),
        }
        assert_eq!(wrong_repairs(&text, Severity::Warning), [""; 0]);
    }
}

#[test]
fn the_repairs_of_each_codes_example_are_right() {
    for (example, _) in Code::all().filter_map(Code::example) {
        assert_eq!(wrong_repairs(example, Severity::Warning), [""; 0]);
    }
}

/// Between its spaces stand the parts that a slip is made in.
const GOOD: &str = r#"start(s) : [ v < _ ]
type nom , acc < case
type n [ case: case , num: _ ]
s -> v[ num: ?n , args: ?a ] , np[ case: nom , num: ?n ] , ..?a ; 2 < 3 , weight 0.5
[ np[ case: ?c , num: ?n ] ] -> det( ?c )_1 , adj* , n[ case: ?c , num: ?n ]_3 ; 1 < 3
pp => "in" np[ case: acc ]
det( _ ) < adj else 0.5
n[ case: nom|acc , num: ?n ] -> stem + ending[ num: ?n ]
stem -> "dog" | /[A-Z][a-z]+/
ending[ num: sg ] -> ""
ending[ num: pl ] -> "s"
det( nom ) -> "the" | "a"
det( acc ) -> "some"
adj -> "old"
v[ num: sg , args: < np[ case: acc ] , pp > ] -> "puts" ; 0 < 1
v[ num: pl , args: <> ] -> "bark"
spell "s" as "z"
"#;

/// [`GOOD`] with one of its parts left out, doubled, misspelt or without its signs.
fn slips() -> impl Iterator<Item = String> {
    let parts = GOOD
        .split([' ', '\n'])
        .scan(0, |next, part| Some((std::mem::replace(next, *next + part.len() + 1), part)));
    parts.filter(|(_, part)| !part.is_empty()).flat_map(|(start, part)| {
        let changed = [
            String::new(),
            format!("{part} {part}"),
            part.to_uppercase(),
            part.replace(['"', '?', ':', '.'], ""),
            part.replacen(char::is_alphabetic, "x", 1),
            part.replace([',', ';'], "|").replace("->", "::=").replace('<', ">"),
        ];
        let changed = changed.into_iter().filter(move |new| new != part);
        changed.map(move |new| format!("{}{new}{}", &GOOD[..start], &GOOD[start + part.len()..]))
    })
}

#[test]
fn no_repair_of_a_slip_is_wrong() {
    assert!(check(GOOD).is_empty(), "{:?}", check(GOOD));
    let (mut wrong, mut repairs) = (Vec::new(), 0);
    let (all, mut rng) = (Vec::from_iter(slips()), fastrand::Rng::with_seed(0));
    let sample = rng.choose_multiple(&all, all.len().min(scaled(all.len() as u64) as usize));
    for text in &sample {
        let found = check(text);
        repairs += found.iter().flat_map(Diagnostic::fixes).count();
        // A statement that cannot be read hides the warnings about it, right as its repair may be.
        let is_unread = found.iter().any(|it| it.severity() == Severity::Error);
        wrong.extend(wrong_repairs(
            text,
            if is_unread { Severity::Error } else { Severity::Warning },
        ));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(repairs > 150 * sample.len() / all.len(), "{repairs}");
}

/// Statements in the styles that Daniels (2005) prints in chapters 4, 6 and 7, and what the first
/// repair makes of each. Where there is none, a `~` stands before a part of the advice.
const PRINTED: &[(&str, &str)] = &[
    ("VP → V₁, NP₂, PP₃; 3 < V", "VP → V₁, NP₂, PP₃; 3 < V"),
    ("NP → N₁, Conj₂, N₃ ; 1 ≪ 2, ⟨{1}, N, []⟩", "NP → N₁, Conj₂, N₃ ; 1 ≪ 2, ⟨{1}, N, []⟩"),
    ("(12) [PP] → P₁, [NP₂]; 1 ≪ 2", "[PP] → P₁, [NP₂]; 1 ≪ 2"),
    ("c) NP → Det₁, N₂", "NP → Det₁, N₂"),
    ("NP → Det N", "NP ⇒ Det N"),
    ("[NP] → Det₁ N₂ ; 1 ≪ 2", "[NP] → Det₁, N₂ ; 1 ≪ 2"),
    ("N → n, ...", "N → n"),
    ("⟨[COMPS elist], []⟩", "⟨[COMPS: elist], []⟩"),
    (
        "[p, LOC [1]] → Q₁ R₂;; ⟨{1, 2}, [p, LOC [1]], []⟩",
        "p[LOC: ?loc] → Q₁, R₂;; ⟨{1, 2}, p[LOC: ?loc], []⟩",
    ),
    ("[CAT u, H [1]] → [CAT u, H|H [1]], [CAT b]", "[CAT: u, H: ?h] → [CAT: u, H.H: ?h], [CAT: b]"),
    ("[x₀ [CAT u], x₁ [CAT b]]", "~x₀ is the mother"),
    ("[CAT b, PHON 'b']", "~has another mistake too"),
    ("[CAT: b, PHON: 'b']", "~for an entry, add `->` and its word in quotes"),
    ("V[COMPS: ⟨V[COMPS: ?c] | ?c⟩]", "~for an entry, add `->` and its word in quotes"),
    ("⟨P|Q, R|S|T⟩", "restrict P.Q, R.S.T"),
    ("S → V[COMPS [1]], [1]", "S → V[COMPS: ?comps], ..?comps"),
    (
        "S → V[COMPS ⟨V[COMPS [1]]⟩ ⊕ [1]], [1]",
        "S → V[COMPS: ⟨V[COMPS: ?comps]⟩ ⊕ ?comps], ..?comps",
    ),
    ("[1] < [COMPS [1]]", "?comps < [COMPS: ?comps]"),
    ("S → P₁ P₂; [U [1]] < [W [1]]", "S → P₁, P₂; [U: ?u] < [W: ?u]"),
    ("P[U +] → \"p\"", "P[U: +] → \"p\""),
    ("S → • P₁ P₂", "S ⇒ P₁ P₂"),
    ("S → NP_obj V^head", "~sought in the order written"),
    ("⟨P, [Q, R], ∅⟩", "~go as in `A -> B, C, [D]; 2 < 3`"),
    ("⟨{0}, P, []⟩", "~after the rule's `;`"),
    ("id('NP'(_), [opt('Det'(_)), 'N'(_)]).", "~`?` makes it optional"),
];

#[test]
fn what_is_copied_from_the_thesis_is_read_or_can_be_repaired() {
    for (printed, expected) in PRINTED {
        let text = format!("start(S)\n{printed}\n");
        let errors = |text: &str| {
            Vec::from_iter(check(text).into_iter().filter(|it| it.severity() == Severity::Error))
        };
        let found = errors(&text);
        assert!(found.len() <= 1, "{printed}: {found:?}");
        if let Some(advice) = expected.strip_prefix('~') {
            assert!(found[0].to_human(false).contains(advice), "{}", found[0].to_human(false));
            continue;
        }
        let fix = found.first().and_then(|error| error.fixes().next());
        let repaired = fix.map_or(text.clone(), |fix| applied(&text, fix));
        assert_eq!(repaired.lines().nth(1), Some(*expected), "{found:?}");
        assert!(errors(&repaired).is_empty(), "{repaired}");
    }
}
