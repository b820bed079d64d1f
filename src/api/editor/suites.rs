//! The open suites: their diagnostics, and the readings of their words.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gidlp_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::testing::test_line;
use crate::base::diagnostic::{Finding, SourceLines};
use crate::base::interrupt;
use crate::base::sort::SortDyn;
use crate::base::source::{FileId, Location, Sources};
use crate::base::wording::{abbreviate, counted};
use crate::tools::editor::open_files::{File, OpenFiles, Revision};
use crate::tools::editor::{code, highlight, hover};
use crate::{Diagnostic, Grammar, Lookup, Parser, Place, Sentence, Severity, SuiteReport};

/// A sentence gets about a second of work in place of ten, so that it holds up no other for long.
const MAX_EDGES: u64 = Parser::DEFAULT_MAX_EDGES / 10;

/// A failure may have pages of trees or meanings, and an editor has room for this many lines.
const MOST_DETAILS: usize = 12;

/// "Go to definition" lists the entries of this many readings of a word.
const MOST_READINGS: usize = 100;

/// The grammars of the open suites, by the identity of their first file.
#[derive(Debug, Default)]
pub(super) struct Suites(BTreeMap<PathBuf, Tested>);

/// A grammar, and what is known of the lines that have been tested on it.
#[derive(Debug)]
struct Tested {
    revision: Revision,
    /// The error says why there is no grammar to test.
    grammar: Result<Grammar, (Complaint, Sources)>,
    /// By the text of the line, so that a line which only moves is not tested again.
    lines: FxHashMap<String, Outcome>,
}

#[derive(Debug)]
enum Outcome {
    Blank,
    Passed,
    Faulty(Complaint),
}

/// A finding that still lacks its place in the suite. Its labels are in the grammar's files.
#[derive(Debug)]
struct Complaint {
    finding: Finding,
    /// What to say at the place in the suite.
    label: String,
}

impl Complaint {
    fn new(severity: Severity, code: &'static str, message: String, label: &str) -> Self {
        Self { finding: Finding::other(severity, code, message), label: label.to_owned() }
    }

    fn unchecked(severity: Severity, message: String) -> Self {
        Self::new(severity, "unchecked-test", message, "neither passed nor failed")
    }

    fn at(&self, at: Location) -> Finding {
        let mut finding = self.finding.clone().label(at, &self.label);
        finding.labels.rotate_right(1);
        finding
    }
}

impl Suites {
    pub fn diagnostics(&mut self, open: &OpenFiles) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
        let suites = open.suites();
        let roots: Vec<_> = suites.iter().map(|suite| root(open, &suite.source().path)).collect();
        self.0.retain(|root, _| roots.contains(root));
        let each = suites.iter().map(|suite| {
            let path = &suite.source().path;
            (path.clone(), self.tested(open, path).run(suite))
        });
        each.collect()
    }

    pub fn hover(
        &mut self,
        open: &OpenFiles,
        path: &Path,
        offset: usize,
    ) -> Option<(Vec<String>, Option<Place>)> {
        let (place, lookups) = self.look_up(open, path, offset)?;
        Some((lookups.iter().map(describe).collect(), Some(place)))
    }

    /// The entries and rules that give the word at `offset` its readings, and those of its pieces.
    pub fn definitions(
        &mut self,
        open: &OpenFiles,
        path: &Path,
        offset: usize,
    ) -> Option<Vec<Place>> {
        let mut places = Vec::new();
        for lookup in self.look_up(open, path, offset)?.1 {
            for reading in lookup.readings().take(MOST_READINGS) {
                places.extend(reading.pieces().map(|piece| piece.place()).chain([reading.place()]));
            }
            places.extend(lookup.mentions());
        }
        let mut seen = FxHashSet::default();
        places.retain(|place| seen.insert((place.path().to_owned(), place.range())));
        Some(places)
    }

    /// The word at `offset`, and the readings of each word that the grammar takes it for.
    fn look_up(
        &mut self,
        open: &OpenFiles,
        path: &Path,
        offset: usize,
    ) -> Option<(Place, Vec<Lookup>)> {
        let suite = open.file(&open.identity(path))?;
        let text = Some(suite.text()).filter(|text| text.is_char_boundary(offset))?;
        let range = highlight::word_at(text, offset)?;
        let mut parser = self.tested(open, path).grammar.as_ref().ok()?.parser();
        let words = parser.read(&Sentence::new(&text[range.clone()]));
        let lookups: Vec<_> = words.iter().filter_map(|word| parser.lookup(word).ok()).collect();
        (!lookups.is_empty()).then(|| (suite.place(Span::new(range.start, range.end)), lookups))
    }

    /// The grammar of the suite at `path`. It is compiled again if one of its files has changed.
    fn tested(&mut self, open: &OpenFiles, path: &Path) -> &mut Tested {
        let root = root(open, path);
        self.0.retain(|_, tested| open.is_current(&tested.revision));
        self.0.entry(root).or_insert_with_key(|root| Tested::new(open, root))
    }
}

fn root(open: &OpenFiles, suite: &Path) -> PathBuf {
    open.identity(&suite.with_extension("gidlp"))
}

impl Tested {
    fn new(open: &OpenFiles, root: &Path) -> Self {
        let name = root.file_name().unwrap_or_default().display();
        let (lowered, revision) = open.lower(root);
        let grammar = match lowered.map(Grammar::unless_errors) {
            Ok(Ok(grammar)) => Ok(grammar),
            Ok(Err((errors, sources))) => {
                let count = counted(errors.len(), "error");
                let message = format!("this suite was not run, since {name} has {count}");
                let mut complaint = Complaint::unchecked(Severity::Warning, message);
                if let Some(at) = errors[0].at() {
                    complaint.finding = complaint.finding.label(at, &errors[0].message);
                }
                Err((complaint, sources))
            }
            Err(error) => {
                let message = match error.kind() {
                    // A browser has no files but the open ones.
                    ErrorKind::NotFound | ErrorKind::Unsupported => {
                        format!("the suite has no grammar: {name} is missing")
                    }
                    _ => format!("cannot read {name}: {error}"),
                };
                let complaint =
                    Complaint::new(Severity::Error, "failed-test", message, "this file");
                Err((complaint, Sources::default()))
            }
        };
        Self { revision, grammar, lines: FxHashMap::default() }
    }

