//! Groups the lexemes of a file into statements, by its brackets and the layout of its lines.
//!
//! A statement goes on while a bracket is open, so a forgotten `]` could swallow the rest of the
//! file. But no arrow can stand inside brackets. So if brackets are open at an arrow or at the end
//! of the text, they will never close. The splitter then notes which they are, goes back to the
//! first of them, and ends their statements by indentation alone. In this way no part of the text
//! is read more than a few times.

use std::collections::VecDeque;

use crate::Span;
use crate::lexer::{Gap, Kind, Lexeme, gap, lexeme, lexeme_after, rest_of_line};
use crate::spell::KEYWORDS;

/// The lexemes of one statement.
#[derive(Debug, Default)]
pub(crate) struct LexedStatement<'a> {
    /// The whole file.
    pub text: &'a str,
    /// The last one is [`Kind::End`].
    pub lexemes: Vec<Lexeme>,
    /// The index of the first arrow.
    pub arrow: Option<usize>,
    /// The index of the `.` or `;` that closes the statement, or else that of its end.
    pub closing: usize,
    /// The indices of the brackets that never close.
    pub unclosed: Vec<usize>,
    /// The first lexemes of the lines that plainly continue the statement but are not indented,
    /// such as a line `"b"` after `n -> "a" |`. Each is a mistake.
    pub unindented: Vec<usize>,
    /// The first lexemes of the indented lines that continue a rule although the line before does
    /// not end in a sign such as `,`. Each is a mistake.
    pub unjoined: Vec<usize>,
    /// The start of the first line.
    pub line_start: usize,
    /// Whether it is all ASCII, so that none of its names and words has to be put into NFC.
    pub is_ascii: bool,
}

impl<'a> LexedStatement<'a> {
    /// The lexeme at `index`, or the end.
    #[inline]
    pub fn get(&self, index: usize) -> Lexeme {
        self.lexemes.get(index).copied().unwrap_or_else(|| self.past_end())
    }

    #[cold]
    fn past_end(&self) -> Lexeme {
        self.lexemes[self.end()]
    }

    /// The index of [`Kind::End`].
    #[inline]
    pub fn end(&self) -> usize {
        self.lexemes.len() - 1
    }

    #[inline]
    pub fn kind(&self, index: usize) -> Kind {
        self.lexemes.get(index).map_or(Kind::End, |lexeme| lexeme.kind)
    }

    #[inline]
    pub fn span(&self, index: usize) -> Span {
        self.get(index).span
    }

    /// The span from the lexeme at `index` to the end.
    pub fn span_from(&self, index: usize) -> Span {
        self.span(index).to(self.span(self.end()))
    }

    /// The lexeme at `index` as it is written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn source(&self, index: usize) -> &'a str {
        &self.text[self.span(index).range()]
    }

    /// The white space before the first lexeme.
    pub fn indent(&self) -> &'a str {
        &self.text[self.line_start..self.lexemes[0].span.start as usize]
    }
}

