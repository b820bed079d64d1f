//! All that one thread needs to read and parse sentences.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::chart::{Engine, Parse, Settings, Stopped};
use super::forest::{Count, Packed};
use super::prune::{Scratch, parse_narrowed};
use super::sentence::{Given, Leeway, Lexicon, Sentence, Tokeniser};
use super::words::{Analyser, Exceeded, Word};
use super::{Program, Route};

/// It keeps its memory, and what it learns of words and features, between sentences.
pub(crate) struct Worker<'g> {
    program: &'g Program,
    analyser: Analyser<'g>,
    /// By whether sentences have tags, and by the bound that pruning sets on their gaps.
    engines: FxHashMap<(bool, Option<usize>), Engine<'g>>,
    /// The one that parsed last.
    last: (bool, Option<usize>),
    scratch: Scratch,
}

impl<'g> Worker<'g> {
    pub fn new(program: &'g Program) -> Self {
        let (engines, last, scratch) = Default::default();
        Self { program, analyser: program.analyser(), engines, last, scratch }
    }

    /// The ways to read a sentence, the likeliest first. There is at least one.
    pub fn read(&mut self, lexicon: &Lexicon, given: Given, leeway: Leeway) -> Vec<Sentence> {
        Tokeniser::new(lexicon, &mut self.analyser, given, leeway).read()
    }

    /// All readings of a word in NFC.
    pub fn analyse(&mut self, word: &str) -> Result<Word, Exceeded> {
        self.analyser.word(word)
    }

    /// Parses the first of the `ways` to read a sentence that is not rejected, or else the first.
    pub fn parse_any(
        &mut self,
        ways: Vec<Sentence>,
        settings: Settings,
    ) -> (Sentence, Route, Parse) {
        let (mut first, start) = (None, Instant::now());
        for way in ways {
            let spent = if first.is_some() { start.elapsed() } else { Default::default() };
            let timeout = settings.timeout.map(|timeout| timeout.saturating_sub(spent));
            let (route, parse) = self.parse(&way, Settings { timeout, ..settings });
            if !parse.count.as_ref().is_ok_and(Count::is_zero) {
                return (way, route, parse);
            }
            first.get_or_insert((way, route, parse));
        }
        first.expect("there is a way to read each sentence")
    }

    pub fn parse(&mut self, sentence: &Sentence, settings: Settings) -> (Route, Parse) {
        let (grammar, mut route) = (self.program.analysed(), Route::Chart(None));
        if let Some((word, exceeded)) = &sentence.stopped {
            let finding = exceeded.finding(word, &grammar.model);
            return (route, Parse::without_chart(Err(Stopped(Box::new(finding)))));
        }
        if sentence.words.iter().any(|token| token.is_unknown) {
            return (route, Parse::without_chart(Ok(Count::ZERO)));
        }
        if !settings.prune {
            return (route, self.run_chart(sentence, None, settings));
        }
        let Some(latent) = self.program.latent() else {
            let parse = parse_narrowed(grammar, settings, |gaps, settings| {
                route = Route::Chart(gaps);
                self.run_chart(sentence, gaps, settings)
            });
            return (route, parse);
        };
        let lattice = sentence.lattice(grammar, &latent.lexicon);
        match latent.parse(&grammar.model, &lattice, settings, &mut self.scratch) {
            Some(parse) => (Route::Latent, parse),
            None => (route, self.run_chart(sentence, None, settings)),
        }
    }

    fn run_chart(&mut self, sentence: &Sentence, gaps: Option<usize>, settings: Settings) -> Parse {
        let program = self.program.on(Route::Chart(gaps), sentence);
        self.last = (sentence.has_tags(), gaps);
        let engine = self.engines.entry(self.last).or_insert_with(|| program.engine(settings));
        engine.settings = settings;
        engine.parse_words(&program.lattice(sentence))
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        if let Some(engine) = self.engines.get_mut(&self.last) {
            engine.recycle(forest);
        }
    }
}
