//! Sentences at random, each once.
//!
//! A fresh draw picks a length, then some words for each position, and then a parse from their
//! forest. The number of words grows until they make a sentence. In a rich grammar that takes long,
//! so fresh draws have an allowance of work. Beyond it come variations, in which the words for each
//! position are mostly those of earlier sentences. That gives a small chart with a good chance of
//! new sentences. Under `--using`, the words of derivations are tried before either; see `derive`.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::classes::WordClasses;
use super::derive::Deriver;
use super::finder::SentenceFinder;
use super::inventory::{WordInventory, pick};
use super::{EarlyEnd, Receiver};
use crate::base::interrupt;
use crate::base::sort::SortDyn;
use crate::grammar::model::WordId;
use crate::parse::chart::Stopped;
use crate::tools::lattice_parser::WordChoices;

/// With no bound on length, a sentence may be this many words longer than the shortest possible
/// one. Longer sentences cost much more, and are hard for a reader to judge.
const EXTRA_WORDS: usize = 9;
/// One fresh draw is given up after this many attempts of the parser, a fraction of a second. Other
/// random words are then more likely to succeed than further work on these.
const MOST_WORK: u64 = 1_500_000;
/// The allowance for fresh draws, in attempts: what it starts with, and what each sentence that is
/// given out adds to it.
const FRESH_WORK: (u64, u64) = (400_000, 250);
/// Under `--using`, deriving is given up after this much work without a new sentence, which is a
/// few seconds. `UNIFICATION_WORK` is the cost in attempts of one unification, with its copy of the
/// derivation.
const DERIVING_WORK: u64 = 20_000_000;
const UNIFICATION_WORK: u64 = 20;
/// One variation is given up after this many attempts. Variations are meant to be cheap, and
/// another one may be.
const VARIATION_WORK: u64 = 20_000;
/// At most this many parses are drawn from one forest, since further ones would be much alike.
const MOST_PICKS: usize = 8;
/// A variation offers this many random words at each new position. More would find a sentence more
/// often, but the chart grows with their number.
const OPEN_CHOICES: usize = 6;
/// One in this many of the other positions is offered a random word too. Each such word multiplies
/// the work.
const EXTRA_CHOICE_ODDS: usize = 4;
/// One in this many variations needs no parse: it takes an earlier sentence, and replaces each word
/// by another of the same class.
const RESPELLING_ODDS: usize = 4;
/// No variation is given out until there are this many frames, or four times as many variations
/// have been tried. Otherwise the first sentences would all resemble each other.
const WARM_UP: usize = 120;
/// After this many variations in a row that give nothing, the next draw is a fresh one whatever it
/// costs.
const MOST_MISSES: usize = 200;
/// A length is taken to be exhausted when this many draws in a row give no new sentence.
const MOST_REPEATS: usize = 200;
/// A length is given up, and all greater lengths with it, when this many draws in a row hit a
/// limit.
const MOST_STOPS: usize = 3;

/// The frame of a sentence has, for each word, the leader of its class. All sentences with one
/// frame have the same parses.
type SentenceFrame = Vec<WordId>;

/// A length that may still have sentences.
struct LengthState {
    words: usize,
    /// How many words are drawn for each position.
    width: usize,
    /// How many draws in a row have hit a limit.
    stops: usize,
    /// Variations that have not been given out.
    waiting: Vec<SentenceFrame>,
}

struct Sampler<'s, 'p, 'g> {
    finder: SentenceFinder<'s, 'p>,
    inventory: &'g WordInventory<'g>,
    classes: WordClasses,
    /// The words that are drawn from: one of each class, unless it is only a piece of other words.
    leaders: Vec<WordId>,
    random: Rng,
    /// The frames that have been found, indexed by their length.
    frames: Vec<Vec<SentenceFrame>>,
    known: FxHashSet<SentenceFrame>,
    seen: FxHashSet<Vec<Cow<'g, str>>>,
    fresh_work: u64,
    stopped: Option<Stopped>,
}

