//! `D second` and `D second after H`, as a user meets them.

use gidlp::{Grammar, Strategy};

use crate::support::Project;

const WORDS: &str =
    "np -> det?, n; 1 < 2\ndet -> \"taj\"\nn -> \"čovek\"\nv -> \"spavao\"\naux -> \"je\"";

fn grammar(order: &str) -> String {
    format!("start(s)\n{order}\ns -> v, np, aux\n{WORDS}\n")
}

fn run(grammar: &str, args: &[&str]) -> String {
    let run = Project::new()
        .file("g.gidlp", grammar)
        .run(&[&args[..1], &["g.gidlp"], &args[1..]].concat());
    run.stdout + &run.stderr
}

fn accepted(grammar: &str, sentences: &[&str]) -> Vec<bool> {
    let grammar = Grammar::from_source("g", grammar).unwrap();
    let [earley, head_corner] = [Strategy::Earley, Strategy::HeadCorner].map(|strategy| {
        let mut parser = grammar.parser().strategy(strategy);
        Vec::from_iter(sentences.iter().map(|it| !parser.parse(it).unwrap().count().is_zero()))
    });
    assert_eq!(earley, head_corner);
    earley
}

#[test]
fn the_host_is_one_whole_element_that_matches() {
    let orders = [
        "taj je čovek spavao",
        "taj čovek je spavao",
        "je taj čovek spavao",
        "taj spavao je čovek",
    ];
    assert_eq!(accepted(&grammar("aux second"), &orders), [true, true, false, false]);
    assert_eq!(accepted(&grammar("aux second after np"), &orders), [false, true, false, false]);
}

#[test]
fn a_match_may_be_decided_higher_in_the_tree() {
    let grammar = "start(s) : [v[+fin] second]\ns -> vp[fin: ?f], c[fin: ?f]\nvp[fin: ?f] -> v[fin: ?f], n\n\
        v -> \"v\"\nn -> \"n\"\nc[+fin] -> \"main\"\nc[-fin] -> \"sub\"";
    assert_eq!(accepted(grammar, &["main v n", "main n v", "sub n v"]), [true, false, true]);
}

#[test]
fn a_compacted_phrase_is_an_element_of_its_own_domain() {
    let rules = "s -> a, c\nc => a a\na -> \"a\"";
    assert_eq!(accepted(&format!("start(s) : [c second]\n{rules}"), &["a a a"]), [true]);
    assert_eq!(accepted(&format!("start(s)\nc second\n{rules}"), &["a a a"]), [false]);
}

#[test]
fn a_rejection_names_the_words_before_the_clitic() {
    let said = run(&grammar("aux second"), &["parse", "taj spavao je čovek"]);
    assert!(said.contains("`aux second` is broken by"), "{said}");
    assert!(said.contains("must be second, but \"taj spavao\""), "{said}");
}

#[test]
fn a_preference_is_paid_once_and_named() {
    let said = run(&grammar("aux second else 0.25"), &["parse", "je čovek spavao"]);
    assert!(said.contains("× 0.25: g.gidlp:2 prefers \"je\" in second position"), "{said}");
}

#[test]
fn mistakes_are_named() {
    for (line, expected) in [
        ("auks second", "[unreachable-constraint]: `auks second` can never apply"),
        ("<np, [aux second]>", "the domain of `np` never has `aux`"),
        ("aux second after pn", "[undefined-category]: `aux second after pn` can never be met"),
        ("aux second, aux second else 0.5", "[idle-preference]"),
        ("s -> v, aux; aux second", "`second` cannot stand among a rule's clauses"),
        ("1 second", "a category before `second`"),
        ("aux second after", "a category after `after`"),
        ("aux[f: ?x] second after v[f: ?x]", "cannot share a variable"),
    ] {
        let said = run(&grammar(line), &["check"]);
        assert!(said.contains(expected), "{line}: {said}");
    }
}

#[test]
fn the_compiled_form_and_the_formatter_keep_it() {
    let source =
        grammar("aux   second  after [+xp] else 0.5,v second").replace("v, np", "v, np[+xp]");
    let compiled = run(&source, &["compile"]);
    assert!(
        compiled.contains("v second,") && compiled.contains("aux second after [+xp] else 0.5"),
        "{compiled}"
    );
    let project = Project::new().file("g.gidlp", &source);
    project.run(&["fmt", "g.gidlp"]).expect(0);
    let formatted = project.read("g.gidlp");
    assert!(formatted.contains("\naux second after [+xp] else 0.5, v second\n"), "{formatted}");
}
