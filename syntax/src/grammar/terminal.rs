//! The smallest productions: names, quoted words, numbers, labels and keywords.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{eof, not, opt};
use nom::multi::many0_count;
use nom::sequence::terminated;

use super::Expected;
use super::combinator::touching;
use super::input::{Input, Parsed, Production};
use crate::Span;
use crate::ast::{Factor, Name, Number, Words};
use crate::chars::{is_number, label_length, plain_name};
use crate::lexer::Kind::{self, Ampersand, Dot, Minus, OpenBracket, OpenParen, Plus, Quoted};

/// One lexeme that `accepts` takes. The result is the input that starts with that lexeme.
pub(super) fn lexeme<'p, 'a: 'p>(
    accepts: impl Fn(Input<'p, 'a>) -> bool,
) -> impl Production<'p, 'a, Input<'p, 'a>> {
    move |input: Input<'p, 'a>| {
        if accepts(input) { Ok((input.skip(1), input)) } else { input.no_match() }
    }
}

/// The end of the statement, where only a closing `.` or `;` may be left.
pub(crate) fn end<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    if input.is_done() { Ok((input, ())) } else { input.no_match() }
}

/// A name that is written exactly as `text`, such as the `as` of a spelling.
pub(super) fn literal<'p, 'a: 'p>(text: &'static str) -> impl Production<'p, 'a, Span> {
    lexeme(move |next| next.text() == text).map(Input::span)
}

/// A keyword at the head of a statement or clause. No name is reserved, so in `weight < size` and
/// `type[f: x] < b` the first name is a category, and no keyword.
pub(super) fn keyword<'p, 'a: 'p>(text: &'static str) -> impl Production<'p, 'a, Span> {
    terminated(literal(text), not(more_of_constraint))
}

/// A sign which shows that the name before it is the first side of a constraint.
pub(super) fn more_of_constraint<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Span> {
    alt((lexeme(|next| next.kind().is_relation()).map(Input::span), more_of_category)).parse(input)
}

/// A sign which shows that the name before it is only the start of a category: `np(`, `np[`, `np &`.
pub(super) fn more_of_category<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Span> {
    alt((touching(OpenParen), touching(OpenBracket), Ampersand)).parse(input)
}

/// `case`, `` `a b` `` or `"a b"`: the name of a feature, or the code of a warning.
pub(super) fn name<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    lexeme(|next| next.kind().is_text()).map(Input::name).parse(input)
}

/// The name of a type. It may also be `+` or `-`, but it is never `_`.
pub(super) fn type_name<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    lexeme(|next| next.kind().is_name() && next.text() != "_").map(Input::name).parse(input)
}

/// `"dog"`, `"hot dog"` or `""`
pub(super) fn words<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Words<'a>> {
    lexeme(|next| next.kind() == Quoted).map(Input::words).parse(input)
}

/// `"lexicon.gidlp"`. It is not put into NFC, since the file system may tell the two forms apart.
pub(super) fn file_name<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    lexeme(|next| next.kind() == Quoted)
        .map(|quoted| Name { text: quoted.unquoted(), span: quoted.span() })
        .parse(input)
}

/// `12`
pub(super) fn number<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Number> {
    let (_, digits) = lexeme(|next| is_number(next.text())).parse(input)?;
    with_value(input, digits.text(), digits.span())
}

/// Whether the next lexeme is nothing but a label and touches what it labels, as the `_2` of
/// `np(acc)_2` does. A label may also be written `₂`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn is_label(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Name
        && input.is_glued()
        && label_length(input.text()) == input.text().len()
}

/// The label that ends the next lexeme, such as the `_2` of `np_2`, which the lexer takes for one name.
pub(super) fn label_in_name<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Number> {
    let (text, end) = (input.text(), input.span().end);
    let label = &text[text.len() - label_length(text)..];
    with_value(input, &plain_name(label)[1..], Span { start: end - label.len() as u32, end })
}

/// Reads the next lexeme as the number that has these digits.
fn with_value<'p, 'a>(input: Input<'p, 'a>, digits: &str, span: Span) -> Parsed<'p, 'a, Number> {
    match digits.parse() {
        Ok(value) => Ok((input.skip(1), Number { value, span })),
        Err(_) => input.fail(Expected::SmallerNumber),
    }
}

/// `0.25` or `1e-6`, after `weight` or `else`.
pub(super) fn factor<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Factor<'a>> {
    let (rest, ()) = numeral(input)?;
    let span = input.until(rest);
    let text = &input.source.text[span.range()];
    if is_decimal(text) { Ok((rest, Factor { text, span })) } else { input.no_match() }
}

/// Names, dots and signs that touch each other. To the lexer, `0.25` is three lexemes.
fn numeral<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    let part = || (not(end), alt((Kind::Name, Dot, Plus, Minus)));
    (part(), many0_count(touching(part()))).map(drop).parse(input)
}

/// The place after the numeral that comes next, whether or not it is a valid number.
pub(crate) fn numeral_end<'p, 'a>(input: Input<'p, 'a>) -> Input<'p, 'a> {
    numeral(input).map_or(input, |(rest, ())| rest)
}

/// Whether `text` is a number such as `1`, `-0.25` or `2.5e-6`.
pub(crate) fn is_decimal(text: &str) -> bool {
    let whole = || (opt(one_of::<_, _, ()>("+-")), digit1);
    (whole(), opt((char('.'), digit1)), opt((one_of("eE"), whole())), eof).parse(text).is_ok()
}
