//! `gidlp report`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::corpus::{CorpusArgs, failure};
use super::load::{OverrideArgs, load};
use super::parsing::{Parsing, legacy_warning, number_or_all};
use super::{CommandFailure, CommandResult, Console, Status, files};
use gidlp::{CorpusReport, Grammar, InputFormat, Reporter, Sentence, Severity, Suite};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 the report was made, 1 the coverage is below --min-coverage, 2 the corpus could not be read whole."
)]
pub(crate) struct Args {
    /// The grammar
    file: PathBuf,
    /// The sentences, or `-` for stdin
    #[arg(value_name = "CORPUS")]
    input: PathBuf,
    #[command(flatten)]
    corpus: CorpusArgs,
    /// End with status 1 if fewer of the sentences parse
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    min_coverage: Option<f64>,
    /// Explain this many rejections, or `all` [default: as many as take about as long as parsing]
    #[arg(long, value_name = "N", value_parser = number_or_all)]
    explain: Option<usize>,
    /// How to print the report
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: ReportFormat,
    /// Parse as `parse --prune` does, which a learned grammar needs
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    overrides: OverrideArgs,
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ReportFormat {
    Text,
    Json,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|it| (0.0..=100.0).contains(it)).ok_or("write a number from 0 to 100")
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    args.corpus.check()?;
    let grammar = load(&args.file, &args.overrides.compiler(), console)?;
    let (report, mut status) = read_and_report(args, &grammar, console)?;
    let Some(coverage) = report.coverage() else {
        return Err(CommandFailure::Message(format!("{} has no sentences", args.input.display())));
    };
    let printed = console.print(match args.format {
        ReportFormat::Text => report.to_string(),
        ReportFormat::Json => report.to_json(),
    });
    if let Err(error) = printed {
        status = status.max(CommandFailure::from(error).report(console));
    }
    if report.explained() < report.rejected() && args.explain.is_none() {
        let (explained, rejected) = (report.explained(), report.rejected());
        let note = format!(
            "to save time, a sample of {explained} of the {rejected} rejections was explained; `--explain N` or `--explain all` gives more"
        );
        console.say(Severity::Note, &note);
    }
    args.corpus.advice(&args.input).inspect(|advice| console.say(Severity::Note, advice));
    if let Some(least) = args.min_coverage.filter(|&least| coverage < least) {
        let (parsed, all) = (report.parsed(), report.sentences());
        console.error(&format!(
            "{parsed} of {all} sentences parse, which is below `--min-coverage {least}`"
        ));
        status = status.max(Status::Findings);
    }
    Ok(status)
}

/// The report, and whether the whole corpus could be read. A malformed sentence is left out.
fn read_and_report(
    args: &Args,
    grammar: &Grammar,
    console: &Console,
) -> Result<(CorpusReport, Status), CommandFailure> {
    let (path, mut status) = (&*args.input, Status::Success);
    if files::is_suite(path) && args.corpus.input_format == InputFormat::Lines {
        let sentences = Suite::from_file(path)?.sentences(grammar).into_iter();
        return Ok((
            report(args, grammar, sentences.map(|it| it.exact(args.corpus.exact)), console),
            status,
        ));
    }
    let (path, reader): (_, Box<dyn Read>) = match path == Path::new("-") {
        true => (Path::new("stdin"), Box::new(io::stdin())),
        false => (
            path,
            Box::new(File::open(path).map_err(|it| CommandFailure::file("read", path, &it))?),
        ),
    };
    let mut sentences = args.corpus.read(reader, grammar);
    let well_formed = sentences.by_ref().filter_map(|sentence| {
        sentence.map_err(|error| status = failure(&error, path).report(console)).ok()
    });
    let report = report(args, grammar, well_formed, console);
    if let Some(line) = sentences.legacy_line() {
        let warning = legacy_warning(path, line);
        console.eprint(&Severity::Warning.heading(
            Some("legacy-encoding"),
            &warning,
            console.stderr_color,
        ));
    }
    Ok((report, status))
}

fn report(
    args: &Args,
    grammar: &Grammar,
    sentences: impl Iterator<Item = Sentence>,
    console: &Console,
) -> CorpusReport {
    let reporter = Reporter::new().threads(args.parsing.threads());
    let reporter = args.explain.into_iter().fold(reporter, Reporter::explain);
    let bar =
        if console.shows_progress() { ProgressBar::no_length() } else { ProgressBar::hidden() };
    if let Ok(style) = ProgressStyle::with_template("{spinner} {human_pos} sentences{msg}") {
        bar.set_style(style);
    }
    let parser = args.parsing.parser(grammar, false).prune(args.prune);
    let report =
        reporter.report_with_progress(parser, sentences, |parsed, explained| match explained {
            0 => bar.set_position(parsed as u64),
            _ => bar.set_message(format!(", {explained} explained")),
        });
    bar.finish_and_clear();
    report
}
