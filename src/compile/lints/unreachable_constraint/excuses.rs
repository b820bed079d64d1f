//! A statement that was dropped for an error might have let a constraint apply. Such a constraint
//! is not reported, since the error is the cause.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::compile::analysis::reach::{Graph, ReachNode};
use crate::compile::lints::providers::named_like;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Term, Vocabulary};

#[derive(Debug)]
pub(super) struct Excuses<'g> {
    vocabulary: &'g Vocabulary,
    /// The names in the statements that were dropped. They may be those of features too.
    names: FxHashSet<&'g str>,
    /// The graph nodes that a dropped rule could have made visible in some domain.
    exposed: FixedBitSet,
    types_broken: bool,
}

impl<'g> Excuses<'g> {
    pub fn new(lowered: &'g Lowered, graph: &Graph) -> Self {
        let (leftovers, vocabulary) = (&lowered.leftovers, &lowered.analysed.model.vocabulary);
        let dropped = [&leftovers.provided[..], &leftovers.mentioned].concat();
        let below = |ty| ReachNode::below(lowered.analysed.backbone.symbol_of_type(ty));
        let mut pending: Vec<_> = named_like(lowered, &dropped).map(below).collect();
        let mut exposed = FixedBitSet::with_capacity(graph.kinds.len());
        while let Some(node) = pending.pop() {
            if !exposed.put(node.index()) {
                pending.extend(&graph.children[node.index()]);
            }
        }
        let names = dropped.iter().map(|&ty| vocabulary.type_name(ty)).collect();
        Self { vocabulary, names, exposed, types_broken: leftovers.types_broken }
    }

    /// Whether a dropped statement might have matched the description: it has one of the
    /// description's names, or the description has no type.
    pub fn names(&self, description: &Term) -> bool {
        let mut found = !self.names.is_empty() && description.own_types().next().is_none();
        description.types(&mut |ty| found |= self.names.contains(self.vocabulary.type_name(ty)));
        found
    }

    /// Whether a dropped statement might have let the two sides meet.
    pub fn covers(&self, sides: [&[ReachNode]; 2]) -> bool {
        self.types_broken || sides.into_iter().flatten().any(|&node| self.exposed[node.index()])
    }
}
