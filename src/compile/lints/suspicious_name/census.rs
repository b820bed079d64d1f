//! Which types stand in which places.
//!
//! A place is the value of one feature, one argument of one term, or a whole category. Two places
//! are one if a variable stands in both, and the members of a list are in the place of the list.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::scopes::{ASKED, DESCRIBED, DOMAIN, EITHER, GIVEN, Roles, Written, each_scope};
use crate::compile::analysis::{Groups, top_type};
use crate::grammar::model::{Feature, FeatureId, Model, Term, TypeId, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Place(pub u32);

impl Place {
    pub const CATEGORY: Self = Self(0);
}

/// Where the walk of a category is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot<'g> {
    pub place: Place,
    pub role: Roles,
    /// The innermost feature or argument around it.
    pub feature: Option<&'g Feature>,
    /// How many features are around it.
    pub depth: u8,
    /// Whether it is a part of `a & b`.
    pub is_conjunct: bool,
}

/// The uses of one type in one place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub place: Place,
    pub ty: TypeId,
    pub roles: Roles,
    pub statements: u32,
    /// How often it stands in other than `type` statements.
    pub outside_types: u32,
    /// The type of the categories that have it, or `ANY` if they have several.
    owner: TypeId,
    last_statement: u32,
}

impl Use {
    fn absorb(&mut self, other: &Self) {
        self.roles |= other.roles;
        self.statements += other.statements;
        self.outside_types += other.outside_types;
        if self.owner != other.owner {
            self.owner = TypeId::ANY;
        }
    }
}

/// Numbers the places, before any two are joined.
#[derive(Clone)]
pub(super) struct Walker<'g> {
    model: &'g Model,
    is_numeral: Vec<bool>,
    arguments: FxHashMap<(TypeId, FeatureId), Place>,
}

impl<'g> Walker<'g> {
    fn len(&self) -> usize {
        1 + self.is_numeral.len() + self.arguments.len()
    }

    pub fn is_argument(&self, feature: FeatureId) -> bool {
        self.is_numeral[feature.index()]
    }

    /// Calls `visit` on the category and on each term inside it.
    pub fn walk(&mut self, written: Written<'g>, visit: &mut impl FnMut(&'g Term, Spot<'g>)) {
        let (place, role) = (Place::CATEGORY, written.role);
        self.descend(
            written.term,
            Spot { place, role, feature: None, depth: 0, is_conjunct: false },
            visit,
        );
    }

    fn descend(
        &mut self,
        term: &'g Term,
        spot: Spot<'g>,
        visit: &mut impl FnMut(&'g Term, Spot<'g>),
    ) {
        visit(term, spot);
        match term {
            Term::Type(_) | Term::Variable(..) => {}
            Term::All(terms) => {
                terms
                    .iter()
                    .for_each(|term| self.descend(term, Spot { is_conjunct: true, ..spot }, visit));
            }
            Term::List(terms) => {
                let inner = Spot { role: EITHER, is_conjunct: false, ..spot };
                terms.iter().for_each(|term| self.descend(term, inner, visit));
            }
            Term::Structure(ty, features) => {
                for feature in features {
                    let next = Place(self.len() as u32);
                    let place = match feature.id {
                        FeatureId::FIRST | FeatureId::REST => spot.place,
                        id if self.is_argument(id) => {
                            *self.arguments.entry((*ty, id)).or_insert(next)
                        }
                        id => Place(1 + id.0),
                    };
                    let (feature, depth) = (Some(feature), spot.depth.saturating_add(1));
                    let inner = Spot { place, role: spot.role, feature, depth, is_conjunct: false };
                    feature.iter().for_each(|own| self.descend(&own.value, inner, visit));
                }
            }
        }
    }
}

