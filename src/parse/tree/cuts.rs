//! Recovers how the appends of a parse cut their lists.
//!
//! If only the whole of `?a ++ ?b` is known, the forest has a link for each way to cut it in two,
//! but does not record which way each link is. The parses that have the same nodes and the same
//! cost correspond one to one to the ways to cut that have that cost and break no constraint. So
//! the n-th such parse is given the n-th such way.

use super::order::{Strength, violations};
use super::resolve::Resolved;
use super::weigh;
use crate::grammar::features::{Cuts, FeatureWorkspace};
use crate::grammar::model::Model;
use crate::parse::forest::{AppendChoice, Derivation};
use crate::parse::tables::Weights;

/// The most cuts that are tried for one tree, which takes some seconds. After that, the tree gets
/// the best of the ways that were found.
const MOST_TRIES: usize = 1 << 18;

/// Cuts the lists of a unified `tree` as `cut` says. If all ways break constraints, as in a tree
/// that "why no parse" has built, it takes one that breaks the fewest.
pub(crate) fn take(
    cut: AppendChoice,
    tree: &Derivation,
    model: &Model,
    resolved: &Resolved,
    workspace: &mut FeatureWorkspace<'_>,
    weights: Option<&Weights>,
) {
    if workspace.waiting_appends().is_empty() {
        return;
    }
    let weighed = weights.filter(|weights| weights.has_preferences).zip(cut.cost);
    let (mut cuts, mut faults, mut fitting) = (Cuts::with_tries(MOST_TRIES), Vec::new(), 0);
    while cuts.next(workspace) == Ok(true) {
        let strength = Strength::Required { is_suspect: &|_| false };
        let broken = violations(tree, model, resolved, workspace, strength).len();
        let has_cost = |(weights, cost)| {
            weigh::account(tree, model, resolved, workspace, weights).cost == cost
        };
        fitting += usize::from(broken == 0 && weighed.is_none_or(has_cost));
        if fitting > cut.rank {
            return;
        }
        faults.push(broken);
    }
    if let Some(best) = (0..faults.len()).min_by_key(|&way| faults[way]) {
        let mut cuts = Cuts::with_tries(MOST_TRIES);
        (0..=best).for_each(|_| _ = cuts.next(workspace));
    }
}
