//! The results of a test run.

use std::fmt;

use crate::base::printable::printable;
use crate::render::junit;
use crate::tools::suite::coverage;
use crate::{Diagnostic, Severity};

/// The progress of a [`Tester::run`](crate::Tester::run).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum TestEvent<'r> {
    /// The next line of a suite is being tested.
    #[non_exhaustive]
    Progress {
        /// The suite's name.
        suite: &'r str,
        /// How many of its tests are done.
        done: usize,
        /// How many it has.
        of: usize,
    },
    /// A grammar has been tested.
    Finished(&'r SuiteReport),
}

/// The outcome of one test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The grammar does what the test says.
    Passed,
    /// It does not.
    Failed,
    /// The test could not be run to its end.
    Error,
}

/// One line of a suite, one snapshot, or one file that could not be used.
#[derive(Clone, Debug)]
pub struct TestResult {
    pub(super) name: String,
    pub(super) file: String,
    pub(super) line: Option<usize>,
    pub(super) verdict: Verdict,
    /// What went wrong. It is `None` only if the test passed.
    pub(super) diagnostic: Option<Diagnostic>,
    pub(super) reasons: Vec<Diagnostic>,
    pub(super) details: String,
}

impl TestResult {
    pub(super) fn passed(name: &str, file: &str, line: Option<usize>) -> Self {
        let (name, file, verdict) = (name.to_owned(), file.to_owned(), Verdict::Passed);
        Self {
            name,
            file,
            line,
            verdict,
            diagnostic: None,
            reasons: Vec::new(),
            details: String::new(),
        }
    }

    /// The line without its comment, or else `snapshot` or `grammar`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The suite or the grammar.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line in the suite, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Whether it passed, failed or could not be run.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether its verdict is [`Verdict::Passed`].
    pub fn has_passed(&self) -> bool {
        self.verdict == Verdict::Passed
    }

    /// What went wrong and where, unless it passed.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.diagnostic.as_ref()
    }

    /// The causes in the grammar: why there is no parse, which limit was met, or the grammar's
    /// errors.
    pub fn reasons(&self) -> &[Diagnostic] {
        &self.reasons
    }

    /// The trees or meanings that were found, or how the snapshot differs. It may be empty.
    pub fn details(&self) -> &str {
        &self.details
    }

    fn junit(&self) -> junit::Case {
        let problem = self.diagnostic.as_ref().map(|diagnostic| junit::JunitFailure {
            is_error: self.verdict == Verdict::Error,
            kind: diagnostic.code().to_owned(),
            message: diagnostic.message().to_owned(),
            details: self.reasons.iter().map(|it| it.to_human(false)).collect::<String>()
                + &self.details,
        });
        junit::Case { name: self.name.clone(), file: self.file.clone(), line: self.line, problem }
    }
}

/// What was done about a grammar's snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SnapshotStatus {
    /// It is the same grammar.
    Matches,
    /// It is another grammar.
    Differs,
    /// It was made, or replaced.
    Written,
    /// An update left it as it was, since the suite fails.
    Withheld,
    /// There is none, or it could not be compared.
    Skipped,
}

/// The tests of one grammar.
#[derive(Clone, Debug)]
pub struct SuiteReport {
    pub(super) name: String,
    pub(super) tests: Vec<TestResult>,
    pub(super) snapshot_tests: usize,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) snapshot: SnapshotStatus,
    pub(super) coverage: Option<Coverage>,
}

impl SuiteReport {
    pub(super) fn new(name: &str) -> Self {
        let (name, tests, diagnostics) = (name.to_owned(), Vec::new(), Vec::new());
        Self {
            name,
            tests,
            snapshot_tests: 0,
            diagnostics,
            snapshot: SnapshotStatus::Skipped,
            coverage: None,
        }
    }

    /// The suite's name, or else the grammar's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The lines of the suite, and then the snapshot.
    pub fn tests(&self) -> &[TestResult] {
        &self.tests
    }

