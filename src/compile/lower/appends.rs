//! The limits on appends in descriptions and in the constraints of types.

use rustc_hash::FxHashSet;

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::grammar::model::{Term, TermUse, TypeId, VarId, each_term};

/// Calls `visit` on each append in `term`, with the place of the nearest feature around it.
fn each_append<'t>(term: &'t Term, at: Location, visit: &mut impl FnMut(&'t [Term], Location)) {
    match term {
        Term::Type(_) | Term::Variable(..) => {}
        Term::Structure(_, features) => {
            features.iter().for_each(|it| each_append(&it.value, it.at.0, visit));
        }
        Term::All(terms) | Term::List(terms) | Term::Append(terms) => {
            if matches!(term, Term::Append(_)) {
                visit(terms, at);
            }
            terms.iter().for_each(|it| each_append(it, at, visit));
        }
    }
}

/// The variables that stand somewhere in `term` outside all appends.
fn visible_variables(term: &Term, found: &mut FxHashSet<VarId>) {
    match term {
        Term::Type(_) | Term::Append(_) => {}
        Term::Variable(id, _) => _ = found.insert(*id),
        Term::Structure(_, features) => {
            features.iter().for_each(|it| visible_variables(&it.value, found))
        }
        Term::All(terms) | Term::List(terms) => {
            terms.iter().for_each(|it| visible_variables(it, found))
        }
    }
}

/// What decides the length of a list: the `?rest` of `<a | ?rest>`, or `nil`.
fn end(mut list: &Term) -> &Term {
    while let Term::List(terms) = list {
        list = &terms[terms.len() - 1];
    }
    list
}

pub(super) fn check(draft: &mut Draft) {
    if draft.model.appends.is_none() {
        return;
    }
    let (start, mut faults) = (draft.model.start.at.0, Vec::new());
    each_term(&mut draft.model, |term, usage| {
        let mut visible = FxHashSet::default();
        if usage == TermUse::TypeConstraint {
            visible_variables(term, &mut visible);
        }
        each_append(term, start, &mut |lists, at| {
            let mut ends = lists[..lists.len() - 1].iter().map(end);
            let is_sound = match usage {
                TermUse::Category => true,
                // In a description, the left part of a list is not a node of the finished
                // structure, so a variable could not stand for it.
                TermUse::Description => {
                    let mut has_variable = false;
                    lists.iter().for_each(|it| it.variables(&mut |_| has_variable = true));
                    !has_variable
                        && ends.all(|it| matches!(it, Term::Type(TypeId::ANY | TypeId::NIL)))
                }
                // When two nodes of the type are unified, each has its own copy of the append. The
                // two must agree on the cut, or the count would depend on how often the type is
                // written.
                TermUse::TypeConstraint => ends.all(|it| match it {
                    Term::Variable(id, _) => visible.contains(id),
                    _ => *it == Term::Type(TypeId::NIL),
                }),
            };
            faults.extend((!is_sound).then_some((at, usage == TermUse::Description)));
        });
    });
    faults.sort_dyn();
    faults.dedup();
    for (at, is_description) in faults {
        let (message, help) = match is_description {
            true => (
                "in a description, an append joins only lists and `_`, and has no variable",
                "`[comps: _ ++ <np>]` matches a list that ends in an `np`",
            ),
            false => (
                "in a type's constraint, each list before a `++` must also be the value of a feature",
                "write, for example, `[all: ?a ++ ?b, front: ?a]`, or move the append to a rule or entry",
            ),
        };
        draft.report(
            Finding::new(DiagnosticCode::Syntax, message, at, "the append is in this value")
                .help(help),
        );
    }
}
