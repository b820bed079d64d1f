//! Declarations in the wrong form, and statements that have run together.

use super::{ErrorCase, edit};
use crate::chars::is_number;
use crate::grammar::{Expected, leading_keyword};
use crate::lexer::Kind;
use crate::spell::KEYWORDS;
use crate::{Problem, quote};

/// A declaration as some other notation writes it, such as `start: s`, `import "x"` or `gaps = 1`.
pub(super) fn declaration(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    if case.lexed.arrow.is_some() {
        return None;
    }
    let (head, end) = (case.head, case.lexed.closing);
    let (word, first, next) = (case.source(head), case.span(head), case.kind(head + 1));
    let lower = word.to_lowercase();
    let meant = if lower == "import" {
        Some("include")
    } else {
        KEYWORDS.into_iter().find(|k| *k == lower)
    };
    if let Some(meant) = meant.filter(|meant| *meant != word && case.expected == Expected::Relation)
    {
        let problem = Problem::new(
            format!("`{word}` is not a keyword"),
            first,
            format!("expected `{meant}`"),
        );
        let is_certain = !may_be_entry(meant, next);
        return Some(problem.repair(is_certain, format!("write `{meant}`"), [(first, meant)]));
    }
    if case.kind(head) == Kind::At && KEYWORDS.contains(&case.source(head + 1)) {
        let problem = Problem::new(
            format!("`{}` takes no `@`", case.source(head + 1)),
            first,
            "only `@allow` has one",
        );
        return Some(problem.fix("remove the `@`", [(first, "")]));
    }
    // What the declaration says, without the sign or the parentheses around it.
    let value = match next {
        Kind::Colon | Kind::Equals => head + 2..end,
        Kind::OpenParen if case.before(end) == Kind::CloseParen => head + 2..end - 1,
        _ => head + 1..end,
    };
    if value.is_empty() {
        return None;
    }
    let text = case.text(value.clone());
    let new = match word {
        "start" | "root" if case.expected == Expected::StartOpen => format!("{word}({text})"),
        "include"
            if case.kind(value.start) != Kind::Quoted && case.expected == Expected::FileName =>
        {
            format!("include {}", quote(text))
        }
        "gaps" | "include" | "restrict" | "type" | "hide" | "spell" | "resolve" | "forget"
            if value.start > head + 1 =>
        {
            format!("{word} {text}")
        }
        _ => return None,
    };
    let edits = vec![edit(case.spans(head..end), &new)];
    let message = match word {
        "start" | "root" => "the start category goes in parentheses".to_owned(),
        "include" => "the file to include goes in quotes, right after `include`".to_owned(),
        _ => format!("`{word}` takes no `{}`", case.source(head + 1)),
    };
    let problem = Problem::new(message, edits[0].0, format!("expected {}", super::code(&new)));
    let first = case.kind(value.start);
    let is_whole = first == Kind::Quoted || value.skip(1).all(|index| case.is_glued(index));
    let is_certain = is_whole && !may_be_entry(word, first);
    case.reads_after(&edits)
        .then(|| problem.repair(is_certain, format!("write {}", super::code(&new)), edits))
}

/// Whether a keyword with a `value` after it may be an entry that lacks its arrow, as `root = "ktb"`.
fn may_be_entry(keyword: &str, value: Kind) -> bool {
    value == Kind::Quoted && !matches!(keyword, "include" | "spell")
}

/// A rule that has become part of the statement before it.
pub(super) fn joined(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let first = case.lexed.arrow?;
    let line_of =
        |index: usize| (case.head + 1..=index).rev().find(|&i| case.lexed.get(i).starts_line);
    let is_mother_broken = case.at < first
        && (leading_keyword(case.input(case.head)).is_some() || case.found().is_relation());
    let arrow = match (first + 1..case.lexed.end()).find(|&index| case.kind(index).is_arrow()) {
        _ if is_mother_broken
            && (case.at..first)
                .any(|i| matches!(case.kind(i), Kind::Semicolon | Kind::Dot | Kind::Comma)) =>
        {
            first
        }
        second => second?,
    };
    let Some(line) = line_of(arrow).filter(|&line| arrow == first || line > first) else {
        let problem = Problem::new(
            "two statements stand on one line",
            case.span(arrow),
            "this arrow belongs to another rule",
        );
        return Some(
            problem.help("each statement stands on a line of its own, and has at most one arrow"),
        );
    };
    let message = "this rule is read as part of the statement above it";
    let problem = Problem::new(message, case.span(arrow), "the arrow of another rule");
    if matches!(case.kind(line), Kind::Comma | Kind::Semicolon | Kind::Bar) {
        let label = "a line that starts with this goes on with the one above";
        return Some(
            problem.label(case.span(line), label).help("a comment starts with `#` or `%`"),
        );
    }
    let (sign, start) = (case.span(line - 1), case.span(line).start as usize);
    let indent = case.lexed.text[..start].len()
        - case.lexed.text[..start].trim_end_matches(crate::chars::is_space).len();
    let outdent = vec![edit(crate::Span::new(start - indent, start), case.lexed.indent())];
    let problem = problem
        .label(sign, "after this, a line that is indented further goes on with the statement")
        .help("start the rule no further to the right than the statement above it");
    Some(case.if_it_reads(problem, true, "line it up with the statement above", outdent))
}

pub(super) fn other(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here) = (case.at, case.span(case.at));
    let line = (case.head + 1..at).rev().find(|&index| case.lexed.get(index).starts_line);
    Some(match case.expected {
        Expected::Allow => {
            let (_, help) = case.expected.wording();
            let name = at..at + 1 + usize::from(case.kind(at + 1) == Kind::Name);
            let message = match case.source(at + 1) {
                "allow" => "`@allow` needs its codes in parentheses".to_owned(),
                _ => format!("{} is not an attribute", case.shown(name.clone())),
            };
            Problem::new(message, case.spans(name), "expected `@allow(...)`").help(help)
        }
        Expected::StartConstraints => {
            let edits = vec![edit(here.before(), if case.is_glued(at) { " : " } else { ": " })];
            case.if_it_reads(case.unexpected(), true, "add `:`", edits)
        }
        Expected::MoreTypes if is_number(case.source(at)) && case.kind(at + 1).is_relation() => {
            let message = "expected `;` before the lexical constraints of a type";
            let problem = Problem::new(message, here, "a constraint starts here");
            case.if_it_reads(problem, true, "add `;`", vec![edit(case.span(at - 1).after(), ";")])
        }
        Expected::StartEnd if case.found() == Kind::Bar => one_start(case),
        Expected::ConstraintList if case.opener(at) == Some(case.head + 1) => one_start(case),
        Expected::Relation if line.is_some_and(|line| case.kind(line) == Kind::Semicolon) => {
            case.unexpected().help(
                "a line that starts with `;` goes on with the one above; a comment starts with `#`",
            )
        }
        _ => return None,
    })
}

fn one_start(case: &ErrorCase<'_, '_>) -> Problem {
    case.unexpected().help("there is one start category; for a choice, give it a rule for each")
}
