//! A repair is offered only if the statement reads after it.
//!
//! One that is certain but brings the next mistake to light is joined with the repair of that.

use nom::{Finish, Parser};

use super::{Case, Edit, edited, misaligned};
use crate::ast::{Body, Clause, Filler, Repeat, Rule, Side, StatementKind};
use crate::grammar::{self, Input};
use crate::split::Splitter;
use crate::{Problem, Repair, Span};

/// The most mistakes that one repair mends.
const MOST_STEPS: usize = 8;

/// In a longer statement, in bytes, no repairs are joined: each step reads it again.
const LONGEST: usize = 4096;

enum Reading {
    Sound,
    /// It reads, but as a rule such as `e -> e`, or as one whose tokens do not fit its daughters.
    Useless,
    Broken(Vec<Repair>),
}

/// `has_steps` is whether the repairs of a mistake are wanted.
fn read(text: &str, newline: &'static str, has_steps: bool) -> Reading {
    let mut splitter = Splitter::new(text);
    while let Some(phrase) = splitter.advance() {
        let head = grammar::attributes(Input::new(phrase, 0)).map_or(0, |(rest, _)| rest.at);
        let problem = match (grammar::attributes, grammar::statement)
            .parse(Input::new(phrase, 0))
            .finish()
        {
            Ok((_, (_, StatementKind::Rule(rule))))
                if is_circular(&rule, text) || !tokens_fit(&rule) =>
            {
                return Reading::Useless;
            }
            Ok(_) => misaligned(phrase),
            Err(_) if !has_steps => return Reading::Broken(Vec::new()),
            Err(fault) => Case::new(phrase, head, fault, newline).recognised().into_iter().next(),
        };
        if let Some(problem) = problem {
            return Reading::Broken(problem.repairs);
        }
    }
    Reading::Sound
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
        Clause::Weight(_) | Clause::Means(_) => true,
    };
    (0..tokens.len()).all(|index| !tokens[..index].contains(&tokens[index]))
        && rule.clauses.iter().all(fits)
}

/// The repairs that make `text` read and start with `repair`, each with the text that it leads to.
fn completed(
    text: String,
    repair: Repair,
    newline: &'static str,
    steps: usize,
) -> Vec<(String, Repair)> {
    let goes_on = repair.certain && steps > 1 && text.len() <= LONGEST;
    match read(&text, newline, goes_on) {
        Reading::Sound => vec![(text, repair)],
        Reading::Broken(next) if goes_on => {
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
        Reading::Broken(_) | Reading::Useless => Vec::new(),
    }
}

/// The one edit from `old`, which starts at the offset `start`, to `new`.
fn difference(old: &str, start: usize, new: &str) -> Edit {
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

/// Leaves the problem just the repairs after which its statement reads.
pub(super) fn vet(case: &Case<'_, '_>, problem: &mut Problem) {
    let mut results = Vec::new();
    for repair in std::mem::take(&mut problem.repairs) {
        let extent = case.extent(&repair.edits);
        let text = edited(case.phrase.text, extent.clone(), &repair.edits);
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
                    vec![difference(&case.phrase.text[extent.clone()], extent.start, &text)];
            }
            if !results.contains(&text) {
                results.push(text);
                problem.repairs.push(repair);
            }
        }
    }
}
