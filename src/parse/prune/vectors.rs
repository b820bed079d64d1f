//! The two loops over numbers that pruning and learning spend their time in.

use std::ops::{AddAssign, Mul};

/// The sum of the products. It adds in lanes, so that the compiler can use vector instructions.
#[inline]
pub(crate) fn dot<T: Copy + Default + AddAssign + Mul<Output = T>>(a: &[T], b: &[T]) -> T {
    // Eight sums in single precision fill one AVX register, or two of SSE.
    const LANES: usize = 8;
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sum = T::default();
    if !a_chunks.is_empty() {
        let mut lanes = [T::default(); LANES];
        for (a, b) in a_chunks.iter().zip(b_chunks) {
            (0..LANES).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
        }
        lanes.into_iter().for_each(|lane| sum += lane);
    }
    a_rest.iter().zip(b_rest).for_each(|(&a, &b)| sum += a * b);
    sum
}

/// Adds `scale` times `values` to `sums`.
#[inline]
pub(crate) fn add_scaled<T: Copy + AddAssign + Mul<Output = T>>(
    sums: &mut [T],
    scale: T,
    values: &[T],
) {
    sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += scale * value);
}
