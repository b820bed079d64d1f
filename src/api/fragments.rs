//! The phrases that were found in a rejected sentence.

use super::forest::ParsedSentence;
use crate::parse::chart::{self, Stopped};
use crate::parse::tree;
use crate::{Diagnostic, Tree, Words};

/// The fewest, and then the heaviest, phrases that cover a rejected sentence.
#[derive(Clone, Debug)]
pub struct Fragments {
    tree: Tree,
    are_fewest: bool,
}

impl Fragments {
    /// The phrases under one node `fragments`. A word that is in no phrase stands bare under it.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// Whether these are certainly the fewest. If the search among phrases with gaps took too long,
    /// only continuous phrases were used.
    pub fn are_fewest(&self) -> bool {
        self.are_fewest
    }
}

/// Fills a chart with every phrase that the words allow, and picks the fewest that cover them.
pub(super) fn find(parsed: &ParsedSentence) -> Result<Fragments, Diagnostic> {
    let (Words { grammar, read, .. }, settings) = (&parsed.run.words, parsed.run.settings);
    let latent = settings.prune.then(|| grammar.program().latent()).flatten();
    let pruned = latent.and_then(|latent| {
        let lattice = read.lattice(grammar.analysed(), &latent.lexicon);
        let derivation = latent.fragments(grammar.analysed(), &lattice, settings)?;
        Some(Ok(chart::FragmentCover { derivation, are_fewest: true }))
    });
    let exact = || {
        let program = grammar.program().for_sentence(read);
        program.engine(settings).fragments(&program.lattice(read))
    };
    match pruned.unwrap_or_else(exact) {
        Ok(chart::FragmentCover { derivation, are_fewest }) => {
            let (words, weights) = (read.texts().map(str::to_owned), grammar.program().weights());
            let tree =
                tree::ParseTree::weighed(&derivation, grammar.analysed(), words.collect(), weights);
            Ok(Fragments { tree: parsed.tree(tree.into(), 1), are_fewest })
        }
        Err(Stopped(finding)) => Err(Diagnostic::new(*finding, grammar.sources())),
    }
}
