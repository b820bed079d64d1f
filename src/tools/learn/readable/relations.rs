//! The relations of dependents, with the rare ones merged into the usual ones.

use super::kinds::{self, Kinds};
use crate::tools::learn::counts::Counts;
use crate::tools::treebank::{Gold, Name};

/// For each word of each tree, its relation and how much it counts in weights.
///
/// A relation that occurs fewer than `least` times between two kinds of words is replaced by their
/// most frequent one. A parse chooses just one relation for an arc, so the counts are scaled up
/// until the usual relation weighs as much as all of them together. Otherwise an arc whose relation
/// is uncertain would seem less likely than it is.
pub(super) fn relations(trees: &[Gold], kinds: &Kinds<'_>, least: usize) -> Vec<Vec<(Name, f64)>> {
    let (mut cells, mut counts) = (Counts::default(), Counts::default());
    let mut arcs = |tree: &Gold| -> Vec<(usize, Name)> {
        let kind = |at: usize| (tree.words[at].tag.clone(), kinds.of(&tree.words[at]));
        let arc = |(at, head): (usize, Option<usize>)| {
            let cell = cells.add((kind(at), head.map(|head| (kind(head), at < head))));
            let arc = (cell, tree.phrases[tree.words[at].mother].label.clone());
            counts.add(arc.clone());
            arc
        };
        kinds::heads(tree).into_iter().enumerate().map(arc).collect()
    };
    let arcs: Vec<_> = trees
        .iter()
        .map(|tree| if tree.of_dependencies { arcs(tree) } else { Vec::new() })
        .collect();
    let (mut usual, mut merged) =
        (vec![(0, Name::from("")); cells.items.len()], cells.counts.clone());
    for ((cell, relation), count) in counts.iter() {
        usual[*cell] = usual[*cell].clone().max((count, relation.clone()));
    }
    for ((cell, relation), count) in counts.iter() {
        merged[*cell] -= if count >= least && *relation != usual[*cell].1 { count } else { 0 };
    }
    let relation = |arc: (usize, Name)| {
        let mass = cells.counts[arc.0] as f64 / merged[arc.0] as f64;
        (if counts.count(&arc) >= least { arc.1 } else { usual[arc.0].1.clone() }, mass)
    };
    arcs.into_iter().map(|arcs| arcs.into_iter().map(relation).collect()).collect()
}
