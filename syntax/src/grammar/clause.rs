//! The clauses that follow the `;` of a rule or an entry.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, peek, value, verify};
use nom::multi::{many_till, separated_list1};
use nom::sequence::{preceded, terminated};

use super::Expected;
use super::combinator::{at_most, comma_list, expect, spanned, touching};
use super::input::{Input, Parsed};
use super::order::{chain, domain, separators};
use super::terminal::{end, factor, keyword, lexeme, literal, number, words};
use crate::Span;
use crate::ast::{Clause, Gloss, Means, Piece, Weight, Words, Wrap};
use crate::enclosed::without_comments;
use crate::lexer::Kind::{self, CloseParen, Dot, OpenParen};

/// `; 1 < 2, <{1, 2}, h>; weight 0.5`, up to the end of the statement. There may be no clause.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn clauses<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Clause<'a>>> {
    if input.is_done() { Ok((input, Vec::new())) } else { clause_list(input) }
}

fn clause_list<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Clause<'a>>> {
    let clause = alt((
        at_most(1, Expected::OneWrap, wrap).map(Clause::Wrap),
        weight.map(Clause::Weight),
        at_most(1, Expected::OneMeans, means).map(Clause::Means),
        at_most(1, Expected::OneGloss, gloss).map(Clause::Gloss),
        domain.map(Clause::Domain),
        chain.map(Clause::Chain),
    ));
    let separators = || expect(Expected::MoreClauses, separators);
    preceded(separators(), many_till(terminated(clause, separators()), end))
        .map(|(clauses, ())| clauses)
        .parse(input)
}

/// `weight 0.7`
fn weight<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Weight<'a>> {
    spanned(preceded(keyword("weight"), expect(Expected::Factor, factor)))
        .map(|(factor, span)| Weight { factor, span })
        .parse(input)
}

/// `gloss "house"`
fn gloss<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Gloss<'a>> {
    spanned(preceded(keyword("gloss"), expect(Expected::Gloss, words)))
        .map(|(words, span)| Gloss { text: words.text, span })
        .parse(input)
}

/// `means {$2($1)}`. The braces and all between them are one lexeme, which `term::read` reads later.
fn means<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Means<'a>> {
    let braces = expect(Expected::Term, lexeme(|next| next.kind() == Kind::Term));
    spanned(preceded(keyword("means"), braces))
        .map(|(braces, span)| Means {
            text: without_comments(braces.enclosed()),
            term: Span { start: braces.span().start + 1, end: span.end - 1 },
            span,
        })
        .parse(input)
}

/// `wrap(2 1.left, 1.head, "")`
fn wrap<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Wrap> {
    let parts = comma_list(wrap_part, CloseParen, Expected::MoreParts);
    let (rest, parts) = preceded((literal("wrap"), touching(OpenParen)), parts).parse(input)?;
    match parts.try_into() {
        Ok(parts) => Ok((rest, Wrap { parts, span: input.until(rest) })),
        Err(_) => input.fail(Expected::ThreeParts),
    }
}

/// `2 1.left`, or `""` for a part that has no piece.
fn wrap_part<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Piece>> {
    let empty = verify(words, |words: &Words<'_>| words.text.is_empty());
    alt((value(Vec::new(), empty), separated_list1(peek(Kind::Name), wrap_piece))).parse(input)
}

/// `1.left`, `1.head` or `1.right`, or a bare `1` for all three.
fn wrap_piece<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Piece> {
    let part =
        alt((value(0, literal("left")), value(1, literal("head")), value(2, literal("right"))));
    spanned((expect(Expected::Piece, number), opt(preceded(Dot, expect(Expected::PartName, part)))))
        .map(|((token, part), span)| Piece { token, part, span })
        .parse(input)
}
