//! The constraints of domains' lists that hold wherever a category stands.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::certain::{DaughterFacts, home};
use crate::grammar::model::{Constraint, Members, Repeat, Rule, Term, TypeId};

pub(super) type SharedList<'g> = Rc<[&'g Constraint]>;

/// For each defined type, the constraints that are in the list of every domain where it can stand.
pub(super) struct EnclosingConstraints<'g> {
    /// The constraints for each type of mother. It is `None` while no use of the type has been
    /// found.
    lists: Vec<Option<SharedList<'g>>>,
    /// The same for each type of daughter.
    sought: Vec<Option<SharedList<'g>>>,
    changed: Vec<TypeId>,
}

/// Intersects `old` with `new`, and says whether that changed it.
fn narrow<'g>(old: &mut Option<SharedList<'g>>, new: &SharedList<'g>) -> bool {
    let Some(known) = old else { return old.replace(new.clone()).is_none() };
    if known.is_empty() || Rc::ptr_eq(known, new) {
        return false;
    }
    let new: FxHashSet<_> = new.iter().collect();
    let common: SharedList = known.iter().filter(|own| new.contains(own)).copied().collect();
    common.len() < known.len() && old.replace(common).is_some()
}

impl<'g> EnclosingConstraints<'g> {
    /// `is_whole` says that no statement was dropped for an error. A dropped rule might have used a
    /// category in another domain, so nothing is concluded then.
    pub fn new(certain: &mut DaughterFacts<'g>, is_whole: bool) -> Self {
        let (model, providers) = (&certain.analysed.model, certain.providers);
        let mut domains = model.rules.iter().flat_map(|rule| &rule.domains);
        let has_lists = !model.start.constraints.is_empty()
            || model.compactions.iter().any(|own| !own.constraints.is_empty())
            || domains.any(|own| !own.constraints.is_empty());
        let unknown = vec![None; if has_lists && is_whole { providers.len() } else { 0 }];
        let mut this = Self { lists: unknown.clone(), sought: unknown, changed: Vec::new() };
        if this.lists.is_empty() {
            return this;
        }
        let compacted = certain.compactions(&model.start.category);
        let added = compacted.iter().flat_map(|own| &own.constraints);
        this.seek(certain, &model.start.category, &added.chain(&model.start.constraints).collect());
        while let Some(ty) = this.changed.pop() {
            let outer = this.of(ty);
            for &number in providers.rules(ty) {
                if let Some(rule) = model.rules.get(number as usize) {
                    this.descend(certain, rule, &outer);
                }
            }
        }
        this
    }

    pub fn of(&self, ty: TypeId) -> SharedList<'g> {
        self.lists.get(ty.index()).cloned().flatten().unwrap_or_default()
    }

    fn descend(&mut self, certain: &mut DaughterFacts<'g>, rule: &'g Rule, outer: &SharedList<'g>) {
        let own = rule.domain(Members::Mother).map(|domain| domain.constraints.iter().collect());
        for (index, daughter) in rule.daughters.iter().enumerate() {
            let Some(term) = daughter.node_category() else { continue };
            let domain = home(rule, 1 << index, None).map(|index| &rule.domains[index]);
            let is_alone = daughter.repeat == Repeat::Once
                && domain.is_some_and(|domain| domain.members == Members::Daughters(1 << index));
            let declared = domain.iter().flat_map(|domain| &domain.constraints);
            let list = if is_alone || daughter.compact_copies || certain.may_be_compacted(term) {
                let compacted = certain.compactions(term);
                let added = compacted.iter().flat_map(|own| &own.constraints);
                added.chain(declared.filter(|_| is_alone)).collect()
            } else if domain.is_some() {
                declared.collect()
            } else {
                own.as_ref().unwrap_or(outer).clone()
            };
            self.seek(certain, term, &list);
        }
    }

    fn seek(&mut self, certain: &DaughterFacts, term: &Term, list: &SharedList<'g>) {
        let kind = certain.providers.kind_of(term);
        if narrow(&mut self.sought[kind.index()], list) {
            let fillers = certain.providers.fillers(kind).iter();
            self.changed.extend(fillers.filter(|ty| narrow(&mut self.lists[ty.index()], list)));
        }
    }
}
