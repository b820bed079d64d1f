//! The words that have a given piece.
//!
//! The piece is parsed with blank places before and after it, each of which any entry or quoted
//! letters can fill. There are more such places in each round, until no word rule wants more.

use std::ops::Range;
use std::sync::Arc;

use gidlp_syntax::nfc;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chart::{Chart, Head};
use super::combining::joint_in_nfc;
use super::letters::{Leaf, Letters, Typed};
use super::limit::{Exceeded, MAX_SENTENCE_STEPS, MAX_WORD_BYTES, Steps};
use super::morphology::{Morphology, Sort};
use super::spelling::Search;
use super::{By, Class, Cut, PackedWord, Piece, Reading};
use crate::compile::analysis::Analysed;
use crate::grammar::model::Model;

/// The most other pieces with letters in a form.
const MOST_BLANKS: u32 = 12;

/// Words as the grammar writes them, by text and class, each with one of its readings.
pub(crate) type Forms = IndexMap<(String, Arc<Class>), Reading, FxBuildHasher>;

/// Adds the wanted words that a word rule makes with `piece`, those of few pieces first, until there
/// are `most`. It says whether those are all.
pub(crate) fn forms(
    grammar: &Analysed,
    morphology: &Morphology,
    piece: &str,
    guessing: bool,
    is_wanted: impl Fn(&Class) -> bool,
    most: usize,
    forms: &mut Forms,
) -> Result<bool, Exceeded> {
    if piece.len() > MAX_WORD_BYTES {
        return Err(Exceeded::Length);
    }
    let (mut chart, mut search) = (Chart::new(grammar, morphology), Search::default());
    chart.steps = Steps(MAX_SENTENCE_STEPS);
    let typed = Typed { morphology, text: piece, guessing, search: &mut search };
    let mut row = Row::new(typed, &mut chart.steps)?;
    let quoted = morphology.quoted(&grammar.model);
    for blanks in 0..=MOST_BLANKS {
        let mut wants_more = blanks == 0;
        for before in 0..=blanks {
            (row.before, row.after) = (before, blanks - before);
            chart.fill(&mut row)?;
            if blanks == 0 {
                row.keep_fillers_beside(&chart);
            }
            wants_more |= chart.waits_at(row.len()) || before == blanks && chart.waits_at(before);
            let Some((word, edges)) = PackedWord::with_edges(&mut chart, row.len())? else {
                continue;
            };
            let quoted = |node: usize| match chart.edges[edges[node] as usize].head {
                Head::Piece(sort) => quoted.get(&sort).copied().unwrap_or_default(),
                Head::Rule(_) => "",
            };
            let (model, place) = (&grammar.model, row.piece());
            let mut speller = Speller { word: &word, model, piece, place, most, texts: Vec::new() };
            let is_whole = speller.spell(quoted, &mut chart.steps)?;
            for (class, root) in word.roots.iter().filter(|(class, _)| is_wanted(class)) {
                for (index, (text, has_piece)) in speller.texts[*root as usize].keys().enumerate() {
                    let key = (nfc(text).into_owned(), class.clone());
                    if *has_piece && !forms.contains_key(&key) {
                        if forms.len() >= most {
                            return Ok(false);
                        }
                        let mut reading = speller.reading(*root, index);
                        if key.0 != *text {
                            let byte = |at: usize| joint_in_nfc(text, &key.0, at);
                            for Piece { letters, .. } in &mut reading.pieces {
                                *letters = byte(letters.start)..byte(letters.end);
                            }
                        }
                        forms.insert(key, reading);
                    }
                }
            }
            if !is_whole {
                return Ok(false);
            }
        }
        if !wants_more {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The letters of a piece between blank places.
struct Row<'a> {
    typed: Typed<'a>,
    before: u32,
    after: u32,
    /// What can fill a blank, with `end` as its size: 0 or 1.
    fillers: Vec<Leaf>,
    all_sorts: Vec<Sort>,
    /// The sorts that can hold the first letter of the piece somewhere inside.
    holders: Vec<Sort>,
}

impl<'a> Row<'a> {
    fn new(mut typed: Typed<'a>, steps: &mut Steps) -> Result<Self, Exceeded> {
        let morphology = typed.morphology;
        let mut fillers = Vec::new();
        for rank in 0..morphology.texts.len() {
            fillers.extend(morphology.leaves(rank, u32::from(rank > 0)));
        }
        let mut first = Vec::new();
        typed.scan(0, &mut first, steps)?;
        typed.guess(0, |_| true, &mut first, steps)?;
        let holders =
            morphology.holders(first.iter().filter(|leaf| leaf.end > 0).map(|leaf| leaf.sort));
        let all_sorts = (0..morphology.sort_count as u32).map(Sort).collect();
        Ok(Self { typed, before: 0, after: 0, fillers, all_sorts, holders })
    }

    /// Drops the fillers that no word has beside the piece, such as other stems. `chart` is that of
    /// the piece alone.
    fn keep_fillers_beside(&mut self, chart: &Chart<'_>) {
        let whole = chart.edges.iter().filter(|edge| (edge.start..edge.end) == self.piece());
        let beside = self.typed.morphology.beside(whole.filter_map(|edge| match edge.head {
            Head::Piece(sort) => Some(sort),
            Head::Rule(_) => None,
        }));
        self.fillers.retain(|leaf| leaf.end == 0 || beside.binary_search(&leaf.sort).is_ok());
    }

    fn piece(&self) -> Range<u32> {
        self.before..self.before + self.typed.len()
    }

    /// Lets `add` find leaves in the piece, and moves them to its place.
    fn inside(
        &mut self,
        leaves: &mut Vec<Leaf>,
        add: impl FnOnce(&mut Typed, &mut Vec<Leaf>) -> Result<(), Exceeded>,
    ) -> Result<(), Exceeded> {
        let old = leaves.len();
        add(&mut self.typed, leaves)?;
        leaves[old..].iter_mut().for_each(|leaf| leaf.end += self.before);
        Ok(())
    }
}

impl Letters for Row<'_> {
    fn len(&self) -> u32 {
        self.piece().end + self.after
    }

    fn scan(
        &mut self,
        start: u32,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        if self.piece().contains(&start) {
            let start = start - self.before;
            return self.inside(leaves, |typed, leaves| typed.scan(start, leaves, steps));
        }
        steps.spend(self.fillers.len() as u64, Exceeded::Length)?;
        leaves.extend(self.fillers.iter().map(|&leaf| Leaf { end: start + leaf.end, ..leaf }));
        Ok(())
    }

    fn first_sorts(&self) -> Option<&[Sort]> {
        Some(&self.holders)
    }

    /// All, so that each rule that wants more is seen to wait.
    fn unscanned_sorts(&self, _: u32) -> &[Sort] {
        &self.all_sorts
    }

    fn guess(
        &mut self,
        start: u32,
        is_wanted: impl Fn(Sort) -> bool,
        leaves: &mut Vec<Leaf>,
        steps: &mut Steps,
    ) -> Result<(), Exceeded> {
        match start == self.before {
            true => self.inside(leaves, |typed, leaves| typed.guess(0, is_wanted, leaves, steps)),
            false => Ok(()),
        }
    }
}

/// How a text of a node came about: its cut, and which text of each of that cut's parts it has.
type Recipe = (usize, [usize; 2]);

/// Works out the texts of each node of a forest over a [`Row`].
struct Speller<'a> {
    word: &'a PackedWord,
    model: &'a Model,
    piece: &'a str,
    place: Range<u32>,
    most: usize,
    /// For each node, each text with whether the wanted piece is one of its pieces.
    texts: Vec<IndexMap<(String, bool), Recipe, FxBuildHasher>>,
}

