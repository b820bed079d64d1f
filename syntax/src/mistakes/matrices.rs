//! Feature structures as the literature prints them: `[SUBCAT elist]`, `[HEAD|NUM sg]`, and tags.

use std::collections::BTreeMap;

use super::{Case, Edit, code, edit};
use crate::chars::{is_number, label_length};
use crate::grammar::{Expected, starts_features};
use crate::lexer::Kind;
use crate::{Problem, Span};

/// In a statement of more lexemes, each bracket is not looked into.
const MOST_LEXEMES: usize = 2000;

const VARIABLES: &str = "in place of a tag, write one variable such as `?x` wherever the value is shared: `np[agr: ?x] -> det[agr: ?x], n[agr: ?x]`";

/// What a matrix in print has, and this notation has not.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Habit {
    NoColon,
    BarInPath,
    TypeInside,
    NoComma,
    Tag,
}

/// The edits that turn all matrices of a statement into categories.
struct Rewriting<'c, 'p, 'a> {
    case: &'c Case<'p, 'a>,
    edits: Vec<Edit>,
    /// Each habit that was met, at the index of a lexeme.
    habits: Vec<(usize, Habit)>,
    /// The feature whose value each tag first is.
    tagged: BTreeMap<&'a str, &'a str>,
    has_list_tag: bool,
}

fn is_capitals(name: &str) -> bool {
    name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

impl<'a> Rewriting<'_, '_, 'a> {
    /// The number of the tag `[1]` that starts at `index`.
    fn tag(&self, index: usize) -> Option<&'a str> {
        let case = self.case;
        let is_tag =
            case.kind(index) == Kind::OpenBracket && case.kind(index + 2) == Kind::CloseBracket;
        let is_domain =
            case.before(index) == Kind::Less && case.before(index - 1) == Kind::Semicolon;
        Some(case.source(index + 1)).filter(|number| is_tag && is_number(number) && !is_domain)
    }

    /// The index past the value that starts at `index`, if one does and ends before `close`.
    fn value_end(&self, index: usize, close: usize) -> Option<usize> {
        let case = self.case;
        let mut end = match case.kind(index) {
            Kind::OpenBracket => case.closer(index) + 1,
            Kind::Question => index + 2,
            Kind::Less => {
                let mut depth = 0;
                let mut inside = case.outside_brackets(index..close);
                1 + inside.find(|&index| {
                    depth += i32::from(case.kind(index) == Kind::Less)
                        - i32::from(case.kind(index) == Kind::Greater);
                    depth == 0
                })?
            }
            kind if kind.is_name() => index + 1,
            _ => return None,
        };
        while case.kind(end).closer().is_some() && (case.is_glued(end) || self.tag(index).is_some())
        {
            end = case.closer(end) + 1;
        }
        (end <= close).then_some(end)
    }

    /// Notes the habits of the bracket at `open`, if all that it holds is rows of a matrix.
    fn bracket(&mut self, open: usize) -> Option<()> {
        let (case, close) = (self.case, self.case.closer(open));
        let (mut edits, mut habits, mut tagged) = (Vec::new(), Vec::new(), Vec::new());
        let mut at = open + 1;
        let is_typed = case.is_glued(open) && case.before(open).ends_category();
        let first_row = at + 1 + usize::from(case.kind(at + 1) == Kind::Comma);
        let has_type_inside = case.kind(at) == Kind::Name
            && !is_capitals(case.source(at))
            && is_capitals(case.source(first_row))
            && !matches!(case.kind(first_row + 1), Kind::Comma | Kind::CloseBracket);
        if has_type_inside && !is_typed {
            let span = Span { end: case.span(first_row).start, ..case.span(open) };
            edits.push(edit(span, format!("{}[", case.source(at))));
            habits.push((at, Habit::TypeInside));
            at = first_row;
        }
        // Elsewhere, two names in brackets are more likely two daughters.
        let mut is_matrix = is_typed
            || !habits.is_empty()
            || !case.body().is_some_and(|body| body.contains(&open))
            || case.opener(open).is_some();
        while at < close {
            let is_sign = matches!(case.kind(at), Kind::Plus | Kind::Minus);
            at += usize::from(is_sign);
            while case.kind(at).is_text() && matches!(case.kind(at + 1), Kind::Bar | Kind::Dot) {
                if case.kind(at + 1) == Kind::Bar {
                    edits.push(edit(
                        Span { end: case.span(at + 2).start, ..case.span(at).after() },
                        ".",
                    ));
                    habits.push((at + 1, Habit::BarInPath));
                    is_matrix = true;
                }
                at += 2;
            }
            let feature = Some(case.source(at))
                .filter(|name| case.kind(at).is_text() && label_length(name) == 0)?;
            at += 1;
            if !is_sign {
                if matches!(case.kind(at), Kind::Colon | Kind::Equals) {
                    (at, is_matrix) = (at + 1, true);
                } else if case.is_glued(at) {
                    return None;
                } else {
                    edits.push(edit(case.span(at - 1).after(), ":"));
                    habits.push((at, Habit::NoColon));
                    is_matrix |= is_capitals(feature) && !is_capitals(case.source(at));
                }
                tagged.extend(self.tag(at).map(|tag| (tag, feature)));
                at = self.value_end(at, close)?;
                while matches!(case.kind(at), Kind::Bar | Kind::Ampersand) {
                    at = self.value_end(at + 1, close)?;
                }
            }
            if case.kind(at) == Kind::Comma {
                at += 1;
            } else if at < close {
                edits.push(edit(case.span(at - 1).after(), ","));
                habits.push((at, Habit::NoComma));
            }
        }
        is_matrix.then_some(())?;
        self.edits.append(&mut edits);
        self.habits.append(&mut habits);
        for (tag, feature) in tagged {
            self.tagged.entry(tag).or_insert(feature);
        }
        Some(())
    }

    /// Makes a variable of each tag, named after its feature if that name is free. It is false if
    /// some tag stands only once, so that its variable would share nothing.
    fn tags(&mut self) -> bool {
        let case = self.case;
        let all: Vec<_> =
            (case.head..case.phrase.end()).filter_map(|i| Some((i, self.tag(i)?))).collect();
        let is_value = |index: usize| case.opener(index).is_some();
        let mut names = BTreeMap::<&str, String>::new();
        let mut is_shared = true;
        for &(index, tag) in &all {
            if !all.iter().any(|other| other.1 == tag && is_value(other.0)) {
                continue;
            }
            is_shared &= all.iter().any(|other| other.1 == tag && other.0 != index);
            let is_free = |name: &String| {
                let is_it = |i: usize| case.before(i) == Kind::Question && case.source(i) == name;
                name.chars().all(char::is_alphanumeric)
                    && !names.values().any(|other| other == name)
                    && !(case.head..case.phrase.end()).any(is_it)
            };
            let feature = self.tagged.get(tag).map(|feature| feature.to_lowercase());
            let name = feature.filter(is_free).unwrap_or_else(|| format!("tag{tag}"));
            let name = names.entry(tag).or_insert(name);
            let is_daughter =
                !is_value(index) && case.body().is_some_and(|body| body.contains(&index));
            self.has_list_tag |= is_daughter;
            let is_described =
                case.kind(index + 3) == Kind::OpenBracket && self.tag(index + 3).is_none();
            let and = match is_described {
                true if case.is_glued(index + 3) => " & ",
                true => " &",
                false => "",
            };
            let splice = if is_daughter { ".." } else { "" };
            self.edits.push(edit(case.spans(index..index + 3), format!("{splice}?{name}{and}")));
            self.habits.push((index + 1, Habit::Tag));
        }
        is_shared
    }
}

