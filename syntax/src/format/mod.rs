//! The formatter.
//!
//! It changes only white space, with one exception: where it breaks the line between two daughters
//! of a `=>` rule, it adds the comma that keeps the statement going. The writer's spellings,
//! comments and line breaks stay, and lines that are too long get more breaks.

mod page;
mod spacing;

use unicode_width::UnicodeWidthStr;

use crate::ast::StatementKind;
use crate::chars::is_line_end;
use crate::lexer::{Kind, newline};
use crate::split::{LexedStatement, Splitter};
use crate::{Problem, read};
use page::Page;
use spacing::{Break, Spacing, spacings};

/// The columns that a line should fit in, without its comment.
const WIDTH: usize = 100;

/// The columns of one level of indentation.
const INDENT: usize = 4;

/// `text` in the standard layout, or its problems if it cannot be read.
pub fn format(text: &str) -> Result<String, Vec<Problem>> {
    let problems = problems(text);
    if !problems.is_empty() {
        return Err(problems);
    }
    let (mut page, mut splitter) = (Page::new(newline(text)), Splitter::new(text));
    let mut at = text.len() - text.trim_start_matches('\u{FEFF}').len();
    while let Some(lexed) = splitter.advance() {
        at = lay_out(lexed, at, &mut page);
    }
    page.gap(&text[at..], 0);
    Ok(page.finish())
}

/// All that cannot be read in `text`, also in the entries of its tables.
fn problems(text: &str) -> Vec<Problem> {
    let problems = read(text).flat_map(|statement| match statement.kind {
        StatementKind::Broken(broken) => broken.problems,
        StatementKind::Table(table) => problems(&table.sample(text)),
        _ => Vec::new(),
    });
    problems.collect()
}

/// Writes the comments and blank lines from the offset `at` up to a statement, and then the
/// statement. It returns the offset where the statement ends.
fn lay_out<'a>(lexed: &LexedStatement<'a>, mut at: usize, page: &mut Page<'a>) -> usize {
    let spacings = spacings(lexed);
    // The indentation of the line on which each open bracket stands.
    let mut open = Vec::new();
    let mut start = 0;
    while start < spacings.len() {
        let inner =
            if start == 0 { 0 } else { (open.last().unwrap_or(&0) + INDENT).min(WIDTH / 2) };
        // A closing bracket lines up with the line that opened it. But `<` does not keep a
        // statement going as other brackets do, so a `>` must stay indented.
        let indent = match open.last() {
            Some(&outer) if lexed.kind(start).is_closer() => outer,
            _ => inner,
        };
        page.gap(&lexed.text[at..lexed.span(start).start as usize], inner);
        let end = line_end(lexed, &spacings, start, indent);
        let mut line = " ".repeat(indent);
        for (index, spacing) in spacings.iter().enumerate().take(end).skip(start) {
            if spacing.spaced && index > start {
                line.push(' ');
            }
            match lexed.kind(index) {
                Kind::Sounds => line.push_str(&sounds(lexed.source(index), page.newline)),
                Kind::Term => line.push_str(&term(lexed.source(index), page.newline)),
                _ => line.push_str(lexed.source(index)),
            }
            if spacing.opens {
                open.push(indent);
            } else if lexed.kind(index).is_closer() || lexed.kind(index) == Kind::Greater {
                open.pop();
            }
        }
        if spacings.get(end).is_some_and(|next| next.breaks == Some(Break::WithComma)) {
            line.push(',');
        }
        page.code(line);
        (start, at) = (end, lexed.span(end - 1).end as usize);
    }
    at
}

/// A term with its braces. On one line it has no space just inside them; on several it keeps its
/// layout, without space at the ends of its lines.
fn term(braced: &str, newline: &str) -> String {
    if !braced.contains(is_line_end) {
        return format!("{{{}}}", braced[1..braced.len() - 1].trim());
    }
    let lines = braced.split("\r\n").flat_map(|part| part.split(is_line_end));
    lines.map(str::trim_end).collect::<Vec<_>>().join(newline)
}

/// A `sounds` block with its braces. Each class and rule stays on one line, however long it is.
fn sounds(braced: &str, newline: &'static str) -> String {
    let (inside, mut page, mut at) = (&braced[..braced.len() - 1], Page::new(newline), 1);
    page.code("{".to_owned());
    let lexemes: Vec<_> = crate::sounds::lexemes(inside, at).collect();
    for lexemes in lexemes.chunk_by(|_, next| !next.starts_line) {
        page.gap(&inside[at..lexemes[0].span.start as usize], INDENT);
        let (mut line, mut before) = (" ".repeat(INDENT), Kind::OpenParen);
        for lexeme in lexemes {
            let touches = before == Kind::OpenParen
                || matches!(lexeme.kind, Kind::CloseParen | Kind::Star | Kind::Question)
                || matches!(lexeme.kind, Kind::Semicolon | Kind::Dot);
            line.extend([if touches { "" } else { " " }, &inside[lexeme.span.range()]]);
            (before, at) = (lexeme.kind, lexeme.span.end as usize);
        }
        page.code(line);
    }
    page.gap(&inside[at..], INDENT);
    page.finish() + "}"
}

/// The columns that the lexeme at `index` adds to its line.
fn width(lexed: &LexedStatement<'_>, index: usize) -> usize {
    match lexed.kind(index) {
        Kind::Sounds => 1,
        Kind::Term => term(lexed.source(index), "\n").lines().next().map_or(0, str::width),
        _ => lexed.source(index).width(),
    }
}

/// The index of the first lexeme that does not go on the line that begins with `start`.
fn line_end(
    lexed: &LexedStatement<'_>,
    spacings: &[Spacing],
    start: usize,
    indent: usize,
) -> usize {
    let (mut width, mut best) = (indent + self::width(lexed, start), None);
    for (index, spacing) in spacings.iter().enumerate().skip(start + 1) {
        let is_kept = lexed.get(index).starts_line;
        match best {
            Some((_, end)) if width > WIDTH => return end,
            _ if is_kept => return index,
            _ => {}
        }
        if let Some(kind) = spacing.breaks {
            // The best break is the one inside the fewest brackets, unless it would leave the line
            // nearly empty. Of equally good breaks, the last is taken.
            let is_over = width + usize::from(kind == Break::WithComma) > WIDTH;
            let is_short = width < WIDTH / 4 && kind != Break::BeforeClauses;
            let cost = (is_over, is_short, spacing.depth, kind != Break::BeforeClauses);
            if best.is_none_or(|(least, _)| cost <= least && !is_over) {
                best = Some((cost, index));
            }
        }
        width += usize::from(spacing.spaced) + self::width(lexed, index);
    }
    best.filter(|_| width > WIDTH).map_or(spacings.len(), |(_, end)| end)
}
