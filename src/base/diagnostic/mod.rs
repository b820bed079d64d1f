//! One plain diagnostic type, and its renderers.

mod code;
mod finding;
mod lines;
pub(crate) mod place;
mod problem;
mod public;
pub(crate) mod render;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use code::DiagnosticCode;
pub use code::Severity;
pub(crate) use finding::{Edit, Finding, Label, SuggestedFix};
pub(crate) use lines::{LineIndex, LineTable, SourceLines};
pub use public::Diagnostic;
