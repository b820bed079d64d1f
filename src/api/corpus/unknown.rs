//! Counts the unknown words of a corpus in bounded memory.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::UnknownWord;
use crate::base::sort::SortDyn;
use crate::base::wording::abbreviate;

/// The most distinct words that are counted at once, which take some tens of megabytes. At this
/// number the rarer half is forgotten, so frequent words keep nearly exact counts.
const MOST_WORDS: usize = 200_000;

/// Words that differ only in case count as one, since one entry would serve them all.
#[derive(Default)]
pub(super) struct UnknownCounts {
    words: FxHashMap<String, UnknownWord>,
    has_forgotten: bool,
}

impl UnknownCounts {
    /// Counts the unknown words of the sentence on `line`.
    pub fn add<'w>(&mut self, words: impl Iterator<Item = &'w str>, line: usize) {
        let words: Vec<_> = words.map(abbreviate).map(|word| (word.to_lowercase(), word)).collect();
        let is_alone = words.iter().all(|word| word.0 == words[0].0);
        for (index, (key, word)) in words.into_iter().enumerate() {
            let is_lower_case = key == word;
            let new = || UnknownWord { word: word.clone(), count: 0, alone: 0, line };
            let known = self.words.entry(key).or_insert_with(new);
            known.count += 1;
            known.alone += usize::from(is_alone && index == 0);
            if is_lower_case {
                known.word = word;
            }
        }
        if self.words.len() > MOST_WORDS {
            let kept = std::mem::take(self).sorted().into_iter().take(MOST_WORDS / 2);
            self.words = kept.map(|it| (it.word.to_lowercase(), it)).collect();
            self.has_forgotten = true;
        }
    }

    pub fn is_exact(&self) -> bool {
        !self.has_forgotten
    }

    /// The most frequent first.
    pub fn sorted(self) -> Vec<UnknownWord> {
        let mut words: Vec<_> = self.words.into_values().collect();
        let rank = |it: &UnknownWord| (Reverse(it.count), Reverse(it.alone), it.line);
        words.sort_dyn_by(|a, b| (rank(a), &a.word).cmp(&(rank(b), &b.word)));
        words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frequent_word_outlasts_a_flood_of_rare_ones() {
        let mut counts = UnknownCounts::default();
        for line in 0..MOST_WORDS + 10 {
            counts.add(["Et", &line.to_string(), "et"].into_iter(), line);
        }
        assert!(!counts.is_exact() && counts.words.len() < MOST_WORDS);
        let first = &counts.sorted()[0];
        assert_eq!((first.word(), first.count()), ("et", 2 * (MOST_WORDS + 10)));
    }
}
