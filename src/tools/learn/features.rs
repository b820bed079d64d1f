//! Chooses the features of CoNLL-U that the words of a learned grammar carry.
//!
//! A Latin verb has seven features, and most of their combinations are too rare to learn anything
//! about. So each tag keeps only the few that say most about how its words attach.

use std::collections::{BTreeMap, BTreeSet};

use super::counts::Counts;
use crate::base::conllu;
use crate::base::sort::SortDyn;
use crate::parse::sentence::STATE;
use crate::tools::treebank::{Gold, SharedString, TreebankWord};

/// A tag keeps at most this many features, since each further one multiplies its classes of words.
const MOST_FEATURES: usize = 3;

/// The value of a chosen feature for a word that lacks it. All categories of a tag must have the
/// same features, or they would unify with each other.
const NO_VALUE: &str = "none";

/// The features of a word of a CoNLL-U treebank that have a single value.
pub(super) fn of(word: &TreebankWord) -> impl Iterator<Item = (&str, &str)> {
    let all = conllu::features(word.morphology.as_deref().unwrap_or_default());
    all.filter(|(_, value)| !value.contains(','))
}

pub(super) fn value<'t>(word: &'t TreebankWord, feature: &str) -> Option<&'t str> {
    of(word).find(|own| own.0 == feature).map(|own| own.1)
}

/// Replaces each word's morphology by the chosen features of its tag, as in `Case=Acc|Mood=none`.
/// If no feature is worth choosing, it changes nothing and returns false.
pub(super) fn keep_useful(trees: &mut [Gold]) -> bool {
    let mut by_tag = BTreeMap::<&SharedString, Vec<_>>::new();
    for tree in trees.iter().filter(|tree| tree.of_dependencies) {
        for word in &tree.words {
            by_tag.entry(&word.tag).or_default().push((word, &*tree.phrases[word.mother].label));
        }
    }
    let chosen = by_tag.into_iter().map(|(tag, words)| (tag.clone(), choose(&words)));
    let chosen: BTreeMap<_, _> = chosen.filter(|(_, features)| !features.is_empty()).collect();
    if chosen.is_empty() {
        return false;
    }
    for word in trees.iter_mut().flat_map(|tree| &mut tree.words) {
        let pair = |name: &String| format!("{name}={}", value(word, name).unwrap_or(NO_VALUE));
        let pairs = chosen.get(&word.tag).map(|names| Vec::from_iter(names.iter().map(pair)));
        word.morphology = pairs.map(|pairs| pairs.join("|").into());
    }
    true
}

/// The features that best predict the relations of these words, chosen one after another for as
/// long as the cost falls.
fn choose(words: &[(&TreebankWord, &str)]) -> Vec<String> {
    let mut names: BTreeSet<_> = words.iter().flat_map(|it| of(it.0)).map(|it| it.0).collect();
    names.remove(STATE);
    // Words are in one group if they have the same values of the features so far.
    let (mut chosen, mut groups) = (Vec::new(), vec![0; words.len()]);
    while chosen.len() < MOST_FEATURES {
        let split = names.iter().map(|&name| {
            let mut finer = Counts::default();
            let own =
                words.iter().zip(&groups).map(|(it, group)| finer.add((group, value(it.0, name))));
            let own: Vec<_> = own.collect();
            (cost(words, &own), name, own)
        });
        match split.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((best, name, finer)) if best < cost(words, &groups) => {
                chosen.push(name.to_owned());
                names.remove(name);
                groups = finer;
            }
            _ => break,
        }
    }
    chosen.sort_dyn();
    chosen
}

/// How badly the groups predict the relations, by the Bayesian information criterion. Each pair of
/// a group and a relation that occurs counts as a parameter.
fn cost(words: &[(&TreebankWord, &str)], groups: &[usize]) -> f64 {
    let (mut sizes, mut pairs) = (Counts::default(), Counts::default());
    for (&(_, relation), &group) in words.iter().zip(groups) {
        sizes.add(group);
        pairs.add((group, relation));
    }
    let surprise = pairs
        .iter()
        .map(|((group, _), count)| count as f64 * (sizes.count(group) as f64 / count as f64).ln());
    surprise.sum::<f64>() + pairs.items.len() as f64 * (words.len() as f64).ln() / 2.0
}
