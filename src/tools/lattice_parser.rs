//! Parsing with a choice of words at each position.
//!
//! "Why no parse" and `generate` both parse many variants of a sentence, often under a changed
//! grammar. This is the one place where they call the chart for that.

use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;
use crate::parse::chart::{Engine, Settings, Stopped, Survey};
use crate::parse::forest::{Count, LinkSource, Packed};
use crate::parse::tables::Tables;

/// For each position, the words that may stand there, sorted.
pub(super) type WordChoices = Vec<Vec<WordId>>;

pub(super) struct LatticeParser<'g> {
    pub grammar: &'g Analysed,
    engine: Engine<'g>,
    /// The work of all parses since the caller last set this to 0, in attempts.
    pub work: u64,
}

impl LatticeParser<'_> {
    /// Builds the tables of `grammar`, and lends `job` a parser that uses them.
    pub fn with<T>(grammar: &Analysed, job: impl FnOnce(&mut LatticeParser<'_>) -> T) -> T {
        let tables = Tables::new(grammar);
        let engine = Engine::new(grammar, &tables, Settings::default());
        job(&mut LatticeParser { grammar, engine, work: 0 })
    }

    /// Parses at once all the sentences that have one of the `choices` at each position. It gives
    /// what `look` makes of their forest, or `None` if none of them has a parse.
    pub fn parse<T>(
        &mut self,
        choices: &[Vec<WordId>],
        settings: Settings,
        look: impl FnOnce(&Packed, &Count) -> T,
    ) -> Result<Option<T>, Stopped> {
        self.engine.settings = settings;
        let parse = self.engine.parse_lattice(&Vec::from_iter(choices.iter().map(Vec::as_slice)));
        self.work += parse.stats.work + choices.len() as u64;
        let seen = parse.count.map(|count| (!count.is_zero()).then(|| look(&parse.forest, &count)));
        self.engine.recycle(parse.forest);
        seen
    }

    /// The phrases of any category in a sentence, and whether the search for them was finished.
    pub fn survey(&mut self, words: &[WordId], settings: Settings) -> (Survey, bool) {
        self.engine.settings = Settings { survey: true, ..settings };
        let parse = self.engine.parse(words);
        (parse.survey, parse.count.is_ok())
    }
}

/// For each of the `length` positions, the words that some parse in `forest` has there.
pub(super) fn used_words(forest: &Packed, grammar: &Analysed, length: usize) -> WordChoices {
    let mut used = vec![Vec::new(); length];
    forest.visit_used(|source, _| {
        if let LinkSource::Words { lexeme, start } = source {
            (start..).zip(lexeme.words(grammar)).for_each(|(at, &word)| used[at].push(word));
        }
    });
    for here in &mut used {
        here.sort_dyn();
        here.dedup();
    }
    used
}
