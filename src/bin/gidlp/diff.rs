//! `gidlp diff`.

use std::path::{Path, PathBuf};

use super::load::load;
use super::parsing::Parsing;
use super::wording::counted;
use super::{CommandFailure, CommandResult, Console, Status, files};
use gidlp::{Compiler, Grammar, Sentence, SentenceChange, Suite, printable};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 the same grammar, 1 they differ, 2 the job could not be done."
)]
pub(crate) struct Args {
    /// A grammar or a snapshot
    old: PathBuf,
    /// What it has become
    new: PathBuf,
    /// Also list the sentences of this file or suite that were gained, lost or changed
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Split sentences at white space and nothing else
    #[arg(long, requires = "input")]
    exact: bool,
    #[command(flatten)]
    parsing: Parsing,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let [old, new] = [&args.old, &args.new].map(|path| load(path, &Compiler::new(), console));
    let (old, new) = (old?, new?);
    let sentences = args.input.as_ref().map(|path| sentences(path, &new)).transpose()?;
    let diff = old.diff(&new);
    let mut status = if diff.is_empty() { Status::Success } else { Status::Findings };
    let mut text = match diff.is_empty() {
        true => "the two are the same grammar\n".to_owned(),
        false => diff.render(&console.output_options()),
    };
    if let Some(sentences) = sentences {
        let sentences = sentences.into_iter().map(|sentence| sentence.exact(args.exact)).collect();
        status = status.max(compare(sentences, [&old, &new], &args.parsing, &mut text, console));
    }
    let written =
        console.print(text).err().map(|error| CommandFailure::from(error).report(console));
    Ok(status.max(written.unwrap_or(Status::Success)))
}

fn sentences(path: &Path, grammar: &Grammar) -> Result<Vec<Sentence>, CommandFailure> {
    if files::is_suite(path) {
        return Ok(Suite::from_file(path)?.sentences(grammar));
    }
    let text = files::read(path)?.text().replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).zip(1..).filter(|(line, _)| !line.trim().is_empty());
    Ok(lines.map(|(line, number)| Sentence::new(line.trim()).on_line(number)).collect())
}

/// Adds a line for each sentence that the two grammars treat differently, and then the totals.
fn compare(
    sentences: Vec<Sentence>,
    grammars: [&Grammar; 2],
    parsing: &Parsing,
    text: &mut String,
    console: &Console,
) -> Status {
    let [old, new] = grammars
        .map(|it| parsing.parser(it, false).parse_many(sentences.clone(), parsing.threads()));
    let [mut gained, mut lost, mut changed, mut stopped] = [0; 4];
    text.push('\n');
    for (sentence, forests) in sentences.iter().zip(old.zip(new)) {
        let line = format!("line {}", sentence.line().unwrap_or_default());
        let change = match forests {
            (Ok(old), Ok(new)) => old.change_to(&new),
            (Err(error), _) | (_, Err(error)) => {
                Some(SentenceChange::NotCompared(error.diagnostic().message().to_owned()))
            }
        };
        let Some(change) = change else { continue };
        if let SentenceChange::NotCompared(_) = change {
            console.error(&format!("{line} was {change}"));
            stopped += 1;
            continue;
        }
        *text += &format!("{line}: {change}: {}\n", printable(sentence.text()));
        match change {
            SentenceChange::Gained(_) => gained += 1,
            SentenceChange::Lost(_) => lost += 1,
            _ => changed += 1,
        }
        let [old, new] = match change {
            SentenceChange::BestTree(trees) => trees.map(|tree| tree.to_string()),
            SentenceChange::Meaning(both) => {
                both.map(|it| it.map_or("no meaning".into(), |it| it.to_string()))
            }
            _ => continue,
        };
        *text += &format!("  - {}\n  + {}\n", printable(&old), printable(&new));
    }
    *text += &format!(
        "{}: {gained} gained, {lost} lost, {changed} changed",
        counted(sentences.len(), "sentence")
    );
    *text += &if stopped == 0 { "\n".to_owned() } else { format!(", {stopped} not compared\n") };
    match (stopped, gained + lost + changed) {
        (0, 0) => Status::Success,
        (0, _) => Status::Findings,
        _ => Status::Failed,
    }
}
