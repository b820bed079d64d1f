//! Sentences at random, each once.
//!
//! A length is drawn, then some words for each position, and then a parse from their forest. The
//! number of words grows until they make a sentence.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::lattice::Lattice;
use super::{End, Receiver};
use crate::grammar::model::WordId;
use crate::parse::Program;
use crate::parse::chart::{Settings, Stopped};

/// With no bound on length, how much longer than the shortest possible one a sentence may be.
const EXTRA_WORDS: usize = 9;
/// The most work for one draw, in attempts.
const MOST_WORK: u64 = 1_500_000;
/// A length is given up when so many draws in a row repeat a sentence.
const MOST_REPEATS: usize = 200;
/// It is given up, with all longer ones, when so many draws in a row hit a limit.
const MOST_STOPS: usize = 3;

/// A length that may still have sentences.
struct Length {
    words: usize,
    /// How many words are drawn for each position.
    width: usize,
    stops: usize,
}

struct Sampler<'g> {
    lattice: Lattice<'g>,
    classes: Classes,
    random: Rng,
    seen: FxHashSet<Vec<WordId>>,
    stopped: Option<Stopped>,
}

pub(crate) fn sample(
    grammar: &Program,
    settings: Settings,
    max_words: Option<usize>,
    seed: u64,
    receiver: Receiver,
) -> Result<(), End> {
    let lattice = Lattice::new(grammar, settings);
    let most = max_words.unwrap_or(lattice.lengths().start() + EXTRA_WORDS);
    let lengths = lattice.lengths().take_while(|&words| words <= most);
    let mut lengths: Vec<_> = lengths.map(|words| Length { words, width: 2, stops: 0 }).collect();
    let (classes, random) = (Classes::new(grammar.analysed()), Rng::with_seed(seed));
    let mut sampler =
        Sampler { lattice, classes, random, seen: FxHashSet::default(), stopped: None };
    while !lengths.is_empty() {
        let at = pick(&mut sampler.random, lengths.len());
        match sampler.next(&mut lengths[at]) {
            Some(sentence) => receiver(&sentence)?,
            None if lengths[at].stops == MOST_STOPS => lengths.truncate(at),
            None => _ = lengths.remove(at),
        }
    }
    match sampler.stopped {
        Some(stopped) => Err(End::Stopped(stopped)),
        None if sampler.seen.is_empty()
            && max_words.is_none()
            && most < *sampler.lattice.lengths().end() =>
        {
            Err(End::Idle(most))
        }
        None => Ok(()),
    }
}

/// A number below `count`, the same on every platform.
fn pick(random: &mut Rng, count: usize) -> usize {
    random.u64(..count as u64) as usize
}

impl Sampler<'_> {
    /// A new sentence of this length, unless there seems to be none.
    fn next(&mut self, length: &mut Length) -> Option<Vec<WordId>> {
        let (all, mut repeats) = (self.classes.leaders.len(), 0);
        length.stops = 0;
        while length.stops < MOST_STOPS && repeats < MOST_REPEATS {
            match self.draw(length) {
                Ok(Some(sentence)) if self.seen.insert(sentence.clone()) => {
                    length.width = (length.width.min(all) * 2 / 3).max(2);
                    return Some(sentence);
                }
                Ok(Some(_)) => repeats += 1,
                Ok(None) if length.width >= all => return None,
                Ok(None) => length.width += length.width.div_ceil(2),
                Err(stopped) => {
                    self.stopped = Some(stopped);
                    (length.width, length.stops) =
                        (length.width.min(all).div_ceil(3), length.stops + 1);
                }
            }
        }
        None
    }

    fn draw(&mut self, length: &Length) -> Result<Option<Vec<WordId>>, Stopped> {
        let Self { lattice, classes, random, .. } = self;
        let (leaders, grammar) = (&classes.leaders, lattice.grammar);
        let mut choices = vec![leaders.clone(); length.words];
        for here in choices.iter_mut().filter(|_| length.width < leaders.len()) {
            *here = (0..length.width).map(|_| leaders[pick(random, leaders.len())]).collect();
            here.sort_unstable();
            here.dedup();
        }
        let lexemes = lattice
            .parse(&choices, Some(MOST_WORK), |forest| forest.pick(|ways| pick(random, ways)))?;
        Ok(lexemes.map(|mut lexemes| {
            lexemes.sort_unstable_by_key(|&(_, start)| start);
            let leaders = lexemes.iter().flat_map(|(lexeme, _)| lexeme.words(grammar));
            leaders
                .map(|&leader| classes.members(leader))
                .map(|class| class[pick(random, class.len())])
                .collect()
        }))
    }
}
