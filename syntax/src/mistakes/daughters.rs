//! Mistakes between a rule's arrow and its clauses.

use std::ops::Range;

use super::{ErrorCase, code, edit, edited};
use crate::ast::{Daughter, Filler};
use crate::grammar::{self, Expected};
use crate::lexer::Kind;
use crate::{MAX_BYTES, Problem, ProblemKind, Span, quote};

/// `vp -> v | v, np`, where `|` stands between something other than quoted words.
pub(super) fn alternatives(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let body = case.body().filter(|body| body.contains(&case.at))?;
    let mut lists = 0usize;
    let bars = case.outside_brackets(body.clone()).filter(|&index| {
        lists += usize::from(case.kind(index) == Kind::Less);
        lists = lists.saturating_sub(usize::from(case.kind(index) == Kind::Greater));
        case.kind(index) == Kind::Bar && lists == 0
    });
    let bars: Vec<_> = bars.collect();
    let is_cause =
        bars.contains(&case.at) || matches!(case.expected, Expected::Word | Expected::MoreWords);
    let is_empty =
        |&bar: &usize| bar == body.start || bar + 1 == body.end || case.kind(bar + 1) == Kind::Bar;
    let is_words = |index: usize| {
        matches!(case.kind(index), Kind::Quoted | Kind::Pattern | Kind::Bar | Kind::Comma)
    };
    if !is_cause || bars.iter().any(is_empty) {
        return None;
    }
    if body.clone().all(is_words) {
        return words_with_commas(case, body).filter(|_| !bars.is_empty());
    }
    let bar = bars.iter().rev().find(|&&bar| bar <= case.at).or(bars.first())?;
    let mut problem = Problem::new(
        "`|` separates the words of an entry, not the bodies of rules",
        case.span(*bar),
        "each side of this must be one quoted word",
    )
    .help("write a rule for each alternative, with the mother repeated");
    let is_single = |index: usize| {
        let is_alternative = (index - body.start).is_multiple_of(2);
        if is_alternative {
            case.kind(index).is_text() || case.kind(index) == Kind::Pattern
        } else {
            case.kind(index) == Kind::Bar
        }
    };
    let end = case.run(body.start, is_single);
    let mut names = Vec::new();
    if end == body.end || case.input(end).is_done() {
        let bare: Vec<_> =
            (body.start..end).filter(|&index| case.kind(index) == Kind::Name).collect();
        names = bare.iter().map(|&index| case.input(index).name().text.into_owned()).collect();
        let edits: Vec<_> =
            bare.iter().map(|&i| edit(case.span(i), quote(case.source(i)))).collect();
        let mut title = "if they are words, put them in quotes".to_owned();
        if let Some(&first) = bare.first().filter(|_| 2 * bare.len() < end - body.start) {
            let message = format!(
                "{} has no quotes, but `|` stands between quoted words",
                case.shown(first..first + 1)
            );
            problem = Problem::new(message, case.span(first), "this is a category")
                .help("a category gets a rule of its own, with the mother repeated");
            title = format!(
                "write {}",
                code(&edited(case.lexed.text, case.spans(body.start..end).range(), &edits))
            );
        }
        problem = problem.offer(title, edits).assuming(&names, false);
    }
    let head = case.text(case.head..body.start);
    // The repair repeats the mother, so it is left out where that would make it huge.
    if (head.len() + case.lexed.indent().len()) * bars.len() > MAX_BYTES {
        return Some(problem);
    }
    let edits = bars.iter().map(|&bar| match case.space_before(bar) {
        Some(space) => {
            let new = format!("{}{}{head}", case.newline, case.lexed.indent());
            edit(space.to(case.span(bar)), if case.is_glued(bar + 1) { new + " " } else { new })
        }
        None => edit(case.span(bar), head),
    });
    // Clauses or attributes may have been meant for each alternative, and bare names may be words.
    // In those cases the repair is not certain.
    let is_plain = case.head == 0 && case.input(body.end).is_done() && problem.repairs.is_empty();
    // In `det, n|pron` and `stem + "a" | "e"`, the choice may be meant for one daughter or piece.
    let is_local = |&bar: &usize| {
        let is_tight = case.is_glued(bar) && case.is_glued(bar + 1);
        is_tight || (case.before(bar) == Kind::Quoted && case.kind(bar + 1) == Kind::Quoted)
    };
    let is_plain = is_plain && !bars.iter().any(is_local);
    let is_on_one_line = !head.contains(['\n', '\r']);
    Some(
        problem
            .repair(is_plain && is_on_one_line, "split it into several rules", edits)
            .assuming(&names, true),
    )
}

