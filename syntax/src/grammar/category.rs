//! Categories: types, terms, features, variables and lists.
//!
//! These are the only productions that recurse. Each bracket and each step of a path goes through
//! [`nested`], which bounds the depth. The members of a list are read in a loop.
//!
//! On the path of the recursion, a choice is a `match` on the next lexeme and a repetition is a loop.
//! Without optimisation, nom's `alt` and `separated_list` take several kilobytes of stack each, and
//! the deepest category that is allowed has to fit in the 1 MiB of a main thread on Windows.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek};
use nom::multi::{many0_count, separated_list1};
use nom::sequence::{preceded, terminated};

use super::Expected;
use super::combinator::{comma_list, expect, forbid, nested, spanned, touching};
use super::input::{Input, Parsed, Production};
use super::terminal::{is_label, lexeme, more_of_category, name, type_name};
use crate::Span;
use crate::ast::{Category, CategoryKind, Feature, List, Name, Structure};
use crate::chars::{label_length, plain_name};
use crate::lexer::Kind::{
    self, Ampersand, Append, Backquoted, Bar, CloseBracket, CloseParen, Colon, Comma, Dot, Equals,
    Greater, Less, Minus, OpenBracket, OpenParen, Plus, Question, Quoted,
};

type CategoryParser<'p, 'a> = fn(Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>>;

/// `np`, `np(acc)[num: sg]`, `?x & [case: acc]` or `<np, pp>`
pub(super) fn category<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    conjunction(input, conjunct, input.depth > 0)
}

/// A category outside all brackets, such as a mother or a daughter. If it ends in a name with a
/// label, as `np_2` does, the label is left out of it and of its span.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn outer_category<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    conjunction(input, conjunct, false)
}

/// The `?list` or `?a ++ ?b` of a splice.
pub(super) fn spliced_list<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    conjunction(input, conjunct, true)
}

/// The value of a feature or the argument of a term. It is a category in which `nom|acc` may stand.
fn value<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    conjunction(input, choice_or_conjunct, true)
}

/// `a`, or `a & b & c`, where `part` reads each of them. If it `may_append`, also `a & b ++ c`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn conjunction<'p, 'a>(
    input: Input<'p, 'a>,
    part: CategoryParser<'p, 'a>,
    may_append: bool,
) -> Parsed<'p, 'a, Category<'a>> {
    let (mut rest, mut read) = part(input)?;
    if matches!(rest.kind(), Ampersand | Append) && (may_append || !is_repeated_plus(rest)) {
        (rest, read) = more_conjuncts(rest, read, part, may_append)?;
    }
    Ok((rest, read))
}

/// Whether the next lexeme is the `++` of `s => a ++ b`. It is no append there, but a daughter of the
/// type `+` with a repeat sign.
#[inline]
pub(super) fn is_repeated_plus(input: Input<'_, '_>) -> bool {
    input.kind() == Append
        && input.arrow() == Some(Kind::OrderedArrow)
        && input.text() == "++"
        && !input.is_glued()
}

/// The `& b ++ c` that follows `first`.
fn more_conjuncts<'p, 'a>(
    mut input: Input<'p, 'a>,
    first: Category<'a>,
    part: CategoryParser<'p, 'a>,
    may_append: bool,
) -> Parsed<'p, 'a, Category<'a>> {
    let (second, mut all) = (input.skip(1).kind(), vec![first]);
    while let sign @ (Ampersand | Append) = input.kind() {
        if !may_append && is_repeated_plus(input) {
            break;
        } else if sign == Append && !may_append {
            return input.fail(Expected::NoAppend);
        }
        let expected = if sign == Append { Expected::Appended } else { Expected::Conjunct };
        let (rest, other) = expect(expected, part)(input.skip(1))?;
        add_part(&mut all, sign, other);
        input = rest;
    }
    Ok((input, all_of(all, second)))
}

/// Adds a conjunct to `all`, or after `++` appends a list to the last one.
fn add_part<'a>(all: &mut Vec<Category<'a>>, sign: Kind, part: Category<'a>) {
    let Some(last) = all.pop_if(|_| sign == Append) else { return all.push(part) };
    let span = last.span.to(part.span);
    let mut lists = match last.kind {
        CategoryKind::Append(lists) => lists,
        _ => vec![last],
    };
    lists.push(part);
    all.push(Category { kind: CategoryKind::Append(lists), span });
}

/// One part of a conjunction.
#[cfg_attr(not(debug_assertions), inline(always))]
fn conjunct<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let (rest, read) = match input.kind() {
        Question => variable(input)?,
        Less => list(input)?,
        OpenBracket => untyped(input)?,
        _ if opens_structure(input.skip(1)) => typed(input)?,
        _ => atom(input)?,
    };
    Ok((rest, read))
}

