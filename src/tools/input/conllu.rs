//! The words of the sentences of a CoNLL-U file.

use super::{Tokens, is_blank};
use crate::base::conllu::{self, ConlluLine};

/// Gathers a sentence from its lines.
#[derive(Debug, Default)]
pub(crate) struct Conllu {
    /// Whether a word's UPOS is its tag.
    pub tags: bool,
    words: Tokens,
    /// The line of the sentence's first word.
    line: usize,
    /// Whether this sentence had a malformed line, so that the rest of it is skipped.
    skips: bool,
}

impl Conllu {
    /// Takes one more line, and gives the sentence that it ends, with the line of its first word.
    /// A sentence with a malformed line gives just the first complaint.
    pub fn push(&mut self, text: &str, number: usize) -> Result<Option<(Tokens, usize)>, String> {
        if is_blank(text) {
            return Ok(self.end());
        }
        if self.skips {
            return Ok(None);
        }
        let next = self.words.len() + 1;
        let complaint = match conllu::line(text) {
            Ok(ConlluLine::Word(word)) if word.id == next => {
                self.line = if next == 1 { number } else { self.line };
                let tag = (self.tags && word.upos != "_").then(|| word.upos.to_owned());
                self.words.push((word.form.to_owned(), tag));
                return Ok(None);
            }
            Ok(ConlluLine::Word(word)) if word.id == 1 => {
                "a new sentence needs a blank line before it".to_owned()
            }
            Ok(ConlluLine::Word(word)) => {
                format!("this word has the ID {}, where {next} should come", word.id)
            }
            Ok(_) => return Ok(None),
            Err(complaint) => complaint,
        };
        self.words.clear();
        self.skips = true;
        Err(complaint)
    }

    /// The sentence so far, if it has a word.
    pub fn end(&mut self) -> Option<(Tokens, usize)> {
        self.skips = false;
        Some((std::mem::take(&mut self.words), self.line)).filter(|(words, _)| !words.is_empty())
    }
}
