//! Sentences from a file or a stream.

use std::sync::Arc;
use std::{fmt, io};

use gidlp_syntax::{Line, Lines};

use crate::tools::input::{Conllu, ConlluSentence, Prose, is_blank, tagged};
use crate::{Grammar, Parser, Sentence};

/// How a text holds its sentences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum InputFormat {
    /// One sentence a line
    #[default]
    Lines,
    /// Running prose, which is split into sentences
    Text,
    /// One sentence a line, with each word as `word/TAG`
    Tagged,
    /// The words of a CoNLL-U file
    Conllu,
}

/// See [`Grammar::read_sentences`].
pub(super) fn read_sentences<R: io::Read>(
    grammar: &Grammar,
    input: R,
    format: InputFormat,
) -> Sentences<R> {
    let (prose, conllu, is_exact, legacy_line) = Default::default();
    let (lines, parser) = (Lines::new(input), grammar.parser().into_owned());
    Sentences { lines, format, parser, prose, conllu, is_exact, has_lines: true, legacy_line }
}

/// The iterator of [`Grammar::read_sentences`]. It goes on after a malformed line.
#[must_use]
pub struct Sentences<R> {
    lines: Lines<R>,
    format: InputFormat,
    parser: Parser<'static>,
    prose: Prose,
    conllu: Conllu,
    is_exact: bool,
    has_lines: bool,
    legacy_line: Option<usize>,
}

impl<R> Sentences<R> {
    /// Makes each sentence [exact](Sentence::exact).
    pub fn exact(mut self, exact: bool) -> Self {
        self.is_exact = exact;
        self
    }

    /// Takes the UPOS column of CoNLL-U as the words' tags.
    pub fn tags(mut self, tags: bool) -> Self {
        self.conllu.options.tags = tags;
        self
    }

    /// Takes the UPOS column of CoNLL-U as the words' tags, and the FEATS column as the features of
    /// those tags. `Case=Acc,Nom` is `Case: Acc|Nom`.
    ///
    /// ```
    /// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> NOUN[Case: Nom]")?;
    /// let text = "1\tregem\t_\tNOUN\t_\tCase=Acc\t_\t_\t_\t_";
    /// let mut sentences = grammar.read_sentences(text.as_bytes(), gidlp::InputFormat::Conllu).features(true);
    /// assert!(grammar.parser().parse_sentence(&sentences.next().unwrap()?)?.count().is_zero());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn features(mut self, features: bool) -> Self {
        self.conllu.options.features = features;
        self
    }

    /// Reads each multiword token of CoNLL-U as it is written, such as `rosamque`, in place of its
    /// syntactic words. Such a token has no tag.
    pub fn multiword(mut self, multiword: bool) -> Self {
        self.conllu.options.multiword = multiword;
        self
    }

    /// Whether each sentence has the [line](Sentence::line) of its first word. By default it has.
    pub fn numbered(mut self, numbered: bool) -> Self {
        self.has_lines = numbered;
        self
    }

    /// The first line so far that was not Unicode, and was read as Windows-1252.
    pub fn legacy_line(&self) -> Option<usize> {
        self.legacy_line
    }

    /// Takes one more line, and gives the sentence that it completes with that sentence's line
    /// number. A line of prose may complete several, and those are queued in `self.prose` instead.
    fn push(
        &mut self,
        Line { text, number, legacy }: Line,
    ) -> Result<Option<(Sentence, usize)>, String> {
        self.legacy_line = self.legacy_line.or(legacy.then_some(number));
        Ok(match self.format {
            InputFormat::Conllu => self.conllu.push(text, number)?.map(of_conllu),
            InputFormat::Text => {
                self.prose.push(&text, number, &mut |token| {
                    let words = self.parser.read(&Sentence::new(token));
                    (words.unknown().len() == 0).then(|| words.iter().map(str::to_owned).collect())
                });
                None
            }
            _ if is_blank(&text) => None,
            InputFormat::Lines => Some((Sentence::new(text), number)),
            InputFormat::Tagged => Some((Sentence::of_tokens(tagged(&text)?), number)),
        })
    }
}

fn of_conllu(
    ConlluSentence { tokens, features, block, line }: ConlluSentence,
) -> (Sentence, usize) {
    let text = Vec::from_iter(tokens.iter().map(|(word, _)| word.as_str())).join(" ");
    let mut sentence = Sentence::of_tokens(tokens);
    (sentence.text, sentence.features, sentence.block) = (text, features, Some(Arc::new(block)));
    (sentence, line)
}

impl<R: io::Read> Sentences<R> {
    fn next_with_line(&mut self) -> Result<Option<(Sentence, usize)>, InputError> {
        loop {
            if let Some((text, line)) = self.prose.ready.pop_front() {
                return Ok(Some((Sentence::new(text), line)));
            }
            match self.lines.next() {
                Some(Ok(line)) => {
                    let number = line.number;
                    let pushed = self
                        .push(line)
                        .map_err(|it| InputError(InputFailure::Malformed(number, it)))?;
                    if pushed.is_some() {
                        return Ok(pushed);
                    }
                }
                Some(Err(error)) => {
                    // The unfinished sentence may lack its end, so it is dropped.
                    (self.prose, self.conllu) = Default::default();
                    return Err(InputError(InputFailure::Unreadable(error)));
                }
                None => {
                    self.prose.end();
                    if self.prose.ready.is_empty() {
                        return Ok(self.conllu.end().map(of_conllu));
                    }
                }
            }
        }
    }
}

impl<R: io::Read> Iterator for Sentences<R> {
    type Item = Result<Sentence, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_with_line().transpose()?.map(|(sentence, line)| {
            let sentence = sentence.exact(self.is_exact);
            if self.has_lines { sentence.on_line(line) } else { sentence }
        }))
    }
}

impl<R> fmt::Debug for Sentences<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").field("format", &self.format).finish_non_exhaustive()
    }
}

/// Either a malformed line, after which reading goes on with the next sentence, or input that
/// cannot be read any further.
#[derive(Debug)]
pub struct InputError(InputFailure);

#[derive(Debug)]
enum InputFailure {
    Malformed(usize, String),
    Unreadable(io::Error),
}

impl InputError {
    /// The number of the malformed line, from 1. If there is none, then
    /// [`source`](std::error::Error::source) is an [`io::Error`], and no sentence follows.
    pub fn line(&self) -> Option<usize> {
        match self.0 {
            InputFailure::Malformed(line, _) => Some(line),
            InputFailure::Unreadable(_) => None,
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            InputFailure::Malformed(line, complaint) => write!(f, "line {line}: {complaint}"),
            InputFailure::Unreadable(_) => f.write_str("cannot read the sentences"),
        }
    }
}

impl std::error::Error for InputError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0 {
            InputFailure::Malformed(..) => None,
            InputFailure::Unreadable(error) => Some(error),
        }
    }
}
