//! Order: the constraints and preferences between the daughters of a rule.

use std::cmp::Reverse;

use super::frames::DominanceRule;
use crate::base::sort::SortDyn;

/// A constraint or a preference between two daughters. The head is daughter 0.
pub(super) struct LearnedOrder {
    pub left: usize,
    pub relation: &'static str,
    pub right: usize,
    /// `seen` phrases have both daughters, and `kept` of them have this order.
    pub kept: usize,
    pub seen: usize,
    /// The factor of a preference. A constraint has none.
    pub factor: Option<f64>,
    /// How much it raises the log-likelihood of the treebank.
    pub gain: f64,
}

/// For two daughters of a rule: how many phrases have both, and in how many the first precedes the
/// second, or does so immediately.
#[derive(Clone, Copy, Default)]
struct PairCounts {
    both: usize,
    before: usize,
    just_before: usize,
}

fn tallies(frame: &DominanceRule<'_>) -> Vec<Vec<PairCounts>> {
    let size = frame.slots.len() + 1;
    let mut tallies = vec![vec![PairCounts::default(); size]; size];
    'phrases: for local in &frame.locals {
        // All copies of a repeated daughter share one token, so they are ordered as one span.
        let mut tokens = vec![(0, local.head.extent().0, local.head.extent().1)];
        for sister in &local.sisters {
            let Some(slot) = frame.slots.iter().position(|slot| slot.category == sister.category)
            else {
                continue 'phrases;
            };
            let (first, last) = sister.extent();
            match tokens.iter_mut().find(|token| token.0 == slot + 1) {
                Some(token) => *token = (token.0, token.1.min(first), token.2.max(last)),
                None => tokens.push((slot + 1, first, last)),
            }
        }
        for &(a, _, last) in &tokens {
            for &(b, first, _) in tokens.iter().filter(|other| other.0 != a) {
                let tally = &mut tallies[a][b];
                tally.both += 1;
                tally.before += usize::from(last < first);
                tally.just_before += usize::from(last + 1 == first);
            }
        }
    }
    tallies
}

/// The gain in log-likelihood from knowing that `kept` of `seen` cases go one way, against assuming
/// that half of them do.
pub(super) fn gain(kept: usize, seen: usize) -> f64 {
    let counts = [kept, seen - kept].into_iter().filter(|&count| count > 0);
    counts.map(|count| count as f64 * (2.0 * count as f64 / seen as f64).ln()).sum()
}

/// How often two daughters must occur together for their order to be stated.
pub(super) fn evidence(trees: usize) -> usize {
    (trees / 50).clamp(1, 30)
}

/// Whether enough of the cases have an order to make it a preference.
pub(super) fn is_most(kept: usize, seen: usize) -> bool {
    5 * kept >= 3 * seen
}

/// The orders between daughters that occur together in at least `least` phrases. An order that
/// follows from others is left out.
pub(super) fn orders(frame: &DominanceRule<'_>, least: usize) -> Vec<LearnedOrder> {
    let tallies = tallies(frame);
    let size = tallies.len();
    let mut pairs: Vec<_> = (0..size).flat_map(|a| (0..size).map(move |b| (a, b))).collect();
    pairs.retain(|&(a, b)| tallies[a][b].both >= least);
    pairs.sort_dyn_by_key(|&(a, b)| (a.min(b) != 0, Reverse(tallies[a][b].both)));
    let order = |(left, right): (usize, usize), relation, kept, factor| {
        let seen = tallies[left][right].both;
        LearnedOrder { left, relation, right, kept, seen, factor, gain: gain(kept, seen) }
    };

    // Precedence is transitive even where the middle daughter is absent: `1 < 2` and `2 < 3` give
    // `1 < 3`. So a constraint is taken only if the treebank also keeps all that follows from it.
    let (mut found, mut precedes) = (Vec::new(), vec![vec![false; size]; size]);
    for &(a, b) in pairs.iter().filter(|&&(a, b)| tallies[a][b].before == tallies[a][b].both) {
        let earlier = (0..size).filter(|&x| x == a || precedes[x][a]);
        let later = || (0..size).filter(|&y| y == b || precedes[b][y]);
        let follows: Vec<_> = earlier.flat_map(|x| later().map(move |y| (x, y))).collect();
        let holds = |&(x, y): &(usize, usize)| x != y && tallies[x][y].before == tallies[x][y].both;
        if !precedes[a][b] && follows.iter().all(holds) {
            follows.into_iter().for_each(|(x, y)| precedes[x][y] = true);
            let PairCounts { both, just_before, .. } = tallies[a][b];
            let is_tight = just_before == both && a.min(b) == 0;
            found.push(order((a, b), if is_tight { "<<" } else { "<" }, both, None));
        }
    }

    let is_most = |kept: usize, seen: usize| kept < seen && is_most(kept, seen);
    let is_early = |daughter: usize| tallies[daughter][0].before >= tallies[0][daughter].before;
    for &(a, b) in &pairs {
        let (PairCounts { both, before, just_before }, back) = (tallies[a][b], tallies[b][a]);
        let is_open = !precedes[a][b] && !precedes[b][a];
        let on_one_side = a.min(b) == 0 || is_early(a) == is_early(b);
        if is_open && on_one_side && is_most(before, both) {
            let odds = (both - before) as f64 / before as f64;
            found.push(order((a, b), "<", before, Some(odds)));
        }
        let beside = just_before + back.just_before;
        if b == 0 && size > 2 && is_most(beside, both) {
            found.push(order((a, b), "~", beside, Some((both - beside) as f64 / beside as f64)));
        }
    }
    found
}
