//! Turns the terms and tuples in NLTK's categories into `means` clauses.
//!
//! A value with parts, such as `[CORE=a, STORE=b]`, becomes the term `\F.F(a, b)`, from which
//! `\c s.c` picks the first. We call that a record. A category whose meaning is spread over several
//! features gets a record of them too.

use std::collections::BTreeSet;

use gidlp_syntax::term::{Binder, Hint, Infix, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use super::findings::{changed, unsupported};
use super::nltk::{
    self, Atom, NltkLine, NltkRule, NltkStatement, NltkSymbol, NltkValue, feature, variable_in_term,
};
use super::slots::{Binding, CategoryFeature, Slots, is_demand, is_worked_out};
use super::sorts::fresh;
use super::tidy::make_atoms_in;
use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;
use crate::base::source::Location;

/// What becomes of one rule.
struct RulePlan {
    meaning: Option<Term>,
    /// For each nonterminal, the features that are removed from it because they move to `means`.
    leaving: Vec<Vec<String>>,
    has_conflict: bool,
}

struct MeaningBuilder<'s, 'g> {
    slots: &'s Slots<'g>,
    always_given: FxHashSet<CategoryFeature<'g>>,
    /// The slots whose meaning is a function. Its argument is the name of the variable under which
    /// the mother asks for it, and a rule that gives no value returns that name: `\v.v`.
    takes_name: FxHashSet<CategoryFeature<'g>>,
    /// The names of all features that occur inside a meaning, such as `CORE` and `STORE`. A value
    /// may pass from one feature to another, so every record has a place for each of them.
    parts: Vec<&'g str>,
}

/// Moves the terms of a grammar from its categories to `means`, and makes its start explicit.
pub(super) fn extract(
    items: &mut Vec<NltkLine<'_>>,
    options: Options,
    findings: &mut Vec<Finding>,
) {
    let rules: Vec<_> = items.iter().flat_map(NltkLine::rules).collect();
    let Some(first) = rules.first() else { return };
    let stated = items.iter().enumerate().find_map(|(index, item)| match &item.statement {
        Some(NltkStatement::Start(category)) => Some((index, category)),
        _ => None,
    });
    let category = stated.map_or(&first.mother, |stated| stated.1);
    let (mut plans, mut leaving, mut top) = (Vec::new(), Vec::new(), None);
    if let Some(slots) = Slots::new(&rules, category) {
        let builder = MeaningBuilder::new(&slots, &rules);
        let mut taken = FxHashSet::default();
        plans.extend(rules.iter().map(|rule| builder.plan(rule, options, &mut taken, findings)));
        leaving = builder.leaving(category);
        let mut own = slots.of(category).into_iter();
        let lost = own
            .find(|&(slot, value)| slots.leaves(slot) && is_demand(value) || is_worked_out(value));
        findings
            .extend(lost.map(|(_, term)| term_on_start(term, stated.is_some(), first.at, options)));
        top = builder.top(category, &rules);
    }
    let (index, at) = (stated.map(|stated| stated.0), first.at);
    let index = index.unwrap_or_else(|| {
        let index = items.iter().position(|item| item.statement.is_some()).unwrap_or_default();
        let start = NltkStatement::Start(items[index].rules()[0].mother.clone());
        items
            .insert(index, NltkLine { statement: Some(start), comment: None, dropped: Vec::new() });
        index
    });
    for (rule, plan) in nltk::rules_mut(items).into_iter().zip(plans) {
        rule.nonterminals_mut()
            .zip(&plan.leaving)
            .for_each(|(value, leaving)| remove(value, leaving));
        rule.has_lost_value |= plan.has_conflict;
        rule.meaning = plan.meaning;
    }
    let Some(NltkStatement::Start(start)) = &mut items[index].statement else { return };
    remove(start, &leaving);
    make_atoms_in(start);
    if let Some((name, meaning)) = top {
        let mother = NltkValue::named(name.into());
        let daughters = vec![NltkSymbol::Nonterminal(std::mem::replace(start, mother.clone()))];
        let meaning = Some(meaning);
        let rule = NltkRule {
            mother,
            daughters,
            meaning,
            probability: None,
            has_lost_value: false,
            omitted: None,
            at,
        };
        let comment = Some("# picks the meaning of a sentence from its parts");
        let statement = Some(NltkStatement::Production(vec![rule]));
        items.insert(index + 1, NltkLine { statement, comment, dropped: Vec::new() });
    }
}

/// The finding for a `term` that the start category asks for, and that our start category cannot hold.
fn term_on_start(term: &NltkValue<'_>, is_stated: bool, at: Location, options: Options) -> Finding {
    let message = "the start category asks for a term, and `means` never rules a parse out";
    if is_stated {
        return unsupported(options, message.into(), at);
    }
    let help = "without a `% start` line, NLTK starts from the first mother with all its features; add one that has just its name";
    // NLTK compares this term with a root's before its variables are filled in, so it accepts
    // hardly any sentence. Nobody means that, and the import goes on without the term.
    if is_worked_out(term) {
        let label = "in NLTK a sentence must mean this very term, with its variables unfilled";
        return changed("the start category now allows any meaning", at, label).help(help);
    }
    unsupported(options, message.into(), at).help(help)
}

fn remove(nonterminal: &mut NltkValue<'_>, leaving: &[String]) {
    if let Some(features) = nonterminal.features_mut() {
        features.retain(|(name, _)| !leaving.iter().any(|own| own == name));
    }
}

/// `\F.F(a, b)`
fn record(parts: impl IntoIterator<Item = Vec<Op>>) -> Vec<Op> {
    let arguments = parts.into_iter().flat_map(|part| part.into_iter().chain([Op::Apply]));
    [Op::Bound(0)].into_iter().chain(arguments).chain([lambda("F")]).collect()
}

/// The operations that apply a record with these `parts` to the function that selects `part`, such
/// as `\c s.c`.
fn pick(parts: &[&str], part: &str) -> Vec<Op> {
    let variable =
        Op::Bound(parts.iter().rev().position(|own| *own == part).unwrap_or_default() as u32);
    let binders = parts.iter().rev().map(|name| lambda(&name.to_lowercase()));
    [variable].into_iter().chain(binders).chain([Op::Apply]).collect()
}

/// The first of `x`, `x2`, `x3` and so on that is not taken. It is taken afterwards.
fn numbered(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|n| format!("{name}{n}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

fn lambda(name: &str) -> Op {
    Op::Bind(Binder::Lambda, Hint(name.into()))
}

/// A variable that nothing binds stays in NLTK's result, under its name.
fn unfilled_variable(name: &str) -> Vec<Op> {
    vec![Op::Constant(format!("?{name}").into())]
}

impl<'s, 'g> MeaningBuilder<'s, 'g> {
    fn new(slots: &'s Slots<'g>, rules: &[&'g NltkRule<'g>]) -> Self {
        let mut parts = BTreeSet::new();
        let values =
            rules.iter().flat_map(|rule| rule.nonterminals()).flat_map(|value| slots.of(value));
        for (_, value) in values.filter(|(slot, _)| slots.semantic.contains_key(slot)) {
            value.walk(&mut |inner| {
                parts.extend(inner.features().iter().map(|part| part.0.as_ref()))
            });
        }
        let parts = parts.into_iter().collect();
        let takes_name = slots.unfilled_under_several_names(rules);
        Self { slots, always_given: slots.always_given(rules), takes_name, parts }
    }

    fn leaving(&self, nonterminal: &'g NltkValue<'g>) -> Vec<String> {
        let own = self.slots.of(nonterminal).into_iter();
        own.filter(|&(slot, value)| self.slots.leaves(slot) || is_worked_out(value))
            .map(|own| own.0.1.into())
            .collect()
    }

    /// The name and the meaning of a new root above `start`. One is needed if the meaning of
    /// `start` is a record or takes a name, and so is not yet the meaning of the sentence.
    fn top(&self, start: &'g NltkValue<'g>, rules: &[&'g NltkRule<'g>]) -> Option<(String, Term)> {
        let slot = (self.slots.category(start), self.slots.main);
        let fields = self.slots.fields(slot.0);
        let is_wrapped = fields.len() > 1 || self.takes_name.contains(&slot);
        (is_wrapped && fields.contains(&slot.1)).then(|| {
            let is_taken = |name: &str| {
                rules.iter().flat_map(|r| r.nonterminals()).any(|v| v.name() == Some(name))
            };
            (
                fresh("Top", is_taken),
                Term { ops: self.of_daughter(1, slot, unfilled_variable(slot.1)) },
            )
        })
    }

    /// `taken` holds the names that earlier rules have given to variables that nothing fills.
    fn plan(
        &self,
        rule: &'g NltkRule<'g>,
        options: Options,
        taken: &mut FxHashSet<String>,
        findings: &mut Vec<Finding>,
    ) -> RulePlan {
        let conflict = self.slots.conflict(rule);
        if let Some(name) = conflict {
            let message =
                format!("a term in `{name}` constrains the parse, and `means` cannot say so");
            let help = "a meaning is worked out from the daughters of a finished tree; put what must agree into a feature of its own";
            findings.push(unsupported(options, message, rule.at).help(help));
        }
        let mut bindings = self.slots.bindings(rule);
        bindings.sort_dyn_by_key(|binding| !self.always_given.contains(&binding.slot));
        let category = self.slots.category(&rule.mother);
        let (mut terms, mut renamed) = (Vec::new(), FxHashMap::default());
        for field in self.slots.fields(category) {
            let is_bound =
                |variable: &str| bindings.iter().any(|binding| binding.variable == variable);
            let value = feature(rule.mother.features(), field)
                .filter(|value| !matches!(value, NltkValue::Variable(name) if !is_bound(name)));
            if conflict.is_none()
                && value.is_some_and(|value| !value.variables().into_iter().all(is_bound))
            {
                let message = "no daughter gives a value to a variable of this term";
                findings.push(changed(
                    message,
                    rule.at,
                    "as in NLTK, the variable's name stands in the meaning",
                ));
            }
            if value
                .is_some_and(|value| value.has(|v| matches!(v, NltkValue::Sequence(s) if s.is_set)))
            {
                let label = "its members keep their order, and may stand twice";
                findings.push(changed("a set in a meaning is now a tuple", rule.at, label));
            }
            let mut ops = self.of_mother((category, field), value, &bindings);
            // The `?x` of `<dog(?x)>` and that of another rule's `<cat(?x)>` are two variables.
            let variables = value.map(NltkValue::variables).unwrap_or_default();
            for op in ops.iter_mut().flatten() {
                if let Some(name) =
                    variable_in_term(op).filter(|v| variables.contains(v) && !is_bound(v))
                {
                    let new =
                        renamed.entry(name.to_owned()).or_insert_with(|| numbered(name, taken));
                    *op = Op::Constant(format!("?{new}").into());
                }
            }
            terms.push((field, ops));
        }
        let ops = match terms.len() {
            0 | 1 => terms.pop().and_then(|only| only.1),
            _ => Some(record(
                terms
                    .into_iter()
                    .map(|(field, ops)| ops.unwrap_or_else(|| unfilled_variable(field))),
            )),
        };
        let leaving = rule.nonterminals().map(|value| self.leaving(value)).collect();
        RulePlan { meaning: ops.map(|ops| Term { ops }), leaving, has_conflict: conflict.is_some() }
    }

    /// The term for one slot of a mother, to which the rule gives `value`.
    fn of_mother(
        &self,
        slot: CategoryFeature<'g>,
        value: Option<&NltkValue<'_>>,
        bindings: &[Binding<'g>],
    ) -> Option<Vec<Op>> {
        let takes_name = self.takes_name.contains(&slot);
        let name = if takes_name {
            Some(vec![Op::Bound(0)])
        } else {
            self.slots.semantic[&slot].map(unfilled_variable)
        };
        let mut ops = match (value, name) {
            (None, name) => name?,
            (Some(NltkValue::Variable(variable)), Some(name)) => {
                self.variable(variable, name, bindings)
            }
            (Some(value), _) => self.term(value, bindings),
        };
        ops.extend(takes_name.then(|| lambda("v")));
        Some(ops)
    }

    /// The term for one slot of the daughter `token`. If the daughter's meaning is a function of a
    /// variable's name, it is applied to `name`.
    fn of_daughter(&self, token: u32, slot: CategoryFeature<'g>, name: Vec<Op>) -> Vec<Op> {
        let (mut ops, fields) = (vec![Op::Token(token)], self.slots.fields(slot.0));
        if fields.len() > 1 {
            ops.extend(pick(&fields, slot.1));
        }
        if self.takes_name.contains(&slot) {
            ops.extend(name.into_iter().chain([Op::Apply]));
        }
        ops
    }

    fn term(&self, value: &NltkValue<'_>, bindings: &[Binding<'g>]) -> Vec<Op> {
        let constant = |text: &str| vec![Op::Constant(text.into())];
        let tuple = |members: &[NltkValue<'_>]| {
            let ops = members.iter().flat_map(|member| self.term(member, bindings));
            ops.chain([Op::Tuple(members.len() as u32)]).collect()
        };
        match value {
            NltkValue::Atom(Atom::Text(text) | Atom::Other(text)) => constant(text),
            NltkValue::Atom(Atom::Boolean(on)) => constant(if *on { "True" } else { "False" }),
            NltkValue::Variable(name) => self.variable(name, unfilled_variable(name), bindings),
            NltkValue::Logic(term) => {
                let filled = |op: &Op| {
                    variable_in_term(op).map_or(vec![op.clone()], |v| {
                        self.variable(v, unfilled_variable(v), bindings)
                    })
                };
                term.ops.iter().flat_map(filled).collect()
            }
            NltkValue::Sequence(sequence) if sequence.is_joined => {
                let members = sequence.members.iter().map(|member| self.term(member, bindings));
                members
                    .reduce(|a, b| [a, b, vec![Op::Infix(Infix::Join)]].concat())
                    .unwrap_or_default()
            }
            NltkValue::Sequence(sequence) => tuple(&sequence.members),
            NltkValue::List(members) => tuple(members),
            NltkValue::Structure(features) => record(self.parts.iter().map(|&part| {
                feature(features, part)
                    .map_or_else(|| unfilled_variable(part), |value| self.term(value, bindings))
            })),
            NltkValue::Tagged(_, value) => self.term(value, bindings),
            NltkValue::Link(tag) => unfilled_variable(&tag.to_string()),
            NltkValue::Any => constant("_"),
        }
    }

    /// The term for a variable. `unfilled` stands in its place if its daughter gives it no value.
    fn variable(&self, name: &str, unfilled: Vec<Op>, bindings: &[Binding<'g>]) -> Vec<Op> {
        let Some(binding) = bindings.iter().find(|binding| binding.variable == name) else {
            return unfilled_variable(name);
        };
        let mut ops = self.of_daughter(binding.token, binding.slot, unfilled);
        ops.extend(binding.path.iter().flat_map(|part| pick(&self.parts, part)));
        ops
    }
}
