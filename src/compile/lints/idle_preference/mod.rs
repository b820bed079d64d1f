//! `idle-preference`: a preference that a plain constraint already enforces, or always breaks.

mod lists;
mod review;
mod rules;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::definition::Definition;
use super::explanation::CodeExplanation;
use super::order::OrderChecker;
use crate::base::diagnostic::{DiagnosticCode, Finding, Label};
use crate::base::source::Places;
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::Constraint;
use review::{Idle, decided_by, report, review};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "Plain constraints already decide what a preference is about.",
    text: "\
A preference ranks the orders that the plain constraints allow. If they allow only the preferred
order, its factor is never paid. If they forbid it, every parse that it applies to pays. Either way
it does not choose between orders. Remove the preference, or the constraint if the other order is
only worse. The same holds for `gaps N else F` beside a plain `gaps` that is no higher.",
    example: "start(s)\ns -> np, v; 1 < 2, 1 < 2 else 0.5\nnp -> \"birds\"\nv -> \"sing\"\n",
    repair: "start(s)\ns -> np, v; 1 < 2 else 0.5\nnp -> \"birds\"\nv -> \"sing\"\n",
};

/// `earlier` are the findings so far. A preference that is already reported as unreachable is not
/// reported again.
pub(super) fn check<'g>(
    lowered: &'g Lowered,
    orders: &mut OrderChecker<'g>,
    earlier: &[Finding],
) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    let mut findings = Vec::new();
    rules::check(lowered, orders, &mut findings);
    lists::check(lowered, orders, &mut findings);
    lexical(lowered, &mut findings);
    if let (Some(plain), Some(preferred)) = (model.gaps, model.preferred_gaps)
        && plain.most <= preferred.most
    {
        let causes = vec![Label { at: plain.at.0, message: "this allows no more gaps".to_owned() }];
        findings.push(report(preferred.at.0, &Idle { is_broken: false, causes }));
    }
    let unreachable =
        earlier.iter().filter(|own| own.code == DiagnosticCode::UnreachableConstraint);
    let unreachable: Vec<_> = unreachable.filter_map(Finding::at).collect();
    let mut seen = FxHashSet::default();
    findings.retain(|finding| {
        let at = finding.labels[0].at;
        seen.insert(at) && !unreachable.iter().any(|&own| own.contains(at) || at.contains(own))
    });
    findings
}

/// Checks the preferences of entries and types. An entry's own constraint may overrule a preference
/// of its type on purpose, so that is not reported.
fn lexical(lowered: &Lowered, findings: &mut Vec<Finding>) {
    let (model, types) = (&lowered.analysed.model, Types::new(&lowered.analysed.signature));
    let judge = |plain: &Constraint, preferred: &Constraint| {
        let (own, (left, right)) = (plain.tokens()?, preferred.tokens()?);
        decided_by(plain, preferred, own == (left, right), own == (right, left))
    };
    for declaration in model.types.iter().filter(|own| !own.preferences.is_empty()) {
        let above = model.types.iter().filter(|own| types.is_subtype(declaration.id, own.id));
        let plain = above.flat_map(|own| &own.constraints);
        review(&declaration.preferences, findings, |own| {
            plain.clone().find_map(|plain| judge(plain, own))
        });
    }
    let of_types = Places::new(model.types.iter().map(|own| own.at.0));
    for (plain, preferences) in Definition::entries(model).map(Definition::lexical) {
        review(preferences, findings, |own| {
            plain.iter().filter(|_| !of_types.cover(own.at.0)).find_map(|plain| judge(plain, own))
        });
    }
}
