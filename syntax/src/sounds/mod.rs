//! The block `sounds {...}`, which has a class or a sound rule on each line.
//!
//! To the rest of the reader the block is one lexeme, since `/`, `_` and the arrow mean other things
//! in it. `read` parses its lines.

mod read;

use std::fmt;

pub(crate) use read::block;

use crate::enclosed::unclosed_end;
use crate::lexer::{Kind, Lexeme, gap, lexeme};
use crate::{Problem, Span, quote};

/// `sounds {...}`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SoundBlock {
    /// Its classes and rules, in the order written.
    pub lines: Vec<SoundLine>,
    /// The mistakes in its lines. The reader gives a block that has any as a broken statement.
    pub(crate) problems: Vec<Problem>,
}

/// One line of the block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SoundLine {
    /// `V = Back | "e i"`: a name, and the strings and classes that list its members.
    Class(SoundItem, Vec<SoundItem>),
    /// `"{A}" -> "a" / Back C* _`
    Rule(RewriteRule),
}

/// `TARGET -> OUTPUT / LEFT _ RIGHT`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RewriteRule {
    /// What it replaces: at least one item.
    pub target: Vec<SoundItem>,
    /// What it puts there: at least one item.
    pub output: Vec<SoundItem>,
    /// What must stand before the target.
    pub left: Vec<Context>,
    /// What must stand after the target.
    pub right: Vec<Context>,
    /// The whole rule.
    pub span: Span,
}

/// A quoted string, or the name of a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SoundItem {
    /// The letters, or the name with its label, as in `V_1`. It is in NFC.
    pub text: String,
    /// Whether it is a name.
    pub is_class: bool,
    /// The span includes the quotes.
    pub span: Span,
}

impl SoundItem {
    /// The name of a class without its label.
    pub fn class(&self) -> &str {
        &self.text[..self.text.len() - crate::chars::label_length(&self.text)]
    }
}

/// A part of a context.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Context {
    /// A string or a class.
    Item(SoundItem),
    /// `+`, `^` or `$`.
    Boundary(Boundary),
    /// `C*`
    Star(Box<Context>),
    /// `C?`
    Optional(Box<Context>),
    /// `(C V | "a")`
    Either(Vec<Vec<Context>>),
}

/// What a context can ask of the place between two letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// `+`: the letters on its two sides belong to different pieces.
    Joint,
    /// `^`
    Start,
    /// `$`
    End,
}

fn spaced(parts: &[impl fmt::Display]) -> String {
    parts.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for SoundItem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_class { f.write_str(&self.text) } else { f.write_str(&quote(&self.text)) }
    }
}

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Item(item) => item.fmt(f),
            Self::Boundary(Boundary::Joint) => f.write_str("+"),
            Self::Boundary(Boundary::Start) => f.write_str("^"),
            Self::Boundary(Boundary::End) => f.write_str("$"),
            Self::Star(part) => write!(f, "{part}*"),
            Self::Optional(part) => write!(f, "{part}?"),
            Self::Either(options) => {
                let options: Vec<_> = options.iter().map(|option| spaced(option)).collect();
                write!(f, "({})", options.join(" | "))
            }
        }
    }
}

impl fmt::Display for RewriteRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}", spaced(&self.target), spaced(&self.output))?;
        if self.left.is_empty() && self.right.is_empty() {
            return Ok(());
        }
        write!(f, " / {}", format!("{} _ {}", spaced(&self.left), spaced(&self.right)).trim())
    }
}

/// The lexemes of `text` from the offset `at` on, as they are inside a block.
pub(crate) fn lexemes(text: &str, mut at: usize) -> impl Iterator<Item = Lexeme> {
    std::iter::from_fn(move || {
        let next = gap(text, at);
        let (kind, length) = lexeme(&text[next.end..]);
        let (glued, starts_line) = (next.end == at, next.line_start.is_some());
        at = next.end + length;
        let span = Span::new(next.end, at);
        (kind != Kind::End).then_some(Lexeme { kind, glued, starts_line, span })
    })
}

/// The offset after the `}` that closes the block at `at`. The search stops at another block, so
/// that many unclosed ones are read in linear time.
fn closed_end(text: &str, at: usize) -> Option<usize> {
    let (mut depth, mut before) = (0, "");
    for lexeme in lexemes(text, at) {
        match lexeme.kind {
            Kind::OpenBrace if before == "sounds" => return None,
            Kind::OpenBrace => depth += 1,
            Kind::CloseBrace if depth == 1 => return Some(lexeme.span.end as usize),
            Kind::CloseBrace => depth -= 1,
            _ => {}
        }
        before = &text[lexeme.span.range()];
    }
    None
}

/// The block that the `{` at `at` starts, if it starts one. Without its `}`, it ends with the last
/// indented line.
pub(crate) fn enclosed(text: &str, at: usize, before: Option<&Lexeme>) -> Option<(Kind, usize)> {
    before.filter(|before| &text[before.span.range()] == "sounds")?;
    let end = closed_end(text, at).unwrap_or_else(|| unclosed_end(text, at, text.len()));
    Some((Kind::Sounds, end - at))
}
