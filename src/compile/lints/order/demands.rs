//! The demands on the order of one rule's daughters, each with its cause.

use super::points::{OrderDemand, RuleLayout};
use crate::grammar::model::{Constraint, Domain, Wrap};

/// The most demands that are collected for one rule. Finding a minimal conflict takes one check for
/// each, and leaving some out can only miss a conflict.
pub(super) const MOST_DEMANDS: usize = 512;

/// Where a constraint is stated, as a rule sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StatedIn {
    Own,
    Global,
    /// In the list of each domain that the rule's mother can stand in.
    Around,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum DemandCause<'g> {
    Constraint(&'g Constraint, StatedIn),
    Domain(&'g Domain),
    Wrap(&'g Wrap),
    /// A daughter that never has a gap.
    Daughter(usize),
}

/// The demands on one rule.
#[derive(Clone, Debug)]
pub(crate) struct OrderDemands<'g> {
    pub layout: RuleLayout,
    pub all: Vec<(OrderDemand, DemandCause<'g>)>,
}

impl OrderDemands<'_> {
    pub fn may_be_met(&self, extra: Option<OrderDemand>) -> bool {
        self.layout.may_meet(self.all.iter().map(|own| own.0).chain(extra))
    }

    /// Reduces the demands to a minimal set that conflicts, together with `extra`. Later demands
    /// are dropped first, so that the rule's own clauses tend to stay.
    pub fn keep_conflict(&mut self, extra: Option<OrderDemand>) {
        for index in (0..self.all.len().min(MOST_DEMANDS)).rev() {
            let others = self.all[..index].iter().chain(&self.all[index + 1..]);
            if !self.layout.may_meet(others.map(|own| own.0).chain(extra)) {
                self.all.remove(index);
            }
        }
    }
}
