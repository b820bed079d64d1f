//! Rules and lexical entries.

use nom::Parser;
use nom::combinator::cond;

use super::category::{Place, category, ends_in_label, is_label, starts_features, unlabelled};
use super::order::{chain, domain, separators};
use super::{Expected, Input, Parsed, bracketed, need, number, separated};
use crate::ast::{
    Body, Category, Clause, Daughter, Filler, Number, Piece, Repeat, Rule, Words, Wrap,
};
use crate::chars::{label_length, plain_name};
use crate::lexer::Kind;
use crate::{MAX_DAUGHTERS, Span};

/// The mother, and the span of its brackets if it has them.
pub(crate) fn mother<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, (Category<'a>, Option<Span>)> {
    let (input, compact) = open_compaction(start);
    let (mut input, mother) = unlabelled(Place::Mother, Expected::Mother)(input)?;
    if compact {
        input = need(Kind::CloseBracket, Expected::CompactionEnd)(input)?.0;
    }
    if is_label(input) {
        return input.fail(Expected::NoLabel(Place::Mother));
    }
    Ok((input, (mother, compact.then(|| start.until(input)))))
}

pub(super) fn rule<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Rule<'a>> {
    let (input, (mother, brackets)) = mother(input)?;
    if !input.kind().is_arrow() {
        return input.fail(Expected::Arrow);
    }
    let (ordered, arrow) = (input.kind() == Kind::OrderedArrow, input.span());
    let (input, (body, without_comma)) = body(input.skip(1))?;
    let (input, clauses) = clauses(input)?;
    match without_comma {
        // Only now, since the two repairs make sense only if all the rest is right.
        Some(at) if !ordered => Input { at, ..input }.fail(Expected::Comma),
        _ => Ok((input, Rule { mother, brackets, ordered, arrow, body, clauses })),
    }
}

fn open_compaction<'p, 'a>(input: Input<'p, 'a>) -> (Input<'p, 'a>, bool) {
    let compact = input.kind() == Kind::OpenBracket && !starts_features(input);
    (input.skip(usize::from(compact)), compact)
}

fn ends_body(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Semicolon || input.is_done()
}

/// What follows the arrow, and the index of the first daughter that has no comma before it.
fn body<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, (Body<'a>, Option<usize>)> {
    let next = input.skip(1);
    if input.kind() == Kind::Quoted && (next.kind() == Kind::Bar || ends_body(next)) {
        let (rest, entries) = separated(Kind::Bar, words)(input)?;
        if !ends_body(rest) {
            return rest.fail(Expected::MoreWords);
        }
        return Ok((rest, (Body::Entries(entries), None)));
    }
    daughters.map(|(daughters, at)| (Body::Daughters(daughters), at)).parse(input)
}

fn words<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Words<'a>> {
    let (rest, _) = need(Kind::Quoted, Expected::Word)(input)?;
    Ok((rest, input.words()))
}

/// The daughters, and the index of the first that has no comma before it.
pub(crate) fn daughters<'p, 'a>(
    mut input: Input<'p, 'a>,
) -> Parsed<'p, 'a, (Vec<Daughter<'a>>, Option<usize>)> {
    let (mut found, mut without_comma) = (Vec::new(), None);
    loop {
        let (rest, next) = daughter(input)?;
        if found.len() == MAX_DAUGHTERS {
            return input.fail(Expected::FewerDaughters);
        }
        found.push(next);
        input = if rest.kind() == Kind::Comma {
            rest.skip(1)
        } else if ends_body(rest) {
            return Ok((rest, (found, without_comma)));
        } else if rest.kind().starts_category() || starts_splice(rest) {
            without_comma.get_or_insert(rest.at);
            rest
        } else {
            return rest.fail(Expected::MoreDaughters);
        };
    }
}

fn starts_splice(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Dot && input.skip(1).glues(Kind::Dot)
}

