//! Typed feature structures: types, unification, subsumption and restriction.

mod append;
mod atoms;
mod clash_paths;
mod describe;
mod matching;
mod paths;
mod quick_check;
mod signature;
mod stored;
#[cfg(test)]
mod tests;
mod types;
mod workspace;

pub(crate) use append::Cuts;
pub(crate) use clash_paths::ClashPaths;
pub(crate) use matching::MatchVerdict;
pub(crate) use paths::Paths;
pub(crate) use quick_check::{CheckVector, QuickCheck};
pub(crate) use signature::{MAX_RELATED_TYPES, Signature};
pub(crate) use types::Types;
pub(crate) use workspace::{Bindings, Failure, FeatureWorkspace, NodeId};
