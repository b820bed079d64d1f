//! The integration tests, as one binary so that it is linked once.

mod check;
mod command_line;
mod editor;
mod fmt;
mod import;
mod lsp_client;
#[cfg(unix)]
mod manual;
mod mistakes;
mod parse;
mod suites;
mod support;
mod trees;
