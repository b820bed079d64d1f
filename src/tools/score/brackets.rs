//! Labelled brackets, without the root and punctuation, as under `proper.prm` of disco-dop.

use super::{Comparison, ScoredTree, is_ignored};
use crate::tools::treebank::Gold;

/// The tags and the words that this convention takes for punctuation.
const MARK_TAGS: &str =
    "$, $( $[ $. PUNCT punct LET[] LET() LET let[] let() let , : `` '' . -NONE-";
const MARKS: &str = ". , : ; ' ` \" `` '' - ( ) / & $ ! !!! ? ?? ??? .. ... « »";

/// A label, and the positions of those of its words that count.
pub(crate) type Bracket = (String, Vec<usize>);

/// How many phrases the treebank has, how many the parser found, and how many are in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PhraseCounts {
    pub matched: usize,
    pub gold: usize,
    pub found: usize,
}

/// For each word, whether it is scored. Punctuation is not.
pub(super) fn counted_words(gold: &Gold) -> Vec<bool> {
    let has = |list: &str, text: &str| list.split(' ').any(|member| member == text);
    gold.words.iter().map(|word| !has(MARK_TAGS, &word.tag) && !has(MARKS, &word.form)).collect()
}

/// The brackets of `tree` over the words that are scored, sorted.
pub(super) fn of(tree: &ScoredTree<'_>, counted: &[bool]) -> Vec<Bracket> {
    let brackets = tree.0.iter().filter(|phrase| !is_ignored(phrase.label)).map(|phrase| {
        let words = phrase.words.iter().copied().filter(|&word| counted[word]);
        (phrase.label.to_owned(), Vec::from_iter(words))
    });
    let mut brackets: Vec<_> = brackets.filter(|bracket| !bracket.1.is_empty()).collect();
    brackets.sort_by(|a, b| (&a.1, &a.0).cmp(&(&b.1, &b.0)));
    brackets
}

pub(super) fn compare(
    wanted: &ScoredTree<'_>,
    found: &ScoredTree<'_>,
    counted: &[bool],
) -> Comparison {
    let has_gap = |bracket: &&Bracket| {
        bracket.1.windows(2).any(|pair| counted[pair[0] + 1..pair[1]].contains(&true))
    };
    let sizes = |brackets: &[Bracket]| [brackets.len(), brackets.iter().filter(has_gap).count()];
    let (mut missing, mut extra) = (of(wanted, counted), of(found, counted));
    let (gold, found) = (sizes(&missing), sizes(&extra));
    extra.retain(|own| {
        missing.iter().position(|other| other == own).map(|at| missing.remove(at)).is_none()
    });
    let wrong = sizes(&extra);
    let [phrases, discontinuous] = [0, 1].map(|kind| PhraseCounts {
        matched: found[kind] - wrong[kind],
        gold: gold[kind],
        found: found[kind],
    });
    Comparison { phrases, discontinuous, missing, extra, ..Comparison::default() }
}
