//! Which features of an NLTK grammar hold meanings, and whether they also constrain the parse.
//!
//! A slot is a pair of a category name and a feature, such as the `SEM` of `NP`. In
//! `S[SEM=<?a(?b)>] -> NP[SEM=?a] VP[SEM=?b]`, NLTK works out the term in the mother's slot from
//! the variables that the daughters' slots bind. `means` does the same, but on finished trees. So a
//! slot can become `means` only if no rule needs its value to decide whether it applies.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::nltk::{NltkRule, NltkSymbol, NltkValue, TYPE, feature};
use super::tidy::spelling;
use crate::base::sort::SortDyn;

/// The name of a category, and a feature.
pub(super) type CategoryFeature<'g> = (&'g str, &'g str);

/// A place where a daughter binds a variable.
#[derive(Clone, Debug)]
pub(super) struct Binding<'g> {
    pub variable: &'g str,
    /// The daughter's position, from 1.
    pub token: u32,
    pub slot: CategoryFeature<'g>,
    /// The features that lead to it within the slot's value.
    pub path: Vec<&'g str>,
}

pub(super) struct Slots<'g> {
    /// The feature that holds the meaning of a sentence.
    pub main: &'g str,
    /// Whether every category has a fixed name. If some name is a variable, all categories are
    /// treated as one.
    are_named: bool,
    /// The slots to which some mother gives a value.
    given: FxHashSet<CategoryFeature<'g>>,
    /// The slots that meanings are made of, each with a variable under which a rule asks for it.
    pub semantic: BTreeMap<CategoryFeature<'g>, Option<&'g str>>,
    /// The slots that may hold a term that is worked out from variables. Our categories cannot hold
    /// such a value.
    worked_out: FxHashSet<CategoryFeature<'g>>,
    /// The slots whose value can rule a parse out.
    tested: FxHashSet<CategoryFeature<'g>>,
    /// The slots that some daughter mentions. Only these can get a value from higher in the tree.
    mentioned: FxHashSet<CategoryFeature<'g>>,
}

/// Whether NLTK works out some part of `value` from the values of variables.
pub(super) fn is_worked_out(value: &NltkValue<'_>) -> bool {
    value.has(|inner| {
        matches!(inner, NltkValue::Logic(_) | NltkValue::Sequence(_)) && spelling(inner).is_none()
    })
}

/// Whether `value` constrains the slot. `[CORE=?c]` does not, since it only names a part of it.
pub(super) fn is_demand(value: &NltkValue<'_>) -> bool {
    value.has(|inner| {
        !matches!(inner, NltkValue::Variable(_) | NltkValue::Structure(_) | NltkValue::Any)
    })
}

/// The feature that holds the meaning of a sentence. It is `SEM`, in any case of letters, if that can
/// hold a term. Otherwise it is the feature that is most often worked out.
fn main_feature<'g>(rules: &[&'g NltkRule<'g>]) -> Option<&'g str> {
    let mut counts = BTreeMap::<_, usize>::new();
    let nonterminals = || rules.iter().flat_map(|rule| rule.nonterminals());
    let has_term = |value: &NltkValue<'_>| value.has(|inner| matches!(inner, NltkValue::Logic(_)));
    // A variable can bring a term from anywhere, as in `S[SEM=?a] -> V/N[SEM=?a]`.
    let are_terms_used = nonterminals().any(has_term);
    for (name, value) in nonterminals().flat_map(NltkValue::features) {
        let is_sem = name.eq_ignore_ascii_case("sem");
        let may_hold_term = has_term(value) || are_terms_used && !value.variables().is_empty();
        if is_worked_out(value) || is_sem && may_hold_term {
            *counts.entry((is_sem, name.as_ref())).or_default() += 1;
        }
    }
    counts.into_iter().max_by_key(|&((is_sem, _), count)| (is_sem, count)).map(|most| most.0.1)
}

