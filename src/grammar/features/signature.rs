//! The declared type hierarchy.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use crate::grammar::model::{Term, TypeDeclaration, TypeId};

/// The most types that subtyping may connect. Each takes one bit in the set of each other.
pub(crate) const MAX_RELATED_TYPES: usize = 32_768;

/// The named types. A type is the set of names at or below it.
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
    pub members: Vec<TypeId>,
    /// For each member, the places of the members at or below it.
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
            declared.insert(declaration.id.index());
            for parent in &declaration.parents {
                declared.insert(parent.index());
                joined.union(declaration.id.0, parent.0);
            }
        }
        let mut signature = Self {
            heads: (0..count as u32).map(TypeId).collect(),
            places: vec![None; count],
            families: Vec::new(),
        };
        let mut numbers = vec![None; count];
        for id in declared.ones() {
            let number = *numbers[joined.find_mut(id as u32) as usize].get_or_insert_with(|| {
                signature.families.push(Family::default());
                signature.families.len() - 1
            });
            let members = &mut signature.families[number].members;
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
            let size = family.members.len();
            family.below = vec![FixedBitSet::with_capacity(size); size];
            family.below.iter_mut().enumerate().for_each(|(place, below)| below.insert(place));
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
