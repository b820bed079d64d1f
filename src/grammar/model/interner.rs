//! Strings by number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Numbers strings from 0, in the order in which they first come.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    text: String,
    ends: Vec<u32>,
    table: HashTable<u32>,
}

fn slice<'a>(text: &'a str, ends: &[u32], id: u32) -> &'a str {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start as usize..ends[id as usize] as usize]
}

impl Interner {
    pub fn intern(&mut self, string: &str) -> u32 {
        let Self { text, ends, table } = self;
        let hash = FxBuildHasher.hash_one(string);
        if let Some(&id) = table.find(hash, |&id| slice(text, ends, id) == string) {
            return id;
        }
        let id = ends.len() as u32;
        text.push_str(string);
        ends.push(text.len() as u32);
        table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(slice(text, ends, id)));
        id
    }

    pub fn find(&self, string: &str) -> Option<u32> {
        self.table.find(FxBuildHasher.hash_one(string), |&id| self.get(id) == string).copied()
    }

    pub fn get(&self, id: u32) -> &str {
        slice(&self.text, &self.ends, id)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.get(id))
    }
}
