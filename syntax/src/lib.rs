//! The reader and formatter for `.gidlp` files.
//!
//! This crate is an internal part of `gidlp`, which pins its exact version. It has no stable API.
//!
//! Reading has four steps. `lexer` cuts the text into lexemes, and `split` groups them into
//! statements by the layout of the lines. `grammar` parses each statement into the [`ast`], and is the
//! place to learn the notation from. If that fails, `mistakes` works out a message and repairs. The
//! lambda terms of `means {...}` have a reader of their own, in [`term`], and so has the block of
//! [`sounds`].

pub mod ast;
mod chars;
mod enclosed;
mod encoding;
mod format;
mod grammar;
mod lexer;
mod lines;
mod mistakes;
mod problem;
mod reader;
mod salvage;
pub mod sounds;
mod span;
mod spell;
mod split;
mod stream;
pub mod term;
#[cfg(test)]
mod tests;

pub use chars::{invisible_name, is_letter, label_length, nfc, straight_quote};
pub use encoding::{Charset, DecodeError, Decoded, Encoding, decode, encode};
pub use format::format;
pub use lexer::{comments, newline};
pub use lines::{Line, Lines, MAX_LINE_BYTES};
pub use problem::{Assumption, Problem, ProblemKind, Repair};
pub use reader::{Statements, lexemes, read, read_category, start_directive};
pub use span::Span;
pub use spell::{Position, quote, spell_name};

/// The largest grammar file that is read, in bytes of decoded text. It keeps each offset well
/// within the `u32` of a [`Span`].
pub const MAX_BYTES: usize = 64 << 20;

/// How deep features, paths, arguments and lists may nest in a category, and how deep a term may
/// nest. Code recurses on categories, so this bounds the stack that it needs.
pub const MAX_NESTING: usize = 128;

/// The most daughters that a rule may have. The parser keeps a set of daughters in one `u64`.
pub const MAX_DAUGHTERS: usize = 64;
