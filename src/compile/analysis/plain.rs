//! The names that say all that there is to know about a node.

use fixedbitset::FixedBitSet;

use crate::grammar::features::Signature;
use crate::grammar::model::{Members, Model, Repeat, Rule, Term, TypeId};

/// The types whose nodes never have a feature or a subtype.
///
/// For such a daughter `C`, the domains `<{2}>` and `<{2}, C>` are one and the same. For any other,
/// the second hides what the node has gained in the parse.
#[derive(Clone, Debug)]
pub(crate) struct PlainNames(FixedBitSet);

impl PlainNames {
    pub fn new(model: &Model, signature: &Signature) -> Self {
        let named = (1..signature.len()).filter(|&id| signature.is_undeclared(TypeId(id as u32)));
        let mut plain: FixedBitSet = named.collect();
        plain.grow(signature.len());
        for term in model.node_categories() {
            match term {
                Term::Type(ty) if *ty != TypeId::ANY => {}
                Term::Structure(ty, _) if *ty != TypeId::ANY => plain.remove(ty.index()),
                // This node may be of any type, and learn anything through a variable.
                _ => return Self(FixedBitSet::new()),
            }
        }
        Self(plain)
    }

    /// The category of the one member of a domain, if it is a plain name.
    pub fn of_member(&self, rule: &Rule, members: Members) -> Option<TypeId> {
        let term = match members {
            Members::Mother => &rule.mother,
            Members::Daughters(set) => {
                let daughter = &rule.daughters[set.trailing_zeros() as usize];
                let is_alone = set.is_power_of_two() && daughter.repeat == Repeat::Once;
                daughter.category().filter(|_| is_alone)?
            }
        };
        match term {
            Term::Type(ty) if self.0.contains(ty.index()) => Some(*ty),
            _ => None,
        }
    }
}
