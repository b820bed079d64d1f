//! Compares a parser's tree with a treebank's.

mod brackets;
mod dependencies;

pub(crate) use brackets::{LabelledYield, PhraseCounts, scored_label};
pub(crate) use dependencies::{Attachments, Dependency, arcs};

use crate::parse::tree::Node;
use crate::tools::treebank::Gold;

/// The phrases of a tree, without its tags. Each stands after its mother.
#[derive(Debug, Default)]
pub(crate) struct ScoredTree<'t>(Vec<ScoredPhrase<'t>>);

#[derive(Debug)]
struct ScoredPhrase<'t> {
    label: &'t str,
    mother: Option<usize>,
    /// The positions of its words, sorted.
    words: Vec<usize>,
}

impl<'t> ScoredTree<'t> {
    pub fn of_gold(tree: &'t Gold) -> Self {
        let phrases =
            tree.phrases.iter().zip(tree.yields()).enumerate().map(|(at, (phrase, words))| {
                ScoredPhrase {
                    label: &phrase.label,
                    mother: (at > 0).then_some(phrase.mother),
                    words,
                }
            });
        Self(phrases.collect())
    }

    /// A node with nothing but one word under it is a tag, and no phrase. `tokens` has the word of
    /// the treebank, if any, that each word of the parse stands for.
    pub fn of_parse(root: Node<'t>, tokens: &[Option<usize>]) -> Self {
        let (mut phrases, mut pending) = (Vec::new(), vec![(root, None)]);
        let words = |node: Node<'t>| node.words().filter_map(|(position, _)| tokens[position]);
        while let Some((node, mother)) = pending.pop() {
            let mut daughters =
                node.children().filter(|&child| words(child).next().is_some()).peekable();
            let words: Vec<_> = words(node).collect();
            if words.len() > 1 || daughters.peek().is_some() {
                pending.extend(daughters.map(|daughter| (daughter, Some(phrases.len()))));
                phrases.push(ScoredPhrase { label: node.name(), mother, words });
            }
        }
        Self(phrases)
    }
}

/// How one tree compares with the treebank's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Comparison {
    pub phrases: PhraseCounts,
    pub discontinuous: PhraseCounts,
    /// The treebank's phrases that the tree lacks, and its own that the treebank lacks.
    pub missing: Vec<LabelledYield>,
    pub extra: Vec<LabelledYield>,
    /// Only a dependency treebank has these.
    pub attached: Option<Attachments>,
    pub is_exact: bool,
}

/// Compares `found` with the treebank's tree. For a sentence without a tree, `found` is empty.
pub(crate) fn compare(gold: &Gold, found: &ScoredTree<'_>) -> Comparison {
    let wanted = ScoredTree::of_gold(gold);
    let mut comparison = brackets::compare(&wanted, found, gold);
    comparison.is_exact =
        !found.0.is_empty() && comparison.missing.len() + comparison.extra.len() == 0;
    if gold.of_dependencies {
        let attached = dependencies::compare(&wanted, found, gold.words.len());
        (comparison.attached, comparison.is_exact) =
            (Some(attached), attached.relations == gold.words.len());
    }
    comparison
}

/// What a tree needs to match `gold` exactly. The first result says for each word whether it is
/// scored, and the second has the brackets over those words.
pub(crate) fn exact_match(gold: &Gold) -> (Vec<bool>, Vec<LabelledYield>) {
    let counted = match gold.of_dependencies {
        true => vec![true; gold.words.len()],
        false => brackets::counted_words(gold),
    };
    let brackets = brackets::of(&ScoredTree::of_gold(gold), gold, &counted);
    (counted, brackets)
}

/// Whether a phrase with this label is left out of all scores.
fn is_ignored(label: &str) -> bool {
    crate::tools::treebank::is_root_label(label) || label == "fragments"
}
