//! Whole statements.

use nom::Parser;
use nom::combinator::{cond, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::category::{Place, category, type_name, unlabelled};
use super::order::{chains, list, separators, starts_list};
use super::rule::{rule, words};
use super::weight::otherwise;
use super::{Expected, Input, Parsed, bracketed, end, name, need, number, separated, sign};
use crate::ast::{CategoryKind, Chain, Description, Name, StatementKind, TypeDeclaration, Words};
use crate::lexer::Kind;
use crate::spell::KEYWORDS;

/// The codes of any number of `@allow(...)`.
pub(crate) fn attributes<'p, 'a>(mut input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    let mut codes = Vec::new();
    while input.kind() == Kind::At {
        let open = input.skip(2);
        if input.skip(1).source() != "allow" || open.kind() != Kind::OpenParen {
            return input.fail(Expected::Allow);
        }
        let code = name(Kind::is_text, Expected::Code);
        let (rest, listed) = bracketed(code, Kind::CloseParen, Expected::MoreCodes)(open)?;
        codes.extend(listed);
        input = rest;
    }
    Ok((input, codes))
}

/// The keyword that comes next, unless it is the first name of a constraint.
pub(crate) fn keyword<'a>(input: Input<'_, 'a>) -> Option<&'a str> {
    let (word, next) = (input.source(), input.skip(1));
    let is_start = next.kind() == Kind::OpenParen && matches!(word, "start" | "root");
    (KEYWORDS.contains(&word) && (is_start || !next.goes_on_as_side())).then_some(word)
}

/// A statement without its attributes.
pub(crate) fn statement<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    if input.phrase.arrow.is_some() {
        return rule.map(StatementKind::Rule).parse(input);
    }
    let after = input.skip(1);
    let (rest, kind) = match keyword(input) {
        Some("start" | "root") => start.map(StatementKind::Start).parse(after),
        Some("type") => types.map(StatementKind::Type).parse(after),
        Some("gaps") => (number(Expected::GapCount), otherwise)
            .map(|(most, factor)| StatementKind::Gaps(most, factor))
            .parse(after),
        Some("spell") => spelling(after),
        Some("hide") => terminated(type_names(Expected::HiddenName), end(Expected::MoreHidden))
            .map(StatementKind::Hide)
            .parse(after),
        Some("include") => path.map(StatementKind::Include).parse(after),
        Some(_) => separated(Kind::Comma, restricted).map(StatementKind::Restrict).parse(after),
        None if input.is_done() => Ok((input, StatementKind::Empty)),
        None if input.kind() == Kind::Less => {
            compaction.map(StatementKind::Compaction).parse(input)
        }
        None => chains.map(StatementKind::Constraints).parse(input),
    }?;
    end(Expected::End)(rest).map(|(rest, ())| (rest, kind))
}

/// The optional `, [L]` after a category.
fn listed<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Option<Vec<Chain<'a>>>> {
    let ends = |input: Input<'_, '_>| matches!(input.kind(), Kind::Greater | Kind::CloseParen);
    let has_list = input.kind() == Kind::Comma && !ends(input.skip(1));
    terminated(cond(has_list, preceded(sign(Kind::Comma), list)), opt(sign(Kind::Comma)))
        .parse(input)
}

fn start<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Description<'a>> {
    let (input, (category, inside)) = delimited(
        need(Kind::OpenParen, Expected::StartOpen),
        (unlabelled(Place::Other, Expected::StartCategory), listed),
        need(Kind::CloseParen, Expected::StartEnd),
    )
    .parse(input)?;
    let after = input.skip(1);
    let (rest, outside) = match input.kind() {
        Kind::Colon if after.is_done() => return after.fail(Expected::ConstraintList),
        Kind::Colon | Kind::Semicolon if starts_list(after) => list(after)?,
        Kind::Colon | Kind::Semicolon => chains(after)?,
        _ => (end(Expected::StartConstraints)(input)?.0, Vec::new()),
    };
    let constraints = inside.into_iter().flatten().chain(outside).collect();
    Ok((rest, Description { category, constraints }))
}

fn compaction<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Description<'a>> {
    let inside = (unlabelled(Place::Other, Expected::Compacted), listed);
    delimited(sign(Kind::Less), inside, need(Kind::Greater, Expected::GlobalCompactionEnd))
        .map(|(category, list)| Description { category, constraints: list.unwrap_or_default() })
        .parse(input)
}

fn type_names<'p, 'a: 'p>(
    expected: Expected,
) -> impl Fn(Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    separated(Kind::Comma, type_name(expected))
}

fn types<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, TypeDeclaration<'a>> {
    let names = || type_names(Expected::TypeName);
    let (input, (names, parents)) =
        (names(), opt(preceded(sign(Kind::Less), names()))).parse(input)?;
    let has_features = input.kind() == Kind::OpenBracket;
    let (rest, constraint) =
        cond(has_features, |input| category(input, 0, Expected::Feature)).parse(input)?;
    let constraint = constraint.filter(|category| category.kind != CategoryKind::Any);
    if constraint.as_ref().is_some_and(|category| matches!(category.kind, CategoryKind::All(_))) {
        return input.fail(Expected::MoreTypes);
    }
    if rest.kind() != Kind::Semicolon {
        end(Expected::MoreTypes)(rest)?;
    }
    let (rest, constraints) = chains(separators(rest, Expected::MoreTypes)?.0)?;
    let parents = parents.unwrap_or_default();
    Ok((rest, TypeDeclaration { names, parents, constraint, constraints }))
}

/// What follows `spell`.
fn spelling<'p, 'a>(start: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    let letters = |input: Input<'p, 'a>| -> Parsed<'p, 'a, Words<'a>> {
        match words(Expected::Spelled)(input)? {
            (_, letters) if letters.text.contains(char::is_whitespace) => {
                input.fail(Expected::NoSpace)
            }
            read => Ok(read),
        }
    };
    let (input, written) = letters(start)?;
    if written.text.is_empty() {
        return start.fail(Expected::SomeLetters);
    }
    if input.source() != "as" {
        return input.fail(Expected::As);
    }
    let (rest, (typed, ())) = (letters, end(Expected::OneSpelling)).parse(input.skip(1))?;
    Ok((rest, StatementKind::Spell(written, typed)))
}

fn path<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    let (rest, span) = need(Kind::Quoted, Expected::FileName)(input)?;
    Ok((rest, Name { text: input.unquoted(), span }))
}

/// A path of `restrict`. A `.` that closes the statement is not part of it.
fn restricted<'p, 'a>(mut input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    let mut steps = Vec::new();
    loop {
        let (rest, step) = name(Kind::is_text, Expected::Path)(input)?;
        if steps.len() == crate::MAX_NESTING {
            return input.fail(Expected::LessNesting);
        }
        steps.push(step);
        if rest.kind() != Kind::Dot || rest.is_done() {
            return Ok((rest, steps));
        }
        input = rest.skip(1);
    }
}
