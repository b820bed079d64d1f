//! The indexes over a grammar's words that reading a sentence needs.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::folding::{caseless, plain};
use super::{Token, abbreviate};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{PieceFiller, Term, WordId};
use crate::parse::tables;
use crate::parse::words::{Class, Tag, only_pieces, tags_of};

type Index<'g> = OnceLock<FxHashMap<String, &'g str>>;

/// Some words with one piece, each with its class.
pub(crate) type Paradigm = Arc<[(String, Arc<Class>)]>;

/// The most paradigms that are kept.
const MOST_PARADIGMS: usize = 2000;

/// The words of a grammar. Its indexes are made when a token first needs them.
pub(crate) struct Lexicon<'g> {
    pub(super) grammar: &'g Analysed,
    /// The words that differ from their [`plain`] form, by that form.
    by_plain: Index<'g>,
    /// The words that differ from their [`caseless`] form, by that form.
    by_caseless: Index<'g>,
    /// Of the quoted words that can stand alone, and of those that are only pieces.
    suggesters: OnceLock<[Suggester<'g>; 2]>,
    paradigms: Mutex<FxHashMap<String, Paradigm>>,
    has_clitics: OnceLock<bool>,
    tags: OnceLock<FxHashMap<&'g str, Tag>>,
    lexemes: OnceLock<tables::Lexicon>,
    in_rules: OnceLock<FxHashSet<WordId>>,
    only_pieces: OnceLock<FxHashSet<Symbol>>,
}

