//! Mistakes within a category, and with its label.

use super::{ErrorCase, characters, code, edit};
use crate::chars::{is_number, label_length, nfc, plain_name};
use crate::grammar::{CategoryUse, Expected, starts_features};
use crate::lexer::Kind;
use crate::{Problem, Span};

pub(super) fn label(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (source, here) = (case.source(case.at), case.span(case.at));
    let (name, label) = source.split_at(source.len() - label_length(source));
    let at = Span { start: here.end - label.len() as u32, ..here };
    let problem = match case.expected {
        Expected::NoLabel(CategoryUse::Mother) => {
            let is_zero = plain_name(label) == "_0";
            Problem::new("a mother takes no label", at, "only daughters have labels")
                .help("the mother is always token `0`, as in `<{0}, s, []>`")
                .repair(is_zero, "remove the label", [(at, "")])
        }
        Expected::NoLabel(CategoryUse::Side) => {
            let token = plain_name(label).replace('_', "");
            let problem = Problem::new("a side of a constraint takes no label", at, "only daughters have labels")
                .help(format!("write the token `{token}` alone for that daughter, or the category alone for all that match it"));
            if case.lexed.arrow.is_some()
                && !name.is_empty()
                && case.before(case.at) != Kind::Question
            {
                problem.offer(format!("write the token `{token}`"), [(here, token)])
            } else {
                problem.offer("remove the label", [(at, "")])
            }
        }
        Expected::NoLabel(CategoryUse::Other) => {
            Problem::new("this category takes no label", at, "only daughters have labels")
                .offer("remove the label", [(at, "")])
        }
        Expected::OneLabel => {
            return Some(Problem::new("a daughter has just one label", at, "the second"));
        }
        Expected::LabelLast if name.is_empty() => {
            let problem = Problem::new(
                "a label must touch its daughter",
                at,
                "no category is right before this",
            )
            .help("a labelled daughter is written `np_1` or `np(acc)_1`");
            let space = case.space_before(case.at).filter(|_| case.before(case.at).ends_category());
            return Some(match space {
                Some(space) => {
                    case.if_it_reads(problem, true, "remove the space", vec![edit(space, "")])
                }
                None => problem,
            });
        }
        Expected::LabelLast => {
            let problem = Problem::new(
                "a label goes after the whole category",
                at,
                "more of the category follows this",
            )
            .help("a labelled daughter is written `np(acc)_1` or `np[case: acc]_1`");
            let is_part =
                |index: usize| case.is_glued(index) && case.kind(index).closer().is_some();
            let mut after = case.outside_brackets(case.at + 1..case.lexed.end() + 1);
            let end = after.find(|&index| !is_part(index)).unwrap_or(case.at + 1);
            let edits = vec![edit(at, ""), edit(case.span(end - 1).after(), label)];
            case.if_it_reads(problem, false, "move the label to the end", edits)
        }
        _ => return None,
    };
    if name.is_empty() {
        return Some(problem);
    }
    let quoted = format!("`{}`", nfc(source));
    let problem = problem.help(format!(
        "if {} is part of the name, write {} wherever it stands",
        code(label),
        code(&quoted)
    ));
    Some(problem.offer("put the name in backquotes", [(here, quoted)]))
}

/// `np [case: acc]` or `np (acc)`.
pub(super) fn space_before_bracket(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let at = case.at;
    let is_arguments = case.found() == Kind::OpenParen && case.expected != Expected::MoreDaughters;
    let follows_name = case.before(at).is_name() || case.before(at) == Kind::CloseParen;
    if !(starts_features(case.input(at)) || is_arguments) || !follows_name || case.is_glued(at) {
        return None;
    }
    let space = case.space_before(at)?;
    let what = if is_arguments { "arguments" } else { "features" };
    let message = format!("there is a space between {} and its {what}", case.shown(at - 1..at));
    let label = format!("no space may stand before `{}`", case.source(at));
    let edits = vec![edit(space, "")];
    let problem = Problem::new(message, case.span(at), label);
    // Where categories are listed, features without a type may be the next one of them.
    let listed = match case.expected {
        Expected::Comma => Some(("a daughter", "daughters")),
        Expected::MoreMembers if !is_arguments => Some(("a member", "members")),
        Expected::MoreArguments if !is_arguments => Some(("an argument", "arguments")),
        _ => None,
    };
    if let Some((one, two)) = listed {
        let help = format!("with a comma before them, the features would be {one} of their own");
        let problem = problem.help(help).offer("remove the space", edits);
        return Some(
            problem.offer(format!("put a comma between two {two}"), [(space.before(), ",")]),
        );
    }
    let takes_them = case.before(at) == Kind::Name && case.before(at - 1) != Kind::Question;
    takes_them.then(|| {
        problem.repair(
            case.expected == Expected::Arrow || case.reads_after(&edits),
            "remove the space",
            edits,
        )
    })
}

