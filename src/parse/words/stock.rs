//! All the words that the word rules make, by class and without spelling them out.
//!
//! A row of blank places is parsed, each of which any entry or quoted letters can fill. Its forest
//! holds all words of so many pieces, and a word is spelt from its number on demand.

use std::sync::Arc;

use gidlp_syntax::nfc;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::chart::{Chart, Head};
use super::letters::{Leaf, Letters};
use super::limit::{Exceeded, MAX_SENTENCE_STEPS, Steps};
use super::morphology::{Morphology, Sort};
use super::{By, Class, PackedWord};
use crate::compile::analysis::Analysed;
use crate::grammar::model::{Entry, Factor, Model, Words};

/// Where word rules have no end, words have up to this many pieces with letters, and more only as
/// long as that gives new classes.
const ENOUGH_PIECES: u32 = 6;
const MOST_PIECES: u32 = 16;

/// One way to spell a node.
#[derive(Clone, Debug)]
struct Way {
    /// How many words this way and those before it have. It saturates.
    end: u64,
    by: Option<By>,
    parts: [Option<usize>; 2],
}

#[derive(Clone, Debug, Default)]
struct Node {
    ways: Vec<Way>,
    /// Its letters, if it is a quoted piece.
    quoted: Box<str>,
}

/// The words of one class and one number of pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch(usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct Stock {
    nodes: Vec<Node>,
    /// Each with its words, those of few pieces first.
    pub classes: IndexMap<Arc<Class>, Vec<Batch>, FxBuildHasher>,
    /// If there are more words, the most pieces of those that are here.
    pub cut_at: Option<usize>,
}

/// Places that any leaf can fill.
struct Blanks {
    count: u32,
    /// With `end` as its size: 0 or 1.
    fillers: Vec<Leaf>,
    sorts: Vec<Sort>,
}

impl Letters for Blanks {
    fn len(&self) -> u32 {
        self.count
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        steps.spend(self.fillers.len() as u64, Exceeded::Length)?;
        leaves.extend(self.fillers.iter().map(|&leaf| Leaf { end: start + leaf.end, ..leaf }));
        Ok(())
    }

    /// All, so that each rule that wants more is seen to wait.
    fn unscanned_sorts(&self, _: u32) -> &[Sort] {
        &self.sorts
    }

    fn guess(
        &mut self,
        _: u32,
        _: impl Fn(Sort) -> bool,
        _: &mut Vec<Leaf>,
        _: &mut Steps,
    ) -> Result<(), Exceeded> {
        Ok(())
    }
}

impl Stock {
    pub fn new(grammar: &Analysed, morphology: &Morphology) -> Self {
        let ranks = 0..morphology.texts.len();
        let fillers = ranks.flat_map(|rank| morphology.leaves(rank, u32::from(rank > 0))).collect();
        let sorts = (0..morphology.sort_count as u32).map(Sort).collect();
        let (mut stock, mut blanks) = (Self::default(), Blanks { count: 0, fillers, sorts });
        let (mut chart, quoted) =
            (Chart::new(grammar, morphology), morphology.quoted(&grammar.model));
        chart.steps = Steps(MAX_SENTENCE_STEPS);
        let mut last_news = 0;
        while blanks.count < ENOUGH_PIECES.max(last_news + 2).min(MOST_PIECES) {
            blanks.count += 1;
            let filled = chart.fill(&mut blanks);
            let Ok(word) = filled.and_then(|()| PackedWord::with_edges(&mut chart, blanks.count))
            else {
                blanks.count -= 1;
                break;
            };
            let before = stock.classes.len();
            if let Some((word, edges)) = word {
                stock.add(&word, |node| match chart.edges[edges[node] as usize].head {
                    Head::Piece(sort) => quoted.get(&sort).copied().unwrap_or_default(),
                    Head::Rule(_) => "",
                });
            }
            if stock.classes.len() > before || before == 0 {
                last_news = blanks.count;
            }
            if !chart.waits_at(blanks.count) {
                return stock;
            }
        }
        Self { cut_at: Some(blanks.count as usize), ..stock }
    }

