//! The analysis of a typed word under sound rules.
//!
//! The lexicon is never expanded. `search` walks a `trie` of the pieces, sends their letters through
//! the `cascade` of rules, and goes on only while the output fits the typed word. That gives each
//! row of pieces whose surface form is the word. `rows` has the word chart parse those rows, which
//! settles their categories, and joins the results in one forest.
//!
//! `neighbours` says which pieces can follow which, so that the search tries few rows in vain.
//! `spelling` compares a form with a word under `spell`, and `surface` runs the rules forwards.

mod cascade;
mod limit;
mod neighbours;
mod rows;
mod search;
mod spelling;
mod surface;
mod trie;

pub(crate) use limit::SoundLimit;
pub(super) use search::{SoundAnalyser, SoundTables};
pub(crate) use surface::derivation;
pub(super) use surface::surface_form;
