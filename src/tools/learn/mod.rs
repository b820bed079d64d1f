//! Grammars from treebanks: one that aims at accuracy, and a [`readable`] one.
//!
//! The first is made in these steps: [`features`], [`lexicon`], [`binarise`], and for each variant [`latent`]
//! and [`refined`]; then [`write`](mod@write).

mod binarise;
mod counts;
mod features;
mod heads;
mod latent;
mod lexicon;
mod notation;
mod readable;
mod refined;
mod signatures;
mod write;

use crate::tools::treebank::Gold;
use binarise::BinarisedCorpus;
use latent::LatentSplits;
use lexicon::TagClasses;
use refined::VariantRule;

/// How many times the latent states are learned, each time from another random start. The variants
/// make different mistakes, so their vote is more accurate than any one of them.
pub(crate) const VARIANTS: usize = 4;

/// The steps of all variants together, for a progress bar.
pub(crate) const STEPS: usize = VARIANTS * latent::STEPS;

/// A grammar's text, and how many trees were of no use for it.
pub(crate) struct LearnedText {
    pub text: String,
    pub skipped: usize,
}

impl LearnedText {
    /// Formats the text, so that `gidlp fmt --check` passes on a learned grammar.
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

/// The trees with their punctuation moved from the root into the phrases. A grammar has one start
/// category, so every root gets the label of the first tree's root.
fn prepared(trees: &[Gold]) -> Result<Vec<Gold>, Unlearned> {
    let root = &trees.first().ok_or(Unlearned::NoUsableTree)?.phrases[0].label;
    let mut trees: Vec<_> = trees.iter().map(Gold::with_punctuation_lowered).collect();
    trees.iter_mut().for_each(|tree| tree.phrases[0].label = root.clone());
    Ok(trees)
}

pub(crate) fn readable(trees: &[Gold]) -> Result<LearnedText, Unlearned> {
    let text = readable::grammar(&prepared(trees)?).ok_or(Unlearned::NoUsableTree)?;
    Ok(LearnedText::new(text, 0))
}

/// Learns the variant with the given number. After each step it calls the function that it is
/// given, and ends with `None` if that returns false.
pub(crate) type LearnVariant<'a> = dyn Fn(usize, &dyn Fn() -> bool) -> Option<Variant> + Sync + 'a;

/// The rules that one random start leads to.
pub(crate) struct Variant(Vec<VariantRule>);

/// The grammar that aims at accuracy.
///
/// `learn_all` has to learn the variants from 0 up to [`VARIANTS`], and give them in that order, or
/// `None` if it was interrupted. They are independent, so it may learn them on several threads.
pub(crate) fn accurate(
    trees: &[Gold],
    learn_all: impl FnOnce(&LearnVariant<'_>) -> Option<Vec<Variant>>,
) -> Result<LearnedText, Unlearned> {
    let mut trees = prepared(trees)?;
    let has_features = features::keep_useful(&mut trees);
    let lexicon = TagClasses::new(&trees, has_features);
    let corpus = BinarisedCorpus::new(&trees, &lexicon);
    if corpus.trees.is_empty() {
        return Err(Unlearned::NoUsableTree);
    }
    let variants = learn_all(&|number, goes_on| {
        let splits = LatentSplits::learn(&corpus, number as u64, goes_on)?;
        Some(Variant(refined::rules(&corpus, &splits)))
    });
    let variants = variants.ok_or(Unlearned::Interrupted)?;
    let mut variants: Vec<_> = variants.into_iter().map(|variant| variant.0).collect();
    // A treebank that is too small for any split gives the same rules each time.
    variants.dedup();
    Ok(LearnedText::new(write::grammar(&trees, &corpus, &lexicon, &variants), corpus.skipped))
}
