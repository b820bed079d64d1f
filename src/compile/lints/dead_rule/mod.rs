//! `dead-rule`: a rule that no parse can use, and what conflicts in it.

mod agreement;
mod pieces;
mod search;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use super::order::{Names, Orders};
use super::suspicious_name::Slips;
use super::{Definition, Inventory};
use crate::base::diagnostic::{Code, Finding};
use crate::base::source::{Location, Places};
use crate::compile::lower::Lowered;
use crate::grammar::features::Signature;
use crate::grammar::model::{Feature, Term, TypeId};
use search::Search;

pub(super) const EXPLANATION: super::explain::Explanation = super::explain::Explanation {
    summary: "No parse can use a rule.",
    text: "\
Either its constraints and domains cannot all be met, together with those that hold wherever it
stands, or its daughters cannot be had with features that agree. The message shows what conflicts.
A phrase rule is dead too if only word rules use its category, because a phrase is never a piece of
a word. There, a comma probably stands in place of a `+`.

Deleting such a rule changes no parse of input without tags. The search is bounded, so it may miss a
dead rule, above all in a large grammar. A rule that is dead only because a reported one is, is not
reported.",
    example: "start(s)\nsubj < verb\ns -> subj, verb\ns -> subj, verb, \"?\"; 2 < 1\nsubj -> \"birds\"\nverb -> \"sing\"\n",
    repair: "start(s)\ns -> subj, verb; 1 < 2\ns -> subj, verb, \"?\"; 2 < 1\nsubj -> \"birds\"\nverb -> \"sing\"\n",
};

/// What other diagnostics answer for. A search takes it to succeed.
struct Excused {
    /// For each named type, whether anything of its family may be had.
    free: Vec<bool>,
    /// The names that are probably misspelt, each with a statement that has it. Sorted.
    misspelt: Vec<(Location, TypeId)>,
}

impl Excused {
    fn new(signature: &Signature, inventory: &Inventory, slips: &Slips) -> Self {
        let mut free = inventory.excused.clone();
        slips.meant.iter().for_each(|&ty| free[signature.head(ty).index()] = true);
        free[TypeId::ANY.index()] = free.contains(&true);
        let all = (0..free.len() as u32).map(TypeId);
        let free = all.map(|ty| free[ty.index()] || free[signature.head(ty).index()]).collect();
        let mut misspelt = slips.misspelt.clone();
        misspelt.sort_unstable();
        Self { free, misspelt }
    }

    fn frees(&self, ty: TypeId) -> bool {
        self.free[ty.index()]
    }

    fn misspelt_in(&self, statement: Location) -> impl Iterator<Item = TypeId> {
        let start = self.misspelt.partition_point(|own| own.0 < statement);
        self.misspelt[start..].iter().take_while(move |own| own.0 == statement).map(|own| own.1)
    }

    /// The mother, with `_` for each misspelt name.
    fn loosened<'g>(&self, definition: Definition<'g>) -> Cow<'g, Term> {
        let misspelt = self.misspelt_in(definition.at());
        misspelt.fold(Cow::Borrowed(definition.mother()), |term, ty| Cow::Owned(without(&term, ty)))
    }
}

fn without(term: &Term, ty: TypeId) -> Term {
    let each = |terms: &[Term]| terms.iter().map(|term| without(term, ty)).collect();
    match term {
        Term::Type(own) | Term::Structure(own, _) if *own == ty => Term::ANY,
        Term::Type(_) | Term::Variable(..) => term.clone(),
        Term::Structure(own, features) => {
            let loosen = |own: &Feature| Feature { value: without(&own.value, ty), ..*own };
            Term::Structure(*own, features.iter().map(loosen).collect())
        }
        Term::All(terms) => Term::All(each(terms)),
        Term::List(terms) => Term::List(each(terms)),
    }
}

/// `reported` are the statements of the rules that have another diagnostic for the same cause.
pub(super) fn check<'g>(
    lowered: &'g Lowered,
    inventory: &'g Inventory,
    orders: &mut Orders<'g>,
    slips: &Slips,
    reported: &[Location],
) -> Vec<Finding> {
    let (model, signature) = (&lowered.analysed.model, &lowered.analysed.signature);
    // A broken `type` statement may have made anything unify or match.
    if lowered.leftovers.types_broken || slips.types_misspelt {
        return Vec::new();
    }
    let excused = Excused::new(signature, inventory, slips);
    let broken = Places::new(lowered.leftovers.broken.iter().chain(reported).copied());
    let mut search = Search::new(model, signature, inventory, &excused);
    for (number, rule) in Definition::rules(model).enumerate() {
        search.faulty[number] =
            broken.cover(rule.at()) || excused.misspelt_in(rule.at()).next().is_some();
    }
    let (mut findings, mut is_reported) = (Vec::new(), vec![false; search.faulty.len()]);
    let only_pieces = pieces::only_pieces(lowered, inventory);
    for (number, rule) in model.rules.iter().enumerate().filter(|own| !search.faulty[own.0]) {
        if let Some(&piece) = only_pieces.get(&inventory.kind_of(&rule.mother)) {
            findings.push(pieces::report(lowered, rule, piece));
            is_reported[number] = true;
            continue;
        }
        let Some(conflict) = orders.conflict(number) else { continue };
        let message =
            "no parse can use this rule: no order of its daughters meets all that is asked";
        let mut finding = Finding::new(Code::DeadRule, message, rule.mother_at.0, "this rule");
        let names = Names { sources: &lowered.sources, vocabulary: &model.vocabulary, rule };
        finding.labels.extend(names.labels(&conflict));
        findings.push(finding.help(
            "all of these hold at once: change one, or compact a daughter under another category \
             to hide it from a description",
        ));
        is_reported[number] = true;
    }
    findings.extend(agreement::check(lowered, &mut search, |number| is_reported[number]));
    findings
}