/// `nom|acc`, or a conjunct. Only bare names can be joined by `|`.
fn choice_or_conjunct<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    match conjunct(input) {
        Ok((rest, _)) if rest.kind() == Bar => choice(input),
        read => read,
    }
}

/// `nom|acc|dat`
fn choice<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let bare_name = terminated(type_name, not(touching(alt((OpenBracket, OpenParen)))));
    spanned(separated_list1(Bar, expect(Expected::Alternative, bare_name)))
        .map(|(names, span)| Category { kind: CategoryKind::Either(names), span })
        .parse(input)
}

/// Whether the next lexeme is a `(` or `[` that touches the name before it.
#[inline]
fn opens_structure(input: Input<'_, '_>) -> bool {
    matches!(input.kind(), OpenParen | OpenBracket) && input.is_glued()
}

/// `np`, or `_` for any type.
#[cfg_attr(not(debug_assertions), inline(always))]
fn atom<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let (rest, name) = name_without_label(input)?;
    let kind = if is_any(input, &name) { CategoryKind::Any } else { CategoryKind::Name(name.text) };
    Ok((rest, Category { kind, span: name.span }))
}

/// `np(acc)`, `np[num: sg]` or `np(acc)[num: sg]`
fn typed<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let (rest, name) = name_without_label(input)?;
    let (rest, arguments) = if_touching(rest, OpenParen, arguments)?;
    let (rest, features) = if_touching(rest, OpenBracket, features)?;
    let name = (arguments.is_some() || !is_any(input, &name)).then_some(name);
    Ok((rest, structure(name, arguments, features.unwrap_or_default(), input.until(rest))))
}

/// Whether `name`, which was read from `input`, is a `_` without quotes.
fn is_any(input: Input<'_, '_>, name: &Name<'_>) -> bool {
    name.text == "_" && input.kind() == Kind::Name
}

/// `brackets`, if the next lexeme is their `open` and touches the name before it.
fn if_touching<'p, 'a, T>(
    input: Input<'p, 'a>,
    open: Kind,
    brackets: fn(Input<'p, 'a>) -> Parsed<'p, 'a, T>,
) -> Parsed<'p, 'a, Option<T>> {
    if input.kind() != open || !input.is_glued() {
        return Ok((input, None));
    }
    brackets(input).map(|(rest, read)| (rest, Some(read)))
}

/// `[case: acc]`
fn untyped<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    features(input).map(|(rest, all)| (rest, structure(None, None, all, input.until(rest))))
}

/// `?x`
fn variable<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let name = preceded(peek(touching(alt((Kind::Name, Backquoted)))), name_without_label);
    expect(Expected::VariableName, (Question, name))
        .map(|(sign, name)| Category {
            kind: CategoryKind::Variable(name.text),
            span: sign.to(name.span),
        })
        .parse(input)
}

/// `(acc, ?n)`
fn arguments<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Category<'a>>> {
    let argument =
        |input| capitalised_variable(input).or_else(|_| expect(Expected::Argument, value)(input));
    nested(OpenParen, comma_list(argument, CloseParen, Expected::MoreArguments))(input)
}

/// The `Case` of `np(Case)`. As in Prolog, a capitalised name is a variable, but only where it is a
/// whole argument.
fn capitalised_variable<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    let name =
        lexeme(|next| next.kind() == Kind::Name && next.text().starts_with(char::is_uppercase));
    terminated(name.map(Input::name), peek(alt((Comma, CloseParen))))
        .map(|name| Category { kind: CategoryKind::Variable(name.text), span: name.span })
        .parse(input)
}

/// `[case: acc, agr.num: sg, +def]`
fn features<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Feature<'a>>> {
    nested(OpenBracket, comma_list(feature, CloseBracket, Expected::MoreFeatures))(input)
}

/// `case: acc` or `+def`
fn feature<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Feature<'a>> {
    match input.kind() {
        Plus | Minus => expect(Expected::Feature, signed_feature).parse(input),
        _ => valued_feature(input),
    }
}

/// `case: acc`, `case = acc` or `agr.num: sg`
fn valued_feature<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Feature<'a>> {
    let (rest, name) = expect(Expected::Feature, name)(input)?;
    let value = match rest.kind() {
        Colon | Equals => expect(Expected::Value, value)(rest.skip(1)),
        Dot => rest_of_path(rest),
        _ => rest.fail(Expected::Colon),
    };
    value.map(|(rest, value)| (rest, Feature { name, value }))
}

/// The `.num: sg` of `agr.num: sg`, which is short for `agr: [num: sg]`.
fn rest_of_path<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    nested(Dot, spanned(feature))
        .map(|(feature, span)| structure(None, None, vec![feature], span))
        .parse(input)
}

