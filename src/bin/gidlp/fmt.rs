//! `gidlp fmt`.

use std::path::{Path, PathBuf};

use super::{CommandFailure, CommandResult, Console, Status, files};
use gidlp::{Severity, printable, replace_file};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Grammars, or folders to search for them; `-` formats stdin to stdout
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and list the files that are not formatted
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    if matches!(&args.paths[..], [path] if path == "-") {
        return format_file(&args.paths[0], args.check, console);
    }
    let found = files::grammars(&args.paths, console)?;
    if found.is_empty() {
        console.say(Severity::Warning, "there is no .gidlp file to format");
    }
    let mut status = Status::Success;
    for path in found {
        let outcome = format_file(&path, args.check, console);
        status = status.max(outcome.unwrap_or_else(|failure| failure.report(console)));
    }
    Ok(status)
}

fn format_file(path: &Path, check: bool, console: &Console) -> CommandResult {
    let source = files::read(path)?;
    let left_alone = |reason: &str| {
        CommandFailure::Message(format!("cannot format {}: {reason}", source.name()))
    };
    let formatted = source.format().map_err(|error| {
        console.diagnostics(error.diagnostics());
        left_alone("it has syntax errors, and is left as it is")
    })?;
    let (old, new) = (source.text(), formatted.text());
    if check && old != new {
        let end = if new.contains('\n') { '\n' } else { '\r' };
        let pairs = new.split_inclusive(end).zip(old.split_inclusive(end));
        let line = 1 + pairs.take_while(|(new, old)| new == old).count();
        let printed =
            console.print(format!("{}:{line}: not formatted\n", printable(source.name())));
        let failed = printed.err().map(|error| CommandFailure::from(error).report(console));
        return Ok(failed.unwrap_or(Status::Findings).max(Status::Findings));
    }
    let bytes =
        formatted.to_bytes().ok_or_else(|| left_alone("its encoding cannot hold the result"))?;
    if path == "-" && !check {
        console.print(bytes)?;
    } else if old != new {
        replace_file(path, bytes)?;
    }
    Ok(Status::Success)
}
