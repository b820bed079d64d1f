//! The `gidlp` command: one file a subcommand, and the only place that prints or exits.

pub(crate) mod batch;
pub(crate) mod check;
pub(crate) mod compile;
pub(crate) mod completions;
pub(crate) mod console;
pub(crate) mod corpus;
pub(crate) mod diff;
pub(crate) mod explain;
pub(crate) mod files;
pub(crate) mod fmt;
pub(crate) mod generate;
pub(crate) mod import;
pub(crate) mod learn;
pub(crate) mod levels;
pub(crate) mod load;
pub(crate) mod lookup;
pub(crate) mod lsp;
pub(crate) mod outcome;
pub(crate) mod parse;
pub(crate) mod parsing;
pub(crate) mod report;
pub(crate) mod reporter;
pub(crate) mod score;
pub(crate) mod test;
pub(crate) mod treebanks;
pub(crate) mod wording;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

pub(crate) use self::console::Console;
pub(crate) use self::outcome::{CommandFailure, CommandResult, Status};

/// This allocator takes memory in large pages, which halves the time to compile a large grammar.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A compiler and parser for Generalized ID/LP grammars.
#[derive(Debug, Parser)]
#[command(name = "gidlp", bin_name = "gidlp", version)]
#[command(after_help = "Exit status: 0 all is well, 1 findings, 2 the job could not be done.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    color: ColorChoice,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Report the errors and warnings of grammars
    Check(check::Args),
    /// Print the formal model: the grammar without sugar, each constraint where it applies
    Compile(compile::Args),
    /// Parse sentences, and show their trees or count them
    Parse(parse::Args),
    /// Run the .test suites of grammars, and compare their snapshots
    Test(test::Args),
    /// Say how much of a corpus parses, and what to repair first
    Report(report::Args),
    /// Say what changed between two grammars or snapshots
    Diff(diff::Args),
    /// Say what a diagnostic code means, with an example and its repair
    Explain(explain::Args),
    /// Run the language server, on stdin and stdout
    Lsp(lsp::Args),
    /// Format grammars in place
    Fmt(fmt::Args),
    /// Print sentences of a grammar, or the orders of some words that it accepts
    Generate(generate::Args),
    /// Show each reading of a word, with its category and its pieces
    Lookup(lookup::Args),
    /// Print an NLTK .cfg, .pcfg or .fcfg grammar as .gidlp
    Import(import::Args),
    /// Print a weighted grammar that is read off treebanks
    Learn(learn::Args),
    /// Compare the best trees of a grammar with those of a treebank
    Score(score::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self, console: &Console) -> CommandResult {
        match self {
            Self::Check(args) => check::run(&args, console),
            Self::Compile(args) => compile::run(&args, console),
            Self::Parse(args) => parse::run(&args, console),
            Self::Test(args) => test::run(&args, console),
            Self::Report(args) => report::run(&args, console),
            Self::Diff(args) => diff::run(&args, console),
            Self::Explain(args) => explain::run(&args, console),
            Self::Lsp(args) => lsp::run(&args, console),
            Self::Fmt(args) => fmt::run(&args, console),
            Self::Generate(args) => generate::run(&args, console),
            Self::Lookup(args) => lookup::run(&args, console),
            Self::Import(args) => import::run(&args, console),
            Self::Learn(args) => learn::run(&args, console),
            Self::Score(args) => score::run(&args, console),
            Self::Completions(args) => completions::run(&args, Cli::command(), console),
        }
    }
}

/// Finds `--color` before clap has read the command line, so that it applies to clap's own messages
/// too.
fn early_color(arguments: &[OsString]) -> ColorChoice {
    let words: Vec<_> = arguments.iter().map(|word| word.to_string_lossy().into_owned()).collect();
    let value = words.iter().enumerate().find_map(|(place, word)| match word.as_str() {
        "--color" => words.get(place + 1).map(String::as_str),
        word => word.strip_prefix("--color="),
    });
    value.and_then(|value| value.parse().ok()).unwrap_or_default()
}

fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs a command line, and gives its exit status. The Python package starts here too.
pub(crate) fn run(arguments: Vec<OsString>) -> u8 {
    let color = early_color(&arguments);
    let matches = Cli::command().color(color).try_get_matches_from(arguments);
    let status = match matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)) {
        Ok(cli) => {
            let console = Console::new(cli.color);
            cli.command.run(&console).unwrap_or_else(|failure| failure.report(&console))
        }
        Err(usage) => match usage.print() {
            _ if usage.use_stderr() => Status::Failed,
            Ok(()) => Status::Success,
            Err(error) => CommandFailure::from(error).report(&Console::new(color)),
        },
    };
    status as u8
}
