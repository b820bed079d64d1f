//! Whether two words look like forms of one word. A lexicon does not say so, so this goes by spelling.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Two forms of one word differ in at most this many letters at either end. That covers Latin
/// "-ābāminī".
const LONGEST_AFFIX: usize = 7;

/// How alike two words are, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// They share most of their beginning, as "servos" and "servus" do. Or they differ in the same
    /// way as two other words of their class.
    SameStem,
    /// They share a long end ("lesen", "gelesen") or their consonants ("kitab", "kutub"), or they
    /// are short and begin alike ("die", "das").
    Similar,
    Unrelated,
}

/// The letters of a word, in lower case and without accents.
fn letters(word: &str) -> Vec<char> {
    word.nfd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect()
}

fn shared<T: PartialEq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}

/// How much of `word` has to be rewritten to give `other`, between their common beginning and end.
///
/// A letter that is added counts twice as much as one that is dropped, since new letters may be a
/// new suffix. So "kitap" is nearer to "kitaplar" than the derived "kitaplık" is.
pub(super) fn spelling_change(word: &str, other: &str) -> usize {
    let [word, other] = [word, other].map(|text| Vec::from_iter(text.chars()));
    let start = shared(word.iter(), other.iter());
    let kept = start + shared(word[start..].iter().rev(), other[start..].iter().rev());
    (word.len() - kept) + 2 * (other.len() - kept)
}

/// A word, prepared for comparison with many others.
pub(super) struct WordForm<'w> {
    text: &'w str,
    letters: Vec<char>,
    /// The other words with its category.
    class: Vec<&'w str>,
}

impl<'w> WordForm<'w> {
    pub fn new(text: &'w str, mut class: Vec<&'w str>) -> Self {
        class.retain(|other| *other != text);
        Self { text, letters: letters(text), class }
    }

    /// `is_word` tells which words the lexicon has.
    pub fn likeness(&self, other: &str, is_word: impl Fn(&str) -> bool) -> Likeness {
        let (ours, theirs) = (&self.letters, &letters(other));
        let (shorter, longer) = (ours.len().min(theirs.len()), ours.len().max(theirs.len()));
        let start = shared(ours.iter(), theirs.iter());
        let end = shared(ours.iter().rev(), theirs.iter().rev());
        let is_most = |part: usize| 2 * part > shorter && longer - part <= LONGEST_AFFIX;
        if is_most(start) || (start >= 2 || is_most(end)) && self.has_analogy(other, is_word) {
            return Likeness::SameStem;
        }
        let consonants =
            |word: &[char]| Vec::from_iter(word.iter().copied().filter(|&c| !"aeiou".contains(c)));
        let changes_vowels = || {
            let (ours, theirs) = (consonants(ours), consonants(theirs));
            let start = shared(ours.iter(), theirs.iter());
            start >= 2 && start + 1 >= ours.len().max(theirs.len())
        };
        let is_similar = is_most(end)
            && (end >= 4 && longer - end <= 2 || end == shorter && end >= 3)
            || start >= 1 && (longer <= 3 || changes_vowels());
        if is_similar { Likeness::Similar } else { Likeness::Unrelated }
    }

    /// Whether the same change of ending or prefix also relates two other words of the class. For
    /// example, "bonarum" is to "bonorum" as "altarum" is to "altorum".
    fn has_analogy(&self, other: &str, is_word: impl Fn(&str) -> bool) -> bool {
        let pairs = self.text.chars().zip(other.chars());
        let bytes = |(c, _): (char, char)| c.len_utf8();
        let start: usize = pairs.take_while(|(a, b)| a == b).map(bytes).sum();
        let pairs = self.text.chars().rev().zip(other.chars().rev());
        let end: usize = pairs.take_while(|(a, b)| a == b).map(bytes).sum();
        let is_affix = |affixes: [&str; 2], most| affixes.iter().all(|a| a.chars().count() <= most);

        let endings = [self.text, other].map(|word| &word[start..]);
        let prefixes = [self.text, other].map(|word| &word[..word.len() - end]);
        let by_ending = start > 0 && is_affix(endings, LONGEST_AFFIX);
        let by_prefix = end > 0 && is_affix(prefixes, 2);
        self.class.iter().any(|word| {
            let stem = word.strip_suffix(endings[0]).filter(|_| by_ending);
            let rest = word.strip_prefix(prefixes[0]).filter(|_| by_prefix);
            stem.is_some_and(|stem| !stem.is_empty() && is_word(&[stem, endings[1]].concat()))
                || rest.is_some_and(|rest| is_word(&[prefixes[1], rest].concat()))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Likeness::{SameStem, Similar, Unrelated};
    use super::*;

    fn likeness(word: &str, other: &str) -> Likeness {
        WordForm::new(word, Vec::new()).likeness(other, |_| false)
    }

    #[test]
    fn forms_that_share_most_of_their_beginning_have_one_stem() {
        for pair in ["servos servus", "schläft schlafen", "der den", "книга книгой", "dog dogs"]
        {
            let (word, other) = pair.split_once(' ').unwrap();
            assert_eq!(likeness(word, other), SameStem, "{pair}");
        }
    }

    #[test]
    fn ablaut_prefixes_and_short_words_are_only_similar() {
        for pair in ["man men", "kitab kutub", "mtoto watoto", "die das", "lesen gelesen"] {
            let (word, other) = pair.split_once(' ').unwrap();
            assert_eq!(likeness(word, other), Similar, "{pair}");
        }
    }

    #[test]
    fn a_rhyme_or_a_shared_syllable_is_no_relation() {
        for pair in ["amat ambulat", "Haus Maus", "servus hortus", "ist sind", "anrufen kaufen"] {
            let (word, other) = pair.split_once(' ').unwrap();
            assert_eq!(likeness(word, other), Unrelated, "{pair}");
        }
    }

    #[test]
    fn an_analogy_in_the_lexicon_shows_a_short_stem() {
        let form = WordForm::new("bonarum", vec!["altarum", "bonarum"]);
        assert_eq!(form.likeness("bonorum", |word| word == "altorum"), SameStem);
        assert_ne!(form.likeness("bonorum", |word| word == "bonorum"), SameStem);
        let form = WordForm::new("kitabu", vec!["kisu"]);
        assert_eq!(form.likeness("vitabu", |word| word == "visu"), SameStem);
    }
}
