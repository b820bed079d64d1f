//! Foresees that a sentence will pass a limit, long before it does.
//!
//! An edge takes longer to file as the chart grows, since it meets more edges. So the work for a
//! random sample of the agenda, scaled up to all of it, is an underestimate of the work that is
//! still to come.

/// The work before the first forecast, which is about a tenth of a second. Most sentences never get
/// there.
const FIRST: u64 = 1 << 26;
/// A sample has this many groups of `GROUP` edges. The cheapest group is the one that is scaled up,
/// so that a few costly edges do not get a sentence refused.
const GROUPS: usize = 8;
const GROUP: usize = 32;
/// With fewer waiting edges than this, the sample would be a large part of them, and they are
/// simply filed.
const LEAST_WAITING: usize = 16 * GROUPS * GROUP;
/// A forecast must pass a limit by this factor, which allows for the error of the sample.
const MARGIN: f64 = 1.25;

/// What a sentence has used of the limits on work and on memory, each as a share of its limit.
pub(super) type Shares = [f64; 2];

#[derive(Debug)]
pub(super) struct Forecast {
    next: u64,
    /// The number of edges that had been filed at the last look, and what they had used.
    last: (usize, Shares),
}

fn passes_a_limit(used: Shares, each: Shares, waiting: usize) -> bool {
    used.into_iter().zip(each).any(|(used, each)| used + each * waiting as f64 > MARGIN)
}

fn per_edge(before: Shares, after: Shares, edges: usize) -> Shares {
    [0, 1].map(|limit| (after[limit] - before[limit]) / edges.max(1) as f64)
}

impl Forecast {
    pub fn new() -> Self {
        Self { next: FIRST, last: (0, [0.0; 2]) }
    }

    #[inline]
    pub fn is_due(&self, work: u64) -> bool {
        work >= self.next
    }

    /// Whether the edges since the last look cost so much that a sample is called for.
    ///
    /// A sample changes the order of the edges, so an ordinary sentence must not get one.
    pub fn is_worrying(&mut self, work: u64, filed: usize, waiting: usize, used: Shares) -> bool {
        self.next = work + work / 2;
        let (known, before) = std::mem::replace(&mut self.last, (filed, used));
        waiting >= LEAST_WAITING
            && passes_a_limit(used, per_edge(before, used, filed.saturating_sub(known)), waiting)
    }

    /// Whether `waiting` edges will pass a limit. `file(n)` takes the n-th from the agenda, files it,
    /// and gives what is used then.
    pub fn is_hopeless<E>(
        waiting: usize,
        mut used: Shares,
        mut file: impl FnMut(usize) -> Result<Shares, E>,
    ) -> Result<bool, E> {
        let (mut random, mut left) = (fastrand::Rng::with_seed(0), waiting);
        let mut least = [f64::INFINITY; 2];
        for _ in 0..GROUPS {
            let before = used;
            for _ in 0..GROUP {
                used = file(random.u32(..left as u32) as usize)?;
                left -= 1;
            }
            let each = per_edge(before, used, GROUP);
            least = [0, 1].map(|limit| least[limit].min(each[limit]));
        }
        Ok(passes_a_limit(used, least, left))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The verdict on 10,000 edges, of which the n-th takes `cost(n)` of the limit on work.
    fn verdict(cost: impl Fn(usize) -> f64) -> bool {
        let mut used = 0.0;
        let file = |edge| {
            used += cost(edge);
            Ok::<_, ()>([used, 0.0])
        };
        Forecast::is_hopeless(10_000, [0.0; 2], file).unwrap()
    }

    #[test]
    fn only_an_agenda_that_is_dear_all_over_is_hopeless() {
        assert!(verdict(|_| 2.0 / 10_000.0));
        assert!(!verdict(|_| 1.0 / 10_000.0));
        assert!(!verdict(|edge| if edge < 100 { 0.009 } else { 0.0 }));
    }
}