pub(super) fn matrix(case: &Case<'_, '_>) -> Option<Problem> {
    let is_in_brackets =
        matches!(case.expected, Expected::Colon | Expected::CompactionEnd | Expected::Relation);
    let open = case.opener(case.at).filter(|&open| case.kind(open) == Kind::OpenBracket)?;
    if !is_in_brackets || case.phrase.end() > MOST_LEXEMES || !case.phrase.unclosed.is_empty() {
        return None;
    }
    // In the compacted `[np [case: acc]]`, the only mistake is the space.
    let is_compaction = case.expected == Expected::CompactionEnd;
    if is_compaction && starts_features(case.input(case.at)) && !is_capitals(case.source(open + 1)) {
        return None;
    }
    let (edits, habits, tagged) = Default::default();
    let mut all = Rewriting { case, edits, habits, tagged, has_list_tag: false };
    for index in
        (case.head..case.phrase.end()).filter(|&index| case.kind(index) == Kind::OpenBracket)
    {
        all.bracket(index);
    }
    let is_shared = all.tags();
    let (index, habit) = all
        .habits
        .iter()
        .copied()
        .filter(|habit| (open..=case.at).contains(&habit.0))
        .min_by_key(|habit| habit.0)?;
    let mut problem = match habit {
        Habit::NoColon | Habit::NoComma => {
            let message =
                format!("the feature {} needs `:` before its value", case.shown(index - 1..index));
            Problem::new(message, case.span(index), "expected `:` before this")
        }
        Habit::BarInPath => {
            Problem::new("the steps of a path are joined by `.`", case.span(index), "expected `.`")
        }
        Habit::TypeInside => Problem::new(
            "a type stands before the brackets of its features",
            case.span(index),
            "a type",
        ),
        Habit::Tag => {
            let message = format!(
                "a shared value is a variable, and not a tag such as {}",
                case.shown(index - 1..index + 2)
            );
            Problem::new(message, case.spans(index - 1..index + 2), "expected a variable")
        }
    };
    if habit != Habit::Tag {
        problem = problem.help("a matrix is written `sign[HEAD.NUM: sg, SUBCAT: elist]`");
    }
    if all.habits.iter().any(|habit| habit.1 == Habit::Tag) {
        problem = problem.help(VARIABLES);
    }
    if all.has_list_tag {
        problem = problem
            .help("as a daughter, `..?x` is the members of a list, and `?x` is one category");
    }
    if !is_shared {
        return Some(problem);
    }
    all.edits.sort_by_key(|edit| edit.0);
    if all.edits.windows(2).any(|pair| pair[0].0.end > pair[1].0.start) {
        return Some(problem);
    }
    // Brackets around a daughter may be meant to compact it. So may those around a mother such as
    // `[NP [CASE acc]]` or `[np acc]`, whose first name would turn from a type into a feature.
    let is_daughter = case.phrase.arrow.is_some_and(|arrow| arrow < open);
    let may_start_with_type = habit == Habit::NoColon
        && index == open + 2
        && (case.kind(index) == Kind::OpenBracket && all.tag(index).is_none() || !is_capitals(case.source(open + 1)));
    let may_be_compaction = is_compaction && (is_daughter || may_start_with_type);
    let inside = open..case.closer(open) + 1;
    let own = all
        .edits
        .iter()
        .filter(|edit| case.spans(inside.clone()).to(edit.0) == case.spans(inside.clone()));
    let shown = super::edited(
        case.phrase.text,
        case.spans(inside.clone()).range(),
        &own.cloned().collect::<Vec<_>>(),
    );
    let is_certain = !may_be_compaction && !all.has_list_tag;
    let problem = problem.repair(is_certain, format!("write {}", code(&shown)), all.edits);
    Some(match case.space_before(case.at) {
        Some(space) if is_compaction && starts_features(case.input(case.at)) => {
            case.if_it_reads(problem, false, "make them the features of the type before", vec![edit(space, "")])
        }
        _ => problem,
    })
}

