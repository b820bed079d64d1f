//! Words in which a joint between two pieces falls inside a letter.
//!
//! Pieces are joined before a word is put in NFC. So the root `ba` and a tone mark make `bá`, whose
//! `á` is one character, and Korean `가` and `ᆫ다` make `간다`. To find such pieces, the word chart
//! gets extra positions inside each letter. Accents above and below a letter may be written in
//! either order, so a position says which of the letter's parts lie before it, and not how many.

use std::ops::Range;

use gidlp_syntax::nfc;
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

use super::input::{Typed, WordInput};
use super::limit::{Exceeded, Steps};
use super::spelling::starts_combining;
use super::symbols::{Leaf, PieceSymbol};

/// The most accents on one letter that pieces may add in any order. A letter with `n` of them has
/// up to 2ⁿ positions, and no orthography stacks more than three.
const MOST_PARTS: usize = 4;

/// The byte of `composed`, which is `joined` in NFC, that stands for the byte `at` of `joined`. A
/// joint inside a letter moves to the end of the letter.
pub(super) fn joint_in_nfc(joined: &str, composed: &str, at: usize) -> usize {
    let mut ends = (at..joined.len()).filter(|&end| joined.is_char_boundary(end));
    let end = ends.find(|&end| !starts_combining(&joined[end..])).unwrap_or(joined.len());
    composed.ceil_char_boundary(nfc(&joined[..end]).len())
}

/// A place in a word where one piece may end and the next begin.
#[derive(Clone, Debug)]
struct Joint {
    /// The parts of the letter that it is in or in front of.
    letter: Range<usize>,
    /// One bit for each of those parts, which is set if the part lies before the joint.
    before: u32,
    /// Its byte in the typed word. A joint inside a character counts as the end of the character.
    byte: usize,
    /// Whether it is not inside a character of the typed word.
    is_between_characters: bool,
}

impl Joint {
    fn follows(&self, part: usize) -> bool {
        part < self.letter.start
            || part < self.letter.end && self.before >> (part - self.letter.start) & 1 == 1
    }
}

/// A typed word whose positions are its joints.
pub(super) struct Decomposed<'a> {
    typed: Typed<'a>,
    /// The word in NFD.
    parts: Vec<char>,
    joints: Vec<Joint>,
}

impl<'a> Decomposed<'a> {
    pub fn new(typed: Typed<'a>) -> Self {
        // For each part, `ends` has the end of the typed character that it comes from.
        let (mut parts, mut ends, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for (byte, c) in typed.text.char_indices() {
            let is_accent = canonical_combining_class(c) != 0;
            if !is_accent || starts.last().is_none_or(|start| parts.len() - start > MOST_PARTS) {
                starts.push(parts.len());
            }
            decompose_canonical(c, |part| parts.push(part));
            ends.resize(parts.len(), byte + c.len_utf8());
        }
        let mut joints = Vec::new();
        for (index, &start) in starts.iter().enumerate() {
            let letter = start..starts.get(index + 1).copied().unwrap_or(parts.len());
            for before in 0..(1 << letter.len()) - 1 {
                let is_before = |part: &usize| before >> (part - start) & 1 == 1;
                // NFC reorders only accents of different classes, such as one above and one below.
                let may_pass = |later: usize, earlier: usize| {
                    let [a, b] = [later, earlier].map(|at| canonical_combining_class(parts[at]));
                    a != 0 && b != 0 && a != b
                };
                let taken = || letter.clone().filter(is_before);
                if taken().all(|part| (start..part).all(|it| is_before(&it) || may_pass(part, it)))
                {
                    let last = taken().next_back().or(start.checked_sub(1));
                    let byte = last.map_or(0, |last| ends[last]);
                    let is_between_characters =
                        letter.clone().all(|it| is_before(&it) || ends[it] > byte);
                    joints.push(Joint {
                        letter: letter.clone(),
                        before,
                        byte,
                        is_between_characters,
                    });
                }
            }
        }
        let (letter, byte) = (parts.len()..parts.len(), typed.text.len());
        joints.push(Joint { letter, before: 0, byte, is_between_characters: true });
        Self { typed, parts, joints }
    }

    /// The byte of the typed word at `position`.
    pub fn byte(&self, position: u32) -> u32 {
        self.joints[position as usize].byte as u32
    }

    /// The text in NFC from one joint to another, unless a part lies before the first but not
    /// before the second.
    fn between(&self, start: u32, end: u32) -> Option<String> {
        let (from, to) = (&self.joints[start as usize], &self.joints[end as usize]);
        if from.letter.clone().any(|part| from.follows(part) && !to.follows(part)) {
            return None;
        }
        let parts =
            (from.letter.start..to.letter.end).filter(|&it| to.follows(it) && !from.follows(it));
        Some(nfc(&parts.map(|part| self.parts[part]).collect::<String>()).into_owned())
    }
}

impl WordInput for Decomposed<'_> {
    fn len(&self) -> u32 {
        self.joints.len() as u32 - 1
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        let tables = self.typed.tables;
        let first = self.joints[start as usize].letter.end;
        for end in start..=self.len() {
            if self.joints[end as usize].letter.start > first + tables.longest_piece {
                break;
            }
            let Some(text) = self.between(start, end) else { continue };
            steps.spend(1 + text.len() as u64 / 16, Exceeded::Length)?;
            let mut typed = Typed { text: &text, search: self.typed.search, ..self.typed };
            for &(rank, _) in typed.texts(0, steps)?.iter().filter(|it| it.1 as usize == text.len())
            {
                leaves.extend(tables.leaves(rank as usize, end));
            }
        }
        Ok(())
    }

    fn unscanned_symbols(&self, start: u32) -> &[PieceSymbol] {
        self.typed.unscanned_symbols(self.byte(start))
    }

    /// A pattern may end inside a character, before a quoted tone mark. It may not start there, or
    /// `/.+/ + /.+/` would split every accent off its letter.
    fn guess(
        &mut self,
        start: u32,
        is_wanted: impl Fn(PieceSymbol) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        if !self.typed.guessing || !self.joints[start as usize].is_between_characters {
            return Ok(());
        }
        let mut runs = Vec::new();
        for end in start + 1..=self.len() {
            steps.spend(u64::from(end - start), Exceeded::Length)?;
            runs.extend(self.between(start, end).map(|text| (text, end)));
        }
        let runs = runs.iter().map(|(text, end)| (&**text, *end));
        self.typed.tables.patterns.add_matches(runs, is_wanted, leaves, steps)
    }
}
