//! Counts items, and numbers them in the order in which they first occur.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(super) struct Counts<T> {
    pub items: Vec<T>,
    pub counts: Vec<usize>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Counts<T> {
    fn default() -> Self {
        Self { items: Vec::new(), counts: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Counts<T> {
    /// Counts `item` once more, and gives its number.
    pub fn add(&mut self, item: T) -> usize {
        let number = *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.counts.push(0);
            self.items.len() - 1
        });
        self.counts[number] += 1;
        number
    }

    pub fn number(&self, item: &T) -> Option<usize> {
        self.numbers.get(item).copied()
    }

    pub fn count(&self, item: &T) -> usize {
        self.number(item).map_or(0, |number| self.counts[number])
    }

    pub fn iter(&self) -> impl Iterator<Item = (&T, usize)> {
        self.items.iter().zip(self.counts.iter().copied())
    }
}
