//! `unreachable-constraint`: a constraint that no parse could break, and why.

mod absent;
mod entries;
mod excuses;
mod message;
mod reason;
mod repair;
mod subject;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::allowed::Allowed;
use super::providers::Providers;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::compile::analysis::reach::{
    AssumedTags, ConstraintPlacement, ConstraintScope, Meetings,
};
use crate::compile::lower::Lowered;
use absent::NoMatchReporter;
use excuses::Excuses;
use reason::{ReasonSearch, WhyUnreachable};
use repair::Repairs;
use subject::{Chains, DeadConstraint, site_name};

pub(super) fn check(providers: &Providers, allowed: &Allowed) -> Vec<Finding> {
    let lowered = providers.lowered;
    let mut findings = entries::check(lowered);
    if lowered.leftovers.chains.is_empty() && lowered.analysed.model.compactions.is_empty() {
        return findings;
    }
    let mut placement = ConstraintPlacement::new(&lowered.analysed, AssumedTags::Subtypes);
    // A constraint that can apply only to tagged input is still reported, but the message does not
    // say that it never applies.
    let tagged = OnceCell::new();
    let tagged =
        || tagged.get_or_init(|| ConstraintPlacement::new(&lowered.analysed, AssumedTags::All));
    let mut repairs = Repairs::new(providers);
    let excuses = Excuses::new(lowered, &placement.graph);
    let (absent, mut search) = (NoMatchReporter::new(lowered), ReasonSearch::new(&placement.graph));
    let is_allowed = |at| allowed.silences(DiagnosticCode::UnreachableConstraint, at);

    for (compaction, index) in lowered.analysed.model.compactions.iter().zip(0..) {
        let is_idle = |own: &ConstraintPlacement| {
            own.contents(ConstraintScope::Compaction(index)).is_some_and(<[_]>::is_empty)
        };
        if is_idle(&placement)
            && !is_allowed(compaction.at.0)
            && !excuses.names(&compaction.description)
        {
            findings.push(absent.compaction(compaction, &placement.matcher, !is_idle(tagged())));
        }
    }
    for mut subject in dead(lowered, &placement) {
        if is_allowed(subject.at) || subject.constraint.descriptions().any(|d| excuses.names(d)) {
            continue;
        }
        subject.applies_to_tags = tagged().applies(subject.constraint, subject.scope);
        let sides = placement.sides(subject.constraint, subject.scope);
        if let Some(finding) = absent.constraint(&subject, sides, &placement.matcher) {
            findings.push(finding);
        } else if !excuses.covers(sides)
            && let Some(reason) = search.reason(&subject, &mut placement)
        {
            let mut finding = message::explain(&subject, &reason);
            if let WhyUnreachable::Hidden(hidden) = &reason {
                finding.fixes.extend(repairs.order_whole_domain(&subject, hidden));
            }
            findings.push(finding);
        }
    }
    let chains = Chains::new(lowered);
    for (constraint, scope) in ConstraintScope::all(&lowered.analysed.model) {
        if constraint.is_second()
            && placement.applies(constraint, scope)
            && placement.sides(constraint, scope)[1].is_empty()
            && !constraint.descriptions().any(|description| excuses.names(description))
            && tagged().sides(constraint, scope)[1].is_empty()
        {
            let subject = chains.subject(constraint, scope);
            findings.extend(subject.and_then(|it| absent.host(&it, &placement.matcher)));
        }
    }
    findings
}

/// The constraints to report.
///
/// A chain stands for all pairs of its terms, and it is normal for some of those never to meet. So
/// a chain is reported only for a term that meets none of the others. If no pair at all can apply,
/// it is reported once.
fn dead<'g>(lowered: &'g Lowered, placement: &ConstraintPlacement<'g>) -> Vec<DeadConstraint<'g>> {
    let chains = Chains::new(lowered);
    let mut pairs = FxHashMap::<usize, Vec<_>>::default();
    for (constraint, scope) in ConstraintScope::all(&lowered.analysed.model) {
        // A compaction that matches nothing is reported itself, so its constraints are not reported
        // too.
        if placement.contents(scope).is_none_or(|contents| !contents.is_empty())
            && let Some((chain, terms)) = chains.find(constraint)
        {
            pairs.entry(chain).or_default().push((terms, constraint, scope));
        }
    }
    let mut subjects = Vec::new();
    for (chain, pairs) in pairs {
        let mut is_live = vec![false; lowered.leftovers.chains[chain].len()];
        for &(terms, ..) in pairs.iter().filter(|pair| placement.applies(pair.1, pair.2)) {
            terms.into_iter().for_each(|term| is_live[term] = true);
        }
        let most = if is_live.contains(&true) { usize::MAX } else { 1 };
        let mut idle: Vec<_> = pairs.iter().filter(|pair| pair.0[0] + 1 == pair.0[1]).collect();
        idle.sort_dyn_by_key(|pair| {
            !placement.sides(pair.1, pair.2).iter().any(|side| side.is_empty())
        });
        idle.retain(|pair| {
            pair.0.map(|term| std::mem::replace(&mut is_live[term], true)) != [true; 2]
        });
        let new = |&&(_, constraint, scope): &&_| chains.subject(constraint, scope);
        subjects.extend(idle.iter().take(most).filter_map(new));
    }
    subjects.sort_dyn_by_key(|subject| subject.at);
    subjects
}

/// The domains in which the constraint at `at` can apply, each with its place and a name such as
/// "the domain of `np`". It is `None` unless a constraint with a description stands there.
///
/// Two descriptions among a rule's clauses apply to just that rule's daughters.
pub(crate) fn domains(lowered: &Lowered, at: Location) -> Option<Vec<(Location, String)>> {
    let model = &lowered.analysed.model;
    let here =
        ConstraintScope::all(model).filter(|(c, _)| c.at.0.contains(at) && c.tokens().is_none());
    let (constraint, scope) = here.min_by_key(|(c, _)| c.at.0.span.range().len())?;
    let placement = ConstraintPlacement::new(&lowered.analysed, AssumedTags::All);
    if !placement.applies(constraint, scope) {
        return Some(Vec::new());
    }
    if let (ConstraintScope::Rule(rule), 2) = (scope, constraint.descriptions().count()) {
        return Some(vec![(
            model.rules[rule as usize].at.0,
            "the daughters of this rule".to_owned(),
        )]);
    }
    let mut meetings = Meetings::new(&placement.graph);
    meetings.find(&placement.graph, [placement.sides(constraint, scope)]);
    let sites = placement.graph.sites.iter().filter(|site| {
        meetings.binding(constraint).get(site.content) != 0 && placement.holds_in(scope, site)
    });
    let mut found: Vec<_> =
        sites.map(|site| (site.owner.place(model), site_name(site.owner, lowered))).collect();
    found.sort_dyn();
    found.dedup();
    Some(found)
}
