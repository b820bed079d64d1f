//! Statements whose lines do not hold together.

use super::{Case, edit};
use crate::lexer::Kind;
use crate::split::Phrase;
use crate::{Problem, Span};

/// The problem of a statement that would read if it stood on one line.
pub(crate) fn misaligned(phrase: &Phrase<'_>) -> Option<Problem> {
    unindented(phrase).or_else(|| unjoined(phrase))
}

fn unindented(phrase: &Phrase<'_>) -> Option<Problem> {
    let first = *phrase.unindented.first()?;
    let sign = phrase.source(first - 1);
    let indent = format!("{}    ", phrase.indent());
    let edits = phrase.unindented.iter().map(|&index| (phrase.span(index).before(), &indent));
    let message = format!("the statement ends in `{sign}`, but the next line is not indented");
    Some(
        Problem::new(message, phrase.span(first - 1), "something must follow this")
            .label(phrase.span(first), "this starts a new statement")
            .help("a statement goes on into a line that is indented further than its first")
            .fix("indent the rest of the statement", edits),
    )
}

/// The problem of a rule whose lines lack the signs at their ends, if nothing else is wrong with it.
pub(super) fn unjoined_alone(case: &Case<'_, '_>) -> Option<Problem> {
    let reads = |repair: &crate::Repair| case.reads_after(&repair.edits);
    unjoined(case.phrase).filter(|problem| problem.repairs.first().is_some_and(reads))
}

fn unjoined(phrase: &Phrase<'_>) -> Option<Problem> {
    let (first, arrow) = (*phrase.unjoined.first()?, phrase.arrow?);
    let has = |kind| (arrow..phrase.closing).any(|index| phrase.kind(index) == kind);
    let is_ordered = phrase.kind(arrow) == Kind::OrderedArrow;
    let is_joiner =
        |index| !is_ordered && phrase.kind(index) == Kind::Plus && !phrase.get(index).glued;
    if is_joiner(first - 1) || is_joiner(first) {
        let what = "a word rule goes on into another line only inside brackets";
        return Some(on_one_line(phrase, first, what));
    }
    if phrase.source(first) == "else" && (arrow..first).any(|i| phrase.kind(i) == Kind::Semicolon) {
        return Some(on_one_line(phrase, first, "`else` stands on the line of its constraint"));
    }
    let is_word = |index| matches!(phrase.kind(index), Kind::Quoted | Kind::Pattern | Kind::Bar);
    let is_entry = !is_ordered && (arrow + 1..phrase.closing).all(is_word);
    let sign = |index| match phrase.source(index) {
        _ if is_entry => " |",
        "wrap" if phrase.kind(index + 1) == Kind::OpenParen => ";",
        "weight" if phrase.source(index + 1).starts_with(|c: char| c.is_ascii_digit()) => ";",
        "means" if phrase.kind(index + 1) == Kind::Term => ";",
        _ => ",",
    };
    let edits =
        phrase.unjoined.iter().map(|&index| edit(phrase.span(index - 1).after(), sign(index)));
    let sign = sign(first).trim_start();
    let message = format!("the rule seems to go on, but its line does not end in `{sign}`");
    let problem = Problem::new(message, phrase.span(first - 1), "the statement ends after this")
        .label(phrase.span(first), "so this starts a new one");
    let problem = match is_ordered {
        true => problem.help("`=>` needs no commas within a line, but a line break needs one"),
        false => problem.help("a statement goes on from a line that ends in `,` `;` or `|`"),
    };
    // The sign is certain only if the rest of the rule shows what kind it is. `s -> a` before a line
    // `b` may be meant to have `=>`, and quoted words may be entries or daughters.
    let has_only_words = (arrow + 1..phrase.closing).all(is_word);
    let is_shown = if has_only_words { has(Kind::Bar) } else { is_ordered || has(Kind::Comma) };
    let is_certain = sign == ";" || is_shown;
    Some(problem.repair(is_certain, format!("end the line in `{sign}`"), edits))
}

/// The problem of lines that no sign can join. `first` starts the second of them.
fn on_one_line(phrase: &Phrase<'_>, first: usize, message: &str) -> Problem {
    let problem = Problem::new(message, phrase.span(first - 1), "the statement ends after this")
        .label(phrase.span(first), "so this starts a new one");
    let between =
        |&index: &usize| Span { end: phrase.span(index).start, ..phrase.span(index - 1).after() };
    let breaks: Vec<_> = phrase.unjoined.iter().map(between).collect();
    if breaks.iter().any(|span| !phrase.text[span.range()].trim().is_empty()) {
        return problem;
    }
    problem.fix("join the lines", breaks.into_iter().map(|span| (span, " ")))
}
