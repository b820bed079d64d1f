//! Mistakes in constraints, domains and `wrap`.

use nom::Parser;

use super::{ErrorCase, code, edit};
use crate::Problem;
use crate::grammar::{self, CategoryUse, Expected};
use crate::lexer::Kind;

/// `a > b`, which is a constraint that is written backwards, or a rule whose arrow has lost its dash.
pub(super) fn reversed(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let is_sign = |index: usize| case.kind(index) == Kind::Greater;
    let is_mixed = matches!(
        case.expected,
        Expected::MoreChains | Expected::MoreClauses | Expected::MoreConstraints
    );
    let signs = case.at..case.run(case.at, is_sign).min(case.at + 2);
    if signs.is_empty()
        || !(is_mixed || case.expected == Expected::Relation)
        || !case.kind(signs.end).starts_category()
    {
        return None;
    }
    let arrow = vec![edit(
        case.span(case.at),
        if case.source(case.at - 1).ends_with('-') { " ->" } else { "->" },
    )];
    let may_be_rule = case.lexed.arrow.is_none() && case.reads_after(&arrow);
    if may_be_rule && case.kind(signs.end) == Kind::Quoted && signs.len() == 1 {
        let problem = Problem::new("`>` is not an arrow", case.spans(signs), "expected `->`");
        return Some(problem.help("an entry is written `n -> \"dog\"`").offer("write `->`", arrow));
    }
    let may_be_rule = may_be_rule && signs.len() == 1;
    let problem = Problem::new(
        format!("there is no {} between categories or tokens", case.shown(signs.clone())),
        case.spans(signs),
        "expected `<` or `<<`",
    )
    .help("a constraint names the earlier one first: \"a follows b\" is written `b < a`");
    let problem = if may_be_rule {
        problem.help("if this is a rule, its arrow is written `->`")
    } else {
        problem
    };
    Some(match reversal(case).filter(|_| !is_mixed) {
        Some((at, new)) => {
            let title = format!("write {}", code(&new));
            case.if_it_reads(problem, !may_be_rule, &title, vec![edit(at, new)])
        }
        None => problem,
    })
}

/// The span of the chain of `>` and `>>` in which reading failed, and that chain turned round:
/// `c < b << a` for `a >> b > c`.
fn reversal(case: &ErrorCase<'_, '_>) -> Option<(crate::Span, String)> {
    let mut side = grammar::unlabelled(CategoryUse::Side, Expected::Side);
    let starts_chain = |index: usize| {
        use Kind::*;
        index == case.head || matches!(case.before(index), Comma | Semicolon | Colon | OpenBracket)
    };
    let within = case.opener(case.at).map_or(case.head, |open| open + 1);
    let first =
        case.outside_brackets(within..case.at).filter(|&index| starts_chain(index)).last()?;
    let (mut parts, mut at) = (vec![case.text(first..case.at)], case.at);
    while case.kind(at) == Kind::Greater {
        let is_double = case.kind(at + 1) == Kind::Greater;
        let start = at + 1 + usize::from(is_double);
        at = side.parse(case.input(start)).ok()?.0.at;
        parts.extend([if is_double { "<<" } else { "<" }, case.text(start..at)]);
    }
    parts.reverse();
    (!case.kind(at).is_relation()).then(|| (case.spans(first..at), parts.join(" ")))
}

pub(super) fn other(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here, found) = (case.at, case.span(case.at), case.found());
    Some(match case.expected {
        Expected::AdjacentTokens => Problem::new("`~` stands only between tokens", here, "a side of this is a category")
            .help("in a rule's clauses, `1 ~ 2` puts those two daughters next to each other in either order"),
        Expected::CategoryOfSeveral => {
            let close = case.run(at, |index| !case.kind(index).is_closer());
            Problem::new("a domain of several tokens needs a category", case.spans(at..close + 1), "expected a category after these")
                .help("constraints outside see the domain as one element of that category, as in `<{1, 2}, h>`")
        }
        Expected::Compacted if found == Kind::OpenBrace => {
            Problem::new("a domain with tokens belongs to a rule", case.spans(at - 1..at + 1), "this stands on its own")
                .help("put it after the rule's `;`, on the same line or on one that is indented further")
                .help("a global compaction names a category: `<np, [det < n]>`")
        }
        Expected::TokenSet if found.is_name() => case
            .unexpected()
            .help("a global compaction such as `<np, []>` is a statement of its own"),
        Expected::Constraint if found == Kind::OpenBrace => {
            case.unexpected().help("a domain stands in angle brackets: `<{1, 2}, h, []>`")
        }
        Expected::OneWrap => Problem::new("a rule has at most one `wrap`", here, "the second"),
        Expected::ThreeParts => Problem::new("`wrap` takes three parts: left, head and right", here, "expected three parts")
            .help("a part without a piece is written `\"\"`, as in `wrap(\"\", 1.head, 2)`"),
        Expected::Relation if found == Kind::Comma && is_constraint_after_commas(case) => case
            .unexpected()
            .help("each side is one category: write `a < c, b < c` for `a, b < c`"),
        Expected::Colon if case.before(at - 1) == Kind::OpenBracket && found.is_relation() => {
            Problem::new("these constraints need no brackets", case.span(at - 2), "brackets here hold features")
                .help("brackets go around the constraints of a start declaration or a domain, as in `<{0}, s, [a < b]>`")
        }
        Expected::Colon if case.before(at - 1) == Kind::OpenBracket && found == Kind::CloseBracket && !case.is_glued(at - 2) && case.opener(at - 2).is_none() => {
            case.unexpected().help("brackets compact a mother or a daughter; elsewhere a category stands without them")
        }
        _ => return None,
    })
}

fn is_constraint_after_commas(case: &ErrorCase<'_, '_>) -> bool {
    let end = case.run(case.at, |index| matches!(case.kind(index), Kind::Comma | Kind::Name));
    case.kind(end).is_relation()
}
