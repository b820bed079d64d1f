//! Counts which types stand in which places of categories. Two places count as one if a variable
//! stands in both, since values then flow between them.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::places::{TermPosition, TermWalker, ValuePlace};
use super::scopes::{ASKED, DESCRIBED, DOMAIN, EITHER, GIVEN, Roles, WrittenCategory, each_scope};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Groups, top_type};
use crate::grammar::model::{Model, Term, TypeId, VarId};

/// The uses of one type in one place.
#[derive(Clone, Copy, Debug)]
pub(super) struct TypeUse {
    pub place: ValuePlace,
    pub ty: TypeId,
    pub roles: Roles,
    pub statements: u32,
    /// How often it stands in other than `type` statements.
    pub outside_types: u32,
    /// The type of the categories in which it stands, or `ANY` if they are of several types.
    owner: TypeId,
    /// The numbers of its first and last statement, from 1 as [`each_scope`] visits them.
    pub first: u32,
    pub last: u32,
}

impl TypeUse {
    fn absorb(&mut self, other: &Self) {
        (self.first, self.last) = (self.first.min(other.first), self.last.max(other.last));
        self.roles |= other.roles;
        self.statements += other.statements;
        self.outside_types += other.outside_types;
        if self.owner != other.owner {
            self.owner = TypeId::ANY;
        }
    }
}

pub(super) struct NameCensus<'g> {
    pub walker: TermWalker<'g>,
    alternatives: Groups<TypeId>,
    /// For each place, the representative of all places that variables join it with.
    joined: Vec<ValuePlace>,
    /// Sorted by place and type.
    pub uses: Vec<TypeUse>,
    pub uses_of: Groups<u32>,
    /// For each place, whether some rule unifies the values of two daughters there, as agreement
    /// does.
    agrees: Vec<bool>,
    /// Whether a daughter takes a category of any type.
    pub takes_any: bool,
    /// Whether each daughter without a type gets one from a value that is written with it.
    pub types_daughters: bool,
    /// For each feature, how many statements have it.
    pub features: Vec<u32>,
    /// Each variable with the number of its statement, in order.
    pub variables: Vec<(u32, VarId)>,
}

/// The counts while they are being taken, before any two places are joined.
struct CensusBuilder {
    alternatives: Groups<TypeId>,
    uses: Vec<TypeUse>,
    /// The index in `uses` for a whole category, by its type. `of_values` has it for all other
    /// places.
    of_categories: Vec<Option<u32>>,
    of_values: FxHashMap<(ValuePlace, TypeId), Option<u32>>,
    /// For each feature, the number of statements that have it, and the last of them.
    features: Vec<(u32, u32)>,
    joins: Vec<(ValuePlace, ValuePlace)>,
    agreeing: Vec<ValuePlace>,
    variables: Vec<(u32, VarId)>,
    takes_any: bool,
    /// Whether some daughter has no type and shares no variable with a sister, so that anything can
    /// fill it.
    has_free_daughter: bool,
    /// Where a mother or an entry has a value without a type.
    untyped: FxHashSet<ValuePlace>,
    /// The number of the statement that is being counted.
    statement: u32,
}

impl CensusBuilder {
    fn scope<'g>(&mut self, walker: &mut TermWalker<'g>, scope: &[WrittenCategory<'g>]) {
        self.statement += 1;
        let mut variables = SmallVec::<[_; 16]>::new();
        for (index, &written) in scope.iter().enumerate() {
            let owner = top_type(written.term);
            walker.walk(written, &mut |term, spot| {
                if let Some(feature) = spot.feature.filter(|_| !spot.is_conjunct) {
                    let (count, last) = &mut self.features[feature.id.index()];
                    *count += u32::from(std::mem::replace(last, self.statement) != self.statement);
                }
                match *term {
                    Term::Variable(id, _) => variables.push((id, index, spot.place)),
                    Term::Type(ty) | Term::Structure(ty, _) if ty > TypeId::CONS => {
                        for index in 0..self.alternatives[ty.index()].len().max(1) {
                            let name = self.alternatives[ty.index()].get(index).unwrap_or(&ty);
                            self.note(*name, spot, written.role, owner);
                        }
                    }
                    Term::Type(TypeId::ANY) | Term::Structure(TypeId::ANY, _)
                        if written.role == GIVEN && !spot.is_conjunct =>
                    {
                        _ = self.untyped.insert(spot.place)
                    }
                    _ => {}
                }
            });
        }
        variables.sort_dyn();
        for same in variables.chunk_by(|a, b| a.0 == b.0) {
            let others = same[1..].iter().filter(|own| own.2 != same[0].2);
            self.joins.extend(others.map(|own| (same[0].2, own.2)));
            let mut asked = same.iter().filter(|own| scope[own.1].role != GIVEN);
            self.agreeing.extend(asked.nth(1).map(|own| own.2));
            self.variables.push((self.statement, same[0].0));
        }
        let is_alone = |term: &Term| match *term {
            Term::Variable(id, _) => variables.iter().filter(|own| own.0 == id).count() == 1,
            _ => true,
        };
        let is_bound = |index: usize| {
            let own =
                variables.iter().filter(|own| own.1 == index && own.2 == ValuePlace::CATEGORY);
            own.clone().any(|own| {
                variables.iter().any(|other| {
                    other.0 == own.0 && other.1 != index && scope[other.1].role == ASKED
                })
            })
        };
        self.has_free_daughter |= scope.iter().enumerate().any(|(index, own)| {
            own.role == ASKED && top_type(own.term) == TypeId::ANY && !is_bound(index)
        });
        let mut daughters = scope.iter().filter(|own| own.role == ASKED).map(|own| own.term);
        self.takes_any |= daughters
            .any(|term| top_type(term) == TypeId::ANY && term.conjuncts().iter().all(is_alone));
    }

