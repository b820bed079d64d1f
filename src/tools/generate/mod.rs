//! Sentences of a grammar, found by the parser itself.
//!
//! The chart parses many sentences of one length at once, given a choice of words at each position.
//! Its forest tells which choices are of use. So all that is generated parses, whatever the grammar
//! makes of features and order.

mod classes;
mod examples;
mod inventory;
mod lattice;
mod orders;
mod sample;
mod shortest;
mod target;

pub(crate) use orders::orders;
pub(crate) use target::Target;

use self::inventory::Inventory;
use self::lattice::Lattice;
use crate::parse::Program;
use crate::parse::chart::{Settings, Stopped};
use crate::parse::tables::{Tables, without_preferences};

/// Why generation ends before the sentences do.
#[derive(Debug)]
pub(crate) enum End {
    /// The receiver wants no more.
    Enough,
    /// Long work found nothing, and sentences of more than this many words were not tried.
    Idle(usize),
    /// Word rules make words of more than this many pieces, and those were left out.
    LongWords(usize),
    Stopped(Stopped),
}

impl From<Stopped> for End {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

/// Takes each sentence.
pub(crate) type Receiver<'r> = &'r mut dyn FnMut(&[&str]) -> Result<(), End>;

/// Which sentences are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub settings: Settings,
    pub max_words: Option<usize>,
    /// With one they come at random, and else the shortest first.
    pub seed: Option<u64>,
    pub target: Option<Target>,
}

pub(crate) fn sentences(
    program: &Program,
    request: &Request,
    receiver: Receiver,
) -> Result<(), End> {
    let inventory = &Inventory::new(program, request.target.as_ref());
    let unweighed = without_preferences(&inventory.grammar);
    let grammar = unweighed.as_ref().unwrap_or(&inventory.grammar);
    let tables = Tables::new(grammar);
    let lattice = &mut Lattice::new(grammar, &tables, request.settings);
    lattice.target = inventory.target.as_ref();
    match request.seed {
        Some(seed) => sample::sample(inventory, lattice, (1, request.max_words), seed, receiver)?,
        None => shortest::shortest(inventory, lattice, request.max_words, receiver)?,
    }
    inventory.cut_at().map_or(Ok(()), |pieces| Err(End::LongWords(pieces)))
}
