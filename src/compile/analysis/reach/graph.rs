//! A graph of which elements can be visible in which domain.
//!
//! A node stands for a part of a tree. It is said to see an element if that part can contribute the
//! element to the domain around it, and it sees whatever its children see. At most nodes the
//! children are alternatives, or one dominates the other. Only the children of a [`ReachKind::Sisters`]
//! stand side by side in one tree, so only there can two elements meet in a way that a constraint
//! orders.

use rustc_hash::FxHashMap;

use crate::base::source::Location;
use crate::compile::analysis::{Groups, Symbol};
use crate::grammar::features::MatchVerdict;
use crate::grammar::model::{Constraint, Model, Term};

/// The index of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ReachNode(pub u32);

impl ReachNode {
    /// The [`ReachKind::Below`] of a symbol.
    pub fn below(symbol: Symbol) -> Self {
        Self(symbol.0)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReachKind {
    /// One element, by its index in [`Graph::elements`].
    Element(u32),
    /// Two children: a phrase's own element, and what it dominates.
    Phrase,
    /// What a phrase of this symbol can have below it. There is one child for each of the symbol's
    /// rules.
    Below(Symbol),
    /// Daughters, domains or copies that stand side by side in this rule.
    Sisters(u32),
    /// A domain as seen from outside, by its index in [`Graph::sites`]. Its child is the single
    /// element that it shows. It has no child if it compacts a mother under the mother's own
    /// category, since the daughter above supplies that element.
    Closed(u32),
    /// A daughter that a global compaction may or may not match.
    Either,
    /// A daughter that a constraint relates to a description. It has one child.
    Token,
}

/// What is known of an element before any sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PossibleElement<'g> {
    /// A node that unifies with this category. It is absent if the rule that builds it hides it
    /// behind another category, as `<{0}, h>` does.
    Unhidden(&'g Term),
    /// A node that unifies with this category, and that is visible whichever rule builds it.
    Node(&'g Term),
    /// A domain that has a category of its own.
    Named(&'g Term),
    /// Words that are a daughter.
    Words,
}

impl<'g> PossibleElement<'g> {
    pub fn term(self) -> Option<&'g Term> {
        match self {
            Self::Unhidden(term) | Self::Node(term) | Self::Named(term) => Some(term),
            Self::Words => None,
        }
    }
}

/// A place where the grammar makes a domain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DomainSite {
    pub owner: Owner,
    /// The node that sees the elements inside the domain.
    pub content: ReachNode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Root,
    Declared {
        rule: u32,
        domain: u8,
    },
    /// The domain of each copy of a daughter such as `[B]*`.
    Copies {
        rule: u32,
        daughter: u8,
    },
    /// A global compaction, for the daughters of one category.
    Global {
        compaction: u32,
    },
}

impl Owner {
    /// Where the domain is declared.
    pub fn place(self, model: &Model) -> Location {
        match self {
            Self::Root => model.start.at.0,
            Self::Declared { rule, domain } => {
                model.rules[rule as usize].domains[usize::from(domain)].at.0
            }
            Self::Copies { rule, daughter } => {
                model.rules[rule as usize].daughters[usize::from(daughter)].at.0
            }
            Self::Global { compaction } => model.compactions[compaction as usize].at.0,
        }
    }

    /// The constraints in the domain's own list. The global ones hold in it too.
    pub fn constraints(self, model: &Model) -> &[Constraint] {
        match self {
            Self::Root => &model.start.constraints,
            Self::Declared { rule, domain } => {
                &model.rules[rule as usize].domains[usize::from(domain)].constraints
            }
            Self::Copies { .. } => &[],
            Self::Global { compaction } => &model.compactions[compaction as usize].constraints,
        }
    }
}

/// The nodes that all daughters with the same written category share.
#[derive(Clone, Debug)]
pub(crate) struct DaughterNodes {
    /// The node for such a daughter if it is not compacted. If it is, this is the content of its
    /// domain.
    pub open: ReachNode,
    /// The global compactions that may match it.
    pub compactions: Vec<(u32, MatchVerdict)>,
    /// The node for such a daughter after the global compactions have been applied. It is built on
    /// first use.
    pub(super) seen: Option<ReachNode>,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph<'g> {
    pub kinds: Vec<ReachKind>,
    pub children: Groups<ReachNode>,
    pub parents: Groups<ReachNode>,
    /// A rank for each node. A child has a lower rank than its parent, except on cycles.
    pub(super) ranks: Vec<u32>,
    pub elements: Vec<(PossibleElement<'g>, ReachNode)>,
    /// The root domain is the first.
    pub sites: Vec<DomainSite>,
    pub slots: FxHashMap<&'g Term, DaughterNodes>,
    /// For each rule, the content of each of its domains.
    pub contents: Groups<ReachNode>,
    /// The [`ReachKind::Token`] of a rule's daughter.
    pub tokens: FxHashMap<(u32, u8), ReachNode>,
}

impl Graph<'_> {
    pub fn kind(&self, node: ReachNode) -> ReachKind {
        self.kinds[node.index()]
    }

    pub fn root(&self) -> ReachNode {
        self.sites[0].content
    }
}
