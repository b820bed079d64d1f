//! `gidlp import`.

use std::path::PathBuf;

use gidlp_syntax::Charset;

use super::{Console, Failure, Outcome, Status, text};
use crate::base::diagnostic::{Code, Finding, LineIndex, Severity};
use crate::base::source::Sources;
use crate::tools::import::{Imported, Options, import};

/// How many findings are shown.
const SHOWN: usize = 50;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// An NLTK .cfg or .fcfg grammar, or `-` for stdin
    file: PathBuf,
    /// Leave out what cannot carry over, such as lambda terms, with a warning for each
    #[arg(long)]
    lossy: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let source = text::read(&args.file)?;
    if source.encoding.charset == Charset::Windows1252 {
        let note = "is not Unicode, and was read as Windows-1252, which includes Latin-1";
        console.say(Severity::Note, &format!("{} {note}", source.name));
    }
    let features = args.file.extension().is_some_and(|own| own.eq_ignore_ascii_case("fcfg"));
    let Imported { grammar, findings } =
        import(&source.text, Options { features, lossy: args.lossy });
    let sources = Sources { files: vec![source] };
    let index = LineIndex::new(&sources);
    let (errors, warnings): (Vec<_>, Vec<_>) =
        findings.iter().partition(|finding| finding.is_error());
    let relevant = if grammar.is_some() { warnings } else { errors };
    relevant.iter().take(SHOWN).for_each(|finding| console.finding(finding, &index));
    if relevant.len() > SHOWN {
        console.say(Severity::Note, &format!("{} more not shown", relevant.len() - SHOWN));
    }
    let Some(grammar) = grammar else {
        let is_unsupported = |finding: &&Finding| matches!(finding.code, Code::Other(_));
        let advice = match relevant.iter().all(is_unsupported) {
            true => "; `--lossy` imports the rest, which may then accept more",
            false => "",
        };
        return Err(Failure::Message(format!("cannot import {}{advice}", sources.files[0].name)));
    };
    console.print(grammar)?;
    Ok(Status::Success)
}
