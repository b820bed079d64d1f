//! `means`, from the grammar to each output.

use serde_json::Value;

use crate::support::{Project, Run};

fn run(grammar: &str, args: &[&str]) -> Run {
    Project::new().file("g.gidlp", grammar).run(&[&args[..1], &["g.gidlp"], &args[1..]].concat())
}

/// The meanings of a sentence, which are the same under both strategies and in the compiled form.
fn meanings(grammar: &str, sentence: &str) -> Vec<String> {
    let compiled = run(grammar, &["compile"]).expect(0).stdout;
    assert_eq!(run(&compiled, &["compile"]).stdout, compiled);
    let found = [(grammar, "earley"), (grammar, "head-corner"), (&compiled, "earley")].map(
        |(text, strategy)| {
            let args = ["parse", sentence, "--format", "meaning", "--strategy", strategy];
            let mut lines: Vec<_> =
                run(text, &args).expect(0).stdout.lines().map(String::from).collect();
            lines.sort();
            lines
        },
    );
    assert!(found.iter().all(|lines| *lines == found[0]), "{found:?}");
    found[0].clone()
}

#[test]
fn tokens_follow_labels_and_quoted_daughters_mean_their_text() {
    let grammar = r#"start(s)
        s -> np_7, "is"_2, np_3; 7 < 3, means {$2($3, $7)}
        np -> "Kim" | "New York"; means {$0}"#;
    assert_eq!(meanings(grammar, "Kim New York is"), ["is(New_York,Kim)"]);
}

#[test]
fn copies_apply_with_the_first_outermost() {
    let grammar = r#"start(s)
        s -> adv*, v, "not"?; means {$1($3($2))}
        adv -> "often" | "maybe"; means {$0}
        adv -> "only", "then"; 1 < 2, means {\p.only(p)}
        v -> "rains"; means {rain}"#;
    assert_eq!(meanings(grammar, "rains"), ["rain"]);
    assert_eq!(meanings(grammar, "maybe rains not often"), ["maybe(often(not_(rain)))"]);
    assert_eq!(meanings(grammar, "only often rains then"), ["only(often(rain))"]);
}

#[test]
fn a_splice_gives_arguments_in_the_order_of_its_list() {
    let grammar = r#"start(s)
        s -> v[takes: ?list], ..?list; means {$1(now, $2)}
        v[takes: <n(nom), n(acc)>] -> "videt"; means {see}
        v[takes: <>] -> "pluit"; means {rain}
        n(nom) -> "lupus"; means {wolf}
        n(acc) -> "agnum"; means {lamb}"#;
    assert_eq!(meanings(grammar, "agnum videt lupus"), ["see(now,wolf,lamb)"]);
    assert_eq!(meanings(grammar, "pluit"), ["rain(now)"]);
}

#[test]
fn pieces_patterns_spellings_and_hidden_phrases_have_meanings() {
    let grammar = r#"start(s)
        hide vp
        spell "ā" as "a"
        s -> name, vp; means {$2($1)}
        vp -> aux, v
        aux -> "will"
        v -> prefix* + stem + "re"; means {\x.$1($2(x, $3))}
        prefix -> "un" | "re"; means {$0}
        stem -> "amā"; means {$0}
        name -> /\p{Lu}\w+/; means {$0}"#;
    assert_eq!(meanings(grammar, "Kim will reunamare"), ["re(un(amā(Kim,re)))"]);
}

#[test]
fn means_tells_rules_apart_and_twins_too() {
    let with = |rules: &str| {
        meanings(&format!("start(s)\n{rules}\nn -> \"a1\" | \"b1\"; means {{$0}}"), "a1 b1")
    };
    assert_eq!(with("s -> n, n; means {pair($1, $2)}"), ["pair(a1,b1)", "pair(b1,a1)"]);
    assert_eq!(with("s -> n, n; means {two}"), ["two"]);
    assert_eq!(with("s -> n, n; 1 < 2, means {$1}\ns -> n, n; 1 < 2, means {$2}"), ["a1", "b1"]);
    assert_eq!(
        with("s -> n, n; 1 < 2, means {\\x.$1(x)}\ns -> n, n; 2 < 1, means {\\y.$2(y)}"),
        ["\\x.a1(x)"]
    );
}

const SPURIOUS: &str = r#"start(n)
n => n n; means {$1 + $2}
n => n "of" n
n -> "red" | "wine" | "glass"; means {$0}
n -> "loop"; means {(\P.P(P))(\P.P(P))}
"#;

#[test]
fn distinct_meanings_show_what_is_spurious() {
    let run =
        run(SPURIOUS, &["parse", "red wine glass", "--format", "meaning", "--distinct"]).expect(0);
    assert_eq!(run.stdout, "(red, wine, glass)\n");
    assert!(run.stderr.contains("2 parses, 1 meaning"), "{}", run.stderr);
}

#[test]
fn a_parse_without_a_meaning_names_the_rule() {
    run(SPURIOUS, &["parse", "red glass of wine", "--format", "meaning"])
        .expect(1)
        .snapshot("meanings", "lacking");
}

#[test]
fn json_has_the_meaning_or_null() {
    let run = run(SPURIOUS, &["parse", "wine", "glass of wine", "--format", "json"]).expect(0);
    let meanings = run
        .stdout
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["trees"][0]["meaning"].take());
    assert_eq!(meanings.collect::<Vec<_>>(), [Value::from("wine"), Value::Null]);
}

