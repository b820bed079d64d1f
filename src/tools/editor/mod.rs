//! What an editor asks about the grammars that are being written.

mod clauses;
pub(crate) mod completion;
pub(crate) mod hover;
mod names;
pub(crate) mod navigation;
mod sounds;
mod terms;
pub(crate) mod workspace;
