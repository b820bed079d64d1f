//! Checks the parses of each line of a suite against what the line expects.

use std::cell::Cell;

use super::claims;
use super::failure::{TestFailure, parses};
use super::report::{SuiteReport, TestResult};
use super::suite::{Suite, SuiteLine};
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::printable::printable;
use crate::base::wording::abbreviate;
use crate::tools::suite::{Claim, ExpectedCount, TestCase};
use crate::{Forest, Format, OutputOptions, ParseError, Parser, Sentence, Severity, Tree, Words};

/// A failure shows at most this many trees, or unknown words. Each tree takes many lines.
const MOST_SHOWN: usize = 3;

/// How many unknown words of a suite get suggestions, which take far longer to find than a parse.
const MOST_SUGGESTED: usize = 5;

/// Tests one line by itself, as an editor does. The result is `None` if the line holds no test.
pub(in crate::api) fn test_line(parser: &mut Parser<'_>, text: &str) -> Option<SuiteReport> {
    let suite = Suite::from_source("", text);
    let line = suite.lines(parser.grammar()).pop()?;
    let sentences = line.case.iter().flat_map(|case| &case.sentences);
    let parsed: Vec<_> = sentences.map(|it| parser.parse_sentence(&Sentence::new(it))).collect();
    let mut checker = LineChecker::new(&suite, None);
    checker.judge(&line, &parsed);
    Some(checker.finish())
}

pub(super) struct LineChecker<'s> {
    suite: &'s Suite,
    /// How a failure's trees are drawn. Without it, each is one line of brackets.
    output: Option<&'s OutputOptions>,
    report: SuiteReport,
    /// How many unknown words have been named.
    unknown_words: Cell<usize>,
}

impl<'s> LineChecker<'s> {
    pub fn new(suite: &'s Suite, output: Option<&'s OutputOptions>) -> Self {
        let report = SuiteReport::new(suite.name());
        let mut judge = Self { suite, output, report, unknown_words: Cell::new(0) };
        if let Some(line) = suite.legacy_line {
            let message = "this suite is not Unicode, and was read as Windows-1252";
            judge.warn(Finding::new(
                DiagnosticCode::LegacyEncoding,
                message,
                suite.place(line),
                "first here",
            ));
        }
        judge
    }

    pub fn finish(mut self) -> SuiteReport {
        if self.report.tests.is_empty() {
            let finding = vacuous(format!("{} has no sentences", self.suite.name()));
            self.warn(finding.label(self.suite.place(1), "this file"));
        }
        self.report
    }

    fn warn(&mut self, finding: Finding) {
        self.report.diagnostics.push(self.suite.locate(finding));
    }

