//! Words, weights and meanings in the editor, through the library.

use gidlp::{Place, Workspace};

const GRAMMAR: &str = r#"start(s)
hide np
type verb; 0 < 1
s -> verb[takes: ?a], ..?a; 1 < 2 else 0.5, means {$1($2)}
np(C) -> n[case: ?C]_4, adj*; weight 0.25, means {\x.(known(x) & $2($4))}
np(nom) < np(acc) else 0.9
n[case: ?c] -> stem + ending[case: ?c]
stem -> "dōn" | /[A-Z]\w+/; means {$0}
ending[case: nom|acc] -> "um"
adj -> "bonum"; means {\N.known(N)}
verb[takes: <np(nom), np(acc)>] -> "habet"; means {\x y.have(x, y)}
spell "ō" as "o"
"#;

/// A workspace with the grammar, and the offset of the `¦` in a part of it.
fn at(marked: &str) -> (Workspace, usize) {
    let mut workspace = Workspace::new();
    workspace.set_text("g", GRAMMAR);
    (workspace, GRAMMAR.find(&marked.replace('¦', "")).unwrap() + marked.find('¦').unwrap())
}

fn shown(places: &[Place]) -> Vec<String> {
    let show = |place: &Place| format!("{} {}", place.start().0, &GRAMMAR[place.range()]);
    places.iter().map(show).collect()
}

#[test]
fn hover_explains_each_form() {
    for (marked, expected) in [
        ("¦n[case: ?c] ->", "1 word, from 0 rules, 0 entries and 1 word rule"),
        ("¦stem +", "1 entry and 1 pattern"),
        ("hide n¦p", "Trees leave out its phrases"),
        ("s -> ¦verb", "Its words carry: `0 < 1`"),
        ("nom|a¦cc", "Supertypes: `acc|nom`"),
        ("1 < ¦2", "Token 2 is `..?a`"),
        ("; ¦0 < 1", "Token 0 is the entry"),
        ("else 0¦.5", "Breaking this preference multiplies the weight of a parse by 0.5"),
        (") ¦< np(acc) else", "can apply in:\n\n- the root domain"),
        ("wei¦ght", "by 0.25"),
        ("/[A¦-Z]", "A pattern"),
        ("sp¦ell", "Wherever the grammar has `\"ō\"`, a sentence may have `\"o\"`"),
        ("$1($¦2)", "one argument for each member of `..?a`"),
        ("$¦2($4)", "each copy of `adj*`"),
        ("$¦4", "the meaning of `n[case: ?C]_4`"),
        ("$¦0", "the entry's word"),
        ("ha¦ve(", "`have` is a constant"),
    ] {
        let (mut workspace, offset) = at(marked);
        let hover = workspace.hover("g", offset).map(|hover| hover.to_string()).unwrap_or_default();
        assert!(hover.contains(expected), "{marked}: {hover}");
    }
}

#[test]
fn names_tokens_and_variables_lead_to_their_places() {
    for (marked, expected) in [
        ("+ end¦ing", &["9 ending"][..]),
        ("hide n¦p", &["5 np"]),
        ("$¦4", &["5 n[case: ?C]_4"]),
        ("1 < ¦2", &["4 ..?a"]),
        ("known(¦N)", &["10 N"]),
    ] {
        let (mut workspace, offset) = at(marked);
        assert_eq!(shown(&workspace.definitions("g", offset)), expected, "{marked}");
    }
    let (mut workspace, offset) = at("¦known(x)");
    assert_eq!(shown(&workspace.references("g", offset, true)), ["5 known", "10 known"]);
    assert!(workspace.rename("g", offset, "seen").is_err());
}

#[test]
fn renaming_reaches_pieces_choices_and_hide() {
    for (marked, new, expected) in [
        ("¦stem +", "root", GRAMMAR.replace("stem", "root")),
        ("nom|a¦cc", "Acc", GRAMMAR.replace("(acc", "(`Acc`").replace("acc", "Acc")),
        ("¦np(C)", "dp", GRAMMAR.replace("np", "dp")),
    ] {
        let (mut workspace, offset) = at(marked);
        let mut text = GRAMMAR.to_owned();
        for (place, new) in workspace.rename("g", offset, new).unwrap().iter().rev() {
            text.replace_range(place.range(), new);
        }
        assert_eq!(text, expected);
    }
}

#[test]
fn completion_knows_clauses_and_terms() {
    for (line, offered, withheld) in [
        ("", &["spell", "hide", "stem"][..], "weight"),
        ("n -> stem + ", &["ending"], "known"),
        ("n -> stem, adj;\n  ", &["weight", "means"], "spell"),
        ("stem -> /a", &[], "adj"),
        ("n -> stem_7, adj; means {\\thing.", &["$7", "$2", "thing", "known", "exists"], "stem"),
        ("adj -> \"a\"; means {f($", &["$0", "have"], "$1"),
    ] {
        let (mut workspace, text) = (Workspace::new(), format!("{GRAMMAR}{line}"));
        workspace.set_text("g", &text);
        let completions = workspace.completions("g", text.len());
        let has = |label: &str| completions.iter().any(|it| it.label() == label);
        assert!(
            offered.iter().all(|label| has(label)) && !has(withheld),
            "{line}: {completions:?}"
        );
        assert!(
            completions
                .iter()
                .all(|it| it.place().range().len() == usize::from(line.ends_with('$')))
        );
    }
}

#[test]
fn no_offset_of_a_half_written_grammar_is_a_fault() {
    let mut workspace = Workspace::new();
    for (end, _) in GRAMMAR.char_indices().step_by(3) {
        workspace.set_text("g", &GRAMMAR[..end]);
        for offset in [end.saturating_sub(2), end, end + 1] {
            let places =
                workspace.completions("g", offset).into_iter().map(|it| it.place().clone());
            let places =
                places.chain(workspace.hover("g", offset).and_then(|it| it.place().cloned()));
            assert!(
                places.chain(workspace.definitions("g", offset)).all(|it| it.range().end <= end)
            );
        }
    }
}
