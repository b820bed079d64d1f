//! What `parse` and `test` share: the parser's flags, and the outcome of one sentence.

use std::path::Path;
use std::time::Duration;

use super::batch;
use crate::base::diagnostic::Finding;
use crate::base::wording::counted;
use crate::parse::chart::{DEFAULT_MAX_EDGES, Settings, Stats, Stopped};
use crate::parse::sentence::Sentence;
use crate::tools::why::why_no_parse;
use crate::{Forest, Grammar, Parser, Strategy};

#[derive(Debug, clap::Args)]
pub(super) struct Parsing {
    /// How the parser picks the rules to try; the results are the same
    #[arg(long, value_name = "STRATEGY", default_value = "earley")]
    strategy: Strategy,
    /// How many sentences to parse at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Give up on a sentence at this many edges
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_EDGES)]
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

impl Parsing {
    pub fn threads(&self) -> usize {
        batch::threads(self.threads)
    }

    fn settings(&self) -> Settings {
        let Self { strategy, max_edges, timeout, .. } = *self;
        Settings { strategy, max_edges, timeout, ..Settings::default() }
    }

    pub fn parser<'g>(&self, grammar: &'g Grammar, trace: bool) -> Parser<'g> {
        Parser::new(grammar, Settings { trace, ..self.settings() })
    }

    /// Why a sentence of known words has no parse.
    pub fn why_no_parse(
        &self,
        grammar: &Grammar,
        sentence: &Sentence,
        stats: Stats,
    ) -> Vec<Finding> {
        why_no_parse(grammar, &sentence.ids().unwrap_or_default(), self.settings(), stats.attempts)
    }
}

/// What came of a sentence.
pub(super) enum Parsed<'g> {
    /// The grammar lacks one of its words.
    Unknown,
    Stopped(Box<Finding>, Stats),
    Forest(Forest<'g>, Stats),
}

/// Parses `sentence`, and gives each line of the trace to `trace`.
pub(super) fn parse<'g>(
    parser: &mut Parser<'g>,
    sentence: &Sentence,
    trace: &mut dyn FnMut(&str),
) -> Parsed<'g> {
    let Some(words) = sentence.ids() else { return Parsed::Unknown };
    let (forest, stats, lines) = parser.parse_words(words);
    lines.iter().for_each(|line| trace(line));
    match forest {
        Ok(forest) => Parsed::Forest(forest, stats),
        Err(Stopped(finding)) => Parsed::Stopped(finding, stats),
    }
}

impl<'g> Parsed<'g> {
    /// A number, `inf` or `limit`.
    pub fn count(&self) -> String {
        match self {
            Self::Unknown => "0".to_owned(),
            Self::Stopped(..) => "limit".to_owned(),
            Self::Forest(forest, _) => forest.count().to_string(),
        }
    }

    pub fn stats(&self) -> Stats {
        match self {
            Self::Unknown => Stats::default(),
            Self::Stopped(_, stats) | Self::Forest(_, stats) => *stats,
        }
    }

    pub fn forest(&self) -> Option<&Forest<'g>> {
        if let Self::Forest(forest, _) = self { Some(forest) } else { None }
    }

    pub fn trees(&self) -> impl Iterator<Item = crate::Tree> {
        self.forest().into_iter().flat_map(Forest::trees)
    }

    /// Gives the forest's memory back to the parser that made it.
    pub fn recycle(self, parser: &mut Parser<'_>) {
        if let Self::Forest(forest, _) = self {
            parser.recycle(forest);
        }
    }
}

/// A count in words.
pub(super) fn parses(count: &str) -> String {
    match count {
        "0" => "no parse".to_owned(),
        "inf" => "infinitely many parses".to_owned(),
        "limit" => "stopped".to_owned(),
        _ => counted(count, "parse"),
    }
}

pub(super) fn legacy_warning(path: &Path, line: usize) -> String {
    format!("line {line} of {} is not Unicode, and was read as Windows-1252", path.display())
}
