//! `gidlp parse`.

mod answer;
mod input;
mod output;

use std::path::PathBuf;

use clap::ValueEnum;

use super::load::load;
use super::parsing::Parsing;
use super::{Console, Outcome, batch};
use crate::base::diagnostic::LineIndex;
use crate::compile::lower::Overrides;
use crate::parse::sentence::Lexicon;
use crate::render::{Document, Dot, Export, Latex, Svg};
use answer::Job;
use output::Output;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 every sentence has a parse, 1 one has none, 2 one hit a limit."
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
    /// Print only the number of parses, `inf` or `limit`, one line a sentence
    #[arg(long)]
    count: bool,
    /// How to print the trees
    #[arg(long, value_name = "FORMAT", default_value = "tree")]
    format: Format,
    /// The most trees to print for a sentence, or `all`
    #[arg(long, value_name = "N", default_value = "10", value_parser = max_trees)]
    max_trees: usize,
    /// Print the tree of word order domains in place of the constituent tree
    #[arg(long)]
    domains: bool,
    /// Parse this category in place of the grammar's start category
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
    /// Allow a node at most this many gaps, whatever the grammar says
    #[arg(long, value_name = "N")]
    max_gaps: Option<u32>,
    /// Split words at white space only, and try no other case
    #[arg(long)]
    exact: bool,
    /// Explain each rejected sentence [default for sentences that are arguments]
    #[arg(long)]
    why: bool,
    /// Print edge counts and times on stderr
    #[arg(long)]
    stats: bool,
    /// Print each prediction and completion on stderr
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Drawn in the terminal, with crossing branches
    Tree,
    /// One object a line for each sentence
    Json,
    /// One tree a line, in disco-dop's brackets
    Discbracket,
    /// The NEGRA export format
    Export,
    /// One picture, with domains outlined
    Svg,
    /// One LaTeX document, with a TikZ picture for each tree
    Latex,
    /// One Graphviz graph
    Dot,
}

fn max_trees(text: &str) -> Result<usize, &'static str> {
    match text {
        "all" => Ok(usize::MAX),
        _ => text.parse().map_err(|_| "write a whole number, or `all`"),
    }
}

impl Args {
    fn document(&self) -> Option<Box<dyn Document>> {
        match self.format {
            _ if self.count => None,
            Format::Tree | Format::Json | Format::Discbracket => None,
            Format::Export => Some(Box::<Export>::default()),
            Format::Svg => Some(Box::<Svg>::default()),
            Format::Latex => Some(Box::<Latex>::default()),
            Format::Dot => Some(Box::<Dot>::default()),
        }
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let started = std::time::Instant::now();
    let overrides = Overrides { start: args.start.clone(), max_gaps: args.max_gaps };
    let grammar = load(&args.file, &overrides, console)?;
    if args.stats {
        console.eprint(&format!("stats: compiled in {:.1?}\n", started.elapsed()));
    }
    let job = Job {
        args,
        console,
        screen: console.screen(),
        grammar: &grammar,
        lexicon: Lexicon::new(&grammar.analysed().model.vocabulary),
        lines: LineIndex::new(grammar.sources()),
    };
    let sentences = input::sentences(args, &grammar.analysed().model.vocabulary, console)?;
    let mut output = Output::begin(args.document(), console)?;
    batch::run(
        sentences,
        args.parsing.threads(),
        (&mut output, console),
        || args.parsing.parser(&grammar, args.trace),
        |parser, sentence, emitter| job.answer(parser, sentence, &mut |piece| emitter.emit(piece)),
    );
    let status = output.end()?;
    input::advise(args, status, console);
    // Freeing a large grammar piece by piece takes longer than parsing a sentence.
    drop(job);
    std::mem::forget(grammar);
    Ok(status)
}
