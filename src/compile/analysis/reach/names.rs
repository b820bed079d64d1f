//! The first few names of the categories that each domain reaches.

use super::graph::{PossibleElement, ReachNode};
use super::placement::ConstraintPlacement;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::{TypeId, Writer};

/// The most names that are listed for one domain. Listing them all would be quadratic in the size
/// of the grammar.
const MOST_NAMES: usize = 12;

/// For each node, the first names that it sees. One more than [`MOST_NAMES`] is kept, to tell
/// whether the list is complete.
#[derive(Debug)]
pub(crate) struct Reached {
    /// All names, sorted. The lists hold indices into this.
    names: Vec<String>,
    lists: Vec<(u8, [u32; MOST_NAMES + 1])>,
}

impl Reached {
    pub fn new(analysed: &Analysed, placement: &mut ConstraintPlacement) -> Self {
        let ConstraintPlacement { graph, matcher, .. } = placement;
        let writer = Writer::new(&analysed.model.vocabulary);
        let named = graph.elements.iter().filter_map(|&(element, node): &(PossibleElement, _)| {
            let names = element.term()?.own_types().map(|ty| writer.type_name(ty));
            let name = names.min().unwrap_or_else(|| writer.type_name(TypeId::ANY));
            matcher.occurs_untagged(element).then_some((name, node))
        });
        let mut named: Vec<_> = named.collect();
        named.sort_dyn();

        let lists = vec![(0, [0; MOST_NAMES + 1]); graph.kinds.len()];
        let (mut reached, mut pending) = (Self { names: Vec::new(), lists }, Vec::new());
        for (name, node) in named {
            if reached.names.last() != Some(&name) {
                reached.names.push(name);
            }
            let number = reached.names.len() as u32 - 1;
            pending.push(node);
            // A node above one with a full list has a full list too, so the search can stop there.
            // Each node is therefore visited at most once for each place in its list.
            while let Some(node) = pending.pop() {
                let (length, list) = &mut reached.lists[node.index()];
                let filled = usize::from(*length);
                if filled < list.len() && list[..filled].last() != Some(&number) {
                    (list[filled], *length) = (number, *length + 1);
                    pending.extend(&graph.parents[node.index()]);
                }
            }
        }
        reached
    }

    /// The first names that `node` sees, and whether there are more.
    pub fn by(&self, node: ReachNode) -> (impl Iterator<Item = &str>, bool) {
        let (length, list) = &self.lists[node.index()];
        let shown = &list[..usize::from(*length).min(MOST_NAMES)];
        (
            shown.iter().map(|&number| &*self.names[number as usize]),
            usize::from(*length) > MOST_NAMES,
        )
    }
}
