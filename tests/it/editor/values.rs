//! Features, values, words and tables in the editor, through the library.

use gidlp::{CompletionKind, Workspace};

const GRAMMAR: &str = r#"start(s) : [clitic second]
type nom, acc, dat < kase
type sg, pl < number
type v [num: number]
resolve case
forget args
s -> n[case: nom], v[args: <n> ++ ?rest], clitic(weak)
v -> "sieht" | "Rose"
table "nouns.csv" as n[case: $case, gender: $gender, lemma: $lemma] -> $lemma; gloss $english
sounds {
    Vowel = "a e"
}
"#;
const NOUNS: &str =
    "Lemma,Case,Gender,English,Note\nRose,nom,f,rose,old nom\nsee,\"nom|acc\", m|f ,lake\n";

fn workspace(grammar: &str) -> Workspace {
    let mut workspace = Workspace::new();
    workspace.set_text("g.gidlp", grammar);
    workspace.set_text("nouns.csv", NOUNS);
    workspace
}

fn offset(marked: &str) -> usize {
    GRAMMAR.find(&marked.replace('¦', "")).unwrap() + marked.find('¦').unwrap()
}

#[test]
fn completion_offers_what_fits_after_a_feature_or_in_a_new_form() {
    for (line, kind, expected) in [
        ("s -> n[case: ", CompletionKind::Value, "acc dat nom"),
        ("[case: nom|a", CompletionKind::Value, "acc dat nom"),
        ("s -> v[num:", CompletionKind::Value, "number pl sg"),
        ("s -> v[agr.gender = ", CompletionKind::Value, "f m"),
        (
            "table \"nouns.csv\" as n[case: $",
            CompletionKind::Variable,
            "Case English Gender Lemma Note",
        ),
        ("sounds {\n  Back = \"a\"\n  V = Back\n  \"t\" -> ", CompletionKind::Category, "Back V"),
        ("clitic ", CompletionKind::Keyword, "second"),
        ("forget ", CompletionKind::Feature, "args case gender lemma num"),
    ] {
        let text = format!("{GRAMMAR}{line}");
        let all = workspace(&text).completions("g.gidlp", text.len());
        assert_eq!(Vec::from_iter(all.iter().map(|it| it.label())).join(" "), expected, "{line}");
        assert!(all.iter().all(|it| it.kind() == kind), "{line}");
    }
    let text = format!("{GRAMMAR}s -> n[new: ");
    assert!(
        workspace(&text).completions("g.gidlp", text.len()).iter().any(|it| it.label() == "sg")
    );
}

#[test]
fn hover_knows_words_features_values_and_keywords() {
    let mut workspace = workspace(GRAMMAR);
    for (marked, expected) in [
        ("case: n¦om", "`nom`\n\nA value of `case`, beside `acc` and `dat`.\n\nSupertypes: `kase`"),
        ("d¦at", "`dat`\n\nA value of `case`"),
        ("ka¦se", "`kase`\n\nA type of the values of `case`."),
        ("we¦ak", "`weak`\n\nA value of argument 1 of `clitic`."),
        ("n[ca¦se", "The feature `case`.\n\nValues: `acc`, `dat` and `nom`.\n\nWritten on `n`."),
        ("resolve ca¦se", "`resolve` makes a copy"),
        ("n¦um:", "Declared by `v`."),
        ("forget a¦rgs", "`forget` takes it"),
        ("for¦get", "its mother loses these features"),
        ("res¦olve", "one copy for each"),
        ("> +¦+", "The two lists"),
        ("sec¦ond", "right after one element"),
        ("\"Ro¦se", "`\"Rose\"` has 2 entries:\n\n- `v` (`g.gidlp:8`)\n- `n[case: nom, gender: f"),
        ("\"Ro¦se", "glossed `rose` (`nouns.csv:2`)"),
        ("ta¦ble", "Each row of `nouns.csv`"),
        ("$gen¦der", "The cell under `gender` in `nouns.csv`. It holds a type or a value"),
        ("sou¦nds", "These rules apply"),
    ] {
        let hover = workspace.hover("g.gidlp", offset(marked)).map(|it| it.to_string());
        assert!(hover.as_ref().is_some_and(|it| it.contains(expected)), "{marked}: {hover:?}");
    }
}

#[test]
fn renaming_reaches_the_cells_of_a_table() {
    let mut workspace = workspace(GRAMMAR);
    let mut texts = [GRAMMAR.to_owned(), NOUNS.to_owned()];
    for (place, new) in workspace.rename("g.gidlp", offset("n¦om"), "subject").unwrap().iter().rev()
    {
        texts[usize::from(place.path() == "nouns.csv")].replace_range(place.range(), new);
    }
    assert_eq!(
        texts,
        [
            GRAMMAR.replace("nom", "subject"),
            NOUNS.replace(",nom", ",subject").replace("nom|", "subject|")
        ]
    );
    assert_eq!(workspace.references("g.gidlp", offset("a¦cc"), true).len(), 2);
}

#[test]
fn a_renaming_that_a_table_cannot_follow_is_refused() {
    let other = "start(x)\ntable \"nouns.csv\" as x[c: $case] -> $lemma";
    for (added, other, old, new, reason) in [
        ("table \"gone.csv\" as n -> $lemma", "", "nom", "x", "first repair line 13"),
        ("table \"nouns.csv\" as n[f: $note] -> $lemma", "", "nom", "x", "line 2 of nouns.csv"),
        ("", "", "nom", "f", "`f` is in use"),
        ("", "", "nom", "a, b", "cannot take a name with `,`"),
        ("x -> n[lemma: see]", "", "see", "mere", "line 3 of nouns.csv is also a word"),
        ("", other, "nom", "subject", "which other.gidlp reads too"),
        ("table \"nouns.csv\" as n[f: $none] -> $lemma", "", "nom", "x", "repair the headings"),
        ("table \"nouns.csv\" n -> $lemma", "", "nom", "x", "first repair line 13"),
    ] {
        let text = format!("{GRAMMAR}{added}");
        let mut workspace = workspace(&text);
        workspace.set_text("other.gidlp", other);
        let error = workspace.rename("g.gidlp", text.find(old).unwrap(), new).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn an_interrupted_question_has_no_answer_and_never_half_of_one() {
    let (mut workspace, at) = (workspace(GRAMMAR), offset("n¦om"));
    for stops in [true, false] {
        let (renamed, hover, places) = gidlp::interruptible(
            move || stops,
            || {
                let renamed = workspace.rename("g.gidlp", at, "subject");
                (renamed, workspace.hover("g.gidlp", at), workspace.references("g.gidlp", at, true))
            },
        );
        assert_eq!([renamed.is_err(), hover.is_none(), places.is_empty()], [stops; 3]);
    }
}