/// `"a", "b" | "c"`
fn words_with_commas(case: &ErrorCase<'_, '_>, body: Range<usize>) -> Option<Problem> {
    let commas = body.clone().filter(|&index| case.kind(index) == Kind::Comma);
    let bar = |index: usize| {
        let [before, after] = [index, index + 1].map(|i| if case.is_glued(i) { " " } else { "" });
        edit(case.span(index), format!("{before}|{after}"))
    };
    let edits: Vec<_> = commas.map(bar).collect();
    let problem = Problem::new("the words of an entry are separated by `|`", edits.first()?.0, "expected `|`")
        .help("a comma stands between the daughters of a rule; adjacent words share their quotes, as in `\"hot dog\"`");
    let new = edited(case.lexed.text, case.spans(body).range(), &edits);
    Some(problem.offer(format!("write {}", code(&new)), edits))
}

/// A constraint or a domain with no `;` before it.
pub(super) fn clause_too_early(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let body = case.body().filter(|body| (body.start + 1..=body.end).contains(&case.at))?;
    let help =
        "constraints and domains come after the daughters and a `;`, as in `s -> np, vp; 1 < 2`";
    let is_clause = |index: usize| {
        let (kind, next) = (case.kind(index), case.kind(index + 1));
        let is_domain = kind == Kind::Less && matches!(next, Kind::OpenBrace);
        let is_wrap = case.source(index) == "wrap" && next == Kind::OpenParen;
        kind == Kind::Colon || is_domain || is_wrap || (kind.is_name() && next.is_relation())
    };
    let start = case.outside_brackets(body.start..case.at + 1).find(|&index| is_clause(index))?;
    let problem = Problem::new(
        "expected `;` between the daughters and the clauses",
        case.span(start),
        "a clause starts here",
    )
    .help(help);
    let (place, new) = match (case.before(start), case.kind(start)) {
        (_, Kind::Colon) => {
            (case.space_before(start).unwrap_or(case.span(start)).to(case.span(start)), ";")
        }
        (Kind::Comma, _) => (case.span(start - 1), ";"),
        _ => (case.span(start - 1).after(), ";"),
    };
    let edits = vec![edit(place, new)];
    // In `s -> a, b < c`, the `b` may be meant as the last daughter as well as a side.
    let is_daughter = case.kind(start) == Kind::Name
        && case.kind(start + 1).is_relation()
        && !case.source(start).starts_with(|c: char| c.is_ascii_digit());
    if case.reads_after(&edits) {
        return Some(problem.repair(!is_daughter, "put `;` before the clauses", edits));
    }
    let is_list = (start..body.end).any(|index| case.kind(index) == Kind::Greater);
    (is_daughter && !is_list).then(|| {
        Problem::new(
            "a constraint cannot stand among the daughters",
            case.span(start + 1),
            "expected `,` or `;`",
        )
        .help(help)
    })
}

