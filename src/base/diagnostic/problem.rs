//! The reader's problems as findings.

use gidlp_syntax::{Problem, ProblemKind};

use super::{DiagnosticCode, Edit, Finding, Label, SuggestedFix};
use crate::base::source::{FileId, Location};

impl Finding {
    /// What the reader found in `file`.
    pub fn from_problem(problem: Problem, file: FileId) -> Self {
        let code = match problem.kind {
            ProblemKind::Syntax => DiagnosticCode::Syntax,
            ProblemKind::MissingComma => DiagnosticCode::MissingComma,
            ProblemKind::Limit => DiagnosticCode::Limit,
        };
        let label = |(span, message)| Label { at: Location { file, span }, message };
        let edit = |(span, text)| Edit { at: Location { file, span }, text };
        let fixes = problem.repairs.into_iter().map(|repair| SuggestedFix {
            title: repair.title,
            edits: repair.edits.into_iter().map(edit).collect(),
            certain: repair.certain,
        });
        Self {
            code,
            severity: code.severity(),
            message: problem.message,
            labels: problem.labels.into_iter().map(label).collect(),
            help: problem.help,
            fixes: fixes.collect(),
        }
    }
}
