//! A grammar without errors, with the tables that all its parsers share.

use std::sync::{Arc, OnceLock};

use super::chart::{Engine, Settings};
use super::prune::Latent;
use super::sentence::TokenisedSentence;
use super::tables::{Tables, Weights};
use super::words::{Analyser, Lattice, Morphology, open_to_tags, with_values};
use crate::base::source::Sources;
use crate::compile::analysis::Analysed;

/// What a parser runs. It never changes, so threads share it.
pub(crate) struct Program {
    sources: Arc<Sources>,
    analysed: Analysed,
    /// Built when the first sentence comes.
    tables: OnceLock<Tables>,
    morphology: OnceLock<Option<Morphology>>,
    /// Built when the first tag comes.
    tagged: OnceLock<Box<Program>>,
    /// Built when pruning first needs it.
    latent: OnceLock<Option<Box<Latent>>>,
    /// The weights are kept apart from the tables, since a learned grammar that is pruned needs the
    /// one and never builds the other.
    weights: OnceLock<Option<Weights>>,
}

impl Program {
    pub fn new(sources: Sources, analysed: Analysed) -> Self {
        Self::sharing(Arc::new(sources), analysed)
    }

    fn sharing(sources: Arc<Sources>, analysed: Analysed) -> Self {
        let (tables, morphology, tagged, latent, weights) = Default::default();
        Self { sources, analysed, tables, morphology, tagged, latent, weights }
    }

    pub fn analysed(&self) -> &Analysed {
        &self.analysed
    }

    pub fn sources(&self) -> &Arc<Sources> {
        &self.sources
    }

    /// A parser for one thread.
    pub fn engine(&self, settings: Settings) -> Engine<'_> {
        Engine::new(&self.analysed, self.tables(), settings)
    }

    /// An analyser of words for one thread.
    pub fn analyser(&self) -> Analyser<'_> {
        Analyser::new(&self.analysed, self.morphology())
    }

    /// `None` if its words are just those that it quotes.
    pub fn morphology(&self) -> Option<&Morphology> {
        self.morphology.get_or_init(|| Morphology::new(&self.analysed)).as_ref()
    }

    /// The program whose engine parses `sentence`: this one, or under tags one with the same rules
    /// and entries that lets a word be of any type.
    pub fn for_sentence(&self, sentence: &TokenisedSentence) -> &Self {
        let open = || Box::new(Self::sharing(self.sources.clone(), open_to_tags(&self.analysed)));
        if sentence.has_tags() { self.tagged.get_or_init(open) } else { self }
    }

    /// The same program with the features and values of these FEATS columns, unless it has them.
    pub fn with_values(&self, feats: &[String]) -> Option<Self> {
        Some(Self::sharing(self.sources.clone(), with_values(&self.analysed, feats)?))
    }

    /// `None` unless the grammar has latent splits.
    pub fn latent(&self) -> Option<&Latent> {
        self.latent.get_or_init(|| Latent::new(&self.analysed).map(Box::new)).as_deref()
    }

    /// All that stands directly over the words of `sentence`.
    pub fn lattice(&self, sentence: &TokenisedSentence) -> Lattice {
        sentence.lattice(&self.analysed, &self.tables().lexicon)
    }

    /// It is `None` if the grammar has no weight and no preference.
    pub fn weights(&self) -> Option<&Weights> {
        self.weights.get_or_init(|| Weights::new(&self.analysed.model)).as_ref()
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(&self.analysed))
    }
}
