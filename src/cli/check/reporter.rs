//! Printing the findings of one grammar after another.

use std::io;
use std::path::PathBuf;

use gidlp_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use crate::base::diagnostic::render::{github, json, sarif, short};
use crate::base::diagnostic::{Code, Finding, LineIndex, Severity};
use crate::base::source::Sources;
use crate::base::wording::counted;
use crate::cli::console::Flood;
use crate::cli::{Console, Failure, Outcome, Status, files};
use crate::compile::lints::explain::explanations;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum MessageFormat {
    /// With the source and advice, on stderr
    Human,
    /// One line each, on stderr
    Short,
    /// One JSON object a line, on stdout
    Json,
    /// Annotations for GitHub Actions, on stdout
    Github,
    /// One SARIF 2.1.0 log, on stdout
    Sarif,
}

/// What makes findings of two grammars the same, where they share a file.
type Key = (Span, Code, String);

pub(super) struct Reporter<'c> {
    format: MessageFormat,
    console: &'c Console,
    /// What has been reported in each file.
    seen: FxHashMap<PathBuf, FxHashSet<Key>>,
    flood: Flood,
    results: Vec<Value>,
    /// The first failure of stdout. Checking goes on, so that the status is still right.
    written: io::Result<()>,
    grammars: usize,
    errors: usize,
    warnings: usize,
    repairable: usize,
    first_code: Option<Code>,
}

impl<'c> Reporter<'c> {
    pub fn new(format: MessageFormat, console: &'c Console) -> Self {
        Self {
            format,
            console,
            seen: FxHashMap::default(),
            flood: Flood::default(),
            results: Vec::new(),
            written: Ok(()),
            grammars: 0,
            errors: 0,
            warnings: 0,
            repairable: 0,
            first_code: None,
        }
    }

    pub fn report(&mut self, mut findings: Vec<Finding>, sources: &Sources) {
        self.drop_known(&mut findings, sources);
        let count = |severity| findings.iter().filter(|it| it.severity == severity).count();
        self.grammars += 1;
        self.errors += count(Severity::Error);
        self.warnings += count(Severity::Warning);
        self.repairable +=
            findings.iter().filter(|f| f.fixes.iter().any(|fix| fix.certain)).count();
        self.first_code = self
            .first_code
            .or(findings.iter().map(|it| it.code).find(|code| Code::ALL.contains(code)));

        let index = LineIndex::new(sources);
        let all = |render: fn(&Finding, &LineIndex) -> String| -> String {
            findings.iter().map(|finding| render(finding, &index)).collect()
        };
        match self.format {
            MessageFormat::Human => self.flood.show(&findings, &index, self.console),
            MessageFormat::Short => self.console.eprint(&all(short)),
            MessageFormat::Json => self.print(&all(json)),
            MessageFormat::Github => self.print(&all(github)),
            MessageFormat::Sarif => {
                self.results.extend(findings.iter().map(|finding| sarif::result(finding, &index)));
            }
        }
    }

    /// Leaves out what an earlier grammar had too.
    fn drop_known(&mut self, findings: &mut Vec<Finding>, sources: &Sources) {
        let paths: Vec<_> = sources.files.iter().map(|file| files::identity(&file.path)).collect();
        findings.retain(|finding| {
            let at = finding.at().unwrap_or_default();
            let seen = self.seen.entry(paths[at.file.0 as usize].clone()).or_default();
            seen.insert((at.span, finding.code, finding.message.clone()))
        });
    }

    fn print(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = self.console.print(text);
        }
    }

    /// `status` is that of the files that could not be checked.
    pub fn finish(mut self, status: Status) -> Outcome {
        match self.format {
            MessageFormat::Human if self.grammars > 0 => {
                self.flood.finish(self.console);
                self.console.eprint(&self.summary());
            }
            MessageFormat::Sarif => {
                let rules = explanations().map(|(code, it)| sarif::rule(code, it.summary, it.text));
                let results = std::mem::take(&mut self.results);
                self.print(&sarif::log(rules.collect(), results, status == Status::Success));
            }
            _ => {}
        }
        let found = if self.errors > 0 { Status::Findings } else { Status::Success };
        let written = self.written.err().map(|error| Failure::from(error).report(self.console));
        Ok(status.max(found).max(written.unwrap_or(Status::Success)))
    }

    fn summary(&self) -> String {
        let found = match (self.errors, self.warnings) {
            (0, 0) => "no errors, no warnings".to_owned(),
            (errors, 0) => counted(errors, "error"),
            (0, warnings) => counted(warnings, "warning"),
            (errors, warnings) => {
                format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"))
            }
        };
        let mut text = String::new();
        if let Some(code) = self.first_code {
            text += &format!("To learn more about a code, try `gidlp explain {}`.\n", code.name());
        }
        if self.repairable > 0 {
            text +=
                &format!("`gidlp check --fix` can make {}.\n", counted(self.repairable, "repair"));
        }
        text + &format!("Checked {}: {found}.\n", counted(self.grammars, "grammar"))
    }
}
