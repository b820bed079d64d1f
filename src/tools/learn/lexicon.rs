//! Word classes. A frequent word is a class of its own, and the others go with those of their
//! morphology or their ending. Rules then weigh classes, so each word needs one entry for each tag.

use rustc_hash::FxHashMap;

use super::signatures::Signatures;
use super::table::Table;
use crate::tools::treebank::{Gold, Word};

/// A word needs to be seen so often for a class of its own, and as one word in so many.
const LEAST_FOR_WORD: usize = 8;
const LEAST_SHARE: usize = 15_000;
/// So often for the rarer words of one morphology.
const LEAST_FOR_MORPHOLOGY: usize = 10;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Members<'t> {
    /// One word, whatever its case.
    Word(String),
    Morphology(&'t str),
    /// Rare words with this signature.
    Rare(usize),
    /// Words with this signature that the treebank lacks.
    Unknown(usize),
}

/// A tag, and some of the words that have it.
pub(super) type Class<'t> = (&'t str, Members<'t>);

pub(super) struct Lexicon<'t> {
    pub signatures: Signatures,
    /// Each tag and form.
    pub entries: Table<(&'t str, &'t str)>,
    pub classes: Table<Class<'t>>,
    /// The class of each entry.
    pub class: Vec<usize>,
    /// For an entry that was seen once, the class of unknown words that it stands in for.
    pub unknown: Vec<Option<usize>>,
}

impl<'t> Lexicon<'t> {
    pub fn new(trees: &'t [Gold]) -> Self {
        let (mut entries, mut folded, mut analyses) =
            (Table::default(), Table::default(), Table::default());
        let mut forms = Table::default();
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
            (folded.count(&word) >= least_for_word).then_some(Members::Word(word.1))
        };
        let mut sizes = FxHashMap::<_, usize>::default();
        for ((entry, count), usual) in entries.iter().zip(&usual) {
            *sizes.entry((entry.0, usual.1)).or_default() +=
                if own(entry).is_none() { count } else { 0 };
        }

        // Where no word is seen just once, the rarest stand in for those that are never seen.
        let fewest = forms.counts.iter().copied().min().unwrap_or(1);
        let is_rarest = |form| forms.count(&form) == fewest;
        let signatures =
            Signatures::new(forms.items.iter().copied().filter(|&form| is_rarest(form)));
        let (mut classes, mut class, mut unknown) = (Table::default(), Vec::new(), Vec::new());
        for (entry @ &(tag, form), usual) in entries.items.iter().zip(&usual) {
            let signature = signatures.of(form);
            let morphology = usual.1.filter(|_| sizes[&(tag, usual.1)] >= LEAST_FOR_MORPHOLOGY);
            let members = own(entry).or(morphology.map(Members::Morphology));
            class.push(classes.add((tag, members.unwrap_or(Members::Rare(signature)))));
            unknown.push(is_rarest(form).then(|| classes.add((tag, Members::Unknown(signature)))));
        }
        Self { signatures, entries, classes, class, unknown }
    }

    /// The number of the entry for a word of the treebank.
    pub fn entry(&self, word: &'t Word) -> usize {
        self.entries.number(&(&word.tag, &word.form)).expect("each word was counted")
    }
}
