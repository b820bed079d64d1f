//! Dependencies, read back from phrases.
//!
//! A phrase's head is the first word that is its own daughter, or else the head of its first
//! daughter. A word's relation is the label of the highest phrase that it heads.

use super::{ScoredTree, is_ignored};

/// A word's head, unless it is a root, and its relation.
type Dependency<'t> = (Option<usize>, &'t str);

fn arcs<'t>(tree: &ScoredTree<'t>, length: usize) -> Vec<Dependency<'t>> {
    let phrases = &tree.0;
    let mut mothers = vec![None; length];
    for (index, phrase) in
        phrases.iter().enumerate().filter(|(_, phrase)| !is_ignored(phrase.label))
    {
        phrase.words.iter().for_each(|&word| mothers[word] = Some(index));
    }
    let mut heads = vec![None; phrases.len()];
    for (word, mother) in mothers.iter().enumerate().rev() {
        mother.inspect(|&mother| heads[mother] = Some(word));
    }
    for (index, phrase) in phrases.iter().enumerate().rev() {
        let mother = phrase.mother.filter(|&mother| !is_ignored(phrases[mother].label));
        if let Some(mother) = mother.filter(|&mother| phrases[mother].words[0] == phrase.words[0]) {
            heads[mother] = heads[mother].or(heads[index]);
        }
    }
    let arc = |word: usize| {
        let (mut above, mut relation) = (mothers[word], "");
        while let Some(phrase) = above.filter(|&phrase| heads[phrase] == Some(word)) {
            (above, relation) = (phrases[phrase].mother, phrases[phrase].label);
        }
        (above.and_then(|phrase| heads[phrase]), relation)
    };
    (0..length).map(arc).collect()
}

/// Counts the words with the right head, and those that have the right relation too. Punctuation is
/// included.
pub(super) fn compare(
    wanted: &ScoredTree<'_>,
    found: &ScoredTree<'_>,
    length: usize,
) -> (usize, usize) {
    if found.0.is_empty() {
        return (0, 0);
    }
    let pairs = arcs(wanted, length).into_iter().zip(arcs(found, length));
    pairs.fold((0, 0), |sums, (a, b)| {
        (sums.0 + usize::from(a.0 == b.0), sums.1 + usize::from(a == b))
    })
}
