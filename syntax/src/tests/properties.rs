//! Seeded properties, over good grammars that are changed at random.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{meaning, problems, repaired};
use crate::ast::{Body, CategoryKind, Form, StatementKind};
use crate::{Position, comments, format, nfc, quote, read, read_category, spell_name};

const STATEMENTS: &[&str] = &[
    "start(s) : [ a < _ , [f: ?x] << b ]",
    "root(s , <a < b>) .",
    "[ s ] → a₁ , [ b(X , y)_2 ]* , ..?c ; 1 ≪ 2 < a ; ; ⟨ { 1 , 2 } , h , [ a < b ] ⟩",
    "s => a? 'to' <b , - > [+f] ?x & c+ ;",
    "v[ f.g : < ?a , b | ?c > , -h , i = `j k` ] -> \"w\" | “x y” | '' ; 0 ~ 1",
    "s -> a , b ; wrap( 2 1.left , 1.head , \"\" ) , <[0] , h , <[]>>",
    "@allow( x , y ) a < b , c << d ,",
    "< np[+f] , [ a < b ] >",
    "type a , b < c [ f : v ]",
    "restrict a.b , c",
    "gaps 1",
    "gaps 0 else 0.5",
    "n[f: a | b , g: ?x & + | -] -> a(b | c)_2+ + 'b'? + [f: x] + + ; weight 1e-6",
    "n -> /a#[b ]\\/+/ | 'b' | /%/ ; weight 0.25 , 0 < 1 else 1 , means { \\x.b(x , \"}\") -> -x' }",
    "< np , [ a < b else 0.5 , weight < else else 2.5E-1 ] >",
    "type a < b [ f : v ] ; 0 < 1 , 1 ~ 2 else 0.5",
    "spell 'b' as ''",
    "hide a , b",
    "include \"x\"",
];

const PIECES: &[&str] = &[
    "",
    " ",
    "\t",
    "\n",
    "\n  ",
    "\r\n ",
    " # c\n ",
    "\n\n% c\n ",
    ",",
    ";",
    "|",
    ":",
    ".",
    "<",
    ">",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "->",
    "=>",
    "-",
    "+",
    "*",
    "?",
    "&",
    "~",
    "=",
    "@",
    "_1",
    "₂",
    "7",
    "a",
    "É",
    "\"",
    "'",
    "`",
    "“",
    "’",
    "\\",
    "/",
    "//",
    "/*",
    "*/",
    "λ",
    "\u{200B}",
    "，",
    "::=",
    "start",
    " + ",
    " else ",
    "weight",
    "means",
    "0.5",
    "spell",
    "[1]",
    "[F x]",
    "⊕",
    "...",
    "type",
    "a-very-long-name-that-takes-up-about-half-of-a-line",
];

/// Statements with a few pieces put in, some in place of other characters.
fn grammars() -> impl Strategy<Value = String> {
    let changes = prop::collection::vec((any::<Index>(), 0..4usize, select(PIECES)), 0..5);
    (prop::collection::vec(select(STATEMENTS), 1..4), changes).prop_map(|(statements, changes)| {
        let mut chars: Vec<char> = statements.join("\n").chars().collect();
        for (index, cut, piece) in changes {
            let at = index.index(chars.len() + 1);
            chars.splice(at..chars.len().min(at + cut), piece.chars());
        }
        chars.into_iter().collect()
    })
}

/// Statements with other layout at their spaces, and long names. A change that breaks one is left out.
fn layouts() -> impl Strategy<Value = String> {
    let gaps = select(&["", "", " ", "  ", "\n", "\n   ", " # c\n ", "\n\n % d\n  "][..]);
    let parts = (
        prop::collection::vec(select(STATEMENTS), 1..4),
        prop::collection::vec((any::<Index>(), gaps), 0..12),
    );
    (parts, 1..70usize).prop_map(|((statements, changes), length)| {
        let mut text = statements.join("\n").replace('b', &"b".repeat(length));
        for (index, gap) in changes {
            let spaces: Vec<_> = text.match_indices(' ').map(|(at, _)| at).collect();
            let Some(&at) = spaces.get(index.index(spaces.len() + 1)) else { continue };
            let changed = format!("{}{gap}{}", &text[..at], &text[at + 1..]);
            if problems(&changed).is_empty() {
                text = changed;
            }
        }
        text
    })
}

