//! Jobs that are built on the parser.

pub(crate) mod ambiguity;
pub(crate) mod diff;
pub(crate) mod editor;
pub(crate) mod generate;
pub(crate) mod import;
pub(crate) mod input;
mod lattice_parser;
pub(crate) mod learn;
pub(crate) mod lookup;
pub(crate) mod score;
pub(crate) mod suite;
pub(crate) mod treebank;
pub(crate) mod why;
