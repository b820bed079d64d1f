//! The tables of the word chart, which are worked out once for a grammar.

use rustc_hash::FxHashMap;

use super::patterns::PatternIndex;
use super::reading::By;
use super::spelling::{Spellings, TextIndex, starts_combining};
use super::symbols::{Leaf, PieceSymbol, SymbolSets};
use crate::compile::analysis::{Analysed, Groups, top_type};
use crate::grammar::model::{PieceFiller, Repeat, Term, TypeId, VarId, WordId, WordRule};

/// A dotted word rule. The dot is before a piece, among the copies of a repeated one, or at the
/// end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DottedRuleId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct DottedRule {
    pub rule: u32,
    /// The index in the rule of the piece that comes next, and its symbol. At the end of the rule
    /// there is no symbol.
    pub place: u8,
    pub symbol: Option<PieceSymbol>,
    /// Whether that piece must cover a letter.
    pub filled: bool,
    /// The state after that piece is found, and the state after it is left out, if it may be.
    pub taken: DottedRuleId,
    pub skipped: Option<DottedRuleId>,
}

impl DottedRule {
    /// The symbol of the piece that must come next.
    pub fn required(&self) -> Option<PieceSymbol> {
        self.symbol.filter(|_| self.skipped.is_none())
    }
}

/// The first state of a word rule, with what the chart checks before it starts the rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleStart {
    pub state: DottedRuleId,
    pub mother: PieceSymbol,
    /// The symbol of the piece that must come second.
    pub second: Option<PieceSymbol>,
}

/// What a text in the index is to the grammar: one of its words, letters that a word rule quotes,
/// or both.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct IndexedText {
    pub word: Option<WordId>,
    /// Its symbol, if a word rule quotes it.
    pub quoted: Option<PieceSymbol>,
}

/// The word rules, spellings and patterns of a grammar, indexed for the word chart.
pub(super) struct WordTables {
    pub index: TextIndex,
    /// What each text of the index is, by its rank.
    pub texts: Vec<IndexedText>,
    /// For each text of the index, the entries that have it and that can be a piece.
    pub entries: Groups<(u32, PieceSymbol)>,
    pub spellings: Spellings,
    pub patterns: PatternIndex,
    pub symbol_count: usize,
    /// Whether a piece starts with something like a tone mark, which joins the letter before it.
    pub has_combining_pieces: bool,
    /// The most words in an entry that can be a piece, and at least 1.
    pub most_words: usize,
    /// An upper bound on the characters that one piece can cover in a typed word in NFD, under any
    /// spelling.
    pub longest_piece: usize,
    pub states: Vec<DottedRule>,
    /// For each rule, its mother's symbol and the variables that its categories share.
    pub rules: Vec<(PieceSymbol, Box<[VarId]>)>,
    /// The rules whose first piece always covers a letter, by the symbol of that piece. The chart
    /// starts them bottom up, when it has found the piece.
    pub starts: Groups<RuleStart>,
    /// The rules whose first piece may be empty or absent, by the symbol of their mother. The chart
    /// predicts them top down.
    pub predicted_starts: Groups<DottedRuleId>,
    /// The left-corner relation. `corners` has for each symbol the pieces that it can start with,
    /// and `mothers` is the inverse.
    pub corners: Groups<PieceSymbol>,
    pub mothers: Groups<PieceSymbol>,
    /// For each symbol, its letters if it is a quoted string, and otherwise none.
    pub quoted: Vec<Box<str>>,
}

/// Numbers the symbols that word rules and patterns name.
struct SymbolNumbering<'g> {
    grammar: &'g Analysed,
    /// Whether some category has no type. It unifies with any other, so all categories then share
    /// one symbol.
    collapsed: bool,
    families: FxHashMap<TypeId, PieceSymbol>,
    /// How many of the families are pieces of word rules. Those have the lowest numbers.
    pieces: usize,
    quoted: FxHashMap<&'g str, PieceSymbol>,
}

