//! Pruning for any grammar. Gaps are what makes a chart large, so it bounds them.

use crate::parse::budget::{GapBounds, Settings};
use crate::parse::outcome::Parse;

/// A chart with more gaps is tried if it takes at most this many attempts, some tens of
/// milliseconds. That is a small price for a better parse.
const LITTLE_WORK: u64 = 2_000_000;

const fn gaps(phrases: usize, active_edges: Option<usize>) -> GapBounds {
    GapBounds { phrases: Some(phrases), active_edges }
}

const EXACT: GapBounds = GapBounds { phrases: None, active_edges: None };
/// The bounds that are tried with little work, from the widest.
const QUICK: [GapBounds; 3] = [EXACT, gaps(1, None), gaps(0, None)];
/// The bounds that are tried with all the work that is allowed, from the narrowest. A rule with
/// many daughters can have very many active edges although its mother has no gap, so the first of
/// these bound the active edges too.
const THOROUGH: [GapBounds; 6] =
    [gaps(0, Some(1)), gaps(1, Some(1)), gaps(0, None), gaps(1, None), gaps(2, None), EXACT];

/// Whether `wide` allows every parse that `narrow` does, given the grammar's own bound on gaps.
fn is_within(narrow: GapBounds, wide: GapBounds, own: Option<usize>) -> bool {
    let most = |bound: Option<usize>| bound.unwrap_or(usize::MAX);
    most(narrow.phrases).min(most(own)) <= most(wide.phrases)
        && most(narrow.active_edges) <= most(wide.active_edges)
}

/// Parses with the most gaps that take little work. If that gives no parse, it widens step by step
/// up to the grammar's `own` bound. So a sentence is rejected only if it has no parse at all.
pub(crate) fn parse_narrowed(
    own: Option<usize>,
    settings: Settings,
    mut parse: impl FnMut(Settings) -> Parse,
) -> Parse {
    // The widest bounds under which the sentence is known to have no parse.
    let mut rejecting = None;
    for (index, gaps) in QUICK.into_iter().enumerate() {
        if index > 0 && is_within(QUICK[index - 1], gaps, own) {
            continue;
        }
        let found = parse(Settings { gaps, max_work: Some(LITTLE_WORK), ..settings });
        if found.is_rejected() && gaps != EXACT {
            rejecting = Some(gaps);
            break;
        } else if found.count.is_ok() {
            return found;
        }
    }
    for gaps in
        THOROUGH.into_iter().filter(|&it| !rejecting.is_some_and(|wide| is_within(it, wide, own)))
    {
        let found = parse(Settings { gaps, ..settings });
        if !found.is_rejected() || is_within(EXACT, gaps, own) {
            return found;
        }
    }
    Parse::rejected()
}
