//! The places of a category where a type can stand.
//!
//! A place is the value of one feature, one argument of one term, or a whole category. The members
//! of a list are in the place of the list.

use rustc_hash::FxHashMap;

use super::scopes::{EITHER, Roles, WrittenCategory};
use crate::grammar::model::{Feature, FeatureId, Model, Term, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ValuePlace(pub u32);

impl ValuePlace {
    pub const CATEGORY: Self = Self(0);
}

/// The position of a term within its category.
#[derive(Clone, Copy, Debug)]
pub(super) struct TermPosition<'g> {
    pub place: ValuePlace,
    pub role: Roles,
    /// The innermost feature or argument around it.
    pub feature: Option<&'g Feature>,
    /// How many features are around it.
    pub depth: u8,
    /// Whether it is a part of `a & b`.
    pub is_conjunct: bool,
}

/// Walks categories, and gives each place a number. Places that variables join still have different
/// numbers here.
#[derive(Clone)]
pub(super) struct TermWalker<'g> {
    pub model: &'g Model,
    is_numeral: Vec<bool>,
    arguments: FxHashMap<(TypeId, FeatureId), ValuePlace>,
}

impl<'g> TermWalker<'g> {
    pub fn new(model: &'g Model) -> Self {
        let features = (0..model.vocabulary.feature_count() as u32).map(FeatureId);
        let is_numeral = features.map(|id| model.vocabulary.feature(id).parse::<u8>().is_ok());
        Self { model, is_numeral: is_numeral.collect(), arguments: FxHashMap::default() }
    }

    /// The number of places.
    pub fn len(&self) -> usize {
        1 + self.is_numeral.len() + self.arguments.len()
    }

    pub fn is_argument(&self, feature: FeatureId) -> bool {
        self.is_numeral[feature.index()]
    }

    /// Calls `visit` on the category and on each term inside it.
    pub fn walk(
        &mut self,
        written: WrittenCategory<'g>,
        visit: &mut impl FnMut(&'g Term, TermPosition<'g>),
    ) {
        let (place, role) = (ValuePlace::CATEGORY, written.role);
        self.descend(
            written.term,
            TermPosition { place, role, feature: None, depth: 0, is_conjunct: false },
            visit,
        );
    }

    fn descend(
        &mut self,
        term: &'g Term,
        spot: TermPosition<'g>,
        visit: &mut impl FnMut(&'g Term, TermPosition<'g>),
    ) {
        visit(term, spot);
        match term {
            Term::Type(_) | Term::Variable(..) => {}
            Term::All(terms) => {
                terms.iter().for_each(|term| {
                    self.descend(term, TermPosition { is_conjunct: true, ..spot }, visit)
                });
            }
            Term::List(terms) | Term::Append(terms) => {
                let inner = TermPosition { role: EITHER, is_conjunct: false, ..spot };
                terms.iter().for_each(|term| self.descend(term, inner, visit));
            }
            Term::Structure(ty, features) => {
                for feature in features {
                    let next = ValuePlace(self.len() as u32);
                    let place = match feature.id {
                        FeatureId::FIRST | FeatureId::REST => spot.place,
                        id if self.is_argument(id) => {
                            *self.arguments.entry((*ty, id)).or_insert(next)
                        }
                        id => ValuePlace(1 + id.0),
                    };
                    let (feature, depth) = (Some(feature), spot.depth.saturating_add(1));
                    let inner =
                        TermPosition { place, role: spot.role, feature, depth, is_conjunct: false };
                    feature.iter().for_each(|own| self.descend(&own.value, inner, visit));
                }
            }
        }
    }
}
