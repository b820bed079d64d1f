//! A compiler and parser for Generalized ID/LP grammars.

mod analysis;
mod chart;
#[cfg(feature = "cli")]
mod cli;
mod compiled;
mod diagnostic;
mod features;
mod forest;
#[cfg(feature = "cli")]
mod generate;
mod grammar;
#[cfg(feature = "cli")]
mod import;
mod lints;
mod lower;
#[cfg(feature = "cli")]
mod lsp;
mod model;
mod parser;
mod printable;
#[cfg(feature = "cli")]
mod project;
#[cfg(feature = "cli")]
mod render;
#[cfg(feature = "cli")]
mod sentence;
mod source;
mod suggest;
#[cfg(feature = "cli")]
mod suite;
mod tables;
mod tree;
#[cfg(feature = "cli")]
mod why;
mod wording;

pub use chart::Strategy;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command;
pub use diagnostic::{Diagnostic, Severity};
pub use forest::Count;
pub use grammar::{CompileError, Grammar};
pub use lints::check;
pub use parser::{Forest, ParseError, Parser};
pub use tree::{Node, Tree};
