//! The indexes over a grammar's words that reading a sentence needs.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::folding::{APOSTROPHE_LETTER, Folding};
use super::tokens::Token;
use super::variants::Variants;
use crate::base::suggest::{Suggester, did_you_mean, invisible_difference};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Factor, PieceFiller, Term, WordId, Writer};
use crate::parse::tables;
use crate::parse::words::{Class, Tag, Tagger, Word, only_pieces, tags_of};

/// Words that have one piece in common, such as the forms of a stem, each with its class.
pub(crate) type ParadigmForms = Arc<[(String, Arc<Class>)]>;

/// The most paradigms that are cached for suggestions. With up to 300 forms each, they take some
/// tens of megabytes.
const MOST_PARADIGMS: usize = 2000;

/// The feature that holds the latent states of a learned grammar.
pub(crate) const STATE: &str = "s";

/// The spellings of NEGRA's tag for brackets. The tools that write trees in brackets avoid the
/// first: disco-dop writes the second, and treetools the third.
pub(crate) const BRACKET_TAGS: [&str; 3] = ["$(", "$[", "$LRB"];

/// The words of a grammar. Its indexes are made when a token first needs them.
pub(crate) struct WordIndex<'g> {
    grammar: &'g Analysed,
    /// One for each [`Folding`].
    variants: [OnceLock<Variants<'g>>; 3],
    /// One for the quoted words that can stand alone, and one for those that are only pieces.
    suggesters: OnceLock<[Suggester<'g>; 2]>,
    paradigms: Mutex<FxHashMap<String, ParadigmForms>>,
    has_clitics: [OnceLock<bool>; 2],
    has_apostrophe_letter: OnceLock<bool>,
    tags: OnceLock<FxHashMap<&'g str, Tag>>,
    guesses: OnceLock<bool>,
    /// If the grammar has latent states, the distinct categories of its entries and patterns.
    word_classes: OnceLock<Option<FxHashSet<&'g Term>>>,
    lexemes: OnceLock<tables::Lexicon>,
    in_rules: OnceLock<FxHashSet<WordId>>,
    only_pieces: OnceLock<FxHashSet<Symbol>>,
}

impl<'g> WordIndex<'g> {
    pub fn new(grammar: &'g Analysed) -> Self {
        let (variants, suggesters, paradigms, has_clitics, has_apostrophe_letter) =
            Default::default();
        let (tags, guesses, word_classes, lexemes, in_rules, only_pieces) = Default::default();
        Self {
            grammar,
            variants,
            has_apostrophe_letter,
            suggesters,
            paradigms,
            has_clitics,
            tags,
            guesses,
            word_classes,
            lexemes,
            in_rules,
            only_pieces,
        }
    }

    /// The message for an unknown word or tag, with the nearest ones that the grammar has.
    pub fn complain(&self, token: &Token) -> String {
        let offer = |written, names: &Suggester| {
            with_offers(token.complaint(), written, &names.nearest(written, 3))
        };
        match &token.tag {
            None => offer(&token.text, self.whole_words()),
            Some((tag, _)) => offer(tag, &Suggester::new(self.tags().keys().copied())),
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

    /// Whether `category` is only ever a piece of a word, as `stem` is, and never a whole word.
    pub fn is_piece(&self, category: &Term) -> bool {
        let pieces = self.only_pieces.get_or_init(|| only_pieces(self.grammar));
        pieces.contains(&self.grammar.backbone.symbol(category))
    }

    /// The forms that have `piece`. `make` works them out if they are not cached yet.
    pub fn forms(&self, piece: &str, make: impl FnOnce() -> ParadigmForms) -> ParadigmForms {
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

    pub(super) fn variants(&self, folding: Folding) -> &Variants<'g> {
        self.variants[folding as usize].get_or_init(|| {
            let model = &self.grammar.model;
            let typed = model.spellings.iter().map(|spelling| &*spelling.typed);
            let has_pieces = !model.word_rules.is_empty() || self.changes_letters();
            Variants::new(folding, self.quoted().chain(typed), has_pieces)
        })
    }

    /// All that the grammar quotes: its words, and the letters in its word rules.
    fn quoted(&self) -> impl Iterator<Item = &'g str> + use<'g> {
        let model = &self.grammar.model;
        let pieces = model.word_rules.iter().flat_map(|rule| &rule.pieces);
        model.vocabulary.words().chain(pieces.filter_map(|piece| match &piece.filler {
            PieceFiller::Letters(letters) => Some(&**letters),
            PieceFiller::Category(_) => None,
        }))
    }

    /// Whether a word may have other letters than the grammar quotes, by spellings or sound rules.
    pub(super) fn changes_letters(&self) -> bool {
        !self.grammar.model.spellings.is_empty() || self.grammar.model.sounds.is_some()
    }

    pub(super) fn has_separators(&self) -> bool {
        !self.grammar.model.separators.is_empty()
    }

    /// The parts of `token` between its separators. Where two start at one place, the longer is taken.
    pub(super) fn separated<'t>(
        &self,
        token: &'t str,
    ) -> impl Iterator<Item = &'t str> + use<'t, 'g> {
        let (separators, mut rest) = (&self.grammar.model.separators, Some(token));
        let parts = std::iter::from_fn(move || {
            let text = rest?;
            let length = |at: usize| {
                separators
                    .iter()
                    .filter(|it| text[at..].starts_with(&***it))
                    .map(|it| it.len())
                    .max()
            };
            let first = text.char_indices().find_map(|(at, _)| Some((at, length(at)?)));
            rest = first.map(|(at, length)| &text[at + length..]);
            Some(first.map_or(text, |(at, _)| &text[..at]))
        });
        parts.filter(|part| !part.is_empty())
    }

    /// Whether the grammar spells with the letter `ʼ`, in a quoted word or in a pattern.
    pub(super) fn has_apostrophe_letter(&self) -> bool {
        *self.has_apostrophe_letter.get_or_init(|| {
            let patterns = self.grammar.model.patterns.iter().map(|entry| entry.pattern.source());
            self.quoted().chain(patterns).any(|text| text.contains(APOSTROPHE_LETTER))
        })
    }

    /// Whether an entry for `word` alone, a word rule or a pattern gives it a category that unifies
    /// with `tag`.
    pub(super) fn has_reading(&self, word: &Word, tag: &Tag) -> bool {
        let lexemes = word.spelt.iter().flat_map(|&id| self.lexemes().starting_with(id));
        let entries =
            lexemes.filter_map(|it| Some(&self.grammar.model.entries[it.entry()? as usize]));
        let written = entries.filter(|entry| entry.words.len() == 1).map(|entry| &entry.category);
        let built = word.readings.iter().flat_map(|it| &it.roots).map(|(class, _)| &class.category);
        let mut tagger = Tagger::new(self.grammar);
        written.chain(built).any(|category| tagger.keeps(tag, category))
    }

    /// Whether a phrase rule, or an entry that unifies with `tag`, quotes just `words` together.
    pub(super) fn quotes(&self, words: &[Token], tag: Option<&Tag>) -> bool {
        let mut tagger = Tagger::new(self.grammar);
        let mut lexemes =
            words[0].word.spelt.iter().flat_map(|&id| self.lexemes().starting_with(id));
        lexemes.any(|lexeme| {
            let ids = lexeme.words(self.grammar);
            ids.len() == words.len()
                && ids.iter().zip(words).all(|(id, token)| token.word.spelt.contains(id))
                && lexeme.entry().zip(tag).is_none_or(|(entry, tag)| {
                    tagger.keeps(tag, &self.grammar.model.entries[entry as usize].category)
                })
        })
    }

    /// Whether a word rule or a pattern makes `token` a whole word, and not only a piece such as a
    /// stem.
    pub(super) fn is_whole_word(&self, token: &Token) -> bool {
        let mut classes = token.word.readings.iter().flat_map(|readings| &readings.roots);
        classes.any(|(class, _)| !self.is_piece(&class.category))
    }

    /// Whether the grammar has a clitic that follows its host, as `=que` does, or else one that
    /// precedes it, as `l'=` does.
    pub(super) fn has_clitics(&self, following: bool) -> bool {
        let is_clitic = |it: &str| if following { it.starts_with('=') } else { it.ends_with('=') };
        *self.has_clitics[usize::from(following)].get_or_init(|| self.quoted().any(is_clitic))
    }

    /// The tag with this name and these FEATS, and what messages call it.
    pub(super) fn tag(&self, name: &str, feats: &str) -> (String, Tag) {
        let spellings = BRACKET_TAGS.into_iter().filter(|_| BRACKET_TAGS.contains(&name));
        let found = [name].into_iter().chain(spellings).find_map(|name| self.tags().get(name));
        let Some(bare) = found else { return (name.to_owned(), Tag::default()) };
        let vocabulary = &self.grammar.model.vocabulary;
        let tag = bare.clone().with_features(feats, vocabulary);
        // If no word of the treebank had these features, the word would get no class at all.
        let has_class = |classes: &FxHashSet<&Term>| {
            let mut tagger = Tagger::new(self.grammar);
            classes.iter().any(|class| tagger.keeps(&tag, class))
        };
        if tag.features.is_empty() || !self.word_classes().is_none_or(has_class) {
            return (name.to_owned(), bare.clone());
        }
        (Writer::new(vocabulary).term(&tag.category(tag.types[0])), tag)
    }

    /// Whether the grammar has weights, and patterns for unknown words, as a learned one has.
    pub(super) fn guesses(&self) -> bool {
        let model = &self.grammar.model;
        let is_weighted = || model.rules.iter().any(|rule| rule.weight != Factor::ONE);
        self.has_latent_states()
            || *self.guesses.get_or_init(|| !model.patterns.is_empty() && is_weighted())
    }

    /// Whether the grammar is in the form that `learn` gives by default: it has patterns and
    /// weights, and each rule's mother has a plain value of [`STATE`] and nothing else.
    pub fn has_latent_states(&self) -> bool {
        self.word_classes().is_some()
    }

    fn word_classes(&self) -> Option<&FxHashSet<&'g Term>> {
        let model = &self.grammar.model;
        let classes = || {
            let state = model.vocabulary.find_feature(STATE)?;
            let is_state = |term: &Term| match term {
                Term::Structure(_, features) => {
                    matches!(&features[..], [only] if only.id == state && matches!(only.value, Term::Type(_)))
                }
                _ => false,
            };
            let is_learned = !model.patterns.is_empty()
                && model.rules.iter().any(|rule| rule.weight != Factor::ONE)
                && model.rules.iter().all(|rule| is_state(&rule.mother));
            let entries = model.entries.iter().map(|entry| &entry.category);
            is_learned
                .then(|| entries.chain(model.patterns.iter().map(|it| &it.category)).collect())
        };
        self.word_classes.get_or_init(classes).as_ref()
    }

    fn tags(&self) -> &FxHashMap<&'g str, Tag> {
        self.tags.get_or_init(|| tags_of(&self.grammar.model))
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

/// `complaint`, with the question whether one of `offers` was meant.
pub(crate) fn with_offers(complaint: String, written: &str, offers: &[&str]) -> String {
    match *offers {
        [] => complaint,
        [only] => format!("{complaint}; {}", did_you_mean(written, only)),
        [ref others @ .., last] => {
            let how = invisible_difference(written, others[0]).map(|how| format!(" ({how})"));
            let (others, how) = (others.join("`, `"), how.unwrap_or_default());
            format!("{complaint}; did you mean `{others}` or `{last}`?{how}")
        }
    }
}
