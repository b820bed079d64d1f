//! What must hold for every grammar.

use fastrand::Rng;
use gidlp::Strategy;

use super::for_cases;
use super::grammar::Daughter;
use super::random::Forms;
use crate::support::Project;

fn assert_both_strategies_agree_with_the_oracle(forms: &[Forms]) {
    for_cases(forms, 150, |case| {
        case.assert_parses(&case.text, Strategy::Earley);
        case.assert_parses(&case.text, Strategy::HeadCorner);
    });
}

#[test]
fn bare_names_parse_as_the_oracle_says() {
    assert_both_strategies_agree_with_the_oracle(&[Forms::BARE]);
}

#[test]
fn repeated_daughters_parse_as_the_oracle_says() {
    assert_both_strategies_agree_with_the_oracle(&[Forms::REPEATS]);
}

#[test]
fn features_parse_as_the_oracle_says() {
    assert_both_strategies_agree_with_the_oracle(&[Forms::FEATURES]);
}

#[test]
fn order_from_heads_parses_as_the_oracle_says() {
    assert_both_strategies_agree_with_the_oracle(&[Forms::HEADS, Forms::WRAP]);
}

#[test]
fn all_forms_together_parse_as_the_oracle_says() {
    assert_both_strategies_agree_with_the_oracle(&[
        Forms::ALL,
        Forms { wrap: false, ..Forms::ALL },
    ]);
}

#[test]
fn reordering_labelled_daughters_changes_no_parse() {
    for_cases(Forms::EACH, 150, |case| {
        let (mut grammar, mut rng) = (case.grammar.clone(), Rng::with_seed(case.seed));
        for rule in &mut grammar.rules {
            // A spliced list must be known when its turn comes, so it stays last.
            let free = rule.daughters.iter().filter(|own| !matches!(own, Daughter::Spliced(_)));
            rng.shuffle(&mut rule.written[..free.count()]);
        }
        let strategy = if rng.bool() { Strategy::Earley } else { Strategy::HeadCorner };
        case.assert_parses(&grammar.to_string(), strategy);
    });
}

#[test]
fn fmt_is_idempotent_and_keeps_all_parses() {
    for_cases(Forms::EACH, 60, |case| {
        let formatted = gidlp_syntax::format(&case.text.replace(", ", " ,  ")).unwrap();
        assert_eq!(gidlp_syntax::format(&formatted).unwrap(), formatted);
        let compiled = |text| case.compile(text).compiled_text();
        assert_eq!(compiled(&formatted), compiled(&case.text));
        case.assert_parses(&formatted, Strategy::Earley);
    });
}

#[test]
fn compile_is_idempotent_and_keeps_all_parses() {
    for_cases(Forms::EACH, 150, |case| {
        let compiled = case.compile(&case.text).compiled_text();
        let again = case.compile(&compiled).compiled_text();
        assert!(again == compiled, "{}----- and then\n{again}", case.show(&compiled));
        case.assert_parses(&compiled, Strategy::Earley);
    });
}

#[test]
fn deleting_an_unreachable_constraint_changes_no_parse() {
    let (project, mut deleted) = (Project::new(), 0);
    for_cases(Forms::EACH, 150, |case| {
        project.write("random.gidlp", &case.text);
        let diagnostics = gidlp::check(project.path("random.gidlp")).unwrap();
        let flagged = diagnostics.iter().filter(|own| own.code() == "unreachable-constraint");
        let mut lines: Vec<_> = case.text.lines().collect();
        for index in flagged.map(|own| own.line() - 1) {
            // A global compaction goes with its whole list.
            let length = if lines[index].ends_with('[') {
                lines[index..].iter().position(|line| line.ends_with("]>")).unwrap()
            } else {
                0
            };
            lines[index..=index + length].fill("");
            deleted += 1;
        }
        lines.retain(|line| !line.is_empty());
        case.assert_parses(&lines.join("\n"), Strategy::Earley);
    });
    assert!(deleted >= 100, "only {deleted} constraints were flagged");
}
