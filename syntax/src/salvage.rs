//! Collects the names and words of a statement that could not be read. The compiler counts them as
//! defined and used, so that one mistake gets one message.

use std::borrow::Cow;

use crate::Problem;
use crate::ast::{Broken, Intent, Name, Words};
use crate::chars::{invisible_name, label_length, nfc, plain_name};
use crate::grammar::{Input, leading_keyword};
use crate::lexer::{Kind, rest_of_line};
use crate::split::LexedStatement;

/// The broken statement that starts at the lexeme `head`.
pub(crate) fn salvage<'a>(
    lexed: &LexedStatement<'a>,
    head: usize,
    problems: Vec<Problem>,
) -> Broken<'a> {
    let intent = intent(lexed, head);
    let (mothers, names, words) = Default::default();
    let mut broken = Broken { problems, intent, mothers, names, words };
    // `heads` holds the names that could be a mother: those outside arguments and features, since
    // the last arrow or line end. `inside` says of each open bracket whether it holds such parts.
    let (mut heads, mut inside) = (Vec::new(), Vec::new());
    let mut has_arrow = false;
    let mut index = head;
    while index < lexed.end() {
        let (lexeme, known) = (lexed.get(index), broken.names.len());
        if lexeme.starts_line && has_arrow {
            heads.clear();
            inside.clear();
        }
        match lexeme.kind {
            Kind::Name => index = names_at(lexed, index, &mut broken.names),
            Kind::Backquoted => broken.names.push(Input::new(lexed, index).name()),
            Kind::Quoted | Kind::BadEscape => broken.words.push(Input::new(lexed, index).words()),
            Kind::UnclosedQuote => unclosed(lexed, index, &mut broken),
            kind if kind.is_arrow() => {
                // A second arrow belongs to a rule that has run into this one. Only the last name
                // before it is a mother, and the others are daughters of the first rule.
                let skipped = if has_arrow { heads.len().saturating_sub(1) } else { 0 };
                broken.mothers.extend(heads.drain(..).skip(skipped));
                has_arrow = true;
            }
            kind if kind.closer().is_some() => {
                let is_part = lexeme.glued && lexed.kind(index - 1).ends_category();
                inside.push(is_part || inside.last() == Some(&true));
            }
            kind if kind.is_closer() => drop(inside.pop()),
            _ => {}
        }
        if inside.last() != Some(&true) {
            heads.extend_from_slice(&broken.names[known..]);
        }
        index += 1;
    }
    broken.names.retain(|name| !name.text.is_empty());
    broken.mothers.retain(|name| !name.text.is_empty());
    if !has_arrow && intent == Intent::Rule {
        let first = heads.first().map(|name| name.span.start);
        broken.mothers.extend(heads.into_iter().filter(|name| Some(name.span.start) == first));
    }
    broken
}

fn intent(lexed: &LexedStatement<'_>, head: usize) -> Intent {
    let is_noise = |index: &usize| matches!(lexed.kind(*index), Kind::Stray | Kind::At);
    let head = (head..).find(|index| !is_noise(index)).unwrap_or(head);
    if lexed.source(head) == "table" && lexed.kind(head + 1) == Kind::Quoted {
        return Intent::Include;
    }
    let is_rule = |arrow: usize| !(head + 1..arrow).any(|index| lexed.get(index).starts_line);
    if lexed.arrow.is_some_and(is_rule) {
        return Intent::Rule;
    }
    let next = lexed.kind(head + 1);
    let is_constraint = next.is_relation() && lexed.kind(head + 2) != Kind::Minus;
    match lexed.source(head).to_lowercase().as_str() {
        "start" | "root" if !is_constraint => Intent::Start,
        "type" if !is_constraint => Intent::Type,
        "include" | "import" if !is_constraint => Intent::Include,
        "sounds" if next == Kind::Sounds => Intent::Other,
        _ if lexed.arrow.is_some() => Intent::Rule,
        _ if lexed.kind(head) == Kind::Less && lexed.kind(head + 3) != Kind::Colon => Intent::Other,
        _ if is_constraint || leading_keyword(Input::new(lexed, head)).is_some() => Intent::Other,
        _ => Intent::Rule,
    }
}

/// Adds the name at `first`, and returns the index of its last lexeme. If stray characters split
/// it, as in `S/NP`, both the whole and its parts are added.
fn names_at<'a>(lexed: &LexedStatement<'a>, first: usize, names: &mut Vec<Name<'a>>) -> usize {
    let joins = |index: usize| {
        lexed.get(index).glued && matches!(lexed.kind(index), Kind::Name | Kind::Stray)
    };
    let last = (first..).find(|&index| !joins(index + 1)).unwrap_or(first);
    let unlabelled = |name: &'a str| plain_name(&name[..name.len() - label_length(name)]);
    if last > first {
        let span = lexed.span(first).to(lexed.span(last));
        let shown =
            unlabelled(&lexed.text[span.range()]).replace(|c| invisible_name(c).is_some(), "");
        names.push(Name { text: Cow::Owned(shown), span });
    }
    for index in (first..=last).filter(|&index| lexed.kind(index) == Kind::Name) {
        names.push(Name { text: unlabelled(lexed.source(index)), span: lexed.span(index) });
    }
    last
}

/// Adds the names on the rest of the line after an unclosed quote, which the lexer took for quoted
/// text.
fn unclosed<'a>(lexed: &LexedStatement<'a>, index: usize, broken: &mut Broken<'a>) {
    let (span, source) = (lexed.span(index), lexed.source(index));
    let inside = source.trim_start_matches(|c: char| source.starts_with(c));
    let text = nfc(inside.split_whitespace().next().unwrap_or_default());
    broken.words.push(Words { text, span });
    let swallowed = rest_of_line(lexed.text, span.end as usize - inside.len());
    for lexeme in swallowed {
        if lexeme.kind == Kind::Name {
            let text = plain_name(&lexed.text[lexeme.span.range()]);
            broken.names.push(Name { text, span: lexeme.span });
        } else if lexeme.kind.is_arrow() && broken.mothers.is_empty() {
            broken.mothers.extend(broken.names.first().cloned());
        }
    }
}
