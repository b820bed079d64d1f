//! What `parse` and `test` share: the parser's flags, and the outcome of one sentence.

use std::path::Path;
use std::time::Duration;

use super::batch;
pub(super) use super::wording::parses;
use crate::base::diagnostic::Finding;
use crate::parse::chart::{Settings, Stats};
use crate::parse::sentence::Sentence;
use crate::parse::tree::Tree;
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

impl Parsing {
    pub fn threads(&self) -> usize {
        batch::threads(self.threads)
    }

    fn settings(&self) -> Settings {
        let Self { strategy, max_edges, timeout, .. } = *self;
        Settings { strategy, max_edges, timeout, ..Settings::default() }
    }

    pub fn parser<'g>(&self, grammar: &'g Grammar, trace: bool) -> Parser<'g> {
        let parser =
            grammar.parser().strategy(self.strategy).max_edges(self.max_edges).trace(trace);
        self.timeout.into_iter().fold(parser, Parser::timeout)
    }

    // From here to `legacy_warning`, all serves only `gidlp test`, until it uses the public API.

    /// Why a sentence of known words has no parse.
    pub fn why_no_parse(
        &self,
        grammar: &Grammar,
        sentence: &Sentence,
        stats: Stats,
    ) -> Vec<Finding> {
        why_no_parse(
            grammar.program(),
            &sentence.ids().unwrap_or_default(),
            self.settings(),
            stats.attempts,
        )
        .into_iter()
        .map(|reason| reason.finding)
        .collect()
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
    _: &mut dyn FnMut(&str),
) -> Parsed<'g> {
    match parser.parse_read(crate::Sentence::new(""), sentence.clone()) {
        Ok(forest) if !forest.unknown_words().is_empty() => Parsed::Unknown,
        Ok(forest) => Parsed::Forest(forest.clone(), forest.stats().0),
        Err(error) => {
            let finding = super::wording::with_flags(error.diagnostic()).finding().clone();
            Parsed::Stopped(Box::new(finding), error.stats().0)
        }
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

    pub fn trees(&self) -> impl Iterator<Item = Tree> {
        self.forest().into_iter().flat_map(Forest::trees).map(|tree| tree.inner)
    }

    /// Gives the forest's memory back to the parser that made it.
    pub fn recycle(self, parser: &mut Parser<'_>) {
        if let Self::Forest(forest, _) = self {
            parser.recycle(forest);
        }
    }
}

pub(super) fn legacy_warning(path: &Path, line: usize) -> String {
    format!("line {line} of {} is not Unicode, and was read as Windows-1252", path.display())
}
