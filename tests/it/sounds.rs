//! Sound rules, glosses and tables.

use gidlp::{Compiler, Format, Grammar, OutputOptions, Sentence};

use crate::support::Project;

const NOUNS: &str = r#"start(n)
n -> stem + plural? + ending?
stem -> "ev"; gloss "house"
stem -> "kita{B}"; gloss "book"
plural -> "l{A}r"; gloss "PL"
ending -> "{A}"; gloss "DAT"
sounds {
    V = "a e i"
    C = "l r t v {B}"
    "{A}" -> "a" / "a" C* _
    "{A}" -> "e"
    "{B}" -> "b" / _ + V
    "{B}" -> "p"
}
"#;

fn grammar(text: &str) -> Grammar {
    Grammar::from_source("g.gidlp", text).unwrap()
}

/// The counts of the words, or `limit`.
fn counts(grammar: &Grammar, words: &str) -> String {
    let count = |word| {
        grammar
            .parser()
            .parse_sentence(&Sentence::new(word))
            .map_or("limit".into(), |it| it.count().to_string())
    };
    words.split(' ').map(count).collect::<Vec<_>>().join(" ")
}

fn igt(grammar: &Grammar, sentence: &str) -> String {
    let tree = grammar.parse(sentence).unwrap().try_trees().next().unwrap().unwrap();
    tree.render(Format::Igt, &OutputOptions::new()).unwrap()
}

/// What `check` prints for a grammar with this block.
fn checked(block: &str) -> String {
    let text = format!("start(n)\nn -> \"ata\" + \"d\"\nsounds {{\nV = \"a e\"\n{block}\n}}\n");
    let run = Project::new().file("g.gidlp", text).run(&["check", "g.gidlp"]);
    run.stdout + &run.stderr
}

#[test]
fn the_compiled_form_and_the_bytes_keep_the_rules_and_their_order() {
    let source = grammar(NOUNS);
    let compiled = grammar(&source.compiled_text());
    assert_eq!(compiled.compiled_text(), source.compiled_text());
    for copy in [&source, &compiled, &Grammar::from_bytes(&source.to_bytes()).unwrap()] {
        assert_eq!(
            counts(copy, "kitaba kitap kitapa evlere evlara EVLER ev-ler e-vler"),
            "1 1 0 1 0 1 1 0"
        );
    }
    let (special, general) = ("    \"{B}\" -> \"b\" / _ + V\n", "    \"{B}\" -> \"p\"\n");
    let swapped = NOUNS.replace(special, "").replace(general, &[general, special].concat());
    let project = Project::new().file("a.gidlp", NOUNS).file("b.gidlp", swapped);
    let moved = "+ \"{B}\" -> \"p\"\n- \"{B}\" -> \"p\"\n  in the `sounds` block\n";
    assert_eq!(project.run(&["diff", "a.gidlp", "b.gidlp"]).expect(1).stdout, moved);
}

#[test]
fn the_formatter_lays_out_the_block_and_keeps_its_comments() {
    let text = "sounds   {  # a\nV=\"a e\"|\"i\"\n\n  # b\n \"t\"->\"d\"/ ^( V|\"r\" ) * _ V ?$ # c\n   }\n";
    let tidy = "sounds {  # a\n    V = \"a e\" | \"i\"\n\n    # b\n    \"t\" -> \"d\" / ^ (V | \"r\")* _ V? $  # c\n}\n";
    let project = Project::new().file("g.gidlp", text);
    project.run(&["fmt", "g.gidlp"]).expect(0);
    assert_eq!(project.read("g.gidlp"), tidy);
    project.run(&["fmt", "--check", "g.gidlp"]).expect(0);
}

