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
        S[AGR: ?1 & [N: _, P: 3], SUBJ: [AGR: ?1], -Q, L: <a, [X: None]>, T: `(b, \"c d\")`, +U] => A[W: é]\n";
    let unboxed = nltk.replace("[a, [X=None]]", "[a, None]");
    assert_eq!(import("g.fcfg", &unboxed), expected.replace("[X: None]", "None"));
    assert_eq!(import("g.txt", nltk), import("g.fcfg", nltk));
}

#[test]
fn a_rule_that_repeats_the_trees_of_another_counts_once_as_in_nltk() {
    let count = |lexicon: &str| {
        let rules = "NP[NUM=?n] -> N[NUM=?n]\nNP[NUM=pl] -> 'we' | 'you' | N[NUM=pl]\n";
        let project = Project::new().file("g.fcfg", format!("{rules}{lexicon}"));
        project.write("g.gidlp", project.run(&["import", "g.fcfg"]).expect(0).stdout);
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

/// What `parse` prints for the import of `nltk`, which is free of warnings.
fn parsed(nltk: &str, args: &[&str]) -> String {
    let project = Project::new().file("g.gidlp", import("g.txt", nltk));
    project.run(&["check", "--deny", "warnings", "g.gidlp"]).expect(0);
    project.run(&[&["parse", "g.gidlp"], args].concat()).stdout
}

fn meaning(nltk: &str, sentence: &str) -> String {
    parsed(nltk, &["--format", "meaning", sentence]).trim_end().to_owned()
}

#[test]
fn terms_become_meanings() {
    let nltk = r"% start S
        S[sem=<?subj(?vp)>] -> NP[N=?n, L=?l, sem=?subj] VP[N=?n, sem=?vp]
        VP[N=?n, sem=<app(?v, ?o)>] -> V[N=?n, sem=?v] 'at' NP[sem=?o]
        VP[N=?n, sem=?v] -> IV[N=?n, sem=?v]
        NP[N=sg, sem=<\P.P(kim)>] -> 'Kim'
        NP[N=pl, sem=<\P.all x.(dog(x) -> \
            P(x))>] -> 'dogs'
        V[N=pl, sem=<\X y.X(\x.bark(y, x))>] -> 'bark'
        IV[N=sg] -> 'sings'
        IV[N=sg, sem=<sleep>] -> 'sleeps'";
    assert_eq!(meaning(nltk, "dogs bark at Kim"), "all x.(dog(x) -> bark(x,kim))");
    assert_eq!(meaning(nltk, "Kim sleeps"), "sleep(kim)");
    assert_eq!(meaning(nltk, "Kim sings"), "?vp(kim)");
}

#[test]
fn joined_tuples_give_their_members_in_order() {
    let nltk = r#"% start S
        S[SEM=(?q + WHERE + ?p)] -> Q[SEM=?q] P[SEM=?p]
        Q[SEM=(SELECT + ?n)] -> 'which' N[SEM=?n]
        N[SEM='name FROM town'] -> 'towns'
        P[SEM=(?a + ?b)] -> I[SEM=?a] L[SEM=?b]
        I[SEM=''] -> 'in'
        L[SEM='land="peru"'] -> 'Peru'"#;
    assert_eq!(
        meaning(nltk, "which towns in Peru"),
        r#"(SELECT, "name FROM town", WHERE, "", 'land="peru"')"#
    );
}

#[test]
fn a_meaning_may_have_parts_and_stand_in_several_features() {
    let nested = r"% start S
        S[SEM=[CORE=<?v(?n)>, STORE=(?a + ?b)]] -> NP[SEM=[CORE=?n, STORE=?a]] VP[SEM=[CORE=?v, STORE=?b]]
        VP[SEM=?s] -> V[SEM=?s]
        NP[SEM=[CORE=<kim>, STORE=(<named(kim)>)]] -> 'Kim'
        V[SEM=[CORE=<sing>, STORE=(/)]] -> 'sings'";
    assert_eq!(meaning(nested, "Kim sings"), r"\F.F(sing(kim),(named(kim),))");
    let several = r"% start S
        S[SEM=<?t(?v(kim))>, ASK=<?v(who)>] -> 'Kim' V[SEM=?v, TENSE=?t]
        V[SEM=<sing>, TENSE=<past>] -> 'sang'";
    assert_eq!(meaning(several, "Kim sang"), "past(sing(kim))");
}

#[test]
fn a_term_that_only_entries_give_may_be_asked_for() {
    let nltk = r"% start S
        S[SEM=<?a(kim)>] -> V[SEM=<\x.x>] A[SEM=?a]
        V[SEM=<\y.y>] -> 'is'
        V[SEM=<seem>] -> 'seems'
        A[SEM=<old>] -> 'old'";
    assert_eq!(parsed(nltk, &["--count", "is old", "seems old"]), "1\n0\n");
    assert_eq!(meaning(nltk, "is old"), "old(kim)");
}

#[test]
fn a_term_reaches_the_meaning_from_a_slash_category_or_any_other_feature() {
    let slashed = "S[SEM=?a] -> 'who' V/?x[SEM=?a]\nV/N[SEM=<gap>] -> 'go'";
    assert_eq!(meaning(slashed, "who go"), "gap");
    let nested = "S[SEM=?a] -> V[HEAD=[PRED=?a]]\nV[HEAD=[PRED=<go>]] -> 'go'";
    assert_eq!(meaning(nested, "go"), "go");
}

#[test]
fn a_term_on_the_implicit_start_category_is_kept_or_reported() {
    let given = "S[SEM=<yes>] -> 'a'\nS[SEM=<no>] -> 'b'\n";
    assert_eq!(parsed(given, &["--count", "a", "b"]), "1\n0\n");
    let worked_out = "S[SEM=<very(?s)>] -> 'so' S[SEM=?s]\n";
    let import = |nltk| Project::new().file("g.fcfg", nltk).run(&["import", "g.fcfg"]);
    let refused = import(format!("{given}{worked_out}")).expect(2);
    assert!(refused.stderr.contains("the start category asks for a term"));
    let widened = import(format!("{worked_out}{given}")).expect(0);
    assert!(widened.stderr.contains("the start category now allows any meaning"));
}

#[test]
fn unfilled_variables_keep_their_own_names() {
    let nltk = "% start S
        S[SEM=<see(?a, ?b)>] -> NP[SEM=?a] NP[SEM=?b]
        NP[SEM=?n] -> N[SEM=?n]
        N -> 'it'
        N[SEM=<kim>] -> 'Kim'";
    assert_eq!(meaning(nltk, "it it"), "see(?a,?b)");
    assert_eq!(meaning(nltk, "Kim it"), "see(kim,?b)");
}

#[test]
fn the_unfilled_variables_of_two_rules_stay_two() {
    let nltk = "% start S
        S[SEM=<see(?a, ?b)>] -> N[SEM=?a] N[SEM=?b]
        N[SEM=<dog(?x, ?x)>] -> 'dog'
        N[SEM=<cat(?x)>] -> 'cat'";
    let project = Project::new().file("g.fcfg", nltk);
    project.write("g.gidlp", project.run(&["import", "g.fcfg"]).expect(0).stdout);
    let run = project.run(&["parse", "g.gidlp", "--format", "meaning", "dog cat"]);
    assert_eq!(run.stdout, "see(dog(?x,?x),cat(?x2))\n");
}

#[test]
fn a_variable_that_nothing_can_fill_constrains_no_parse() {
    let nltk = "% start S\nS[SEM=<ask(?x, ?v)>, GAP=?x] -> V[SEM=?v]\nV[SEM=<go>] -> 'go'\n";
    let project = Project::new().file("g.fcfg", nltk);
    project.write("g.gidlp", project.run(&["import", "g.fcfg"]).expect(0).stdout);
    let run = project.run(&["parse", "g.gidlp", "--format", "meaning", "go"]);
    assert_eq!(run.stdout, "ask(?x,go)\n");
    project.write("g.fcfg", format!("{nltk}S[SEM=?s] -> 'so' S[SEM=?s, GAP=kim]\n"));
    project.run(&["import", "g.fcfg"]).expect(2);
}

#[test]
fn probabilities_become_weights() {
    let nltk = "S -> A A [1.0]\nA -> 'a' [.5] | 'b' [0.25] | 'c' [0.25]";
    let expected = "start(S)\nS => A A\nA -> \"a\"; weight 0.5\nA -> \"b\" | \"c\"; weight 0.25\n";
    assert_eq!(import("g.pcfg", nltk), expected);
    let odd = Project::new().file("g.pcfg", "S -> 'a' [0.2] | 'b' [0] | 'a' [0.8]\n");
    odd.run(&["import", "g.pcfg"]).expect(0).snapshot("import", "probabilities");
}

#[test]
fn rules_that_overlap_are_named() {
    let nltk = "S[A=?a, B=x] -> N[A=?a, B=x]\nS[A=y, B=?b] -> N[A=y, B=?b]\nS[A=z, B=z] -> N[A=z, B=z]\nN[A=y, B=x] -> 'n'\n";
    Project::new()
        .file("g.fcfg", nltk)
        .run(&["import", "g.fcfg"])
        .expect(0)
        .snapshot("import", "overlap");
}

#[test]
fn a_lossy_import_keeps_every_parse() {
    let nltk = "S -> A[SEM=<f(a)>]\nS -> A[SEM=<f(b)>]\nA[SEM=<f(?x)>] -> N[SEM=?x]\n\
        N[SEM=<a>] -> 'n'\nN[SEM=<b>] -> 'n'\nS[F=(1)[G->(1)]] -> 'c'\nS[F=(1)[G->(1), H=_]] -> 'c'\n";
    let project = Project::new().file("g.fcfg", nltk.replace("f(", "dog("));
    project.write("g.gidlp", project.run(&["import", "--lossy", "g.fcfg"]).expect(0).stdout);
    assert_eq!(project.run(&["parse", "g.gidlp", "--count", "n", "c"]).stdout, "4\n2\n");
}

const UNSUPPORTED: &str = r"S[SEM=?v] -> N V[SEM=?v] V[SEM=?v]
S[SEM=?v] -> V[SEM=?v] 'and' V[SEM=?v]
V[SEM=<?v(kim)>] -> W[SEM=?v]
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
