//! Lowers the clause `means {TERM}`, and warns of names in it that look like unbound variables.

use std::sync::Arc;

use gidlp_syntax::Span;
use gidlp_syntax::ast::{self, Clause, Number};
use gidlp_syntax::term::{self, Dialect, Op, Written, is_variable_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use super::tokens::Tokens;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::grammar::model::Means;

/// The letters that logicians keep for variables.
const VARIABLE_LETTERS: &str = "xyzePQXY";

impl Draft {
    /// The term of a statement's `means` clause. `tokens` are those of a rule or word rule, and
    /// `None` for an entry.
    pub(super) fn means(
        &mut self,
        rule: &ast::Rule,
        tokens: Option<&Tokens>,
    ) -> Option<Arc<Means>> {
        let clause = rule.clauses.iter().find_map(|clause| match clause {
            Clause::Means(means) => Some(means),
            _ => None,
        })?;
        let mut written = match term::read(&clause.text, clause.term.range().start, Dialect::Own) {
            Ok(written) => written,
            Err(problem) => {
                self.report_problem(*problem);
                return None;
            }
        };
        for index in 0..written.spans.len() {
            let Op::Token(value) = written.term.ops[index] else { continue };
            let token = Number { value, span: written.spans[index] };
            let is_argument = written.term.ops.get(index + 1) == Some(&Op::Apply);
            written.term.ops[index] = Op::Token(self.position(token, tokens, is_argument)?);
        }
        self.findings.extend(self.loose_variables(&written, clause));
        Some(Arc::new(Means { term: written.term, at: self.origin(clause.span) }))
    }

    /// The position, from 1, of the daughter that `$token` names. If it is misplaced, that is reported.
    fn position(
        &mut self,
        token: Number,
        tokens: Option<&Tokens>,
        is_argument: bool,
    ) -> Option<u32> {
        let at = self.at(token.span);
        let finding = match tokens {
            None if token.value == 0 => return Some(0),
            None => {
                let message = format!("an entry has no daughter for `${}`", token.value);
                Finding::new(DiagnosticCode::UnknownToken, message, at, "no such daughter")
                    .fix(SuggestedFix::replace("write `$0`, which is the entry's word", at, "$0"))
            }
            Some(_) if token.value == 0 => Finding::new(
                DiagnosticCode::UnknownToken,
                "only an entry has `$0`",
                at,
                "the word of an entry",
            )
            .help("daughters and pieces count from `$1`, and a quoted one means its text"),
            Some(tokens) => {
                let index = usize::from(tokens.resolve(token, self)?);
                let daughter = &tokens.daughters[index];
                if daughter.repeat != ast::Repeat::Splice || is_argument {
                    return Some(index as u32 + 1);
                }
                let message =
                    format!("`${}` is a splice, so it stands only as an argument", token.value);
                Finding::new(DiagnosticCode::MisplacedToken, message, at, "no argument")
                    .label(self.at(daughter.span), "this may be any number of daughters")
                    .help(format!(
                        "in `f(${})` it is one argument for each member of the list",
                        token.value
                    ))
            }
        };
        self.report(finding);
        None
    }

    /// A warning for each constant that was probably meant to be a bound variable.
    fn loose_variables(&self, written: &Written, clause: &ast::Means) -> Vec<Finding> {
        let Written { term, spans, idle_binders } = written;
        let is_bare = |span: &Span| {
            let start = span.range().start - clause.term.range().start;
            !clause.text[start..].starts_with(['"', '\''])
        };
        let mut binders = FxHashMap::default();
        for (op, span) in term.ops.iter().zip(spans) {
            if let Op::Bind(_, hint) = op {
                binders.entry(&hint.0).or_insert(*span);
            }
        }
        let constants = term.ops.iter().zip(spans).filter_map(|(op, span)| match op {
            Op::Constant(name) if is_bare(span) => Some((name, *span)),
            _ => None,
        });
        let warning = |(name, span): (&Arc<str>, Span)| {
            let (message, at) =
                (format!("`{name}` looks like a variable, but nothing binds it"), self.at(span));
            let finding =
                Finding::new(DiagnosticCode::UnboundVariable, message, at, "so this is a constant");
            let is_usual =
                is_variable_name(name) && name.starts_with(|c| VARIABLE_LETTERS.contains(c));
            let finding = match (binders.get(name), idle_binders.first()) {
                (Some(&binder), _) => finding.label(self.at(binder), "the reach of this one ends earlier").help(
                    "a binder reaches only to the next `&`, `|` or `->`, and `\\` to the next `=` or `)(` too; put all of its body in brackets, as in `\\x.(dog(x) & old(x))`",
                ),
                (None, Some(&idle)) if is_usual => finding.label(self.at(idle), "and this variable is never used"),
                (None, None) if is_usual => finding.help(format!("bind it, as in `\\{name}.` or `exists {name}.`")),
                _ => return None,
            };
            Some(finding.help(format!("if it is meant as a constant, write `\"{name}\"`")))
        };
        let mut seen = FxHashSet::default();
        constants.filter(|constant| seen.insert(constant.0)).filter_map(warning).collect()
    }
}
