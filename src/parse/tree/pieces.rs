//! The pieces of a word, with their final categories.

use super::resolve::resolve_reading;
use super::values::Copier;
use super::{ValueId, Values};
use crate::compile::analysis::Analysed;
use crate::grammar::features::{NodeId, Workspace};
use crate::parse::words::Reading;

/// A word that a word rule, a pattern or a tag makes.
#[derive(Clone, Debug)]
pub(crate) struct Pieces {
    /// The position of the word in its sentence.
    pub position: usize,
    pub reading: Reading,
    /// The category of each piece. That of quoted letters is `_`.
    pub categories: Vec<ValueId>,
}

impl Pieces {
    /// The pieces of a word that stands in no parse, as `lookup` shows it, and the values that its
    /// categories refer to.
    pub fn alone(reading: Reading, grammar: &Analysed) -> (Self, Values) {
        let (mut workspace, mut copier) = (Workspace::new(&grammar.signature), Copier::default());
        let nodes = resolve_reading(&reading, 0, &grammar.model, &mut workspace);
        workspace.cut_if_certain().ok();
        let pieces =
            Self::new(0, reading, &nodes.expect("a reading unifies"), &workspace, &mut copier);
        (pieces, copier.finish(&workspace, &grammar.model.vocabulary))
    }

    pub(super) fn new(
        position: usize,
        reading: Reading,
        nodes: &[NodeId],
        workspace: &Workspace,
        copier: &mut Copier,
    ) -> Self {
        let categories = nodes.iter().map(|&node| copier.id(workspace, node)).collect();
        Self { position, reading, categories }
    }
}
