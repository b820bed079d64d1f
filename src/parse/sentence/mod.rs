//! From a line of text, or from tokens, to the words of a grammar.

mod folding;
mod lexicon;
#[cfg(test)]
mod tests;
mod tokeniser;
mod tokens;
mod variants;

pub(crate) use folding::ends_in_greek;
pub(crate) use lexicon::{BRACKET_TAGS, STATE, WordIndex, with_offers};
pub(crate) use tokeniser::Tokeniser;
pub(crate) use tokens::{Given, Leeway, Token, TokenisedSentence};
