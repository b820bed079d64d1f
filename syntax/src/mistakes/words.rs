//! Mistakes in word rules, spellings and patterns.

use super::{ErrorCase, code, edit};
use crate::chars::is_letter;
use crate::grammar::{self, Expected};
use crate::lexer::Kind;
use crate::{Problem, Span};

const SLASH: &str = "a pattern stands between slashes, and a slash inside it is written `\\/`";

pub(super) fn unclosed_pattern(case: &ErrorCase<'_, '_>, index: usize) -> Problem {
    let (source, start) = (case.source(index), case.span(index).start as usize);
    let at = Span::new(start, start + 1);
    let problem =
        Problem::new("this pattern is never closed", at, "still open at the end of the line");
    let ends = [" #", " %", " |", ";"].into_iter().filter_map(|sign| source.find(sign));
    let end = start + source[..ends.min().unwrap_or(source.len())].trim_end().len();
    let problem = problem.help(SLASH);
    if end == start + 1 {
        return problem.help("a slash as a word is written `\"/\"`");
    }
    case.if_it_reads(problem, false, "add the closing slash", vec![edit(Span::new(end, end), "/")])
}

/// Text that touches the end of a pattern: flags, or more of the pattern after a bare slash.
pub(super) fn around_pattern(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let at = case.at;
    if case.expected != Expected::MoreWords
        || case.before(at) != Kind::Pattern
        || !case.is_glued(at)
    {
        return None;
    }
    let (pattern, flags) = (case.span(at - 1), case.source(at));
    let touching = case.text(at..case.run(at, |index| case.is_glued(index)));
    if touching.contains('/') {
        let slash = Span { start: pattern.end - 1, ..pattern };
        let problem =
            Problem::new("a slash inside this pattern ends it early", slash, "it ends here");
        let edits = vec![edit(slash.before(), "\\")];
        return Some(case.if_it_reads(problem.help(SLASH), false, "write `\\/`", edits));
    }
    if case.found() != Kind::Name {
        return None;
    }
    let problem =
        Problem::new("a pattern takes no flags after it", case.span(at), "not part of the pattern")
            .help("flags go at its start: `/(?i)abc/` ignores case");
    if !flags.chars().all(|flag| "imsux".contains(flag)) {
        return Some(problem);
    }
    let inside = Span { start: pattern.start + 1, end: pattern.start + 1 };
    let edits = vec![edit(inside, format!("(?{flags})")), edit(case.span(at), "")];
    Some(case.if_it_reads(problem, true, &format!("write `(?{flags})`"), edits))
}

/// A pattern as a daughter or a piece.
pub(super) fn pattern(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let body = case.body()?;
    let is_entry =
        |index| matches!(case.kind(index), Kind::Quoted | Kind::Pattern | Kind::Bar | Kind::Comma);
    let index = match case.expected {
        Expected::Daughter | Expected::MoreDaughters if case.found() == Kind::Pattern => case.at,
        Expected::MoreWords
            if case.at == body.start + 1 && case.kind(body.start) == Kind::Pattern =>
        {
            let is_clause = matches!(case.source(case.at), "weight" | "means");
            Some(body.start).filter(|_| !is_clause && !body.clone().all(is_entry))?
        }
        _ => return None,
    };
    let help = format!(
        "give it a category, as in {}, and put that here",
        code(&format!("other -> {}", case.source(index)))
    );
    let message = "a pattern is an entry, and cannot stand among daughters or pieces";
    Some(Problem::new(message, case.span(index), "expected a category or quoted text").help(help))
}

pub(super) fn word_rule(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here) = (case.at, case.span(case.at));
    let (_, help) = Expected::MorePieces.wording();
    let whole = || grammar::one_daughter(case.input(at)).map_or(here, |(_, piece)| piece.span);
    Some(match case.expected {
        Expected::PiecesAlone => mixed(case),
        Expected::PlainPiece if case.found() == Kind::Dot => {
            Problem::new("a word rule cannot splice a list", whole(), "not a piece").help(help)
        }
        Expected::PlainPiece => Problem::new(
            "a piece of a word cannot be compacted",
            whole(),
            "a word has no gap in any case",
        )
        .help("an optional piece is written `suffix?`"),
        Expected::NoSpace => {
            Problem::new("a piece of a word cannot hold a space", here, "this is several words")
                .help("a word rule spells one word; for several, write a rule with `=>`")
        }
        Expected::MorePieces if case.found() == Kind::Plus => {
            let problem =
                Problem::new("no piece follows this `+`", here, "expected a piece after this")
                    .help("a repeat sign touches its piece, as in `suffix+`");
            let space = case.space_before(at)?;
            let problem =
                case.if_it_reads(problem, false, "remove it", vec![edit(space.to(here), "")]);
            case.if_it_reads(problem, false, "repeat the piece before it", vec![edit(space, "")])
        }
        Expected::MorePieces | Expected::Comma
            if case.before(at) == Kind::Plus && case.is_glued(at - 1) =>
        {
            return glued_plus(case);
        }
        Expected::MorePieces
            if case.found().starts_category() && !grammar::starts_features(case.input(at)) =>
        {
            let edits = vec![edit(case.span(at - 1).after(), " +")];
            case.if_it_reads(case.unexpected(), false, "add `+`", edits)
        }
        _ => return None,
    })
}

