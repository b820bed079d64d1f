//! Gives each distinct string a number.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Numbers strings from 0, in the order in which they first come.
#[derive(Clone, Debug, Default)]
pub(crate) struct StringInterner {
    text: String,
    ends: Vec<u32>,
    /// Each string's number and hash. With the hash at hand, the table can reject most other
    /// strings and can grow without reading any text.
    table: HashTable<(u32, u32)>,
}

#[inline(always)]
fn range(ends: &[u32], id: u32) -> Range<usize> {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    start as usize..ends[id as usize] as usize
}

#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl StringInterner {
    pub fn intern(&mut self, string: &str) -> u32 {
        let hash = FxBuildHasher.hash_one(string.as_bytes()) as u32;
        self.find_by(hash, string).unwrap_or_else(|| {
            let id = self.ends.len() as u32;
            self.text.push_str(string);
            self.ends.push(self.text.len() as u32);
            self.table.insert_unique(spread(hash), (id, hash), |known| spread(known.1));
            id
        })
    }

    pub fn find(&self, string: &str) -> Option<u32> {
        self.find_by(FxBuildHasher.hash_one(string.as_bytes()) as u32, string)
    }

    #[inline(always)]
    fn find_by(&self, hash: u32, string: &str) -> Option<u32> {
        let is_it = |&(id, own): &(u32, u32)| {
            own == hash && self.text.as_bytes()[range(&self.ends, id)] == *string.as_bytes()
        };
        self.table.find(spread(hash), is_it).map(|known| known.0)
    }

    pub fn get(&self, id: u32) -> &str {
        &self.text[range(&self.ends, id)]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.get(id))
    }
}
