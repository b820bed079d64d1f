//! Treebanks in NEGRA export, discbracket and CoNLL-U, read into one kind of tree.

mod conllu;
mod discbracket;
mod export;
pub(crate) mod stored;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(crate) use tree::{
    Gold, Phrase, ROOT, TreebankDaughter, TreebankWord, is_punctuation, is_root_label,
};

use crate::base::printable::printable;
use crate::base::wording::brief;
use crate::parse::sentence::BRACKET_TAGS;

/// A word, a label or a tag. Equal names in one file share their memory.
pub(crate) type SharedString = Arc<str>;

/// The most words in a sentence, which is as many as the parser takes.
const MOST_WORDS: usize = 1024;
/// No real tree has eight phrases for each word. The limit bounds the time that a malformed file
/// can take.
const MOST_PHRASES: usize = 8 * MOST_WORDS;

/// Why a text could not be read as a treebank.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Malformed {
    /// The number of the line, from 1.
    pub line: usize,
    pub message: String,
}

fn malformed<T>(line: usize, message: impl Into<String>) -> Result<T, Malformed> {
    Err(Malformed { line, message: message.into() })
}

/// A piece of the file, shortened and made safe for a message.
fn shown(text: &str) -> String {
    printable(&brief(text)).into_owned()
}

/// Reads the trees of `text`, of which there must be at least one. Its first lines decide the
/// format.
pub(crate) fn read(text: &str) -> Result<Vec<Gold>, Malformed> {
    let text = gidlp_syntax::nfc(text);
    // Files that were joined with `cat` have a byte-order mark on a later line.
    let lines = || (1..).zip(lines(&text).map(|line| line.trim_start_matches('\u{FEFF}')));
    let names = &mut NamePool::default();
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

/// Splits `text` at LF and CR LF. A text without any LF is split at CR.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    text.split_terminator(end).map(|line| line.trim_end_matches('\r'))
}

/// Interns names.
#[derive(Default)]
struct NamePool(FxHashSet<SharedString>);

impl NamePool {
    fn get(&mut self, text: &str) -> SharedString {
        self.0.get(text).cloned().unwrap_or_else(|| {
            let name = SharedString::from(text);
            self.0.insert(name.clone());
            name
        })
    }

    /// Interns a tag. The spellings of `$(` are all the same tag.
    fn tag(&mut self, text: &str) -> SharedString {
        self.get(if BRACKET_TAGS.contains(&text) { BRACKET_TAGS[0] } else { text })
    }

    /// Interns the value of a column, unless it is one of the marks for "no value".
    fn optional(&mut self, text: &str) -> Option<SharedString> {
        (!matches!(text, "--" | "-" | "_")).then(|| self.get(text))
    }
}
