//! Sentences at random, each once.
//!
//! A length is drawn, then some words for each position, and then a parse from their forest. The
//! number of words grows until they make a sentence. In a rich grammar that takes long, so such
//! fresh draws have an allowance. Beyond it, the words for each position are mostly those of earlier
//! sentences, which makes a small chart with a good chance of new ones.

use std::borrow::Cow;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::inventory::{Inventory, pick};
use super::lattice::{Choices, Lattice};
use super::{End, Receiver};
use crate::grammar::model::WordId;
use crate::parse::chart::Stopped;

/// With no bound on length, how much longer than the shortest possible one a sentence may be.
const EXTRA_WORDS: usize = 9;
/// The most work for one draw, in attempts.
const MOST_WORK: u64 = 1_500_000;
/// The allowance for fresh draws: at the start, and for each sentence that is given out.
const FRESH_WORK: (u64, u64) = (400_000, 250);
/// The most work for one variation.
const VARIATION_WORK: u64 = 20_000;
/// The most parses that are drawn from the forest of a variation.
const MOST_PICKS: usize = 8;
/// The words at random for each open position of a variation.
const OPEN_CHOICES: usize = 6;
/// Of so many other positions, one gets a word at random too. Each such word multiplies the work.
const ASTRAY: usize = 4;
/// So many in so many variations just put other words of the same classes into an earlier frame.
const RESPELT: (usize, usize) = (1, 4);
/// No variation is given out until there are so many frames to vary, or as many have been tried.
const WARM_UP: usize = 120;
/// After so many variations in a row that give nothing, the next draw is a fresh one at any price.
const MOST_MISSES: usize = 200;
/// A length is given up when so many draws in a row repeat a sentence.
const MOST_REPEATS: usize = 200;
/// It is given up, with all longer ones, when so many draws in a row hit a limit.
const MOST_STOPS: usize = 3;

/// A sentence, with the leader of its class for each word.
type Frame = Vec<WordId>;

/// A length that may still have sentences.
struct Length {
    words: usize,
    /// How many words are drawn for each position.
    width: usize,
    stops: usize,
    /// Variations that have not been given out.
    waiting: Vec<Frame>,
}

struct Sampler<'s, 'g> {
    lattice: &'s mut Lattice<'g>,
    inventory: &'g Inventory<'g>,
    classes: Classes,
    /// The leaders that are drawn from, and those of them that help to use the target.
    leaders: Vec<WordId>,
    helpers: Vec<Vec<WordId>>,
    random: Rng,
    /// By their length, the frames so far.
    frames: Vec<Vec<Frame>>,
    known: FxHashSet<Frame>,
    seen: FxHashSet<Vec<Cow<'g, str>>>,
    fresh_work: u64,
    stopped: Option<Stopped>,
}

/// Draws sentences of at least `least` words.
pub(super) fn sample<'g>(
    inventory: &'g Inventory<'g>,
    lattice: &mut Lattice<'g>,
    (least, max_words): (usize, Option<usize>),
    seed: u64,
    receiver: Receiver,
) -> Result<(), End> {
    let most = max_words.unwrap_or(lattice.lengths().start().max(&least) + EXTRA_WORDS);
    let is_cut = max_words.is_none() && most < *lattice.lengths().end();
    let lengths =
        lattice.lengths().skip_while(|&words| words < least).take_while(|&words| words <= most);
    let mut lengths: Vec<_> =
        lengths.map(|words| Length { words, width: 2, stops: 0, waiting: Vec::new() }).collect();
    let (classes, is_whole) = (Classes::new(inventory), inventory.whole_words());
    let leaders = classes.leaders.iter().copied().filter(|word| is_whole[word.index()]).collect();
    let mut sampler = Sampler {
        frames: vec![Vec::new(); lengths.last().map_or(0, |last| last.words + 1)],
        helpers: classes.helpers(inventory),
        lattice,
        inventory,
        classes,
        leaders,
        random: Rng::with_seed(seed),
        known: FxHashSet::default(),
        seen: FxHashSet::default(),
        fresh_work: 0,
        stopped: None,
    };
    let (mut misses, mut variations) = (0, 0);
    while !lengths.is_empty() {
        // Short sentences are cheap, so the first ones are short.
        let reach = if sampler.known.is_empty() { 3 } else { 2 + sampler.known.len() / 2 };
        let at = pick(&mut sampler.random, lengths.len().min(reach));
        let length = &mut lengths[at];
        let is_forced = sampler.known.is_empty() || misses >= MOST_MISSES;
        let sentence = match sampler.allowance() {
            _ if is_forced => sampler.fresh(length, None),
            allowance @ VARIATION_WORK.. => sampler.fresh(length, Some(allowance)),
            _ => {
                variations += 1;
                let is_warm = sampler.known.len().max(variations / 4) >= WARM_UP;
                Ok(sampler.varied(length, is_warm))
            }
        };
        match sentence {
            Ok(Some(sentence)) => {
                misses = 0;
                receiver(&Vec::from_iter(sentence.iter().map(|word| &**word)))?;
            }
            Ok(None) => misses += usize::from(variations > 4 * WARM_UP),
            Err(Exhausted) if length.stops == MOST_STOPS => lengths.truncate(at),
            Err(Exhausted) => _ = lengths.remove(at),
        }
    }
    match sampler.stopped {
        Some(stopped) => Err(End::Stopped(stopped)),
        None if sampler.seen.is_empty() && is_cut => Err(End::Idle(most)),
        None => Ok(()),
    }
}

