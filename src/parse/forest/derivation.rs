//! One parse, as the rules and entries that it uses.

use std::ops::Range;

use crate::base::sort::SortDyn;
use crate::parse::tables::Cost;
use crate::parse::words::{By, Morph, WordAnalysis};

/// One parse. Nodes stand in preorder, the root first; a tree may be too deep to recurse on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Derivation {
    pub nodes: Vec<Application>,
    pub cut: AppendChoice,
}

/// What tells apart the parses that differ only in how appends cut their lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct AppendChoice {
    /// The cost of the parse, if the parses were listed by their weights.
    pub cost: Option<Cost>,
    /// How many parses with the same nodes and cost were listed before it.
    pub rank: usize,
}

/// One node of a parse.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Application {
    pub license: License,
    /// The index of the mother node, and which daughter of its rule this node fills.
    ///
    /// Sisters stand in the order of the rule's daughters, and spliced ones in their list's order.
    pub mother: Option<(usize, u8)>,
}

/// What licenses a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum License {
    /// The rule with this index in the model.
    Rule(usize),
    /// The entry with this index in the model, over these word positions.
    Entry(usize, Range<usize>),
    /// Words that stand in the mother's rule, at these positions.
    Words(Range<usize>),
    /// A word rule, a pattern or a tag, over the words at these positions.
    Word(Box<WordAnalysis>, Range<usize>),
}

impl License {
    /// The positions of the words that it covers by itself. A rule has none.
    pub fn positions(&self) -> Option<Range<usize>> {
        match self {
            Self::Rule(_) => None,
            Self::Entry(_, positions) | Self::Words(positions) => Some(positions.clone()),
            Self::Word(_, words) => Some(words.clone()),
        }
    }
}

impl Derivation {
    /// The root over the fragments of a rejected sentence, as yet without any. No parse has words
    /// of a rule as its root.
    pub fn of_fragments() -> Self {
        Self {
            nodes: vec![Application { license: License::Words(0..0), mother: None }],
            cut: AppendChoice::default(),
        }
    }

    pub fn is_fragments(&self) -> bool {
        matches!(self.nodes[0].license, License::Words(_))
    }

    pub fn add_fragment(&mut self, phrase: Self) {
        let first = self.nodes.len();
        self.nodes.extend(phrase.nodes.into_iter().map(|Application { license, mother }| {
            let mother = mother.map_or((0, 0), |(mother, place)| (first + mother, place));
            Application { license, mother: Some(mother) }
        }));
    }

    pub fn add_bare_word(&mut self, position: usize) {
        let license = License::Words(position..position + 1);
        self.nodes.push(Application { license, mother: Some((0, 0)) });
    }

    /// The positions under each node, in order.
    pub fn yields(&self) -> Vec<Vec<usize>> {
        let mut yields = vec![Vec::new(); self.nodes.len()];
        for (node, application) in self.nodes.iter().enumerate().rev() {
            let (above, [own, ..]) = yields.split_at_mut(node) else { continue };
            own.extend(application.license.positions().into_iter().flatten());
            own.sort_dyn();
            if let Some((mother, _)) = application.mother {
                above[mother].extend_from_slice(own);
            }
        }
        yields
    }

    /// The parse with these nodes, among which the pieces of words still stand: each as a word with
    /// just that piece, under a word with none.
    pub(super) fn gathering_pieces(all: Vec<Application>) -> Self {
        if !all.iter().any(|node| matches!(node.license, License::Word(..))) {
            return Self { nodes: all, cut: AppendChoice::default() };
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
                    word.pieces.push(Morph { mother, ..part.pieces[0].clone() });
                    word.tag = part.tag;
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
                node.license = License::Entry(entry as usize, position.clone());
            }
        }
        Self { nodes, cut: AppendChoice::default() }
    }
}
