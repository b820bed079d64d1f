//! Finds the bare names that no feature or subtype ever refines.

use fixedbitset::FixedBitSet;

use crate::grammar::features::Signature;
use crate::grammar::model::{Members, Model, Repeat, Rule, Term, TypeId};

/// The types whose nodes never have a feature or a subtype.
///
/// For such a daughter `C`, the domains `<{2}>` and `<{2}, C>` are one and the same. For any other,
/// the second hides what the node has gained in the parse.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlainNames {
    plain: FixedBitSet,
    /// The types that a global compaction matches.
    compacted: FixedBitSet,
}

impl PlainNames {
    pub fn new(model: &Model, signature: &Signature) -> Self {
        let named = (1..signature.len()).filter(|&id| signature.is_undeclared(TypeId(id as u32)));
        let mut plain: FixedBitSet = named.collect();
        plain.grow(signature.len());
        for term in model.node_categories() {
            match term {
                Term::Type(ty) if *ty != TypeId::ANY => {}
                Term::Structure(ty, _) if *ty != TypeId::ANY => plain.remove(ty.index()),
                // A category without a type may unify with a node of any type and give it features.
                // Then no name is plain.
                _ => return Self::default(),
            }
        }
        let mut compacted = FixedBitSet::with_capacity(signature.len());
        for description in model.compactions.iter().map(|compaction| &compaction.description) {
            if description.own_features().next().is_none() {
                match description.own_types().next() {
                    Some(ty) => compacted.insert(ty.index()),
                    None => compacted.insert_range(..),
                }
            }
        }
        Self { plain, compacted }
    }

    /// The category of the one member of a domain, if it is a plain name.
    pub fn of_member(&self, rule: &Rule, members: Members) -> Option<TypeId> {
        let name = |term: &Term| match *term {
            Term::Type(ty) if self.plain.contains(ty.index()) => Some(ty),
            _ => None,
        };
        let Members::Daughters(set) = members else { return name(&rule.mother) };
        let daughter = &rule.daughters[set.trailing_zeros() as usize];
        let ty = name(daughter.category().filter(|_| set.is_power_of_two())?)?;
        match daughter.repeat {
            Repeat::Once => Some(ty),
            // If the optional daughter is a domain already, `<{2}, C>` would put a second domain
            // around it, so the two forms differ.
            Repeat::Optional if !daughter.compact_copies && !self.compacted[ty.index()] => Some(ty),
            _ => None,
        }
    }
}
