//! The conditions on word order that can be lifted, each known by where it is written.

use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::grammar::model::{Constraint, Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Condition {
    /// An order constraint.
    Order(Location),
    /// That a domain has no gap. When this is lifted, the domain still hides its members from
    /// outside.
    Contiguity(Location),
    /// The bound of the `gaps` statement.
    Gaps,
    /// All `wrap` clauses together. One cannot be lifted alone, since the others build on the parts
    /// that it makes.
    Wraps,
}

/// All conditions of a model, sorted.
pub(super) fn all(model: &Model) -> Vec<Condition> {
    let domains = || model.rules.iter().flat_map(|rule| &rule.domains);
    let lists = [&model.constraints[..], &model.start.constraints].into_iter();
    let lists = lists
        .chain(model.rules.iter().map(|rule| &rule.constraints[..]))
        .chain(domains().map(|domain| &domain.constraints[..]))
        .chain(model.compactions.iter().map(|compaction| &compaction.constraints[..]))
        .chain(model.entries.iter().map(|entry| &entry.constraints[..]));
    let mut all: Vec<_> =
        lists.flatten().map(|constraint| Condition::Order(constraint.at.0)).collect();

    let copies = model
        .rules
        .iter()
        .flat_map(|rule| &rule.daughters)
        .filter(|daughter| daughter.compact_copies);
    let places = domains().map(|domain| domain.at).chain(copies.map(|daughter| daughter.at));
    let places = places.chain(model.compactions.iter().map(|compaction| compaction.at));
    all.extend(places.map(|at| Condition::Contiguity(at.0)));
    all.extend(model.gaps.map(|_| Condition::Gaps));
    all.extend(model.rules.iter().any(|rule| rule.wrap.is_some()).then_some(Condition::Wraps));
    all.sort_dyn();
    all.dedup();
    all
}

/// Takes the sorted conditions out of the model.
pub(super) fn lift(model: &mut Model, lifted: &[Condition]) {
    let stays = |condition| lifted.binary_search(&condition).is_err();
    let holds = |constraint: &Constraint| stays(Condition::Order(constraint.at.0));
    model.constraints.retain(holds);
    model.start.constraints.retain(holds);
    model.compactions.iter_mut().for_each(|compaction| compaction.constraints.retain(holds));
    for entry in &mut model.entries {
        entry.constraints = entry.constraints.iter().filter(|c| holds(c)).cloned().collect();
    }
    for rule in &mut model.rules {
        rule.constraints.retain(holds);
        rule.domains.iter_mut().for_each(|domain| domain.constraints.retain(holds));
        rule.wrap.take_if(|_| !stays(Condition::Wraps));
        // Twins are daughters that could be exchanged. With a constraint on one of them lifted,
        // they may no longer be.
        rule.daughters.iter_mut().for_each(|daughter| daughter.twin = None);
    }
    model.gaps.take_if(|_| !stays(Condition::Gaps));
    let loosened = lifted.iter().filter_map(|condition| match condition {
        Condition::Contiguity(at) => Some(*at),
        _ => None,
    });
    model.loosened = loosened.collect();
}