impl<'g> SymbolNumbering<'g> {
    fn new(grammar: &'g Analysed) -> Self {
        let model = &grammar.model;
        let pieces = || model.word_rules.iter().flat_map(|rule| rule.categories().skip(1));
        let entries = model.entries.iter().map(|entry| &entry.category);
        let mut all = pieces().chain(model.made_categories()).chain(entries);
        let collapsed = all.any(|term| top_type(term) == TypeId::ANY);
        let (families, quoted) = Default::default();
        let mut symbols = Self { grammar, collapsed, families, pieces: 0, quoted };
        pieces().for_each(|term| symbols.add(term));
        symbols.pieces = symbols.len();
        model.made_categories().for_each(|term| symbols.add(term));
        for piece in model.word_rules.iter().flat_map(|rule| &rule.pieces) {
            if let PieceFiller::Letters(letters) = &piece.filler {
                let fresh = PieceSymbol(symbols.len() as u32);
                symbols.quoted.entry(letters).or_insert(fresh);
            }
        }
        symbols
    }

    fn add(&mut self, term: &Term) {
        let (family, fresh) = (self.family(term), PieceSymbol(self.len() as u32));
        self.families.entry(family).or_insert(fresh);
    }

    fn len(&self) -> usize {
        self.families.len() + self.quoted.len()
    }

    fn family(&self, term: &Term) -> TypeId {
        if self.collapsed { TypeId::ANY } else { self.grammar.signature.head(top_type(term)) }
    }

    fn of(&self, term: &Term) -> PieceSymbol {
        self.families[&self.family(term)]
    }

    /// The symbol of an entry's category, if that can be a piece.
    fn as_piece(&self, term: &Term) -> Option<PieceSymbol> {
        self.families.get(&self.family(term)).copied().filter(|symbol| symbol.index() < self.pieces)
    }

    fn of_piece(&self, filler: &PieceFiller) -> PieceSymbol {
        match filler {
            PieceFiller::Category(term) => self.of(term),
            PieceFiller::Letters(letters) => self.quoted[&**letters],
        }
    }
}

impl WordTables {
    /// `None` for a grammar whose words are just those that it quotes.
    pub fn new(grammar: &Analysed) -> Option<Self> {
        let model = &grammar.model;
        if model.word_rules.is_empty() && model.patterns.is_empty() && model.spellings.is_empty() {
            return None;
        }
        let symbols = SymbolNumbering::new(grammar);
        let (index, texts, entries) = index_texts(&symbols);
        let typed = || model.spellings.iter().map(|spelling| &*spelling.typed);
        let written = || model.vocabulary.words().chain(symbols.quoted.keys().copied());
        let has_combining_pieces =
            !model.word_rules.is_empty() && written().chain(typed()).any(starts_combining);
        // In NFD, a character becomes at most twice as many characters as it has bytes.
        let longest = |bytes: Option<usize>| 2 * bytes.unwrap_or(0);
        let pieces = model
            .entries
            .iter()
            .filter(|it| it.words.len() > 1 && symbols.as_piece(&it.category).is_some());
        let most_words = pieces.map(|entry| entry.words.len()).max().unwrap_or(1);
        let longest_piece = most_words
            * (longest(written().map(str::len).max()) + 1)
            * longest(typed().map(str::len).max()).max(1);
        let mut quoted = vec![Box::default(); symbols.len()];
        symbols
            .quoted
            .iter()
            .for_each(|(&letters, symbol)| quoted[symbol.index()] = letters.into());
        let mut tables = Self {
            index,
            texts,
            entries,
            spellings: Spellings::new(&model.spellings),
            patterns: PatternIndex::new(&model.patterns, symbols.pieces, |term| symbols.of(term)),
            symbol_count: symbols.len(),
            has_combining_pieces,
            most_words,
            longest_piece,
            states: Vec::new(),
            rules: Vec::new(),
            starts: Groups::empty(),
            predicted_starts: Groups::empty(),
            corners: Groups::empty(),
            mothers: Groups::empty(),
            quoted,
        };
        tables.add_rules(&symbols);
        Some(tables)
    }

    #[inline]
    pub fn state(&self, id: DottedRuleId) -> &DottedRule {
        &self.states[id.0 as usize]
    }