/// `stem+ending`. If there is a space after the `+`, as in `adj+ n`, the writer may as well have
/// meant a repeated daughter.
fn glued_plus(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let is_glued_plus = |&index: &usize| {
        case.kind(index) == Kind::Plus
            && case.is_glued(index)
            && case.kind(index + 1).starts_category()
            && case.kind(index + 1) != Kind::Plus
    };
    if case.expected == Expected::Comma && !case.is_glued(case.at) {
        return None;
    }
    let signs = case.outside_brackets(case.body()?).filter(is_glued_plus);
    let spaced =
        |index| edit(case.span(index), if case.is_glued(index + 1) { " + " } else { " +" });
    let edits: Vec<_> = signs.map(spaced).collect();
    let message = "a `+` that joins pieces needs a space before it";
    let problem = Problem::new(message, case.span(case.at - 1), "this repeats what it touches")
        .help("`stem + ending` is two pieces of one word, and `suffix+` is at least one `suffix`");
    let is_clear = case.is_glued(case.at);
    (!edits.is_empty() && case.reads_after(&edits))
        .then(|| problem.repair(is_clear, "put spaces around `+`", edits))
}

/// `a + b, c`
fn mixed(case: &ErrorCase<'_, '_>) -> Problem {
    let (here, body) = (case.span(case.at), case.body().unwrap_or_default());
    let is_plus = |index: usize| case.kind(index) == Kind::Plus && !case.is_glued(index);
    let mut outside = case.outside_brackets(body.start + 1..body.end);
    let (label, other) = match case.found() {
        Kind::Comma => ("this parts the daughters of a phrase", outside.find(|&i| is_plus(i))),
        _ => ("this joins the pieces of a word", outside.find(|&i| case.kind(i) == Kind::Comma)),
    };
    let problem = Problem::new(
        "a rule joins either the pieces of a word or the daughters of a phrase",
        here,
        label,
    );
    let problem = match other {
        Some(other) if is_plus(other) => {
            problem.label(case.span(other), "this joins the pieces of a word")
        }
        Some(other) => problem.label(case.span(other), "this parts the daughters of a phrase"),
        None => problem,
    };
    problem.help("give the word a rule of its own: `n -> stem + ending`, and then `np -> n, adj`")
}

pub(super) fn spelling(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (head, at, here) = (case.head, case.at, case.span(case.at));
    let is_spelling = case.lexed.arrow.is_none() || case.kind(head + 1) == Kind::Quoted;
    if case.source(head) != "spell" || !is_spelling {
        return None;
    }
    let (_, help) = Expected::As.wording();
    Some(match case.expected {
        Expected::NoSpace => Problem::new(
            "a spelling cannot hold a space",
            here,
            "it changes letters within one word",
        )
        .help("for a form of several words, add an entry: `adv -> \"of course\"`"),
        Expected::SomeLetters => Problem::new(
            "a spelling must start from at least one letter",
            here,
            "this is empty",
        )
        .help(
            "the grammar's letters come first: `spell \"h\" as \"\"` lets a sentence leave `h` out",
        ),
        Expected::Spelled if case.source(at).starts_with(is_letter) => {
            let bare = [head + 1, head + 3].into_iter().filter(|&i| case.kind(i) == Kind::Name);
            let edits = bare.map(|i| edit(case.span(i), crate::quote(case.source(i)))).collect();
            case.if_it_reads(case.unexpected(), true, "put the letters in quotes", edits)
        }
        Expected::OneSpelling if matches!(case.found(), Kind::Bar | Kind::Comma) => {
            case.unexpected().help("write a `spell` statement for each spelling")
        }
        Expected::As | Expected::Arrow => {
            let second = case.run(head + 2, |index| case.kind(index) != Kind::Quoted);
            let between = Span { end: case.span(second).start, ..case.span(head + 1).after() };
            let at =
                if second > head + 2 { case.spans(head + 2..second) } else { case.span(head + 1) };
            let problem =
                Problem::new("a spelling has `as` between its two strings", at, "expected `as`");
            // With `<-` or `for` between them, the two strings may be the other way round.
            let is_forward = second == head + 2
                || matches!(
                    case.text(head + 2..second),
                    "->" | "=>" | "→" | "⇒" | "=" | ":" | "," | "to" | "As" | "AS"
                );
            case.if_it_reads(
                problem.help(help),
                is_forward,
                "write `as`",
                vec![edit(between, " as ")],
            )
        }
        _ => return None,
    })
}
