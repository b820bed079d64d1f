//! The statement `table`, which is an entry with columns in place of some of its parts.
//!
//! Only the columns are found here. The compiler fills them in for each row, and reads the result
//! as an ordinary entry.

use nom::Parser;

use super::Expected;
use super::combinator::expect;
use super::input::{Input, Parsed};
use super::terminal::{file_name, literal};
use crate::ast::{Column, ColumnRole, Name, Table};
use crate::lexer::{Kind, lexeme};
use crate::{Span, nfc};

/// `table "nouns.csv" as stem[decl: $decl] -> $stem; gloss $english`
pub(super) fn table<'p, 'a>(input: Input<'p, 'a>) -> Parsed<'p, 'a, Table<'a>> {
    let (entry, (_, path, _)) =
        (literal("table"), file_name, expect(Expected::TableAs, literal("as"))).parse(input)?;
    // The entry is read again as a statement, which must not be a table in turn.
    let is_table = entry.text() == "table" && entry.skip(1).kind() == Kind::Quoted;
    if entry.is_done() || is_table || entry.kind() == Kind::At {
        return entry.fail(Expected::TableEntry);
    }
    let (mut rest, mut columns, mut in_body) = (entry, Vec::new(), false);
    while !rest.is_done() {
        let before = rest.back();
        if rest.text() == "$" {
            let name = rest.skip(1);
            if !(name.kind().is_text() && name.is_glued()) {
                return name.fail(Expected::Heading);
            }
            let role = match before.text() {
                "gloss" => ColumnRole::Gloss,
                "weight" => ColumnRole::Weight,
                "means" => ColumnRole::Term,
                _ if in_body => ColumnRole::Word,
                _ => ColumnRole::Category,
            };
            let heading = Name { span: rest.span().to(name.span()), ..name.name() };
            let is_clause = !matches!(role, ColumnRole::Word | ColumnRole::Category);
            let clause = is_clause.then(|| before.span().to(name.span()));
            columns.push(Column { heading, role, clause });
        } else if rest.kind() == Kind::Term {
            let clause = Some(before.span().to(rest.span()));
            let column = |heading| Column { heading, role: ColumnRole::InTerm, clause };
            columns.extend(headings_in_term(rest.text(), rest.span()).map(column));
        }
        in_body = rest.kind().is_arrow() || in_body && rest.kind() != Kind::Semicolon;
        rest = rest.skip(1);
    }
    Ok((rest, Table { path, entry: entry.until(rest), columns }))
}

/// The `$name`s of the term at `span`. `$0` is the entry's word, and no column.
fn headings_in_term(term: &str, span: Span) -> impl Iterator<Item = Name<'_>> {
    term.match_indices('$').filter_map(move |(at, _)| {
        let (after, start) = (&term[at + 1..], span.start as usize + at);
        let (kind, length) = lexeme(after);
        let is_heading = kind == Kind::Backquoted || after.starts_with(char::is_alphabetic);
        let text = nfc(after[..length].trim_matches('`'));
        is_heading.then(|| Name { text, span: Span::new(start, start + 1 + length) })
    })
}
