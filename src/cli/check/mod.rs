//! `gidlp check`.

mod fix;
mod levels;
mod reporter;

use std::path::{Path, PathBuf};

use levels::Levels;
use reporter::{MessageFormat, Reporter};

use super::{Console, Failure, Outcome, Status, files};
use crate::base::diagnostic::Finding;
use crate::compile::lints;
use crate::compile::lower::{Disk, Overrides, lower};
use crate::compile::project::IncludeGraph;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Grammars, or folders of them. A file that another includes is checked as part of it
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    levels: Levels,
    /// Apply the repairs that are certain, and report what is left
    #[arg(long)]
    fix: bool,
    /// Also note each grammar's size, and which categories can have unboundedly many gaps
    #[arg(long)]
    stats: bool,
    /// The form of the messages
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let found = files::grammars(&args.paths, console)?;
    if found.is_empty() {
        let folders: Vec<_> = args.paths.iter().map(|path| path.to_string_lossy()).collect();
        return Err(Failure::Message(format!(
            "there is no .gidlp file in {}",
            folders.join(" or ")
        )));
    }
    let mut reporter = Reporter::new(args.message_format, console);
    let mut status = Status::Success;
    for path in IncludeGraph::default().roots(&found, &Disk) {
        if let Err(failure) = check(&path, args, &mut reporter, console) {
            status = status.max(failure.report(console));
        }
    }
    reporter.finish(status)
}

fn check(
    path: &Path,
    args: &Args,
    reporter: &mut Reporter,
    console: &Console,
) -> Result<(), Failure> {
    if args.fix {
        fix::repair(path, &args.levels, console)?;
    }
    let lowered = lower(path, &Disk, &Overrides::default());
    let lowered = lowered.map_err(|error| Failure::file("read", path, &error))?;
    let mut findings = args.levels.apply(lints::findings(&lowered));
    if args.stats && !lowered.findings.iter().any(Finding::is_error) {
        findings.extend(lints::stats::stats(&lowered));
    }
    reporter.report(findings, &lowered.sources);
    Ok(())
}
