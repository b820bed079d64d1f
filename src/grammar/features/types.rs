//! Subtyping and meets. A meet that the grammar does not name gets an id when it is first needed.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Signature;
use super::signature::Supplied;
use crate::base::sort::SortDyn;
use crate::grammar::model::{Term, TypeId, Vocabulary};

/// Something that a node must be unified with when its type has become narrower.
#[derive(Clone, Copy, Debug)]
pub(super) enum TypeConstraint<'g> {
    /// What one declaration says.
    Written(&'g Term),
    /// The stored structure of a type, with all that it and the types inside it inherit.
    Expanded(&'g [u32]),
}

/// The named types, and the meets without a name that have come up so far.
///
/// The ids of such meets depend on the order in which they came up, so no result may depend on them.
#[derive(Clone, Debug)]
pub(crate) struct Types<'g> {
    pub(super) signature: &'g Signature,
    supplied: Vec<Supplied>,
    meets: FxHashMap<(TypeId, TypeId), Option<TypeId>>,
    /// The answers of [`Self::gained`], as ranges of `gains`.
    narrowings: FxHashMap<[TypeId; 3], Range<usize>>,
    pub(super) gains: Vec<TypeConstraint<'g>>,
}

impl<'g> Types<'g> {
    pub fn new(signature: &'g Signature) -> Self {
        let (supplied, meets, narrowings, gains) = Default::default();
        Self { signature, supplied, meets, narrowings, gains }
    }

    /// Learns of the meets that other workspaces have supplied, before a structure of theirs is loaded.
    #[inline]
    pub(super) fn update(&mut self) {
        self.signature.update(&mut self.supplied);
    }

