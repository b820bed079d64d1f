//! Tests of the crate through its entry points.

mod files;
mod formatting;
mod mistakes;
mod properties;
mod reading;

use crate::ast::StatementKind;
use crate::{Problem, Repair, read};

fn problems(text: &str) -> Vec<Problem> {
    let of = |kind| if let StatementKind::Broken(broken) = kind { broken.problems } else { vec![] };
    read(text).flat_map(|statement| of(statement.kind)).collect()
}

/// What a text without mistakes says: its statements without their spans.
#[track_caller]
fn meaning(text: &str) -> String {
    assert_eq!(problems(text), [], "{text}");
    let shown = format!("{:?}", read(text).collect::<Vec<_>>());
    // The layout inside a term says nothing.
    let squeezed = |part: &str| match part.split_once(", term: ") {
        Some((term, rest)) => {
            let term = ["\\r", "\\t", " "]
                .iter()
                .fold(term.to_owned(), |term, space| term.replace(space, ""));
            term + rest
        }
        None => part.to_owned(),
    };
    let shown: String = shown.split("Means { text: ").map(squeezed).collect();
    let mut parts = shown.split("Span { start: ");
    let first = parts.next().unwrap();
    std::iter::once(first).chain(parts.map(|part| part.split_once('}').unwrap().1)).collect()
}

fn repaired(text: &str, repair: &Repair) -> String {
    let mut text = text.to_owned();
    repair.edits.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
    text
}