/// `S -> NP VP`, and the mistakes that look like it.
pub(super) fn missing_comma(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    if case.expected != Expected::Comma {
        return None;
    }
    let arrow = case.lexed.arrow?;
    let (_, (daughters, _)) = grammar::daughters(case.input(arrow + 1)).ok()?;
    if let Some(problem) = split_daughter(case) {
        return Some(problem);
    }
    let is_apart = |pair: &&[Daughter<'_>]| {
        let next =
            case.lexed.lexemes.partition_point(|lexeme| lexeme.span.start < pair[1].span.start);
        case.before(next) != Kind::Comma
    };
    let pairs: Vec<_> = daughters.windows(2).filter(is_apart).collect();
    let shown = |span: Span| code(&case.lexed.text[span.range()]);
    let (left, right) = (pairs.first()?[0].span, pairs.first()?[1].span);
    let message = format!("no comma between the daughters {} and {}", shown(left), shown(right));
    let ordered = if case.source(arrow) == "→" { "⇒" } else { "=>" };
    let mut problem = Problem::new(message, left.to(right), "is their order fixed or free?")
        .of_kind(ProblemKind::MissingComma)
        .help("for fixed order, as in a phrase structure rule, write `=>` in place of `->`")
        .help("for free order, keep `->` and put commas between the daughters");
    let commas = pairs.iter().map(|pair| (pair[0].span.after(), ","));
    // `=>` could contradict what the clauses say of the order, or make them redundant, so it is not
    // offered then.
    let mut clauses = case.body()?.end..case.lexed.closing;
    if clauses.any(|index| case.kind(index).is_relation() || case.source(index) == "wrap") {
        problem.labels[0].1 = "the clauses state their order".to_owned();
        problem.help = vec![
            "only `=>` needs no commas, and it puts the daughters in the order written".to_owned(),
        ];
        problem = problem.offer("put commas between the daughters", commas);
    } else {
        problem = problem
            .offer("write `=>` for fixed order", [(case.span(arrow), ordered)])
            .offer("put commas between the daughters for free order", commas);
    }
    if daughters.iter().all(|daughter| matches!(daughter.filler, Filler::Words(_))) {
        let bars = pairs.iter().map(|pair| (pair[0].span.after(), " |"));
        problem.help.insert(0, "for a choice of words, put `|` between them".to_owned());
        let others = std::mem::take(&mut problem.repairs);
        problem = problem.offer("put `|` between the words", bars);
        problem.repairs.extend(others);
    }
    Some(problem)
}

/// One daughter that is read as two, such as `'don't'` or `adv +`.
fn split_daughter(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here) = (case.at, case.span(case.at));
    if case.is_glued(at) && case.before(at) == Kind::Quoted && case.found() == Kind::Name {
        let (word, span) = (case.text(at - 1..at + 1), case.spans(at - 1..at + 1));
        let problem = Problem::new(
            "a quote inside this word ends it early",
            span,
            "read as a word and then a name",
        )
        .help("put the word in the other kind of quotes, or write `\\'` or `\\\"` inside it");
        let inside = word.strip_prefix('\'').and_then(|word| word.strip_suffix('\''));
        return Some(match inside {
            Some(inside) => problem.fix("use double quotes", [(span, quote(inside))]),
            None => problem,
        });
    }
    let is_repeat = case.found() == Kind::Plus && !case.is_glued(at + 1);
    let is_last = matches!(case.kind(at + 1), Kind::Comma | Kind::Semicolon | Kind::End);
    (is_repeat && is_last).then(|| loose_repeat(case, here))
}

fn loose_repeat(case: &ErrorCase<'_, '_>, here: Span) -> Problem {
    let sign = case.source(case.at);
    let problem = Problem::new(
        format!("`{sign}` must touch the daughter that it repeats"),
        here,
        "there is a space before this",
    )
    .help("`adv?` is at most one, `adv*` any number, and `adv+` at least one");
    match case.space_before(case.at) {
        // `n -> stem +` may be a word rule that lacks its last piece.
        Some(space) => {
            case.if_it_reads(problem, sign != "+", "remove the space", vec![edit(space, "")])
        }
        None => problem,
    }
}

