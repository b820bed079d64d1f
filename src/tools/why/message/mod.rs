//! The messages for what the searches found.

mod features;
mod order;

pub(super) use features::{of_clashes, of_corrections};
pub(super) use order::{of_move, of_violations};

use crate::base::diagnostic::{Finding, Severity};

/// One explanation of a rejection.
pub(crate) struct WhyReason {
    pub finding: Finding,
    /// The positions of the words that its headline blames, in order.
    pub words: Vec<usize>,
}

/// A note marks no more places than this in the grammar, so that it stays readable.
const MOST_FAULTS: usize = 12;

pub(super) fn note(message: String) -> Finding {
    Finding::other(Severity::Note, "no-parse", message)
}
