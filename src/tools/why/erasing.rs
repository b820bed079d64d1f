//! The features whose values can be erased, so that they clash with nothing.
//!
//! Only atoms are erased. Categories keep their types and their shape, so a tree of the erased
//! grammar is one that a reader would recognise.

use crate::grammar::model::{FeatureId, Filler, Model, Repeat, Term, TypeId, Vocabulary};

/// A feature, with its term's type if it is an argument.
pub(super) type Place = (FeatureId, TypeId);

/// Calls `visit` on each atom in `term` that is the value of a feature, or ends a list that is.
fn atoms(
    term: &mut Term,
    place: Option<Place>,
    vocabulary: &Vocabulary,
    visit: &mut impl FnMut(Place, &mut TypeId),
) {
    match term {
        Term::Type(TypeId::ANY) | Term::Variable(..) => {}
        Term::Type(ty) => place.into_iter().for_each(|place| visit(place, ty)),
        Term::Structure(ty, features) => {
            let owner = vocabulary.arity(*ty).map_or(TypeId::ANY, |_| *ty);
            for feature in features {
                let place = (feature.id != FeatureId::FIRST).then_some((feature.id, owner));
                atoms(&mut feature.value, place, vocabulary, visit);
            }
        }
        Term::All(terms) => terms.iter_mut().for_each(|term| atoms(term, place, vocabulary, visit)),
        Term::List(terms) => {
            let Some((rest, members)) = terms.split_last_mut() else { return };
            members.iter_mut().for_each(|member| atoms(member, None, vocabulary, visit));
            atoms(rest, place, vocabulary, visit);
        }
    }
}

/// Calls `visit` on each atom of the categories that unify.
fn each_atom(model: &mut Model, mut visit: impl FnMut(Place, &mut TypeId)) {
    // A spliced list must stay known to its end.
    let splices =
        model.rules.iter().flat_map(|rule| &rule.daughters).any(|d| d.repeat == Repeat::Splice);
    let mut visit = |place, ty: &mut TypeId| {
        if !(splices && *ty == TypeId::NIL) {
            visit(place, ty);
        }
    };
    let of_rules = model.rules.iter_mut().flat_map(|rule| {
        let daughters =
            rule.daughters.iter_mut().filter_map(|daughter| match &mut daughter.filler {
                Filler::Category(term) => Some(term),
                Filler::Words(_) => None,
            });
        daughters.chain([&mut rule.mother])
    });
    let terms = of_rules
        .chain(model.entries.iter_mut().map(|entry| &mut entry.category))
        .chain(model.types.iter_mut().filter_map(|declaration| declaration.constraint.as_mut()))
        .chain([&mut model.start.category]);
    terms.for_each(|term| atoms(term, None, &model.vocabulary, &mut visit));
}

/// All places with an atom, sorted. The model stays as it is.
pub(super) fn all(model: &mut Model) -> Vec<Place> {
    let mut all = Vec::new();
    each_atom(model, |place, _| all.push(place));
    all.sort_unstable();
    all.dedup();
    all
}

/// Puts `_` for the atoms at the sorted places.
pub(super) fn erase(model: &mut Model, places: &[Place]) {
    each_atom(model, |place, ty| {
        if places.binary_search(&place).is_ok() {
            *ty = TypeId::ANY;
        }
    });
}