    /// The entries and the quoted letters whose text has this rank, as leaves that reach to `end`.
    #[inline]
    pub fn leaves(&self, rank: usize, end: u32) -> impl Iterator<Item = Leaf> {
        let entries = self.entries[rank].iter().map(|&(entry, symbol)| (By::Entry(entry), symbol));
        let quoted = self.texts[rank].quoted.map(|symbol| (By::Quoted, symbol));
        entries.chain(quoted).map(move |(by, symbol)| Leaf { by, symbol, end })
    }

    /// `symbols`, and each symbol that can contain one of them at any depth.
    pub fn containers(&self, symbols: impl Iterator<Item = PieceSymbol>) -> Vec<PieceSymbol> {
        let uses = self
            .states
            .iter()
            .filter_map(|it| Some((it.symbol?.index(), self.rules[it.rule as usize].0)));
        let mut sets = SymbolSets::new(self.symbol_count);
        let set = sets.closure(symbols, &Groups::new(self.symbol_count, uses));
        sets.members(set).collect()
    }

    /// The symbols that can occur in one word with a piece of one of `symbols`, outside that piece.
    /// For a noun stem those are the endings, and other stems only if there are compounds. The list
    /// is sorted.
    pub fn beside(&self, symbols: impl Iterator<Item = PieceSymbol>) -> Vec<PieceSymbol> {
        let containers = self.containers(symbols);
        let is_container = |state: &DottedRule| {
            state.symbol.is_some_and(|it| containers.binary_search(&it).is_ok())
        };
        let mut sisters = Vec::new();
        for states in self.states.chunk_by(|a, b| a.rule == b.rule) {
            let holding = states.iter().filter(|state| is_container(state)).count();
            for state in states {
                let repeats = std::ptr::eq(self.state(state.taken), state);
                if holding > usize::from(is_container(state) && !repeats) {
                    sisters.extend(state.symbol);
                }
            }
        }
        let parts = self.states.iter();
        let parts =
            parts.filter_map(|it| Some((self.rules[it.rule as usize].0.index(), it.symbol?)));
        let mut sets = SymbolSets::new(self.symbol_count);
        let set = sets.closure(sisters.into_iter(), &Groups::new(self.symbol_count, parts));
        sets.members(set).collect()
    }

