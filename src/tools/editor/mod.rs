//! What an editor asks about the grammars that are being written.

mod clauses;
pub(crate) mod completion;
mod grammar_files;
pub(crate) mod highlight;
pub(crate) mod hover;
mod names;
pub(crate) mod navigation;
pub(crate) mod open_files;
pub(crate) mod outline;
mod sounds;
mod tables;
mod terms;
mod values;

pub(crate) use clauses::code;
