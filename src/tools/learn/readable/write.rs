//! The rules of the readable grammar as text, with the counts in comments.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt::Write;

use super::OrderedRule;
use super::kinds::WordClass;
use super::locals::{LocalTree, Locals, START};
use crate::base::sort::SortDyn;
use crate::base::wording::counted;
use crate::tools::learn::notation;

/// The significant digits of a weight, which are few because a person reads them.
pub(super) const DIGITS: usize = 2;

/// A class of words, with further `features` that are written already.
pub(super) fn category(
    (tag, kind): &WordClass,
    features: &[String],
    spell: fn(&str) -> String,
) -> String {
    let kind = kind.as_ref().map(|kind| notation::feature(("kind", kind)));
    match &Vec::from_iter(kind.into_iter().chain(features.iter().cloned()))[..] {
        [] => spell(tag),
        features => format!("{}[{}]", spell(tag), features.join(", ")),
    }
}

/// The lowest bound on gaps that 24 trees in 25 stay within, since each further gap makes parsing
/// much slower. `gaps` has the number of gaps that each tree needs.
pub(super) fn gap_bound(mut gaps: Vec<usize>) -> usize {
    gaps.sort_dyn();
    gaps[gaps.len() - 1 - gaps.len() / 25]
}

/// The counts of a category as a mother.
#[derive(Clone, Copy, Default)]
struct MotherCounts {
    count: usize,
    with_gap: usize,
    /// The count of its local trees that begin a phrase.
    mass: f64,
    /// The count of its local trees that add one sister to a phrase of the same category.
    added: f64,
}

struct ReadableWriter<'a> {
    locals: &'a Locals,
    phrases: Vec<MotherCounts>,
    /// For each category, how often it occurs in the flat rules in which it is optional. A rule has
    /// one weight however many daughters it takes, so the category's own rules carry this factor.
    rates: Vec<f64>,
    text: String,
}

