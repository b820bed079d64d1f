//! Finds the head daughter of a phrase, with no table of head rules.
//!
//! A phrase usually has exactly one daughter of the head's kind. So for each mother's label, the
//! functions and labels of daughters are ranked by the number of phrases in which they occur
//! exactly once. A word counts half as much again as a phrase, and a label counts for less if it
//! also occurs under other mothers.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::counts::Counts;
use crate::tools::treebank::{Gold, TreebankDaughter, is_punctuation};

/// The label of a mother, with the function of a daughter, or its label if it has no function.
type DaughterKind<'t> = (&'t str, &'t str);

pub(super) struct Heads<'t> {
    scores: FxHashMap<DaughterKind<'t>, u64>,
    is_for_readers: bool,
}

fn role(tree: &Gold, phrase: usize, daughter: TreebankDaughter) -> DaughterKind<'_> {
    (&tree.phrases[phrase].label, tree.function(daughter).unwrap_or(tree.label(daughter)))
}

impl<'t> Heads<'t> {
    pub fn new(trees: &'t [Gold]) -> Self {
        let (mut scores, mut labels, mut pairs) =
            (FxHashMap::<_, u64>::default(), Counts::default(), Counts::default());
        for tree in trees {
            for (phrase, daughters) in tree.daughters().iter().enumerate() {
                let roles: Vec<_> = daughters.iter().map(|&d| role(tree, phrase, d)).collect();
                for (daughter, role) in daughters.iter().zip(&roles) {
                    if tree.function(*daughter).is_none() {
                        labels.add(role.1);
                        pairs.add(*role);
                    }
                    if roles.iter().filter(|other| *other == role).count() == 1 {
                        let score =
                            if matches!(daughter, TreebankDaughter::Word(_)) { 300 } else { 200 };
                        *scores.entry(*role).or_default() += score;
                    }
                }
            }
        }
        for (role, count) in pairs.iter() {
            scores
                .entry(*role)
                .and_modify(|score| *score = *score * count as u64 / labels.count(&role.1) as u64);
        }
        Self { scores, is_for_readers: false }
    }

    /// Chooses heads as a reader of the grammar would expect: a daughter with NEGRA's function `HD`
    /// always wins, and a tie does not depend on the order of the daughters. By default the first
    /// of the tied daughters wins, which gives more accurate grammars.
    pub fn for_readers(self) -> Self {
        Self { is_for_readers: true, ..self }
    }

    /// The index of the head among the `daughters` of `phrase`.
    pub fn find(&self, tree: &'t Gold, phrase: usize, daughters: &[TreebankDaughter]) -> usize {
        if tree.of_dependencies && phrase != 0 {
            return 0;
        }
        let rank = |&place: &usize| {
            let daughter = daughters[place];
            let is_mark = matches!(daughter, TreebankDaughter::Word(at) if is_punctuation(&tree.words[at].form));
            let is_named = self.is_for_readers
                && tree.function(daughter).is_some_and(|it| it.eq_ignore_ascii_case("hd"));
            let role = role(tree, phrase, daughter);
            let tie = self.is_for_readers.then_some(role);
            (is_named, !is_mark, self.scores.get(&role), tie, Reverse(place))
        };
        (0..daughters.len()).max_by_key(rank).unwrap_or(0)
    }
}
