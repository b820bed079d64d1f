//! The readings of typed words, each worked out once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::WordChart;
use super::combining::Decomposed;
use super::input::{Typed, WordInput};
use super::limit::{Exceeded, MAX_WORD_BYTES, MAX_WORD_STEPS, Steps};
use super::morphology::Morphology;
use super::packed::PackedWord;
use super::sounds::SoundAnalyser;
use super::spelling::TextSearch;
use super::tables::WordTables;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::model::WordId;

/// The cache of words is emptied when it reaches this size, and so is that of categories. It holds
/// the vocabulary of a large corpus, and keeps a thread's memory bounded on an endless one.
const MAX_REMEMBERED_BYTES: usize = 32 << 20;

/// What a grammar makes of a typed word. A clone is cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Word {
    /// The grammar's quoted words that may be typed this way, sorted. Under `spell "ā" as "a"`,
    /// those of `rosa` are `rosa` and `rosā`.
    pub spelt: SmallVec<[WordId; 2]>,
    /// Its readings by word rules and patterns, if it has any.
    pub readings: Option<Arc<PackedWord>>,
    /// What word rules make of it together with the words after it, as of `ice` in `ice creams`.
    /// Each comes with its number of words. The tokeniser fills this in.
    pub longer: Vec<(usize, Arc<PackedWord>)>,
    /// If the text has several words, how many of the spaces between them some piece has crossed.
    pub spaces_crossed: usize,
    /// The steps that its analysis took. They count against a sentence's limit even when the word
    /// comes from the cache, so that no result depends on earlier sentences.
    pub steps: u64,
}

impl Word {
    /// Whether the grammar has it in any way.
    pub fn exists(&self) -> bool {
        !self.spelt.is_empty() || self.readings.is_some()
    }
}

/// Analyses words for one thread.
pub(crate) struct Analyser<'g> {
    grammar: &'g Analysed,
    /// This is `None` if the grammar has no word rules, spellings or patterns.
    cached: Option<Box<CachedChart<'g>>>,
}

/// The word chart, with a cache of its results.
struct CachedChart<'g> {
    tables: &'g WordTables,
    chart: WordChart<'g>,
    search: TextSearch,
    sounds: Option<SoundAnalyser<'g>>,
    /// The results so far: first those without patterns, then those with them.
    words: [FxHashMap<Box<str>, Result<Word, Exceeded>>; 2],
    bytes: usize,
}

impl<'g> Analyser<'g> {
    /// `morphology` is what [`Morphology::new`] gives for `grammar`.
    pub fn new(grammar: &'g Analysed, morphology: Option<&'g Morphology>) -> Self {
        let cached = morphology.map(|morphology| {
            let (tables, sounds) = (&morphology.tables, morphology.sound_analyser(grammar));
            let (chart, search) = (WordChart::new(grammar, tables), TextSearch::default());
            Box::new(CachedChart {
                tables,
                chart,
                search,
                sounds,
                words: Default::default(),
                bytes: 0,
            })
        });
        Self { grammar, cached }
    }

    /// The most words in an entry that can be a piece, and at least 1.
    pub fn most_words(&self) -> usize {
        self.cached.as_ref().map_or(1, |cached| cached.tables.most_words)
    }

    /// All readings of `text`, which is in NFC: those of a known word, or else those of patterns.
    pub fn word(&mut self, text: &str) -> Result<Word, Exceeded> {
        let known = self.known(text)?;
        if known.exists() { Ok(known) } else { self.guessed(text) }
    }

    /// The readings of `text` that need no pattern.
    pub fn known(&mut self, text: &str) -> Result<Word, Exceeded> {
        match &mut self.cached {
            Some(cached) => cached.remembered(self.grammar, text, false),
            None => {
                let spelt = self.grammar.model.vocabulary.find_word(text).into_iter().collect();
                Ok(Word { spelt, ..Word::default() })
            }
        }
    }

    /// The readings of `text` with the help of patterns. They count only if it is not known.
    pub fn guessed(&mut self, text: &str) -> Result<Word, Exceeded> {
        match self.cached.as_mut().filter(|_| !self.grammar.model.patterns.is_empty()) {
            Some(cached) => cached.remembered(self.grammar, text, true),
            None => Ok(Word::default()),
        }
    }
}

impl<'g> CachedChart<'g> {
    fn remembered(
        &mut self,
        grammar: &'g Analysed,
        text: &str,
        guessing: bool,
    ) -> Result<Word, Exceeded> {
        if text.len() > MAX_WORD_BYTES {
            return Err(Exceeded::Length);
        }
        if let Some(word) = self.words[usize::from(guessing)].get(text) {
            return word.clone();
        }
        if self.bytes > MAX_REMEMBERED_BYTES {
            (self.words, self.bytes) = Default::default();
        }
        if self.chart.categories.bytes() > MAX_REMEMBERED_BYTES {
            self.chart = WordChart::new(grammar, self.tables);
        }
        let word = self.analyse(grammar, text, guessing);
        let readings = word.as_ref().ok().and_then(|word| word.readings.as_ref());
        self.bytes += 96 + text.len() + readings.map_or(0, |readings| readings.bytes());
        self.words[usize::from(guessing)].insert(text.into(), word.clone());
        word
    }

    fn analyse(
        &mut self,
        grammar: &Analysed,
        text: &str,
        guessing: bool,
    ) -> Result<Word, Exceeded> {
        let Self { tables, chart, search, sounds, .. } = self;
        let (model, mut word) = (&grammar.model, Word::default());
        let mut typed = Typed { tables, text, guessing, search };
        chart.steps = Steps(MAX_WORD_STEPS);
        if guessing || model.spellings.is_empty() {
            word.spelt.extend(model.vocabulary.find_word(text).filter(|_| !guessing));
        } else {
            let whole = typed
                .texts(0, &mut chart.steps)?
                .iter()
                .filter(|found| found.1 as usize == text.len());
            word.spelt.extend(whole.filter_map(|&(rank, _)| tables.texts[rank as usize].word));
            word.spelt.sort_dyn();
        }
        if guessing || !model.word_rules.is_empty() {
            let readings = if let Some(sounds) = sounds {
                sounds.analyse(text, guessing, chart)?
            } else if tables.has_combining_pieces && !text.is_ascii() {
                let mut decomposed = Decomposed::new(typed);
                chart.fill(&mut decomposed)?;
                chart.pack(decomposed.len())?.map(|(word, _)| word.moved(|at| decomposed.byte(at)))
            } else {
                chart.fill(&mut typed)?;
                chart.pack(typed.len())?.map(|(word, _)| word)
            };
            word.readings = readings.map(Arc::new);
            word.spaces_crossed = chart
                .edges
                .iter()
                .map(|edge| edge.end as usize)
                .max()
                .map_or(0, |end| text.bytes().take(end).filter(|&byte| byte == b' ').count());
        }
        word.steps = MAX_WORD_STEPS - chart.steps.0;
        Ok(word)
    }
}
