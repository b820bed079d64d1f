//! The options of a test run, and the run itself.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::failure::unusable;
use super::folders::Folders;
use super::judge::LineChecker;
use super::report::{Coverage, SuiteReport, TestEvent, TestReport, TestResult};
use super::suite::Suite;
use super::targets::TestTarget;
use super::{snapshot, targets};
use crate::api::files::Disk;
use crate::base::wording::counted;
use crate::compile::lower::{self, Overrides};
use crate::parse::forest::Used;
use crate::{Diagnostic, FileError, Grammar, Levels, OutputOptions, Parser, Strategy};

/// The most errors of a grammar that a test run shows. `check` shows them all.
const MOST_ERRORS: usize = 10;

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
        for target in targets::find(&paths)? {
            let Some(mut report) = self.test(&target, &folders, &mut listen) else { continue };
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

    /// Tests one grammar with its suite and its snapshots. The result is `None` for a file that
    /// only serves to be included by other grammars.
    fn test(
        &self,
        target: &TestTarget,
        folders: &Folders,
        listen: &mut dyn FnMut(TestEvent<'_>),
    ) -> Option<SuiteReport> {
        let (path, stored) = (&target.grammar, folders.stored(&target.grammar));
        let name = target.suite.as_ref().unwrap_or(path).display().to_string();
        let is_tested = target.suite.is_some() || !stored.is_empty();
        let broken = |test| Some(SuiteReport { tests: vec![test], ..SuiteReport::new(&name) });
        let lowered = match lower::lower(path, &Disk, &Overrides::default()) {
            Ok(lowered) if lowered.leftovers.start_missing && !is_tested && !target.is_named => {
                return None;
            }
            Ok(lowered) => lowered,
            Err(_) if !path.exists() => {
                let message = format!("the suite has no grammar: {} is missing", path.display());
                return broken(unusable("grammar", &name, message));
            }
            Err(error) if is_tested || self.updates => {
                return broken(unusable(
                    "grammar",
                    &name,
                    FileError::new("read", path, error).to_string(),
                ));
            }
            Err(_) => {
                let diagnostics = vec![snapshot::missing(&name, "")];
                return Some(SuiteReport { diagnostics, ..SuiteReport::new(&name) });
            }
        };
        if !is_tested && !self.updates {
            let diagnostics = vec![snapshot::missing(&name, &lowered.sources.files[0].text)];
            return Some(SuiteReport { diagnostics, ..SuiteReport::new(&name) });
        }
        let grammar = match Grammar::unless_errors(lowered) {
            Ok(grammar) => grammar,
            Err((errors, sources)) => {
                let count = if errors.len() == 1 {
                    "an error".into()
                } else {
                    counted(errors.len(), "error")
                };
                let reasons = Diagnostic::all(errors.into_iter().take(MOST_ERRORS), &sources);
                let message = format!("{} has {count}", path.display());
                return broken(TestResult { reasons, ..unusable("grammar", &name, message) });
            }
        };
        let mut report = match target.suite.as_ref().map(Suite::from_file) {
            Some(Ok(suite)) => self.judge(&grammar, &suite, listen),
            Some(Err(error)) => broken(unusable("suite", &name, error.to_string()))?,
            None => SuiteReport::new(&name),
        };
        let places =
            if stored.is_empty() && self.updates { vec![folders.fresh(path)] } else { stored };
        snapshot::check(&grammar, &places, self.updates, &self.output, &mut report);
        Some(report)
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
        let mut judge = LineChecker::new(suite, Some(&self.output));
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
