//! Divides the words of each tag into classes.
//!
//! A frequent word is a class of its own. The others are grouped by their morphology, or else by
//! their signature. Rules give weights to classes and not to words, so a word needs only one entry
//! for each of its tags, however many states there are.

use rustc_hash::FxHashMap;

use super::counts::Counts;
use super::signatures::Signatures;
use crate::tools::treebank::{Gold, Word};

/// A word needs this many occurrences for a class of its own, or its weights would be noise.
const LEAST_FOR_WORD: usize = 8;
/// It must also be one in so many of the treebank's words, which bounds the number of classes.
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

/// A tag, and some of the words that have it.
pub(super) type Class<'t> = (&'t str, ClassMembers<'t>);

pub(super) struct WordClasses<'t> {
    pub signatures: Signatures,
    /// Each pair of a tag and a form in the treebank.
    pub entries: Counts<(&'t str, &'t str)>,
    pub classes: Counts<Class<'t>>,
    /// The class of each entry.
    pub class: Vec<usize>,
    /// For each entry of one of the rarest words, the class of unknown words whose weights it helps
    /// to estimate.
    pub unknown: Vec<Option<usize>>,
}

impl<'t> WordClasses<'t> {
    pub fn new(trees: &'t [Gold]) -> Self {
        let (mut entries, mut folded, mut analyses) =
            (Counts::default(), Counts::default(), Counts::default());
        let mut forms = Counts::default();
        let mut length = 0;
        for word in trees.iter().flat_map(|tree| &tree.words) {
            length += 1;
            let entry = entries.add((&*word.tag, &*word.form));
            forms.add(&*word.form);
            folded.add((&*word.tag, word.form.to_lowercase()));
            analyses.add((entry, word.morphology.as_deref()));
        }
        let least_for_word = LEAST_FOR_WORD.max(length / LEAST_SHARE);

        let mut usual = vec![(0, None); entries.items.len()];
        for (&(entry, morphology), count) in analyses.iter() {
            usual[entry] = usual[entry].max((count, morphology));
        }
        let own = |&(tag, form): &(&'t str, &str)| {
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
        for (entry @ &(tag, form), usual) in entries.items.iter().zip(&usual) {
            let signature = signatures.of(form);
            let morphology = usual.1.filter(|_| sizes[&(tag, usual.1)] >= LEAST_FOR_MORPHOLOGY);
            let members = own(entry).or(morphology.map(ClassMembers::Morphology));
            class.push(classes.add((tag, members.unwrap_or(ClassMembers::Rare(signature)))));
            unknown.push(
                is_rarest(form).then(|| classes.add((tag, ClassMembers::Unknown(signature)))),
            );
        }
        Self { signatures, entries, classes, class, unknown }
    }

    /// The number of the entry for a word of the treebank.
    pub fn entry(&self, word: &'t Word) -> usize {
        self.entries.number(&(&word.tag, &word.form)).expect("each word was counted")
    }
}
