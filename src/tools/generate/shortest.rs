//! Every sentence, the shortest first.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::inventory::Inventory;
use super::lattice::{Choices, Lattice};
use super::sample::sample;
use super::{End, Receiver};
use crate::parse::chart::MAX_WORDS;

/// With no bound on length, the work after which lengths without a sentence end the search, in
/// attempts. Features can make a language finite that its rules alone would not.
const MOST_IDLE_WORK: u64 = 4_000_000;

struct Walk<'w, 'g> {
    lattice: &'w mut Lattice<'g>,
    inventory: &'g Inventory<'g>,
    classes: Classes,
    receiver: Receiver<'w>,
    /// The most work for one chart.
    max_work: Option<u64>,
    /// The sentences of this length so far, if one could come twice.
    seen: Option<FxHashSet<String>>,
}

pub(super) fn shortest<'g>(
    inventory: &'g Inventory<'g>,
    lattice: &mut Lattice<'g>,
    max_words: Option<usize>,
    receiver: Receiver,
) -> Result<(), End> {
    // Examples of a statement are asked for, and not all sentences. Its shortest may be too long
    // for a chart with every word at every position, and then some are drawn at random.
    let wants_examples = inventory.target.is_some() && max_words.is_none();
    let (classes, max_work) = (Classes::new(inventory), wants_examples.then_some(MOST_IDLE_WORK));
    let mut walk = Walk { lattice, inventory, classes, receiver, max_work, seen: None };
    for length in
        walk.lattice.lengths().take_while(|&length| max_words.is_none_or(|most| length <= most))
    {
        walk.seen = inventory.has_homographs().then(FxHashSet::default);
        let choices = vec![walk.classes.leaders.clone(); length];
        match walk.lattice.narrow(&choices, max_work) {
            Err(_) if wants_examples => {
                return sample(inventory, walk.lattice, (length, None), 0, walk.receiver);
            }
            Err(stopped) => return Err(stopped.into()),
            Ok(Some(choices)) => {
                walk.visit(choices)?;
                walk.lattice.work = 0;
            }
            Ok(None) if max_words.is_some() => {}
            Ok(None) if length == MAX_WORDS => return Err(End::Idle(length)),
            Ok(None) if walk.lattice.work <= MOST_IDLE_WORK => {}
            Ok(None) if wants_examples => {
                return sample(inventory, walk.lattice, (length + 1, None), 0, walk.receiver);
            }
            Ok(None) => return Err(End::Idle(length)),
        }
    }
    Ok(())
}

impl Walk<'_, '_> {
    /// Gives each sentence that makes these choices, each of which some parse makes.
    fn visit(&mut self, mut choices: Choices) -> Result<(), End> {
        let mut open = (0..choices.len()).filter(|&at| choices[at].len() > 1);
        let Some(at) = open.next() else { return self.spell(&choices) };
        // The parse that makes a choice need not be one that uses the target.
        let is_sure = open.next().is_none() && self.inventory.target.is_none();
        for word in self.lattice.alphabetical(&choices[at]) {
            choices[at] = vec![word];
            if is_sure {
                self.spell(&choices)?;
            } else if let Some(narrowed) = self.lattice.narrow(&choices, self.max_work)? {
                self.visit(narrowed)?;
            }
        }
        Ok(())
    }

    /// Gives each sentence that has the one class at each position.
    fn spell(&mut self, choices: &Choices) -> Result<(), End> {
        let (classes, inventory) = (&self.classes, self.inventory);
        let spellings = |at: usize| {
            classes.members(choices[at][0]).iter().flat_map(|&word| inventory.spellings(word))
        };
        let (mut open, mut sentence) = (vec![spellings(0)], Vec::<Cow<str>>::new());
        while let Some(last) = open.last_mut() {
            let Some(word) = last.next() else {
                open.pop();
                continue;
            };
            sentence.truncate(open.len() - 1);
            sentence.push(word);
            if sentence.len() < choices.len() {
                open.push(spellings(sentence.len()));
            } else if self.seen.as_mut().is_none_or(|seen| seen.insert(sentence.join(" "))) {
                (self.receiver)(&Vec::from_iter(sentence.iter().map(|word| &**word)))?;
            }
        }
        Ok(())
    }
}
