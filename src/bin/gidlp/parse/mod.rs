//! `gidlp parse`.

mod answer;
mod input;
mod output;
mod paths;
mod progress;
mod unknown;

use std::path::PathBuf;

use super::corpus::CorpusArgs;
use super::load::{OverrideArgs, load};
use super::parsing::{Parsing, number_or_all};
use super::{CommandFailure, CommandResult, Console, Status, batch};
use answer::Job;
use gidlp::{Document, Format, Severity};
use output::TreeOutput;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 every sentence has a parse, 1 one has none, 2 one hit a limit or a line was malformed."
)]
pub(super) struct Args {
    /// The grammar
    file: PathBuf,
    /// The sentences, each in quotes [default: the lines of --input or stdin]
    #[arg(value_name = "SENTENCE")]
    sentences: Vec<String>,
    /// Read the sentences from this file, one a line, or from this .test suite
    #[arg(long, value_name = "FILE", conflicts_with = "sentences")]
    input: Option<PathBuf>,
    #[command(flatten)]
    corpus: CorpusArgs,
    /// Print only the number of parses, `inf` or `limit`, one line a sentence
    #[arg(long)]
    count: bool,
    /// How to print the trees
    #[arg(long, value_name = "FORMAT", default_value = "tree")]
    format: Format,
    /// The most trees to print for a sentence, or `all`
    #[arg(long, value_name = "N", default_value = "10", value_parser = number_or_all)]
    max_trees: usize,
    /// Print the tree of word order domains in place of the constituent tree
    #[arg(long)]
    domains: bool,
    /// Show the meaning of each node in pictures
    #[arg(long)]
    meanings: bool,
    /// Show only these features in pictures, in this order, as in `case,agr.num`
    #[arg(long, value_name = "PATH,...", value_delimiter = ',')]
    show: Option<Vec<String>>,
    /// Show the pieces of each word in pictures
    #[arg(long)]
    pieces: bool,
    /// Give each word a tag of its own in discbracket and export, as disco-dop needs
    #[arg(long)]
    preterminals: bool,
    /// With `--format meaning`, print each meaning once
    #[arg(long)]
    distinct: bool,
    /// Print the choices that tell the parses apart, with their shares, in place of trees
    #[arg(long, conflicts_with_all = ["count", "domains", "fragments"])]
    ambiguity: bool,
    /// Give a rejected sentence the fewest, then heaviest, phrases that cover it
    #[arg(long)]
    fragments: bool,
    /// Find a good parse sooner, and perhaps miss the best one
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    overrides: OverrideArgs,
    /// Explain each rejected sentence [default for sentences that are arguments]
    #[arg(long)]
    why: bool,
    /// Print edge counts, times and the rules that cost most on stderr
    #[arg(long)]
    stats: bool,
    /// Print each prediction and completion on stderr
    #[arg(long)]
    trace: bool,
    /// Seek daughters in the order written, also where no tree is printed
    #[arg(long)]
    written_order: bool,
    #[command(flatten)]
    parsing: Parsing,
}

impl Args {
    fn parser<'g>(&self, grammar: &'g gidlp::Grammar) -> gidlp::Parser<'g> {
        let count_only = self.count || self.max_trees == 0 && !self.ambiguity;
        let parser = self.parsing.parser(grammar, self.trace).written_order(self.written_order);
        parser.count_only(count_only).profile(self.stats).prune(self.prune)
    }
}

pub(super) fn run(args: &Args, console: &Console) -> CommandResult {
    if args.distinct && args.format != Format::Meaning {
        return Err(CommandFailure::Message("`--distinct` goes with `--format meaning`".into()));
    }
    if args.preterminals && !matches!(args.format, Format::Discbracket | Format::Export) {
        let message = "`--preterminals` goes with `--format discbracket` or `--format export`";
        return Err(CommandFailure::Message(message.into()));
    }
    if args.format == Format::Conllu && (args.domains || args.max_trees == 0) {
        let message = "`--format conllu` has the best tree, so it takes neither `--domains` nor `--max-trees 0`";
        return Err(CommandFailure::Message(message.into()));
    }
    if args.ambiguity && !matches!(args.format, Format::Tree | Format::Json) {
        console.say(
            Severity::Error,
            "--ambiguity lists no trees, so the only --format that it takes is json",
        );
        return Ok(Status::Failed);
    }
    let started = std::time::Instant::now();
    let grammar = load(&args.file, &args.overrides.compiler(), console)?;
    if args.stats {
        console.eprint(&format!("stats: compiled in {:.1?}\n", started.elapsed()));
    }
    let options =
        console.output_options().max_trees(args.max_trees).domains(args.domains).why(args.why);
    let options =
        options.meanings(args.meanings).pieces(args.pieces).preterminals(args.preterminals);
    let options = args.show.iter().fold(options, gidlp::OutputOptions::show);
    let options = options.ambiguity(args.ambiguity).fragments(args.fragments);
    let document = Document::new(if args.count { Format::Tree } else { args.format }, &options);
    let (shows_progress, missing) = (console.shows_progress(), paths::MissingPaths::default());
    let (suggests_always, suggestions) = (args.why || input::is_typed(args), &Default::default());
    let could_prune = grammar.has_weights() && !args.prune;
    let job = Job {
        args,
        console,
        shows_progress,
        could_prune,
        options,
        missing,
        suggests_always,
        suggestions,
    };
    let mut is_empty = true;
    let sentences = input::sentences(args, &grammar, console)?.inspect(|_| is_empty = false);
    let mut output = TreeOutput::begin(document, suggestions, console)?;
    batch::run(
        sentences,
        args.parsing.threads(),
        (&mut output, console),
        || args.parser(&grammar),
        |parser, sentence, emitter| job.answer(parser, sentence, &mut |piece| emitter.emit(piece)),
    );
    let status = output.end();
    if is_empty {
        console.say(Severity::Warning, "the input has no sentences, so nothing was parsed");
    }
    suggestions.report(console);
    job.missing.report(console);
    if args.prune {
        let note = "the parser pruned, so it may have missed best trees, and counts may be too low";
        console.say(Severity::Note, note);
    }
    input::advise(args, status, console);
    // Freeing a large grammar piece by piece takes longer than parsing a sentence.
    std::mem::forget(grammar);
    Ok(status)
}
