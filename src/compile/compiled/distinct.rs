//! Keeps rules and daughters distinct in the compiled form if they are distinct in the source.
//!
//! Compiling drops dead constraints and writes out the global statements. Two rules may then be
//! equal, or two daughters twins, as in `s -> a, a; 1 < absent`. Either would lose parses. So such
//! a rule gets a marker: a constraint that never applies, on a name that no category has. The
//! marker depends only on the compiled rule, so the compiled text compiles to itself.

use fixedbitset::FixedBitSet;

use super::expand::Expanded;
use crate::base::sort::SortDyn;
use crate::compile::analysis::reach::MARKER;
use crate::compile::analysis::{Identities, mark_twins};
use crate::grammar::model::{
    Constraint, Relation, Rule, Side, Term, TypeDeclaration, Vocabulary, Writer,
};

struct Marker<'v> {
    vocabulary: &'v mut Vocabulary,
    /// The types that the grammar uses, which a marker must therefore avoid.
    taken: FixedBitSet,
}

/// The description `distinct-NUMBER`, with primes after it if that name is `taken`.
pub(super) fn marker(number: usize, taken: &FixedBitSet, vocabulary: &mut Vocabulary) -> Side {
    let mut name = format!("{MARKER}{number}");
    loop {
        let ty = vocabulary.intern_type(&name, None);
        if !taken.contains(ty.index()) {
            return Side::Description(Term::Type(ty));
        }
        name.push('\'');
    }
}

impl Marker<'_> {
    /// Adds a marker on one daughter. Without a daughter, it marks the rule as a whole.
    fn mark(&mut self, expanded: &mut Expanded, daughter: Option<usize>, number: usize) {
        let right = marker(number, &self.taken, self.vocabulary);
        let left = daughter.map_or(right.clone(), |index| Side::Token(index as u8));
        let at = expanded.rule.at;
        expanded.rule.constraints.push(Constraint {
            left,
            relation: Relation::Precedes,
            right,
            at,
        });
        expanded.is_marked = true;
    }
}

/// For each daughter, the first of its twins, which may be itself.
fn classes(rule: &Rule) -> Vec<usize> {
    let mut firsts = Vec::with_capacity(rule.daughters.len());
    for (index, daughter) in rule.daughters.iter().enumerate() {
        firsts.push(daughter.twin.map_or(index, |twin| firsts[usize::from(twin)]));
    }
    firsts
}

/// Adds the markers that `rules` need. `sources` are the same rules before compiling, and `written`
/// has the types that stand in some category.
pub(super) fn keep_apart(
    rules: &mut [Expanded],
    sources: &[Rule],
    written: &FixedBitSet,
    declarations: &[TypeDeclaration],
    vocabulary: &mut Vocabulary,
) {
    let mut taken = written.clone();
    let declared = declarations.iter().flat_map(|d| d.parents.iter().chain([&d.id]));
    taken.extend(declared.map(|ty| ty.index()));
    let mut marker = Marker { vocabulary, taken };

    let mut identities = Identities::with_capacity(rules.len());
    let mut numbered = Vec::with_capacity(rules.len());
    for (index, (expanded, source)) in rules.iter_mut().zip(sources).enumerate() {
        mark_twins(&mut expanded.rule);
        let (old, new) = (classes(source), classes(&expanded.rule));
        if old != new {
            // Sets of twins are numbered by size, so that their places in the rule do not matter.
            let rank = |first: usize| (old.iter().filter(|&&own| own == first).count(), first);
            for daughter in 0..old.len() {
                let rivals = (0..old.len()).filter(|&d| {
                    old[d] == d && new[d] == new[daughter] && rank(d) < rank(old[daughter])
                });
                if let earlier @ 1.. = rivals.count() {
                    marker.mark(expanded, Some(daughter), earlier + 1);
                }
            }
            mark_twins(&mut expanded.rule);
        }
        numbered.push((identities.of_rule(&expanded.rule), index));
    }
    numbered.sort_dyn();
    for alike in numbered.chunk_by_mut(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        alike.sort_dyn_by_cached_key(|&(_, index)| {
            Writer::new(marker.vocabulary).rule(&rules[index].rule)
        });
        for (&(_, index), number) in alike.iter().zip(1..).skip(1) {
            marker.mark(&mut rules[index], None, number);
        }
    }
}
