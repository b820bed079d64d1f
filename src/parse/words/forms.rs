//! The words that have a given piece.
//!
//! The piece is parsed in a template with blanks before and after it. Each round has one more
//! blank, until no word rule wants a further piece.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chart::WordChart;
use super::class::Class;
use super::input::{Typed, WordInput};
use super::limit::{Exceeded, MAX_SENTENCE_STEPS, MAX_WORD_BYTES, Steps};
use super::morphology::Morphology;
use super::packed::{PackedWord, WordLink};
use super::reading::{By, Morph, WordAnalysis};
use super::sounds::surface_form;
use super::spelling::TextSearch;
use super::template::Template;
use crate::compile::analysis::Analysed;
use crate::grammar::model::Model;

/// The most other pieces in a form, not counting empty ones. It ends the search under recursive
/// word rules, and is more than the suffixes of a long Turkish word.
const MOST_BLANKS: u32 = 12;

/// Words as the grammar writes them, by text and class, each with one of its readings.
pub(crate) type Forms = IndexMap<(String, Arc<Class>), WordAnalysis, FxBuildHasher>;

/// Adds to `forms` the words of a wanted class that word rules build with `piece`, from the fewest
/// pieces up, until there are `most`. It returns whether there are no others.
pub(crate) fn forms(
    grammar: &Analysed,
    Morphology { tables, .. }: &Morphology,
    piece: &str,
    guessing: bool,
    is_wanted: impl Fn(&Class) -> bool,
    most: usize,
    forms: &mut Forms,
) -> Result<bool, Exceeded> {
    if piece.len() > MAX_WORD_BYTES {
        return Err(Exceeded::Length);
    }
    let (mut chart, mut search) = (WordChart::new(grammar, tables), TextSearch::default());
    chart.steps = Steps(MAX_SENTENCE_STEPS);
    let typed = Typed { tables, text: piece, guessing, search: &mut search };
    let mut template = Template::new(typed, &mut chart.steps)?;
    for blanks in 0..=MOST_BLANKS {
        let mut wants_more = blanks == 0;
        for before in 0..=blanks {
            (template.before, template.after) = (before, blanks - before);
            chart.fill(&mut template)?;
            if blanks == 0 {
                template.keep_fillers_beside(&chart);
            }
            wants_more |=
                chart.waits_at(template.len()) || before == blanks && chart.waits_at(before);
            let Some((word, labels)) = chart.pack(template.len())? else {
                continue;
            };
            let quoted = |node: usize| labels[node].quoted(tables);
            let (model, place) = (&grammar.model, template.piece());
            let mut speller = Speller { word: &word, model, piece, place, most, texts: Vec::new() };
            let is_whole = speller.spell(quoted, &mut chart.steps)?;
            for (class, root) in word.roots.iter().filter(|(class, _)| is_wanted(class)) {
                for (index, (text, has_piece)) in speller.texts[*root as usize].keys().enumerate() {
                    let reading = has_piece.then(|| speller.reading(*root, index));
                    let Some((form, reading)) =
                        reading.and_then(|it| surface_form(it, text, model))
                    else {
                        continue;
                    };
                    let key = (form, class.clone());
                    if !forms.contains_key(&key) {
                        if forms.len() >= most {
                            return Ok(false);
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

/// How one text of a node is built: the index of the link, and for each of the link's two parts the
/// index of its text.
type TextSource = (usize, [usize; 2]);

/// Works out the texts of each node of a forest over a [`Template`].
struct Speller<'a> {
    word: &'a PackedWord,
    model: &'a Model,
    piece: &'a str,
    place: Range<u32>,
    most: usize,
    /// The texts of each node. The flag says whether the wanted piece is one whole piece of the
    /// text.
    texts: Vec<IndexMap<(String, bool), TextSource, FxBuildHasher>>,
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
        // The forest may have cycles, so the loop runs until no node gets a new text. For each
        // link, this has how many texts of each part were joined in earlier rounds.
        let mut joined = FxHashMap::<(usize, usize), [usize; 2]>::default();
        let (mut is_whole, mut has_grown) = (true, true);
        while std::mem::take(&mut has_grown) {
            for node in (0..word.node_count).rev() {
                for (index, link) in word.links[node].iter().enumerate() {
                    steps.spend(1, Exceeded::Length)?;
                    let parts = [link.earlier, link.last.map(|(last, _)| last)];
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
                        let text = self.text(link, parts, pair, || quoted(node));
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
        link: &WordLink,
        parts: [Option<u32>; 2],
        pair: [usize; 2],
        quoted: impl Fn() -> &'q str,
    ) -> (String, bool) {
        let mut text = match link.by {
            Some(By::Entry(entry)) => {
                self.model.vocabulary.text(&self.model.entries[entry as usize].words)
            }
            Some(By::Pattern(_)) => self.piece[..(link.end - link.start) as usize].into(),
            Some(By::Quoted) => quoted().into(),
            _ => "".into(),
        }
        .into_owned();
        let mut has_piece = link.by.is_some() && (link.start..link.end) == self.place;
        for (part, index) in
            parts.into_iter().zip(pair).filter_map(|(part, index)| Some((part?, index)))
        {
            let ((own, has), _) = self.nth(part, index);
            text.push_str(own);
            has_piece |= has;
        }
        (text, has_piece)
    }

    fn nth(&self, node: u32, index: usize) -> (&(String, bool), &TextSource) {
        self.texts[node as usize].get_index(index).expect("a recipe names texts that are there")
    }

    /// The reading that gives one text of a root. Its pieces have their bytes in that text.
    fn reading(&self, root: u32, index: usize) -> WordAnalysis {
        let (mut pieces, mut pending) = (Vec::new(), vec![(root, index, None, 0)]);
        while let Some((node, index, mother, start)) = pending.pop() {
            let ((text, _), &(link, mut pair)) = self.nth(node, index);
            let (mut link, mut end) = (&self.word.links[node as usize][link], start + text.len());
            pieces.extend(link.by.map(|by| Morph { by, mother, letters: start..end }));
            loop {
                if let Some((last, place)) = link.last {
                    end -= self.nth(last, pair[1]).0.0.len();
                    pending.push((last, pair[1], Some((pieces.len() - 1, place)), end));
                }
                let Some(earlier) = link.earlier else { break };
                let (_, &(index, next)) = self.nth(earlier, pair[0]);
                (link, pair) = (&self.word.links[earlier as usize][index], next);
            }
        }
        WordAnalysis { pieces, tag: None }
    }
}
