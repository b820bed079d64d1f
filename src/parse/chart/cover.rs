//! The fewest, and then the heaviest, phrases that together cover a sentence.
//!
//! Each step adds a phrase that starts at the first word which is not covered, so each cover is met
//! in one order only. Without gaps there is one state for each position. With gaps it is the exact
//! cover problem, and the search has a limit.

use rustc_hash::FxHashMap;

use super::word_set::WordSet;
use crate::compile::analysis::Groups;
use crate::parse::tables::Cost;

/// The search ends after trying this many phrases, or after reaching `MOST_STATES` sets of words.
/// The first bounds its time and the second its memory.
const MOST_TRIES: usize = 200_000_000;
const MOST_STATES: usize = 1_000_000;

/// The best cover, as indices into `phrases` in the order of their first words. No two phrases may
/// have the same words, and each single word must be one of them. There is no answer if the search
/// is past its limits.
pub(super) fn cover<W: WordSet>(phrases: &[(W, Cost)], length: usize) -> Option<Vec<usize>> {
    if length == 0 {
        return Some(Vec::new());
    }
    let all = W::before(length);
    let starting = Groups::new(length, phrases.iter().map(|own| own.0.start()).zip(0_usize..));
    let by_words: FxHashMap<W, usize> = phrases.iter().map(|own| own.0).zip(0..).collect();
    // For each set of words, the least number of phrases, their cost, and the last of them.
    let mut reached = FxHashMap::from_iter([(W::EMPTY, (0, Cost::ZERO, 0))]);
    let (mut frontier, mut tries) = (vec![W::EMPTY], 0);
    let mut last = loop {
        let finished = frontier.iter().filter_map(|covered| {
            let rest = *by_words.get(&(all & !*covered))?;
            Some((reached[covered].1 + phrases[rest].1, rest))
        });
        if let Some((_, last)) = finished.min() {
            break last;
        }
        // Of two covers that tie, the one that was found first is kept. It has the longer first
        // phrase.
        for covered in std::mem::take(&mut frontier) {
            let (count, cost, _) = reached[&covered];
            let next = &starting[(!covered).start()];
            tries += next.len();
            if tries > MOST_TRIES || reached.len() > MOST_STATES {
                return None;
            }
            for &phrase in next.iter().filter(|&&phrase| !phrases[phrase].0.overlaps(covered)) {
                let (words, way) =
                    (covered | phrases[phrase].0, (count + 1, cost + phrases[phrase].1, phrase));
                let known = reached.entry(words).or_insert_with(|| {
                    frontier.push(words);
                    way
                });
                if (way.0, way.1) < (known.0, known.1) {
                    *known = way;
                }
            }
        }
    };
    let (mut chosen, mut covered) = (Vec::new(), all);
    while !covered.is_empty() {
        chosen.push(last);
        covered = covered & !phrases[last].0;
        last = reached[&covered].2;
    }
    chosen.reverse();
    Some(chosen)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::model::Factor;

    /// The words of the cover of four words, each of which is a phrase too.
    fn covering(longer: &[(u64, f64)]) -> Vec<u64> {
        let all = longer.iter().copied().chain([1, 2, 4, 8].map(|word| (word, 1.0)));
        let phrases: Vec<_> =
            all.map(|(set, f)| (set, Cost::of(Factor::new(f).unwrap()))).collect();
        cover(&phrases, 4).unwrap().into_iter().map(|index| phrases[index].0).collect()
    }

    #[test]
    fn the_fewest_phrases_win_though_they_are_light_and_have_gaps() {
        assert_eq!(covering(&[(0b0110, 1.0), (0b0101, 0.1), (0b1010, 0.1)]), [0b0101, 0b1010]);
    }

    #[test]
    fn of_equally_many_the_heaviest_win() {
        assert_eq!(covering(&[(0b0111, 0.2), (0b1110, 0.3)]), [0b0001, 0b1110]);
        assert_eq!(
            covering(&[(0b0011, 0.2), (0b0110, 0.3), (0b1100, 0.1), (0b0111, 0.01)]),
            [0b0011, 0b1100]
        );
    }
}
