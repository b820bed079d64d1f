//! The ways in which a finished tree can break a constraint or a preference on word order.

use crate::base::source::Location;
use crate::grammar::model::{Factor, Relation};

/// One constraint or preference that a tree breaks, with the words that break it.
#[derive(Clone, Debug)]
pub(crate) struct Violation {
    /// Where the constraint or preference is written.
    pub at: Location,
    pub fault: Fault,
    /// What a preference multiplies the weight of the parse by. It is 1 for a constraint.
    pub factor: Factor,
}

/// A node, a domain, or all the nodes that fill one daughter of a rule, as a message names it.
#[derive(Clone, Debug)]
pub(crate) struct Constituent {
    /// The name of its category's type.
    pub name: String,
    /// Its yield, as sorted positions.
    pub words: Vec<usize>,
}

/// What is wrong with the order of the words.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// `left` and `right` do not stand in the `relation`. `is_arrow` is set if the constraint is
    /// not written out, but follows from the arrow `=>` of a rule.
    Order { left: Constituent, relation: Relation, right: Constituent, is_arrow: bool },
    /// Two elements both match `A < A`, which says that a domain has at most one `A`.
    Twice([Constituent; 2]),
    /// These `words` must be second. They have a gap, or the words `before` them are no host.
    NotSecond { words: Vec<usize>, before: Vec<usize> },
    /// A domain has a gap.
    Gap(Constituent),
    /// A phrase has more gaps than this number, which a `gaps` statement gives.
    TooManyGaps(Constituent, u32),
    /// A `wrap` wants these yields side by side and in this order, and they are not. The list is
    /// empty if the `wrap` has no place at all for some words of the phrase.
    Wrap(Constituent, Vec<Vec<usize>>),
}

impl Fault {
    /// The yields of the one or two constituents that the fault is about.
    pub fn sides(&self) -> Vec<&[usize]> {
        match self {
            Self::Order { left, right, .. } | Self::Twice([left, right]) => {
                vec![&left.words, &right.words]
            }
            Self::NotSecond { words, .. } => vec![words],
            Self::Gap(only) | Self::TooManyGaps(only, _) | Self::Wrap(only, _) => vec![&only.words],
        }
    }
}
