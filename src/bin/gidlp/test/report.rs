//! What `gidlp test` prints.

use std::io;

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Args, Covered};
use crate::reporter::{DiagnosticPrinter, MessageFormat};
use crate::wording::{counted, paint, with_flags};
use crate::{CommandFailure, Console, Status};
use gidlp::{
    Severity, SnapshotStatus, SuiteReport, TestEvent, TestReport, TestResult, Verdict, printable,
};

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

pub(super) struct TestPrinter<'a> {
    args: &'a Args,
    console: &'a Console,
    reporter: DiagnosticPrinter<'a>,
    progress: Option<ProgressBar>,
    /// The first failure of stdout. The work goes on, so that the status and the files are right.
    written: io::Result<()>,
}

impl<'a> TestPrinter<'a> {
    pub fn new(args: &'a Args, console: &'a Console) -> Self {
        let reporter = DiagnosticPrinter::new(args.message_format, console);
        Self { args, console, reporter, progress: None, written: Ok(()) }
    }

    pub fn hear(&mut self, event: TestEvent<'_>) {
        if let TestEvent::Finished(suite) = event {
            self.progress.take().inspect(|bar| bar.finish_and_clear());
            self.suite(suite);
        } else if let TestEvent::Progress { suite, done, of, .. } = event
            && self.console.shows_progress()
        {
            let bar = self.progress.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {wide_msg}");
                let bar =
                    style.into_iter().fold(ProgressBar::new(of as u64), ProgressBar::with_style);
                bar.with_message(printable(suite).into_owned())
            });
            bar.set_position(done as u64);
        }
    }

    /// Prints the totals. The status is that of the output and of the warnings.
    pub fn finish(mut self, results: &TestReport) -> Status {
        self.reporter.report(results.diagnostics().to_vec());
        let tests = results.suites().iter().flat_map(SuiteReport::tests);
        if tests.clone().next().is_some() {
            let count = |wanted: &[SnapshotStatus]| {
                results.suites().iter().filter(|suite| wanted.contains(&suite.snapshot())).count()
            };
            let compared = count(&[SnapshotStatus::Matches, SnapshotStatus::Differs]);
            let mut line = counted(compared, "snapshot") + " compared";
            if self.args.update {
                line += &format!(", {} written", count(&[SnapshotStatus::Written]));
            }
            let warnings = results
                .suites()
                .iter()
                .flat_map(SuiteReport::diagnostics)
                .chain(results.diagnostics());
            let denied = match warnings.filter(|it| it.severity() == Severity::Error).count() {
                0 => String::new(),
                denied => format!(", {} denied", counted(denied, "warning")),
            };
            self.print(&format!("\n{line}\n{}{denied}\n", totals(tests.clone())));
        }
        let is_complete = tests.clone().all(|test| test.verdict() != Verdict::Error);
        let written =
            self.written.err().map(|error| CommandFailure::from(error).report(self.console));
        self.reporter.finish(is_complete).max(written.unwrap_or(Status::Success))
    }

    /// Prints text for a person. It goes to stdout, unless a machine format is being written there.
    fn print(&mut self, text: &str) {
        if !self.has_stdout() {
            self.console.eprint(text);
        } else if self.written.is_ok() {
            self.written = self.console.print(text);
        }
    }

    fn has_stdout(&self) -> bool {
        matches!(self.args.message_format, MessageFormat::Human | MessageFormat::Short)
    }

    fn has_color(&self) -> bool {
        if self.has_stdout() { self.console.stdout_color } else { self.console.stderr_color }
    }

    fn suite(&mut self, suite: &SuiteReport) {
        suite.tests().iter().for_each(|test| self.test(test));
        self.reporter.report(suite.diagnostics().to_vec());
        let lines = suite.suite_tests();
        let snapshot = match suite.snapshot() {
            SnapshotStatus::Matches => Some("snapshot matches"),
            SnapshotStatus::Differs => Some("snapshot differs"),
            SnapshotStatus::Written => Some("snapshot written"),
            SnapshotStatus::Withheld => Some("snapshot not updated, as the suite fails"),
            _ => None,
        };
        let parts = (!lines.is_empty()).then(|| totals(lines.iter())).into_iter();
        let parts: Vec<_> = parts.chain(snapshot.map(str::to_owned)).collect();
        let is_shown = !(parts.is_empty() || self.args.quiet && suite.has_passed());
        if is_shown {
            let (word, style) = if suite.has_passed() { ("ok    ", GOOD) } else { ("FAILED", BAD) };
            let word = paint(word, style, self.has_color());
            self.print(&format!("{word} {}: {}\n", printable(suite.name()), parts.join("; ")));
        }
        if let Some(coverage) = suite.coverage().filter(|_| !lines.is_empty()) {
            let is_all = self.args.coverage == Some(Covered::All);
            let coverage = if is_all { coverage.clone() } else { coverage.rules_only() };
            if is_shown || !coverage.is_complete() {
                self.print(&String::from_iter(
                    coverage.to_string().lines().map(|it| format!("  {it}\n")),
                ));
            }
        }
    }

    /// Shows a test unless it passed.
    fn test(&mut self, test: &TestResult) {
        let Some(diagnostic) = test.diagnostic() else { return };
        let place =
            test.line().map_or(test.file().to_owned(), |line| format!("{}:{line}", test.file()));
        let headline = format!("{place}: {}", diagnostic.message());
        if self.args.message_format != MessageFormat::Human {
            let errors =
                test.reasons().iter().filter(|reason| reason.severity() == Severity::Error);
            self.reporter.report([diagnostic].into_iter().chain(errors).cloned().collect());
        } else if test.verdict() == Verdict::Error {
            self.console.error(&headline);
            // The reporter prints each reason once, however many sentences it applies to.
            self.reporter.report(test.reasons().to_vec());
        } else {
            let color = self.has_color();
            let case =
                test.line().map_or(String::new(), |_| format!("    {}\n", printable(test.name())));
            let mut details = test.details().to_owned();
            details.extend(test.reasons().iter().map(|reason| with_flags(reason).to_human(color)));
            details.extend(with_flags(diagnostic).help().map(|help| format!("\nhelp: {help}")));
            let (fail, details) = (paint("FAIL", BAD, color), details.trim_end());
            let end = if details.is_empty() { "" } else { "\n\n" };
            self.print(&format!("{fail} {}\n{case}\n{details}{end}", printable(&headline)));
        }
    }
}

fn totals<'t>(tests: impl Iterator<Item = &'t TestResult> + Clone) -> String {
    let [passed, failed, errors] = [Verdict::Passed, Verdict::Failed, Verdict::Error]
        .map(|verdict| tests.clone().filter(|test| test.verdict() == verdict).count());
    let errors =
        if errors == 0 { String::new() } else { format!(", {}", counted(errors, "error")) };
    format!("{passed} passed, {failed} failed{errors}")
}
