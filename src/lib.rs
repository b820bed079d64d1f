//! A compiler and parser for Generalized ID/LP grammars.

mod analysis;
mod diagnostic;
mod features;
mod forest;
mod model;
mod source;