    /// Tests the lines of `suite` that have not been tested yet, and gives the diagnostics of all.
    fn run(&mut self, suite: &File) -> Vec<Diagnostic> {
        let (text, table) = (suite.text(), SourceLines::of(suite.source()));
        let lines: Vec<_> = (0..=table.line(text.len())).map(|line| table.range(line)).collect();
        let sources = match &self.grammar {
            Ok(grammar) => &**grammar.sources(),
            Err((_, sources)) => sources,
        };
        // The suite is put after the grammar's files, so that the labels in those stay as they are.
        let place = |line: usize| {
            let own = &text[lines[line].clone()];
            let start = lines[line].start + own.len() - own.trim_start().len();
            let span = Span::new(start, start + own.trim().len());
            Location { file: FileId(sources.files.len() as u32), span }
        };
        let mut findings = Vec::new();
        match &self.grammar {
            Err((complaint, _)) => findings.push(complaint.at(place(0))),
            Ok(grammar) => {
                let mut parser = grammar.parser().max_edges(MAX_EDGES);
                let mut known = std::mem::take(&mut self.lines);
                let (mut has_tests, mut skipped) = (false, Vec::new());
                for (line, range) in lines.iter().enumerate() {
                    let own = text[range.clone()].trim();
                    if !self.lines.contains_key(own) {
                        let outcome = known.remove(own).or_else(|| test(&mut parser, own));
                        self.lines.extend(outcome.map(|outcome| (own.to_owned(), outcome)));
                    }
                    let outcome = self.lines.get(own);
                    has_tests |= !matches!(outcome, Some(Outcome::Blank));
                    match outcome {
                        Some(Outcome::Faulty(complaint)) => {
                            findings.push(complaint.at(place(line)))
                        }
                        Some(Outcome::Blank | Outcome::Passed) => {}
                        None => skipped.push(line),
                    }
                }
                if let Some(&first) = skipped.first() {
                    let count = counted(skipped.len(), "line");
                    let message = format!("{count} from here on still to be tested");
                    findings.push(Complaint::unchecked(Severity::Note, message).at(place(first)));
                } else if !has_tests {
                    let message = "this suite has no sentences".to_owned();
                    let complaint =
                        Complaint::new(Severity::Warning, "vacuous-test", message, "this file");
                    findings.push(complaint.at(place(0)));
                }
            }
        }
        if findings.is_empty() {
            return Vec::new();
        }
        findings.sort_dyn_by_key(Finding::at);
        let files = sources.files.iter().chain([suite.source()]).cloned().collect();
        let sources = Arc::new(Sources { files });
        findings.into_iter().map(|finding| Diagnostic::new(finding, &sources)).collect()
    }
}

/// Tests a line. After an interrupt the result is `None`, since it may have been cut short.
fn test(parser: &mut Parser<'_>, line: &str) -> Option<Outcome> {
    if line.is_empty() || line.starts_with(['#', '%']) {
        return Some(Outcome::Blank);
    }
    let report = (!interrupt::is_requested()).then(|| test_line(parser, line))?;
    let outcome =
        report.map_or(Outcome::Blank, |it| complaint(&it).map_or(Outcome::Passed, Outcome::Faulty));
    (!interrupt::is_requested()).then_some(outcome)
}

/// What is wrong with the one line of `report`. Its causes in the grammar become labels and help.
fn complaint(report: &SuiteReport) -> Option<Complaint> {
    let test = report.tests().first()?;
    let mut finding = test.diagnostic().or(report.diagnostics().first())?.finding().clone();
    let label = finding.labels.pop()?.message;
    if let Some(limit) = test.reasons().iter().find(|reason| reason.code() == "limit") {
        let message = format!("this line was not tested: {}", limit.message());
        let mut complaint = Complaint::unchecked(Severity::Warning, message);
        complaint.finding.labels.clone_from(&limit.finding().labels);
        complaint.finding.help.push("the editor has lower limits than `gidlp test`".to_owned());
        return Some(complaint);
    }
    for reason in test.reasons() {
        finding.help.push(reason.message().to_owned());
        finding.labels.extend_from_slice(&reason.finding().labels);
    }
    let details = test.details().lines().filter(|line| !line.is_empty());
    finding.help.extend(details.take(MOST_DETAILS).map(abbreviate));
    Some(Complaint { finding, label })
}

/// The readings of a word, in Markdown.
fn describe(lookup: &Lookup) -> String {
    let word = code(lookup.word());
    if lookup.count().is_zero() {
        return match lookup.mentions().len() {
            0 => format!("The grammar does not have {word}."),
            _ => format!("{word} stands only in a rule, or in an entry of several words."),
        };
    }
    let lines = lookup.readings().map(|reading| {
        let gloss =
            reading.gloss().map(|it| format!(", {} {}", code(&reading.segmented()), code(&it)));
        format!("{}{}", code(&reading.category()), gloss.unwrap_or_default())
    });
    let count = lookup.count().to_u64().and_then(|count| usize::try_from(count).ok());
    let readings =
        count.map_or("too many readings to list".to_owned(), |it| counted(it, "reading"));
    format!("{word} has {readings}:\n{}", hover::bullets(lines, count.unwrap_or(0)))
}
