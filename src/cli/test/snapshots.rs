//! Comparing and writing snapshots.

use std::io;
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};

use super::Args;
use crate::Grammar;
use crate::base::diagnostic::Severity;
use crate::base::diagnostic::render::paint;
use crate::base::printable::printable;
use crate::cli::{Console, Failure, files};
use crate::tools::suite::junit::{Test, Verdict};
use crate::tools::suite::snapshot;

/// The most lines of a diff that are shown.
const LONGEST_DIFF: usize = 200;

const DEFAULT_FOLDER: &str = "snapshots";

pub(super) struct Snapshots {
    /// As the user spells it.
    folder: PathBuf,
    canonical: PathBuf,
    is_default: bool,
    update: bool,
    color: bool,
}

impl Snapshots {
    pub fn new(args: &Args, console: &Console) -> Result<Self, Failure> {
        let folder = args.snapshots.clone().unwrap_or_else(|| DEFAULT_FOLDER.into());
        if args.snapshots.is_some() && !args.update && !folder.is_dir() {
            let message = format!("there is no folder {}; --update makes it", folder.display());
            console.say(Severity::Warning, &message);
        }
        let canonical =
            canonical(&folder).map_err(|error| Failure::file("find", &folder, &error))?;
        Ok(Self {
            folder,
            canonical,
            is_default: args.snapshots.is_none(),
            update: args.update,
            color: console.stdout_color,
        })
    }

    pub fn updates(&self) -> bool {
        self.update
    }

    pub fn exists(&self, grammar: &Path) -> bool {
        self.path(grammar).exists()
    }

    /// A warning, if the grammar has a snapshot that only a run from another folder would find.
    pub fn missed(&self, grammar: &Path) -> Option<String> {
        if !self.is_default || self.update || self.exists(grammar) {
            return None;
        }
        let source = files::identity(grammar);
        let folders = grammar.ancestors().skip(1).map(|folder| folder.join(DEFAULT_FOLDER));
        let folder = folders.filter(|folder| folder.is_dir()).find(|folder| {
            folder.join(snapshot::name(&source, &files::identity(folder))).exists()
        })?;
        Some(format!("its snapshot is not compared without `--snapshots {}`", folder.display()))
    }

    fn path(&self, grammar: &Path) -> PathBuf {
        self.folder.join(snapshot::name(&files::identity(grammar), &self.canonical))
    }

    /// Compares or writes the snapshot of the grammar from `source`, if it has or gets one. The text
    /// says which was done.
    pub fn test(&self, source: &Path, grammar: &Grammar) -> Option<(Test, &'static str)> {
        let path = self.path(source);
        if !self.update && !path.exists() {
            return None;
        }
        let mut test = Test {
            name: "snapshot".into(),
            file: source.display().to_string(),
            line: None,
            verdict: Verdict::Passed,
            message: String::new(),
            details: String::new(),
        };
        let compiled = grammar.compiled_text();
        let stored = std::fs::read(&path)
            .and_then(|bytes| gidlp_syntax::decode(bytes).map_err(io::Error::other));
        let done = match stored.map(|stored| snapshot::difference(&stored.text, &compiled)) {
            Ok(None) => Ok("snapshot matches"),
            Ok(Some(diff)) if !self.update => {
                test.verdict = Verdict::Failed;
                test.message = format!("the compiled form differs from {}", path.display());
                test.details =
                    self.show(&diff) + "if the change is meant, run `gidlp test --update`\n";
                Ok("snapshot differs")
            }
            Err(error) if !self.update || error.kind() != io::ErrorKind::NotFound => {
                Err(Failure::file("read", &path, &error))
            }
            _ => files::create(&path, compiled.as_bytes()).map(|()| "snapshot written"),
        };
        if let Err(Failure::Message(message)) = &done {
            (test.verdict, test.message) = (Verdict::Error, message.clone());
        }
        Some((test, done.unwrap_or("no snapshot")))
    }

    fn show(&self, diff: &str) -> String {
        let lines = diff.lines().take(LONGEST_DIFF).map(|line| {
            let style = match line.chars().next() {
                Some('-') => AnsiColor::Red.on_default(),
                Some('+') => AnsiColor::Green.on_default(),
                _ => Style::new(),
            };
            paint(printable(line), style, self.color) + "\n"
        });
        let more = diff.lines().count().checked_sub(LONGEST_DIFF).filter(|&more| more > 0);
        lines.chain(more.map(|more| format!("and {more} more lines\n"))).collect()
    }
}

/// The canonical path that `folder` has, or will have when it is made.
fn canonical(folder: &Path) -> io::Result<PathBuf> {
    let mut canonical = PathBuf::new();
    for component in std::path::absolute(folder)?.components() {
        if component == std::path::Component::ParentDir {
            canonical.pop();
        } else {
            canonical = files::identity(&canonical.join(component));
        }
    }
    Ok(canonical)
}
