//! From typed words to what the chart starts with: entries, spellings, word rules, patterns and tags.
#![allow(dead_code, unused_imports)]

mod class;
mod lattice;
mod packed;
mod reading;

pub(crate) use class::Class;
pub(crate) use lattice::{Lattice, Made, Placed};
pub(crate) use packed::{Cut, PackedWord};
pub(crate) use reading::{By, Piece, Reading};
