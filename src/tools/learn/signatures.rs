//! Signatures, which classify unknown words by their letters. Each word has exactly one.
//!
//! The first is for words with a digit, and the second for the other words that start with a
//! capital. Any other word is classified by its longest ending that enough rare words share.

use std::collections::BTreeMap;
use std::fmt::Write;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// Three letters cover most inflections, and longer endings are shared by too few words.
const LONGEST_ENDING: usize = 3;
/// An ending needs this many rare words for a signature, or its weights would be noise.
const LEAST_WORDS: usize = 20;
/// One in this many of the rare words must also have the ending, which bounds the number of
/// patterns.
const LEAST_SHARE: usize = 500;

const WITH_DIGIT: usize = 0;
const CAPITALISED: usize = 1;
const FIRST_ENDING: usize = 2;

pub(super) struct Signatures {
    /// The endings, sorted, so that the empty one comes first. With `ing` it also has `ng` and `g`.
    endings: Vec<String>,
}

/// The endings of `word`, the shortest first. The whole word is not one of them.
pub(super) fn endings(word: &str) -> impl Iterator<Item = &str> {
    let letters = word.char_indices().rev().take_while(|&(at, c)| at > 0 && c.is_alphabetic());
    letters.map(|(at, _)| &word[at..]).take(LONGEST_ENDING)
}

fn shape(word: &str) -> Option<usize> {
    let is_capital = |c: char| c.general_category() == GeneralCategory::UppercaseLetter;
    let has_digit = word.contains(|c: char| c.is_ascii_digit());
    has_digit.then_some(WITH_DIGIT).or(word.starts_with(is_capital).then_some(CAPITALISED))
}

impl Signatures {
    pub fn new<'w>(rare_words: impl Iterator<Item = &'w str>) -> Self {
        let (mut counts, mut total) = (BTreeMap::from([("", usize::MAX)]), 0);
        for word in rare_words.filter(|word| shape(word).is_none()) {
            total += 1;
            endings(word).for_each(|ending| *counts.entry(ending).or_default() += 1);
        }
        counts.retain(|_, count| *count >= LEAST_WORDS.max(total / LEAST_SHARE));
        Self { endings: counts.into_keys().map(str::to_owned).collect() }
    }

    pub fn count(&self) -> usize {
        FIRST_ENDING + self.endings.len()
    }

    pub fn of(&self, word: &str) -> usize {
        let find = |ending: &str| self.endings.binary_search_by(|e| e.as_str().cmp(ending)).ok();
        shape(word)
            .unwrap_or_else(|| FIRST_ENDING + endings(word).map_while(find).last().unwrap_or(0))
    }

    /// A regular expression that matches just the words with this signature.
    pub fn pattern(&self, signature: usize) -> String {
        let ending = match signature {
            WITH_DIGIT => return ".*[0-9].*".into(),
            CAPITALISED => return r"\p{Lu}[^0-9]*".into(),
            _ => &self.endings[signature - FIRST_ENDING],
        };
        let before = self.endings.iter().filter_map(|longer| longer.strip_suffix(ending.as_str()));
        let taken: String = before.filter(|letters| letters.chars().count() == 1).collect();
        let mut pattern = String::from(r"[^\p{Lu}0-9]");
        let _ = match taken.is_empty() {
            true => write!(pattern, "[^0-9]*{ending}"),
            false => write!(pattern, "([^0-9]*[^0-9{taken}])?{ending}"),
        };
        pattern
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_word_matches_the_pattern_of_its_own_kind_alone() {
        let rare = ["lopen", "dagen", "mooi", "großé"].map(|word| [word; LEAST_WORDS]);
        let signatures = Signatures::new(rare.into_iter().flatten());
        let whole = |kind| regex::Regex::new(&format!("^(?:{})$", signatures.pattern(kind)));
        let patterns: Vec<_> = (0..signatures.count()).map(|kind| whole(kind).unwrap()).collect();
        for word in "n en pen open kopen ten x-en Open a4en ? é ßé xßé mooi ooi Éa".split(' ')
        {
            let matching = (0..patterns.len()).filter(|&kind| patterns[kind].is_match(word));
            assert_eq!(Vec::from_iter(matching), [signatures.of(word)], "{word}");
        }
        assert_ne!(signatures.of("kopen"), signatures.of("ten"));
    }
}
