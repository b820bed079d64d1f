//! All that one thread needs to read and parse sentences.

use super::Program;
use super::chart::{Engine, Parse, Settings, Stopped};
use super::forest::Packed;
use super::prune::{Scratch, parse_narrowed};
use super::sentence::{Given, Leeway, TokenisedSentence, Tokeniser, WordIndex};
use super::words::{Analyser, Exceeded, Word};

/// It keeps its memory, and what it learns of words and features, between sentences.
pub(crate) struct Worker<'g> {
    program: &'g Program,
    analyser: Analyser<'g>,
    /// The engine for sentences without tags, and that for sentences with them.
    engines: [Option<Engine<'g>>; 2],
    scratch: Scratch,
}

impl<'g> Worker<'g> {
    pub fn new(program: &'g Program) -> Self {
        let (engines, scratch) = Default::default();
        Self { program, analyser: program.analyser(), engines, scratch }
    }

    /// The ways to read a sentence, the likeliest first. There is at least one.
    pub fn read(
        &mut self,
        lexicon: &WordIndex,
        given: Given,
        leeway: Leeway,
    ) -> Vec<TokenisedSentence> {
        Tokeniser::new(lexicon, &mut self.analyser, given, leeway).read()
    }

    /// All readings of a word in NFC.
    pub fn analyse(&mut self, word: &str) -> Result<Word, Exceeded> {
        self.analyser.word(word)
    }

    /// Parses the first of the `ways` to read a sentence that is not rejected, or else the first.
    pub fn parse_any(
        &mut self,
        ways: Vec<TokenisedSentence>,
        settings: Settings,
    ) -> (TokenisedSentence, Parse) {
        let (mut first, settings) = (None, settings.with_clock_running());
        for way in ways {
            let parse = self.parse(&way, settings);
            if !parse.is_rejected() {
                return (way, parse);
            }
            first.get_or_insert((way, parse));
        }
        first.expect("there is a way to read each sentence")
    }

    pub fn parse(&mut self, sentence: &TokenisedSentence, settings: Settings) -> Parse {
        let (grammar, settings) = (self.program.analysed(), settings.with_clock_running());
        if let Some((word, exceeded)) = &sentence.stopped {
            let finding = exceeded.finding(word, &grammar.model);
            return Parse::without_chart(Err(Stopped(Box::new(finding))));
        }
        if sentence.words.iter().any(|token| token.is_unknown) {
            return Parse::rejected();
        }
        if let Some(latent) = settings.prune.then(|| self.program.latent()).flatten() {
            let lattice = sentence.lattice(grammar, &latent.lexicon);
            if let Some(parse) = latent.parse(grammar, &lattice, settings, &mut self.scratch) {
                return parse;
            }
        }
        let program = self.program.for_sentence(sentence);
        let (engine, lattice) =
            (&mut self.engines[usize::from(sentence.has_tags())], program.lattice(sentence));
        let engine = engine.get_or_insert_with(|| program.engine(settings));
        let mut parse = |settings| {
            engine.settings = settings;
            engine.parse_words(&lattice)
        };
        match settings.prune {
            true => {
                parse_narrowed(grammar.model.gaps.map(|gaps| gaps.most as usize), settings, parse)
            }
            false => parse(settings),
        }
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        if let Some(engine) = self.engines.iter_mut().flatten().last() {
            engine.recycle(forest);
        }
    }
}
