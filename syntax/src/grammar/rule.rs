//! The statements that have an arrow: rules, word rules and lexical entries.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value};
use nom::multi::{many1, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::Expected;
use super::category::{
    CategoryUse, category, ends_in_label, is_repeated_plus, plain_bracket, spliced_list, unlabelled,
};
use super::clause::clauses;
use super::combinator::{at_most, ensure, expect, forbid, here, spanned, touching};
use super::input::{Input, Parsed};
use super::terminal::{end, is_label, label, label_in_name, lexeme, words};
use crate::ast::{
    Body, Category, CategoryKind, Daughter, Filler, Form, Number, Pattern, Repeat, Rule,
};
use crate::chars::nfc;
use crate::lexer::Kind::{
    self, Arrow, Bar, CloseBracket, Comma, Dot, OrderedArrow, Plus, Question, Quoted, Semicolon,
    Star,
};
use crate::{MAX_DAUGHTERS, Span};

/// The first daughter that has no comma before it, if there is one.
type MissingComma<'p, 'a> = Option<Input<'p, 'a>>;

/// `s -> np, vp; 1 < 2` or `s => np vp`
pub(super) fn rule<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Rule<'a>> {
    let arrow = spanned(alt((value(false, Arrow), value(true, OrderedArrow))));
    let (rest, ((mother, brackets), (ordered, arrow), (body, missing_comma), clauses)) =
        (mother, expect(Expected::Arrow, arrow), body, clauses).parse(input)?;
    // Only `=>` may do without commas. This is checked last, because its two repairs, commas or
    // another arrow, help only if the rest of the rule is right.
    match missing_comma {
        Some(daughter) if !ordered => daughter.fail(Expected::Comma),
        _ => Ok((rest, Rule { mother, brackets, ordered, arrow, body, clauses })),
    }
}

/// `np`, or the compacted `[np]`, which also gives the span of its brackets.
pub(crate) fn mother<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, (Category<'a>, Option<Span>)> {
    let category = || unlabelled(CategoryUse::Mother, Expected::Mother);
    let compacted =
        delimited(plain_bracket, category(), expect(Expected::CompactionEnd, CloseBracket));
    let no_label = forbid(Expected::NoLabel(CategoryUse::Mother), lexeme(is_label));
    alt((
        terminated(spanned(compacted), no_label).map(|(mother, span)| (mother, Some(span))),
        category().map(|mother| (mother, None)),
    ))
    .parse(input)
}

/// What stands between the arrow and the clauses: entries, pieces or daughters.
fn body<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, (Body<'a>, MissingComma<'p, 'a>)> {
    alt((entries.map(|forms| (Body::Entries(forms), None)), daughters_or_pieces)).parse(input)
}

/// Reads nothing. The body ends at the `;` before the clauses, or with the statement.
fn body_end<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    alt((peek(Semicolon).map(drop), end)).parse(input)
}

/// `"dog"` or `"dog" | "hot dog" | /[0-9]+/`. In `"to", vp` the word is a daughter, and no entry.
fn entries<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Form<'a>>> {
    let first = alt((Kind::Pattern, terminated(Quoted, alt((Bar.map(drop), body_end)))));
    let form = alt((words.map(Form::Words), pattern.map(Form::Pattern)));
    let forms = separated_list1(Bar, expect(Expected::Word, form));
    delimited(peek(first), forms, expect(Expected::MoreWords, body_end)).parse(input)
}

/// `/[0-9]+/`
fn pattern<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Pattern<'a>> {
    lexeme(|next| next.kind() == Kind::Pattern)
        .map(|pattern| Pattern { text: nfc(pattern.enclosed()), span: pattern.span() })
        .parse(input)
}

/// `det, n` or `stem + ending`. A piece looks like a daughter, so only a `+` after the first one
/// shows that this is a word rule.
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
    let piece = at_most(MAX_DAUGHTERS, Expected::FewerDaughters, daughter);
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
fn joining_plus<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    let has_free_order = || input.source.arrow.is_some_and(|at| input.source.kind(at) == Arrow);
    let plus = lexeme(|next| next.kind() == Plus && !next.is_glued() && has_free_order());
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
    let daughter = at_most(MAX_DAUGHTERS, Expected::FewerDaughters, daughter);
    let daughters = separated_list1(alt((Comma.map(drop), no_comma)), daughter);
    let after = expect(Expected::MoreDaughters, alt((body_end, peek(joining_plus))));
    let (rest, daughters) = terminated(daughters, after).parse(input)?;
    Ok((rest, (daughters, missing_comma)))
}

/// `np`, `[np]`, `np_2`, `adv*` or `[pp_2]+`. A label and a repeat sign may come in either order.
pub(crate) fn daughter<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Daughter<'a>> {
    let compacted = delimited(plain_bracket, filler, expect(Expected::CompactionEnd, CloseBracket))
        .map(|daughter| Daughter { compact: true, ..daughter });
    let (rest, mut daughter) = alt((compacted, filler)).parse(input)?;
    let (rest, suffixes) = opt(many1((here, suffix))).parse(rest)?;
    for (place, suffix) in suffixes.into_iter().flatten() {
        match suffix {
            Suffix::Label(_) if daughter.label.is_some() => return place.fail(Expected::OneLabel),
            Suffix::Label(label) => daughter.label = Some(label),
            Suffix::Sign(_) if daughter.repeat != Repeat::Once => {
                return place.fail(Expected::OneRepeat);
            }
            Suffix::Sign(repeat) => daughter.repeat = repeat,
        }
    }
    Ok((rest, Daughter { span: input.until(rest), ..daughter }))
}

/// `np(acc)`, `"to"` or `..?list`, perhaps with a label: a daughter without brackets or repeat sign.
#[cfg_attr(not(debug_assertions), inline(always))]
fn filler<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Daughter<'a>> {
    let spliced = preceded(splice_dots, expect(Expected::Spliced, spliced_list));
    let plus = lexeme(is_repeated_plus).map(|both| {
        let span = Span { end: both.span().start + 1, ..both.span() };
        Category { kind: CategoryKind::Name("+".into()), span }
    });
    let (rest, (filler, repeat)) = alt((
        plus.map(|it| (Filler::Category(it), Repeat::Plus)),
        words.map(|words| (Filler::Words(words), Repeat::Once)),
        spliced.map(|list| (Filler::Category(list), Repeat::Splice)),
        expect(Expected::Daughter, category).map(|it| (Filler::Category(it), Repeat::Once)),
    ))
    .parse(input)?;
    let (rest, label) = match &filler {
        Filler::Category(it) if !is_repeated_plus(input) && ends_in_label(it, rest) => {
            label_in_name.map(Some).parse(rest.back())?
        }
        _ => opt(label).parse(rest)?,
    };
    Ok((rest, Daughter { filler, label, repeat, compact: false, span: input.until(rest) }))
}

/// The `..` of `..?list`.
fn splice_dots<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    (Dot, touching(Dot)).map(drop).parse(input)
}

/// What may touch the end of a daughter.
enum Suffix {
    Label(Number),
    Sign(Repeat),
}

/// `_2`, `?`, `*` or `+`
fn suffix<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Suffix> {
    let sign = alt((
        value(Repeat::Optional, Question),
        value(Repeat::Star, Star),
        value(Repeat::Plus, Plus),
    ));
    touching(alt((label.map(Suffix::Label), sign.map(Suffix::Sign)))).parse(input)
}