#[test]
fn each_mistake_in_the_block_gets_its_own_message() {
    for (line, message) in [
        ("a -> b || c _ d", "is `\"a\" -> \"b\" / \"c\" _ \"d\"` here"),
        ("\"d\" -> \"t\" / _ #", "`#` starts a comment"),
        ("\"d\" -> \"t\" / # _", "`#` starts a comment"),
        ("\"d\" -> \"t\" / _ .#.", "`#` starts a comment"),
        ("d -> \"t\"", "letters stand in quotes"),
        ("\"d\" -> 0", "stands for no letters"),
        ("\"d\" -> \"t\" / V_V", "expected `_`"),
        ("\"d\" -> \"t\" / Vowel _", "there is no class `Vowel`"),
        ("C = \"t\"\nV -> C", "`V` and `C` do not pair"),
        ("V V -> V", "more than once"),
        ("\"d\" -> V", "no class to pair with"),
        ("\"a e\" -> \"i\"", "only a class is split at spaces"),
        ("V = \"i\"", "defined twice"),
        ("\"x\" -> \"t\"", "idle-sound-rule"),
        ("\"d\" -> \"t\"\n\"d\" -> \"n\" / V _", "replaced it everywhere"),
        ("\"d\" -> \"{D}\"", "no sound rule removes `{D}`"),
    ] {
        let printed = checked(line);
        assert!(printed.contains(message), "{line}\n{printed}");
        assert_eq!(printed.matches("╭─[").count(), 1, "{line}\n{printed}");
    }
    assert!(!checked("\"d\" -> \"t\" / _ $  # at the end").contains("╭─["));
}

#[test]
fn a_large_cascade_or_word_gets_a_limit() {
    let with = |rules: &str| format!("start(n)\nn -> \"a\"+ + \"h\"*\nsounds {{\n{rules}}}");
    assert_eq!(counts(&grammar(&with(&"\"a\" -> \"aa\"\n".repeat(40))), "a"), "limit");
    assert_eq!(counts(&grammar(&with("\"h\" -> \"\"\n")), "a b"), "limit 0");
    let plain = grammar(&with("\"h\" -> \"k\"\n"));
    let words = [64, 65, 2000].map(|length| "a".repeat(length)).join(" ");
    assert_eq!(counts(&plain, &words), "1 limit limit");
    let doubled: String = (0..40).map(|n| format!("C{} = C{n} | C{n}\n", n + 1)).collect();
    assert!(checked(&format!("C0 = V\n{doubled}")).contains("error[limit]"));
    assert!(checked(&"V -> V V\n".repeat(257)).contains("256 sound rules"));
}

#[test]
fn features_bound_a_piece_that_leaves_no_letter() {
    let text = r#"start(n)
        n[mutated: +] -> "{L}" + n[mutated: -]
        n[mutated: -] -> "pen" | "afal"
        sounds {
            "{L}p" -> "b"
            "{L}" -> ""
        }"#;
    assert_eq!(counts(&grammar(text), "ben pen afal bafal"), "1 1 2 0");
}

#[test]
fn a_wrong_form_is_told_its_pieces_the_rule_and_the_right_form() {
    let run = Project::new().file("g.gidlp", NOUNS).run(&["lookup", "g.gidlp", "evlar"]).expect(1);
    let message = "the sound rules make `evler` of `ev+l{A}r`, where `\"{A}\" -> \"e\"` applies";
    assert!(run.stderr.contains(message), "{}", run.stderr);
}

#[test]
fn generation_gives_surface_forms_and_leaves_out_stuck_ones() {
    let text = NOUNS.replace("    \"{B}\" -> \"p\"\n", "");
    let project = Project::new().file("g.gidlp", text);
    let run = project.run(&["generate", "g.gidlp", "--max-words", "1"]).expect(0);
    let mut words: Vec<_> = run.stdout.lines().collect();
    words.sort_unstable();
    assert_eq!(words, ["ev", "eve", "evler", "evlere", "kitaba"]);
    for name in ["kita{B}", "book", "kitap"] {
        let paradigm = grammar(NOUNS).paradigm(name, 10).unwrap();
        let forms: Vec<_> = paradigm.forms().iter().map(|form| form.segmented()).collect();
        assert_eq!(forms, ["kitap", "kitap-lar", "kitab-a", "kitap-lar-a"], "{name}");
    }
}

#[test]
fn glosses_line_up_by_width_and_stop_at_a_glossed_word_rule() {
    let text = r#"start(s)
        s => n "ha" v
        n -> stem + case
        stem -> "大" + "学"; gloss "high school"
        case -> ""; gloss "NOM"
        v -> "gave up"; gloss "quit.PST""#;
    let lines = "大学             ha  gave up\nhigh.school.NOM  ha  quit.PST\n";
    assert_eq!(igt(&grammar(text), "大学 ha gave up"), lines);
}

