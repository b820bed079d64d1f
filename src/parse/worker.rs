//! All that one thread needs to read and parse sentences.

use std::time::Instant;

use super::Program;
use super::chart::{Engine, Parse, Settings, Stopped};
use super::forest::{Count, Packed};
use super::sentence::{Given, Leeway, Lexicon, Reader, Sentence};
use super::words::{Analyser, Exceeded, Word};

/// It keeps its memory, and what it learns of words and features, between sentences.
pub(crate) struct Worker<'g> {
    program: &'g Program,
    analyser: Analyser<'g>,
    /// For sentences without tags and with them, once one has come.
    engines: [Option<Engine<'g>>; 2],
    /// The one that parsed last.
    last: usize,
}

impl<'g> Worker<'g> {
    pub fn new(program: &'g Program) -> Self {
        Self { program, analyser: program.analyser(), engines: [None, None], last: 0 }
    }

    /// The ways to read a sentence, the likeliest first. There is at least one.
    pub fn read(&mut self, lexicon: &Lexicon, given: Given, leeway: Leeway) -> Vec<Sentence> {
        Reader::new(lexicon, &mut self.analyser, given, leeway).read()
    }

    /// All readings of a word in NFC.
    pub fn analyse(&mut self, word: &str) -> Result<Word, Exceeded> {
        self.analyser.word(word)
    }

    /// Parses the first of the `ways` to read a sentence that is not rejected, or else the first.
    pub fn parse_any(&mut self, ways: Vec<Sentence>, settings: Settings) -> (Sentence, Parse) {
        let (mut first, start) = (None, Instant::now());
        for way in ways {
            let spent = if first.is_some() { start.elapsed() } else { Default::default() };
            let timeout = settings.timeout.map(|timeout| timeout.saturating_sub(spent));
            let parse = self.parse(&way, Settings { timeout, ..settings });
            if !parse.count.as_ref().is_ok_and(Count::is_zero) {
                return (way, parse);
            }
            first.get_or_insert((way, parse));
        }
        first.expect("there is a way to read each sentence")
    }

    pub fn parse(&mut self, sentence: &Sentence, settings: Settings) -> Parse {
        if let Some((word, exceeded)) = &sentence.stopped {
            let finding = exceeded.finding(word, &self.program.analysed().model);
            return Parse::without_chart(Err(Stopped(Box::new(finding))));
        }
        if sentence.words.iter().any(|token| token.is_unknown) {
            return Parse::without_chart(Ok(Count::ZERO));
        }
        let program = self.program.for_sentence(sentence);
        self.last = usize::from(sentence.has_tags());
        let engine = self.engines[self.last].get_or_insert_with(|| program.engine(settings));
        engine.settings = settings;
        engine.parse_words(&program.lattice(sentence))
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        if let Some(engine) = &mut self.engines[self.last] {
            engine.recycle(forest);
        }
    }
}
