//! What each diagnostic code means.

use std::fmt;
use std::str::FromStr;

use crate::base::diagnostic::render::sarif;
use crate::base::suggest::{Suggester, did_you_mean};
use crate::compile::lints::explain::{OTHERS, OtherCode, explanations};
use crate::{Diagnostic, Severity};

/// A diagnostic code with its meaning, as `gidlp explain` gives it.
///
/// ```
/// let code: gidlp::Code = "missing-comma".parse()?;
/// let (example, repair) = code.example().unwrap();
/// assert!(gidlp::Grammar::from_source("example", example).is_err());
/// assert!(gidlp::Grammar::from_source("repair", repair).is_ok());
/// # Ok::<(), gidlp::UnknownCode>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    name: &'static str,
    severity: Severity,
    summary: &'static str,
    text: &'static str,
    example: Option<(&'static str, &'static str)>,
}

impl Code {
    /// All codes: those that a check raises, and then the others.
    pub fn all() -> impl Iterator<Item = Self> {
        let checked = explanations().map(|(code, it)| Self {
            name: code.name(),
            severity: code.severity(),
            summary: it.summary,
            text: it.text,
            example: Some((it.example, it.repair)),
        });
        let other = |&OtherCode { name, severity, summary, text }| Self {
            name,
            severity,
            summary,
            text,
            example: None,
        };
        checked.chain(OTHERS.iter().map(other))
    }

    /// What [`Diagnostic::code`] gives.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Its severity, unless [`Levels`](crate::Levels) raise it.
    pub fn severity(self) -> Severity {
        self.severity
    }

    /// Its meaning in one sentence.
    pub fn summary(self) -> &'static str {
        self.summary
    }

    /// Its meaning in full, as paragraphs of Markdown.
    pub fn text(self) -> &'static str {
        self.text
    }

    /// A grammar that raises it, and the same grammar repaired. Just the codes of a check have one.
    pub fn example(self) -> Option<(&'static str, &'static str)> {
        self.example
    }
}

impl FromStr for Code {
    type Err = UnknownCode;

    fn from_str(name: &str) -> Result<Self, UnknownCode> {
        Self::all().find(|code| code.name == name).ok_or_else(|| {
            let names = Suggester::new(Self::all().map(Self::name).chain(["warnings"]));
            UnknownCode { suggestion: names.best(name).map(|meant| did_you_mean(name, meant)) }
        })
    }
}

/// A name that is no [`Code`]. It displays with the nearest one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownCode {
    suggestion: Option<String>,
}

impl fmt::Display for UnknownCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice = self.suggestion.as_deref().unwrap_or("`gidlp explain` lists them");
        write!(f, "there is no such code; {advice}")
    }
}

impl std::error::Error for UnknownCode {}

/// One SARIF 2.1.0 log, for a code scanning service. `is_complete` is whether every file could be
/// checked.
pub fn sarif(diagnostics: &[Diagnostic], is_complete: bool) -> String {
    let is_used = |code: &Code| {
        code.example.is_some()
            || diagnostics.iter().any(|diagnostic| diagnostic.code() == code.name)
    };
    let rules = Code::all().filter(is_used);
    let rules = rules.map(|code| {
        sarif::ReportingDescriptor::new(code.name, code.severity, code.summary, code.text)
    });
    let results = diagnostics.iter().map(|diagnostic| diagnostic.render(sarif::result));
    sarif::log(rules.collect(), results.collect(), is_complete)
}
