//! Meets of types, supplied as they are needed.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Signature;
use crate::grammar::model::{Term, TypeId, Vocabulary};

/// The named types, and the meets without a name that have come up so far.
///
/// The id of such a meet means something only to the `Types` that gave it out.
#[derive(Clone, Debug)]
pub(crate) struct Types<'g> {
    signature: &'g Signature,
    /// Each supplied meet's family and set.
    supplied: Vec<(usize, FixedBitSet)>,
    meets: FxHashMap<(TypeId, TypeId), Option<TypeId>>,
}

impl<'g> Types<'g> {
    pub fn new(signature: &'g Signature) -> Self {
        Self { signature, supplied: Vec::new(), meets: FxHashMap::default() }
    }

    /// The family of `id` and the names at or below it, unless it is a type on its own.
    #[inline]
    fn set(&self, id: TypeId) -> Option<(usize, &FixedBitSet)> {
        if self.signature.families.is_empty() {
            return None;
        }
        match id.index().checked_sub(self.signature.len()) {
            Some(index) => Some((self.supplied[index].0, &self.supplied[index].1)),
            None => {
                let (family, place) = self.signature.place(id)?;
                Some((family, &self.signature.families[family].below[place]))
            }
        }
    }

    pub(super) fn named_count(&self) -> usize {
        self.signature.len()
    }

    /// Whether `id` has no subtype, no constraint, and no supertype but `ANY`.
    #[inline]
    pub fn is_alone(&self, id: TypeId) -> bool {
        self.set(id).is_none()
    }

    /// Whether `id` is a name without a subtype, in a family without constraints.
    pub(super) fn is_bare_leaf(&self, id: TypeId) -> bool {
        self.set(id).is_none_or(|(family, below)| {
            let family = &self.signature.families[family];
            let mut names = below.ones().map(|place| family.members[place]);
            family.constraints.is_empty() && names.next() == Some(id) && names.next().is_none()
        })
    }

    /// Applies `test` to the sets of two types of one family.
    #[inline]
    fn related(&self, a: TypeId, b: TypeId, test: fn(&FixedBitSet, &FixedBitSet) -> bool) -> bool {
        self.set(a).is_some_and(|(f, a)| self.set(b).is_some_and(|(g, b)| f == g && test(a, b)))
    }

    /// Whether `below` is `above` or one of its subtypes.
    #[inline]
    pub fn is_subtype(&self, below: TypeId, above: TypeId) -> bool {
        below == above
            || above == TypeId::ANY
            || !self.signature.families.is_empty() && self.is_below(below, above)
    }

    fn is_below(&self, below: TypeId, above: TypeId) -> bool {
        let Some((family, names)) = self.set(above) else { return false };
        match (below.index() < self.signature.len()).then(|| self.signature.place(below)) {
            Some(None) => false,
            // With a name, a set has all that is below it.
            Some(Some((own, place))) if place < self.signature.families[own].names => {
                own == family && names.contains(place)
            }
            _ => self.related(below, above, FixedBitSet::is_subset),
        }
    }

    /// Whether the two are one type. `a|b` and `a` are, if `b` is below `a`.
    #[inline]
    pub fn same(&self, a: TypeId, b: TypeId) -> bool {
        a == b || self.related(a, b, FixedBitSet::eq)
    }

    /// Whether the two have a common subtype.
    #[inline]
    pub fn compatible(&self, a: TypeId, b: TypeId) -> bool {
        a == b
            || a == TypeId::ANY
            || b == TypeId::ANY
            || self.related(a, b, |a, b| !a.is_disjoint(b))
    }

    /// The most general common subtype.
    #[inline]
    pub fn meet(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if a == b || b == TypeId::ANY {
            Some(a)
        } else if a == TypeId::ANY {
            Some(b)
        } else {
            self.proper_meet(a, b)
        }
    }

    fn proper_meet(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        let ((family, left), (other, right)) = (self.set(a)?, self.set(b)?);
        if family != other {
            return None;
        }
        if let Some(&known) = self.meets.get(&(a, b)) {
            return known;
        }
        let common = left & right;
        let meet = (!common.is_clear()).then(|| self.type_of(family, common));
        self.meets.insert((a, b), meet);
        meet
    }

    fn type_of(&mut self, family: usize, set: FixedBitSet) -> TypeId {
        let named = &self.signature.families[family];
        if let Some(place) = set
            .ones()
            .chain(named.names..named.members.len())
            .find(|&place| named.below[place] == set)
        {
            return named.members[place];
        }
        let key = (family, set);
        let index = self.supplied.iter().position(|known| *known == key).unwrap_or_else(|| {
            self.supplied.push(key);
            self.supplied.len() - 1
        });
        TypeId((self.signature.len() + index) as u32)
    }

    /// The constraints of the family of `id`, each with the type that declares it.
    #[inline]
    pub fn constraints(&self, id: TypeId) -> &'g [(TypeId, Term)] {
        self.set(id).map_or(&[], |(family, _)| &self.signature.families[family].constraints)
    }

    /// A named type of the same family as `id`.
    pub fn relative(&self, id: TypeId) -> TypeId {
        self.set(id).map_or(id, |(family, _)| self.signature.families[family].members[0])
    }

    /// `id` itself if it has a name, and else the highest named types below it.
    pub fn named(&self, id: TypeId) -> Vec<TypeId> {
        let Some(index) = id.index().checked_sub(self.signature.len()) else { return vec![id] };
        let (family, set) = &self.supplied[index];
        let family = &self.signature.families[*family];
        let is_top = |&place: &usize| !set.ones().any(|p| p != place && family.below[p][place]);
        set.ones().filter(is_top).map(|place| family.members[place]).collect()
    }

    /// The type's name, without an arity. A supplied meet is its highest subtypes, joined by `&`,
    /// or by `|` among types that the grammar itself joins so.
    pub fn name(&self, id: TypeId, vocabulary: &Vocabulary) -> String {
        let mut names: Vec<_> = self.named(id).iter().map(|&id| vocabulary.type_name(id)).collect();
        names.sort_unstable();
        names.join(if self.has_choices(id) { "|" } else { "&" })
    }

    /// Whether the grammar joins some types of its family by `|`.
    pub fn has_choices(&self, id: TypeId) -> bool {
        let family = self.set(id).map(|(family, _)| &self.signature.families[family]);
        family.is_some_and(|family| family.names < family.members.len())
    }
}
