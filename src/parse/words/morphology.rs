//! All that the analyser needs to know of a grammar, worked out once.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::By;
use super::Stock;
use super::combining::starts_combining;
use super::letters::Leaf;
use super::limit::MAX_WORD_STEPS;
use super::patterns::Patterns;
use super::sort_sets::SortSets;
use super::spelling::{Search, Spellings, Texts};
use crate::compile::analysis::{Analysed, Groups, top_type};
use crate::grammar::model::{Model, PieceFiller, Repeat, Term, TypeId, VarId, WordId, WordRule};

/// A class of pieces: the categories of one family of types, or one quoted string. Pieces of
/// different sorts never stand for each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Sort(pub u32);

impl Sort {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in a word rule: before a piece, among its copies, or at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StateId(u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub rule: u32,
    /// The piece that comes next, by its place in the rule, and its sort. The end has no sort.
    pub place: u8,
    pub sort: Option<Sort>,
    /// Whether that piece must cover a letter.
    pub filled: bool,
    /// The state after it, and after going on without it.
    pub taken: StateId,
    pub skipped: Option<StateId>,
}

impl State {
    /// The sort of the piece that must come next.
    pub fn required(&self) -> Option<Sort> {
        self.sort.filter(|_| self.skipped.is_none())
    }
}

/// The beginning of a word rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    pub state: StateId,
    pub mother: Sort,
    /// The sort of the piece that must come second.
    pub second: Option<Sort>,
}

/// What a written text is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Text {
    pub word: Option<WordId>,
    /// Its sort, if a word rule quotes it.
    pub quoted: Option<Sort>,
}

/// The word rules, spellings and patterns of a grammar, indexed. Threads may share it.
pub(crate) struct Morphology {
    pub(super) index: Texts,
    /// By rank in the index.
    pub(super) texts: Vec<Text>,
    /// By rank in the index, the entries that can be a piece.
    entries: Groups<(u32, Sort)>,
    pub(super) spellings: Spellings,
    pub(super) patterns: Patterns,
    pub(super) sort_count: usize,
    /// Whether a piece starts with something like a tone mark, which joins the letter before it.
    pub(super) has_combining_pieces: bool,
    /// No piece, however it is spelt, takes more characters of a typed word in NFD.
    pub(super) longest_piece: usize,
    states: Vec<State>,
    /// For each rule, its mother's sort and the variables that its categories share.
    pub(super) rules: Vec<(Sort, Box<[VarId]>)>,
    /// By the sort of their first piece, the rules in which that piece always covers a letter.
    pub(super) openings: Groups<Opening>,
    /// The other rules, by the sort of their mother.
    pub(super) early_openings: Groups<StateId>,
    /// For each sort, those that can hold its first letter, and those whose first letter it can hold.
    pub(super) corners: Groups<Sort>,
    pub(super) mothers: Groups<Sort>,
    /// Built when it is first asked for.
    stock: OnceLock<Stock>,
}

/// Numbers the sorts that word rules and patterns name.
struct Sorts<'g> {
    grammar: &'g Analysed,
    /// Whether a category without a type makes all categories one sort.
    collapsed: bool,
    families: FxHashMap<TypeId, Sort>,
    /// How many of them stand as pieces.
    pieces: usize,
    quoted: FxHashMap<&'g str, Sort>,
}

impl<'g> Sorts<'g> {
    fn new(grammar: &'g Analysed) -> Self {
        let model = &grammar.model;
        let pieces = || model.word_rules.iter().flat_map(|rule| rule.categories().skip(1));
        let entries = model.entries.iter().map(|entry| &entry.category);
        let mut all = pieces().chain(model.made_categories()).chain(entries);
        let collapsed = all.any(|term| top_type(term) == TypeId::ANY);
        let (families, quoted) = Default::default();
        let mut sorts = Self { grammar, collapsed, families, pieces: 0, quoted };
        pieces().for_each(|term| sorts.add(term));
        sorts.pieces = sorts.len();
        model.made_categories().for_each(|term| sorts.add(term));
        for piece in model.word_rules.iter().flat_map(|rule| &rule.pieces) {
            if let PieceFiller::Letters(letters) = &piece.filler {
                let fresh = Sort(sorts.len() as u32);
                sorts.quoted.entry(letters).or_insert(fresh);
            }
        }
        sorts
    }

