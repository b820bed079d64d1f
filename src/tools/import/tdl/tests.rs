//! Imports of small grammars, and of grammars with one mistake.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::import;
use crate::base::source::{SourceFile, Sources};
use crate::compile::lower::Buffers;
use crate::{Grammar, Sentence};

const CONFIG: &str = "grammar-top := \"../top.tdl\". ; the top\npreprocessor := ../p.rpp.\n\
    parsing-roots := Root.\ndeleted-daughters := ARGS DTR.\n";

const REPP: &str = ";; separators\n:[ \\t=,]\n!^(.+)$\t\t \\1 \n!  +\t\t \n";

const TOP: &str = r#":begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
bool := *top*. + := bool. - :< bool.
#| A block
comment. |#
Sign := *top* & [ STEM list, ARGS list, DONE bool ] """Any "sign".""".
sign :+ [ RELS diff-list ].
word := sign. phrase := sign & [ DONE + ].
affixed := word & [ DONE +, ARGS < word & [ DONE - ] > ].
one-list := cons & [ REST null ].
pair := phrase & [ ARGS.FIRST word & [ DONE + ], ARGS.REST one-list & < [ DONE + ], ... > ].
:end :type.
:begin :instance :status lex-entry. :include "words". :end :instance.
:begin :instance :status lex-rule.
plural := %suffix (* S) (* es) affixed.
un := %prefix (* un-) affixed.
:end :instance.
:begin :instance :status rule. both := pair. :end :instance.
:begin :instance. root := phrase. :end :instance.
"#;

const WORDS: &str = r#"; Nouns
dog := word & [ STEM < "Dog" >, DONE -, RELS <! "sign", #once !> ].
dog2 := word & [ STEM < "Dog" >, DONE -, RELS <! "sign", #once !> ].
ice := word & [ STEM < "ice" . < "cream" > >, DONE -, RELS <! !> ].
"#;

/// The grammar if there is one, and each finding with its file and the text that it marks.
fn imported(top: &str, words: &str, lossy: bool) -> (Option<String>, Vec<String>) {
    let mut files = Buffers::default();
    [("top.tdl", top), ("words.tdl", words), ("p.rpp", REPP)]
        .into_iter()
        .for_each(|it| files.insert(it.0, it.1));
    let mut sources = Sources { files: vec![SourceFile::new("ace/config.tdl", CONFIG)] };
    let imported = import(&mut sources, &files, lossy);
    let findings = imported.findings.iter().map(|finding| {
        let at = finding.at().unwrap();
        let file = sources.file(at.file).path.file_name().unwrap();
        format!("{} `{}`: {}", file.display(), sources.text(at), finding.message)
    });
    (imported.grammar, findings.collect())
}

#[test]
fn an_imported_grammar_counts_as_its_source_does() {
    let (text, findings) = imported(TOP, WORDS, false);
    assert_eq!(findings, [""; 0]);
    let text = text.unwrap();
    for line in [
        "forget args",
        "separators \",\" | \"=\"",
        "# A block\n# comment.\n# Any \"sign\".\ntype sign [stem: list, args: list, done: bool]",
        "type both < pair\nboth[args: <?dtr1, ?dtr2>] => ?dtr1 ?dtr2",
        "un[args: <?dtr1>] -> \"un-\" + ?dtr1",
        "type `\"sign\"` < string",
    ] {
        assert!(text.contains(&format!("\n{line}\n")), "{line}\n{text}");
    }
    let grammar = Grammar::from_source("imported", &text).unwrap();
    let parse = |text: &str| grammar.parser().parse_sentence(&Sentence::new(text)).unwrap();
    let count = |text| parse(text).count().to_string();
    let sentences = ["dogs=doges", "un-ice cream ice creams", "ice creams dogs dogs", "dog dogs"];
    assert_eq!(sentences.map(count), ["4", "1", "4", "0"]);
}

#[test]
fn each_mistake_gets_one_error_at_its_place() {
    for (words, expected) in [
        ("a := word & [ STEM < \"a\" > .", "`.`: expected `,`, `&` or `]`"),
        ("a := word & [ STEM < \"a > ].", "`\"`: expected `\"` to end this string on its line"),
        ("a = word.", "`=`: expected `:=` or `:+`"),
        ("a := word\nb := word.", "`b`: expected `&` or `.`"),
        ("a := word &", "`a := word &`: expected a type, a string, a coreference, `[` or `<`"),
        ("a := wort & [ STEM < \"a\" > ].", "`wort`: the type `wort` is not defined"),
        ("a := word & [ STEM < \"a\" >, DUN + ].", "`DUN`: no type introduces the feature `dun`"),
        ("a := word.", "`a`: `a` is an entry without words"),
        ("a := word & [ STEM < \"a\" >, DONE bool /l + ].", "`/`: a default cannot be imported"),
        ("%(letter-set (!v ae))", "`%(letter-set (!v ae))`: a letter set cannot be imported"),
        (":include \"words\".", "`\"words\"`: cannot read ace/../words.tdl"),
        (":end :type.", "`:end`: this `:end` has no `:begin` of its kind"),
        (
            ":begin :instance :status token-mapping-rule. a := b. :end :instance.",
            "`token-mapping-rule`: token mapping cannot be imported",
        ),
        (
            ":begin :instance :status lex-rule. y := %suffix (y ies) affixed. :end :instance.",
            "`(y ies)`: an affix that replaces letters cannot be imported",
        ),
        (
            ":begin :instance :status rule. r := phrase. :end :instance.",
            "`r`: `r` is a rule without a known number of daughters",
        ),
    ] {
        assert_eq!(imported(TOP, words, false), (None, vec![format!("words.tdl {expected}")]));
        let is_left_out = expected.ends_with("cannot be imported");
        assert_eq!(imported(TOP, words, true).0.is_some(), is_left_out, "{words}");
    }
}

#[test]
fn deep_nesting_is_an_error() {
    let (_, findings) = imported(TOP, &format!("a := {}", "[ ARGS < ".repeat(10_000)), false);
    assert!(findings[0].ends_with("expected less nesting"), "{findings:?}");
}

const PIECES: &[&str] = &[
    "", " ", "\n", ".", ",", "&", "[", "]", "<", ">", "<!", "!>", "...", "#", "#-", "\"", "\"\"\"",
    "\\", ";", "#|", "/", "^", "%", "(", ")", "*", ":=", ":+", "`", "'", "_", "_1", "é", "₂",
    "\u{200C}", "\u{2028}", "nil", "*top*",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_readable_grammar_or_located_errors(
        changes in prop::collection::vec((any::<Index>(), 0..4usize, select(PIECES)), 1..3),
    ) {
        let mut chars: Vec<char> = TOP.replace(":include \"words\".", WORDS).chars().collect();
        for (index, cut, piece) in changes {
            let at = index.index(chars.len());
            chars.splice(at..chars.len().min(at + cut), piece.chars());
        }
        match imported(&String::from_iter(chars), "", true) {
            (Some(grammar), _) => prop_assert_eq!(gidlp_syntax::format(&grammar), Ok(grammar)),
            (None, findings) => prop_assert!(!findings.is_empty()),
        }
    }
}
