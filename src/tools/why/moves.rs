//! The fewest words that would have to stand elsewhere.
//!
//! A move swaps two neighbouring stretches of the sentence, and the shorter one counts as moved.
//! The tree of the new order, with its words put back, shows which conditions the old one breaks.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::violations;
use super::words::complexity;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::chart::Engine;
use crate::parse::forest::{Derivation, License};
use crate::parse::tree::Violation;

/// The most trees of one order that are judged.
const MOST_TREES: usize = 8;

/// An order of the words that the grammar accepts.
#[derive(Debug)]
pub(super) struct Move {
    /// The positions of the sentence, in that order.
    pub order: Vec<usize>,
    /// Those that move. Of two words that change places, both do.
    pub moved: Vec<usize>,
    /// How many of them have to.
    pub size: usize,
    /// What the sentence breaks under the analysis of that order.
    pub violations: Vec<Violation>,
    /// That of the tree.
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

/// The tree with each word at the position that `order` has for it, unless that splits an entry.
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

/// The move of `size` words that mends the fewest conditions, and of those the shortest and plainest.
pub(super) fn best(
    grammar: &Analysed,
    engine: &mut Engine<'_>,
    sentence: &[WordId],
    size: usize,
    budget: &mut Budget,
) -> Option<Move> {
    let mut best: Option<((usize, usize), Move)> = None;
    let mut tried = FxHashSet::from_iter([sentence.to_vec()]);
    for [left, right] in swaps(sentence.len(), size) {
        if budget.is_spent() {
            break;
        }
        let order = [0..left.start, right.clone(), left.clone(), right.end..sentence.len()];
        let order: Vec<_> = order.into_iter().flatten().collect();
        let words: Vec<_> = order.iter().map(|&position| sentence[position]).collect();
        budget.spend(sentence.len() / 16);
        if !tried.insert(words.clone()) {
            continue;
        }
        let Some((trees, _)) = budget.trees(engine, &words, false, MOST_TREES).accepted() else {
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
            let violations = violations::find(grammar, &tree, &[]);
            let rank = (violations.len(), complexity + left.len() + right.len());
            if !violations.is_empty() && best.as_ref().is_none_or(|best| rank < best.0) {
                let (order, moved) = (order.clone(), moved.clone().collect());
                best = Some((rank, Move { order, moved, size, violations, complexity }));
            }
        }
    }
    best.map(|best| best.1)
}

/// The last word without which the sentence parses.
pub(super) fn spare_word(
    engine: &mut Engine<'_>,
    sentence: &[WordId],
    budget: &mut Budget,
) -> Option<usize> {
    (0..sentence.len()).rev().filter(|_| sentence.len() > 1).find(|&position| {
        let rest = [&sentence[..position], &sentence[position + 1..]].concat();
        !budget.is_spent() && budget.trees(engine, &rest, false, 0).accepted().is_some()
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
        };
        assert_eq!(put_back(tree(0..2), &[1, 2, 0]), Some(tree(1..3)));
        assert_eq!(put_back(tree(1..3), &[1, 2, 0]), None);
    }
}
