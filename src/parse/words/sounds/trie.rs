//! The texts of pieces as a trie of their letters.

use std::ops::Range;

use super::neighbours::SymbolMask;
use crate::base::sort::SortDyn;
use crate::grammar::sounds::Letter;

#[derive(Clone, Debug)]
pub(super) struct TrieNode {
    /// The letter that leads to it.
    pub letter: Letter,
    /// The symbols of all texts that start with its letters.
    pub symbols: SymbolMask,
    /// The number of the text that ends here.
    pub text: Option<u32>,
    pub children: Range<u32>,
}

/// The first node is the root.
#[derive(Debug)]
pub(super) struct Trie(pub Vec<TrieNode>);

impl Trie {
    /// Each text comes with its number and its symbols. No text is empty, and no two are equal.
    pub fn new(mut texts: Vec<(Vec<Letter>, u32, SymbolMask)>) -> Self {
        texts.sort_dyn();
        let root = TrieNode { letter: Letter::UNMENTIONED, symbols: 0, text: None, children: 0..0 };
        // `below` holds the depth of each node and the texts under it, until the node gets its
        // children.
        let (mut nodes, mut below, mut next) = (vec![root], vec![(0, &texts[..])], 0);
        while let Some(&(depth, texts)) = below.get(next) {
            let ends_here = texts.first().filter(|text| text.0.len() == depth);
            let first = nodes.len() as u32;
            let longer = &texts[usize::from(ends_here.is_some())..];
            for group in longer.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
                let symbols = group.iter().fold(0, |all, text| all | text.2);
                nodes.push(TrieNode {
                    letter: group[0].0[depth],
                    symbols,
                    text: None,
                    children: 0..0,
                });
                below.push((depth + 1, group));
            }
            nodes[next].text = ends_here.map(|text| text.1);
            nodes[next].children = first..nodes.len() as u32;
            next += 1;
        }
        Self(nodes)
    }
}
