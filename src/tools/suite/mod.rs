//! The lines of test suites, and the coverage of a grammar by their parses.

mod brackets;
pub(crate) mod coverage;
mod read;

pub(crate) use read::{Claim, ExpectedCount, TestCase, read_line};
