//! Categories. `depth` is the number of brackets and path steps around the one being read.

use std::borrow::Cow;

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::preceded;

use super::{Expected, Input, Parsed, bracketed, name, need, separated, sign};
use crate::ast::{Category, CategoryKind, Feature, List, Name, Structure};
use crate::chars::{label_length, plain_name};
use crate::lexer::Kind;
use crate::{MAX_NESTING, Span};

/// Where a whole category stands, other than as a daughter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Mother,
    Side,
    Other,
}

/// A whole category that takes no label.
pub(crate) fn unlabelled<'p, 'a: 'p>(
    place: Place,
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    move |input| {
        let (rest, category) = category(input, 0, expected)?;
        if ends_in_label(&category, rest) {
            rest.back().fail(Expected::NoLabel(place))
        } else if is_label(rest) {
            rest.fail(Expected::NoLabel(place))
        } else {
            Ok((rest, category))
        }
    }
}

/// Whether the last lexeme of a whole category, which `rest` follows, holds a label too.
pub(super) fn ends_in_label(category: &Category<'_>, rest: Input<'_, '_>) -> bool {
    category.span.end < rest.back().span().end
}

/// Whether the next lexeme is a label on what it follows.
pub(super) fn is_label(input: Input<'_, '_>) -> bool {
    input.glues(Kind::Name) && label_length(input.source()) == input.source().len()
}

/// Whether features come next, and not a compacted node or a list of constraints.
pub(crate) fn starts_features(input: Input<'_, '_>) -> bool {
    if input.kind() != Kind::OpenBracket {
        return false;
    }
    let mut input = input.skip(1);
    if matches!(input.kind(), Kind::Plus | Kind::Minus) {
        let name = input.skip(1);
        return name.kind().is_text() && name.is_glued() && !is_label(name);
    }
    while input.kind().is_text() && input.skip(1).kind() == Kind::Dot {
        input = input.skip(2);
    }
    input.kind().is_text() && matches!(input.skip(1).kind(), Kind::Colon | Kind::Equals)
}

/// A category. At depth 0, a label at the end of its last name is left out of it and of its span.
#[inline(always)]
pub(super) fn category<'p, 'a>(
    input: Input<'p, 'a>,
    depth: usize,
    expected: Expected,
) -> Parsed<'p, 'a, Category<'a>> {
    // Most categories are a bare name in ASCII.
    let (rest, source) = (input.skip(1), input.source());
    if input.kind() == Kind::Name
        && !matches!(rest.kind(), Kind::OpenParen | Kind::OpenBracket | Kind::Ampersand)
        && source.is_ascii()
        && source != "_"
        && (depth > 0 || label_length(source) == 0)
    {
        return Ok((
            rest,
            Category { kind: CategoryKind::Name(source.into()), span: input.span() },
        ));
    }
    compound(input, depth, expected)
}

fn compound<'p, 'a>(
    input: Input<'p, 'a>,
    depth: usize,
    expected: Expected,
) -> Parsed<'p, 'a, Category<'a>> {
    let (rest, first) = conjunct(input, depth, expected)?;
    let next = |input| conjunct(input, depth, Expected::Conjunct);
    if rest.kind() == Kind::Ampersand { conjunction(first, rest, next) } else { Ok((rest, first)) }
}

/// A feature's value or a term's argument: a category in which `|` joins names.
fn value<'p, 'a>(
    input: Input<'p, 'a>,
    depth: usize,
    expected: Expected,
) -> Parsed<'p, 'a, Category<'a>> {
    if matches!(input.skip(1).kind(), Kind::Comma | Kind::CloseBracket | Kind::CloseParen) {
        return category(input, depth, expected);
    }
    let (rest, first) = either(input, depth, expected)?;
    let next = |input| either(input, depth, Expected::Conjunct);
    if rest.kind() == Kind::Ampersand { conjunction(first, rest, next) } else { Ok((rest, first)) }
}

