//! The work that an explanation may take. All its parses go through here.

use crate::base::clock::Instant;
use crate::base::interrupt;
use crate::grammar::model::WordId;
use crate::parse::chart::{Engine, Settings};
use crate::parse::forest::{Count, Derivation, Packed};

/// What building the tables costs for a rule or an entry, and judging a tree for a node, in attempts.
const PER_PART: u64 = 12;
/// What any parse costs, in attempts.
const PER_PARSE: u64 = 100;

pub(super) enum Outcome<T> {
    Rejected,
    Accepted(T),
    /// The parse hit a limit.
    Unknown,
}

impl<T> Outcome<T> {
    pub fn accepted(self) -> Option<T> {
        if let Self::Accepted(value) = self { Some(value) } else { None }
    }
}

pub(super) struct Budget {
    settings: Settings,
    deadline: Option<Instant>,
    /// What it took to reject the sentence.
    attempts: u64,
    left: u64,
}

impl Budget {
    pub fn new(settings: Settings, attempts: u64) -> Self {
        let deadline = settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { settings: Settings { trace: false, ..settings }, deadline, attempts, left: 0 }
    }

    /// Begins a search that may take so much `work`, in attempts, and so many `parses` of the sentence.
    pub fn allow(&mut self, work: u64, parses: u64) {
        self.left = work + parses * self.attempts;
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0 || interrupt::is_due(self.deadline)
    }

    /// Pays for so many rules, entries or nodes.
    pub fn spend(&mut self, parts: usize) {
        self.left = self.left.saturating_sub(PER_PART * parts as u64);
    }

    /// Pays for a parse that took so much work.
    pub fn pay(&mut self, work: u64) {
        self.left = self.left.saturating_sub(work + PER_PARSE);
    }

    /// The settings for a parse that may take all that is left.
    pub fn settings(&self) -> Settings {
        let timeout =
            self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Settings { max_work: Some(self.left), timeout, ..self.settings }
    }

    /// What `look` makes of the forest of all sentences with one of the sorted `choices` at each
    /// position. A `generous` parse may take a third of what is left.
    pub fn parse<T>(
        &mut self,
        engine: &mut Engine<'_>,
        choices: &[&[WordId]],
        generous: bool,
        look: impl FnOnce(&Packed, &Count) -> T,
    ) -> Outcome<T> {
        let work = (40_000 + 3 * self.attempts).max(if generous { self.left / 3 } else { 0 });
        engine.settings = Settings { max_work: Some(work), ..self.settings() };
        let parse = engine.parse_lattice(choices);
        self.pay(parse.stats.work);
        let outcome = match &parse.count {
            Err(_) => Outcome::Unknown,
            Ok(count) if count.is_zero() => Outcome::Rejected,
            Ok(count) => Outcome::Accepted(look(&parse.forest, count)),
        };
        engine.recycle(parse.forest);
        outcome
    }

    /// Up to so many trees of a sentence, and whether they are all.
    pub fn trees(
        &mut self,
        engine: &mut Engine<'_>,
        sentence: &[WordId],
        generous: bool,
        most: usize,
    ) -> Outcome<(Vec<Derivation>, bool)> {
        let choices: Vec<_> = sentence.iter().map(std::slice::from_ref).collect();
        let outcome = self.parse(engine, &choices, generous, |forest, count| {
            let trees: Vec<_> = forest.derivations(count.is_infinite()).take(most).collect();
            let are_all = count.to_u64() == Some(trees.len() as u64);
            (trees, are_all)
        });
        if let Outcome::Accepted((trees, _)) = &outcome {
            self.spend(trees.iter().map(|tree| tree.nodes.len()).sum());
        }
        outcome
    }
}
