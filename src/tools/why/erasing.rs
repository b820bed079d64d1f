//! Erases the values of features, so that they clash with nothing.
//!
//! Only atoms are erased. Categories keep their types and their shape, so a tree of the erased
//! grammar is one that a reader would recognise.

use crate::base::sort::SortDyn;
use crate::grammar::model::{
    Feature, FeatureId, Filler, Model, PieceFiller, Repeat, Term, TypeId, Vocabulary,
};

/// A feature. An argument such as the first of `np(acc)` comes with the type of its term, so that
/// it differs from the first argument of `v(fin)`. Other features come with `ANY`.
pub(super) type FeatureSlot = (FeatureId, TypeId);

/// Calls `visit` on each atom in `term` that is the value of a feature, or ends a list that is.
fn atoms(
    term: &mut Term,
    place: Option<FeatureSlot>,
    vocabulary: &Vocabulary,
    visit: &mut impl FnMut(FeatureSlot, &mut TypeId),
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
        Term::All(terms) | Term::Append(terms) => {
            terms.iter_mut().for_each(|term| atoms(term, place, vocabulary, visit))
        }
        Term::List(terms) => {
            let Some((rest, members)) = terms.split_last_mut() else { return };
            members.iter_mut().for_each(|member| atoms(member, None, vocabulary, visit));
            atoms(rest, place, vocabulary, visit);
        }
    }
}

/// If the model splices lists, the end of a list is never erased, since the parser has to know a
/// spliced list to its end.
fn has_splices(model: &Model) -> bool {
    model.rules.iter().flat_map(|rule| &rule.daughters).any(|d| d.repeat == Repeat::Splice)
}

/// Calls `visit` on each atom in the categories that take part in unification. The descriptions in
/// order constraints are left alone.
fn each_atom(model: &mut Model, mut visit: impl FnMut(FeatureSlot, &mut TypeId)) {
    let splices = has_splices(model);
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
    let of_word_rules = model.word_rules.iter_mut().flat_map(|rule| {
        let pieces = rule.pieces.iter_mut().filter_map(|piece| match &mut piece.filler {
            PieceFiller::Category(term) => Some(term),
            PieceFiller::Letters(_) => None,
        });
        pieces.chain([&mut rule.mother])
    });
    let terms = of_rules
        .chain(of_word_rules)
        .chain(model.entries.iter_mut().map(|entry| &mut entry.category))
        .chain(model.types.iter_mut().filter_map(|declaration| declaration.constraint.as_mut()))
        .chain([&mut model.start.category]);
    terms.for_each(|term| atoms(term, None, &model.vocabulary, &mut visit));
}

/// All features that have an atom as their value somewhere, sorted. The model is not changed.
pub(super) fn all(model: &mut Model) -> Vec<FeatureSlot> {
    let mut all = Vec::new();
    each_atom(model, |place, _| all.push(place));
    all.sort_dyn();
    all.dedup();
    all
}

/// Puts `_` for the atoms at the sorted places.
pub(super) fn erase(model: &mut Model, places: &[FeatureSlot]) {
    each_atom(model, |place, ty| {
        if places.binary_search(&place).is_ok() {
            *ty = TypeId::ANY;
        }
    });
}

/// The variants of `category` that have `_` for the value of one feature, at any depth.
pub(super) fn one_value(category: &Term, model: &Model) -> Vec<Term> {
    /// A long list has features in each member, so the number of variants needs a bound.
    const MOST: usize = 16;
    let keeps_lists = has_splices(model);
    let is_erasable = |value: &Term| match value {
        Term::Type(TypeId::ANY) | Term::Variable(..) => false,
        Term::Type(TypeId::NIL) | Term::List(_) => !keeps_lists,
        Term::Type(_) => true,
        Term::Structure(..) | Term::All(_) | Term::Append(_) => false,
    };
    let variant = |mut skipped| {
        let mut variant = category.clone();
        let mut pending = vec![&mut variant];
        while let Some(term) = pending.pop() {
            match term {
                Term::Structure(_, features) => {
                    for Feature { value, .. } in features {
                        if is_erasable(value) && skipped == 0 {
                            *value = Term::ANY;
                            return Some(variant);
                        }
                        skipped -= usize::from(is_erasable(value));
                        pending.push(value);
                    }
                }
                Term::All(terms) | Term::List(terms) | Term::Append(terms) => pending.extend(terms),
                Term::Type(_) | Term::Variable(..) => {}
            }
        }
        None
    };
    (0..MOST).map_while(variant).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;
    use crate::grammar::model::Writer;

    fn variants(rules: &str) -> Vec<String> {
        let text = format!("start(s)\nv[num: sg, obj: <np[case: acc]>] -> \"v\"\n{rules}");
        let model = lower_text("g", &text).analysed.model;
        let variants = one_value(&model.entries[0].category, &model);
        variants.iter().map(|term| Writer::new(&model.vocabulary).term(term)).collect()
    }

    #[test]
    fn one_value_is_left_open_at_a_time_and_a_list_only_if_none_is_spliced() {
        let [number, list, case] = [
            "v[num: _, obj: <np[case: acc]>]",
            "v[num: sg, obj: _]",
            "v[num: sg, obj: <np[case: _]>]",
        ];
        assert_eq!(variants(""), [number, list, case]);
        assert_eq!(variants("s -> v[obj: ?l], ..?l"), [number, case]);
    }

    #[test]
    fn erasing_a_feature_leaves_the_others() {
        let text = "start(s)\ns -> n[case: nom, num: sg]\nn[case: acc] -> \"n\"";
        let mut model = lower_text("g", text).analysed.model;
        let places = all(&mut model);
        erase(&mut model, &places[..1]);
        let writer = Writer::new(&model.vocabulary);
        assert_eq!(writer.filler(&model.rules[0].daughters[0].filler), "n[case: _, num: sg]");
        assert_eq!(writer.term(&model.entries[0].category), "n[case: _]");
    }
}