/// `[agr: #1]`, where the tag starts a comment.
pub(super) fn hash_tag(case: &Case<'_, '_>) -> Option<Problem> {
    let colon = case.phrase.unclosed.first().and_then(|&open| {
        let is_last = |index: usize| {
            case.kind(index + 1) == Kind::End || case.phrase.get(index + 1).starts_line
        };
        (open..case.phrase.end()).find(|&index| is_last(index))
    })?;
    let after = case.span(colon).end as usize;
    let rest = case.phrase.text[after..].trim_start_matches(' ');
    let tag = rest
        .strip_prefix('#')
        .filter(|_| matches!(case.kind(colon), Kind::Colon | Kind::Equals))?;
    let length = tag.find(|c: char| !c.is_alphanumeric()).unwrap_or(tag.len());
    let start = case.phrase.text.len() - rest.len();
    (length > 0).then(|| {
        let at = Span::new(start, start + 1 + length);
        Problem::new("`#` starts a comment, and not a tag", at, "expected a variable")
            .help(VARIABLES)
    })
}

/// `?a ⊕ ?b`, with the sign at `index`.
pub(super) fn append(case: &Case<'_, '_>, index: usize) -> Problem {
    let problem = Problem::new("there is no append of lists", case.span(index), "not part of the notation")
        .help("to put known members before a list, write `<a, b | ?rest>`")
        .help("for the members of two lists as daughters, splice each: `..?a, ..?b`")
        .help("otherwise keep a list with its open end, as a difference list: `[in: ?a, out: ?b]` and `[in: ?b, out: ?c]` give `[in: ?a, out: ?c]`");
    let rest = match case.kind(index + 1) {
        Kind::Question => index + 1..index + 3,
        Kind::OpenBracket => index + 1..case.closer(index + 1) + 1,
        _ => return problem,
    };
    let has_members = case.before(index) == Kind::Greater && case.before(index - 1) != Kind::Less;
    if !has_members || rest.end > case.phrase.end() || case.source(rest.end) == "⊕" {
        return problem;
    }
    let new = format!(" | {}{}", case.text(rest.clone()), case.source(index - 1));
    problem
        .fix("make the second list the rest of the first", [(case.spans(index - 1..rest.end), new)])
}
