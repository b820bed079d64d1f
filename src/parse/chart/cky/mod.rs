//! Fills a chart bottom-up, from the smallest word sets to the largest, as the CKY algorithm does.
//!
//! Free word order makes very many edges, and very many more ways to build them. Here an edge is
//! finished before it is used, so it keeps only its number of derivations and its least cost. The
//! forest finds an edge's links again when a tree needs them (Goodman 1999).
//!
//! | Step | Files |
//! | --- | --- |
//! | Apply the rules to the categories of the sentence's words, as if any order were allowed. That leaves a grammar without features. | `ground`, with `moves` and `geometry` |
//! | Make that grammar binary, with few rules. | `binary` |
//! | Work out which words each nonterminal can have, and what it must remember of order. | `masks`, with `frontiers` and `state` |
//! | Fill one cell of the table after another. | `fill`, with `dense`, `sparse`, `products` and `sums` |
//! | Keep the finished edges, and find their links again. | `table`, with `values` |
//!
//! What this cannot express is an `Obstacle`, and leaves the sentence to prediction.

mod binary;
mod dense;
mod fill;
mod frontiers;
mod geometry;
mod ground;
mod masks;
mod moves;
mod products;
mod second;
mod sparse;
mod state;
mod sums;
mod table;
#[cfg(test)]
mod tests;
mod values;

use self::binary::Binary;
use self::fill::TableFiller;
pub(super) use self::ground::SentenceJob;
use self::moves::Outcome;
pub(super) use self::moves::{Fallback, Moves};
use super::filter::Filter;
use super::stepper::Stepper;
use super::stopped;
use crate::parse::budget::{Budget, ChartSize};
use crate::parse::forest::{Arithmetic, Best, EdgeId};
use crate::parse::outcome::Parse;
use crate::parse::tables::{Cost, Id};

/// Parses a sentence of up to 64 words. It fails only at an [`Obstacle`](crate::parse::outcome::Obstacle):
/// a limit is a parse without a count.
pub(super) fn parse<'g>(
    task: SentenceJob,
    stepper: &mut Stepper<'g>,
    filter: &mut Filter<'g, u64>,
    moves: &mut Moves,
    budget: &mut Budget,
) -> Outcome<Parse> {
    let (grammar, tables) = (stepper.structures.grammar, stepper.structures.tables);
    let (ground, mut forest) = ground::ground(task, stepper, filter, moves, budget)?;

    // The forest so far has the readings of the words, and the edges that cover no word.
    let stored: Vec<_> = (0..forest.stored_count()).map(EdgeId::new).collect();
    let mut arithmetic = Arithmetic::default();
    let tallies = forest.tallies(&stored, &mut arithmetic, budget)?;
    let best = task.weights.map(|weights| Best::new(&forest, weights, &stored));
    let value = |node: EdgeId| sums::Sum {
        tally: tallies[node.index()],
        cost: best.as_ref().map_or(Cost::ZERO, |best| best.of(node)),
    };
    let Some(binary) = Binary::new(ground, task, moves, &tables.descriptions, value, budget)?
    else {
        let stats = ChartSize { work: budget.spent(), ..ChartSize::default() };
        return Ok(Parse { stats, ..Parse::rejected() });
    };

    let mut filler = TableFiller::new(&binary, task, arithmetic, budget);
    let filled = filler.fill();
    let (count, stats, costs, table) = filler.finish();
    let table = table::View::new(table, binary, stored.len(), task.weights);
    let halt = filled.err();
    let count = match filled {
        Ok(()) => {
            table.roots().for_each(|(root, cost)| forest.add_root(root, cost));
            forest.view = Some(Box::new(table));
            Ok(count)
        }
        Err(halt) => Err(stopped::at_limit(grammar, tables, budget, halt, table.census())),
    };
    Ok(Parse { halt, forest, stats, costs, ..Parse::without_chart(count) })
}
