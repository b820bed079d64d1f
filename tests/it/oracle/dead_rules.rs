//! `dead-rule` is sound: no parse uses a rule that it flags.

use gidlp::Strategy;

use super::random::Forms;
use super::{for_cases, least};
use crate::support::Project;

#[test]
fn deleting_a_dead_rule_changes_no_parse() {
    assert_dead_rules_are_unused(Forms::EACH, 270, 20);
}

#[test]
fn nor_does_it_with_appends_and_the_statements_for_hpsg() {
    assert_dead_rules_are_unused(Forms::HPSG, 150, 5);
}

fn assert_dead_rules_are_unused(forms: &[Forms], count: u64, least_flagged: usize) {
    let (project, mut deleted) = (Project::new(), 0);
    for_cases(forms, count, |case| {
        project.write("random.gidlp", &case.text);
        let diagnostics = gidlp::check(project.path("random.gidlp")).unwrap();
        let (mut lines, before): (Vec<_>, _) = (case.text.lines().collect(), deleted);
        for dead in diagnostics.iter().filter(|own| own.code() == "dead-rule") {
            let clauses =
                lines[dead.line()..].iter().take_while(|line| line.starts_with(' ')).count();
            lines[dead.line() - 1..dead.line() + clauses].fill("");
            deleted += 1;
        }
        if deleted > before {
            case.assert_parses(&lines.join("\n"), Strategy::Earley);
        }
    });
    assert!(deleted >= least(least_flagged), "only {deleted} rules were flagged");
}
