//! Decides which names of a term are bound variables, and which are constants.

use std::sync::Arc;

use super::{Binder, Hint, Op, Term};
use crate::{MAX_NESTING, Problem, ProblemKind, Span};

/// A term with its places in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    /// The term itself.
    pub term: Term,
    /// The span of each operation. For a binder it is the span of its variable.
    pub spans: Vec<Span>,
    /// The variables that are bound and never used.
    pub idle_binders: Vec<Span>,
}

/// One item of a term in postfix order, before its names are resolved. `\x.f(x)` is the start of the
/// scope of `x`, the names `f` and `x`, an application, and the end of the scope.
#[derive(Clone)]
pub(super) enum Postfix {
    Op(Op, Span),
    Name(String, Span),
    StartScope(String, Span),
    EndScope(Binder),
}

struct BoundVariable {
    name: Arc<str>,
    span: Span,
    is_used: bool,
}

/// Makes each name a variable of the innermost binder that has it, or else a constant.
pub(super) fn resolve(items: Vec<Postfix>) -> Result<Written, Box<Problem>> {
    let (mut ops, mut spans, mut idle_binders) = (Vec::new(), Vec::new(), Vec::new());
    let mut scope = Vec::<BoundVariable>::new();
    for item in items {
        let (op, span) = match item {
            Postfix::Op(op, span) => (op, span),
            Postfix::Name(name, span) => {
                match scope.iter_mut().rev().zip(0..).find(|(bound, _)| *bound.name == *name) {
                    Some((bound, distance)) => {
                        bound.is_used = true;
                        (Op::Bound(distance), span)
                    }
                    None => (Op::Constant(name.into()), span),
                }
            }
            // Each name is looked up in the whole scope, so the limit keeps reading linear.
            Postfix::StartScope(_, span) if scope.len() == MAX_NESTING => {
                let message =
                    format!("this term is past the limit of {MAX_NESTING} nested variables");
                let problem = Problem::new(message, span, "one too many");
                return Err(problem.of_kind(ProblemKind::Limit).into());
            }
            Postfix::StartScope(name, span) => {
                scope.push(BoundVariable { name: name.into(), span, is_used: false });
                continue;
            }
            Postfix::EndScope(binder) => {
                let Some(BoundVariable { name, span, is_used }) = scope.pop() else { continue };
                idle_binders.extend((!is_used).then_some(span));
                (Op::Bind(binder, Hint(name)), span)
            }
        };
        ops.push(op);
        spans.push(span);
    }
    Ok(Written { term: Term { ops }, spans, idle_binders })
}
