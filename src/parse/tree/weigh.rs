//! The weight of a finished parse, and the preferences that it breaks.
//!
//! The chart finds the same cost edge by edge, and debug builds assert that the two agree.

use super::order::{Strength, violations};
use super::resolve::Resolved;
use super::violation::Violation;
use crate::base::sort::SortDyn;
use crate::grammar::features::FeatureWorkspace;
use crate::grammar::model::Model;
use crate::parse::forest::{Derivation, License};
use crate::parse::tables::{Cost, Weights};
use crate::parse::words::By;

/// The cost of a parse, and the broken preferences that are part of that cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    pub cost: Cost,
    /// One for each factor that is paid, in the order of the grammar's lines.
    pub violations: Vec<Violation>,
}

/// Adds up the costs of a parse's rules, its words and the preferences that it breaks.
pub(super) fn account(
    tree: &Derivation,
    model: &Model,
    resolved: &Resolved,
    workspace: &mut FeatureWorkspace<'_>,
    weights: &Weights,
) -> Account {
    let of_nodes = tree.nodes.iter().map(|node| match &node.license {
        License::Rule(rule) => weights.rules[*rule].own,
        License::Entry(entry, _) => weights.of(By::Entry(*entry as u32)),
        License::Word(reading, _) => reading.pieces.iter().map(|own| weights.of(own.by)).sum(),
        License::Words(_) => Cost::ZERO,
    });
    let mut violations = match weights.has_preferences {
        true => violations(tree, model, resolved, workspace, Strength::Preferred),
        false => Vec::new(),
    };
    violations
        .sort_dyn_by(|a, b| a.at.cmp(&b.at).then_with(|| a.fault.sides().cmp(&b.fault.sides())));
    let cost = of_nodes.chain(violations.iter().map(|own| Cost::of(own.factor))).sum();
    Account { cost, violations }
}