pub(super) fn other(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here, found, before) =
        (case.at, case.span(case.at), case.found(), case.before(case.at));
    if let Some(problem) = at.checked_sub(1).and_then(|binder| characters::lambda(case, binder)) {
        return Some(problem);
    }
    let is_glued = case.is_glued(at);
    let wants_comma = matches!(
        case.expected,
        Expected::MoreFeatures
            | Expected::MoreConstraints
            | Expected::MoreAngledConstraints
            | Expected::MoreTokens
            | Expected::MoreArguments
            | Expected::MoreMembers
            | Expected::MoreCodes
            | Expected::MoreHidden
            | Expected::MoreListedFeatures
            | Expected::MoreChains
            | Expected::MoreClauses
    );
    // A comma adds an argument or a member, and so makes another category: `np(a, b)` does not unify
    // with `np(a)`. And in Prolog, the `;` of `np(nom; acc)` is "or".
    let is_comma_certain =
        !matches!(case.expected, Expected::MoreArguments | Expected::MoreMembers);
    Some(match case.expected {
        Expected::Alternative if found.is_name() && case.source(at) != "_" || found == Kind::OpenBracket => {
            let (_, help) = case.expected.wording();
            Problem::new("`|` joins names, and this is more than a name", here, "it has features or arguments").help(help)
        }
        _ if found == Kind::Bar && before.is_name() && case.kind(at + 1).is_name() => {
            Problem::new("a choice of names stands only as a feature's value or an argument", here, "not here")
                .help("write the statement once for each name, or declare a type above them: `type a, b < ab`")
        }
        Expected::VariableName => {
            Problem::new("this variable has no name", here, "expected a name right after `?`")
                .help("a variable is written `?x`, and `_` stands for anything")
        }
        Expected::Feature if matches!(found, Kind::Plus | Kind::Minus) => {
            let problem = Problem::new(
                format!("`{}` must touch its feature", case.source(at)),
                here,
                "expected a feature right after this",
            )
            .help("`[+inv, -aux]` is short for `[inv: +, aux: -]`");
            case.if_it_reads(
                problem,
                true,
                "remove the space",
                vec![edit(case.space_before(at + 1)?, "")],
            )
        }
        _ if found == Kind::OpenBracket
            && is_glued
            && before == Kind::Name
            && case.before(at - 1) == Kind::Question =>
        {
            let problem = Problem::new(
                "a variable cannot have features of its own",
                here,
                "expected `&` before this",
            )
            .help("`?x & [case: acc]` is `?x` and has those features");
            case.if_it_reads(
                problem,
                true,
                "put `&` between them",
                vec![edit(here.before(), " & ")],
            )
        }
        Expected::Colon
            if before == Kind::Name && !is_number(case.source(at - 1)) && (found == Kind::Comma || found == Kind::CloseBracket) =>
        {
            let name = case.source(at - 1);
            case.unexpected().help(format!(
                "a feature that is just true or false is written {}",
                code(&format!("[+{name}]"))
            ))
        }
        _ if is_glued && is_split_name(case) => {
            let help = "a name is letters and digits with `_`, `-` or `'`; any other text needs backquotes";
            characters::backquote(case, at, case.unexpected().help(help))
        }
        _ if wants_comma && found == Kind::Semicolon => {
            case.if_it_reads(case.unexpected(), is_comma_certain, "write `,`", vec![edit(here, ",")])
        }
        _ if wants_comma && found.starts_category() => {
            case.if_it_reads(
                case.unexpected(),
                is_comma_certain,
                "add a comma",
                vec![edit(case.span(at - 1).after(), ",")],
            )
        }
        _ => return None,
    })
}

/// Whether reading failed in the middle of text such as `3.5`, `-1` or `a+b`.
fn is_split_name(case: &ErrorCase<'_, '_>) -> bool {
    use Kind::*;
    let goes_on = case.is_glued(case.at + 1) && case.kind(case.at + 1) == Name;
    match (case.before(case.at), case.found()) {
        (Name, Dot | Plus | Star | At) => goes_on,
        (Plus | Minus, Name) => true,
        _ => false,
    }
}
