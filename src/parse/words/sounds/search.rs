//! Finds each row of pieces that the sound rules turn into a typed word.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cascade::{Cascade, START};
use super::limit::{MAX_PIECES, MAX_SILENT_PIECES, SoundLimit};
use super::neighbours::{Neighbours, SymbolMask, WORD_END, bit};
use super::rows::{Guess, Row, RowForests, RowPiece};
use super::spelling::{may_begin, typed_bytes};
use super::trie::Trie;
use crate::grammar::model::{Model, Spelling};
use crate::grammar::sounds::{Letter, MAX_FORM_LETTERS, Segment, Sounds, piece_bytes};
use crate::parse::words::chart::WordChart;
use crate::parse::words::limit::Exceeded;
use crate::parse::words::packed::PackedWord;
use crate::parse::words::spelling::starts_combining;
use crate::parse::words::symbols::Leaf;
use crate::parse::words::tables::WordTables;

type SearchResult = Result<(), Exceeded>;

/// What the search needs of a grammar, worked out once.
pub(in crate::parse::words) struct SoundTables {
    /// The pieces, numbered by the ranks of their texts.
    pieces: Trie,
    neighbours: Neighbours,
    /// Whether a form can have something like a tone mark, which NFC merges with the letter before.
    has_marks: bool,
}

fn mask(leaves: impl Iterator<Item = Leaf>) -> SymbolMask {
    leaves.fold(0, |all, leaf| all | bit(leaf.symbol))
}

impl SoundTables {
    pub fn new(model: &Model, sounds: &Sounds, tables: &WordTables) -> Self {
        let mut texts = Vec::new();
        for (rank, indexed) in tables.texts.iter().enumerate().skip(1) {
            let quoted = indexed.quoted.map(|symbol| &*tables.quoted[symbol.index()]);
            let text = quoted.or(indexed.word.map(|word| model.vocabulary.word(word)));
            // A text that is neither a one-word entry nor a quoted piece belongs to an entry of
            // several words.
            let entry = tables.entries[rank].first().map(|own| &model.entries[own.0 as usize]);
            let joined = entry.map(|entry| model.vocabulary.text(&entry.words)).unwrap_or_default();
            let letters: Vec<_> = sounds.alphabet.letters(text.unwrap_or(&joined)).collect();
            let symbols = mask(tables.leaves(rank, 0));
            if symbols != 0 && !letters.contains(&Letter::UNMENTIONED) {
                texts.push((letters, rank as u32, symbols));
            }
        }
        let pieces = Trie::new(texts);
        let written = sounds.rules.iter().flat_map(|rule| rule.written());
        let mut letters = pieces.0.iter().map(|node| node.letter).chain(written);
        let has_marks = letters.any(|letter| letter.concrete().is_some_and(is_mark));
        Self { pieces, neighbours: Neighbours::new(tables), has_marks }
    }
}

fn is_mark(letter: char) -> bool {
    !letter.is_ascii() && starts_combining(letter.encode_utf8(&mut [0; 4]))
}

/// A node of a trie that is yet to be visited, with the arc of the cascade that reads its letter
/// and the length of the surface form before that.
type PendingTrieNode = (u32, u32, usize);

/// Analyses words under sound rules for one thread.
pub(in crate::parse::words) struct SoundAnalyser<'g> {
    sounds: &'g Sounds,
    tables: &'g WordTables,
    own: &'g SoundTables,
    spellings: &'g [Spelling],
    cascade: Cascade<'g>,
    /// The letters of the typed word.
    typed: Vec<Letter>,
    /// The pieces so far, and the output for them.
    row: Vec<RowPiece>,
    surface: Vec<Segment>,
    pending: Vec<PendingTrieNode>,
}

/// The search for one word.
struct SoundSearch<'s, 'g> {
    analyser: &'s mut SoundAnalyser<'g>,
    chart: &'s mut WordChart<'g>,
    text: &'s str,
    /// Whether a form fits the word only if it has just the same letters.
    is_literal: bool,
    has_marks: bool,
    guesses: &'s [Guess],
    /// The runs of the word that patterns match, numbered as in `guesses`.
    runs: Option<&'s Trie>,
    forests: RowForests,
}

/// How many pieces in a row the sound rules have deleted entirely: at the end of the row, and in
/// the longest such run.
#[derive(Clone, Copy, Default)]
struct Silence {
    last: usize,
    longest: usize,
}

