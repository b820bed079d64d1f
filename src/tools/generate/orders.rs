//! The orders of some words that the grammar accepts.
//!
//! Positions are filled from the left. At each step the chart tries all the words that are left at
//! all the positions that are left, and only choices that some parse makes are followed.

use super::lattice::{Choices, Lattice};
use super::{End, Receiver};
use crate::base::diagnostic::{Code, Finding, Severity};
use crate::grammar::model::WordId;
use crate::parse::Program;
use crate::parse::chart::{MAX_WORDS, Settings, Stopped};
use crate::tools::why::some_order_may_parse;

/// The most work for looking ahead at one step, in attempts. Past it, the step prunes nothing.
const MOST_LOOKAHEAD: u64 = 3_000_000;
/// The most work between one order and the next, for each edge that the settings allow.
const IDLE_WORK_PER_EDGE: u64 = 15;

struct Walk<'g, 'r> {
    lattice: Lattice<'g>,
    receiver: Receiver<'r>,
    most_idle_work: u64,
}

/// Gives each accepted order of `words`, alphabetically.
pub(crate) fn orders(
    grammar: &Program,
    settings: Settings,
    words: &[WordId],
    receiver: Receiver,
) -> Result<(), End> {
    if words.len() > MAX_WORDS {
        return Err(Stopped::too_long(words.len()).into());
    }
    if words.is_empty() || !some_order_may_parse(grammar, words, settings) {
        return Ok(());
    }
    let mut left = words.to_vec();
    left.sort_unstable();
    let mut distinct = left.clone();
    distinct.dedup();
    let most_idle_work = settings.max_edges.saturating_mul(IDLE_WORK_PER_EDGE);
    let mut walk = Walk { lattice: Lattice::new(grammar, settings), receiver, most_idle_work };
    walk.visit(vec![distinct; words.len()], &left, false)
}

/// Whether each of the sorted `words` has as many places among `choices` as it needs.
fn have_room(words: &[WordId], choices: &[Vec<WordId>]) -> bool {
    let places = |word| choices.iter().filter(|here| here.binary_search(word).is_ok()).count();
    choices.iter().all(|here| !here.is_empty())
        && words.chunk_by(|a, b| a == b).all(|same| places(&same[0]) >= same.len())
}

impl Walk<'_, '_> {
    /// The last positions are to have the sorted words that are `left`; the others have their word.
    fn visit(
        &mut self,
        mut choices: Choices,
        left: &[WordId],
        mut is_narrow: bool,
    ) -> Result<(), End> {
        let at = choices.len() - left.len();
        if !is_narrow && have_room(left, &choices[at..]) {
            if self.lattice.work > self.most_idle_work {
                let message = "the search for the next order has reached the limit of its work";
                let finding = Finding::other(Severity::Error, Code::Limit.name(), message);
                return Err(Stopped(Box::new(
                    finding.help("give fewer words, or raise the option `max_edges`"),
                ))
                .into());
            }
            let is_settled = choices.iter().all(|here| here.len() == 1);
            match self.lattice.narrow(&choices, (!is_settled).then_some(MOST_LOOKAHEAD)) {
                Ok(Some(narrowed)) => (choices, is_narrow) = (narrowed, true),
                Ok(None) => return Ok(()),
                Err(stopped) if is_settled => return Err(stopped.into()),
                Err(_) => {}
            }
        }
        if left.is_empty() {
            self.lattice.work = 0;
            return (self.receiver)(&choices.concat());
        }
        if !have_room(left, &choices[at..]) {
            return Ok(());
        }
        for word in self.lattice.alphabetical(&choices[at]) {
            let (mut rest, mut next) = (left.to_vec(), choices.clone());
            rest.remove(rest.partition_point(|&other| other < word));
            next[at] = vec![word];
            next[at + 1..]
                .iter_mut()
                .for_each(|here| here.retain(|word| rest.binary_search(word).is_ok()));
            let is_narrow = is_narrow && next == choices;
            self.visit(next, &rest, is_narrow)?;
        }
        Ok(())
    }
}
