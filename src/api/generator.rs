//! Sentences of a grammar.

use std::ops::ControlFlow;

use crate::grammar::model::WordId;
use crate::parse::chart::{Settings, Stopped};
use crate::tools::generate::{End, Receiver, orders, sample, shortest};
use crate::{Diagnostic, Grammar, Words};

/// Makes sentences of a grammar. Each one parses.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"a\", \"b\"")?;
/// let mut sentences = Vec::new();
/// grammar.generator().sentences(|words| {
///     sentences.push(words.join(" "));
///     ControlFlow::Continue(())
/// })?;
/// assert!(sentences.contains(&"a b".to_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    grammar: Grammar,
    settings: Settings,
    max_words: Option<usize>,
    seed: Option<u64>,
}

/// Why a [`Generator`] gave no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// There is no more.
    Exhausted,
    /// The receiver wanted no more.
    Enough,
    /// Long work found nothing more of up to this many words, and no longer sentence was tried.
    GaveUp(usize),
}

impl Grammar {
    /// A generator of its sentences, the shortest first.
    pub fn generator(&self) -> Generator {
        let (grammar, settings) = (self.clone(), Settings::default());
        Generator { grammar, settings, max_words: None, seed: None }
    }
}

impl Generator {
    /// Makes only sentences of up to this many words.
    pub fn max_words(mut self, words: usize) -> Self {
        self.max_words = Some(words);
        self
    }

    /// Draws sentences at random. A seed always gives the same ones.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Sets the most edges in one chart.
    pub fn max_edges(mut self, edges: u64) -> Self {
        self.settings.max_edges = edges;
        self
    }

    /// Gives `each` one sentence after another. It fails at a limit.
    pub fn sentences(
        &self,
        mut each: impl FnMut(&[&str]) -> ControlFlow<()>,
    ) -> Result<Ending, Diagnostic> {
        let Self { ref grammar, settings, max_words, .. } = *self;
        self.run(&mut each, |receiver| match self.seed {
            Some(seed) => sample(grammar.program(), settings, max_words, seed, receiver),
            None => shortest(grammar.program(), settings, max_words, receiver),
        })
    }

    /// Gives `each` every order of `words` that the grammar accepts: the heaviest first, and those
    /// that tie alphabetically. It fails at a limit.
    pub fn orders(
        &self,
        words: &Words,
        mut each: impl FnMut(&[&str]) -> ControlFlow<()>,
    ) -> Result<Ending, Diagnostic> {
        self.weighted_orders(words, |order, _| each(order))
    }

    /// Like [`orders`](Self::orders), each with the natural logarithm of its best parse's weight.
    pub fn weighted_orders(
        &self,
        words: &Words,
        mut each: impl FnMut(&[&str], f64) -> ControlFlow<()>,
    ) -> Result<Ending, Diagnostic> {
        let vocabulary = &self.grammar.analysed().model.vocabulary;
        let weight = std::cell::Cell::new(0.0);
        match words.iter().map(|word| vocabulary.find_word(word)).collect::<Option<Vec<_>>>() {
            Some(ids) => self.run(&mut |order| each(order, weight.get()), |receiver| {
                orders(self.grammar.program(), self.settings, &ids, &mut |order, cost| {
                    weight.set(cost.log_weight());
                    receiver(order)
                })
            }),
            None => Ok(Ending::Exhausted),
        }
    }

    fn run(
        &self,
        each: &mut dyn FnMut(&[&str]) -> ControlFlow<()>,
        search: impl FnOnce(Receiver<'_>) -> Result<(), End>,
    ) -> Result<Ending, Diagnostic> {
        let vocabulary = &self.grammar.analysed().model.vocabulary;
        let ended = search(&mut |sentence: &[WordId]| {
            let words: Vec<_> = sentence.iter().map(|&word| vocabulary.word(word)).collect();
            each(&words).continue_value().ok_or(End::Enough)
        });
        match ended {
            Ok(()) => Ok(Ending::Exhausted),
            Err(End::Enough) => Ok(Ending::Enough),
            Err(End::Idle(words)) => Ok(Ending::GaveUp(words)),
            Err(End::Stopped(Stopped(finding))) => {
                Err(Diagnostic::new(*finding, self.grammar.sources()))
            }
        }
    }
}
