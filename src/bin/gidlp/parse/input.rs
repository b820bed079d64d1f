//! Where the sentences of `gidlp parse` come from.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use super::Args;
use crate::corpus::failure;
use crate::parsing::legacy_warning;
use crate::{CommandFailure, Console, Status, files};
use gidlp::{Grammar, InputFormat, Sentence, Severity, Suite};

pub(super) struct InputSentence {
    /// It has a line number unless it was given as an argument.
    pub sentence: Sentence,
    /// Its number among the sentences, from 1.
    pub number: usize,
    /// A warning about its file's encoding. Only the first sentence that it concerns has it.
    pub warning: Option<String>,
}

type Inputs<'a> = Box<dyn Iterator<Item = Result<InputSentence, CommandFailure>> + Send + 'a>;

/// The sentences, each read when it is asked for. They go on after a malformed line, and end after
/// any other failure.
pub(super) fn sentences<'a>(
    args: &'a Args,
    grammar: &'a Grammar,
    console: &Console,
) -> Result<Inputs<'a>, CommandFailure> {
    args.corpus.check()?;
    if !args.sentences.is_empty() {
        return Ok(Box::new(arguments(args, grammar).into_iter()));
    }
    if let Some(path) = args.input.as_deref().filter(|path| files::is_suite(path))
        && args.corpus.input_format == InputFormat::Lines
    {
        let input = |(sentence, number): (Sentence, _)| {
            Ok(InputSentence { sentence: sentence.exact(args.corpus.exact), number, warning: None })
        };
        return Ok(Box::new(
            Suite::from_file(path)?.sentences(grammar).into_iter().zip(1..).map(input),
        ));
    }
    let (path, reader): (_, Box<dyn Read + Send>) = match args.input.as_deref() {
        Some(path) if path != "-" => {
            (path, Box::new(File::open(path).map_err(|e| CommandFailure::file("read", path, &e))?))
        }
        _ => {
            if is_typed(args) {
                let end = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
                console.say(Severity::Note, &format!("type a sentence a line; {end} ends"));
            }
            (Path::new("stdin"), Box::new(io::stdin()))
        }
    };
    let mut sentences = args.corpus.read(reader, grammar);
    let (mut number, mut has_warned) = (0, false);
    Ok(Box::new(std::iter::from_fn(move || {
        let sentence = sentences.next()?;
        number += 1;
        Some(sentence.map_err(|error| failure(&error, path)).map(|sentence| {
            let legacy =
                sentences.legacy_line().filter(|_| !std::mem::replace(&mut has_warned, true));
            InputSentence {
                sentence,
                number,
                warning: legacy.map(|line| legacy_warning(path, line)),
            }
        }))
    })))
}

/// Whether someone types the sentences at a terminal.
pub(super) fn is_typed(args: &Args) -> bool {
    let reads_stdin = args.input.as_deref().is_none_or(|path| path == "-");
    args.sentences.is_empty() && reads_stdin && io::stdin().is_terminal()
}

/// Each argument is one sentence, or in another input format a text of its own.
fn arguments(args: &Args, grammar: &Grammar) -> Vec<Result<InputSentence, CommandFailure>> {
    let mut sentences = Vec::new();
    for (text, number) in args.sentences.iter().zip(1..) {
        if args.corpus.input_format == InputFormat::Lines {
            sentences.push(Ok(Sentence::new(text).exact(args.corpus.exact)));
            continue;
        }
        let name = format!("argument {number}");
        let own = args.corpus.read(text.as_bytes(), grammar).numbered(false);
        sentences.extend(own.map(|own| own.map_err(|error| failure(&error, Path::new(&name)))));
    }
    let input = |(sentence, number): (Result<_, _>, _)| {
        Ok(InputSentence { sentence: sentence?, number, warning: None })
    };
    sentences.into_iter().zip(1..).map(input).collect()
}

/// After a rejection, points out a likely mistake in the command line, such as a file name that was
/// given as a sentence.
pub(super) fn advise(args: &Args, status: Status, console: &Console) {
    let of_file = args.input.as_deref().and_then(|path| args.corpus.advice(path));
    let advice = match &args.sentences[..] {
        _ if status != Status::Findings => return,
        [] if let Some(advice) = of_file => advice.to_owned(),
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
