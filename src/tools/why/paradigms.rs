//! The words that word rules could put in the place of those of a sentence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::likeness::{Likeness, WordForm};
use super::listed::{Listed, MadeEntry, new_word, text};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Entry, Term, WordId};
use crate::parse::Program;
use crate::parse::words::{By, Forms, Morphology, WordAnalysis, forms, only_pieces};

/// At most this many forms of one stem are listed, those of few pieces first. A Latin verb fits,
/// while an agglutinating language may have no end of forms.
const MOST_FORMS: usize = 300;
/// At most this many other stems are taken for variants of a word's own, as "schläf" is of
/// "schlaf". Each costs a search for all its forms.
const MOST_VARIANTS: usize = 3;
/// At most this many classes of words get an entry, since each is compared with every word of the
/// sentence.
const MOST_CLASSES: usize = 4000;

/// For each word of the sentence, the other words with its stem.
pub(super) type Paradigms = FxHashMap<WordId, FxHashMap<WordId, PieceChange>>;

/// How the pieces of another form differ from those of a word, from the smallest change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PieceChange {
    /// It has no piece that the word lacks: "kitap" for "kitap-lar".
    Dropped,
    /// It has new pieces in the place of old ones: "kitap-lık" for "kitap-lar".
    Replaced,
    /// It has more pieces than the word: "lach-t-en" for "lach-t".
    Added,
    /// Word rules do not make it from the same stem.
    Unknown,
}

impl PieceChange {
    fn between(word: &[String], form: &[String]) -> Self {
        match form.iter().all(|piece| word.contains(piece)) {
            true => Self::Dropped,
            false if form.len() <= word.len() => Self::Replaced,
            false => Self::Added,
        }
    }
}

/// The forms with `piece`, those of few pieces first.
pub(super) fn forms_of(grammar: &Analysed, morphology: &Morphology, piece: &str) -> Forms {
    let (mut found, pieces) = (Forms::default(), only_pieces(grammar));
    let is_whole = |category: &Term| !pieces.contains(&grammar.backbone.symbol(category));
    // If the search hits a limit, the forms that it has found so far are enough.
    _ = forms(
        grammar,
        morphology,
        piece,
        false,
        |class| is_whole(&class.category),
        MOST_FORMS,
        &mut found,
    );
    found
}

/// Guesses which pieces are stems, which a grammar does not say. Many stems share one category,
/// while each affix tends to have a category of its own.
struct StemFinder<'g> {
    grammar: &'g Analysed,
    members: FxHashMap<&'g Term, usize>,
    categories: FxHashMap<Symbol, usize>,
}

impl<'g> StemFinder<'g> {
    fn new(grammar: &'g Analysed) -> Self {
        let (mut members, mut categories) = (FxHashMap::default(), FxHashMap::default());
        for entry in &grammar.model.entries {
            *members.entry(&entry.category).or_default() += 1;
        }
        for category in members.keys() {
            *categories.entry(grammar.backbone.symbol(category)).or_default() += 1;
        }
        Self { grammar, members, categories }
    }

    fn symbol(&self, entry: &Entry) -> Symbol {
        self.grammar.backbone.symbol(&entry.category)
    }

