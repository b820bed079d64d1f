//! Statements whose lines do not hold together.

use super::{Case, edit};
use crate::Problem;
use crate::lexer::Kind;
use crate::split::Phrase;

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
    unjoined(case.phrase).filter(|problem| case.reads_after(&problem.repairs[0].edits))
}

fn unjoined(phrase: &Phrase<'_>) -> Option<Problem> {
    let (first, arrow) = (*phrase.unjoined.first()?, phrase.arrow?);
    let has = |kind| (arrow..phrase.closing).any(|index| phrase.kind(index) == kind);
    let is_ordered = phrase.kind(arrow) == Kind::OrderedArrow;
    let is_word = |index| matches!(phrase.kind(index), Kind::Quoted | Kind::Bar);
    let is_entry = !is_ordered && (arrow + 1..phrase.closing).all(is_word);
    let sign = |index| match phrase.source(index) {
        _ if is_entry => " |",
        "wrap" if phrase.kind(index + 1) == Kind::OpenParen => ";",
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
    // Otherwise the writer may have meant another arrow, or another sign.
    let is_certain = is_ordered || has(Kind::Bar) || has(Kind::Comma) && !is_entry;
    Some(problem.repair(is_certain, format!("end the line in `{sign}`"), edits))
}
