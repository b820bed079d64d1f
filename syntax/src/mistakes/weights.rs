//! Mistakes with `weight`, `else` and `means`.

use super::{ErrorCase, code, edit};
use crate::chars::is_number;
use crate::enclosed::without_comments;
use crate::grammar::{Expected, is_decimal, leading_keyword, numeral_end};
use crate::lexer::Kind;
use crate::{Problem, Span};

const WEIGHT: &str = "a weight is a clause of a rule or entry, as in `np -> det, n; weight 0.7`";
const ELSE: &str = "`else` follows a constraint, and makes it a preference: `1 < 2 else 0.5`";

impl ErrorCase<'_, '_> {
    /// The index past the decimal that starts at `index`, if one does.
    fn decimal(&self, index: usize) -> Option<usize> {
        let end = numeral_end(self.input(index)).at;
        (end > index && is_decimal(self.text(index..end))).then_some(end)
    }

    /// The span of the lexeme at `index`, with the space before it.
    fn with_space(&self, index: usize) -> Span {
        self.space_before(index).unwrap_or(self.span(index)).to(self.span(index))
    }
}

/// A factor as other notations write it: `[0.5]` after the daughters, `1/3` or `0,5`.
pub(super) fn foreign(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let is_keyword = |index: usize| matches!(case.source(index), "weight" | "else");
    let first = (case.at.saturating_sub(3).max(1)..case.at).find(|&index| {
        let is_glued = case.is_glued(index + 1) && case.is_glued(index + 2);
        is_keyword(index - 1)
            && is_number(case.source(index))
            && is_glued
            && is_number(case.source(index + 2))
    });
    let Some(first) = first.filter(|&first| matches!(case.source(first + 1), "," | "/")) else {
        return probability(case);
    };
    let (at, [left, right]) =
        (case.spans(first..first + 3), [first, first + 2].map(|i| case.source(i)));
    let (_, help) = Expected::Factor.wording();
    let problem =
        Problem::new("a factor is a decimal with a point", at, "expected a number such as `0.5`")
            .help(help);
    let (new, is_exact) = match case.source(first + 1) {
        "," => (format!("{left}.{right}"), true),
        _ => match left.parse::<f64>().ok()? / right.parse::<f64>().ok()? {
            ratio if (1e-3..=1.0).contains(&ratio) => {
                (((ratio * 1e4).round() / 1e4).to_string(), false)
            }
            _ => return Some(problem),
        },
    };
    Some(case.if_it_reads(problem, is_exact, &format!("write `{new}`"), vec![edit(at, &new)]))
}

/// `s -> a b [0.5]`, as in NLTK.
fn probability(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let body = case.body()?;
    let open = (case.at.saturating_sub(2).max(body.start + 1)..=case.at).find(|&index| {
        index < body.end && case.kind(index) == Kind::OpenBracket && !case.is_glued(index)
    })?;
    let close = case.decimal(open + 1).filter(|&close| close > open + 2)?;
    if case.kind(close) != Kind::CloseBracket {
        return None;
    }
    let problem = Problem::new(
        "a weight does not stand in brackets",
        case.spans(open..close + 1),
        "not a daughter",
    )
    .help(WEIGHT)
    .help("for a whole grammar in NLTK's notation, use `gidlp import`");
    let clause = format!("; weight {}", case.text(open + 1..close));
    let edits = vec![edit(case.with_space(open).to(case.span(close)), &clause)];
    // After a choice of words, the clause would give that weight to all of them.
    if body.clone().any(|index| case.kind(index) == Kind::Bar) {
        return Some(problem);
    }
    Some(case.if_it_reads(problem, true, &format!("write `{clause}`"), edits))
}

/// `weight: 0.5`, `weight(0.5)`, `else .5`
pub(super) fn factor(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here) = (case.at, case.span(case.at));
    if case.expected == Expected::MoreArguments || case.expected == Expected::Relation {
        let open = (at.saturating_sub(3).max(1)..at).find(|&i| case.kind(i) == Kind::OpenParen)?;
        let close = case.decimal(open + 1).filter(|_| case.source(open - 1) == "weight")?;
        let problem =
            Problem::new("`weight` takes no parentheses", case.span(open), "expected a factor");
        let edits = vec![edit(case.span(open), " "), edit(case.span(close), "")];
        return Some(case.if_it_reads(problem.help(WEIGHT), true, "remove them", edits));
    }
    if case.expected != Expected::Factor {
        return None;
    }
    Some(match case.found() {
        Kind::Colon | Kind::Equals => {
            let message = format!("`{}` takes no `{}`", case.source(at - 1), case.source(at));
            let (_, help) = case.expected.wording();
            let problem = Problem::new(message, here, "expected a factor").help(help);
            let edits =
                vec![edit(case.with_space(at), if case.is_glued(at + 1) { " " } else { "" })];
            case.if_it_reads(problem, true, "remove it", edits)
        }
        Kind::Dot if !case.is_at_end() => {
            let zero = if case.is_glued(at) { " 0" } else { "0" };
            case.if_it_reads(
                case.unexpected(),
                true,
                "put `0` before the point",
                vec![edit(here.before(), zero)],
            )
        }
        Kind::Name => {
            let numeral = at..numeral_end(case.input(at)).at;
            let (what, help) = case.expected.wording();
            let message = format!("expected {what}, found {}", case.shown(numeral.clone()));
            Problem::new(message, case.spans(numeral), "not a number").help(help)
        }
        _ => return None,
    })
}

