//! One parse, as the rules and entries that it uses.

use std::ops::Range;

use crate::parse::words::{By, Piece, Reading};

/// One parse. Nodes stand in preorder, the root first; a tree may be too deep to recurse on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Derivation {
    pub nodes: Vec<Application>,
}

/// One node of a parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Application {
    pub license: License,
    /// The index of the mother node, and which daughter of its rule this node fills.
    ///
    /// Sisters stand in the order of the rule's daughters, and spliced ones in their list's order.
    pub mother: Option<(usize, u8)>,
}

/// What licenses a node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum License {
    /// The rule with this index in the model.
    Rule(usize),
    /// The entry with this index in the model, over these word positions.
    Entry(usize, Range<usize>),
    /// Words that stand in the mother's rule, at these positions.
    Words(Range<usize>),
    /// A word rule, a pattern or a tag, over the word at this position.
    Word(Box<Reading>, usize),
}

impl License {
    /// The positions of the words that it covers by itself. A rule has none.
    pub fn positions(&self) -> Option<Range<usize>> {
        match self {
            Self::Rule(_) => None,
            Self::Entry(_, positions) | Self::Words(positions) => Some(positions.clone()),
            Self::Word(_, position) => Some(*position..position + 1),
        }
    }
}

impl Derivation {
    /// The parse with these nodes, among which the pieces of words still stand: each as a word with
    /// just that piece, under a word with none.
    pub(super) fn gathering_pieces(all: Vec<Application>) -> Self {
        if !all.iter().any(|node| matches!(node.license, License::Word(..))) {
            return Self { nodes: all };
        }
        // For each of `all`, its index among the nodes, or among the pieces of its word.
        let mut indices = Vec::with_capacity(all.len());
        let mut nodes: Vec<Application> = Vec::new();
        for Application { license, mother } in all {
            let mother = mother.map(|(mother, place)| (indices[mother], place));
            match (license, nodes.last_mut().map(|node| &mut node.license)) {
                (License::Word(part, _), Some(License::Word(word, _)))
                    if !part.pieces.is_empty() =>
                {
                    let mother = mother.filter(|_| !word.pieces.is_empty());
                    indices.push(word.pieces.len());
                    word.pieces.push(Piece { mother, ..part.pieces[0].clone() });
                }
                (license, _) => {
                    indices.push(nodes.len());
                    nodes.push(Application { license, mother });
                }
            }
        }
        for node in &mut nodes {
            if let License::Word(reading, position) = &node.license
                && let By::Entry(entry) = reading.by()
            {
                node.license = License::Entry(entry as usize, *position..position + 1);
            }
        }
        Self { nodes }
    }
}
