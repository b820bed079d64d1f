//! The patterns of a grammar, each expression once.

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

use super::morphology::Sort;
use crate::grammar::model::{Pattern, PatternEntry, Term};

/// How many states of an expression a step of work takes over one byte.
const STATES_A_STEP: u64 = 64;

/// A regular expression, and the entries that have it.
#[derive(Debug)]
pub(super) struct Expression {
    pub pattern: Pattern,
    /// Each index in the model, with its sort.
    pub entries: Vec<(u32, Sort)>,
    states: u64,
}

impl Expression {
    /// The most steps that matching `text` takes.
    pub fn cost(&self, text: &str) -> u64 {
        1 + self.states.saturating_mul(text.len() as u64) / STATES_A_STEP
    }
}

#[derive(Debug)]
pub(super) struct Patterns {
    pub expressions: Vec<Expression>,
    /// The sorts that patterns can be, each once.
    pub sorts: Vec<Sort>,
}

impl Patterns {
    pub fn new(entries: &[PatternEntry], sort_of: impl Fn(&Term) -> Sort) -> Self {
        let (mut expressions, mut sorts) = (Vec::new(), Vec::new());
        let mut numbers = FxHashMap::default();
        for (index, PatternEntry { pattern, category, .. }) in (0..).zip(entries) {
            let number = *numbers.entry(pattern.source()).or_insert_with(|| {
                let states = regex_syntax::parse(pattern.source()).map_or(1, |hir| states(&hir));
                expressions.push(Expression {
                    pattern: pattern.clone(),
                    entries: Vec::new(),
                    states,
                });
                expressions.len() - 1
            });
            expressions[number].entries.push((index, sort_of(category)));
            sorts.push(sort_of(category));
        }
        sorts.sort_unstable();
        sorts.dedup();
        Self { expressions, sorts }
    }
}

/// How many states of the expression's automaton can be alive at once. `regex` limits its nesting.
fn states(hir: &Hir) -> u64 {
    match hir.kind() {
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => 1,
        HirKind::Literal(literal) => literal.0.len() as u64,
        HirKind::Capture(capture) => states(&capture.sub),
        HirKind::Repetition(repeated) => {
            let copies = repeated.max.unwrap_or(repeated.min).max(1);
            states(&repeated.sub).saturating_mul(copies.into()).saturating_add(1)
        }
        HirKind::Concat(parts) | HirKind::Alternation(parts) => {
            parts.iter().map(states).fold(0, u64::saturating_add)
        }
    }
}
