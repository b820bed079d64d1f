//! Writes the global statements out on the domains where they apply (thesis, figure 5.10).

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::variables::renamed;
use crate::compile::analysis::reach::{ConstraintPlacement, ConstraintScope, Owner, ReachNode};
use crate::compile::analysis::{Analysed, Identities, Yield};
use crate::grammar::features::MatchVerdict;
use crate::grammar::model::{
    Compaction, Constraint, Domain, Members, Preference, Repeat, Rule, Start, Term, Writer,
};

/// A rule with the global statements written out.
#[derive(Debug)]
pub(super) struct Expanded {
    pub rule: Rule,
    /// The content of each domain.
    pub contents: Vec<(Members, ReachNode)>,
    pub words: Option<Yield>,
    /// Whether it has a marker: a constraint that never applies, and only keeps the rule or a
    /// daughter distinct from another.
    pub is_marked: bool,
}

pub(super) struct GlobalExpansion<'p, 'g> {
    analysed: &'g Analysed,
    placement: &'p ConstraintPlacement<'g>,
    /// The global constraints that stay global: they apply inside `[B]*`, which has no list.
    kept_constraints: FxHashSet<&'g Constraint>,
    kept_preferences: FxHashSet<&'g Preference>,
    /// For each global compaction, whether it stays global. It must if its match depends on
    /// features, or if it matches a repeated daughter.
    is_kept: Vec<bool>,
}

impl<'p, 'g> GlobalExpansion<'p, 'g> {
    pub fn new(analysed: &'g Analysed, placement: &'p ConstraintPlacement<'g>) -> Self {
        let (model, graph) = (&analysed.model, &placement.graph);
        let copies = graph.sites.iter().filter(|site| matches!(site.owner, Owner::Copies { .. }));
        let kept_constraints = copies.clone().flat_map(|site| placement.globals_in(site.content));
        let kept_preferences =
            copies.flat_map(|site| placement.global_preferences_in(site.content));

        let daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
        let repeated = daughters.filter(|daughter| daughter.repeat != Repeat::Once);
        let repeated: FxHashSet<_> = repeated.filter_map(|d| d.node_category()).collect();
        let mut is_kept = vec![false; model.compactions.len()];
        for (term, slot) in &graph.slots {
            for &(index, verdict) in &slot.compactions {
                let is_bare =
                    matches!(model.compactions[index as usize].description, Term::Type(_));
                is_kept[index as usize] |=
                    !is_bare || verdict != MatchVerdict::Yes || repeated.contains(term);
            }
        }
        Self {
            analysed,
            placement,
            kept_constraints: kept_constraints.copied().collect(),
            kept_preferences: kept_preferences.copied().collect(),
            is_kept,
        }
    }

    /// The constraints and preferences of one list that can apply.
    fn live(
        &self,
        constraints: &'g [Constraint],
        preferences: &'g [Preference],
        scope: ConstraintScope,
    ) -> OrderList {
        OrderList::of(constraints, preferences, |constraint| {
            self.placement.applies(constraint, scope)
        })
    }

    /// The global constraints and preferences that move to a domain with this content.
    fn globals(&self, content: ReachNode) -> OrderList {
        let constraints = self.placement.globals_in(content).iter().copied();
        let preferences = self.placement.global_preferences_in(content).iter().copied();
        OrderList {
            constraints: constraints
                .filter(|it| !self.kept_constraints.contains(it))
                .cloned()
                .collect(),
            preferences: preferences
                .filter(|it| !self.kept_preferences.contains(it))
                .cloned()
                .collect(),
        }
    }

    /// The constraints that global compactions put on the domain of a daughter written as `term`.
    /// Compactions that stay global are left out. It is `None` if none of the others matches.
    fn compacted(&self, term: &Term) -> Option<OrderList> {
        let slot = &self.placement.graph.slots[term];
        let matching = slot.compactions.iter().map(|judged| judged.0 as usize);
        let written_out = matching.filter(|&index| !self.is_kept[index]);
        let lists = written_out.map(|index| {
            let Compaction { constraints, preferences, .. } =
                &self.analysed.model.compactions[index];
            OrderList::of(constraints, preferences, |it| self.placement.applies_in(it, slot.open))
        });
        lists.reduce(OrderList::and)
    }

    /// The constraints and the preferences of the list, with repeated preferences removed.
    fn settled(&self, mut list: OrderList) -> (Vec<Constraint>, Vec<Preference>) {
        let writer = Writer::new(&self.analysed.model.vocabulary);
        Identities::dedup_preferences(&mut list.preferences, writer);
        (list.constraints, list.preferences)
    }

