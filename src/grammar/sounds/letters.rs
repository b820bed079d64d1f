//! The letters that sound rules work on.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A character, or an abstract letter such as `{A}`. Those are numbered after all characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Letter(u32);

const FIRST_ABSTRACT: u32 = char::MAX as u32 + 1;

impl Letter {
    /// Any abstract letter that the block does not mention. No form that has it is a word.
    pub const UNMENTIONED: Self = Self(u32::MAX);

    /// Its character, unless it is abstract.
    #[inline]
    pub fn concrete(self) -> Option<char> {
        char::from_u32(self.0)
    }
}

impl From<char> for Letter {
    fn from(character: char) -> Self {
        Self(character.into())
    }
}

/// A letter in a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Segment {
    pub letter: Letter,
    /// The place in the word of the piece that it belongs to, from 0.
    pub piece: u16,
    /// Whether a rule has copied it from another piece, as in reduplication.
    pub is_copy: bool,
}

impl Segment {
    pub fn new(letter: Letter, piece: u16) -> Self {
        Self { letter, piece, is_copy: false }
    }
}

/// The letters of `text` as they are written: `l{A}r` has `l`, `{A}` and `r`.
pub(crate) fn split_letters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let brace = text.strip_prefix('{').and_then(|inside| inside.find(['{', '}']));
        let close = brace.filter(|&at| at > 0 && text.as_bytes()[at + 1] == b'}');
        let letter;
        (letter, text) = text.split_at(close.map_or(first.len_utf8(), |at| at + 2));
        Some(letter)
    })
}

/// The abstract letters that a `sounds` block mentions, with their braces.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet(IndexSet<Box<str>, FxBuildHasher>);

/// The character, if `written` is just one.
fn character(written: &str) -> Option<Letter> {
    written.chars().next().filter(|first| first.len_utf8() == written.len()).map(Letter::from)
}

impl Alphabet {
    /// The letters of a text of the block.
    pub fn intern(&mut self, text: &str) -> Box<[Letter]> {
        let mut number = |written: &str| self.0.insert_full(written.into()).0 as u32;
        let letter = |it| character(it).unwrap_or_else(|| Letter(FIRST_ABSTRACT + number(it)));
        split_letters(text).map(letter).collect()
    }

    /// One of the parts that [`split_letters`] gives.
    pub fn letter(&self, written: &str) -> Letter {
        let known = || Some(Letter(FIRST_ABSTRACT + self.0.get_index_of(written)? as u32));
        character(written).or_else(known).unwrap_or(Letter::UNMENTIONED)
    }

    /// The letters of a piece.
    pub fn letters(&self, text: &str) -> impl Iterator<Item = Letter> {
        split_letters(text).map(|written| self.letter(written))
    }

    pub fn text(&self, letters: impl IntoIterator<Item = Letter>) -> String {
        let mut text = String::new();
        for letter in letters {
            match letter.concrete() {
                Some(character) => text.push(character),
                None => {
                    let name = self.0.get_index((letter.0 - FIRST_ABSTRACT) as usize);
                    text += name.map_or("{?}", |name| name);
                }
            }
        }
        text
    }
}
