//! `gidlp import`.

use crate::support::Project;

fn import(name: &str, nltk: &str) -> String {
    let run = Project::new().file(name, nltk).run(&["import", name]).expect(0);
    assert_eq!(run.stderr, "");
    run.stdout
}

#[test]
fn a_context_free_grammar_keeps_its_comments_and_its_order() {
    let nltk = r#"# Licence: anyone may copy this.

S -> NP VP | S 'and' S
NP -> 'Kim' | "o'clock" | \
      Det N |
# Names that need backquotes
VP/NP -> V_1 NP^S  # a gap
"#;
    let expected = r#"# Licence: anyone may copy this.

start(S)
S => NP VP
S => S "and" S
NP -> "Kim" | "o'clock"
NP => Det N
NP -> ""
# Names that need backquotes
`VP/NP` => `V_1` `NP^S`  # a gap
"#;
    assert_eq!(import("g.cfg", nltk), expected);
}

#[test]
fn features_are_written_as_ours() {
    let nltk = "A -> 'a'\n% start S[+FIN]\n\
        S[AGR=(1)[N=?n, P=03], SUBJ=[AGR->(1)], -Q, L=[a, [X=None]], T=(b, 'c d'), U=True,] -> A[W='\\xe9']";
    let expected = "A -> \"a\"\nstart(S[+FIN])\n\
        S[AGR: ?1 & [N: ?n, P: 3], SUBJ: [AGR: ?1], -Q, L: <a, [X: None]>, T: `(b, \"c d\")`, +U] => A[W: é]\n";
    let unboxed = nltk.replace("[a, [X=None]]", "[a, None]");
    assert_eq!(import("g.fcfg", &unboxed), expected.replace("[X: None]", "None"));
    assert_eq!(import("g.txt", nltk), import("g.fcfg", nltk));
}

#[test]
fn a_rule_that_repeats_the_trees_of_another_counts_once_as_in_nltk() {
    let count = |lexicon: &str| {
        let rules = "NP[NUM=?n] -> N[NUM=?n]\nNP[NUM=pl] -> 'we' | 'you' | N[NUM=pl]\n";
        let grammar = import("g.fcfg", &format!("{rules}{lexicon}"));
        let project = Project::new().file("g.gidlp", grammar);
        project.run(&["parse", "g.gidlp", "--count", "sheep", "you"]).stdout
    };
    assert_eq!(count("N[NUM=pl] -> 'sheep'\nN[NUM=sg] -> 'dog'"), "1\n1\n");
    // Here one tree has a number, and the other has none.
    assert_eq!(count("N -> 'sheep'\nN[NUM=sg] -> 'dog'"), "2\n1\n");
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let (nltk, expected) =
        ("# café\nS -> 'é' | \\\n S S\n", "# café\nstart(S)\nS -> \"é\"\nS => S S\n");
    let saved: [Vec<u8>; 5] = [
        nltk.chars().map(|c| c as u8).collect(),
        format!("\u{FEFF}{}", nltk.replace('\n', "\r\n")).into(),
        nltk.replace('\n', "\r").into(),
        nltk.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        nltk.replace("'é'", "‘e\u{301}’").replace(" ->", "\u{A0}->").into(),
    ];
    for bytes in saved {
        assert_eq!(
            Project::new().file("g.cfg", bytes).run(&["import", "g.cfg"]).expect(0).stdout,
            expected
        );
    }
}

const UNSUPPORTED: &str = r"S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]
V[SEM=<\x.(run(x) -> move(x))>, SQL=(?a + ?b)] -> 'runs' [0.5]
N[SELF=(1)[AGAIN->(1)]] -> 'New York'
";

#[test]
fn what_cannot_carry_over_is_an_error_at_its_place() {
    let run = Project::new().file("g.fcfg", UNSUPPORTED).run(&["import", "g.fcfg"]);
    run.expect(2).snapshot("import", "unsupported");
}

#[test]
fn a_lossy_import_says_what_it_leaves_out() {
    let run = Project::new().file("g.fcfg", UNSUPPORTED).run(&["import", "--lossy", "g.fcfg"]);
    run.expect(0).snapshot("import", "lossy");
}

#[test]
fn each_line_that_nltk_cannot_read_is_reported() {
    let nltk = "%begin S\nS NP \\\n VP\nN -> 'dog\nV[F=a, F=b] ->\nV[F->(2)] ->\nV[F=a G=b] ->\n";
    Project::new()
        .file("g.fcfg", nltk)
        .run(&["import", "g.fcfg"])
        .expect(2)
        .snapshot("import", "malformed");
}

#[test]
fn input_past_a_limit_or_without_a_production_is_refused() {
    let deep = format!("S{} -> 'a'", "[F=".repeat(100_000));
    let wide = format!("S ->{}", " A".repeat(65));
    for (nltk, message) in
        [(&*deep, "100 levels"), (&wide, "64 daughters"), ("# none", "no production")]
    {
        let run = Project::new().file("g.fcfg", nltk).run(&["import", "g.fcfg"]).expect(2);
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}
