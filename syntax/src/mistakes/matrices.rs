//! Feature structures as the literature prints them: `[SUBCAT elist]`, `[HEAD|NUM sg]`, and tags.

use std::collections::BTreeMap;

use super::{ErrorCase, TextEdit, code, edit};
use crate::chars::{is_number, label_length};
use crate::grammar::{Expected, starts_features};
use crate::lexer::Kind;
use crate::{Problem, Span};

/// Longer statements are not searched for matrices, because the search takes time quadratic in the
/// number of lexemes.
const MOST_LEXEMES: usize = 2000;

const VARIABLES: &str = "in place of a tag, write one variable such as `?x` wherever the value is shared: `np[agr: ?x] -> det[agr: ?x], n[agr: ?x]`";

/// A convention of printed matrices that this notation does not share.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Convention {
    NoColon,
    BarInPath,
    TypeInside,
    NoComma,
    Tag,
}

/// The edits that turn all matrices of a statement into categories.
struct Rewriting<'c, 'p, 'a> {
    case: &'c ErrorCase<'p, 'a>,
    edits: Vec<TextEdit>,
    /// Each convention that was found, with the index of its lexeme.
    conventions: Vec<(usize, Convention)>,
    /// For each tag, the first feature that has it as its value. The variable is named after that
    /// feature.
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

    /// Notes the conventions and edits of the bracket at `open`, if all its content can be read as
    /// the rows of a matrix.
    fn bracket(&mut self, open: usize) -> Option<()> {
        let (case, close) = (self.case, self.case.closer(open));
        let (mut edits, mut conventions, mut tagged) = (Vec::new(), Vec::new(), Vec::new());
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
            conventions.push((at, Convention::TypeInside));
            at = first_row;
        }
        // Among the daughters, `[NP VP]` is more likely two daughters than a feature and its value,
        // unless a type or a row shows otherwise.
        let mut is_matrix = is_typed
            || !conventions.is_empty()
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
                    conventions.push((at + 1, Convention::BarInPath));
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
                    conventions.push((at, Convention::NoColon));
                    is_matrix |= is_capitals(feature) && !is_capitals(case.source(at));
                }
                tagged.extend(self.tag(at).map(|tag| (tag, feature)));
                at = self.value_end(at, close)?;
                while matches!(case.kind(at), Kind::Bar | Kind::Ampersand | Kind::Append) {
                    at = self.value_end(at + 1, close)?;
                }
            }
            if case.kind(at) == Kind::Comma {
                at += 1;
            } else if at < close {
                edits.push(edit(case.span(at - 1).after(), ","));
                conventions.push((at, Convention::NoComma));
            }
        }
        is_matrix.then_some(())?;
        self.edits.append(&mut edits);
        self.conventions.append(&mut conventions);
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
            (case.head..case.lexed.end()).filter_map(|i| Some((i, self.tag(i)?))).collect();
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
                    && !(case.head..case.lexed.end()).any(is_it)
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
            self.conventions.push((index + 1, Convention::Tag));
        }
        is_shared
    }
}

pub(super) fn matrix(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let is_in_brackets =
        matches!(case.expected, Expected::Colon | Expected::CompactionEnd | Expected::Relation);
    let open = case.opener(case.at).filter(|&open| case.kind(open) == Kind::OpenBracket)?;
    if !is_in_brackets || case.lexed.end() > MOST_LEXEMES || !case.lexed.unclosed.is_empty() {
        return None;
    }
    // In the compacted `[np [case: acc]]`, the only mistake is the space.
    let is_compaction = case.expected == Expected::CompactionEnd;
    if is_compaction && starts_features(case.input(case.at)) && !is_capitals(case.source(open + 1))
    {
        return None;
    }
    let (edits, conventions, tagged) = Default::default();
    let mut all = Rewriting { case, edits, conventions, tagged, has_list_tag: false };
    for index in
        (case.head..case.lexed.end()).filter(|&index| case.kind(index) == Kind::OpenBracket)
    {
        all.bracket(index);
    }
    let is_shared = all.tags();
    let (index, convention) = all
        .conventions
        .iter()
        .copied()
        .filter(|convention| (open..=case.at).contains(&convention.0))
        .min_by_key(|convention| convention.0)?;
    let mut problem = match convention {
        Convention::NoColon | Convention::NoComma => {
            let message =
                format!("the feature {} needs `:` before its value", case.shown(index - 1..index));
            Problem::new(message, case.span(index), "expected `:` before this")
        }
        Convention::BarInPath => {
            Problem::new("the steps of a path are joined by `.`", case.span(index), "expected `.`")
        }
        Convention::TypeInside => Problem::new(
            "a type stands before the brackets of its features",
            case.span(index),
            "a type",
        ),
        Convention::Tag => {
            let message = format!(
                "a shared value is a variable, and not a tag such as {}",
                case.shown(index - 1..index + 2)
            );
            Problem::new(message, case.spans(index - 1..index + 2), "expected a variable")
        }
    };
    if convention != Convention::Tag {
        problem = problem.help("a matrix is written `sign[HEAD.NUM: sg, SUBCAT: elist]`");
    }
    if all.conventions.iter().any(|convention| convention.1 == Convention::Tag) {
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
    let is_daughter = case.lexed.arrow.is_some_and(|arrow| arrow < open);
    let may_start_with_type = convention == Convention::NoColon
        && index == open + 2
        && (case.kind(index) == Kind::OpenBracket && all.tag(index).is_none()
            || !is_capitals(case.source(open + 1)));
    let may_be_compaction = is_compaction && (is_daughter || may_start_with_type);
    let inside = open..case.closer(open) + 1;
    let own = all
        .edits
        .iter()
        .filter(|edit| case.spans(inside.clone()).to(edit.0) == case.spans(inside.clone()));
    let shown = super::edited(
        case.lexed.text,
        case.spans(inside.clone()).range(),
        &own.cloned().collect::<Vec<_>>(),
    );
    let is_certain = !may_be_compaction && !all.has_list_tag;
    let problem = problem.repair(is_certain, format!("write {}", code(&shown)), all.edits);
    Some(match case.space_before(case.at) {
        Some(space) if is_compaction && starts_features(case.input(case.at)) => case.if_it_reads(
            problem,
            false,
            "make them the features of the type before",
            vec![edit(space, "")],
        ),
        _ => problem,
    })
}

/// `[agr: #1]`, where the tag starts a comment.
pub(super) fn hash_tag(case: &ErrorCase<'_, '_>) -> Option<Problem> {
    let colon = case.lexed.unclosed.first().and_then(|&open| {
        let is_last = |index: usize| {
            case.kind(index + 1) == Kind::End || case.lexed.get(index + 1).starts_line
        };
        (open..case.lexed.end()).find(|&index| is_last(index))
    })?;
    let after = case.span(colon).end as usize;
    let rest = case.lexed.text[after..].trim_start_matches(' ');
    let tag = rest
        .strip_prefix('#')
        .filter(|_| matches!(case.kind(colon), Kind::Colon | Kind::Equals))?;
    let length = tag.find(|c: char| !c.is_alphanumeric()).unwrap_or(tag.len());
    let start = case.lexed.text.len() - rest.len();
    (length > 0).then(|| {
        let at = Span::new(start, start + 1 + length);
        Problem::new("`#` starts a comment, and not a tag", at, "expected a variable")
            .help(VARIABLES)
    })
}