/// `a|b`, or any other conjunct.
fn either<'p, 'a>(
    input: Input<'p, 'a>,
    depth: usize,
    expected: Expected,
) -> Parsed<'p, 'a, Category<'a>> {
    if !input.kind().is_name() || input.skip(1).kind() != Kind::Bar {
        return match conjunct(input, depth, expected)? {
            (rest, _) if rest.kind() == Kind::Bar => input.fail(Expected::Alternative),
            read => Ok(read),
        };
    }
    let alternative = |input: Input<'p, 'a>| match input.skip(1) {
        next if next.glues(Kind::OpenBracket) || next.glues(Kind::OpenParen) => {
            input.fail(Expected::Alternative)
        }
        _ => type_name(Expected::Alternative)(input),
    };
    let (rest, names) = separated(Kind::Bar, alternative)(input)?;
    Ok((rest, Category { kind: CategoryKind::Either(names), span: input.until(rest) }))
}

/// The name of a type, which `_` is not.
pub(super) fn type_name<'p, 'a: 'p>(
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    move |input| match input.source() {
        "_" => input.fail(expected),
        _ => name(Kind::is_name, expected)(input),
    }
}

fn conjunction<'p, 'a>(
    first: Category<'a>,
    mut input: Input<'p, 'a>,
    conjunct: impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>>,
) -> Parsed<'p, 'a, Category<'a>> {
    let mut span = first.span;
    // `_ & "name"` is the one way to write a daughter whose name holds a backquote.
    let is_filler = first.kind == CategoryKind::Any && input.skip(1).kind() == Kind::Quoted;
    let mut all = if is_filler { Vec::new() } else { vec![first] };
    while input.kind() == Kind::Ampersand {
        let (rest, next) = conjunct(input.skip(1))?;
        span = span.to(next.span);
        all.push(next);
        input = rest;
    }
    let kind = if all.len() == 1 { all.remove(0).kind } else { CategoryKind::All(all) };
    Ok((input, Category { kind, span }))
}

fn conjunct<'p, 'a>(
    input: Input<'p, 'a>,
    depth: usize,
    expected: Expected,
) -> Parsed<'p, 'a, Category<'a>> {
    match input.kind() {
        kind if kind.is_name() => named(input, depth),
        Kind::Question => variable(input, depth),
        Kind::Less => list(input, depth),
        Kind::OpenBracket => {
            let (rest, features) = features(input, depth)?;
            Ok((rest, structure(None, None, features, input.until(rest))))
        }
        _ => input.fail(expected),
    }
}

/// The name that comes next, at depth 0 without its label.
#[inline]
fn stem<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Name<'a>> {
    let (rest, source) = (input.skip(1), input.source());
    let label = if depth == 0 && input.kind() == Kind::Name { label_length(source) } else { 0 };
    if label == 0 {
        return Ok((rest, input.name()));
    }
    let goes_on = rest.glues(Kind::OpenBracket) || rest.glues(Kind::OpenParen);
    if label == source.len() || goes_on || rest.kind() == Kind::Ampersand {
        return input.fail(Expected::LabelLast);
    }
    let span = Span { end: input.span().end - label as u32, ..input.span() };
    Ok((rest, Name { text: plain_name(&source[..source.len() - label]), span }))
}

fn named<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Category<'a>> {
    let (mut rest, name) = stem(input, depth)?;
    let (mut arguments, mut listed, mut span) = (None, Vec::new(), name.span);
    if rest.glues(Kind::OpenParen) {
        let (_, inside) = deeper(rest, depth)?;
        let argument = |input| argument(input, inside);
        let (after, found) = bracketed(argument, Kind::CloseParen, Expected::MoreArguments)(rest)?;
        (rest, arguments, span) = (after, Some(found), input.until(after));
    }
    if rest.glues(Kind::OpenBracket) {
        (rest, listed) = features(rest, depth)?;
        span = input.until(rest);
    }
    let is_any = name.text == "_" && input.kind() == Kind::Name && arguments.is_none();
    Ok((rest, structure(Some(name).filter(|_| !is_any), arguments, listed, span)))
}