    fn text(&self, entry: &Entry) -> &'g str {
        self.grammar.model.vocabulary.word(entry.words[0])
    }

    /// The entries with letters that a reading is made of.
    fn leaves(&self, reading: &WordAnalysis) -> Vec<&'g Entry> {
        let entries = reading.pieces.iter().filter_map(|piece| match piece.by {
            By::Entry(entry) => Some(&self.grammar.model.entries[entry as usize]),
            _ => None,
        });
        entries.filter(|entry| entry.words.len() == 1).collect()
    }

    /// The letters of all pieces of a reading that have any, those in its word rules too.
    fn pieces(&self, reading: &WordAnalysis) -> Vec<String> {
        let all =
            (0..reading.pieces.len()).filter_map(|it| reading.written(it, &self.grammar.model));
        all.filter(|letters| !letters.is_empty()).map(str::to_owned).collect()
    }

    /// The stems of a reading. A compound has several.
    fn of(&self, reading: &WordAnalysis) -> Vec<&'g Entry> {
        let mut leaves = self.leaves(reading);
        let stem = leaves.iter().max_by_key(|entry| {
            let variety = std::cmp::Reverse(self.categories[&self.symbol(entry)]);
            (self.members[&entry.category] > 1, self.text(entry).chars().count().min(3), variety)
        });
        let symbol = stem.map(|stem| self.symbol(stem));
        leaves.retain(|leaf| Some(self.symbol(leaf)) == symbol);
        leaves
    }

    /// The pieces that are spelt most like `word`.
    fn variants(&self, word: &str, pieces: &FxHashSet<Symbol>) -> Vec<&'g str> {
        let form = WordForm::new(word, Vec::new());
        let entries = self.grammar.model.entries.iter().filter(|entry| entry.words.len() == 1);
        let texts = entries
            .filter(|entry| pieces.contains(&self.symbol(entry)))
            .map(|entry| self.text(entry));
        let mut alike: Vec<_> = texts
            .filter(|text| text.chars().next() == word.chars().next() && text.chars().count() > 2)
            .map(|text| (form.likeness(text, |_| false), strsim::levenshtein(text, word), text))
            .filter(|alike| alike.0 != Likeness::Unrelated)
            .collect();
        alike.sort_dyn();
        alike.dedup();
        alike.into_iter().map(|alike| alike.2).take(1 + MOST_VARIANTS).collect()
    }
}

/// Adds to `listed` the forms of each word's stem, and one invented word of each class.
pub(super) fn add(program: &Program, listed: &mut Listed) -> Paradigms {
    let (real, mut paradigms) = (program.analysed(), Paradigms::default());
    let Some(morphology) = program.morphology() else { return paradigms };
    let (stems, pieces) = (StemFinder::new(real), only_pieces(real));
    let mut known = FxHashMap::<String, Vec<(WordId, Vec<WordId>, Vec<String>)>>::default();
    for &word in &listed.sentence {
        let readings = listed.made.iter().filter(|made| made.entry.words[0] == word);
        let own_pieces: Vec<_> = readings.clone().map(|it| stems.pieces(&it.reading)).collect();
        let own: Vec<_> =
            readings.map(|made| stems.of(&made.reading)).filter(|own| !own.is_empty()).collect();
        let joined =
            |own: &Vec<&Entry>| own.iter().map(|stem| stems.text(stem)).collect::<String>();
        let mut wanted: Vec<_> = own.iter().map(joined).collect();
        let model = wanted.first().map_or(text(&listed.model, word), |stem| stem);
        wanted.extend(stems.variants(model, &pieces).into_iter().map(str::to_owned));
        let own: Vec<Vec<_>> =
            own.iter().map(|own| own.iter().map(|stem| stem.words[0]).collect()).collect();
        for piece in wanted {
            let forms = known.entry(piece).or_insert_with_key(|piece| {
                let forms = forms_of(real, morphology, piece).into_iter().map(
                    |((text, class), reading)| {
                        let pieces = stems.pieces(&reading);
                        let stems = stems.of(&reading).iter().map(|stem| stem.words[0]).collect();
                        let form = new_word(&mut listed.model, &text);
                        listed
                            .model
                            .entries
                            .push(MadeEntry::new(&class, reading, form, &real.model).entry);
                        (form, stems, pieces)
                    },
                );
                forms.collect()
            });
            let related = forms.iter().filter(|form| own.contains(&form.1)).filter_map(|form| {
                Some((form.0, own_pieces.iter().map(|it| PieceChange::between(it, &form.2)).min()?))
            });
            paradigms.entry(word).or_default().extend(related);
        }
    }
    for (number, class) in
        morphology.built_words(real).classes.keys().take(MOST_CLASSES).enumerate()
    {
        let word = new_word(&mut listed.model, &format!("\u{10FFFF} {number}"));
        listed.model.entries.push(class.entry([word][..].into()));
    }
    paradigms
}
