//! What can stand in each domain, and so where each constraint can apply (thesis 5.2.2.4).
//!
//! The thesis computes sets of sets of categories, which grow exponentially. A constraint asks
//! only whether a pair can occur together, so that is what is computed here, for 64 pairs at once.
//!
//! Every category is taken to be derivable. With features the answers err on one side only: what
//! can apply is never said not to.

mod build;
mod graph;
mod masks;
mod matcher;
mod names;
mod placement;

pub(crate) use graph::{Element, Graph, Kind, Node, Owner, Site};
pub(crate) use masks::Meetings;
pub(crate) use matcher::{Absence, MARKER, Matcher, Tags, is_marker};
pub(crate) use names::Reached;
pub(crate) use placement::{Placement, Scope};
