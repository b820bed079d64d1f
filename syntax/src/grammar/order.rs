//! Constraints on order, and the domains that list them.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, value};
use nom::multi::{many_till, many1, many1_count};
use nom::sequence::{delimited, preceded, terminated};

use super::Expected;
use super::category::{CategoryUse, plain_bracket, unlabelled};
use super::combinator::{comma_list, expect, forbid, here, spanned, touching};
use super::input::{Input, Parsed, Production};
use super::terminal::{end, factor, literal, more_of_category, number};
use crate::ast::{Category, CategoryKind, Chain, Domain, Factor, Link, Number, Relation, Side};
use crate::lexer::Kind::{
    self, CloseBrace, CloseBracket, Comma, Greater, Less, MuchLess, OpenBrace, OpenBracket,
    Semicolon, Tilde,
};

/// `det < n, adj < n; 1 << 2`, up to the end of the statement.
pub(super) fn constraints<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Chain<'a>>> {
    let constraint = terminated(chain, expect(Expected::MoreChains, separators));
    many_till(constraint, end).map(|(chains, ())| chains).parse(input)
}

/// What follows a constraint or a clause: any run of `,` and `;`, or the end of the statement.
pub(super) fn separators<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    alt((many1_count(alt((Comma, Semicolon))).map(drop), end)).parse(input)
}

/// `[det < n, adj < n]`. The papers also write `<[det < n]>` and `<det < n>`.
pub(super) fn constraint_list<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Chain<'a>>> {
    let square =
        || preceded(plain_bracket, comma_list(chain, CloseBracket, Expected::MoreConstraints));
    alt((
        square(),
        delimited(Less, square(), expect(Expected::DomainEnd, Greater)),
        preceded(Less, comma_list(chain, Greater, Expected::MoreAngledConstraints)),
    ))
    .parse(input)
}

/// `1 < 2`, `vf < lb << mf`, `clitic second` or `[case: nom] < [case: acc] else 0.4`
pub(super) fn chain<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Chain<'a>> {
    let (rest, first) = side(Expected::Constraint).parse(input)?;
    let links = alt((many1((here, link)), (here, second).map(|only| vec![only])));
    let (rest, links) = expect(Expected::Relation, links).parse(rest)?;
    let mut left = &first;
    for (sign, Link { relation, side: right, .. }) in &links {
        if *relation == Relation::Adjacent
            && !matches!((left, right), (Side::Token(_), Side::Token(_)))
        {
            return sign.fail(Expected::AdjacentTokens);
        }
        if *relation == Relation::Second && matches!(left, Side::Token(_)) {
            return input.fail(Expected::SecondCategory);
        }
        left = right;
    }
    let (rest, factor) = opt(otherwise).parse(rest)?;
    let links = links.into_iter().map(|(_, link)| link).collect();
    Ok((rest, Chain { first, links, factor, span: input.until(rest) }))
}

/// `< n`, `<< 2` or `~ 2`. The lexer leaves `<<` as two signs, since they may also open two lists.
fn link<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Link<'a>> {
    let relation = alt((
        value(Relation::Immediately, (Less, touching(Less))),
        value(Relation::Immediately, MuchLess),
        value(Relation::Precedes, Less),
        value(Relation::Adjacent, Tilde),
    ));
    (spanned(relation), side(Expected::Side))
        .map(|((relation, sign), side)| Link { relation, sign, side })
        .parse(input)
}

/// `second` or `second after phrase`
fn second<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Link<'a>> {
    let host = preceded(literal("after"), unlabelled(CategoryUse::Side, Expected::Host));
    let (rest, (sign, host)) = (literal("second"), opt(host)).parse(input)?;
    let host = host.unwrap_or(Category { kind: CategoryKind::Any, span: sign });
    Ok((rest, Link { relation: Relation::Second, sign, side: Side::Description(host) }))
}

/// The token `2`, or a description such as `np[case: acc]`. In `3[num: sg]` the number is a type.
fn side<'p, 'a: 'p>(expected: Expected) -> impl Production<'p, 'a, Side<'a>> {
    let token = preceded(not((Kind::Name, more_of_category)), number);
    alt((token.map(Side::Token), unlabelled(CategoryUse::Side, expected).map(Side::Description)))
}

/// `else 0.4`, which turns a constraint into a preference.
pub(super) fn otherwise<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Factor<'a>> {
    preceded(literal("else"), expect(Expected::Factor, factor)).parse(input)
}

/// `<{1, 3}, h, [a < b]>`. The category and the list may come in either order. The list may be left
/// out, and so may the category if there is only one token.
pub(super) fn domain<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Domain<'a>> {
    let tokens = alt((token_set(OpenBrace, CloseBrace), token_set(OpenBracket, CloseBracket)));
    let list = || preceded(Comma, constraint_list);
    let parts = alt((
        (list(), opt(domain_category)).map(|(list, category)| (category, Some(list))),
        (opt(domain_category), opt(list())),
    ));
    let close = (opt(Comma), expect(Expected::DomainEnd, Greater));
    let (rest, (tokens, (category, list))) =
        delimited(Less, (expect(Expected::TokenSet, tokens), parts), close).parse(input)?;
    if category.is_none() && tokens.iter().any(|token| token.value != tokens[0].value) {
        return input.skip(1).fail(Expected::CategoryOfSeveral);
    }
    let constraints = list.unwrap_or_default();
    Ok((rest, Domain { tokens, category, constraints, span: input.until(rest) }))
}

/// `{1, 3}`, or as in the papers `[1, 3]`. It has at least one token.
fn token_set<'p, 'a: 'p>(open: Kind, close: Kind) -> impl Production<'p, 'a, Vec<Number>> {
    let tokens = comma_list(expect(Expected::Token, number), close, Expected::MoreTokens);
    preceded((open, forbid(Expected::Token, close)), tokens)
}

/// The `, h` of a domain.
fn domain_category<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let comma = (Comma, not(alt((Greater, Less, plain_bracket))));
    preceded(comma, unlabelled(CategoryUse::Other, Expected::DomainCategory)).parse(input)
}
