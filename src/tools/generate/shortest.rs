//! Every sentence, the shortest first.

use super::classes::Classes;
use super::lattice::{Choices, Lattice};
use super::{End, Receiver};
use crate::grammar::model::WordId;
use crate::parse::Program;
use crate::parse::chart::Settings;

/// With no bound on length, the work after which lengths without a sentence end the search, in
/// attempts. Features can make a language finite that its rules alone would not.
const MOST_IDLE_WORK: u64 = 4_000_000;

struct Walk<'g, 'r> {
    lattice: Lattice<'g>,
    classes: Classes,
    receiver: Receiver<'r>,
}

pub(crate) fn shortest(
    grammar: &Program,
    settings: Settings,
    max_words: Option<usize>,
    receiver: Receiver,
) -> Result<(), End> {
    let mut walk = Walk {
        lattice: Lattice::new(grammar, settings),
        classes: Classes::new(grammar.analysed()),
        receiver,
    };
    for length in
        walk.lattice.lengths().take_while(|&length| max_words.is_none_or(|most| length <= most))
    {
        if walk.visit(&vec![walk.classes.leaders.clone(); length])? {
            walk.lattice.work = 0;
        } else if max_words.is_none()
            && (walk.lattice.work > MOST_IDLE_WORK || length == crate::parse::chart::MAX_WORDS)
        {
            return Err(End::Idle(length));
        }
    }
    Ok(())
}

impl Walk<'_, '_> {
    /// Gives each sentence that makes these choices, and tells whether there is one.
    fn visit(&mut self, choices: &Choices) -> Result<bool, End> {
        let Some(mut choices) = self.lattice.narrow(choices, None)? else { return Ok(false) };
        let mut open = (0..choices.len()).filter(|&at| choices[at].len() > 1);
        let (at, is_last) = (open.next().unwrap_or(0), open.next().is_none());
        for word in self.lattice.alphabetical(&choices[at]) {
            choices[at] = vec![word];
            if is_last {
                self.spell(&choices)?;
            } else {
                self.visit(&choices)?;
            }
        }
        Ok(true)
    }

    /// Gives each sentence that has the one class at each position.
    fn spell(&mut self, choices: &Choices) -> Result<(), End> {
        let classes: Vec<_> = choices.iter().map(|here| self.classes.members(here[0])).collect();
        let mut picks = vec![0; classes.len()];
        loop {
            let sentence: Vec<WordId> =
                classes.iter().zip(&picks).map(|(class, &pick)| class[pick]).collect();
            (self.receiver)(&sentence)?;
            let Some(at) = (0..picks.len()).rfind(|&at| picks[at] + 1 < classes[at].len()) else {
                return Ok(());
            };
            picks[at] += 1;
            picks[at + 1..].fill(0);
        }
    }
}
