//! Test suites: their lines, where snapshots lie, and what parses have used.

mod brackets;
pub(crate) mod coverage;
mod read;

pub(crate) use read::{Case, Claim, Expected, read_line};
