//! Where the sentences of `gidlp parse` come from.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use gidlp_syntax::Lines;

use super::Args;
use crate::cli::parsing::legacy_warning;
use crate::cli::{Console, Failure, Status, files};
use crate::{Grammar, Sentence, Severity, Suite};

pub(super) struct Input {
    /// It has a line unless it is an argument.
    pub sentence: Sentence,
    /// Among the sentences, from 1.
    pub number: usize,
    /// About its file, once.
    pub warning: Option<String>,
}

type Inputs<'a> = Box<dyn Iterator<Item = Result<Input, Failure>> + Send + 'a>;

/// The sentences, each read when it is asked for. None follows a failure.
pub(super) fn sentences<'a>(
    args: &'a Args,
    grammar: &'a Grammar,
    console: &Console,
) -> Result<Inputs<'a>, Failure> {
    if !args.sentences.is_empty() {
        let input = |(text, number): (&String, _)| {
            Ok(Input { sentence: Sentence::new(text).exact(args.exact), number, warning: None })
        };
        return Ok(Box::new(args.sentences.iter().zip(1..).map(input)));
    }
    if let Some(path) = args.input.as_deref().filter(|path| files::is_suite(path)) {
        let input = |(sentence, number): (Sentence, _)| {
            Ok(Input { sentence: sentence.exact(args.exact), number, warning: None })
        };
        return Ok(Box::new(
            Suite::from_file(path)?.sentences(grammar).into_iter().zip(1..).map(input),
        ));
    }
    let (path, reader): (_, Box<dyn Read + Send>) = match args.input.as_deref() {
        Some(path) if path != "-" => {
            (path, Box::new(File::open(path).map_err(|e| Failure::file("read", path, &e))?))
        }
        _ => {
            if io::stdin().is_terminal() {
                let end = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
                console.say(Severity::Note, &format!("type a sentence a line; {end} ends"));
            }
            (Path::new("stdin"), Box::new(io::stdin()))
        }
    };
    let lines = Lines::new(reader);
    // DOS ends a file with U+001A.
    let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || c == '\u{1A}');
    let lines = lines.filter(move |line| !line.as_ref().is_ok_and(|l| is_blank(&l.text)));
    let mut has_warned = false;
    Ok(Box::new(lines.zip(1..).map(move |(line, number)| {
        let line = line.map_err(|error| Failure::file("read", path, &error))?;
        let warns = line.legacy && !std::mem::replace(&mut has_warned, true);
        let warning = warns.then(|| legacy_warning(path, line.number));
        let sentence = Sentence::new(line.text).exact(args.exact).on_line(line.number);
        Ok(Input { sentence, number, warning })
    })))
}

/// After a rejection, points out arguments that were hardly meant as sentences.
pub(super) fn advise(args: &Args, status: Status, console: &Console) {
    let advice = match &args.sentences[..] {
        _ if status != Status::Findings => return,
        [only] if Path::new(only).is_file() => {
            format!("to parse the lines of that file, write `--input {only}`")
        }
        [_, _, ..] if !args.sentences.iter().any(|text| text.contains(char::is_whitespace)) => {
            "each argument is a sentence of its own; put the words of one in quotes".to_owned()
        }
        _ => return,
    };
    console.say(Severity::Note, &advice);
}
