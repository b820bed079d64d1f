//! The orders of some words that the grammar accepts.
//!
//! Positions are filled from the left. At each step the chart tries all the words that are left at
//! all the positions that are left, and only choices that some parse makes are followed.
//! The best of those parses bounds the weight of all that follows, so the search is A*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::End;
use super::lattice::{Choices, Lattice};
use crate::base::diagnostic::{Code, Finding, Severity};
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::Program;
use crate::parse::chart::{MAX_WORDS, Settings, Stopped};
use crate::parse::sentence::Sentence;
use crate::parse::tables::{Cost, Tables, Weights};
use crate::tools::why::listed::Listed;
use crate::tools::why::some_order_may_parse;

/// The most work for looking ahead at one step, in attempts. Past it, the step prunes nothing.
const MOST_LOOKAHEAD: u64 = 3_000_000;
/// The most work between one order and the next, for each edge that the settings allow.
const IDLE_WORK_PER_EDGE: u64 = 15;

/// Takes each order, with the cost of its best parse.
type Receiver<'r> = &'r mut dyn FnMut(&[&str], Cost) -> Result<(), End>;

/// The orders that begin with some words.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    /// None of them costs less.
    cost: Cost,
    /// Each of those words by its place in the alphabet.
    spelling: Vec<usize>,
    choices: Choices,
    /// The other words, sorted.
    left: Vec<WordId>,
    /// Whether the choices and the cost are those that a parse has found.
    is_narrow: bool,
}

struct Walk<'g> {
    lattice: Lattice<'g>,
    weights: Option<&'g Weights>,
    alphabet: Vec<WordId>,
    most_idle_work: u64,
}

/// Gives each accepted order of `words` with the cost of its best parse: the heaviest first, and
/// those that tie alphabetically.
pub(crate) fn orders(
    program: &Program,
    settings: Settings,
    sentence: &Sentence,
    receiver: Receiver<'_>,
) -> Result<(), End> {
    if sentence.words.len() > MAX_WORDS {
        return Err(Stopped::too_long(sentence.words.len()).into());
    }
    let Listed { model, sentence: words, .. } = Listed::new(program, sentence);
    let (grammar, words) = (&Analysed::new(model, program.analysed().signature.clone()), &words);
    let typed =
        |word| &*sentence.words[words.iter().position(|&own| own == word).unwrap_or(0)].text;
    if words.is_empty() || !some_order_may_parse(grammar, words, settings) {
        return Ok(());
    }
    let mut left = words.to_vec();
    left.sort_unstable();
    let mut distinct = left.clone();
    distinct.dedup();
    let most_idle_work = settings.max_edges.saturating_mul(IDLE_WORK_PER_EDGE);
    let (tables, weights) = (Tables::new(grammar), Weights::new(&grammar.model, |_| true));
    let lattice = Lattice::new(grammar, &tables, settings);
    let mut walk = Walk {
        alphabet: lattice.alphabetical(&distinct),
        lattice,
        weights: weights.as_ref(),
        most_idle_work,
    };
    let choices = vec![distinct; words.len()];
    let empty = Prefix { cost: Cost::ZERO, spelling: Vec::new(), choices, left, is_narrow: false };
    let mut agenda = BinaryHeap::from([Reverse(empty)]);
    while let Some(Reverse(mut prefix)) = agenda.pop() {
        let bound = prefix.cost;
        if !prefix.has_room() || !prefix.is_narrow && !walk.look_ahead(&mut prefix)? {
            continue;
        }
        if prefix.cost > bound {
            agenda.push(Reverse(prefix));
        } else if prefix.left.is_empty() {
            walk.lattice.work = 0;
            receiver(
                &Vec::from_iter(prefix.choices.iter().map(|here| typed(here[0]))),
                prefix.cost,
            )?;
        } else {
            agenda.extend(walk.extensions(&prefix).map(Reverse));
        }
    }
    Ok(())
}

impl Prefix {
    /// Whether each word that is left has as many places as it needs.
    fn has_room(&self) -> bool {
        let (words, choices) = (&self.left, &self.choices[self.spelling.len()..]);
        let places = |word| choices.iter().filter(|here| here.binary_search(word).is_ok()).count();
        choices.iter().all(|here| !here.is_empty())
            && words.chunk_by(|a, b| a == b).all(|same| places(&same[0]) >= same.len())
    }
}

impl Walk<'_> {
    /// Parses what a prefix leaves open, which narrows its choices and may raise its cost. It
    /// gives whether some sentence may begin so.
    fn look_ahead(&mut self, prefix: &mut Prefix) -> Result<bool, End> {
        if self.lattice.work > self.most_idle_work {
            let message = "the search for the next order has reached the limit of its work";
            let finding = Finding::other(Severity::Error, Code::Limit.name(), message);
            let finding = finding.help("give fewer words, or raise the option `max_edges`");
            return Err(Stopped(Box::new(finding)).into());
        }
        let is_settled = prefix.choices.iter().all(|here| here.len() == 1);
        let most_work = (!is_settled).then_some(MOST_LOOKAHEAD);
        match self.lattice.narrow_weighed(&prefix.choices, most_work, self.weights) {
            Ok(Some((choices, cost))) => {
                (prefix.choices, prefix.cost, prefix.is_narrow) = (choices, cost, true);
                if is_settled {
                    self.lattice.work = 0;
                }
            }
            Ok(None) => return Ok(false),
            Err(stopped) if is_settled => return Err(stopped.into()),
            Err(_) => {}
        }
        Ok(prefix.has_room())
    }

    /// The prefixes that are one word longer.
    fn extensions(&self, prefix: &Prefix) -> impl Iterator<Item = Prefix> {
        let at = prefix.spelling.len();
        prefix.choices[at].iter().map(move |&word| {
            let mut next = prefix.clone();
            next.left.remove(next.left.partition_point(|&other| other < word));
            next.spelling.extend(self.alphabet.iter().position(|&other| other == word));
            next.choices[at] = vec![word];
            for here in &mut next.choices[at + 1..] {
                here.retain(|word| next.left.binary_search(word).is_ok());
            }
            next.is_narrow &= next.choices == prefix.choices;
            next
        })
    }
}
