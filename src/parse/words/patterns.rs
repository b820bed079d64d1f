//! The patterns of a grammar, grouped so that each regular expression is matched only once.

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;

use super::limit::{Exceeded, Steps};
use super::reading::By;
use super::symbols::{Leaf, PieceSymbol};
use crate::base::sort::SortDyn;
use crate::grammar::model::{Pattern, PatternEntry, Term};

/// Advancing this many states of an automaton by one byte takes about as long as one step of the
/// word chart.
const STATES_A_STEP: u64 = 64;

/// A regular expression, and the entries that have it.
#[derive(Debug)]
pub(super) struct Expression {
    pub pattern: Pattern,
    /// The index of each entry among the model's patterns, with its symbol.
    pub entries: Vec<(u32, PieceSymbol)>,
    states: u64,
}

impl Expression {
    /// The most steps that matching `text` takes.
    pub fn cost(&self, text: &str) -> u64 {
        1 + self.states.saturating_mul(text.len() as u64) / STATES_A_STEP
    }
}

#[derive(Debug)]
pub(super) struct PatternIndex {
    pub expressions: Vec<Expression>,
    /// The symbols that patterns can be, each once.
    pub symbols: Vec<PieceSymbol>,
    /// The symbols below this number are those that word rules have as pieces.
    piece_symbols: usize,
}

impl PatternIndex {
    pub fn new(
        entries: &[PatternEntry],
        piece_symbols: usize,
        symbol_of: impl Fn(&Term) -> PieceSymbol,
    ) -> Self {
        let (mut expressions, mut symbols) = (Vec::new(), Vec::new());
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
            expressions[number].entries.push((index, symbol_of(category)));
            symbols.push(symbol_of(category));
        }
        symbols.sort_dyn();
        symbols.dedup();
        Self { expressions, symbols, piece_symbols }
    }

    /// Adds a leaf for each wanted pattern that matches one of `runs`. These are the runs of
    /// letters from one position, each with its end. The last of them reaches the end of the word.
    pub fn add_matches<'t>(
        &self,
        runs: impl DoubleEndedIterator<Item = (&'t str, u32)> + Clone,
        is_wanted: impl Fn(PieceSymbol) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        let (mut inner, mut wanted) = (runs, Vec::new());
        let Some(whole) = inner.next_back() else { return Ok(()) };
        for expression in &self.expressions {
            let cause = Exceeded::Pattern(expression.entries[0].0);
            steps.spend(1 + expression.entries.len() as u64 / 16, cause)?;
            wanted.clear();
            wanted.extend(expression.entries.iter().filter(|&&(_, symbol)| is_wanted(symbol)));
            if wanted.is_empty() {
                continue;
            }
            // A category that no word rule has as a piece is of use only for the whole word.
            let is_piece = |&(_, symbol): &(u32, PieceSymbol)| symbol.index() < self.piece_symbols;
            let inner = wanted.iter().any(is_piece).then(|| inner.clone());
            for (text, end) in inner.into_iter().flatten().chain([whole]) {
                steps.spend(expression.cost(text), cause)?;
                if expression.pattern.matches(text) {
                    steps.spend(wanted.len() as u64, cause)?;
                    let fitting = wanted.iter().filter(|entry| end == whole.1 || is_piece(entry));
                    leaves.extend(fitting.map(|&(entry, symbol)| Leaf {
                        by: By::Pattern(entry),
                        symbol,
                        end,
                    }));
                }
            }
        }
        Ok(())
    }
}

/// An upper bound on the states of the expression's automaton that can be active at once. The
/// recursion is safe, since `regex_syntax` limits the nesting of an expression.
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
