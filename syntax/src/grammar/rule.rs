//! The statements that have an arrow: rules, word rules and lexical entries.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, peek, value};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::Expected;
use super::category::{
    CategoryUse, category_without_label, ends_in_label, is_repeated_plus, outer_category,
    plain_bracket, spliced_list, unlabelled,
};
use super::clause::clauses;
use super::combinator::{at_most, ensure, expect, forbid, separated, spanned, touching};
use super::input::{Input, Parsed};
use super::terminal::{end, is_label, label_in_name, lexeme, words};
use crate::ast::{
    Body, Category, CategoryKind, Daughter, Filler, Form, Number, Pattern, Repeat, Rule,
};
use crate::chars::nfc;
use crate::lexer::Kind::{
    self, Arrow, Bar, CloseBracket, Comma, Dot, OpenBracket, OrderedArrow, Plus, Question, Quoted,
    Semicolon, Star,
};
use crate::{MAX_DAUGHTERS, Span};

/// The first daughter that has no comma before it, if there is one.
type MissingComma<'p, 'a> = Option<Input<'p, 'a>>;

/// `s -> np, vp; 1 < 2` or `s => np vp`
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn rule<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Rule<'a>> {
    let arrow = spanned(alt((value(false, Arrow), value(true, OrderedArrow))));
    let (rest, (mother, brackets)) = mother(input)?;
    let (rest, (ordered, arrow)) = expect(Expected::Arrow, arrow)(rest)?;
    let (rest, (body, missing_comma)) = body(rest)?;
    let (rest, clauses) = clauses(rest)?;
    // Only `=>` may do without commas. This is checked last, because its two repairs, commas or
    // another arrow, help only if the rest of the rule is right.
    match missing_comma {
        Some(daughter) if !ordered => daughter.fail(Expected::Comma),
        _ => Ok((rest, Rule { mother, brackets, ordered, arrow, body, clauses })),
    }
}

/// `np`, or the compacted `[np]`, which also gives the span of its brackets.
pub(crate) fn mother<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, (Category<'a>, Option<Span>)> {
    if plain_bracket(input).is_ok() {
        return compacted_mother(input);
    }
    let (rest, mother) = category_without_label(input, CategoryUse::Mother, Expected::Mother)?;
    Ok((rest, (mother, None)))
}

/// `[np]`
fn compacted_mother<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, (Category<'a>, Option<Span>)> {
    let category = unlabelled(CategoryUse::Mother, Expected::Mother);
    let compacted = delimited(OpenBracket, category, expect(Expected::CompactionEnd, CloseBracket));
    let no_label = forbid(Expected::NoLabel(CategoryUse::Mother), lexeme(is_label));
    terminated(spanned(compacted), no_label).map(|(mother, span)| (mother, Some(span))).parse(input)
}

/// What stands between the arrow and the clauses: entries, pieces or daughters. In `"to", vp`
/// the word is a daughter, and no entry.
#[cfg_attr(not(debug_assertions), inline(always))]
fn body<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, (Body<'a>, MissingComma<'p, 'a>)> {
    let first_entry = (Quoted, alt((Bar.map(drop), body_end))).map(drop);
    match alt((Kind::Pattern.map(drop), first_entry)).parse(input) {
        Ok(_) => entries(input).map(|(rest, forms)| (rest, (Body::Entries(forms), None))),
        Err(_) => daughters_or_pieces(input),
    }
}

/// Reads nothing. The body ends at the `;` before the clauses, or with the statement.
#[inline]
fn body_end<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    alt((peek(Semicolon).map(drop), end)).parse(input)
}

/// `"dog"` or `"dog" | "hot dog" | /[0-9]+/`.
fn entries<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Form<'a>>> {
    let form = alt((words.map(Form::Words), pattern.map(Form::Pattern)));
    let forms = separated_list1(Bar, expect(Expected::Word, form));
    terminated(forms, expect(Expected::MoreWords, body_end)).parse(input)
}

/// `/[0-9]+/`
fn pattern<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Pattern<'a>> {
    lexeme(|next| next.kind() == Kind::Pattern)
        .map(|pattern| Pattern { text: nfc(pattern.enclosed()), span: pattern.span() })
        .parse(input)
}

/// `det, n` or `stem + ending`. A piece looks like a daughter, so only a `+` after the first one
/// shows that this is a word rule.
#[cfg_attr(not(debug_assertions), inline(always))]
fn daughters_or_pieces<'p, 'a>(
    input: Input<'p, 'a>,
) -> Parsed<'p, 'a, (Body<'a>, MissingComma<'p, 'a>)> {
    let (rest, (daughters, missing_comma)) = daughters(input)?;
    match joining_plus(rest) {
        Err(_) => Ok((rest, (Body::Daughters(daughters), missing_comma))),
        Ok(_) if daughters.len() > 1 => rest.fail(Expected::PiecesAlone),
        Ok(_) => pieces.map(|pieces| (Body::Pieces(pieces), None)).parse(input),
    }
}

