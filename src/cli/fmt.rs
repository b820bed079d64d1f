//! `gidlp fmt`.

use std::path::{Path, PathBuf};

use gidlp_syntax::{encode, format, newline};

use super::{Console, Failure, Outcome, Status, files, text};
use crate::base::diagnostic::{Finding, Severity};
use crate::base::printable::printable;
use crate::base::source::{FileId, Sources};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Grammars, or folders to search for them; `-` formats stdin to stdout
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and list the files that are not formatted
    #[arg(long)]
    check: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    if matches!(&args.paths[..], [path] if path == "-") {
        return format_file(&args.paths[0], args.check, console);
    }
    let found = files::grammars(&args.paths, console)?;
    if found.is_empty() {
        console.say(Severity::Warning, "there is no .gidlp file to format");
    }
    let mut status = Status::Success;
    for path in found {
        status = status.max(match format_file(&path, args.check, console) {
            Err(closed @ Failure::Output(_)) => return Err(closed),
            outcome => outcome.unwrap_or_else(|failure| failure.report(console)),
        });
    }
    Ok(status)
}

fn format_file(path: &Path, check: bool, console: &Console) -> Outcome {
    let source = text::read(path)?;
    let left_alone =
        |reason: &str| Failure::Message(format!("cannot format {}: {reason}", source.name));
    let formatted = match format(&source.text) {
        Ok(formatted) => formatted,
        Err(problems) => {
            let failure = left_alone("it has syntax errors, and is left as it is");
            let finding = |problem| Finding::from_problem(problem, FileId(0));
            let findings: Vec<_> = problems.into_iter().map(finding).collect();
            console.findings(&findings, &Sources { files: vec![source] });
            return Err(failure);
        }
    };
    let is_changed = formatted != source.text;
    if check && is_changed {
        let end = newline(&formatted);
        let pairs = formatted.split_inclusive(end).zip(source.text.split_inclusive(end));
        let line = 1 + pairs.take_while(|(new, old)| new == old).count();
        console.print(format!("{}:{line}: not formatted\n", printable(&source.name)))?;
        return Ok(Status::Findings);
    }
    let bytes = encode(&formatted, source.encoding)
        .ok_or_else(|| left_alone("its encoding cannot hold the result"))?;
    if path == "-" && !check {
        console.print(bytes)?;
    } else if is_changed {
        files::replace(path, &bytes)?;
    }
    Ok(Status::Success)
}
