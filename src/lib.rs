//! A compiler and parser for Generalized ID/LP grammars.

mod analysis;
#[cfg(feature = "cli")]
mod cli;
mod compiled;
mod diagnostic;
mod features;
mod forest;
mod grammar;
mod lower;
mod model;
mod printable;
mod source;
mod suggest;
mod tree;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command;
pub use diagnostic::{Diagnostic, Severity};
pub use grammar::{CompileError, Grammar};
pub use tree::{Node, Tree};
