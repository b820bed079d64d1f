//! The words under the nodes of a tree, and how messages name them.

use crate::base::wording::{brief, excerpt, listing, runs};
use crate::grammar::model::{Relation, Vocabulary, WordId};
use crate::parse::forest::Derivation;

/// The most runs of positions that are named.
const MOST_RUNS: usize = 6;

/// The positions under each node, in order.
pub(super) fn yields(tree: &Derivation) -> Vec<Vec<usize>> {
    let mut yields = vec![Vec::new(); tree.nodes.len()];
    for (node, application) in tree.nodes.iter().enumerate().rev() {
        let (above, [own, ..]) = yields.split_at_mut(node) else { continue };
        if let Some(words) = application.license.positions() {
            own.extend(words.clone());
        }
        own.sort_unstable();
        if let Some((mother, _)) = application.mother {
            above[mother].extend_from_slice(own);
        }
    }
    yields
}

pub(super) fn union<'y>(yields: impl IntoIterator<Item = &'y [usize]>) -> Vec<usize> {
    let mut all: Vec<_> = yields.into_iter().flatten().copied().collect();
    all.sort_unstable();
    all
}

pub(super) fn gaps(positions: &[usize]) -> usize {
    runs(positions).skip(1).count()
}

/// Whether two yields of one tree stand in the relation.
pub(super) fn holds(left: &[usize], relation: Relation, right: &[usize]) -> bool {
    relation.holds_in_tree(left, right)
}

/// "word 2", "words 1 and 2", "words 1 to 4 and 7".
pub(super) fn numbered(positions: &[usize]) -> String {
    let mut items: Vec<_> = runs(positions)
        .flat_map(|run| match run {
            [first, _, .., last] => vec![format!("{} to {}", first + 1, last + 1)],
            _ => run.iter().map(|position| (position + 1).to_string()).collect(),
        })
        .collect();
    if items.len() > MOST_RUNS {
        items.splice(MOST_RUNS - 1.., ["others".to_owned()]);
    }
    format!("{} {}", if positions.len() == 1 { "word" } else { "words" }, listing(&items))
}

/// A sentence.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub sentence: &'a [WordId],
    pub vocabulary: &'a Vocabulary,
}

impl Words<'_> {
    /// `"the … dog" (words 1 and 3)`
    pub fn name(self, positions: &[usize]) -> String {
        let word = |position: usize| self.vocabulary.word(self.sentence[position]);
        match positions {
            [] => "no word".to_owned(),
            _ => format!("\"{}\" ({})", excerpt(positions, word), numbered(positions)),
        }
    }

    /// The same, after the name of its category if it has one.
    pub fn phrase(self, category: &str, positions: &[usize]) -> String {
        match category {
            "_" => self.name(positions),
            _ if positions.is_empty() => format!("an empty `{}`", brief(category)),
            _ => format!("`{}` {}", brief(category), self.name(positions)),
        }
    }
}
