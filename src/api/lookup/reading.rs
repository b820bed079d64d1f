//! One reading of a word, and its pieces.

use std::fmt;
use std::sync::Arc;

use crate::base::source::Location;
use crate::grammar::sounds::SoundRule;
use crate::parse::glosses::Glossed;
use crate::parse::tree::{Pieces, ValueGraph, notation};
use crate::parse::words::{self, By};
use crate::render::table::without_unknowns;
use crate::{Grammar, Place};

/// One way to read a word: as an entry, by a pattern, or by a word rule with its pieces.
#[derive(Clone)]
pub struct Reading {
    grammar: Grammar,
    word: String,
    resolved: Arc<(Pieces, ValueGraph)>,
    depths: Vec<usize>,
}

impl Reading {
    pub(super) fn new(grammar: &Grammar, word: String, reading: words::WordAnalysis) -> Self {
        let mut depths = Vec::with_capacity(reading.pieces.len());
        for piece in &reading.pieces {
            depths.push(piece.mother.map_or(0, |(mother, _)| depths[mother] + 1));
        }
        let resolved = Arc::new(Pieces::alone(reading, grammar.analysed()));
        Self { grammar: grammar.clone(), word, resolved, depths }
    }

    /// The word.
    pub fn word(&self) -> &str {
        &self.word
    }

    /// Its category, in the notation of grammars: `n[case: acc]`.
    pub fn category(&self) -> String {
        self.whole().category().unwrap_or_default()
    }

    /// Where its entry, pattern or word rule is written.
    pub fn place(&self) -> Place {
        self.whole().place()
    }

    /// Whether it uses a pattern, for the word or for a piece.
    pub fn is_guessed(&self) -> bool {
        self.all().any(Piece::is_guessed)
    }

    /// Its gloss by the Leipzig rules, such as `house-PL`, if the grammar glosses any of it.
    ///
    /// ```
    /// let source = r#"start(n)
    ///     n -> stem + plural
    ///     stem -> "ev"; gloss "house"
    ///     plural -> "l{A}r"; gloss "PL"
    ///     sounds {
    ///         "{A}" -> "e"
    ///     }"#;
    /// let grammar = gidlp::Grammar::from_source("toy", source)?;
    /// let reading = grammar.parser().lookup("evler")?.readings().next().unwrap();
    /// assert_eq!((&*reading.segmented(), reading.gloss()), ("ev-ler", Some("house-PL".into())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn gloss(&self) -> Option<String> {
        self.glossed().into_gloss()
    }

    /// The word with its joints marked as they are in its gloss: `ev-ler`, `s<um>ulat`.
    pub fn segmented(&self) -> String {
        self.glossed().segmented
    }

    pub(in crate::api) fn glossed(&self) -> Glossed {
        Glossed::new(&self.resolved.0.reading, &self.word, &self.grammar.analysed().model)
    }

    /// Whether its category can stand in a sentence, and is not only that of a piece.
    pub(in crate::api) fn is_word(&self) -> bool {
        let statement = self.resolved.0.reading.by().statement(&self.grammar.analysed().model);
        statement.is_none_or(|it| !self.grammar.with_lexicon(|own| own.is_piece(it.category)))
    }

    /// The underlying form, and then the form after each sound rule that changes it, with that rule.
    pub(super) fn derivation(&self) -> Vec<(String, Option<&SoundRule>)> {
        let model = &self.grammar.analysed().model;
        let derivation = words::derivation(&self.resolved.0.reading, &self.word, model);
        let Some((sounds, derivation)) = model.sounds.as_ref().zip(derivation) else {
            return Vec::new();
        };
        let steps = derivation.steps.iter().map(|(rule, form)| (form, Some(&sounds.rules[*rule])));
        let all = [(&derivation.underlying, None)].into_iter().chain(steps);
        all.map(|(form, rule)| (sounds.form_text(form), rule)).collect()
    }

    /// The name of the type at a path of its category, such as `agr.num`.
    pub(super) fn value(&self, path: &str) -> Option<&str> {
        let (pieces, values) = &*self.resolved;
        values.at_path(pieces.categories[0], path).map(|value| values.name(value))
    }

    /// Its pieces from left to right, each before those that it is made of. An entry has none.
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.all().skip(1)
    }

    pub(super) fn whole(&self) -> Piece<'_> {
        Piece { reading: self, index: 0 }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Piece<'_>> {
        (0..self.depths.len()).map(|index| Piece { reading: self, index })
    }
}

impl fmt::Debug for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reading({:?}, {})", self.word, self.category())
    }
}

/// A run of a word's letters in a [`Reading`].
#[derive(Clone, Copy)]
pub struct Piece<'r> {
    reading: &'r Reading,
    index: usize,
}

impl<'r> Piece<'r> {
    /// Its letters in the word, perhaps none.
    pub fn text(self) -> &'r str {
        &self.reading.word[self.own().letters.clone()]
    }

    /// Its category in this reading. Letters that a word rule quotes have none.
    pub fn category(self) -> Option<String> {
        self.tokens().map(|tokens| notation::grammar_text(&tokens))
    }

    /// The gloss of its entry, pattern or word rule.
    pub fn gloss(self) -> Option<&'r str> {
        self.own().by.gloss(&self.reading.grammar.analysed().model)
    }

    /// 1 for a piece of the word itself, 2 for a piece of such a piece, and so on.
    pub fn depth(self) -> usize {
        self.reading.depths[self.index]
    }

    /// Where its entry, pattern, word rule or quoted letters are written.
    pub fn place(self) -> Place {
        Place::new(self.at(), self.reading.grammar.sources())
    }

    /// Whether a pattern matched it.
    pub fn is_guessed(self) -> bool {
        matches!(self.own().by, By::Pattern(_))
    }

    /// Its gloss, which for the whole word is made of those of its pieces.
    pub(super) fn shown_gloss(self) -> Option<String> {
        if self.index == 0 { self.reading.gloss() } else { self.gloss().map(str::to_owned) }
    }

    /// Its category without the features of which nothing is known.
    pub(super) fn known_category(self) -> String {
        self.tokens()
            .map_or(String::new(), |tokens| notation::grammar_text(&without_unknowns(&tokens)))
    }

    fn tokens(self) -> Option<Vec<notation::NotationToken<'r>>> {
        let (pieces, values) = &*self.reading.resolved;
        let value = pieces.categories[self.index];
        (self.own().by != By::Quoted).then(|| notation::Tags::new(values, &[value]).tokens(value))
    }

    pub(super) fn own(self) -> &'r words::Morph {
        &self.reading.resolved.0.reading.pieces[self.index]
    }

    pub(super) fn written(self) -> Option<&'r str> {
        self.reading.resolved.0.reading.written(self.index, &self.reading.grammar.analysed().model)
    }

    pub(super) fn at(self) -> Location {
        self.reading
            .resolved
            .0
            .reading
            .place(self.index, &self.reading.grammar.analysed().model)
            .unwrap_or_default()
    }
}

impl fmt::Debug for Piece<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Piece({:?})", self.text())
    }
}
