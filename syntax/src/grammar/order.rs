//! Constraints, and the domains that list them.

use nom::Parser;
use nom::sequence::delimited;

use super::category::{Place, starts_features, unlabelled};
use super::weight::otherwise;
use super::{Expected, Input, Parsed, bracketed, need, number, sign};
use crate::ast::{Chain, Domain, Link, Relation, Side};
use crate::chars::is_number;
use crate::lexer::Kind;

fn side<'p, 'a>(input: Input<'p, 'a>, expected: Expected) -> Parsed<'p, 'a, Side<'a>> {
    let next = input.skip(1);
    let goes_on = next.glues(Kind::OpenBracket)
        || next.glues(Kind::OpenParen)
        || next.kind() == Kind::Ampersand;
    if is_number(input.source()) && !goes_on {
        number(expected).map(Side::Token).parse(input)
    } else {
        unlabelled(Place::Side, expected).map(Side::Description).parse(input)
    }
}

/// The relation that comes next, and how many lexemes spell it.
fn relation(input: Input<'_, '_>) -> Option<(Relation, usize)> {
    match input.kind() {
        Kind::Less if input.skip(1).glues(Kind::Less) => Some((Relation::Immediately, 2)),
        Kind::Less => Some((Relation::Precedes, 1)),
        Kind::MuchLess => Some((Relation::Immediately, 1)),
        Kind::Tilde => Some((Relation::Adjacent, 1)),
        _ => None,
    }
}

pub(super) fn chain<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, Chain<'a>> {
    let (mut input, first) = side(start, Expected::Constraint)?;
    let mut links = Vec::<Link<'a>>::new();
    while let Some((relation, length)) = relation(input) {
        let (rest, side) = side(input.skip(length), Expected::Side)?;
        let before = links.last().map_or(&first, |link| &link.side);
        let has_tokens = matches!((before, &side), (Side::Token(_), Side::Token(_)));
        if relation == Relation::Adjacent && !has_tokens {
            return input.fail(Expected::AdjacentTokens);
        }
        links.push(Link { relation, sign: input.until(input.skip(length)), side });
        input = rest;
    }
    if links.is_empty() {
        return input.fail(Expected::Relation);
    }
    let (input, factor) = otherwise(input)?;
    Ok((input, Chain { first, links, factor, span: start.until(input) }))
}

/// Chains with `,` or `;` between them, up to the end of the statement.
pub(super) fn chains<'p, 'a>(mut input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Chain<'a>>> {
    let mut found = Vec::new();
    while !input.is_done() {
        let (rest, next) = chain(input)?;
        found.push(next);
        input = separators(rest, Expected::MoreChains)?.0;
    }
    Ok((input, found))
}

/// The end of the statement, or any run of `,` and `;`.
pub(super) fn separators<'p, 'a>(start: Input<'p, 'a>, expected: Expected) -> Parsed<'p, 'a, ()> {
    let mut input = start;
    while matches!(input.kind(), Kind::Comma | Kind::Semicolon) {
        input = input.skip(1);
    }
    if input.at > start.at || input.is_done() { Ok((input, ())) } else { input.fail(expected) }
}

/// Whether a list of constraints comes next, and not a category.
pub(super) fn starts_list(input: Input<'_, '_>) -> bool {
    matches!(input.kind(), Kind::Less | Kind::OpenBracket) && !starts_features(input)
}

/// `[L]`, or as in the papers `<L>` or `<[L]>`.
pub(super) fn list<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Chain<'a>>> {
    let square = bracketed(chain, Kind::CloseBracket, Expected::MoreConstraints);
    let inside = input.skip(1);
    match input.kind() {
        Kind::OpenBracket if !starts_features(input) => square(input),
        Kind::Less if inside.kind() == Kind::OpenBracket && !starts_features(inside) => {
            delimited(sign(Kind::Less), square, need(Kind::Greater, Expected::DomainEnd))
                .parse(input)
        }
        Kind::Less => bracketed(chain, Kind::Greater, Expected::MoreAngledConstraints)(input),
        _ => input.fail(Expected::ConstraintList),
    }
}

/// `<{1, 3}, H, [L]>`, where the category and the list may come in either order.
pub(super) fn domain<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, Domain<'a>> {
    let open = start.skip(1);
    let close = match open.kind() {
        Kind::OpenBrace => Kind::CloseBrace,
        Kind::OpenBracket => Kind::CloseBracket,
        _ => return open.fail(Expected::TokenSet),
    };
    let (mut input, tokens) =
        bracketed(number(Expected::Token), close, Expected::MoreTokens)(open)?;
    if tokens.is_empty() {
        return open.skip(1).fail(Expected::Token);
    }
    let (mut category, mut constraints) = (None, None);
    while input.kind() == Kind::Comma {
        input = input.skip(1);
        if starts_list(input) && constraints.is_none() {
            (input, constraints) = list.map(Some).parse(input)?;
        } else if input.kind() != Kind::Greater && !starts_list(input) && category.is_none() {
            let named = unlabelled(Place::Other, Expected::DomainCategory);
            (input, category) = named.map(Some).parse(input)?;
        } else {
            break;
        }
    }
    let (rest, _) = need(Kind::Greater, Expected::DomainEnd)(input)?;
    if category.is_none() && tokens.iter().any(|token| token.value != tokens[0].value) {
        return open.fail(Expected::CategoryOfSeveral);
    }
    let constraints = constraints.unwrap_or_default();
    Ok((rest, Domain { tokens, category, constraints, span: start.until(rest) }))
}
