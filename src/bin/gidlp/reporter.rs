//! Printing diagnostics in the format of `--message-format`.

use std::io;
use std::ops::Range;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::console::Flood;
use super::wording::with_flags;
use super::{CommandFailure, Console, Status, files};
use gidlp::{Diagnostic, Severity, sarif};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum MessageFormat {
    /// With the source and advice, on stderr
    Human,
    /// One line each, on stderr
    Short,
    /// One JSON object a line, on stdout
    Json,
    /// Annotations for GitHub Actions, on stdout
    Github,
    /// One SARIF 2.1.0 log, on stdout
    Sarif,
}

/// What identifies a diagnostic. Two grammars that include one file may both find it, and it is
/// printed once.
type DiagnosticKey = (Option<(PathBuf, Range<usize>)>, String, String);

pub(crate) struct DiagnosticPrinter<'c> {
    format: MessageFormat,
    console: &'c Console,
    identities: FxHashMap<PathBuf, PathBuf>,
    seen: FxHashSet<DiagnosticKey>,
    reported: Vec<Diagnostic>,
    flood: Flood,
    /// The first failure of stdout. The work goes on, so that the status is still right.
    written: io::Result<()>,
}

impl<'c> DiagnosticPrinter<'c> {
    pub fn new(format: MessageFormat, console: &'c Console) -> Self {
        let (identities, seen, reported, flood) = Default::default();
        Self { format, console, identities, seen, reported, flood, written: Ok(()) }
    }

    /// Prints those that have not been printed yet.
    pub fn report(&mut self, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.retain(|diagnostic| self.is_new(diagnostic));
        let new: Vec<_> = diagnostics.iter().map(with_flags).collect();
        let all = |render: fn(&Diagnostic) -> String| String::from_iter(new.iter().map(render));
        match self.format {
            MessageFormat::Human => self.flood.show(&new, self.console),
            MessageFormat::Short => self.console.eprint(&all(Diagnostic::to_short)),
            MessageFormat::Json => self.print(&all(Diagnostic::to_json)),
            MessageFormat::Github => self.print(&all(Diagnostic::to_github)),
            MessageFormat::Sarif => {}
        }
        self.reported.extend(new);
    }

    /// All that have been printed.
    pub fn reported(&self) -> &[Diagnostic] {
        &self.reported
    }

    fn is_new(&mut self, diagnostic: &Diagnostic) -> bool {
        let at = diagnostic.place().map(|place| {
            let known = self.identities.entry(place.path().to_owned());
            (known.or_insert_with_key(|path| files::identity(path)).clone(), place.range())
        });
        self.seen.insert((at, diagnostic.code().to_owned(), diagnostic.message().to_owned()))
    }

    fn print(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = self.console.print(text);
        }
    }

    /// Ends the output, and gives its status. `is_complete` is whether every file could be read.
    pub fn finish(mut self, is_complete: bool) -> Status {
        self.flood.finish(self.console);
        if self.format == MessageFormat::Sarif {
            self.print(&sarif(&self.reported, is_complete));
        }
        let has_errors = self.reported.iter().any(|it| it.severity() == Severity::Error);
        let written =
            self.written.err().map(|error| CommandFailure::from(error).report(self.console));
        let found = if has_errors { Status::Findings } else { Status::Success };
        found.max(written.unwrap_or(Status::Success))
    }
}
