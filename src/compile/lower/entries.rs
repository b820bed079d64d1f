//! Lexical entries.

use gidlp_syntax::ast::{self, Clause, Form};

use super::Draft;
use super::constraints::{ChainPairs, ChainPlace};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::grammar::model::{Entry, PatternEntry};

impl Draft {
    pub(super) fn entries(&mut self, written: &ast::Rule, alternatives: &[Form]) {
        let category = self.term(&written.mother);
        let mut orders = ChainPairs::default();
        for clause in &written.clauses {
            let (span, what) = match clause {
                Clause::Chain(chain) => {
                    self.chain(chain, ChainPlace::Entry, &mut orders);
                    continue;
                }
                Clause::Domain(domain) if says_nothing(domain, &written.mother) => continue,
                Clause::Domain(domain) => {
                    domain.category.iter().for_each(|category| self.mention(category));
                    (domain.span, "a domain")
                }
                Clause::Wrap(wrap) => (wrap.span, "`wrap`"),
                Clause::Weight(_) | Clause::Means(_) | Clause::Gloss(_) => continue,
            };
            let message = format!("a lexical entry cannot have {what}");
            let mut finding = Finding::new(
                DiagnosticCode::Syntax,
                message,
                self.at(span),
                "only a rule can have this",
            )
            .label(self.at(alternatives[0].span()), "words that stand alone make an entry");
            if let [Form::Words(words)] = alternatives {
                let end = self.at(gidlp_syntax::Span { start: words.span.end, ..words.span });
                finding = finding.fix(SuggestedFix::replace(
                    "label the words, which makes them the daughter of a rule",
                    end,
                    "_1",
                ));
            }
            self.report(finding);
        }
        if !written.clauses.is_empty() {
            self.settle_lexical_order(&mut orders);
        }
        let (category_at, weight) = (self.origin(written.mother.span), self.weight(written));
        let means = self.means(written, None);
        let shared =
            (category, orders.constraints.into(), orders.preferences.into(), means, gloss(written));
        let copies = std::iter::repeat_n(shared, alternatives.len());
        for ((category, constraints, preferences, means, gloss), form) in copies.zip(alternatives) {
            let at = self.origin(form.span());
            match form {
                Form::Words(words) => {
                    let words = self.words(words);
                    let entry = Entry {
                        category,
                        words,
                        constraints,
                        preferences,
                        weight,
                        means,
                        gloss,
                        category_at,
                        at,
                    };
                    self.model.entries.push(entry);
                }
                Form::Pattern(pattern) => match self.pattern(pattern) {
                    Some(pattern) => self.model.patterns.push(PatternEntry {
                        category,
                        pattern,
                        constraints,
                        preferences,
                        weight,
                        means,
                        gloss,
                        category_at,
                        at,
                    }),
                    None => self.leftovers.provided.extend(category.own_types()),
                },
            }
        }
    }
}

/// The text of a statement's `gloss` clause. `gloss ""` is no gloss.
pub(super) fn gloss(written: &ast::Rule) -> Option<std::sync::Arc<str>> {
    written.clauses.iter().find_map(|clause| match clause {
        Clause::Gloss(gloss) if !gloss.text.trim().is_empty() => Some(gloss.text.trim().into()),
        _ => None,
    })
}

/// Whether the domain is just the long form of the brackets in `[A] -> "a"`. That has no effect,
/// since an entry never has a gap.
pub(super) fn says_nothing(domain: &ast::Domain, mother: &ast::Category) -> bool {
    let is_own = domain.category.as_ref().is_none_or(|category| category.kind == mother.kind);
    is_own && domain.constraints.is_empty() && domain.tokens.iter().all(|token| token.value == 0)
}