impl<'g> Lexicon<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        let (by_plain, by_caseless, suggesters, paradigms, has_clitics) = Default::default();
        let (tags, lexemes, in_rules, only_pieces) = Default::default();
        Self {
            grammar,
            by_plain,
            by_caseless,
            suggesters,
            paradigms,
            has_clitics,
            tags,
            lexemes,
            in_rules,
            only_pieces,
        }
    }

    /// "unknown word `X`", with the nearest ones that the grammar has; or the same of its tag.
    pub fn complain(&self, token: &Token) -> String {
        let word = abbreviate(&token.text);
        match &token.tag {
            None => offer(format!("unknown word `{word}`"), &token.text, self.whole_words()),
            Some((tag, _)) => {
                let shown = abbreviate(tag);
                let complaint =
                    format!("`{word}` has the tag `{shown}`, which is no category of the grammar");
                offer(complaint, tag, &Suggester::new(self.tags().keys().copied()))
            }
        }
    }

    /// The quoted words that can stand alone.
    pub fn whole_words(&self) -> &Suggester<'g> {
        &self.suggesters()[0]
    }

    /// The quoted words that are only pieces of others.
    pub fn pieces(&self) -> &Suggester<'g> {
        &self.suggesters()[1]
    }

    fn suggesters(&self) -> &[Suggester<'g>; 2] {
        self.suggesters.get_or_init(|| {
            let Analysed { model, backbone, .. } = self.grammar;
            let in_rules = backbone.symbols().filter_map(|symbol| backbone.words(symbol));
            [false, true].map(|is_piece| {
                let entries =
                    model.entries.iter().filter(|own| self.is_piece(&own.category) == is_piece);
                let words =
                    entries.map(|own| &own.words).chain(in_rules.clone().filter(|_| !is_piece));
                let mut seen =
                    fixedbitset::FixedBitSet::with_capacity(model.vocabulary.word_count());
                let words = words.flatten().filter(|word| !seen.put(word.index()));
                Suggester::new(words.map(|&word| model.vocabulary.word(word)))
            })
        })
    }

    /// Whether only word rules ask for such a category.
    pub fn is_piece(&self, category: &Term) -> bool {
        let pieces = self.only_pieces.get_or_init(|| only_pieces(self.grammar));
        pieces.contains(&self.grammar.backbone.symbol(category))
    }

    /// What `make` gives as the forms with `piece`, which is kept for the next time.
    pub fn forms(&self, piece: &str, make: impl FnOnce() -> Paradigm) -> Paradigm {
        let known = || self.paradigms.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(forms) = known().get(piece) {
            return forms.clone();
        }
        let (forms, mut known) = (make(), known());
        if known.len() < MOST_PARADIGMS {
            known.insert(piece.to_owned(), forms.clone());
        }
        forms
    }

    /// A quoted word that differs from `token` at most in its typography.
    pub(super) fn by_typography(&self, token: &str) -> Option<&'g str> {
        self.find_by(token, plain, &self.by_plain)
    }

    /// A quoted word that differs from `token` at most in its typography and its case.
    pub(super) fn by_case(&self, token: &str) -> Option<&'g str> {
        self.find_by(token, caseless, &self.by_caseless)
    }

    /// A word with the same `key` as `token`. Which of several it is does not depend on their order.
    fn find_by(
        &self,
        token: &str,
        key: fn(&str) -> Option<String>,
        index: &Index<'g>,
    ) -> Option<&'g str> {
        let vocabulary = &self.grammar.model.vocabulary;
        let index = index.get_or_init(|| {
            let mut index = FxHashMap::<String, &str>::default();
            for (key, word) in vocabulary.words().filter_map(|word| Some((key(word)?, word))) {
                index.entry(key).and_modify(|kept| *kept = word.max(kept)).or_insert(word);
            }
            index
        });
        let key = key(token);
        let key = key.as_deref().unwrap_or(token);
        vocabulary.find_word(key).map(|id| vocabulary.word(id)).or_else(|| index.get(key).copied())
    }

    /// Whether it has words that it does not quote.
    pub(super) fn makes_words(&self) -> bool {
        let model = &self.grammar.model;
        !model.word_rules.is_empty() || !model.spellings.is_empty()
    }

    /// Whether word rules or patterns make of `token` more than a piece of some longer word.
    pub(super) fn is_whole_word(&self, token: &Token) -> bool {
        let mut classes = token.word.readings.iter().flat_map(|readings| &readings.roots);
        classes.any(|(class, _)| !self.is_piece(&class.category))
    }

    /// Whether a word may start or end in `=`.
    pub(super) fn has_clitics(&self) -> bool {
        *self.has_clitics.get_or_init(|| {
            let model = &self.grammar.model;
            let pieces = model.word_rules.iter().flat_map(|rule| &rule.pieces);
            let quoted = pieces.filter_map(|piece| match &piece.filler {
                PieceFiller::Letters(letters) => Some(&**letters),
                PieceFiller::Category(_) => None,
            });
            model
                .vocabulary
                .words()
                .chain(quoted)
                .any(|it| it.starts_with('=') || it.ends_with('='))
        })
    }

    pub(super) fn tags(&self) -> &FxHashMap<&'g str, Tag> {
        self.tags.get_or_init(|| tags_of(&self.grammar.model.vocabulary))
    }

    /// The entries and the words of rules, by their first word.
    pub fn lexemes(&self) -> &tables::Lexicon {
        self.lexemes.get_or_init(|| tables::Lexicon::new(self.grammar))
    }

    /// Whether a phrase rule quotes `word`.
    pub fn stands_in_rule(&self, word: WordId) -> bool {
        let backbone = &self.grammar.backbone;
        let all =
            || backbone.symbols().filter_map(|it| backbone.words(it)).flatten().copied().collect();
        self.in_rules.get_or_init(all).contains(&word)
    }
}

/// `complaint`, with the names that are nearest to `written`.
fn offer(complaint: String, written: &str, names: &Suggester) -> String {
    with_offers(complaint, written, &names.nearest(written, 3))
}

/// `complaint`, with the question whether one of `offers` was meant.
pub(crate) fn with_offers(complaint: String, written: &str, offers: &[&str]) -> String {
    match *offers {
        [] => complaint,
        [only] => format!("{complaint}; {}", did_you_mean(written, only)),
        [ref others @ .., last] => {
            format!("{complaint}; did you mean `{}` or `{last}`?", others.join("`, `"))
        }
    }
}