#[inline]
fn structure<'a>(
    name: Option<Name<'a>>,
    arguments: Option<Vec<Category<'a>>>,
    features: Vec<Feature<'a>>,
    span: Span,
) -> Category<'a> {
    let kind = if arguments.is_none() && features.is_empty() {
        name.map_or(CategoryKind::Any, |name| CategoryKind::Name(name.text))
    } else {
        CategoryKind::Structure(Box::new(Structure { name, arguments, features }))
    };
    Category { kind, span }
}

/// The depth inside the bracket or path step that comes next.
#[inline]
fn deeper<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, usize> {
    if depth < MAX_NESTING { Ok((input, depth + 1)) } else { input.fail(Expected::LessNesting) }
}

fn variable<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Category<'a>> {
    let named = input.skip(1);
    if !named.glues(Kind::Name) && !named.glues(Kind::Backquoted) {
        return input.fail(Expected::VariableName);
    }
    let (rest, name) = stem(named, depth)?;
    Ok((
        rest,
        Category { kind: CategoryKind::Variable(name.text), span: input.span().to(name.span) },
    ))
}

fn argument<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Category<'a>> {
    let is_whole = matches!(input.skip(1).kind(), Kind::Comma | Kind::CloseParen);
    if is_whole && input.kind() == Kind::Name && input.source().starts_with(char::is_uppercase) {
        let Name { text, span } = input.name();
        return Ok((input.skip(1), Category { kind: CategoryKind::Variable(text), span }));
    }
    value(input, depth, Expected::Argument)
}

fn list<'p, 'a>(start: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Category<'a>> {
    let (_, inside) = deeper(start, depth)?;
    let member = |input| category(input, inside, Expected::Member);
    let (mut input, mut members) = (start.skip(1), Vec::new());
    while input.kind() != Kind::Greater && (input.kind() != Kind::Bar || members.is_empty()) {
        let (rest, next) = member(input)?;
        members.push(next);
        input = match rest.kind() {
            Kind::Greater | Kind::Bar => rest,
            _ => need(Kind::Comma, Expected::MoreMembers)(rest)?.0,
        };
    }
    let (input, rest) = opt(preceded(sign(Kind::Bar), member)).parse(input)?;
    let (input, _) = need(Kind::Greater, Expected::ListEnd)(input)?;
    let kind = CategoryKind::List(Box::new(List { members, rest }));
    Ok((input, Category { kind, span: start.until(input) }))
}

fn features<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Vec<Feature<'a>>> {
    let (_, inside) = deeper(input, depth)?;
    bracketed(|input| feature(input, inside), Kind::CloseBracket, Expected::MoreFeatures)(input)
}

fn feature<'p, 'a>(input: Input<'p, 'a>, depth: usize) -> Parsed<'p, 'a, Feature<'a>> {
    let name = name(Kind::is_text, Expected::Feature);
    if matches!(input.kind(), Kind::Plus | Kind::Minus) {
        if !input.skip(1).is_glued() {
            return input.fail(Expected::Feature);
        }
        let (rest, name) = name(input.skip(1))?;
        let kind = CategoryKind::Name(Cow::Borrowed(input.source()));
        return Ok((rest, Feature { name, value: Category { kind, span: input.span() } }));
    }
    let (input, name) = name(input)?;
    let (rest, value) = match input.kind() {
        Kind::Colon | Kind::Equals => value(input.skip(1), depth, Expected::Value)?,
        Kind::Dot => {
            let (_, inside) = deeper(input, depth)?;
            let (rest, inner) = feature(input.skip(1), inside)?;
            (rest, structure(None, None, vec![inner], input.skip(1).until(rest)))
        }
        _ => return input.fail(Expected::Colon),
    };
    Ok((rest, Feature { name, value }))
}
