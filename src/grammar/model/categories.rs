//! A walk over all the categories and descriptions of a model, for the passes that rewrite them.

use super::{Constraint, Filler, Model, PieceFiller, Preference, Side, Term};

/// What a term is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermUse {
    /// It is unified with a node.
    Category,
    /// It is matched by subsumption, in a constraint or a global compaction.
    Description,
    TypeConstraint,
}

fn descriptions(
    constraints: &mut [Constraint],
    preferences: &mut [Preference],
    visit: &mut impl FnMut(&mut Term, TermUse),
) {
    let preferred = preferences.iter_mut().map(|preference| &mut preference.constraint);
    for Constraint { left, right, .. } in constraints.iter_mut().chain(preferred) {
        for side in [left, right] {
            if let Side::Description(term) = side {
                visit(term, TermUse::Description);
            }
        }
    }
}

/// Calls `visit` on each whole term of the model.
pub(crate) fn each_term(model: &mut Model, mut visit: impl FnMut(&mut Term, TermUse)) {
    let visit = &mut visit;
    visit(&mut model.start.category, TermUse::Category);
    descriptions(&mut model.start.constraints, &mut model.start.preferences, visit);
    descriptions(&mut model.constraints, &mut model.preferences, visit);
    for compaction in &mut model.compactions {
        visit(&mut compaction.description, TermUse::Description);
        descriptions(&mut compaction.constraints, &mut compaction.preferences, visit);
    }
    for rule in &mut model.rules {
        visit(&mut rule.mother, TermUse::Category);
        for daughter in &mut rule.daughters {
            if let Filler::Category(term) = &mut daughter.filler {
                visit(term, TermUse::Category);
            }
        }
        descriptions(&mut rule.constraints, &mut rule.preferences, visit);
        for domain in &mut rule.domains {
            domain.category.iter_mut().for_each(|term| visit(term, TermUse::Category));
            descriptions(&mut domain.constraints, &mut domain.preferences, visit);
        }
    }
    for rule in &mut model.word_rules {
        visit(&mut rule.mother, TermUse::Category);
        for piece in &mut rule.pieces {
            if let PieceFiller::Category(term) = &mut piece.filler {
                visit(term, TermUse::Category);
            }
        }
    }
    model.entries.iter_mut().for_each(|entry| visit(&mut entry.category, TermUse::Category));
    model.patterns.iter_mut().for_each(|entry| visit(&mut entry.category, TermUse::Category));
    let constraints = model.types.iter_mut().filter_map(|it| it.constraint.as_mut());
    constraints.for_each(|term| visit(term, TermUse::TypeConstraint));
}
