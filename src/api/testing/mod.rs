//! Suites and snapshots, as `gidlp test` runs them.

mod claims;
mod failure;
mod folders;
mod judge;
pub(crate) mod report;
mod snapshot;
pub(crate) mod suite;
mod targets;
mod tester;
mod words;

pub(super) use failure::parses;
pub(super) use judge::test_line;
pub use tester::Tester;
