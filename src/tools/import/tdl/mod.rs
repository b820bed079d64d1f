//! Translates a DELPH-IN grammar in TDL, such as one of the Grammar Matrix, to `.gidlp`.
//!
//! `files` follows ACE's configuration to the grammar's files, which `read` turns into the items of
//! `ast`, and `repp` finds the separators. `write` then makes a statement of each definition, with
//! `categories` for its terms and `hierarchy` for what it inherits. docs/tdl.md has the mapping.

mod ast;
mod categories;
mod files;
mod hierarchy;
mod read;
mod repp;
#[cfg(test)]
mod tests;
mod write;

use rustc_hash::{FxHashMap, FxHashSet};

use self::files::{DefinitionKind, FileReader, TdlGrammar};
use super::{Options, Translation, findings};
use crate::base::diagnostic::{Finding, Severity};
use crate::base::source::{Location, Sources};
use crate::compile::lower::Loader;

/// The findings of one import.
struct TdlFindings {
    options: Options,
    findings: Vec<Finding>,
    /// The names of the rules, which may become types.
    rule_names: FxHashSet<String>,
}

impl TdlFindings {
    fn error(&mut self, message: String, at: Location, label: &str) {
        self.findings.push(Finding::other(Severity::Error, "tdl", message).label(at, label));
    }

    fn unsupported(&mut self, what: &str, at: Location) {
        let message = format!("{what} cannot be imported");
        self.findings.push(findings::unsupported(self.options, message, at));
    }

    /// The result of reading a file. If that is an error, it is reported and `None` is given.
    fn unless_unread<T>(&mut self, read: Result<T, Box<Finding>>) -> Option<T> {
        read.map_err(|finding| self.findings.push(*finding)).ok()
    }
}

/// Imports the grammar whose configuration is the one file of `sources`, and adds to those the files
/// that it reads.
pub(crate) fn import(sources: &mut Sources, loader: &dyn Loader, lossy: bool) -> Translation {
    let options = Options { lossy, ..Options::default() };
    let mut report =
        TdlFindings { options, findings: Vec::new(), rule_names: FxHashSet::default() };
    let written = FileReader::read(loader, sources, &mut report).map(|mut grammar| {
        settle_redefinitions(&mut grammar, &mut report);
        write::write(&grammar, &mut report)
    });
    let findings = findings::one_for_each_cause(report.findings);
    let written = written.filter(|_| !findings.iter().any(Finding::is_error));
    // Formatting fails only on a text past a limit. That is written as it is, and `check` then
    // reports the limit.
    let grammar = written.map(|written| gidlp_syntax::format(&written).unwrap_or(written));
    Translation { grammar, findings }
}

/// Keeps the later of two definitions of one name, and reports an addendum to nothing.
fn settle_redefinitions(grammar: &mut TdlGrammar, report: &mut TdlFindings) {
    let (mut latest, mut replaced) = (FxHashMap::default(), FxHashSet::default());
    for (role, definition) in grammar.definitions.iter().filter(|it| !it.1.is_addendum) {
        let name = &definition.name;
        if let Some(earlier) = latest.insert((*role, &name.text), name.at) {
            let message = format!("`{}` is defined twice", name.text);
            let finding = Finding::other(Severity::Warning, "tdl", message);
            report
                .findings
                .push(finding.label(name.at, "this holds").label(earlier, "this is left out"));
            replaced.insert(earlier);
        }
    }
    for (role, definition) in grammar.definitions.iter().filter(|it| it.1.is_addendum) {
        let name = &definition.name;
        if *role != DefinitionKind::Type
            || !latest.contains_key(&(DefinitionKind::Type, &name.text))
        {
            let message = format!("there is no type `{}` to add to", name.text);
            report.error(message, name.at, "`:+` adds to a type that `:=` defines");
        }
    }
    grammar.definitions.retain(|(_, definition)| !replaced.contains(&definition.name.at));
}
