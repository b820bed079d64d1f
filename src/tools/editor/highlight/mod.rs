//! Tells what each stretch of a text is, so that an editor can colour it.

mod grammar;
mod suite;

use std::ops::Range;
use std::path::Path;

pub(super) use grammar::grammar;
pub(crate) use suite::word_at;

use super::open_files::FileKind;
use super::terms::{self, TermRole};

/// What a stretch of text is. See [`highlight`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Highlight {
    /// A comment.
    Comment,
    /// Quoted words, a path or a gloss.
    String,
    /// A regular expression.
    Pattern,
    /// A word of the notation, or the star before a sentence.
    Keyword,
    /// An arrow, a relation or another sign. Brackets and punctuation have no highlight.
    Operator,
    /// A token, a label, a factor or a count.
    Number,
    /// A variable of a statement or of a term, `_`, `$n`, or a column of a table.
    Variable,
    /// A feature.
    Feature,
    /// A bare name as a feature's value or a term's argument.
    Value,
    /// A category, a type, or a class of sounds.
    Category,
    /// A constant of a term, or the code of a warning.
    Constant,
}

impl Highlight {
    /// Its name in lower case, such as `category`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Comment => "comment",
            Self::String => "string",
            Self::Pattern => "pattern",
            Self::Keyword => "keyword",
            Self::Operator => "operator",
            Self::Number => "number",
            Self::Variable => "variable",
            Self::Feature => "feature",
            Self::Value => "value",
            Self::Category => "category",
            Self::Constant => "constant",
        }
    }
}

/// The highlights of a text, as ranges of bytes in order. No two overlap, and none has a line end.
///
/// The text may be half written. It is read as a suite if `path` ends in `.test`, and a table in
/// `.csv` or `.tsv` has no highlights. No file is read and nothing is checked, so this is quick
/// enough for every keystroke.
///
/// ```
/// let text = "np[case: nom] -> \"I\"";
/// let all = gidlp::highlight("toy.gidlp", text).into_iter();
/// let shown: Vec<_> = all.map(|(at, kind)| format!("{} {}", kind.name(), &text[at])).collect();
/// assert_eq!(shown, ["category np", "feature case", "value nom", "operator ->", "string \"I\""]);
/// ```
pub fn highlight(path: impl AsRef<Path>, text: &str) -> Vec<(Range<usize>, Highlight)> {
    match FileKind::of(path.as_ref()) {
        FileKind::Grammar => grammar(text),
        FileKind::Suite => suite::suite(text),
        FileKind::Table => Vec::new(),
    }
}

/// The highlights of a text so far.
struct Highlights<'t> {
    text: &'t str,
    found: Vec<(Range<usize>, Highlight)>,
}

impl Highlights<'_> {
    /// Adds a range, or lengthens the last one if it is of the same kind and touches it, as the
    /// parts of `0.25` do.
    fn add(&mut self, range: Range<usize>, kind: Highlight) {
        let mut start = range.start;
        for line in self.text[range].split(['\r', '\n']) {
            let end = start + line.len();
            match self.found.last_mut() {
                _ if line.is_empty() => {}
                Some((last, own)) if last.end == start && *own == kind => last.end = end,
                _ => self.found.push((start..end, kind)),
            }
            start = end + 1;
        }
    }

    /// Adds a term with its braces.
    fn add_term(&mut self, range: Range<usize>) {
        for part in terms::parts(&self.text[range.clone()], range.start) {
            let kind = match part.role {
                TermRole::Token(_) | TermRole::Variable(_) => Highlight::Variable,
                TermRole::Constant => Highlight::Constant,
                TermRole::Other(kind) => kind,
            };
            self.add(part.span.range(), kind);
        }
    }
}
