//! A sentence in CoNLL-U, with the heads and relations of a tree.

use std::sync::Arc;

use crate::render::conllu::{self, ConlluWord};
use crate::tools::input::ConlluBlock;
use crate::tools::score::{ScoredTree, arcs};
use crate::{Node, Words};

/// The lines that a sentence was read from, and how the parser's words correspond to them.
#[derive(Clone)]
pub(super) struct ConlluAlignment {
    block: Arc<ConlluBlock>,
    /// For each word of the parser, the syntactic word of the block that it stands for, if any.
    rows: Arc<[Option<usize>]>,
}

impl ConlluAlignment {
    /// It is `None` unless the sentence was read from CoNLL-U.
    pub fn of(words: &Words) -> Option<Self> {
        let block = words.sentence.block.clone()?;
        let first_row = |token: usize| block.words_of_tokens[token].start;
        let tokens = words.read.tokens_of_words().into_iter();
        let mut rows: Vec<_> = tokens.map(|token| token.map(first_row)).collect();
        // If the grammar has split a multiword token into as many words as the treebank has, they
        // correspond one to one.
        for (run, own) in words.read.runs.iter().zip(&block.words_of_tokens) {
            if run.len() == own.len() {
                run.clone().zip(own.clone()).for_each(|(word, row)| rows[word] = Some(row));
            }
        }
        Some(Self { block, rows: rows.into() })
    }
}

/// Writes the sentence of `words`, which has the tree under `root` if there is one.
pub(super) fn write(
    root: Option<Node<'_>>,
    words: Vec<&str>,
    alignment: Option<&ConlluAlignment>,
    number: usize,
) -> String {
    let phrases = |rows| root.map(|root| ScoredTree::of_parse(root, rows)).unwrap_or_default();
    let Some(ConlluAlignment { block, rows }) = alignment else {
        let rows: Vec<_> = (0..words.len()).map(Some).collect();
        let arcs = arcs(&phrases(&rows), words.len());
        let tagged = words.iter().zip(tags(root, words.len()));
        let words: Vec<_> = tagged.map(|(form, tag)| ConlluWord { form, tag }).collect();
        return conllu::of_words(&words, &arcs, number);
    };
    let length = block.words_of_tokens.last().map_or(0, |last| last.end);
    let mut arcs = arcs(&phrases(rows), length);
    // The words of a multiword token that the parser has not told apart depend on its first word.
    for own in &block.words_of_tokens {
        for row in own.clone().skip(1).filter(|&row| !rows.contains(&Some(row))) {
            arcs[row].0 = Some(own.start);
        }
    }
    conllu::with_arcs(&block.lines, &arcs)
}

/// For each word, the name of the node that stands over that word alone, if there is one.
fn tags(root: Option<Node<'_>>, length: usize) -> Vec<Option<&str>> {
    let (mut tags, mut pending) = (vec![None; length], Vec::from_iter(root));
    while let Some(node) = pending.pop() {
        let mut words = node.words();
        if let (Some((position, _)), None) = (words.next(), words.next()) {
            tags[position] = Some(node.name());
        }
        pending.extend(node.children());
    }
    tags
}
