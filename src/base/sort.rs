//! Stable sorting that is compiled once.
//!
//! The standard library compiles its sort anew for each type and each closure. With two hundred
//! calls, that was a sixth of all machine code and of the time of a release build. These methods
//! share one copy, and call the comparison through a pointer. That makes them two or three times
//! slower, so a sort that shows in a profile should use the standard one.

use std::cmp::Ordering;

/// Up to this many items are sorted by insertion, which needs no memory.
const FEW: usize = 12;

pub(crate) trait SortDyn<T> {
    fn sort_dyn_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn sort_dyn(&mut self)
    where
        T: Ord,
    {
        self.sort_dyn_by(T::cmp);
    }

    fn sort_dyn_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.sort_dyn_by(|a, b| key(a).cmp(&key(b)));
    }

    /// For a key that takes long to work out. Each is worked out once.
    fn sort_dyn_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> SortDyn<T> for [T] {
    fn sort_dyn_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        sort(self.len(), &mut Compared(self, compare));
    }

    fn sort_dyn_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys = self.iter().map(key).collect();
            sort(self.len(), &mut Keyed(self, keys));
        }
    }
}

/// A sequence that is sorted through the indices of its items, so that the sort need not know their
/// type.
trait Sortable {
    fn compare(&mut self, a: usize, b: usize) -> Ordering;
    fn swap(&mut self, a: usize, b: usize);
}

struct Compared<'a, T, F>(&'a mut [T], F);

impl<T, F: FnMut(&T, &T) -> Ordering> Sortable for Compared<'_, T, F> {
    fn compare(&mut self, a: usize, b: usize) -> Ordering {
        self.1(&self.0[a], &self.0[b])
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
    }
}

struct Keyed<'a, T, K>(&'a mut [T], Vec<K>);

impl<T, K: Ord> Sortable for Keyed<'_, T, K> {
    fn compare(&mut self, a: usize, b: usize) -> Ordering {
        self.1[a].cmp(&self.1[b])
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
        self.1.swap(a, b);
    }
}

#[inline(never)]
fn sort(count: usize, items: &mut dyn Sortable) {
    if count <= FEW {
        for mut at in 1..count {
            while at > 0 && items.compare(at - 1, at).is_gt() {
                items.swap(at - 1, at);
                at -= 1;
            }
        }
        return;
    }
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| items.compare(a, b));
    // Each cycle of the permutation is followed once. A place that is done becomes its own source.
    for first in 0..count {
        let mut at = first;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == first {
                break;
            }
            items.swap(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_sorts_as_the_standard_stable_sort_does() {
        let mut random = fastrand::Rng::with_seed(0);
        for count in 0..200 {
            let items = Vec::from_iter((0..count).map(|place| (random.u8(..9), place)));
            let [mut expected, mut plain, mut cached] = [(); 3].map(|()| items.clone());
            expected.sort_by_key(|it| it.0);
            plain.sort_dyn_by_key(|it| it.0);
            cached.sort_dyn_by_cached_key(|it| it.0.to_string());
            assert_eq!([plain, cached], [expected.clone(), expected]);
        }
    }
}
