//! The answer of `gidlp parse` to one sentence.

use std::io::{self, BufWriter, Write};
use std::time::Instant;

use anstyle::Style;

use super::Args;
use super::input::InputSentence;
use super::output::AnswerPart;
use super::paths::MissingPaths;
use super::unknown::{Suggestions, warnings};
use crate::wording::{counted, paint, parses};
use crate::{CommandFailure, Console, Status};
use gidlp::{
    Diagnostic, Document, Forest, Format, InputFormat, Meaning, MeaningError, OutputOptions,
    Parser, Severity, Tree, Words, printable,
};

/// The most changed tokens that are named for one sentence, so that the note stays a line or two.
const MOST_NAMED: usize = 8;

/// The most trees of a sentence whose pictures are compared to find two that look the same. It is
/// the default of `--max-trees`, and keeps `--max-trees all` from holding every tree in memory.
const MOST_COMPARED: usize = 10;

/// The most characters of a sentence in the title over its pictures, which is two lines of a
/// terminal.
const MOST_IN_TITLE: usize = 160;

/// The most rules that `--stats` names, and the most characters of each, so that each takes one
/// line.
const MOST_COSTLY: usize = 3;
const MOST_IN_RULE: usize = 72;

/// What all sentences share.
pub(super) struct Job<'a> {
    pub args: &'a Args,
    pub console: &'a Console,
    pub options: OutputOptions,
    pub shows_progress: bool,
    /// Whether the grammar has weights and `--prune` is off.
    pub could_prune: bool,
    pub missing: MissingPaths,
    /// Whether every unknown word gets suggestions, and not only the first few.
    pub suggests_always: bool,
    pub suggestions: &'a Suggestions,
}

struct Responder<'a> {
    job: &'a Job<'a>,
    input: &'a InputSentence,
    emit: &'a mut dyn FnMut(AnswerPart),
}

impl Job<'_> {
    pub fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: Result<InputSentence, CommandFailure>,
        emit: &mut dyn FnMut(AnswerPart),
    ) {
        match input {
            Ok(ref input) => Responder { job: self, input, emit }.give(parser),
            Err(failure) => emit(AnswerPart::Failure(failure)),
        }
    }
}

