//! The order state of an edge under prediction: what it remembers of where its daughters stand.
//! Only general rules have one, which are those that a single check of positions cannot handle.
//!
//! A state is a sorted list of [`Fact`]s. It keeps only what a later check can ask about, so that
//! edges pack. Two elements meet at exactly one rule application, under different daughters, and
//! are compared there; one that dominates another never meets it.

mod domains;
mod fact;
mod heads;
mod preferences;
mod second;
mod store;
mod tokens;

pub(super) use fact::{Fact, NO_NODE};
pub(super) use store::Guesses;
pub(super) use tokens::Bounds;

use std::sync::Arc;

use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::features::{FeatureWorkspace, NodeId};
use crate::grammar::model::Rule;
pub(super) use crate::grammar::precedence::Extent;
use crate::parse::tables::{Cost, Descriptions, Plan};
use crate::parse::words::Class;

/// A constraint is broken, so the edge is not built.
#[derive(Debug)]
pub(super) struct OrderBroken;

type Checked = Result<(), OrderBroken>;

fn require(holds: bool) -> Checked {
    if holds { Ok(()) } else { Err(OrderBroken) }
}

/// A node or a domain, as constraints see it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub symbol: Symbol,
    /// Its category, if the rule needs nodes.
    pub node: Option<NodeId>,
    pub extent: Extent,
}

/// The place in a rule at which a state is read or changed.
#[derive(Clone, Copy)]
pub(super) struct Dot<'a> {
    pub grammar: &'a Analysed,
    /// The classes of this sentence's word readings that carry lexical constraints. They are
    /// numbered after the model's entries.
    pub classes: &'a [Arc<Class>],
    pub descriptions: &'a Descriptions,
    pub rule: &'a Rule,
    pub plan: &'a Plan,
    /// The index of the daughter that is sought.
    pub daughter: usize,
}

/// The work of one step on an order state. It changes `facts` in place.
pub(super) struct Order<'a, 'g> {
    pub dot: Dot<'a>,
    pub facts: &'a mut Vec<Fact>,
    /// Holds the nodes that the facts name, with the open ones marked.
    pub workspace: &'a mut FeatureWorkspace<'g>,
    /// The categories of the rule's domains that close now, by their index in the rule.
    pub domain_nodes: &'a [Option<NodeId>],
    /// The answers that this change gives to matches that are still undecided.
    pub guesses: Guesses,
    /// What the change has paid for preferences.
    pub paid: Cost,
}

impl<'a, 'g> Order<'a, 'g> {
    pub fn new(
        dot: Dot<'a>,
        facts: &'a mut Vec<Fact>,
        workspace: &'a mut FeatureWorkspace<'g>,
    ) -> Self {
        Self {
            dot,
            facts,
            workspace,
            domain_nodes: &[],
            guesses: Guesses::default(),
            paid: Cost::ZERO,
        }
    }

    /// Adds a node as the sought daughter, or as one more copy of it.
    ///
    /// `inside` is the node's own state.
    pub fn take(&mut self, node: Element, inside: &[Fact]) -> Checked {
        self.place_token(node.extent)?;
        self.place_parts(node.extent, inside)?;
        self.place_for_heads(node.extent, inside)?;
        self.place_elements(node, inside)
    }

    /// Moves the dot past the sought daughter, all of whose copies are there.
    pub fn pass(&mut self, last_copy: Option<NodeId>) -> Checked {
        let extent = self.close_token()?;
        self.weigh_token(extent);
        self.close_scopes(extent, last_copy)
    }

    /// Turns the state of a rule whose daughters are all there into that of its mother.
    pub fn finish(&mut self, mother: Element) -> Checked {
        self.close_heads()?;
        self.finish_parts();
        self.close_outer(mother)
    }

    /// Takes the facts that `pick` makes something of out of the state.
    fn extract<T>(
        &mut self,
        mut pick: impl FnMut(Fact) -> Option<T>,
    ) -> smallvec::SmallVec<[T; 4]> {
        let mut picked = smallvec::SmallVec::new();
        self.facts.retain(|&fact| pick(fact).map(|value| picked.push(value)).is_none());
        picked
    }
}
