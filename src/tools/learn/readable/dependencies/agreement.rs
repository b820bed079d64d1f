//! Finds the features in which heads and dependents agree, and the values that a relation demands.

use std::collections::BTreeMap;

use crate::tools::learn::features;
use crate::tools::treebank::TreebankWord;

/// A condition needs this many cases, so that it is no accident.
const LEAST_CASES: usize = 20;
/// This share of the cases must meet the condition. It is below 1 because treebanks have slips, and
/// because conjoined singulars take a plural.
const LEAST_KEPT: f64 = 0.9;
/// A condition is dropped if more than this share of random pairs of words would meet it, since it
/// then says too little.
const MOST_BY_CHANCE: f64 = 0.7;

/// What a rule demands of a feature, with the evidence for it.
pub(super) struct FeatureDemand<'t> {
    pub feature: &'t str,
    /// The value that the dependent must have. If there is none, it must agree with its head.
    pub value: Option<&'t str>,
    /// Of the cases that have the feature, how many meet the condition.
    pub kept: usize,
    pub seen: usize,
    /// The share of cases that would meet it if the words had been chosen at random.
    pub by_chance: f64,
}

impl FeatureDemand<'_> {
    fn is_evident(&self) -> bool {
        self.seen >= LEAST_CASES
            && self.kept as f64 >= LEAST_KEPT * self.seen as f64
            && self.by_chance <= MOST_BY_CHANCE
    }

    /// Whether the rule can join these two. A word that lacks the feature fits any value.
    pub fn allows(&self, head: Option<&TreebankWord>, dependent: &TreebankWord) -> bool {
        let wanted = self.value.or_else(|| features::value(head?, self.feature));
        wanted.zip(features::value(dependent, self.feature)).is_none_or(|(a, b)| a == b)
    }
}

/// For each feature, how many words have each of its values.
#[derive(Default)]
pub(super) struct ValueCounts<'t>(BTreeMap<&'t str, BTreeMap<&'t str, usize>>);

impl<'t> ValueCounts<'t> {
    pub fn of(words: impl Iterator<Item = &'t TreebankWord>) -> Self {
        let mut counts = Self::default();
        for (feature, value) in words.flat_map(features::of) {
            *counts.0.entry(feature).or_default().entry(value).or_default() += 1;
        }
        counts
    }

    /// The share of `value` among the words that have `feature`.
    fn share(&self, feature: &str, value: &str) -> f64 {
        let values = &self.0[feature];
        *values.get(value).unwrap_or(&0) as f64 / values.values().sum::<usize>() as f64
    }
}

/// The features in which these pairs of a head and a dependent agree.
pub(super) fn agreements<'t>(
    pairs: &[(&'t TreebankWord, &'t TreebankWord)],
) -> Vec<FeatureDemand<'t>> {
    let heads = ValueCounts::of(pairs.iter().map(|pair| pair.0));
    let dependents = ValueCounts::of(pairs.iter().map(|pair| pair.1));
    let shared = heads.0.iter().filter(|(feature, _)| dependents.0.contains_key(*feature));
    let conditions = shared.map(|(&feature, values)| {
        let both = pairs
            .iter()
            .filter_map(|(a, b)| features::value(a, feature).zip(features::value(b, feature)));
        let (kept, seen) =
            both.fold((0, 0), |sum, (a, b)| (sum.0 + usize::from(a == b), sum.1 + 1));
        let chances =
            values.keys().map(|it| heads.share(feature, it) * dependents.share(feature, it));
        FeatureDemand { feature, value: None, kept, seen, by_chance: chances.sum() }
    });
    conditions.filter(FeatureDemand::is_evident).collect()
}

/// The values that nearly all of the words `own` have, but not the rest of their class. For
/// example, nouns that are objects are accusative.
pub(super) fn demands<'t>(
    own: &ValueCounts<'t>,
    class: &ValueCounts<'t>,
) -> Vec<FeatureDemand<'t>> {
    let conditions = own.0.iter().filter_map(|(&feature, values)| {
        let (&value, &kept) = values.iter().max_by_key(|value| value.1)?;
        let (seen, by_chance) = (values.values().sum(), class.share(feature, value));
        Some(FeatureDemand { feature, value: Some(value), kept, seen, by_chance })
    });
    conditions.filter(FeatureDemand::is_evident).collect()
}