fn assert_formatting_keeps(text: &str) {
    let formatted = format(text).unwrap();
    assert_eq!(meaning(&formatted), meaning(text), "{formatted}");
    assert_eq!(format(&formatted).unwrap(), formatted);
    let kept = |text: &str| -> Vec<_> {
        comments(text).map(|at| text[at.range()].trim().to_owned()).collect()
    };
    assert_eq!(kept(&formatted), kept(text));
}

fn names() -> impl Strategy<Value = String> {
    let piece = select(PIECES).prop_filter("one line", |piece| !piece.contains('\n'));
    prop::collection::vec(piece, 0..4).prop_map(|pieces| nfc(&pieces.concat()).into_owned())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: std::env::var("PROPTEST_CASES").map_or(600, |cases| cases.parse().unwrap()),
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_read_with_its_spans_inside_it(text in grammars()) {
        let found = problems(&text);
        for problem in &found {
            prop_assert!(!problem.message.contains(['\n', '\r']));
            prop_assert!(problem.labels.iter().all(|(span, _)| text.get(span.range()).is_some()));
            prop_assert!(problem.repairs.iter().filter(|repair| repair.certain).count() <= 1);
            for repair in &problem.repairs {
                prop_assert!(repair.edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
                prop_assert!(!repair.certain || repaired(&text, repair) != text);
                let left = problems(&repaired(&text, repair));
                prop_assert!(found.len() > 1 || left.is_empty(), "{text}\n{repair:?}\n{left:?}");
            }
        }
        if found.is_empty() {
            assert_formatting_keeps(&text);
        }
        let category = text.split_once(['>', '(']).map_or("", |(_, rest)| rest);
        let span = read_category(category).map_or_else(|problem| problem.labels[0].0, |read| read.span);
        prop_assert!(category.get(span.range()).is_some());
    }

    #[test]
    fn formatting_is_idempotent_and_keeps_meaning_and_comments(text in layouts()) {
        assert_formatting_keeps(&text);
    }

    #[test]
    fn a_spelled_name_reads_back(name in names()) {
        let frames = [
            ("@ -> a", Position::Plain),
            ("[@] => a", Position::Plain),
            ("a -> b[f: @(c)]", Position::Plain),
            ("a => b @_2* [@]", Position::Daughter),
            ("@ < @", Position::Side),
            ("a -> b; @(c) < @", Position::Side),
            ("a(@) -> b", Position::Argument),
            ("a -> <@, @>", Position::Member),
            ("a -> [+@], [@: b]", Position::Feature),
        ];
        for (frame, position) in frames {
            let expected = meaning(&frame.replace('@', "`PLACE`")).replace("\"PLACE\"", &format!("{name:?}"));
            prop_assert_eq!(meaning(&frame.replace('@', &spell_name(&name, position))), expected);
        }
        let spelled = spell_name(&name, Position::Plain);
        prop_assert_eq!(read_category(&spelled).unwrap().kind, CategoryKind::Name(name.as_str().into()));
    }

    #[test]
    fn a_quoted_word_reads_back(word in names()) {
        let text = format!("a -> {0} | {0}", quote(&word));
        let Some(StatementKind::Rule(rule)) = read(&text).next().map(|read| read.kind) else { panic!("{text}") };
        let Body::Entries(entries) = rule.body else { panic!("{text}") };
        let [Form::Words(first), Form::Words(second)] = &entries[..] else { panic!("{text}") };
        prop_assert_eq!([&first.text, &second.text], [&word, &word]);
    }
}
