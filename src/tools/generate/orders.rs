//! The orders of some words that the grammar accepts.
//!
//! Positions are filled from the left. At each step the chart tries all the remaining words at all
//! the remaining positions, and only the choices that some parse uses are followed. No order that
//! begins this way can be heavier than the best of those parses, so the search is A*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::EarlyEnd;
use super::finder::SentenceFinder;
use crate::base::diagnostic::{DiagnosticCode, Finding, Severity};
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::Program;
use crate::parse::chart::{MAX_WORDS, Settings, Stopped};
use crate::parse::sentence::TokenisedSentence;
use crate::parse::tables::{Cost, Weights};
use crate::tools::lattice_parser::{LatticeParser, WordChoices};
use crate::tools::why::listed::Listed;
use crate::tools::why::some_order_may_parse;

/// Looking ahead is given up after this many attempts, and that step then prunes nothing. With many
/// words left, the chart can cost more than the pruning saves.
const MOST_LOOKAHEAD: u64 = 3_000_000;
/// The search stops after this much work without a new order, for each edge that `max_edges`
/// allows. So the one option raises both limits.
const IDLE_WORK_PER_EDGE: u64 = 15;

/// A function that is given each order, with the cost of its best parse.
type OrderReceiver<'r> = &'r mut dyn FnMut(&[&str], Cost) -> Result<(), EarlyEnd>;

/// All the orders that begin with certain words.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct OrderPrefix {
    /// A lower bound on the cost of those orders.
    cost: Cost,
    /// The words at the beginning, each as its alphabetical rank, so that ties come out
    /// alphabetically.
    spelling: Vec<usize>,
    choices: WordChoices,
    /// The other words, sorted.
    left: Vec<WordId>,
    /// Whether a parse has already narrowed the choices and found the cost.
    is_narrow: bool,
}

struct OrderSearch<'p, 'g> {
    finder: SentenceFinder<'p, 'g>,
    weights: Option<&'p Weights>,
    alphabet: Vec<WordId>,
    most_idle_work: u64,
}

/// Gives each accepted order of `words` with the cost of its best parse: the heaviest first, and
/// those that tie alphabetically.
pub(crate) fn orders(
    program: &Program,
    settings: Settings,
    sentence: &TokenisedSentence,
    receiver: OrderReceiver<'_>,
) -> Result<(), EarlyEnd> {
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
    left.sort_dyn();
    let mut distinct = left.clone();
    distinct.dedup();
    let most_idle_work = settings.max_edges.saturating_mul(IDLE_WORK_PER_EDGE);
    let weights = Weights::new(&grammar.model);
    LatticeParser::with(grammar, |parser| {
        let finder = SentenceFinder { parser, settings, target: None };
        let (alphabet, choices) = (finder.alphabetical(&distinct), vec![distinct; words.len()]);
        let empty =
            OrderPrefix { cost: Cost::ZERO, spelling: vec![], choices, left, is_narrow: false };
        OrderSearch { finder, weights: weights.as_ref(), alphabet, most_idle_work }.run(
            empty,
            |order| {
                receiver(
                    &Vec::from_iter(order.choices.iter().map(|here| typed(here[0]))),
                    order.cost,
                )
            },
        )
    })
}

impl OrderPrefix {
    /// Whether each remaining word is still allowed at as many positions as it has copies.
    fn has_room(&self) -> bool {
        let (words, choices) = (&self.left, &self.choices[self.spelling.len()..]);
        let places = |word| choices.iter().filter(|here| here.binary_search(word).is_ok()).count();
        choices.iter().all(|here| !here.is_empty())
            && words.chunk_by(|a, b| a == b).all(|same| places(&same[0]) >= same.len())
    }
}

impl OrderSearch<'_, '_> {
    /// Gives `each` the orders that begin with `first`, the cheapest first.
    fn run(
        &mut self,
        first: OrderPrefix,
        mut each: impl FnMut(&OrderPrefix) -> Result<(), EarlyEnd>,
    ) -> Result<(), EarlyEnd> {
        let mut agenda = BinaryHeap::from([Reverse(first)]);
        while let Some(Reverse(mut prefix)) = agenda.pop() {
            let bound = prefix.cost;
            if !prefix.has_room() || !prefix.is_narrow && !self.look_ahead(&mut prefix)? {
                continue;
            }
            if prefix.cost > bound {
                agenda.push(Reverse(prefix));
            } else if prefix.left.is_empty() {
                self.finder.parser.work = 0;
                each(&prefix)?;
            } else {
                agenda.extend(self.extensions(&prefix).map(Reverse));
            }
        }
        Ok(())
    }

    /// Parses all that a prefix leaves open, which narrows its choices and may raise its cost. It
    /// says whether some sentence may begin with the prefix.
    fn look_ahead(&mut self, prefix: &mut OrderPrefix) -> Result<bool, EarlyEnd> {
        if self.finder.parser.work > self.most_idle_work {
            let message = "the search for the next order has reached the limit of its work";
            let finding = Finding::other(Severity::Error, DiagnosticCode::Limit.name(), message);
            let finding = finding.help("give fewer words, or raise the option `max_edges`");
            return Err(Stopped(Box::new(finding)).into());
        }
        let is_settled = prefix.choices.iter().all(|here| here.len() == 1);
        let most_work = (!is_settled).then_some(MOST_LOOKAHEAD);
        match self.finder.narrow_weighed(&prefix.choices, most_work, self.weights) {
            Ok(Some((choices, cost))) => {
                (prefix.choices, prefix.cost, prefix.is_narrow) = (choices, cost, true);
                if is_settled {
                    self.finder.parser.work = 0;
                }
            }
            Ok(None) => return Ok(false),
            Err(stopped) if is_settled => return Err(stopped.into()),
            Err(_) => {}
        }
        Ok(prefix.has_room())
    }

    /// The prefixes that are one word longer.
    fn extensions(&self, prefix: &OrderPrefix) -> impl Iterator<Item = OrderPrefix> {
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
