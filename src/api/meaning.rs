//! What a parse means.

use std::fmt;
use std::hash::{Hash, Hasher};

use gidlp_syntax::term::{Op, Style, Term};
use rustc_hash::FxHashSet;

use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::interrupt;
use crate::compile::lints::applied_formula::is_formula;
use crate::{Diagnostic, Forest, Severity, Tree};

/// A term in beta normal form. It displays in the notation of NLTK's logic.
///
/// Two are equal if they differ only in the names of bound variables.
#[derive(Clone)]
pub struct Meaning {
    term: Term,
    pub(super) canonical: String,
}

impl Meaning {
    pub(super) fn new(term: Term) -> Self {
        Self { canonical: term.text(Style::Canonical), term }
    }

    /// Whether it gives arguments to a formula, as `(a & b)(kim)` does. That is nearly always a
    /// slip in the grammar's terms.
    pub fn applies_formula(&self) -> bool {
        let (ops, starts) = (&self.term.ops, self.term.starts());
        let mut applications = (0..ops.len()).filter(|&index| ops[index] == Op::Apply);
        applications.any(|index| is_formula(&ops[self.term.operands(&starts, index)[0]]))
    }
}

impl PartialEq for Meaning {
    fn eq(&self, other: &Self) -> bool {
        self.canonical == other.canonical
    }
}

impl Eq for Meaning {}

impl Hash for Meaning {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical.hash(state);
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.term.text(Style::Logic))
    }
}

impl fmt::Debug for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Meaning({self})")
    }
}

/// Why a parse has no [`Meaning`]: a rule or an entry lacks a `means`, or a limit was reached.
#[derive(Clone, Debug)]
pub struct MeaningError(Diagnostic);

impl MeaningError {
    /// The cause, with the rule that it is about.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// Whether the parse may have a meaning that was not found.
    pub fn is_limit(&self) -> bool {
        self.0.finding().code == DiagnosticCode::Limit
    }
}

impl fmt::Display for MeaningError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for MeaningError {}

/// See [`Tree::meaning`].
pub(super) fn of_tree(tree: &Tree) -> Result<Meaning, MeaningError> {
    let term = tree.inner.meanings(&tree.grammar.analysed().model).of_root();
    let locate =
        |finding: Box<Finding>| MeaningError(Diagnostic::new(*finding, tree.grammar.sources()));
    term.map(Meaning::new).map_err(locate)
}

/// See [`Forest::meanings`].
pub(super) fn distinct(
    forest: &Forest<'_>,
) -> impl Iterator<Item = Result<Meaning, MeaningError>> + use<> {
    let (mut trees, sources) =
        (Some(forest.try_trees().enumerate()), forest.grammar().sources().clone());
    let limit = move |message: String| {
        let finding = Finding {
            code: DiagnosticCode::Limit,
            ..Finding::other(Severity::Error, "limit", message)
        };
        Err(MeaningError(Diagnostic::new(finding, &sources)))
    };
    let all = std::iter::from_fn(move || {
        let meaning = match trees.as_mut()?.next()? {
            (Forest::MAX_MEANT, _) => {
                limit(format!("only the first {} parses were looked at", Forest::MAX_MEANT))
            }
            _ if interrupt::is_requested() => limit("the search was interrupted".to_owned()),
            (_, Ok(tree)) => tree.meaning(),
            (_, Err(error)) => limit(error.to_string()),
        };
        trees.take_if(|_| meaning.as_ref().is_err_and(MeaningError::is_limit));
        Some(meaning)
    });
    let mut seen = FxHashSet::default();
    all.filter(move |meaning| {
        seen.insert(meaning.as_ref().map(|it| it.canonical.clone()).map_err(ToString::to_string))
    })
}
