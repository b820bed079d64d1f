//! What must hold for every grammar.

use fastrand::Rng;
use gidlp::Strategy;

use super::grammar::{Daughter, Rule};
use super::random::Forms;
use super::{for_cases, least};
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
fn words_parse_as_the_oracle_says() {
    let mut with_pieces = 0;
    for_cases(Forms::WORDS, 150, |case| {
        case.assert_parses(&case.text, Strategy::Earley);
        case.assert_parses(&case.text, Strategy::HeadCorner);
        let mut words =
            case.sentences.iter().filter(|own| !case.language.trees(own).is_empty()).flatten();
        with_pieces += usize::from(words.any(|word| case.grammar.samples.contains(word)));
    });
    assert!(with_pieces >= least(50), "only {with_pieces} grammars accept a word with pieces");
}

#[test]
fn corners_where_forms_meet_parse_as_the_oracle_says() {
    for_cases(Forms::CORNERS, 250, |case| {
        case.assert_parses(&case.text, Strategy::Earley);
        case.assert_parses(&case.text, Strategy::HeadCorner);
    });
}

#[test]
fn weights_and_preferences_rank_as_the_oracle_says() {
    let mut ranked = 0;
    for_cases(Forms::WEIGHTS, 240, |case| {
        case.assert_parses(&case.text, Strategy::Earley);
        case.assert_parses(&case.text, Strategy::HeadCorner);
        let differ = |trees: &[(String, f64)]| trees.iter().any(|tree| tree.1 != trees[0].1);
        ranked += usize::from(case.sentences.iter().any(|own| differ(case.language.trees(own))));
    });
    assert!(ranked >= least(40), "only {ranked} grammars rank the parses of a sentence");
}

#[test]
fn appends_and_the_statements_for_hpsg_parse_as_the_oracle_says() {
    let mut with_cuts = 0;
    for_cases(Forms::HPSG, 150, |case| {
        case.assert_parses(&case.text, Strategy::Earley);
        case.assert_parses(&case.text, Strategy::HeadCorner);
        let compiled = case.compile(&case.text).compiled_text();
        assert_eq!(case.compile(&compiled).compiled_text(), compiled, "{}", case.show(&case.text));
        case.assert_parses(&gidlp_syntax::format(&compiled).unwrap(), Strategy::Earley);
        let is_cut = |trees: &[(String, f64)]| trees.windows(2).any(|pair| pair[0].0 == pair[1].0);
        let has_cuts = case.sentences.iter().any(|own| is_cut(case.language.trees(own)));
        with_cuts += usize::from(has_cuts && !case.grammar.resolves);
    });
    assert!(with_cuts >= least(10), "only {with_cuts} grammars cut a list in several ways");
}

#[test]
fn meanings_are_those_that_the_oracle_says() {
    for_cases(Forms::MEANINGS, 120, |case| {
        case.assert_parses(&case.text, Strategy::Earley);
        case.assert_parses(&case.text, Strategy::HeadCorner);
    });
}

#[test]
fn a_statement_that_no_parse_uses_changes_no_count() {
    const UNUSED: [&str; 12] = [
        "unused -> a[f: u], b[f: u], c[f: u], d[f: u], e[f: u], P[f: u], Q[f: u], R[f: u], S[f: u]",
        "unused[k: ?y & ?x] -> R, Q, P, e[g: ?y], d[f: ?x], c, b, a",
        "unused -> _, \"unheard\"",
        "unused -> a, S; wrap(2.left, 1, 2.head 2.right)",
        "unused -> P*, Q; <{0}, a, [a < b, c << d]>, 1 < b",
        "[S] -> a, \"unheard\"; <{1}, b>",
        "a[f: u] -> \"unheard\"",
        "_ -> \"unheard\"; 0 < 1",
        "type spare < a",
        "unused < _, _ << unused",
        "<unused, [a < b, b < a]>",
        "restrict f",
    ];
    for_cases(Forms::EACH, 180, |case| {
        let mut rng = Rng::with_seed(case.seed);
        let unused = rng.choose_multiple(UNUSED, 2);
        let strategy = if rng.bool() { Strategy::Earley } else { Strategy::HeadCorner };
        case.assert_parses(&format!("{}\n{}{}", unused[0], case.text, unused[1]), strategy);
    });
}

#[test]
fn a_rule_that_is_written_again_in_another_way_counts_once() {
    for_cases(Forms::EACH, 120, |case| {
        let (mut text, mut rng) = (case.text.clone(), Rng::with_seed(case.seed));
        for mut rule in case.grammar.rules.iter().cloned() {
            shuffle_daughters(&mut rule, &mut rng);
            text += &format!("{rule}\n").replace("?x", "?other").replace("?y", "?x");
        }
        case.assert_parses(&text, Strategy::Earley);
    });
}

fn shuffle_daughters(rule: &mut Rule, rng: &mut Rng) {
    // A spliced list must be known when its turn comes, so it stays last.
    let free = rule.daughters.iter().filter(|own| !matches!(own, Daughter::Spliced(_)));
    rng.shuffle(&mut rule.written[..free.count()]);
}

#[test]
fn reordering_labelled_daughters_changes_no_parse() {
    for_cases(Forms::EACH, 150, |case| {
        let (mut grammar, mut rng) = (case.grammar.clone(), Rng::with_seed(case.seed));
        grammar.rules.iter_mut().for_each(|rule| shuffle_daughters(rule, &mut rng));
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
        // A constraint that never applies may still be what keeps two daughters from being twins.
        if case.grammar.rules.iter().any(Rule::has_false_twins) {
            return;
        }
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
    assert!(deleted >= least(100), "only {deleted} constraints were flagged");
}
