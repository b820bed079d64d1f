//! Explains why the word rules do not build a word, and suggests the nearest words that they do
//! build.
//!
//! The word is analysed again with the values of all features erased, so that `rosem` is found as
//! `ros` and `em`. The pieces' real values are then put back. The reading with the fewest clashes
//! is taken to be the one that was meant, and the message names its first clash.

use std::ops::Range;

use super::clashes::{self, Clash, ValueSource};
use super::erasing;
use super::listed::bare;
use super::message::note;
use super::missing_stem::missing_stem;
use super::paradigms::forms_of;
use super::sounds::wrong_form;
use super::substitutes::{CLASH, distance};
use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;
use crate::base::suggest::Suggester;
use crate::base::wording::brief;
use crate::compile::analysis::{Analysed, top_type};
use crate::grammar::features::{Bindings, Signature};
use crate::grammar::model::{Entry, Model, PieceFiller, WordRule};
use crate::parse::Program;
use crate::parse::sentence::{Token, WordIndex, with_offers};
use crate::parse::words::{Analyser, By, Morphology, WordAnalysis};

/// A word of more bytes gets only the plain message. Near stems are sought for each of its
/// prefixes, which would be slow.
const LONGEST_WORD: usize = 120;
/// The most stems whose forms are candidates for a suggestion. Listing the forms is the slow part.
const MOST_STEMS: usize = 4;
/// The most words that are suggested, so that the message stays one line.
const MOST_OFFERS: usize = 3;
/// The most readings that are checked for clashes. Ambiguous pieces multiply their number.
const MOST_READINGS: usize = 200;

/// An entry that occurs in the word, with the bytes that it covers.
type EntryInWord = (u32, Range<usize>);

/// The complaint about a word that the grammar lacks, as the message of a note.
pub(crate) fn unknown_word(program: &Program, lexicon: &WordIndex, token: &Token) -> Finding {
    let (grammar, word) = (program.analysed(), &*token.text);
    let morphology = program.morphology().filter(|_| {
        !grammar.model.word_rules.is_empty() && token.tag.is_none() && word.len() <= LONGEST_WORD
    });
    let Some(morphology) = morphology else { return note(lexicon.complain(token)) };
    let complaint = note(token.complaint());
    if let Some(finding) = wrong_form(grammar, morphology, lexicon, word, &complaint) {
        return finding;
    }
    let found = morphology.entries_in(word);
    let forms = |piece: &str| {
        lexicon.forms(piece, || forms_of(grammar, morphology, piece).into_keys().collect())
    };
    let paradigms: Vec<_> = stems(word, &found, lexicon).into_iter().map(forms).collect();
    let (mut finding, mut offers) = (complaint, Vec::new());

    let readings = relaxed_readings(grammar, lexicon, word, &found);
    let judged =
        readings.iter().filter_map(|reading| Some((reading, clashes::in_word(grammar, reading)?)));
    let judged = judged.filter(|(_, (clashes, ..))| !clashes.is_empty());
    let best = judged.min_by_key(|own| own.1.0.len());
    if let Some(text) = best.as_ref().and_then(|own| missing_stem(grammar, word, &found, own.0)) {
        finding.message += &text;
    } else if let Some((reading, (clashes, mut workspace, meant))) = best {
        finding = blame(finding, &clashes[0], reading, word, &grammar.model);
        // Suggest the form of the same stem that has the features of the wrong ending.
        let fitting =
            paradigms.iter().take(1).flat_map(|forms| forms.iter()).filter_map(|(text, class)| {
                let own = workspace.build(&class.category, &mut Bindings::default()).ok()?;
                Some((distance(&workspace, own, meant), strsim::levenshtein(text, word), &**text))
            });
        offers.extend(fitting.min().filter(|best| best.0 < CLASH).map(|best| best.2));
    } else if let Some(pair) = unjoined(word, &found, grammar) {
        finding.message += &pair;
    }
    if offers.is_empty() {
        let forms = || paradigms.iter().flat_map(|forms| forms.iter()).map(|form| &*form.0);
        let quoted = lexicon.whole_words().nearest(word, MOST_OFFERS);
        offers = Suggester::new(forms().chain(quoted)).nearest(word, MOST_OFFERS);
        // If no form is within one typing mistake, suggest one that shares at least the first half
        // of the word.
        let shares_half = |form: &&str| {
            2 * form.chars().zip(word.chars()).take_while(|(a, b)| a == b).count()
                >= word.chars().count().max(5)
        };
        let nearest =
            forms().filter(shares_half).min_by_key(|form| strsim::levenshtein(form, word));
        offers.extend(nearest.filter(|_| offers.is_empty()));
    }
    finding.message = with_offers(finding.message, word, &offers);
    finding
}

/// The pieces that may be the stem of `word`: the longest ones that occur in it, and then those
/// that are within one typing mistake of a prefix of it.
fn stems<'w>(word: &'w str, found: &[EntryInWord], lexicon: &'w WordIndex) -> Vec<&'w str> {
    let mut inside: Vec<_> = found.iter().map(|own| own.1.clone()).collect();
    // A piece at the very end is left out, since an ending can be longer than its stem.
    inside.retain(|at| at.end < word.len() && !at.is_empty());
    inside.sort_dyn_by_key(|at| {
        std::cmp::Reverse((at.len() + usize::from(at.start == 0), at.start == 0))
    });
    inside.dedup();
    let exact = inside.into_iter().take(MOST_STEMS / 2).map(|at| &word[at]);
    let ends = word.char_indices().map(|(at, c)| at + c.len_utf8()).rev();
    let near = ends.flat_map(|end| lexicon.pieces().nearest(&word[..end], 2));
    exact.chain(near).take(MOST_STEMS).collect()
}

