//! Explains a rejection by the fewest words that would have to be in another form.
//!
//! The sentence is parsed with substitutes in the place of a word, such as "servus" and "servum"
//! for "servos". Then the word's own entries are put into the tree in turn, and the one that
//! clashes least tells what is wrong with the word.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::budget::{SearchBudget, Trial, TrialEffort};
use super::clashes::{self, Clash};
use super::listed;
use super::paradigms::Paradigms;
use super::substitutes::{EntryClasses, Relatedness, Substitute, distance};
use super::usable;
use super::words::complexity;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, FeatureWorkspace};
use crate::grammar::model::{Entry, WordId};
use crate::parse::forest::{Derivation, License};
use crate::tools::lattice_parser::{LatticeParser, WordChoices, used_words};

/// Trees are built for only this many substitutes of a word. The nearest come first, and later ones
/// seldom give a better explanation.
const MOST_SUBSTITUTES: usize = 6;
/// A substitute gets at most this many trees, so that an ambiguous sentence costs no more.
const MOST_TREES: usize = 24;
/// Of the [`MOST_TREES`] trees of a substitute, only this many of the simplest are examined. Each
/// is unified once for each reading of the word, which is the costly step.
const MOST_JUDGED: usize = 4;
/// Only this many entries of the wrong word are put into each tree, those most like the substitute
/// first.
const MOST_READINGS: usize = 4;
/// The forms of a word of up to this many letters share little, as "die" and "das" show. So a word
/// that is only similar to it still counts as one of its forms.
const SHORT_WORD: usize = 3;
/// No more words than this are changed at once. A sentence with more wrong words than this has most
/// likely been misanalysed.
const MOST_CHANGES: usize = 4;

/// One word in the wrong form.
#[derive(Debug)]
pub(super) struct WordChange {
    pub position: usize,
    /// A word that looks related, and with which the sentence was seen to parse.
    pub offer: Option<WordId>,
    pub clashes: Vec<Clash>,
}

/// Some changes of form that together make the sentence parse.
#[derive(Debug)]
pub(super) struct Correction {
    pub changes: Vec<WordChange>,
    /// How closely the most distant of the substitutes is related to its word.
    pub relatedness: Relatedness,
    /// The relatedness that is used for ranking. It differs from `relatedness` for a short word,
    /// where a similar word counts as one of its forms.
    pub standing: Relatedness,
    /// The [`complexity`] of the tree.
    pub complexity: usize,
    /// How unusual the readings in the tree are: for each word, the number of its entries that are
    /// written before the one that the tree uses.
    rarity: usize,
}

impl Correction {
    pub fn clashes(&self) -> impl Iterator<Item = &Clash> {
        self.changes.iter().flat_map(|change| &change.clashes)
    }

    /// How much is wrong with its words. Each feature that clashes counts 1, and a word of another
    /// type altogether counts 3, so that it is worse than two wrong features.
    pub fn faults(&self) -> usize {
        self.clashes().map(|clash| if clash.depth == 0 { 3 } else { 1 }).sum()
    }

    /// The rank of this correction, which is lower for what the writer more likely meant. All else
    /// being equal, a word's first entry is taken to be its commonest. If there is still a tie, the
    /// later word is blamed, since that is where a reader notices the mistake.
    pub fn rank(&self) -> impl Ord + use<> {
        let last = self.changes.last().map(|change| change.position);
        (self.standing, self.complexity + 2 * self.faults(), self.rarity, Reverse(last))
    }
}

/// The part of a grammar that a sentence can use, with an invented word for each substitute. The
/// word has just that one entry, so a parse that uses the word uses that entry.
pub(super) struct Substitutes {
    pub grammar: Analysed,
    /// The substitutes for each position, the nearest first. Their invented words have rising ids.
    at: Vec<Vec<(WordId, Substitute)>>,
}

