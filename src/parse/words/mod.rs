//! From typed words to what the chart starts with: entries, spellings, word rules, patterns and
//! tags.
//!
//! Each word is analysed once, by a small chart parser over its letters, and its readings stay
//! packed. Readings with the same category and constraints form a class. The sentence's chart gets
//! one edge for each class, and the sentence's forest takes in the readings behind that edge.
//!
//! From the bottom up:
//! - `tables` indexes the word rules, with `spelling` for quoted pieces and `patterns` for the rest.
//! - `input` has the trait that says which pieces start at each position, and implements it for a
//!   typed word. `combining` does so for pieces such as tone marks, and `template` for generation.
//! - `chart` joins the pieces, unifies through `categories`, and gives a `packed` forest.
//! - `sounds` finds the rows of pieces that sound rules turn into a word, for the chart to parse.
//! - `analyser` caches the forests of typed words, and `lattice` lays them out over a sentence.
//! - `forms` and `built` run the same chart to list words.

mod analyser;
mod built;
mod categories;
mod chart;
mod class;
mod combining;
mod forms;
mod input;
mod lattice;
mod limit;
mod morphology;
mod packed;
mod patterns;
mod reading;
mod roles;
mod sounds;
mod spelling;
mod symbols;
mod tables;
mod tags;
mod template;

pub(crate) use analyser::{Analyser, Word};
pub(crate) use built::{BuiltWords, WordGroup};
pub(crate) use class::Class;
pub(crate) use forms::{Forms, forms};
pub(crate) use lattice::{Lattice, Made, Placed};
pub(crate) use limit::{Exceeded, MAX_SENTENCE_STEPS};
pub(crate) use morphology::Morphology;
pub(crate) use packed::{PackedWord, WordLink};
pub(crate) use reading::{By, Morph, WordAnalysis};
pub(crate) use roles::only_pieces;
pub(crate) use sounds::derivation;
pub(crate) use tags::{Tag, Tagger, open_to_tags, tags_of, with_values};
