//! `duplicate-rule`: a rule or an entry that is written twice.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{Body, Statement, StatementKind};

use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Places};
use crate::compile::lower::{Duplicate, Lowered};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A rule or an entry is written twice.",
    text: "\
The copy counts for nothing: it makes no second parse. Remove it, or change it if it was meant to
differ. Rules that differ only in the order of their daughters or the names of their variables are
the same rule. `gidlp check --fix` removes a copy that is in the same file and has no comment. A
second `gaps` statement has this code too; the lowest bound counts.",
    example: "start(n)\nn -> \"dog\" | \"cat\"\nn -> \"dog\"\n",
    repair: "start(n)\nn -> \"dog\" | \"cat\"\n",
};

const LINE_ENDS: [char; 2] = ['\r', '\n'];

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let mut duplicates: Vec<_> = lowered.leftovers.duplicates.iter().collect();
    duplicates.sort_dyn_by_key(|duplicate| duplicate.dropped);
    let attributed = Places::new(lowered.leftovers.allows.iter().map(|allow| allow.statement));
    let mut findings = Vec::new();
    for copies in duplicates.chunk_by(|a, b| {
        (a.statement.file, a.statement.span.start) == (b.statement.file, b.statement.span.start)
    }) {
        let text = &lowered.sources.file(copies[0].statement.file).text;
        let (statement, alternatives) = whole_statement(text, copies[0].statement);
        if copies.len() < alternatives {
            let report = |copy: &&Duplicate| report(copy, without_alternative(text, copy.dropped));
            findings.extend(copies.iter().map(report));
        } else {
            let mut fix = without_statement(text, statement);
            // Removing the statement would leave its `@allow` in front of the next one.
            fix.certain &= !attributed.cover(statement);
            fix.certain &= copies.iter().all(|copy| copy.kept.file == statement.file);
            findings.push(report(copies[0], Some(fix)));
        }
    }
    findings
}

fn report(copy: &Duplicate, fix: Option<SuggestedFix>) -> Finding {
    let message = format!("this {} is written twice", if copy.is_entry { "entry" } else { "rule" });
    let finding = Finding::new(
        DiagnosticCode::DuplicateRule,
        message,
        copy.dropped,
        "this copy adds nothing",
    )
    .label(copy.kept, "the first is here");
    // Another grammar may include one of two files without the other.
    let is_local = copy.kept.file == copy.dropped.file;
    fix.into_iter()
        .fold(finding, |all, fix| all.fix(SuggestedFix { certain: fix.certain && is_local, ..fix }))
}

/// The statement in which `part` stands on the first line, and how many rules or entries it has.
fn whole_statement(text: &str, part: Location) -> (Location, usize) {
    let base = text[..part.span.start as usize].rfind(LINE_ENDS).map_or(0, |end| end + 1);
    let read = gidlp_syntax::read(&text[base..]).next();
    let Some(Statement { kind: StatementKind::Rule(rule), span, .. }) = read else {
        return (part, usize::MAX);
    };
    let span = Span::new(base + span.start as usize, base + span.end as usize);
    let count = match rule.body {
        Body::Entries(entries) => entries.len(),
        Body::Daughters(_) | Body::Pieces(_) => 1,
    };
    (Location { span, ..part }, count)
}

fn removal(at: Location, start: usize, end: usize, certain: bool) -> SuggestedFix {
    let at = Location { file: at.file, span: Span::new(start, end) };
    SuggestedFix { certain, ..SuggestedFix::replace("remove the copy", at, "") }
}

/// Removes the statement, with its lines if nothing else stands on them.
fn without_statement(text: &str, at: Location) -> SuggestedFix {
    let (before, after) = (&text[..at.span.start as usize], &text[at.span.end as usize..]);
    let (before, after) =
        (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
    let rest = ["\r\n", "\n", "\r"].iter().find_map(|end| after.strip_prefix(end));
    match rest.or(after.is_empty().then_some(after)) {
        Some(rest) if before.is_empty() || before.ends_with(LINE_ENDS) => {
            // If the next line is indented, it could become a continuation of the statement above.
            // And a comment inside the statement would be lost.
            let is_safe = !rest.trim_start_matches(LINE_ENDS).starts_with([' ', '\t'])
                && !text[at.span.range()].contains(['#', '%']);
            removal(at, before.len(), text.len() - rest.len(), is_safe)
        }
        _ => removal(at, at.span.start as usize, at.span.end as usize, false),
    }
}

/// Removes one of `"a" | "b"`, with a bar beside it.
fn without_alternative(text: &str, at: Location) -> Option<SuggestedFix> {
    let (start, end) = (at.span.start as usize, at.span.end as usize);
    let blank = [' ', '\t'];
    let before = text[..start].trim_end_matches(blank).strip_suffix('|');
    let before = before.map(|before| before.trim_end_matches(blank));
    let after = text[end..].trim_start_matches(blank).strip_prefix('|');
    let after = after.map(|after| after.trim_start_matches(blank));
    Some(match (before, after) {
        (Some(before), _) if !before.ends_with(LINE_ENDS) => removal(at, before.len(), end, true),
        (_, Some(after)) if after.starts_with(['"', '\'', '/']) => {
            removal(at, start, text.len() - after.len(), true)
        }
        (Some(before), _) => removal(at, before.len(), end, false),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    #[test]
    fn both_copies_are_shown() {
        snapshot(
            "duplicate-rule",
            "start(s)\ns -> a, a; 1 < 2\ns -> a,a;1<2\na -> \"x\" | \"y\" | \"x\"\n",
        );
    }

    #[test]
    fn a_copied_statement_is_one_mistake() {
        let text = "start(a)\na -> \"x\" | \"y\"\na -> \"x\" | \"y\"\n";
        assert_eq!(raised(text), [(3, "duplicate-rule")]);
    }
}
