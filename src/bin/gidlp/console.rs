//! Stdout and stderr. Commands write through this and never `println!`, which can panic.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use anstream::AutoStream;
use clap::ColorChoice;

use super::wording::with_flags;
use gidlp::{Diagnostic, OutputOptions, Severity};

/// A person is shown only this many diagnostics of one code, since more would scroll the others
/// away.
const MOST_OF_ONE_CODE: usize = 25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Console {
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

    /// The colour and the width of pictures on stdout.
    pub fn output_options(&self) -> OutputOptions {
        let options = OutputOptions::new().color(self.stdout_color);
        match ::console::Term::stdout().size_checked() {
            Some((_, columns)) => options.width(columns.into()),
            None => options,
        }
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
        self.eprint(&severity.heading(None, message, self.stderr_color));
    }

    pub fn error(&self, message: &str) {
        self.say(Severity::Error, message);
    }

    /// A diagnostic with its source, for stderr.
    pub fn human(&self, diagnostic: &Diagnostic) -> String {
        with_flags(diagnostic).to_human(self.stderr_color)
    }

    /// Prints diagnostics on stderr. Of very many with one code, only the first are shown.
    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        let mut flood = Flood::default();
        flood.show(diagnostics, self);
        flood.finish(self);
    }
}

/// How many diagnostics of each code there have been.
#[derive(Debug, Default)]
pub(crate) struct Flood(BTreeMap<String, usize>);

impl Flood {
    /// Prints those that are among the first of their code.
    pub fn show(&mut self, diagnostics: &[Diagnostic], console: &Console) {
        for diagnostic in diagnostics {
            let count = self.0.entry(diagnostic.code().to_owned()).or_default();
            *count += 1;
            if *count <= MOST_OF_ONE_CODE {
                console.eprint(&console.human(diagnostic));
            }
        }
    }

    /// Says what was not shown.
    pub fn finish(&self, console: &Console) {
        for (code, count) in self.0.iter().filter(|&(_, &count)| count > MOST_OF_ONE_CODE) {
            let hidden = count - MOST_OF_ONE_CODE;
            let advice = "`gidlp check --message-format short` lists all";
            console.say(Severity::Note, &format!("{hidden} more of `{code}` not shown; {advice}"));
        }
    }
}
