//! The fewest words that would have to be in another form.
//!
//! The sentence is parsed with substitutes in the place of a word. Then the word's own entries are
//! put back into the tree, and the one that clashes least tells what is wrong with it.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::budget::{Budget, Outcome};
use super::clashes::{self, Clash};
use super::fed;
use super::listed;
use super::paradigms::Paradigms;
use super::substitutes::{Kinship, Lexicon, Substitute, distance};
use super::words::complexity;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Workspace};
use crate::grammar::model::{Entry, WordId};
use crate::parse::chart::Engine;
use crate::parse::forest::{Derivation, License, Source};

/// The most substitutes of a word whose trees are looked at, and the most trees of each.
const MOST_SUBSTITUTES: usize = 6;
const MOST_TREES: usize = 24;
/// How many of those, the plainest, are judged.
const MOST_JUDGED: usize = 4;
/// The most entries of a word that are held against a tree.
const MOST_READINGS: usize = 4;
/// Words as short as this, such as articles, share little between their forms.
const SHORT_WORD: usize = 3;
/// The most words that are changed at once.
const MOST_CHANGES: usize = 4;

/// One word in the wrong form.
#[derive(Debug)]
pub(super) struct Change {
    pub position: usize,
    /// A word that looks related, and with which the sentence was seen to parse.
    pub offer: Option<WordId>,
    pub clashes: Vec<Clash>,
}

/// Changes of form that admit the sentence.
#[derive(Debug)]
pub(super) struct Correction {
    pub changes: Vec<Change>,
    /// That of the most distant substitute.
    pub kinship: Kinship,
    /// The same, but a short word that is similar counts as a form.
    pub standing: Kinship,
    /// That of the tree.
    pub complexity: usize,
    /// How many entries of the tree's words are written before those that it uses.
    rarity: usize,
}

impl Correction {
    pub fn clashes(&self) -> impl Iterator<Item = &Clash> {
        self.changes.iter().flat_map(|change| &change.clashes)
    }

    /// How much is wrong with its words. Another type altogether counts for more than two features.
    pub fn faults(&self) -> usize {
        self.clashes().map(|clash| if clash.depth == 0 { 3 } else { 1 }).sum()
    }

    /// Lower for what is more likely meant. All else being equal, a word's first entry is taken to be
    /// its commonest, and a reader finds the fault at the later word.
    pub fn rank(&self) -> impl Ord + use<> {
        let last = self.changes.last().map(|change| change.position);
        (self.standing, self.complexity + 2 * self.faults(), self.rarity, Reverse(last))
    }
}

/// The part of a grammar that a sentence feeds, with an invented word for each substitute.
pub(super) struct Substitutes {
    pub grammar: Analysed,
    /// For each position, sorted by the invented word.
    at: Vec<Vec<(WordId, Substitute)>>,
}

impl Substitutes {
    pub fn new(
        grammar: &Analysed,
        sentence: &[WordId],
        paradigms: &Paradigms,
        budget: &mut Budget,
    ) -> Self {
        let (mut lexicon, mut at) = (Lexicon::new(grammar), Vec::<Vec<(_, _)>>::new());
        let mut vocabulary = grammar.model.vocabulary.clone();
        let mut entries = Vec::new();
        for (position, word) in sentence.iter().enumerate() {
            at.push(match sentence[..position].iter().position(|earlier| earlier == word) {
                Some(earlier) => at[earlier].clone(),
                None if budget.is_spent() => Vec::new(),
                None => {
                    budget.spend(grammar.model.entries.len() / 16);
                    let invent = |own: Substitute| {
                        // No word has white space.
                        let word = vocabulary.intern_word(&format!(" {}", entries.len()));
                        entries.push(Entry { words: [word][..].into(), ..own.entry.clone() });
                        (word, own)
                    };
                    lexicon.substitutes(*word, paradigms).into_iter().map(invent).collect()
                }
            });
        }
        let mut model = fed::part(grammar, sentence, entries);
        model.vocabulary = vocabulary;
        Self { grammar: Analysed::new(model, grammar.signature.clone()), at }
    }
}

