//! `gidlp test`.

mod report;

use std::path::PathBuf;

use super::levels::LevelArgs;
use super::parsing::Parsing;
use super::reporter::MessageFormat;
use super::{CommandResult, Console, Status, files};
use gidlp::{Severity, TestResult, Tester, Verdict};
use report::TestPrinter;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 all passed, 1 a test failed or there is none, 2 a test could not be run."
)]
pub(super) struct Args {
    /// Suites, grammars, or folders to search for them
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Write the snapshot of each grammar whose suite passes
    #[arg(long)]
    update: bool,
    /// The folder of the snapshots [default: the project's `snapshots`]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// List the rules and entries that no parse used, or with `=rules` just the rules
    #[arg(long, value_name = "WHAT", num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    coverage: Option<Covered>,
    /// Split sentences at white space and nothing else
    #[arg(long)]
    exact: bool,
    /// Leave out the line for each grammar that passes
    #[arg(long, short)]
    quiet: bool,
    /// How to print failures and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    #[command(flatten)]
    levels: LevelArgs,
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Covered {
    All,
    Rules,
}

pub(super) fn run(args: &Args, console: &Console) -> CommandResult {
    let tester = args.parsing.tester().exact(args.exact).update(args.update);
    let tester = tester.coverage(args.coverage.is_some()).levels(args.levels.levels());
    let tester =
        args.snapshots.iter().fold(tester.output(console.output_options()), Tester::snapshots);

    let mut report = TestPrinter::new(args, console);
    let results = tester.run(&args.paths, |event| report.hear(event))?;
    let shown = report.finish(&results);
    if let Some(path) = &args.junit {
        files::create(path, results.to_junit().as_bytes())?;
    }
    let verdicts = results.suites().iter().flat_map(|suite| suite.tests()).map(TestResult::verdict);
    Ok(shown.max(match verdicts.max() {
        None => {
            let paths: Vec<_> =
                args.paths.iter().map(|path| format!("`{}`", path.display())).collect();
            console.error(&format!("found nothing to test in {}", paths.join(", ")));
            let advice =
                "the suite of NAME.gidlp is NAME.test beside it, with a sentence on each line";
            console.say(Severity::Note, advice);
            Status::Findings
        }
        Some(Verdict::Error) => Status::Failed,
        _ if results.has_passed() => Status::Success,
        _ => Status::Findings,
    }))
}