    fn add(&mut self, term: &Term) {
        let (family, fresh) = (self.family(term), Sort(self.len() as u32));
        self.families.entry(family).or_insert(fresh);
    }

    fn len(&self) -> usize {
        self.families.len() + self.quoted.len()
    }

    fn family(&self, term: &Term) -> TypeId {
        if self.collapsed { TypeId::ANY } else { self.grammar.signature.head(top_type(term)) }
    }

    fn of(&self, term: &Term) -> Sort {
        self.families[&self.family(term)]
    }

    /// The sort of an entry's category, if that can be a piece.
    fn as_piece(&self, term: &Term) -> Option<Sort> {
        self.families.get(&self.family(term)).copied().filter(|sort| sort.index() < self.pieces)
    }

    fn of_piece(&self, filler: &PieceFiller) -> Sort {
        match filler {
            PieceFiller::Category(term) => self.of(term),
            PieceFiller::Letters(letters) => self.quoted[&**letters],
        }
    }
}

impl Morphology {
    /// `None` for a grammar whose words are just those that it quotes.
    pub fn new(grammar: &Analysed) -> Option<Self> {
        let model = &grammar.model;
        if model.word_rules.is_empty() && model.patterns.is_empty() && model.spellings.is_empty() {
            return None;
        }
        let sorts = Sorts::new(grammar);
        let (index, texts, entries) = index_texts(&sorts);
        let typed = || model.spellings.iter().map(|spelling| &*spelling.typed);
        let written = || model.vocabulary.words().chain(sorts.quoted.keys().copied());
        let has_combining_pieces =
            !model.word_rules.is_empty() && written().chain(typed()).any(starts_combining);
        // A character has no more parts in NFD than twice its bytes.
        let longest = |bytes: Option<usize>| 2 * bytes.unwrap_or(0);
        let longest_piece =
            longest(written().map(str::len).max()) * longest(typed().map(str::len).max()).max(1);
        let mut morphology = Self {
            index,
            texts,
            entries,
            spellings: Spellings::new(&model.spellings),
            patterns: Patterns::new(&model.patterns, sorts.pieces, |term| sorts.of(term)),
            sort_count: sorts.len(),
            has_combining_pieces,
            longest_piece,
            states: Vec::new(),
            rules: Vec::new(),
            openings: Groups::empty(),
            early_openings: Groups::empty(),
            corners: Groups::empty(),
            mothers: Groups::empty(),
            stock: OnceLock::new(),
        };
        morphology.add_rules(&sorts);
        Some(morphology)
    }

    #[inline]
    pub(super) fn state(&self, id: StateId) -> &State {
        &self.states[id.0 as usize]
    }

    /// The entries and the quoted letters that have the text of this rank, as leaves up to `end`.
    #[inline]
    pub(super) fn leaves(&self, rank: usize, end: u32) -> impl Iterator<Item = Leaf> {
        let entries = self.entries[rank].iter().map(|&(entry, sort)| (By::Entry(entry), sort));
        let quoted = self.texts[rank].quoted.map(|sort| (By::Quoted, sort));
        entries.chain(quoted).map(move |(by, sort)| Leaf { by, sort, end })
    }

    /// All words that the word rules of `grammar` make.
    pub fn stock(&self, grammar: &Analysed) -> &Stock {
        self.stock.get_or_init(|| Stock::new(grammar, self))
    }

    /// Each entry that can be a piece and stands somewhere in a short `word`, with its bytes.
    pub fn entries_in(&self, word: &str) -> Vec<(u32, Range<usize>)> {
        let (mut found, mut search) = (Vec::new(), Search::default());
        for start in (0..=word.len()).filter(|&start| word.is_char_boundary(start)) {
            self.index.search(word, start, &self.spellings, &mut search, MAX_WORD_STEPS / 1000);
            for &(rank, end) in &search.found {
                found.extend(
                    self.entries[rank as usize].iter().map(|own| (own.0, start..end as usize)),
                );
            }
        }
        found
    }

