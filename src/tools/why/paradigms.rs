//! The words that word rules could put in the place of those of a sentence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::likeness::{Form, Likeness};
use super::listed::{Listed, Made, new_word, text};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Entry, Term, WordId};
use crate::parse::Program;
use crate::parse::words::{By, Forms, Morphology, Reading, forms, only_pieces};

/// The most forms of one stem.
const MOST_FORMS: usize = 300;
/// The most other stems that are taken for variants of a word's own, as "schläf" of "schlaf".
const MOST_VARIANTS: usize = 3;
/// The most classes of words that are listed.
const MOST_CLASSES: usize = 4000;

/// For a word of the sentence, the other words with its stem.
pub(super) type Paradigms = FxHashMap<WordId, FxHashSet<WordId>>;

/// The forms with `piece`, those of few pieces first.
pub(super) fn forms_of(grammar: &Analysed, morphology: &Morphology, piece: &str) -> Forms {
    let (mut found, pieces) = (Forms::default(), only_pieces(grammar));
    let is_whole = |category: &Term| !pieces.contains(&grammar.backbone.symbol(category));
    // At a limit, those that were found will do.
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

/// What tells stems from affixes: many stems share a category, and affixes have many categories.
struct Stems<'g> {
    grammar: &'g Analysed,
    members: FxHashMap<&'g Term, usize>,
    categories: FxHashMap<Symbol, usize>,
}

impl<'g> Stems<'g> {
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
    fn leaves(&self, reading: &Reading) -> Vec<&'g Entry> {
        let entries = reading.pieces.iter().filter_map(|piece| match piece.by {
            By::Entry(entry) => Some(&self.grammar.model.entries[entry as usize]),
            _ => None,
        });
        entries.filter(|entry| entry.words.len() == 1).collect()
    }

    /// The stems of a reading. A compound has several.
    fn of(&self, reading: &Reading) -> Vec<&'g Entry> {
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
        let form = Form::new(word, Vec::new());
        let entries = self.grammar.model.entries.iter().filter(|entry| entry.words.len() == 1);
        let texts = entries
            .filter(|entry| pieces.contains(&self.symbol(entry)))
            .map(|entry| self.text(entry));
        let mut alike: Vec<_> = texts
            .filter(|text| text.chars().next() == word.chars().next() && text.chars().count() > 2)
            .map(|text| (form.likeness(text, |_| false), strsim::levenshtein(text, word), text))
            .filter(|alike| alike.0 != Likeness::Unrelated)
            .collect();
        alike.sort_unstable();
        alike.dedup();
        alike.into_iter().map(|alike| alike.2).take(1 + MOST_VARIANTS).collect()
    }
}

/// Adds to `listed` the forms of each word's stem, and one invented word of each class.
pub(super) fn add(program: &Program, listed: &mut Listed) -> Paradigms {
    let (real, mut paradigms) = (program.analysed(), Paradigms::default());
    let Some(morphology) = program.morphology() else { return paradigms };
    let (stems, pieces) = (Stems::new(real), only_pieces(real));
    let mut known = FxHashMap::<String, Vec<(WordId, Vec<WordId>)>>::default();
    for &word in &listed.sentence {
        let readings = listed.made.iter().filter(|made| made.entry.words[0] == word);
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
                        let stems = stems.of(&reading).iter().map(|stem| stem.words[0]).collect();
                        let form = new_word(&mut listed.model, &text);
                        listed
                            .model
                            .entries
                            .push(Made::new(&class, reading, form, &real.model).entry);
                        (form, stems)
                    },
                );
                forms.collect()
            });
            let akin = forms.iter().filter(|form| own.contains(&form.1));
            paradigms.entry(word).or_default().extend(akin.map(|form| form.0));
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
