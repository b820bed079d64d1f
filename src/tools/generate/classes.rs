//! Classes of words that the grammar cannot tell apart, such as all nouns with the same category.
//! One word of each class, its leader, stands for the whole class in the chart.

use rustc_hash::FxHashMap;

use super::inventory::WordInventory;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::words::By;

pub(super) struct WordClasses {
    /// The alphabetically first word of each class, sorted by id.
    pub leaders: Vec<WordId>,
    /// The words of each class, in the order of `leaders`, each list alphabetical.
    members: Vec<Vec<WordId>>,
}

impl WordClasses {
    pub fn new(inventory: &WordInventory) -> Self {
        let Analysed { model, backbone, .. } = &*inventory.grammar;
        // For each word, the distinct categories and constraints of its entries, as numbers. A word
        // that a rule quotes, or that is part of a longer entry, gets a class of its own.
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
            kinds.sort_dyn();
            classes.entry(kinds).or_default().push(WordId(word));
        }
        let mut members: Vec<_> = classes.into_values().collect();
        members
            .iter_mut()
            .for_each(|class| class.sort_dyn_by_key(|&word| model.vocabulary.word(word)));
        members.sort_dyn();
        Self { leaders: members.iter().map(|class| class[0]).collect(), members }
    }

    pub fn members(&self, leader: WordId) -> &[WordId] {
        self.leaders.binary_search(&leader).map_or(&[], |class| &self.members[class])
    }
}
