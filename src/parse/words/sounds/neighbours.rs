//! Which pieces can follow which in a word, by the backbone of the word rules: the FIRST and FOLLOW
//! sets of their symbols. Empty pieces are skipped.

use super::limit::MAX_PIECES;
use crate::parse::words::symbols::PieceSymbol;
use crate::parse::words::tables::{DottedRuleId, WordTables};

/// A set of symbols. Several may share a bit, which only makes the search try more.
pub(super) type SymbolMask = u64;

/// The bit for the end of the word.
pub(super) const WORD_END: SymbolMask = 1 << 63;

pub(super) fn bit(symbol: PieceSymbol) -> SymbolMask {
    1 << (symbol.0 % 63)
}

#[derive(Debug)]
pub(super) struct Neighbours {
    /// What a word can start with.
    pub first: SymbolMask,
    /// For each symbol, what can follow it.
    pub follow: Vec<SymbolMask>,
    /// The most pieces with letters that a word can have, or one more than [`MAX_PIECES`].
    pub most_pieces: usize,
}

impl Neighbours {
    pub fn new(tables: &WordTables) -> Self {
        let count = tables.symbol_count;
        let mut may_be_empty = vec![false; count];
        tables.leaves(0, 0).for_each(|leaf| may_be_empty[leaf.symbol.index()] = true);
        let mut first: Vec<_> = (0..count as u32).map(PieceSymbol).map(bit).collect();
        let (mut follow, mut longest) = (vec![0; count], vec![1; count]);
        tables.rules.iter().for_each(|(mother, _)| follow[mother.index()] = WORD_END);
        // For each dotted rule, what can come next, and the most pieces up to the end of the rule.
        let (mut ahead, mut left) = (vec![0; tables.states.len()], vec![0; tables.states.len()]);
        loop {
            let before = (first.clone(), follow.clone(), longest.clone());
            for (index, state) in tables.states.iter().enumerate().rev() {
                let mother = tables.rules[state.rule as usize].0.index();
                let Some(symbol) = state.symbol.map(PieceSymbol::index) else {
                    ahead[index] = follow[mother];
                    continue;
                };
                let DottedRuleId(taken) = state.taken;
                let is_passed = state.skipped.is_some() || !state.filled && may_be_empty[symbol];
                ahead[index] = first[symbol] | if is_passed { ahead[index + 1] } else { 0 };
                follow[symbol] |= ahead[taken as usize];
                let later = if taken as usize == index { MAX_PIECES } else { left[index + 1] };
                left[index] = (longest[symbol] + later).min(MAX_PIECES + 1);
                longest[mother] = longest[mother].max(left[index]);
            }
            for symbol in 0..count {
                let corners = tables.corners[symbol].iter();
                first[symbol] |= corners.fold(0, |all, corner| all | first[corner.index()]);
            }
            if (&first, &follow, &longest) == (&before.0, &before.1, &before.2) {
                break;
            }
        }
        let first = tables.rules.iter().fold(0, |all, (mother, _)| all | first[mother.index()]);
        Self { first, follow, most_pieces: longest.into_iter().max().unwrap_or(0) }
    }
}
