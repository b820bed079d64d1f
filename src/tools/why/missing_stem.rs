//! Tells a word whose stem the lexicon lacks from a word with the wrong ending.
//!
//! Under a Latin grammar without the noun "regnum", the word "regnis" can be cut into the verb root
//! "regn" and the pieces "i" and "s" of another conjugation. But it is far more likely a noun with
//! the ending "is", and a clash between conjugations would mislead the reader.

use std::ops::Range;

use crate::base::wording::brief;
use crate::compile::analysis::{Analysed, top_type};
use crate::grammar::model::Term;
use crate::parse::words::{By, WordAnalysis};

/// Says which stem is missing, if that explains `word` better than a `reading` whose pieces clash.
/// `found` has the entries that occur in the word, each with its letters.
///
/// A missing stem is the better explanation if some word rule could join a stem to one of those
/// entries as its ending, while the reading spends several other pieces on the letters of that
/// ending.
pub(super) fn missing_stem(
    grammar: &Analysed,
    word: &str,
    found: &[(u32, Range<usize>)],
    reading: &WordAnalysis,
) -> Option<String> {
    let Analysed { model, backbone, .. } = grammar;
    let symbol = |entry: u32| backbone.entry(entry as usize);
    let is_leaf = |by: By| matches!(by, By::Entry(_) | By::Quoted);
    let leaves: Vec<_> = reading.pieces.iter().filter(|piece| is_leaf(piece.by)).collect();
    let is_used = |entry| {
        leaves.iter().any(|leaf| matches!(leaf.by, By::Entry(own) if symbol(own) == symbol(entry)))
    };
    let first_end = leaves.iter().find(|leaf| !leaf.letters.is_empty())?.letters.end;
    let endings = found.iter().filter(|(entry, letters)| {
        letters.end == word.len() && (1..=first_end).contains(&letters.start) && !is_used(*entry)
    });
    endings.filter(|_| leaves.len() > 2).find_map(|(entry, letters)| {
        let (mother, stem, ending) = model.word_rules.iter().find_map(|rule| {
            let [stem, ending] = &rule.pieces[..] else { return None };
            let (stem, ending) = (stem.category()?, ending.category()?);
            let has_stem = |own: &(u32, Range<usize>)| {
                own.1 == (0..letters.start) && symbol(own.0) == backbone.symbol(stem)
            };
            let is_missing = backbone.entries(backbone.symbol(stem)).next().is_some()
                && !found.iter().any(has_stem);
            (backbone.symbol(ending) == symbol(*entry) && is_missing).then_some((
                &rule.mother,
                stem,
                ending,
            ))
        })?;
        let name = |term: &Term| brief(model.vocabulary.type_name(top_type(term)));
        let (front, back) = word.split_at(letters.start);
        Some(format!(
            ": it looks like a `{}` with the `{}` \"{}\", but the lexicon has no `{}` \"{}\"",
            name(mother),
            name(ending),
            brief(back),
            name(stem),
            brief(front)
        ))
    })
}
