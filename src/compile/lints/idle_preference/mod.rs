//! `idle-preference`: a preference that a plain constraint already enforces, or always breaks.

mod lists;
mod rules;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::Definition;
use super::order::Orders;
use crate::base::diagnostic::{Code, Finding, Label};
use crate::base::source::{Location, Places};
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Constraint, Preference, Relation};

pub(super) const EXPLANATION: super::explain::Explanation = super::explain::Explanation {
    summary: "Plain constraints already decide what a preference is about.",
    text: "\
A preference ranks the orders that the plain constraints allow. If they allow only the preferred
order, its factor is never paid. If they forbid it, every parse that it applies to pays. Either way
it does not choose between orders. Remove the preference, or the constraint if the other order is
only worse. The same holds for `gaps N else F` beside a plain `gaps` that is no higher.",
    example: "start(s)\ns -> np, v; 1 < 2, 1 < 2 else 0.5\nnp -> \"birds\"\nv -> \"sing\"\n",
    repair: "start(s)\ns -> np, v; 1 < 2 else 0.5\nnp -> \"birds\"\nv -> \"sing\"\n",
};

/// Why a preference chooses nothing.
struct Idle {
    is_broken: bool,
    causes: Vec<Label>,
}

/// What `plain` makes of a preference, given whether its sides cover the preference's in the same
/// order, or crosswise.
fn decided_by(
    plain: &Constraint,
    preferred: &Constraint,
    same: bool,
    crosswise: bool,
) -> Option<Idle> {
    use Relation::{Adjacent, Immediately};
    let is_enforced = match (plain.relation, preferred.relation) {
        (Immediately | Adjacent, Adjacent) => same || crosswise,
        (own, wanted) => same && (own == wanted || own == Immediately),
    };
    let is_broken =
        !is_enforced && crosswise && ![plain.relation, preferred.relation].contains(&Adjacent);
    let message =
        if is_broken { "this demands the opposite order" } else { "this already demands it" };
    let causes = vec![Label { at: plain.at.0, message: message.to_owned() }];
    (is_enforced || is_broken).then_some(Idle { is_broken, causes })
}

/// Judges each of a list's preferences, and reports a chain once.
fn review<'g>(
    preferences: &'g [Preference],
    findings: &mut Vec<Finding>,
    mut judge: impl FnMut(&'g Constraint) -> Option<Idle>,
) {
    let mut all: Vec<_> = preferences.iter().map(|own| &own.constraint).collect();
    // The pair of a chain's first and last term has the others within it.
    all.sort_by_key(|own| {
        (own.at.0.file, own.at.0.span.start, std::cmp::Reverse(own.at.0.span.end))
    });
    let mut rest = &all[..];
    while let Some(first) = rest.first() {
        let (chain, others) =
            rest.split_at(rest.iter().take_while(|own| first.at.0.contains(own.at.0)).count());
        rest = others;
        let mut judged: Vec<_> =
            chain.iter().filter_map(|own| Some((own.at.0, judge(own)?))).collect();
        judged.sort_by_key(|(at, idle)| (!idle.is_broken, at.span.range().len()));
        // A chain may well repeat a plain constraint on its way to another term.
        match judged.first() {
            Some((at, idle)) if idle.is_broken => findings.push(report(*at, idle)),
            Some((_, idle)) if judged.len() == chain.len() => {
                findings.push(report(first.at.0, idle))
            }
            _ => {}
        }
    }
}

fn report(at: Location, idle: &Idle) -> Finding {
    let (message, label) = match idle.is_broken {
        true => ("this preference is always broken", "so its factor is paid wherever it applies"),
        false => ("this preference is never broken", "so its factor is never paid"),
    };
    let mut finding = Finding::new(Code::IdlePreference, message, at, label);
    finding.labels.extend(idle.causes.iter().cloned());
    finding.help(
        "a preference ranks only the orders that plain constraints allow: remove one of the two",
    )
}

/// `earlier` are the findings so far. A preference that can never apply has one already.
pub(super) fn check<'g>(
    lowered: &'g Lowered,
    orders: &mut Orders<'g>,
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
    let unreachable = earlier.iter().filter(|own| own.code == Code::UnreachableConstraint);
    let unreachable: Vec<_> = unreachable.filter_map(Finding::at).collect();
    let mut seen = FxHashSet::default();
    findings.retain(|finding| {
        let at = finding.labels[0].at;
        seen.insert(at) && !unreachable.iter().any(|&own| own.contains(at) || at.contains(own))
    });
    findings
}

/// The preferences of entries and types. An entry may well overrule one that its type gives it.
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
