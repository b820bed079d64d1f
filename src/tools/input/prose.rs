//! Running prose, split into sentences by Unicode's rules (UAX 29) and by what the grammar knows.

use std::collections::VecDeque;

use gidlp_syntax::MAX_LINE_BYTES;
use unicode_segmentation::UnicodeSegmentation;

use super::is_blank;

/// No more of a token than its last so many bytes is looked at for the end of a sentence.
const MOST_SEEN: usize = 256;

/// The words that the grammar reads a token as, if it has them all.
pub(crate) type Reader<'a> = &'a mut dyn FnMut(&str) -> Option<Vec<String>>;

/// Gathers sentences from lines. A blank line ends one, and a line break does not.
#[derive(Debug, Default)]
pub(crate) struct Prose {
    /// The tokens of the unfinished sentence, with one space between them.
    text: String,
    line: usize,
    /// The sentences that are finished, each with the line where it starts.
    pub ready: VecDeque<(String, usize)>,
}

impl Prose {
    /// Takes one more line.
    pub fn push(&mut self, line: &str, number: usize, read: Reader) {
        if is_blank(line) {
            return self.end();
        }
        for token in line.split_whitespace() {
            if self.ends_before(token, read) || self.text.len() > MAX_LINE_BYTES {
                self.end();
            }
            // Scripts without spaces have marks of their own, which end a sentence inside a token.
            let parts = token.split_inclusive(['。', '！', '？']).zip(0..);
            for (part, index) in parts {
                if index > 0 && part.starts_with(char::is_alphanumeric) {
                    self.end();
                }
                match self.text.is_empty() {
                    true => self.line = number,
                    false if index == 0 => self.text.push(' '),
                    false => {}
                }
                self.text.push_str(part);
            }
        }
    }

    /// Ends the sentence so far. A row of stars or dashes is none.
    pub fn end(&mut self) {
        let text = std::mem::take(&mut self.text);
        if !text.chars().all(|c| matches!(c, '*' | '-' | '_' | '=' | '—' | '.' | ' ')) {
            self.ready.push_back((text, self.line));
        }
    }

    /// Whether a sentence ends between the text so far and `next`.
    fn ends_before(&self, next: &str, read: Reader) -> bool {
        let last =
            &self.text[self.text.ceil_char_boundary(self.text.len().saturating_sub(MOST_SEEN))..];
        let last = last.rsplit(' ').next().unwrap_or_default();
        if last.is_empty() || last.ends_with(char::is_alphanumeric) {
            return false;
        }
        let pair = format!("{last} {}", &next[..next.floor_char_boundary(MOST_SEEN)]);
        let by_unicode = pair.split_sentence_bound_indices().any(|(at, _)| at == last.len() + 1);
        if !last.ends_with('.') || last.ends_with("..") || !next.contains(char::is_alphanumeric) {
            return by_unicode;
        }
        let Some(words) = read(last) else { return by_unicode };
        let is_abbreviation = words.last().is_some_and(|word| word.ends_with('.') && word != ".");
        // After one, only a capital that the next word does not have by itself starts a sentence.
        let is_lowered =
            |words: Vec<String>| !words.iter().any(|word| word.contains(char::is_uppercase));
        !is_abbreviation
            || by_unicode && read(next).is_some_and(is_lowered) && next.contains(char::is_uppercase)
    }
}
