//! `--deny` and `--allow`.

use crate::base::diagnostic::{Code, Finding, Severity};
use crate::cli::explain::CodeParser;

/// In both lists, `None` stands for all warnings.
#[derive(Debug, clap::Args)]
pub(super) struct Levels {
    /// Make this warning an error, or with `warnings` all of them
    #[arg(
        long,
        short = 'D',
        value_name = "CODE",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = CodeParser::Denied)]
    deny: Vec<Option<Code>>,
    /// Do not report this warning, or with `warnings` any
    #[arg(
        long,
        short = 'A',
        value_name = "CODE",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = CodeParser::Allowed)]
    allow: Vec<Option<Code>>,
}

impl Levels {
    /// A flag that names a code counts before one for all warnings, and `--deny` before `--allow`.
    fn severity(&self, finding: &Finding) -> Option<Severity> {
        for selector in [Some(finding.code), None] {
            if finding.is_error() || self.deny.contains(&selector) {
                return Some(Severity::Error);
            } else if self.allow.contains(&selector) {
                return None;
            }
        }
        Some(finding.severity)
    }

    pub fn apply(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let leveled = |mut finding: Finding| {
            let severity = self.severity(&finding)?;
            if severity != finding.severity {
                finding.help.push("this is a warning, which `--deny` has made an error".to_owned());
            }
            Some(Finding { severity, ..finding })
        };
        findings.into_iter().filter_map(leveled).collect()
    }
}
