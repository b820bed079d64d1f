//! What a step pays for the preferences that it finds broken.
//!
//! A preference between tokens is paid when the later of the two daughters is complete. One between
//! descriptions is tracked like a dormant constraint, and paid once where its domain closes. If the
//! pairs that would break it are still undecided there, they wait in the constraint store.

use smallvec::SmallVec;

use super::fact::ClosedDomain;
use super::{Dot, Extent, Fact, Order};
use crate::grammar::model::{Preference, Relation};
use crate::parse::tables::{Cost, OUTER, TokenPreference};

impl Order<'_, '_> {
    fn pay(&mut self, constraint: u32) {
        self.paid += self.dot.descriptions.constraint(constraint).cost.unwrap_or_default();
    }

    /// Pays for the preferences among the facts of a domain over `words`, which closes.
    pub(super) fn settle(&mut self, facts: impl Iterator<Item = Fact> + Clone, words: Extent) {
        let descriptions = self.dot.descriptions;
        if !descriptions.has_preferences {
            return;
        }
        let mut broken = SmallVec::<[u32; 4]>::new();
        for fact in facts.clone() {
            if let Fact::Violated { constraint, .. } = fact
                && !broken.contains(&constraint)
            {
                broken.push(constraint);
                self.pay(constraint);
            }
        }
        for fact in facts {
            if let Fact::Pair { constraint, nodes, .. } = fact
                && descriptions.constraint(constraint).cost.is_some()
                && !broken.contains(&constraint)
            {
                self.facts.push(Fact::Owed { domain: ClosedDomain::of(words), constraint, nodes });
            }
        }
    }

    /// Pays for the global preferences among the facts of a node, all of which are decided.
    pub fn settle_global(&mut self, facts: &[Fact]) {
        let descriptions = self.dot.descriptions;
        let is_global =
            |fact: &Fact| fact.about().is_some_and(|it| descriptions.constraint(it.1).everywhere);
        self.settle(facts.iter().copied().filter(is_global), Extent::default());
    }

    /// Pays for each preference that has a waiting pair which now matches, and drops the pairs that never will.
    pub(super) fn review_owed(&mut self, facts: &mut Vec<Fact>) {
        if !self.dot.descriptions.has_preferences {
            return;
        }
        let mut due = SmallVec::<[(ClosedDomain, u32); 4]>::new();
        facts.retain(|fact| {
            let Fact::Owed { domain, constraint, nodes } = *fact else { return true };
            let judged = self.judge_pair(OUTER, constraint, nodes).ok().flatten();
            if matches!(judged, Some(Fact::Violated { .. })) && !due.contains(&(domain, constraint))
            {
                due.push((domain, constraint));
                self.pay(constraint);
            }
            judged.is_some()
        });
        facts.retain(|fact| !matches!(*fact, Fact::Owed { domain, constraint, .. } if due.contains(&(domain, constraint))));
    }

    /// Pays for the token preferences between the sought daughter and earlier ones. It keeps the
    /// daughter's ends if a preference will compare it with a later one.
    pub(super) fn weigh_token(&mut self, own: Extent) {
        let Dot { plan, daughter, .. } = self.dot;
        if plan.preferences.is_empty() {
            return;
        }
        let sought = daughter as u8;
        let mut known = self.extract(|fact| match fact {
            Fact::Token { daughter, extent } => Some((daughter, extent)),
            _ => None,
        });
        known.push((sought, own));
        let extent =
            |token| known.iter().find(|own| own.0 == token).map_or(Extent::default(), |own| own.1);
        for &TokenPreference { left, relation, right, cost } in &plan.preferences {
            if left.max(right) == sought && !relation.holds(extent(left), extent(right)) {
                self.paid += cost;
            }
        }
        for &(daughter, whole) in known.iter().filter(|own| !own.1.is_empty()) {
            // Edges pack better without the end that nothing is compared with.
            let faces = |is_left: bool| {
                plan.preferences.iter().filter(|own| own.left.max(own.right) > sought).any(|own| {
                    let sides = if is_left { [own.left, own.right] } else { [own.right, own.left] };
                    sides[0] == daughter
                        || own.relation == Relation::Adjacent && sides[1] == daughter
                })
            };
            let (start, end) =
                (faces(false).then_some(whole.start), faces(true).then_some(whole.end));
            if start.or(end).is_some() {
                let extent = Extent { start: start.unwrap_or(0), end: end.unwrap_or(0), count: 1 };
                self.facts.push(Fact::Token { daughter, extent });
            }
        }
    }
}

/// What an entry pays for its preferences, given the yields of those of its tokens that are there.
pub(super) fn of_head(preferences: &[Preference], token: impl Fn(u8) -> Option<Extent>) -> Cost {
    let is_broken = |Preference { constraint, .. }: &&Preference| {
        let tokens = constraint.tokens().filter(|(left, right)| left != right);
        let yields = tokens.and_then(|(left, right)| token(left).zip(token(right)));
        yields.is_some_and(|(left, right)| !constraint.relation.holds(left, right))
    };
    preferences.iter().filter(is_broken).map(|preference| Cost::of(preference.factor)).sum()
}
