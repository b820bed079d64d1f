//! Test suites: their text, the names of snapshots, and the results as JUnit XML.

pub(crate) mod junit;
mod read;
pub(crate) mod snapshot;

pub(crate) use read::{Case, Expected, read_line};
