//! `derivation-cycle`: a category that derives just itself.
//!
//! Candidate cycles are found in the backbone, which ignores features. One is reported only if the
//! categories along it unify, and its bottom unifies with its top.

mod instances;
mod words;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowed::Allowed;
use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::base::wording::listed;
use crate::compile::analysis::{Analysed, Components, Symbol, top_type};
use crate::compile::lower::Lowered;
use crate::grammar::model::Repeat;
use instances::{Instances, Stored};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A category derives just itself.",
    text: "\
Some rules lead from a category back to the same category over the same words: each has a single
daughter, or its other daughters can be empty. A sentence that uses the category then has
infinitely many parses. Remove one of the rules, or make it add a word. With features, a cycle is
reported only if the categories along it unify. Word rules can form one over the same letters.",
    example: "start(vp)\nvp -> vp, adv?\nvp -> \"runs\"\nadv -> \"fast\"\n",
    repair: "start(vp)\nvp -> vp, adv\nvp -> \"runs\"\nadv -> \"fast\"\n",
};

/// The budget of a search: this many tries for each step of the component, and `TRIES_IN_ANY_CASE`
/// more. A category that grows on each round would otherwise keep it going for ever.
const TRIES_EACH: usize = 50;
const TRIES_IN_ANY_CASE: usize = 500;
/// At most this many rules of a cycle are shown, so that the message stays on one screen.
const MOST_SHOWN: usize = 12;

/// A daughter that can have all the words of its mother.
#[derive(Clone, Copy)]
struct CycleStep {
    rule: usize,
    daughter: usize,
}

pub(super) fn check(lowered: &Lowered, allowed: &Allowed) -> Vec<Finding> {
    let mut findings = cycles(lowered, &lowered.analysed, allowed, "word");
    if let Some(words) = words::as_grammar(&lowered.analysed) {
        findings.extend(cycles(lowered, &words, allowed, "letter"));
    }
    findings
}

/// Reports the cycles of `analysed`. `unit` is "word" for phrase rules and "letter" for word rules.
fn cycles(lowered: &Lowered, analysed: &Analysed, allowed: &Allowed, unit: &str) -> Vec<Finding> {
    let is_meant = |step: &CycleStep| {
        allowed.silences(DiagnosticCode::DerivationCycle, analysed.model.rules[step.rule].at.0)
    };
    let components = components(analysed, steps(analysed).filter(|step| !is_meant(step)).collect());
    if components.is_empty() {
        return Vec::new();
    }
    let mut instances = Instances::new(analysed);
    let cycles = components.iter().filter_map(|steps| find_cycle(analysed, &mut instances, steps));
    cycles.map(|cycle| report(lowered, analysed, cycle, unit)).collect()
}

/// All steps of the backbone. Rules with `wrap` are left out, because the way they move the parts
/// may prevent a second round.
fn steps(analysed: &Analysed) -> impl Iterator<Item = CycleStep> {
    let rules = analysed.model.rules.iter().enumerate().filter(|(_, rule)| rule.wrap.is_none());
    rules.flat_map(move |(rule, _)| {
        let daughters = analysed.backbone.daughters(rule);
        let needs_words = move |&place: &usize| {
            let (symbol, repeat) = daughters[place];
            analysed.yields.daughter(symbol, repeat).is_none_or(|words| words.least > 0)
        };
        let mut solid = (0..daughters.len()).filter(needs_words);
        let places = match (solid.next(), solid.next()) {
            (None, _) => 0..daughters.len(),
            (Some(only), None) => only..only + 1,
            _ => 0..0,
        };
        let places = places.filter(move |&place| daughters[place].1 != Repeat::Splice);
        places.map(move |daughter| CycleStep { rule, daughter })
    })
}

fn ends(analysed: &Analysed, step: CycleStep) -> (Symbol, Symbol) {
    (analysed.backbone.mother(step.rule), analysed.backbone.daughters(step.rule)[step.daughter].0)
}

/// The steps that lie on cycles of the backbone, grouped by strongly connected component.
fn components(analysed: &Analysed, mut steps: Vec<CycleStep>) -> Vec<Vec<CycleStep>> {
    let edges = steps.iter().map(|&step| ends(analysed, step));
    let edges =
        edges.flat_map(|(mother, daughter)| [(mother.0, daughter.0), (Symbol::ANY.0, mother.0)]);
    let edges: Vec<_> = edges.collect();
    let components = Components::new(analysed.backbone.symbol_count(), &edges);
    let number = |step: &CycleStep| components.of(ends(analysed, *step).0.0);
    steps.retain(|step| number(step) == components.of(ends(analysed, *step).1.0));
    steps.sort_dyn_by_key(|step| (number(step), analysed.model.rules[step.rule].at.0));
    steps.chunk_by(|a, b| number(a) == number(b)).map(<[CycleStep]>::to_vec).collect()
}

