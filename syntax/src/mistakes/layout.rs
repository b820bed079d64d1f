//! Statements of several lines that lack the indentation, or the sign at a line's end, that would
//! join them.

use super::{ErrorCase, edit};
use crate::lexer::Kind;
use crate::split::LexedStatement;
use crate::{Problem, Span};

/// The problem of a statement that would read if it stood on one line.
#[inline]
pub(crate) fn misaligned(lexed: &LexedStatement<'_>) -> Option<Problem> {
    unindented(lexed).or_else(|| unjoined(lexed))
}

fn unindented(lexed: &LexedStatement<'_>) -> Option<Problem> {
    let first = *lexed.unindented.first()?;
    let sign = lexed.source(first - 1);
    let indent = format!("{}    ", lexed.indent());
    let edits = lexed.unindented.iter().map(|&index| (lexed.span(index).before(), &indent));
    let message = format!("the statement ends in `{sign}`, but the next line is not indented");
    Some(
        Problem::new(message, lexed.span(first - 1), "something must follow this")
            .label(lexed.span(first), "this starts a new statement")
            .help("a statement goes on into a line that is indented further than its first")
            .fix("indent the rest of the statement", edits),
    )
}

/// The problem of a rule whose lines lack the signs at their ends, if nothing else is wrong with it.
pub(super) fn unjoined_alone(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let reads = |repair: &crate::Repair| case.reads_after(&repair.edits);
    unjoined(case.lexed).filter(|problem| problem.repairs.first().is_some_and(reads))
}

fn unjoined(lexed: &LexedStatement<'_>) -> Option<Problem> {
    let (first, arrow) = (*lexed.unjoined.first()?, lexed.arrow?);
    let has = |kind| (arrow..lexed.closing).any(|index| lexed.kind(index) == kind);
    let is_ordered = lexed.kind(arrow) == Kind::OrderedArrow;
    let is_joiner =
        |index| !is_ordered && lexed.kind(index) == Kind::Plus && !lexed.get(index).glued;
    if is_joiner(first - 1) || is_joiner(first) {
        let what = "a word rule goes on into another line only inside brackets";
        return Some(on_one_line(lexed, first, what));
    }
    if lexed.source(first) == "else" && (arrow..first).any(|i| lexed.kind(i) == Kind::Semicolon) {
        return Some(on_one_line(lexed, first, "`else` stands on the line of its constraint"));
    }
    let is_word = |index| matches!(lexed.kind(index), Kind::Quoted | Kind::Pattern | Kind::Bar);
    let is_entry = !is_ordered && (arrow + 1..lexed.closing).all(is_word);
    let sign = |index| match lexed.source(index) {
        _ if is_entry => " |",
        "wrap" if lexed.kind(index + 1) == Kind::OpenParen => ";",
        "weight" if lexed.source(index + 1).starts_with(|c: char| c.is_ascii_digit()) => ";",
        "gloss" if lexed.kind(index + 1) == Kind::Quoted => ";",
        "means" if lexed.kind(index + 1) == Kind::Term => ";",
        _ => ",",
    };
    let edits =
        lexed.unjoined.iter().map(|&index| edit(lexed.span(index - 1).after(), sign(index)));
    let sign = sign(first).trim_start();
    let message = format!("the rule seems to go on, but its line does not end in `{sign}`");
    let problem = Problem::new(message, lexed.span(first - 1), "the statement ends after this")
        .label(lexed.span(first), "so this starts a new one");
    let problem = match is_ordered {
        true => problem.help("`=>` needs no commas within a line, but a line break needs one"),
        false => problem.help("a statement goes on from a line that ends in `,` `;` or `|`"),
    };
    // The sign is certain only if the rest of the rule shows what kind it is. `s -> a` before a line
    // `b` may be meant to have `=>`, and quoted words may be entries or daughters.
    let has_only_words = (arrow + 1..lexed.closing).all(is_word);
    let is_shown = if has_only_words { has(Kind::Bar) } else { is_ordered || has(Kind::Comma) };
    let is_certain = sign == ";" || is_shown;
    Some(problem.repair(is_certain, format!("end the line in `{sign}`"), edits))
}

/// The problem of a line break at a place where the notation allows none. `first` is the index of
/// the lexeme after it.
fn on_one_line(lexed: &LexedStatement<'_>, first: usize, message: &str) -> Problem {
    let problem = Problem::new(message, lexed.span(first - 1), "the statement ends after this")
        .label(lexed.span(first), "so this starts a new one");
    let between =
        |&index: &usize| Span { end: lexed.span(index).start, ..lexed.span(index - 1).after() };
    let breaks: Vec<_> = lexed.unjoined.iter().map(between).collect();
    if breaks.iter().any(|span| !lexed.text[span.range()].trim().is_empty()) {
        return problem;
    }
    problem.fix("join the lines", breaks.into_iter().map(|span| (span, " ")))
}
