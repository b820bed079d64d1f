//! Writes names and words with the quotes that they need to be read back unchanged.

use std::borrow::Cow;

use crate::chars::{continues_name, is_letter, is_number, label_length, plain_name};

/// The words that may head a statement without an arrow.
pub(crate) const KEYWORDS: [&str; 12] = [
    "start",
    "root",
    "type",
    "gaps",
    "restrict",
    "include",
    "spell",
    "separators",
    "hide",
    "strict",
    "resolve",
    "forget",
];

/// The names that get backquotes as a side of a constraint. Stored snapshots contain these
/// spellings, so the list must not change. A new keyword needs no entry, since a keyword before `<`
/// is read as a name anyway.
const QUOTED_SIDES: [&str; 7] = ["start", "root", "type", "gaps", "restrict", "include", "wrap"];

/// Where a name stands, which decides what else it could be taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// A mother, a start or domain category, a feature's value, or a name in a `type` statement.
    Plain,
    /// The first name of a daughter, where text in quotes would be a word.
    Daughter,
    /// The first name of a constraint's side, where a number would be a token and `type` could be
    /// taken for a keyword.
    Side,
    /// A whole argument of a term, where a capitalised name is a variable.
    Argument,
    /// A member or the rest of a list, where a final `-` would form an arrow with the closing `>`.
    Member,
    /// A feature's name.
    Feature,
    /// A variable's name, to put after `?`.
    Variable,
}

/// `name` as it must be written at `position`: bare if it can be, and else in backquotes.
///
/// The name is in NFC and has no line break. Arguments, features or a label may follow the result.
pub fn spell_name(name: &str, position: Position) -> Cow<'_, str> {
    let is_sign =
        matches!(name, "+" | "-") && !matches!(position, Position::Feature | Position::Variable);
    let is_mistakable = match position {
        Position::Side => is_number(name) || QUOTED_SIDES.contains(&name),
        Position::Argument => name.starts_with(char::is_uppercase),
        Position::Member => name.ends_with('-'),
        _ => false,
    };
    if (is_sign || is_bare(name)) && !is_mistakable {
        Cow::Borrowed(name)
    } else if !name.contains('`') {
        Cow::Owned(format!("`{name}`"))
    } else if position == Position::Daughter {
        Cow::Owned(format!("_ & {}", quote(name)))
    } else {
        Cow::Owned(quote(name))
    }
}

fn is_bare(name: &str) -> bool {
    let mut pairs = name.chars().zip(name.chars().skip(1));
    name.starts_with(is_letter)
        && name != "_"
        && pairs.all(|(before, c)| continues_name(before, c))
        && label_length(name) == 0
        && (name.is_ascii() || plain_name(name) == name)
}

/// `text` in double quotes: a word, adjacent words with spaces between them, or a path to include.
pub fn quote(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push('"');
    for c in text.chars() {
        if matches!(c, '"' | '\\') {
            quoted.push('\\');
        }
        quoted.push(c);
    }
    quoted.push('"');
    quoted
}
