//! Running one line of a suite.

use super::Args;
use super::subject::Subject;
use crate::base::diagnostic::LineIndex;
use crate::base::diagnostic::render::human;
use crate::base::printable::printable;
use crate::cli::Console;
use crate::cli::contrast::contrast;
use crate::cli::parsing::{self, Parsed, parses};
use crate::parse::sentence::{Lexicon, Sentence, abbreviate};
use crate::render::Caption;
use crate::render::terminal::{self, Screen};
use crate::tools::suite::junit::{Test, Verdict};
use crate::tools::suite::{Case, Expected};
use crate::{Grammar, Parser};

/// The most trees, or unknown words, that a failure shows.
const MOST_SHOWN: usize = 3;

/// Judges the cases of one subject.
pub(super) struct Judge<'a> {
    file: &'a str,
    grammar: &'a Grammar,
    args: &'a Args,
    screen: Screen,
    lexicon: Lexicon<'a>,
    lines: LineIndex<'a>,
}

pub(super) struct Judged {
    pub test: Test,
    pub warning: Option<String>,
    /// Under `--coverage`, the rules and the entries that its parses use.
    pub used: (Vec<usize>, Vec<usize>),
}

impl<'a> Judge<'a> {
    /// `None` if the subject has no grammar.
    pub fn new(subject: &'a Subject, args: &'a Args, console: &Console) -> Option<Self> {
        let grammar = subject.grammar.as_ref()?;
        let lexicon = Lexicon::new(&grammar.analysed().model.vocabulary);
        let lines = LineIndex::new(grammar.sources());
        Some(Self { file: &subject.name, grammar, args, screen: console.screen(), lexicon, lines })
    }

    /// `parser` is one for this grammar, if it is any.
    pub fn judge(&self, parser: &mut Option<Parser<'a>>, (line, case): &(usize, Case)) -> Judged {
        let parser = parser.get_or_insert_with(|| self.args.parsing.parser(self.grammar, false));
        let sentence = self.lexicon.read(&case.sentence, true);
        let parsed = parsing::parse(parser, &sentence, &mut |_| {});
        let count = parsed.count();
        let (verdict, message, details) = match &parsed {
            Parsed::Stopped(finding, _) => {
                let details = human(finding, &self.lines, self.screen.color);
                (Verdict::Error, "the parse was stopped".to_owned(), details)
            }
            _ if case.expected.allows(&count) => (Verdict::Passed, String::new(), String::new()),
            _ => {
                let expected = match &case.expected {
                    Expected::AtLeastOne => "a parse".to_owned(),
                    Expected::Exactly(count) => parses(count),
                };
                let found = if count == "0" { "none".to_owned() } else { parses(&count) };
                let message = format!("expected {expected}, found {found}");
                (Verdict::Failed, message, self.evidence(&parsed, &sentence, &count))
            }
        };
        let unknown = sentence.unknown().into_iter().next().filter(|_| verdict == Verdict::Passed);
        let warning =
            unknown.map(|word| format!("this line tests nothing: {}", self.complain(word)));
        let (name, file) = (abbreviate(&case.to_string()), self.file.to_owned());
        let test = Test { name, file, line: Some(*line), verdict, message, details };
        let used = match &parsed {
            Parsed::Forest(forest, _) if self.args.coverage => forest.used(),
            _ => Default::default(),
        };
        parsed.recycle(parser);
        Judged { test, warning, used }
    }

    fn complain(&self, word: &str) -> String {
        let would_do = self.lexicon.read(word, false).ids().is_some();
        let advice = if would_do { " (in a suite, case and punctuation count)" } else { "" };
        self.lexicon.complain(word) + advice
    }

    /// The first trees, or why there is none.
    fn evidence(&self, parsed: &Parsed<'_>, sentence: &Sentence, count: &str) -> String {
        if let Parsed::Unknown = parsed {
            let unknown = sentence.unknown().into_iter().take(MOST_SHOWN);
            return unknown.map(|word| format!("{}\n", printable(&self.complain(word)))).collect();
        }
        if count == "0" {
            let findings = self.args.parsing.why_no_parse(self.grammar, sentence, parsed.stats());
            return findings
                .iter()
                .map(|finding| human(finding, &self.lines, self.screen.color))
                .collect();
        }
        let trees: Vec<_> = parsed.trees().take(MOST_SHOWN).collect();
        let pictures = trees.iter().zip(1..).map(|(tree, parse)| {
            let heading = Caption { sentence: 1, parse, count: count.to_owned() }.heading();
            heading.map_or(String::new(), |text| text + "\n") + &terminal::draw(tree, self.screen)
        });
        let contrast = trees
            .first_chunk()
            .and_then(|pair| contrast(pair.each_ref(), [1, 2], self.grammar, &self.lines));
        pictures.chain(contrast).collect::<Vec<_>>().join("\n")
    }
}
