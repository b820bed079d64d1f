//! The combinators that we add to nom's. Most of them say what a mistake is, and where.
//!
//! Those that categories recurse through take and give plain closures. Calling a closure needs less
//! stack than `Parser::parse` does in a build without optimisation.

use nom::branch::alt;
use nom::combinator::{not, peek};
use nom::{Complete, Emit, OutputM};

use super::Expected;
use super::input::{Input, Parsed, Production};
use crate::Span;
use crate::lexer::Kind;

/// Reads nothing, and gives the place that has been reached.
pub(super) fn here<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Input<'p, 'a>> {
    Ok((input, input))
}

/// `parser`, with the span of what it reads.
pub(super) fn spanned<'p, 'a: 'p, T>(
    mut parser: impl Production<'p, 'a, T>,
) -> impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, (T, Span)> {
    move |input: Input<'p, 'a>| {
        parser.parse(input).map(|(rest, read)| (rest, (read, input.until(rest))))
    }
}

/// `parser`, if no space stands before it. So `np[f: x]` has features, and `np [f: x]` has none.
pub(super) fn touching<'p, 'a: 'p, T>(
    mut parser: impl Production<'p, 'a, T>,
) -> impl Production<'p, 'a, T> {
    move |input: Input<'p, 'a>| {
        if input.is_glued() { parser.parse(input) } else { input.no_match() }
    }
}

/// `parser`, which must come next.
pub(crate) fn expect<'p, 'a: 'p, T>(
    expected: Expected,
    mut parser: impl Production<'p, 'a, T>,
) -> impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, T> {
    // This is what `parser.parse(input)` calls. Calling it directly saves a frame of stack.
    move |input: Input<'p, 'a>| match parser.process::<OutputM<Emit, Emit, Complete>>(input) {
        Err(nom::Err::Error(_)) => input.fail(expected),
        read => read,
    }
}

/// Reads nothing. It is a mistake if `parser` could be read next.
pub(super) fn forbid<'p, 'a: 'p, T>(
    expected: Expected,
    parser: impl Production<'p, 'a, T>,
) -> impl Production<'p, 'a, ()> {
    expect(expected, not(parser))
}

/// `parser`. It is a mistake at the start of what was read if that is not valid.
pub(super) fn ensure<'p, 'a: 'p, T>(
    expected: Expected,
    mut parser: impl Production<'p, 'a, T>,
    mut is_valid: impl FnMut(&T) -> bool,
) -> impl Production<'p, 'a, T> {
    move |input: Input<'p, 'a>| match parser.parse(input) {
        Ok((_, read)) if !is_valid(&read) => input.fail(expected),
        read => read,
    }
}

/// `parser`, as a member of a list that may hold it only `most` times. The count is kept in the
/// parser that is returned, so each list needs a new one.
pub(super) fn at_most<'p, 'a: 'p, T>(
    most: usize,
    expected: Expected,
    mut parser: impl Production<'p, 'a, T>,
) -> impl Production<'p, 'a, T> {
    let mut count = 0;
    move |input: Input<'p, 'a>| {
        let (rest, read) = parser.parse(input)?;
        count += 1;
        if count <= most { Ok((rest, read)) } else { input.fail(expected) }
    }
}

/// From one to `most` of `item`, with `separator` between them. Unlike nom's `separated_list1`, it
/// calls `item` in one place, so the optimiser can build each item right in the list.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn separated<'p, 'a: 'p, T>(
    most: usize,
    too_many: Expected,
    mut separator: impl Production<'p, 'a, ()>,
    mut item: impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, T>,
) -> impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, Vec<T>> {
    move |mut input: Input<'p, 'a>| {
        let mut items = Vec::with_capacity(4);
        loop {
            let (rest, next) = item(input)?;
            items.push(next);
            if items.len() > most {
                return input.fail(too_many);
            }
            match separator.parse(rest) {
                Ok((after, ())) => input = after,
                Err(_) => return Ok((rest, items)),
            }
        }
    }
}

/// The sign `open`, and then `inside` one level of nesting deeper.
pub(super) fn nested<'p, 'a: 'p, T>(
    open: Kind,
    mut inside: impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, T>,
) -> impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, T> {
    move |input: Input<'p, 'a>| match input.deeper() {
        _ if input.kind() != open => input.no_match(),
        None => input.fail(Expected::LessNesting),
        Some(deeper) => inside(deeper.skip(1)).map(|(rest, read)| (rest.shallower(), read)),
    }
}

/// `a, b]` or `a, b,]` or `]`: any number of `item` with commas between them, and then `close`.
/// `more` is what is expected after an item.
pub(super) fn comma_list<'p, 'a: 'p, T>(
    mut item: impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, T>,
    mut close: impl Production<'p, 'a, Span> + Copy,
    more: Expected,
) -> impl FnMut(Input<'p, 'a>) -> Parsed<'p, 'a, Vec<T>> {
    move |mut input: Input<'p, 'a>| {
        let mut items = Vec::new();
        loop {
            if let Ok((rest, _)) = close.parse(input) {
                return Ok((rest, items));
            }
            let (rest, next) = item(input)?;
            items.push(next);
            (input, _) = expect(more, alt((Kind::Comma, peek(close))))(rest)?;
        }
    }
}
