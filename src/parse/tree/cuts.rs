//! Finds again how the appends of a parse cut their lists.
//!
//! The forest has a link for each way to cut, but does not record which way it is. The parses that
//! have the same nodes are just the ways to cut that break no constraint, and the forest gives them
//! from the heaviest. So the n-th such parse takes the n-th such way.

use super::order::{Strength, violations};
use super::resolve::Resolved;
use super::weigh;
use crate::grammar::features::{Cuts, Workspace};
use crate::grammar::model::Model;
use crate::parse::forest::Derivation;
use crate::parse::tables::{Cost, Weights};

/// The most cuts that are tried for one tree, which takes some seconds. After that, the tree gets
/// the best of the ways that were found.
const MOST_TRIES: usize = 1 << 18;

/// Cuts the lists of a unified `tree` in the `rank`-th best way, from 0. If all ways break
/// constraints, as in a tree that "why no parse" has built, those that break the fewest are the best.
pub(crate) fn take(
    rank: usize,
    tree: &Derivation,
    model: &Model,
    resolved: &Resolved,
    workspace: &mut Workspace<'_>,
    weights: Option<&Weights>,
) {
    if workspace.waiting_appends().is_empty() {
        return;
    }
    let weights = weights.filter(|weights| weights.has_preferences);
    let (mut cuts, mut ways, mut sound) = (Cuts::with_tries(MOST_TRIES), Vec::new(), 0);
    while cuts.next(workspace) == Ok(true) {
        let strength = Strength::Required { is_suspect: &|_| false };
        let broken = violations(tree, model, resolved, workspace, strength).len();
        sound += usize::from(broken == 0);
        if weights.is_none() && sound > rank {
            return;
        }
        let cost = weights
            .map_or(Cost::ZERO, |it| weigh::account(tree, model, resolved, workspace, it).cost);
        ways.push((broken, cost, ways.len()));
    }
    ways.sort_unstable();
    if let Some(&(.., number)) = ways.get(rank).or(ways.first()) {
        let mut cuts = Cuts::with_tries(MOST_TRIES);
        (0..=number).for_each(|_| _ = cuts.next(workspace));
    }
}
