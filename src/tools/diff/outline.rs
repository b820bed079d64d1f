//! Splits the statements of a compiled form into the parts that a diff reports.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{Chain, Clause, StatementKind};

use crate::base::sort::SortDyn;
use crate::compile::compiled::renamed;

/// One statement of a compiled form.
#[derive(Clone, Debug)]
pub(super) struct StatementText<'t> {
    pub kind: StatementClass,
    /// The whole statement, without its comment.
    pub text: &'t str,
    /// Its text before the clauses or the list.
    pub head: &'t str,
    /// Its clauses other than domains.
    pub clauses: Vec<&'t str>,
    pub domains: Vec<DomainText<'t>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StatementClass {
    Start,
    Type,
    Compaction,
    /// A statement with an arrow.
    Rule,
    Other,
}

/// A domain of a rule, the root domain, or those of a global compaction.
#[derive(Clone, Debug, Default)]
pub(super) struct DomainText<'t> {
    /// The tokens of a rule's domain, such as `{1, 3}`.
    pub members: &'t str,
    pub category: Option<&'t str>,
    pub constraints: Vec<&'t str>,
}

/// The statements of a text that compiles, except for its `sounds` block.
pub(super) fn outlines(text: &str) -> Vec<StatementText<'_>> {
    let at = |span: Span| &text[span.range()];
    let list = |chains: &[Chain<'_>]| chains.iter().map(|chain| at(chain.span)).collect();
    let outline = |statement: gidlp_syntax::ast::Statement<'_>| {
        let (whole, start) = (at(statement.span), statement.span.range().start);
        let (clauses, domains) = Default::default();
        let mut outline = StatementText {
            kind: StatementClass::Other,
            text: whole,
            head: whole,
            clauses,
            domains,
        };
        match &statement.kind {
            StatementKind::Start(own) | StatementKind::Compaction(own) => {
                let is_start = matches!(statement.kind, StatementKind::Start(_));
                outline.kind =
                    if is_start { StatementClass::Start } else { StatementClass::Compaction };
                outline.head = at(own.category.span);
                let constraints = list(&own.constraints);
                outline.domains.push(DomainText { constraints, ..DomainText::default() });
            }
            StatementKind::Type(_) => outline.kind = StatementClass::Type,
            StatementKind::Rule(rule) => {
                outline.kind = StatementClass::Rule;
                if let Some(first) = rule.clauses.first() {
                    let head = &text[start..first.span().range().start];
                    outline.head = head.trim_end_matches([' ', ';']);
                }
                for clause in &rule.clauses {
                    match clause {
                        Clause::Domain(domain) => outline.domains.push(DomainText {
                            members: at(domain.span)[1..].split_inclusive('}').next().unwrap_or(""),
                            category: domain.category.as_ref().map(|category| at(category.span)),
                            constraints: list(&domain.constraints),
                        }),
                        _ => outline.clauses.push(at(clause.span())),
                    }
                }
            }
            _ => {}
        }
        outline
    };
    let statements = gidlp_syntax::read(text);
    statements.filter(|it| !matches!(it.kind, StatementKind::Sounds(_))).map(outline).collect()
}

impl StatementText<'_> {
    /// The key by which it is paired with a statement of the other grammar.
    pub fn key(&self) -> String {
        match self.kind {
            StatementClass::Start => String::new(),
            kind => format!("{kind:?} {}", renamed(self.head)),
        }
    }

    /// Its clauses and the constraints of its domains, sorted and with their variables numbered.
    pub fn parts(&self) -> Vec<String> {
        let listed = self.domains.iter().flat_map(|domain| {
            domain.constraints.iter().map(|text| format!("{}{}", domain.members, renamed(text)))
        });
        let mut parts: Vec<_> =
            self.clauses.iter().map(|text| renamed(text)).chain(listed).collect();
        parts.sort_dyn();
        parts.dedup();
        parts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_cut_into_head_clauses_and_domains() {
        let rule = &outlines("s -> a_1, b_2; 1 < 2, <{1, 2}, h, [a < b, b < c]>  # yield 2")[0];
        assert_eq!((rule.head, &rule.clauses[..]), ("s -> a_1, b_2", &["1 < 2"][..]));
        let DomainText { members, category, constraints } = &rule.domains[0];
        assert_eq!((*members, *category), ("{1, 2}", Some("h")));
        assert_eq!(constraints, &["a < b", "b < c"]);
    }
}
