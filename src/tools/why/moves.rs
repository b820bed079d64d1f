//! Explains a rejection by the fewest words that would have to stand elsewhere.
//!
//! A move swaps two neighbouring stretches of the sentence, and the shorter one counts as moved. If
//! the new order parses, its tree is given the old positions of the words, and then shows which
//! conditions the old order breaks.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::budget::{SearchBudget, TrialEffort};
use super::violations;
use super::words::complexity;
use crate::grammar::model::WordId;
use crate::parse::forest::{Derivation, License};
use crate::parse::tree::Violation;
use crate::tools::lattice_parser::LatticeParser;

/// Only this many trees of each order are checked, since the trees of one order mostly break the
/// same conditions.
const MOST_TREES: usize = 8;

/// An order of the words that the grammar accepts.
#[derive(Debug)]
pub(super) struct Reordering {
    /// The positions of the sentence, in that order.
    pub order: Vec<usize>,
    /// The positions that move. If two single words change places, both are here.
    pub moved: Vec<usize>,
    /// How many words have to move. For two words that change places, this is 1.
    pub size: usize,
    /// What the sentence breaks under the analysis of that order.
    pub violations: Vec<Violation>,
    /// The [`complexity`] of the tree of that order.
    pub complexity: usize,
}

/// Each pair of neighbouring stretches of which the shorter has `size` words, the nearest moves first.
fn swaps(length: usize, size: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
    (size..=length.saturating_sub(size)).flat_map(move |passed| {
        let starts = 0..=length - size - passed;
        starts.flat_map(move |start| {
            let cuts = [Some(size), Some(passed).filter(|&passed| passed != size)];
            let end = start + size + passed;
            cuts.into_iter().flatten().map(move |cut| [start..start + cut, start + cut..end])
        })
    })
}

/// The tree of a new `order`, with each word back at its position in the sentence. There is none if
/// that would split an entry of several words.
fn put_back(mut tree: Derivation, order: &[usize]) -> Option<Derivation> {
    for node in &mut tree.nodes {
        if let License::Entry(_, words) | License::Words(words) = &mut node.license
            && let old @ [first, ..] = &order[words.clone()]
        {
            *words = *first..first + old.len();
            if !words.clone().eq(old.iter().copied()) {
                return None;
            }
        }
    }
    Some(tree)
}

/// Among the moves of `size` words that give a parse, the one under which the sentence breaks the
/// fewest conditions. Of those, a short move and a simple tree go first.
pub(super) fn best(
    parser: &mut LatticeParser<'_>,
    sentence: &[WordId],
    size: usize,
    budget: &mut SearchBudget,
) -> Option<Reordering> {
    let mut best: Option<((usize, usize), Reordering)> = None;
    let mut tried = FxHashSet::from_iter([sentence.to_vec()]);
    for [left, right] in swaps(sentence.len(), size) {
        if budget.is_spent() {
            break;
        }
        let order = [0..left.start, right.clone(), left.clone(), right.end..sentence.len()];
        let order: Vec<_> = order.into_iter().flatten().collect();
        let words: Vec<_> = order.iter().map(|&position| sentence[position]).collect();
        budget.pay_for_items(sentence.len() / 16);
        if !tried.insert(words.clone()) {
            continue;
        }
        let Some((trees, _)) =
            budget.trees(parser, &words, TrialEffort::Usual, MOST_TREES).accepted()
        else {
            continue;
        };
        let moved = match (left.len(), right.len()) {
            (1, 1) => left.start..right.end,
            (before, after) if before < after => left.clone(),
            _ => right.clone(),
        };
        for tree in trees {
            let complexity = complexity(&tree);
            let Some(tree) = put_back(tree, &order) else { continue };
            let violations = violations::find(parser.grammar, &tree, &[]);
            let rank = (violations.len(), complexity + left.len() + right.len());
            if !violations.is_empty() && best.as_ref().is_none_or(|best| rank < best.0) {
                let (order, moved) = (order.clone(), moved.clone().collect());
                best = Some((rank, Reordering { order, moved, size, violations, complexity }));
            }
        }
    }
    best.map(|best| best.1)
}

/// The last word without which the sentence parses.
pub(super) fn spare_word(
    parser: &mut LatticeParser<'_>,
    sentence: &[WordId],
    budget: &mut SearchBudget,
) -> Option<usize> {
    (0..sentence.len()).rev().filter(|_| sentence.len() > 1).find(|&position| {
        let rest = [&sentence[..position], &sentence[position + 1..]].concat();
        !budget.is_spent()
            && budget.trees(parser, &rest, TrialEffort::Usual, 0).accepted().is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::forest::Application;

    #[test]
    fn one_word_moves_past_one_neighbour_before_it_moves_past_two() {
        let all: Vec<_> = swaps(3, 1).collect();
        assert_eq!(all, [[0..1, 1..2], [1..2, 2..3], [0..1, 1..3], [0..2, 2..3]]);
        assert_eq!(swaps(3, 2).count(), 0);
        assert_eq!(swaps(4, 2).collect::<Vec<_>>(), [[0..2, 2..4]]);
    }

    #[test]
    fn an_entry_of_two_words_is_put_back_only_in_one_piece() {
        let tree = |words| Derivation {
            nodes: vec![Application { license: License::Entry(0, words), mother: None }],
            cut: Default::default(),
        };
        assert_eq!(put_back(tree(0..2), &[1, 2, 0]), Some(tree(1..3)));
        assert_eq!(put_back(tree(1..3), &[1, 2, 0]), None);
    }
}