    /// Whether a word rule quotes just these letters.
    pub fn quotes(&self, letters: &str) -> bool {
        self.index.rank(letters).is_some_and(|rank| self.texts[rank].quoted.is_some())
    }

    /// The letters of each sort that is a quoted string.
    pub(super) fn quoted<'m>(&self, model: &'m Model) -> FxHashMap<Sort, &'m str> {
        let piece =
            |state: &State| &model.word_rules[state.rule as usize].pieces[usize::from(state.place)];
        let quoted = self.states.iter().filter_map(|state| match &piece(state).filler {
            PieceFiller::Letters(letters) => Some((state.sort?, &**letters)),
            PieceFiller::Category(_) => None,
        });
        quoted.collect()
    }

    /// `sorts`, and all that can have a piece of one of them at any depth.
    pub(super) fn holders(&self, sorts: impl Iterator<Item = Sort>) -> Vec<Sort> {
        let uses = self
            .states
            .iter()
            .filter_map(|it| Some((it.sort?.index(), self.rules[it.rule as usize].0)));
        let mut sets = SortSets::new(self.sort_count);
        let set = sets.closure(sorts, &Groups::new(self.sort_count, uses));
        sets.members(set).collect()
    }

    /// The sorts that a word can have outside a piece of one of `sorts`, in order.
    pub(super) fn beside(&self, sorts: impl Iterator<Item = Sort>) -> Vec<Sort> {
        let holders = self.holders(sorts);
        let is_holder =
            |state: &State| state.sort.is_some_and(|it| holders.binary_search(&it).is_ok());
        let mut sisters = Vec::new();
        for states in self.states.chunk_by(|a, b| a.rule == b.rule) {
            let holding = states.iter().filter(|state| is_holder(state)).count();
            for state in states {
                let repeats = std::ptr::eq(self.state(state.taken), state);
                if holding > usize::from(is_holder(state) && !repeats) {
                    sisters.extend(state.sort);
                }
            }
        }
        let parts = self.states.iter();
        let parts = parts.filter_map(|it| Some((self.rules[it.rule as usize].0.index(), it.sort?)));
        let mut sets = SortSets::new(self.sort_count);
        let set = sets.closure(sisters.into_iter(), &Groups::new(self.sort_count, parts));
        sets.members(set).collect()
    }

    fn add_rules(&mut self, sorts: &Sorts) {
        // The empty text has rank 0.
        let mut may_be_empty = vec![self.spellings.drop_letters(); self.sort_count];
        for sort in self.entries[0].iter().map(|&(_, sort)| sort).chain(self.texts[0].quoted) {
            may_be_empty[sort.index()] = true;
        }
        let (mut openings, mut early, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        for rule in &sorts.grammar.model.word_rules {
            let mother = sorts.of(&rule.mother);
            let state = self.add_states(rule, sorts);
            self.rules.push((mother, shared_variables(rule)));
            let pieces =
                rule.pieces.iter().map(|piece| (sorts.of_piece(&piece.filler), piece.repeat));
            let is_filled = |(sort, repeat): (Sort, Repeat)| {
                repeat == Repeat::Plus || repeat == Repeat::Once && !may_be_empty[sort.index()]
            };
            let filled = pieces.clone().position(is_filled);
            let leading = pieces.take(filled.map_or(usize::MAX, |place| place + 1));
            corners.extend(leading.map(|(sort, _)| (mother, sort)));
            let first = self.state(state);
            match first.sort.filter(|_| filled == Some(0)) {
                Some(sort) => {
                    let second = self.state(first.taken).required();
                    openings.push((sort.index(), Opening { state, mother, second }));
                }
                None => early.push((mother.index(), state)),
            }
        }
        corners.sort_unstable();
        corners.dedup();
        let count = self.sort_count;
        self.openings = Groups::new(count, openings.iter().copied());
        self.early_openings = Groups::new(count, early.iter().copied());
        self.corners = Groups::new(count, corners.iter().map(|&(up, down)| (up.index(), down)));
        self.mothers = Groups::new(count, corners.iter().map(|&(up, down)| (down.index(), up)));
    }

    /// Adds the states of the next rule, and gives the first. Each cut has one path through them.
    fn add_states(&mut self, rule: &WordRule, sorts: &Sorts) -> StateId {
        let (number, first) = (self.rules.len() as u32, StateId(self.states.len() as u32));
        let end = State {
            rule: number,
            place: 0,
            sort: None,
            filled: false,
            taken: first,
            skipped: None,
        };
        for (place, piece) in (0..).zip(&rule.pieces) {
            let (sort, filled) =
                (Some(sorts.of_piece(&piece.filler)), piece.repeat != Repeat::Once);
            let mut add = |repeats: bool, skips: bool| {
                let here = self.states.len() as u32;
                let (taken, skipped) =
                    (StateId(here + u32::from(!repeats)), skips.then_some(StateId(here + 1)));
                self.states.push(State { place, sort, filled, taken, skipped, ..end });
            };
            match piece.repeat {
                Repeat::Once | Repeat::Splice => add(false, false),
                Repeat::Optional => add(false, true),
                Repeat::Star => add(true, true),
                Repeat::Plus => {
                    add(false, false);
                    add(true, true);
                }
            }
        }
        self.states.push(end);
        first
    }
}

