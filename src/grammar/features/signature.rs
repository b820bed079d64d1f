//! The declared type hierarchy.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use crate::grammar::model::{Term, TypeDeclaration, TypeId};

/// The most types that subtyping may connect. Each takes one bit in the set of each other.
pub(crate) const MAX_RELATED_TYPES: usize = 32_768;

/// The named types. A type is the set of names at or below it.
///
/// A value such as `nom|acc` counts as a named type, but is no name: its set is just the union of
/// its alternatives' sets. So two such types may be equal, or one may equal a name's.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// For each type, the first type of its family.
    heads: Vec<TypeId>,
    /// For each type that is declared or has a subtype, its family and its place there.
    places: Vec<Option<(u32, u32)>>,
    pub(super) families: Vec<Family>,
}

/// Types that subtyping connects. Types of different families never unify.
#[derive(Clone, Debug, Default)]
pub(super) struct Family {
    /// The names, and then the types that `|` makes.
    pub members: Vec<TypeId>,
    /// How many of the members are names.
    pub names: usize,
    /// For each member, the places of the names at or below it.
    pub below: Vec<FixedBitSet>,
    pub constraints: Vec<(TypeId, Term)>,
}

impl Signature {
    /// The hierarchy of `count` types. No declaration may put a type below itself.
    ///
    /// Fails with a type of a family that is larger than [`MAX_RELATED_TYPES`].
    pub fn new(count: usize, declarations: &[TypeDeclaration]) -> Result<Self, TypeId> {
        let mut joined = UnionFind::<u32>::new(count);
        let mut declared = FixedBitSet::with_capacity(count);
        for declaration in declarations {
            declared.set(declaration.id.index(), declaration.alternatives.is_empty());
            for related in declaration.parents.iter().chain(&declaration.alternatives) {
                declared.insert(related.index());
                joined.union(declaration.id.0, related.0);
            }
        }
        let mut signature = Self {
            heads: (0..count as u32).map(TypeId).collect(),
            places: vec![None; count],
            families: Vec::new(),
        };
        let mut numbers = vec![None; count];
        let choices = declarations.iter().filter(|d| !d.alternatives.is_empty());
        for id in declared.ones().chain(choices.map(|choice| choice.id.index())) {
            let number = *numbers[joined.find_mut(id as u32) as usize].get_or_insert_with(|| {
                signature.families.push(Family::default());
                signature.families.len() - 1
            });
            let Family { members, names, .. } = &mut signature.families[number];
            *names += usize::from(declared[id]);
            if members.len() == MAX_RELATED_TYPES {
                return Err(TypeId(id as u32));
            }
            signature.places[id] = Some((number as u32, members.len() as u32));
            members.push(TypeId(id as u32));
            signature.heads[id] = members[0];
        }
        signature.inherit(declarations);
        Ok(signature)
    }

    /// Fills in the sets of subtypes, from the leaves up, and the constraints.
    fn inherit(&mut self, declarations: &[TypeDeclaration]) {
        for family in &mut self.families {
            family.below = vec![FixedBitSet::with_capacity(family.names); family.members.len()];
            (0..family.names).for_each(|place| family.below[place].insert(place));
        }
        let mut parents = vec![Vec::new(); if declarations.is_empty() { 0 } else { self.len() }];
        let mut unseen_children = vec![0_usize; parents.len()];
        for declaration in declarations {
            parents[declaration.id.index()].extend(&declaration.parents);
            declaration.parents.iter().for_each(|parent| unseen_children[parent.index()] += 1);
            if let (Some(term), Some((family, _))) =
                (&declaration.constraint, self.place(declaration.id))
            {
                self.families[family].constraints.push((declaration.id, term.clone()));
            }
        }
        let mut ready: Vec<usize> =
            (0..parents.len()).filter(|&id| unseen_children[id] == 0).collect();
        while let Some(child) = ready.pop() {
            let Some((family, place)) = self.place(TypeId(child as u32)) else { continue };
            let below = self.families[family].below[place].clone();
            for &parent in &parents[child] {
                if let Some((_, place)) = self.place(parent) {
                    self.families[family].below[place].union_with(&below);
                }
                unseen_children[TypeId::index(parent)] -= 1;
                if unseen_children[TypeId::index(parent)] == 0 {
                    ready.push(TypeId::index(parent));
                }
            }
        }
        for choice in declarations {
            for &alternative in &choice.alternatives {
                if let (Some((family, own)), Some((_, place))) =
                    (self.place(choice.id), self.place(alternative))
                {
                    let below = self.families[family].below[place].clone();
                    self.families[family].below[own].union_with(&below);
                }
            }
        }
    }

    /// The number of named types.
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// The one type that stands for all that subtyping connects with the named type `id`.
    pub fn head(&self, id: TypeId) -> TypeId {
        self.heads[id.index()]
    }

    /// Whether every type that unifies with the named type `id` is at or below it.
    pub fn tops_family(&self, id: TypeId) -> bool {
        self.place(id).is_none_or(|(family, place)| self.families[family].below[place].is_full())
    }

    /// Whether the named type `id` takes part in no declaration.
    pub fn is_undeclared(&self, id: TypeId) -> bool {
        self.place(id).is_none()
    }

    pub(super) fn place(&self, id: TypeId) -> Option<(usize, usize)> {
        self.places[id.index()].map(|(family, place)| (family as usize, place as usize))
    }
}
