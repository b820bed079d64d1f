//! Cuts the text of a term into lexemes.

use super::{Binder, Infix};
use crate::chars::{invisible_name, nfc};
use crate::{Problem, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum TermLexeme {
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

/// The first sign that matches is taken, so `->` has to come before `-`.
const SIGNS: &[(&str, TermLexeme)] = &[
    ("<->", TermLexeme::Infix(Infix::Iff)),
    ("<=>", TermLexeme::Infix(Infix::Iff)),
    ("↔", TermLexeme::Infix(Infix::Iff)),
    ("->", TermLexeme::Infix(Infix::Implies)),
    ("=>", TermLexeme::Infix(Infix::Implies)),
    ("→", TermLexeme::Infix(Infix::Implies)),
    ("==", TermLexeme::Infix(Infix::Equals)),
    ("=", TermLexeme::Infix(Infix::Equals)),
    ("!=", TermLexeme::NotEquals),
    ("≠", TermLexeme::NotEquals),
    ("&", TermLexeme::Infix(Infix::And)),
    ("^", TermLexeme::Infix(Infix::And)),
    ("∧", TermLexeme::Infix(Infix::And)),
    ("|", TermLexeme::Infix(Infix::Or)),
    ("∨", TermLexeme::Infix(Infix::Or)),
    ("-", TermLexeme::Not),
    ("!", TermLexeme::Not),
    ("¬", TermLexeme::Not),
    ("\\", TermLexeme::Binder(Binder::Lambda)),
    ("∃", TermLexeme::Binder(Binder::Exists)),
    ("∀", TermLexeme::Binder(Binder::All)),
    ("(", TermLexeme::Open),
    (")", TermLexeme::Close),
    (",", TermLexeme::Comma),
    (".", TermLexeme::Dot),
];

/// What a name means, if it is one of NLTK's spellings of a sign.
pub(super) fn keyword(name: &str) -> Option<TermLexeme> {
    Some(match name {
        "exists" | "exist" | "some" => TermLexeme::Binder(Binder::Exists),
        "all" | "forall" => TermLexeme::Binder(Binder::All),
        "iota" => TermLexeme::Binder(Binder::Iota),
        "not" => TermLexeme::Not,
        "and" => TermLexeme::Infix(Infix::And),
        "or" => TermLexeme::Infix(Infix::Or),
        "implies" => TermLexeme::Infix(Infix::Implies),
        "iff" => TermLexeme::Infix(Infix::Iff),
        _ => return None,
    })
}

/// Whether `c` may stand in a name that is not quoted, and so in one that NLTK reads.
pub(super) fn is_in_name(c: char) -> bool {
    let is_joiner = matches!(c, '\u{200C}' | '\u{200D}');
    let is_unseen = c.is_whitespace() || c.is_control() || invisible_name(c).is_some();
    (is_joiner || !is_unseen) && !"-\\.(),!&^|={}$\"↔→≠∧∨¬∃∀".contains(c)
}

/// Whether a name cannot start with `c`, although it may contain it, as `x'` does.
pub(super) fn is_special_first(c: char) -> bool {
    matches!(c, '\'' | '+')
}

fn sign(text: &str) -> Option<(usize, TermLexeme)> {
    let found = SIGNS.iter().find(|(sign, _)| text.starts_with(sign));
    found.map(|(sign, kind)| (sign.len(), kind.clone()))
}

/// Whether `text`, which follows a `λ`, is variables and a dot. If not, the `λ` starts a Greek word.
fn binds(text: &str) -> bool {
    let end = text.trim_start_matches(|c: char| is_in_name(c) || c.is_whitespace());
    end.starts_with('.')
}

/// The lexemes of a text that stands at `offset`, and then [`TermLexeme::End`].
pub(super) fn lexemes(text: &str, offset: usize) -> Result<Vec<(TermLexeme, Span)>, Box<Problem>> {
    let (mut lexemes, end) = (Vec::new(), offset + text.len());
    // Between a `λ` and its dot, as in `λxλy.`, each further `λ` is a binder and no letter.
    let (mut rest, mut is_binding) = (text.trim_start(), false);
    while let Some(first) = rest.chars().next() {
        let start = end - rest.len();
        let span = |length: usize| Span::new(start, start + length);
        let (length, kind) = match first {
            _ if let Some(found) = sign(rest) => found,
            'λ' if is_binding || binds(&rest[2..]) => {
                is_binding = true;
                (2, TermLexeme::Binder(Binder::Lambda))
            }
            '+' => (1, TermLexeme::Infix(Infix::Join)),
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
                (length, TermLexeme::Token(number))
            }
            _ if is_in_name(first) => {
                let ends = |&(at, c): &(usize, char)| {
                    !is_in_name(c) || (is_binding && c == 'λ') || sign(&rest[at..]).is_some()
                };
                let length = rest.char_indices().find(ends).map_or(rest.len(), |found| found.0);
                let name = nfc(&rest[..length]);
                (length, keyword(&name).unwrap_or_else(|| TermLexeme::Name(name.into_owned())))
            }
            _ => {
                let what =
                    invisible_name(first).map_or(format!("`{first}`"), |n| format!("the {n}"));
                let message = format!("{what} has no meaning in a term");
                return Err(Problem::new(message, span(first.len_utf8()), "remove it").into());
            }
        };
        is_binding &= kind != TermLexeme::Dot;
        lexemes.push((kind, span(length)));
        rest = rest[length..].trim_start();
    }
    lexemes.push((TermLexeme::End, Span::new(end, end)));
    Ok(lexemes)
}

/// The quoted text that `text` starts with. A backslash escapes the character after it.
fn quoted(text: &str, quote: char) -> Option<(usize, TermLexeme)> {
    let (mut inside, mut chars) = (String::new(), text.char_indices().skip(1));
    loop {
        match chars.next()? {
            (at, c) if c == quote => {
                return Some((at + 1, TermLexeme::Quoted(nfc(&inside).into_owned())));
            }
            (_, '\\') => inside.push(chars.next()?.1),
            (_, c) => inside.push(c),
        }
    }
}
