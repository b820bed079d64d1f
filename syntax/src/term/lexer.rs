//! The text of a term, in lexemes.

use super::{Binder, Infix};
use crate::chars::{invisible_name, nfc};
use crate::{Problem, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name(String),
    Quoted(String),
    Token(u32),
    Binder(Binder),
    Not,
    Infix(Infix),
    NotEquals,
    Open,
    Close,
    Comma,
    Dot,
    End,
}

/// A sign comes before those that it starts with.
const SIGNS: &[(&str, Kind)] = &[
    ("<->", Kind::Infix(Infix::Iff)),
    ("<=>", Kind::Infix(Infix::Iff)),
    ("↔", Kind::Infix(Infix::Iff)),
    ("->", Kind::Infix(Infix::Implies)),
    ("=>", Kind::Infix(Infix::Implies)),
    ("→", Kind::Infix(Infix::Implies)),
    ("==", Kind::Infix(Infix::Equals)),
    ("=", Kind::Infix(Infix::Equals)),
    ("!=", Kind::NotEquals),
    ("≠", Kind::NotEquals),
    ("&", Kind::Infix(Infix::And)),
    ("^", Kind::Infix(Infix::And)),
    ("∧", Kind::Infix(Infix::And)),
    ("|", Kind::Infix(Infix::Or)),
    ("∨", Kind::Infix(Infix::Or)),
    ("-", Kind::Not),
    ("!", Kind::Not),
    ("¬", Kind::Not),
    ("\\", Kind::Binder(Binder::Lambda)),
    ("∃", Kind::Binder(Binder::Exists)),
    ("∀", Kind::Binder(Binder::All)),
    ("(", Kind::Open),
    (")", Kind::Close),
    (",", Kind::Comma),
    (".", Kind::Dot),
];

/// What a name means, if it is one of NLTK's spellings of a sign.
pub(super) fn keyword(name: &str) -> Option<Kind> {
    Some(match name {
        "exists" | "exist" | "some" => Kind::Binder(Binder::Exists),
        "all" | "forall" => Kind::Binder(Binder::All),
        "iota" => Kind::Binder(Binder::Iota),
        "not" => Kind::Not,
        "and" => Kind::Infix(Infix::And),
        "or" => Kind::Infix(Infix::Or),
        "implies" => Kind::Infix(Infix::Implies),
        "iff" => Kind::Infix(Infix::Iff),
        _ => return None,
    })
}

/// Whether `c` may stand in a name that is not quoted, and so in one that NLTK reads.
pub(super) fn is_in_name(c: char) -> bool {
    let is_joiner = matches!(c, '\u{200C}' | '\u{200D}');
    let is_unseen = c.is_whitespace() || c.is_control() || invisible_name(c).is_some();
    (is_joiner || !is_unseen) && !"-\\.(),!&^|={}$\"↔→≠∧∨¬∃∀".contains(c)
}

/// Whether `c` has a meaning of its own at the start of a name.
pub(super) fn is_special_first(c: char) -> bool {
    matches!(c, '\'' | '+')
}

fn sign(text: &str) -> Option<(usize, Kind)> {
    let found = SIGNS.iter().find(|(sign, _)| text.starts_with(sign));
    found.map(|(sign, kind)| (sign.len(), kind.clone()))
}

/// Whether `text`, which follows a `λ`, is variables and a dot. If not, the `λ` starts a Greek word.
fn binds(text: &str) -> bool {
    let end = text.trim_start_matches(|c: char| is_in_name(c) || c.is_whitespace());
    end.starts_with('.')
}

/// The lexemes of a text that stands at `offset`, and then [`Kind::End`].
pub(super) fn lexemes(text: &str, offset: usize) -> Result<Vec<(Kind, Span)>, Box<Problem>> {
    let (mut lexemes, end) = (Vec::new(), offset + text.len());
    // Between a `λ` and its dot, every `λ` is another.
    let (mut rest, mut is_binding) = (text.trim_start(), false);
    while let Some(first) = rest.chars().next() {
        let start = end - rest.len();
        let span = |length: usize| Span::new(start, start + length);
        let (length, kind) = match first {
            _ if let Some(found) = sign(rest) => found,
            'λ' if is_binding || binds(&rest[2..]) => {
                is_binding = true;
                (2, Kind::Binder(Binder::Lambda))
            }
            '+' => (1, Kind::Infix(Infix::Join)),
            '"' | '\'' => quoted(rest, first).ok_or_else(|| {
                Problem::new(
                    "this quote is never closed",
                    span(1),
                    "still open where the term ends",
                )
            })?,
            '$' => {
                let length =
                    1 + rest[1..].find(|c| c == '+' || !is_in_name(c)).unwrap_or(rest.len() - 1);
                let number = rest[1..length].parse().map_err(|_| {
                    Problem::new(
                        "expected a daughter's number after `$`",
                        span(length),
                        "not a token",
                    )
                    .help("`$1` is the meaning of daughter 1, and in an entry `$0` is its word")
                })?;
                (length, Kind::Token(number))
            }
            _ if is_in_name(first) => {
                let ends = |&(at, c): &(usize, char)| {
                    !is_in_name(c) || (is_binding && c == 'λ') || sign(&rest[at..]).is_some()
                };
                let length = rest.char_indices().find(ends).map_or(rest.len(), |found| found.0);
                let name = nfc(&rest[..length]);
                (length, keyword(&name).unwrap_or_else(|| Kind::Name(name.into_owned())))
            }
            _ => {
                let what =
                    invisible_name(first).map_or(format!("`{first}`"), |n| format!("the {n}"));
                let message = format!("{what} has no meaning in a term");
                return Err(Problem::new(message, span(first.len_utf8()), "remove it").into());
            }
        };
        is_binding &= kind != Kind::Dot;
        lexemes.push((kind, span(length)));
        rest = rest[length..].trim_start();
    }
    lexemes.push((Kind::End, Span::new(end, end)));
    Ok(lexemes)
}

/// The quoted text that `text` starts with. A backslash keeps the next character in.
fn quoted(text: &str, quote: char) -> Option<(usize, Kind)> {
    let (mut inside, mut chars) = (String::new(), text.char_indices().skip(1));
    loop {
        match chars.next()? {
            (at, c) if c == quote => {
                return Some((at + 1, Kind::Quoted(nfc(&inside).into_owned())));
            }
            (_, '\\') => inside.push(chars.next()?.1),
            (_, c) => inside.push(c),
        }
    }
}