/// `stem + plural? + "s"`
fn pieces<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Daughter<'a>>> {
    let piece = at_most(MAX_DAUGHTERS, Expected::FewerDaughters, one_daughter);
    let piece =
        ensure(Expected::PlainPiece, piece, |it| !it.compact && it.repeat != Repeat::Splice);
    let piece = ensure(
        Expected::NoSpace,
        piece,
        |it| !matches!(&it.filler, Filler::Words(words) if words.text.contains(char::is_whitespace)),
    );
    let after = (forbid(Expected::PiecesAlone, Comma), expect(Expected::MorePieces, body_end));
    terminated(separated_list1(joining_plus, piece), after).parse(input)
}

/// The `+` between two pieces. It has a space before it, since `stem+` is a repeated `stem`. There is
/// none under `=>`, where `a + b` is three daughters, of which the second has the type `+`.
#[inline]
fn joining_plus<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    let plus =
        lexeme(|next| next.kind() == Plus && !next.is_glued() && next.arrow() == Some(Arrow));
    (plus, not(Comma), not(body_end)).map(drop).parse(input)
}

/// `det, adj*, n` or `det adj* n`, up to the clauses or to a `+` that joins pieces.
pub(crate) fn daughters<'p, 'a>(
    input: Input<'p, 'a>,
) -> Parsed<'p, 'a, (Vec<Daughter<'a>>, MissingComma<'p, 'a>)> {
    let mut missing_comma = None;
    let no_comma = |input: Input<'p, 'a>| {
        let starts = alt((
            lexeme(|next| next.kind().starts_category() || is_repeated_plus(next)).map(drop),
            splice_dots,
        ));
        (not(body_end), not(joining_plus), starts).parse(input)?;
        missing_comma.get_or_insert(input);
        Ok((input, ()))
    };
    let comma = alt((Comma.map(drop), no_comma));
    let daughters = separated(MAX_DAUGHTERS, Expected::FewerDaughters, comma, daughter);
    let after = expect(Expected::MoreDaughters, alt((body_end, peek(joining_plus))));
    let (rest, daughters) = terminated(daughters, after).parse(input)?;
    Ok((rest, (daughters, missing_comma)))
}

/// `np`, `"to"`, `..?list`, `[np]`, `np_2`, `adv*` or `[pp_2]+`
#[cfg_attr(not(debug_assertions), inline(always))]
fn daughter<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Daughter<'a>> {
    let compact = plain_bracket(input).is_ok();
    let inside = input.skip(usize::from(compact));
    let (rest, filler, repeat) = match inside.kind() {
        Quoted => (inside.skip(1), Filler::Words(inside.words()), Repeat::Once),
        Dot => splice(inside).map(|(rest, it)| (rest, Filler::Category(it), Repeat::Splice))?,
        _ if is_repeated_plus(inside) => (inside.skip(1), first_plus(inside.span()), Repeat::Plus),
        kind if kind.starts_category() => {
            outer_category(inside).map(|(rest, it)| (rest, Filler::Category(it), Repeat::Once))?
        }
        _ => return inside.fail(Expected::Daughter),
    };
    let (rest, label) = match &filler {
        Filler::Category(it) if repeat != Repeat::Plus && ends_in_label(it.span, rest) => {
            label_in_name.map(Some).parse(rest.back())?
        }
        _ if is_label(rest) => label_in_name.map(Some).parse(rest)?,
        _ => (rest, None),
    };
    if compact && rest.kind() != CloseBracket {
        return rest.fail(Expected::CompactionEnd);
    }
    let rest = rest.skip(usize::from(compact));
    let (rest, (label, repeat)) = suffixes(rest, label, repeat)?;
    Ok((rest, Daughter { filler, label, repeat, compact, span: input.until(rest) }))
}

/// [`daughter`] without the inlining, for all callers but the loop of [`daughters`].
pub(crate) fn one_daughter<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Daughter<'a>> {
    daughter(input)
}

/// The type `+` that is the first half of a `++`.
fn first_plus<'a>(both: Span) -> Filler<'a> {
    let span = Span { end: both.start + 1, ..both };
    Filler::Category(Category { kind: CategoryKind::Name("+".into()), span })
}

/// `..?list`
fn splice<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    preceded(expect(Expected::Daughter, splice_dots), expect(Expected::Spliced, spliced_list))
        .parse(input)
}

/// The `_2*` or `*_2` that touches the end of a daughter, or nothing. With the `label` and `repeat`
/// that it has so far, a daughter may have one label and one repeat sign.
#[cfg_attr(not(debug_assertions), inline(always))]
fn suffixes<'p, 'a>(
    mut input: Input<'p, 'a>,
    mut label: Option<Number>,
    mut repeat: Repeat,
) -> Parsed<'p, 'a, (Option<Number>, Repeat)> {
    while input.is_glued() {
        match input.kind() {
            Question | Star | Plus if repeat != Repeat::Once => {
                return input.fail(Expected::OneRepeat);
            }
            Question => repeat = Repeat::Optional,
            Star => repeat = Repeat::Star,
            Plus => repeat = Repeat::Plus,
            _ if !is_label(input) => break,
            _ if label.replace(label_in_name(input)?.1).is_some() => {
                return input.fail(Expected::OneLabel);
            }
            _ => {}
        }
        input = input.skip(1);
    }
    Ok((input, (label, repeat)))
}

/// The `..` of `..?list`.
fn splice_dots<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    (Dot, touching(Dot)).map(drop).parse(input)
}
