//! How messages name the words of a sentence, and how simple a tree over them is.

use super::listed::{self, MadeEntry};
use crate::base::wording::{brief, excerpt, listing, runs};
use crate::compile::analysis::Analysed;
use crate::grammar::model::{Model, WordId};
use crate::parse::forest::{Derivation, License};
use crate::parse::tree::Constituent;
use crate::parse::tree::order::gap_count;

/// A message names at most this many stretches of positions, and then says "and others".
const MOST_RUNS: usize = 6;

/// The number of phrases in a tree, plus the number of their gaps. Among trees that are otherwise
/// as good, the one with the lowest is most likely the one that was meant.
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

/// A sentence, with all that is needed to name its words and their pieces.
#[derive(Clone, Copy)]
pub(super) struct SentenceText<'a> {
    pub sentence: &'a [WordId],
    /// The grammar that has its words as entries.
    pub model: &'a Model,
    /// The entries of that grammar that stand for words which word rules make.
    pub made: &'a [MadeEntry],
    /// The user's own grammar, which has the pieces of those words.
    pub real: &'a Analysed,
}

impl<'a> SentenceText<'a> {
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

    /// The name of a category's type, or "phrase" if the grammar gives it none.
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
            Derivation {
                nodes: vec![root, phrase, word(0, 1), word(1, 1), word(2, 0)],
                cut: Default::default(),
            }
        };
        assert_eq!(tree([0, 2, 1]).yields()[..2], [vec![0, 1, 2], vec![0, 2]]);
        assert_eq!([[0, 1, 2], [0, 2, 1]].map(|order| complexity(&tree(order))), [2, 3]);
    }
}
