//! The entries that could stand in the place of a word: those of words that look related, those of
//! its class, and its own with one value left open.

use rustc_hash::{FxHashMap, FxHashSet};

use super::erasing;
use super::likeness::{Likeness, WordForm, spelling_change};
use super::listed;
use super::paradigms::{Paradigms, PieceChange};
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{Entry, Term, WordId};

/// A word gets at most this many substitutes of each kind. They all stand at one position of a
/// chart, whose cost grows with their number.
const MOST_OF_A_KIND: usize = 40;
/// What two values that do not unify add to a [`distance`]. A feature that one side lacks adds 1.
pub(super) const CLASH: usize = 4;

/// How a substitute is related to the word in the sentence, from the closest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relatedness {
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

impl Relatedness {
    /// Whether it is a word that looks related.
    pub fn is_related(self) -> bool {
        self <= Self::Cognate
    }
}

#[derive(Clone, Debug)]
pub(super) struct Substitute {
    pub entry: Entry,
    pub relatedness: Relatedness,
}

/// How much two categories differ: [`CLASH`] for each pair of values that do not unify, and 1 for
/// each feature that only one of them has.
pub(super) fn distance(workspace: &FeatureWorkspace<'_>, a: NodeId, b: NodeId) -> usize {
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

/// The entries that have just one word, grouped into classes of the same category.
pub(super) struct EntryClasses<'g> {
    grammar: &'g Analysed,
    classes: Vec<Vec<&'g Entry>>,
    workspace: FeatureWorkspace<'g>,
    /// The category of each class, once it is built.
    built: Vec<Option<NodeId>>,
}

impl<'g> EntryClasses<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        let (mut numbers, mut classes) = (FxHashMap::default(), Vec::<Vec<_>>::new());
        for entry in grammar.model.entries.iter().filter(|entry| entry.words.len() == 1) {
            let number = *numbers.entry(&entry.category).or_insert(classes.len());
            classes.resize_with(classes.len().max(number + 1), Vec::new);
            classes[number].push(entry);
        }
        let built = vec![None; classes.len()];
        Self { grammar, classes, workspace: FeatureWorkspace::new(&grammar.signature), built }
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
        let form = WordForm::new(listed::text(model, word), class.collect());
        let is_word = |text: &str| model.vocabulary.find_word(text).is_some();
        let symbol = |term: &Term| backbone.symbol(term);

        // A form that word rules make from the same stem is nearer than one that only looks so.
        let pieces_changed = |entry: &Entry| paradigms.get(&word)?.get(&entry.words[0]).copied();
        let remoteness = |entry: &Entry| {
            let letters = spelling_change(listed::text(model, word), text(entry));
            (pieces_changed(entry).unwrap_or(PieceChange::Unknown), letters)
        };

        let mut found = Vec::new();
        for class in (0..self.classes.len()).filter(|&c| own.iter().all(|own| own.0 != c)) {
            let entries = self.classes[class].iter().copied();
            let rated = entries.map(|entry| match pieces_changed(entry) {
                Some(_) => (Likeness::SameStem, entry),
                None => (form.likeness(text(entry), is_word), entry),
            });
            let gap = |entry: &Entry| strsim::levenshtein(text(entry), listed::text(model, word));
            let nearest = rated.min_by_key(|&(likeness, entry)| {
                (likeness, (likeness != Likeness::Unrelated).then(|| remoteness(entry)))
            });
            let Some((likeness, entry)) = nearest else { continue };
            let category = self.category(class);
            let readings: Vec<_> = own.iter().map(|own| self.category(own.0)).collect();
            let workspace = &self.workspace;
            let has_type = |&own: &NodeId| {
                workspace.types.compatible(workspace.type_of(own), workspace.type_of(category))
            };
            let relatedness = match (likeness, readings.iter().any(has_type)) {
                (Likeness::SameStem, true) => Relatedness::Form,
                (Likeness::Similar, true) => Relatedness::Similar,
                // Without features, the forms of a word can only differ in their type.
                (Likeness::SameStem, false)
                    if is_bare(entry) && own.iter().all(|own| is_bare(own.1)) =>
                {
                    Relatedness::Form
                }
                (Likeness::SameStem, false) if gap(entry) <= 2 => Relatedness::Cognate,
                _ if own.iter().any(|own| symbol(&own.1.category) == symbol(&entry.category)) => {
                    Relatedness::Class
                }
                _ => continue,
            };
            let distance = readings.iter().map(|&own| distance(workspace, own, category)).min();
            found.extend(
                distance
                    .map(|distance| (distance, Substitute { entry: entry.clone(), relatedness })),
            );
        }
        found.sort_dyn_by_cached_key(|(distance, own)| {
            let remoteness = own.relatedness.is_related().then(|| remoteness(&own.entry));
            (own.relatedness, remoteness.map(|it| it.0), *distance, remoteness)
        });
        let (mut nearest, others): (Vec<_>, Vec<_>) =
            found.into_iter().map(|found| found.1).partition(|own| own.relatedness.is_related());
        nearest.truncate(MOST_OF_A_KIND);
        nearest.extend(others.into_iter().take(MOST_OF_A_KIND));
        for (_, entry) in own.into_iter().take(MOST_OF_A_KIND) {
            nearest.extend(erasing::one_value(&entry.category, model).into_iter().map(
                |category| Substitute {
                    entry: Entry { category, ..entry.clone() },
                    relatedness: Relatedness::Open,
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
        let substitutes = EntryClasses::new(&grammar)
            .substitutes(vocabulary.find_word("rosas").unwrap(), &Paradigms::default());
        let shown = substitutes.iter().map(|own| match own.relatedness {
            Relatedness::Class | Relatedness::Open => {
                Writer::new(vocabulary).term(&own.entry.category)
            }
            _ => vocabulary.word(own.entry.words[0]).to_owned(),
        });
        let others = ["n[case: dat, num: pl]", "n[case: _, num: pl]", "n[case: acc, num: _]"];
        assert_eq!(shown.collect::<Vec<_>>(), [&["rosam", "rosa"][..], &others].concat());
    }
}
