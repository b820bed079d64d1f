//! Checks the global preferences, and those in the lists of domains, against the plain constraints
//! that hold in the same domains.

use super::review::{Idle, decided_by, review};
use crate::base::diagnostic::Finding;
use crate::compile::analysis::reach::{AssumedTags, ConstraintPlacement};
use crate::compile::lints::order::OrderChecker;
use crate::compile::lower::Lowered;
use crate::grammar::model::Constraint;

fn judge<'g>(
    orders: &mut OrderChecker<'g>,
    list: &'g [Constraint],
    preferred: &'g Constraint,
) -> Option<Idle> {
    list.iter().find_map(|plain| {
        let [same, crosswise] = orders.covers(plain, preferred);
        decided_by(plain, preferred, same, crosswise)
    })
}

pub(super) fn check<'g>(
    lowered: &'g Lowered,
    orders: &mut OrderChecker<'g>,
    findings: &mut Vec<Finding>,
) {
    let model = &lowered.analysed.model;
    let domains = model.rules.iter().flat_map(|rule| &rule.domains);
    let lists = (domains.map(|own| (&own.constraints, &own.preferences)))
        .chain(model.compactions.iter().map(|own| (&own.constraints, &own.preferences)))
        .chain([(&model.start.constraints, &model.start.preferences)]);
    for (plain, preferences) in lists.clone() {
        review(preferences, findings, |own| {
            judge(orders, plain, own).or_else(|| judge(orders, &model.constraints, own))
        });
    }
    let mut placement = None;
    review(&model.preferences, findings, |own| {
        if let Some(idle) = judge(orders, &model.constraints, own) {
            return Some(idle);
        }
        // No global constraint decides it. It is still idle if every domain where it can apply
        // decides it, and all in the same way.
        lists.clone().find_map(|(plain, _)| judge(orders, plain, own))?;
        let placement = placement
            .get_or_insert_with(|| ConstraintPlacement::new(&lowered.analysed, AssumedTags::All));
        let sites = placement.graph.sites.iter().filter(|site| {
            placement
                .global_preferences_in(site.content)
                .iter()
                .any(|there| there.constraint == *own)
        });
        let mut judged = sites.map(|site| judge(orders, site.owner.constraints(model), own));
        let first = judged.next()??;
        judged.all(|own| own.is_some_and(|own| own.is_broken == first.is_broken)).then_some(first)
    });
}
