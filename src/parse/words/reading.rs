//! One reading of a word, as the rules and entries that it uses.

use std::ops::Range;

use crate::base::source::{Location, Origin};
use crate::grammar::model::{
    Constraint, Factor, Model, PieceFiller, Preference, Term, TypeId, WordPiece, Writer,
};

/// How a word rule, a pattern or a tag makes a word.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct WordAnalysis {
    /// The tree of pieces in preorder, so the first is the whole word. It is a flat list because
    /// the tree may be too deep for recursion.
    pub pieces: Vec<Morph>,
    /// If a tag makes the word, the category that it gives. No statement has that category.
    pub tag: Option<Term>,
}

/// One node of a [`WordAnalysis`]: the whole word, or a piece of it such as a stem.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Morph {
    pub by: By,
    /// The index of the piece that this one is part of, and its place in that one's word rule.
    pub mother: Option<(usize, u8)>,
    /// The bytes that it covers in the word as it was typed.
    pub letters: Range<usize>,
}

/// What licenses a piece. The numbers are indices in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum By {
    Entry(u32),
    WordRule(u32),
    Pattern(u32),
    /// Letters that the mother's word rule quotes, as `"s"` in `n -> stem + "s"`.
    Quoted,
    /// The input's tag, for a word that has no reading of that type.
    Tag(TypeId),
}

/// What an entry, a word rule and a pattern have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordStatement<'m> {
    pub category: &'m Term,
    pub category_at: Origin,
    pub constraints: &'m [Constraint],
    pub preferences: &'m [Preference],
    pub at: Origin,
}

impl By {
    /// Its name in JSON output.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Entry(_) => "entry",
            Self::WordRule(_) => "word-rule",
            Self::Pattern(_) => "pattern",
            Self::Quoted => "quoted",
            Self::Tag(_) => "tag",
        }
    }

    pub(super) fn weight(self, model: &Model) -> Factor {
        match self {
            Self::Entry(n) => model.entries[n as usize].weight,
            Self::WordRule(n) => model.word_rules[n as usize].weight,
            Self::Pattern(n) => model.patterns[n as usize].weight,
            Self::Quoted | Self::Tag(_) => Factor::ONE,
        }
    }

    pub fn gloss(self, model: &Model) -> Option<&str> {
        match self {
            Self::Entry(n) => model.entries[n as usize].gloss.as_deref(),
            Self::WordRule(n) => model.word_rules[n as usize].gloss.as_deref(),
            Self::Pattern(n) => model.patterns[n as usize].gloss.as_deref(),
            Self::Quoted | Self::Tag(_) => None,
        }
    }

    /// Its statement in the compiled form.
    pub fn text(self, model: &Model) -> Option<String> {
        let writer = Writer::new(&model.vocabulary);
        match self {
            Self::Entry(n) => Some(writer.entry(&model.entries[n as usize])),
            Self::WordRule(n) => Some(writer.word_rule(&model.word_rules[n as usize])),
            Self::Pattern(n) => Some(writer.pattern_entry(&model.patterns[n as usize])),
            Self::Quoted | Self::Tag(_) => None,
        }
    }

    /// The statement behind it, unless it is quoted letters or a tag.
    pub fn statement(self, model: &Model) -> Option<WordStatement<'_>> {
        macro_rules! statement {
            ($of:expr, $category:ident, $category_at:ident) => {
                Some(WordStatement {
                    category: &$of.$category,
                    category_at: $of.$category_at,
                    constraints: &$of.constraints,
                    preferences: &$of.preferences,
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

impl WordAnalysis {
    /// What licenses the whole word.
    pub fn by(&self) -> By {
        self.pieces[0].by
    }

    /// The statements that it uses, each as often as it does. The word carries the lexical
    /// constraints and preferences of them all, and their weights.
    pub fn statements<'m>(&self, model: &'m Model) -> impl Iterator<Item = WordStatement<'m>> {
        self.pieces.iter().filter_map(|piece| piece.by.statement(model))
    }

    /// The product of the weights of its pieces.
    pub fn weight(&self, model: &Model) -> Factor {
        let product: f64 = self.pieces.iter().map(|piece| piece.by.weight(model).get()).product();
        Factor::new(product.max(f64::MIN_POSITIVE)).unwrap_or_default()
    }

    /// The letters of an entry of at most one word, or of quoted letters, as the grammar writes them.
    pub fn written<'m>(&self, piece: usize, model: &'m Model) -> Option<&'m str> {
        match (self.pieces[piece].by, self.in_rule(piece, model).map(|own| &own.filler)) {
            (By::Entry(entry), _) => match model.entries[entry as usize].words[..] {
                [] => Some(""),
                [word] => Some(model.vocabulary.word(word)),
                _ => None,
            },
            (_, Some(PieceFiller::Letters(letters))) => Some(letters),
            _ => None,
        }
    }

    /// The pieces that have no smaller pieces, from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.pieces.len()).filter(|&piece| !matches!(self.pieces[piece].by, By::WordRule(_)))
    }

    /// The letters of a leaf before any sound rule or spelling. `typed` is the word.
    pub fn underlying<'t>(&self, leaf: usize, typed: &'t str, model: &'t Model) -> &'t str {
        let matched = || typed.get(self.pieces[leaf].letters.clone());
        self.written(leaf, model).or_else(matched).unwrap_or_default()
    }

    /// Where what licenses `piece` is written, unless that is a tag.
    pub fn place(&self, piece: usize, model: &Model) -> Option<Location> {
        let statement = self.pieces[piece].by.statement(model).map(|statement| statement.at);
        statement.or_else(|| Some(self.in_rule(piece, model)?.at)).map(|at| at.0)
    }

    /// The part of its mother's word rule that `piece` fills.
    fn in_rule<'m>(&self, piece: usize, model: &'m Model) -> Option<&'m WordPiece> {
        let (mother, place) = self.pieces[piece].mother?;
        let By::WordRule(rule) = self.pieces[mother].by else { return None };
        Some(&model.word_rules[rule as usize].pieces[usize::from(place)])
    }
}
