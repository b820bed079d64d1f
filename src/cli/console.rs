//! Stdout and stderr. Commands write through this and never `println!`, which can panic.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use anstream::AutoStream;
use clap::ColorChoice;

use crate::base::diagnostic::render::{heading, human};
use crate::base::diagnostic::{Code, Finding, LineIndex, Severity};
use crate::base::source::Sources;
use crate::render::terminal::Screen;

/// How many findings of one code are shown to a person.
const FLOOD: usize = 25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Console {
    pub stdout_color: bool,
    pub stderr_color: bool,
}

impl Console {
    /// Under `auto`, a stream has colour if it is a terminal and `NO_COLOR` is not set.
    pub fn new(choice: ColorChoice) -> Self {
        let decide = |detected| match choice {
            ColorChoice::Auto => detected != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        Self {
            stdout_color: decide(AutoStream::choice(&io::stdout())),
            stderr_color: decide(AutoStream::choice(&io::stderr())),
        }
    }

    /// Whether a progress bar may be drawn on stderr.
    pub fn shows_progress(&self) -> bool {
        io::stderr().is_terminal()
    }

    /// What trees on stdout are drawn for.
    pub fn screen(&self) -> Screen {
        let size = ::console::Term::stdout().size_checked();
        Screen { color: self.stdout_color, width: size.map(|(_, columns)| usize::from(columns)) }
    }

    /// Buffered stdout, for results that stream. Flush it, or an error goes unseen.
    pub fn stdout(&self) -> BufWriter<Stdout> {
        BufWriter::with_capacity(1 << 16, io::stdout())
    }

    /// Writes a result to stdout as it is.
    pub fn print(&self, text: impl AsRef<[u8]>) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        stdout.write_all(text.as_ref())?;
        stdout.flush()
    }

    /// Writes to stderr. If that fails, there is nowhere left to say so.
    pub fn eprint(&self, text: &str) {
        let _ = AutoStream::always(io::stderr().lock()).write_all(text.as_bytes());
    }

    /// Prints `severity: message` on stderr, made safe for the terminal.
    pub fn say(&self, severity: Severity, message: &str) {
        self.eprint(&heading(severity, None, message, self.stderr_color));
    }

    pub fn error(&self, message: &str) {
        self.say(Severity::Error, message);
    }

    /// Prints a finding on stderr, with its source.
    pub fn finding(&self, finding: &Finding, index: &LineIndex) {
        self.eprint(&human(finding, index, self.stderr_color));
    }

    /// Prints findings on stderr, a flood of one code only in part.
    pub fn findings(&self, findings: &[Finding], sources: &Sources) {
        let mut flood = Flood::default();
        flood.show(findings, &LineIndex::new(sources), self);
        flood.finish(self);
    }
}

/// How many findings of each code there have been.
#[derive(Debug, Default)]
pub(super) struct Flood(BTreeMap<Code, usize>);

impl Flood {
    /// Prints those that are among the first of their code.
    pub fn show(&mut self, findings: &[Finding], index: &LineIndex, console: &Console) {
        for finding in findings {
            let count = self.0.entry(finding.code).or_default();
            *count += 1;
            if *count <= FLOOD {
                console.finding(finding, index);
            }
        }
    }

    /// Says what was not shown.
    pub fn finish(&self, console: &Console) {
        for (code, count) in self.0.iter().filter(|&(_, &count)| count > FLOOD) {
            let (hidden, code) = (count - FLOOD, code.name());
            let advice = "`gidlp check --message-format short` lists all";
            console.say(Severity::Note, &format!("{hidden} more of `{code}` not shown; {advice}"));
        }
    }
}
