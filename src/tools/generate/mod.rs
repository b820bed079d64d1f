//! Sentences of a grammar, found by the parser itself.
//!
//! The chart can parse many sentences of one length at once, given a choice of words at each
//! position. Its forest then tells which of those words some parse uses. So every generated
//! sentence parses, and generation needs no rules of its own for features or order.

mod classes;
mod derive;
mod examples;
mod finder;
mod inventory;
mod orders;
mod sample;
mod shortest;
mod target;

pub(crate) use orders::orders;
pub(crate) use target::Target;

use self::finder::SentenceFinder;
use self::inventory::WordInventory;
use crate::parse::Program;
use crate::parse::chart::{Settings, Stopped};
use crate::parse::tables::without_preferences;
use crate::tools::lattice_parser::LatticeParser;

/// Why generation ends before the sentences do.
#[derive(Debug)]
pub(crate) enum EarlyEnd {
    /// The caller wants no more sentences.
    Enough,
    /// A long search found nothing, and sentences of more than this many words were not tried.
    Idle(usize),
    /// Word rules make words of more than this many pieces, and those were left out.
    LongWords(usize),
    Stopped(Stopped),
}

impl From<Stopped> for EarlyEnd {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

/// A function that is given each sentence, and may end the search.
pub(crate) type Receiver<'r> = &'r mut dyn FnMut(&[&str]) -> Result<(), EarlyEnd>;

/// Which sentences are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub settings: Settings,
    pub max_words: Option<usize>,
    /// With a seed they come at random, and without one the shortest come first.
    pub seed: Option<u64>,
    pub target: Option<Target>,
}

pub(crate) fn sentences(
    program: &Program,
    request: &Request,
    receiver: Receiver,
) -> Result<(), EarlyEnd> {
    let inventory = &WordInventory::new(program, request.target.as_ref());
    let unweighed = without_preferences(&inventory.grammar);
    let grammar = unweighed.as_ref().unwrap_or(&inventory.grammar);
    let Request { settings, max_words, seed, .. } = *request;
    LatticeParser::with(grammar, |parser| {
        let finder = SentenceFinder { parser, settings, target: inventory.target.as_ref() };
        match seed {
            Some(seed) => sample::sample(inventory, finder, (1, max_words), seed, receiver),
            None => shortest::shortest(inventory, finder, max_words, receiver),
        }
    })?;
    inventory.cut_at().map_or(Ok(()), |pieces| Err(EarlyEnd::LongWords(pieces)))
}
