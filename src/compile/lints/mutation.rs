//! Good grammars, damaged at random, give no panic and no place outside their text.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::base::diagnostic::LineIndex;
use crate::base::diagnostic::render::human;
use crate::compile::lower::lower_text;

const GRAMMARS: &[&str] = &[
    r#"start(s) : [verb < _, np < adv]   # the root domain
gaps 2
s -> verb, np_4, adv*; 1 < 4, <{4, 3}, mf, [np << adv]>
[np] -> det?, n; 1 << 2
n => adj n
<adv, []>
det < adj < n
verb -> "sieht" | "zu lesen"
@allow(unused-category)
pp -> "in", np; <{0}, pp, []>
det -> "der"
n -> "राम"
  | "語"
adj -> ""
adv -> "dort"
"#,
    r#"start(s[+fin])
type nom, acc < case
type sign [case: _, sc: _]
type v, n < sign
restrict sc.first
s[fin: ?f] -> v[sc: ?list] & [fin: ?f], ..?list
s -> np(Case), np(Case); wrap(1.left, 1.head 2, "")
np(?c) → n[case: ?c]₁, e; ⟨{1}⟩
v[sc: <np(nom), n[case: acc] | <>>] -> “sees”; 0 ~ 1, 1 < 2
?x & n < [sc.first: ?x]
n[case: nom] -> 'she'
e -> ""
"#,
];

const PIECES: &[&str] = &[
    "",
    "",
    "",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "<",
    ">",
    "<<",
    "~",
    "->",
    "=>",
    ",",
    ";",
    "|",
    ":",
    ".",
    "\"",
    "'",
    "`",
    "?",
    "?x",
    "*",
    "+",
    "&",
    "_",
    "_1",
    "0",
    "1",
    "9",
    "99999999999",
    "\n",
    "\r",
    "\r\n",
    "\t",
    " ",
    "#",
    "%start s\n",
    "@allow(",
    "type ",
    "include \"x\"",
    "start(n)",
    "s",
    "np",
    "nр",
    "é",
    "e\u{301}",
    "\u{301}",
    "\u{200B}",
    "\u{202E}",
    "\u{1B}",
    "\u{2028}",
    "\u{FEFF}",
    "𐌰",
    "::=",
    "\\",
    "\ns -> s\n",
    "\nn -> n, n\n",
    "\nadv -> \"dort\"\n",
    "\n?x -> ?x\n",
    "\ntype sign < n\n",
];

/// A place, a number of characters to remove there, and what to put in.
fn damage() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    prop::collection::vec((any::<Index>(), 0..4_usize, select(PIECES)), 1..5)
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(2005),
        failure_persistence: None,
        cases: crate::base::testing::scaled(1500) as u32,
        ..Config::default()
    })]

    #[test]
    fn every_finding_can_be_shown(grammar in select(GRAMMARS), damage in damage()) {
        let mut text = grammar.to_owned();
        for (place, removed, piece) in damage {
            let start = text.floor_char_boundary(place.index(text.len() + 1));
            let length: usize = text[start..].chars().take(removed).map(char::len_utf8).sum();
            text.replace_range(start..start + length, piece);
        }
        let lowered = lower_text("grammar.gidlp", &text);
        let index = LineIndex::new(&lowered.sources);
        for finding in super::findings(&lowered) {
            prop_assert!(!finding.labels.is_empty(), "{text}");
            let edits = finding.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.at);
            for at in finding.labels.iter().map(|label| label.at).chain(edits) {
                let source = &lowered.sources.file(at.file).text;
                prop_assert!(source.get(at.span.range()).is_some(), "{finding:?} in {text}");
            }
            let shown = human(&finding, &index, false);
            prop_assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
            prop_assert_eq!(shown.matches("╰─").count(), finding.labels.len(), "{}", shown);
        }
    }
}

#[test]
fn the_grammars_are_good() {
    for grammar in GRAMMARS {
        assert_eq!(lower_text("grammar.gidlp", grammar).findings, []);
    }
}
