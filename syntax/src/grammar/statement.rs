//! The kinds of statement.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::Expected;
use super::category::{CategoryUse, category, unlabelled};
use super::combinator::{comma_list, ensure, expect, forbid, separated};
use super::input::{Input, Parsed, Production};
use super::order::{constraint_list, constraints, otherwise, separators};
use super::rule::rule;
use super::table::table;
use super::terminal::{
    end, file_name, keyword, literal, more_of_constraint, name, number, type_name, words,
};
use crate::MAX_NESTING;
use crate::ast::{CategoryKind, Chain, Description, Name, StatementKind, TypeDeclaration, Words};
use crate::lexer::Kind::{
    At, Bar, CloseParen, Colon, Comma, Dot, Greater, Less, OpenBracket, OpenParen, Quoted,
    Semicolon,
};
use crate::spell::KEYWORDS;

/// A statement without its attributes. One that has an arrow is a rule, whatever it starts with, so
/// `type -> "noun"` is an entry.
pub(crate) fn statement<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    if input.skip(1).kind() == Quoted && input.text() == "table" {
        table.map(StatementKind::Table).parse(input)
    } else if input.source.arrow.is_some() {
        rule(input).map(|(rest, rule)| (rest, StatementKind::Rule(rule)))
    } else {
        declaration(input)
    }
}

/// Any statement but a rule or a table.
fn declaration<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    let declaration = alt((
        start.map(StatementKind::Start),
        type_declaration.map(StatementKind::Type),
        gaps,
        spelling,
        sounds,
        word_separators.map(StatementKind::Separators),
        hide.map(StatementKind::Hide),
        include.map(StatementKind::Include),
        restrict.map(StatementKind::Restrict),
        (keyword("strict"), expect(Expected::StrictEnd, end)).map(|_| StatementKind::Strict),
        about_features("resolve").map(StatementKind::Resolve),
        about_features("forget").map(StatementKind::Forget),
        end.map(|()| StatementKind::Empty),
        global_compaction.map(StatementKind::Compaction),
        constraints.map(StatementKind::Constraints),
    ));
    terminated(declaration, expect(Expected::End, end)).parse(input)
}

/// Any number of attributes. The result is all their codes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn attributes<'p, 'a>(mut input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    let mut all = Vec::new();
    while input.kind() == At {
        let (rest, codes) = attribute(input)?;
        all.extend(codes);
        input = rest;
    }
    Ok((input, all))
}

/// `@allow(unused-category, duplicate-rule)`
fn attribute<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    let codes = comma_list(expect(Expected::Code, name), CloseParen, Expected::MoreCodes);
    preceded(expect(Expected::Allow, (At, literal("allow"), OpenParen)), codes).parse(input)
}

/// `start(s)` or `start(s) : [a < b]`. The papers also write `root(s, [a < b])` and
/// `start(s); a < b`.
fn start<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Description<'a>> {
    let in_parentheses = delimited(
        (start_keyword, expect(Expected::StartOpen, OpenParen)),
        description(Expected::StartCategory),
        expect(Expected::StartEnd, CloseParen),
    );
    let colon = terminated(Colon, forbid(Expected::ConstraintList, end));
    let after = preceded(alt((colon, Semicolon)), alt((constraint_list, constraints)));
    (in_parentheses, expect(Expected::StartConstraints, alt((after, no_constraints))))
        .map(|(mut description, after)| {
            description.constraints.extend(after);
            description
        })
        .parse(input)
}

/// `start` or `root`. Unlike other keywords, it may have a parenthesis right after it.
fn start_keyword<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, ()> {
    let follows = alt((peek(OpenParen).map(drop), not(more_of_constraint)));
    preceded(alt((literal("start"), literal("root"))), follows).parse(input)
}

/// `<np>` or `<np, [det < n]>`
fn global_compaction<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Description<'a>> {
    let close = expect(Expected::GlobalCompactionEnd, Greater);
    delimited(Less, description(Expected::Compacted), close).parse(input)
}

/// `np` or `np, [det < n]`, and perhaps a comma before the bracket that closes it.
fn description<'p, 'a: 'p>(expected: Expected) -> impl Production<'p, 'a, Description<'a>> {
    let comma = (Comma, not(alt((Greater, CloseParen))));
    let list = preceded(comma, expect(Expected::ConstraintList, constraint_list));
    (unlabelled(CategoryUse::Other, expected), opt(list), opt(Comma))
        .map(|(category, list, _)| Description { category, constraints: list.unwrap_or_default() })
}

