//! The formatter.
//!
//! It changes white space only, but for a comma where it breaks a `=>` rule. The writer's spellings,
//! comments and line breaks stay; lines that are too long get more breaks.

mod page;
mod spacing;

use unicode_width::UnicodeWidthStr;

use crate::ast::StatementKind;
use crate::chars::is_line_end;
use crate::lexer::{Kind, newline};
use crate::split::{Phrase, Splitter};
use crate::{Problem, read};
use page::Page;
use spacing::{Break, Slot, slots};

/// The columns that a line should fit in, without its comment.
const WIDTH: usize = 100;

/// The columns of one level of indentation.
const INDENT: usize = 4;

/// `text` in the standard layout, or its problems if it cannot be read.
pub fn format(text: &str) -> Result<String, Vec<Problem>> {
    let problems = read(text).flat_map(|statement| match statement.kind {
        StatementKind::Broken(broken) => broken.problems,
        _ => Vec::new(),
    });
    let problems: Vec<_> = problems.collect();
    if !problems.is_empty() {
        return Err(problems);
    }
    let (mut page, mut splitter) = (Page::new(newline(text)), Splitter::new(text));
    let mut at = text.len() - text.trim_start_matches('\u{FEFF}').len();
    while let Some(phrase) = splitter.advance() {
        at = lay_out(phrase, at, &mut page);
    }
    page.gap(&text[at..], 0);
    Ok(page.finish())
}

/// Writes a statement and what stands between `at` and it. Returns where it ends.
fn lay_out<'a>(phrase: &Phrase<'a>, mut at: usize, page: &mut Page<'a>) -> usize {
    let slots = slots(phrase);
    // The indentation of the line on which each open bracket stands.
    let mut open = Vec::new();
    let mut start = 0;
    while start < slots.len() {
        let inner =
            if start == 0 { 0 } else { (open.last().unwrap_or(&0) + INDENT).min(WIDTH / 2) };
        // A `>` does not keep its statement open, so it must stay indented.
        let indent = match open.last() {
            Some(&outer) if phrase.kind(start).is_closer() => outer,
            _ => inner,
        };
        page.gap(&phrase.text[at..phrase.span(start).start as usize], inner);
        let end = line_end(phrase, &slots, start, indent);
        let mut line = " ".repeat(indent);
        for (index, slot) in slots.iter().enumerate().take(end).skip(start) {
            if slot.spaced && index > start {
                line.push(' ');
            }
            match phrase.kind(index) {
                Kind::Term => line.push_str(&term(phrase.source(index), page.newline)),
                _ => line.push_str(phrase.source(index)),
            }
            if slot.opens {
                open.push(indent);
            } else if phrase.kind(index).is_closer() || phrase.kind(index) == Kind::Greater {
                open.pop();
            }
        }
        if slots.get(end).is_some_and(|next| next.breaks == Some(Break::WithComma)) {
            line.push(',');
        }
        page.code(line);
        (start, at) = (end, phrase.span(end - 1).end as usize);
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

/// The columns that the lexeme at `index` adds to its line.
fn width(phrase: &Phrase<'_>, index: usize) -> usize {
    match phrase.kind(index) {
        Kind::Term => term(phrase.source(index), "\n").lines().next().map_or(0, str::width),
        _ => phrase.source(index).width(),
    }
}

/// The index of the first lexeme that does not go on the line that begins with `start`.
fn line_end(phrase: &Phrase<'_>, slots: &[Slot], start: usize, indent: usize) -> usize {
    let (mut width, mut best) = (indent + self::width(phrase, start), None);
    for (index, slot) in slots.iter().enumerate().skip(start + 1) {
        let is_kept = phrase.get(index).starts_line;
        match best {
            Some((_, end)) if width > WIDTH => return end,
            _ if is_kept => return index,
            _ => {}
        }
        if let Some(kind) = slot.breaks {
            // The outermost break wins, unless it leaves the line nearly empty; then the last.
            let is_over = width + usize::from(kind == Break::WithComma) > WIDTH;
            let is_short = width < WIDTH / 4 && kind != Break::BeforeClauses;
            let cost = (is_over, is_short, slot.depth, kind != Break::BeforeClauses);
            if best.is_none_or(|(least, _)| cost <= least && !is_over) {
                best = Some((cost, index));
            }
        }
        width += usize::from(slot.spaced) + self::width(phrase, index);
    }
    best.filter(|_| width > WIDTH).map_or(slots.len(), |(_, end)| end)
}
