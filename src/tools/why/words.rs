//! The words under the nodes of a tree, and how messages name them.

use super::listed::{self, Made};
use crate::base::wording::{brief, excerpt, listing, runs};
use crate::grammar::model::{Model, WordId};
use crate::parse::forest::{Derivation, License};
use crate::parse::tree::Constituent;
use crate::parse::tree::order::gap_count;

/// The most runs of positions that are named.
const MOST_RUNS: usize = 6;

/// How far a tree is from the plainest one: its phrases, and their gaps.
pub(super) fn complexity(tree: &Derivation) -> usize {
    let phrases = tree.nodes.iter().zip(tree.yields());
    let phrases = phrases.filter(|(node, _)| matches!(node.license, License::Rule(_)));
    phrases.map(|(_, words)| 1 + gap_count(&words)).sum()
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
    /// The grammar that lists them.
    pub model: &'a Model,
    /// Those of its entries that stand for readings, and the grammar that has their pieces.
    pub made: &'a [Made],
    pub real: &'a Model,
}

impl<'a> Words<'a> {
    pub fn text(self, position: usize) -> &'a str {
        listed::text(self.model, self.sentence[position])
    }

    /// `"the … dog" (words 1 and 3)`
    pub fn name(self, positions: &[usize]) -> String {
        match positions {
            [] => "no word".to_owned(),
            _ => {
                format!("\"{}\" ({})", excerpt(positions, |at| self.text(at)), numbered(positions))
            }
        }
    }

    /// The name of a category's type, or "phrase" if the author gave it none.
    pub fn category(self, name: &str) -> String {
        if is_nameless(name) { "phrase".to_owned() } else { format!("`{}`", brief(name)) }
    }

    /// The words of a constituent, after the name of its category.
    pub fn constituent(self, own: &Constituent) -> String {
        self.phrase(&own.name, &own.words)
    }

    /// The words, after the name of their category if it has one.
    pub fn phrase(self, category: &str, positions: &[usize]) -> String {
        match positions {
            [] => format!("an empty {}", self.category(category)),
            _ if is_nameless(category) => self.name(positions),
            _ => format!("{} {}", self.category(category), self.name(positions)),
        }
    }
}

/// Whether this is the type of `[...]` or of `<...>`.
fn is_nameless(name: &str) -> bool {
    matches!(name, "_" | "cons" | "nil")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::forest::Application;

    #[test]
    fn a_gap_makes_a_tree_less_plain() {
        let tree = |positions: [usize; 3]| {
            let node =
                |license, mother: Option<_>| Application { license, mother: mother.zip(Some(0)) };
            let word = |n: usize, mother| {
                node(License::Words(positions[n]..positions[n] + 1), Some(mother))
            };
            let (root, phrase) = (node(License::Rule(0), None), node(License::Rule(1), Some(0)));
            Derivation { nodes: vec![root, phrase, word(0, 1), word(1, 1), word(2, 0)] }
        };
        assert_eq!(tree([0, 2, 1]).yields()[..2], [vec![0, 1, 2], vec![0, 2]]);
        assert_eq!([[0, 1, 2], [0, 2, 1]].map(|order| complexity(&tree(order))), [2, 3]);
    }
}
