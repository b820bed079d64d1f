//! Factors: `weight F` and `else F`.

use super::{Expected, Input, Parsed};
use crate::ast::{Factor, Weight};
use crate::chars::is_number;
use crate::lexer::Kind;

/// Whether `text` is a number such as `1`, `-0.25` or `2.5e-6`.
pub(crate) fn is_decimal(text: &str) -> bool {
    fn unsigned(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    let (mantissa, exponent) =
        unsigned(text).split_once(['e', 'E']).unwrap_or((unsigned(text), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    is_number(whole) && is_number(fraction) && is_number(unsigned(exponent))
}

/// The place after the touching names, dots and signs that come next. To the lexer, `0.25` is three.
pub(crate) fn numeral_end<'p, 'a>(start: Input<'p, 'a>) -> Input<'p, 'a> {
    let mut input = start;
    while matches!(input.kind(), Kind::Name | Kind::Dot | Kind::Plus | Kind::Minus)
        && (input.at == start.at || input.is_glued())
        && !input.is_done()
    {
        input = input.skip(1);
    }
    input
}

fn factor<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Factor<'a>> {
    let rest = numeral_end(input);
    let span = if rest.at > input.at { input.until(rest) } else { input.span().before() };
    match &input.phrase.text[span.range()] {
        text if is_decimal(text) => Ok((rest, Factor { text, span })),
        _ => input.fail(Expected::Factor),
    }
}

/// `else F`, if it comes next.
pub(super) fn otherwise<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Option<Factor<'a>>> {
    if input.source() != "else" {
        return Ok((input, None));
    }
    factor(input.skip(1)).map(|(rest, factor)| (rest, Some(factor)))
}

/// Whether `weight F` comes next, and not a constraint on a category of that name.
pub(super) fn starts_weight(input: Input<'_, '_>) -> bool {
    input.source() == "weight" && !input.skip(1).goes_on_as_side()
}

pub(super) fn weight<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, Weight<'a>> {
    let (rest, factor) = factor(start.skip(1))?;
    Ok((rest, Weight { factor, span: start.until(rest) }))
}
