//! `gidlp generate`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::load::{load, overriding};
use super::wording::counted;
use super::{CommandResult, Console, Status};
use gidlp::{
    Ending, Generator, Grammar, Parser, Sentence, Severity, Words, format_weight, printable,
};

/// How many sentences are printed if nothing else bounds them. That fills about one screen.
const DEFAULT_LIMIT: u64 = 20;

/// How many forms are printed unless `--limit` is given. That is enough for a whole Latin verb.
const DEFAULT_FORMS: u64 = 500;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 there is a sentence, 1 there is none, 2 the search hit a limit."
)]
pub(crate) struct Args {
    /// The grammar
    file: PathBuf,
    /// Print only sentences of up to this many words; without --limit or --seed, all of them
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Print at most this many sentences or forms [default: 20, unless --max-words or --orders bounds them; 500 forms]
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Draw sentences at random, in place of the shortest; a seed always gives the same ones
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print each order of these words that the grammar accepts, the heaviest first
    #[arg(long, value_name = "WORDS", conflicts_with_all = ["seed", "max_words"], allow_hyphen_values = true)]
    orders: Option<String>,
    /// Put the weight of its best parse, and a tab, before each order
    #[arg(long, requires = "orders")]
    weights: bool,
    /// Print the words that have this piece, such as a stem or an ending, or a piece with this gloss
    #[arg(long, value_name = "PIECE", conflicts_with_all = ["seed", "max_words", "orders"], allow_hyphen_values = true)]
    forms: Option<String>,
    /// Set the forms in a grid by two features, as in `case,num`
    #[arg(long, value_name = "ROW,COLUMN", requires = "forms", value_parser = features)]
    table: Option<(String, String)>,
    /// Print only sentences that use a rule or an entry on this line
    #[arg(long, value_name = "FILE:LINE", conflicts_with_all = ["orders", "forms"], value_parser = place)]
    using: Option<(PathBuf, usize)>,
    /// Generate this category in place of the grammar's start category
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
    /// Allow a node at most this many gaps, whatever the grammar says
    #[arg(long, value_name = "N")]
    max_gaps: Option<u32>,
    /// Give up when one chart has this many edges
    #[arg(long, value_name = "N", default_value_t = Parser::DEFAULT_MAX_EDGES)]
    max_edges: u64,
}

fn place(text: &str) -> Result<(PathBuf, usize), &'static str> {
    let place =
        text.rsplit_once(':').and_then(|(file, line)| Some((file.into(), line.parse().ok()?)));
    place.ok_or("write a file and the number of a line, as in `latin.gidlp:12`")
}

fn features(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once(',').filter(|(_, column)| !column.contains(','));
    let pair = pair.map(|(row, column)| (row.to_owned(), column.to_owned()));
    pair.ok_or("write two features with a comma between them, as in `case,num`")
}

/// The words of `text`, unless the grammar lacks one.
fn read_words(text: &str, grammar: &Grammar, console: &Console) -> Option<Words> {
    let words = grammar.parser().read(&Sentence::new(text));
    words.changes().for_each(|change| console.say(Severity::Note, &change));
    words.complaints().for_each(|complaint| console.say(Severity::Warning, &complaint));
    Some(words).filter(|words| words.unknown().len() == 0)
}

