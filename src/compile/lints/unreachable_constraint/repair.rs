//! The repair for a constraint that a compaction hides: order the domain as a whole.

use super::reason::HiddenSides;
use super::subject::{Chains, DeadConstraint, site_category, site_term};
use crate::base::diagnostic::{Edit, SuggestedFix};
use crate::base::source::Location;
use crate::compile::analysis::Analysed;
use crate::compile::lints::order::OrderChecker;
use crate::compile::lints::providers::Providers;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Side, Term};

/// Each trial analyses the whole grammar again, so only the first findings get a repair.
const MOST_TRIALS: usize = 20;

pub(super) struct Repairs<'g> {
    providers: &'g Providers<'g>,
    trials: usize,
}

impl<'g> Repairs<'g> {
    pub fn new(providers: &'g Providers<'g>) -> Self {
        Self { providers, trials: 0 }
    }

    /// Puts the category of the domain in place of each side that it hides.
    ///
    /// This is not offered if it leaves some rule without an order. In `np < v < rel`, with `rel`
    /// hidden inside `np`, it would ask for `np < v < np`.
    pub fn order_whole_domain(
        &mut self,
        subject: &DeadConstraint,
        hidden: &HiddenSides,
    ) -> Option<SuggestedFix> {
        if hidden.works_in.is_some() || hidden.by[0] == hidden.by[1] {
            return None;
        }
        let (mut edits, mut terms) = (Vec::new(), Vec::new());
        for (side, owner) in (0..2).filter_map(|side| Some((side, hidden.by[side]?))) {
            let (at, text) = (subject.places[side], site_category(owner, self.providers.lowered));
            if subject.is_token(side) || text.ends_with("...") {
                return None;
            }
            terms.push((at, site_term(owner, &self.providers.lowered.analysed.model).ok()?));
            edits.push(Edit { at, text });
        }
        self.trials += 1;
        let is_harmless = self.trials <= MOST_TRIALS && !self.kills_a_rule(&terms);
        let title = "order the domain as a whole".to_owned();
        is_harmless.then_some(SuggestedFix { title, edits, certain: false })
    }

    /// Whether some rule loses its last order, if these terms stand in these places.
    fn kills_a_rule(&self, terms: &[(Location, &Term)]) -> bool {
        let Lowered { analysed, leftovers, .. } = self.providers.lowered;
        let (chains, mut model) = (Chains::new(self.providers.lowered), analysed.model.clone());
        let of_rules = model.rules.iter_mut().flat_map(|rule| {
            let lists = rule.domains.iter_mut().map(|own| &mut own.constraints);
            lists.chain([&mut rule.constraints])
        });
        let lists = of_rules
            .chain(model.compactions.iter_mut().map(|own| &mut own.constraints))
            .chain([&mut model.start.constraints, &mut model.constraints]);
        // A term of a chain is a side of several constraints.
        for constraint in lists.flatten() {
            let Some((chain, places)) = chains.find(constraint) else { continue };
            for (side, place) in
                [&mut constraint.left, &mut constraint.right].into_iter().zip(places)
            {
                if let Some(&(_, term)) =
                    terms.iter().find(|own| own.0 == leftovers.chains[chain][place])
                {
                    *side = Side::Description(term.clone());
                }
            }
        }
        let repaired = Analysed { model, ..analysed.clone() };
        let [mut before, mut after] =
            [analysed, &repaired].map(|own| OrderChecker::new(own, self.providers, true));
        (0..analysed.model.rules.len())
            .any(|rule| after.conflict(rule).is_some() && before.conflict(rule).is_none())
    }
}
