//! What the searches found, in words.

mod features;
mod order;

pub(super) use features::{of_clashes, of_corrections};
pub(super) use order::{of_move, of_violations};

use crate::base::diagnostic::{Finding, Severity};

/// The most faults that are marked.
const MOST_FAULTS: usize = 12;

pub(super) fn note(message: String) -> Finding {
    Finding::other(Severity::Note, "no-parse", message)
}
