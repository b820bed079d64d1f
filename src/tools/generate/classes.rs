//! Words that the grammar cannot tell apart. One of each class stands for all in the chart.

use rustc_hash::FxHashMap;

use super::inventory::Inventory;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Workspace};
use crate::grammar::model::{Entry, Filler, Term, WordId};
use crate::parse::words::By;

pub(super) struct Classes {
    /// The alphabetically first word of each class, sorted by id.
    pub leaders: Vec<WordId>,
    /// The words of each class, in the order of `leaders`, each list alphabetical.
    members: Vec<Vec<WordId>>,
}

impl Classes {
    pub fn new(inventory: &Inventory) -> Self {
        let Analysed { model, backbone, .. } = &*inventory.grammar;
        // For each word, the kinds of entry that it has. One that a longer text names is like no other.
        let mut kinds = vec![Vec::new(); model.vocabulary.word_count()];
        let mut numbers = FxHashMap::default();
        let mut bound = Vec::new();
        for (entry, index) in model.entries.iter().zip(0..) {
            let is_target = inventory.target.as_ref().is_some_and(|own| own.has(By::Entry(index)));
            let fresh = numbers.len();
            match entry.words[..] {
                [word] => kinds[word.index()].push(
                    *numbers
                        .entry((&entry.category, &entry.constraints, is_target))
                        .or_insert(fresh),
                ),
                _ => bound.extend_from_slice(&entry.words),
            }
        }
        bound.extend(backbone.symbols().filter_map(|symbol| backbone.words(symbol)).flatten());
        bound.iter().for_each(|word| kinds[word.index()] = vec![numbers.len() + word.index()]);

        let mut classes = FxHashMap::<_, Vec<_>>::default();
        for (mut kinds, word) in kinds.into_iter().zip(0..) {
            kinds.sort_unstable();
            classes.entry(kinds).or_default().push(WordId(word));
        }
        let mut members: Vec<_> = classes.into_values().collect();
        members
            .iter_mut()
            .for_each(|class| class.sort_unstable_by_key(|&word| model.vocabulary.word(word)));
        members.sort_unstable();
        Self { leaders: members.iter().map(|class| class[0]).collect(), members }
    }

    /// Sets of leaders, such that a sentence that uses the target is likely to have one of each.
    pub fn helpers(&self, inventory: &Inventory) -> Vec<Vec<WordId>> {
        let (Analysed { model, signature, .. }, Some(target)) =
            (&*inventory.grammar, &inventory.target)
        else {
            return Vec::new();
        };
        let leaders = |entries: &mut dyn Iterator<Item = &Entry>| {
            let words = entries.flat_map(|entry| &entry.words).copied();
            Vec::from_iter(words.filter(|word| self.leaders.binary_search(word).is_ok()))
        };
        let mut workspace = Workspace::new(signature);
        let mut unify = |a: &Term, b: &Term| {
            workspace.clear();
            let node = workspace.build(a, &mut Bindings::default());
            node.and_then(|node| workspace.impose(b, node, &mut Bindings::default())).is_ok()
        };
        let entries = model.entries.iter().zip(0..).filter(|own| target.has(By::Entry(own.1)));
        let mut helpers = vec![leaders(&mut entries.map(|own| own.0))];
        for daughter in target.rules.iter().flat_map(|&rule| &model.rules[rule].daughters) {
            match &daughter.filler {
                Filler::Words(words) => helpers.extend(words.iter().map(|&word| vec![word])),
                Filler::Category(term) => {
                    helpers.push(leaders(
                        &mut model.entries.iter().filter(|own| unify(term, &own.category)),
                    ));
                }
            }
        }
        helpers.retain(|words| !words.is_empty());
        helpers
    }

    pub fn members(&self, leader: WordId) -> &[WordId] {
        self.leaders.binary_search(&leader).map_or(&[], |class| &self.members[class])
    }
}
