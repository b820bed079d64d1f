//! How order states are stored. `frontiers` and `second` say what their bytes mean.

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

    /// Whether it is the stored state.
    #[inline]
    pub fn starts_with(&self, stored: &[u64]) -> bool {
        self.0.iter().zip(stored).all(|(a, b)| a == b)
    }

    /// The state that has all bits of the chosen `bytes`.
    pub fn filled(bytes: u64) -> Self {
        let mut state = Self::default();
        crate::compile::analysis::bits(bytes).for_each(|at| state.set(at, u8::MAX));
        state
    }

    /// The set of the bytes that are not 0, among the first `width` numbers. Most are 0.
    #[inline(always)]
    pub fn used_bytes(&self, width: usize) -> u64 {
        const LOW: u64 = u64::MAX / 255 * 0x7F;
        self.0[..width].iter().rev().fold(0, |all, &number| {
            // The top bit of each such byte is set, and the product gathers those eight bits.
            let tops = (((number & LOW) + LOW) | number) & !LOW;
            all << 8 | (tops >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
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

/// Most word sets have fewer than a quarter as many keys, and so the table seldom grows.
const FEWEST_BUCKETS: usize = 128;

/// Numbers pairs of a label and a stored state, from 0 in the order in which they first come.
///
/// It is a hash table with linear probing. It is cleared for each word set, and all its states have
/// one width until then. A general table took a sixth of the time of a grammar with constraints.
#[derive(Default)]
pub(super) struct StateNumbers {
    /// Each bucket has a serial number, the label and the state.
    buckets: Vec<u64>,
    /// The number of buckets, which is a power of two, and the numbers in each.
    capacity: usize,
    size: usize,
    /// The serial numbers so far, from 1. A bucket whose own is at most `cleared` is free.
    serial: u64,
    cleared: u64,
}

impl StateNumbers {
    #[inline(always)]
    pub fn number(&mut self, label: u64, state: &[u64]) -> usize {
        let size = state.len() + 2;
        if size != self.size || 4 * (self.serial - self.cleared) as usize >= self.capacity {
            self.rebuild(size);
        }
        let bucket = self.find(label, state);
        let bucket = &mut self.buckets[bucket * size..][..size];
        if bucket[0] <= self.cleared {
            self.serial += 1;
            (bucket[0], bucket[1]) = (self.serial, label);
            bucket[2..].iter_mut().zip(state).for_each(|(own, &number)| *own = number);
        }
        (bucket[0] - self.cleared - 1) as usize
    }

    /// The bucket that has this key, or else the free one where it belongs.
    #[inline(always)]
    fn find(&self, label: u64, state: &[u64]) -> usize {
        let mix = |hash: u64, number: &u64| {
            (hash.rotate_left(26) ^ number).wrapping_mul(0xf135_7aea_2e62_a9c5)
        };
        let (hash, size) = (state.iter().fold(mix(0, &label), mix), state.len() + 2);
        let mut at = (hash >> (self.capacity as u64 - 1).leading_zeros()) as usize;
        loop {
            let bucket = &self.buckets[at * size..][..size];
            let pairs = state.iter().zip(&bucket[2..]);
            if (bucket[0] <= self.cleared)
                | (pairs.fold(bucket[1] ^ label, |all, (a, b)| all | a ^ b) == 0)
            {
                return at;
            }
            at = (at + 1) & (self.capacity - 1);
        }
    }

    /// Moves the keys to a table with room for twice as many, whose buckets have `size` numbers.
    #[cold]
    fn rebuild(&mut self, size: usize) {
        let count = (self.serial - self.cleared) as usize;
        debug_assert!(count == 0 || size == self.size);
        (self.capacity, self.size) = ((8 * count).next_power_of_two().max(FEWEST_BUCKETS), size);
        let old = std::mem::replace(&mut self.buckets, vec![0; self.capacity * size]);
        for bucket in old.chunks_exact(size).filter(|_| count > 0) {
            if bucket[0] > self.cleared {
                let at = self.find(bucket[1], &bucket[2..]);
                self.buckets[at * size..][..size].copy_from_slice(bucket);
            }
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        // One large use must not spread the many small ones after it over more than the cache.
        if self.capacity > 64 * (self.serial - self.cleared) as usize + 8 * FEWEST_BUCKETS {
            self.capacity = 0;
        }
        self.cleared = self.serial;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_that_is_set_is_used() {
        for (at, value) in (0..BYTES).flat_map(|at| [1, 0x40, 0x80, 0xFF].map(|it| (at, it))) {
            let mut state = OrderState::filled(0b110);
            state.set(at, value);
            assert_eq!((state.byte(at), state.used_bytes(MAX_WIDTH)), (value, 0b110 | 1 << at));
        }
    }

    #[test]
    fn keys_are_numbered_as_they_first_come_since_the_last_clearing() {
        let (mut numbers, mut random) = (StateNumbers::default(), fastrand::Rng::with_seed(0));
        for (width, count) in [(1, 20), (1, 9_000), (1, 20), (0, 300), (3, 2_000)] {
            let mut expected = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::default();
            for _ in 0..count {
                let key =
                    Vec::from_iter((0..=width).map(|_| random.u64(..70) << (random.u8(..2) * 57)));
                assert_eq!(numbers.number(key[0], &key[1..]), expected.insert_full(key).0);
            }
            numbers.clear();
        }
    }
}
