//! The declared type hierarchy.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::grammar::model::{Term, TypeDeclaration, TypeId};

/// The most types in one family. Each type has a bit for each other, so the memory is quadratic.
pub(crate) const MAX_RELATED_TYPES: usize = 32_768;

/// The most numbers that the expanded constraints of all types may take, which is 64 MiB. A Grammar
/// Matrix grammar needs under a tenth of that. Past it, constraints are applied as they are written.
const MOST_EXPANDED: usize = 1 << 24;

/// A meet that the grammar does not name. It is given by its family and the set of names below it.
pub(super) type Supplied = (usize, Arc<FixedBitSet>);

/// The hierarchy of the named types. A type is represented by the set of names at or below it, so a
/// meet is an intersection.
///
/// A value such as `nom|acc` is numbered like a named type, but is not itself a name: its set is
/// just the union of the sets of its alternatives. So two such types may be equal, or one may equal
/// a name.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// For each type, the first type of its family.
    heads: Vec<TypeId>,
    /// For each type that is declared or has a subtype, its family and its place there.
    places: Vec<Option<(u32, u32)>>,
    pub(super) families: Vec<Family>,
    shared: Arc<Shared>,
}

/// The caches that all workspaces of one grammar share, across threads.
#[derive(Debug, Default)]
struct Shared {
    /// The meets without a name that have come up. They have the same ids in every workspace, so a
    /// stored structure can go from one to another.
    supplied: Mutex<IndexSet<Supplied, FxBuildHasher>>,
    supplied_count: AtomicUsize,
    /// For each named type, the stored structure of a node that has just that type (Callmeier 2001).
    expansions: Box<[OnceLock<Box<[u32]>>]>,
    expanded_size: AtomicUsize,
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
    /// For each member, the places of its parents, and the indices of its own constraints.
    pub parents: Vec<SmallVec<[u32; 4]>>,
    pub own: Vec<SmallVec<[u32; 4]>>,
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
            shared: Arc::default(),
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
        if signature.families.iter().any(|family| !family.constraints.is_empty()) {
            let expansions = std::iter::repeat_with(OnceLock::new).take(count).collect();
            signature.shared = Arc::new(Shared { expansions, ..Shared::default() });
        }
        Ok(signature)
    }

    /// Fills in the sets of subtypes, from the leaves up, and the constraints.
    fn inherit(&mut self, declarations: &[TypeDeclaration]) {
        for family in &mut self.families {
            family.below = vec![FixedBitSet::with_capacity(family.names); family.members.len()];
            (0..family.names).for_each(|place| family.below[place].insert(place));
            family.parents = vec![SmallVec::new(); family.members.len()];
            family.own = family.parents.clone();
        }
        let mut parents = vec![Vec::new(); if declarations.is_empty() { 0 } else { self.len() }];
        let mut unseen_children = vec![0_usize; parents.len()];
        for declaration in declarations {
            parents[declaration.id.index()].extend(&declaration.parents);
            declaration.parents.iter().for_each(|parent| unseen_children[parent.index()] += 1);
            let Some((family, place)) = self.place(declaration.id) else { continue };
            let above = declaration.parents.iter().filter_map(|parent| self.places[parent.index()]);
            let family = &mut self.families[family];
            family.parents[place].extend(above.map(|(_, place)| place));
            if let Some(term) = &declaration.constraint {
                family.own[place].push(family.constraints.len() as u32);
                family.constraints.push((declaration.id, term.clone()));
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

    /// The id of a meet that has no name. It is added to the shared table if it is new.
    pub(super) fn supply(&self, meet: Supplied) -> TypeId {
        let mut supplied = self.shared.supplied.lock().unwrap_or_else(PoisonError::into_inner);
        let (index, _) = supplied.insert_full(meet);
        self.shared.supplied_count.store(supplied.len(), Relaxed);
        TypeId((self.len() + index) as u32)
    }

    /// Adds to `known` the meets that have been supplied since it was last brought up to date.
    #[inline]
    pub(super) fn update(&self, known: &mut Vec<Supplied>) {
        if self.shared.supplied_count.load(Relaxed) > known.len() {
            let supplied = self.shared.supplied.lock().unwrap_or_else(PoisonError::into_inner);
            known.extend(supplied[known.len()..].iter().cloned());
        }
    }

    pub(super) fn expansion(&self, id: TypeId) -> Option<&[u32]> {
        self.shared.expansions.get(id.index())?.get().map(|run| &**run)
    }

    pub(super) fn keep_expansion(&self, id: TypeId, run: Vec<u32>) {
        if self.shared.expanded_size.fetch_add(run.len(), Relaxed) + run.len() <= MOST_EXPANDED {
            _ = self.shared.expansions[id.index()].set(run.into());
        }
    }

    /// Whether a rule's daughter gets its features from the type of the mother, as in HPSG's
    /// `head-comp[args: <?a, ?b>] => ?a ?b`. Nothing is known of such a daughter until the mother is
    /// built, so the parser builds the mother first and keeps it.
    ///
    /// No variable may stand for the whole mother. Then nothing else leads to it, and it can forget
    /// its features at once.
    pub fn mother_describes(&self, mother: &Term, daughter: &Term) -> bool {
        let mut is_inside = false;
        if let Some(whole) = daughter.own_variable() {
            mother.variables(&mut |variable| is_inside |= variable == whole);
        }
        is_inside
            && mother.own_variable().is_none()
            && mother.own_types().any(|ty| self.is_constrained(ty))
    }

    /// Whether the named type `id` has a constraint, its own or an inherited one.
    fn is_constrained(&self, id: TypeId) -> bool {
        self.place(id).is_some_and(|(family, place)| {
            let Family { own, below, .. } = &self.families[family];
            own.iter().zip(below).any(|(own, below)| !own.is_empty() && below.contains(place))
        })
    }

    pub(super) fn place(&self, id: TypeId) -> Option<(usize, usize)> {
        self.places[id.index()].map(|(family, place)| (family as usize, place as usize))
    }
}