fn forms(piece: &str, grammar: &Grammar, args: &Args, console: &Console) -> CommandResult {
    let limit = args.limit;
    let most = usize::try_from(limit.unwrap_or(DEFAULT_FORMS)).unwrap_or(usize::MAX);
    let Ok(paradigm) = grammar.paradigm(piece, most).map_err(|limit| console.diagnostics(&[limit]))
    else {
        return Ok(Status::Failed);
    };
    let found = paradigm.forms().len();
    match args
        .table
        .as_ref()
        .filter(|_| found > 0)
        .map(|(row, column)| paradigm.to_grid(row, column))
    {
        None => console.print(paradigm.to_string())?,
        Some(Ok(grid)) => console.print(grid)?,
        Some(Err(feature)) => {
            let message = format!(
                "no form has the feature `{feature}`; without --table, their categories are shown"
            );
            console.say(Severity::Error, &message);
            return Ok(Status::Failed);
        }
    }
    let note = match paradigm.is_complete() {
        false if found < most => {
            format!("stopped at {}; those of more pieces were not sought", counted(found, "form"))
        }
        false if limit.is_none() => format!("stopped at {most} forms; --limit gives more"),
        true if found == 0 => {
            let kind =
                args.start.as_ref().map_or(String::new(), |it| format!(" of the category `{it}`"));
            format!(
                "no word{kind} has the piece `{piece}`; `gidlp lookup` shows the pieces of a word"
            )
        }
        _ => return Ok(Status::Success),
    };
    console.say(Severity::Note, &note);
    Ok(if found == 0 { Status::Findings } else { Status::Success })
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let grammar = load(&args.file, &overriding(args.start.as_deref(), args.max_gaps), console)?;
    if let Some(piece) = &args.forms {
        return forms(piece, &grammar, args, console);
    }
    let generator = grammar.generator().max_edges(args.max_edges);
    let generator = args.max_words.into_iter().fold(generator, Generator::max_words);
    let generator = args.seed.into_iter().fold(generator, Generator::seed);
    let generator = match &args.using {
        Some((file, line)) => generator.using(file, *line),
        None => Ok(generator),
    };
    let Ok(generator) = generator.map_err(|error| console.diagnostics(&[error])) else {
        return Ok(Status::Failed);
    };
    let is_bounded = args.orders.is_some() || args.max_words.is_some() && args.seed.is_none();
    let limit = args.limit.unwrap_or(if is_bounded { u64::MAX } else { DEFAULT_LIMIT });
    if limit == 0 {
        return Ok(Status::Success);
    }

    let (mut written, mut printed) = (Ok(()), 0);
    let mut print = |words: &[&str], log_weight: f64| {
        let weight = if args.weights { format_weight(log_weight) + "\t" } else { String::new() };
        written = console.print(format!("{weight}{}\n", printable(&words.join(" "))));
        printed += 1;
        match written.is_ok() && printed < limit {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    };
    let ended = match &args.orders {
        Some(text) => match read_words(text, &grammar, console) {
            Some(words) => generator.weighted_orders(&words, print),
            None => return Ok(Status::Findings),
        },
        None => generator.sentences(|words| print(words, 0.0)),
    };
    written?;

    let note = match ended {
        Err(limit) => {
            console.diagnostics(&[limit]);
            return Ok(Status::Failed);
        }
        Ok(Ending::Enough) if args.limit.is_none() => {
            Some(format!("stopped at {limit} sentences; --limit gives more"))
        }
        Ok(Ending::GaveUp(words)) => Some(format!(
            "found nothing more of up to {}; --max-words looks further",
            counted(words, "word")
        )),
        Ok(Ending::LongWordsLeftOut(pieces)) if printed > 0 => {
            Some(format!("words of more than {} were left out", counted(pieces, "piece")))
        }
        Ok(_) if printed == 0 && args.using.is_some() => Some(match args.max_words {
            Some(words) => format!("no sentence of up to {} uses that line", counted(words, "word")),
            None => "no sentence uses that line; `gidlp check` may say why".to_owned(),
        }),
        Ok(_) if printed == 0 => Some(match (&args.orders, args.max_words) {
            (Some(_), _) => {
                "the grammar accepts no order of these words; `gidlp parse` says why of one"
                    .to_owned()
            }
            (_, Some(words)) => {
                format!("the grammar has no sentence of up to {}", counted(words, "word"))
            }
            _ => "the grammar accepts no words; `gidlp check` finds what is undefined, and `gidlp parse` shows what a sentence breaks".to_owned(),
        }),
        _ => None,
    };
    note.iter().for_each(|note| console.say(Severity::Note, note));
    Ok(if printed == 0 { Status::Findings } else { Status::Success })
}
