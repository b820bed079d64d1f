//! What a domain sees of the phrases in it, as a graph.
//!
//! A node stands for the elements that a part of a tree shows to the domain around it. They are
//! those of its children. Only at [`Kind::Sisters`] do several children occur in one tree without
//! one dominating another, so that is where any two elements meet.

use rustc_hash::FxHashMap;

use crate::compile::analysis::{Groups, Symbol};
use crate::grammar::features::Verdict;
use crate::grammar::model::Term;

/// The index of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(pub u32);

impl Node {
    /// The [`Kind::Below`] of a symbol.
    pub fn below(symbol: Symbol) -> Self {
        Self(symbol.0)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One element, by its index in [`Graph::elements`].
    Element(u32),
    /// Two children: a phrase's own element, and what it dominates.
    Phrase,
    /// What the rules of a symbol have below their mother: a child for each.
    Below(Symbol),
    /// Daughters, domains or copies that stand side by side in this rule.
    Sisters(u32),
    /// A domain from outside, by its index in [`Graph::sites`]. Its child is its one element. It
    /// has none where it compacts a mother under that node's own category.
    Closed(u32),
    /// A daughter that a global compaction may or may not match.
    Either,
    /// A daughter that a constraint relates to a description. It has one child.
    Token,
}

/// What is known of an element before any sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Element<'g> {
    /// A node that unifies with this, unless its own rule hides it behind another category.
    Unhidden(&'g Term),
    /// A node that unifies with this, whatever its rule.
    Node(&'g Term),
    /// A domain that has a category of its own.
    Named(&'g Term),
    /// Words that are a daughter.
    Words,
}

impl<'g> Element<'g> {
    pub fn term(self) -> Option<&'g Term> {
        match self {
            Self::Unhidden(term) | Self::Node(term) | Self::Named(term) => Some(term),
            Self::Words => None,
        }
    }
}

/// A place where the grammar makes a domain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub owner: Owner,
    /// Its elements.
    pub content: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Root,
    Declared {
        rule: u32,
        domain: u8,
    },
    /// `[B]*`
    Copies {
        rule: u32,
        daughter: u8,
    },
    /// A global compaction, for the daughters of one category.
    Global {
        compaction: u32,
    },
}

/// What all daughters that are written with one category share.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    /// Such a daughter where it is not compacted, or the content of its domain where it is.
    pub open: Node,
    /// The global compactions that may match it.
    pub compactions: Vec<(u32, Verdict)>,
    /// Such a daughter as the global compactions leave it.
    pub(super) seen: Option<Node>,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph<'g> {
    pub kinds: Vec<Kind>,
    pub children: Groups<Node>,
    pub parents: Groups<Node>,
    /// Children come before their parents, but for cycles.
    pub(super) ranks: Vec<u32>,
    pub elements: Vec<(Element<'g>, Node)>,
    /// The root domain is the first.
    pub sites: Vec<Site>,
    pub slots: FxHashMap<&'g Term, Slot>,
    /// For each rule, the content of each of its domains.
    pub contents: Groups<Node>,
    /// The [`Kind::Token`] of a rule's daughter.
    pub tokens: FxHashMap<(u32, u8), Node>,
}

impl Graph<'_> {
    pub fn kind(&self, node: Node) -> Kind {
        self.kinds[node.index()]
    }

    pub fn root(&self) -> Node {
        self.sites[0].content
    }
}
