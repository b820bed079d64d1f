//! The packed forest: counting, and lazy unpacking.

mod derivation;

pub(crate) use derivation::{Derivation, License};
