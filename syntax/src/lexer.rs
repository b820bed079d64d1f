//! Cuts text into lexemes: names, quoted text and signs.
//!
//! "Token" is kept for a daughter's number, so the pieces of a statement are called lexemes.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while};
use nom::character::complete::anychar;
use nom::combinator::{map, recognize, value};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::chars::{continues_name, is_letter, is_line_end, is_space, straight_quote};
use crate::{Span, enclosed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A bare name, with its label if it has one. Numbers are names too.
    Name,
    Backquoted,
    Quoted,
    /// `/.../`
    Pattern,
    /// `{...}` after `means`.
    Term,
    /// `{...}` after `sounds`.
    Sounds,
    Plus,
    Minus,
    Arrow,
    OrderedArrow,
    /// `<`. The grammar joins two of them to `<<`, since they may also open two lists.
    Less,
    /// `≪`
    MuchLess,
    Greater,
    Tilde,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Colon,
    Equals,
    Dot,
    Bar,
    Ampersand,
    /// `++` or `⊕`
    Append,
    Question,
    Star,
    At,
    /// A quote or backquote with the rest of its line.
    UnclosedQuote,
    /// A `/` that starts a pattern, with the rest of its line.
    UnclosedPattern,
    /// A `{` that starts a term, with the rest of its statement.
    UnclosedTerm,
    /// Quoted text with an escape that means nothing.
    BadEscape,
    /// `// ...` or `/* ... */`
    ForeignComment,
    /// A character that the notation has no use for.
    Stray,
    /// Past the statement's last lexeme.
    End,
}

impl Kind {
    pub fn is_arrow(self) -> bool {
        matches!(self, Self::Arrow | Self::OrderedArrow)
    }

    /// Whether it is a name, bare or in any kind of quotes. A feature can have no other name.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Name | Self::Backquoted | Self::Quoted)
    }

    /// Whether it can name a type, as `+` and `-` can too.
    pub fn is_name(self) -> bool {
        self.is_text() || matches!(self, Self::Plus | Self::Minus)
    }

    pub fn is_relation(self) -> bool {
        matches!(self, Self::Less | Self::MuchLess | Self::Tilde)
    }

    /// Whether the lexeme is a mistake in itself, as an unclosed quote is.
    pub fn is_bad(self) -> bool {
        matches!(self, Self::UnclosedQuote | Self::BadEscape | Self::ForeignComment | Self::Stray)
            || matches!(self, Self::UnclosedPattern | Self::UnclosedTerm)
    }

    /// What closes it, if it is `(`, `[` or `{`.
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenBracket => Some(Self::CloseBracket),
            Self::OpenBrace => Some(Self::CloseBrace),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace)
    }

    pub fn starts_category(self) -> bool {
        self.is_name() || matches!(self, Self::Question | Self::Less | Self::OpenBracket)
    }

    pub fn ends_category(self) -> bool {
        self.is_name() || self.is_closer() || self == Self::Greater
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub kind: Kind,
    /// Whether it touches the lexeme before it.
    pub glued: bool,
    pub starts_line: bool,
    pub span: Span,
}

/// The end of a run of white space and comments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// The start of the next lexeme, or the end of the text.
    pub end: usize,
    /// The start of that lexeme's line, if the run holds a line end.
    pub line_start: Option<usize>,
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// Skips white space and comments from `at` on.
#[inline(always)]
pub(crate) fn gap(text: &str, mut at: usize) -> Gap {
    let mut line_start = None;
    loop {
        // Most gaps are one space or none, and this skips them without a branch.
        at += usize::from(text.as_bytes().get(at) == Some(&b' '));
        match text.as_bytes().get(at) {
            Some(b'&'..=b'~') | None => break,
            Some(b' ') => at += 1,
            Some(b'\n' | b'\r') => {
                at += 1;
                line_start = Some(at);
            }
            Some(b'#' | b'%') => at = line_end(text, at),
            Some(b'!' | b'"' | b'$') => break,
            Some(_) => match text[at..].chars().next() {
                Some(c) if is_space(c) => at += c.len_utf8(),
                _ => break,
            },
        }
    }
    Gap { end: at, line_start }
}

/// Where the line that holds `at` ends.
pub(crate) fn line_end(text: &str, at: usize) -> usize {
    let rest = &text.as_bytes()[at..];
    at + rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len())
}

