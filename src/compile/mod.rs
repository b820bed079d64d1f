//! From text to a checked grammar: lowering, analyses, lints and the compiled form.

pub(crate) mod analysis;
pub(crate) mod compiled;
pub(crate) mod lints;
pub(crate) mod lower;
pub(crate) mod project;
