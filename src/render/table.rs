//! The readings of words as tables.

use unicode_width::UnicodeWidthStr;

use crate::base::printable::printable;
use crate::parse::tree::notation::{Bracket, NotationToken};

/// No column is padded to more than this, so that one long cell does not push all rows apart.
const WIDEST: usize = 72;

/// Rows of cells, with the columns lined up. A cell's text is made safe for a terminal.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = printable(cell).width().min(WIDEST).max(*width);
        }
    }
    let line = |row: &Vec<String>| {
        let cells = row.iter().map(|cell| printable(cell)).zip(&widths);
        let padded = cells.map(|(cell, width)| {
            format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width()) + 2))
        });
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A category without the features whose value is `_`.
pub(crate) fn without_unknowns<'a>(tokens: &[NotationToken<'a>]) -> Vec<NotationToken<'a>> {
    let mut kept = Vec::with_capacity(tokens.len());
    for &token in tokens {
        match (token, kept.last().copied()) {
            (NotationToken::Comma, Some(NotationToken::Open(Bracket::Matrix, _))) => continue,
            (NotationToken::Close(_), Some(NotationToken::Open(Bracket::Matrix, name))) => {
                kept.pop();
                kept.push(NotationToken::Atom(name));
            }
            _ => kept.push(token),
        }
        if let [.., NotationToken::Feature(_), NotationToken::Atom(None)] = kept[..] {
            kept.truncate(kept.len() - 2);
            kept.pop_if(|token| *token == NotationToken::Comma);
        }
    }
    kept
}
