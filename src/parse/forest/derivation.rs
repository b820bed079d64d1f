//! One parse, as the rules and entries that it uses.

use std::ops::Range;

/// One parse. Nodes stand in preorder, the root first; a tree may be too deep to recurse on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Derivation {
    pub nodes: Vec<Application>,
}

/// One node of a parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Application {
    pub license: License,
    /// The index of the mother node, and which daughter of its rule this node fills.
    ///
    /// Sisters stand in the order of the rule's daughters, and spliced ones in their list's order.
    pub mother: Option<(usize, u8)>,
}

/// What licenses a node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum License {
    /// The rule with this index in the model.
    Rule(usize),
    /// The entry with this index in the model, over these word positions.
    Entry(usize, Range<usize>),
    /// Words that stand in the mother's rule, at these positions.
    Words(Range<usize>),
}
