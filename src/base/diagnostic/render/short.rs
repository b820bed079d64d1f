//! One line a finding, for logs, by codespan-reporting.

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::term::{Config, DisplayStyle, emit_into_string};

use crate::base::diagnostic::{Finding, LineIndex, Severity};
use crate::base::printable::printable;

/// `file:line:column: severity[code]: message`
pub(crate) fn short(finding: &Finding, index: &LineIndex) -> String {
    let diagnostic = match finding.severity {
        Severity::Error => Diagnostic::error(),
        Severity::Warning => Diagnostic::warning(),
        Severity::Note => Diagnostic::note(),
    };
    let diagnostic = diagnostic
        .with_code(finding.code.name())
        .with_message(&finding.message)
        .with_labels_iter(finding.at().map(|at| Label::primary(at.file, at.span.range())));
    let config = Config { display_style: DisplayStyle::Short, ..Config::default() };
    let line = emit_into_string(&config, index, &diagnostic).expect("the index has every place");
    format!("{}\n", printable(line.trim_end()))
}
