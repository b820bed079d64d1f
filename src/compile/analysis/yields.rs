//! The fewest and the most words under each rule and category (thesis 5.2.2.2 and 5.2.2.3).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Backbone, Symbol};
use crate::grammar::model::{Entry, Model, Repeat, Term};

/// The least and the most words that something can cover. Features and order are ignored, so the
/// true range may be narrower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Yield {
    pub least: u64,
    /// It is [`Yield::UNBOUNDED`] if a recursive rule or a repeated daughter can add words without
    /// end.
    pub most: u64,
}

impl Yield {
    pub const UNBOUNDED: u64 = u64::MAX;
    pub const EMPTY: Self = Self { least: 0, most: 0 };

    fn exactly(words: usize) -> Self {
        Self { least: words as u64, most: words as u64 }
    }

    /// The yield of two daughters together.
    pub fn and(self, other: Self) -> Self {
        Self {
            least: self.least.saturating_add(other.least),
            most: self.most.saturating_add(other.most),
        }
    }

    fn or(self, other: Option<Self>) -> Self {
        other.map_or(self, |o| Self { least: self.least.min(o.least), most: self.most.max(o.most) })
    }
}

/// The yield of each symbol and production, or `None` where it derives no string.
#[derive(Clone, Debug)]
pub(crate) struct Yields {
    symbols: Vec<Option<Yield>>,
    productions: Vec<Option<Yield>>,
}

impl Yields {
    pub fn new(model: &Model, backbone: &Backbone) -> Self {
        // Word rules can join entries of several words, as often as they like.
        let has_type = |piece: &Term, entry: &Entry| {
            let symbols = [piece, &entry.category].map(|term| backbone.symbol(term));
            symbols[0] == symbols[1] || symbols.contains(&Symbol::ANY)
        };
        let mut long = model.entries.iter().filter(|entry| entry.words.len() > 1);
        let pieces = || model.word_rules.iter().flat_map(|rule| rule.categories().skip(1));
        let is_joined = long.any(|entry| pieces().any(|piece| has_type(piece, entry)));
        let made = Yield { least: 1, most: if is_joined { Yield::UNBOUNDED } else { 1 } };
        let lexical = |symbol| match backbone.words(symbol) {
            Some(words) => Some(Yield::exactly(words.len())),
            None => {
                let sizes = backbone.entries(symbol).map(|entry| model.entries[entry].words.len());
                sizes.fold(backbone.is_made(symbol).then_some(made), |all, size| {
                    Some(Yield::exactly(size).or(all))
                })
            }
        };
        let lexical: Vec<_> = backbone.symbols().map(lexical).collect();
        let mut yields = Self {
            symbols: vec![None; lexical.len()],
            productions: vec![None; backbone.production_count()],
        };
        yields.find_least(backbone, &lexical);
        yields.find_most(backbone, &lexical);
        for production in 0..backbone.production_count() {
            yields.productions[production] = yields.sum(backbone.daughters(production));
        }
        yields
    }

    /// Finds the least yields, by Knuth's generalisation of Dijkstra's algorithm. The maxima are
    /// left unbounded here.
    fn find_least(&mut self, backbone: &Backbone, lexical: &[Option<Yield>]) {
        let mut heap: BinaryHeap<_> = backbone
            .symbols()
            .filter_map(|s| Some(Reverse((lexical[s.index()]?.least, s))))
            .collect();
        let offer = |yields: &mut Self, heap: &mut BinaryHeap<_>, production: usize| {
            let mother = backbone.mother(production);
            if yields.productions[production].is_none() {
                yields.productions[production] = yields.sum(backbone.daughters(production));
                if let (Some(found), None) = (yields.productions[production], yields.symbol(mother))
                {
                    heap.push(Reverse((found.least, mother)));
                }
            }
        };
        // For each production, this counts the daughters whose yield is not yet known. The
        // production is summed when the count reaches 0. One with an optional or repeated daughter
        // starts at 0, and is tried again whenever a daughter becomes known.
        let mut unknown = Vec::with_capacity(backbone.production_count());
        for production in 0..backbone.production_count() {
            let daughters = backbone.daughters(production);
            let needs_all = daughters.iter().all(|daughter| daughter.1 == Repeat::Once);
            unknown.push(if needs_all { daughters.len() as u8 } else { 0 });
            if unknown[production] == 0 {
                offer(self, &mut heap, production);
            }
        }
        while let Some(Reverse((least, symbol))) = heap.pop() {
            if self.symbol(symbol).is_none() {
                self.symbols[symbol.index()] = Some(Yield { least, most: Yield::UNBOUNDED });
                for production in backbone.uses(symbol) {
                    unknown[production] = unknown[production].saturating_sub(1);
                    if unknown[production] == 0 {
                        offer(self, &mut heap, production);
                    }
                }
            }
        }
    }

    /// Finds the greatest yields, each symbol after all that it can dominate. A symbol on or above
    /// a cycle is never reached in this order, and so stays unbounded.
    fn find_most(&mut self, backbone: &Backbone, lexical: &[Option<Yield>]) {
        let mut unbounded_daughters = vec![0_usize; lexical.len()];
        for production in
            (0..backbone.production_count()).filter(|&p| self.productions[p].is_some())
        {
            unbounded_daughters[backbone.mother(production).index()] +=
                backbone.daughters(production).len();
        }
        let mut ready: Vec<_> =
            backbone.symbols().filter(|s| unbounded_daughters[s.index()] == 0).collect();
        while let Some(symbol) = ready.pop() {
            let ways = backbone.productions(symbol).filter_map(|p| self.sum(backbone.daughters(p)));
            self.symbols[symbol.index()] =
                ways.fold(lexical[symbol.index()], |all, way| Some(way.or(all)));
            for production in backbone.uses(symbol).filter(|&p| self.productions[p].is_some()) {
                let mother = backbone.mother(production);
                unbounded_daughters[mother.index()] -= 1;
                if unbounded_daughters[mother.index()] == 0 {
                    ready.push(mother);
                }
            }
        }
    }

    pub fn symbol(&self, symbol: Symbol) -> Option<Yield> {
        self.symbols[symbol.index()]
    }

    /// The yield of a production; those of the model's rules come first.
    pub fn production(&self, production: usize) -> Option<Yield> {
        self.productions[production]
    }

    /// The yield of a daughter, with all its copies.
    #[inline(always)]
    pub fn daughter(&self, symbol: Symbol, repeat: Repeat) -> Option<Yield> {
        let one = self.symbol(symbol);
        let many = |one: Yield| if one.most == 0 { 0 } else { Yield::UNBOUNDED };
        match repeat {
            Repeat::Once => one,
            Repeat::Optional => Some(Yield::EMPTY.or(one)),
            Repeat::Star | Repeat::Splice => Some(Yield { least: 0, most: one.map_or(0, many) }),
            Repeat::Plus => one.map(|one| Yield { least: one.least.max(1), most: many(one) }),
        }
    }

    /// The yield of some daughters together.
    pub fn sum(&self, daughters: &[(Symbol, Repeat)]) -> Option<Yield> {
        let mut all = Yield::EMPTY;
        for &(symbol, repeat) in daughters {
            all = all.and(self.daughter(symbol, repeat)?);
        }
        Some(all)
    }
}
