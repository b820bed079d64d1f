//! Sentences from the lines of a file: one a line, running prose, tagged words, or CoNLL-U.

mod conllu;
mod prose;
mod tagged;

pub(crate) use conllu::{Conllu, ConlluBlock, ConlluSentence};
pub(crate) use prose::Prose;
pub(crate) use tagged::tagged;

/// Words, each perhaps with a tag.
pub(crate) type TaggedWords = Vec<(String, Option<String>)>;

/// Whether a line has nothing to read. DOS ends a file with U+001A.
pub(crate) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || c == '\u{1A}')
}
