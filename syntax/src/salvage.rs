//! What can be saved of a broken statement.

use std::borrow::Cow;

use crate::Problem;
use crate::ast::{Broken, Intent, Name, Words};
use crate::chars::{invisible_name, label_length, nfc, plain_name};
use crate::grammar::{Input, leading_keyword};
use crate::lexer::{Kind, rest_of_line};
use crate::split::Phrase;

/// The broken statement that starts at the lexeme `head`.
pub(crate) fn salvage<'a>(phrase: &Phrase<'a>, head: usize, problems: Vec<Problem>) -> Broken<'a> {
    let intent = intent(phrase, head);
    let (mothers, names, words) = Default::default();
    let mut broken = Broken { problems, intent, mothers, names, words };
    // The names outside arguments and features, since the last arrow, line end or separator.
    let (mut heads, mut inside) = (Vec::new(), Vec::new());
    let mut has_arrow = false;
    let mut index = head;
    while index < phrase.end() {
        let (lexeme, known) = (phrase.get(index), broken.names.len());
        if lexeme.starts_line && has_arrow {
            heads.clear();
            inside.clear();
        }
        match lexeme.kind {
            Kind::Name => index = names_at(phrase, index, &mut broken.names),
            Kind::Backquoted => broken.names.push(Input::new(phrase, index).name()),
            Kind::Quoted | Kind::BadEscape => broken.words.push(Input::new(phrase, index).words()),
            Kind::UnclosedQuote => unclosed(phrase, index, &mut broken),
            kind if kind.is_arrow() => {
                // A later arrow has just the category before it for its mother.
                let skipped = if has_arrow { heads.len().saturating_sub(1) } else { 0 };
                broken.mothers.extend(heads.drain(..).skip(skipped));
                has_arrow = true;
            }
            kind if kind.closer().is_some() => {
                let is_part = lexeme.glued && phrase.kind(index - 1).ends_category();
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

fn intent(phrase: &Phrase<'_>, head: usize) -> Intent {
    let is_noise = |index: &usize| matches!(phrase.kind(*index), Kind::Stray | Kind::At);
    let head = (head..).find(|index| !is_noise(index)).unwrap_or(head);
    let is_rule = |arrow: usize| !(head + 1..arrow).any(|index| phrase.get(index).starts_line);
    if phrase.arrow.is_some_and(is_rule) {
        return Intent::Rule;
    }
    let next = phrase.kind(head + 1);
    let is_constraint = next.is_relation() && phrase.kind(head + 2) != Kind::Minus;
    match phrase.source(head).to_lowercase().as_str() {
        "start" | "root" if !is_constraint => Intent::Start,
        "type" if !is_constraint => Intent::Type,
        "include" | "import" if !is_constraint => Intent::Include,
        _ if phrase.arrow.is_some() => Intent::Rule,
        _ if phrase.kind(head) == Kind::Less && phrase.kind(head + 3) != Kind::Colon => {
            Intent::Other
        }
        _ if is_constraint || leading_keyword(Input::new(phrase, head)).is_some() => Intent::Other,
        _ => Intent::Rule,
    }
}

/// Adds the name at `first`, joined to those that only stray characters part it from. Returns the
/// index of its last lexeme.
fn names_at<'a>(phrase: &Phrase<'a>, first: usize, names: &mut Vec<Name<'a>>) -> usize {
    let joins = |index: usize| {
        phrase.get(index).glued && matches!(phrase.kind(index), Kind::Name | Kind::Stray)
    };
    let last = (first..).find(|&index| !joins(index + 1)).unwrap_or(first);
    let unlabelled = |name: &'a str| plain_name(&name[..name.len() - label_length(name)]);
    if last > first {
        let span = phrase.span(first).to(phrase.span(last));
        let shown =
            unlabelled(&phrase.text[span.range()]).replace(|c| invisible_name(c).is_some(), "");
        names.push(Name { text: Cow::Owned(shown), span });
    }
    for index in (first..=last).filter(|&index| phrase.kind(index) == Kind::Name) {
        names.push(Name { text: unlabelled(phrase.source(index)), span: phrase.span(index) });
    }
    last
}

/// Adds what an unclosed quote has swallowed.
fn unclosed<'a>(phrase: &Phrase<'a>, index: usize, broken: &mut Broken<'a>) {
    let (span, source) = (phrase.span(index), phrase.source(index));
    let inside = source.trim_start_matches(|c: char| source.starts_with(c));
    let text = nfc(inside.split_whitespace().next().unwrap_or_default());
    broken.words.push(Words { text, span });
    let swallowed = rest_of_line(phrase.text, span.end as usize - inside.len());
    for lexeme in swallowed {
        if lexeme.kind == Kind::Name {
            let text = plain_name(&phrase.text[lexeme.span.range()]);
            broken.names.push(Name { text, span: lexeme.span });
        } else if lexeme.kind.is_arrow() && broken.mothers.is_empty() {
            broken.mothers.extend(broken.names.first().cloned());
        }
    }
}
