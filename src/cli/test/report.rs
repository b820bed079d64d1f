//! What `gidlp test` prints.

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

use super::coverage::Coverage;
use super::judge::Judged;
use super::subject::Subject;
use crate::base::diagnostic::Severity;
use crate::base::diagnostic::render::paint;
use crate::base::printable::printable;
use crate::cli::batch::Sink;
use crate::cli::{Console, Failure, Status};
use crate::tools::suite::junit::{Suite, Test, Verdict, count};

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

/// Each subject in turn has an event for each of its cases, and then its end.
pub(super) enum Event {
    Judged(Box<Judged>),
    End,
}

pub(super) struct Report<'a> {
    subjects: &'a [Subject],
    /// One for each subject that has ended.
    suites: Vec<Suite>,
    /// Those of the next subject.
    tests: Vec<Test>,
    coverage: Option<Coverage>,
    progress: ProgressBar,
    console: &'a Console,
}

impl<'a> Report<'a> {
    pub fn new(subjects: &'a [Subject], coverage: bool, console: &'a Console) -> Self {
        let progress = match console.shows_progress() {
            true => {
                ProgressBar::new(subjects.iter().map(|subject| subject.cases.len() as u64).sum())
            }
            false => ProgressBar::hidden(),
        };
        if let Ok(style) = ProgressStyle::with_template("{bar:40} {pos}/{len} sentences") {
            progress.set_style(style);
        }
        progress.tick();
        let coverage = coverage.then(Coverage::default);
        Self { subjects, suites: Vec::new(), tests: Vec::new(), coverage, progress, console }
    }

    /// The bar, to advance when a case is done.
    pub fn progress(&self) -> ProgressBar {
        self.progress.clone()
    }

    /// Prints the totals, and gives all results.
    pub fn finish(self) -> Result<(Status, Vec<Suite>), Failure> {
        self.progress.finish_and_clear();
        let tests = self.suites.iter().flat_map(|suite| &suite.tests);
        if tests.clone().next().is_some() {
            self.print(&format!("\n{}\n", totals(tests.clone())))?;
        }
        let statuses = tests.map(|test| match test.verdict {
            Verdict::Passed => Status::Success,
            Verdict::Failed => Status::Findings,
            Verdict::Error => Status::Failed,
        });
        Ok((statuses.max().unwrap_or(Status::Success), self.suites))
    }

    fn print(&self, text: &str) -> Result<(), Failure> {
        Ok(self.progress.suspend(|| self.console.print(text))?)
    }

    fn warn(&self, message: &str) {
        self.progress.suspend(|| self.console.say(Severity::Warning, message));
    }

    /// Keeps `test`, and shows it unless it passed.
    fn record(&mut self, test: Test) -> Result<(), Failure> {
        let details = test.details.trim_end();
        let details = if details.is_empty() { String::new() } else { format!("{details}\n\n") };
        match test.verdict {
            Verdict::Passed => {}
            Verdict::Failed => {
                let fail = paint("FAIL", BAD, self.console.stdout_color);
                let headline = format!("{}: {}", place(&test), test.message);
                let case =
                    test.line.map_or(String::new(), |_| format!("    {}\n", printable(&test.name)));
                self.print(&format!("{fail} {}\n{case}\n{details}", printable(&headline)))?;
            }
            Verdict::Error => self.progress.suspend(|| {
                self.console.error(&format!("{}: {}", place(&test), test.message));
                // A fault of the grammar stops sentence after sentence for one reason.
                if !self.tests.iter().rev().any(|earlier| earlier.details == test.details) {
                    self.console.eprint(&details);
                }
            }),
        }
        self.tests.push(test);
        Ok(())
    }

    fn end_subject(&mut self) -> Result<(), Failure> {
        let subject = &self.subjects[self.suites.len()];
        subject.warning.iter().for_each(|warning| self.warn(warning));
        subject.errors.iter().try_for_each(|error| self.record(error.clone()))?;
        let mut parts = Vec::from_iter((!self.tests.is_empty()).then(|| totals(self.tests.iter())));
        if let Some((test, done)) = &subject.snapshot {
            self.record(test.clone())?;
            parts.push((*done).to_owned());
        }
        let tests = std::mem::take(&mut self.tests);
        if tests.is_empty() {
            self.warn(&format!("{} has no sentences", subject.name));
        } else {
            let passed = count(&tests, Verdict::Passed) == tests.len();
            let (word, style) = if passed { ("ok    ", GOOD) } else { ("FAILED", BAD) };
            let word = paint(word, style, self.console.stdout_color);
            self.print(&format!("{word} {}: {}\n", printable(&subject.name), parts.join("; ")))?;
        }
        let coverage =
            self.coverage.as_mut().map(std::mem::take).filter(|_| !subject.cases.is_empty());
        if let (Some(coverage), Some(grammar)) = (coverage, &subject.grammar) {
            self.print(&coverage.report(grammar))?;
        }
        self.suites.push(Suite { name: subject.name.clone(), tests });
        Ok(())
    }
}

fn place(test: &Test) -> String {
    test.line.map_or_else(|| test.file.clone(), |line| format!("{}:{line}", test.file))
}

fn totals<'t>(tests: impl Iterator<Item = &'t Test> + Clone) -> String {
    let [passed, failed, errors] = [Verdict::Passed, Verdict::Failed, Verdict::Error]
        .map(|verdict| count(tests.clone(), verdict));
    let errors = match errors {
        0 => String::new(),
        1 => ", 1 error".to_owned(),
        _ => format!(", {errors} errors"),
    };
    format!("{passed} passed, {failed} failed{errors}")
}

impl Sink for Report<'_> {
    type Piece = Event;

    fn weight(event: &Event) -> usize {
        match event {
            Event::Judged(judged) => size_of::<Judged>() + judged.test.details.len(),
            Event::End => 0,
        }
    }

    fn take(&mut self, event: Event) -> Result<(), Failure> {
        let Event::Judged(judged) = event else { return self.end_subject() };
        let Judged { test, warning, used } = *judged;
        if let Some(warning) = warning {
            self.warn(&format!("{}: {warning}", place(&test)));
        }
        if let Some(coverage) = &mut self.coverage {
            coverage.add(used);
        }
        self.record(test)
    }
}
