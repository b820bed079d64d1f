//! The formatted lines, with their comments and the blank lines between them.

use unicode_width::UnicodeWidthStr;

use super::WIDTH;

pub(super) struct Page<'a> {
    text: String,
    pub newline: &'static str,
    /// Consecutive lines that end in a comment. They are held back until the run ends, so that
    /// their comments can be lined up.
    held: Vec<(String, &'a str)>,
    /// The last line of code, which a comment may still follow.
    last: Option<String>,
    wants_blank: bool,
}

impl<'a> Page<'a> {
    pub fn new(newline: &'static str) -> Self {
        Self { text: String::new(), newline, held: Vec::new(), last: None, wants_blank: false }
    }

    /// Adds a line of code. The gap before it must have been added.
    pub fn code(&mut self, line: String) {
        self.last = Some(line);
    }

    /// Adds the white space and comments that end the last line of code and lead to the next.
    pub fn gap(&mut self, gap: &'a str, indent: usize) {
        let lines = gap.split("\r\n").flat_map(|part| part.split(['\n', '\r']));
        let mut lines = lines.map(str::trim).peekable();
        if let Some(code) = self.last.take() {
            match lines.next().filter(|comment| !comment.is_empty()) {
                Some(comment) => self.held.push((code, comment)),
                None => self.line(&code),
            }
        }
        while let Some(comment) = lines.next() {
            if !comment.is_empty() {
                self.line(&format!("{:indent$}{comment}", ""));
            } else if lines.peek().is_some() {
                self.release();
                self.wants_blank = !self.text.is_empty();
            }
        }
    }

    pub fn finish(mut self) -> String {
        self.release();
        self.text
    }

    fn line(&mut self, line: &str) {
        self.release();
        self.write(line);
    }

    fn release(&mut self) {
        let held = std::mem::take(&mut self.held);
        let widths = held.iter().map(|(code, _)| code.width());
        let column = widths.filter(|&width| width <= WIDTH).max().unwrap_or(0);
        for (code, comment) in held {
            let padding = column.saturating_sub(code.width());
            self.write(&format!("{code}{:padding$}  {comment}", ""));
        }
    }

    fn write(&mut self, line: &str) {
        if std::mem::take(&mut self.wants_blank) {
            self.text.push_str(self.newline);
        }
        self.text.extend([line, self.newline]);
    }
}
