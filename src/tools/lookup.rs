//! The readings of one word, and the words that have one piece.

use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::grammar::features::{Bindings, FeatureWorkspace};
use crate::grammar::model::{Entry, Filler, Model, Term};
use crate::parse::Program;
use crate::parse::forest::{Count, License, Packed};
use crate::parse::words::{
    By, Exceeded, Forms, Lattice, Morph, Word, WordAnalysis, forms, only_pieces,
};

/// The readings of a word by itself, packed.
pub(crate) struct Readings {
    pub count: Count,
    forest: Packed,
    bytes: usize,
}

impl Readings {
    /// `lattice` is that of a sentence of just this word, and `bytes` is the word's length. The
    /// result is `None` if the readings are too many to count.
    pub fn new(lattice: &Lattice, bytes: usize) -> Option<Self> {
        let forest = Packed::of_word(lattice);
        Some(Self { count: forest.count(&Default::default()).ok()?, forest, bytes })
    }

    /// Each reading. If there are infinitely many, it gives only those without a cycle.
    pub fn iter(&self) -> impl Iterator<Item = WordAnalysis> {
        let derivations = self.forest.derivations(self.count.is_infinite());
        derivations.filter_map(|mut derivation| match derivation.nodes.swap_remove(0).license {
            License::Word(reading, _) => Some(*reading),
            License::Entry(entry, _) => Some(of_entry(entry, self.bytes)),
            License::Rule(_) | License::Words(_) => None,
        })
    }
}

fn of_entry(entry: usize, bytes: usize) -> WordAnalysis {
    WordAnalysis {
        pieces: vec![Morph { by: By::Entry(entry as u32), mother: None, letters: 0..bytes }],
        tag: None,
    }
}

/// Where `word` stands in a phrase rule, or in an entry of several words.
pub(crate) fn mentions(model: &Model, word: &Word) -> Vec<Location> {
    let daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
    let in_rules = daughters.filter_map(|daughter| match &daughter.filler {
        Filler::Words(words) => Some((words, daughter.at.0)),
        Filler::Category(_) => None,
    });
    let entries = model.entries.iter().filter(|entry| entry.words.len() > 1);
    let all = in_rules.chain(entries.map(|entry| (&entry.words, entry.at.0)));
    let having = all.filter(|(words, _)| words.iter().any(|id| word.spelt.contains(id)));
    let mut places: Vec<_> = having.map(|(_, at)| at).collect();
    places.sort_dyn();
    places
}

/// Up to `most` words that have `piece`, each with one reading for each of its classes, in the
/// order of the grammar; and whether those are all. With `start`, only the words that unify with it
/// count. If no word has such a piece, it is taken for the gloss of one, or else for a word that has
/// only one piece with letters, as `kitap` has `kita{B}`.
pub(crate) fn paradigm(
    program: &Program,
    piece: &str,
    start: Option<&Term>,
    most: usize,
) -> Result<(Vec<(String, WordAnalysis)>, bool), Exceeded> {
    let (mut all, mut is_complete) = words_with(program, piece, start, most)?;
    if !all.is_empty() || most == 0 {
        return Ok((all, is_complete));
    }
    let model = &program.analysed().model;
    for number in entries_named(program, piece)? {
        let entry = &model.entries[number as usize];
        let [word] = entry.words[..] else { continue };
        let (forms, are_all) = words_with(program, model.vocabulary.word(word), start, most)?;
        is_complete &= are_all;
        for (text, mut reading) in forms {
            // A form comes with one reading for each class, which may have a homonym of the entry.
            let is_alike = |own: &Entry| own.words == entry.words && own.category == entry.category;
            let mut pieces = reading.pieces.iter_mut();
            let own = pieces.find(
                |it| matches!(it.by, By::Entry(own) if is_alike(&model.entries[own as usize])),
            );
            if own.map(|own| own.by = By::Entry(number)).is_some() {
                all.push((text, reading));
            }
        }
        if all.len() > most {
            all.truncate(most);
            return Ok((all, false));
        }
    }
    Ok((all, is_complete))
}

/// The entries that have the gloss `name`, or else those that sound rules alone turn into it.
fn entries_named(program: &Program, name: &str) -> Result<Vec<u32>, Exceeded> {
    let model = &program.analysed().model;
    let glossed =
        (0..).zip(&model.entries).filter(|(_, entry)| entry.gloss.as_deref() == Some(name));
    let mut entries: Vec<_> = glossed.map(|(number, _)| number).collect();
    if entries.is_empty() && model.sounds.is_some() {
        let word = program.analyser().known(name)?;
        for reading in word.readings.iter().flat_map(|packed| packed.heaviest(model)) {
            let filled =
                reading.leaves().filter(|&it| !reading.underlying(it, name, model).is_empty());
            if let [By::Entry(entry)] =
                filled.map(|it| reading.pieces[it].by).collect::<Vec<_>>()[..]
            {
                entries.extend((!entries.contains(&entry)).then_some(entry));
            }
        }
    }
    Ok(entries)
}

/// The [`paradigm`] of a piece as the grammar writes it.
fn words_with(
    program: &Program,
    piece: &str,
    start: Option<&Term>,
    most: usize,
) -> Result<(Vec<(String, WordAnalysis)>, bool), Exceeded> {
    let grammar = program.analysed();
    let (model, word) = (&grammar.model, program.analyser().known(piece)?);
    let only_pieces = only_pieces(grammar);
    let is_word = |category: &Term| match start {
        None => !only_pieces.contains(&grammar.backbone.symbol(category)),
        Some(start) => {
            let mut workspace = FeatureWorkspace::new(&grammar.signature);
            let unified = workspace.build(category, &mut Bindings::default()).and_then(|node| {
                workspace.impose(start, node, &mut Bindings::default())?;
                workspace.check_acyclic(&[node])
            });
            unified.is_ok()
        }
    };
    let (mut found, mut is_complete) = (Forms::default(), true);
    if let Some(morphology) = program.morphology().filter(|_| !piece.is_empty()) {
        let guessing = !word.exists() && !morphology.quotes(piece);
        is_complete = match forms(
            grammar,
            morphology,
            piece,
            guessing,
            |class| is_word(&class.category),
            most,
            &mut found,
        ) {
            Err(exceeded) if found.is_empty() => return Err(exceeded),
            ended => ended == Ok(true),
        };
    }
    let mut all: Vec<_> = found.into_iter().map(|((text, _), reading)| (text, reading)).collect();
    let is_it = |entry: &Entry| matches!(entry.words[..], [only] if word.spelt.contains(&only));
    for (index, entry) in
        model.entries.iter().enumerate().filter(|(_, it)| is_it(it) && is_word(&it.category))
    {
        let text = model.vocabulary.word(entry.words[0]);
        all.push((text.to_owned(), of_entry(index, text.len())));
    }
    // Under `spell "ā" as "a"`, a search for the piece `a` also finds the ending `ā`. But if the
    // grammar has an ending that is written `a`, the user means only that one.
    let has_it = |(text, reading): &(String, WordAnalysis)| {
        reading.pieces.iter().enumerate().any(|(index, own)| {
            text[own.letters.clone()] == *piece || reading.written(index, model) == Some(piece)
        })
    };
    if all.iter().any(has_it) {
        all.retain(has_it);
    }
    all.sort_dyn_by_cached_key(|(text, reading)| {
        let places: Vec<_> =
            (0..reading.pieces.len()).map(|piece| reading.place(piece, model)).collect();
        (places.len(), places, text.clone())
    });
    all.dedup();
    is_complete &= all.len() <= most;
    all.truncate(most);
    Ok((all, is_complete))
}
