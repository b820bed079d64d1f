//! From typed words to what the chart starts with: entries, spellings, word rules, patterns and tags.
//!
//! A word is analysed once, by a chart over its letters, and its readings stay packed. The
//! sentence's chart gets one edge for each class of them, and the forest takes in the rest.

mod analyser;
mod categories;
mod chart;
mod class;
mod combining;
mod forms;
mod heaviest;
mod lattice;
mod letters;
mod limit;
mod morphology;
mod packed;
mod patterns;
mod reading;
mod roles;
mod sort_sets;
mod spelling;
mod stock;
mod tags;

pub(crate) use analyser::{Analyser, Word};
pub(crate) use class::Class;
pub(crate) use forms::{Forms, forms};
pub(crate) use lattice::{Lattice, Made, Placed};
pub(crate) use limit::{Exceeded, MAX_SENTENCE_STEPS};
pub(crate) use morphology::Morphology;
pub(crate) use packed::{Cut, PackedWord};
pub(crate) use reading::{By, Piece, Reading};
pub(crate) use roles::only_pieces;
pub(crate) use stock::{Batch, Stock};
pub(crate) use tags::{Tag, Tagger, open_to_tags, tags_of};
