//! The lines of test suites, and the coverage of a grammar by their parses.

mod brackets;
pub(crate) mod coverage;
mod read;

pub(crate) use read::{
    ARROWS, BEST, BETTER, Claim, ExpectedCount, STARS, TestCase, WORD, read_line,
};
