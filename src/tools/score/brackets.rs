//! Labelled brackets, without the root and punctuation, as under `proper.prm` of disco-dop.

use super::{Comparison, ScoredTree, is_ignored};
use crate::base::sort::SortDyn;
use crate::tools::treebank::Gold;

/// The tags and the words that this convention takes for punctuation.
const MARK_TAGS: &str =
    "$, $( $[ $. PUNCT punct LET[] LET() LET let[] let() let , : `` '' . -NONE-";
const MARKS: &str = ". , : ; ' ` \" `` '' - ( ) / & $ ! !!! ? ?? ??? .. ... « »";

/// A label, and the positions of those of its words that count.
pub(crate) type LabelledYield = (String, Vec<usize>);

/// How many phrases the treebank has, how many the parser found, and how many are in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PhraseCounts {
    pub matched: usize,
    pub gold: usize,
    pub found: usize,
}

/// A label without its function tags and indexes: `NP` for `NP-SBJ` and `NP=2`. `-NONE-` stays.
fn without_function(mut label: &str) -> &str {
    for sign in ['-', '='] {
        label = &label[..label.find(sign).filter(|&at| at > 0).unwrap_or(label.len())];
    }
    label
}

/// What a phrase's label is compared as, unless such phrases are not scored. The relations of a
/// dependency treebank are compared as they stand.
pub(crate) fn scored_label<'l>(label: &'l str, gold: &Gold) -> Option<&'l str> {
    if gold.of_dependencies {
        return Some(label).filter(|label| !is_ignored(label));
    }
    match without_function(label) {
        "PRT" => Some("ADVP"),
        label if is_ignored(label) || label == "NOPARSE" || has(MARK_TAGS, label) => None,
        label => Some(label),
    }
}

fn has(list: &str, text: &str) -> bool {
    list.split(' ').any(|member| member == text)
}

/// For each word, whether it is scored. Punctuation is not.
pub(super) fn counted_words(gold: &Gold) -> Vec<bool> {
    gold.words
        .iter()
        .map(|word| !has(MARK_TAGS, without_function(&word.tag)) && !has(MARKS, &word.form))
        .collect()
}

/// The brackets of `tree` over the words that are scored, sorted.
pub(super) fn of(tree: &ScoredTree<'_>, gold: &Gold, counted: &[bool]) -> Vec<LabelledYield> {
    let brackets = tree.0.iter().filter_map(|phrase| {
        let words = phrase.words.iter().copied().filter(|&word| counted[word]);
        Some((scored_label(phrase.label, gold)?.to_owned(), Vec::from_iter(words)))
    });
    let mut brackets: Vec<_> = brackets.filter(|bracket| !bracket.1.is_empty()).collect();
    brackets.sort_dyn_by(|a, b| (&a.1, &a.0).cmp(&(&b.1, &b.0)));
    brackets
}

pub(super) fn compare(wanted: &ScoredTree<'_>, found: &ScoredTree<'_>, gold: &Gold) -> Comparison {
    let counted = &counted_words(gold);
    let has_gap = |bracket: &&LabelledYield| {
        bracket.1.windows(2).any(|pair| counted[pair[0] + 1..pair[1]].contains(&true))
    };
    let sizes =
        |brackets: &[LabelledYield]| [brackets.len(), brackets.iter().filter(has_gap).count()];
    let (mut missing, mut extra) = (of(wanted, gold, counted), of(found, gold, counted));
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
