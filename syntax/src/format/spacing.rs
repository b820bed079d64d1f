//! Where a statement has spaces, and where its lines may break.

use crate::ast::{Body, Rule, StatementKind};
use crate::grammar::{self, Input};
use crate::lexer::Kind;
use crate::split::Phrase;

/// How one lexeme is set.
pub(super) struct Slot {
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

/// What a lexeme does, as far as its kind leaves that open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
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

/// A slot for each lexeme of a statement that has no mistake.
pub(super) fn slots(phrase: &Phrase<'_>) -> Vec<Slot> {
    let head = grammar::attributes(Input::new(phrase, 0)).map_or(0, |(rest, _)| rest.at);
    let read = grammar::statement(Input::new(phrase, head)).ok().map(|(_, kind)| kind);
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
        phrase.arrow.is_none() && grammar::leading_keyword(Input::new(phrase, head)).is_some();

    let (mut slots, mut open) = (Vec::new(), Vec::new());
    let (mut before, mut before_kind, mut in_body) = (Role::Other, Kind::End, false);
    for (index, lexeme) in phrase.lexemes[..phrase.end()].iter().enumerate() {
        let (kind, depth) = (lexeme.kind, open.len());
        let role = match kind {
            Kind::Less if before == Role::Operator && before_kind == kind && lexeme.glued => {
                Role::Doubling
            }
            Kind::Less if before_kind.ends_category() && !in_body && index > head => Role::Operator,
            Kind::Less | Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => Role::Opener,
            Kind::Greater | Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => {
                Role::Closer
            }
            Kind::Colon if is_start && depth == 0 => Role::Operator,
            Kind::Arrow | Kind::OrderedArrow | Kind::MuchLess | Kind::Tilde => Role::Operator,
            // In features and arguments it makes one value of names.
            Kind::Bar if open.last().is_some_and(|&opener| opener != Kind::Less) => Role::Tight,
            Kind::Bar | Kind::Ampersand => Role::Operator,
            Kind::Plus if pieces.next_if_eq(&phrase.span(index + 1).start).is_some() => {
                Role::Operator
            }
            Kind::Comma | Kind::Semicolon => Role::Separator,
            Kind::Colon => Role::Colon,
            Kind::Equals | Kind::Dot | Kind::At => Role::Tight,
            _ => Role::Other,
        };
        let starts_daughter = daughters.next_if_eq(&lexeme.span.start).is_some();
        let spaced = match (before, role) {
            _ if index >= phrase.closing => false,
            _ if kind == Kind::Greater => phrase.source(index - 1).ends_with('-'),
            _ if starts_daughter || index == head || kind == Kind::At => true,
            _ if kind == Kind::Term || (is_spelling && index > head) => true,
            _ if has_keyword && index == head + 1 => !is_start,
            (Role::Opener, _) | (_, Role::Closer | Role::Doubling) => false,
            (Role::Operator | Role::Doubling | Role::Separator | Role::Colon, _) => true,
            (_, Role::Operator) => true,
            (Role::Tight, _) | (_, Role::Tight | Role::Separator | Role::Colon) => false,
            (_, Role::Opener) if index < head || (is_type && depth == 0) => is_type && index > head,
            _ => !lexeme.glued,
        };
        let breaks = match before_kind {
            _ if index >= phrase.closing || matches!(role, Role::Separator | Role::Closer) => None,
            Kind::Semicolon => Some(Break::BeforeClauses),
            Kind::Comma | Kind::Arrow | Kind::OrderedArrow => Some(Break::Plain),
            _ if starts_daughter => Some(Break::WithComma),
            _ => (kind == Kind::Bar && depth == 0).then_some(Break::Plain),
        };
        slots.push(Slot { spaced, breaks, opens: role == Role::Opener, depth });
        match role {
            Role::Opener => open.push(kind),
            Role::Closer => drop(open.pop()),
            _ => {}
        }
        in_body = kind.is_arrow() || (in_body && kind != Kind::Semicolon);
        (before, before_kind) = (role, kind);
    }
    slots
}
