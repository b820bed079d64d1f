//! The reader and formatter for `.gidlp` files.
//!
//! This crate is an internal part of `gidlp`, which pins its exact version. It has no stable API.

mod span;

pub use span::Span;
