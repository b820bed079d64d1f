//! The pieces of a word, with their final categories.

use std::ops::Range;

use super::resolve::resolve_reading;
use super::values::Copier;
use super::{ValueGraph, ValueId};
use crate::compile::analysis::Analysed;
use crate::grammar::features::{FeatureWorkspace, NodeId};
use crate::parse::words::WordAnalysis;

/// A word that a word rule, a pattern or a tag makes.
#[derive(Clone, Debug)]
pub(crate) struct Pieces {
    /// The position of the word in its sentence.
    pub position: usize,
    /// The number of words. It is more than 1 if a piece is an entry of several.
    pub size: usize,
    pub reading: WordAnalysis,
    /// The category of each piece. That of quoted letters is `_`.
    pub categories: Vec<ValueId>,
}

impl Pieces {
    /// The pieces of a word that stands in no parse, as `lookup` shows it, and the values that its
    /// categories refer to.
    pub fn alone(reading: WordAnalysis, grammar: &Analysed) -> (Self, ValueGraph) {
        let (mut workspace, mut copier) =
            (FeatureWorkspace::new(&grammar.signature), Copier::default());
        let nodes = resolve_reading(&reading, 0, &grammar.model, &mut workspace);
        workspace.cut_if_certain().ok();
        let pieces =
            Self::new(0..1, reading, &nodes.expect("a reading unifies"), &workspace, &mut copier);
        (pieces, copier.finish(&workspace, &grammar.model.vocabulary))
    }

    pub(super) fn new(
        positions: Range<usize>,
        reading: WordAnalysis,
        nodes: &[NodeId],
        workspace: &FeatureWorkspace,
        copier: &mut Copier,
    ) -> Self {
        let categories = nodes.iter().map(|&node| copier.id(workspace, node)).collect();
        Self { position: positions.start, size: positions.len(), reading, categories }
    }

    /// The text that the letters of its pieces refer to, given the words of the sentence.
    pub fn text(&self, words: &[String]) -> String {
        words[self.position..][..self.size].join(" ")
    }
}
