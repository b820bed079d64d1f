//! Rules, word rules and lexical entries.

use nom::Parser;
use nom::combinator::cond;

use super::category::{Place, category, ends_in_label, is_label, starts_features, unlabelled};
use super::order::{chain, domain, separators};
use super::weight::{starts_weight, weight};
use super::{Expected, Input, Parsed, bracketed, need, number, separated};
use crate::ast::{
    Body, Category, CategoryKind, Clause, Daughter, Filler, Form, Means, Number, Pattern, Piece,
    Repeat, Rule, Words, Wrap,
};
use crate::chars::{label_length, nfc, plain_name};
use crate::enclosed::without_comments;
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
    let is_entry = input.kind() == Kind::Quoted && (next.kind() == Kind::Bar || ends_body(next));
    if is_entry || input.kind() == Kind::Pattern {
        let (rest, entries) = separated(Kind::Bar, form)(input)?;
        if !ends_body(rest) {
            return rest.fail(Expected::MoreWords);
        }
        return Ok((rest, (Body::Entries(entries), None)));
    }
    match daughters(input)? {
        (rest, (first, _)) if joins_pieces(rest) => match first.len() {
            1 => pieces.map(|pieces| (Body::Pieces(pieces), None)).parse(input),
            _ => rest.fail(Expected::PiecesAlone),
        },
        (rest, (daughters, at)) => Ok((rest, (Body::Daughters(daughters), at))),
    }
}

pub(super) fn words<'p, 'a: 'p>(
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Words<'a>> {
    move |input| need(Kind::Quoted, expected)(input).map(|(rest, _)| (rest, input.words()))
}

/// The text of a pattern or a term, without its delimiters.
fn enclosed<'a>(input: Input<'_, 'a>) -> &'a str {
    &input.source()[1..input.source().len() - 1]
}

fn form<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Form<'a>> {
    if input.kind() != Kind::Pattern {
        return words(Expected::Word).map(Form::Words).parse(input);
    }
    Ok((input.skip(1), Form::Pattern(Pattern { text: nfc(enclosed(input)), span: input.span() })))
}

/// Whether the `+` of a word rule comes next. Under `=>`, which needs no commas, it is a daughter.
fn joins_pieces(input: Input<'_, '_>) -> bool {
    let (phrase, next) = (input.phrase, input.skip(1));
    input.kind() == Kind::Plus
        && !input.is_glued()
        && next.kind() != Kind::Comma
        && !ends_body(next)
        && phrase.arrow.is_some_and(|arrow| phrase.kind(arrow) == Kind::Arrow)
}

fn pieces<'p, 'a>(mut input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Daughter<'a>>> {
    let mut found = Vec::new();
    loop {
        let (rest, piece) = daughter(input)?;
        match &piece.filler {
            _ if found.len() == MAX_DAUGHTERS => return input.fail(Expected::FewerDaughters),
            _ if piece.compact || piece.repeat == Repeat::Splice => {
                return input.fail(Expected::PlainPiece);
            }
            Filler::Words(words) if words.text.contains(char::is_whitespace) => {
                return input.fail(Expected::NoSpace);
            }
            _ => found.push(piece),
        }
        input = match rest.kind() {
            _ if joins_pieces(rest) => rest.skip(1),
            _ if ends_body(rest) => return Ok((rest, found)),
            Kind::Comma => return rest.fail(Expected::PiecesAlone),
            _ => return rest.fail(Expected::MorePieces),
        };
    }
}

/// The daughters up to the clauses or to a `+` that joins pieces, and the index of the first that
/// has no comma before it.
pub(crate) fn daughters<'p, 'a>(
    mut input: Input<'p, 'a>,
) -> Parsed<'p, 'a, (Vec<Daughter<'a>>, Option<usize>)> {
    // Each daughter is a lexeme at least, and mostly one or two.
    let most = input.phrase.end().saturating_sub(input.at).min(16);
    let (mut found, mut without_comma) = (Vec::with_capacity(most), None);
    loop {
        let rest = match bare_name(input) {
            Some(name) => {
                let (kind, span) = (CategoryKind::Name(name.into()), input.span());
                let filler = Filler::Category(Category { kind, span });
                let (label, repeat) = (None, Repeat::Once);
                found.push(Daughter { filler, label, repeat, compact: false, span });
                input.skip(1)
            }
            None => {
                let (rest, next) = daughter(input)?;
                found.push(next);
                rest
            }
        };
        if found.len() > MAX_DAUGHTERS {
            return input.fail(Expected::FewerDaughters);
        }
        input = if rest.kind() == Kind::Comma {
            rest.skip(1)
        } else if ends_body(rest) || joins_pieces(rest) {
            return Ok((rest, (found, without_comma)));
        } else if rest.kind().starts_category() || starts_splice(rest) {
            without_comma.get_or_insert(rest.at);
            rest
        } else {
            return rest.fail(Expected::MoreDaughters);
        };
    }
}

/// The next daughter, if it is just a name in ASCII. In a large grammar most are.
#[inline(always)]
fn bare_name<'a>(input: Input<'_, 'a>) -> Option<&'a str> {
    let [own, next, ..] = input.phrase.lexemes.get(input.at..)? else { return None };
    let ends = matches!(next.kind, Kind::Comma | Kind::Semicolon | Kind::End)
        || next.kind == Kind::Name && !next.glued;
    let name = (own.kind == Kind::Name && ends).then(|| &input.phrase.text[own.span.range()])?;
    (name.is_ascii() && name != "_" && label_length(name) == 0).then_some(name)
}

fn starts_splice(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Dot && input.skip(1).glues(Kind::Dot)
}

pub(crate) fn daughter<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, Daughter<'a>> {
    let (input, compact) = open_compaction(start);
    let (mut repeat, mut label) = (Repeat::Once, None);
    let (mut input, filler) = if input.kind() == Kind::Quoted {
        words(Expected::Word).map(Filler::Words).parse(input)?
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
    let (mut found, mut has_wrap, mut has_means) = (Vec::new(), false, false);
    let (mut input, ()) = separators(input, Expected::MoreClauses)?;
    while !input.is_done() {
        let (rest, clause) = if input.source() == "wrap" && input.skip(1).glues(Kind::OpenParen) {
            if std::mem::replace(&mut has_wrap, true) {
                return input.fail(Expected::OneWrap);
            }
            wrap.map(Clause::Wrap).parse(input)?
        } else if starts_weight(input) {
            weight.map(Clause::Weight).parse(input)?
        } else if input.source() == "means" && !input.skip(1).goes_on_as_side() {
            if std::mem::replace(&mut has_means, true) {
                return input.fail(Expected::OneMeans);
            }
            means.map(Clause::Means).parse(input)?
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

fn means<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, Means<'a>> {
    let (rest, braced) = need(Kind::Term, Expected::Term)(start.skip(1))?;
    let term = Span { start: braced.start + 1, end: braced.end - 1 };
    let text = without_comments(enclosed(start.skip(1)));
    Ok((rest, Means { text, term, span: start.until(rest) }))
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
