//! Every sentence of a grammar, the shortest first.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::classes::WordClasses;
use super::finder::SentenceFinder;
use super::inventory::WordInventory;
use super::sample::sample;
use super::{End, Receiver};
use crate::parse::chart::MAX_WORDS;
use crate::tools::lattice_parser::WordChoices;

/// With no bound on length, the search ends after this many attempts without a sentence, which take
/// about a second. Features can make a language finite although its rules are recursive, so there
/// may be no longer sentence.
const MOST_IDLE_WORK: u64 = 4_000_000;

struct Enumerator<'w, 'g> {
    finder: SentenceFinder<'w, 'g>,
    inventory: &'w WordInventory<'w>,
    classes: WordClasses,
    receiver: Receiver<'w>,
    /// The most work for one chart.
    max_work: Option<u64>,
    /// The sentences of this length so far. They are kept only if two words may be spelt alike, so
    /// that a sentence could come twice.
    seen: Option<FxHashSet<String>>,
}

pub(super) fn shortest(
    inventory: &WordInventory<'_>,
    finder: SentenceFinder<'_, '_>,
    max_words: Option<usize>,
    receiver: Receiver,
) -> Result<(), End> {
    // `--using` alone asks for examples of a statement, and not for all sentences. Its shortest
    // example may be too long for a chart with every word at every position. Examples are then
    // drawn at random.
    let wants_examples = inventory.target.is_some() && max_words.is_none();
    let (classes, max_work) =
        (WordClasses::new(inventory), wants_examples.then_some(MOST_IDLE_WORK));
    let mut walk = Enumerator { finder, inventory, classes, receiver, max_work, seen: None };
    for length in
        walk.finder.lengths().take_while(|&length| max_words.is_none_or(|most| length <= most))
    {
        walk.seen = inventory.has_homographs().then(FxHashSet::default);
        let choices = vec![walk.classes.leaders.clone(); length];
        match walk.finder.narrow(&choices, max_work) {
            Err(_) if wants_examples => {
                return sample(inventory, walk.finder, (length, None), 0, walk.receiver);
            }
            Err(stopped) => return Err(stopped.into()),
            Ok(Some(choices)) => {
                walk.visit(choices)?;
                walk.finder.parser.work = 0;
            }
            Ok(None) if max_words.is_some() => {}
            Ok(None) if length == MAX_WORDS => return Err(End::Idle(length)),
            Ok(None) if walk.finder.parser.work <= MOST_IDLE_WORK => {}
            Ok(None) if wants_examples => {
                return sample(inventory, walk.finder, (length + 1, None), 0, walk.receiver);
            }
            Ok(None) => return Err(End::Idle(length)),
        }
    }
    Ok(())
}

impl Enumerator<'_, '_> {
    /// Gives out each sentence among the `choices`, in which every word is used by some parse. It
    /// fixes the first position that is still open, and narrows the others by parsing again.
    fn visit(&mut self, mut choices: WordChoices) -> Result<(), End> {
        let mut open = (0..choices.len()).filter(|&at| choices[at].len() > 1);
        let Some(at) = open.next() else { return self.spell(&choices) };
        // If only one position is open, each of its words is known to give a sentence. But that
        // parse need not use the target, so with a target it is parsed again.
        let is_sure = open.next().is_none() && self.inventory.target.is_none();
        for word in self.finder.alphabetical(&choices[at]) {
            choices[at] = vec![word];
            if is_sure {
                self.spell(&choices)?;
            } else if let Some(narrowed) = self.finder.narrow(&choices, self.max_work)? {
                self.visit(narrowed)?;
            }
        }
        Ok(())
    }

    /// Gives out each sentence that has a word of the one remaining class at each position.
    fn spell(&mut self, choices: &WordChoices) -> Result<(), End> {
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
