//! How order states are stored. `frontiers` and `second` say what their bytes mean.

use hashbrown::HashTable;

/// The most numbers in a state, and their bytes. A set of those bytes is a `u64`.
pub(super) const MAX_WIDTH: usize = 8;
pub(super) const BYTES: usize = 8 * MAX_WIDTH;

/// The order state of an edge. The default one remembers nothing.
///
/// A sentence uses only the first few numbers, and mostly just one. Their count is the *width* of
/// its states, and only those are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct OrderState(pub [u64; MAX_WIDTH]);

impl OrderState {
    /// The state that starts with these numbers.
    #[inline(always)]
    pub fn of(stored: &[u64]) -> Self {
        match *stored {
            [only] => Self([only, 0, 0, 0, 0, 0, 0, 0]),
            _ => Self(std::array::from_fn(|at| stored.get(at).copied().unwrap_or(0))),
        }
    }

    /// The state that has all bits of the chosen `bytes`.
    pub fn filled(bytes: u64) -> Self {
        let mut state = Self::default();
        crate::compile::analysis::bits(bytes).for_each(|at| state.set(at, u8::MAX));
        state
    }

    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        (self.0[at / 8 % MAX_WIDTH] >> (at % 8 * 8)) as u8
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, value: u8) {
        let change = self.byte(at) ^ value;
        self.0[at / 8 % MAX_WIDTH] ^= u64::from(change) << (at % 8 * 8);
    }
}

/// Numbers pairs of a label and a stored state, from 0 in the order in which they first come.
///
/// All its states have one width. That makes it several times quicker than a general interner.
#[derive(Default)]
pub(super) struct StateNumbers {
    /// Each label, followed by its state.
    keys: Vec<u64>,
    table: HashTable<u32>,
}

#[inline(always)]
fn hash(label: u64, state: &[u64]) -> u64 {
    let mix =
        |hash: u64, number: u64| hash.wrapping_add(number).wrapping_mul(0xf135_7aea_2e62_a9c5);
    let hash = state.iter().fold(mix(0, label), |hash, &number| mix(hash.rotate_left(26), number));
    hash ^ hash >> 32
}

impl StateNumbers {
    #[inline(always)]
    pub fn number(&mut self, label: u64, state: &[u64]) -> usize {
        let (hash, size) = (hash(label, state), state.len() + 1);
        let is_same = |&number: &u32| {
            let key = &self.keys[number as usize * size..][..size];
            state.iter().zip(&key[1..]).fold(key[0] ^ label, |all, (a, b)| all | a ^ b) == 0
        };
        match self.table.find(hash, is_same) {
            Some(&number) => number as usize,
            None => self.add(hash, label, state),
        }
    }

    #[inline]
    fn add(&mut self, own: u64, label: u64, state: &[u64]) -> usize {
        let (number, size) = (self.table.len(), state.len() + 1);
        self.keys.push(label);
        state.iter().for_each(|&it| self.keys.push(it));
        self.table.insert_unique(own, number as u32, |&number| {
            let key = &self.keys[number as usize * size..][..size];
            hash(key[0], &key[1..])
        });
        number
    }

    /// The state that has `number`, among states of this `width`.
    #[inline]
    pub fn state(&self, number: usize, width: usize) -> &[u64] {
        &self.keys[number * (width + 1) + 1..][..width]
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.keys.is_empty() {
            return;
        }
        // Clearing takes time for all of a table's capacity, which many small uses must not pay.
        if self.table.capacity() > 8 * self.table.len() + 1024 {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.keys.clear();
    }

    pub fn bytes(&self) -> usize {
        16 * (self.keys.len() + self.table.len())
    }
}
