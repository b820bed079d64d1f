//! `gidlp test`.

mod coverage;
mod judge;
mod report;
mod snapshots;
mod subject;

use std::path::PathBuf;

use super::parsing::Parsing;
use super::{Console, Outcome, Status, batch, files};
use crate::base::diagnostic::Severity;
use crate::tools::suite::junit;
use judge::Judge;
use report::{Event, Report};
use snapshots::Snapshots;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exit status: 0 all passed, 1 a test failed or there is none, 2 a test could not be run."
)]
pub(super) struct Args {
    /// Suites, grammars, or folders to search for them
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Write each grammar's compiled form as its snapshot
    #[arg(long)]
    update: bool,
    /// The folder of the snapshots [default: snapshots]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// List the rules and entries that no parse used
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    parsing: Parsing,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let threads = args.parsing.threads();
    let snapshots = Snapshots::new(args, console)?;
    let mut subjects = Vec::new();
    let found = subject::find(&args.paths)?;
    batch::run(
        found.into_iter(),
        threads,
        (&mut subjects, console),
        || (),
        |(), files, emitter| {
            if let Some(subject) = subject::load(files, &snapshots, console) {
                emitter.emit(subject);
            }
        },
    );

    let judges: Vec<_> =
        subjects.iter().map(|subject| Judge::new(subject, args, console)).collect();
    let steps = subjects.iter().enumerate().flat_map(|(index, subject)| {
        subject.cases.iter().map(Some).chain([None]).map(move |case| (index, case))
    });
    let mut report = Report::new(&subjects, args.coverage, console);
    let progress = report.progress();
    // A thread keeps its parser for as long as it stays with one grammar.
    let sink = (&mut report, console);
    batch::run(
        steps,
        threads,
        sink,
        || (0, None),
        |(last, parser), (index, case), emitter| {
            if std::mem::replace(last, index) != index {
                *parser = None;
            }
            match (&judges[index], case) {
                (Some(judge), Some(case)) => {
                    emitter.emit(Event::Judged(Box::new(judge.judge(parser, case))));
                    progress.inc(1);
                }
                _ => emitter.emit(Event::End),
            }
        },
    );

    let (status, suites) = report.finish()?;
    if let Some(path) = &args.junit {
        files::create(path, junit::document(&suites).as_bytes())?;
    }
    if suites.iter().all(|suite| suite.tests.is_empty()) {
        let paths: Vec<_> = args.paths.iter().map(|path| format!("`{}`", path.display())).collect();
        console.error(&format!("found nothing to test in {}", paths.join(", ")));
        let advice = "the suite of NAME.gidlp is NAME.test beside it, with a sentence on each line";
        console.say(Severity::Note, advice);
        return Ok(Status::Findings);
    }
    Ok(status)
}
