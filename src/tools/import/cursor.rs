//! A place in an NLTK file, and the findings so far.

use gidlp_syntax::{Span, invisible_name, is_letter, straight_quote};

use super::{Options, findings};
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{FileId, Location};

/// What was read, or the error for which the rest of the line is skipped.
pub(super) type Read<T> = Result<T, Box<Finding>>;

#[derive(Debug)]
pub(super) struct NltkCursor<'a> {
    pub text: &'a str,
    pub at: usize,
    pub options: Options,
    pub findings: Vec<Finding>,
    /// The parts of the current line that could not be imported.
    pub dropped: Vec<&'a str>,
    /// How many tags the current line has.
    pub tags: usize,
}

pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// What Python's `\w` matches, with the marks and joiners that words need.
pub(super) fn is_word(c: char) -> bool {
    is_letter(c) || matches!(c, '\u{200C}' | '\u{200D}')
}

impl<'a> NltkCursor<'a> {
    pub fn new(text: &'a str, options: Options) -> Self {
        Self { text, at: 0, options, findings: Vec::new(), dropped: Vec::new(), tags: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// The text from `start` to here.
    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    pub fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().find(|c| !accepts(c)).unwrap_or(self.rest().len());
        self.since(start)
    }

    /// Like `take_while`, but it stops before an arrow.
    pub fn take_name(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        while let Some(c) = self.peek().filter(|&c| accepts(c) && !self.rest().starts_with("->")) {
            self.at += c.len_utf8();
        }
        self.since(start)
    }

    pub fn eat_line_end(&mut self) -> bool {
        self.eat("\r\n") || self.eat("\n") || self.eat("\r")
    }

    /// Skips white space, and each `\` that continues the line.
    pub fn skip_space(&mut self) {
        let is_space = |c: char| c.is_whitespace() && !is_line_end(c);
        loop {
            self.take_while(is_space);
            let start = self.at;
            if !self.eat("\\") {
                return;
            }
            self.take_while(is_space);
            if !self.eat_line_end() && self.peek().is_some() {
                self.at = start;
                return;
            }
        }
    }

    /// Skips white space, then `text` if it is next.
    pub fn eat_spaced(&mut self, text: &str) -> bool {
        self.skip_space();
        self.eat(text)
    }

    /// Whether the line has nothing more but a comment.
    pub fn is_line_done(&self) -> bool {
        self.peek().is_none_or(|c| is_line_end(c) || c == '#')
    }

    /// Quoted text, up to the `quote` that ends it. If `escapes` is set, a `\` escapes the character
    /// after it.
    pub fn quoted(&mut self, quote: char, escapes: bool) -> Read<&'a str> {
        let (start, is_curly) = (self.at, self.peek() != Some(quote));
        let mut chars = self.rest().chars();
        let inside = start + chars.next().map_or(0, char::len_utf8);
        while let Some(c) = chars.next().filter(|&c| !is_line_end(c)) {
            let is_apostrophe = quote == '\'' && chars.as_str().starts_with(char::is_alphabetic);
            if c == quote || (is_curly && straight_quote(c) == Some(quote) && !is_apostrophe) {
                self.at = self.text.len() - chars.as_str().len();
                return Ok(&self.text[inside..self.at - c.len_utf8()]);
            } else if c == '\\' && escapes && !chars.as_str().starts_with(is_line_end) {
                chars.next();
            }
        }
        self.at = inside;
        self.fail(
            DiagnosticCode::Syntax,
            start,
            "this quote is never closed",
            "still open at the end of the line",
        )
    }

    /// The place of the text from `start` to here.
    pub fn place(&self, start: usize) -> Location {
        Location { file: FileId(0), span: Span::new(start, self.at) }
    }

    /// Fails with an error that points at the text from `start` to here.
    pub fn fail<T>(
        &self,
        code: DiagnosticCode,
        start: usize,
        message: &str,
        label: &str,
    ) -> Read<T> {
        Err(Box::new(Finding::new(code, message, self.place(start), label)))
    }

    pub fn expected<T>(&mut self, what: &str) -> Read<T> {
        let (start, next) = (self.at, self.peek().filter(|&c| !is_line_end(c)));
        self.at += next.map_or(0, char::len_utf8);
        let found = match (next, next.and_then(invisible_name)) {
            (Some(c), Some(name)) => {
                format!("an invisible character: {name} (U+{:04X})", u32::from(c))
            }
            (Some(c), None) => format!("`{c}`"),
            (None, _) => "the end of the line".to_owned(),
        };
        self.fail(
            DiagnosticCode::Syntax,
            start,
            &format!("expected {what}, found {found}"),
            "NLTK cannot read this",
        )
    }

    /// Reports that the text from `start` to here cannot carry over.
    pub fn unsupported(&mut self, start: usize, what: &str, help: &str) {
        let message = format!("{what} cannot be imported");
        self.findings
            .push(findings::unsupported(self.options, message, self.place(start)).help(help));
        self.dropped.push(self.since(start));
    }

    /// Reports that the text from `start` to here means something else after the import.
    pub fn changed(&mut self, start: usize, message: &str, label: &str) {
        self.findings.push(findings::changed(message, self.place(start), label));
    }
}
