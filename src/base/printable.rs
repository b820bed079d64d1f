//! A user's text, made safe for a terminal.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

/// Whether `c` could move the cursor, reorder the line, or hide in it.
///
/// The joiners U+200C and U+200D are not among them: they are part of how some scripts spell.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{AD}' | '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}

/// Whether `text` is all visible ASCII and spaces. Most text is, and this is quick to see.
#[inline]
pub(crate) fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
}

/// The number of columns that `text` takes in a terminal.
#[inline]
pub(crate) fn columns(text: &str) -> usize {
    if is_plain(text) { text.len() } else { text.width() }
}

/// How a character that cannot be seen is shown.
pub(crate) fn spelled_out(c: char) -> String {
    format!("<U+{:04X}>", u32::from(c))
}

/// `text` made safe for a terminal: on one line, with each control or invisible character spelled
/// out, as in `<U+001B>`.
#[inline]
pub fn printable(text: &str) -> Cow<'_, str> {
    if is_plain(text) || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let show = |c| if is_unprintable(c) { spelled_out(c) } else { c.to_string() };
    Cow::Owned(text.chars().map(show).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_overrides_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\u{202e}b\n"), "a<U+001B>[2J<U+202E>b<U+000A>");
        assert_eq!(printable("می‌خواهم रामः"), "می‌خواهم रामः");
    }
}