impl Substitutes {
    pub fn new(
        grammar: &Analysed,
        sentence: &[WordId],
        paradigms: &Paradigms,
        budget: &mut SearchBudget,
    ) -> Self {
        let (mut lexicon, mut at) = (EntryClasses::new(grammar), Vec::<Vec<(_, _)>>::new());
        let mut vocabulary = grammar.model.vocabulary.clone();
        let mut entries = Vec::new();
        for (position, word) in sentence.iter().enumerate() {
            at.push(match sentence[..position].iter().position(|earlier| earlier == word) {
                Some(earlier) => at[earlier].clone(),
                None if budget.is_spent() => Vec::new(),
                None => {
                    budget.pay_for_items(grammar.model.entries.len() / 16);
                    let invent = |own: Substitute| {
                        // No real word has white space, so this one is new.
                        let word = vocabulary.intern_word(&format!(" {}", entries.len()));
                        entries.push(Entry { words: [word][..].into(), ..own.entry.clone() });
                        (word, own)
                    };
                    lexicon.substitutes(*word, paradigms).into_iter().map(invent).collect()
                }
            });
        }
        let mut model = usable::model_part(grammar, sentence, entries);
        model.vocabulary = vocabulary;
        Self { grammar: Analysed::new(model, grammar.signature.clone()), at }
    }
}

pub(super) struct FormSearch<'s, 'g> {
    pub substitutes: &'s Substitutes,
    pub sentence: &'s [WordId],
    pub parser: &'s mut LatticeParser<'g>,
    pub budget: &'s mut SearchBudget,
}

impl FormSearch<'_, '_> {
    /// For each word that can mend the sentence alone, by changing to a word that is related to it
    /// as `kin` says, the best such change.
    pub fn of_one_word(&mut self, kin: RangeInclusive<Relatedness>) -> Vec<Correction> {
        let mut found = Vec::new();
        for position in 0..self.sentence.len() {
            let mut choices: Vec<_> = self.sentence.iter().map(|&word| vec![word]).collect();
            choices[position] = self.choices(position, &kin);
            if choices[position].is_empty() || self.budget.is_spent() {
                continue;
            }
            let Trial::Accepted(used) = self.narrow(&choices) else { continue };
            let mut changed = self.sentence.to_vec();
            let corrections = used[position].iter().take(MOST_SUBSTITUTES).filter_map(|&word| {
                changed[position] = word;
                self.correction(&changed)
            });
            found.extend(corrections.min_by_key(Correction::rank));
        }
        found
    }

    /// The best way to mend the sentence by changing two or more words to related forms.
    pub fn of_several_words(&mut self) -> Option<Correction> {
        let kin = Relatedness::Form..=Relatedness::Similar;
        let open = |at| [vec![self.sentence[at]], self.choices(at, &kin)].concat();
        let open: Vec<Vec<_>> = (0..self.sentence.len()).map(open).collect();
        let choices = match self.narrow(&open) {
            Trial::Rejected => return None,
            Trial::Accepted(used) => used,
            Trial::Unknown => open,
        };
        (2..=MOST_CHANGES).find_map(|changes| {
            let mut found = Vec::new();
            self.change(choices.clone(), 0, changes, &mut found);
            found.into_iter().min_by_key(Correction::rank)
        })
    }

