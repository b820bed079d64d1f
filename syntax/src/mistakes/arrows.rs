//! Arrows of other notations, and arrows that are missing or in the wrong place.

use std::ops::Range;

use super::{ErrorCase, edit};
use crate::Problem;
use crate::grammar::{self, Expected, leading_keyword};
use crate::lexer::Kind;

const TWO_ARROWS: &str =
    "`s => np vp` has its daughters in that order, and `s -> np, vp` has them in any order";

/// What an arrow of another notation stands for.
#[derive(Clone, Copy, PartialEq)]
enum Meant {
    Free,
    Ordered,
    Either,
}

fn meaning(arrow: &str) -> Option<Meant> {
    Some(match arrow {
        "::=" | "==>" | "= >" | "=>>" | "⟹" | "⩴" => Meant::Ordered,
        "- >" | "->>" | "–>" | "—>" | "−>" | "‐>" | "‑>" | "⟶" | "➔" | "➝" | "➞" | "\u{F0E0}" => {
            Meant::Free
        }
        "-->" | "--->" | "---->" | "===>" | ":-" | ":=" | "=" | ":" | "::" | "<-" | "<--" | "←"
        | "~>" | "-" | "--" | "↦" | "|->" => Meant::Either,
        _ => return None,
    })
}

/// The signs that stand where the arrow belongs, after one category.
fn arrow_signs(case: &ErrorCase<'_, '_>) -> Option<Range<usize>> {
    if leading_keyword(case.input(case.head)).is_some() {
        return None;
    }
    let start = grammar::mother(case.input(case.head)).ok()?.0.at;
    let is_sign = |index: usize| {
        use Kind::*;
        let kind = case.kind(index);
        let goes_on = index == start || case.is_glued(index) || kind == Greater;
        let is_first_only = matches!(kind, Less | Tilde | Bar | Stray) && index == start;
        goes_on
            && (is_first_only
                || matches!(kind, Minus | Colon | Equals | Greater)
                || kind.is_arrow())
    };
    Some(start..case.run(start, is_sign)).filter(|signs| !signs.is_empty())
}

pub(super) fn foreign(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let signs = arrow_signs(case)?;
    let meant = meaning(case.text(signs.clone()))?;
    // `Start: s` and `Include: "file"` are declarations with two mistakes, and no rules.
    let is_declaration = ["start", "include", "import"]
        .iter()
        .any(|word| case.source(case.head).eq_ignore_ascii_case(word));
    if is_declaration || case.lexed.arrow.is_some_and(|arrow| arrow >= signs.end) {
        return None;
    }
    let (at, after) = (case.spans(signs.clone()), signs.end);
    let space = if case.is_glued(signs.start) && case.source(signs.start - 1).ends_with('-') {
        " "
    } else {
        ""
    };
    let (free, ordered) = ([(at, format!("{space}->"))], [(at, "=>")]);
    let message = format!("{} is not an arrow of this notation", case.shown(signs));
    let problem = Problem::new(message, at, "expected `->` or `=>`").help(TWO_ARROWS);
    if case.kind(case.head) == Kind::Less {
        return Some(problem.help("a category stands bare, without `<` and `>`"));
    }
    let is_entry = case.kind(after) == Kind::Quoted
        && (case.kind(after + 1) == Kind::Bar || case.input(after + 1).is_done());
    // Only `->` makes a word rule. After `=>`, `stem + ending` would be three daughters, and
    // `stem+ending` would be a repeated `stem` and then an `ending`.
    let joins = |&index: &usize| {
        case.kind(index) == Kind::Plus
            && case.before(index) != Kind::Comma
            && case.kind(index + 1).starts_category()
    };
    let body = after + 1..case.run(after, |index| case.kind(index) != Kind::Semicolon);
    let pluses: Vec<_> =
        case.outside_brackets(after..body.end).filter(|i| body.contains(i)).filter(joins).collect();
    let has_pieces = pluses.iter().any(|&plus| !case.is_glued(plus));
    let may_have_pieces = pluses.iter().any(|&plus| case.is_glued(plus + 1));
    Some(match if may_have_pieces && meant == Meant::Ordered { Meant::Either } else { meant } {
        _ if is_entry || has_pieces => problem.fix("write `->`", free),
        Meant::Free => problem.fix("write `->`", free),
        Meant::Ordered => problem.fix("write `=>`", ordered),
        Meant::Either => problem
            .offer("write `=>` for fixed order", ordered)
            .offer("write `->` for free order", free),
    })
}

/// `<a, ->`, a list whose last member is `-`.
pub(super) fn in_list(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let here = case.span(case.at);
    let is_last =
        matches!(case.kind(case.at + 1), Kind::Comma | Kind::CloseBracket | Kind::CloseParen);
    (case.expected == Expected::Member && case.source(case.at) == "->" && is_last).then(|| {
        Problem::new("this is read as an arrow", here, "not as `-` and the end of the list")
            .fix("put a space before `>`", [(here, "- >")])
    })
}

/// An arrow that has no mother, or too many.
pub(super) fn misplaced(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let arrow = case.lexed.arrow?;
    if case.found().is_arrow() && case.at == case.head {
        let problem = Problem::new(
            "this rule has no mother",
            case.span(arrow),
            "expected a category before this",
        );
        return Some(problem.help("each rule repeats its mother, on the line of its arrow"));
    }
    let is_second =
        case.found() == Kind::Comma || (case.found().is_name() && !case.is_glued(case.at));
    if case.expected != Expected::Arrow || !is_second {
        return None;
    }
    let at = case.spans(case.head..arrow);
    let problem =
        Problem::new("a rule has one mother, and here are several", at, "expected one category")
            .help("write a rule for each; a name with a space in it needs `-`, `_` or backquotes");
    Some(problem)
}

/// A statement that is neither a rule nor a constraint.
pub(super) fn missing(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    if case.expected != Expected::Relation
        || case.lexed.arrow.is_some()
        || case.opener(case.at).is_some()
    {
        return None;
    }
    let relates = |index| case.kind(index).is_relation() && case.opener(index).is_none();
    let is_first = !(case.head..case.at).any(relates);
    if !is_first || leading_keyword(case.input(case.head)).is_some() {
        return None;
    }
    let (first, shown) = (case.spans(case.head..case.at), case.shown(case.head..case.at));
    let label = "expected `->`, `=>` or `<` after this";
    let problem =
        Problem::new(format!("{shown} starts neither a rule nor a constraint"), first, label).help(
            "a rule is written `s -> np, vp`, an entry `n -> \"dog\"` and a constraint `det < n`",
        );
    Some(if case.found() == Kind::Quoted {
        case.if_it_reads(problem, false, "add the arrow", vec![edit(first.after(), " ->")])
    } else if case.lexed.indent().is_empty() && case.kind(case.at - 1) == Kind::CloseBracket {
        problem.help("for an entry, add `->` and its word in quotes; for the start category, put it in `start( )`")
    } else if case.lexed.indent().is_empty() {
        problem.help("a comment starts with `#` or `%`")
    } else {
        problem.help("to go on with the line above, end that line in `,` `;` or `|`")
    })
}
