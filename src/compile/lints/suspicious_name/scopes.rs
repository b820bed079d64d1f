//! Visits every category and description of a grammar, statement by statement.

use crate::base::source::Location;
use crate::compile::analysis::reach::ConstraintScope;
use crate::compile::lints::definition::Definition;
use crate::grammar::model::{Model, Term};

/// The roles that a category plays in its statement, as a set of bits.
pub(super) type Roles = u8;
/// A mother or an entry.
pub(super) const GIVEN: Roles = 1;
/// A daughter, a piece or the start category.
pub(super) const ASKED: Roles = 2;
/// A side of a constraint, or a global compaction.
pub(super) const DESCRIBED: Roles = 4;
pub(super) const DOMAIN: Roles = 8;
/// A type's constraint or a member of a list. It may be unified with mothers and with daughters.
pub(super) const EITHER: Roles = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct WrittenCategory<'g> {
    pub term: &'g Term,
    pub role: Roles,
    /// A span of the source that contains it.
    pub at: Location,
}

/// Calls `visit` with the place and the categories of each rule, line of entries, chain and so on.
pub(super) fn each_scope<'g>(
    model: &'g Model,
    mut visit: impl FnMut(Location, &[WrittenCategory<'g>]),
) {
    let start = model.start.at.0;
    visit(start, &[WrittenCategory { term: &model.start.category, role: ASKED, at: start }]);
    let (mut all, mut last) = (Vec::new(), None);
    for definition in Definition::all(model) {
        if last.replace(definition.at()) == Some(definition.at()) {
            continue;
        }
        all.clear();
        all.push(WrittenCategory {
            term: definition.mother(),
            role: GIVEN,
            at: definition.mother_at(),
        });
        all.extend(definition.parts().map(|own| WrittenCategory {
            term: own.category,
            role: ASKED,
            at: own.at,
        }));
        if let Definition::Rule(rule) = definition {
            // The domain of a repeated daughter may have that daughter's category.
            let is_own = |term: &&Term| rule.daughters.iter().all(|d| d.category() != Some(term));
            all.extend(rule.domains.iter().filter_map(|domain| {
                let term = domain.category.as_ref().filter(is_own)?;
                Some(WrittenCategory { term, role: DOMAIN, at: domain.at.0 })
            }));
        }
        visit(definition.at(), &all);
    }
    // A chain is visited as one statement. Its pairs follow each other in the model, and their
    // places overlap.
    let mut chain: Option<Location> = None;
    all.clear();
    for (constraint, _) in ConstraintScope::all(model).filter(|own| own.0.tokens().is_none()) {
        let at = constraint.at.0;
        let overlaps = |own: &Location| {
            own.file == at.file && at.span.start < own.span.end && own.span.start < at.span.end
        };
        if let Some(done) = chain.take_if(|own| !overlaps(own)) {
            visit(done, &all);
            all.clear();
        }
        if chain.is_none_or(|own| !own.contains(at)) {
            all.extend(constraint.descriptions().map(|term| WrittenCategory {
                term,
                role: DESCRIBED,
                at,
            }));
        }
        chain = Some(Location { span: chain.map_or(at.span, |own| own.span.to(at.span)), ..at });
    }
    chain.into_iter().for_each(|done| visit(done, &all));
    for own in &model.compactions {
        visit(
            own.at.0,
            &[WrittenCategory { term: &own.description, role: DESCRIBED, at: own.at.0 }],
        );
    }
    for own in &model.types {
        if let Some(term) =
            own.constraint.as_ref().filter(|_| last.replace(own.at.0) != Some(own.at.0))
        {
            visit(own.at.0, &[WrittenCategory { term, role: EITHER, at: own.at.0 }]);
        }
    }
}
