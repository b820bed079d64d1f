//! The model while it is being built.

use gidlp_syntax::{Problem, Span};

use super::Leftovers;
use super::tables::{RowPlaces, TableStatement};
use super::words::PatternCache;
use crate::base::diagnostic::Finding;
use crate::base::source::{FileId, Location, Origin};
use crate::grammar::model::{FeatureId, Model, Start, Term, Vocabulary};

/// How much of a start declaration has been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StartSeen {
    Nothing,
    Broken,
    Whole,
}

#[derive(Debug)]
pub(super) struct Draft {
    pub model: Model,
    pub findings: Vec<Finding>,
    pub leftovers: Leftovers,
    /// The file that spans are in.
    pub file: FileId,
    /// While a row of a table is lowered, spans are in the text of its entry instead.
    pub row: Option<RowPlaces>,
    /// The `table` statements whose files are yet to be read.
    pub tables: Vec<TableStatement>,
    pub start: StartSeen,
    /// Whether any category has the form `a & b`. If none has, a category can clash only with a
    /// type's constraint, and the check can be shorter.
    pub has_conjunction: bool,
    pub patterns: PatternCache,
    /// The reader's problems whose repairs depend on what the whole grammar defines.
    pub undecided: Vec<(FileId, Problem)>,
    /// The features that `resolve` and `forget` statements name, each with the place of its name.
    pub resolved: Vec<(FeatureId, Location)>,
    pub forgotten: Vec<(FeatureId, Location)>,
}

impl Draft {
    pub fn new() -> Self {
        let model = Model {
            vocabulary: Vocabulary::default(),
            start: Start {
                category: Term::ANY,
                constraints: Vec::new(),
                preferences: Vec::new(),
                at: Origin::default(),
            },
            rules: Vec::new(),
            entries: Vec::new(),
            constraints: Vec::new(),
            word_rules: Vec::new(),
            patterns: Vec::new(),
            spellings: Vec::new(),
            sounds: None,
            separators: Default::default(),
            preferences: Vec::new(),
            preferred_gaps: None,
            hidden: Vec::new(),
            compactions: Vec::new(),
            types: Vec::new(),
            gaps: None,
            restrictor: None,
            is_strict: false,
            appends: None,
            forgotten: Vec::new(),
            loosened: Vec::new(),
        };
        Self {
            model,
            findings: Vec::new(),
            leftovers: Leftovers::default(),
            file: FileId(0),
            row: None,
            tables: Vec::new(),
            start: StartSeen::Nothing,
            has_conjunction: false,
            patterns: PatternCache::default(),
            undecided: Vec::new(),
            resolved: Vec::new(),
            forgotten: Vec::new(),
        }
    }

    pub fn at(&self, span: Span) -> Location {
        self.row.as_ref().map_or(Location { file: self.file, span }, |row| row.locate(span))
    }

    pub fn origin(&self, span: Span) -> Origin {
        Origin(self.at(span))
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Reports what the reader found.
    pub fn report_problem(&mut self, problem: Problem) {
        let mut finding = Finding::from_problem(problem, self.file);
        if self.row.is_some() {
            finding.labels.iter_mut().for_each(|label| label.at = self.at(label.at.span));
            finding.fixes.clear();
        }
        self.report(finding);
    }
}