/// The line end that `text` uses first, or LF.
pub fn newline(text: &str) -> &'static str {
    match text.as_bytes()[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// The kind and the length of the lexeme at `at`. The lexeme `before` it matters in three cases: `/`
/// starts a pattern after an arrow, `{` starts a term after `means` or a block after `sounds`, and
/// `++` is one sign after a category. Elsewhere that is the name `+` with a repeat sign.
#[inline(always)]
pub(crate) fn lexeme_after(text: &str, at: usize, before: Option<&Lexeme>) -> (Kind, usize) {
    let enclosed = match text.as_bytes().get(at) {
        Some(b'/') => enclosed::pattern(text, at, before),
        Some(b'{') => {
            enclosed::term(text, at, before).or_else(|| crate::sounds::enclosed(text, at, before))
        }
        Some(b'+')
            if text[at..].starts_with("++") && before.is_some_and(|it| it.kind.ends_category()) =>
        {
            Some((Kind::Append, 2))
        }
        _ => None,
    };
    if let Some(enclosed) = enclosed { enclosed } else { lexeme(&text[at..]) }
}

/// The kind and the length of the lexeme that `rest` starts with, if it is no pattern or term.
#[inline(always)]
pub(crate) fn lexeme(rest: &str) -> (Kind, usize) {
    let kind = match rest.as_bytes() {
        [] => return (Kind::End, 0),
        [byte, ..] if IN_NAME[usize::from(*byte)] => {
            let length = plain_length(rest.as_bytes());
            let may_go_on = matches!(rest.as_bytes().get(length), Some(b'>' | b'\'' | 0x80..));
            return (Kind::Name, if may_go_on { name_length(rest, length) } else { length });
        }
        [b'-', b'>', ..] => return (Kind::Arrow, 2),
        [b'=', b'>', ..] => return (Kind::OrderedArrow, 2),
        [b'"', inside @ ..] if let Some(length) = plainly_quoted(inside) => {
            return (Kind::Quoted, length + 2);
        }
        [byte, ..] => match byte {
            b'+' => Kind::Plus,
            b'-' => Kind::Minus,
            b'<' => Kind::Less,
            b'>' => Kind::Greater,
            b'~' => Kind::Tilde,
            b'(' => Kind::OpenParen,
            b')' => Kind::CloseParen,
            b'[' => Kind::OpenBracket,
            b']' => Kind::CloseBracket,
            b'{' => Kind::OpenBrace,
            b'}' => Kind::CloseBrace,
            b',' => Kind::Comma,
            b';' => Kind::Semicolon,
            b':' => Kind::Colon,
            b'=' => Kind::Equals,
            b'.' => Kind::Dot,
            b'|' => Kind::Bar,
            b'&' => Kind::Ampersand,
            b'?' => Kind::Question,
            b'*' => Kind::Star,
            b'@' => Kind::At,
            _ => {
                let (after, kind) = longer(rest).unwrap_or(("", Kind::Stray));
                return (kind, rest.len() - after.len());
            }
        },
    };
    (kind, 1)
}

/// The length of what stands before the closing `"`, if that is ASCII without an escape.
#[inline]
fn plainly_quoted(inside: &[u8]) -> Option<usize> {
    let end = inside.iter().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\' | 0x80..))?;
    (inside[end] == b'"').then_some(end)
}

/// A lexeme that is neither an ASCII sign nor a name that starts with an ASCII letter.
fn longer(input: &str) -> Lexed<'_, Kind> {
    alt((quoted, name, backquoted, foreign_comment, map(anychar, printed_sign))).parse(input)
}

fn printed_sign(c: char) -> Kind {
    match c {
        '→' => Kind::Arrow,
        '⇒' => Kind::OrderedArrow,
        '≪' => Kind::MuchLess,
        '⊕' => Kind::Append,
        '⟨' => Kind::Less,
        '⟩' => Kind::Greater,
        _ => Kind::Stray,
    }
}

/// The ASCII characters that may stand anywhere in a name.
static IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

fn name(input: &str) -> Lexed<'_, Kind> {
    if !input.starts_with(is_letter) {
        return Err(nom::Err::Error(()));
    }
    Ok((&input[name_length(input, 0)..], Kind::Name))
}

/// How many of the first bytes are [`IN_NAME`] or `-`. Large grammars are mostly long names, so it tests
/// eight bytes at a time: `within` sets the high bit of each byte that lies in a range.
#[inline(always)]
fn plain_length(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let within = |low: u64, first: u8, last: u8| {
        (low + ONES * u64::from(0x80 - first)) & !(low + ONES * u64::from(0x7F - last))
    };
    let (chunks, rest) = bytes.as_chunks::<8>();
    for (chunk, at) in chunks.iter().zip((0..).step_by(8)) {
        let word = u64::from_le_bytes(*chunk);
        let low = word & (ONES * 0x7F);
        let plain = within(low | (ONES * 0x20), b'a', b'z')
            | within(low, b'0', b'9')
            | within(low, b'_', b'_')
            | within(low, b'-', b'-');
        let others = (!plain | word) & (ONES * 0x80);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
    }
    8 * chunks.len()
        + rest.iter().take_while(|&&byte| IN_NAME[usize::from(byte)] || byte == b'-').count()
}

/// The length of the name that `input` starts with, which is known to reach as far as `at`.
fn name_length(input: &str, mut at: usize) -> usize {
    let bytes = input.as_bytes();
    loop {
        at += plain_length(&bytes[at..]);
        match bytes.get(at) {
            // The dashes of `->` and of a mistaken `-->` belong to the arrow.
            Some(b'>') if bytes[..at].ends_with(b"--") => return at - 2,
            Some(b'>') if bytes[..at].ends_with(b"-") => return at - 1,
            Some(b'\'') => at += 1,
            Some(0x80..) => {
                let before = input[..at].chars().next_back().unwrap_or(' ');
                match input[at..].chars().next() {
                    Some(c) if continues_name(before, c) => at += c.len_utf8(),
                    _ => return at,
                }
            }
            _ => return at,
        }
    }
}

