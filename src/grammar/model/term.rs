//! Categories as a grammar writes them.

use std::borrow::Cow;

use super::{FeatureId, TypeId, VarId};
use crate::base::source::Origin;

/// A category or a description. Its depth is within the nesting limit, so code may recurse on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// A bare name, or `_` as [`TypeId::ANY`].
    Type(TypeId),
    Variable(VarId, Origin),
    /// A type with at least one feature. Features are sorted by id; one may stand twice.
    Structure(TypeId, Box<[Feature]>),
    /// `a & b & ...`: two or more at once.
    All(Box<[Term]>),
    /// `<a, b | rest>`: the members, at least one, and then the rest. In `<a, b>` the rest is
    /// `nil`.
    List(Box<[Term]>),
    /// `a ++ b ++ ...`: two or more lists, one after the other.
    Append(Box<[Term]>),
}

/// A feature with its value. A path `a.b: v` is nested structures of type `ANY`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Feature {
    pub id: FeatureId,
    pub value: Term,
    /// The place of the feature's name.
    pub at: Origin,
}

impl Term {
    pub fn shares_variable_with(&self, other: &Self) -> bool {
        let mut found = false;
        self.variables(&mut |a| other.variables(&mut |b| found |= a == b));
        found
    }

    pub const ANY: Self = Self::Type(TypeId::ANY);

    /// Calls `visit` on this term and on each term inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Type(_) | Self::Variable(..) => {}
            Self::Structure(_, features) => features.iter().for_each(|f| f.value.walk(visit)),
            Self::All(terms) | Self::List(terms) | Self::Append(terms) => {
                terms.iter().for_each(|t| t.walk(visit))
            }
        }
    }

    /// Calls `visit` on each type in it but `ANY`. A list has the type `cons`.
    pub fn types(&self, visit: &mut impl FnMut(TypeId)) {
        self.walk(&mut |term| match term {
            Self::Type(ty) | Self::Structure(ty, _) if *ty != TypeId::ANY => visit(*ty),
            Self::List(_) => visit(TypeId::CONS),
            _ => {}
        });
    }

    /// The parts of `a & b`, or else just this term.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::All(terms) => terms,
            _ => std::slice::from_ref(self),
        }
    }

    /// The types of the outermost node, except for `ANY`. For `np[case: acc] & wh` they are `np`
    /// and `wh`.
    pub fn own_types(&self) -> impl Iterator<Item = TypeId> + Clone {
        self.conjuncts().iter().filter_map(|term| match term {
            Self::Type(ty) | Self::Structure(ty, _) => (*ty != TypeId::ANY).then_some(*ty),
            Self::List(_) => Some(TypeId::CONS),
            Self::Variable(..) | Self::All(_) | Self::Append(_) => None,
        })
    }

    /// The first variable that stands for the outermost node, as `?x` does in `?x & np`.
    pub fn own_variable(&self) -> Option<VarId> {
        let variable =
            |term: &Self| if let Self::Variable(id, _) = term { Some(*id) } else { None };
        self.conjuncts().iter().find_map(variable)
    }

    /// The features of the outermost node, from all conjuncts.
    pub fn own_features(&self) -> impl Iterator<Item = &Feature> {
        self.conjuncts().iter().flat_map(|term| match term {
            Self::Structure(_, features) => &features[..],
            _ => &[],
        })
    }

    /// Whether there is an append anywhere in it.
    pub fn has_append(&self) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= matches!(term, Self::Append(_)));
        found
    }

    /// The term without these features of its outermost node.
    pub fn without_features(&self, dropped: &[FeatureId]) -> Cow<'_, Self> {
        let is_dropped = |feature: &Feature| dropped.contains(&feature.id);
        match self {
            _ if dropped.is_empty() || !self.own_features().any(is_dropped) => Cow::Borrowed(self),
            Self::Structure(ty, features) => {
                let kept: Box<[_]> =
                    features.iter().filter(|it| !is_dropped(it)).cloned().collect();
                Cow::Owned(if kept.is_empty() {
                    Self::Type(*ty)
                } else {
                    Self::Structure(*ty, kept)
                })
            }
            _ => {
                let parts = self.conjuncts().iter().map(|part| part.without_features(dropped));
                Cow::Owned(Self::All(parts.map(Cow::into_owned).collect()))
            }
        }
    }

    /// Calls `visit` on each occurrence of a variable.
    pub fn variables(&self, visit: &mut impl FnMut(VarId)) {
        self.walk(&mut |term| {
            if let Self::Variable(id, _) = term {
                visit(*id);
            }
        });
    }
}
