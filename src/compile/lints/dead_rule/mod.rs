//! `dead-rule`: a rule that no parse can use, and what conflicts in it.

mod agreement;
mod excused;
mod pieces;
mod search;
#[cfg(test)]
mod tests;

use super::definition::Definition;
use super::explanation::CodeExplanation;
use super::order::{OrderChecker, RuleWording};
use super::providers::Providers;
use super::suspicious_name::Slips;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Places};
use crate::compile::lower::Lowered;
use excused::Excused;
use search::DerivationSearch;

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "No parse can use a rule.",
    text: "\
Either its constraints and domains cannot all be met, together with those that hold wherever it
stands, or its daughters cannot be had with features that agree. The message shows what conflicts.
A phrase rule is dead too if only word rules use its category, because a phrase is never a piece of
a word. There, a comma probably stands in place of a `+`.

Deleting such a rule changes no parse of input without tags. The search is bounded, so it may miss a
dead rule, above all in a large grammar. A rule that is dead only because a reported one is, is not
reported.",
    example: "start(s)\nsubj < verb\ns -> subj, verb\ns -> subj, verb, \"?\"; 2 < 1\nsubj -> \"birds\"\nverb -> \"sing\"\n",
    repair: "start(s)\ns -> subj, verb; 1 < 2\ns -> subj, verb, \"?\"; 2 < 1\nsubj -> \"birds\"\nverb -> \"sing\"\n",
};

/// `reported` are the statements of the rules that have another diagnostic for the same cause.
pub(super) fn check<'g>(
    lowered: &'g Lowered,
    providers: &'g Providers<'g>,
    orders: &mut OrderChecker<'g>,
    slips: &Slips,
    reported: &[Location],
) -> Vec<Finding> {
    let (model, signature) = (&lowered.analysed.model, &lowered.analysed.signature);
    // A broken `type` statement may have made anything unify or match.
    if lowered.leftovers.types_broken || slips.types_misspelt {
        return Vec::new();
    }
    let excused = Excused::new(signature, providers, slips);
    let broken = Places::new(lowered.leftovers.broken.iter().chain(reported).copied());
    let mut search = DerivationSearch::new(providers, &excused);
    for (number, rule) in Definition::rules(model).enumerate() {
        search.faulty[number] =
            broken.cover(rule.at()) || excused.misspelt_in(rule.at()).next().is_some();
    }
    let (mut findings, mut is_reported) = (Vec::new(), vec![false; search.faulty.len()]);
    let only_pieces = pieces::only_pieces(lowered, providers);
    for (number, rule) in model.rules.iter().enumerate().filter(|own| !search.faulty[own.0]) {
        if let Some(&piece) = only_pieces.get(&providers.kind_of(&rule.mother)) {
            findings.push(pieces::report(lowered, rule, piece));
            is_reported[number] = true;
            continue;
        }
        let Some(conflict) = orders.conflict(number) else { continue };
        let message =
            "no parse can use this rule: no order of its daughters meets all that is asked";
        let mut finding =
            Finding::new(DiagnosticCode::DeadRule, message, rule.mother_at.0, "this rule");
        let names = RuleWording { sources: &lowered.sources, vocabulary: &model.vocabulary, rule };
        finding.labels.extend(names.labels(&conflict));
        findings.push(finding.help(
            "all of these hold at once: change one, or compact a daughter under another category \
             to hide it from a description",
        ));
        is_reported[number] = true;
    }
    findings.extend(agreement::check(lowered, &mut search, |number| is_reported[number]));
    findings
}
