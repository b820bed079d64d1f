//! Where a statement has spaces, and where its lines may break.

use crate::ast::{Body, Rule, StatementKind};
use crate::grammar::{self, Input};
use crate::lexer::Kind;
use crate::split::LexedStatement;

/// How one lexeme is laid out.
pub(super) struct Spacing {
    /// Whether a space goes before it.
    pub spaced: bool,
    /// Whether a line may start with it.
    pub breaks: Option<Break>,
    /// Whether it opens a bracket of any kind.
    pub opens: bool,
    /// The number of brackets around it.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Break {
    BeforeClauses,
    Plain,
    /// Between the daughters of a `=>` rule, where only a comma keeps the statement going.
    WithComma,
}

/// What a lexeme does in its statement. Its kind does not settle that: `<` is an operator in
/// `a < b`, and opens a list in `<a, b>`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SpacingRole {
    Opener,
    Closer,
    /// It has a space on each side.
    Operator,
    /// The second `<` of `<<`.
    Doubling,
    Separator,
    /// A feature's `:`.
    Colon,
    /// It touches both neighbours.
    Tight,
    Other,
}

/// The spacing of each lexeme of a statement that has no mistake.
pub(super) fn spacings(lexed: &LexedStatement<'_>) -> Vec<Spacing> {
    let head = grammar::attributes(Input::new(lexed, 0)).map_or(0, |(rest, _)| rest.at);
    let read = grammar::statement(Input::new(lexed, head)).ok().map(|(_, kind)| kind);
    let daughters = match &read {
        Some(StatementKind::Rule(rule)) => match &rule.body {
            Body::Daughters(daughters) => &daughters[1..],
            Body::Entries(_) | Body::Pieces(_) => &[],
        },
        _ => &[],
    };
    let mut daughters = daughters.iter().map(|daughter| daughter.span.start).peekable();
    let pieces = match &read {
        Some(StatementKind::Rule(Rule { body: Body::Pieces(pieces), .. })) => &pieces[1..],
        _ => &[],
    };
    let mut pieces = pieces.iter().map(|piece| piece.span.start).peekable();
    let is_spelling = matches!(read, Some(StatementKind::Spell(..)));
    let is_start = matches!(read, Some(StatementKind::Start(_)));
    let is_type = matches!(read, Some(StatementKind::Type(_)));
    let has_keyword =
        lexed.arrow.is_none() && grammar::leading_keyword(Input::new(lexed, head)).is_some();

    let (mut spacings, mut open) = (Vec::new(), Vec::new());
    let (mut before, mut before_kind, mut in_body) = (SpacingRole::Other, Kind::End, false);
    for (index, lexeme) in lexed.lexemes[..lexed.end()].iter().enumerate() {
        let (kind, depth) = (lexeme.kind, open.len());
        let role = match kind {
            Kind::Less
                if before == SpacingRole::Operator && before_kind == kind && lexeme.glued =>
            {
                SpacingRole::Doubling
            }
            Kind::Less if before_kind.ends_category() && !in_body && index > head => {
                SpacingRole::Operator
            }
            Kind::Less | Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => {
                SpacingRole::Opener
            }
            Kind::Greater | Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => {
                SpacingRole::Closer
            }
            Kind::Colon if is_start && depth == 0 => SpacingRole::Operator,
            Kind::Arrow | Kind::OrderedArrow | Kind::MuchLess | Kind::Tilde => {
                SpacingRole::Operator
            }
            // In features and arguments, `nom|acc` is one value, and is written without spaces.
            Kind::Bar if open.last().is_some_and(|&opener| opener != Kind::Less) => {
                SpacingRole::Tight
            }
            Kind::Bar | Kind::Ampersand | Kind::Append => SpacingRole::Operator,
            Kind::Plus if pieces.next_if_eq(&lexed.span(index + 1).start).is_some() => {
                SpacingRole::Operator
            }
            Kind::Comma | Kind::Semicolon => SpacingRole::Separator,
            Kind::Colon => SpacingRole::Colon,
            Kind::Equals | Kind::Dot | Kind::At => SpacingRole::Tight,
            _ => SpacingRole::Other,
        };
        let starts_daughter = daughters.next_if_eq(&lexeme.span.start).is_some();
        let spaced = match (before, role) {
            _ if index >= lexed.closing => false,
            _ if kind == Kind::Greater => lexed.source(index - 1).ends_with('-'),
            _ if starts_daughter || index == head || kind == Kind::At => true,
            _ if matches!(kind, Kind::Term | Kind::Sounds) || (is_spelling && index > head) => true,
            _ if has_keyword && index == head + 1 => !is_start,
            (SpacingRole::Opener, _) | (_, SpacingRole::Closer | SpacingRole::Doubling) => false,
            (
                SpacingRole::Operator
                | SpacingRole::Doubling
                | SpacingRole::Separator
                | SpacingRole::Colon,
                _,
            ) => true,
            (_, SpacingRole::Operator) => true,
            (SpacingRole::Tight, _)
            | (_, SpacingRole::Tight | SpacingRole::Separator | SpacingRole::Colon) => false,
            (_, SpacingRole::Opener) if index < head || (is_type && depth == 0) => {
                is_type && index > head
            }
            _ => !lexeme.glued,
        };
        let breaks = match before_kind {
            _ if index >= lexed.closing
                || matches!(role, SpacingRole::Separator | SpacingRole::Closer) =>
            {
                None
            }
            Kind::Semicolon => Some(Break::BeforeClauses),
            Kind::Comma | Kind::Arrow | Kind::OrderedArrow => Some(Break::Plain),
            _ if starts_daughter => Some(Break::WithComma),
            _ => (kind == Kind::Bar && depth == 0).then_some(Break::Plain),
        };
        spacings.push(Spacing { spaced, breaks, opens: role == SpacingRole::Opener, depth });
        match role {
            SpacingRole::Opener => open.push(kind),
            SpacingRole::Closer => drop(open.pop()),
            _ => {}
        }
        in_body = kind.is_arrow() || (in_body && kind != Kind::Semicolon);
        (before, before_kind) = (role, kind);
    }
    spacings
}
