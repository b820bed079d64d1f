//! What `generate` and "why no parse" must do for every grammar.

use std::collections::BTreeSet;

use super::random::Forms;
use super::{Case, for_cases, least};
use crate::support::{Project, Run};

fn run(project: &Project, case: &Case, command: &str, args: &[&str]) -> Run {
    project.write("random.gidlp", &case.text);
    let run = project.run(&[&[command, "random.gidlp"], args].concat());
    assert!(run.status < 2, "{}\n{}", run.stderr, case.show(&case.text));
    run
}

/// Asserts that the lines are the accepted sentences for which `is_wanted` holds, each once.
fn assert_lists(run: &Run, case: &Case, is_wanted: impl Fn(&[&str]) -> bool) {
    let accepted = case.language.parses.keys().filter(|own| !own.is_empty() && is_wanted(own));
    let expected: Vec<_> = accepted.map(|words| words.join(" ")).collect();
    let mut lines: Vec<_> = run.stdout.lines().collect();
    lines.sort_unstable();
    assert_eq!(lines, expected, "{}", case.show(&case.text));
}

fn sorted<'w>(words: &[&'w str]) -> Vec<&'w str> {
    let mut words = words.to_vec();
    words.sort_unstable();
    words
}

#[test]
fn orders_are_the_permutations_that_parse() {
    let project = Project::new();
    for_cases(Forms::LISTED, 60, |case| {
        let bags: BTreeSet<_> = case.language.bags.iter().map(|bag| sorted(bag)).collect();
        let mut bags: Vec<_> = bags.into_iter().filter(|bag| !bag.is_empty()).collect();
        bags.sort_by_key(Vec::len);
        for bag in bags.iter().rev().take(2) {
            let run = run(&project, case, "generate", &["--orders", &bag.join(" ")]);
            assert_lists(&run, case, |words| sorted(words) == *bag);
        }
    });
}

#[test]
fn generate_lists_the_whole_language_shortest_first() {
    let project = Project::new();
    for_cases(Forms::LISTED, 60, |case| {
        let longest = case.language.longest.min(4);
        let run = run(&project, case, "generate", &["--max-words", &longest.to_string()]);
        assert!(run.stdout.lines().is_sorted_by_key(|line| line.split(' ').count()));
        assert_lists(&run, case, |words| words.len() <= longest);
    });
}

#[test]
fn a_sentence_whose_words_have_a_tree_is_told_what_it_breaks() {
    let (project, mut told) = (Project::new(), 0);
    for_cases(Forms::LISTED, 60, |case| {
        let bags = case.language.bags.iter().filter(|words| !words.is_empty());
        for words in bags.filter(|words| case.language.trees(words).is_empty()).take(2) {
            let stderr = run(&project, case, "parse", &[&words.join(" ")]).stderr;
            let blames = ["it would have", "clashes with", "it parses in the order"]
                .iter()
                .any(|it| stderr.contains(it));
            assert!(blames, "{words:?}\n{stderr}\n{}", case.show(&case.text));
            told += 1;
        }
    });
    assert!(told >= least(20), "only {told} sentences were rejected");
}