impl<'g> SoundAnalyser<'g> {
    pub fn new(
        model: &'g Model,
        sounds: &'g Sounds,
        tables: &'g WordTables,
        own: &'g SoundTables,
    ) -> Self {
        let (cascade, (typed, row, surface, pending)) =
            (Cascade::new(&sounds.rules), Default::default());
        Self {
            sounds,
            tables,
            own,
            spellings: &model.spellings,
            cascade,
            typed,
            row,
            surface,
            pending,
        }
    }

    /// The readings that word rules give to `text`, and if `guessing` those with patterns too. The
    /// steps are taken from `chart`.
    pub fn analyse(
        &mut self,
        text: &str,
        guessing: bool,
        chart: &mut WordChart<'g>,
    ) -> Result<Option<PackedWord>, Exceeded> {
        self.cascade.bound_memory();
        self.row.clear();
        self.surface.clear();
        self.pending.clear();
        self.typed.clear();
        self.typed.extend(text.chars().map(Letter::from));
        if self.typed.len() > MAX_FORM_LETTERS {
            return Err(SoundLimit::Letters.into());
        }
        let mut forests = RowForests::default();
        let (mut guesses, mut runs) = (Vec::new(), None);
        if guessing {
            guesses = self.guesses(text, chart)?;
            if let Some(whole) = guesses.iter().position(|it| it.bytes.len() == text.len()) {
                let pieces = &[RowPiece::Guess(whole as u32)];
                forests
                    .add_patterns(Row { tables: self.tables, guesses: &guesses, pieces }, chart)?;
            }
            let texts = guesses.iter().zip(0..).map(|(guess, number)| {
                let letters: Vec<_> =
                    self.sounds.alphabet.letters(&text[guess.bytes.clone()]).collect();
                (letters, number, mask(guess.leaves.iter().copied()))
            });
            runs =
                Some(Trie::new(texts.filter(|it| !it.0.contains(&Letter::UNMENTIONED)).collect()));
        }
        let has_marks = self.own.has_marks || guessing && text.chars().any(is_mark);
        let (is_literal, first) =
            (self.spellings.is_empty() && !has_marks, self.own.neighbours.first);
        let (guesses, runs) = (&guesses, runs.as_ref());
        let mut search = SoundSearch {
            analyser: self,
            chart,
            text,
            is_literal,
            has_marks,
            guesses,
            runs,
            forests,
        };
        search.go_on(START, first, Silence::default())?;
        Ok(search.forests.joined())
    }

    /// Each different run of the letters of `text` that a pattern matches.
    fn guesses(&self, text: &str, chart: &mut WordChart<'g>) -> Result<Vec<Guess>, Exceeded> {
        let (mut found, mut leaves) = (BTreeMap::<&str, Guess>::new(), Vec::new());
        for (start, _) in text.char_indices() {
            let ends = text[start..].char_indices().map(|(at, c)| start + at + c.len_utf8());
            let runs = ends.map(|end| (&text[start..end], end as u32));
            self.tables.patterns.add_matches(runs, |_| true, &mut leaves, &mut chart.steps)?;
            for leaf in leaves.drain(..) {
                let bytes = start..leaf.end as usize;
                chart.steps.spend(bytes.len() as u64, SoundLimit::Steps.into())?;
                let guess = found
                    .entry(&text[bytes.clone()])
                    .or_insert(Guess { bytes, leaves: Vec::new() });
                guess.leaves.extend((guess.bytes.start == start).then_some(leaf));
            }
        }
        Ok(found.into_values().collect())
    }
}

impl SoundSearch<'_, '_> {
    /// Continues the row, which has led to `state`, in each way that `allowed` permits.
    fn go_on(&mut self, state: u32, allowed: SymbolMask, silence: Silence) -> SearchResult {
        let (own, written) = (self.analyser.own, self.analyser.surface.len());
        if allowed & WORD_END != 0 {
            for arc in self.analyser.cascade.read(state, None, &mut self.chart.steps)? {
                let SoundAnalyser { surface, cascade, .. } = &mut *self.analyser;
                surface.extend_from_slice(cascade.arc(arc).1);
                self.end_word(silence)?;
                self.analyser.surface.truncate(written);
            }
        }
        if allowed != WORD_END && self.analyser.row.len() < own.neighbours.most_pieces {
            self.next_piece(&own.pieces, RowPiece::Text, state, allowed, silence)?;
            if let Some(runs) = self.runs {
                self.next_piece(runs, RowPiece::Guess, state, allowed, silence)?;
            }
        }
        Ok(())
    }