impl<'g> Slots<'g> {
    /// Classifies the slots of a grammar. It is `None` if the grammar has no meanings.
    pub fn new(rules: &[&'g NltkRule<'g>], start: &'g NltkValue<'g>) -> Option<Self> {
        let main = main_feature(rules)?;
        let are_named =
            rules.iter().flat_map(|rule| rule.nonterminals()).all(|v| v.name().is_some());
        let (given, semantic, worked_out, tested, mentioned) = Default::default();
        let mut slots = Self { main, are_named, given, semantic, worked_out, tested, mentioned };
        for (slot, value) in slots.of(start) {
            if is_demand(value) && !is_worked_out(value) {
                slots.tested.insert(slot);
            }
        }
        for rule in rules {
            for (slot, value) in slots.of(&rule.mother) {
                slots.given.insert(slot);
                if is_worked_out(value) {
                    slots.worked_out.insert(slot);
                }
                if slot.1 == main || is_worked_out(value) {
                    slots.semantic.insert(slot, None);
                }
            }
        }
        // Each flow is a variable that carries a value from a daughter's slot to its mother's: the
        // two slots, the variable, and whether the variable is the mother's whole value.
        let mut flows = Vec::new();
        for rule in rules {
            slots.tested.extend(slots.tests(rule));
            slots.mentioned.extend(slots.asked(rule).into_iter().map(|(_, slot, _)| slot));
            let bindings = slots.bindings(rule);
            for (slot, value) in slots.of(&rule.mother) {
                let (variables, is_whole) =
                    (value.variables(), matches!(value, NltkValue::Variable(_)));
                let used = bindings.iter().filter(|binding| variables.contains(&binding.variable));
                flows.extend(used.map(|binding| (binding.slot, slot, binding.variable, is_whole)));
            }
        }
        flows.sort_dyn_by_key(|flow| flow.3);
        while flows.iter().fold(false, |grown, &(from, to, ..)| slots.work_up(from, to) | grown) {}
        while flows.iter().fold(false, |grown, &flow| slots.ask_down(flow) | grown) {}
        Some(slots)
    }

    /// If a daughter's slot may hold a worked-out term, so may the mother's slot that it flows
    /// into. It returns whether that is new.
    fn work_up(&mut self, from: CategoryFeature<'g>, to: CategoryFeature<'g>) -> bool {
        self.worked_out.contains(&from) && self.worked_out.insert(to)
    }

    /// If a mother's slot is tested or is part of a meaning, so is the daughter's slot that flows
    /// into it. It returns whether anything is new.
    fn ask_down(
        &mut self,
        (from, to, variable, is_whole): (CategoryFeature<'g>, CategoryFeature<'g>, &'g str, bool),
    ) -> bool {
        let stays = self.tested.contains(&to) || !self.leaves(to);
        let mut has_grown = stays && self.tested.insert(from);
        if let Some(&above) = self.semantic.get(&to) {
            let name = if is_whole { above } else { Some(variable) };
            let known = self.semantic.get(&from).copied();
            if known.is_none_or(|known| known.is_none() && name.is_some()) {
                self.semantic.insert(from, name);
                has_grown = true;
            }
        }
        has_grown
    }

    pub fn category(&self, nonterminal: &'g NltkValue<'g>) -> &'g str {
        nonterminal.name().filter(|_| self.are_named).unwrap_or_default()
    }

    /// The slots of a nonterminal, with its values for them.
    pub fn of(
        &self,
        nonterminal: &'g NltkValue<'g>,
    ) -> Vec<(CategoryFeature<'g>, &'g NltkValue<'g>)> {
        let features = nonterminal.features().iter().filter(|(name, _)| name != TYPE);
        features.map(|(name, value)| ((self.category(nonterminal), name.as_ref()), value)).collect()
    }

    /// The features that the meaning of this category consists of.
    pub fn fields(&self, category: &'g str) -> Vec<&'g str> {
        let own = self.semantic.range((category, "")..).take_while(|(slot, _)| slot.0 == category);
        own.map(|(slot, _)| slot.1).collect()
    }

    /// Whether the feature is removed from the categories, so that its value is only in `means`.
    pub fn leaves(&self, slot: CategoryFeature<'g>) -> bool {
        self.worked_out.contains(&slot) || slot.1 == self.main && !self.tested.contains(&slot)
    }

    /// The slots of a rule's daughters that some mother fills, each with its token and its value.
    fn asked(&self, rule: &'g NltkRule<'g>) -> Vec<(u32, CategoryFeature<'g>, &'g NltkValue<'g>)> {
        let daughters =
            (1..).zip(&rule.daughters).filter_map(|(token, symbol): (_, &NltkSymbol<'_>)| {
                Some(
                    self.of(symbol.nonterminal()?)
                        .into_iter()
                        .map(move |(slot, value)| (token, slot, value)),
                )
            });
        daughters.flatten().filter(|asked| self.given.contains(&asked.1)).collect()
    }

    pub fn bindings(&self, rule: &'g NltkRule<'g>) -> Vec<Binding<'g>> {
        let mut bindings = Vec::new();
        for (token, slot, value) in self.asked(rule) {
            let mut pending = vec![(value, Vec::new())];
            while let Some((value, path)) = pending.pop() {
                if let Some(variable) = lone_variable(value) {
                    bindings.push(Binding { variable, token, slot, path });
                    continue;
                }
                let inner = value.features().iter().rev();
                pending.extend(
                    inner.map(|(name, value)| (value, [&path[..], &[name.as_ref()]].concat())),
                );
            }
        }
        bindings
    }