/// A length seems to have no more sentences.
struct Exhausted;

impl<'g> Sampler<'_, 'g> {
    fn allowance(&self) -> u64 {
        (FRESH_WORK.0 + FRESH_WORK.1 * self.seen.len() as u64).saturating_sub(self.fresh_work)
    }

    fn below(&mut self, count: usize) -> usize {
        pick(&mut self.random, count)
    }

    /// A new sentence from words at random, unless that takes more than an `allowance`.
    fn fresh(
        &mut self,
        length: &mut Length,
        allowance: Option<u64>,
    ) -> Result<Option<Vec<Cow<'g, str>>>, Exhausted> {
        let (all, mut repeats) = (self.leaders.len(), 0);
        let end = allowance.map(|allowance| self.fresh_work + allowance.min(FRESH_WORK.0 / 4));
        length.stops = 0;
        while length.stops < MOST_STOPS && repeats < MOST_REPEATS {
            let left = end.map_or(MOST_WORK, |end| end.saturating_sub(self.fresh_work));
            if left == 0 {
                return Ok(None);
            }
            let mut choices = vec![Vec::new(); length.words];
            match length.width < all {
                true => choices.iter_mut().for_each(|here| self.add_any(here, length.width)),
                false => choices.fill(self.classes.leaders.clone()),
            }
            self.add_helpers(&mut choices);
            self.lattice.work = 0;
            let drawn = self.draw(choices, left, 1);
            self.fresh_work += self.lattice.work;
            match drawn.map(|mut frames| frames.pop()) {
                Ok(Some(frame)) => {
                    self.remember(&frame);
                    if let Some(sentence) = self.spell(&frame) {
                        length.width = (length.width.min(all) * 2 / 3).max(2);
                        return Ok(Some(sentence));
                    }
                    repeats += 1;
                }
                Ok(None) if length.width >= all => return Err(Exhausted),
                Ok(None) => length.width += length.width.div_ceil(2),
                Err(stopped) => {
                    length.width = length.width.min(all).div_ceil(3);
                    if end.is_none() || self.lattice.work < left {
                        (self.stopped, length.stops) = (Some(stopped), length.stops + 1);
                    }
                }
            }
        }
        Err(Exhausted)
    }

    /// A new sentence from the words of earlier ones, if one try finds any and it `is_wanted` yet.
    fn varied(&mut self, length: &mut Length, is_wanted: bool) -> Option<Vec<Cow<'g, str>>> {
        if is_wanted
            && self.below(RESPELT.1) < RESPELT.0
            && let Some(frame) = self.earlier(length.words)
            && let Some(sentence) = self.spell(&frame)
        {
            return Some(sentence);
        }
        if length.waiting.is_empty() {
            let choices = self.variation(length.words)?;
            let mut frames = self.draw(choices, VARIATION_WORK, MOST_PICKS).ok()?;
            frames.retain(|frame| self.remember(frame));
            length.waiting = frames;
        }
        let frame = length.waiting.pop().filter(|_| is_wanted);
        length.waiting.retain(|_| is_wanted);
        self.spell(&frame?)
    }

    /// An earlier frame of at most so many words, and of nearly that many if there is one.
    fn earlier(&mut self, most: usize) -> Option<Frame> {
        let most = most.saturating_sub(self.below(4)).min(self.frames.len() - 1);
        let length = (1..=most).rev().find(|&length| !self.frames[length].is_empty())?;
        let at = self.below(self.frames[length].len());
        Some(self.frames[length][at].clone())
    }

    /// An earlier frame with room made in it for a stretch of another, and a few more choices.
    fn variation(&mut self, words: usize) -> Option<Choices> {
        let (host, donor) = (self.earlier(words)?, self.earlier(words + 3).unwrap_or_default());
        let mut choices: Choices = host.iter().map(|&word| vec![word]).collect();
        let (room, start) = (words - host.len(), self.below(host.len() + 1));
        choices.splice(start..start, vec![Vec::new(); room]);
        if room == 0 {
            choices[start % words].clear();
        }
        for _ in (0..2).filter(|_| !donor.is_empty()) {
            let from = self.below(donor.len());
            choices[start % words..]
                .iter_mut()
                .zip(&donor[from..])
                .take(room + 1)
                .for_each(|(here, &word)| here.push(word));
        }
        // A word may move elsewhere.
        let (from, to) = (self.below(host.len()), self.below(words));
        choices[to].push(host[from]);
        for (at, here) in choices.iter_mut().enumerate() {
            let is_open = (start..start + room).contains(&at) || room == 0 && at == start % words;
            let count = if is_open { OPEN_CHOICES } else { usize::from(self.below(ASTRAY) == 0) };
            self.add_any(here, count);
        }
        Some(choices)
    }

    fn add_any(&mut self, here: &mut Vec<WordId>, count: usize) {
        let Self { leaders, random, .. } = self;
        here.extend((0..count).filter_map(|_| leaders.get(pick(random, leaders.len().max(1)))));
    }

    fn add_helpers(&mut self, choices: &mut Choices) {
        for here in choices {
            here.extend(
                self.helpers.iter().map(|words| words[pick(&mut self.random, words.len())]),
            );
        }
    }

    /// So many frames that make these choices, perhaps the same, or none.
    fn draw(
        &mut self,
        mut choices: Choices,
        work: u64,
        picks: usize,
    ) -> Result<Vec<Frame>, Stopped> {
        for here in &mut choices {
            here.sort_unstable();
            here.dedup();
        }
        let Self { lattice, inventory, random, .. } = self;
        let (grammar, target) = (&*inventory.grammar, inventory.target.as_ref());
        let frames = lattice.parse(&choices, Some(work), |forest| {
            let frame = |_| {
                let is_wanted =
                    target.map(|target| |source, is_passive| target.is_used_by(source, is_passive));
                let mut lexemes = forest.pick(|ways| pick(random, ways), is_wanted)?;
                lexemes.sort_unstable_by_key(|&(_, start)| start);
                Some(
                    lexemes.iter().flat_map(|(lexeme, _)| lexeme.words(grammar)).copied().collect(),
                )
            };
            (0..picks).map_while(frame).collect()
        });
        Ok(frames?.unwrap_or_default())
    }

    /// Says whether the frame is new.
    fn remember(&mut self, frame: &Frame) -> bool {
        let is_new = self.known.insert(frame.clone());
        self.frames[frame.len()].extend(is_new.then(|| frame.clone()));
        is_new
    }

    /// A sentence of this frame at random, if it is new.
    fn spell(&mut self, frame: &Frame) -> Option<Vec<Cow<'g, str>>> {
        let Self { classes, inventory, random, .. } = self;
        let word = |&leader: &WordId| {
            let members = classes.members(leader);
            inventory.any_spelling(members[pick(random, members.len())], random)
        };
        let sentence: Vec<_> = frame.iter().map(word).collect();
        self.seen.insert(sentence.clone()).then_some(sentence)
    }
}