/// `+def` or `-aux`, which are short for `def: +` and `aux: -`.
fn signed_feature<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Feature<'a>> {
    let sign =
        type_name.map(|sign| Category { kind: CategoryKind::Name(sign.text), span: sign.span });
    (sign, touching(expect(Expected::Feature, name)))
        .map(|(value, name)| Feature { name, value })
        .parse(input)
}

/// `<>`, `<np, pp>` or `<np, pp | ?rest>`
fn list<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Category<'a>> {
    forbid(Expected::Member, Bar).parse(input.skip(1))?;
    let last = |input: Input<'p, 'a>| peek(alt((Greater, Bar))).parse(input);
    let members = comma_list(expect(Expected::Member, category), last, Expected::MoreMembers);
    let (after, members) = nested(Less, members)(input)?;
    let (after, rest) = opt(nested(Bar, expect(Expected::Member, category))).parse(after)?;
    let (after, _) = expect(Expected::ListEnd, Greater).parse(after)?;
    let kind = CategoryKind::List(Box::new(List { members, rest }));
    Ok((after, Category { kind, span: input.until(after) }))
}

/// The name of a type or variable. Outside all brackets, `np_2` is the name `np` with a label, and a
/// label must end the category. Inside them nothing has a label, so `np_2` is all name.
#[cfg_attr(not(debug_assertions), inline(always))]
fn name_without_label<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    let (rest, name) = lexeme(|next| next.kind().is_name()).parse(input)?;
    let (text, span) = (name.text(), name.span());
    let label = if input.depth == 0 && name.kind() == Kind::Name { label_length(text) } else { 0 };
    if label == 0 {
        return Ok((rest, name.name()));
    }
    if label == text.len() || more_of_category(rest).is_ok() {
        return input.fail(Expected::LabelLast);
    }
    let span = Span { end: span.end - label as u32, ..span };
    Ok((rest, Name { text: plain_name(&text[..text.len() - label]), span }))
}

/// Whether the last lexeme of the category at `span`, which was read up to `rest`, also holds a label.
#[inline]
pub(super) fn ends_in_label(span: Span, rest: Input<'_, '_>) -> bool {
    span.end < rest.back().span().end
}

/// What a category that is not a daughter is used as. The advice on a stray label depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CategoryUse {
    Mother,
    /// A side of a constraint.
    Side,
    Other,
}

/// A category that must come next, and that is not a daughter, so that it cannot have a label.
pub(crate) fn unlabelled<'p, 'a: 'p>(
    usage: CategoryUse,
    expected: Expected,
) -> impl Production<'p, 'a, Category<'a>> {
    move |input| category_without_label(input, usage, expected)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn category_without_label<'p, 'a>(
    input: Input<'p, 'a>,
    usage: CategoryUse,
    expected: Expected,
) -> Parsed<'p, 'a, Category<'a>> {
    if !input.kind().starts_category() {
        return input.fail(expected);
    }
    let (rest, read) = outer_category(input)?;
    match rest {
        _ if ends_in_label(read.span, rest) => rest.back().fail(Expected::NoLabel(usage)),
        _ if is_label(rest) => rest.fail(Expected::NoLabel(usage)),
        _ => Ok((rest, read)),
    }
}

/// A `[` that opens no features, such as those of the compacted `[np]` and of the list `[a < b]`.
#[inline]
pub(super) fn plain_bracket<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Span> {
    lexeme(|next| next.kind() == OpenBracket && !starts_features(next))
        .map(Input::span)
        .parse(input)
}

/// Whether the input starts as features do: with `[case:`, `[agr.num =` or `[+def`.
pub(crate) fn starts_features(input: Input<'_, '_>) -> bool {
    let name = || lexeme(|next| next.kind().is_text());
    let signed = (alt((Plus, Minus)), not(lexeme(is_label)), touching(name()));
    let path = (many0_count((name(), Dot)), name(), alt((Colon, Equals)));
    (OpenBracket, alt((signed.map(drop), path.map(drop)))).parse(input).is_ok()
}

/// The category that has this type, arguments and features. So `np[]` is `np`, and `[]` is `_`.
#[cfg_attr(not(debug_assertions), inline(always))]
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

/// The conjunction of `all`, of which the second starts with a lexeme of the kind `second`.
fn all_of<'a>(mut all: Vec<Category<'a>>, second: Kind) -> Category<'a> {
    let span = all.iter().fold(all[0].span, |span, other| span.to(other.span));
    // As a daughter, `"name"` would be a word, so a name that has to be quoted is written
    // `_ & "name"`. The `_` only makes it a category, and is left out.
    if all[0].kind == CategoryKind::Any && second == Quoted {
        all.remove(0);
    }
    let kind = if all.len() == 1 { all.remove(0).kind } else { CategoryKind::All(all) };
    Category { kind, span }
}
