//! Checks each repair by applying it and reading the statement again. A repair is offered only if
//! the statement can then be read.
//!
//! A certain repair may uncover a second mistake, as in `s ::= np vp // note`. The two repairs are
//! then joined into one.

use nom::{Finish, Parser};

use super::{ErrorCase, TextEdit, edited, misaligned};
use crate::ast::{Body, Clause, Filler, Repeat, Rule, Side, StatementKind};
use crate::grammar::{self, Input};
use crate::split::Splitter;
use crate::{Problem, Repair, Span};

/// The most repairs that are joined into one. It also ends the search if two repairs undo each
/// other.
const MOST_STEPS: usize = 8;

/// Repairs are joined only in statements of at most this many bytes, because each step reads the
/// whole statement again.
const LONGEST: usize = 4096;

enum AfterRepair {
    Sound,
    /// The statement can be read, but nobody can have meant it: it is a rule such as `e -> e`, or
    /// its clauses name a daughter that it does not have.
    Useless,
    Broken(Vec<Repair>),
}

/// Reads a repaired text. If it is still broken, further repairs are looked for only if `has_steps`
/// is set.
fn read(text: &str, newline: &'static str, has_steps: bool) -> AfterRepair {
    let mut splitter = Splitter::new(text);
    while let Some(lexed) = splitter.advance() {
        let head = grammar::attributes(Input::new(lexed, 0)).map_or(0, |(rest, _)| rest.at);
        let problem =
            match (grammar::attributes, grammar::statement).parse(Input::new(lexed, 0)).finish() {
                Ok((_, (_, StatementKind::Rule(rule))))
                    if is_circular(&rule, text) || !tokens_fit(&rule) =>
                {
                    return AfterRepair::Useless;
                }
                Ok(_) => misaligned(lexed),
                Err(_) if !has_steps => return AfterRepair::Broken(Vec::new()),
                Err(fault) => {
                    ErrorCase::new(lexed, head, fault, newline).recognised().into_iter().next()
                }
            };
        if let Some(problem) = problem {
            return AfterRepair::Broken(problem.repairs);
        }
    }
    AfterRepair::Sound
}

fn is_circular(rule: &Rule<'_>, text: &str) -> bool {
    let Body::Daughters(daughters) = &rule.body else { return false };
    let [only] = &daughters[..] else { return false };
    let is_mother = |span: Span| text[span.range()] == text[rule.mother.span.range()];
    only.repeat != Repeat::Splice
        && matches!(&only.filler, Filler::Category(it) if is_mother(it.span))
}

/// Whether each daughter has a token of its own, and the clauses name no others.
fn tokens_fit(rule: &Rule<'_>) -> bool {
    let Body::Daughters(daughters) = &rule.body else { return true };
    let tokens: Vec<_> = daughters
        .iter()
        .zip(1..)
        .map(|(d, place)| d.label.map_or(place, |label| label.value))
        .collect();
    let fits = |clause: &Clause<'_>| match clause {
        Clause::Chain(chain) => {
            let mut sides = chain.links.iter().map(|link| &link.side).chain([&chain.first]);
            sides.all(|side| !matches!(side, Side::Token(token) if !tokens.contains(&token.value)))
        }
        Clause::Domain(domain) => {
            domain.tokens.iter().all(|it| it.value == 0 || tokens.contains(&it.value))
        }
        Clause::Wrap(wrap) => {
            wrap.parts.iter().flatten().all(|it| tokens.contains(&it.token.value))
        }
        Clause::Weight(_) | Clause::Means(_) | Clause::Gloss(_) => true,
    };
    (0..tokens.len()).all(|index| !tokens[..index].contains(&tokens[index]))
        && rule.clauses.iter().all(fits)
}

/// `text` is the statement after `repair`. This gives each way to finish repairing it in at most
/// `steps` steps, as the final text and the joined repair.
fn completed(
    text: String,
    repair: Repair,
    newline: &'static str,
    steps: usize,
) -> Vec<(String, Repair)> {
    let goes_on = repair.certain && steps > 1 && text.len() <= LONGEST;
    match read(&text, newline, goes_on) {
        AfterRepair::Sound => vec![(text, repair)],
        AfterRepair::Broken(next) if goes_on => {
            let is_clear = next.iter().any(|next| next.certain);
            let next = next.into_iter().filter(|next| next.certain || !is_clear);
            let join = |next: Repair| {
                let mut title = repair.title.clone();
                if !title.contains(&next.title) {
                    title += &format!(", and {}", next.title);
                }
                let text = edited(&text, 0..text.len(), &next.edits);
                completed(text, Repair { title, edits: Vec::new(), ..next }, newline, steps - 1)
            };
            next.flat_map(join).collect()
        }
        AfterRepair::Broken(_) | AfterRepair::Useless => Vec::new(),
    }
}

/// The one edit from `old`, which starts at the offset `start`, to `new`.
fn difference(old: &str, start: usize, new: &str) -> TextEdit {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
    };
    let before = shared(&mut old.chars().zip(new.chars()));
    let after = shared(&mut old[before..].chars().rev().zip(new[before..].chars().rev()));
    (
        Span::new(start + before, start + old.len() - after),
        new[before..new.len() - after].to_owned(),
    )
}

/// Removes the repairs of `problem` after which its statement still cannot be read.
pub(super) fn vet(case: &ErrorCase<'_, '_>, problem: &mut Problem) {
    let mut results = Vec::new();
    for repair in std::mem::take(&mut problem.repairs) {
        let extent = case.extent(&repair.edits);
        let text = edited(case.lexed.text, extent.clone(), &repair.edits);
        let advice = repair.certain.then(|| repair.title.clone());
        let found = completed(text, repair, case.newline, MOST_STEPS);
        if found.is_empty() {
            problem.help.extend(
                advice.map(|title| format!("{title}; the statement has another mistake too")),
            );
        }
        for (text, mut repair) in found {
            if repair.edits.is_empty() {
                repair.edits =
                    vec![difference(&case.lexed.text[extent.clone()], extent.start, &text)];
            }
            if !results.contains(&text) {
                results.push(text);
                problem.repairs.push(repair);
            }
        }
    }
}
