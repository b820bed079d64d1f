//! The entries that could stand in the place of a word: those of words that look related, those of
//! its class, and its own with one value left open.

use rustc_hash::{FxHashMap, FxHashSet};

use super::erasing;
use super::likeness::{Form, Likeness};
use super::listed;
use super::paradigms::Paradigms;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, NodeId, Workspace};
use crate::grammar::model::{Entry, Term, WordId};

/// The most entries of related words, and the most other entries, that are tried for one word.
const MOST: usize = 40;
/// What two values that do not unify add to a [`distance`]. A feature that one side lacks adds 1.
pub(super) const CLASH: usize = 4;

/// How a substitute stands to the word in the sentence, from the nearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kinship {
    /// A word of its type with the same stem.
    Form,
    /// A word of its type that looks similar.
    Similar,
    /// A word of another type that is spelt nearly alike.
    Cognate,
    /// Any other word of its class.
    Class,
    /// The word itself, with a value that no entry has.
    Open,
}

impl Kinship {
    /// Whether it is a word that looks related.
    pub fn is_related(self) -> bool {
        self <= Self::Cognate
    }
}

#[derive(Clone, Debug)]
pub(super) struct Substitute {
    pub entry: Entry,
    pub kinship: Kinship,
}

/// How much two categories differ.
pub(super) fn distance(workspace: &Workspace<'_>, a: NodeId, b: NodeId) -> usize {
    let (mut pending, mut seen, mut distance) = (vec![(a, b)], FxHashSet::default(), 0);
    while let Some((a, b)) = pending.pop() {
        let types = [a, b].map(|node| workspace.type_of(node));
        if !workspace.types.compatible(types[0], types[1]) {
            distance += CLASH;
        }
        distance += workspace.features(a).len() + workspace.features(b).len();
        for &(feature, ours) in workspace.features(a) {
            if let Some(theirs) = workspace.value(b, feature) {
                distance -= 2;
                pending.extend(Some((ours, theirs)).filter(|&pair| seen.insert(pair)));
            }
        }
    }
    distance
}

/// The entries of one word each, by category.
pub(super) struct Lexicon<'g> {
    grammar: &'g Analysed,
    classes: Vec<Vec<&'g Entry>>,
    workspace: Workspace<'g>,
    /// The category of each class, once it is built.
    built: Vec<Option<NodeId>>,
}

