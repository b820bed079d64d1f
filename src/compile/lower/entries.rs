//! Lexical entries.

use gidlp_syntax::ast::{self, Clause};

use super::Draft;
use super::constraints::Place;
use crate::base::diagnostic::{Code, Finding, Fix};
use crate::grammar::model::Entry;

impl Draft {
    pub(super) fn entries(&mut self, written: &ast::Rule, alternatives: &[ast::Words]) {
        let category = self.term(&written.mother);
        let mut constraints = Vec::new();
        for clause in &written.clauses {
            let (span, what) = match clause {
                Clause::Chain(chain) => {
                    self.chain(chain, Place::Entry, &mut constraints);
                    continue;
                }
                Clause::Domain(domain) if says_nothing(domain, &written.mother) => continue,
                Clause::Domain(domain) => {
                    domain.category.iter().for_each(|category| self.mention(category));
                    (domain.span, "a domain")
                }
                Clause::Wrap(wrap) => (wrap.span, "`wrap`"),
            };
            let message = format!("a lexical entry cannot have {what}");
            let mut finding =
                Finding::new(Code::Syntax, message, self.at(span), "only a rule can have this")
                    .label(self.at(alternatives[0].span), "words that stand alone make an entry");
            if let [words] = alternatives {
                let end = self.at(gidlp_syntax::Span { start: words.span.end, ..words.span });
                finding = finding.fix(Fix::replace(
                    "label the words, which makes them the daughter of a rule",
                    end,
                    "_1",
                ));
            }
            self.report(finding);
        }
        if !constraints.is_empty() {
            self.settle_order(&mut constraints, u32::from, |token| match token {
                0 => "the entry".to_owned(),
                _ => format!("spliced daughter {token}"),
            });
        }
        let category_at = self.origin(written.mother.span);
        let copies = std::iter::repeat_n((category, constraints.into()), alternatives.len());
        for ((category, constraints), words) in copies.zip(alternatives) {
            let (words, at) = (self.words(words), self.origin(words.span));
            self.model.entries.push(Entry {
                category,
                words,
                constraints,
                preferences: Box::default(),
                weight: Default::default(),
                category_at,
                at,
            });
        }
    }
}

/// Whether it only spells out the brackets of `[A] -> "a"`. An entry has no gap in any case.
fn says_nothing(domain: &ast::Domain, mother: &ast::Category) -> bool {
    let is_own = domain.category.as_ref().is_none_or(|category| category.kind == mother.kind);
    is_own && domain.constraints.is_empty() && domain.tokens.iter().all(|token| token.value == 0)
}
