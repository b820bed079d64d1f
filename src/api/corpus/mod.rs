//! A report on a corpus: how much of it parses, and what to repair first.

mod causes;
mod page;
pub(crate) mod report;
mod unknown;

use super::batch::or_all_cores;
use crate::base::interrupt;
use crate::base::wording::abbreviate;
use crate::{CorpusReport, CorpusSentence, Parser, Sentence};
use causes::Sample;
use unknown::UnknownCounts;

/// The report lists this many of the most ambiguous sentences, and as many of the slowest, so that
/// it stays a page.
const MOST_LISTED: usize = 5;

/// Reading a word takes about as long as this many attempts of the parser.
const WORK_OF_A_WORD: u64 = 10;

/// Parses a corpus, and makes a [`CorpusReport`] of it.
///
/// The sentences are read as they are needed, so the corpus may be larger than memory.
///
/// ```
/// let source = "start(s)\ns -> n, v; 1 < 2\nn -> \"dogs\"\nv -> \"bark\"";
/// let grammar = gidlp::Grammar::from_source("toy", source)?;
/// let corpus = ["Dogs bark.", "Bark dogs.", "Owls bark.", "Owls hoot."];
/// let report = gidlp::Reporter::new().report(grammar.parser(), corpus);
/// assert_eq!(report.coverage(), Some(25.0));
/// assert_eq!((report.unknown_words()[0].word(), report.unknown_words()[0].count()), ("Owls", 2));
/// assert_eq!(report.causes()[0].lines(), [2]);
/// # Ok::<(), gidlp::CompileError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Reporter {
    threads: usize,
    explain: Option<usize>,
}

impl Default for Reporter {
    fn default() -> Self {
        Self::new()
    }
}

impl Reporter {
    /// A reporter that works on one thread.
    pub fn new() -> Self {
        Self { threads: 1, explain: None }
    }

    /// Sets the number of threads, or with 0 takes all cores. It does not change the result.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Explains this many rejections, whatever that costs. By default it explains as many as take
    /// about as long as parsing the corpus did. Either way the sample is the same on every run.
    pub fn explain(mut self, rejections: usize) -> Self {
        self.explain = Some(rejections);
        self
    }

    /// Reports on the grammar of `parser`, with that parser's settings. A sentence without a
    /// [line](Sentence::line) is named by its number, from 1.
    pub fn report(
        &self,
        parser: Parser<'_>,
        corpus: impl IntoIterator<Item: Into<Sentence>>,
    ) -> CorpusReport {
        self.report_with_progress(parser, corpus, |_, _| {})
    }

    /// The same, and tells `progress` how many sentences have been parsed, and how many rejections
    /// have been explained. If it is [interrupted](crate::interruptible), the report covers the
    /// sentences so far.
    pub fn report_with_progress(
        &self,
        parser: Parser<'_>,
        corpus: impl IntoIterator<Item: Into<Sentence>>,
        mut progress: impl FnMut(usize, usize),
    ) -> CorpusReport {
        let mut report = CorpusReport::empty(parser.settings.prune);
        let (mut words, mut tags) = (UnknownCounts::default(), UnknownCounts::default());
        let mut sample = Sample::new(self.explain);
        for parsed in parser.count_only(true).parse_many(corpus, self.threads) {
            if interrupt::is_requested() {
                break;
            }
            report.sentences += 1;
            let (read, stats) = match &parsed {
                Ok(forest) => (forest.words(), forest.stats()),
                Err(error) => (error.words(), error.stats()),
            };
            let line = read.sentence().line().unwrap_or(report.sentences);
            let count = parsed.as_ref().ok().map(|forest| forest.count());
            let is_parsed = count.is_some_and(|count| !count.is_zero());
            report.add_length(read.read.words.len(), is_parsed);
            sample.earn(stats.0.work + WORK_OF_A_WORD * read.read.words.len() as u64);

            let listed = || CorpusSentence {
                line,
                text: abbreviate(read.sentence().text().trim()),
                count: count.cloned(),
                attempts: stats.attempts(),
            };
            if count.is_some_and(|count| count.to_u64().is_none_or(|count| count > 1)) {
                let is_below = |it: &CorpusSentence| {
                    it.count().map(|it| it.size()) < count.map(|it| it.size())
                };
                keep_greatest(&mut report.most_ambiguous, is_below, listed);
            }
            if stats.attempts() > 0 {
                keep_greatest(&mut report.slowest, |it| it.attempts < stats.attempts(), listed);
            }

            let unknown = read.read.words.iter().filter(|token| token.is_unknown);
            match &parsed {
                Ok(_) if is_parsed => report.parsed += 1,
                Ok(_) if unknown.clone().next().is_some() => {
                    report.with_unknown_words += 1;
                    let untagged = unknown.clone().filter(|token| token.tag.is_none());
                    words.add(untagged.map(|token| &*token.text), line);
                    tags.add(unknown.filter_map(|token| Some(&*token.tag.as_ref()?.0)), line);
                }
                Ok(forest) => {
                    sample.offer(forest, line, report.rejected);
                    report.rejected += 1;
                }
                Err(error) => {
                    report.stopped += 1;
                    report
                        .first_limit
                        .get_or_insert_with(|| (line, error.diagnostic().message().to_owned()));
                }
            }
            progress(report.sentences, 0);
        }
        report.lengths.retain(|row| row.sentences > 0);
        report.are_counts_exact = words.is_exact() && tags.is_exact();
        (report.unknown_words, report.unknown_tags) = (words.sorted(), tags.sorted());
        let sentences = report.sentences;
        report.causes =
            sample.explain(or_all_cores(self.threads), &mut |done| progress(sentences, done));
        report
    }
}

/// Puts a new sentence before the first of `kept` that `is_below` it, and keeps the list short.
fn keep_greatest(
    kept: &mut Vec<CorpusSentence>,
    is_below: impl Fn(&CorpusSentence) -> bool,
    new: impl FnOnce() -> CorpusSentence,
) {
    let place = kept.iter().position(is_below).unwrap_or(kept.len());
    if place < MOST_LISTED {
        kept.insert(place, new());
        kept.truncate(MOST_LISTED);
    }
}
