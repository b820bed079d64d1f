//! Counts with context-free rules: left-corner parsing, with a word of lookahead (Moore 2000).
//!
//! Edges are built by their end, and those with one end from the shortest up. The edges of one item
//! and one end are a row, so a unification is looked up once for all their starts.

mod columns;
mod lookahead;
mod sieve;
mod waiting;

use std::ops::Range;

use self::lookahead::{Key, Lookahead};
use super::items::{Item, Items};
use super::meter::Outcome;
use crate::compile::analysis::{Groups, Symbol};
use crate::parse::chart::structures::StructureId;
use crate::parse::tables::{StepId, ids};

ids! {
/// A row of the present column.
RowId,
}

/// A step that gains no word: a passive edge begins a rule, or an active one takes an empty daughter.
#[derive(Clone, Copy, Debug)]
struct Move {
    /// The mother, which must be predicted, or `ANY` if it has been.
    mother: Symbol,
    /// What must start at the next word.
    next: Key,
    step: StepId,
    /// The structure of the other edge.
    other: StructureId,
    /// Once it has been worked out.
    result: Option<Option<Item>>,
}

/// A step by which an active edge can take a daughter with words.
#[derive(Clone, Copy, Debug)]
struct Exit {
    /// What must start where the edge ends, and where the daughter does.
    key: Key,
    next: Key,
    symbol: Symbol,
    step: StepId,
}

/// What is known of an item.
#[derive(Clone, Debug, Default)]
struct Known {
    moves: Range<u32>,
    exits: Range<u32>,
}

/// What the engine keeps of a grammar.
pub(super) struct Spans {
    /// For each symbol, the symbols that can be its first daughter with words.
    corners: Groups<Symbol>,
    lookahead: Lookahead,
    /// By the number of an item.
    known: Vec<Known>,
    /// Likewise, the last column in which it had a row, from 1, and that row.
    last_rows: Vec<(u32, RowId)>,
    moves: Vec<Move>,
    exits: Vec<Exit>,
    /// The columns of all sentences so far.
    columns: u32,
}

impl Spans {
    pub fn new(items: &mut Items) -> Self {
        let (backbone, steps) = (&items.grammar.backbone, &items.tables.automaton.steps);
        let (mut mothers, mut pairs) = (Groups::empty(), Vec::new());
        let mut last = vec![Symbol::ANY; backbone.symbol_count()];
        for symbol in backbone.symbols() {
            let (first, initials) = (pairs.len(), items.initials[symbol.index()].iter());
            let own = initials.map(|initial| steps[initial.step].mother);
            let own = own.filter(|it| std::mem::replace(&mut last[it.index()], symbol) != symbol);
            pairs.extend(own.map(|mother| (mother, symbol)));
            mothers.push(pairs[first..].iter().map(|pair| pair.0));
        }
        let keyed = pairs.iter().map(|&(mother, corner)| (mother.index(), corner));
        let corners = Groups::new(backbone.symbol_count(), keyed);
        let (known, last_rows, moves, exits) = Default::default();
        Self {
            corners,
            lookahead: Lookahead::new(items, mothers),
            known,
            last_rows,
            moves,
            exits,
            columns: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        // Columns count as memory, so that their numbers never come round again.
        self.lookahead.bytes() + self.moves.len() * size_of::<Move>() + (self.columns / 16) as usize
    }

    /// Lists the moves and the exits of an item that is met for the first time.
    #[cold]
    fn describe(&mut self, items: &mut Items, item: Item) -> Outcome<Known> {
        let (automaton, first) = (&items.tables.automaton, (self.moves.len(), self.exits.len()));
        let mut add = |items: &Items, mother, id: StepId, other| {
            let next = self.lookahead.key_after(items, id);
            self.moves.push(Move { mother, next, step: id, other, result: None });
        };
        if item.head.is_passive() {
            for initial in &items.initials[item.head.symbol().index()] {
                if items.may_take(initial.structure, item.structure) {
                    let mother = automaton.steps[initial.step].mother;
                    add(items, mother, initial.step, initial.structure);
                }
            }
        } else {
            for &id in automaton.exits(item.head.state()) {
                let step = &automaton.steps[id];
                if items.seeks(id, item.structure)? {
                    let (key, symbol) = (self.lookahead.key(id, step.symbol), step.symbol);
                    let next = self.lookahead.key_after(items, id);
                    self.exits.push(Exit { key, next, symbol, step: id });
                    let empties = items.empties(step.symbol).iter();
                    for &empty in empties.filter(|&&it| items.may_take(item.structure, it)) {
                        add(items, Symbol::ANY, id, empty);
                    }
                }
            }
        }
        let moves = first.0 as u32..self.moves.len() as u32;
        Ok(Known { moves, exits: first.1 as u32..self.exits.len() as u32 })
    }
}
