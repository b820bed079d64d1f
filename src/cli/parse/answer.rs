//! The answer of `gidlp parse` to one sentence.

use std::time::Instant;

use anstyle::Style;
use serde_json::json;

use super::input::Input;
use super::output::Piece;
use super::{Args, Format};
use crate::base::diagnostic::render::{heading, human, paint};
use crate::base::diagnostic::{Finding, LineIndex, Severity};
use crate::base::printable::printable;
use crate::cli::contrast::contrast;
use crate::cli::parsing::{self, Parsed, parses};
use crate::cli::{Console, Failure, Status};
use crate::parse::forest::MAX_TREE_NODES;
use crate::parse::sentence::{Lexicon, Sentence, abbreviate};
use crate::render::terminal::{self, Screen};
use crate::render::{self, Caption};
use crate::{Grammar, Parser, Tree};

/// The most unknown words, and the most changed tokens, that are named for one sentence.
const MOST_NAMED: usize = 8;

/// The most trees of a sentence whose pictures are compared.
const MOST_COMPARED: usize = 10;

/// What all sentences share.
pub(super) struct Job<'a> {
    pub args: &'a Args,
    pub console: &'a Console,
    pub screen: Screen,
    pub grammar: &'a Grammar,
    pub lexicon: Lexicon<'a>,
    pub lines: LineIndex<'a>,
}

struct Answer<'a, 'g> {
    job: &'a Job<'g>,
    input: &'a Input,
    sentence: &'a Sentence,
    emit: &'a mut dyn FnMut(Piece),
}

impl Job<'_> {
    pub fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: Result<Input, Failure>,
        emit: &mut dyn FnMut(Piece),
    ) {
        match input {
            Ok(ref input) => {
                let sentence = &self.lexicon.read(&input.text, self.args.exact);
                Answer { job: self, input, sentence, emit }.give(parser);
            }
            Err(failure) => emit(Piece::Failure(failure)),
        }
    }
}

impl Answer<'_, '_> {
    fn give(&mut self, parser: &mut Parser<'_>) {
        let args = self.job.args;
        self.note_reading();
        let started = Instant::now();
        let parsed = parsing::parse(parser, self.sentence, &mut |line| {
            (self.emit)(Piece::Stderr(format!("{}\n", printable(line))));
        });
        let (count, elapsed) = (parsed.count(), started.elapsed());
        match args.format {
            _ if args.count => self.print(format!("{count}\n")),
            Format::Json => self.json(&parsed, &count),
            _ => self.trees(&parsed, &count),
        }
        match &parsed {
            Parsed::Unknown => self.name_unknown_words(),
            Parsed::Stopped(finding, _) => self.report((**finding).clone()),
            Parsed::Forest(..) if count == "0" => self.explain(&parsed),
            Parsed::Forest(..) => {}
        }
        if args.stats {
            let (place, stats) = (self.place(), parsed.stats());
            (self.emit)(Piece::Stderr(format!(
                "stats: {place}{} active edges, {} passive edges, {} attempts, {elapsed:.1?}\n",
                stats.active_edges, stats.passive_edges, stats.attempts,
            )));
        }
        match parsed {
            Parsed::Stopped(..) => (self.emit)(Piece::Status(Status::Failed)),
            _ if count == "0" => (self.emit)(Piece::Status(Status::Findings)),
            _ => {}
        }
        parsed.recycle(parser);
    }

    fn print(&mut self, text: String) {
        (self.emit)(Piece::Stdout(text));
    }

    /// Which sentence a message is about, if there are several.
    fn place(&self) -> String {
        match self.input.line {
            Some(line) => format!("line {line}: "),
            None if self.job.args.sentences.len() > 1 => {
                format!("sentence {}: ", self.input.number)
            }
            None => String::new(),
        }
    }

    fn say(&mut self, severity: Severity, message: &str) {
        let message = self.place() + message;
        (self.emit)(Piece::Stderr(heading(
            severity,
            None,
            &message,
            self.job.console.stderr_color,
        )));
    }

    fn report(&mut self, mut finding: Finding) {
        finding.message.insert_str(0, &self.place());
        (self.emit)(Piece::Stderr(human(&finding, &self.job.lines, self.job.console.stderr_color)));
    }

    fn note_reading(&mut self) {
        if let Some(warning) = &self.input.warning {
            let color = self.job.console.stderr_color;
            (self.emit)(Piece::Stderr(heading(
                Severity::Warning,
                Some("legacy-encoding"),
                warning,
                color,
            )));
        }
        let mut changes = self.sentence.changes();
        let named: Vec<_> =
            changes.by_ref().take(MOST_NAMED).map(|text| abbreviate(&text)).collect();
        if !named.is_empty() {
            let more = if changes.next().is_some() { ", and more" } else { "" };
            self.say(
                Severity::Note,
                &format!("{}{more} (--exact turns this off)", named.join(", ")),
            );
        }
    }