#[test]
fn a_term_without_a_normal_form_is_a_limit_wherever_it_is_asked_for() {
    for format in ["meaning", "json"] {
        let stderr = run(SPURIOUS, &["parse", "loop", "--format", format]).expect(2).stderr;
        assert!(stderr.contains("limit of 1000000 steps"), "{stderr}");
    }
    assert_eq!(run(SPURIOUS, &["parse", "loop", "--count"]).expect(0).stdout, "1\n");
    Project::new()
        .file("g.gidlp", SPURIOUS)
        .file("g.test", "loop => {a}\n")
        .run(&["test"])
        .expect(2);
}

#[test]
fn a_failed_test_shows_the_meanings_that_were_found() {
    let suite = "1: red wine => {(\\x.(x, wine))(red)}\nwine glass => {(glass, wine)}\nwine of glass => {wine}\n";
    let project = Project::new().file("g.gidlp", SPURIOUS).file("g.test", suite);
    project.run(&["test", "-A", "warnings"]).expect(1).snapshot("meanings", "suite");
}

#[test]
fn mistakes_in_terms_are_explained() {
    let grammar = r#"start(s)
s -> v[takes: ?list], ..?list; means {$2($1)}
s -> v, n; means {$1($3)}
s -> n, n, v; means {$0}
s -> v, v; means {$1($2}
v[takes: <n>] -> "sees"; means {\x.dog(x) & see(x, y)}
n -> "Kim"; means {$1}
n -> "Lee"; means {?x}
"#;
    run(grammar, &["check"]).expect(1).snapshot("meanings", "mistakes");
}

#[test]
fn pictures_show_each_nodes_meaning() {
    let grammar = r#"start(s)
        s -> np, v; means {$1($2)}
        np -> "everyone"; means {\P.all x1.(person(x1) -> P(x1))}
        v -> "a&b%"; means {\x.-$0(x)}"#;
    let show = |format| {
        run(grammar, &["parse", "everyone a&b%", "--meanings", "--format", format]).expect(0)
    };
    show("tree").snapshot("meanings", "picture");
    assert!(
        show("latex").stdout.contains(
            r"$\forall x_{1}.(\mbox{person}(x_{1})\rightarrow \neg \mbox{a\_b\%}(x_{1}))$"
        )
    );
    for format in ["svg", "dot"] {
        assert!(show(format).stdout.contains("λx.¬a_b%(x)"), "{format}");
    }
}

#[test]
fn a_changed_term_changes_the_snapshot_and_a_renamed_variable_does_not() {
    let grammar = |term| format!("start(s)\ns -> \"a\"; means {{{term}}}\n");
    let project = Project::new().file("1.gidlp", grammar(r"\x y.see(x, y)"));
    let project = project
        .file("2.gidlp", grammar("λa b.(see(a)(b))"))
        .file("3.gidlp", grammar(r"\y x.see(x, y)"));
    project.run(&["diff", "1.gidlp", "2.gidlp"]).expect(0);
    project.run(&["diff", "1.gidlp", "3.gidlp"]).expect(1);
}

const DOGS: &str =
    "start(s)\ns -> n, v; means {$2($1)}\nn -> 'dogs'; means {dog}\nv -> 'bark'; means {bark}";

#[test]
fn a_starred_meaning_is_one_that_no_parse_may_have() {
    let status = |grammar: &str, line: &str| {
        let project = Project::new().file("g.gidlp", grammar).file("g.test", line);
        project.run(&["test", "g.test", "--deny", "vacuous-test"]).status
    };
    assert_eq!(status(DOGS, "* dogs bark => {dog(bark)}"), 0);
    assert_eq!(status(DOGS, "* dogs bark => {bark(dog)}"), 1);
    assert_eq!(status(DOGS, "0: dogs bark => {bark(dog)}"), 1);
    assert_ne!(status(&DOGS.replace("; means {$2($1)}", ""), "* dogs bark => {bark(dog)}"), 0);
    assert_eq!(status(DOGS, "best: Dogs bark. => (s (v 1=bark) (n 0=Dogs))"), 0);
}

#[test]
fn diff_lists_a_sentence_whose_meaning_has_changed() {
    let project = Project::new()
        .file("old", DOGS)
        .file("new", DOGS.replace("$2($1)", "$1($2)"))
        .file("in", "dogs bark");
    let told = project.run(&["diff", "old", "new", "--input", "in"]).expect(1).stdout;
    assert!(told.contains("in its meaning: dogs bark\n  - bark(dog)\n  + dog(bark)\n"), "{told}");
}

#[test]
fn fragments_have_no_meaning() {
    let run =
        run(DOGS, &["parse", "dogs bark dogs", "--fragments", "--format", "meaning"]).expect(1);
    assert!(run.stdout.is_empty() && run.stderr.contains("fragments have no meaning"), "{run:?}");
}

#[test]
fn a_formula_that_is_given_arguments_gets_a_warning() {
    let grammar = r#"start(s)
        s -> np, v; means {$1($2)}
        np -> "Kim"; means {\P.P(kim)}
        v -> "sleeps"; means {\x.sleep(x)}
        v -> "eats"; means {exists y.eat(y)}"#;
    let project = Project::new().file("g.gidlp", grammar);
    for (sentence, is_slip) in [("Kim sleeps", false), ("Kim eats", true)] {
        let run = project.run(&["parse", "g.gidlp", "--format", "meaning", sentence]).expect(0);
        assert_eq!(run.stderr.contains("gives arguments to a formula"), is_slip);
    }
}
