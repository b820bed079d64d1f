//! Gives each upright its `x`, so that all the least distances between uprights are kept.

use super::stacking::{Obstruction, Stack, UprightKind};
use crate::compile::analysis::Groups;

/// How many times each stem is moved towards the middle between its daughters. One pass is not
/// enough, since a stem that moves makes room for another. Later passes change little.
const ROUNDS: usize = 4;

/// The `x` of each upright, and the width of the picture.
pub(super) fn solve(stack: &Stack) -> (Vec<i64>, i64) {
    let count = stack.uprights.len();
    let mut distances = between_neighbours(stack);
    distances.extend(&stack.distances);
    let before = Groups::new(count, distances.iter().map(|&(a, b, least)| (b, (a, least))));
    let after = Groups::new(count, distances.iter().map(|&(a, b, least)| (a, (b, least))));
    let mut reach = vec![(0, 0); count];
    for block in &stack.blocks {
        let (left, right) = &mut reach[block.upright];
        (*left, *right) = (block.left.max(*left), block.right.max(*right));
    }
    let mut by_rank: Vec<_> = (0..count).collect();
    by_rank.sort_by_key(|&upright| stack.uprights[upright].rank);

    let leftmost = |xs: &[i64], upright: usize| {
        before[upright]
            .iter()
            .map(|&(other, least)| xs[other] + least)
            .fold(reach[upright].0, i64::max)
    };
    let mut left = vec![0; count];
    by_rank.iter().for_each(|&upright| left[upright] = leftmost(&left, upright));
    let width = (0..count).map(|upright| left[upright] + reach[upright].1).max().unwrap_or(0);
    let rightmost = |xs: &[i64], upright: usize| {
        let bounds = after[upright].iter().map(|&(other, least)| xs[other] - least);
        bounds.fold(width - reach[upright].1, i64::min)
    };
    let mut right = vec![0; count];
    by_rank.iter().rev().for_each(|&upright| right[upright] = rightmost(&right, upright));

    // `left` packs everything to the left, and `right` to the right. Both keep every distance, so
    // their mean does too, and it spreads the spare room evenly.
    let mut xs: Vec<_> = left.iter().zip(&right).map(|(a, b)| (a + b) / 2).collect();
    let role = |upright: usize| stack.uprights[upright].role;
    for upright in (0..ROUNDS).flat_map(|_| 0..count) {
        if let UprightKind::Between(a, b) = role(upright) {
            let middle = (xs[a] + xs[b]) / 2;
            xs[upright] = middle.clamp(leftmost(&xs, upright), rightmost(&xs, upright));
        }
    }
    // Each wall moves inwards as far as it can. Inner outlines come first, so outer ones can
    // follow.
    for upright in 0..count {
        match role(upright) {
            UprightKind::LeftWall => xs[upright] = rightmost(&xs, upright),
            UprightKind::RightWall => xs[upright] = leftmost(&xs, upright),
            UprightKind::Leaf | UprightKind::Between(..) => {}
        }
    }
    (xs, width)
}

/// The least distances between uprights that keep their blocks from overlapping.
///
/// A sweep goes from the bottom up. Where a block begins, it needs a distance only to its two
/// neighbours at that height, since those keep it away from the blocks beyond them.
fn between_neighbours(stack: &Stack) -> Vec<(usize, usize, i64)> {
    let blocks = stack.blocks.iter().filter(|block| !block.ys.is_empty());
    let mut events: Vec<_> = blocks
        .flat_map(|block| [(block.ys.start, true, block), (block.ys.end, false, block)])
        .collect();
    events.sort_by_key(|&(y, begins, _)| (y, begins));
    // The blocks at the height of the sweep, from left to right.
    let (mut present, mut distances) = (Vec::<(usize, &Obstruction)>::new(), Vec::new());
    for (_, begins, block) in events {
        let rank = stack.uprights[block.upright].rank;
        let place = present.partition_point(|other| other.0 < rank);
        if !begins {
            present.remove(place);
            continue;
        }
        let left = present[..place].last().map(|&(_, other)| (other, block));
        let right = present.get(place).map(|&(_, other)| (block, other));
        let pairs = left.into_iter().chain(right);
        distances.extend(pairs.map(|(a, b)| (a.upright, b.upright, a.right + b.left)));
        present.insert(place, (rank, block));
    }
    distances
}
