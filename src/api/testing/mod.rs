//! Suites and snapshots, as `gidlp test` runs them.

mod claims;
mod folders;
mod judge;
pub(crate) mod report;
mod snapshot;
mod subjects;
pub(crate) mod suite;

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::base::diagnostic::Finding;
use crate::parse::forest::Used;
use crate::{Diagnostic, FileError, Grammar, Levels, OutputOptions, Parser, Severity, Strategy};
use folders::Folders;
use judge::Judge;
pub(super) use judge::parses;
use report::{Coverage, SuiteReport, TestEvent, TestReport};
use suite::Suite;

/// Runs suites and compares snapshots.
///
/// ```
/// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> \"dogs\", \"bark\"; 1 < 2")?;
/// let suite = gidlp::Suite::from_source("toy.test", "Dogs bark.\n* bark dogs\n2: dogs bark");
/// let report = gidlp::Tester::new().run_suite(&grammar, &suite);
/// let failed: Vec<_> = report.tests().iter().filter(|test| !test.has_passed()).collect();
/// assert_eq!((failed.len(), failed[0].line()), (1, Some(3)));
/// # Ok::<(), gidlp::CompileError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Tester {
    is_exact: bool,
    updates: bool,
    covers: bool,
    snapshots: Option<PathBuf>,
    levels: Levels,
    output: OutputOptions,
    strategy: Strategy,
    max_edges: Option<u64>,
    timeout: Option<Duration>,
    threads: usize,
}

impl Tester {
    /// One that writes nothing, and parses on all cores with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Splits sentences at white space only. See [`Sentence::exact`](crate::Sentence::exact).
    pub fn exact(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }
    }

    /// Writes the snapshot of each grammar whose suite passes.
    pub fn update(self, updates: bool) -> Self {
        Self { updates, ..self }
    }

    /// Finds the rules and entries that no parse of a suite uses.
    pub fn coverage(self, covers: bool) -> Self {
        Self { covers, ..self }
    }

    /// Names the folder of the snapshots. By default it is a `snapshots` in or above the current
    /// folder, or above the grammar.
    pub fn snapshots(self, folder: impl Into<PathBuf>) -> Self {
        Self { snapshots: Some(folder.into()), ..self }
    }

    /// Sets which warnings are left out, and which fail the run.
    pub fn levels(self, levels: Levels) -> Self {
        Self { levels, ..self }
    }

    /// Sets how the details of a failure are drawn.
    pub fn output(self, output: OutputOptions) -> Self {
        Self { output, ..self }
    }

    /// Sets the parser's strategy.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Sets the most edges for a sentence.
    pub fn max_edges(self, edges: u64) -> Self {
        Self { max_edges: Some(edges), ..self }
    }

    /// Sets the most time for a sentence.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Sets how many sentences are parsed at once. With 0 it is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Tests the suites and grammars that `paths` name or hold, and tells `listen` how it goes.
    ///
    /// It fails only if one of `paths` cannot be searched. All else is in the report.
    pub fn run(
        &self,
        paths: &[impl AsRef<Path>],
        mut listen: impl FnMut(TestEvent<'_>),
    ) -> Result<TestReport, FileError> {
        let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
        let folders = Folders::new(self.snapshots.as_deref())?;
        let mut suites = Vec::new();
        for subject in subjects::find(&paths)? {
            let Some(mut report) = self.test(&subject, &folders, &mut listen) else { continue };
            report.diagnostics = self.levels.apply(report.diagnostics);
            listen(TestEvent::Finished(&report));
            suites.push(report);
        }
        let orphans = folders.orphans(&paths)?.into_iter().map(snapshot::orphan);
        Ok(TestReport { suites, diagnostics: self.levels.apply(orphans) })
    }

    /// Runs one suite on any grammar. No snapshot is compared.
    pub fn run_suite(&self, grammar: &Grammar, suite: &Suite) -> SuiteReport {
        let mut report = self.judge(grammar, suite, &mut |_| {});
        report.diagnostics = self.levels.apply(report.diagnostics);
        report
    }

    fn parser<'g>(&self, grammar: &'g Grammar) -> Parser<'g> {
        let parser = grammar.parser().strategy(self.strategy);
        let parser = self.max_edges.into_iter().fold(parser, Parser::max_edges);
        self.timeout.into_iter().fold(parser, Parser::timeout)
    }

    fn judge(
        &self,
        grammar: &Grammar,
        suite: &Suite,
        listen: &mut dyn FnMut(TestEvent<'_>),
    ) -> SuiteReport {
        let (lines, mut used) = (suite.lines(grammar), Used::default());
        let mut judge = Judge::new(suite, &self.output);
        let cases = lines.iter().filter_map(|line| line.case.as_ref().ok());
        let sentences = cases.flat_map(|case| &case.sentences).map(crate::Sentence::new);
        let sentences = sentences.map(|sentence| sentence.exact(self.is_exact));
        let mut forests = self.parser(grammar).parse_many(sentences, self.threads);
        for (done, line) in lines.iter().enumerate() {
            listen(TestEvent::Progress { suite: suite.name(), done, of: lines.len() });
            let wanted = line.case.as_ref().map_or(0, |case| case.sentences.len());
            let parsed: Vec<_> = forests.by_ref().take(wanted).collect();
            if self.covers {
                parsed.iter().flatten().for_each(|forest| used.add(forest.used()));
            }
            judge.judge(line, &parsed);
        }
        let mut report = judge.finish();
        let (model, sources) = (&grammar.analysed().model, grammar.sources());
        report.coverage = self.covers.then(|| Coverage(used.report(model, sources)));
        report
    }
}

/// A finding of `test` about a whole file, whose first line is shown.
fn about_file(
    severity: Severity,
    code: &'static str,
    message: String,
    file: &str,
    text: &str,
) -> Diagnostic {
    let source = Suite::from_source(file, text.lines().next().unwrap_or_default());
    source.locate(Finding::other(severity, code, message).label(source.place(1), "this file"))
}
