//! What a statement with an error might have made reachable. That error is then the one cause.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::compile::analysis::reach::{Graph, Node};
use crate::compile::lints::inventory::named_like;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Term, TypeId, Vocabulary};

#[derive(Debug)]
pub(super) struct Excuses<'g> {
    vocabulary: &'g Vocabulary,
    /// The names in the statements that were dropped. They may be those of features too.
    names: FxHashSet<&'g str>,
    /// All that a dropped rule could have brought into a domain.
    exposed: FixedBitSet,
    types_broken: bool,
}

impl<'g> Excuses<'g> {
    pub fn new(lowered: &'g Lowered, graph: &Graph) -> Self {
        let (leftovers, vocabulary) = (&lowered.leftovers, &lowered.analysed.model.vocabulary);
        let dropped = [&leftovers.provided[..], &leftovers.mentioned].concat();
        let is_named = named_like(lowered, &dropped);
        let named = (0..is_named.len()).filter(|&ty| is_named[ty]);
        let mut pending: Vec<_> = named
            .map(|ty| Node::below(lowered.analysed.backbone.symbol_of_type(TypeId(ty as u32))))
            .collect();
        let mut exposed = FixedBitSet::with_capacity(graph.kinds.len());
        while let Some(node) = pending.pop() {
            if !exposed.put(node.index()) {
                pending.extend(&graph.children[node.index()]);
            }
        }
        let names = dropped.iter().map(|&ty| vocabulary.type_name(ty)).collect();
        Self { vocabulary, names, exposed, types_broken: leftovers.types_broken }
    }

    /// Whether a dropped statement has a name of the description, or may match it without one.
    pub fn names(&self, description: &Term) -> bool {
        let mut found = !self.names.is_empty() && description.own_types().next().is_none();
        description.types(&mut |ty| found |= self.names.contains(self.vocabulary.type_name(ty)));
        found
    }

    /// Whether a dropped statement might have let the two sides meet.
    pub fn covers(&self, sides: [&[Node]; 2]) -> bool {
        self.types_broken || sides.into_iter().flatten().any(|&node| self.exposed[node.index()])
    }
}
