//! Keeps right-to-left words in their places in text that is laid out from the left.
//!
//! A terminal that follows Unicode's bidirectional algorithm reverses two Hebrew or Arabic words
//! together with everything between them, which would tear a tree apart. A left-to-right mark on
//! each side of a word prevents that.

use std::borrow::Cow;

use unicode_bidi::{BidiClass, bidi_class};

use super::printable::printable;

const LEFT_TO_RIGHT_MARK: char = '\u{200E}';

/// How much text is kept together and read from right to left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Word,
    /// A run of words with single spaces between them.
    Phrase,
}

fn is_right_to_left(c: char) -> bool {
    !c.is_ascii() && matches!(bidi_class(c), BidiClass::R | BidiClass::AL | BidiClass::AN)
}

/// The length in bytes of the unit at the start of `text`. It may contain escapes for colour.
fn length(text: &str, unit: Unit) -> usize {
    let (mut end, mut between, mut characters) = (0, 0, text.char_indices());
    while let Some((at, c)) = characters.next() {
        let goes_on = matches!(bidi_class(c), BidiClass::NSM | BidiClass::BN | BidiClass::EN);
        // A hyphen, the `=` of a clitic or a mark of abbreviation can be part of a word.
        let may_join =
            matches!(c, '-' | '_' | '=' | '\'' | '"' | '.') || c == ' ' && unit == Unit::Phrase;
        if c == '\u{1B}' {
            characters.find(|&(_, c)| c == 'm');
        } else if is_right_to_left(c) || goes_on && between == 0 {
            (end, between) = (at + c.len_utf8(), 0);
        } else if may_join && between == 0 {
            between += 1;
        } else {
            break;
        }
    }
    end
}

/// `text` with a mark on each side of each right-to-left unit. The marks take no room.
pub(crate) fn marked(text: &str, unit: Unit) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let (mut marked, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(is_right_to_left) {
        let end = start + length(&rest[start..], unit);
        for piece in [&rest[..start], &rest[start..end]] {
            marked += piece;
            marked.push(LEFT_TO_RIGHT_MARK);
        }
        rest = &rest[end..];
    }
    if marked.is_empty() { Cow::Borrowed(text) } else { Cow::Owned(marked + rest) }
}

/// [`printable`] text for a person to read, with direction marks around Hebrew and Arabic phrases,
/// so that a terminal keeps all else in the line where it is.
pub(crate) fn for_terminal(text: &str) -> String {
    marked(&printable(text), Unit::Phrase).into_owned()
}

#[cfg(test)]
mod tests {
    use unicode_bidi::BidiInfo;

    use super::*;

    /// The line from left to right, as a terminal shows it.
    fn shown(text: &str) -> String {
        let info = BidiInfo::new(text, None);
        let line = info.reorder_line(&info.paragraphs[0], 0..text.len());
        line.replace(LEFT_TO_RIGHT_MARK, "")
    }

    #[test]
    fn words_stay_in_their_columns() {
        assert_eq!(shown("אב גד 1"), "1 דג בא");
        assert_eq!(shown(&marked("אב גד 1", Unit::Word)), "בא דג 1");
    }

    #[test]
    fn a_phrase_is_read_from_the_right_but_a_list_from_the_left() {
        assert_eq!(shown(&for_terminal("\"אב גד\" | \"هو\": 2")), "\"דג בא\" | \"وه\": 2");
    }

    #[test]
    fn colours_and_vowel_signs_do_not_cut_a_word() {
        let marks = |text| marked(text, Unit::Word).matches(LEFT_TO_RIGHT_MARK).count();
        assert_eq!(
            [marks("\u{1B}[31mא\u{1B}[0m\u{1B}[31mב\u{1B}[0m"), marks("كَتَبَ"), marks("abc")],
            [2, 2, 0]
        );
    }
}