fn backquoted(input: &str) -> Lexed<'_, Kind> {
    let inside = (tag("`"), take_till(|c| c == '`' || is_line_end(c)));
    let end = alt((value(Kind::Backquoted, tag("`")), value(Kind::UnclosedQuote, tag(""))));
    preceded(inside, end).parse(input)
}

fn foreign_comment(input: &str) -> Lexed<'_, Kind> {
    let to_line_end = recognize((alt((tag("//"), tag("/*"))), take_while(|c| !is_line_end(c))));
    value(Kind::ForeignComment, alt((block_comment, to_line_end))).parse(input)
}

/// `/* ... */`. It stops at another `/*`, so that many unclosed ones are read in linear time.
fn block_comment(input: &str) -> Lexed<'_, &str> {
    let (inside, _) = tag("/*")(input)?;
    match inside.as_bytes().windows(2).position(|pair| pair == b"*/" || pair == b"/*") {
        Some(at) => tag("*/")(&inside[at..]),
        None => Err(nom::Err::Error(())),
    }
}

/// Whether `\` may stand before `c`.
pub(crate) fn is_escapable(c: char) -> bool {
    c == '\\' || straight_quote(c).is_some()
}

/// Quoted text. A word processor may have curled only some quotes, so a curly quote can close a
/// straight one and the other way round. But between two straight quotes a curly one is ordinary
/// text, so that `"“"` is a word.
fn quoted(input: &str) -> Lexed<'_, Kind> {
    let (inside, open) = anychar(input)?;
    let quote = straight_quote(open).ok_or(nom::Err::Error(()))?;
    let mut kind = Kind::Quoted;
    let (mut curly_end, mut has_curly) = (None, false);
    let mut chars = inside.chars();
    loop {
        let rest = chars.as_str();
        let Some(c) = chars.next().filter(|&c| !is_line_end(c)) else {
            return Ok(curly_end.unwrap_or((rest, Kind::UnclosedQuote)));
        };
        let after = chars.as_str();
        let goes_on = || after.starts_with(char::is_alphabetic);
        if c == '\\' {
            curly_end = None;
            if after.starts_with(is_escapable) {
                chars.next();
            } else {
                kind = Kind::BadEscape;
            }
        } else if c == quote {
            return Ok(curly_end.filter(|_| goes_on()).unwrap_or((after, kind)));
        } else if straight_quote(c) == Some(quote) && !(quote == '\'' && goes_on()) {
            // After a straight quote, the first curly one may be the end, as in `"a” | "b"`. It is
            // not if a letter follows, since it then opens a quotation.
            let may_end = !std::mem::replace(&mut has_curly, true) && !goes_on();
            if open != quote || (may_end && is_next_alternative(after)) {
                return Ok((after, kind));
            }
            curly_end = curly_end.or(may_end.then_some((after, kind)));
        }
    }
}

/// Whether `text` starts with ` | "`.
fn is_next_alternative(text: &str) -> bool {
    text.strip_prefix(" | ").is_some_and(|rest| rest.starts_with(|c| straight_quote(c).is_some()))
}

/// The lexemes from `at`, where one starts, to the end of its line.
pub(crate) fn rest_of_line(text: &str, at: usize) -> impl Iterator<Item = Lexeme> {
    let (mut at, mut before) = (at, None);
    std::iter::from_fn(move || {
        let Gap { end: start, line_start: None } = gap(text, at) else { return None };
        let (kind, length) = lexeme_after(text, start, before.as_ref());
        let (glued, span) = (start == at, Span::new(start, start + length));
        at = start + length;
        before = (kind != Kind::End).then_some(Lexeme { kind, glued, starts_line: false, span });
        before
    })
}

/// The comments of a text, except for those inside terms, each from its `#` or `%` to the end of
/// its line.
pub fn comments(text: &str) -> impl Iterator<Item = Span> {
    let (mut at, mut before) = (0, None);
    std::iter::from_fn(move || {
        loop {
            let start = text.len() - text[at..].trim_start().len();
            if text[start..].starts_with(['#', '%']) {
                at = line_end(text, start);
                return Some(Span::new(start, at));
            }
            let (kind, length) = lexeme_after(text, start, before.as_ref());
            if kind == Kind::End {
                return None;
            }
            let (glued, span) = (start == at, Span::new(start, start + length));
            (at, before) = (start + length, Some(Lexeme { kind, glued, starts_line: false, span }));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_ends_at_the_same_bytes_wherever_they_stand() {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..11).map(move |at| (byte, at))) {
            let mut bytes = *b"aZ_09azAZ_0";
            bytes[at] = byte;
            assert_eq!(
                plain_length(&bytes),
                if IN_NAME[usize::from(byte)] || byte == b'-' { 11 } else { at }
            );
        }
    }
}
