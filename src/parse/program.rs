//! A grammar without errors, with the tables that all its parsers share.

use std::sync::{Arc, OnceLock};

use super::chart::{Engine, Settings};
use super::tables::Tables;
use crate::base::source::Sources;
use crate::compile::analysis::Analysed;

/// What a parser runs. It never changes, so threads share it.
pub(crate) struct Program {
    sources: Arc<Sources>,
    analysed: Analysed,
    /// Built when the first sentence comes.
    tables: OnceLock<Tables>,
}

impl Program {
    pub fn new(sources: Sources, analysed: Analysed) -> Self {
        Self { sources: Arc::new(sources), analysed, tables: OnceLock::new() }
    }

    pub fn analysed(&self) -> &Analysed {
        &self.analysed
    }

    pub fn sources(&self) -> &Arc<Sources> {
        &self.sources
    }

    /// A parser for one thread.
    pub fn engine(&self, settings: Settings) -> Engine<'_> {
        let tables = self.tables.get_or_init(|| Tables::new(&self.analysed));
        Engine::new(&self.analysed, tables, settings)
    }
}
