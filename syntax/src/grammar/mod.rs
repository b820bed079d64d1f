//! The grammar of statements, as nom parsers over the lexemes of one statement.
//!
//! Each choice is made by looking ahead, so nothing is read twice. A parser that fails says only
//! where, and what it expected: `mistakes` makes the message.

mod category;
mod expected;
mod order;
mod rule;
mod statement;
mod weight;

use std::borrow::Cow;

use nom::error::{ErrorKind, ParseError};

pub(crate) use category::{Place, starts_features, unlabelled};
pub(crate) use expected::Expected;
pub(crate) use rule::{daughter, daughters, mother};
pub(crate) use statement::{attributes, keyword, statement};
pub(crate) use weight::{is_decimal, numeral_end};

use crate::Span;
use crate::ast::{Name, Number, Words};
use crate::chars::{is_number, nfc, plain_name, straight_quote};
use crate::lexer::Kind;
use crate::split::Phrase;

/// A place in a statement.
#[derive(Clone, Copy)]
pub(crate) struct Input<'p, 'a> {
    phrase: &'p Phrase<'a>,
    pub at: usize,
}

/// Why a statement could not be read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    /// The index of the lexeme.
    pub at: usize,
    pub expected: Expected,
}

pub(crate) type Parsed<'p, 'a, T> = nom::IResult<Input<'p, 'a>, T, Fault>;

impl ParseError<Input<'_, '_>> for Fault {
    fn from_error_kind(input: Input<'_, '_>, _: ErrorKind) -> Self {
        Self { at: input.at, expected: Expected::End }
    }

    fn append(_: Input<'_, '_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'p, 'a> Input<'p, 'a> {
    pub fn new(phrase: &'p Phrase<'a>, at: usize) -> Self {
        Self { phrase, at }
    }

    /// The kind of the next lexeme.
    #[inline]
    pub fn kind(self) -> Kind {
        self.phrase.kind(self.at)
    }

    #[inline]
    fn span(self) -> Span {
        self.phrase.span(self.at)
    }

    #[inline]
    fn source(self) -> &'a str {
        self.phrase.source(self.at)
    }

    #[inline]
    fn is_glued(self) -> bool {
        self.phrase.get(self.at).glued
    }

    /// Whether the next lexeme is a `kind` that touches the one before.
    #[inline]
    fn glues(self, kind: Kind) -> bool {
        self.kind() == kind && self.is_glued()
    }

    #[inline]
    fn skip(self, count: usize) -> Self {
        Self { at: self.at + count, ..self }
    }

    /// The place of the lexeme that was read last.
    #[inline]
    fn back(self) -> Self {
        Self { at: self.at - 1, ..self }
    }

    /// The span from here to the last lexeme before `rest`.
    #[inline]
    fn until(self, rest: Self) -> Span {
        Span { start: self.span().start, end: rest.back().span().end }
    }

    /// Whether nothing is left but the `.` or `;` that may close a statement.
    pub fn is_done(self) -> bool {
        self.at >= self.phrase.closing
    }

    /// Whether the name before this place is the first of a constraint.
    fn goes_on_as_side(self) -> bool {
        self.kind().is_relation()
            || self.kind() == Kind::Ampersand
            || self.glues(Kind::OpenBracket)
            || self.glues(Kind::OpenParen)
    }

    fn fail<T>(self, expected: Expected) -> Parsed<'p, 'a, T> {
        Err(nom::Err::Failure(Fault { at: self.at, expected }))
    }

    /// The name that the next lexeme spells.
    #[inline(always)]
    pub fn name(self) -> Name<'a> {
        let text = match self.kind() {
            Kind::Backquoted => nfc(self.source().trim_matches('`')),
            Kind::Quoted => self.words().text,
            _ => plain_name(self.source()),
        };
        Name { text, span: self.span() }
    }

    /// The words that the next lexeme quotes.
    pub fn words(self) -> Words<'a> {
        let text = match self.unquoted() {
            Cow::Borrowed(text) => nfc(text),
            Cow::Owned(text) => Cow::Owned(nfc(&text).into_owned()),
        };
        Words { text, span: self.span() }
    }

    /// What stands between the quotes of the next lexeme, without escapes.
    fn unquoted(self) -> Cow<'a, str> {
        let mut chars = self.source().chars();
        chars.next();
        chars.next_back();
        if !chars.as_str().contains('\\') {
            return Cow::Borrowed(chars.as_str());
        }
        let mut text = String::new();
        while let Some(c) = chars.next() {
            let escaped = if c == '\\' { chars.next() } else { None };
            text.push(escaped.map_or(c, |c| straight_quote(c).unwrap_or(c)));
        }
        Cow::Owned(text)
    }
}

/// A `kind`, or a soft error for `opt`.
fn sign<'p, 'a: 'p>(kind: Kind) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Span> {
    move |input| {
        if input.kind() == kind {
            Ok((input.skip(1), input.span()))
        } else {
            Err(nom::Err::Error(Fault::from_error_kind(input, ErrorKind::Tag)))
        }
    }
}

/// A `kind` that must come.
fn need<'p, 'a: 'p>(
    kind: Kind,
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Span> {
    move |input| sign(kind)(input).or_else(|_| input.fail(expected))
}

/// The end of the statement.
pub(crate) fn end<'p, 'a: 'p>(expected: Expected) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    move |input| if input.is_done() { Ok((input, ())) } else { input.fail(expected) }
}

/// A lexeme that `accepts` takes, as a name.
fn name<'p, 'a: 'p>(
    accepts: fn(Kind) -> bool,
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    #[inline(always)]
    move |input| {
        if accepts(input.kind()) { Ok((input.skip(1), input.name())) } else { input.fail(expected) }
    }
}

fn number<'p, 'a: 'p>(expected: Expected) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Number> {
    move |input| match input.source().parse() {
        _ if !is_number(input.source()) => input.fail(expected),
        Ok(value) => Ok((input.skip(1), Number { value, span: input.span() })),
        Err(_) => input.fail(Expected::SmallerNumber),
    }
}

/// One or more of `item`, with a `separator` between them.
fn separated<'p, 'a: 'p, T>(
    separator: Kind,
    item: impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, T>,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Vec<T>> {
    move |input| {
        let (mut input, first) = item(input)?;
        let mut items = vec![first];
        while input.kind() == separator {
            let (rest, next) = item(input.skip(1))?;
            items.push(next);
            input = rest;
        }
        Ok((input, items))
    }
}

/// The bracket that comes next, then any number of `item` with commas, then `close`.
fn bracketed<'p, 'a: 'p, T>(
    item: impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, T>,
    close: Kind,
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Vec<T>> {
    move |input| {
        // An item with its comma is mostly three lexemes or more.
        let likely = (input.phrase.end().saturating_sub(input.at) / 3).min(24);
        let (mut input, mut items) = (input.skip(1), Vec::with_capacity(likely));
        while input.kind() != close {
            let (rest, next) = item(input)?;
            items.push(next);
            input = if rest.kind() == close { rest } else { need(Kind::Comma, expected)(rest)?.0 };
        }
        Ok((input.skip(1), items))
    }
}
