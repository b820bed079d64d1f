//! The facts that make up an order state.

use crate::grammar::precedence::Extent;
use crate::parse::tables::End;

/// Stands where a fact could name a node, and does not.
pub(crate) const NO_NODE: u32 = u32::MAX;

/// The scope of the copies of the daughter that is sought.
pub(super) const COPIES: u8 = u8::MAX;
/// The scope of a rule's own constraints between descriptions.
pub(super) const LOCAL: u8 = u8::MAX - 1;
/// The scope of an undecided pair that fails the parse if it turns out to match.
pub(super) const FATAL: u8 = u8::MAX - 2;

impl Extent {
    /// The end of this yield that faces the other side of a constraint, if the yield is on the side
    /// `end`. Under `a < b`, that is where an `a` ends or where a `b` starts.
    pub fn facing(self, end: End) -> u16 {
        if end == End::Left { self.end } else { self.start }
    }
}

/// Identifies a closed domain, or a use of a rule, that may still have to pay for a preference.
///
/// Such a domain has two elements that share no word. So its first word and its size are enough to
/// tell it from every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ClosedDomain([u8; 3]);

impl ClosedDomain {
    pub(super) fn of(words: Extent) -> Self {
        const _: () = assert!(crate::parse::budget::MAX_WORDS < 1 << 12);
        let [bytes @ .., _] = (u32::from(words.start) << 12 | u32::from(words.count)).to_le_bytes();
        Self(bytes)
    }
}

/// One thing that an edge remembers.
///
/// While a state is changed, a node in a fact is a node of the workspace. In a stored state it is
/// an index among the roots that the edge's feature structure keeps for the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Fact {
    /// A daughter that is yet to come has all its words in `from..to`.
    Window { daughter: u8, from: u16, to: u16 },
    /// It starts at this position, unless it is empty.
    StartsAt { daughter: u8, at: u16 },
    /// It ends right before this position, unless it is empty.
    EndsAt { daughter: u8, at: u16 },
    /// It touches one side of this yield.
    Beside { daughter: u8, other: Extent },
    /// This daughter was empty, and `<<` passes through it between two that are yet to come.
    Empty { daughter: u8 },
    /// The copies so far of the daughter that is sought.
    Copies(Extent),
    /// A daughter that a preference will compare with a later one. Only those of its ends are kept
    /// that the preference looks at.
    Token { daughter: u8, extent: Extent },
    /// The members so far of a domain.
    Domain { scope: u8, extent: Extent },

    /// The least and the greatest [facing](Extent::facing) position of the elements that match one
    /// side of a constraint.
    Frontier { scope: u8, constraint: u32, end: End, least: u16, most: u16 },
    /// An element whose match is undecided, or depends on the element that it is compared with.
    Element { scope: u8, constraint: u32, end: End, at: u16, node: u32 },
    /// A dormant constraint is broken. It does not hold here, but a domain further up may make it
    /// hold.
    Violated { scope: u8, constraint: u32 },
    /// Two elements are out of order, should they turn out to match. One may be known to.
    Pair { scope: u8, constraint: u32, nodes: [u32; 2] },
    /// A preference is to be paid once if any such pair of one domain turns out to match.
    Owed { domain: ClosedDomain, constraint: u32, nodes: [u32; 2] },
    /// The words of the elements that match the `D` of a `D second`.
    Second { scope: u8, constraint: u32, extent: Extent },
    /// An element that those words may follow, if it turns out to open the domain.
    Host { scope: u8, constraint: u32, extent: Extent },
    /// The edge was built on the guess that a node will match a description, or will not. That is
    /// the `side` of the `second` with this number, or else the global compaction with this number.
    Assumed { number: u32, side: Option<End>, matches: bool, node: u32 },
    /// Token 0 hides this node behind another category.
    Hidden,

    /// A part of a wrapped node that is not empty; on an active edge, a piece of that part.
    Part { part: u8, piece: u8, extent: Extent },
    /// This node is an entry with lexical constraints or preferences.
    Lexical { entry: u32 },
    /// An entry with lexical constraints or preferences is one of the daughters found so far.
    Head { entry: u32, extent: Extent, daughter: u8 },
    /// A spliced daughter: the written place of its splice, and how many were found up to it.
    Spliced { splice: u8, number: u8, extent: Extent },
}

impl Fact {
    /// The places where the fact can name a node.
    pub fn nodes_mut(&mut self) -> &mut [u32] {
        match self {
            Self::Element { node, .. } | Self::Assumed { node, .. } => std::slice::from_mut(node),
            Self::Pair { nodes, .. } | Self::Owed { nodes, .. } => nodes,
            _ => &mut [],
        }
    }

    /// The scope and the constraint of a fact about elements.
    pub(super) fn about(&self) -> Option<(u8, u32)> {
        match *self {
            Self::Frontier { scope, constraint, .. }
            | Self::Element { scope, constraint, .. }
            | Self::Violated { scope, constraint }
            | Self::Second { scope, constraint, .. }
            | Self::Host { scope, constraint, .. }
            | Self::Pair { scope, constraint, .. } => Some((scope, constraint)),
            _ => None,
        }
    }

    /// The fact, moved to another scope if it is about elements.
    pub(super) fn moved(mut self, to: u8) -> Self {
        if let Self::Frontier { scope, .. }
        | Self::Element { scope, .. }
        | Self::Violated { scope, .. }
        | Self::Second { scope, .. }
        | Self::Host { scope, .. }
        | Self::Pair { scope, .. } = &mut self
        {
            *scope = to;
        }
        self
    }

    /// The side and the range of facing positions of a frontier or an element, and the node if any.
    pub(super) fn side(&self) -> Option<(End, u16, u16, u32)> {
        match *self {
            Self::Frontier { end, least, most, .. } => Some((end, least, most, NO_NODE)),
            Self::Element { end, at, node, .. } => Some((end, at, at, node)),
            _ => None,
        }
    }
}
