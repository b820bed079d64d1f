//! `gidlp lookup`.

use std::io::Write;
use std::path::PathBuf;

use super::load::load;
use super::{CommandResult, Console, Status};
use gidlp::{Compiler, Lookup, Sentence, Severity};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 the grammar has every word, 1 it lacks one, 2 one hit a limit."
)]
pub(crate) struct Args {
    /// The grammar
    file: PathBuf,
    /// The words
    #[arg(value_name = "WORD", required = true)]
    words: Vec<String>,
    /// How to print the readings
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: LookupFormat,
    /// The most readings to print for a word
    #[arg(long, value_name = "N", default_value_t = 100)]
    limit: usize,
    /// Split words at white space only, and try no other case and no clitics
    #[arg(long)]
    exact: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum LookupFormat {
    /// A row for each reading, and for each of its pieces
    Text,
    /// One object a line for each word
    Json,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let grammar = load(&args.file, &Compiler::new(), console)?;
    let (mut parser, mut status) = (grammar.parser(), Status::Success);
    for text in &args.words {
        let words = parser.read(&Sentence::new(text).exact(args.exact));
        if words.iter().next().is_none() {
            console.say(Severity::Warning, &format!("`{text}` has no word of the grammar"));
            status = status.max(Status::Findings);
            continue;
        }
        words.changes().for_each(|change| console.say(Severity::Note, &change));
        let lookups: Result<Vec<_>, _> = words.iter().map(|word| parser.lookup(word)).collect();
        let Ok(lookups) = lookups.map_err(|limit| console.diagnostics(&[limit])) else {
            status = Status::Failed;
            continue;
        };
        for complaint in words.complaints() {
            console.say(Severity::Warning, &complaint);
            status = status.max(Status::Findings);
        }
        // A closed pipe ends the command, but must not hide an unknown word in the status.
        if let Err(error) = lookups.iter().try_for_each(|lookup| print(lookup, args, console)) {
            return Ok(status.max(super::CommandFailure::from(error).report(console)));
        }
    }
    Ok(status)
}

fn print(lookup: &Lookup, args: &Args, console: &Console) -> std::io::Result<()> {
    let mut out = console.stdout();
    match args.format {
        LookupFormat::Text => out.write_all(lookup.to_table(args.limit).as_bytes())?,
        LookupFormat::Json => lookup.write_json(&mut out, args.limit)?,
    }
    out.flush()?;
    let (word, count) = (lookup.word(), lookup.count());
    if count.is_infinite() {
        console.say(
            Severity::Note,
            &format!("`{word}` has infinitely many readings; these have no cycle"),
        );
    } else if count.to_u64().is_none_or(|count| count > args.limit as u64) {
        let note = format!(
            "showing {} of the {count} readings of `{word}`; --limit gives more",
            args.limit
        );
        console.say(Severity::Note, &note);
    }
    Ok(())
}
