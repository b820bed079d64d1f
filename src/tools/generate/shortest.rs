//! Every sentence of a grammar, the shortest first.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::classes::WordClasses;
use super::finder::SentenceFinder;
use super::inventory::WordInventory;
use super::sample::sample;
use super::{EarlyEnd, Receiver};
use crate::parse::chart::MAX_WORDS;
use crate::tools::lattice_parser::WordChoices;

/// With no bound on length, the search ends after this many attempts without a sentence, which take
/// about a second. Features can make a language finite although its rules are recursive, so there
/// may be no longer sentence.
const MOST_IDLE_WORK: u64 = 4_000_000;

/// Under `--using` alone, each sentence that is given out allows this much more work before examples
/// are drawn at random instead. So twenty examples take at most twice [`MOST_IDLE_WORK`].
const WORK_PER_EXAMPLE: u64 = MOST_IDLE_WORK / 20;

struct Enumerator<'w, 'g> {
    finder: SentenceFinder<'w, 'g>,
    inventory: &'w WordInventory<'w>,
    classes: WordClasses,
    receiver: Receiver<'w>,
    /// If only examples are wanted, the work that all parses together may take so far.
    allowance: Option<u64>,
    /// The sentences of this length so far. They are kept only if one could come twice: because two
    /// words are spelt alike, or because examples are drawn at random later.
    seen: Option<FxHashSet<String>>,
}

pub(super) fn shortest(
    inventory: &WordInventory<'_>,
    finder: SentenceFinder<'_, '_>,
    max_words: Option<usize>,
    receiver: Receiver,
) -> Result<(), EarlyEnd> {
    // `--using` alone asks for examples of a statement, and not for all sentences. In a large grammar
    // the shortest examples can take very long to list, so the search for them has an allowance.
    let wants_examples = inventory.target.is_some() && max_words.is_none();
    let (classes, allowance) =
        (WordClasses::new(inventory), wants_examples.then_some(MOST_IDLE_WORK));
    let mut walk = Enumerator { finder, inventory, classes, receiver, allowance, seen: None };
    for length in
        walk.finder.lengths().take_while(|&length| max_words.is_none_or(|most| length <= most))
    {
        walk.seen = (wants_examples || inventory.has_homographs()).then(FxHashSet::default);
        let narrowed = walk.narrow(&vec![walk.classes.leaders.clone(); length]);
        match narrowed.and_then(|choices| choices.map(|choices| walk.visit(choices)).transpose()) {
            Err(EarlyEnd::Stopped(_) | EarlyEnd::Idle(_)) if wants_examples => {
                let seen = walk.seen.unwrap_or_default();
                let new_only = &mut |words: &[&str]| match seen.contains(&words.join(" ")) {
                    true => Ok(()),
                    false => (walk.receiver)(words),
                };
                return sample(inventory, walk.finder, (length, None), 0, new_only);
            }
            Err(end) => return Err(end),
            Ok(None) if max_words.is_none() && length == MAX_WORDS => {
                return Err(EarlyEnd::Idle(length));
            }
            Ok(_) if wants_examples || max_words.is_some() => {}
            Ok(Some(())) => walk.finder.parser.work = 0,
            Ok(None) if walk.finder.parser.work <= MOST_IDLE_WORK => {}
            Ok(None) => return Err(EarlyEnd::Idle(length)),
        }
    }
    Ok(())
}

impl Enumerator<'_, '_> {
    /// Keeps only the words that some parse uses. It fails once the allowance is used up.
    fn narrow(&mut self, choices: &WordChoices) -> Result<Option<WordChoices>, EarlyEnd> {
        match self.allowance.map(|most| most.saturating_sub(self.finder.parser.work)) {
            Some(0) => Err(EarlyEnd::Idle(choices.len())),
            left => Ok(self.finder.narrow(choices, left)?),
        }
    }

    /// Gives out each sentence among the `choices`, in which every word is used by some parse. It
    /// fixes the first position that is still open, and narrows the others by parsing again.
    fn visit(&mut self, mut choices: WordChoices) -> Result<(), EarlyEnd> {
        let mut open = (0..choices.len()).filter(|&at| choices[at].len() > 1);
        let Some(at) = open.next() else { return self.spell(&choices) };
        // If only one position is open, each of its words is known to give a sentence. But that
        // parse need not use the target, so with a target it is parsed again.
        let is_sure = open.next().is_none() && self.inventory.target.is_none();
        for word in self.finder.alphabetical(&choices[at]) {
            choices[at] = vec![word];
            if is_sure {
                self.spell(&choices)?;
            } else if let Some(narrowed) = self.narrow(&choices)? {
                self.visit(narrowed)?;
            }
        }
        Ok(())
    }

    /// Gives out each sentence that has a word of the one remaining class at each position.
    fn spell(&mut self, choices: &WordChoices) -> Result<(), EarlyEnd> {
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
                self.allowance = self.allowance.map(|work| work + WORK_PER_EXAMPLE);
                (self.receiver)(&Vec::from_iter(sentence.iter().map(|word| &**word)))?;
            }
        }
        Ok(())
    }
}