    /// Counts one occurrence of `ty`. `role` and `owner` are the role and the type of the whole
    /// category around it.
    fn note(&mut self, ty: TypeId, spot: TermPosition, role: Roles, owner: TypeId) {
        let (place, statement) = (spot.place, self.statement);
        let number = match place {
            ValuePlace::CATEGORY => &mut self.of_categories[ty.index()],
            _ => self.of_values.entry((place, ty)).or_default(),
        };
        let number = *number.get_or_insert_with(|| {
            let (roles, statements, outside_types) = Default::default();
            self.uses.push(TypeUse {
                place,
                ty,
                roles,
                statements,
                outside_types,
                owner,
                first: statement,
                last: 0,
            });
            self.uses.len() as u32 - 1
        });
        let own = &mut self.uses[number as usize];
        if spot.depth > 1 && own.roles & NESTED == 0 {
            own.roles |= NESTED;
            self.agreeing.push(place);
        }
        let (statements, outside_types) =
            (u32::from(own.last != statement), u32::from(role != EITHER));
        own.absorb(&TypeUse {
            roles: spot.role,
            statements,
            outside_types,
            owner,
            last: statement,
            ..*own
        });
    }
}

impl<'g> NameCensus<'g> {
    pub fn new(model: &'g Model) -> Self {
        let (vocabulary, mut walker) = (&model.vocabulary, TermWalker::new(model));
        let choices = model
            .types
            .iter()
            .flat_map(|own| own.alternatives.iter().map(|&ty| (own.id.index(), ty)));
        let mut tally = CensusBuilder {
            alternatives: Groups::new(vocabulary.type_count(), choices),
            uses: Vec::new(),
            of_categories: vec![None; vocabulary.type_count()],
            of_values: FxHashMap::default(),
            features: vec![(0, 0); vocabulary.feature_count()],
            joins: Vec::new(),
            agreeing: Vec::new(),
            variables: Vec::new(),
            takes_any: false,
            has_free_daughter: false,
            untyped: FxHashSet::default(),
            statement: 0,
        };
        each_scope(model, |_, scope| tally.scope(&mut walker, scope));
        let CensusBuilder {
            alternatives,
            uses,
            features,
            joins,
            agreeing,
            variables,
            takes_any,
            has_free_daughter,
            untyped,
            ..
        } = tally;

        let mut classes = UnionFind::<u32>::new(walker.len());
        joins.into_iter().for_each(|(a, b)| _ = classes.union(a.0, b.0));
        let top = classes.find(0);
        let stands_for = |own| if own == top { ValuePlace::CATEGORY } else { ValuePlace(own) };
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
            variables,
            types_daughters: !has_free_daughter
                && untyped.iter().all(|place| joined[place.0 as usize] != ValuePlace::CATEGORY),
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

    /// The alternatives of a value such as `nom|acc`. For any other type it gives just that type.
    pub fn names(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        let all = &self.alternatives[ty.index()];
        all.iter().copied().chain(all.is_empty().then_some(ty))
    }

    pub fn join(&self, place: ValuePlace) -> ValuePlace {
        self.joined[place.0 as usize]
    }

    /// The uses in one place.
    pub fn at(&self, place: ValuePlace) -> &[TypeUse] {
        let start = self.uses.partition_point(|own| own.place < place);
        &self.uses[start..self.uses.partition_point(|own| own.place <= place)]
    }

    pub fn find(&self, place: ValuePlace, ty: TypeId) -> Option<&TypeUse> {
        let found = self.uses.binary_search_by_key(&(place, ty), |own| (own.place, own.ty));
        found.ok().map(|index| &self.uses[index])
    }

    /// Whether two occurrences of this type in this place can be unified with each other in a
    /// parse. If so, the name is probably no slip.
    pub fn meets_itself(&self, own: &TypeUse) -> bool {
        let roles = own.roles & !NESTED;
        let is_value = own.place != ValuePlace::CATEGORY;
        own.statements > 1
            && (roles & EITHER != 0
                || roles.count_ones() > 1
                || is_value && own.owner == TypeId::ANY)
    }

    /// Whether `own` could be unified with `other` in a parse, if its name were corrected to suit.
    pub fn would_meet(&self, own: &TypeUse, other: &TypeUse) -> bool {
        let (ours, theirs) = (own.roles & !NESTED, other.roles & !NESTED);
        let both = |a: Roles, b: Roles| ours & a != 0 && theirs & b != 0;
        match own.place {
            ValuePlace::CATEGORY if ours == DOMAIN => theirs & DESCRIBED != 0,
            ValuePlace::CATEGORY => {
                both(GIVEN, ASKED | EITHER)
                    || both(!GIVEN, GIVEN)
                    || both(DESCRIBED, DOMAIN)
                    || both(EITHER, !0)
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

/// A flag that is kept among the roles. It says that the type stands inside a feature's value, so
/// that a variable may carry it anywhere.
const NESTED: Roles = 32;

/// One use for each type in each of the joined places.
fn merge(mut uses: Vec<TypeUse>, joined: &[ValuePlace]) -> Vec<TypeUse> {
    for own in &mut uses {
        let place = joined[own.place.0 as usize];
        // A value that a variable turns into a daughter may be written in an entry and still ask
        // for a category. So its role could be either.
        if std::mem::replace(&mut own.place, place) != ValuePlace::CATEGORY
            && place == ValuePlace::CATEGORY
        {
            own.roles = EITHER;
        }
    }
    uses.sort_dyn_by_key(|own| (own.place, own.ty));
    uses.dedup_by(|later, kept| {
        let is_same = (later.place, later.ty) == (kept.place, kept.ty);
        if is_same {
            kept.absorb(later);
        }
        is_same
    });
    uses
}