    /// The [`tests`](Self::tests) without the snapshot.
    pub fn suite_tests(&self) -> &[TestResult] {
        &self.tests[..self.tests.len() - self.snapshot_tests]
    }

    /// Its warnings. Those that are denied are errors.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What was done about the snapshot.
    pub fn snapshot(&self) -> SnapshotStatus {
        self.snapshot
    }

    /// What the parses used, if [`Tester::coverage`](crate::Tester::coverage) is on.
    pub fn coverage(&self) -> Option<&Coverage> {
        self.coverage.as_ref()
    }

    /// Whether there is a test, all passed, and no warning is denied.
    pub fn has_passed(&self) -> bool {
        !self.tests.is_empty() && self.is_faultless()
    }

    fn is_faultless(&self) -> bool {
        self.tests.iter().all(TestResult::has_passed) && are_allowed(&self.diagnostics)
    }
}

fn are_allowed(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().all(|diagnostic| diagnostic.severity() != Severity::Error)
}

/// All that a [`Tester::run`](crate::Tester::run) found.
#[derive(Clone, Debug)]
pub struct TestReport {
    pub(super) suites: Vec<SuiteReport>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// A run of just that suite.
impl From<SuiteReport> for TestReport {
    fn from(suite: SuiteReport) -> Self {
        Self { suites: vec![suite], diagnostics: Vec::new() }
    }
}

impl TestReport {
    /// One for each grammar.
    pub fn suites(&self) -> &[SuiteReport] {
        &self.suites
    }

    /// The warnings that belong to no grammar: snapshots that are left over.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether there is a test, all passed, and no warning is denied.
    pub fn has_passed(&self) -> bool {
        self.suites.iter().any(|suite| !suite.tests.is_empty())
            && self.suites.iter().all(SuiteReport::is_faultless)
            && are_allowed(&self.diagnostics)
    }

    /// JUnit XML. A warning that is denied is a failed case, so the file is green only if the run is.
    pub fn to_junit(&self) -> String {
        let denied = |diagnostics: &[Diagnostic]| -> Vec<_> {
            let errors = diagnostics.iter().filter(|it| it.severity() == Severity::Error);
            let failure = |diagnostic: &Diagnostic| TestResult {
                verdict: Verdict::Failed,
                diagnostic: Some(diagnostic.clone()),
                ..TestResult::passed(diagnostic.code(), diagnostic.file(), Some(diagnostic.line()))
            };
            errors.map(|diagnostic| failure(diagnostic).junit()).collect()
        };
        let suites = self.suites.iter().map(|suite| {
            let tests = suite.tests.iter().map(TestResult::junit);
            (suite.name.as_str(), tests.chain(denied(&suite.diagnostics)).collect())
        });
        junit::document(suites.chain([("snapshots", denied(&self.diagnostics))]).collect())
    }
}

/// The rules and entries that the parses of a suite used.
///
/// It displays as the totals, and then a line for each that is unused.
#[derive(Clone, Debug)]
pub struct Coverage(pub(super) coverage::CoverageReport);

impl Coverage {
    /// The same without the entries.
    #[must_use]
    pub fn rules_only(&self) -> Self {
        Self(coverage::CoverageReport { entries: None, ..self.0.clone() })
    }

    /// Whether all are used.
    pub fn is_complete(&self) -> bool {
        self.0.kinds().all(|(_, tally)| tally.unused.is_empty())
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let totals = self.0.kinds().map(|([_, plural], tally)| {
            format!("{} of {} {plural}", tally.all - tally.unused.len(), tally.all)
        });
        writeln!(f, "coverage: {}", totals.collect::<Vec<_>>().join(", "))?;
        for ([kind, _], tally) in self.0.kinds() {
            for (place, statement) in &tally.unused {
                writeln!(f, "{}", printable(&format!("{place}: unused {kind}: {statement}")))?;
            }
        }
        Ok(())
    }
}
