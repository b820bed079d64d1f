//! The formal model, with its types and feature structures.

pub(crate) mod features;
pub(crate) mod model;
pub(crate) mod precedence;
pub(crate) mod sounds;
