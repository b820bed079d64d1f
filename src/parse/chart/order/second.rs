//! Second position: `D second after H`.
//!
//! Only an edge's first word can open its domain. So a state keeps the words of all that matches
//! `D`, and those hosts that start at its first word. They are compared when the domain closes.

use super::domains::Bundle;
use super::{Checked, Element, Extent, Fact, Order};
use crate::parse::tables::{Candidate, End, OUTER};

impl Order<'_, '_> {
    /// Adds `element` to `bundle` if it matches this side. The bundle has all that it dominates.
    pub(super) fn describe_second(
        &mut self,
        element: Element,
        side: Candidate,
        bundle: &mut Bundle,
    ) {
        let (Candidate { constraint, end, certain }, extent, scope) = (side, element.extent, OUTER);
        if end == End::Right && !extent.is_contiguous()
            || !certain && !self.decide(constraint, Some(end), element.node)
        {
            return;
        }
        if end == End::Left {
            bundle.retain(
                |it| !matches!(*it, Fact::Second { constraint: own, .. } if own == constraint),
            );
            bundle.push(Fact::Second { scope, constraint, extent });
        } else {
            bundle.push(Fact::Host { scope, constraint, extent });
        }
    }

    /// Adds words that must be second to those that `scope` has already.
    pub(super) fn join_second(&mut self, scope: u8, constraint: u32, words: Extent) {
        let known = self.extract(|fact| match fact {
            Fact::Second { extent, .. } if fact.about() == Some((scope, constraint)) => {
                Some(extent)
            }
            _ => None,
        });
        self.facts.push(Fact::Second {
            scope,
            constraint,
            extent: known.into_iter().fold(words, Extent::with),
        });
    }

    /// Forgets the hosts that start later than an edge over `words`. Those in the rule's inner
    /// domains are kept, since such a domain may start later too.
    pub fn forget_late_hosts(&mut self, words: Extent) {
        self.facts.retain(|it| !matches!(*it, Fact::Host { scope: OUTER, extent, .. } if extent.start > words.start));
    }

    /// Checks each `second` that `holds` in a domain over `words`, whose elements have left `facts`.
    /// `own` is the node that the domain is made around, if it is in sight there.
    pub(super) fn close_seconds(
        &mut self,
        facts: &[Fact],
        words: Extent,
        own: Option<Element>,
        holds: impl Fn(u32) -> bool,
    ) -> Checked {
        let descriptions = self.dot.descriptions;
        let mut seconds: Bundle =
            facts.iter().copied().filter(|it| matches!(it, Fact::Second { .. })).collect();
        if let Some(own) = own.filter(|_| !words.is_empty()) {
            for side in descriptions.seconds(own.symbol).filter(|it| holds(it.constraint)) {
                self.describe_second(own, side, &mut seconds);
            }
        }
        for fact in seconds {
            let Fact::Second { scope, constraint, extent } = fact else { continue };
            let before =
                Extent { start: words.start, end: extent.start, count: extent.start - words.start };
            let is_second = extent.is_contiguous()
                && facts.contains(&Fact::Host { scope, constraint, extent: before });
            if holds(constraint) && !is_second {
                self.paid += descriptions.constraint(constraint).cost.ok_or(super::OrderBroken)?;
            }
        }
        Ok(())
    }
}
