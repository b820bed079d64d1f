//! Takes from a REPP file the characters that divide words.

use gidlp_syntax::Span;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::TdlFindings;
use crate::base::source::{FileId, Location};

/// The most separators. A class such as `[^a-z]` has a million, and cannot be written out.
const MAX_SEPARATORS: usize = 256;

/// The separators besides white space. Each rule that changes more than white space is reported.
pub(super) fn separators(text: &str, file: FileId, report: &mut TdlFindings) -> Vec<String> {
    let (mut separators, mut start) = (Vec::new(), 0);
    for whole in text.split_inclusive('\n') {
        let line = whole.trim_end_matches(['\n', '\r']);
        let at = Location { file, span: Span::new(start, start + line.len()) };
        start += whole.len();
        match line.split_at_checked(1) {
            _ if line.trim().is_empty() => {}
            Some((";" | "@", _)) => {}
            Some((":", pattern)) => match alternatives(pattern) {
                Some(found) => separators = found,
                None => report.unsupported("a separator that is not a set of characters", at),
            },
            Some(("!", rule)) if only_spaces(rule) => {}
            _ => report.unsupported("a rule that rewrites the sentence", at),
        }
    }
    separators.retain(|separator| !separator.contains(char::is_whitespace));
    separators
}

/// Whether a rewrite rule only changes white space, or puts some around the whole sentence.
fn only_spaces(rule: &str) -> bool {
    let (pattern, replacement) = rule.split_once('\t').unwrap_or((rule, ""));
    let is_space =
        |part: &str| part.replace("\\t", "").replace("\\s", "").replace('+', "").trim().is_empty();
    match replacement.trim() {
        "\\1" => pattern == "^(.+)$",
        rest => rest.is_empty() && replacement.contains(' ') && is_space(pattern),
    }
}

/// The strings that `pattern` matches, if it is a small class or a choice of strings.
fn alternatives(pattern: &str) -> Option<Vec<String>> {
    let mut found = Vec::new();
    collect(&regex_syntax::parse(pattern).ok()?, &mut found)?;
    (found.len() <= MAX_SEPARATORS).then_some(found)
}

fn collect(pattern: &Hir, found: &mut Vec<String>) -> Option<()> {
    match pattern.kind() {
        HirKind::Literal(literal) => found.push(String::from_utf8(literal.0.to_vec()).ok()?),
        HirKind::Class(Class::Unicode(class)) => {
            let members = class.ranges().iter().flat_map(|range| range.start()..=range.end());
            found.extend(members.take(MAX_SEPARATORS + 1).map(String::from));
        }
        HirKind::Repetition(repeated) if repeated.min == 1 => collect(&repeated.sub, found)?,
        HirKind::Capture(group) => collect(&group.sub, found)?,
        HirKind::Alternation(all) => all.iter().try_for_each(|one| collect(one, found))?,
        _ => return None,
    }
    Some(())
}
