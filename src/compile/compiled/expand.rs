//! Global statements onto the domains where they apply (thesis, figure 5.10).

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Expanded;
use crate::compile::analysis::reach::{Node, Owner, Placement, Scope};
use crate::compile::analysis::{Analysed, Identities};
use crate::grammar::features::Verdict;
use crate::grammar::model::{
    Compaction, Constraint, Domain, Members, Preference, Repeat, Start, Term, Writer,
};

pub(super) struct Expansion<'p, 'g> {
    analysed: &'g Analysed,
    placement: &'p Placement<'g>,
    /// The global constraints that stay global: they apply inside `[B]*`, which has no list.
    kept_constraints: FxHashSet<&'g Constraint>,
    /// For each global compaction, whether it stays: it depends on features, or matches copies.
    is_kept: Vec<bool>,
}

impl<'p, 'g> Expansion<'p, 'g> {
    pub fn new(analysed: &'g Analysed, placement: &'p Placement<'g>) -> Self {
        let (model, graph) = (&analysed.model, &placement.graph);
        let copies = graph.sites.iter().filter(|site| matches!(site.owner, Owner::Copies { .. }));
        let kept_constraints = copies.flat_map(|site| placement.globals_in(site.content)).copied();

        let daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
        let repeated = daughters.filter(|daughter| daughter.repeat != Repeat::Once);
        let repeated: FxHashSet<_> = repeated.filter_map(|d| d.node_category()).collect();
        let mut is_kept = vec![false; model.compactions.len()];
        for (term, slot) in &graph.slots {
            for &(index, verdict) in &slot.compactions {
                let is_bare =
                    matches!(model.compactions[index as usize].description, Term::Type(_));
                is_kept[index as usize] |=
                    !is_bare || verdict != Verdict::Yes || repeated.contains(term);
            }
        }
        Self { analysed, placement, kept_constraints: kept_constraints.collect(), is_kept }
    }

    fn live(&self, list: &'g [Constraint], scope: Scope) -> Vec<Constraint> {
        list.iter()
            .filter(|constraint| self.placement.applies(constraint, scope))
            .cloned()
            .collect()
    }

    /// The global constraints that move to a domain with this content.
    fn globals(&self, content: Node) -> impl Iterator<Item = &'g Constraint> {
        let all = self.placement.globals_in(content).iter().copied();
        all.filter(|constraint| !self.kept_constraints.contains(constraint))
    }

    /// What the global compactions that are written out add to the domain of a node of `term`, if
    /// any of them matches it.
    fn compacted(&self, term: &Term) -> Option<(Vec<Constraint>, Vec<Preference>)> {
        let slot = &self.placement.graph.slots[term];
        let matching = slot.compactions.iter().map(|judged| judged.0 as usize);
        let mut written_out = matching.filter(|&index| !self.is_kept[index]).peekable();
        written_out.peek()?;
        let compactions = written_out.map(|index| &self.analysed.model.compactions[index]);
        let preferences = compactions.clone().flat_map(|compaction| &compaction.preferences);
        let lists = compactions.flat_map(|compaction| &compaction.constraints);
        let live = lists.filter(|c| self.placement.applies_in(c, slot.open));
        Some((live.cloned().collect(), preferences.cloned().collect()))
    }

    fn add_preferences(
        &self,
        list: &mut Vec<Preference>,
        more: impl IntoIterator<Item = Preference>,
    ) {
        list.extend(more);
        Identities::dedup_preferences(list, Writer::new(&self.analysed.model.vocabulary));
    }

    pub fn start(&self) -> Start {
        let start = &self.analysed.model.start;
        let mut constraints = self.live(&start.constraints, Scope::Root);
        constraints.extend(self.globals(self.placement.graph.root()).cloned());
        let (list, preferred) = self.compacted(&start.category).unwrap_or_default();
        constraints.extend(list);
        let mut start = Start { constraints, ..start.clone() };
        self.add_preferences(&mut start.preferences, preferred);
        start
    }

    pub fn rule(&self, index: usize) -> Expanded {
        let (source, graph) = (&self.analysed.model.rules[index], &self.placement.graph);
        let (mut rule, number) = (source.clone(), index as u32);
        rule.constraints = self.live(&source.constraints, Scope::Rule(number));
        let mut contents = graph.contents[index].to_vec();
        for ((own, written), domain) in rule.domains.iter_mut().zip(&source.domains).zip(0..) {
            own.constraints =
                self.live(&written.constraints, Scope::Domain { rule: number, domain });
        }
        for (place, daughter) in source.daughters.iter().enumerate() {
            let Some(term) = daughter.node_category() else { continue };
            let Some((list, preferred)) = self.compacted(term) else { continue };
            let members = Members::Daughters(1 << place);
            match rule.domains.iter_mut().find(|domain| domain.members == members) {
                Some(own) => {
                    own.constraints.extend(list);
                    self.add_preferences(&mut own.preferences, preferred);
                }
                None => {
                    let mut preferences = Vec::new();
                    self.add_preferences(&mut preferences, preferred);
                    rule.domains.push(Domain {
                        members,
                        category: None,
                        constraints: list,
                        preferences,
                        at: daughter.at,
                    });
                    contents.push(graph.slots[term].open);
                }
            }
        }
        for (domain, &content) in rule.domains.iter_mut().zip(&contents) {
            domain.constraints.extend(self.globals(content).cloned());
        }
        let contents = rule.domains.iter().map(|domain| domain.members).zip(contents).collect();
        Expanded { rule, contents, words: self.analysed.yields.production(index), is_marked: false }
    }

    pub fn kept_constraints(&self) -> Vec<Constraint> {
        self.kept_constraints.iter().copied().cloned().collect()
    }

    /// One for each description, sorted.
    pub fn kept_compactions(&self) -> Vec<Compaction> {
        let model = &self.analysed.model;
        let mut merged = BTreeMap::new();
        for (compaction, index) in model.compactions.iter().zip(0..) {
            if !self.is_kept[index as usize] {
                continue;
            }
            let scope = Scope::Compaction(index);
            let text = Writer::new(&model.vocabulary).description(&compaction.description);
            let kept = merged.entry(text).or_insert_with(|| {
                let contents = self.placement.contents(scope).unwrap_or_default();
                let globals: FxHashSet<_> =
                    contents.iter().flat_map(|&c| self.globals(c)).collect();
                Compaction {
                    constraints: globals.into_iter().cloned().collect(),
                    ..compaction.clone()
                }
            });
            kept.constraints.extend(self.live(&compaction.constraints, scope));
            self.add_preferences(&mut kept.preferences, compaction.preferences.iter().cloned());
        }
        merged.into_values().collect()
    }
}