pub(super) struct Search<'s, 'g> {
    pub substitutes: &'s Substitutes,
    pub sentence: &'s [WordId],
    pub engine: &'s mut Engine<'g>,
    pub budget: &'s mut Budget,
}

impl Search<'_, '_> {
    /// For each word whose change to such `kin` alone admits the sentence, the best such change.
    pub fn of_one_word(&mut self, kin: RangeInclusive<Kinship>) -> Vec<Correction> {
        let mut found = Vec::new();
        for position in 0..self.sentence.len() {
            let mut choices: Vec<_> = self.sentence.iter().map(|&word| vec![word]).collect();
            choices[position] = self.choices(position, &kin);
            if choices[position].is_empty() || self.budget.is_spent() {
                continue;
            }
            let Outcome::Accepted(used) = self.narrow(&choices) else { continue };
            let mut changed = self.sentence.to_vec();
            let corrections = used[position].iter().take(MOST_SUBSTITUTES).filter_map(|&word| {
                changed[position] = word;
                self.correction(&changed)
            });
            found.extend(corrections.min_by_key(Correction::rank));
        }
        found
    }

    /// The fewest words, from two on, whose related forms admit the sentence.
    pub fn of_several_words(&mut self) -> Option<Correction> {
        let kin = Kinship::Form..=Kinship::Similar;
        let open = |at| [vec![self.sentence[at]], self.choices(at, &kin)].concat();
        let open: Vec<Vec<_>> = (0..self.sentence.len()).map(open).collect();
        let choices = match self.narrow(&open) {
            Outcome::Rejected => return None,
            Outcome::Accepted(used) => used,
            Outcome::Unknown => open,
        };
        (2..=MOST_CHANGES).find_map(|changes| {
            let mut found = Vec::new();
            self.change(choices.clone(), 0, changes, &mut found);
            found.into_iter().min_by_key(Correction::rank)
        })
    }

    /// Finds the ways to change just so many words from position `from` on.
    fn change(
        &mut self,
        mut choices: Vec<Vec<WordId>>,
        from: usize,
        changes: usize,
        found: &mut Vec<Correction>,
    ) {
        let sentence = self.sentence;
        for at in from..sentence.len() {
            let is_forced = |at: &usize| !choices[*at].contains(&sentence[*at]);
            if (at..sentence.len()).filter(is_forced).count() > changes || self.budget.is_spent() {
                return;
            }
            let mut next = choices.clone();
            next[at].retain(|&word| word != sentence[at]);
            if changes == 1 {
                (at + 1..sentence.len()).for_each(|at| next[at].retain(|&w| w == sentence[at]));
            }
            if next.iter().all(|here| !here.is_empty()) {
                match changes {
                    1 => found.extend(self.settle(next).and_then(|own| self.correction(&own))),
                    _ => self.change(next, at + 1, changes - 1, found),
                }
            }
            choices[at].retain(|&word| word == sentence[at]);
            if choices[at].is_empty() {
                return;
            }
        }
    }

    /// A sentence that makes these choices, with the nearest substitutes from the left.
    fn settle(&mut self, mut choices: Vec<Vec<WordId>>) -> Option<Vec<WordId>> {
        loop {
            choices = self.narrow(&choices).accepted()?;
            match choices.iter_mut().find(|here| here.len() > 1) {
                Some(open) => open.truncate(1),
                None => return Some(choices.concat()),
            }
        }
    }

    fn choices(&self, position: usize, kin: &RangeInclusive<Kinship>) -> Vec<WordId> {
        let all = self.substitutes.at[position].iter();
        all.filter(|own| kin.contains(&own.1.kinship)).map(|own| own.0).collect()
    }

