//! `gidlp import`.

use std::path::PathBuf;

use super::{CommandFailure, CommandResult, Console, Status, files};
use gidlp::Severity;

/// Only this many diagnostics are shown, since a large grammar may repeat one problem on every
/// line.
const SHOWN: usize = 50;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// An NLTK .cfg, .pcfg or .fcfg grammar, the ACE config.tdl of a DELPH-IN grammar, or `-` for stdin
    file: PathBuf,
    /// Leave out what cannot carry over, such as a term that constrains the parse, with a warning
    #[arg(long)]
    lossy: bool,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let source = files::read(&args.file)?;
    if source.is_legacy() {
        let note = "is not Unicode, and was read as Windows-1252, which includes Latin-1";
        console.say(Severity::Note, &format!("{} {note}", source.name()));
    }
    let is_tdl = args.file.extension().is_some_and(|own| own.eq_ignore_ascii_case("tdl"));
    let imported =
        if is_tdl { source.import_tdl(args.lossy) } else { source.import_nltk(args.lossy) };
    let found = imported.as_ref().map_or_else(|error| error.diagnostics(), |it| it.warnings());
    found.iter().take(SHOWN).for_each(|diagnostic| console.eprint(&console.human(diagnostic)));
    if found.len() > SHOWN {
        console.say(Severity::Note, &format!("{} more not shown", found.len() - SHOWN));
    }
    let Ok(imported) = &imported else {
        let advice = match found.iter().all(|error| error.code() == "unsupported") {
            true => "; `--lossy` imports the rest, which may then accept more",
            false => "",
        };
        return Err(CommandFailure::Message(format!("cannot import {}{advice}", source.name())));
    };
    console.print(imported.text())?;
    Ok(Status::Success)
}
