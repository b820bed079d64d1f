//! The global preferences and those of domains' lists, against the constraints that hold with them.

use super::{Idle, decided_by, review};
use crate::base::diagnostic::Finding;
use crate::compile::analysis::reach::Tags;
use crate::compile::analysis::reach::{Owner, Placement};
use crate::compile::lints::order::Orders;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Constraint, Model};

fn judge<'g>(
    orders: &mut Orders<'g>,
    list: &'g [Constraint],
    preferred: &'g Constraint,
) -> Option<Idle> {
    list.iter().find_map(|plain| {
        let [same, crosswise] = orders.covers(plain, preferred);
        decided_by(plain, preferred, same, crosswise)
    })
}

/// Constraints that hold in a domain, beside the global ones.
fn list(model: &Model, owner: Owner) -> &[Constraint] {
    match owner {
        Owner::Root => &model.start.constraints,
        Owner::Declared { rule, domain } => {
            &model.rules[rule as usize].domains[usize::from(domain)].constraints
        }
        Owner::Global { compaction } => &model.compactions[compaction as usize].constraints,
        Owner::Copies { .. } => &[],
    }
}

pub(super) fn check<'g>(
    lowered: &'g Lowered,
    orders: &mut Orders<'g>,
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
        // Or else each domain where it can apply may decide it in the same way.
        lists.clone().find_map(|(plain, _)| judge(orders, plain, own))?;
        let placement =
            placement.get_or_insert_with(|| Placement::new(&lowered.analysed, Tags::All));
        let sites = placement.graph.sites.iter().filter(|site| {
            placement
                .global_preferences_in(site.content)
                .iter()
                .any(|there| there.constraint == *own)
        });
        let mut judged = sites.map(|site| judge(orders, list(model, site.owner), own));
        let first = judged.next()??;
        judged.all(|own| own.is_some_and(|own| own.is_broken == first.is_broken)).then_some(first)
    });
}
