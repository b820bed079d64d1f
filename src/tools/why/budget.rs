//! The one budget of an explanation. All its parses, and all grammars that it builds, are paid here.
//!
//! Work is counted in attempts of the parser and is not timed, so the explanation is the same on
//! every machine. Other jobs are charged as many attempts as the parser makes in the same time.

use crate::base::clock::Instant;
use crate::base::interrupt;
use crate::grammar::model::{Model, WordId};
use crate::parse::chart::Settings;
use crate::parse::forest::{Count, Derivation, Packed};
use crate::tools::lattice_parser::LatticeParser;

/// An explanation may take this many times the work of the parse that rejected the sentence.
const TIMES_THE_PARSE: u64 = 10;
/// However quick the rejection was, its explanation may take this much work, which is about a
/// second.
const LEAST_WORK: u64 = 6_000_000;
/// The cost of copying an entry or a category of a rule, or of unifying one node of a tree.
const PER_ITEM: u64 = 12;
/// What a parse costs even if it makes no attempt.
const PER_PARSE: u64 = 100;

/// The result of a parse that was made under the budget.
pub(super) enum Trial<T> {
    Rejected,
    Accepted(T),
    /// The parse was given up, so it is not known whether the sentence has one.
    Unknown,
}

impl<T> Trial<T> {
    pub fn accepted(self) -> Option<T> {
        if let Self::Accepted(value) = self { Some(value) } else { None }
    }
}

/// How long one parse may run before it is given up.
#[derive(Clone, Copy)]
pub(super) enum TrialEffort {
    /// A few times as long as the original parse. This is for one of many similar trials.
    Usual,
    /// Up to a third of the strategy's work. This is for a trial that settles many cases at once.
    Generous,
}

pub(super) struct SearchBudget {
    settings: Settings,
    deadline: Option<Instant>,
    /// The work of the parse that rejected the sentence.
    rejection: u64,
    /// The work that is left for the whole explanation.
    left: u64,
    /// The work that has been paid for.
    pub spent: u64,
    /// The part of `left` that is kept back for the strategies after the current one.
    reserved: u64,
}

impl SearchBudget {
    /// The budget for explaining a rejection that took this much work.
    pub fn new(settings: Settings, rejection: u64) -> Self {
        let deadline = settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let settings = Settings { trace: false, ..settings };
        let left = rejection.saturating_mul(TIMES_THE_PARSE).max(LEAST_WORK);
        Self { settings, deadline, rejection, left, spent: 0, reserved: 0 }
    }

    /// Lowers the minimum budget, which is otherwise [`LEAST_WORK`].
    pub fn lower_least(&mut self, least: u64) {
        self.left = self.left.min(least.max(self.rejection.saturating_mul(TIMES_THE_PARSE)));
    }

    /// Gives the next strategy `share` parts out of `total` of the work that is left. What it does
    /// not use goes to the strategies after it.
    pub fn begin(&mut self, share: u64, total: u64) {
        self.reserved = self.left / total * (total - share);
    }

    fn available(&self) -> u64 {
        self.left.saturating_sub(self.reserved)
    }

    /// Whether the current strategy has to stop.
    pub fn is_spent(&self) -> bool {
        self.available() == 0 || interrupt::is_due(self.deadline)
    }

    /// Pays for a parse that took this much work.
    pub fn pay_for_parse(&mut self, work: u64) {
        self.pay(work + PER_PARSE);
    }

    /// Pays for a parse that seeks phrases of any category, which costs a few times the rejection.
    pub fn pay_for_survey(&mut self) {
        self.pay_for_parse(3 * self.rejection);
    }

    fn pay(&mut self, work: u64) {
        (self.left, self.spent) = (self.left.saturating_sub(work), self.spent + work);
    }

    /// Pays for handling this many entries or nodes.
    pub fn pay_for_items(&mut self, items: usize) {
        self.pay(PER_ITEM * items as u64);
    }