    /// Checks one line and records the result. `parsed` has the outcome for each sentence of the
    /// line.
    pub fn judge(&mut self, line: &SuiteLine, parsed: &[Result<Forest<'_>, ParseError>]) {
        let (name, outcome) = match &line.case {
            Ok(case) => (abbreviate(&case.to_string()), self.hold(case, parsed)),
            Err(message) => (format!("line {}", line.number), Err(TestFailure::error(message))),
        };
        let mut test = TestResult::passed(&name, self.suite.name(), Some(line.number));
        let at = self.suite.place(line.number);
        if let Err(TestFailure { verdict, message, reasons, details }) = outcome {
            let finding =
                Finding::other(Severity::Error, "failed-test", message).label(at, "this test");
            let diagnostic = Some(self.suite.locate(finding));
            test = TestResult { verdict, diagnostic, reasons, details, ..test };
        } else if !line.case.as_ref().is_ok_and(TestCase::is_of_word)
            && let Some(complaint) =
                parsed.iter().flatten().find_map(|it| self.complaints(it.words(), 1).pop())
        {
            let mut finding = vacuous(format!("this line tests nothing: {complaint}"));
            let mut forests = parsed.iter().flatten();
            if let Some(forest) =
                forests.find(|it| !it.grammar().analysed().model.word_rules.is_empty())
                && let Some(word) = forest.words().unknown().next()
            {
                finding = finding.help(format!(
                    "to test that there is no such word, write `* word: {}`",
                    abbreviate(word)
                ));
            }
            self.warn(finding.label(at, "rejected whatever the rules say"));
        }
        self.report.tests.push(test);
    }

    fn hold(
        &self,
        case: &TestCase,
        parsed: &[Result<Forest<'_>, ParseError>],
    ) -> Result<(), TestFailure> {
        let forests = parsed.iter().map(|parsed| {
            parsed.as_ref().map_err(|error| TestFailure {
                reasons: vec![error.diagnostic().clone()],
                ..TestFailure::error("the parse was stopped")
            })
        });
        let forests = forests.collect::<Result<Vec<_>, _>>()?;
        if let Some(Claim::Word(gloss)) = &case.claim {
            return super::words::hold(&case.expected, gloss.as_deref(), forests[0]);
        }
        if let Some(Claim::Means(term)) = case.claim.as_ref().filter(|_| case.expected.allows("0"))
        {
            return claims::does_not_mean(term, forests[0]);
        }
        forests.iter().try_for_each(|forest| self.count(&case.expected, forest))?;
        case.claim.iter().try_for_each(|claim| claims::hold(claim, &forests))
    }

    fn count(&self, expected: &ExpectedCount, forest: &Forest<'_>) -> Result<(), TestFailure> {
        let count = forest.count().to_string();
        if expected.allows(&count) {
            return Ok(());
        }
        let expected = match expected {
            ExpectedCount::AtLeastOne => "a parse".to_owned(),
            ExpectedCount::Exactly(count) => parses(count),
        };
        let found = if count == "0" { "none".to_owned() } else { parses(&count) };
        let (message, words) = (format!("expected {expected}, found {found}"), forest.words());
        let mut details: String =
            words.changes().map(|it| format!("{}\n", printable(&it))).collect();
        let mut reasons = Vec::new();
        if words.unknown().len() > 0 {
            let complaints = self.complaints(words, MOST_SHOWN);
            details.extend(complaints.iter().map(|it| format!("{}\n", printable(it))));
        } else if let Some(why) = forest.why() {
            reasons = why.diagnostics().to_vec();
        } else {
            details += &self.pictures(forest);
        }
        Err(TestFailure { reasons, ..TestFailure::failed(message, details) })
    }

    /// The messages for up to `most` unknown words. Only the first few of a suite get suggestions.
    fn complaints(&self, words: &Words, most: usize) -> Vec<String> {
        let before = self.unknown_words.get();
        self.unknown_words.set(before + words.unknown().len().min(most));
        if before < MOST_SUGGESTED {
            return words.complaints().take(most).collect();
        }
        let with_help = |complaint| complaint + "; `gidlp lookup` suggests near words";
        words.short_complaints().take(most).map(with_help).collect()
    }

    /// The first trees, and where the first two differ.
    fn pictures(&self, forest: &Forest<'_>) -> String {
        let (mut trees, mut parts) = (Vec::new(), Vec::new());
        for tree in forest.try_trees().take(MOST_SHOWN) {
            parts.push(
                tree.as_ref().map_or_else(|error| format!("{error}\n"), |it| self.picture(it)),
            );
            trees.extend(tree);
        }
        parts.extend(trees.first_chunk().and_then(|[first, second]| first.contrast(second)));
        parts.join("\n")
    }

    fn picture(&self, tree: &Tree) -> String {
        let Some(output) = self.output else {
            return format!("{}\n", printable(&tree.to_string()));
        };
        let picture =
            tree.render(Format::Tree, output).unwrap_or_else(|error| format!("{error}\n"));
        tree.heading().map_or(String::new(), |heading| heading + "\n") + &picture
    }
}

fn vacuous(message: String) -> Finding {
    Finding::other(Severity::Warning, "vacuous-test", message)
}
