//! Sentences of a grammar.

use std::ops::ControlFlow;
use std::path::Path;

use crate::api::files::identity;
use crate::base::diagnostic::{Finding, Severity, SourceLines};
use crate::base::source::FileId;
use crate::parse::chart::Stopped;
use crate::tools::generate::{EarlyEnd, Request, Target, orders, sentences};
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
    request: Request,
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
    /// There is no more, but for sentences with a word of more than this many pieces.
    LongWordsLeftOut(usize),
}

/// See [`Grammar::generator`].
pub(super) fn generator(grammar: &Grammar) -> Generator {
    Generator { grammar: grammar.clone(), request: Request::default() }
}

impl Generator {
    /// Makes only sentences of up to this many words.
    pub fn max_words(mut self, words: usize) -> Self {
        self.request.max_words = Some(words);
        self
    }

    /// Draws sentences at random. A seed always gives the same ones.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = Some(seed);
        self
    }

    /// Sets the most edges in one chart.
    pub fn max_edges(mut self, edges: u64) -> Self {
        self.request.settings.max_edges = edges;
        self
    }

    /// Makes only [`sentences`](Self::sentences) of which some parse uses a rule or an entry on this
    /// `line`, from 1. `file` is a path to one of the grammar's files, or the end of its name.
    ///
    /// It fails if no one file is meant, or if there is no rule or entry on that line.
    pub fn using(mut self, file: impl AsRef<Path>, line: usize) -> Result<Self, Diagnostic> {
        let (sources, file) = (self.grammar.sources(), file.as_ref());
        let error = |message| Finding::other(Severity::Error, "no-statement", message);
        let fail = |finding| Err(Diagnostic::new(finding, sources));
        let all = || sources.files.iter().zip((0..).map(FileId));
        let mut meant: Vec<_> =
            all().filter(|own| identity(&own.0.path) == identity(file)).collect();
        if meant.is_empty() {
            meant.extend(all().filter(|own| own.0.path.ends_with(file)));
        }
        let [(source, id)] = meant[..] else {
            let names: Vec<_> = sources.files.iter().map(|own| &*own.name).collect();
            let message = format!("`{}` does not name one of the grammar's files", file.display());
            return fail(error(message).help(format!("its files are\n{}", names.join("\n"))));
        };
        let lines = SourceLines::of(source);
        let index = line.checked_sub(1).filter(|&index| index <= lines.line(source.text.len()));
        let model = &self.grammar.analysed().model;
        self.request.target = index.and_then(|index| Target::at(model, id, lines.range(index)));
        match self.request.target {
            Some(_) => Ok(self),
            None => fail(
                error(format!("line {line} of {} has no rule or entry", source.name))
                    .help("one that is written twice counts only at its first place"),
            ),
        }
    }

    /// Gives `each` one sentence after another. It fails at a limit.
    pub fn sentences(
        &self,
        mut each: impl FnMut(&[&str]) -> ControlFlow<()>,
    ) -> Result<Ending, Diagnostic> {
        let receiver = &mut |words: &[&str]| each(words).continue_value().ok_or(EarlyEnd::Enough);
        self.ending(sentences(self.grammar.program(), &self.request, receiver))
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
        // They may have been read by another grammar.
        let words = &self.grammar.parser().read(words.sentence());
        if let Some((word, exceeded)) = &words.read.stopped {
            let finding = exceeded.finding(word, &self.grammar.analysed().model);
            return self.ending(Err(Stopped(Box::new(finding)).into()));
        } else if words.unknown().len() > 0 {
            return Ok(Ending::Exhausted);
        }
        self.ending(orders(
            self.grammar.program(),
            self.request.settings,
            &words.read,
            &mut |order, cost| {
                each(order, cost.log_weight()).continue_value().ok_or(EarlyEnd::Enough)
            },
        ))
    }

    fn ending(&self, ended: Result<(), EarlyEnd>) -> Result<Ending, Diagnostic> {
        match ended {
            Ok(()) => Ok(Ending::Exhausted),
            Err(EarlyEnd::Enough) => Ok(Ending::Enough),
            Err(EarlyEnd::Idle(words)) => Ok(Ending::GaveUp(words)),
            Err(EarlyEnd::LongWords(pieces)) => Ok(Ending::LongWordsLeftOut(pieces)),
            Err(EarlyEnd::Stopped(Stopped(finding))) => {
                Err(Diagnostic::new(*finding, self.grammar.sources()))
            }
        }
    }
}
