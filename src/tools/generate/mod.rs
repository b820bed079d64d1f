//! Sentences of a grammar, found by the parser itself.
//!
//! The chart parses many sentences of one length at once, given a choice of words at each position.
//! Its forest tells which choices are of use. So all that is generated parses, whatever the grammar
//! makes of features and order.

mod classes;
mod lattice;
mod orders;
mod sample;
mod shortest;

pub(crate) use orders::orders;
pub(crate) use sample::sample;
pub(crate) use shortest::shortest;

use crate::grammar::model::WordId;
use crate::parse::chart::Stopped;

/// Why generation ends before the sentences do.
#[derive(Debug)]
pub(crate) enum End {
    /// The receiver wants no more.
    Enough,
    /// Long work found nothing, and sentences of more than this many words were not tried.
    Idle(usize),
    Stopped(Stopped),
}

impl From<Stopped> for End {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

/// Takes each sentence.
pub(crate) type Receiver<'r> = &'r mut dyn FnMut(&[WordId]) -> Result<(), End>;
