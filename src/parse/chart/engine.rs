//! The one place that chooses how a sentence is parsed.
//!
//! There are two ways to fill a chart, and they give the same parses. Prediction (`driver`) builds
//! few edges where the order of words guides it, and can run any grammar. Bottom-up (`cky`) is many
//! times faster where phrases may have gaps. Each [`Obstacle`] is a reason for the first.

use super::cky::{self, Fallback, Moves, SentenceJob};
use super::driver::Driver;
use super::fragments::{self, FragmentCover};
use super::stopped::{self, Census};
use super::word_set::Wide;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::budget::{Budget, Halt, MAX_WORDS, Settings, Strategy};
use crate::parse::forest::Packed;
use crate::parse::outcome::{Method, Obstacle, Parse, Stopped};
use crate::parse::tables::Tables;
use crate::parse::words::Lattice;

/// What a parser remembers of categories is dropped between sentences once it has grown to this.
/// Working it out again costs far less than the parses that filled it.
const MAX_REMEMBERED_BYTES: usize = 96 << 20;

/// A parser for one thread. It keeps its memory, and what it learns of categories, between sentences.
pub(crate) struct Engine<'g> {
    grammar: &'g Analysed,
    tables: &'g Tables,
    pub settings: Settings,
    /// That for the compiler's order of daughters, and that for the written order if it differs.
    memories: [Option<Box<Memory<'g>>>; 2],
}

/// All that is kept from one sentence to the next. The two ways share the driver's unifications.
struct Memory<'g> {
    driver: Driver<'g, u64>,
    moves: Moves,
}

impl<'g> Memory<'g> {
    fn new(grammar: &'g Analysed, tables: &'g Tables, shares_atoms: bool) -> Box<Self> {
        Box::new(Self {
            driver: Driver::new(grammar, tables, shares_atoms),
            moves: Moves::default(),
        })
    }
}

impl<'g> Engine<'g> {
    pub fn new(grammar: &'g Analysed, tables: &'g Tables, settings: Settings) -> Self {
        Self { grammar, tables, settings, memories: Default::default() }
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
        let settings = self.settings.with_clock_running();
        let written_order = settings.written_order || settings.trace || settings.survey;
        let mut parse = self.parse_in_order(lattice, &Settings { written_order, ..settings });
        // What bounds a growing category may be a sister, which the writer has then put first, or
        // the features of a goal. A parse in the written order heeds both.
        let is_context_free = self.tables.automaton.context_free;
        let may_end_otherwise = match parse.halt {
            Some(Halt::Growth { .. }) => is_context_free || self.tables.reorders(),
            Some(Halt::TooLarge(_) | Halt::Cuts(_)) => is_context_free,
            _ => false,
        };
        if may_end_otherwise && !written_order {
            parse = self.parse_in_order(lattice, &Settings { written_order: true, ..settings });
        }
        if settings.count_only {
            self.recycle(std::mem::take(&mut parse.forest));
        }
        Parse { gaps: settings.gaps, ..parse }
    }

    /// The phrases that stand in for a parse. They are the same under every strategy.
    pub fn fragments(mut self, lattice: &Lattice) -> Result<FragmentCover, Stopped> {
        let (strategy, count_only) = (Strategy::Earley, false);
        self.settings = Settings {
            strategy,
            count_only,
            seeks_everything: true,
            trace: false,
            ..self.settings
        };
        let Parse { count, forest, .. } = self.parse_words(lattice);
        let find =
            if lattice.length <= 64 { fragments::find::<u64> } else { fragments::find::<Wide> };
        count.map(|_| find(self.grammar, self.tables.weights.as_ref(), &forest, lattice.length))
    }

    /// Takes back the memory of a forest that is no longer needed.
    pub fn recycle(&mut self, forest: Packed) {
        let memory = self.memories.iter_mut().flatten().next();
        if let Some(memory) = memory.filter(|_| !forest.is_empty() && forest.view.is_none()) {
            memory.driver.recycle(forest);
        }
    }

    fn parse_in_order(&mut self, lattice: &Lattice, settings: &Settings) -> Parse {
        let tables =
            if settings.written_order { self.tables.as_written(self.grammar) } else { self.tables };
        let (grammar, memory) =
            (tables.grammar(self.grammar), usize::from(!std::ptr::eq(tables, self.tables)));
        let memory = &mut self.memories[memory];
        memory.take_if(|it| it.driver.remembered_bytes() + it.moves.bytes() > MAX_REMEMBERED_BYTES);
        let memory =
            memory.get_or_insert_with(|| Memory::new(grammar, tables, tables.may_share_atoms));
        let parse = Self::run(memory, lattice, settings);
        // This is how a shared atom fails when the grammar gives it features after all.
        if matches!(parse.halt, Some(Halt::TooLarge(_))) && tables.may_share_atoms {
            return Self::run(&mut Memory::new(grammar, tables, false), lattice, settings);
        }
        parse
    }

    /// Fills a chart bottom-up unless there is an obstacle, and by prediction otherwise.
    fn run(
        Memory { driver, moves }: &mut Memory<'g>,
        lattice: &Lattice,
        settings: &Settings,
    ) -> Parse {
        let (mut budget, (stepper, filter)) = (Budget::new(settings), driver.shared_parts());
        let (grammar, tables) = (stepper.structures.grammar, stepper.structures.tables);
        let obstacle = if settings.trace || settings.survey {
            Obstacle::Inspection
        } else if tables.automaton.context_free {
            Obstacle::FixedOrder
        } else if grammar.model.appends.is_some() {
            Obstacle::Appends
        } else if !(1..=64).contains(&lattice.length) {
            Obstacle::Length
        } else {
            let weights = tables.weights.as_ref().filter(|_| !settings.count_only);
            match cky::parse(
                SentenceJob { lattice, settings, weights },
                stepper,
                filter,
                moves,
                &mut budget,
            ) {
                Ok(parse) => return Parse { method: Method::BottomUp, ..parse },
                Err(Fallback::Obstacle(obstacle)) => obstacle,
                Err(Fallback::Halt(Halt::TooLarge(_))) => Obstacle::Categories,
                Err(Fallback::Halt(halt)) => {
                    let stopped =
                        stopped::at_limit(grammar, tables, &budget, halt, Census::default());
                    let mut parse = Parse::without_chart(Err(stopped));
                    (parse.halt, parse.method, parse.stats.work) =
                        (Some(halt), Method::BottomUp, budget.spent());
                    return parse;
                }
            }
        };
        let parse = match lattice.length {
            0..=64 => driver.parse(lattice, settings, budget),
            _ => {
                let shares_atoms = stepper.structures.unifier.workspace.shares_atoms();
                Driver::<Wide>::new(grammar, tables, shares_atoms)
                    .parse_long(lattice, settings, budget)
            }
        };
        Parse { method: Method::Prediction(obstacle), ..parse }
    }
}
