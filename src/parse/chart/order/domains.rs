//! Domains, their elements, and the constraints that have a description (thesis 5.2.2.12).

use smallvec::SmallVec;

use super::fact::{COPIES, FATAL, LOCAL};
use super::{Checked, Dot, Element, Extent, Fact, NO_NODE, Order, require};
use crate::grammar::features::{MatchVerdict, NodeId};
use crate::parse::tables::{Candidate, End, OUTER};

/// The facts about some elements whose order among themselves has been checked, such as those under
/// one daughter.
pub(super) type Bundle = SmallVec<[Fact; 8]>;

impl Order<'_, '_> {
    /// Whether breaking the constraint in `scope` is fatal. It is `None` if the constraint can
    /// apply neither there nor in a domain further up.
    fn tracks(&self, scope: u8, constraint: u32) -> Option<bool> {
        let Dot { plan, descriptions, daughter, .. } = self.dot;
        let scope = match scope {
            LOCAL => return Some(descriptions.constraint(constraint).cost.is_none()),
            COPIES => plan.daughters[daughter].own.unwrap_or(plan.daughters[daughter].scope),
            scope => scope,
        };
        plan.scopes[usize::from(scope)].tracks(constraint, descriptions.constraint(constraint))
    }

    /// Adds what `element` matches of `candidates` to `bundle`.
    fn describe(
        &mut self,
        element: Element,
        candidates: impl Iterator<Item = Candidate>,
        bundle: &mut Bundle,
    ) {
        for side @ Candidate { constraint, end, certain } in
            candidates.filter(|_| !element.extent.is_empty())
        {
            if self.dot.descriptions.constraint(constraint).is_second() {
                self.describe_second(element, side, bundle);
                continue;
            }
            let at = element.extent.facing(end);
            bundle.extend(match element.node {
                _ if certain => {
                    Some(Fact::Frontier { scope: OUTER, constraint, end, least: at, most: at })
                }
                Some(node) => self.judge_element(OUTER, constraint, end, at, node),
                None => None,
            });
        }
    }

    /// Adds an element that is to stand in `scope` to `bundle`.
    fn show(&mut self, element: Element, scope: u8, bundle: &mut Bundle) {
        let candidates = self.dot.descriptions.candidates(element.symbol);
        let tracked: SmallVec<[_; 8]> =
            candidates.filter(|c| self.tracks(scope, c.constraint).is_some()).collect();
        self.describe(element, tracked.into_iter(), bundle);
    }

    /// Compares the elements of `bundle` with those in `scope`, and adds them to it.
    fn join(&mut self, scope: u8, bundle: Bundle) -> Checked {
        for &fact in &bundle {
            match fact {
                _ if fact.about().is_none_or(|about| self.tracks(scope, about.1).is_none()) => {}
                Fact::Second { constraint, extent, .. } => {
                    self.join_second(scope, constraint, extent)
                }
                Fact::Host { .. } => self.facts.push(fact.moved(scope)),
                _ => {}
            }
        }
        let present = self.facts.len();
        for fact in
            bundle.into_iter().filter(|it| !matches!(it, Fact::Second { .. } | Fact::Host { .. }))
        {
            let Some((_, constraint)) = fact.about() else { continue };
            let Some(fatal) = self.tracks(scope, constraint) else { continue };
            let breach = if fatal { FATAL } else { scope };
            let Some((end, least, most, node)) = fact.side() else {
                require(!fatal || matches!(fact, Fact::Pair { .. }))?;
                self.facts.push(fact.moved(breach));
                continue;
            };
            for at in 0..present {
                let other = self.facts[at];
                let facing = other
                    .side()
                    .filter(|side| side.0 != end && other.about() == Some((scope, constraint)));
                let Some((_, other_least, other_most, other_node)) = facing else { continue };
                let (in_order, nodes) = match end {
                    End::Left => (most <= other_least, [node, other_node]),
                    End::Right => (other_most <= least, [other_node, node]),
                };
                let touching = least == most && other_least == other_most && least == other_least;
                if !in_order
                    || self.dot.descriptions.constraint(constraint).is_immediate() && !touching
                {
                    let judged = self.judge_pair(breach, constraint, nodes)?;
                    self.facts.extend(judged);
                }
            }
            self.facts.push(fact.moved(scope));
        }
        Ok(())
    }

