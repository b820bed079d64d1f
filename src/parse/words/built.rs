//! All the words that the word rules build, grouped by class and counted, but not listed.
//!
//! There may be millions of them. Parsing a template of `n` blanks gives a forest that holds all
//! words of `n` pieces. Each node knows how many words it has, so the word with a given number can
//! be spelt out on demand.

use std::sync::Arc;

use gidlp_syntax::nfc;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::chart::WordChart;
use super::class::Class;
use super::input::Typed;
use super::limit::{MAX_SENTENCE_STEPS, Steps};
use super::packed::PackedWord;
use super::reading::By;
use super::spelling::TextSearch;
use super::tables::WordTables;
use super::template::Template;
use crate::compile::analysis::Analysed;
use crate::grammar::model::Model;

/// Recursive word rules build infinitely many words. Those of up to `ENOUGH_PIECES` pieces give
/// enough variety for generated sentences. Longer ones are added only while they bring new classes,
/// which a rule may need, and never beyond `MOST_PIECES`. Empty pieces do not count.
const ENOUGH_PIECES: u32 = 6;
const MOST_PIECES: u32 = 16;

/// The sound rules may reject a row of pieces. At most this many rows are tried in the search for
/// one that they turn into a word.
const MOST_TRIED: usize = 1000;

/// One way to spell a node.
#[derive(Clone, Debug)]
struct Expansion {
    /// The number of words that this and the node's earlier expansions give, or `u64::MAX` if that
    /// is more.
    end: u64,
    by: Option<By>,
    parts: [Option<usize>; 2],
}

#[derive(Clone, Debug, Default)]
struct CountedNode {
    expansions: Vec<Expansion>,
    /// Its letters, if it is a quoted piece.
    quoted: Box<str>,
}

/// The words of one class and one number of pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordGroup(usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct BuiltWords {
    nodes: Vec<CountedNode>,
    /// Each class with its words, from the fewest pieces up.
    pub classes: IndexMap<Arc<Class>, Vec<WordGroup>, FxBuildHasher>,
    /// If longer words were left out, the most pieces that a word here has.
    pub most_pieces: Option<usize>,
}

impl BuiltWords {
    pub(super) fn new(grammar: &Analysed, tables: &WordTables) -> Self {
        let (mut built, mut chart) = (Self::default(), WordChart::new(grammar, tables));
        chart.steps = Steps(MAX_SENTENCE_STEPS);
        let typed = Typed { tables, text: "", guessing: false, search: &mut TextSearch::default() };
        let Ok(mut blanks) = Template::new(typed, &mut chart.steps) else {
            return Self { most_pieces: Some(0), ..built };
        };
        // The greatest number of pieces that has given a new class.
        let mut last_new = 0;
        while blanks.after < ENOUGH_PIECES.max(last_new + 2).min(MOST_PIECES) {
            blanks.after += 1;
            let Ok(packed) = chart.fill(&mut blanks).and_then(|()| chart.pack(blanks.after)) else {
                blanks.after -= 1;
                break;
            };
            let before = built.classes.len();
            if let Some((word, labels)) = packed {
                built.add(&word, |node| labels[node].quoted(tables), &grammar.model);
            }
            if built.classes.len() > before || before == 0 {
                last_new = blanks.after;
            }
            if !chart.waits_at(blanks.after) {
                return built;
            }
        }
        Self { most_pieces: Some(blanks.after as usize), ..built }
    }