/// `weight`, `else`, `means` or `gloss` where it cannot stand.
pub(super) fn out_of_place(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let is_clause = |index: usize| match case.source(index) {
        "weight" | "else" => case.decimal(index + 1).is_some(),
        "means" => case.kind(index + 1) == Kind::Term,
        "gloss" => case.kind(index + 1) == Kind::Quoted && case.expected != Expected::OneGloss,
        _ => false,
    };
    let index = (case.at.saturating_sub(2).max(case.head)..=case.at + 1).find(|&i| is_clause(i))?;
    let (word, here) = (case.source(index), case.span(index));
    let help = match word {
        "weight" => WEIGHT,
        "else" => ELSE,
        "gloss" => Expected::Gloss.wording().1,
        _ => Expected::Term.wording().1,
    };
    let is_in_body = case.body().is_some_and(|body| body.contains(&index));
    let (before, is_listed) = (case.before(index), case.opener(index).is_some());
    if word == "else" {
        if case.at > index + 1 && !is_in_body {
            return None;
        }
        let problem =
            Problem::new("this `else` follows no constraint", here, "nothing is there to prefer")
                .help(help);
        let problem = match before {
            Kind::Comma | Kind::Semicolon => case.if_it_reads(
                problem,
                true,
                "join it to the constraint before",
                vec![edit(case.span(index - 1), "")],
            ),
            _ => problem,
        };
        return Some(problem);
    }
    if case.lexed.arrow.is_none() || is_listed {
        let problem =
            Problem::new(format!("only a rule or an entry can have `{word}`"), here, "not here")
                .help(help);
        let follows_order = before.ends_category()
            && matches!(
                leading_keyword(case.input(case.head)),
                None | Some("gaps" | "start" | "root" | "type")
            );
        return Some(match word {
            _ if index == case.head => {
                problem.help("if it belongs to the rule above, start this line with `;`")
            }
            "weight" if follows_order => {
                case.if_it_reads(problem.help(ELSE), true, "write `else`", vec![edit(here, "else")])
            }
            _ => problem,
        });
    }
    if !is_in_body {
        let follows_order = word == "weight"
            && index == case.at
            && case.expected == Expected::MoreClauses
            && case.before(index - 1).is_relation();
        return follows_order.then(|| {
            let problem = Problem::new(
                "is this the weight of the rule, or of the constraint?",
                here,
                "expected `,` before this, or `else`",
            );
            let problem = case.if_it_reads(
                problem.help(WEIGHT).help(ELSE),
                false,
                "add a comma",
                vec![edit(case.span(index - 1).after(), ",")],
            );
            case.if_it_reads(problem, false, "write `else`", vec![edit(here, "else")])
        });
    }
    let problem =
        Problem::new(format!("expected `;` before `{word}`"), here, "a clause starts here")
            .help(help);
    let place =
        if before == Kind::Comma { case.span(index - 1) } else { case.span(index - 1).after() };
    Some(case.if_it_reads(problem, true, "put `;` before the clauses", vec![edit(place, ";")]))
}

/// A second `means`.
pub(super) fn meaning(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    (case.expected == Expected::OneMeans).then(|| {
        Problem::new("a rule has at most one `means`", case.span(case.at), "the second")
            .help("for a second reading, write the rule again with the other meaning")
    })
}

/// `means \x.f(x)`, a term without braces. This is tried early, because each of its signs would
/// otherwise be reported as a mistake of its own.
pub(super) fn bare_term(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    if case.expected != Expected::Term || case.is_at_end() || case.found() == Kind::UnclosedTerm {
        return None;
    }
    let (mut first, mut end) = (case.at, case.lexed.closing);
    first += usize::from(matches!(case.found(), Kind::Colon | Kind::Equals));
    let (_, help) = case.expected.wording();
    let problem = Problem::new(
        "a meaning goes in braces, right after `means`",
        case.span(case.at),
        "expected `{`",
    )
    .help(help);
    let delimiters = (case.kind(first), case.kind(end - 1));
    if matches!(delimiters, (Kind::Less, Kind::Greater) | (Kind::OpenBrace, Kind::CloseBrace)) {
        (first, end) = (first + 1, end - 1);
    }
    if first >= end || (first..end).any(|index| case.kind(index) == Kind::Semicolon) {
        return Some(problem);
    }
    let braced = format!("{{{}}}", case.text(first..end));
    let edits = vec![edit(
        case.span(case.at - 1).after().to(case.span(case.lexed.closing - 1)),
        format!(" {braced}"),
    )];
    Some(case.if_it_reads(problem, false, &format!("write {}", code(&braced)), edits))
}

pub(super) fn unclosed_term(case: &ErrorCase<'_, '_>, index: usize) -> Problem {
    let (source, start) = (case.source(index), case.span(index).start as usize);
    let problem =
        Problem::new("this `{` is never closed", Span::new(start, start + 1), "no `}` matches it")
            .help(
                "a term holds no braces, and `#` or `%` after a space starts a comment in it too",
            );
    let term = without_comments(&source[1..]);
    let end = start + 1 + term.trim_end().len();
    if source.contains('}') || term.trim().is_empty() {
        return problem;
    }
    case.if_it_reads(problem, false, "add `}`", vec![edit(Span::new(end, end), "}")])
}
