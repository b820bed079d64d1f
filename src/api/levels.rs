//! Which warnings are errors, and which are left out.

use crate::{Diagnostic, Severity};

/// The name that stands for every warning.
const ALL: &str = "warnings";

/// Which warnings are made errors, and which are left out.
///
/// A warning is named by its [code](crate::Code), and `warnings` names them all. A code takes
/// precedence over `warnings`, and `deny` over `allow`.
///
/// ```
/// let compiler = gidlp::Compiler::new().levels(gidlp::Levels::new().deny("warnings"));
/// let found = compiler.check_source("toy", "start(s)\ns -> nuon\nnoun -> \"dog\"");
/// assert_eq!(found[0].severity(), gidlp::Severity::Error);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Levels {
    denied: Vec<String>,
    allowed: Vec<String>,
}

impl Levels {
    /// Levels that leave each warning as it is.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes a warning an error.
    pub fn deny(mut self, code: &str) -> Self {
        self.denied.push(code.to_owned());
        self
    }

    /// Leaves a warning out.
    pub fn allow(mut self, code: &str) -> Self {
        self.allowed.push(code.to_owned());
        self
    }

    /// What is left of `diagnostics`. Errors and notes stay as they are.
    pub fn apply(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.into_iter().filter_map(|diagnostic| self.level(diagnostic)).collect()
    }

    fn level(&self, diagnostic: Diagnostic) -> Option<Diagnostic> {
        if diagnostic.severity() != Severity::Warning {
            return Some(diagnostic);
        }
        for name in [diagnostic.finding().code.name(), ALL] {
            if self.denied.iter().any(|denied| denied == name) {
                let help = "this is a warning, which the option `deny` has made an error";
                return Some(diagnostic.change(|finding| {
                    finding.severity = Severity::Error;
                    finding.help.push(help.to_owned());
                }));
            } else if self.allowed.iter().any(|allowed| allowed == name) {
                return None;
            }
        }
        Some(diagnostic)
    }
}