    /// Pays in advance for making a changed copy of `model`, and says whether the current strategy
    /// could afford that. For a learned grammar, one copy can cost more than many parses.
    pub fn buy_copy(&mut self, model: &Model) -> bool {
        let categories: usize = model.rules.iter().map(|rule| 1 + rule.daughters.len()).sum();
        self.buy(categories + model.entries.len() / 4 + model.vocabulary.word_count() / 64)
    }

    /// The same for building the parser's tables of `model`.
    pub fn buy_tables(&mut self, model: &Model) -> bool {
        let categories: usize = model.rules.iter().map(|rule| 1 + rule.daughters.len()).sum();
        self.buy(2 * categories + model.entries.len() / 4 + model.vocabulary.type_count() / 16)
    }

    fn buy(&mut self, items: usize) -> bool {
        let is_affordable = PER_ITEM * items as u64 <= self.available();
        match is_affordable {
            true => self.pay_for_items(items),
            false => self.reserved = self.left,
        }
        is_affordable
    }

    /// The settings for a parse that may take all the work of the current strategy.
    pub fn settings(&self) -> Settings {
        let timeout = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        Settings { max_work: Some(self.available()), timeout, ..self.settings }
    }

    /// What `look` makes of the forest of all sentences with one of the `choices` at each position.
    pub fn parse<T>(
        &mut self,
        parser: &mut LatticeParser<'_>,
        choices: &[Vec<WordId>],
        effort: TrialEffort,
        look: impl FnOnce(&Packed, &Count) -> T,
    ) -> Trial<T> {
        // A changed sentence may cost several times the original, which may have failed early.
        let usual = LEAST_WORK / 150 + 3 * self.rejection;
        let work = match effort {
            TrialEffort::Usual => usual,
            TrialEffort::Generous => usual.max(self.available() / 3),
        };
        let settings = Settings { max_work: Some(work.min(self.available())), ..self.settings() };
        let seen = parser.parse(choices, settings, look);
        self.pay_for_parse(std::mem::take(&mut parser.work));
        seen.map_or(Trial::Unknown, |seen| seen.map_or(Trial::Rejected, Trial::Accepted))
    }

    /// At most `most` trees of one sentence, and whether those are all that it has.
    pub fn trees(
        &mut self,
        parser: &mut LatticeParser<'_>,
        sentence: &[WordId],
        effort: TrialEffort,
        most: usize,
    ) -> Trial<(Vec<Derivation>, bool)> {
        let choices: Vec<_> = sentence.iter().map(|&word| vec![word]).collect();
        let trial = self.parse(parser, &choices, effort, |forest, count| {
            let trees: Vec<_> = forest.derivations(count.is_infinite()).take(most).collect();
            let are_all = count.to_u64() == Some(trees.len() as u64);
            (trees, are_all)
        });
        if let Trial::Accepted((trees, _)) = &trial {
            self.pay_for_items(trees.iter().map(|tree| tree.nodes.len()).sum());
        }
        trial
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;

    #[test]
    fn a_strategy_has_its_share_and_what_the_earlier_ones_left() {
        let mut budget = SearchBudget::new(Settings::default(), LEAST_WORK);
        budget.begin(1, 5);
        assert_eq!(budget.settings().max_work, Some(2 * LEAST_WORK));
        budget.pay_for_parse(2 * LEAST_WORK - PER_PARSE);
        assert!(budget.is_spent());
        budget.begin(1, 4);
        budget.begin(1, 2);
        assert_eq!(budget.settings().max_work, Some(4 * LEAST_WORK));
    }

    #[test]
    fn a_grammar_that_costs_more_than_is_left_is_not_built() {
        let model = lower_text("g", "start(s)\ns -> 'a', 'b'").analysed.model;
        let mut budget = SearchBudget::new(Settings::default(), 0);
        assert!(budget.buy_tables(&model) && !budget.is_spent());
        budget.begin(1, LEAST_WORK / 2);
        budget.pay_for_parse(budget.available().saturating_sub(PER_PARSE + 1));
        assert!(!budget.buy_tables(&model) && budget.is_spent());
    }
}
