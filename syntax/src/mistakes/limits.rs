//! Messages for input that is past one of the limits, such as a rule with too many daughters.

use super::ErrorCase;
use crate::grammar::Expected;
use crate::lexer::Kind;
use crate::{MAX_DAUGHTERS, MAX_NESTING, Problem, ProblemKind};

pub(super) fn past_limit(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let here = case.span(case.at);
    let problem = match case.expected {
        Expected::SmallerNumber => {
            let message = format!("this number is past the limit of {}", u32::MAX);
            Problem::new(message, here, "too large")
        }
        Expected::FewerDaughters
            if case.before(case.at) == Kind::Plus && !case.is_glued(case.at - 1) =>
        {
            let message = format!("this word rule is past the limit of {MAX_DAUGHTERS} pieces");
            Problem::new(message, here, format!("piece {}", MAX_DAUGHTERS + 1)).help(
                "give some of the pieces a word rule of their own, or repeat one with `*` or `+`",
            )
        }
        Expected::FewerDaughters => {
            let message = format!("this rule is past the limit of {MAX_DAUGHTERS} daughters");
            Problem::new(message, here, format!("daughter {}", MAX_DAUGHTERS + 1)).help(
                "give some of the daughters a rule of their own, or repeat one with `*` or `+`",
            )
        }
        expected => {
            let at = if expected == Expected::LessNesting { case.at } else { too_deep(case)? };
            let message = format!("this is nested past the limit of {MAX_NESTING} levels");
            Problem::new(message, case.span(at), format!("level {}", MAX_NESTING + 1))
                .help("each bracket and each step of a path is a level; a list's length is not")
        }
    };
    Some(problem.of_kind(ProblemKind::Limit))
}

/// The first bracket past the limit, in a statement that failed for some other reason first.
fn too_deep(case: &ErrorCase<'_, '_>) -> Option<usize> {
    let mut depth = 0usize;
    case.lexed.lexemes.iter().position(|lexeme| {
        depth += usize::from(lexeme.kind.closer().is_some());
        depth = depth.saturating_sub(usize::from(lexeme.kind.is_closer()));
        depth > MAX_NESTING
    })
}