    pub fn start(&self) -> Start {
        let start = &self.analysed.model.start;
        let list = self
            .live(&start.constraints, &start.preferences, ConstraintScope::Root)
            .and(self.globals(self.placement.graph.root()))
            .and(self.compacted(&start.category).unwrap_or_default());
        let (constraints, preferences) = self.settled(list);
        Start { constraints, preferences, ..start.clone() }
    }

    pub fn rule(&self, index: usize) -> Expanded {
        let (source, graph) = (&self.analysed.model.rules[index], &self.placement.graph);
        let (mut rule, number) = (source.clone(), index as u32);
        let own =
            self.live(&source.constraints, &source.preferences, ConstraintScope::Rule(number));
        (rule.constraints, rule.preferences) = (own.constraints, own.preferences);
        let mut contents = graph.contents[index].to_vec();
        let lists = source.domains.iter().zip(0..).map(|(own, domain)| {
            self.live(
                &own.constraints,
                &own.preferences,
                ConstraintScope::Domain { rule: number, domain },
            )
        });
        let mut lists: Vec<_> = lists.collect();
        for (place, daughter) in source.daughters.iter().enumerate() {
            let Some(term) = daughter.node_category() else { continue };
            let Some(list) = self.compacted(term) else { continue };
            let members = Members::Daughters(1 << place);
            if let Some(own) = rule.domains.iter().position(|domain| domain.members == members) {
                lists[own] = std::mem::take(&mut lists[own]).and(list);
                continue;
            }
            let (constraints, preferences) = Default::default();
            rule.domains.push(Domain {
                members,
                category: None,
                constraints,
                preferences,
                at: daughter.at,
            });
            lists.push(list);
            contents.push(graph.slots[term].open);
        }
        for ((domain, list), &content) in rule.domains.iter_mut().zip(lists).zip(&contents) {
            (domain.constraints, domain.preferences) =
                self.settled(list.and(self.globals(content)));
        }
        let contents = rule.domains.iter().map(|domain| domain.members).zip(contents).collect();
        Expanded { rule, contents, words: self.analysed.yields.production(index), is_marked: false }
    }

    pub fn kept_constraints(&self) -> Vec<Constraint> {
        self.kept_constraints.iter().copied().cloned().collect()
    }

    pub fn kept_preferences(&self) -> Vec<Preference> {
        self.kept_preferences.iter().copied().cloned().collect()
    }

    /// The compactions that stay global, sorted. Those with the same description are merged.
    pub fn kept_compactions(&self) -> Vec<Compaction> {
        let model = &self.analysed.model;
        let mut merged = BTreeMap::new();
        for (compaction, index) in model.compactions.iter().zip(0..) {
            if !self.is_kept[index as usize] {
                continue;
            }
            let scope = ConstraintScope::Compaction(index);
            let text =
                |own: &Compaction| Writer::new(&model.vocabulary).description(&own.description);
            let (first, list) = merged.entry(renamed(&text(compaction))).or_insert_with(|| {
                let contents = self.placement.contents(scope).unwrap_or_default();
                let (mut constraints, mut preferences) =
                    (FxHashSet::default(), FxHashSet::default());
                for globals in contents.iter().map(|&content| self.globals(content)) {
                    constraints.extend(globals.constraints);
                    preferences.extend(globals.preferences);
                }
                (
                    compaction,
                    OrderList {
                        constraints: Vec::from_iter(constraints),
                        preferences: Vec::from_iter(preferences),
                    },
                )
            });
            // Of two spellings, the order of the statements must not decide which is kept.
            *first = std::cmp::min_by_key(*first, compaction, |own| text(own));
            *list = std::mem::take(list).and(self.live(
                &compaction.constraints,
                &compaction.preferences,
                scope,
            ));
        }
        let kept = merged.into_values().map(|(first, list)| {
            let (constraints, preferences) = self.settled(list);
            Compaction { constraints, preferences, ..first.clone() }
        });
        kept.collect()
    }
}

/// The constraints and preferences of one place.
#[derive(Default)]
struct OrderList {
    constraints: Vec<Constraint>,
    preferences: Vec<Preference>,
}

impl OrderList {
    fn of<'g>(
        constraints: &'g [Constraint],
        preferences: &'g [Preference],
        keeps: impl Fn(&'g Constraint) -> bool,
    ) -> Self {
        Self {
            constraints: constraints.iter().filter(|it| keeps(it)).cloned().collect(),
            preferences: preferences.iter().filter(|it| keeps(&it.constraint)).cloned().collect(),
        }
    }

    fn and(mut self, other: Self) -> Self {
        self.constraints.extend(other.constraints);
        self.preferences.extend(other.preferences);
        self
    }
}
