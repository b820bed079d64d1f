//! Variants of a tree for output: with the pieces of its words, with a tag over each word, or
//! without the domains of hidden phrases.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{ParseTree, Pieces, TreeDomain, TreeNodeKind, ValueGraph, Vertex};
use crate::parse::words::By;

/// What stands for a piece without letters.
const ZERO: &str = "Ø";

impl ParseTree {
    /// Whether `node` is an entry over just one word.
    pub(crate) fn is_tag(&self, node: usize) -> bool {
        self.nodes[node].kind.is_lexical() && self.nodes[node].end == node + 2
    }

    /// The same tree with a tag over each word that lacks one. It is named after the node above.
    pub(crate) fn with_preterminals(&self) -> Self {
        let (mut drafts, mut values) = (self.nodes.clone(), self.values.clone());
        for (index, node) in self.nodes.iter().enumerate() {
            let (TreeNodeKind::Word(_), Some(mother)) = (node.kind, node.mother) else { continue };
            if !self.is_tag(mother) {
                let category = Some(values.add_name(&format!("{}_word", self.name(mother))));
                drafts[index].mother = Some(drafts.len());
                drafts.push(Vertex { kind: TreeNodeKind::Added, category, ..node.clone() });
            }
        }
        self.rearranged(self.words.clone(), &drafts, self.domains.clone(), values)
    }

    /// The same tree with the pieces of each word under its node, and their letters as the words.
    pub(crate) fn with_pieces(&self) -> Self {
        let mut cut: Vec<Option<(&Pieces, Vec<usize>)>> = vec![None; self.words.len()];
        for word in self.readings.iter().filter(|word| word.reading.pieces.len() > 1) {
            // If the reading covers several words, the first gets all its pieces and the others get
            // none.
            cut[word.position..][..word.size].fill(Some((word, Vec::new())));
            cut[word.position] = Some((word, leaves(word)));
        }
        // For each word, and for the end, its position among the new words.
        let (mut words, mut starts) = (Vec::new(), vec![0]);
        for (text, cut) in self.words.iter().zip(&cut) {
            match cut {
                Some((word, leaves)) => {
                    words.extend(hyphenated(&word.text(&self.words), word, leaves))
                }
                None => words.push(text.clone()),
            }
            starts.push(words.len());
        }

        let moved = |node: &Vertex| Vertex {
            kind: if let TreeNodeKind::Word(at) = node.kind {
                TreeNodeKind::Word(starts[at])
            } else {
                node.kind
            },
            place: 2 * starts[node.place / 2] + node.place % 2,
            ..node.clone()
        };
        let mut drafts: Vec<_> = self.nodes.iter().map(moved).collect();
        for (index, node) in self.nodes.iter().enumerate() {
            if let TreeNodeKind::Word(position) = node.kind
                && let Some((word, leaves)) = &cut[position]
            {
                // A draft without a mother is left out.
                drafts[index].mother = None;
                if position == word.position {
                    add_pieces(&mut drafts, node, word, leaves, starts[position]);
                }
            }
        }
        let domains = self.domains.iter().map(|domain| TreeDomain {
            words: starts[domain.words.start]..starts[domain.words.end],
            ..domain.clone()
        });
        self.rearranged(words, &drafts, domains.collect(), self.values.clone())
    }

    /// The same tree without the domains of hidden phrases, which pictures do not outline.
    pub(crate) fn without_hidden_domains(&self) -> Cow<'_, Self> {
        if self.domains.iter().all(|domain| !domain.is_hidden) {
            return Cow::Borrowed(self);
        }
        // Each domain gets a new index. A hidden one gets that of the domain around it.
        let (mut domains, mut indices) = (Vec::new(), Vec::new());
        for domain in &self.domains {
            let around = domain.around.map(|around| indices[around]);
            indices.push(around.filter(|_| domain.is_hidden).unwrap_or(domains.len()));
            domains.extend((!domain.is_hidden).then(|| TreeDomain { around, ..domain.clone() }));
        }
        let mut tree = Self { domains, ..self.clone() };
        tree.nodes.iter_mut().for_each(|node| node.domain = indices[node.domain]);
        Cow::Owned(tree)
    }

    fn rearranged(
        &self,
        words: Vec<String>,
        drafts: &[Vertex],
        domains: Vec<TreeDomain>,
        values: ValueGraph,
    ) -> Self {
        let formulas = self.nodes.iter().zip(&self.formulas);
        let formulas: FxHashMap<_, _> =
            formulas.filter_map(|(node, term)| node.origin.zip(term.as_ref())).collect();
        let mut tree = Self::arrange(words, drafts, domains, values, self.derivation.clone());
        let formula = |node: &Vertex| formulas.get(&node.origin?).map(|&term| term.clone());
        tree.formulas = tree.nodes.iter().map(formula).collect();
        tree
    }
}

/// The pieces that have no smaller pieces, from left to right. A quoted `""` in a word rule is left
/// out.
fn leaves(word: &Pieces) -> Vec<usize> {
    let pieces = &word.reading.pieces;
    let is_shown =
        |piece: usize| pieces[piece].by != By::Quoted || !pieces[piece].letters.is_empty();
    let mut is_leaf: Vec<_> = (0..pieces.len()).map(is_shown).collect();
    for piece in (0..pieces.len()).filter(|&piece| is_shown(piece)) {
        pieces[piece].mother.iter().for_each(|&(mother, _)| is_leaf[mother] = false);
    }
    (0..pieces.len()).filter(|&piece| is_leaf[piece]).collect()
}

/// The letters of each leaf, with a hyphen where another joins it.
fn hyphenated(text: &str, word: &Pieces, leaves: &[usize]) -> impl Iterator<Item = String> {
    leaves.iter().enumerate().map(move |(place, &leaf)| {
        let letters = &text[word.reading.pieces[leaf].letters.clone()];
        let hyphen = |joins: bool| if joins { "-" } else { "" };
        let (before, after) = (hyphen(place > 0), hyphen(place + 1 < leaves.len()));
        format!("{before}{}{after}", if letters.is_empty() { ZERO } else { letters })
    })
}

/// Puts the pieces of `word` in place of its `node`. The first leaf has the position `start`.
fn add_pieces(
    drafts: &mut Vec<Vertex>,
    node: &Vertex,
    word: &Pieces,
    leaves: &[usize],
    start: usize,
) {
    // For each piece, the draft that becomes the mother of its own pieces.
    let (mut above, mut passed) = (vec![node.mother], 0);
    for (index, piece) in word.reading.pieces.iter().enumerate().skip(1) {
        let mut mother = piece.mother.and_then(|(mother, _)| above[mother]);
        let draft = Vertex { mother, place: 2 * (start + passed) + 1, ..node.clone() };
        if piece.by != By::Quoted {
            mother = Some(drafts.len());
            let category = Some(word.categories[index]);
            drafts.push(Vertex { kind: TreeNodeKind::Added, category, ..draft.clone() });
        }
        above.push(mother);
        if leaves.get(passed) == Some(&index) {
            drafts.push(Vertex { kind: TreeNodeKind::Word(start + passed), mother, ..draft });
            passed += 1;
        }
    }
}