    fn name_unknown_words(&mut self) {
        let unknown = self.sentence.unknown();
        for word in unknown.iter().take(MOST_NAMED) {
            self.say(Severity::Warning, &self.job.lexicon.complain(word));
        }
        if let Some(more @ 1..) = unknown.len().checked_sub(MOST_NAMED) {
            self.say(Severity::Warning, &format!("{more} more of its words are unknown"));
        }
    }

    /// Says why the sentence has no parse, or at least that it has none.
    fn explain(&mut self, parsed: &Parsed<'_>) {
        let args = self.job.args;
        if args.why || self.input.line.is_none() {
            let findings =
                args.parsing.why_no_parse(self.job.grammar, self.sentence, parsed.stats());
            findings.into_iter().for_each(|finding| self.report(finding));
        } else if !args.count && !matches!(args.format, Format::Tree | Format::Json) {
            self.say(Severity::Note, "no parse; --why gives the reason");
        }
    }

    /// Calls `each` on the trees that were asked for, with their numbers, and gives how many.
    fn each_tree(
        &mut self,
        parsed: &Parsed<'_>,
        mut each: impl FnMut(&mut Self, Tree, usize),
    ) -> usize {
        let args = self.job.args;
        let numbered = parsed.trees().take(args.max_trees).zip(1..);
        numbered.fold(0, |_, (tree, number)| {
            each(self, if args.domains { tree.domains() } else { tree }, number);
            number
        })
    }

    fn trees(&mut self, parsed: &Parsed<'_>, count: &str) {
        let (args, screen) = (self.job.args, self.job.screen);
        let sentence = self.input.number;
        if args.format == Format::Tree {
            let words = self.input.text.split_whitespace().collect::<Vec<_>>().join(" ");
            let words = paint(printable(&abbreviate(&words)), Style::new().bold(), screen.color);
            let gap = if sentence > 1 { "\n" } else { "" };
            self.print(format!("{gap}{words}: {}\n", parses(count)));
        }
        let mut drawn = Vec::new();
        let shown = self.each_tree(parsed, |answer, tree, parse| {
            let caption = || Caption { sentence, parse, count: count.to_owned() };
            match args.format {
                Format::Discbracket => answer.print(format!("{tree}\n")),
                Format::Tree => {
                    let heading = caption().heading().map_or(String::new(), |text| text + "\n");
                    let picture = terminal::draw(&tree, screen);
                    answer.print(format!("\n{heading}{picture}"));
                    if parse <= MOST_COMPARED {
                        answer.tell_apart(&drawn, &picture, &tree);
                        drawn.push((picture, tree));
                    }
                }
                _ => (answer.emit)(Piece::Tree(Box::new((tree, caption())))),
            }
        });
        if shown == args.max_trees && shown > 0 && count != shown.to_string() {
            let note = format!("showing {shown} of {}; --max-trees gives more", parses(count));
            self.say(Severity::Note, &note);
        } else if count == "inf" && shown < args.max_trees {
            self.say(
                Severity::Note,
                "of infinitely many parses, these are the ones without a cycle",
            );
        } else if shown < args.max_trees
            && !matches!(count, "inf" | "limit")
            && count != shown.to_string()
        {
            let message =
                format!("parse {} has more than the limit of {MAX_TREE_NODES} nodes", shown + 1);
            self.say(Severity::Error, &message);
            (self.emit)(Piece::Status(Status::Failed));
        }
    }

    /// Says how `tree` differs from one that was `drawn` before with the same picture.
    fn tell_apart(&mut self, drawn: &[(String, Tree)], picture: &str, tree: &Tree) {
        let Some(earlier) = drawn.iter().position(|own| own.0 == picture) else { return };
        let (numbers, Job { grammar, lines, .. }) = ([earlier + 1, drawn.len() + 1], self.job);
        if let Some(contrast) = contrast([&drawn[earlier].1, tree], numbers, grammar, lines) {
            let message =
                format!("parses {} and {} look the same, but\n{contrast}", numbers[0], numbers[1]);
            self.say(Severity::Note, &message);
        }
    }

    /// The object is written in pieces, since its trees may have no end.
    fn json(&mut self, parsed: &Parsed<'_>, count: &str) {
        self.print(format!(
            r#"{{"sentence":{},"words":{},"count":"{count}","unknown_words":{},"trees":["#,
            json!(self.input.text.trim()),
            json!(self.sentence.texts().collect::<Vec<_>>()),
            json!(self.sentence.unknown()),
        ));
        self.each_tree(parsed, |answer, tree, number| {
            let tree =
                render::json::tree(&tree, &answer.job.grammar.analysed().model, &answer.job.lines);
            answer.print(format!("{}{tree}", if number > 1 { "," } else { "" }));
        });
        let stats = parsed.stats();
        let stats = json!({
            "active_edges": stats.active_edges,
            "passive_edges": stats.passive_edges,
            "attempts": stats.attempts,
        });
        self.print(format!("],\"stats\":{stats}}}\n"));
    }
}
