//! Finding and loading what is to be tested.

use std::fs::File;
use std::path::{Path, PathBuf};

use gidlp_syntax::{Lines, nfc};
use rustc_hash::FxHashSet;

use super::snapshots::Snapshots;
use crate::Grammar;
use crate::base::diagnostic::LineIndex;
use crate::base::diagnostic::render::human;
use crate::cli::parsing::legacy_warning;
use crate::cli::{Console, Failure, files};
use crate::compile::lower::{self, Disk, Overrides};
use crate::tools::suite::junit::{Test, Verdict};
use crate::tools::suite::{Case, read_line};

/// The most errors of a grammar that are shown. `gidlp check` has them all.
const MOST_ERRORS: usize = 10;

/// A grammar and its suite. One of the two may not exist.
pub(super) struct Files {
    pub grammar: PathBuf,
    pub suite: Option<PathBuf>,
    /// Whether the grammar was asked for by its name, and not found in a folder.
    is_named: bool,
}

/// A grammar with its tests.
pub(super) struct Subject {
    /// The suite's path, or else the grammar's.
    pub name: String,
    pub grammar: Option<Grammar>,
    /// Each with its line. There are none without a grammar.
    pub cases: Vec<(usize, Case)>,
    /// What kept tests from running.
    pub errors: Vec<Test>,
    /// The snapshot's test, and what to say if it passed.
    pub snapshot: Option<(Test, &'static str)>,
    pub warning: Option<String>,
}

/// The suites and grammars that `paths` name or hold, each pair once.
pub(super) fn find(paths: &[PathBuf]) -> Result<Vec<Files>, Failure> {
    let mut found = Vec::new();
    for path in paths {
        let one = std::slice::from_ref(path);
        let mut within = files::find(one, "test")?;
        if path.is_dir() {
            within.extend(files::find(one, "gidlp")?);
            within.sort();
        }
        for file in within {
            let (grammar, suite) = (file.with_extension("gidlp"), file.with_extension("test"));
            if file != grammar && file != suite {
                let reason = "it is neither a `.test` suite nor a `.gidlp` grammar";
                return Err(Failure::Message(format!("cannot test {}: {reason}", file.display())));
            }
            let suite =
                Some(suite).filter(|suite| suite.symlink_metadata().is_ok_and(|m| !m.is_dir()));
            found.push(Files { grammar, suite, is_named: !path.is_dir() });
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|Files { grammar, suite, .. }| {
        seen.insert((files::identity(grammar), suite.as_deref().map(files::identity)))
    });
    Ok(found)
}

/// The subject, unless the grammar has no suite and no call for a snapshot.
pub(super) fn load(files: Files, snapshots: &Snapshots, console: &Console) -> Option<Subject> {
    let Files { grammar: path, suite, is_named } = files;
    let is_tested = suite.is_some() || snapshots.exists(&path);
    if !is_tested && !snapshots.updates() {
        return None;
    }
    let mut subject = Subject {
        name: suite.as_ref().unwrap_or(&path).display().to_string(),
        grammar: None,
        cases: Vec::new(),
        errors: Vec::new(),
        snapshot: None,
        warning: None,
    };
    let lowered = match lower::lower(&path, &Disk, &Overrides::default()) {
        // A file without a start category is a part that others include.
        Ok(lowered) if lowered.leftovers.start_missing && !is_tested && !is_named => return None,
        Ok(lowered) => lowered,
        Err(error) => {
            let message = match path.exists() {
                true => Failure::reason("read", &path, &error),
                false => format!("the suite has no grammar: {} is missing", path.display()),
            };
            subject.error("grammar", None, message, String::new());
            return Some(subject);
        }
    };
    match Grammar::unless_errors(lowered) {
        Ok(grammar) => {
            subject.snapshot = snapshots.test(&path, &grammar);
            if let Some(suite) = &suite {
                subject.read_suite(suite, &grammar);
            }
            let missed = snapshots.missed(&path).map(|why| format!("{}: {why}", path.display()));
            subject.warning = subject.warning.or(missed);
            subject.grammar = Some(grammar);
        }
        Err((errors, sources)) => {
            let lines = LineIndex::new(&sources);
            let shown = errors.iter().take(MOST_ERRORS);
            let details = shown.map(|error| human(error, &lines, console.stderr_color)).collect();
            let count = if errors.len() == 1 {
                "an error".into()
            } else {
                format!("{} errors", errors.len())
            };
            subject.error("grammar", None, format!("{} has {count}", path.display()), details);
        }
    }
    Some(subject)
}

impl Subject {
    fn error(&mut self, name: &str, line: Option<usize>, message: String, details: String) {
        let (name, file) = (name.to_owned(), self.name.clone());
        self.errors.push(Test { name, file, line, verdict: Verdict::Error, message, details });
    }

    fn read_suite(&mut self, path: &Path, grammar: &Grammar) {
        let vocabulary = &grammar.analysed().model.vocabulary;
        let read = File::open(path).and_then(|file| {
            Lines::new(file).try_for_each(|line| {
                let line = line?;
                if line.legacy {
                    self.warning.get_or_insert_with(|| legacy_warning(path, line.number));
                }
                let text = nfc(line.text.trim_end_matches('\u{1A}'));
                match read_line(&text, |word| vocabulary.find_word(word).is_some()) {
                    Ok(case) => self.cases.extend(case.map(|case| (line.number, case))),
                    Err(message) => {
                        let name = format!("line {}", line.number);
                        self.error(&name, Some(line.number), message, String::new());
                    }
                }
                Ok(())
            })
        });
        if let Err(error) = read {
            self.error("suite", None, Failure::reason("read", path, &error), String::new());
        }
    }
}
