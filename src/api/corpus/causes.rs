//! Explains a sample of the rejections, and groups them by what is blamed.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread;

use indexmap::{IndexMap, IndexSet};

use crate::base::interrupt;
use crate::base::sort::SortDyn;
use crate::base::wording::abbreviate;
use crate::parse::chart::Settings;
use crate::tools::why::{Blame, why_no_parse};
use crate::{Cause, CauseExample, Forest, Grammar, Place, Words, interruptible};

/// Unless a number is asked for, at most this many rejections are kept to be explained. That is
/// enough to rank their causes, and it bounds the memory.
const MOST_SAMPLED: usize = 2000;

/// Explanations may always take this much work, which is a small fraction of a second. So a short
/// corpus has all its rejections explained, although it parses in no time.
const LEAST_WORK: u64 = 500_000;

/// One explanation gets the whole work divided by this, so that a hard rejection does not use up
/// what is meant for all. But it gets at least `LEAST_SHARE`, since with less few explanations
/// would find their cause.
const LEAST_SAMPLED: u64 = 16;
const LEAST_SHARE: u64 = 100_000;

/// Each explanation is charged this many attempts for its preparation, which its own budget does
/// not count.
const WORK_OF_A_START: u64 = 2000;

/// The most examples of each cause, and the most words that it names, so that the report stays a page.
const MOST_EXAMPLES: usize = 2;
const MOST_WORDS: usize = 6;

/// A rejected sentence whose words the grammar has.
struct Rejection {
    words: Words,
    settings: Settings,
    /// The work of the parse that rejected it.
    work: u64,
    line: usize,
}

struct Explained {
    cause: Blame,
    message: String,
    /// The positions of the words that the message blames.
    words: Vec<usize>,
    work: u64,
}

/// A sample of the rejections, which depends on nothing but their order.
pub(super) struct Sample {
    /// Each has a pseudo-random key, and those with the lowest keys are kept.
    rejections: BTreeMap<(u64, usize), Rejection>,
    most: usize,
    /// The work that explanations may take. There is no bound if their number was asked for.
    allowance: u64,
}

impl Sample {
    pub fn new(wanted: Option<usize>) -> Self {
        let allowance = if wanted.is_some() { u64::MAX } else { 0 };
        Self { rejections: BTreeMap::new(), most: wanted.unwrap_or(MOST_SAMPLED), allowance }
    }

    /// Allows the explanations as much more work as a sentence has taken.
    pub fn earn(&mut self, work: u64) {
        self.allowance = self.allowance.saturating_add(work);
    }

    /// Takes the rejection with this `number` into the sample, if its key is low enough.
    pub fn offer(&mut self, forest: &Forest<'_>, line: usize, number: usize) {
        let key = (fastrand::Rng::with_seed(number as u64).u64(..), number);
        let is_full = self.rejections.len() >= self.most;
        if is_full && self.rejections.last_key_value().is_none_or(|last| *last.0 < key) {
            return;
        }
        if is_full {
            self.rejections.pop_last();
        }
        let run = &forest.parsed.run;
        let (words, settings, work) = (run.words.clone(), run.settings, run.stats.0.work);
        self.rejections.insert(key, Rejection { words, settings, work, line });
    }

    /// Explains the rejections in the order of their keys until the allowance is spent, and gives
    /// their causes, the most frequent first.
    pub fn explain(self, threads: usize, progress: &mut dyn FnMut(usize)) -> Vec<Cause> {
        let allowance = self.allowance.max(LEAST_WORK);
        let rejections: Vec<_> = self.rejections.into_values().collect();
        let results = explain_all(&rejections, allowance, threads, progress);

        // Several threads may have gone a little further than one would have. That is dropped.
        let mut spent = 0;
        let mut explained: Vec<_> = (rejections.iter().zip(results))
            .map_while(|(rejection, result)| {
                let result = result.into_inner().filter(|_| spent < allowance)?;
                spent += result.work;
                Some((rejection, result))
            })
            .collect();
        explained.sort_dyn_by_key(|it| it.0.line);
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for (rejection, result) in explained {
            groups.entry(result.cause.clone()).or_default().push((rejection, result));
        }
        let mut causes: Vec<_> = groups.into_iter().map(|(blame, own)| cause(blame, own)).collect();
        causes.sort_dyn_by_key(|cause| Reverse(cause.count()));
        causes
    }
}

/// Explains the first `rejections`, and begins no further one once `allowance` has been spent.
/// Progress and interrupts belong to the caller's thread, which works too.
fn explain_all(
    rejections: &[Rejection],
    allowance: u64,
    threads: usize,
    progress: &mut dyn FnMut(usize),
) -> Vec<OnceLock<Explained>> {
    let results: Vec<_> = rejections.iter().map(|_| OnceLock::new()).collect();
    let share = (allowance / LEAST_SAMPLED).max(LEAST_SHARE);
    let (next, spent) = (AtomicUsize::new(0), AtomicU64::new(0));
    let work = |after_one: &mut dyn FnMut(usize)| {
        while spent.load(Relaxed) < allowance {
            let index = next.fetch_add(1, Relaxed);
            let Some(Rejection { words, settings, work, .. }) = rejections.get(index) else {
                break;
            };
            let (mut reasons, work) =
                why_no_parse(words.grammar.program(), &words.read, *settings, *work, Some(share));
            if interrupt::is_requested() {
                break;
            }
            let (best, work) = (reasons.swap_remove(0), work + WORK_OF_A_START);
            spent.fetch_add(work, Relaxed);
            _ = results[index].set(Explained {
                cause: best.cause,
                message: best.finding.message,
                words: best.words,
                work,
            });
            after_one(index + 1);
        }
    };
    let is_stopped = Arc::new(AtomicBool::new(false));
    thread::scope(|scope| {
        for _ in 1..threads.min(rejections.len()) {
            let is_stopped = Arc::clone(&is_stopped);
            let serve = || interruptible(move || is_stopped.load(Relaxed), || work(&mut |_| {}));
            if thread::Builder::new().spawn_scoped(scope, serve).is_err() {
                break;
            }
        }
        work(progress);
        is_stopped.store(interrupt::is_requested(), Relaxed);
    });
    results
}

/// The cause of these rejections, each of which comes with its own explanation.
fn cause(Blame { message, at }: Blame, mut own: Vec<(&Rejection, Explained)>) -> Cause {
    let grammar: &Grammar = &own[0].0.words.grammar;
    let place = at.map(|at| Place::new(at, grammar.sources()));
    let lines = own.iter().map(|it| it.0.line).collect();
    // A feature such as `comps` is blamed for many things. The words say which entries to look at.
    let mut words = IndexMap::<_, usize>::new();
    for (rejection, why) in &own {
        let blamed = why.words.iter().map(|&at| abbreviate(&rejection.words.read.words[at].text));
        blamed
            .collect::<IndexSet<_>>()
            .into_iter()
            .for_each(|it| *words.entry(it).or_default() += 1);
    }
    let mut words: Vec<_> = words.into_iter().filter(|word| word.1 > 1).collect();
    words.sort_dyn_by_key(|word| Reverse(word.1));
    words.truncate(MOST_WORDS);
    // A short sentence shows a fault best.
    own.sort_dyn_by_key(|it| it.0.words.read.words.len());
    own.dedup_by_key(|it| it.0.words.sentence().text());
    let examples = own.into_iter().take(MOST_EXAMPLES).map(|(rejection, why)| CauseExample {
        line: rejection.line,
        sentence: abbreviate(rejection.words.sentence().text().trim()),
        why: why.message,
    });
    Cause { message, place, lines, words, examples: examples.collect() }
}
