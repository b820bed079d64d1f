//! The symbols of the word chart, which are categories without their features, and sets of them.

use super::reading::By;
use crate::compile::analysis::{Groups, bits};

/// A nonterminal or terminal of the word rules' context-free backbone. All categories whose types
/// could unify have one symbol, and each quoted string has its own. So pieces with different
/// symbols never unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PieceSymbol(pub u32);

impl PieceSymbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An entry, a pattern's match or quoted letters, from some position up to `end`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    pub by: By,
    pub symbol: PieceSymbol,
    pub end: u32,
}

/// One of the sets in a [`SymbolSets`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SetId(usize);

/// Bit sets of symbols, all in one vector. The chart makes two for each position of a word, so one
/// allocation for each would be slow.
pub(super) struct SymbolSets {
    symbol_count: usize,
    words: Vec<u64>,
    pending: Vec<PieceSymbol>,
}

impl SymbolSets {
    pub fn new(symbol_count: usize) -> Self {
        Self { symbol_count, words: Vec::new(), pending: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.words.clear();
    }

    fn add(&mut self, word: u64) -> SetId {
        let start = self.words.len();
        self.words.resize(start + self.symbol_count.div_ceil(64), word);
        SetId(start)
    }

    /// The set of all symbols.
    pub fn full(&mut self) -> SetId {
        self.add(u64::MAX)
    }

    /// The set of `symbols` and of all that can be reached from them through `next`.
    pub fn closure(
        &mut self,
        symbols: impl Iterator<Item = PieceSymbol>,
        next: &Groups<PieceSymbol>,
    ) -> SetId {
        let set = self.add(0);
        self.pending.extend(symbols);
        while let Some(symbol) = self.pending.pop() {
            if !self.has(set, symbol) {
                self.words[set.0 + symbol.index() / 64] |= 1 << (symbol.index() % 64);
                self.pending.extend(&next[symbol.index()]);
            }
        }
        set
    }

    #[inline]
    pub fn has(&self, set: SetId, symbol: PieceSymbol) -> bool {
        self.words[set.0 + symbol.index() / 64] >> (symbol.index() % 64) & 1 != 0
    }

    pub fn members(&self, set: SetId) -> impl Iterator<Item = PieceSymbol> {
        let words = self.words[set.0..][..self.symbol_count.div_ceil(64)].iter().enumerate();
        let all = words.flat_map(|(index, &word)| bits(word).map(move |bit| 64 * index + bit));
        all.take_while(|&symbol| symbol < self.symbol_count)
            .map(|symbol| PieceSymbol(symbol as u32))
    }
}
