//! Treebanks in NEGRA export, discbracket and CoNLL-U, read into one kind of tree.

mod conllu;
mod discbracket;
mod export;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(crate) use tree::{Daughter, Gold, Phrase, ROOT, Word, is_punctuation, is_root_label};

use crate::base::printable::printable;
use crate::base::wording::brief;

/// A word, a label or a tag. Equal ones of one file share their text.
pub(crate) type Name = Arc<str>;

/// The most words in a sentence, and the most phrases over them for each word.
const MOST_WORDS: usize = 1024;
const MOST_PHRASES: usize = 8 * MOST_WORDS;

/// Why a text is no treebank.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Malformed {
    /// From 1.
    pub line: usize,
    pub message: String,
}

fn malformed<T>(line: usize, message: impl Into<String>) -> Result<T, Malformed> {
    Err(Malformed { line, message: message.into() })
}

/// A piece of the file, fit for a message.
fn shown(text: &str) -> String {
    printable(&brief(text)).into_owned()
}

/// The trees of `text`, whose first lines tell its format. There is at least one.
pub(crate) fn read(text: &str) -> Result<Vec<Gold>, Malformed> {
    let text = gidlp_syntax::nfc(text);
    // Files that were joined with `cat` have a byte-order mark on a later line.
    let lines = || (1..).zip(lines(&text).map(|line| line.trim_start_matches('\u{FEFF}')));
    let names = &mut Names::default();
    let is_export = |line: &str| {
        let keyword = line.split_whitespace().next();
        line.starts_with("%%") || matches!(keyword, Some("#BOS" | "#BOT" | "#FORMAT"))
    };
    let telling = lines()
        .map(|(number, line)| (number, line.trim_start()))
        .find(|(_, line)| !line.is_empty() && (!line.starts_with('#') || is_export(line)));
    let trees = match telling {
        None => Vec::new(),
        Some((_, line)) if is_export(line) => export::read(lines(), names)?,
        Some((_, line)) if line.starts_with('(') => discbracket::read(lines(), names)?,
        Some((_, line)) if line.starts_with(|c: char| c.is_ascii_digit()) => {
            conllu::read(lines(), names)?
        }
        Some((number, _)) => {
            return malformed(
                number,
                "this is no treebank: NEGRA export starts with `#BOS`, discbracket with `(`, and \
                 CoNLL-U with the number of a word",
            );
        }
    };
    if trees.is_empty() { malformed(1, "the treebank has no sentence") } else { Ok(trees) }
}

/// Lines that end in LF, CR LF, or in a file without LF in CR.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    text.split_terminator(end).map(|line| line.trim_end_matches('\r'))
}

#[derive(Default)]
struct Names(FxHashSet<Name>);

impl Names {
    fn get(&mut self, text: &str) -> Name {
        self.0.get(text).cloned().unwrap_or_else(|| {
            let name = Name::from(text);
            self.0.insert(name.clone());
            name
        })
    }

    /// A column that may say that it has no value.
    fn optional(&mut self, text: &str) -> Option<Name> {
        (!matches!(text, "--" | "-" | "_")).then(|| self.get(text))
    }
}