impl<'g> Lexicon<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        let (mut numbers, mut classes) = (FxHashMap::default(), Vec::<Vec<_>>::new());
        for entry in grammar.model.entries.iter().filter(|entry| entry.words.len() == 1) {
            let number = *numbers.entry(&entry.category).or_insert(classes.len());
            classes.resize_with(classes.len().max(number + 1), Vec::new);
            classes[number].push(entry);
        }
        let built = vec![None; classes.len()];
        Self { grammar, classes, workspace: Workspace::new(&grammar.signature), built }
    }

    fn category(&mut self, class: usize) -> NodeId {
        let (term, workspace) = (&self.classes[class][0].category, &mut self.workspace);
        *self.built[class].get_or_insert_with(|| {
            workspace.build(term, &mut Bindings::default()).unwrap_or_else(|_| workspace.fresh())
        })
    }

    /// The substitutes of `word`, the nearest first.
    pub fn substitutes(&mut self, word: WordId, paradigms: &Paradigms) -> Vec<Substitute> {
        let Analysed { model, signature, backbone, .. } = self.grammar;
        let is_bare =
            |entry: &Entry| matches!(entry.category, Term::Type(ty) if signature.is_undeclared(ty));
        let text = |entry: &Entry| listed::text(model, entry.words[0]);
        let own: Vec<(usize, &Entry)> = (self.classes.iter().enumerate())
            .filter_map(|(class, all)| Some((class, *all.iter().find(|e| e.words[0] == word)?)))
            .collect();
        let class = own.iter().flat_map(|&(class, _)| &self.classes[class]).map(|e| text(e));
        let form = Form::new(listed::text(model, word), class.collect());
        let is_word = |text: &str| model.vocabulary.find_word(text).is_some();
        let symbol = |term: &Term| backbone.symbol(term);

        let mut found = Vec::new();
        for class in (0..self.classes.len()).filter(|&c| own.iter().all(|own| own.0 != c)) {
            let entries = self.classes[class].iter().copied();
            let rated = entries.map(|entry| match paradigms.get(&word) {
                Some(forms) if forms.contains(&entry.words[0]) => (Likeness::SameStem, entry),
                _ => (form.likeness(text(entry), is_word), entry),
            });
            let gap = |entry: &Entry| strsim::levenshtein(text(entry), listed::text(model, word));
            let Some((likeness, entry)) = rated.min_by_key(|&(likeness, entry)| {
                (likeness, if likeness == Likeness::Unrelated { 0 } else { gap(entry) })
            }) else {
                continue;
            };
            let category = self.category(class);
            let readings: Vec<_> = own.iter().map(|own| self.category(own.0)).collect();
            let workspace = &self.workspace;
            let has_type = |&own: &NodeId| {
                workspace.types.compatible(workspace.type_of(own), workspace.type_of(category))
            };
            let kinship = match (likeness, readings.iter().any(has_type)) {
                (Likeness::SameStem, true) => Kinship::Form,
                (Likeness::Similar, true) => Kinship::Similar,
                // Without features, the forms of a word can only differ in their type.
                (Likeness::SameStem, false)
                    if is_bare(entry) && own.iter().all(|own| is_bare(own.1)) =>
                {
                    Kinship::Form
                }
                (Likeness::SameStem, false) if gap(entry) <= 2 => Kinship::Cognate,
                _ if own.iter().any(|own| symbol(&own.1.category) == symbol(&entry.category)) => {
                    Kinship::Class
                }
                _ => continue,
            };
            let distance = readings.iter().map(|&own| distance(workspace, own, category)).min();
            found.extend(
                distance.map(|distance| (distance, Substitute { entry: entry.clone(), kinship })),
            );
        }
        found.sort_by_key(|(distance, own)| (own.kinship, *distance));
        let (mut nearest, others): (Vec<_>, Vec<_>) =
            found.into_iter().map(|found| found.1).partition(|own| own.kinship.is_related());
        nearest.truncate(MOST);
        nearest.extend(others.into_iter().take(MOST));
        for (_, entry) in own.into_iter().take(MOST) {
            nearest.extend(erasing::one_value(&entry.category, model).into_iter().map(
                |category| Substitute {
                    entry: Entry { category, ..entry.clone() },
                    kinship: Kinship::Open,
                },
            ));
        }
        nearest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;
    use crate::grammar::model::Writer;

    #[test]
    fn related_words_come_first_and_of_those_the_nearest_in_features() {
        let text = r#"start(n)
n[case: acc, num: pl] -> "rosas"
n[case: nom, num: sg] -> "rosa" | "aqua"
n[case: acc, num: sg] -> "aquam" | "rosam"
n[case: dat, num: pl] -> "aquis"
v -> "amat"
"#;
        let grammar = lower_text("g", text).analysed;
        let vocabulary = &grammar.model.vocabulary;
        let substitutes = Lexicon::new(&grammar)
            .substitutes(vocabulary.find_word("rosas").unwrap(), &Paradigms::default());
        let shown = substitutes.iter().map(|own| match own.kinship {
            Kinship::Class | Kinship::Open => Writer::new(vocabulary).term(&own.entry.category),
            _ => vocabulary.word(own.entry.words[0]).to_owned(),
        });
        let others = ["n[case: dat, num: pl]", "n[case: _, num: pl]", "n[case: acc, num: _]"];
        assert_eq!(shown.collect::<Vec<_>>(), [&["rosam", "rosa"][..], &others].concat());
    }
}