/// The readings that `word` would have if no values clashed.
fn relaxed_readings(
    grammar: &Analysed,
    lexicon: &WordIndex,
    word: &str,
    found: &[EntryInWord],
) -> Vec<WordAnalysis> {
    let real = &grammar.model;
    // In HPSG, only feature values keep a lexical rule without an affix from applying to its own
    // result. With the values erased, such a rule would loop.
    let would_loop = |rule: &WordRule| match &rule.pieces[..] {
        [piece, last] if last.filler == PieceFiller::Letters("".into()) => {
            piece.category().is_some_and(|it| grammar.signature.mother_describes(&rule.mother, it))
        }
        _ => false,
    };
    if found.iter().all(|own| own.1.is_empty()) || real.word_rules.iter().any(would_loop) {
        return Vec::new();
    }
    let mut model = Model { word_rules: real.word_rules.clone(), ..bare(real) };
    for (entry, letters) in found {
        let words = Some(&word[letters.clone()]).filter(|text| !text.is_empty());
        let words = words.map(|text| model.vocabulary.intern_word(text)).into_iter().collect();
        model.entries.push(Entry { words, ..real.entries[*entry as usize].clone() });
    }
    let places = erasing::all(&mut model);
    erasing::erase(&mut model, &places);
    let Ok(signature) = Signature::new(grammar.signature.len(), &model.types) else {
        return Vec::new();
    };
    let relaxed = Analysed::new(model, signature);
    let morphology = Morphology::new(&relaxed);
    let analysed = Analyser::new(&relaxed, morphology.as_ref()).known(word).ok();
    let Some(packed) = analysed.and_then(|word| word.readings) else { return Vec::new() };

    let mut readings = Vec::new();
    for ((class, _), reading) in packed.roots.iter().zip(packed.heaviest(&relaxed.model)) {
        // Entries that differed only in their values are now packed together, and only one of them
        // is in this reading. So each of the others is tried in its place.
        let mut variants =
            Vec::from_iter((!lexicon.is_piece(&class.category)).then_some(reading.clone()));
        for (index, piece) in reading.pieces.iter().enumerate() {
            let By::Entry(own) = piece.by else { continue };
            let erased = |entry: usize| &relaxed.model.entries[entry].category;
            let alike = (0..found.len())
                .filter(|&at| found[at].1 == piece.letters && erased(at) == erased(own as usize));
            let with = |entry: usize, mut variant: WordAnalysis| {
                variant.pieces[index].by = By::Entry(found[entry].0);
                variant
            };
            let all = variants
                .iter()
                .flat_map(|variant| alike.clone().map(|entry| with(entry, variant.clone())));
            variants = all.take(MOST_READINGS).collect();
        }
        readings.append(&mut variants);
    }
    readings.truncate(MOST_READINGS);
    readings
}

/// Says which two pieces do not go together.
fn blame(
    mut finding: Finding,
    clash: &Clash,
    reading: &WordAnalysis,
    word: &str,
    model: &Model,
) -> Finding {
    let mut sides = clash.values.each_ref().map(|value| {
        let at = if let ValueSource::Demand(at) = value.source { at } else { clash.at };
        let is_there = |by: By| by.statement(model).is_some_and(|own| own.category_at.0 == at);
        let piece = reading.pieces.iter().skip(1).find(|piece| is_there(piece.by));
        let subject = match piece.map(|piece| &word[piece.letters.clone()]) {
            None => "its word rule".to_owned(),
            Some("") => "an empty piece".to_owned(),
            Some(letters) => format!("\"{}\"", brief(letters)),
        };
        (piece.map_or(usize::MAX, |piece| piece.letters.start), subject, &value.as_written, at)
    });
    sides.sort_dyn_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    let [(_, first, has, at), (_, second, wants, other)] = sides;
    let (feature, has, wants) = (&has.feature, &has.text, &wants.text);
    let has = match feature {
        Some(feature) => format!("the {feature} of {first} is {has}"),
        None => format!("{first} goes with {has}"),
    };
    finding.message += &format!(": {has}, but {second} goes with {wants}");
    finding.label(at, has).label(other, format!("{second} goes with {wants}"))
}

/// Names two pieces that make up the word, though no rule joins their types.
fn unjoined(word: &str, found: &[EntryInWord], grammar: &Analysed) -> Option<String> {
    let starts =
        found.iter().filter(|own| own.1.start == 0 && (2..word.len()).contains(&own.1.end));
    let pair = starts.rev().find_map(|first| {
        Some([first, found.iter().find(|own| own.1 == (first.1.end..word.len()))?])
    })?;
    let Model { vocabulary, entries, .. } = &grammar.model;
    let [first, second] = pair.map(|(entry, letters)| {
        let name = vocabulary.type_name(top_type(&entries[*entry as usize].category));
        format!("`{}` \"{}\"", brief(name), brief(&word[letters.clone()]))
    });
    Some(format!(": no word rule joins the {first} and the {second}"))
}
