//! The lexemes that enclose another notation: a pattern in slashes, and a term in braces.

use std::borrow::Cow;
use std::ops::Range;

use crate::chars::{is_line_end, is_space};
use crate::lexer::{Kind, Lexeme, line_end};

/// `rest` starts with a delimiter, `/` or `"`. This is the length up to and including the same
/// delimiter later on that line. `\` escapes any character.
fn delimited(rest: &str) -> Option<usize> {
    let (bytes, mut is_escaped) = (rest.as_bytes(), false);
    let mut line = bytes[1..].iter().take_while(|byte| !matches!(byte, b'\n' | b'\r'));
    let closes = |&byte: &u8| {
        let was_escaped = std::mem::take(&mut is_escaped);
        is_escaped = byte == b'\\' && !was_escaped;
        byte == bytes[0] && !was_escaped
    };
    line.position(closes).map(|inside| inside + 2)
}

/// The pattern that the `/` at `at` starts, if it starts one.
///
/// A pattern may stand only after an arrow or `|`. It is also recognised where it would be a
/// daughter, for the sake of the message. Any other slash is part of a name such as `S/NP`.
pub(crate) fn pattern(text: &str, at: usize, before: Option<&Lexeme>) -> Option<(Kind, usize)> {
    let rest = &text[at..];
    if rest.starts_with("//") || rest.starts_with("/*") {
        return None;
    }
    if before.is_some_and(|before| before.kind.is_arrow() || before.kind == Kind::Bar) {
        return Some(match delimited(rest) {
            Some(length) => (Kind::Pattern, length),
            None => (Kind::UnclosedPattern, line_end(rest, 0)),
        });
    }
    let stands_alone = before.is_none_or(|before| before.span.end < at as u32);
    if !stands_alone || rest[1..].starts_with(is_space) {
        return None;
    }
    delimited(rest).map(|length| (Kind::Pattern, length))
}

/// The term that the `{` at `at` starts, if it starts one.
pub(crate) fn term(text: &str, at: usize, before: Option<&Lexeme>) -> Option<(Kind, usize)> {
    before.filter(|before| &text[before.span.range()] == "means")?;
    let inside = &text[at + 1..];
    let end = scan(inside, |_| {});
    Some(match inside.as_bytes().get(end) {
        Some(b'}') => (Kind::Term, end + 2),
        _ => (Kind::UnclosedTerm, unclosed_end(text, at, at + 1 + end) - at),
    })
}

/// The offset of the first brace in `inside` that is not in quotes or a comment. If there is none,
/// it is the length of `inside`.
///
/// A name in a term may hold `#` and `%`, so these start a comment only after white space.
fn scan(inside: &str, mut visit_comment: impl FnMut(Range<usize>)) -> usize {
    let (bytes, mut at, mut unquoted_until) = (inside.as_bytes(), 0, 0);
    while let Some(byte) = bytes.get(at) {
        at = match byte {
            b'{' | b'}' => break,
            b'"' if at >= unquoted_until => {
                let length = delimited(&inside[at..]);
                if length.is_none() {
                    unquoted_until = line_end(inside, at);
                }
                at + length.unwrap_or(1)
            }
            b'#' | b'%' if inside[..at].ends_with(char::is_whitespace) => {
                let end = line_end(inside, at);
                visit_comment(at..end);
                end
            }
            _ => at + 1,
        };
    }
    at
}

/// Where a term that lacks its `}` ends: with its line, or with the lines after it that are
/// indented further, as far as they lie before `limit`.
pub(crate) fn unclosed_end(text: &str, at: usize, limit: usize) -> usize {
    let indent = |line: &str| line.chars().take_while(|&c| is_space(c)).count();
    let own = indent(&text[text[..at].rfind(is_line_end).map_or(0, |end| end + 1)..]);
    let mut end = line_end(text, at);
    loop {
        let next = text[end..].trim_start_matches(is_line_end);
        let next_end = line_end(text, text.len() - next.len());
        if indent(next) <= own || next_end > limit {
            return end;
        }
        end = next_end;
    }
}

/// The text of a term with spaces in place of its comments, so that offsets stay as they are.
pub(crate) fn without_comments(inside: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(inside);
    scan(inside, |comment| {
        text.to_mut().replace_range(comment.clone(), &" ".repeat(comment.len()))
    });
    text
}