pub(super) struct Census<'g> {
    pub walker: Walker<'g>,
    alternatives: Groups<TypeId>,
    /// The place that stands for each, and for all that it is joined with.
    joined: Vec<Place>,
    /// Sorted by place and type.
    pub uses: Vec<Use>,
    pub uses_of: Groups<u32>,
    /// Whether values of two categories are unified in a place.
    agrees: Vec<bool>,
    /// Whether a daughter takes a category of any type.
    pub takes_any: bool,
    /// For each feature, how many statements have it.
    pub features: Vec<u32>,
    pub variables: Vec<VarId>,
}

fn names(alternatives: &Groups<TypeId>, ty: TypeId) -> impl Iterator<Item = TypeId> {
    let all = &alternatives[ty.index()];
    all.iter().copied().chain(all.is_empty().then_some(ty))
}

impl<'g> Census<'g> {
    pub fn new(model: &'g Model) -> Self {
        let vocabulary = &model.vocabulary;
        let features = (0..vocabulary.feature_count() as u32).map(FeatureId);
        let is_numeral = features.map(|id| vocabulary.feature(id).parse::<u8>().is_ok()).collect();
        let mut walker = Walker { model, is_numeral, arguments: FxHashMap::default() };
        let (mut uses, mut numbers) = (Vec::<Use>::new(), FxHashMap::default());
        let mut features = vec![(0, 0); vocabulary.feature_count()];
        let (mut joins, mut agreeing, mut all_variables) = (Vec::new(), Vec::new(), Vec::new());
        let (mut statement, mut variables, mut takes_any) = (0, Vec::new(), false);
        let choices = model
            .types
            .iter()
            .flat_map(|own| own.alternatives.iter().map(|&ty| (own.id.index(), ty)));
        let alternatives = Groups::new(vocabulary.type_count(), choices);
        each_scope(model, |_, scope| {
            statement += 1;
            variables.clear();
            for (index, &written) in scope.iter().enumerate() {
                let owner = top_type(written.term);
                walker.walk(written, &mut |term, spot| {
                    if let Some(feature) = spot.feature.filter(|_| !spot.is_conjunct) {
                        let (count, last) = &mut features[feature.id.index()];
                        *count += u32::from(std::mem::replace(last, statement) != statement);
                    }
                    let ty = match *term {
                        Term::Variable(id, _) => return variables.push((id, index, spot.place)),
                        Term::Type(ty) | Term::Structure(ty, _) if ty > TypeId::CONS => ty,
                        _ => return,
                    };
                    for ty in names(&alternatives, ty) {
                        let number = *numbers.entry((spot.place, ty)).or_insert_with(|| {
                            let place = spot.place;
                            uses.push(Use {
                                place,
                                ty,
                                roles: 0,
                                statements: 0,
                                outside_types: 0,
                                owner,
                                last_statement: 0,
                            });
                            uses.len() - 1
                        });
                        let own = &mut uses[number];
                        if spot.depth > 1 && own.roles & NESTED == 0 {
                            own.roles |= NESTED;
                            agreeing.push(spot.place);
                        }
                        let statements = u32::from(
                            std::mem::replace(&mut own.last_statement, statement) != statement,
                        );
                        let outside_types = u32::from(written.role != EITHER);
                        own.absorb(&Use {
                            roles: spot.role,
                            statements,
                            outside_types,
                            owner,
                            ..*own
                        });
                    }
                });
            }
            variables.sort_unstable();
            for same in variables.chunk_by(|a, b| a.0 == b.0) {
                let others = same[1..].iter().filter(|own| own.2 != same[0].2);
                joins.extend(others.map(|own| (same[0].2, own.2)));
                let mut asked = same.iter().filter(|own| scope[own.1].role != GIVEN);
                agreeing.extend(asked.nth(1).map(|own| own.2));
                all_variables.push(same[0].0);
            }
            let is_alone = |term: &Term| match *term {
                Term::Variable(id, _) => variables.iter().filter(|own| own.0 == id).count() == 1,
                _ => true,
            };
            let mut daughters = scope.iter().filter(|own| own.role == ASKED).map(|own| own.term);
            takes_any |= daughters
                .any(|term| top_type(term) == TypeId::ANY && term.conjuncts().iter().all(is_alone));
        });
        all_variables.sort_unstable();
        all_variables.dedup();

        let mut classes = UnionFind::<u32>::new(walker.len());
        joins.into_iter().for_each(|(a, b)| _ = classes.union(a.0, b.0));
        let top = classes.find(0);
        let stands_for = |own| if own == top { Place::CATEGORY } else { Place(own) };
        let joined: Vec<_> = classes.into_labeling().into_iter().map(stands_for).collect();
        let mut agrees = vec![false; joined.len()];
        agreeing.into_iter().for_each(|place| agrees[joined[place.0 as usize].0 as usize] = true);
        let uses = merge(uses, &joined);
        Self {
            uses_of: Groups::new(
                vocabulary.type_count(),
                uses.iter().map(|own| own.ty.index()).zip(0..),
            ),
            features: features.into_iter().map(|own| own.0).collect(),
            variables: all_variables,
            walker,
            alternatives,
            joined,
            uses,
            agrees,
            takes_any,
        }
    }

