//! A compiler and parser for Generalized ID/LP grammars.

mod diagnostic;
mod forest;
mod model;
mod source;
