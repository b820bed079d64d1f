//! One node for all uses of an atomic value.
//!
//! Whether two features share a value matters only while that value can grow. An atom cannot, so a
//! workspace may give each one a permanent node, whose id is that of its type. Structures are then
//! smaller, and more of them are equal. No description can be matched there, as sharing is lost.
//!
//! Nothing forbids a grammar to give features to an atom after all. That fails as
//! [`Failure::TooLarge`], so the answer is never a wrong one.

use super::workspace::Node;
use super::{Failure, NodeId, Workspace};
use crate::grammar::model::{Term, TypeId};

impl Workspace<'_> {
    /// Drops all nodes, and takes as atoms the types without relatives that none of `categories`
    /// gives a feature.
    pub fn share_atoms<'t>(&mut self, categories: impl Iterator<Item = &'t Term>) {
        let types = (0..self.types.named_count() as u32).map(TypeId);
        let is_atom = |ty| ![TypeId::ANY, TypeId::CONS].contains(&ty) && self.types.is_alone(ty);
        self.atoms = types.clone().map(is_atom).collect();
        categories.for_each(|category| self.note_structures(category));
        self.nodes = types.map(|ty| Node { ty, forward: NodeId(ty.0), start: 0, len: 0 }).collect();
        self.clear();
    }

    fn note_structures(&mut self, term: &Term) {
        match term {
            Term::Type(_) | Term::Variable(..) => {}
            Term::Structure(ty, features) => {
                self.atoms[ty.index()] = false;
                let inner = features.iter().filter(|it| !matches!(it.value, Term::Type(_)));
                inner.for_each(|feature| self.note_structures(&feature.value));
            }
            Term::All(terms) | Term::List(terms) => {
                terms.iter().for_each(|term| self.note_structures(term));
            }
        }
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

    /// Fails unless `node` may be given features.
    #[inline]
    pub(super) fn may_grow(&self, node: NodeId) -> Result<(), Failure> {
        if node.0 < self.permanent() { Err(Failure::TooLarge) } else { Ok(()) }
    }
}
