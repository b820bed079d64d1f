//! The rows of active edges, by where they end and by the symbol that they seek.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::lookahead::Key;
use crate::compile::analysis::{Groups, Symbol};
use crate::grammar::features::CheckVector;
use crate::parse::chart::counter::items::Items;
use crate::parse::chart::structures::StructureId;
use crate::parse::tables::StepId;

/// A row of active edges, and one step that they can take.
#[derive(Clone, Copy, Default)]
pub(super) struct Waiting {
    pub structure: StructureId,
    pub step: StepId,
    /// What must start where the daughter ends.
    pub next: Key,
    /// Its number among the rows of the sentence.
    pub row: u32,
}

/// Each list lies in one piece, so the quick check runs through it at the speed of the cache.
pub(super) struct Waitlists {
    /// Those of the present column, with their symbols, and how many each symbol has.
    new: Vec<(Symbol, Waiting)>,
    sought: FixedBitSet,
    sizes: Vec<u32>,
    /// For each closed column, its symbols in order, each with the bounds of its list.
    lists: Groups<(Symbol, u32, u32)>,
    waiting: Vec<Waiting>,
    /// What each of those excludes, if there are features.
    excluded: Vec<CheckVector>,
}

impl Waitlists {
    pub fn new(symbols: usize) -> Self {
        Self {
            new: Vec::with_capacity(256),
            sought: FixedBitSet::with_capacity(symbols),
            sizes: vec![0; symbols],
            lists: Groups::empty(),
            waiting: Vec::with_capacity(1024),
            excluded: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, symbol: Symbol, waiting: Waiting) {
        self.new.push((symbol, waiting));
    }

    /// Makes the lists of the present column, and gives the symbols that are sought at its end.
    pub fn close(&mut self, items: &Items, sought: &mut Vec<Symbol>) {
        for (symbol, _) in &self.new {
            self.sought.insert(symbol.index());
            self.sizes[symbol.index()] += 1;
        }
        let (first, mut end) = (self.waiting.len(), self.waiting.len() as u32);
        sought.extend(self.sought.ones().map(|symbol| Symbol(symbol as u32)));
        self.lists.push(sought.iter().map(|&symbol| {
            let start = end;
            end += std::mem::replace(&mut self.sizes[symbol.index()], start);
            (symbol, start, end)
        }));
        self.waiting.resize(end as usize, Waiting::default());
        for (symbol, waiting) in self.new.drain(..) {
            let next = &mut self.sizes[symbol.index()];
            self.waiting[*next as usize] = waiting;
            *next += 1;
        }
        sought.iter().for_each(|symbol| self.sizes[symbol.index()] = 0);
        self.sought.clear();
        if items.tables.has_features {
            let new = self.waiting[first..].iter();
            self.excluded.extend(new.map(|waiting| items.check_vector(waiting.structure)));
        }
    }

    /// The list of those that end at `end` and seek `symbol`.
    #[inline]
    pub fn list(&self, end: usize, symbol: Symbol) -> Range<usize> {
        let lists = &self.lists[end];
        let found = lists.binary_search_by_key(&symbol, |list| list.0);
        found.map_or(0..0, |at| lists[at].1 as usize..lists[at].2 as usize)
    }

    /// Takes from `list` the next one that the quick check lets take what is `shown`.
    #[inline]
    pub fn next(&self, list: &mut Range<usize>, shown: &CheckVector) -> Option<Waiting> {
        if let Some(excluded) = self.excluded.get(list.clone()) {
            list.start += excluded.iter().position(|it| !it.overlaps(shown))?;
        }
        list.next().map(|at| self.waiting[at])
    }
}
