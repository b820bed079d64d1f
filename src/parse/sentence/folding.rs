//! Kinds of characters, and the forms of a word that differ only in typography or case.

use gidlp_syntax::nfc;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::base::printable::is_unprintable;

/// Whether a sentence can end in it.
pub(super) fn is_final_mark(c: char) -> bool {
    matches!(c, '.' | '?' | '!' | '…' | '‽')
}

pub(super) fn is_punctuation(c: char) -> bool {
    c.general_category_group() == GeneralCategoryGroup::Punctuation || matches!(c, '`' | '´')
}

/// Marks for the typesetter, such as the soft hyphen, and the end-of-file mark of DOS.
pub(super) fn is_invisible(c: char) -> bool {
    is_unprintable(c) && !c.is_control() || c == '\u{1A}'
}

/// `word` with straight quotes and plain hyphens and without invisible marks, if that differs.
pub(super) fn plain(word: &str) -> Option<String> {
    if word.bytes().all(|byte| byte.is_ascii_graphic()) {
        return None;
    }
    let straighten = |c| match c {
        '‐' | '‑' => '-',
        _ => gidlp_syntax::straight_quote(c).unwrap_or(c),
    };
    let plain: String = word.chars().filter(|&c| !is_invisible(c)).map(straighten).collect();
    Some(plain).filter(|plain| plain != word)
}

/// What the [`plain`] form of `word` is in any case, if that differs. `ß` is `ss`, and `İ` is `i`.
pub(super) fn caseless(word: &str) -> Option<String> {
    let plain = plain(word);
    let folded = plain.as_deref().unwrap_or(word).to_uppercase().to_lowercase();
    Some(nfc(&folded.replace("i\u{307}", "i")).into_owned()).filter(|folded| folded != word)
}

/// `word` with its first letter in lower case.
pub(super) fn lower_first(word: &str) -> String {
    let (first, rest) = split_first(word);
    first.to_lowercase() + rest
}

/// `word` with its first letter a capital, and no other.
pub(super) fn capitalised(word: &str) -> String {
    let (first, rest) = split_first(word);
    first.to_uppercase() + &rest.to_lowercase()
}

fn split_first(word: &str) -> (&str, &str) {
    word.split_at(word.chars().next().map_or(0, char::len_utf8))
}
