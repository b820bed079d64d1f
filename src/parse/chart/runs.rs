//! Runs of values by number, so that edges compare their parts by id.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Interned runs. Number 0 is the empty one.
#[derive(Debug)]
pub(super) struct Runs<T> {
    values: Vec<T>,
    /// Run `i` is `bounds[i]..bounds[i + 1]`.
    bounds: Vec<u32>,
    /// Each run's number and hash.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Runs<T> {
    fn default() -> Self {
        Self { values: Vec::new(), bounds: vec![0, 0], table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Runs<T> {
    pub fn intern(&mut self, run: &[T]) -> u32 {
        if run.is_empty() {
            return 0;
        }
        let hash = FxBuildHasher.hash_one(run) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        if let Some(found) =
            self.table.find(spread(hash), |&(id, own)| own == hash && self.get(id) == run)
        {
            return found.0;
        }
        let id = self.len() as u32;
        crate::parse::forest::make_room(&mut self.values, run.len());
        self.values.extend_from_slice(run);
        self.bounds.push(self.values.len() as u32);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.values[self.bounds[id as usize] as usize..self.bounds[id as usize + 1] as usize]
    }

    /// The number of runs, the empty one included.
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