#[test]
fn a_suite_tests_words() {
    let suite =
        "word: evler => house-PL\n* word: evlar\n* word: kitab\n* word: ev => book\n1: word: ev\n";
    let project = Project::new().file("g.gidlp", NOUNS).file("g.test", suite);
    let test =
        || project.run(&["test", "g.test", "--deny", "warnings", "--allow", "missing-snapshot"]);
    test().expect(0);
    for line in ["word: evlar", "* word: ev", "word: evler => house", "2: word: ev", "* evlar"] {
        project.write("g.test", line);
        let run = test().expect(1);
        assert_eq!((run.stdout + &run.stderr).contains("write `* word: evlar`"), line == "* evlar");
    }
}

const TABLE: &str = "start(n)\ntable \"n.csv\" as n[gender: $gender] -> $form; gloss $`in English`, weight $w, means {$term}\n";

fn from_table(bytes: impl AsRef<[u8]>) -> Result<Grammar, String> {
    let project = Project::new().file("g.gidlp", TABLE).file("n.csv", bytes);
    let short = || project.run(&["check", "g.gidlp", "--message-format", "short"]);
    Compiler::new()
        .compile(project.path("g.gidlp"))
        .map_err(|_| short())
        .map_err(|it| it.stdout + &it.stderr)
}

#[test]
fn a_table_gives_the_same_grammar_however_it_was_saved() {
    let entries = r#"start(n)
        n[gender: f|m] -> "cīvis"; gloss "a \"citizen\", too", weight 0.5, means {citizen}
        n[gender: _] -> """#;
    let plain =
        "form,gender,in English,w,term\ncīvis,m|f,\"a \"\"citizen\"\", too\",0.5,citizen\n∅\n";
    let excel = "\u{FEFF}Nouns;;;;\r\n;;;;\r\n Form ;GENDER;In english;w;term\r\n\r\n cīvis ;m|f;\"a \"\"citizen\"\", too\";0,5;citizen\r\n∅;;;;";
    let utf16: Vec<_> =
        excel.replace(';', "\t").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [plain.as_bytes(), excel.as_bytes(), &utf16] {
        let stored = Grammar::from_bytes(&from_table(bytes).unwrap().to_bytes()).unwrap();
        assert_eq!(stored.compiled_text(), grammar(entries).compiled_text());
    }
}

#[test]
fn a_bad_cell_gets_an_error_at_its_row_and_column() {
    for (row, place) in [
        (",m", "n.csv:3:1:"),
        ("rosa,first class", "n.csv:3:6:"),
        ("rosa,\"f, case: nom\"", "n.csv:3:6:"),
        ("rosa,f,,often", "n.csv:3:9:"),
        ("rosa,f,,7", "n.csv:3:9:"),
        ("rosa,f,,,f(", "n.csv:3:10:"),
        ("rosa,f,,,,more", "n.csv:3:11:"),
        ("rosa,f,\"rose\nvia,f", "n.csv:3:8:"),
    ] {
        let printed = from_table(format!("form,gender,in English,w,term\n\n{row}\n")).unwrap_err();
        assert!(
            printed.contains(place) && printed.matches("n.csv:").count() == 1,
            "{row}\n{printed}"
        );
    }
    assert!(from_table("form,sex\n").unwrap_err().contains("has no column `gender`"));
}

#[test]
#[ignore = "needs pdflatex with gb4e"]
fn gb4e_compiles_with_awkward_glosses() {
    let text = r#"start(s)
        s => n "a_b^c"
        n -> "ı%" + suffix
        suffix -> "ğ&"; gloss "<3SG>~{x}\\ $#_ дом""#;
    let project = Project::new().file("g.gidlp", text);
    let latex = project.run(&["parse", "g.gidlp", "--exact", "ı%ğ& a_b^c", "--format", "gb4e"]);
    assert!(latex.stdout.contains(r"\textsc{3sg}"), "{}", latex.stdout);
    project.write("t.tex", latex.stdout);
    let mut pdflatex = std::process::Command::new("pdflatex");
    let run = pdflatex.args(["-halt-on-error", "t.tex"]).current_dir(project.path("")).output();
    assert!(run.unwrap().status.success());
}
