//! Slices by id, so that edges compare their parts by id.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::parse::tables::Id;

/// Interned slices. Id 0 is the empty one.
#[derive(Debug)]
pub(super) struct Interner<I, T> {
    values: Vec<T>,
    /// Slice `i` is `bounds[i]..bounds[i + 1]`.
    bounds: Vec<u32>,
    /// Each slice's number and hash.
    table: HashTable<(I, u32)>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: Vec::new(), bounds: vec![0, 0], table: HashTable::new() }
    }
}

impl<I: Id, T: Copy + Eq + Hash> Interner<I, T> {
    pub fn intern(&mut self, slice: &[T]) -> I {
        if slice.is_empty() {
            return I::new(0);
        }
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        if let Some(found) =
            self.table.find(spread(hash), |&(id, own)| own == hash && self.get(id) == slice)
        {
            return found.0;
        }
        let id = I::new(self.len());
        crate::parse::forest::make_room(&mut self.values, slice.len());
        self.values.extend_from_slice(slice);
        self.bounds.push(self.values.len() as u32);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    #[inline]
    pub fn get(&self, id: I) -> &[T] {
        &self.values[self.bounds[id.index()] as usize..self.bounds[id.index() + 1] as usize]
    }

    /// The number of slices, the empty one included.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn bytes(&self) -> usize {
        self.values.len() * size_of::<T>() + self.len() * 24
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.bounds.truncate(2);
        self.table.clear();
    }
}
