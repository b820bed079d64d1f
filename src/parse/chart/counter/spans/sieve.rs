//! Picks from a long list the few that pass a test, with no branch to mispredict.

use fixedbitset::FixedBitSet;

#[derive(Default)]
pub(super) struct Sieve(Vec<u32>);

impl Sieve {
    /// The places in `list` of those that pass.
    #[inline(always)]
    pub fn sift<T>(&mut self, list: &[T], passes: impl Fn(&T) -> bool) -> &[u32] {
        if self.0.len() < list.len() {
            self.0.resize(list.len().next_multiple_of(256), 0);
        }
        let (places, mut count) = (&mut self.0[..list.len()], 0);
        for (item, place) in list.iter().zip(0..) {
            places[count] = place;
            count += usize::from(passes(item));
        }
        &places[..count]
    }
}

/// A test for the members of `set`. It takes only what the set has room for.
#[inline(always)]
pub(super) fn member_of(set: &FixedBitSet) -> impl Fn(u32) -> bool {
    let blocks = set.as_slice();
    move |bit| blocks[(bit / usize::BITS) as usize] >> (bit % usize::BITS) & 1 == 1
}
