//! Kinds of characters, and the forms of a word that differ only in typography or case.

use std::borrow::Cow;

use gidlp_syntax::nfc;
use unicode_normalization::UnicodeNormalization;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::base::printable::is_unprintable;

/// Scripts without spaces, such as Khmer and Thai, put this invisible mark between words.
pub(super) const ZERO_WIDTH_SPACE: char = '\u{200B}';

/// The zero width non-joiner and joiner. Persian and the Indic scripts spell with them.
pub(super) const JOINERS: [char; 2] = ['\u{200C}', '\u{200D}'];

/// The letter that many languages use for a glottal stop. People type an apostrophe for it.
pub(super) const APOSTROPHE_LETTER: char = 'ʼ';

/// Whether a sentence can end in `c`.
pub(super) fn is_final_mark(c: char) -> bool {
    matches!(c, '.' | '?' | '!' | '…' | '‽')
}

/// Whether the last letter of `text` is Greek. A `;` after it is then a question mark, since NFC
/// turns the Greek question mark U+037E into a semicolon.
pub(crate) fn ends_in_greek(text: &str) -> bool {
    let last = text.chars().rfind(|c| c.is_alphabetic());
    matches!(last, Some('\u{370}'..='\u{3FF}' | '\u{1F00}'..='\u{1FFF}'))
}

pub(super) fn is_punctuation(c: char) -> bool {
    c.general_category_group() == GeneralCategoryGroup::Punctuation || matches!(c, '`' | '´')
}

/// Whether `c` is a joiner, a mark for the typesetter such as the soft hyphen, or the end-of-file
/// mark of DOS.
pub(super) fn is_invisible(c: char) -> bool {
    is_unprintable(c) && !c.is_control() || c == '\u{1A}' || JOINERS.contains(&c)
}

/// A way to write words so that those that differ only in some respect become equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folding {
    /// Quotes and apostrophes become straight, hyphens become plain, and invisible marks go.
    Typography,
    /// That, and Unicode's full case folding, under which `STRASSE` equals `Straße`.
    Case,
    /// The same with the mappings of Turkish and Azeri, where `I` goes with `ı` and `İ` with `i`.
    TurkicCase,
}

impl Folding {
    /// The folded form of `word`. It is decomposed (NFD), so that the folded form of a word is
    /// made of those of its pieces, even if a piece is only an accent.
    pub fn apply(self, word: &str) -> Cow<'_, str> {
        let is_folded = |byte: u8| self != Self::Typography && byte.is_ascii_uppercase();
        if word.bytes().all(|byte| byte.is_ascii_graphic() && !is_folded(byte)) {
            return Cow::Borrowed(word);
        }
        let straighten = |c| match c {
            '‐' | '‑' => '-',
            APOSTROPHE_LETTER | 'ʻ' => '\'',
            'I' | 'İ' if self == Self::TurkicCase => turkic_small(c),
            _ => gidlp_syntax::straight_quote(c).unwrap_or(c),
        };
        let plain: String =
            word.chars().filter(|&c| !is_invisible(c)).map(straighten).nfd().collect();
        Cow::Owned(match self {
            Self::Typography => plain,
            _ => unicase::UniCase::new(plain).to_folded_case(),
        })
    }
}

fn turkic_small(c: char) -> char {
    match c {
        'I' => 'ı',
        'İ' => 'i',
        _ => c,
    }
}

/// The forms that `word` may have had before it got capitals, the likeliest first: with only its
/// first letter small, then all small, and then both again with the Turkic mappings.
pub(super) fn lower_cases(word: &str) -> Vec<String> {
    let mut forms = Vec::new();
    if !word.chars().any(|c| c.to_lowercase().ne([c])) {
        return forms;
    }
    let (first, rest) = split_first(word);
    let turkic = |text: &str| text.chars().map(turkic_small).collect::<String>().to_lowercase();
    let all =
        [first.to_lowercase() + rest, word.to_lowercase(), turkic(first) + rest, turkic(word)];
    for form in all.iter().map(|form| nfc(form).into_owned()) {
        if form != word && !forms.contains(&form) {
            forms.push(form);
        }
    }
    forms
}

/// `word` with its first letter a capital, and no other.
pub(super) fn capitalised(word: &str) -> String {
    let (first, rest) = split_first(word);
    nfc(&(first.to_uppercase() + &rest.to_lowercase())).into_owned()
}

fn split_first(word: &str) -> (&str, &str) {
    word.split_at(word.chars().next().map_or(0, char::len_utf8))
}
