//! Brackets that do not pair up.

use super::{ErrorCase, edit};
use crate::Problem;
use crate::grammar::Expected;
use crate::lexer::Kind;

fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

pub(super) fn unclosed(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let open = *case.lexed.unclosed.iter().rev().find(|&&open| open < case.at)?;
    let (opener, close) = (case.source(open), closer(case.source(open)));
    let problem = Problem::new(
        format!("this `{opener}` is never closed"),
        case.span(open),
        format!("no `{close}` matches it"),
    );
    // The bracket belongs where reading failed, or else before one of the commas before that. Each
    // try reads the statement again, so only the last eight are tried.
    let commas = (open + 1..case.at).rev().filter(|&index| case.kind(index) == Kind::Comma);
    let places = std::iter::once(case.at).chain(commas.take(8));
    let mut edits = places.map(|index| vec![edit(case.span(index - 1).after(), close)]);
    let problem = problem.help(format!("each `{opener}` needs its `{close}` within the statement"));
    Some(match edits.find(|edits| case.reads_after(edits)) {
        Some(edits) => problem.offer(format!("add `{close}`"), edits),
        None => problem,
    })
}

/// A closing bracket of the wrong kind, or one too many.
pub(super) fn unopened(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    if !case.found().is_closer() {
        return None;
    }
    let (here, found) = (case.span(case.at), case.source(case.at));
    let Some(open) = case.opener(case.at) else {
        let problem =
            Problem::new(format!("this `{found}` closes nothing"), here, "no bracket is open here");
        let problem = if case.expected == Expected::DomainEnd { return None } else { problem };
        return Some(case.if_it_reads(problem, false, "remove it", vec![edit(here, "")]));
    };
    let (opener, close) = (case.source(open), closer(case.source(open)));
    if close == found {
        return None;
    }
    let problem = Problem::new(
        format!("expected `{close}`, found `{found}`"),
        here,
        format!("this cannot close `{opener}`"),
    )
    .label(case.span(open), format!("this `{opener}` is still open"));
    let problem =
        case.if_it_reads(problem, true, &format!("write `{close}`"), vec![edit(here, close)]);
    let missing = vec![edit(case.span(case.at - 1).after(), close)];
    Some(case.if_it_reads(problem, false, &format!("add `{close}`"), missing))
}