/// The text of the rules. Rules and daughters that occur fewer than `least` times have been left
/// out.
pub(super) fn rules(
    locals: &Locals,
    rules: &[OrderedRule<'_>],
    trees: usize,
    least: usize,
) -> String {
    let mut writer =
        ReadableWriter { locals, phrases: Vec::new(), rates: Vec::new(), text: String::new() };
    writer.count(rules);
    writer.head(rules, trees, least);
    let mut ordered: Vec<_> = rules.iter().collect();
    ordered.sort_dyn_by_key(|rule| {
        let mother = rule.frame.mother;
        let group = (
            mother != START,
            !locals.hidden.contains(&mother),
            Reverse(writer.phrases[mother].count),
        );
        (group, mother, writer.adds(rule.frame.locals[0]))
    });
    for rules in ordered.chunk_by(|a, b| a.frame.mother == b.frame.mother) {
        let mother = rules[0].frame.mother;
        let (name, MotherCounts { count, with_gap, .. }) =
            (writer.name(mother), writer.phrases[mother]);
        let _ = writeln!(
            writer.text,
            "\n# {name}: {}, {with_gap} with a gap",
            counted(count, if locals.hidden.contains(&mother) { "layer" } else { "phrase" })
        );
        rules.iter().for_each(|rule| writer.rule(rule));
    }
    writer.text
}

/// The fraction of a sister's occurrences that are on the side of the head that the rule prefers.
fn best_side(rule: &OrderedRule<'_>, slot: usize) -> f64 {
    let order = rule
        .orders
        .iter()
        .find(|o| o.relation != "~" && o.left.min(o.right) == 0 && o.left.max(o.right) == slot + 1);
    order.map_or(0.5, |order| order.kept as f64 / order.seen as f64)
}

impl<'a> ReadableWriter<'a> {
    fn name(&self, category: usize) -> &'a str {
        &self.locals.categories.items[category]
    }

    /// Whether `local` adds one sister to a hidden phrase, as `NP-bar -> NP-bar, PP` does.
    fn adds(&self, local: &LocalTree) -> bool {
        local.mother == local.head.category && self.locals.hidden.contains(&local.mother)
    }

    fn count(&mut self, rules: &[OrderedRule<'_>]) {
        let categories = self.locals.categories.items.len();
        self.phrases = vec![MotherCounts::default(); categories];
        for local in &self.locals.locals {
            let adds = self.adds(local);
            let own = &mut self.phrases[local.mother];
            own.count += 1;
            own.with_gap += usize::from(local.gaps() > 0);
            *if adds { &mut own.added } else { &mut own.mass } += 1.0;
        }
        let mut sums = vec![(0.0, 0.0); categories];
        for rule in rules {
            for (place, slot) in
                rule.frame.slots.iter().enumerate().filter(|slot| slot.1.is_optional)
            {
                let mass = slot.copies as f64;
                let rate = mass * best_side(rule, place) / rule.frame.locals.len() as f64;
                sums[slot.category] =
                    (sums[slot.category].0 + rate * mass, sums[slot.category].1 + mass);
            }
        }
        self.rates = sums
            .iter()
            .map(|&(sum, mass)| if mass > 0.0 { f64::min(sum / mass, 1.0) } else { 1.0 })
            .collect();
    }

    fn head(&mut self, rules: &[OrderedRule<'_>], trees: usize, least: usize) {
        let orders: usize = rules.iter().map(|rule| rule.orders.len()).sum();
        let (trees_read, size) = (counted(trees, "tree"), counted(rules.len(), "rule"));
        let _ = writeln!(
            self.text,
            "# Read off {trees_read}: {size}, and {orders} constraints and preferences in them."
        );
        self.text.push_str(
            "# Daughter 1 is the head. A comment says how often the treebank has a thing.\n",
        );
        if least > 1 {
            let _ = writeln!(
                self.text,
                "# Rules and daughters that it has fewer than {least} times are left out."
            );
        }
        let _ = writeln!(self.text, "\nstart({})", notation::mother(self.name(START)));
        self.gaps(rules, trees);
        let mothers: BTreeSet<_> = rules.iter().map(|rule| rule.frame.mother).collect();
        let hidden: Vec<_> =
            self.locals.hidden.intersection(&mothers).map(|&hidden| self.name(hidden)).collect();
        notation::hide(&mut self.text, hidden.into_iter());
    }

    /// Writes the bound on gaps. Its comments count the treebank's own phrases, and not the layers.
    fn gaps(&mut self, rules: &[OrderedRule<'_>], trees: usize) {
        let is_real = |mother: usize| !self.locals.hidden.contains(&mother);
        let (mut needed, mut real) = (vec![0; trees], vec![0; trees]);
        for local in &self.locals.locals {
            needed[local.tree] = needed[local.tree].max(local.gaps());
            real[local.tree] =
                real[local.tree].max(if is_real(local.mother) { local.gaps() } else { 0 });
        }
        let most = gap_bound(needed);
        let kept = real.iter().filter(|&&gaps| gaps <= most).count();
        let _ = writeln!(self.text, "gaps {most}  # {kept} of {}", counted(trees, "tree"));
        if most > 0
            && rules.iter().any(|rule| rule.frame.locals.iter().any(|local| local.gaps() > 0))
        {
            let sums = |counts: &dyn Fn(usize) -> bool| {
                let phrases = self.phrases.iter().enumerate().filter(|it| counts(it.0));
                phrases.fold((0, 0), |sum, (_, one)| (sum.0 + one.count, sum.1 + one.with_gap))
            };
            let ((layers, split_layers), (all, split)) = (sums(&|_| true), sums(&is_real));
            let factor = notation::factor(split_layers as f64 / layers as f64, DIGITS);
            let _ = writeln!(self.text, "gaps 0 else {factor}  # {} of {all} phrases", all - split);
        }
    }

    fn rule(&mut self, rule: &OrderedRule<'_>) {
        let (frame, categories) = (&rule.frame, &self.locals.categories.items);
        let (phrases, adds) = (self.phrases[frame.mother], self.adds(frame.locals[0]));
        let mut mother = notation::mother(&categories[frame.mother]);
        let is_core = self.locals.is_layered
            && !adds
            && !frame.slots.is_empty()
            && self.locals.tags.contains(&frame.head);
        if (phrases.with_gap == 0 || is_core) && frame.mother != START {
            mother = format!("[{mother}]");
        }
        let rate = if adds { best_side(rule, 0) } else { self.rates[frame.mother] };
        let mass = frame.locals.len() as f64;
        // On each side of a head the choice is between one more sister and the end of the phrase.
        // Half of the added sisters fall on each side.
        let all = if adds { phrases.mass + phrases.added / 2.0 } else { phrases.mass };
        let weight = notation::weight(rate * mass / all, DIGITS);
        let daughter = |daughter: usize| notation::daughter(&categories[daughter]);
        let (head, count) = (daughter(frame.head), frame.locals.len());
        let sisters = (2..).zip(&frame.slots).map(|(token, slot)| {
            let sign =
                [["", "+"], ["?", "*"]][usize::from(slot.is_optional)][usize::from(slot.repeats)];
            let label = if frame.slots.len() > 1 { format!("_{token}") } else { String::new() };
            (format!(", {}{label}{sign}", daughter(slot.category)), slot.copies)
        });
        let sisters: Vec<_> = sisters.collect();
        let _ = match &sisters[..] {
            [] => writeln!(self.text, "{mother} -> {head}{weight}  # {count}"),
            [(sister, copies)] if *copies == count => {
                writeln!(self.text, "{mother} -> {head}{sister}{weight}  # {count}")
            }
            _ => {
                let label = if sisters.len() > 1 { "_1" } else { "" };
                let lines: String = sisters
                    .iter()
                    .map(|(sister, copies)| format!("  {sister}  # {copies}\n"))
                    .collect();
                let weight = if weight.is_empty() { weight } else { format!("  {weight}\n") };
                write!(self.text, "{mother} -> {head}{label}  # {count}\n{lines}{weight}")
            }
        };
        let names: Vec<_> = frame.daughters().map(|daughter| self.name(daughter)).collect();
        let mut orders: Vec<_> = rule.orders.iter().collect();
        orders.sort_dyn_by_key(|o| {
            (o.factor.is_some(), o.left.min(o.right), o.left.max(o.right), o.relation)
        });
        for &super::LearnedOrder { left, relation, right, kept, seen, factor, .. } in orders {
            let factor = factor
                .map(|factor| format!(" else {}", notation::factor(factor, DIGITS)))
                .unwrap_or_default();
            let comment = format!("{} {relation} {}: {kept} of {seen}", names[left], names[right]);
            let _ = writeln!(
                self.text,
                "  ; {} {relation} {}{factor}  # {comment}",
                left + 1,
                right + 1
            );
        }
    }
}