#[derive(Debug)]
pub(crate) struct Splitter<'a> {
    pub lexed: LexedStatement<'a>,
    /// What comes before the next statement.
    next: Gap,
    /// The indices of the open brackets.
    open: Vec<u32>,
    /// The offsets of brackets ahead that are known never to close, in order.
    never_closed: VecDeque<u32>,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str) -> Self {
        let start = text.len() - text.trim_start_matches('\u{FEFF}').len();
        let first = gap(text, start);
        Self {
            lexed: LexedStatement { text, ..LexedStatement::default() },
            next: Gap { line_start: first.line_start.or(Some(start)), ..first },
            open: Vec::new(),
            never_closed: VecDeque::new(),
        }
    }

    /// Moves to the next statement.
    pub fn advance(&mut self) -> Option<&LexedStatement<'a>> {
        let (text, mut next) = (self.lexed.text, self.next);
        if next.end == text.len() {
            return None;
        }
        let lexed = &mut self.lexed;
        lexed.lexemes.clear();
        lexed.unclosed.clear();
        lexed.unindented.clear();
        lexed.unjoined.clear();
        (lexed.arrow, lexed.line_start) = (None, next.line_start?);
        let (mut at, indent) = (usize::MAX, indent_of(text, next));
        loop {
            let (kind, length) = lexeme_after(text, next.end, self.lexed.lexemes.last());
            if (kind.is_arrow() || kind == Kind::End) && !self.open.is_empty() {
                at = self.go_back();
            } else if kind == Kind::End {
                break;
            } else {
                let (glued, starts_line) = (at == next.end, next.line_start.is_some());
                at = next.end + length;
                self.push(Lexeme { kind, glued, starts_line, span: Span::new(next.end, at) });
            }
            next = gap(text, at);
            if next.line_start.is_some() && self.open.is_empty() && !self.goes_on(next, indent) {
                break;
            }
        }
        self.next = next;
        self.lexed.is_ascii = text.as_bytes()[self.lexed.line_start..at].is_ascii();
        let says_more = |lexeme: &Lexeme| !matches!(lexeme.kind, Kind::Dot | Kind::Semicolon);
        self.lexed.closing = self.lexed.lexemes.iter().rposition(says_more).map_or(0, |i| i + 1);
        let span = Span::new(at, at);
        self.lexed.lexemes.push(Lexeme { kind: Kind::End, glued: false, starts_line: false, span });
        Some(&self.lexed)
    }

    #[inline]
    fn push(&mut self, lexeme: Lexeme) {
        let (lexemes, index) = (&self.lexed.lexemes, self.lexed.lexemes.len());
        if lexeme.kind.closer().is_some() {
            if self.never_closed.pop_front_if(|offset| *offset == lexeme.span.start).is_some() {
                self.lexed.unclosed.push(index);
            } else {
                self.open.push(index as u32);
            }
        } else if lexeme.kind.is_closer() {
            // In `[np(acc]` the `]` closes both.
            let closes = |open: &u32| lexemes[*open as usize].kind.closer() == Some(lexeme.kind);
            if !self.open.pop().as_ref().is_some_and(closes) {
                self.open.pop_if(|open| closes(open));
            }
        } else if lexeme.kind.is_arrow() {
            self.lexed.arrow.get_or_insert(index);
        }
        self.lexed.lexemes.push(lexeme);
    }

    /// Notes that the open brackets never close, and drops the lexemes after the first of them. It
    /// returns the offset from which to read again.
    fn go_back(&mut self) -> usize {
        let (lexemes, first) = (&mut self.lexed.lexemes, self.open[0] as usize);
        self.never_closed
            .extend(self.open.drain(..).skip(1).map(|i| lexemes[i as usize].span.start));
        lexemes.truncate(first + 1);
        self.lexed.unclosed.push(first);
        lexemes[first].span.end as usize
    }

    /// Whether the statement, whose first line has `indent`, goes on into the line after `next`.
    fn goes_on(&mut self, next: Gap, indent: usize) -> bool {
        let lexed = &self.lexed;
        let Some(first) = lexed.text.as_bytes().get(next.end) else { return false };
        if matches!(first, b',' | b';' | b'|') {
            return true;
        }
        let mut last = lexed.lexemes.iter().rev().take(2).map(|lexeme| lexeme.kind);
        let last = last.find(|&kind| kind != Kind::ForeignComment).unwrap_or(Kind::End);
        let hangs = last.is_arrow()
            || matches!(last, Kind::Comma | Kind::Semicolon | Kind::Bar | Kind::Colon)
            || matches!(last, Kind::Less | Kind::MuchLess);
        let is_indented = indent_of(lexed.text, next) > indent;
        if !hangs && lexed.unclosed.is_empty() {
            let is_open_rule = lexed.arrow.is_some() && last != Kind::Dot;
            let is_unjoined = is_indented && is_open_rule && is_daughters(lexed.text, next.end);
            self.lexed.unjoined.extend(is_unjoined.then_some(self.lexed.lexemes.len()));
            return is_unjoined;
        }
        if !lexed.unclosed.is_empty() {
            if rest_of_line(lexed.text, next.end).any(|lexeme| lexeme.kind.is_arrow()) {
                let is_mother = lexed.arrow.is_none() && !is_keyword(lexed.text, lexed.lexemes[0]);
                return is_indented && is_mother;
            }
            let wants_more = last == Kind::Comma || last.closer().is_some();
            return is_indented || wants_more || matches!(first, b')' | b']' | b'}');
        }
        if !is_indented && last != Kind::Semicolon && is_fragment(lexed.text, next.end) {
            self.lexed.unindented.push(self.lexed.lexemes.len());
            return true;
        }
        is_indented
    }
}

/// By how many characters the line after `gap` is indented.
#[inline]
fn indent_of(text: &str, gap: Gap) -> usize {
    gap.line_start
        .filter(|&start| start < gap.end)
        .map_or(0, |start| text[start..gap.end].chars().count())
}

fn is_keyword(text: &str, lexeme: Lexeme) -> bool {
    KEYWORDS.contains(&&text[lexeme.span.range()])
}

/// Whether the line at `at` looks like further daughters or words of the rule above it.
fn is_daughters(text: &str, at: usize) -> bool {
    let is_foreign_arrow = |lexeme: Lexeme| {
        lexeme.kind == Kind::Equals && text[..lexeme.span.start as usize].ends_with(':')
    };
    (lexeme(&text[at..]).0.starts_category() || lexeme_after(text, at, None).0 == Kind::Pattern)
        && is_fragment(text, at)
        && !rest_of_line(text, at).any(is_foreign_arrow)
}

/// Whether the line at `at` cannot start a statement.
fn is_fragment(text: &str, at: usize) -> bool {
    let (mut depth, mut has_clauses) = (0isize, false);
    for (index, lexeme) in rest_of_line(text, at).enumerate() {
        let kind = lexeme.kind;
        let heads =
            index == 0 && (kind == Kind::At || kind == Kind::Dot || is_keyword(text, lexeme));
        if heads || kind.is_arrow() || (kind.is_relation() && depth == 0 && !has_clauses) {
            return false;
        }
        depth += isize::from(kind.closer().is_some()) - isize::from(kind.is_closer());
        has_clauses |= kind == Kind::Semicolon;
    }
    depth == 0
}
