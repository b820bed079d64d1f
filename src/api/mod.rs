//! What users call, in their terms. It may use every stage.

pub(crate) mod batch;
mod bundle;
pub(crate) mod choices;
pub(crate) mod codes;
pub(crate) mod compiler;
pub(crate) mod diff;
pub(crate) mod errors;
pub(crate) mod files;
pub(crate) mod forest;
pub(crate) mod fragments;
pub(crate) mod generator;
pub(crate) mod grammar;
pub(crate) mod input;
pub(crate) mod levels;
pub(crate) mod lookup;
pub(crate) mod meaning;
pub(crate) mod output;
pub(crate) mod parser;
pub(crate) mod record;
pub(crate) mod repair;
pub(crate) mod sentence;
pub(crate) mod source;
pub(crate) mod testing;
pub(crate) mod tree;
mod unpacked;
pub(crate) mod weight;
pub(crate) mod why;
