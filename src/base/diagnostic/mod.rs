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

pub(crate) use code::Code;
pub use code::Severity;
pub(crate) use finding::{Edit, Finding, Fix, Label};
pub(crate) use lines::{LineIndex, LineTable, Lines};
pub use public::Diagnostic;
