//! Writing the answers of `gidlp parse`, in order.

use std::io::{BufWriter, Stdout, Write};

use super::unknown::Suggestions;
use crate::batch::Sink;
use crate::{CommandFailure, Console, Status};
use gidlp::{Document, Severity, Tree, Words};

/// A part of the answer to a sentence.
pub(super) enum AnswerPart {
    Stdout(Vec<u8>),
    Stderr(String),
    /// A tree for a format that puts all trees in one document, with the number of its sentence.
    Tree(Box<Tree>, usize),
    /// A sentence with unknown words, and its place in the input. They may get suggestions.
    Unknown(Box<Words>, String),
    Status(Status),
    /// The input could not be read further, or has a malformed line.
    Failure(CommandFailure),
}

pub(super) struct TreeOutput<'a> {
    stdout: BufWriter<Stdout>,
    document: Document,
    status: Status,
    suggestions: &'a Suggestions,
    console: &'a Console,
}

impl<'a> TreeOutput<'a> {
    pub fn begin(
        document: Document,
        suggestions: &'a Suggestions,
        console: &'a Console,
    ) -> Result<Self, CommandFailure> {
        let mut stdout = console.stdout();
        stdout.write_all(document.begin().as_bytes())?;
        Ok(Self { stdout, document, status: Status::Success, suggestions, console })
    }

    /// Closes the document, and gives the worst status of any sentence.
    pub fn end(&mut self) -> Status {
        let written = self.stdout.write_all(self.document.end().as_bytes());
        if let Err(error) = written.and_then(|()| self.stdout.flush()) {
            self.status = self.status.max(CommandFailure::from(error).report(self.console));
        } else if let Some(note) = self.document.note() {
            self.console.say(Severity::Note, note);
        }
        self.status
    }

    fn add(&mut self, tree: &Tree, sentence: usize) -> Result<(), CommandFailure> {
        match self.document.add(tree, sentence) {
            Ok(text) => Ok(self.stdout.write_all(text.as_bytes())?),
            Err(error) if error.is_full() => {
                self.end();
                Err(CommandFailure::Message(error.to_string()))
            }
            Err(error) => {
                self.take(AnswerPart::Failure(CommandFailure::Message(error.to_string())))
            }
        }
    }
}

impl Sink for TreeOutput<'_> {
    type Piece = AnswerPart;

    fn weight(piece: &AnswerPart) -> usize {
        match piece {
            AnswerPart::Stdout(bytes) => bytes.capacity(),
            AnswerPart::Stderr(text) => text.capacity(),
            AnswerPart::Tree(tree, _) => tree.memory_usage(),
            AnswerPart::Unknown(words, _) => 2 * words.sentence().text().len(),
            AnswerPart::Status(_) | AnswerPart::Failure(_) => 0,
        }
    }

    fn take(&mut self, piece: AnswerPart) -> Result<(), CommandFailure> {
        match piece {
            AnswerPart::Stdout(bytes) => self.stdout.write_all(&bytes)?,
            AnswerPart::Stderr(text) => {
                self.stdout.flush()?;
                self.console.eprint(&text);
            }
            AnswerPart::Unknown(words, place) => {
                self.take(AnswerPart::Stderr(self.suggestions.next(&words, &place, self.console)))?;
            }
            AnswerPart::Tree(tree, sentence) => self.add(&tree, sentence)?,
            AnswerPart::Status(status) => self.status = self.status.max(status),
            AnswerPart::Failure(failure) => {
                self.stdout.flush()?;
                self.status = self.status.max(failure.report(self.console));
            }
        }
        Ok(())
    }

    fn pause(&mut self) -> Result<(), CommandFailure> {
        Ok(self.stdout.flush()?)
    }

    fn status(&self) -> Status {
        self.status
    }
}
