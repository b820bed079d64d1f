//! The statements of a compiled form, cut into the parts that a change is told in.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{Chain, Clause, StatementKind};

use crate::compile::compiled::renamed;

/// One statement of a compiled form.
#[derive(Clone, Debug)]
pub(super) struct Outline<'t> {
    pub kind: Kind,
    /// All of it, without its comment.
    pub text: &'t str,
    /// Its text before the clauses or the list.
    pub head: &'t str,
    /// Its clauses, domains apart.
    pub clauses: Vec<&'t str>,
    pub domains: Vec<Domain<'t>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Start,
    Type,
    Compaction,
    /// A statement with an arrow.
    Rule,
    Other,
}

/// A domain of a rule, the root domain, or those of a global compaction.
#[derive(Clone, Debug, Default)]
pub(super) struct Domain<'t> {
    /// `{1, 3}`, in a rule.
    pub members: &'t str,
    pub category: Option<&'t str>,
    pub constraints: Vec<&'t str>,
}

/// The statements of a text that compiles.
pub(super) fn outlines(text: &str) -> Vec<Outline<'_>> {
    let at = |span: Span| &text[span.range()];
    let list = |chains: &[Chain<'_>]| chains.iter().map(|chain| at(chain.span)).collect();
    let outline = |statement: gidlp_syntax::ast::Statement<'_>| {
        let (whole, start) = (at(statement.span), statement.span.range().start);
        let (clauses, domains) = Default::default();
        let mut outline = Outline { kind: Kind::Other, text: whole, head: whole, clauses, domains };
        match &statement.kind {
            StatementKind::Start(own) | StatementKind::Compaction(own) => {
                let is_start = matches!(statement.kind, StatementKind::Start(_));
                outline.kind = if is_start { Kind::Start } else { Kind::Compaction };
                outline.head = at(own.category.span);
                let constraints = list(&own.constraints);
                outline.domains.push(Domain { constraints, ..Domain::default() });
            }
            StatementKind::Type(_) => outline.kind = Kind::Type,
            StatementKind::Rule(rule) => {
                outline.kind = Kind::Rule;
                if let Some(first) = rule.clauses.first() {
                    let head = &text[start..first.span().range().start];
                    outline.head = head.trim_end_matches([' ', ';']);
                }
                for clause in &rule.clauses {
                    match clause {
                        Clause::Domain(domain) => outline.domains.push(Domain {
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
    gidlp_syntax::read(text).map(outline).collect()
}

impl Outline<'_> {
    /// What it is paired by with a statement of the other grammar.
    pub fn key(&self) -> String {
        match self.kind {
            Kind::Start => String::new(),
            kind => format!("{kind:?} {}", renamed(self.head)),
        }
    }

    /// Its clauses and the constraints of its domains, in no spelling of their own.
    pub fn parts(&self) -> Vec<String> {
        let listed = self.domains.iter().flat_map(|domain| {
            domain.constraints.iter().map(|text| format!("{}{}", domain.members, renamed(text)))
        });
        let mut parts: Vec<_> =
            self.clauses.iter().map(|text| renamed(text)).chain(listed).collect();
        parts.sort_unstable();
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
        let Domain { members, category, constraints } = &rule.domains[0];
        assert_eq!((*members, *category), ("{1, 2}", Some("h")));
        assert_eq!(constraints, &["a < b", "b < c"]);
    }
}
