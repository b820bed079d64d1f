//! Divides the words of each tag into classes.
//!
//! A frequent word is a class of its own. The others are grouped by their morphology, or else by
//! their signature. Rules give weights to classes and not to words, so a word needs only one entry
//! for each of its tags, however many states there are.
//!
//! If the words carry [features](super::features), all words of a class have the same ones. A form
//! then has an entry for each set of features that it occurs with.

use rustc_hash::FxHashMap;

use super::counts::Counts;
use super::signatures::Signatures;
use crate::tools::treebank::{Gold, TreebankWord};

/// A word needs this many occurrences for a class of its own, or its weights would be noise.
const LEAST_FOR_WORD: usize = 8;
/// A word with a class of its own must also make up one in this many of the treebank's words. That
/// bounds the number of classes.
const LEAST_SHARE: usize = 15_000;
/// The rarer words with one morphology get a class if together they occur this often.
const LEAST_FOR_MORPHOLOGY: usize = 10;

/// Which words of a tag belong to a class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum ClassMembers<'t> {
    /// One word, whatever its case.
    Word(String),
    Morphology(&'t str),
    /// Rare words with this signature.
    Rare(usize),
    /// Words with this signature that the treebank lacks.
    Unknown(usize),
}

/// A tag, and the features that a word carries with it, if any.
pub(super) type WordTag<'t> = (&'t str, Option<&'t str>);

/// A tag, and some of the words that have it.
pub(super) type TagClass<'t> = (WordTag<'t>, ClassMembers<'t>);

pub(super) struct TagClasses<'t> {
    pub signatures: Signatures,
    /// Each pair of a tag and a form in the treebank.
    pub entries: Counts<(WordTag<'t>, &'t str)>,
    pub classes: Counts<TagClass<'t>>,
    /// The class of each entry.
    pub class: Vec<usize>,
    /// For each entry of one of the rarest words, the class of unknown words whose weights it helps
    /// to estimate.
    pub unknown: Vec<Option<usize>>,
    /// Words with features have no such classes, since there would be too many. An unknown word
    /// joins the class of the rare words with its features instead. This counts the rarest words by
    /// that class and their signature.
    pub guesses: Counts<(usize, usize)>,
    /// Whether the morphology of the words is the features that they carry.
    pub has_features: bool,
}

fn tag(word: &TreebankWord, has_features: bool) -> WordTag<'_> {
    (&word.tag, word.morphology.as_deref().filter(|_| has_features))
}

impl<'t> TagClasses<'t> {
    pub fn new(trees: &'t [Gold], has_features: bool) -> Self {
        let (mut entries, mut folded, mut analyses) =
            (Counts::default(), Counts::default(), Counts::default());
        let mut forms = Counts::default();
        let mut length = 0;
        for word in trees.iter().flat_map(|tree| &tree.words) {
            length += 1;
            let entry = entries.add((tag(word, has_features), &*word.form));
            forms.add(&*word.form);
            folded.add((tag(word, has_features), word.form.to_lowercase()));
            analyses.add((entry, word.morphology.as_deref()));
        }
        let least_for_word = LEAST_FOR_WORD.max(length / LEAST_SHARE);

        let mut usual = vec![(0, None); entries.items.len()];
        for (&(entry, morphology), count) in analyses.iter() {
            usual[entry] = usual[entry].max((count, morphology));
        }
        let own = |&(tag, form): &(WordTag<'t>, &str)| {
            let word = (tag, form.to_lowercase());
            (folded.count(&word) >= least_for_word).then_some(ClassMembers::Word(word.1))
        };
        let mut sizes = FxHashMap::<_, usize>::default();
        for ((entry, count), usual) in entries.iter().zip(&usual) {
            *sizes.entry((entry.0, usual.1)).or_default() +=
                if own(entry).is_none() { count } else { 0 };
        }

        // Unknown words behave like those that occur once. If no word does, the rarest ones are
        // used.
        let fewest = forms.counts.iter().copied().min().unwrap_or(1);
        let is_rarest = |form| forms.count(&form) == fewest;
        let signatures =
            Signatures::new(forms.items.iter().copied().filter(|&form| is_rarest(form)));
        let (mut classes, mut class, mut unknown) = (Counts::default(), Vec::new(), Vec::new());
        let mut guesses = Counts::default();
        for (entry @ &(tag, form), usual) in entries.items.iter().zip(&usual) {
            let signature = signatures.of(form);
            let morphology =
                usual.1.filter(|_| has_features || sizes[&(tag, usual.1)] >= LEAST_FOR_MORPHOLOGY);
            let members = own(entry).or(morphology.map(ClassMembers::Morphology));
            class.push(classes.add((tag, members.unwrap_or(ClassMembers::Rare(signature)))));
            if is_rarest(form) && tag.1.is_some() {
                guesses.add((class[class.len() - 1], signature));
            }
            unknown.push(
                (is_rarest(form) && tag.1.is_none())
                    .then(|| classes.add((tag, ClassMembers::Unknown(signature)))),
            );
        }
        Self { signatures, entries, classes, class, unknown, guesses, has_features }
    }

    /// The number of the entry for a word of the treebank.
    pub fn entry(&self, word: &'t TreebankWord) -> usize {
        self.entries
            .number(&(tag(word, self.has_features), &word.form))
            .expect("each word was counted")
    }
}