/// The shortest cycle that starts with the earliest step that is on any.
fn find_cycle(
    analysed: &Analysed,
    instances: &mut Instances,
    steps: &[CycleStep],
) -> Option<Vec<CycleStep>> {
    let mut links: Vec<(CycleStep, Stored)> = Vec::new();
    let mut by_mother = FxHashMap::<Symbol, Vec<usize>>::default();
    for &step in steps {
        for pair in instances.of_step(step.rule, step.daughter) {
            for symbol in FxHashSet::from_iter([ends(analysed, step).0, Symbol::ANY]) {
                by_mother.entry(symbol).or_default().push(links.len());
            }
            links.push((step, pair));
        }
    }
    let mut tries = TRIES_IN_ANY_CASE + TRIES_EACH * links.len();
    for (first, (_, pair)) in links.iter().enumerate() {
        // Each first step gets only a share of the budget, so that a category that grows for ever
        // leaves tries for the other steps.
        let mut own_tries = (2 * links.len() + TRIES_EACH).min(tries);
        tries -= own_tries;
        // The chains form a tree. Each is stored as its last link and the index of the chain that
        // it extends.
        let mut chains: Vec<(usize, Option<usize>)> = vec![(first, None)];
        let mut pending = VecDeque::from([(0, pair.clone())]);
        let mut seen = FxHashSet::default();
        while let Some((chain, pair)) = pending.pop_front() {
            if instances.closes(&pair) {
                let back = std::iter::successors(Some(chain), |&chain| chains[chain].1);
                let mut cycle: Vec<_> = back.map(|chain| links[chains[chain].0].0).collect();
                cycle.reverse();
                return Some(cycle);
            }
            let below = by_mother.get(&ends(analysed, links[chains[chain].0].0).1);
            for &next in below.into_iter().flatten().take(own_tries) {
                own_tries -= 1;
                let longer = instances.compose(&pair, &links[next].1);
                if let Some(longer) = longer.filter(|longer| seen.insert(longer.clone())) {
                    pending.push_back((chains.len(), longer));
                    chains.push((next, Some(chain)));
                }
            }
        }
        tries += own_tries;
    }
    None
}

fn report(lowered: &Lowered, analysed: &Analysed, cycle: Vec<CycleStep>, unit: &str) -> Finding {
    let (vocabulary, rules) = (&analysed.model.vocabulary, &analysed.model.rules);
    let name = |step: &CycleStep| vocabulary.type_text(top_type(&rules[step.rule].mother));
    let mut path: Vec<_> = cycle.iter().take(MOST_SHOWN).map(name).collect();
    path.extend((cycle.len() > MOST_SHOWN).then(|| format!("({} more)", cycle.len() - MOST_SHOWN)));
    let top = name(&cycle[0]);
    let message = format!("`{top}` derives just itself: {} -> {top}", path.join(" -> "));
    let mut labels = cycle.iter().enumerate().take(MOST_SHOWN).map(|(place, step)| {
        let rule = &rules[step.rule];
        let mut label =
            format!("`{}` can be just `{}`", name(step), name(&cycle[(place + 1) % cycle.len()]));
        let sisters =
            rule.daughters.iter().enumerate().filter(|(place, _)| *place != step.daughter);
        let sisters: Vec<_> =
            sisters.map(|(_, sister)| lowered.sources.text(sister.at.0)).collect();
        if !sisters.is_empty() {
            label += &format!(", as {} can be empty", listed(sisters.iter()));
        }
        (rule.at.0, label)
    });
    let (at, label) = labels.next().unwrap_or_default();
    let rule = if cycle.len() == 1 { "the rule" } else { "one of these rules" };
    labels
        .fold(Finding::new(DiagnosticCode::DerivationCycle, message, at, label), |all, (at, label)| all.label(at, label))
        .help(format!("a sentence with this `{top}` has infinitely many parses; remove {rule}, or make it add a {unit}"))
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    fn has_cycle(rules: &str) -> bool {
        let found = raised(&format!("start(a)\na -> \"a\"\n{rules}\n"));
        found.iter().any(|&(_, code)| code == "derivation-cycle")
    }

    #[test]
    fn a_cycle_is_shown_once_as_its_path() {
        let text = "start(a)\na -> b\nb -> c, e\nc -> a\nc -> \"c\"\ne -> f, f\nf -> \"\"\n";
        snapshot("derivation-cycle", text);
    }

    #[test]
    fn cycles_that_unify_are_found() {
        for rules in [
            "a[f: ?x] -> a[f: ?x]",
            "a[+f] -> a[-f]\na[-f] -> a[+f]",
            "a[f: more[f: ?x]] -> a[f: ?x]\na[+g] -> a",
            "a[f: ?x] -> a[f: ?x], e[f: ?x]\ne[f: one] -> \"\"",
            "a -> a*",
            "a -> _, \"\"",
            "type b < a\na -> b",
        ] {
            assert!(has_cycle(rules), "{rules}");
        }
    }

    #[test]
    fn features_can_break_a_cycle_of_the_backbone() {
        for rules in [
            "a[bar: 2] -> a[bar: 1]\na[bar: 1] -> a[bar: 0]",
            "a[f: more[f: ?x]] -> a[f: ?x]",
            "a[l: ?rest] -> a[l: <?x | ?rest>], ?x\ne -> \"\"",
            "a -> a, e[+f]\ne[-f] -> \"\"\ne[+f] -> \"e\"",
            "a -> a, e+\ne -> \"\"",
            "type b, c < a\nb -> c",
            "@allow(derivation-cycle)\na -> b\nb -> a",
        ] {
            assert!(!has_cycle(rules), "{rules}");
        }
    }
}
