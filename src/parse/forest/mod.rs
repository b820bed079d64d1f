//! The packed forest: counting, weighing, and lazy unpacking.

mod best;
mod choices;
mod costs;
mod count;
mod cycles;
mod derivation;
mod graft;
mod packed;
mod search;
mod shares;
#[cfg(test)]
mod tests;
mod unpack;
mod usage;

pub(crate) use choices::{Answer, Choice, Question, Role};
pub(crate) use costs::Shape;
pub use count::Count;
pub(crate) use count::{MAX_COUNT_BITS, Uncounted};
pub(crate) use derivation::{Application, Derivation, License};
pub(crate) use packed::{EdgeId, Link, Packed, Source, make_room};
pub(crate) use search::Sought;
pub(crate) use unpack::{Derivations, MAX_TREE_NODES};
pub(crate) use usage::Used;
