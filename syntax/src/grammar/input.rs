//! What the productions read, and what they give back.

use std::borrow::Cow;

use nom::error::{ErrorKind, ParseError};
use nom::{Mode, OutputMode, PResult, Parser};

use super::Expected;
use crate::Span;
use crate::ast::{Name, Words};
use crate::chars::{nfc, plain_name, straight_quote};
use crate::lexer::Kind;
use crate::split::LexedStatement;
use crate::stream::Stream;

/// The rest of a statement. `'p` is the lifetime of its lexemes, and `'a` that of the file's text.
pub(crate) type Input<'p, 'a> = Stream<&'p LexedStatement<'a>>;

/// The rest of the statement and what was read, or why nothing was.
pub(crate) type Parsed<'p, 'a, T> = nom::IResult<Input<'p, 'a>, T, ParseFailure>;

/// Any parser that reads a `T` from a statement.
pub(crate) trait Production<'p, 'a: 'p, T>:
    Parser<Input<'p, 'a>, Output = T, Error = ParseFailure>
{
}

impl<'p, 'a: 'p, T, P> Production<'p, 'a, T> for P where
    P: Parser<Input<'p, 'a>, Output = T, Error = ParseFailure>
{
}

/// Why a statement could not be read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParseFailure {
    /// The index of the lexeme that does not fit.
    pub at: usize,
    pub expected: Expected,
}

impl ParseError<Input<'_, '_>> for ParseFailure {
    /// nom calls this for a form that does not start here. Nobody sees the value: either another
    /// alternative is read, or an `expect` further out says what was expected.
    fn from_error_kind(input: Input<'_, '_>, _: ErrorKind) -> Self {
        Self { at: input.at, expected: Expected::End }
    }

    fn append(_: Input<'_, '_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// A kind of lexeme reads one lexeme of that kind, and gives its span.
impl<'p, 'a> Parser<Input<'p, 'a>> for Kind {
    type Output = Span;
    type Error = ParseFailure;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn process<M: OutputMode>(
        &mut self,
        input: Input<'p, 'a>,
    ) -> PResult<M, Input<'p, 'a>, Span, ParseFailure> {
        if input.kind() == *self {
            return Ok((input.skip(1), M::Output::bind(|| input.span())));
        }
        Err(nom::Err::Error(M::Error::bind(|| {
            ParseFailure::from_error_kind(input, ErrorKind::Tag)
        })))
    }
}

impl<'p, 'a> Input<'p, 'a> {
    /// The statement from the lexeme with the index `at`.
    pub fn new(lexed: &'p LexedStatement<'a>, at: usize) -> Self {
        Self::over(lexed, at..lexed.end())
    }

    /// The kind of the next lexeme.
    #[inline]
    pub fn kind(self) -> Kind {
        self.source.kind(self.at)
    }

    /// The span of the next lexeme.
    #[inline]
    pub(super) fn span(self) -> Span {
        self.source.span(self.at)
    }

    /// The next lexeme as it is written.
    #[inline]
    pub(super) fn text(self) -> &'a str {
        self.source.source(self.at)
    }

    /// Whether the next lexeme touches the one before it, with no space between them.
    #[inline]
    pub(super) fn is_glued(self) -> bool {
        self.source.get(self.at).glued
    }

    /// The kind of the statement's arrow, if it has one.
    pub(super) fn arrow(self) -> Option<Kind> {
        self.source.arrow.map(|at| self.source.kind(at))
    }

    /// The span from here to the last lexeme before `rest`.
    #[inline]
    pub(super) fn until(self, rest: Self) -> Span {
        Span { start: self.span().start, end: rest.back().span().end }
    }

    /// Whether nothing is left but the `.` or `;` that may close a statement.
    pub fn is_done(self) -> bool {
        self.at >= self.source.closing
    }

    /// Says that the form which is being tried does not start here.
    pub(super) fn no_match<T>(self) -> Parsed<'p, 'a, T> {
        Err(nom::Err::Error(ParseFailure::from_error_kind(self, ErrorKind::Tag)))
    }

    /// Ends the statement with a mistake at the next lexeme.
    pub(super) fn fail<T>(self, expected: Expected) -> Parsed<'p, 'a, T> {
        Err(nom::Err::Failure(ParseFailure { at: self.at, expected }))
    }

    /// The name that the next lexeme spells.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn name(self) -> Name<'a> {
        let text = match self.kind() {
            Kind::Backquoted => nfc(self.text().trim_matches('`')),
            Kind::Quoted => self.words().text,
            _ if self.source.is_ascii => Cow::Borrowed(self.text()),
            _ => plain_name(self.text()),
        };
        Name { text, span: self.span() }
    }

    /// The words that the next lexeme quotes.
    #[inline]
    pub fn words(self) -> Words<'a> {
        let text = match self.unquoted() {
            text if self.source.is_ascii => text,
            Cow::Borrowed(text) => nfc(text),
            Cow::Owned(text) => Cow::Owned(nfc(&text).into_owned()),
        };
        Words { text, span: self.span() }
    }

    /// The next lexeme without its first and last character, which are quotes, slashes or braces.
    pub(super) fn enclosed(self) -> &'a str {
        enclosed(self.text())
    }

    /// What stands between the quotes of the next lexeme, with its escapes resolved.
    pub(super) fn unquoted(self) -> Cow<'a, str> {
        unquoted(self.text())
    }
}

/// What stands between the quotes of `quoted`, with its escapes resolved.
#[inline]
pub(crate) fn unquoted(quoted: &str) -> Cow<'_, str> {
    let inside = enclosed(quoted);
    if inside.as_bytes().contains(&b'\\') { Cow::Owned(unescaped(inside)) } else { inside.into() }
}

fn unescaped(inside: &str) -> String {
    let (mut text, mut chars) = (String::new(), inside.chars());
    while let Some(c) = chars.next() {
        let escaped = if c == '\\' { chars.next() } else { None };
        text.push(escaped.map_or(c, |c| straight_quote(c).unwrap_or(c)));
    }
    text
}

fn enclosed(lexeme: &str) -> &str {
    let mut chars = lexeme.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}
