//! Counts with context-free rules: left-corner parsing, with a word of lookahead (Moore 2000).
//!
//! Edges are built by their end, and those with one end from the shortest up. The edges of one item
//! and one end are a row, so a unification is looked up once for all their starts.

mod columns;

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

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
    /// A symbol that must start at the next word, or `ANY`.
    next: Symbol,
    step: StepId,
    /// The structure of the other edge.
    other: StructureId,
    /// Once it has been worked out.
    result: Option<Option<Item>>,
}

/// What is known of an item, for all sentences but for its row.
#[derive(Clone, Debug, Default)]
struct Known {
    /// The last column in which it had a row, from 1, and that row.
    row: (u32, RowId),
    moves: Range<u32>,
    exits: Range<u32>,
}

/// What the engine keeps of a grammar.
pub(super) struct Spans {
    /// For each symbol, the symbols that can be its first daughter with words.
    corners: Groups<Symbol>,
    /// The same, the other way round.
    mothers: Groups<Symbol>,
    /// For a word's symbol, all symbols that can start with it.
    ancestors: FxHashMap<Symbol, FixedBitSet>,
    /// By the number of an item.
    known: Vec<Known>,
    moves: Vec<Move>,
    exits: Vec<(Symbol, StepId)>,
    /// The columns of all sentences so far.
    columns: u32,
}

impl Spans {
    pub fn new(items: &Items) -> Self {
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
        let (ancestors, known, moves, exits) = Default::default();
        Self { corners, mothers, ancestors, known, moves, exits, columns: 0 }
    }

    pub fn bytes(&self) -> usize {
        let ancestors = self.ancestors.values().next().map_or(0, |set| set.len() / 8);
        // Columns count as memory, so that their numbers never come round again.
        self.ancestors.len() * ancestors
            + self.moves.len() * size_of::<Move>()
            + (self.columns / 16) as usize
    }

    fn ancestors(&mut self, symbol: Symbol, count: usize) -> &FixedBitSet {
        self.ancestors.entry(symbol).or_insert_with(|| {
            let (mut set, mut pending) = (FixedBitSet::with_capacity(count), vec![symbol]);
            set.extend([symbol.index(), Symbol::ANY.index()]);
            while let Some(symbol) = pending.pop() {
                pending
                    .extend(self.mothers[symbol.index()].iter().filter(|it| !set.put(it.index())));
            }
            set
        })
    }

    /// Lists the moves and the exits of an item that is met for the first time.
    #[cold]
    fn describe(&mut self, items: &mut Items, item: Item) -> Outcome<Known> {
        let (automaton, first) = (&items.tables.automaton, (self.moves.len(), self.exits.len()));
        let mut add = |items: &Items, mother, id: StepId, other| {
            let only = automaton.steps[id].to.filter(|&to| automaton.exits(to).len() == 1);
            let next = only.map(|to| automaton.first_step(to).symbol);
            let next = next.filter(|&next| items.empties(next).is_empty()).unwrap_or(Symbol::ANY);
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
                    self.exits.push((step.symbol, id));
                    let empties = items.empties(step.symbol).iter();
                    for &empty in empties.filter(|&&it| items.may_take(item.structure, it)) {
                        add(items, Symbol::ANY, id, empty);
                    }
                }
            }
        }
        let moves = first.0 as u32..self.moves.len() as u32;
        Ok(Known { row: Default::default(), moves, exits: first.1 as u32..self.exits.len() as u32 })
    }
}
