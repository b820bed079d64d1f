//! `gidlp learn`.

use std::path::PathBuf;

use super::{CommandFailure, CommandResult, Console, Status, treebanks};
use gidlp::{Learner, Severity, Treebank};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Files in NEGRA export, discbracket or CoNLL-U, or `-` for stdin
    #[arg(value_name = "TREEBANK", required = true)]
    treebanks: Vec<PathBuf>,
    /// Aim at a small grammar to read and edit, in place of accuracy
    #[arg(long)]
    readable: bool,
    /// The most threads to use; the grammar is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let files = args.treebanks.iter().map(|path| treebanks::read(path, console));
    let treebank: Treebank = files.collect::<Result<_, _>>()?;
    let learner = Learner::new().readable(args.readable).threads(args.threads.unwrap_or(0));
    let learned = treebanks::with_progress("steps", console, |progress| {
        learner.learn_with_progress(&treebank, progress)
    });
    let learned = learned.map_err(|error| CommandFailure::Message(error.to_string()))?;
    if learned.skipped() > 0 {
        let (skipped, all) = (learned.skipped(), treebank.len());
        let note = format!(
            "left out {skipped} of {all} trees, which need a phrase with more than two gaps"
        );
        console.say(Severity::Note, &note);
    }
    console.print(learned.text())?;
    Ok(Status::Success)
}
