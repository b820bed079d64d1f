//! The ways in which a grammar might write a token that it does not have as it stands.

use gidlp_syntax::nfc;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::folding::{Folding, JOINERS};
use crate::base::sort::SortDyn;

/// The most variants that are tried for one token. Each piece that is found in the token may double
/// their number, and an ordinary word has fewer than ten.
const MOST_VARIANTS: usize = 64;

/// No variants are made from the pieces of a token of more bytes, which is longer than any real
/// word. The work grows with the square of the length.
const LONGEST_TOKEN: usize = 256;

/// The words and pieces of a grammar that a [`Folding`] changes, by their folded form.
///
/// Under case folding, the stem `straße` is filed under `strasse`. The token `STRASSEN` folds to
/// `strassen`, which contains that key, so its variants are `strassen` and `straßen`.
pub(super) struct Variants<'g> {
    folding: Folding,
    /// Each list is sorted, so that the order of the grammar's statements does not matter.
    written: FxHashMap<String, Vec<&'g str>>,
    /// Whether the grammar builds words from pieces. If not, a key must match the whole token.
    has_pieces: bool,
}

impl<'g> Variants<'g> {
    pub fn new(folding: Folding, texts: impl Iterator<Item = &'g str>, has_pieces: bool) -> Self {
        let mut written = FxHashMap::<String, Vec<&str>>::default();
        for text in texts {
            let folded = folding.apply(text);
            if folded != text && folded.chars().ne(text.nfd()) {
                written.entry(folded.into_owned()).or_default().push(text);
            }
        }
        for texts in written.values_mut() {
            texts.sort_dyn_by(|a, b| b.cmp(a));
            texts.dedup();
        }
        Self { folding, written, has_pieces }
    }

    /// Other texts in NFC that fold as `token` does. The grammar may or may not have them as words.
    ///
    /// A stray joiner is left out, but a missing one is not supplied, since that is a misspelling.
    pub fn of(&self, token: &str) -> Vec<String> {
        let folded = self.folding.apply(token);
        if self.written.is_empty() && folded == token {
            return Vec::new();
        }
        let mut variants = vec![folded.to_string()];
        if self.has_pieces && folded.len() <= LONGEST_TOKEN && !self.written.is_empty() {
            variants = self.of_pieces(&folded);
        } else if let Some(words) = self.written.get(&*folded) {
            variants.extend(words.iter().map(|&word| word.to_owned()));
        }
        let adds_joiner = |variant: &str| {
            JOINERS.iter().any(|&it| variant.matches(it).count() > token.matches(it).count())
        };
        let variants = variants.iter().map(|variant| nfc(variant));
        variants.filter(|it| it != token && !adds_joiner(it)).map(|it| it.into_owned()).collect()
    }

    /// `folded` with each choice of its parts replaced by pieces that fold to them. Those with the
    /// fewest replacements come first.
    fn of_pieces(&self, folded: &str) -> Vec<String> {
        let bounds: Vec<_> = (0..=folded.len()).filter(|&at| folded.is_char_boundary(at)).collect();
        let mut found = Vec::new();
        for (index, &start) in bounds.iter().enumerate() {
            for &end in bounds[index + 1..].iter().rev() {
                let pieces = self.written.get(&folded[start..end]).into_iter().flatten();
                found.extend(pieces.map(|&piece| (start..end, piece)));
            }
        }
        // Each item is the beginning of a variant, and how many bytes of `folded` that stands for.
        let (mut beginnings, mut next) = (vec![(String::new(), 0)], 0);
        while next < beginnings.len() && beginnings.len() < MOST_VARIANTS {
            let (text, done) = beginnings[next].clone();
            let later = found.iter().filter(|(part, _)| part.start >= done);
            beginnings.extend(later.map(|(part, piece)| {
                ([&text, &folded[done..part.start], piece].concat(), part.end)
            }));
            next += 1;
        }
        beginnings
            .into_iter()
            .take(MOST_VARIANTS)
            .map(|(text, done)| text + &folded[done..])
            .collect()
    }
}