    /// The choices that some parse makes.
    fn narrow(&mut self, choices: &[Vec<WordId>]) -> Outcome<Vec<Vec<WordId>>> {
        let grammar = &self.substitutes.grammar;
        let choices: Vec<_> = choices.iter().map(Vec::as_slice).collect();
        self.budget.parse(self.engine, &choices, true, |forest, _| {
            let mut used = vec![Vec::new(); choices.len()];
            forest.visit_used(|source, _| {
                if let Source::Words { lexeme, start } = source {
                    (start..)
                        .zip(lexeme.words(grammar))
                        .for_each(|(at, &word)| used[at].push(word));
                }
            });
            for here in &mut used {
                here.sort_unstable();
                here.dedup();
            }
            used
        })
    }

    /// Parses the sentence with some substitutes, and holds its own words against the plainest trees.
    fn correction(&mut self, changed: &[WordId]) -> Option<Correction> {
        let (mut trees, _) =
            self.budget.trees(self.engine, changed, false, MOST_TREES).accepted()?;
        trees.sort_by_cached_key(complexity);
        let judged = trees.iter().take(MOST_JUDGED).filter_map(|tree| {
            let readings =
                (0..MOST_READINGS).filter_map(|reading| self.judge(tree, changed, reading));
            // Without a clash, it is the order that the word's own features do not allow.
            readings.min_by_key(Correction::faults).filter(|own| own.faults() > 0)
        });
        judged.min_by_key(Correction::rank)
    }

    /// Puts each word back, with the entry that is so far down the list of its nearest.
    fn judge(
        &mut self,
        tree: &Derivation,
        changed: &[WordId],
        reading: usize,
    ) -> Option<Correction> {
        let mut tree = tree.clone();
        let model = &self.substitutes.grammar.model;
        let (kinship, complexity) = (Kinship::Form, complexity(&tree));
        let mut correction =
            Correction { changes: Vec::new(), kinship, standing: kinship, complexity, rarity: 0 };
        let mut suspects = Vec::new();
        for (node, application) in tree.nodes.iter_mut().enumerate() {
            let License::Entry(entry, words) = &mut application.license else { continue };
            let position = words.start;
            if words.len() == 1 && changed[position] != self.sentence[position] {
                let mut all = self.substitutes.at[position].iter();
                let (_, own) = all.find(|own| own.0 == changed[position])?;
                *entry = *self.nearest_readings(position, own).get(reading)?;
                let text = listed::text(model, self.sentence[position]);
                let is_form = own.kinship == Kinship::Similar && text.chars().count() <= SHORT_WORD;
                correction.kinship = correction.kinship.max(own.kinship);
                correction.standing =
                    correction.standing.max(if is_form { kinship } else { own.kinship });
                let offer = own.kinship.is_related().then(|| own.entry.words[0]);
                correction.changes.push(Change { position, offer, clashes: Vec::new() });
                suspects.push(node);
            }
            let is_rival = |other: &&Entry| other.words == model.entries[*entry].words;
            correction.rarity += model.entries[..*entry].iter().filter(is_rival).count();
        }
        self.budget.spend(4 * tree.nodes.len());
        for clash in clashes::find(&self.substitutes.grammar, &tree, &suspects) {
            let change = &mut correction.changes[suspects.iter().position(|&n| n == clash.node)?];
            // A word of another type would do, which says nothing of this one.
            if clash.depth == 0 && change.offer.is_none() {
                return None;
            }
            change.clashes.push(clash);
        }
        correction.changes.sort_by_key(|change| change.position);
        Some(correction)
    }

    /// The entries of the word at `position`, those that are most like its substitute first.
    fn nearest_readings(&self, position: usize, substitute: &Substitute) -> Vec<usize> {
        let Analysed { model, signature, .. } = &self.substitutes.grammar;
        let mut workspace = Workspace::new(signature);
        let wanted = workspace.build(&substitute.entry.category, &mut Bindings::default()).ok();
        let own = |entry: &usize| model.entries[*entry].words[..] == [self.sentence[position]];
        let mut readings: Vec<_> = (0..model.entries.len()).filter(own).collect();
        readings.sort_by_cached_key(|&entry| {
            let own = workspace.build(&model.entries[entry].category, &mut Bindings::default());
            own.ok()
                .zip(wanted)
                .map_or(usize::MAX, |(own, wanted)| distance(&workspace, own, wanted))
        });
        readings
    }
}
