//! Rules with daughters.

use gidlp_syntax::ast::{self, Clause};

use super::Draft;
use super::constraints::{ChainPairs, ChainPlace};
use super::tokens::Tokens;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Origin};
use crate::grammar::model::{Constraint, Daughter, Filler, Relation, Repeat, Rule, Side};

impl Draft {
    pub(super) fn rule(
        &mut self,
        written: &ast::Rule,
        daughters: &[ast::Daughter],
        at: Location,
        text: &str,
    ) {
        let tokens = Tokens::new(daughters, text, self);
        let mut rule = Rule {
            mother: self.term(&written.mother),
            daughters: daughters.iter().map(|daughter| self.daughter(daughter)).collect(),
            constraints: Vec::new(),
            preferences: Vec::new(),
            weight: self.weight(written),
            means: self.means(written, Some(&tokens)),
            domains: Vec::new(),
            wrap: None,
            mother_at: self.origin(written.mother.span),
            at: Origin(at),
        };
        let mut orders = ChainPairs::default();
        if written.ordered {
            let pairs = daughters.windows(2).zip(0..).map(|(pair, index)| Constraint {
                left: Side::Token(index),
                relation: Relation::Immediately,
                right: Side::Token(index + 1),
                at: self.origin(pair[0].span.to(pair[1].span)),
            });
            orders.constraints = pairs.collect();
        }
        self.bracket_domains(written, daughters, &mut rule);
        for clause in &written.clauses {
            match clause {
                Clause::Chain(chain) => self.chain(chain, ChainPlace::Rule(&tokens), &mut orders),
                Clause::Domain(domain) => self.domain(domain, &tokens, &mut rule),
                Clause::Wrap(wrap) => rule.wrap = self.wrap(wrap, &tokens).map(Box::new),
                Clause::Weight(_) | Clause::Means(_) => {}
                Clause::Gloss(gloss) => self.report(
                    Finding::new(
                        DiagnosticCode::Syntax,
                        "a phrase cannot have a gloss",
                        self.at(gloss.span),
                        "only an entry or a word rule can have this",
                    )
                    .help("a sentence is glossed word by word, so put it on the entry of a word"),
                ),
            }
        }
        if !written.clauses.is_empty() {
            let token = |index: u8| tokens.of(index.into());
            let name = |index: u8| format!("`{}` ({})", tokens.name(index.into()), token(index));
            self.settle_order(&mut orders, token, name);
        }
        (rule.constraints, rule.preferences) = (orders.constraints, orders.preferences);
        self.model.rules.push(rule);
    }

    fn daughter(&mut self, written: &ast::Daughter) -> Daughter {
        let filler = match &written.filler {
            ast::Filler::Category(category) => Filler::Category(self.term(category)),
            ast::Filler::Words(words) => Filler::Words(self.words(words)),
        };
        let repeat = repeat(written.repeat);
        let compact_copies = written.compact && repeat != Repeat::Once;
        Daughter { filler, repeat, compact_copies, twin: None, at: self.origin(written.span) }
    }
}

pub(super) fn repeat(written: ast::Repeat) -> Repeat {
    match written {
        ast::Repeat::Once => Repeat::Once,
        ast::Repeat::Optional => Repeat::Optional,
        ast::Repeat::Star => Repeat::Star,
        ast::Repeat::Plus => Repeat::Plus,
        ast::Repeat::Splice => Repeat::Splice,
    }
}