/// Draws sentences of at least `least` words.
pub(super) fn sample(
    inventory: &WordInventory<'_>,
    finder: SentenceFinder<'_, '_>,
    (least, max_words): (usize, Option<usize>),
    seed: u64,
    receiver: Receiver,
) -> Result<(), EarlyEnd> {
    let most = max_words.unwrap_or(finder.lengths().start().max(&least) + EXTRA_WORDS);
    let is_cut = max_words.is_none() && most < *finder.lengths().end();
    let lengths =
        finder.lengths().skip_while(|&words| words < least).take_while(|&words| words <= most);
    let mut lengths: Vec<_> = lengths
        .map(|words| LengthState { words, width: 2, stops: 0, waiting: Vec::new() })
        .collect();
    let (classes, is_whole) = (WordClasses::new(inventory), inventory.whole_words());
    let leaders = classes.leaders.iter().copied().filter(|word| is_whole[word.index()]).collect();
    let mut sampler = Sampler {
        frames: vec![Vec::new(); lengths.last().map_or(0, |last| last.words + 1)],
        finder,
        inventory,
        classes,
        leaders,
        random: Rng::with_seed(seed),
        known: FxHashSet::default(),
        seen: FxHashSet::default(),
        fresh_work: 0,
        stopped: None,
    };
    if let Some(target) = &inventory.target {
        let deriver = Deriver::new(&inventory.grammar, target, &sampler.classes.leaders, seed);
        sampler.derive_sentences(deriver, least..=max_words.unwrap_or(usize::MAX), receiver)?;
    }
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
            Err(LengthExhausted) if length.stops == MOST_STOPS => lengths.truncate(at),
            Err(LengthExhausted) => _ = lengths.remove(at),
        }
    }
    match sampler.stopped {
        Some(stopped) => Err(EarlyEnd::Stopped(stopped)),
        None if sampler.seen.is_empty() && is_cut => Err(EarlyEnd::Idle(most)),
        None => Ok(()),
    }
}

/// A length seems to have no more sentences.
struct LengthExhausted;

impl<'g> Sampler<'_, '_, 'g> {
    fn allowance(&self) -> u64 {
        (FRESH_WORK.0 + FRESH_WORK.1 * self.seen.len() as u64).saturating_sub(self.fresh_work)
    }

    fn below(&mut self, count: usize) -> usize {
        pick(&mut self.random, count)
    }

    /// Gives out sentences that are made of the words of derivations, until no new one turns up.
    fn derive_sentences(
        &mut self,
        mut deriver: Deriver<'_>,
        lengths: RangeInclusive<usize>,
        receiver: Receiver,
    ) -> Result<(), EarlyEnd> {
        // Short sentences are much cheaper to put in order. So the words may exceed those of the
        // shortest sentence so far only by a number that grows with the failures in a row.
        let (mut failures, mut slack, mut shortest) = (0, 0, usize::MAX);
        self.finder.parser.work = 0;
        while failures < MOST_REPEATS
            && self.finder.parser.work + UNIFICATION_WORK * deriver.unifications < DERIVING_WORK
            && !interrupt::is_requested()
        {
            let tried_slack = self.below(slack + failures / 2 + 1);
            let longest = shortest.saturating_add(1 + failures / 8);
            failures += 1;
            let Some(words) = deriver.words(tried_slack) else { continue };
            if !lengths.contains(&words.len()) || words.len() > longest {
                continue;
            }
            // The first sentences come from different words, for variety. Later ones share a parse.
            let picks = (2 + self.seen.len() / 2).min(MOST_PICKS);
            let frames = self.draw(vec![words.clone(); words.len()], MOST_WORK, picks);
            for frame in frames.unwrap_or_default() {
                if frame.len() < self.frames.len() {
                    self.remember(&frame);
                }
                if let Some(sentence) = self.spell(&frame) {
                    receiver(&Vec::from_iter(sentence.iter().map(|word| &**word)))?;
                    (slack, shortest) = (tried_slack + 1, shortest.min(words.len()));
                    (failures, self.finder.parser.work, deriver.unifications) = (0, 0, 0);
                }
            }
        }
        Ok(())
    }

