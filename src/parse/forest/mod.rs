//! The packed forest: counting, and lazy unpacking.

mod count;
mod derivation;
mod graft;
mod packed;
mod unpack;
mod usage;

pub use count::Count;
pub(crate) use count::{MAX_COUNT_BITS, Uncounted};
#[cfg(test)]
pub(crate) use derivation::Application;
pub(crate) use derivation::{Derivation, License};
pub(crate) use packed::{Link, Packed, Source, make_room};
pub(crate) use unpack::MAX_TREE_NODES;
