//! Picks the way to parse a sentence: the order of daughters, the engine, and the width of word sets.

use std::time::Instant;

use super::counter::{self, Counter, Meter};
use super::driver::Driver;
use super::limits::Budget;
use super::word_set::Wide;
use super::{DEFAULT_MAX_EDGES, Fragments, MAX_WORDS, Parse, Settings, Stopped, Strategy};
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::forest::{Count, Packed};
use crate::parse::tables::Tables;
use crate::parse::words::Lattice;

/// A parser for one thread. It keeps its memory, and what it learns of features, between sentences.
pub(crate) struct Engine<'g> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    pub settings: Settings,
    /// Each of these is made when it is first needed.
    driver: Option<Box<Driver<'g, u64>>>,
    counter: Option<Option<Box<Counter<'g>>>>,
    /// The engine of the same grammar with its daughters in the compiler's order.
    reordered: Option<Box<Engine<'g>>>,
}

impl<'g> Engine<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, settings: Settings) -> Self {
        Self { grammar, tables, settings, driver: None, counter: None, reordered: None }
    }

    pub fn parse(&mut self, words: &[WordId]) -> Parse {
        self.parse_lattice(&words.iter().map(std::slice::from_ref).collect::<Vec<_>>())
    }

    /// Parses all the sentences at once that have one of the given, sorted words at each position.
    pub fn parse_lattice(&mut self, positions: &[&[WordId]]) -> Parse {
        self.parse_words(&Lattice::of_words(self.grammar, &self.tables.lexicon, positions))
    }

    /// Parses all that stands over the words of a sentence.
    pub fn parse_words(&mut self, lattice: &Lattice) -> Parse {
        if lattice.length > MAX_WORDS {
            return Parse::without_chart(Err(Stopped::too_long(lattice.length)));
        }
        let settings = Settings { started: Some(Instant::now()), ..self.settings };
        if !settings.count_only {
            return self.run_chart(lattice, settings);
        }
        if !(settings.written_order || settings.trace)
            && let Some((grammar, tables)) = self.tables.reordered(self.grammar)
        {
            let new = || Box::new(Self::new(grammar, tables, settings));
            let parse = self.reordered.get_or_insert_with(new).count(lattice, settings);
            // The order can decide whether a sentence stays within the limits.
            if parse.count.is_ok() || Budget::new(&settings).is_late() {
                return parse;
            }
        }
        self.count(lattice, settings)
    }

    /// The phrases that stand in for a parse. They are the same under every strategy.
    pub fn fragments(&self, lattice: &Lattice) -> Result<Fragments, Stopped> {
        let Self { grammar, tables, settings, .. } = *self;
        let (strategy, started) = (Strategy::Earley, Some(Instant::now()));
        let settings = Settings { strategy, started, survey: true, trace: false, ..settings };
        match lattice.length {
            0..=64 => Driver::<u64>::new(grammar, tables).fragments(lattice, settings),
            65..=128 => Driver::<u128>::new(grammar, tables).fragments(lattice, settings),
            129..=MAX_WORDS => Driver::<Wide>::new(grammar, tables).fragments(lattice, settings),
            words => Err(Stopped::too_long(words)),
        }
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        if let Some(driver) = self.driver.as_mut().filter(|_| !forest.is_empty()) {
            driver.recycle(forest);
        }
    }

    /// A parse without a forest.
    fn count(&mut self, lattice: &Lattice, settings: Settings) -> Parse {
        // These settings ask for something that only the chart has.
        let needs_chart = settings.trace
            || settings.profile
            || settings.strategy != Strategy::Earley
            || settings.max_edges < DEFAULT_MAX_EDGES;
        let counted = if needs_chart { None } else { self.run_counter(lattice, settings) };
        let mut parse = counted.unwrap_or_else(|| self.run_chart(lattice, settings));
        self.recycle(std::mem::take(&mut parse.forest));
        parse
    }

    /// What the counter finds, or the chart if that wins their race.
    fn run_counter(&mut self, lattice: &Lattice, settings: Settings) -> Option<Parse> {
        let known = self.counter.take();
        let known = known.filter(|counter| !counter.as_ref().is_some_and(|it| it.is_bloated()));
        let mut counter =
            known.unwrap_or_else(|| Counter::new(self.grammar, self.tables).map(Box::new));
        let mut won = None;
        let mut rival = |attempts| {
            let parse = self.run_chart(lattice, Settings { max_work: Some(attempts), ..settings });
            match parse.count {
                Ok(_) => won = Some(parse),
                Err(_) => self.recycle(parse.forest),
            }
            won.is_some()
        };
        let mut meter = Meter::new(&Budget::new(&settings), &mut rival);
        let count = counter.as_mut().and_then(|counter| counter.count(lattice, &mut meter));
        let stats = meter.stats;
        self.counter = Some(counter);
        count.map(|count| Parse { stats, ..Parse::without_chart(Ok(Count::finite(count))) }).or(won)
    }

    fn run_chart(&mut self, lattice: &Lattice, mut settings: Settings) -> Parse {
        let Self { grammar, tables, .. } = *self;
        match lattice.length {
            0..=64 => {
                let new = || Box::new(Driver::new(grammar, tables));
                self.driver.get_or_insert_with(new).parse(lattice, settings)
            }
            65..=128 => Driver::<u128>::new(grammar, tables).parse(lattice, settings),
            _ => {
                let budget = Budget::new(&settings);
                let most = budget.most_attempts::<Wide>();
                settings.is_hopeless = settings.max_work.is_none()
                    && counter::has_more_links_than(most, grammar, tables, lattice, &budget);
                Driver::<Wide>::new(grammar, tables).parse(lattice, settings)
            }
        }
    }
}
