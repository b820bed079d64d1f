//! Mistakes that come from copying an example out of a paper, such as its number or a dotted rule.

use super::{ErrorCase, code, edit};
use crate::chars::is_number;
use crate::grammar::Expected;
use crate::lexer::Kind;
use crate::{Problem, Span};

/// `(64) S → ...` or `b) S → ...`
pub(super) fn numbering(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let is_counter = |index: usize| {
        let text = case.source(index);
        let is_letter = text.len() == 1 && text.starts_with(|c: char| c.is_ascii_lowercase());
        is_letter || is_number(text.trim_end_matches(|c: char| c.is_ascii_lowercase()))
    };
    let mut end = case.head;
    loop {
        let counter = end + usize::from(case.kind(end) == Kind::OpenParen);
        if !is_counter(counter)
            || case.kind(counter + 1) != Kind::CloseParen
            || case.is_glued(counter + 2)
        {
            break;
        }
        end = counter + 2;
    }
    if end == case.head || case.kind(end).is_arrow() || case.input(end).is_done() {
        return None;
    }
    let number = case.spans(case.head..end);
    let problem = Problem::new(
        "an example's number is not part of its statement",
        number,
        "expected a statement",
    )
    .help("it can go in a comment at the end of the line, after `#`");
    Some(problem.fix("remove the number", [(Span { end: case.span(end).start, ..number }, "")]))
}

/// `E → e, ...`
pub(super) fn ellipsis(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let end = case.lexed.end();
    let first = match case.source(end.checked_sub(1)?) {
        "…" => end - 1,
        _ => end.checked_sub(3).filter(|&first| case.text(first..end) == "...")?,
    };
    if case.at < first || !matches!(case.before(first), Kind::Comma | Kind::Bar) {
        return None;
    }
    let problem = Problem::new(
        "the dots stand for more statements, which have to be written out",
        case.spans(first..end),
        "not a daughter",
    )
    .help("each entry has its own line and its word in quotes: `E -> \"e\"`");
    Some(problem.offer("remove the dots", [(case.spans(first - 1..end), "")]))
}

/// `⟨A|B, C⟩`, as Shieber writes a restrictor, with or without `restrict`.
pub(super) fn restrictor(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let has_keyword = case.source(case.head) == "restrict";
    let mut paths = case.head + usize::from(has_keyword)..case.lexed.closing;
    let is_angled = case.kind(paths.start) == Kind::Less && case.before(paths.end) == Kind::Greater;
    if is_angled {
        paths = paths.start + 1..paths.end - 1;
    }
    let is_in_path = |(place, index): (usize, usize)| match case.kind(index) {
        Kind::Name => place % 2 == 0,
        kind => place % 2 == 1 && matches!(kind, Kind::Bar | Kind::Dot | Kind::Comma),
    };
    let has_bar = paths.clone().any(|index| case.kind(index) == Kind::Bar);
    let marks = [has_keyword, is_angled, has_bar].into_iter().filter(|mark| *mark).count();
    if marks < 2 || paths.len() % 2 == 0 || !paths.clone().enumerate().all(is_in_path) {
        return None;
    }
    let step = |index| match case.kind(index) {
        Kind::Bar => ".",
        Kind::Comma => ", ",
        _ => case.source(index),
    };
    let new = format!("restrict {}", paths.map(step).collect::<String>());
    let whole = case.spans(case.head..case.lexed.closing);
    let problem = Problem::new(
        "a restrictor is written with `restrict`, and its paths with `.`",
        whole,
        format!("expected {}", code(&new)),
    );
    let problem = match has_keyword {
        true => problem,
        false => problem.help("a global compaction names one category, as in `<np>`"),
    };
    Some(problem.repair(has_keyword, format!("write {}", code(&new)), [(whole, new)]))
}

/// A sign of the papers that has no meaning here, at `index`.
pub(super) fn sign(case: &ErrorCase<'_, '_>, index: usize) -> Option<Problem> {
    let here = case.span(index);
    Some(match case.source(index) {
        "•" | "∙" | "●" => {
            let with_space = case.space_before(index).map_or(here, |space| space.to(here));
            Problem::new("a rule has no dot", here, "this marks how far a parser has come")
                .help("a rule with a dot is an edge of the chart, which `gidlp parse --trace` shows")
                .fix("remove the dot", [(with_space, "")])
        }
        "^" if case.is_glued(index) && case.before(index).ends_category() && case.lexed.arrow.is_some() => {
            Problem::new("a daughter takes no superscript", here, "not part of the notation")
                .help("daughters are sought in the order written, so put the head first: `s -> v, vp, np`")
                .help("a label is a number after `_`, as in `np_3`, and a feature is written `vp[form: inf]`")
        }
        "∅" if case.kind(case.head) == Kind::Less && is_triple(case) => triple(case),
        _ => return None,
    })
}

/// Whether the statement starts as `⟨B, [F, G]` or `⟨B, [F]` does.
fn is_triple(case: &ErrorCase<'_, '_>) -> bool {
    let kinds = [0, 1, 2, 3].map(|place| case.kind(case.head + place));
    let close = case.closer(case.head + 3);
    kinds == [Kind::Less, Kind::Name, Kind::Comma, Kind::OpenBracket]
        && case.kind(close + 1) == Kind::Comma
        && case.kind(close + 2) != Kind::Greater
}

fn triple(case: &ErrorCase<'_, '_>) -> Problem {
    let whole = case.spans(case.head..case.lexed.closing);
    Problem::new("a rule is written with an arrow, and not as a triple", whole, "expected a rule")
        .help("the mother, the daughters and the constraints go as in `A -> B, C, [D]; 2 < 3`")
        .help("the triple of the start symbol is written `start(A) : [E < F]`")
}

pub(super) fn other(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (head, at) = (case.head, case.at);
    if case.expected == Expected::MoreArguments
        && matches!(case.found(), Kind::Colon | Kind::Equals)
    {
        let open = case.opener(at)?;
        let problem = Problem::new(
            "features stand in square brackets",
            case.span(open),
            "parentheses hold arguments, which have no names",
        )
        .help("write `np[case: nom]`, or `np(nom)`");
        let edits = vec![edit(case.span(open), "["), edit(case.span(case.closer(open)), "]")];
        return Some(case.if_it_reads(problem, false, "write square brackets", edits));
    }
    if case.lexed.arrow.is_some() {
        return None;
    }
    if is_triple(case) {
        return Some(triple(case));
    }
    let whole = case.spans(head..case.lexed.closing.max(head + 1));
    if case.kind(head) == Kind::OpenBracket
        && matches!(case.source(head + 1), "x₀" | "X₀" | "x0" | "X0" | "x_0" | "X_0")
    {
        let problem = Problem::new(
            "a rule is written with an arrow, and not as one matrix",
            whole,
            "expected a rule",
        );
        return Some(problem.help(
            "x₀ is the mother and the others are its daughters: `[CAT: t, F: ?x] => [CAT: t, F.F: ?x] [CAT: a]`",
        ));
    }
    let is_fact = case.kind(head) == Kind::Name
        && case.kind(head + 1) == Kind::OpenParen
        && case.closer(head + 1) + 1 == case.lexed.closing
        && case.kind(case.lexed.closing) == Kind::Dot
        && !crate::spell::KEYWORDS.contains(&case.source(head).to_lowercase().as_str());
    is_fact.then(|| {
        Problem::new("this Prolog term is neither a rule nor a constraint", case.span(head), "expected a statement")
            .help("a rule is written `s -> np[case: nom], v, adv*, prefix?`, where `*` repeats a daughter and `?` makes it optional")
    })
}
