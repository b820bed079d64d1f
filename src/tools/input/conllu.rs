//! The words of the sentences of a CoNLL-U file.

use std::ops::Range;

use super::{TaggedWords, is_blank};
use crate::base::conllu::{self, ConlluColumns, ConlluLine};
use crate::base::wording::brief;

/// What is taken from the columns of CoNLL-U besides the words.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ConlluOptions {
    /// Whether a word's UPOS is its tag.
    pub tags: bool,
    /// Whether its FEATS are that tag's features. This implies `tags`.
    pub features: bool,
    /// Whether a multiword token is read as it is written, in place of its words.
    pub multiword: bool,
}

/// The lines of one sentence, kept so that they can be written again with other heads.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct ConlluBlock {
    pub lines: Vec<String>,
    /// For each token that the parser is given, the syntactic words that it stands for, from 0.
    pub words_of_tokens: Vec<Range<usize>>,
}

#[derive(Debug, Default)]
pub(crate) struct ConlluSentence {
    pub tokens: TaggedWords,
    /// The FEATS of each token. It is empty unless features were asked for.
    pub features: Vec<String>,
    pub block: ConlluBlock,
    /// The line of the file that has its first word.
    pub line: usize,
}

/// Gathers a sentence from its lines.
#[derive(Debug, Default)]
pub(crate) struct Conllu {
    pub options: ConlluOptions,
    sentence: ConlluSentence,
    /// The number of syntactic words so far.
    length: usize,
    /// Whether this sentence had a malformed line, so that the rest of it is skipped.
    skips: bool,
}

impl Conllu {
    /// Takes one more line, and gives the sentence that it ends. A sentence with a malformed line
    /// gives just the first complaint.
    pub fn push(&mut self, text: String, number: usize) -> Result<Option<ConlluSentence>, String> {
        if is_blank(&text) {
            return Ok(self.end());
        }
        if self.skips {
            return Ok(None);
        }
        if self.length == 0 {
            self.sentence.line = number;
        }
        if let Err(complaint) = self.read(&text) {
            (self.length, self.skips) = (0, true);
            return Err(complaint);
        }
        self.sentence.block.lines.push(text);
        Ok(None)
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        let next = self.length + 1;
        match conllu::line(text)? {
            ConlluLine::Word(word) if word.id == next => self.word(word),
            ConlluLine::Word(word) if word.id == 1 => {
                Err("a new sentence needs a blank line before it".to_owned())
            }
            ConlluLine::Word(word) => {
                Err(format!("this word has the ID {}, where {next} should come", word.id))
            }
            ConlluLine::Multiword(words, form) if self.options.multiword => {
                if words.start != self.length || words.is_empty() || self.is_covered() {
                    return Err("a multiword token stands just before its own words".to_owned());
                }
                self.add(words, form, None, "_");
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Whether the next word belongs to a multiword token that was read in its place.
    fn is_covered(&self) -> bool {
        self.sentence.block.words_of_tokens.last().is_some_and(|words| words.end > self.length)
    }

    fn word(
        &mut self,
        ConlluColumns { form, upos, feats, .. }: ConlluColumns<'_>,
    ) -> Result<(), String> {
        let ConlluOptions { tags, features, .. } = self.options;
        if features
            && feats != "_"
            && let Some(piece) = feats.split('|').find(|it| conllu::features(it).next().is_none())
        {
            return Err(format!("FEATS has `{}`, where `Name=Value` should be", brief(piece)));
        }
        if !self.is_covered() {
            let tag = Some(upos).filter(|&upos| (tags || features) && upos != "_");
            self.add(self.length..self.length + 1, form, tag, feats);
        }
        self.length += 1;
        Ok(())
    }

    fn add(&mut self, words: Range<usize>, form: &str, tag: Option<&str>, feats: &str) {
        self.sentence.block.words_of_tokens.push(words);
        self.sentence.tokens.push((form.to_owned(), tag.map(str::to_owned)));
        self.sentence.features.extend(self.options.features.then(|| feats.to_owned()));
    }

    /// The sentence so far, if it has a word.
    pub fn end(&mut self) -> Option<ConlluSentence> {
        let (mut sentence, length) =
            (std::mem::take(&mut self.sentence), std::mem::take(&mut self.length));
        self.skips = false;
        // A multiword token may claim more words than the sentence has.
        let last = sentence.block.words_of_tokens.last_mut()?;
        last.end = last.end.min(length);
        (length > 0).then_some(sentence)
    }
}
