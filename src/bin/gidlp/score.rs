//! `gidlp score`.

use std::fmt::Write;
use std::path::PathBuf;

use super::load::load;
use super::parsing::Parsing;
use super::{CommandFailure, CommandResult, Console, Status, treebanks};
use gidlp::{Compiler, Score, Scorer, Severity, printable};

/// The most unknown tags that are named, so that the note stays a line or two.
const MOST_TAGS: usize = 12;

#[derive(Debug, clap::Args)]
#[command(after_help = "Exit status: 0 every sentence was scored, 2 one hit a limit.")]
pub(crate) struct Args {
    /// The grammar
    file: PathBuf,
    /// A file in NEGRA export, discbracket or CoNLL-U, or `-` for stdin
    treebank: PathBuf,
    /// Leave out the sentences that have more words
    #[arg(long, value_name = "N", default_value_t = Scorer::DEFAULT_MAX_WORDS)]
    max_words: usize,
    /// Give the parser just the words, without the treebank's tags
    #[arg(long)]
    no_tags: bool,
    /// Give the tags the FEATS of CoNLL-U as their features
    #[arg(long, conflicts_with = "no_tags")]
    features: bool,
    /// Parse as `parse --prune` does [default]
    #[arg(long, overrides_with = "no_prune")]
    prune: bool,
    /// Parse exactly, and say how often the right tree is among the parses
    #[arg(long)]
    no_prune: bool,
    /// List this many sentences with the most mistakes
    #[arg(long, value_name = "N", default_value_t = 0)]
    worst: usize,
    /// How to print the figures
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: ScoreFormat,
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ScoreFormat {
    Text,
    Json,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let treebank = treebanks::read(&args.treebank, console)?;
    let grammar = load(&args.file, &Compiler::new(), console)?;
    let parser = args.parsing.parser(&grammar, false).prune(!args.no_prune);
    let scorer = Scorer::new()
        .max_words(args.max_words)
        .tags(!args.no_tags)
        .features(args.features)
        .threads(args.parsing.threads());
    let score = treebanks::with_progress("sentences", console, |progress| {
        scorer.score_with_progress(parser, &treebank, progress)
    });
    if score.sentences() == 0 {
        let most = args.max_words;
        return Err(CommandFailure::Message(format!(
            "every sentence has more words than `--max-words {most}` allows"
        )));
    }
    if score.stopped() > 0 {
        let (stopped, all) = (score.stopped(), score.sentences());
        console.error(&format!(
            "{stopped} of {all} sentences hit a limit, and count as having no tree"
        ));
    }
    if args.features && score.labelled_attachment().is_none() {
        console.say(Severity::Warning, "`--features` does nothing, since only CoNLL-U has FEATS");
    }
    note_tags(&score, console);
    if !args.no_prune {
        console.say(
            Severity::Note,
            "the parser pruned, so it may have missed best trees; `--no-prune` is exact",
        );
    }
    let status = if score.stopped() > 0 { Status::Failed } else { Status::Success };
    let printed = console.print(match args.format {
        ScoreFormat::Text => text(&score, args),
        ScoreFormat::Json => score.to_json(args.worst),
    });
    Ok(printed
        .map_or_else(|error| CommandFailure::from(error).report(console).max(status), |()| status))
}

/// Says so if the treebank's tags do not suit the grammar.
fn note_tags(score: &Score, console: &Console) {
    let unknown: Vec<_> = score.unknown_tags().iter().map(|tag| format!("`{tag}`")).collect();
    if !unknown.is_empty() {
        let more = if unknown.len() > MOST_TAGS { " and others" } else { "" };
        let named = unknown[..unknown.len().min(MOST_TAGS)].join(", ");
        console.say(Severity::Note, &format!("the grammar lacks these tags: {named}{more}"));
    }
    if score.lost_to_tags() > 0 {
        let (lost, all) = (score.lost_to_tags(), score.sentences());
        let note = format!(
            "the treebank's tags are why {lost} of {all} sentences have no parse; `--no-tags` gives the parser just the words"
        );
        console.say(Severity::Note, &note);
    }
}

fn text(score: &Score, args: &Args) -> String {
    let mut text = score.to_string();
    let file = args.treebank.to_string_lossy();
    for sentence in score.worst().take(args.worst) {
        let _ = writeln!(
            text,
            "\n{}:{}: {}",
            printable(&file),
            sentence.line(),
            printable(&sentence.text())
        );
        let missing = sentence.missing().map(|phrase| ("missing", phrase));
        for (kind, phrase) in missing.chain(sentence.extra().map(|phrase| ("extra", phrase))) {
            let _ = writeln!(text, "  {kind:<9}{}", printable(&phrase));
        }
    }
    text
}