impl Responder<'_> {
    fn give(&mut self, parser: &mut Parser<'_>) {
        let (args, started) = (self.job.args, Instant::now());
        let parse = || parser.parse_sentence(&self.input.sentence);
        let Job { shows_progress, could_prune, .. } = *self.job;
        let parsed = super::progress::watching(self.place(), shows_progress, could_prune, parse);
        let elapsed = started.elapsed();
        let (words, trace, stats, count) = match &parsed {
            Ok(it) => (it.words(), it.trace(), it.stats(), it.count().to_string()),
            Err(it) => (it.words(), it.trace(), it.stats(), "limit".to_owned()),
        };
        // The status is sent first, so that it counts even if stdout is closed before the rest is
        // written.
        match &parsed {
            Ok(forest) if !forest.count().is_zero() => {}
            Ok(_) => (self.emit)(AnswerPart::Status(Status::Findings)),
            Err(_) => (self.emit)(AnswerPart::Status(Status::Failed)),
        }
        self.note_reading(words);
        trace.iter().for_each(|line| self.eprint(format!("{}\n", printable(line))));
        match (args.format, &parsed) {
            _ if args.count => self.print(format!("{count}\n")),
            (Format::Json, Ok(forest)) => self.json(|out, it| forest.write_json(out, it)),
            (Format::Json, Err(error)) => self.json(|out, _| error.write_json(out)),
            (Format::Conllu, parsed) => self.conllu(parsed.as_ref().ok(), words),
            (Format::Meaning, Ok(forest)) if args.distinct => self.distinct(forest, &count),
            (_, parsed) => {
                self.title(&count);
                match parsed {
                    Ok(forest) if args.ambiguity => self.choices(forest),
                    Ok(forest) => self.trees(forest, &count),
                    Err(_) => {}
                }
            }
        }
        if let Ok(forest) = &parsed
            && args.fragments
            && !args.count
            && args.format != Format::Conllu
        {
            self.fragments(forest);
        }
        match &parsed {
            Ok(_) if words.unknown().len() > 0 => self.name_unknown_words(words),
            Ok(forest) if forest.count().is_zero() => self.explain(forest),
            Ok(_) => {}
            Err(error) => self.report(error.diagnostic()),
        }
        if args.stats {
            let (active, passive) = (stats.active_edges(), stats.passive_edges());
            self.eprint(format!(
                "stats: {}{active} active edges, {passive} passive edges, {} attempts, {elapsed:.1?}\n",
                self.place(),
                stats.attempts(),
            ));
            let method = parsed.as_ref().map_or_else(|it| it.method(), Forest::method);
            self.eprint(format!("       parsed {}\n", printable(&method)));
            let rules = parsed.as_ref().map_or_else(|it| it.costly_rules(), Forest::costly_rules);
            for (rule, attempts) in rules.into_iter().take(MOST_COSTLY) {
                let share = 100 * attempts / stats.attempts().max(1);
                let text: Vec<_> = rule.file_text()[rule.range()].split_whitespace().collect();
                let text: String = text.join(" ").chars().take(MOST_IN_RULE).collect();
                let line = format!("{share:>5}% {}:{}: {text}", rule.file(), rule.start().0);
                self.eprint(format!("{}\n", printable(&line)));
            }
        }
        parsed.into_iter().for_each(|forest| parser.recycle(forest));
    }

    fn print(&mut self, text: String) {
        (self.emit)(AnswerPart::Stdout(text.into_bytes()));
    }

    fn eprint(&mut self, text: String) {
        (self.emit)(AnswerPart::Stderr(text));
    }

    /// Which sentence a message is about, if there are several.
    fn place(&self) -> String {
        match self.input.sentence.line() {
            Some(line) => format!("line {line}: "),
            None if self.job.args.sentences.len() > 1
                || self.job.args.corpus.input_format == InputFormat::Text =>
            {
                format!("sentence {}: ", self.input.number)
            }
            None => String::new(),
        }
    }

    fn say(&mut self, severity: Severity, message: &str) {
        let message = self.place() + message;
        self.eprint(severity.heading(None, &message, self.job.console.stderr_color));
    }

    fn fail(&mut self, error: &dyn std::error::Error) {
        (self.emit)(AnswerPart::Status(Status::Failed));
        self.say(Severity::Error, &error.to_string());
    }

    fn report(&mut self, diagnostic: &Diagnostic) {
        self.eprint(self.job.console.human(&diagnostic.clone().prefixed(&self.place())));
    }

    fn note_reading(&mut self, words: &Words) {
        if let Some(warning) = &self.input.warning {
            let color = self.job.console.stderr_color;
            self.eprint(Severity::Warning.heading(Some("legacy-encoding"), warning, color));
        }
        let mut changes = words.changes();
        let named = Vec::from_iter(changes.by_ref().take(MOST_NAMED)).join(", ");
        if !named.is_empty() {
            let more = if changes.next().is_some() { ", and more" } else { "" };
            self.say(Severity::Note, &format!("{named}{more} (--exact turns this off)"));
        }
    }

    fn name_unknown_words(&mut self, words: &Words) {
        let (job, place) = (self.job, self.place());
        if job.suggests_always || job.suggestions.is_used_up() {
            self.eprint(warnings(words, &place, job.suggests_always, job.console));
        } else {
            (self.emit)(AnswerPart::Unknown(Box::new(words.clone()), place));
        }
    }

    /// Says why the sentence has no parse, or at least that it has none.
    fn explain(&mut self, forest: &Forest<'_>) {
        let args = self.job.args;
        if args.why || self.input.sentence.line().is_none() {
            let why = forest.why();
            why.iter().flat_map(|why| why.diagnostics()).for_each(|reason| self.report(reason));
        } else if !args.count && !matches!(args.format, Format::Tree | Format::Json) {
            self.say(Severity::Note, "no parse; --why gives the reason");
        }
    }

    /// The line over the pictures of a sentence.
    fn title(&mut self, count: &str) {
        if self.job.args.format == Format::Tree {
            let mut words = Vec::from_iter(self.input.sentence.text().split_whitespace()).join(" ");
            if let Some((end, _)) = words.char_indices().nth(MOST_IN_TITLE) {
                words.replace_range(end.., "…");
            }
            let words =
                paint(printable(&words), Style::new().bold(), self.job.console.stdout_color);
            let gap = if self.input.number > 1 { "\n" } else { "" };
            self.print(format!("{gap}{words}: {}\n", parses(count)));
        }
    }

    fn trees(&mut self, forest: &Forest<'_>, count: &str) {
        let args = self.job.args;
        let (mut drawn, mut reported, mut shown) = (Vec::new(), Vec::new(), 0);
        for tree in forest.try_trees().take(args.max_trees) {
            let tree = match tree {
                Ok(tree) => tree,
                Err(error) => return self.fail(&error),
            };
            shown += 1;
            if args.format == Format::Meaning {
                self.meaning(tree.meaning(), &mut reported);
                continue;
            }
            self.tree(tree, &mut drawn);
        }
        if shown == args.max_trees && shown > 0 && count != shown.to_string() {
            let note = format!("showing {shown} of {}; --max-trees gives more", parses(count));
            self.say(Severity::Note, &note);
        } else if forest.count().is_infinite() && shown < args.max_trees {
            let note = "of infinitely many parses, these are the ones without a cycle";
            self.say(Severity::Note, note);
        }
    }

    /// Prints the best tree, or else the fragments, or else no tree. A scorer needs every sentence
    /// of the input, whatever came of it.
    fn conllu(&mut self, forest: Option<&Forest<'_>>, words: &Words) {
        let best = forest.and_then(|forest| match forest.fragments() {
            Some(fragments) => {
                Some(fragments.map(|it| it.tree().clone()).map_err(|it| it.message().to_owned()))
            }
            None => Some(forest.try_trees().next()?.map_err(|error| error.to_string())),
        });
        match best {
            Some(Ok(tree)) => return self.tree(tree, &mut Vec::new()),
            Some(Err(limit)) => {
                (self.emit)(AnswerPart::Status(Status::Failed));
                self.say(Severity::Error, &limit);
            }
            None => {}
        }
        self.print(words.to_flat_conllu(self.input.number));
    }

    /// Prints a meaning. If there is none, it says why, unless that reason is among those
    /// `reported`.
    fn meaning(&mut self, meaning: Result<Meaning, MeaningError>, reported: &mut Vec<String>) {
        match meaning {
            Ok(meaning) => {
                self.print(format!("{}\n", printable(&meaning.to_string())));
                let warning = "this meaning gives arguments to a formula; see `gidlp explain applied-formula`";
                if meaning.applies_formula() && !reported.iter().any(|own| own == warning) {
                    self.say(Severity::Warning, warning);
                    reported.push(warning.to_owned());
                }
            }
            Err(error) if reported.contains(&error.to_string()) => {}
            Err(error) => {
                let status = if error.is_limit() { Status::Failed } else { Status::Findings };
                (self.emit)(AnswerPart::Status(status));
                self.report(error.diagnostic());
                reported.push(error.to_string());
            }
        }
    }

    fn distinct(&mut self, forest: &Forest<'_>, count: &str) {
        let mut found = 0;
        for meaning in forest.meanings() {
            found += usize::from(meaning.is_ok());
            self.meaning(meaning, &mut Vec::new());
        }
        if count != found.to_string() {
            self.say(Severity::Note, &format!("{}, {}", parses(count), counted(found, "meaning")));
        }
    }

    fn tree(&mut self, tree: Tree, drawn: &mut Vec<(String, Tree)>) {
        let format = self.job.args.format;
        if self.job.args.show.is_some() {
            self.job.missing.add(&tree, &self.job.options);
        }
        if format.is_document() {
            return (self.emit)(AnswerPart::Tree(Box::new(tree), self.input.number));
        }
        match Document::new(format, &self.job.options).add(&tree, self.input.number) {
            Ok(picture) if format == Format::Tree => self.draw(tree, picture, drawn),
            Ok(lines) if format == Format::Igt => self.print(lines + "\n"),
            Ok(line) => self.print(line),
            Err(error) => {
                (self.emit)(AnswerPart::Failure(CommandFailure::Message(error.to_string())))
            }
        }
    }

    fn choices(&mut self, forest: &Forest<'_>) {
        forest.choices().iter().for_each(|choice| self.print(format!("\n{choice}")));
        if forest.count().is_infinite() {
            let note = "infinitely many parses have no shares, and their cycle is not shown; `gidlp check` finds it";
            self.say(Severity::Note, note);
        }
    }

    fn fragments(&mut self, forest: &Forest<'_>) {
        if self.job.args.format == Format::Meaning && forest.count().is_zero() {
            return self
                .say(Severity::Note, "fragments have no meaning; another --format shows them");
        }
        match forest.fragments() {
            None => {}
            Some(Err(limit)) => {
                (self.emit)(AnswerPart::Status(Status::Failed));
                self.report(&limit.prefixed("no fragments: "));
            }
            Some(Ok(fragments)) => {
                if self.job.args.format != Format::Json && self.job.args.max_trees > 0 {
                    self.tree(fragments.tree().clone(), &mut Vec::new());
                }
                if !fragments.are_fewest() {
                    self.say(Severity::Note, "there are too many phrases with gaps, so the fragments are the fewest without");
                }
            }
        }
    }

    /// Prints a picture. If an earlier tree was `drawn` just like it, a note says how the two
    /// differ.
    fn draw(&mut self, tree: Tree, picture: String, drawn: &mut Vec<(String, Tree)>) {
        let heading = tree.heading().map_or(String::new(), |text| text + "\n");
        self.print(format!("\n{heading}{picture}"));
        if drawn.len() == MOST_COMPARED {
            return;
        }
        let tree = if self.job.args.domains { tree.domains() } else { tree };
        if let Some(earlier) = drawn.iter().position(|own| own.0 == picture)
            && let Some(contrast) = drawn[earlier].1.contrast(&tree)
        {
            let (first, second) = (earlier + 1, drawn.len() + 1);
            let note = format!("parses {first} and {second} look the same, but\n{contrast}");
            self.say(Severity::Note, &note);
        }
        drawn.push((picture, tree));
    }

    fn json(&mut self, write: impl FnOnce(&mut dyn Write, &OutputOptions) -> io::Result<()>) {
        let options = &self.job.options;
        let mut out = BufWriter::new(&mut *self);
        let written = write(&mut out, options).and(out.flush());
        drop(out);
        written.unwrap_or_else(|error| self.fail(&error));
    }
}

impl Write for Responder<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.emit)(AnswerPart::Stdout(bytes.to_vec()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
