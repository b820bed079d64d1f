//! Highlights and the outline, through the library.

use gidlp::{Highlight, OutlineItem, Workspace, highlight};

use crate::support::repository;

/// The text with the first letters of each highlight's name after it: `np‹cat›`.
fn marked(path: &str, text: &str) -> String {
    let mut marked = text.to_owned();
    for (range, kind) in highlight(path, text).into_iter().rev() {
        marked.insert_str(range.end, &format!("‹{}›", &kind.name()[..3]));
    }
    marked
}

/// Each line is a text with its highlights.
fn assert_marked(path: &str, expected: &[&str]) {
    let marks = regex::Regex::new("‹...›").unwrap();
    for expected in expected {
        assert_eq!(marked(path, &marks.replace_all(expected, "")), *expected);
    }
}

#[test]
fn each_form_has_its_highlights() {
    assert_marked(
        "g.gidlp",
        &[
            "start‹key›(s‹cat›) : [v‹cat›[+‹ope›fin‹fea›] <‹ope› _‹var›] # root‹com›",
            "[np‹cat›(Case‹var›)] ->‹ope› n‹cat›(acc‹val›)_4‹num›, adj‹cat›_2‹num›*‹ope›; 2‹num› <<‹ope› 4‹num› else‹key› 0.25‹num›",
            "v‹cat›[agr‹fea›.num‹fea›: sg‹val›|‹ope›pl‹val›, comps‹fea›: <‹ope›np‹cat›, pp‹cat›>‹ope› ++‹ope› ?r‹var›, aux‹fea›: -‹val›] ->‹ope› \"#\"‹str› |‹ope› /a#/‹pat›",
            "s‹cat› ->‹ope› v‹cat›, ..‹ope›?l‹var›; weight‹key› 1e-6‹num›, wrap‹key›(1‹num›.left‹key›, \"\"‹str›, 2‹num›)",
            "n‹cat› ->‹ope› \"ev\"‹str›; gloss‹key› \"house\"‹str›, means‹key› {\\‹ope›x‹var›.all‹key› y‹var›.$0‹var›(x‹var›, kim‹con›) # c‹com›\n}",
            "type‹key› prep‹cat› <‹ope› word‹cat› [case‹fea›: acc‹val›]; 0‹num› <‹ope› 1‹num›",
            "@allow‹key›(dead-rule‹con›) gaps‹key› 0‹num› else‹key› 0.3‹num›",
            "[case‹fea›: nom‹val›] second‹key› after‹key› phrase‹cat› else‹key› 0.5‹num›",
            "strict‹key›\nresolve‹key› topo‹fea›\nforget‹key› args‹fea›, dtrs‹fea›\nspell‹key› \"ā\"‹str› as‹key› \"a\"‹str›",
            "table‹key› \"n.csv\"‹str› as‹key› n‹cat›[decl‹fea›: $decl‹var›] ->‹ope› $stem‹var›; gloss‹key› $english‹var›",
            "sounds‹key› {\n V‹cat› =‹ope› \"a e\"‹str› % c‹com›\n \"t\"‹str› ->‹ope› \"d\"‹str› /‹ope› V‹cat›*‹ope› _‹ope› $‹ope›\n}",
        ],
    );
}

#[test]
fn a_keyword_is_a_name_where_a_name_stands() {
    assert_marked(
        "g.gidlp",
        &[
            "type‹cat› ->‹ope› start‹cat›, weight‹cat›; weight‹cat› <‹ope› second‹cat›",
            "table‹cat› =>‹ope› first‹cat› second‹cat› else‹cat›",
            "hide‹cat› <‹ope› after‹cat›\nhide‹key› second‹cat›",
        ],
    );
}

#[test]
fn a_half_written_statement_keeps_its_highlights() {
    assert_marked(
        "g.gidlp",
        &[
            "np‹cat›[case‹fea›: nom‹val›, nu‹fea›\nv‹cat› ->‹ope› \"se‹str›\r\nn‹cat› ->‹ope› \"a\"‹str›; means‹key› {f‹con›(",
            "sounds‹key› {\n V‹cat› =‹ope›",
        ],
    );
}