    /// Adds to `found` the ways to change exactly `changes` words from position `from` on.
    fn change(
        &mut self,
        mut choices: WordChoices,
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

    /// One sentence among the `choices` that parses. From left to right, it takes the nearest
    /// substitute that still leaves a parse.
    fn settle(&mut self, mut choices: WordChoices) -> Option<Vec<WordId>> {
        loop {
            choices = self.narrow(&choices).accepted()?;
            match choices.iter_mut().find(|here| here.len() > 1) {
                Some(open) => open.truncate(1),
                None => return Some(choices.concat()),
            }
        }
    }

    fn choices(&self, position: usize, kin: &RangeInclusive<Relatedness>) -> Vec<WordId> {
        let all = self.substitutes.at[position].iter();
        all.filter(|own| kin.contains(&own.1.relatedness)).map(|own| own.0).collect()
    }

    /// Keeps only those of the `choices` that some parse uses.
    fn narrow(&mut self, choices: &[Vec<WordId>]) -> Trial<WordChoices> {
        let grammar = &self.substitutes.grammar;
        self.budget.parse(self.parser, choices, TrialEffort::Generous, |forest, _| {
            used_words(forest, grammar, choices.len())
        })
    }

    /// Parses the `changed` sentence, and finds how the real words clash with its simplest trees.
    fn correction(&mut self, changed: &[WordId]) -> Option<Correction> {
        let (mut trees, _) =
            self.budget.trees(self.parser, changed, TrialEffort::Usual, MOST_TREES).accepted()?;
        trees.sort_dyn_by_cached_key(complexity);
        let judged = trees.iter().take(MOST_JUDGED).filter_map(|tree| {
            let readings =
                (0..MOST_READINGS).filter_map(|reading| self.judge(tree, changed, reading));
            // If nothing clashes, the word's features only make it break an order constraint. That
            // is left to the strategies that move words.
            readings.min_by_key(Correction::faults).filter(|own| own.faults() > 0)
        });
        judged.min_by_key(Correction::rank)
    }

    /// Replaces each substitute in `tree` by an entry of the real word, and finds the clashes.
    /// `reading` says which entry: 0 for the one that is most like the substitute, 1 for the next,
    /// and so on.
    fn judge(
        &mut self,
        tree: &Derivation,
        changed: &[WordId],
        reading: usize,
    ) -> Option<Correction> {
        let mut tree = tree.clone();
        let model = &self.substitutes.grammar.model;
        let (relatedness, complexity) = (Relatedness::Form, complexity(&tree));
        let mut correction = Correction {
            changes: Vec::new(),
            relatedness,
            standing: relatedness,
            complexity,
            rarity: 0,
        };
        let mut suspects = Vec::new();
        for (node, application) in tree.nodes.iter_mut().enumerate() {
            let License::Entry(entry, words) = &mut application.license else { continue };
            let position = words.start;
            if words.len() == 1 && changed[position] != self.sentence[position] {
                let mut all = self.substitutes.at[position].iter();
                let (_, own) = all.find(|own| own.0 == changed[position])?;
                *entry = *self.nearest_readings(position, own).get(reading)?;
                let text = listed::text(model, self.sentence[position]);
                let is_form =
                    own.relatedness == Relatedness::Similar && text.chars().count() <= SHORT_WORD;
                correction.relatedness = correction.relatedness.max(own.relatedness);
                correction.standing =
                    correction.standing.max(if is_form { relatedness } else { own.relatedness });
                let offer = own.relatedness.is_related().then(|| own.entry.words[0]);
                correction.changes.push(WordChange { position, offer, clashes: Vec::new() });
                suspects.push(node);
            }
            let is_rival = |other: &&Entry| other.words == model.entries[*entry].words;
            correction.rarity += model.entries[..*entry].iter().filter(is_rival).count();
        }
        self.budget.pay_for_items(4 * tree.nodes.len());
        for clash in clashes::find(&self.substitutes.grammar, &tree, &suspects) {
            let change = &mut correction.changes[suspects.iter().position(|&n| n == clash.node)?];
            // That some unrelated word of another type would fit here says nothing about this word.
            if clash.depth == 0 && change.offer.is_none() {
                return None;
            }
            change.clashes.push(clash);
        }
        correction.changes.sort_dyn_by_key(|change| change.position);
        Some(correction)
    }

    /// The entries of the word at `position`, those that are most like its substitute first.
    fn nearest_readings(&self, position: usize, substitute: &Substitute) -> Vec<usize> {
        let Analysed { model, signature, .. } = &self.substitutes.grammar;
        let mut workspace = FeatureWorkspace::new(signature);
        let wanted = workspace.build(&substitute.entry.category, &mut Bindings::default()).ok();
        let own = |entry: &usize| model.entries[*entry].words[..] == [self.sentence[position]];
        let mut readings: Vec<_> = (0..model.entries.len()).filter(own).collect();
        readings.sort_dyn_by_cached_key(|&entry| {
            let own = workspace.build(&model.entries[entry].category, &mut Bindings::default());
            own.ok()
                .zip(wanted)
                .map_or(usize::MAX, |(own, wanted)| distance(&workspace, own, wanted))
        });
        readings
    }
}
