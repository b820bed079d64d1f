//! Runs the sound rules forwards, over the pieces of a reading.

use std::ops::Range;

use gidlp_syntax::nfc;

use crate::grammar::model::Model;
use crate::grammar::sounds::{SoundDerivation, piece_bytes};
use crate::parse::words::combining::joint_in_nfc;
use crate::parse::words::reading::{By, WordAnalysis};

/// What the sound rules make of a reading of `typed`, if they apply to it. The pieces of the
/// derivation are the reading's [leaves](WordAnalysis::leaves).
pub(crate) fn derivation(
    reading: &WordAnalysis,
    typed: &str,
    model: &Model,
) -> Option<SoundDerivation> {
    let sounds = model.sounds.as_ref().filter(|_| matches!(reading.by(), By::WordRule(_)))?;
    sounds.derive(reading.leaves().map(|leaf| reading.underlying(leaf, typed, model)))
}

/// The bytes that these pieces cover together. `bytes` has those of each piece.
pub(super) fn hull(bytes: &[Range<usize>], pieces: Range<usize>) -> Range<usize> {
    let filled = bytes[pieces.clone()].iter().filter(|own| !own.is_empty()).cloned();
    let before = bytes[..pieces.start].last().map_or(0, |own| own.end);
    filled.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(before..before)
}

/// The word in NFC that a reading spells, if it spells one. `reading` comes with its bytes in
/// `joined`, which is the text of its pieces, and is returned with its bytes in the word.
pub(in crate::parse::words) fn surface_form(
    mut reading: WordAnalysis,
    joined: &str,
    model: &Model,
) -> Option<(String, WordAnalysis)> {
    let mut form = joined.to_owned();
    if model.sounds.is_some() && matches!(reading.by(), By::WordRule(_)) {
        let derivation = derivation(&reading, joined, model)?;
        form = derivation.word()?;
        let leaves: Vec<_> =
            reading.leaves().map(|leaf| reading.pieces[leaf].letters.clone()).collect();
        let bytes = piece_bytes(derivation.surface(), leaves.len());
        for piece in &mut reading.pieces {
            let Range { start, end } = piece.letters;
            piece.letters = match piece.by {
                // A pattern stands only for letters that the word has.
                By::Pattern(_) => form.find(&joined[start..end]).map(|at| at..at + end - start)?,
                _ => {
                    let before = |at| leaves.partition_point(|leaf| leaf.start < at);
                    hull(&bytes, before(start)..before(end))
                }
            };
        }
    }
    let word = nfc(&form).into_owned();
    if word != form {
        let byte = |at: usize| joint_in_nfc(&form, &word, at);
        reading
            .pieces
            .iter_mut()
            .for_each(|it| it.letters = byte(it.letters.start)..byte(it.letters.end));
    }
    Some((word, reading))
}
