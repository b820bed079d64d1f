//! Grammars from treebanks: one that aims at accuracy, and a [`readable`] one.
//!
//! The first is made in these steps: [`lexicon`], [`binarise`], and for each variant [`latent`]
//! and [`refined`]; then [`write`](mod@write).

mod binarise;
mod heads;
mod latent;
mod lexicon;
mod notation;
mod readable;
mod refined;
mod signatures;
mod table;
mod write;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{OnceLock, mpsc};
use std::thread;

use crate::base::interrupt;
use crate::tools::treebank::Gold;
use binarise::Corpus;
use latent::{STEPS, Splits};
use lexicon::Lexicon;
use refined::Weighted;

/// How many times the symbols are split, each time by other chances.
const VARIANTS: usize = 4;

/// A grammar's text, and how many trees were of no use for it.
pub(crate) struct Learned {
    pub text: String,
    pub skipped: usize,
}

impl Learned {
    /// The text gets the layout of `fmt`, so that a project's check of that passes.
    fn new(text: String, skipped: usize) -> Self {
        Self { text: gidlp_syntax::format(&text).unwrap_or(text), skipped }
    }
}

/// Why there is no grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unlearned {
    NoUsableTree,
    Interrupted,
}

/// The trees with their punctuation lowered, and with the first one's label on each root.
fn prepared(trees: &[Gold]) -> Result<Vec<Gold>, Unlearned> {
    let root = &trees.first().ok_or(Unlearned::NoUsableTree)?.phrases[0].label;
    let mut trees: Vec<_> = trees.iter().map(Gold::with_punctuation_lowered).collect();
    trees.iter_mut().for_each(|tree| tree.phrases[0].label = root.clone());
    Ok(trees)
}

pub(crate) fn readable(trees: &[Gold]) -> Result<Learned, Unlearned> {
    let text = readable::grammar(&prepared(trees)?).ok_or(Unlearned::NoUsableTree)?;
    Ok(Learned::new(text, 0))
}

/// `progress` is told how many steps are done, and of how many. The number of `threads` changes
/// nothing in the result.
pub(crate) fn accurate(
    trees: &[Gold],
    threads: usize,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Learned, Unlearned> {
    let trees = prepared(trees)?;
    let lexicon = Lexicon::new(&trees);
    let corpus = Corpus::new(&trees, &lexicon);
    if corpus.trees.is_empty() {
        return Err(Unlearned::NoUsableTree);
    }
    let mut variants = variants(&corpus, threads, progress).ok_or(Unlearned::Interrupted)?;
    // A treebank that is too small for any split gives the same rules each time.
    variants.dedup();
    Ok(Learned::new(write::grammar(&trees, &corpus, &lexicon, &variants), corpus.skipped))
}

/// The caller's thread only waits for the steps, since its progress and its interrupts are its own.
fn variants(
    corpus: &Corpus<'_>,
    threads: usize,
    progress: &mut dyn FnMut(usize, usize),
) -> Option<Vec<Vec<Weighted>>> {
    let found: [OnceLock<Vec<Weighted>>; VARIANTS] = Default::default();
    let (next, is_stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let (sender, steps) = mpsc::channel();
    let work = |sender: mpsc::Sender<()>| {
        let goes_on = || sender.send(()).is_ok() && !is_stopped.load(Ordering::Relaxed);
        loop {
            let variant = next.fetch_add(1, Ordering::Relaxed);
            let Some(rules) = found.get(variant) else { return };
            let Some(splits) = Splits::learn(corpus, variant as u64, &goes_on) else { return };
            rules.get_or_init(|| refined::rules(corpus, &splits));
        }
    };
    thread::scope(|scope| {
        let start = |sender| thread::Builder::new().spawn_scoped(scope, || work(sender)).is_ok();
        let started = (0..threads.clamp(1, VARIANTS)).filter(|_| start(sender.clone())).count();
        if started == 0 {
            work(sender)
        } else {
            drop(sender)
        }
        for (done, ()) in (1..).zip(steps) {
            progress(done, VARIANTS * STEPS);
            is_stopped.fetch_or(interrupt::is_requested(), Ordering::Relaxed);
        }
    });
    found
        .into_iter()
        .map(OnceLock::into_inner)
        .collect::<Option<_>>()
        .filter(|_| !is_stopped.into_inner())
}