#[test]
fn a_suite_has_highlights_for_all_but_its_words() {
    assert_marked(
        "g.test",
        &[
            "# Cats‹com›\nthe a#b 10:30 % c‹com›\n*‹key›cat the\r\n2:‹num› a > b",
            "*‹key› word:‹key› evlar =>‹ope› house-PL‹str›",
            "better:‹key› a b >‹ope› b a",
            "best:‹key› a =>‹ope› (s‹cat› (n‹cat› 0‹num›=a))",
            "inf:‹num› a =>‹ope› {exists‹key› x‹var›.dog‹con›(x‹var›)}",
        ],
    );
    assert_eq!(highlight("nouns.csv", "stem,decl\n"), []);
}

/// The reader is the judge: it is what renaming goes by.
#[test]
fn the_names_of_the_bundled_grammars_are_highlighted_as_names() {
    let mut count = 0;
    for file in gidlp::find_files(&[repository("grammars")], "gidlp").unwrap() {
        let text = std::fs::read_to_string(&file).unwrap();
        let mut workspace = Workspace::new();
        let table_or_sounds =
            |line: &&str| line.starts_with("table ") || line.starts_with("sounds");
        for statement in gidlp_syntax::read(&text) {
            let own = &text[statement.span.range()];
            workspace.set_text("statement", own);
            for (range, kind) in highlight(&file, own) {
                let is_name =
                    matches!(kind, Highlight::Category | Highlight::Feature | Highlight::Value);
                let found = workspace.name_to_rename("statement", range.start);
                // Built-in names and constants are refused.
                if let (Ok(found), false) = (found, table_or_sounds(&own)) {
                    let is_found = found.is_some_and(|place| place.range() == range);
                    assert_eq!(is_name, is_found, "{} in {own}", &own[range]);
                    count += 1;
                }
            }
        }
    }
    assert!(count > 10_000, "{count}");
}

#[test]
fn every_prefix_has_highlights_in_order_and_within_lines() {
    for name in ["sounds.gidlp", "words.gidlp", "turkish.test"] {
        let text = std::fs::read_to_string(repository("grammars/turkish").join(name)).unwrap();
        for (end, _) in text.char_indices().step_by(7) {
            let mut done = 0;
            for (range, _) in highlight(name, &text[..end]) {
                assert!(done <= range.start && !range.is_empty(), "{}", &text[..end]);
                done = range.end;
                assert!(!text[..end][range].contains('\n'));
            }
        }
    }
}

#[test]
fn the_outline_groups_the_rules_of_a_category() {
    fn show(symbol: &OutlineItem) -> String {
        let (whole, name) = (symbol.place().range(), symbol.name_place().range());
        assert!(whole.start <= name.start && name.end <= whole.end, "{symbol:?}");
        let line = format!("{:?} {} · {}", symbol.kind(), symbol.name(), symbol.detail());
        let children = symbol.children().iter().map(|child| format!("  {}", show(child)));
        format!("{}\n", line.trim_end_matches([' ', '·'])) + &children.collect::<String>()
    }
    let text = r#"start(s)
include "more.gidlp"
type nom, acc < case
np(nom) -> det, n; 1 < 2
np(acc) -> "him"
clitic second
v -> "sees" |
    "hears"
vp -> v np[
table "n.csv" as n -> $stem
strict
sounds {
    V = "a e"
    "t" -> "d" / V _
}"#;
    let mut workspace = Workspace::new();
    workspace.set_text("g", text);
    let expected = r#"Declaration start(s)
File "more.gidlp"
Type nom · < case
Type acc · < case
Rule np · 2 statements
  Rule np(nom) · -> det, n
  Entry np(acc) · -> "him"
Constraint clitic second
Entry v · -> "sees" | "hears"
Rule vp · -> v np[
File "n.csv" · n -> $stem
Declaration strict
Declaration sounds
  Type V · = "a e"
  Rule "t" -> "d" / V _
"#;
    assert_eq!(workspace.outline("g").iter().map(show).collect::<String>(), expected);
}
