//! The search for a smallest set of conditions, or of features, without which a sentence would
//! parse.
//!
//! Lifting more items never loses a parse. So if the sentence is still rejected with whole groups
//! of items lifted, no set that is drawn from those groups can admit it. Groups that pass this test
//! are halved and tried again. Each tree that turns up on the way gives an upper bound on the size
//! of the set, namely the number of faults that it has under the real grammar.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::budget::{Trial, TrialEffort};
use super::trials::Trials;
use super::words::complexity;
use crate::compile::analysis::Analysed;
use crate::grammar::model::Model;
use crate::parse::forest::Derivation;

/// The tree with the fewest faults under the real grammar, and of those the simplest.
pub(super) struct Relaxation<F> {
    pub tree: Option<Derivation>,
    /// The faults of that tree. The list is empty if no tree was found.
    pub faults: Vec<F>,
    /// Whether the search was finished. If it ran out of its budget, a better tree may exist.
    pub is_certain: bool,
}

/// A range of the items, and how many members of the set that is sought lie in that range.
type ItemGroup = (Range<usize>, usize);

struct SetSearch<'s, 'a, I, F> {
    trials: &'s mut Trials<'a>,
    items: &'s [I],
    lift: fn(&mut Model, &[I]),
    judge: fn(&Analysed, &Derivation, &[I]) -> Vec<F>,
    /// For each set of ranges that was lifted, whether the sentence then parses, if that is known.
    tried: FxHashMap<Vec<Range<usize>>, Option<bool>>,
    found: Relaxation<F>,
    /// Whether further trials can tell nothing new. That is so if the grammar with all items lifted
    /// gave no tree, or if every one of its trees has been judged.
    is_over: bool,
}

/// Tries sets of one item, then of two, and so on. `lift` takes some items out of a model, and
/// `judge` gives the faults of a tree under the real grammar. Both get the lifted items in their
/// order.
pub(super) fn smallest<I: Copy, F>(
    trials: &mut Trials<'_>,
    items: &[I],
    lift: fn(&mut Model, &[I]),
    judge: fn(&Analysed, &Derivation, &[I]) -> Vec<F>,
) -> Relaxation<F> {
    let found = Relaxation { tree: None, faults: Vec::new(), is_certain: true };
    let mut search = SetSearch {
        trials,
        items,
        lift,
        judge,
        tried: FxHashMap::default(),
        found,
        is_over: false,
    };
    for size in 1..=items.len() {
        if search.has_ended(size) {
            break;
        }
        search.explore(vec![(0..items.len(), size)], size);
    }
    search.found
}

impl<I: Copy, F> SetSearch<'_, '_, I, F> {
    /// Whether there is no point in looking for a set of this `size`.
    fn has_ended(&mut self, size: usize) -> bool {
        if self.is_over || (1..=size).contains(&self.found.faults.len()) {
            return true;
        }
        let is_spent = self.trials.budget.is_spent();
        self.found.is_certain &= !is_spent;
        is_spent
    }

    /// Looks for a set of `size` items that is spread over the ranges as `groups` says.
    fn explore(&mut self, groups: Vec<ItemGroup>, size: usize) {
        let verdict = self.admits(&groups);
        let open = (0..groups.len()).filter(|&at| groups[at].0.len() > groups[at].1);
        let Some(at) = open.rev().max_by_key(|&at| groups[at].0.len()) else {
            self.found.is_certain &= verdict.is_some();
            return;
        };
        if verdict == Some(false) {
            return;
        }
        let (run, count) = groups[at].clone();
        let middle = run.start + run.len() / 2;
        for first in (0..=count).rev() {
            let halves = [(run.start..middle, first), (middle..run.end, count - first)];
            if halves.iter().all(|(run, count)| *count <= run.len()) && !self.has_ended(size) {
                let mut halved = groups.clone();
                halved.splice(at..=at, halves.into_iter().filter(|half| half.1 > 0));
                self.explore(halved, size);
            }
        }
    }

    /// Whether the sentence has a parse once all the items of `groups` are lifted.
    fn admits(&mut self, groups: &[ItemGroup]) -> Option<bool> {
        let mut runs: Vec<_> = groups.iter().map(|group| group.0.clone()).collect();
        runs.dedup_by(|next, kept| {
            let touch = kept.end == next.start;
            kept.end = if touch { next.end } else { kept.end };
            touch
        });
        if let Some(&known) = self.tried.get(&runs) {
            return known;
        }
        let lifted: Vec<_> =
            runs.iter().flat_map(|run| &self.items[run.clone()]).copied().collect();
        let (is_everything, lift) = (lifted.len() == self.items.len(), self.lift);
        let effort = if is_everything { TrialEffort::Generous } else { TrialEffort::Usual };
        let verdict = match self.trials.run(effort, |model| lift(model, &lifted)) {
            Trial::Unknown => None,
            Trial::Rejected => {
                self.is_over = is_everything;
                Some(false)
            }
            Trial::Accepted((trees, are_all)) => {
                self.is_over = is_everything && are_all;
                for tree in trees {
                    let faults = (self.judge)(self.trials.grammar, &tree, &lifted);
                    let found = &mut self.found;
                    let is_better = found.tree.as_ref().is_none_or(|best| {
                        (faults.len(), complexity(&tree)) < (found.faults.len(), complexity(best))
                    });
                    if is_better && !faults.is_empty() {
                        (found.tree, found.faults) = (Some(tree), faults);
                    }
                }
                Some(true)
            }
        };
        self.tried.insert(runs, verdict);
        verdict
    }
}

#[cfg(test)]
mod tests {
    use super::super::budget::SearchBudget;
    use super::super::{conditions, violations};
    use super::*;
    use crate::compile::lower::lower_text;
    use crate::parse::chart::Settings;

    /// The conditions of a smallest set whose lifting admits `sentence`, as they are written.
    fn lifted(text: &str, sentence: &str) -> Vec<String> {
        let lowered = lower_text("g", text);
        let (grammar, budget) =
            (&mut lowered.analysed.clone(), &mut SearchBudget::new(Settings::default(), 0));
        let word = |word| grammar.model.vocabulary.find_word(word).unwrap();
        let sentence: Vec<_> = sentence.split(' ').map(word).collect();
        let all = conditions::all(&grammar.model);
        let mut trials = Trials { grammar, sentence: &sentence, budget };
        let found = smallest(&mut trials, &all, conditions::lift, violations::find);
        assert!(found.is_certain);
        found.faults.iter().map(|violation| lowered.sources.text(violation.at).to_owned()).collect()
    }

    #[test]
    fn the_rule_that_needs_the_fewest_constraints_lifted_is_found() {
        let text = "start(s)\ns -> 'a', 'b', 'c'; 1 < 2, 1 < 3\ns -> 'c', 'b', 'a'; 2 << 3, 2 < 1";
        assert_eq!(lifted(text, "b c a"), ["2 << 3"]);
        assert!(lifted(text, "b c c").is_empty());
    }

    #[test]
    fn order_is_blamed_through_an_empty_daughter() {
        let text = "start(s)\ns -> 'a', e, 'b'; 1 < 2, 2 < 3\ne -> ''";
        assert_eq!(lifted(text, "b a").len(), 1);
    }

    #[test]
    fn a_constraint_does_not_reach_into_a_domain() {
        let text = "start(s)\nb < a\ns -> p, b; 2 < 1\np -> a\na -> 'a'\nb -> 'b'";
        assert_eq!(lifted(text, "a b"), ["b < a", "2 < 1"]);
        assert_eq!(lifted(&text.replace("-> p,", "-> [p],"), "a b"), ["2 < 1"]);
    }
}
