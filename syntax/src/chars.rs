//! The classes of characters that the notation tells apart.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Text in NFC, the form in which names and words are compared.
pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// Whether a name may start with `c`.
pub fn is_letter(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    (unicode_ident::is_xid_continue(c) || c.is_alphanumeric()) && invisible_name(c).is_none()
}

/// Whether `c` can continue a name whose last character so far is `before`.
pub(crate) fn continues_name(before: char, c: char) -> bool {
    // Arabic, Indic, Mongolian and Han writing use these invisible characters to choose the shapes
    // of letters, so they are part of a name after a letter of such a script.
    let shapes = matches!(c, '\u{200C}' | '\u{200D}' | '\u{180E}' | '\u{FE00}'..='\u{FE0F}');
    let is_shaped = matches!(before, '\u{0600}'..='\u{1CFF}' | '\u{2E80}'..) && is_letter(before);
    is_letter(c) || c == '-' || is_prime(c) || (shapes && is_shaped)
}

/// The `'` of `N'`, as it is typed, curled by a word processor, or printed.
pub(crate) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′')
}

/// The value of a subscript digit, as an ASCII digit.
pub(crate) fn subscript(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub(u32::from('₀'))?, 10)
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// White space within a line.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() && !is_line_end(c) && !is_rare_line_end(c)
}

/// Line ends that editors do not agree on. The reader reports them as mistakes.
pub(crate) fn is_rare_line_end(c: char) -> bool {
    matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// `"` or `'`, if `c` is one of them or a curly form of one.
pub fn straight_quote(c: char) -> Option<char> {
    match c {
        '"' | '“' | '”' | '„' | '‟' => Some('"'),
        '\'' | '‘' | '’' | '‚' | '‛' => Some('\''),
        _ => None,
    }
}

/// The name of an invisible character, for a message. It is `None` for any other character.
pub fn invisible_name(c: char) -> Option<&'static str> {
    Some(match c {
        '\t' | '\n' | '\r' => return None,
        '\u{1A}' => "end-of-file mark",
        '\u{1B}' => "escape",
        '\u{85}' => "next line",
        _ if c.is_control() => "control character",
        '\u{AD}' => "soft hyphen",
        '\u{34F}' => "combining grapheme joiner",
        '\u{61C}' => "Arabic letter mark",
        '\u{115F}' | '\u{1160}' | '\u{3164}' | '\u{FFA0}' => "Hangul filler",
        '\u{180E}' => "Mongolian vowel separator",
        '\u{200B}' => "zero width space",
        '\u{200C}' => "zero width non-joiner",
        '\u{200D}' => "zero width joiner",
        '\u{200E}' => "left-to-right mark",
        '\u{200F}' => "right-to-left mark",
        '\u{2028}' => "line separator",
        '\u{2029}' => "paragraph separator",
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{206F}' => "text direction control",
        '\u{2060}' => "word joiner",
        '\u{2061}'..='\u{2064}' => "invisible operator",
        '\u{2800}' => "blank Braille pattern",
        '\u{FE00}'..='\u{FE0F}' => "variation selector",
        '\u{FEFF}' => "zero width no-break space, or byte-order mark",
        '\u{FFF9}'..='\u{FFFC}' => "placeholder",
        '\u{E0000}'..='\u{E007F}' => "tag character",
        _ => return None,
    })
}

/// The length of the label that ends the bare name `name`: `_12` or `₁₂`. It is 0 if there is none.
#[inline]
pub fn label_length(name: &str) -> usize {
    let stem = match name.as_bytes().last() {
        Some(b'0'..=b'9') => name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_'),
        Some(0x80..) => Some(name.trim_end_matches(|c| subscript(c).is_some())),
        _ => None,
    };
    stem.map_or(0, |stem| name.len() - stem.len())
}

/// A bare name in its plain spelling and in NFC: `N′` becomes `N'`, and `x₁` becomes `x_1`.
#[inline(always)]
pub(crate) fn plain_name(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { respelled(name) }
}

fn respelled(name: &str) -> Cow<'_, str> {
    if !name.chars().any(|c| subscript(c).is_some() || (is_prime(c) && c != '\'')) {
        return nfc(name);
    }
    let (mut plain, mut in_subscript) = (String::new(), false);
    for c in name.nfc() {
        let digit = subscript(c);
        if digit.is_some() && !in_subscript {
            plain.push('_');
        }
        in_subscript = digit.is_some();
        plain.push(digit.unwrap_or(if is_prime(c) { '\'' } else { c }));
    }
    Cow::Owned(plain)
}

/// Whether `name` is all ASCII digits.
pub(crate) fn is_number(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit())
}