pub(crate) fn daughter<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, Daughter<'a>> {
    let (input, compact) = open_compaction(start);
    let (mut repeat, mut label) = (Repeat::Once, None);
    let (mut input, filler) = if input.kind() == Kind::Quoted {
        words.map(Filler::Words).parse(input)?
    } else {
        let (rest, category) = if starts_splice(input) {
            repeat = Repeat::Splice;
            category(input.skip(2), 0, Expected::Spliced)?
        } else {
            category(input, 0, Expected::Daughter)?
        };
        if ends_in_label(&category, rest) {
            label = Some(label_of(rest.back())?.1);
        }
        (rest, Filler::Category(category))
    };
    // A label and a repeat sign come in either order, and the label may be inside the brackets.
    let mut is_open = compact;
    loop {
        if is_label(input) {
            if label.is_some() {
                return input.fail(Expected::OneLabel);
            }
            (input, label) = label_of.map(Some).parse(input)?;
        } else if is_open {
            (input, is_open) = (need(Kind::CloseBracket, Expected::CompactionEnd)(input)?.0, false);
        } else if let Some(sign) = repeat_sign(input) {
            if repeat != Repeat::Once {
                return input.fail(Expected::OneRepeat);
            }
            (input, repeat) = (input.skip(1), sign);
        } else {
            return Ok((
                input,
                Daughter { filler, label, repeat, compact, span: start.until(input) },
            ));
        }
    }
}

fn repeat_sign(input: Input<'_, '_>) -> Option<Repeat> {
    match input.kind() {
        _ if !input.is_glued() => None,
        Kind::Question => Some(Repeat::Optional),
        Kind::Star => Some(Repeat::Star),
        Kind::Plus => Some(Repeat::Plus),
        _ => None,
    }
}

/// The label that ends the next lexeme.
fn label_of<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Number> {
    let (source, end) = (input.source(), input.span().end);
    let length = label_length(source);
    match plain_name(&source[source.len() - length..])[1..].parse() {
        Ok(value) => {
            Ok((input.skip(1), Number { value, span: Span { start: end - length as u32, end } }))
        }
        Err(_) => input.fail(Expected::SmallerNumber),
    }
}

fn clauses<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Clause<'a>>> {
    let (mut found, mut has_wrap) = (Vec::new(), false);
    let (mut input, ()) = separators(input, Expected::MoreClauses)?;
    while !input.is_done() {
        let (rest, clause) = if input.source() == "wrap" && input.skip(1).glues(Kind::OpenParen) {
            if std::mem::replace(&mut has_wrap, true) {
                return input.fail(Expected::OneWrap);
            }
            wrap.map(Clause::Wrap).parse(input)?
        } else if input.kind() == Kind::Less {
            domain.map(Clause::Domain).parse(input)?
        } else {
            chain.map(Clause::Chain).parse(input)?
        };
        found.push(clause);
        input = separators(rest, Expected::MoreClauses)?.0;
    }
    Ok((input, found))
}

fn wrap<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Wrap> {
    let (rest, parts) = bracketed(part, Kind::CloseParen, Expected::MoreParts)(input.skip(1))?;
    match parts.try_into() {
        Ok(parts) => Ok((rest, Wrap { parts, span: input.until(rest) })),
        Err(_) => input.fail(Expected::ThreeParts),
    }
}

fn part<'p, 'a>(mut input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Piece>> {
    let mut pieces = Vec::new();
    if input.kind() == Kind::Quoted && input.unquoted().is_empty() {
        return Ok((input.skip(1), pieces));
    }
    while pieces.is_empty() || input.kind() == Kind::Name {
        let (rest, token) = number(Expected::Piece)(input)?;
        let (rest, part) = cond(rest.kind() == Kind::Dot, part_name).parse(rest)?;
        pieces.push(Piece { token, part, span: input.until(rest) });
        input = rest;
    }
    Ok((input, pieces))
}

/// `.left`, `.head` or `.right`.
fn part_name<'p, 'a>(dot: Input<'p, 'a>) -> Parsed<'p, 'a, u8> {
    let input = dot.skip(1);
    match ["left", "head", "right"].iter().position(|&name| name == input.source()) {
        Some(part) => Ok((input.skip(1), part as u8)),
        None => input.fail(Expected::PartName),
    }
}