impl Speller<'_> {
    /// Says whether all texts were found. `quoted` gives the text of a node of quoted letters.
    fn spell<'q>(
        &mut self,
        quoted: impl Fn(usize) -> &'q str,
        steps: &mut Steps,
    ) -> Result<bool, Exceeded> {
        let word = self.word;
        self.texts.resize_with(word.node_count, Default::default);
        // For each cut, how many texts of each part it has joined.
        let mut joined = FxHashMap::<(usize, usize), [usize; 2]>::default();
        let (mut is_whole, mut has_grown) = (true, true);
        while std::mem::take(&mut has_grown) {
            for node in (0..word.node_count).rev() {
                for (index, cut) in word.cuts[node].iter().enumerate() {
                    steps.spend(1, Exceeded::Length)?;
                    let parts = [cut.earlier, cut.last.map(|(last, _)| last)];
                    let sizes =
                        parts.map(|part| part.map_or(1, |part| self.texts[part as usize].len()));
                    let done = joined.insert((node, index), sizes).unwrap_or_default();
                    let pairs = (0..sizes[0]).flat_map(|a| {
                        (if a < done[0] { done[1] } else { 0 }..sizes[1]).map(move |b| [a, b])
                    });
                    for pair in pairs {
                        if self.texts[node].len() > self.most {
                            is_whole = false;
                            break;
                        }
                        steps.spend(4, Exceeded::Length)?;
                        let text = self.text(cut, parts, pair, || quoted(node));
                        if !self.texts[node].contains_key(&text) {
                            self.texts[node].insert(text, (index, pair));
                            has_grown = true;
                        }
                    }
                }
            }
        }
        Ok(is_whole)
    }

    fn text<'q>(
        &self,
        cut: &Cut,
        parts: [Option<u32>; 2],
        pair: [usize; 2],
        quoted: impl Fn() -> &'q str,
    ) -> (String, bool) {
        let mut text = match cut.by {
            Some(By::Entry(entry)) => {
                let word = self.model.entries[entry as usize].words.first();
                word.map_or("", |&word| self.model.vocabulary.word(word))
            }
            Some(By::Pattern(_)) => &self.piece[..(cut.end - cut.start) as usize],
            Some(By::Quoted) => quoted(),
            _ => "",
        }
        .to_owned();
        let mut has_piece = cut.by.is_some() && (cut.start..cut.end) == self.place;
        for (part, index) in
            parts.into_iter().zip(pair).filter_map(|(part, index)| Some((part?, index)))
        {
            let ((own, has), _) = self.nth(part, index);
            text.push_str(own);
            has_piece |= has;
        }
        (text, has_piece)
    }

    fn nth(&self, node: u32, index: usize) -> (&(String, bool), &Recipe) {
        self.texts[node as usize].get_index(index).expect("a recipe names texts that are there")
    }

    /// The reading behind a text of a root, with the letters of that text.
    fn reading(&self, root: u32, index: usize) -> Reading {
        let (mut pieces, mut pending) = (Vec::new(), vec![(root, index, None, 0)]);
        while let Some((node, index, mother, start)) = pending.pop() {
            let ((text, _), &(cut, mut pair)) = self.nth(node, index);
            let (mut cut, mut end) = (&self.word.cuts[node as usize][cut], start + text.len());
            pieces.extend(cut.by.map(|by| Piece { by, mother, letters: start..end }));
            loop {
                if let Some((last, place)) = cut.last {
                    end -= self.nth(last, pair[1]).0.0.len();
                    pending.push((last, pair[1], Some((pieces.len() - 1, place)), end));
                }
                let Some(earlier) = cut.earlier else { break };
                let (_, &(index, next)) = self.nth(earlier, pair[0]);
                (cut, pair) = (&self.word.cuts[earlier as usize][index], next);
            }
        }
        Reading { pieces }
    }
}