    /// The family of `id` and the names at or below it, unless it is a type on its own.
    #[inline]
    fn set(&self, id: TypeId) -> Option<(usize, &FixedBitSet)> {
        if self.signature.families.is_empty() {
            return None;
        }
        match id.index().checked_sub(self.signature.len()) {
            Some(index) => Some((self.supplied[index].0, &*self.supplied[index].1)),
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
            // A set that has a name also has everything below that name, so one bit decides.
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

    #[inline]
    fn proper_meet(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if self.is_alone(a) {
            return None;
        }
        match self.meets.get(&(a, b)) {
            Some(&known) => known,
            None => self.new_meet(a, b),
        }
    }

    #[inline(never)]
    fn new_meet(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        let ((family, left), (other, right)) = (self.set(a)?, self.set(b)?);
        if family != other {
            return None;
        }
        let is_name_below =
            |(below, above)| self.name_place(below).is_some() && self.is_below(below, above);
        let meet = match [(a, b), (b, a)].into_iter().find(|&pair| is_name_below(pair)) {
            Some((below, _)) => Some(below),
            None if left.is_disjoint(right) => None,
            None => Some(self.type_of(family, left & right)),
        };
        self.meets.insert((a, b), meet);
        meet
    }

    /// The place of `id` in its family, if it is a declared name.
    fn name_place(&self, id: TypeId) -> Option<usize> {
        let (family, place) =
            (id.index() < self.signature.len()).then(|| self.signature.place(id))??;
        (place < self.signature.families[family].names).then_some(place)
    }

    fn type_of(&mut self, family: usize, set: FixedBitSet) -> TypeId {
        let named = &self.signature.families[family];
        // A type with exactly this set is above each name in the set, unless it is one that `|`
        // makes. So only the types above one such name need to be tried.
        let above = self.above(family, set.minimum(), |_| false);
        let mut places = above.into_iter().chain(named.names..named.members.len());
        if let Some(place) = places.find(|&place| named.below[place] == set) {
            return named.members[place];
        }
        let id = self.signature.supply((family, set.into()));
        self.update();
        id
    }

    /// The places of the name at `start` and of the types above it. The search passes no type for
    /// which `stops` holds, and leaves those out.
    fn above(
        &self,
        family: usize,
        start: Option<usize>,
        mut stops: impl FnMut(TypeId) -> bool,
    ) -> Vec<usize> {
        let family = &self.signature.families[family];
        let (mut found, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), Vec::from_iter(start));
        while let Some(place) = pending.pop() {
            if seen.insert(place) && !stops(family.members[place]) {
                found.push(place);
                pending.extend(family.parents[place].iter().map(|&parent| parent as usize));
            }
        }
        found
    }

    /// The lowest names that are above a supplied meet. It is their meet.
    pub fn lowest_above(&self, id: TypeId) -> Vec<TypeId> {
        let Some((family, set)) = self.set(id) else { return vec![id] };
        let mut found = Vec::new();
        self.above(family, set.minimum(), |ty| {
            found.extend(self.is_subtype(id, ty).then_some(ty));
            found.last() == Some(&ty)
        });
        let is_lowest =
            |&ty: &TypeId| !found.iter().any(|&low| low != ty && self.is_subtype(low, ty));
        let mut lowest: Vec<_> = found.iter().copied().filter(is_lowest).collect();
        lowest.sort_dyn();
        lowest
    }

    /// The constraints that a node gains when it gets the type `ty`, given that it already
    /// satisfies those of the types `met`. The result is a range of `gains`.
    #[inline]
    pub(super) fn gained(&mut self, ty: TypeId, met: [TypeId; 2]) -> Range<usize> {
        match self.narrowings.get(&[ty, met[0], met[1]]) {
            Some(known) => known.clone(),
            None => self.new_narrowing(ty, met),
        }
    }

    /// This visits only the types between the old and the new, so its cost does not grow with the
    /// size of the hierarchy.
    #[inline(never)]
    fn new_narrowing(&mut self, ty: TypeId, met: [TypeId; 2]) -> Range<usize> {
        let is_bare = |this: &mut Self, old| {
            old == TypeId::ANY || this.gained(old, [TypeId::ANY; 2]).is_empty()
        };
        let was_bare = is_bare(self, met[0]) && is_bare(self, met[1]);
        let (signature, Some((family, set))) = (self.signature, self.set(ty)) else { return 0..0 };
        let start = self.name_place(ty).or_else(|| set.minimum());

        // A node that had no constraints gets a copy of the largest expansion at or above its type.
        // Any other node gets only the constraints that are new to it, so that a feature which
        // `forget` has removed is not brought back.
        let mut largest = None::<(TypeId, &[u32])>;
        self.above(family, start.filter(|_| was_bare), |above| {
            let run = signature.expansion(above).filter(|_| self.is_subtype(ty, above));
            if let Some(run) = run.filter(|run| largest.is_none_or(|it| it.1.len() < run.len())) {
                largest = Some((above, run));
            }
            run.is_some()
        });
        let covered = largest.map_or(met, |(above, _)| [above; 2]);
        let new =
            self.above(family, start, |above| covered.iter().any(|&it| self.is_subtype(it, above)));
        let family = &signature.families[family];
        let new = new.into_iter().filter(|&place| self.is_subtype(ty, family.members[place]));
        let mut indices: Vec<_> = new.flat_map(|place| &family.own[place]).collect();
        indices.sort_dyn();

        let first = self.gains.len();
        let written = indices.into_iter().map(|&index| &family.constraints[index as usize].1);
        self.gains.extend(written.map(TypeConstraint::Written));
        self.gains.extend(largest.map(|(_, run)| TypeConstraint::Expanded(run)));
        self.narrowings.insert([ty, met[0], met[1]], first..self.gains.len());
        first..self.gains.len()
    }

    /// Keeps the stored structure of a node that has just the type `ty`.
    pub(super) fn keep_expansion(&mut self, ty: TypeId, run: Vec<u32>) {
        self.signature.keep_expansion(ty, run);
        self.narrowings.remove(&[ty, TypeId::ANY, TypeId::ANY]);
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
        let is_top = |&place: &usize| !family.parents[place].iter().any(|&it| set[it as usize]);
        set.ones().filter(is_top).map(|place| family.members[place]).collect()
    }

    /// The type's name, without an arity. A supplied meet is its highest subtypes, joined by `&`,
    /// or by `|` among types that the grammar itself joins so.
    pub fn name(&self, id: TypeId, vocabulary: &Vocabulary) -> String {
        let mut names: Vec<_> = self.named(id).iter().map(|&id| vocabulary.type_name(id)).collect();
        names.sort_dyn();
        names.join(if self.has_choices(id) { "|" } else { "&" })
    }

    /// Whether the grammar joins some types of its family by `|`.
    pub fn has_choices(&self, id: TypeId) -> bool {
        let family = self.set(id).map(|(family, _)| &self.signature.families[family]);
        family.is_some_and(|family| family.names < family.members.len())
    }
}
