//! Test suites: their lines, where snapshots lie, and what parses have used.

mod brackets;
pub(crate) mod coverage;
pub(crate) mod folders;
mod read;

pub(crate) use read::{Case, Claim, Expected, read_line};
