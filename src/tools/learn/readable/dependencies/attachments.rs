//! Each word of a dependency treebank, with how it attaches to its head.

use std::ops::Range;

use super::markers::markers;
use crate::base::sort::SortDyn;
use crate::base::wording::runs;
use crate::tools::learn::readable::kinds::{self, Kinds, WordClass};
use crate::tools::treebank::{Gold, TreebankWord};

/// A word with its relation to its head.
pub(super) struct Attachment<'t> {
    pub word: &'t TreebankWord,
    pub class: WordClass,
    pub relation: &'t str,
    /// The index of its head among all attachments, unless it is a root.
    pub head: Option<usize>,
    /// The index of the dependent that marks its relation.
    pub marker: Option<usize>,
    /// Whether the word stands before its head.
    pub precedes: bool,
    /// Whether its phrase is wholly on that side of the phrase that it joins.
    pub is_apart: bool,
    /// The gaps of its finished phrase.
    pub gaps: usize,
    /// The most gaps that its phrase has while its dependents join it one by one.
    pub most_gaps: usize,
}

fn gaps(words: &[usize]) -> usize {
    runs(words).count() - 1
}

fn union(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut words = [a, b].concat();
    words.sort_dyn();
    words
}

/// The attachments of all words, and the range of them that each tree has.
pub(super) fn all<'t>(
    trees: &'t [Gold],
    kinds: &Kinds<'_>,
) -> (Vec<Attachment<'t>>, Vec<Range<usize>>) {
    let (mut all, mut ranges) = (Vec::new(), Vec::new());
    for (tree, markers) in trees.iter().zip(markers(trees, kinds)) {
        let (first, heads, yields) = (all.len(), kinds::heads(tree), tree.yields());
        let words_of = |at: usize| &yields[tree.words[at].mother];
        all.extend(tree.words.iter().enumerate().map(|(at, word)| Attachment {
            word,
            class: (word.tag.clone(), kinds.of(word)),
            relation: &tree.phrases[word.mother].label,
            head: heads[at].map(|head| first + head),
            marker: markers[at].map(|marker| first + marker),
            precedes: heads[at].is_some_and(|head| at < head),
            is_apart: true,
            gaps: gaps(words_of(at)),
            most_gaps: 0,
        }));
        ranges.push(first..all.len());

        // The dependent that leaves the fewest gaps joins next, and the nearest wins a tie. The
        // marker comes last, since it stands in the rule of the relation.
        for head in 0..tree.words.len() {
            let mut waiting: Vec<_> =
                (0..heads.len()).filter(|&at| heads[at] == Some(head)).collect();
            let mut phrase = vec![head];
            while let Some(next) = waiting.iter().copied().min_by_key(|&at| {
                (markers[head] == Some(at), gaps(&union(&phrase, words_of(at))), at.abs_diff(head))
            }) {
                waiting.retain(|&at| at != next);
                let words = words_of(next);
                all[first + next].is_apart =
                    words[words.len() - 1] < phrase[0] || phrase[phrase.len() - 1] < words[0];
                phrase = union(&phrase, words);
                all[first + head].most_gaps = all[first + head].most_gaps.max(gaps(&phrase));
            }
        }
    }
    (all, ranges)
}
