//! Dependencies, read back from phrases.
//!
//! A phrase's head is the first word that is its own daughter, or else the head of its first
//! daughter. A word's relation is the label of the highest phrase that it heads. As Universal
//! Dependencies demands, just one word has no head, and just that word has the relation `root`.

use super::{ScoredTree, is_ignored};

/// A word's head, unless it is a root, and its relation.
pub(crate) type Dependency<'t> = (Option<usize>, &'t str);

const ROOT: &str = "root";
/// The relation of a word of which nothing more is known.
const UNSPECIFIED: &str = "dep";

/// How many words have the right head, and how many of those have the right relation too.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Attachments {
    pub heads: usize,
    pub relations: usize,
    /// The same as `relations`, but `obl` and `obl:arg` count as equal.
    pub universal_relations: usize,
}

/// The head and the relation of each of `length` words.
pub(crate) fn arcs<'t>(tree: &ScoredTree<'t>, length: usize) -> Vec<Dependency<'t>> {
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
    let mut arcs: Vec<_> = (0..length).map(arc).collect();

    // Fragments leave several words without a head. The one that the tree calls `root`, or else
    // that heads the largest phrase, becomes the head of the others.
    let size = |word| {
        let own = phrases.iter().zip(&heads).filter(|(_, head)| **head == Some(word));
        own.map(|(phrase, _)| phrase.words.len()).max()
    };
    let headless = (0..length).rev().filter(|&word| arcs[word].0.is_none());
    let root = headless.max_by_key(|&word| (arcs[word].1 == ROOT, size(word)));
    for (word, (head, relation)) in arcs.iter_mut().enumerate() {
        if Some(word) == root {
            *relation = ROOT;
            continue;
        }
        *head = head.or(root);
        if matches!(*relation, "" | ROOT) {
            *relation = UNSPECIFIED;
        }
    }
    arcs
}

/// Counts the words whose arcs are right. Punctuation is included.
pub(super) fn compare(
    wanted: &ScoredTree<'_>,
    found: &ScoredTree<'_>,
    length: usize,
) -> Attachments {
    let mut right = Attachments::default();
    for (a, b) in arcs(wanted, length).into_iter().zip(arcs(found, length)) {
        if a.0 == b.0 {
            right.heads += 1;
            right.relations += usize::from(a.1 == b.1);
            right.universal_relations +=
                usize::from(a.1.split(':').next() == b.1.split(':').next());
        }
    }
    right
}