    fn add_rules(&mut self, symbols: &SymbolNumbering) {
        // The empty text has rank 0.
        let mut may_be_empty = vec![self.spellings.drop_letters(); self.symbol_count];
        for symbol in self.entries[0].iter().map(|&(_, symbol)| symbol).chain(self.texts[0].quoted)
        {
            may_be_empty[symbol.index()] = true;
        }
        let (mut starts, mut early, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        for rule in &symbols.grammar.model.word_rules {
            let mother = symbols.of(&rule.mother);
            let state = self.add_states(rule, symbols);
            self.rules.push((mother, shared_variables(rule)));
            let pieces =
                rule.pieces.iter().map(|piece| (symbols.of_piece(&piece.filler), piece.repeat));
            let is_filled = |(symbol, repeat): (PieceSymbol, Repeat)| {
                repeat == Repeat::Plus || repeat == Repeat::Once && !may_be_empty[symbol.index()]
            };
            let filled = pieces.clone().position(is_filled);
            let leading = pieces.take(filled.map_or(usize::MAX, |place| place + 1));
            corners.extend(leading.map(|(symbol, _)| (mother, symbol)));
            let first = self.state(state);
            match first.symbol.filter(|_| filled == Some(0)) {
                Some(symbol) => {
                    let second = self.state(first.taken).required();
                    starts.push((symbol.index(), RuleStart { state, mother, second }));
                }
                None => early.push((mother.index(), state)),
            }
        }
        corners.sort_unstable();
        corners.dedup();
        let count = self.symbol_count;
        self.starts = Groups::new(count, starts.iter().copied());
        self.predicted_starts = Groups::new(count, early.iter().copied());
        self.corners = Groups::new(count, corners.iter().map(|&(up, down)| (up.index(), down)));
        self.mothers = Groups::new(count, corners.iter().map(|&(up, down)| (down.index(), up)));
    }

    /// Adds the states of the next rule, and gives the first. Each way to divide a word among the
    /// rule's pieces has just one path through the states, so no reading is counted twice.
    fn add_states(&mut self, rule: &WordRule, symbols: &SymbolNumbering) -> DottedRuleId {
        let (number, first) = (self.rules.len() as u32, DottedRuleId(self.states.len() as u32));
        let end = DottedRule {
            rule: number,
            place: 0,
            symbol: None,
            filled: false,
            taken: first,
            skipped: None,
        };
        for (place, piece) in (0..).zip(&rule.pieces) {
            let (symbol, filled) =
                (Some(symbols.of_piece(&piece.filler)), piece.repeat != Repeat::Once);
            let mut add = |repeats: bool, skips: bool| {
                let here = self.states.len() as u32;
                let (taken, skipped) = (
                    DottedRuleId(here + u32::from(!repeats)),
                    skips.then_some(DottedRuleId(here + 1)),
                );
                self.states.push(DottedRule { place, symbol, filled, taken, skipped, ..end });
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

/// Builds the index of the texts that can be a piece. If the grammar has spellings, the index has
/// all its words, since a plain look-up cannot find them.
fn index_texts(
    symbols: &SymbolNumbering,
) -> (TextIndex, Vec<IndexedText>, Groups<(u32, PieceSymbol)>) {
    let model = &symbols.grammar.model;
    let pieces = (0..).zip(&model.entries).filter_map(|(number, entry)| {
        Some((
            &entry.words[..],
            model.vocabulary.text(&entry.words),
            number,
            symbols.as_piece(&entry.category)?,
        ))
    });
    let pieces: Vec<_> = pieces.collect();
    let mut is_indexed = vec![!model.spellings.is_empty(); model.vocabulary.word_count()];
    pieces
        .iter()
        .filter(|piece| piece.0.len() == 1)
        .for_each(|piece| is_indexed[piece.0[0].index()] = true);

    let words =
        model.vocabulary.words().zip((0..).map(WordId)).filter(|(_, id)| is_indexed[id.index()]);
    let words = words.map(|(text, id)| (text, IndexedText { word: Some(id), quoted: None }));
    let quoted = symbols
        .quoted
        .iter()
        .map(|(&text, &symbol)| (text, IndexedText { word: None, quoted: Some(symbol) }));
    let others = pieces.iter().filter(|piece| piece.0.len() > 1).map(|piece| &*piece.1).chain([""]);
    let mut all: Vec<_> =
        words.chain(quoted).chain(others.map(|text| (text, IndexedText::default()))).collect();
    all.sort_unstable_by_key(|&(text, _)| text);
    all.dedup_by(|(text, gone), (kept_text, kept)| {
        let same = text == kept_text;
        if same {
            *kept =
                IndexedText { word: kept.word.or(gone.word), quoted: kept.quoted.or(gone.quoted) };
        }
        same
    });

    let mut ranks = vec![0; is_indexed.len()];
    for (rank, word) in all.iter().enumerate().filter_map(|(rank, text)| Some((rank, text.1.word?)))
    {
        ranks[word.index()] = rank;
    }
    let ranked = pieces.iter().map(|(words, text, entry, symbol)| match words {
        [word] => (ranks[word.index()], (*entry, *symbol)),
        _ => (all.partition_point(|other| other.0 < &**text), (*entry, *symbol)),
    });
    let index = TextIndex::new(all.iter().map(|&(text, _)| text));
    (index, all.iter().map(|&(_, text)| text).collect(), Groups::new(all.len(), ranked))
}

/// The variables that occur in more than one category of `rule`. Any other variable is renamed in
/// each copy of a repeated piece.
fn shared_variables(rule: &WordRule) -> Box<[VarId]> {
    let mut uses = Vec::new();
    for (place, term) in rule.categories().enumerate() {
        term.variables(&mut |variable| uses.push((variable, place)));
    }
    uses.sort_unstable();
    uses.dedup();
    uses.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1).map(|run| run[0].0).collect()
}
