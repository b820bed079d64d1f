//! Running prose, split into sentences by Unicode's rules (UAX 29) and by what the grammar knows.

use std::collections::VecDeque;

use gidlp_syntax::MAX_LINE_BYTES;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use super::is_blank;
use crate::parse::sentence::ends_in_greek;

/// The final marks of Chinese, Japanese, Khmer, Burmese and Ethiopic. No space need follow them, so
/// they can end a sentence inside a token.
const INNER_MARKS: [char; 8] = ['。', '｡', '！', '？', '។', '။', '።', '፧'];

/// To decide whether a sentence ends, only this many bytes on each side are looked at. That is more
/// than any word needs, and it keeps a huge token from being scanned again and again.
const MOST_SEEN: usize = 256;

/// Gives the words that the grammar reads a token as, or `None` if one of them is unknown.
pub(crate) type ReadToken<'a> = &'a mut dyn FnMut(&str) -> Option<Vec<String>>;

/// Gathers sentences from lines. A blank line ends one, and a line break does not.
#[derive(Debug, Default)]
pub(crate) struct Prose {
    /// The tokens of the unfinished sentence, with one space between them.
    text: String,
    /// The line where it starts.
    line: usize,
    /// Whether the paragraph has had an odd number of straight quotes, so that the next one closes.
    is_in_quote: bool,
    /// The sentences that are finished, each with the line where it starts.
    pub ready: VecDeque<(String, usize)>,
}

impl Prose {
    /// Takes one more line.
    pub fn push(&mut self, line: &str, number: usize, read: ReadToken) {
        if is_blank(line) {
            self.is_in_quote = false;
            return self.end();
        }
        for token in line.split_whitespace() {
            if self.ends_before(token, read) || self.text.len() > MAX_LINE_BYTES {
                self.end();
            }
            if !self.text.is_empty() {
                self.text.push(' ');
            }
            let mut follows_mark = false;
            for c in token.chars() {
                if follows_mark && self.begins_sentence(c) {
                    self.end();
                }
                follows_mark = INNER_MARKS.contains(&c)
                    || follows_mark && !self.text.is_empty() && !matches!(c, '，' | '、' | ',');
                if self.text.is_empty() {
                    self.line = number;
                }
                self.is_in_quote ^= c == '"';
                self.text.push(c);
            }
        }
    }

    /// Whether `c`, after a final mark, belongs to the next sentence. A closing quote does not.
    fn begins_sentence(&self, c: char) -> bool {
        use GeneralCategory::{InitialPunctuation, OpenPunctuation};
        c.is_alphanumeric()
            || matches!(c.general_category(), OpenPunctuation | InitialPunctuation)
            || c == '"' && !self.is_in_quote
    }

    /// Ends the sentence so far. A row of stars or dashes is dropped, since it only divides
    /// sections.
    pub fn end(&mut self) {
        let text = std::mem::take(&mut self.text);
        if !text.chars().all(|c| matches!(c, '*' | '-' | '_' | '=' | '—' | '.' | ' ')) {
            self.ready.push_back((text, self.line));
        }
    }

    /// Whether a sentence ends between the text so far and `next`.
    fn ends_before(&self, next: &str, read: ReadToken) -> bool {
        let tail =
            &self.text[self.text.ceil_char_boundary(self.text.len().saturating_sub(MOST_SEEN))..];
        let last = tail.rsplit(' ').next().unwrap_or_default();
        if last.is_empty() || last.ends_with(char::is_alphanumeric) {
            return false;
        }
        // The Greek question mark has a character of its own, but is mostly typed as a semicolon.
        let is_question_mark = |c| c == '\u{37E}' || c == ';' && ends_in_greek(tail);
        let last = &last.replace(is_question_mark, "?");
        let pair = format!("{last} {}", &next[..next.floor_char_boundary(MOST_SEEN)]);
        let by_unicode = pair.split_sentence_bound_indices().any(|(at, _)| at == last.len() + 1);
        if !last.ends_with('.') || last.ends_with("..") || !next.contains(char::is_alphanumeric) {
            return by_unicode;
        }
        let Some(words) = read(last) else { return by_unicode };
        let is_abbreviation = words.last().is_some_and(|word| word.ends_with('.') && word != ".");
        // After an abbreviation, a sentence starts only if the next word has a capital that it
        // lacks in the grammar. So "etc. The" is two sentences, and "Dr. No" is one.
        let is_lowered =
            |words: Vec<String>| !words.iter().any(|word| word.contains(char::is_uppercase));
        !is_abbreviation
            || by_unicode && read(next).is_some_and(is_lowered) && next.contains(char::is_uppercase)
    }
}
