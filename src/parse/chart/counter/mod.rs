//! Counts the parses of a sentence without a forest.
//!
//! Edges are built from the fewest words up, so each has its whole count before it is used, and no
//! link is stored. A category is a number here, and a unification is looked up. Three small engines
//! share that:
//!
//! | Engine | For |
//! | --- | --- |
//! | `spans` | Context-free rules, with features and empty categories. |
//! | `dense` | A `binary` grammar in which nothing has more than one gap. |
//! | `sparse` | Any other `binary` grammar. |
//!
//! The counter never refuses a sentence. What it cannot do, or not soon, it leaves to the chart:
//! constraints with a description, splices, `wrap`, cycles, and categories that grow without end.

mod binary;
mod dense;
mod geometry;
mod grounding;
mod items;
mod meter;
mod number;
mod spans;
mod sparse;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;
use num_bigint::BigUint;

use self::items::Items;
pub(super) use self::meter::Meter;
use self::meter::{Outcome, Stop};
use self::number::{Derivable, Number};
use self::spans::Spans;
use super::filter::Filter;
use super::limits::Budget;
use super::word_set::{Wide, WordSet};
use crate::compile::analysis::Analysed;
use crate::parse::tables::{Id, Tables};
use crate::parse::words::Lattice;

/// What it remembers of a grammar's features is dropped between sentences when it has grown to this.
const MAX_REMEMBERED_BYTES: usize = 96 << 20;

/// A counter for one thread.
pub(super) struct Counter<'g> {
    items: Items<'g>,
    /// Set if the grammar is context-free.
    spans: Option<Spans>,
}

impl<'g> Counter<'g> {
    /// The counter for a grammar, unless it could count none of its sentences.
    pub fn new(grammar: &'g Analysed, tables: &'g Tables) -> Option<Self> {
        let mut items = Items::new(grammar, tables, None).ok()?;
        let spans = tables.automaton.context_free.then(|| Spans::new(&mut items));
        (spans.is_some() || !items.has_empties()).then_some(Self { items, spans })
    }

    /// Whether it should give way to a new one.
    pub fn is_bloated(&self) -> bool {
        self.items.bytes() + self.spans.as_ref().map_or(0, Spans::bytes) > MAX_REMEMBERED_BYTES
    }

    /// The number of parses, unless that is left to the chart.
    pub fn count(&mut self, lattice: &Lattice, meter: &mut Meter) -> Option<BigUint> {
        match self.count_in::<u128>(lattice, meter) {
            Err(Stop::Overflow) => self.count_in(lattice, meter).ok(),
            count => count.ok().map(BigUint::from),
        }
    }

    fn count_in<N: Number>(&mut self, lattice: &Lattice, meter: &mut Meter) -> Outcome<N> {
        let (words, length) = (self.items.scan(lattice)?, lattice.length);
        if length == 0 {
            return Err(Stop::GiveUp);
        }
        if let Some(spans) = &mut self.spans {
            return spans.count(&mut self.items, &words, length, meter);
        }
        if length > u64::BITS as usize {
            return Err(Stop::GiveUp);
        }
        match grounding::ground(&mut self.items, &words, meter)? {
            None => Ok(N::default()),
            Some(grammar) if grammar.most_runs <= 2 => dense::count(&grammar, length, meter),
            Some(grammar) => sparse::count(&grammar, length, meter),
        }
    }
}

/// Whether the chart of a sentence is sure to have more than `most` links.
///
/// That can be known of a context-free grammar without features: given the chart's live rules, the
/// counter joins only edges that the chart joins too.
pub(super) fn has_more_links_than(
    most: u64,
    grammar: &Analysed,
    tables: &Tables,
    lattice: &Lattice,
    budget: &Budget,
) -> bool {
    if tables.has_features || !tables.automaton.context_free {
        return false;
    }
    let mut filter = Filter::<Wide>::new(grammar, tables);
    filter.clear();
    for placed in &lattice.lexemes {
        filter.seed(placed.lexeme.symbol(grammar), Wide::only(placed.start));
    }
    filter.spread(lattice.length);
    let steps = tables.automaton.steps.ids().filter(|&step| filter.has_step(step));
    let live: FixedBitSet = steps.map(Id::index).collect();
    let Ok(mut items) = Items::new(grammar, tables, Some(live)) else { return false };
    let mut rival = |_| false;
    let mut meter = Meter::new(budget, &mut rival);
    let mut counter = Counter { spans: Some(Spans::new(&mut items)), items };
    _ = counter.count_in::<Derivable>(lattice, &mut meter);
    meter.stats.attempts > most
}
