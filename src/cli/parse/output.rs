//! Writing the answers of `gidlp parse`, in order.

use std::io::{BufWriter, Stdout, Write};

use crate::Tree;
use crate::base::diagnostic::Severity;
use crate::cli::batch::Sink;
use crate::cli::{Console, Failure, Status};
use crate::render::{Caption, Document, Refusal};

/// A part of the answer to a sentence.
pub(super) enum Piece {
    Stdout(String),
    Stderr(String),
    /// For the document.
    Tree(Box<(Tree, Caption)>),
    Status(Status),
    /// The input could not be read further.
    Failure(Failure),
}

pub(super) struct Output<'a> {
    stdout: BufWriter<Stdout>,
    document: Option<Box<dyn Document>>,
    status: Status,
    console: &'a Console,
}

impl<'a> Output<'a> {
    pub fn begin(
        document: Option<Box<dyn Document>>,
        console: &'a Console,
    ) -> Result<Self, Failure> {
        let mut stdout = console.stdout();
        stdout.write_all(document.as_ref().map_or("", |document| document.begin()).as_bytes())?;
        Ok(Self { stdout, document, status: Status::Success, console })
    }

    /// Closes the document, and gives the worst status of any sentence.
    pub fn end(&mut self) -> Result<Status, Failure> {
        if let Some(document) = &mut self.document {
            self.stdout.write_all(document.end().as_bytes())?;
        }
        self.stdout.flush()?;
        if let Some(note) = self.document.as_ref().and_then(|document| document.note()) {
            self.console.say(Severity::Note, note);
        }
        Ok(self.status)
    }

    fn add(&mut self, tree: &Tree, caption: &Caption) -> Result<(), Failure> {
        let Some(document) = &mut self.document else { return Ok(()) };
        let Caption { sentence, parse, .. } = *caption;
        match document.add(tree, caption) {
            Ok(text) => Ok(self.stdout.write_all(text.as_bytes())?),
            Err(Refusal::Tree(reason)) => {
                let message = format!("sentence {sentence}: parse {parse} is left out: {reason}");
                self.take(Piece::Failure(Failure::Message(message)))
            }
            Err(Refusal::Full(reason)) => {
                self.end()?;
                let rest = format!("it ends before parse {parse} of sentence {sentence}");
                Err(Failure::Message(format!("{reason}; {rest}")))
            }
        }
    }
}

impl Sink for Output<'_> {
    type Piece = Piece;

    fn weight(piece: &Piece) -> usize {
        match piece {
            Piece::Stdout(text) | Piece::Stderr(text) => text.capacity(),
            Piece::Tree(both) => 200 * (both.0.nodes.len() + both.0.values.len()),
            Piece::Status(_) | Piece::Failure(_) => 0,
        }
    }

    fn take(&mut self, piece: Piece) -> Result<(), Failure> {
        match piece {
            Piece::Stdout(text) => self.stdout.write_all(text.as_bytes())?,
            Piece::Stderr(text) => {
                self.stdout.flush()?;
                self.console.eprint(&text);
            }
            Piece::Tree(both) => self.add(&both.0, &both.1)?,
            Piece::Status(status) => self.status = self.status.max(status),
            Piece::Failure(failure) => {
                self.stdout.flush()?;
                self.status = self.status.max(failure.report(self.console));
            }
        }
        Ok(())
    }

    fn pause(&mut self) -> Result<(), Failure> {
        Ok(self.stdout.flush()?)
    }
}
