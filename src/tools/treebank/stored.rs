//! The form in which a treebank is stored, as in a pickle.
//!
//! It is JSON. Users keep it, so every later release has to read each version that was written.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Gold, NamePool, Phrase, TreebankDaughter, TreebankWord};

const VERSION: u32 = 1;

type Text<'t> = Cow<'t, str>;

/// The form, tag, morphology, function and mother of a word.
type StoredWord<'t> = (Text<'t>, Text<'t>, Option<Text<'t>>, Option<Text<'t>>, usize);

#[derive(Deserialize)]
struct StoredVersion {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct StoredTreebank<'t> {
    version: u32,
    is_legacy: bool,
    trees: Vec<StoredTree<'t>>,
}

/// A mother is an index into the phrases, of which the first is the root.
#[derive(Serialize, Deserialize)]
struct StoredTree<'t> {
    line: usize,
    of_dependencies: bool,
    words: Vec<StoredWord<'t>>,
    /// The label, function and mother of each phrase.
    phrases: Vec<(Text<'t>, Option<Text<'t>>, usize)>,
}

pub(crate) fn to_bytes(trees: &[Gold], is_legacy: bool) -> Vec<u8> {
    let trees = trees.iter().map(StoredTree::new).collect();
    let stored = StoredTreebank { version: VERSION, is_legacy, trees };
    serde_json::to_vec(&stored).expect("it has no map")
}

/// The trees and `is_legacy` that [`to_bytes`] was given, or what is wrong with the bytes.
pub(crate) fn from_bytes(bytes: &[u8]) -> Result<(Vec<Gold>, bool), String> {
    let damaged = |error: serde_json::Error| format!("they are damaged: {error}");
    let StoredVersion { version } = serde_json::from_slice(bytes).map_err(damaged)?;
    if version != VERSION {
        return Err(format!(
            "they are in version {version} of the format, which needs a later gidlp"
        ));
    }
    let stored: StoredTreebank = serde_json::from_slice(bytes).map_err(damaged)?;
    let mut names = NamePool::default();
    let trees = stored.trees.iter().zip(1..).map(|(tree, number)| {
        tree.gold(&mut names)
            .ok_or_else(|| format!("they are damaged: sentence {number} is no tree"))
    });
    Ok((trees.collect::<Result<_, _>>()?, stored.is_legacy))
}

impl<'t> StoredTree<'t> {
    fn new(tree: &'t Gold) -> Self {
        let words = tree.words.iter().map(|it| {
            let [morphology, function] =
                [&it.morphology, &it.function].map(|own| own.as_deref().map(Text::from));
            (Text::from(&*it.form), Text::from(&*it.tag), morphology, function, it.mother)
        });
        let phrases = tree
            .phrases
            .iter()
            .map(|it| (Text::from(&*it.label), it.function.as_deref().map(Text::from), it.mother));
        let Gold { line, of_dependencies, .. } = *tree;
        Self { line, of_dependencies, words: words.collect(), phrases: phrases.collect() }
    }

    /// The tree, unless it breaks what is promised of a [`Gold`].
    fn gold(&self, names: &mut NamePool) -> Option<Gold> {
        let mothers = self.words.iter().map(|it| it.4).chain(self.phrases.iter().map(|it| it.2));
        if mothers.max()? >= self.phrases.len() || self.phrases[0].2 != 0 {
            return None;
        }
        let words = self.words.iter().map(|(form, tag, morphology, function, mother)| {
            let [morphology, function] =
                [morphology, function].map(|own| own.as_ref().map(|it| names.get(it)));
            let (form, tag) = (names.get(form), names.get(tag));
            (self.line, TreebankWord { form, tag, morphology, function, mother: *mother })
        });
        let words = words.collect();
        let phrases = self.phrases.iter().map(|(label, function, mother)| {
            let function = function.as_ref().map(|it| names.get(it));
            (self.line, Phrase { label: names.get(label), function, mother: *mother })
        });
        let tree = Gold::new(self.line, words, phrases.collect()).ok()?;
        let is_word = |it: &&TreebankDaughter| matches!(it, TreebankDaughter::Word(_));
        let has_heads = || {
            let mut each = tree.daughters().into_iter().enumerate();
            each.all(|(phrase, own)| own.iter().filter(is_word).count() == usize::from(phrase > 0))
        };
        (!self.of_dependencies || has_heads())
            .then_some(Gold { of_dependencies: self.of_dependencies, ..tree })
    }
}