    /// Closes a domain around one node. A constraint that was broken under the node while it was
    /// dormant, and that holds in this domain, now fails the edge. A preference is paid for.
    fn seal(&mut self, node: Element, inside: &[Fact], compactions: &[u32]) -> Checked {
        let Dot { plan, descriptions, rule, daughter, .. } = self.dot;
        let own = plan.daughters[daughter].own.filter(|_| rule.own_domain(daughter).is_some());
        let own = own
            .and_then(|scope| plan.scopes[usize::from(scope)].domain.as_ref())
            .map(|domain| &*domain.2);
        let lists = compactions
            .iter()
            .map(|&compaction| descriptions.compaction_list(compaction))
            .chain(own);
        let holds =
            |constraint: u32| lists.clone().any(|list| list.binary_search(&constraint).is_ok());
        let is_preference = |constraint| descriptions.constraint(constraint).cost.is_some();
        let preferred = inside.iter().copied().filter(|fact| {
            fact.about().is_some_and(|(_, number)| {
                is_preference(number)
                    && (descriptions.constraint(number).everywhere || holds(number))
            })
        });
        self.settle(preferred, node.extent);
        let in_sight = Some(node).filter(|_| !inside.contains(&Fact::Hidden));
        self.close_seconds(inside, node.extent, in_sight, |it| {
            descriptions.constraint(it).everywhere || holds(it)
        })?;
        for fact in inside {
            match *fact {
                Fact::Violated { constraint, .. } | Fact::Pair { constraint, .. }
                    if is_preference(constraint) => {}
                Fact::Violated { constraint, .. } => require(!holds(constraint))?,
                Fact::Pair { scope: OUTER, constraint, .. } if holds(constraint) => {
                    self.facts.push(fact.moved(FATAL))
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds a node of the sought daughter, with the elements under it that no compaction hides.
    pub(super) fn place_elements(&mut self, node: Element, inside: &[Fact]) -> Checked {
        let Dot { grammar, plan, descriptions, rule, daughter: d, .. } = self.dot;
        // A domain around an empty node has no elements to order, so it is left out.
        let compactions: SmallVec<[u32; 4]> = descriptions
            .compactions(node.symbol)
            .filter(|&(number, certain)| {
                !node.extent.is_empty() && (certain || self.decide(number, None, node.node))
            })
            .map(|compaction| compaction.0)
            .collect();
        let (own, daughter) = (&plan.daughters[d], &rule.daughters[d]);
        let is_stored = |fact: &&Fact| {
            matches!(
                fact,
                Fact::Assumed { .. } | Fact::Owed { .. } | Fact::Pair { scope: FATAL, .. }
            )
        };
        self.facts.extend(inside.iter().filter(is_stored));

        let mut bundle = Bundle::new();
        for &constraint in &plan.locals {
            self.describe(
                node,
                descriptions.local_candidates(grammar, constraint, node.symbol),
                &mut bundle,
            );
        }
        self.join(LOCAL, bundle)?;

        let scope = if own.own.is_some() || !own.mixed.is_empty() { COPIES } else { own.scope };
        let alone = own.own.is_some() && rule.own_domain(d).is_some();
        let mut bundle = Bundle::new();
        if alone || daughter.compact_copies || !compactions.is_empty() {
            let global =
                compactions.iter().map(|&number| grammar.model.compactions[number as usize].at);
            let mut places = global.chain(daughter.compact_copies.then_some(daughter.at));
            let is_tight = |at| grammar.model.forbids_gaps(at);
            require(node.extent.is_contiguous() || !places.any(is_tight))?;
            own.own
                .filter(|_| alone)
                .map_or(Ok(()), |scope| self.check_gaps(scope, node.extent))?;
            self.seal(node, inside, &compactions)?;
            if !alone {
                self.show(node, scope, &mut bundle);
            }
        } else {
            bundle.extend(
                inside
                    .iter()
                    .copied()
                    .filter(|fact| fact.about().is_some_and(|about| about.0 == OUTER)),
            );
            if !inside.contains(&Fact::Hidden) {
                self.show(node, scope, &mut bundle);
            }
        }
        self.join(scope, bundle)?;

        let mut scope = own.scope;
        while scope != OUTER && !node.extent.is_empty() {
            let extent = self.members(scope).with(node.extent);
            self.facts.push(Fact::Domain { scope, extent });
            scope = plan.scopes[usize::from(scope)].parent;
        }
        Ok(())
    }

    /// Checks that the domain of `scope` has no gap.
    fn check_gaps(&self, scope: u8, extent: Extent) -> Checked {
        let Dot { grammar, plan, rule, .. } = self.dot;
        let domain = plan.scopes[usize::from(scope)].domain.as_ref();
        require(
            extent.is_contiguous()
                || domain
                    .is_none_or(|domain| !grammar.model.forbids_gaps(rule.domains[domain.0].at)),
        )
    }

    /// Takes the extent of a domain's members so far out of the state.
    fn members(&mut self, of: u8) -> Extent {
        let known = self.extract(|fact| match fact {
            Fact::Domain { scope, extent } if scope == of => Some(extent),
            _ => None,
        });
        known.first().copied().unwrap_or_default()
    }

    fn take_scope(&mut self, scope: u8) -> Bundle {
        self.extract(|fact| fact.about().is_some_and(|about| about.0 == scope).then_some(fact))
            .into_iter()
            .collect()
    }

    /// Closes a domain over `words`, whose elements have left `facts`: checks its `second`
    /// constraints and pays for its preferences. `mother` is set if the rule's mother is one of
    /// those elements.
    fn close_domain(
        &mut self,
        scope: u8,
        facts: &[Fact],
        words: Extent,
        mother: Option<Element>,
    ) -> Checked {
        let Dot { plan, descriptions, .. } = self.dot;
        self.settle(facts.iter().copied(), words);
        let holds =
            |it| plan.scopes[usize::from(scope)].tracks(it, descriptions.constraint(it)).is_some();
        self.close_seconds(facts, words, mother, holds)
    }

    /// The domain of `scope` as an element of the domain around it. `own` is its category if it
    /// names none.
    fn domain_element(&self, scope: u8, extent: Extent, own: Option<NodeId>) -> Option<Element> {
        let &(index, symbol, _) = self.dot.plan.scopes[usize::from(scope)].domain.as_ref()?;
        Some(Element {
            symbol,
            node: self.domain_nodes.get(index).copied().flatten().or(own),
            extent,
        })
    }

    /// Adds the token of the sought daughter, and closes each domain that it is the last member of.
    pub(super) fn close_scopes(&mut self, token: Extent, last_copy: Option<NodeId>) -> Checked {
        let Dot { plan, daughter: d, .. } = self.dot;
        let own = &plan.daughters[d];
        let mut bundle = self.take_scope(COPIES);
        if let Some(scope) = own.own
            && let Some(element) = self.domain_element(scope, token, last_copy)
        {
            self.check_gaps(scope, token)?;
            self.close_domain(scope, &bundle, token, None)?;
            bundle.clear();
            self.show(element, own.scope, &mut bundle);
        }
        let mixed =
            own.mixed.iter().map(|&(constraint, end)| Candidate { constraint, end, certain: true });
        self.describe(
            Element { symbol: own.symbol, node: None, extent: token },
            mixed,
            &mut bundle,
        );
        self.join(own.scope, bundle)?;

        let mut scope = own.scope;
        while scope != OUTER && plan.scopes[usize::from(scope)].members.ilog2() as usize == d {
            let (extent, parent) = (self.members(scope), plan.scopes[usize::from(scope)].parent);
            self.check_gaps(scope, extent)?;
            let facts = self.take_scope(scope);
            self.close_domain(scope, &facts, extent, None)?;
            let mut bundle = Bundle::new();
            if let Some(element) = self.domain_element(scope, extent, None) {
                self.show(element, parent, &mut bundle);
            }
            self.join(parent, bundle)?;
            scope = parent;
        }
        Ok(())
    }

    /// Drops the facts that the domain around the mother has no use for, once the rule is finished.
    pub(super) fn close_outer(&mut self, node: Element) -> Checked {
        let (Dot { plan, descriptions, .. }, mother) = (self.dot, node.extent);
        let facts = self.take_scope(LOCAL);
        self.settle(facts.iter().copied(), mother);
        let Some(element) = self.domain_element(OUTER, mother, None) else { return Ok(()) };
        let facts = self.take_scope(OUTER);
        self.close_domain(OUTER, &facts, mother, Some(node))?;
        if let Some(around) = plan.masked.as_ref().filter(|_| !mother.is_empty()) {
            let mut bundle = Bundle::from_elem(Fact::Hidden, 1);
            let live = descriptions
                .candidates(element.symbol)
                .filter(|c| around.demands.live.contains(c.constraint));
            self.describe(element, live, &mut bundle);
            self.facts.extend(bundle);
        }
        Ok(())
    }

    /// The fact to keep about an element on one side of a constraint. There is none if the element
    /// is sure not to match.
    pub(super) fn judge_element(
        &mut self,
        scope: u8,
        constraint: u32,
        end: End,
        at: u16,
        node: NodeId,
    ) -> Option<Fact> {
        let watched = self.dot.descriptions.constraint(constraint);
        match self.workspace.matches(&[(watched.side(end)?, node)]) {
            MatchVerdict::No => None,
            MatchVerdict::Yes if watched.shared.is_empty() => {
                Some(Fact::Frontier { scope, constraint, end, least: at, most: at })
            }
            _ => Some(Fact::Element {
                scope,
                constraint,
                end,
                at,
                node: self.workspace.find(node).0,
            }),
        }
    }

    /// Judges two elements that are out of order. If it is still undecided whether they match, it
    /// gives the fact that waits for the answer.
    pub(super) fn judge_pair(
        &mut self,
        scope: u8,
        constraint: u32,
        nodes: [u32; 2],
    ) -> Result<Option<Fact>, super::OrderBroken> {
        let watched = self.dot.descriptions.constraint(constraint);
        let undecided = End::BOTH.into_iter().zip(nodes).filter(|&(_, node)| node != NO_NODE);
        let pairs: SmallVec<[_; 2]> =
            undecided.filter_map(|(end, node)| Some((watched.side(end)?, NodeId(node)))).collect();
        Ok(match self.workspace.matches(&pairs) {
            MatchVerdict::No => None,
            MatchVerdict::Undecided => Some(Fact::Pair { scope, constraint, nodes }),
            MatchVerdict::Yes => {
                require(scope != FATAL).map(|()| Some(Fact::Violated { scope, constraint }))?
            }
        })
    }
}
