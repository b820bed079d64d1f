//! One reading of a word, as the rules and entries that it uses.

use std::ops::Range;

use crate::base::source::Origin;
use crate::grammar::model::{Constraint, Factor, Model, Preference, Term, TypeId};

/// How a word rule, a pattern or a tag makes a word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    /// In preorder, so the first is the whole word. A reading may be too deep to recurse on.
    pub pieces: Vec<Piece>,
}

/// A word, or a run of its letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub by: By,
    /// The index of the piece that this one is part of, and its place in that one's word rule.
    pub mother: Option<(usize, u8)>,
    /// Bytes of the word as it was typed.
    pub letters: Range<usize>,
}

/// What licenses a piece. The numbers are indices in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum By {
    Entry(u32),
    WordRule(u32),
    Pattern(u32),
    /// Letters that stand in the mother's word rule.
    Quoted,
    /// The input's tag, for a word that has no reading of that type.
    Tag(TypeId),
}

/// What an entry, a word rule and a pattern have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Statement<'m> {
    pub category: &'m Term,
    pub category_at: Origin,
    pub constraints: &'m [Constraint],
    pub preferences: &'m [Preference],
    pub weight: Factor,
    pub at: Origin,
}

impl By {
    /// The statement behind it, unless it is quoted letters or a tag.
    pub fn statement(self, model: &Model) -> Option<Statement<'_>> {
        macro_rules! statement {
            ($of:expr, $category:ident, $category_at:ident) => {
                Some(Statement {
                    category: &$of.$category,
                    category_at: $of.$category_at,
                    constraints: &$of.constraints,
                    preferences: &$of.preferences,
                    weight: $of.weight,
                    at: $of.at,
                })
            };
        }
        match self {
            Self::Entry(n) => statement!(model.entries[n as usize], category, category_at),
            Self::WordRule(n) => statement!(model.word_rules[n as usize], mother, mother_at),
            Self::Pattern(n) => statement!(model.patterns[n as usize], category, category_at),
            Self::Quoted | Self::Tag(_) => None,
        }
    }
}

impl Reading {
    /// What licenses the whole word.
    pub fn by(&self) -> By {
        self.pieces[0].by
    }

    /// The statements that it uses, each as often as it does. The word carries the lexical
    /// constraints and preferences of them all, and their weights.
    pub fn statements<'m>(&self, model: &'m Model) -> impl Iterator<Item = Statement<'m>> {
        self.pieces.iter().filter_map(|piece| piece.by.statement(model))
    }

    /// The pieces just under `piece`, from left to right, each with its place in the word rule.
    pub fn under(&self, piece: usize) -> impl Iterator<Item = (usize, u8)> {
        let mothers = self.pieces.iter().enumerate().skip(piece + 1);
        let below = mothers.map_while(move |(index, below)| {
            below.mother.filter(|&(mother, _)| mother >= piece).map(|mother| (index, mother))
        });
        below
            .filter_map(move |(index, (mother, place))| (mother == piece).then_some((index, place)))
    }
}
