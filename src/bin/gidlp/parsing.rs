//! The parser's flags, which several commands share.

use std::path::Path;
use std::time::Duration;

use super::batch;
use gidlp::{Grammar, Parser, Strategy, Tester};

#[derive(Debug, clap::Args)]
pub(crate) struct Parsing {
    /// How the parser picks the rules to try; the results are the same
    #[arg(long, value_name = "STRATEGY", default_value = "earley")]
    strategy: Strategy,
    /// How many sentences to parse at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Give up on a sentence at this many edges
    #[arg(long, value_name = "N", default_value_t = Parser::DEFAULT_MAX_EDGES)]
    max_edges: u64,
    /// Give up on a sentence after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("write a number of seconds above 0, such as `2` or `0.5`")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub(crate) fn number_or_all(text: &str) -> Result<usize, &'static str> {
    match text {
        "all" => Ok(usize::MAX),
        _ => text.parse().map_err(|_| "write a whole number, or `all`"),
    }
}

impl Parsing {
    pub fn threads(&self) -> usize {
        batch::threads(self.threads)
    }

    pub fn parser<'g>(&self, grammar: &'g Grammar, trace: bool) -> Parser<'g> {
        let parser =
            grammar.parser().strategy(self.strategy).max_edges(self.max_edges).trace(trace);
        self.timeout.into_iter().fold(parser, Parser::timeout)
    }

    pub fn tester(&self) -> Tester {
        let tester = Tester::new().strategy(self.strategy).max_edges(self.max_edges);
        self.timeout.into_iter().fold(tester.threads(self.threads()), Tester::timeout)
    }
}

pub(crate) fn legacy_warning(path: &Path, line: usize) -> String {
    format!("line {line} of {} is not Unicode, and was read as Windows-1252", path.display())
}