    pub fn model(&self) -> &'g Model {
        self.walker.model
    }

    /// The names of a value such as `nom|acc`, or else just the type.
    pub fn names(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        names(&self.alternatives, ty)
    }

    pub fn join(&self, place: Place) -> Place {
        self.joined[place.0 as usize]
    }

    /// The uses in one place.
    pub fn at(&self, place: Place) -> &[Use] {
        let start = self.uses.partition_point(|own| own.place < place);
        &self.uses[start..self.uses.partition_point(|own| own.place <= place)]
    }

    pub fn find(&self, place: Place, ty: TypeId) -> Option<&Use> {
        let found = self.uses.binary_search_by_key(&(place, ty), |own| (own.place, own.ty));
        found.ok().map(|index| &self.uses[index])
    }

    /// Whether two of the uses of one type may meet.
    pub fn meets_itself(&self, own: &Use) -> bool {
        let roles = own.roles & !NESTED;
        let is_value = own.place != Place::CATEGORY;
        own.statements > 1
            && (roles & EITHER != 0
                || roles.count_ones() > 1
                || is_value && own.owner == TypeId::ANY)
    }

    /// Whether `own`, if it had a type that suits `other`, would meet that.
    pub fn would_meet(&self, own: &Use, other: &Use) -> bool {
        let (ours, theirs) = (own.roles & !NESTED, other.roles & !NESTED);
        let both = |a: Roles, b: Roles| ours & a != 0 && theirs & b != 0;
        match own.place {
            Place::CATEGORY if ours == DOMAIN => theirs & DESCRIBED != 0,
            Place::CATEGORY => {
                both(GIVEN, ASKED | EITHER) || both(!GIVEN, GIVEN) || both(DESCRIBED, DOMAIN)
            }
            place => {
                both(GIVEN | DOMAIN, ASKED | DESCRIBED)
                    || both(ASKED | DESCRIBED, GIVEN | DOMAIN)
                    || (ours | theirs) & EITHER != 0
                    || self.agrees[place.0 as usize]
                        && (own.owner != other.owner || other.owner == TypeId::ANY)
            }
        }
    }
}

/// Beside the roles: it stands inside a value, which a variable may carry anywhere.
const NESTED: Roles = 32;

/// One use for each type in each of the joined places.
fn merge(mut uses: Vec<Use>, joined: &[Place]) -> Vec<Use> {
    for own in &mut uses {
        let place = joined[own.place.0 as usize];
        // A value that becomes a daughter may be asked for by an entry.
        if std::mem::replace(&mut own.place, place) != Place::CATEGORY && place == Place::CATEGORY {
            own.roles = EITHER;
        }
    }
    uses.sort_unstable_by_key(|own| (own.place, own.ty));
    uses.dedup_by(|later, kept| {
        let is_same = (later.place, later.ty) == (kept.place, kept.ty);
        if is_same {
            kept.absorb(later);
        }
        is_same
    });
    uses
}
