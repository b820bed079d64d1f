//! One node for all uses of an atomic value.
//!
//! Whether two features share a value matters only while that value can gain information. An atom
//! such as `nom` cannot, so a workspace may give each atom one permanent node, whose id is that of
//! its type. Structures are then smaller, and more of them are equal.
//!
//! A grammar may still give features to an atom during a parse. That fails as
//! [`Failure::TooLarge`], and the caller then parses again without sharing, so the answer is never
//! wrong.

use super::workspace::StructureNode;
use super::{Failure, FeatureWorkspace, NodeId, Types};
use crate::grammar::model::{Term, TypeId, VarId};

impl FeatureWorkspace<'_> {
    /// Drops all nodes, and takes as atoms the types that have no subtype and no constraint, and
    /// that none of `categories` gives a feature.
    pub fn share_atoms<'t>(&mut self, categories: impl Iterator<Item = &'t Term>) {
        let types = (0..self.types.named_count() as u32).map(TypeId);
        let is_atom =
            |ty| ![TypeId::ANY, TypeId::CONS].contains(&ty) && self.types.is_bare_leaf(ty);
        self.atoms = types.clone().map(is_atom).collect();
        let mut has_features = vec![false; self.atoms.len()];
        categories.for_each(|category| note_structures(category, &self.types, &mut has_features));
        for ty in types.clone() {
            self.atoms[ty.index()] &= !has_features[self.types.relative(ty).index()];
        }
        self.nodes =
            types.map(|ty| StructureNode { ty, forward: NodeId(ty.0), start: 0, len: 0 }).collect();
        self.clear();
    }

    pub fn shares_atoms(&self) -> bool {
        !self.atoms.is_empty()
    }

    /// The number of permanent nodes, which come before all others.
    #[inline]
    pub(super) fn permanent(&self) -> u32 {
        self.atoms.len() as u32
    }

    /// The permanent node of `ty`, if it is an atom.
    #[inline]
    pub(super) fn atom(&self, ty: TypeId) -> Option<NodeId> {
        (self.atoms.get(ty.index()) == Some(&true)).then_some(NodeId(ty.0))
    }

    /// The atom that `node` is, if it is one.
    pub(super) fn as_atom(&self, node: NodeId) -> Option<TypeId> {
        let StructureNode { ty, len, .. } = self.nodes[self.find(node).index()];
        self.atom(ty).filter(|_| len == 0).map(|_| ty)
    }

    /// The atom that the last [match](Self::matches) found for a variable, if it found one.
    pub fn matched_atom(&self, variable: VarId) -> Option<TypeId> {
        self.as_atom(self.scope.get(variable)?)
    }

    /// Fails unless `node` may be given features.
    #[inline]
    pub(super) fn may_grow(&self, node: NodeId) -> Result<(), Failure> {
        if node.0 < self.permanent() { Err(Failure::TooLarge) } else { Ok(()) }
    }
}

/// Marks the family of each type that `term` gives features to. A family is marked at the type that
/// represents it.
fn note_structures(term: &Term, types: &Types, has_features: &mut [bool]) {
    match term {
        Term::Type(_) | Term::Variable(..) => {}
        Term::Structure(ty, features) => {
            has_features[types.relative(*ty).index()] = true;
            let inner = features.iter().filter(|it| !matches!(it.value, Term::Type(_)));
            inner.for_each(|feature| note_structures(&feature.value, types, has_features));
        }
        Term::All(terms) | Term::List(terms) | Term::Append(terms) => {
            terms.iter().for_each(|term| note_structures(term, types, has_features));
        }
    }
}
