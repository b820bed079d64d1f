//! What users call, in their terms. It may use every stage.

pub(crate) mod grammar;
pub(crate) mod parser;
