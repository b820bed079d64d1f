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

pub(crate) use best::Best;
pub(crate) use choices::{Answer, ForestChoice, Question, Role};
pub use count::Count;
pub(crate) use count::{Arithmetic, MAX_COUNT_BITS, Tally};
pub(crate) use derivation::{AppendChoice, Application, Derivation, License};
pub(crate) use packed::{
    ChartView, EdgeId, Link, LinkSource, NodeKind, Outline, Packed, make_room,
};
pub(crate) use search::SoughtPhrases;
pub(crate) use unpack::{Derivations, MAX_TREE_NODES};
pub(crate) use usage::Used;