    /// Takes in a forest, without the ways that lead round in a cycle.
    fn add<'q>(&mut self, word: &PackedWord, quoted: impl Fn(usize) -> &'q str) {
        let base = self.nodes.len();
        self.nodes.resize_with(base + word.node_count, Node::default);
        let mut is_entered = vec![false; word.node_count];
        let mut pending: Vec<_> = word.roots.iter().map(|root| (root.1 as usize, false)).collect();
        while let Some((node, is_leaving)) = pending.pop() {
            if is_leaving {
                let (mut ways, mut end) = (Vec::new(), 0_u64);
                for cut in &word.cuts[node] {
                    let parts = [cut.earlier, cut.last.map(|last| last.0)];
                    let parts = parts.map(|part| part.map(|part| base + part as usize));
                    let count = self.count_of(parts[0]).saturating_mul(self.count_of(parts[1]));
                    end = end.saturating_add(count);
                    ways.extend((count > 0).then_some(Way { end, by: cut.by, parts }));
                }
                self.nodes[base + node] = Node { ways, quoted: quoted(node).into() };
            } else if !std::mem::replace(&mut is_entered[node], true) {
                pending.push((node, true));
                let parts = word.cuts[node].iter().flat_map(|cut| cut.parts());
                pending.extend(parts.map(|part| (part as usize, false)));
            }
        }
        for (class, root) in &word.roots {
            let batch = Batch(base + *root as usize);
            if self.count(batch) > 0 {
                self.classes.entry(class.clone()).or_default().push(batch);
            }
        }
    }

    fn count_of(&self, part: Option<usize>) -> u64 {
        part.map_or(1, |node| self.nodes[node].ways.last().map_or(0, |way| way.end))
    }

    /// How many readings it has, which is at least one. Two of them may be spelt alike.
    pub fn count(&self, batch: Batch) -> u64 {
        self.count_of(Some(batch.0))
    }

    /// The word with this number, from 0, as the grammar writes it.
    pub fn word(&self, batch: Batch, number: u64, model: &Model) -> String {
        let (mut text, mut pending) = (String::new(), vec![(batch.0, number)]);
        while let Some((node, number)) = pending.pop() {
            let Node { ways, quoted } = &self.nodes[node];
            let at = ways.partition_point(|way| way.end <= number);
            let number = number - at.checked_sub(1).map_or(0, |before| ways[before].end);
            let Way { by, parts: [earlier, last], .. } = ways[at];
            match by {
                Some(By::Entry(entry)) => {
                    text.extend(
                        model.entries[entry as usize]
                            .words
                            .iter()
                            .map(|&w| model.vocabulary.word(w)),
                    );
                }
                Some(By::Quoted) => text += quoted,
                _ => {}
            }
            let of_last = self.count_of(last);
            pending.extend(last.map(|last| (last, number % of_last)));
            pending.extend(earlier.map(|earlier| (earlier, number / of_last)));
        }
        nfc(&text).into_owned()
    }
}

impl Class {
    /// An entry of this class for `words`. It is written nowhere.
    pub fn entry(&self, words: Words) -> Entry {
        let (category_at, at) = Default::default();
        let Self { category, constraints, preferences } = self.clone();
        Entry {
            category,
            words,
            constraints,
            preferences,
            weight: Factor::ONE,
            means: None,
            category_at,
            at,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;

    /// The words of each class, and where they were cut off.
    fn stock(text: &str) -> (Vec<Vec<String>>, Option<usize>) {
        let grammar = lower_text("g", &format!("start(n)\n{text}")).analysed;
        let (stock, model) =
            (&Stock::new(&grammar, &Morphology::new(&grammar).unwrap()), &grammar.model);
        let words =
            |&batch| (0..stock.count(batch)).map(move |number| stock.word(batch, number, model));
        let mut classes: Vec<Vec<_>> =
            stock.classes.values().map(|own| own.iter().flat_map(words).collect()).collect();
        classes.sort();
        (classes, stock.cut_at)
    }

    #[test]
    fn a_stem_takes_the_endings_of_its_declension() {
        let text = "n[case: ?c] -> stem(?d) + end(?d, ?c) + ''\nstem(a) -> 'ros' | 'vi'\nstem(o) -> 'serv'\n\
            end(a, nom) -> 'a'\nend(o, nom) -> 'us'\nend(o, voc) -> ''";
        let (mut classes, cut_at) = stock(text);
        classes.iter_mut().for_each(|class| class.sort());
        assert_eq!(
            (classes.concat().join(" "), classes.len(), cut_at),
            ("rosa servus via serv".into(), 2, None)
        );
    }

    #[test]
    fn compounds_without_end_are_cut_off() {
        let (classes, cut_at) = stock("n -> n + 's' + n\nn -> 'a'");
        assert_eq!(
            (&classes[0][..2], cut_at),
            (&["asa".to_owned(), "asasa".to_owned()][..], Some(6))
        );
    }

    #[test]
    fn a_cycle_of_word_rules_adds_no_word() {
        assert_eq!(stock("n -> n + ''\nn -> 'a' + 'b'").0, [["ab"]]);
    }
}
