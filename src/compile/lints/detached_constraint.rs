//! `detached-constraint`: a global constraint that looks like a clause of the rule above it.

use gidlp_syntax::Span;
use rustc_hash::FxHashMap;

use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::source::Location;
use crate::compile::analysis::reach::{AssumedTags, Matcher, PossibleElement};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Constraint, Rule};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A global constraint stands on the line after a rule that ends in `;` or `,`.",
    text: "\
A rule goes on only into a line that is indented further than its first. This line is not, so it is
a statement of its own, and holds in every domain of the grammar. Indent it to make it a clause of
the rule. If it is meant to be global, remove the sign or leave a blank line.",
    example: "start(s)\ns -> np, vp;\nnp < vp\nnp -> \"birds\"\nvp -> \"sing\"\n",
    repair: "start(s)\ns -> np, vp;\n    np < vp\nnp -> \"birds\"\nvp -> \"sing\"\n",
};

const LINE_ENDS: [char; 2] = ['\n', '\r'];
const BLANKS: [char; 2] = [' ', '\t'];

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    let preferred = model.preferences.iter().map(|preference| &preference.constraint);
    let mut globals = FxHashMap::default();
    for constraint in model.constraints.iter().chain(preferred) {
        let Location { file, span } = constraint.at.0;
        // Several pairs of a chain start at its first term. The last of them spans the whole chain.
        globals.entry((file, span.start)).or_insert_with(Vec::new).push(constraint);
    }
    if globals.is_empty() {
        return Vec::new();
    }
    let mut matcher = None;
    let detached = model.rules.iter().filter_map(|rule| {
        let (sign, indent) =
            line_after(&lowered.sources.file(rule.at.0.file).text, rule.at.0.span)?;
        let pairs = globals.get(&(rule.at.0.file, indent.end))?;
        let matcher =
            matcher.get_or_insert_with(|| Matcher::new(&lowered.analysed, AssumedTags::Subtypes));
        let suits = pairs.iter().all(|constraint| orders_daughters(constraint, rule, matcher));
        Some(report(lowered, rule, pairs.last()?, [sign, indent], suits))
    });
    detached.collect()
}

/// The `;` or `,` that ends the statement at `span`, and the indentation of the next line.
fn line_after(text: &str, span: Span) -> Option<(Span, Span)> {
    let end = span.end as usize;
    let signs = [';', ','];
    let blanks = |from: usize| text.len() - text[from..].trim_start_matches(BLANKS).len();
    let sign = match text[..end].ends_with(signs) {
        true => end - 1,
        false => Some(blanks(end)).filter(|&at| text[at..].starts_with(signs))?,
    };
    let line_end = sign + text[sign..].find(LINE_ENDS)?;
    let next = line_end + if text[line_end..].starts_with("\r\n") { 2 } else { 1 };
    Some((Span::new(sign, sign + 1), Span::new(next, blanks(next))))
}

/// Whether the constraint could apply as a clause of the rule.
fn orders_daughters<'g>(
    constraint: &'g Constraint,
    rule: &'g Rule,
    matcher: &mut Matcher<'g>,
) -> bool {
    !constraint.is_second()
        && constraint.descriptions().all(|description| {
            let mut daughters = rule.daughters.iter();
            matcher.absence(description).is_none()
                && daughters.any(|daughter| {
                    let element = daughter
                        .node_category()
                        .map_or(PossibleElement::Words, PossibleElement::Node);
                    matcher.may_match(description, element)
                })
        })
}

fn report(
    lowered: &Lowered,
    rule: &Rule,
    constraint: &Constraint,
    places: [Span; 2],
    suits_the_rule: bool,
) -> Finding {
    let [sign, indent] = places.map(|span| Location { span, ..rule.at.0 });
    let written = lowered.sources.text(sign);
    let message = "this constraint is global, and no clause of the rule above";
    let mut finding = Finding::new(
        DiagnosticCode::DetachedConstraint,
        message,
        constraint.at.0,
        "this holds in every domain",
    )
    .label(sign, format!("the rule ends at this `{written}`"))
    .help("a rule goes on only into a line that is indented further than its first");
    if suits_the_rule {
        let before = &lowered.sources.file(sign.file).text[..rule.at.0.span.start as usize];
        let line = before.rsplit(LINE_ENDS).next().unwrap_or_default();
        let own = &line[..line.len() - line.trim_start_matches(BLANKS).len()];
        let title = "if it is a clause of the rule, indent it";
        finding = finding.fix(SuggestedFix::replace(title, indent, format!("{own}    ")));
    }
    finding.fix(SuggestedFix::replace(format!("if it is global, remove the `{written}`"), sign, ""))
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{assert_repairs, raised};

    fn grammar(lines: &str) -> String {
        format!("start(s)\n{lines}\na -> \"a\"\nb -> \"b\"\nc -> \"c\"\n")
    }

    #[test]
    fn any_constraint_after_any_open_end() {
        for lines in [
            "s -> a, b, c;\na < b",
            "s -> a, b, c; 1 < 3,\na << b",
            "s -> a, b, c; # order:\r\na < b < c, a < c",
            "  s => a b c;\n  a < b",
        ] {
            assert_eq!(raised(&grammar(lines)), [(3, "detached-constraint")], "{lines}");
            assert_eq!(assert_repairs(&grammar(lines)).len(), 2);
        }
    }

    #[test]
    fn a_clause_and_a_constraint_apart_are_no_mistake() {
        for lines in ["s -> a, b, c;\n a < b", "s -> a, b, c;\n\na < b", "s -> a, b, c\na < b"] {
            assert_eq!(raised(&grammar(lines)), [], "{lines}");
        }
    }

    #[test]
    fn indenting_is_offered_only_where_the_clause_would_apply() {
        assert_eq!(assert_repairs(&grammar("x -> b, c\ns -> a, x;\nb < c")).len(), 1);
    }
}
