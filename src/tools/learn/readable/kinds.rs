//! Splits off the words that attach differently from the rest of their tag. A genitive noun, for
//! example, depends on a noun where other nouns depend on a verb. Each such *kind* becomes a value
//! of the feature `kind`.

use std::collections::BTreeMap;

use crate::tools::treebank::{Gold, SharedString, TreebankWord};

/// The most kinds in all tags together. Each kind multiplies rules, of which there may be only a
/// few.
const MOST_KINDS: usize = 4;
/// A kind must raise the log-likelihood of the treebank by this much, so that it is no accident.
const LEAST_GAIN: f64 = 30.0;
/// It must also gain this much for each word of the treebank, so that it is worth its rules.
const LEAST_GAIN_A_WORD: f64 = 0.008;

/// The kind of the remaining words of a tag that has been split.
pub(super) const OTHER: &str = "other";

/// A tag, and the value of its feature `kind`.
pub(super) type WordClass = (SharedString, Option<SharedString>);

/// What the words of a kind have in common: a feature such as `Case=Gen`, or their form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Property<'t> {
    Morphology(&'t str),
    Form(&'t str),
}

fn properties(word: &TreebankWord) -> impl Iterator<Item = Property<'_>> {
    let pieces = word.morphology.iter().flat_map(|morphology| morphology.split('|'));
    pieces.map(Property::Morphology).chain([Property::Form(&word.form)])
}

/// The position of each word's head in a dependency tree.
pub(super) fn heads(tree: &Gold) -> Vec<Option<usize>> {
    let mut heads = vec![None; tree.phrases.len()];
    (0..).zip(&tree.words).for_each(|(at, word)| heads[word.mother] = Some(at));
    tree.words.iter().map(|word| heads[tree.phrases[word.mother].mother]).collect()
}

/// Each kind as its tag, the property of its words, and its name. A word is of the first kind that
/// fits.
#[derive(Default)]
pub(super) struct Kinds<'t>(Vec<(&'t str, Property<'t>, SharedString)>);

impl<'t> Kinds<'t> {
    /// Splits off one kind after another, each time the one that best predicts the tag of a word's
    /// head and the side on which that stands.
    pub fn new(trees: &'t [Gold]) -> Self {
        let mut kinds = Self(Vec::new());
        while kinds.0.len() < MOST_KINDS
            && let Some((tag, property)) = kinds.best(trees)
        {
            let (Property::Morphology(text) | Property::Form(text)) = property;
            let mut name = match text.split_once('=') {
                Some((_, value)) if !value.is_empty() => value.to_owned(),
                _ => text.to_owned(),
            };
            while name == OTHER || kinds.0.iter().any(|kind| *kind.2 == name && kind.0 == tag) {
                name.push('\'');
            }
            kinds.0.push((tag, property, name.into()));
        }
        kinds
    }

    fn find(&self, word: &TreebankWord) -> Option<usize> {
        self.0
            .iter()
            .position(|kind| kind.0 == &*word.tag && properties(word).any(|own| own == kind.1))
    }

    /// The name of the word's kind, or `None` if its tag is not split.
    pub fn of(&self, word: &TreebankWord) -> Option<SharedString> {
        let is_split = self.0.iter().any(|kind| kind.0 == &*word.tag);
        self.find(word)
            .map(|kind| self.0[kind].2.clone())
            .or_else(|| is_split.then(|| OTHER.into()))
    }

    /// Whether the treebank's `feature` tells the kinds of `tag` apart.
    pub fn depend_on(&self, tag: &str, feature: &str) -> bool {
        let name = |text: &'t str| text.split_once('=').map(|pair| pair.0);
        let mut own = self.0.iter().filter(|kind| kind.0 == tag);
        own.any(|kind| matches!(kind.1, Property::Morphology(text) if name(text) == Some(feature)))
    }

    fn best(&self, trees: &'t [Gold]) -> Option<(&'t str, Property<'t>)> {
        let (mut tallies, mut length) = (BTreeMap::<_, BTreeMap<_, f64>>::new(), 0.0);
        for tree in trees {
            length += tree.words.len() as f64;
            for ((at, word), head) in tree.words.iter().enumerate().zip(heads(tree)) {
                let place = head
                    .map(|head| (&*tree.words[head].tag, self.find(&tree.words[head]), at < head));
                for property in
                    properties(word).map(Some).chain([None]).filter(|_| self.find(word).is_none())
                {
                    *tallies
                        .entry((&*word.tag, property))
                        .or_default()
                        .entry(place)
                        .or_default() += 1.0;
                }
            }
        }
        let surprise = |counts: Vec<f64>| {
            let all: f64 = counts.iter().sum();
            counts
                .iter()
                .filter(|&&count| count > 0.0)
                .map(|count| count * (all / count).ln())
                .sum::<f64>()
        };
        let gains = tallies.iter().filter_map(|(&(tag, property), own)| {
            let (property, all) = (property?, &tallies[&(tag, None)]);
            let rest = all.iter().map(|(place, count)| count - own.get(place).unwrap_or(&0.0));
            let [all, own] = [all, own].map(|tally| surprise(tally.values().copied().collect()));
            Some((all - own - surprise(rest.collect()), (tag, property)))
        });
        let (gain, best) =
            gains.filter(|gain| is_nameable(gain.1.1)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (gain >= LEAST_GAIN.max(LEAST_GAIN_A_WORD * length)).then_some(best)
    }
}

fn is_nameable(property: Property<'_>) -> bool {
    let (Property::Morphology(text) | Property::Form(text)) = property;
    !text.is_empty() && crate::tools::learn::notation::is_quotable(text)
}