    /// The slots whose value can keep `rule` from applying, because a daughter asks for a certain
    /// value or shares a variable with another.
    fn tests(&self, rule: &'g NltkRule<'g>) -> Vec<CategoryFeature<'g>> {
        let (asked, mut uses) = (self.asked(rule), FxHashMap::<_, usize>::default());
        asked
            .iter()
            .flat_map(|asked| asked.2.variables())
            .for_each(|v| *uses.entry(v).or_default() += 1);
        let is_test = |value: &NltkValue<'_>| match value {
            NltkValue::Variable(name) => uses[name.as_ref()] > 1,
            NltkValue::Structure(_) | NltkValue::Any => false,
            _ => true,
        };
        asked.into_iter().filter(|asked| asked.2.has(is_test)).map(|asked| asked.1).collect()
    }

    /// A feature that keeps `rule` from being imported exactly. Either the rule tests a worked-out
    /// term in it, or its term has a variable that is filled from higher in the tree.
    pub fn conflict(&self, rule: &'g NltkRule<'g>) -> Option<&'g str> {
        let mut tests = self.tests(rule).into_iter();
        let has_term = |slot: &CategoryFeature<'g>| {
            self.asked(rule).iter().any(|a| a.1 == *slot && is_worked_out(a.2))
        };
        let tested = tests.find(|slot| self.worked_out.contains(slot) || has_term(slot));
        let (bindings, own) = (self.bindings(rule), self.of(&rule.mother));
        let is_from_above = |slot: CategoryFeature<'g>, variable: &str| {
            let is_elsewhere = own.iter().any(|(other, value)| {
                *other != slot
                    && self.mentioned.contains(other)
                    && value.variables().contains(&variable)
            });
            is_elsewhere && bindings.iter().all(|binding| binding.variable != variable)
        };
        let leaving = own.iter().filter(|(slot, _)| self.leaves(*slot));
        let mut inherited = leaving
            .filter(|(slot, value)| value.variables().iter().any(|v| is_from_above(*slot, v)));
        tested.or(inherited.next().map(|own| own.0)).map(|slot| slot.1)
    }

    /// The slots that may be left without a value, and that rules ask for under different variables.
    ///
    /// Under `S[SEM=<see(?a, ?b)>] -> N[SEM=?a] N[SEM=?b]`, two nouns without a `SEM` give
    /// `see(?a, ?b)` in NLTK. So the rule for such a noun cannot know which name stands for it.
    pub fn unfilled_under_several_names(
        &self,
        rules: &[&'g NltkRule<'g>],
    ) -> FxHashSet<CategoryFeature<'g>> {
        let mut unfilled = FxHashSet::default();
        let mut names = FxHashMap::<CategoryFeature<'g>, BTreeSet<&str>>::default();
        // Pairs of a daughter's slot and the mother's slot that takes its whole value.
        let mut handed_up = Vec::new();
        for rule in rules {
            let (category, bindings) = (self.category(&rule.mother), self.bindings(rule));
            for field in self.fields(category) {
                let value = feature(rule.mother.features(), field);
                let variables = value.map(NltkValue::variables).unwrap_or_default();
                let mut used =
                    bindings.iter().filter(|it| variables.contains(&it.variable)).peekable();
                let is_whole = value.is_none_or(|value| lone_variable(value).is_some());
                if is_whole && used.peek().is_none() {
                    unfilled.insert((category, field));
                }
                for binding in used.filter(|binding| binding.path.is_empty()) {
                    if is_whole {
                        handed_up.push((binding.slot, (category, field)));
                    } else {
                        names.entry(binding.slot).or_default().insert(binding.variable);
                    }
                }
            }
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &(daughter, mother) in &handed_up {
                has_grown |= unfilled.contains(&daughter) && unfilled.insert(mother);
                for name in names.get(&mother).cloned().unwrap_or_default() {
                    has_grown |= names.entry(daughter).or_default().insert(name);
                }
            }
        }
        unfilled.retain(|slot| names.get(slot).is_some_and(|names| names.len() > 1));
        unfilled
    }

    /// The semantic slots to which each rule for their category gives a value.
    pub fn always_given(&self, rules: &[&'g NltkRule<'g>]) -> FxHashSet<CategoryFeature<'g>> {
        let mut always: FxHashSet<_> = self.semantic.keys().copied().collect();
        for rule in rules {
            let category = self.category(&rule.mother);
            for field in self
                .fields(category)
                .into_iter()
                .filter(|f| feature(rule.mother.features(), f).is_none())
            {
                always.remove(&(category, field));
            }
        }
        always
    }
}

fn lone_variable<'g>(value: &'g NltkValue<'g>) -> Option<&'g str> {
    if let NltkValue::Variable(name) = value { Some(name) } else { None }
}
