//! What can stand in each domain, and so where each constraint can apply (thesis 5.2.2.4).
//!
//! The thesis computes sets of sets of categories, which grow exponentially. For a constraint it is
//! enough to know whether one pair can occur together. So that is computed here, for 64 pairs at
//! once in the bits of a word.
//!
//! Every category is assumed to be derivable. With features the answers are approximate, but err on
//! one side only: a constraint that can apply is never said not to.

mod build;
mod graph;
mod masks;
mod matcher;
mod names;
mod placement;

pub(crate) use graph::{Graph, Owner, PossibleElement, ReachKind, ReachNode};
pub(crate) use masks::Meetings;
pub(crate) use matcher::{Absence, AssumedTags, MARKER, Matcher, is_marker};
pub(crate) use names::Reached;
pub(crate) use placement::{ConstraintPlacement, ConstraintScope};
