//! The messages for what the searches found.

mod features;
mod order;

pub(super) use features::{of_clashes, of_corrections};
pub(super) use order::{of_move, of_violations};

use crate::base::diagnostic::{Finding, Severity};
use crate::base::source::Location;

/// One explanation of a rejection.
pub(crate) struct WhyReason {
    pub finding: Finding,
    /// The positions of the words that its headline blames, in order.
    pub words: Vec<usize>,
    pub cause: Blame,
}

/// What an explanation blames, without the words of its sentence. Two rejections have equal values
/// if the same repair would mend both.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Blame {
    pub message: String,
    /// The constraint or daughter that is blamed. A feature has no one place.
    pub at: Option<Location>,
}

impl Blame {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), at: None }
    }

    pub fn at(message: String, at: Location) -> Self {
        Self { message, at: Some(at).filter(|&at| at != Location::default()) }
    }
}

/// A note marks no more places than this in the grammar, so that it stays readable.
const MOST_FAULTS: usize = 12;

pub(super) fn note(message: String) -> Finding {
    Finding::other(Severity::Note, "no-parse", message)
}
