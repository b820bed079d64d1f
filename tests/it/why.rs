//! Why a sentence has no parse.

use crate::support::{Project, Run};

fn why(grammar: &str, sentence: &str) -> Run {
    Project::new().file("g.gidlp", grammar).run(&["parse", "g.gidlp", sentence]).expect(1)
}

/// A grammar with an entry for each of the `words`, whose category is that word in capitals.
fn with_words(grammar: &str, words: &str) -> String {
    let entry = |word: &str| format!("\n{} -> \"{word}\"", word.to_uppercase());
    grammar.to_owned() + &words.split(' ').map(entry).collect::<String>()
}

#[test]
fn a_broken_constraint_is_marked_with_its_words() {
    let grammar = include_str!("../../grammars/papers/domains.gidlp");
    let run = why(grammar, "f e j e k g i k j");
    assert!(run.stderr.contains("`E < F` is broken by words 1 and 2"), "{}", run.stderr);
    run.snapshot("why", "order");
}

#[test]
fn each_kind_of_condition_is_explained_in_its_own_terms() {
    let cases = [
        ("gap", "start(s)\ns -> [p], C\np -> A, B", "a c b"),
        ("arrow", "start(s)\ns => A B C", "b a c"),
        ("adjacent", "start(s)\ns -> A, B, C; 1 ~ 2", "a c b"),
        ("at_most_one", "start(s) : [A < A]\ns -> A*, B, C", "a b a c"),
        ("gaps", "start(s)\ngaps 0\ns -> p, C\np -> A, B", "a c b"),
        (
            "wrap",
            "start(s)\ns -> p, C; wrap(1.head, 2, 1.right)\np -> A, B; wrap(\"\", 1, 2)",
            "a b c",
        ),
        ("entry", "start(s)\ns -> v(?l), ..?l, C\nv(<A, B>) -> \"v\"; 0 < 1, 1 < 2", "v b a c"),
        ("two", "start(s)\ns -> A, B, C; 1 < 2, 1 < 3", "b c a"),
    ];
    for (name, grammar, sentence) in cases {
        why(&with_words(grammar, "a b c"), sentence).snapshot("why", name);
    }
}

#[test]
fn the_analysis_that_breaks_least_is_chosen() {
    let grammar = "start(s)\ns -> A, B, C; 1 < 2, 1 < 3\ns -> C, B, A; 2 << 3";
    let stderr = why(&with_words(grammar, "a b c"), "b c a").stderr;
    assert!(stderr.contains("`2 << 3` is broken by words 1 and 3"), "{stderr}");
}

#[test]
fn a_clash_has_its_path_its_values_and_their_words() {
    let grammar = r#"start(s)
s => np[agr: ?a] v[agr: ?a]
np[agr: ?a] => det n[agr: ?a]
det -> "the"
n[agr.num: pl] -> "dogs"
v[agr.num: sg] -> "barks"
"#;
    why(grammar, "the dogs barks").snapshot("why", "clash");
}

#[test]
fn clashes_that_tie_are_all_named() {
    let grammar = "start(s)\ns -> v, n(nom), n(dat)\nv -> \"hilft\"\nn(nom) -> \"er\" | \"sie\"\nn(dat) -> \"ihr\"";
    why(grammar, "er hilft sie").snapshot("why", "tie");
}

#[test]
fn a_complement_that_is_left_over_is_named() {
    let grammar =
        "start(vp(<>))\nvp(Rest) -> vp(<np | ?Rest>), np\nvp(<np>) -> \"knows\"\nnp -> \"Kim\"";
    let stderr = why(grammar, "knows").stderr;
    assert!(stderr.contains("`<np | _>` from \"knows\" (word 1) clashes with `<>`"), "{stderr}");
}

#[test]
fn without_a_tree_to_blame_the_largest_pieces_are_shown() {
    let grammar = with_words("start(s)\ns => p C p\np => A B", "a b c");
    why(&grammar, "a b c").snapshot("why", "pieces");
}

#[test]
fn a_slip_in_the_grammar_is_pointed_out() {
    let cases = [
        ("s -> n, v\nn -> \"he\", \"she\"", "write `|` in place of the commas"),
        ("s -> n, vreb\nn -> \"he\"", "`gidlp check` shows"),
        ("s -> n(acc), v\nn(ac\u{441}) -> \"he\"", "is Cyrillic (U+0441)"),
    ];
    for (rules, advice) in cases {
        let stderr = why(&format!("start(s)\n{rules}\nv -> \"sleeps\""), "he sleeps").stderr;
        assert!(stderr.contains(advice), "{stderr}");
    }
}

#[test]
fn the_search_says_when_it_runs_out() {
    let grammar = with_words("start(s)\ns => p B B\np => p p\np => A", "a b");
    let stderr = why(&grammar, &format!("{}b", "a ".repeat(24))).stderr;
    assert!(stderr.contains("ran out of its budget"), "{stderr}");
}

#[test]
fn lines_of_input_are_explained_only_on_request() {
    let project = Project::new().file("g.gidlp", with_words("start(s)\ns => A B", "a b"));
    let explains =
        |args: &[&str]| project.run_with_input(args, "b a").stderr.contains("[no-parse]");
    assert!(!explains(&["parse", "g.gidlp"]));
    assert!(explains(&["parse", "g.gidlp", "--why"]));
}