    /// Adds the nodes of a forest, depth first, and counts their words. A link that closes a cycle
    /// leads to a node that has no count yet, and so it is left out.
    fn add<'q>(&mut self, word: &PackedWord, quoted: impl Fn(usize) -> &'q str, model: &Model) {
        let base = self.nodes.len();
        self.nodes.resize_with(base + word.node_count, CountedNode::default);
        let mut is_entered = vec![false; word.node_count];
        let mut pending: Vec<_> = word.roots.iter().map(|root| (root.1 as usize, false)).collect();
        while let Some((node, is_leaving)) = pending.pop() {
            if is_leaving {
                let (mut expansions, mut end) = (Vec::new(), 0_u64);
                for link in &word.links[node] {
                    let parts = [link.earlier, link.last.map(|last| last.0)];
                    let parts = parts.map(|part| part.map(|part| base + part as usize));
                    let count = self.count_of(parts[0]).saturating_mul(self.count_of(parts[1]));
                    end = end.saturating_add(count);
                    expansions.extend((count > 0).then_some(Expansion { end, by: link.by, parts }));
                }
                self.nodes[base + node] = CountedNode { expansions, quoted: quoted(node).into() };
            } else if !std::mem::replace(&mut is_entered[node], true) {
                pending.push((node, true));
                let parts = word.links[node].iter().flat_map(|link| link.parts());
                pending.extend(parts.map(|part| (part as usize, false)));
            }
        }
        for (class, root) in &word.roots {
            let group = WordGroup(base + *root as usize);
            if self.word_from(group, 0, model).is_some() {
                self.classes.entry(class.clone()).or_default().push(group);
            }
        }
    }

    fn count_of(&self, part: Option<usize>) -> u64 {
        part.map_or(1, |node| {
            self.nodes[node].expansions.last().map_or(0, |expansion| expansion.end)
        })
    }

    /// The number of readings in a group, which is at least one. Two of them may be spelt alike.
    pub fn count(&self, group: WordGroup) -> u64 {
        self.count_of(Some(group.0))
    }

    /// The first row of pieces from this number on that spells a word, going round to the start if
    /// need be. Each group has such a row.
    pub fn word_from(&self, group: WordGroup, number: u64, model: &Model) -> Option<String> {
        let from = |first| (first..self.count(group)).take(MOST_TRIED);
        from(number).chain(from(0)).find_map(|number| self.word(group, number, model))
    }

    /// The word with this number, from 0, as the grammar writes it. It is `None` if the sound rules
    /// make no word of its pieces.
    pub fn word(&self, group: WordGroup, number: u64, model: &Model) -> Option<String> {
        let (mut pieces, mut pending) = (Vec::new(), vec![(group.0, number)]);
        while let Some((node, number)) = pending.pop() {
            let CountedNode { expansions, quoted } = &self.nodes[node];
            let at = expansions.partition_point(|expansion| expansion.end <= number);
            let number = number - at.checked_sub(1).map_or(0, |before| expansions[before].end);
            let Expansion { by, parts: [earlier, last], .. } = expansions[at];
            match by {
                Some(By::Entry(entry)) => {
                    pieces.push(model.vocabulary.text(&model.entries[entry as usize].words));
                }
                Some(By::Quoted) => pieces.push((**quoted).into()),
                _ => {}
            }
            let of_last = self.count_of(last);
            pending.extend(last.map(|last| (last, number % of_last)));
            pending.extend(earlier.map(|earlier| (earlier, number / of_last)));
        }
        let text = match &model.sounds {
            Some(sounds) => sounds.derive(pieces.iter().map(|piece| &**piece))?.word()?,
            None => pieces.concat(),
        };
        Some(nfc(&text).into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;

    /// The words of each class, and where they were cut off.
    fn built(text: &str) -> (Vec<Vec<String>>, Option<usize>) {
        let grammar = lower_text("g", &format!("start(n)\n{text}")).analysed;
        let (built, model) =
            (&BuiltWords::new(&grammar, &WordTables::new(&grammar).unwrap()), &grammar.model);
        let words = |&group| {
            (0..built.count(group)).filter_map(move |number| built.word(group, number, model))
        };
        let mut classes: Vec<Vec<_>> =
            built.classes.values().map(|own| own.iter().flat_map(words).collect()).collect();
        classes.sort();
        (classes, built.most_pieces)
    }

    #[test]
    fn a_stem_takes_the_endings_of_its_declension() {
        let text = "n[case: ?c] -> stem(?d) + end(?d, ?c) + ''\nstem(a) -> 'ros' | 'vi'\nstem(o) -> 'serv'\n\
            end(a, nom) -> 'a'\nend(o, nom) -> 'us'\nend(o, voc) -> ''";
        let (mut classes, most_pieces) = built(text);
        classes.iter_mut().for_each(|class| class.sort());
        assert_eq!(
            (classes.concat().join(" "), classes.len(), most_pieces),
            ("rosa servus via serv".into(), 2, None)
        );
    }

    #[test]
    fn compounds_without_end_are_cut_off() {
        let (classes, most_pieces) = built("n -> n + 's' + n\nn -> 'a'");
        assert_eq!(
            (&classes[0][..2], most_pieces),
            (&["asa".to_owned(), "asasa".to_owned()][..], Some(6))
        );
    }

    #[test]
    fn a_cycle_of_word_rules_adds_no_word() {
        assert_eq!(built("n -> n + ''\nn -> 'a' + 'b'").0, [["ab"]]);
    }
}