    /// A fresh draw: a new sentence from random words. It gives `None` if that takes more than the
    /// `allowance`.
    fn fresh(
        &mut self,
        length: &mut LengthState,
        allowance: Option<u64>,
    ) -> Result<Option<Vec<Cow<'g, str>>>, LengthExhausted> {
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
            self.finder.parser.work = 0;
            let drawn = self.draw(choices, left, 1);
            self.fresh_work += self.finder.parser.work;
            match drawn.map(|mut frames| frames.pop()) {
                Ok(Some(frame)) => {
                    self.remember(&frame);
                    if let Some(sentence) = self.spell(&frame) {
                        length.width = (length.width.min(all) * 2 / 3).max(2);
                        return Ok(Some(sentence));
                    }
                    repeats += 1;
                }
                Ok(None) if length.width >= all => return Err(LengthExhausted),
                Ok(None) => length.width += length.width.div_ceil(2),
                Err(stopped) => {
                    length.width = length.width.min(all).div_ceil(3);
                    if end.is_none() || self.finder.parser.work < left {
                        (self.stopped, length.stops) = (Some(stopped), length.stops + 1);
                    }
                }
            }
        }
        Err(LengthExhausted)
    }

    /// A variation: a new sentence from the words of earlier ones, if one try finds any. Until
    /// sentences are wanted, it only collects frames.
    fn varied(&mut self, length: &mut LengthState, is_wanted: bool) -> Option<Vec<Cow<'g, str>>> {
        if is_wanted
            && self.below(RESPELLING_ODDS) == 0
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

    /// An earlier frame of at most `most` words, and of nearly that many if there is one.
    fn earlier(&mut self, most: usize) -> Option<SentenceFrame> {
        let most = most.saturating_sub(self.below(4)).min(self.frames.len() - 1);
        let length = (1..=most).rev().find(|&length| !self.frames[length].is_empty())?;
        let at = self.below(self.frames[length].len());
        Some(self.frames[length][at].clone())
    }

    /// The choices for a variation. They are the words of an earlier frame, with new positions that
    /// offer a stretch of another frame, and with a few random words.
    fn variation(&mut self, words: usize) -> Option<WordChoices> {
        let (host, donor) = (self.earlier(words)?, self.earlier(words + 3).unwrap_or_default());
        let mut choices: WordChoices = host.iter().map(|&word| vec![word]).collect();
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
            let count = if is_open {
                OPEN_CHOICES
            } else {
                usize::from(self.below(EXTRA_CHOICE_ODDS) == 0)
            };
            self.add_any(here, count);
        }
        Some(choices)
    }

    fn add_any(&mut self, here: &mut Vec<WordId>, count: usize) {
        let Self { leaders, random, .. } = self;
        here.extend((0..count).filter_map(|_| leaders.get(pick(random, leaders.len().max(1)))));
    }

    /// Parses the `choices` with at most this much `work`, and draws `picks` frames from the
    /// forest. Some may be equal. There are none if nothing parses.
    fn draw(
        &mut self,
        mut choices: WordChoices,
        work: u64,
        picks: usize,
    ) -> Result<Vec<SentenceFrame>, Stopped> {
        for here in &mut choices {
            here.sort_dyn();
            here.dedup();
        }
        let Self { finder, inventory, random, .. } = self;
        let (grammar, target) = (&*inventory.grammar, inventory.target.as_ref());
        // A pick that is steered to the target tends to take the same way there each time. So every
        // second pick is free, and is parsed again to see whether it uses the target.
        let is_steered = |number: usize| number.is_multiple_of(2);
        let frames = finder.parse(&choices, Some(work), |forest| {
            let frame = |number| {
                let target = target.filter(|_| is_steered(number));
                let is_wanted =
                    target.map(|target| |source, is_passive| target.is_used_by(source, is_passive));
                let mut lexemes = forest.pick(|ways| pick(random, ways), is_wanted)?;
                lexemes.sort_dyn_by_key(|&(_, start)| start);
                let words = lexemes.iter().flat_map(|(lexeme, _)| lexeme.words(grammar));
                Some(words.copied().collect::<SentenceFrame>())
            };
            (0..picks).map_while(frame).collect::<Vec<_>>()
        });
        let frames =
            frames?.unwrap_or_default().into_iter().enumerate().filter(|(number, frame)| {
                let words = || frame.iter().map(|&word| vec![word]).collect();
                target.is_none()
                    || is_steered(*number)
                    || matches!(finder.narrow(&words(), Some(work)), Ok(Some(_)))
            });
        Ok(frames.map(|(_, frame)| frame).collect())
    }

    /// Keeps a frame for later variations, and says whether it is new.
    fn remember(&mut self, frame: &SentenceFrame) -> bool {
        let is_new = self.known.insert(frame.clone());
        self.frames[frame.len()].extend(is_new.then(|| frame.clone()));
        is_new
    }

    /// A sentence of this frame at random, if it is new.
    fn spell(&mut self, frame: &SentenceFrame) -> Option<Vec<Cow<'g, str>>> {
        let Self { classes, inventory, random, .. } = self;
        let word = |&leader: &WordId| {
            let members = classes.members(leader);
            inventory.any_spelling(members[pick(random, members.len())], random)
        };
        let sentence: Vec<_> = frame.iter().map(word).collect();
        self.seen.insert(sentence.clone()).then_some(sentence)
    }
}