pub(super) fn other(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let (at, here, found, before) =
        (case.at, case.span(case.at), case.found(), case.before(case.at));
    let is_sign = matches!(found, Kind::Star | Kind::Question | Kind::Plus);
    let in_body = case.body().is_some_and(|body| body.contains(&at)) && case.opener(at).is_none();
    Some(match case.expected {
        Expected::Daughter
            if before.is_arrow() && (case.is_at_end() || found == Kind::Semicolon) =>
        {
            Problem::new(
                "this rule has no daughters",
                case.span(at - 1),
                "expected a daughter or a word after this",
            )
            .help("a category that covers no word is written `gap -> \"\"`")
            .offer("make it cover no word", [(case.span(at - 1).after(), " \"\"")])
        }
        Expected::Daughter if before == Kind::OpenBracket && found == Kind::CloseBracket => {
            Problem::new(
                "these brackets compact nothing",
                case.spans(at - 1..at + 1),
                "expected a category inside",
            )
            .help("no word at all is written `\"\"`, and any category `_`")
        }
        Expected::Daughter
            if before == Kind::Comma && (case.is_at_end() || found == Kind::Semicolon) =>
        {
            case.unexpected().offer("remove the comma", [(case.span(at - 1), "")])
        }
        Expected::Daughter | Expected::MoreDaughters if found == Kind::OpenParen => optional(case),
        Expected::MoreDaughters | Expected::VariableName
            if is_sign && in_body && before.ends_category() =>
        {
            loose_repeat(case, here)
        }
        Expected::Daughter | Expected::MoreDaughters if found == Kind::OpenBrace => case
            .unexpected()
            .help("daughters need no braces: after `->` they are in any order already"),
        Expected::Word if case.is_at_end() || found == Kind::Bar => {
            case.unexpected().help("no word at all is written `\"\"`")
        }
        Expected::MoreWords if found == Kind::Comma => {
            case.if_it_reads(case.unexpected(), false, "write `|`", vec![edit(here, " |")])
        }
        Expected::MoreWords if matches!(found, Kind::Quoted | Kind::Pattern) => {
            case.if_it_reads(case.unexpected(), false, "add `|`", vec![edit(here.before(), "| ")])
        }
        Expected::CompactionEnd if is_sign && case.kind(at + 1) == Kind::CloseBracket => {
            let moved = format!("]{}", case.source(at));
            let problem =
                Problem::new("a repeat sign goes after the brackets", here, "inside the brackets")
                    .help(
                        "`[pp]*` compacts each copy, and the domain `<{2}, h>` all copies as one",
                    );
            case.if_it_reads(
                problem,
                false,
                "move it outside",
                vec![edit(case.spans(at..at + 2), moved)],
            )
        }
        Expected::CompactionEnd if found == Kind::Comma || found.is_name() => {
            let open = case.opener(at)?;
            Problem::new("brackets compact just one node", here, "expected `]`")
                .label(case.span(open), "the compaction starts here")
                .help("to compact several daughters as one, declare a domain: `s -> a, b, c; <{1, 2}, h>`")
                .help("features are written `[case: acc, +def]`")
        }
        Expected::OneRepeat => {
            Problem::new("a daughter is repeated or spliced just once", here, "one sign too many")
                .help("`adv?` is at most one, `adv*` any number, and `adv+` at least one")
        }
        _ => return None,
    })
}

/// `(adv)`, as textbooks write an optional daughter.
fn optional(case: &ErrorCase<'_, '_>) -> Problem {
    let close = case.closer(case.at);
    let problem = Problem::new(
        "parentheses cannot stand around a daughter",
        case.spans(case.at..close + 1),
        "not a daughter",
    )
    .help("an optional daughter is written `adv?`; a group of daughters needs a rule of its own")
    .help("the arguments of a term touch its name, as in `np(acc)`");
    let is_repeated = case.is_glued(close + 1)
        && matches!(case.kind(close + 1), Kind::Star | Kind::Plus | Kind::Question);
    let is_one =
        grammar::one_daughter(case.input(case.at + 1)).is_ok_and(|(rest, _)| rest.at == close);
    let sign = if is_repeated { "" } else { "?" };
    let edits = vec![edit(case.span(case.at), ""), edit(case.span(close), sign)];
    let problem =
        if is_one { problem.offer("write it without parentheses", edits) } else { problem };
    match case.space_before(case.at).filter(|_| case.before(case.at).is_name()) {
        Some(space) => case.if_it_reads(
            problem,
            false,
            "make them the arguments of the name before",
            vec![edit(space, "")],
        ),
        None => problem,
    }
}
