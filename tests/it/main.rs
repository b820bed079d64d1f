//! The integration tests, as one binary so that it is linked once.

mod check;
mod command_line;
mod editor;
mod lsp_client;
mod support;