    /// Tries each text of `trie` as the next piece. `piece` makes one from the number of a text.
    fn next_piece(
        &mut self,
        Trie(nodes): &Trie,
        piece: fn(u32) -> RowPiece,
        mut state: u32,
        allowed: SymbolMask,
        silence: Silence,
    ) -> SearchResult {
        let SoundAnalyser { pending, surface, row, .. } = &*self.analyser;
        let (earlier, written, place) = (pending.len(), surface.len(), row.len() as u16);
        let mut node = &nodes[0];
        loop {
            for child in node.children.clone() {
                let next = &nodes[child as usize];
                if next.symbols & allowed == 0 {
                    continue;
                }
                let letter = Some(Segment::new(next.letter, place));
                for arc in self.analyser.cascade.read(state, letter, &mut self.chart.steps)? {
                    if self.may_write(arc)? {
                        self.analyser.pending.push((child, arc, self.analyser.surface.len()));
                    }
                }
            }
            if let Some(text) = node.text {
                let last =
                    if self.analyser.surface.len() == written { silence.last + 1 } else { 0 };
                let silence = Silence { last, longest: silence.longest.max(last) };
                self.analyser.row.push(piece(text));
                self.end_piece(state, allowed, silence)?;
                self.analyser.row.pop();
            }
            let SoundAnalyser { pending, surface, cascade, .. } = &mut *self.analyser;
            let Some((child, arc, before)) =
                (pending.len() > earlier).then(|| pending.pop()).flatten()
            else {
                surface.truncate(written);
                return Ok(());
            };
            let (next, output) = cascade.arc(arc);
            surface.truncate(before);
            surface.extend_from_slice(output);
            (node, state) = (&nodes[child as usize], next);
        }
    }

    /// Whether the surface form can still become the word if the output of `arc` is added.
    #[inline]
    fn may_write(&mut self, arc: u32) -> Result<bool, Exceeded> {
        let SoundAnalyser { cascade, surface, typed, spellings, .. } = &*self.analyser;
        let output = cascade.arc(arc).1;
        if self.is_literal {
            let wanted = typed.get(surface.len()..surface.len() + output.len());
            return Ok(wanted.is_some_and(|it| it.iter().eq(output.iter().map(|it| &it.letter))));
        }
        let (form, mut steps) = (text_of(surface) + &text_of(output), 0);
        let fits = may_begin(&form, self.text, spellings, self.has_marks, &mut steps);
        self.chart.steps.spend(steps, SoundLimit::Steps.into())?;
        Ok(fits)
    }

    /// Goes on behind the last piece of the row, which must have one of the `allowed` symbols.
    fn end_piece(&mut self, state: u32, allowed: SymbolMask, silence: Silence) -> SearchResult {
        let SoundAnalyser { tables, own, row: pieces, .. } = &*self.analyser;
        let row = Row { tables, guesses: self.guesses, pieces };
        let leaves = row.leaves(pieces.len() as u32 - 1).filter(|it| bit(it.symbol) & allowed != 0);
        let follow = leaves.fold(0, |all, leaf| all | own.neighbours.follow[leaf.symbol.index()]);
        if follow == 0 || silence.last > MAX_SILENT_PIECES {
            return Ok(());
        }
        if pieces.len() > MAX_PIECES {
            return Err(SoundLimit::Pieces.into());
        }
        // The length of the word does not bound pieces that the rules delete, so ask the word rules
        // whether a further piece can follow.
        let goes_on = silence.last < 2 || row.can_go_on(self.chart)?;
        self.go_on(state, if goes_on { follow } else { follow & WORD_END }, silence)
    }

    /// Adds the readings of the row, if its surface form is the word.
    fn end_word(&mut self, silence: Silence) -> SearchResult {
        let SoundAnalyser { tables, surface, typed, spellings, row: pieces, .. } = &*self.analyser;
        let bytes = || piece_bytes(surface, pieces.len());
        let mut steps = 0;
        let bytes: Option<Vec<Range<usize>>> = if surface.is_empty() {
            None
        } else if self.is_literal {
            typed.iter().eq(surface.iter().map(|it| &it.letter)).then(bytes)
        } else {
            let byte = typed_bytes(text_of(surface), self.text, spellings, &mut steps);
            byte.map(|byte| bytes().into_iter().map(|it| byte(it.start)..byte(it.end)).collect())
        };
        self.chart.steps.spend(steps, SoundLimit::Steps.into())?;
        let Some(bytes) = bytes else { return Ok(()) };
        let row = Row { tables, guesses: self.guesses, pieces };
        if self.forests.add_words(row, self.text, &bytes, self.chart)?
            && silence.longest == MAX_SILENT_PIECES
        {
            return Err(SoundLimit::SilentPieces.into());
        }
        Ok(())
    }
}

fn text_of(form: &[Segment]) -> String {
    form.iter().filter_map(|segment| segment.letter.concrete()).collect()
}
