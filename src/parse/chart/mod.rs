//! The chart parser (Daniels 2005, chapters 5 and 6).
//!
//! An edge is a dotted rule or a symbol, a word set, an order state and a feature structure. Each
//! edge is built once, and each active edge meets each passive one at most once. That is what keeps
//! counts exact.
//!
//! `engine` chooses between two ways to fill the chart, and both use the parts in the first two
//! rows. Each row uses only those above it:
//!
//! | Job | Parts |
//! | --- | --- |
//! | Word sets, and the rules that a sentence can use | `word_set`, `filter` with `left_corners` |
//! | Moving a dot | `stepper`, with `unifier` and `structures` for features and `order` for order |
//! | Filling the chart bottom-up | `cky` |
//! | Making an edge under prediction | `completer`, with `edges`, `agenda`, `goals`, `lookahead` and `trace` |
//! | Finding the edges that fit it | `filing`, with `index` |
//! | The strategies of prediction | `earley`, `head_corner` |
//! | Filling the chart by prediction | `driver`, with `forecast` |
//! | Reading a chart that has no parse | `stopped`, `survey`, `fragments` with `cover` |

mod agenda;
mod cky;
mod completer;
mod cover;
mod driver;
mod earley;
mod edges;
mod engine;
mod filing;
mod filter;
mod forecast;
mod fragments;
mod goals;
mod head_corner;
mod index;
mod interner;
mod left_corners;
mod lookahead;
mod names;
mod order;
mod stepper;
mod stopped;
mod structures;
mod survey;
#[cfg(test)]
mod tests;
mod trace;
mod unifier;
mod word_set;

pub(crate) use engine::Engine;
pub(crate) use fragments::FragmentCover;
pub(crate) use stopped::message_at_limit;

pub use super::budget::Strategy;
pub(crate) use super::budget::{DEFAULT_MAX_EDGES, MAX_WORDS, Settings};
pub(crate) use super::outcome::{Parse, Stopped, Survey, Unfinished};