/// `type nom, acc < case` or `type prep < word [comps: <np>]; 0 < 1`
fn type_declaration<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, TypeDeclaration<'a>> {
    let names = || separated_list1(Comma, expect(Expected::TypeName, type_name));
    let features = ensure(Expected::MoreTypes, preceded(peek(OpenBracket), category), |features| {
        !matches!(features.kind, CategoryKind::All(_))
    });
    let lexical = preceded((peek(Semicolon), separators), constraints);
    let last = expect(Expected::MoreTypes, alt((lexical, no_constraints)));
    (keyword("type"), names(), opt(preceded(Less, names())), opt(features), last)
        .map(|(_, names, parents, features, constraints)| TypeDeclaration {
            names,
            parents: parents.unwrap_or_default(),
            constraint: features.filter(|features| features.kind != CategoryKind::Any),
            constraints,
        })
        .parse(input)
}

/// The end of a statement that could have gone on with constraints.
fn no_constraints<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Chain<'a>>> {
    end.map(|()| Vec::new()).parse(input)
}

/// `gaps 1` or `gaps 0 else 0.3`
fn gaps<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    (keyword("gaps"), expect(Expected::GapCount, number), opt(otherwise))
        .map(|(_, most, factor)| StatementKind::Gaps(most, factor))
        .parse(input)
}

/// `spell "ā" as "a"`
fn spelling<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    let is_one_word = |letters: &Words<'_>| !letters.text.contains(char::is_whitespace);
    let letters = || ensure(Expected::NoSpace, expect(Expected::Spelled, words), is_one_word);
    let written = ensure(Expected::SomeLetters, letters(), |letters| !letters.text.is_empty());
    let typed = terminated(letters(), expect(Expected::OneSpelling, end));
    (keyword("spell"), written, expect(Expected::As, literal("as")), typed)
        .map(|(_, written, _, typed)| StatementKind::Spell(written, typed))
        .parse(input)
}

/// `sounds {...}`. The braces and all between them are one lexeme.
fn sounds<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, StatementKind<'a>> {
    preceded(literal("sounds"), crate::lexer::Kind::Sounds)
        .map(|braces| StatementKind::Sounds(crate::sounds::block(input.source.text, braces)))
        .parse(input)
}

/// `separators "-" | "="`
fn word_separators<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Words<'a>>> {
    let is_mark =
        |mark: &Words<'_>| !mark.text.is_empty() && !mark.text.contains(char::is_whitespace);
    let marks =
        separated_list1(Bar, ensure(Expected::Mark, expect(Expected::Separator, words), is_mark));
    delimited(keyword("separators"), marks, expect(Expected::MoreSeparators, end)).parse(input)
}

/// `hide vp, n-bar`
fn hide<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    let names = separated_list1(Comma, expect(Expected::HiddenName, type_name));
    delimited(keyword("hide"), names, expect(Expected::MoreHidden, end)).parse(input)
}

/// `include "lexicon.gidlp"`
fn include<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Name<'a>> {
    preceded(keyword("include"), expect(Expected::FileName, file_name)).parse(input)
}

/// `restrict head.case, subcat.first`
fn restrict<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Vec<Name<'a>>>> {
    preceded(keyword("restrict"), separated_list1(Comma, path)).parse(input)
}

/// `head.case`. A `.` that closes the statement is not part of it.
fn path<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Vec<Name<'a>>> {
    let dot = (not(end), Dot).map(drop);
    separated(MAX_NESTING, Expected::LessNesting, dot, expect(Expected::Path, name))(input)
}

/// `resolve topo` or `forget args, dtrs`, where `word` is the keyword.
fn about_features<'p, 'a: 'p>(word: &'static str) -> impl Production<'p, 'a, Vec<Name<'a>>> {
    let names = separated_list1(Comma, expect(Expected::ListedFeature, name));
    delimited(keyword(word), names, expect(Expected::MoreListedFeatures, end))
}

/// The keyword of the declaration that starts here, if one does. The rest of it may be wrong.
pub(crate) fn leading_keyword(input: Input<'_, '_>) -> Option<&'static str> {
    let word = KEYWORDS.into_iter().find(|word| *word == input.text())?;
    alt((start_keyword, keyword(word).map(drop))).parse(input).is_ok().then_some(word)
}