/// The texts that can be a piece, and under spellings all words.
fn index_texts(sorts: &Sorts) -> (Texts, Vec<Text>, Groups<(u32, Sort)>) {
    let model = &sorts.grammar.model;
    let pieces = (0..).zip(&model.entries).filter(|(_, entry)| entry.words.len() < 2);
    let pieces: Vec<_> = pieces
        .filter_map(|(number, entry)| {
            Some((entry.words.first(), number, sorts.as_piece(&entry.category)?))
        })
        .collect();
    let mut is_indexed = vec![!model.spellings.is_empty(); model.vocabulary.word_count()];
    pieces.iter().filter_map(|piece| piece.0).for_each(|word| is_indexed[word.index()] = true);

    let words =
        model.vocabulary.words().zip((0..).map(WordId)).filter(|(_, id)| is_indexed[id.index()]);
    let words = words.map(|(text, id)| (text, Text { word: Some(id), quoted: None }));
    let quoted =
        sorts.quoted.iter().map(|(&text, &sort)| (text, Text { word: None, quoted: Some(sort) }));
    let mut all: Vec<_> = words.chain(quoted).chain([("", Text::default())]).collect();
    all.sort_unstable_by_key(|&(text, _)| text);
    all.dedup_by(|(text, gone), (kept_text, kept)| {
        let same = text == kept_text;
        if same {
            *kept = Text { word: kept.word.or(gone.word), quoted: kept.quoted.or(gone.quoted) };
        }
        same
    });

    let mut ranks = vec![0; is_indexed.len()];
    for (rank, word) in all.iter().enumerate().filter_map(|(rank, text)| Some((rank, text.1.word?)))
    {
        ranks[word.index()] = rank;
    }
    let ranked = pieces
        .iter()
        .map(|&(word, entry, sort)| (word.map_or(0, |w| ranks[w.index()]), (entry, sort)));
    let index = Texts::new(all.iter().map(|&(text, _)| text));
    (index, all.iter().map(|&(_, text)| text).collect(), Groups::new(all.len(), ranked))
}

/// The variables that occur in more than one category of `rule`. Any other is new in each copy.
fn shared_variables(rule: &WordRule) -> Box<[VarId]> {
    let mut uses = Vec::new();
    for (place, term) in rule.categories().enumerate() {
        term.variables(&mut |variable| uses.push((variable, place)));
    }
    uses.sort_unstable();
    uses.dedup();
    uses.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1).map(|run| run[0].0).collect()
}
