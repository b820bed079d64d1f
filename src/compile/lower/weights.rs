//! Factors: weights, preferences and `gaps N else F`.

use gidlp_syntax::ast::{self, Chain, Clause};

use super::Draft;
use super::constraints::sides;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Origin};
use crate::grammar::model::{Factor, PreferredGaps};

impl Draft {
    /// The factor, unless it is out of range. That is reported.
    fn factor(&mut self, written: ast::Factor) -> Option<Factor> {
        let value = written.text.parse().unwrap_or(f64::NAN);
        let factor = Factor::new(value);
        if factor.is_none() {
            let digits = written.text.split(['e', 'E']).next().unwrap_or_default();
            let is_zero = !digits.contains(|digit| ('1'..='9').contains(&digit));
            let (label, help) = match () {
                _ if is_zero => (
                    "this is 0",
                    "a factor never rules a parse out; for that, remove the rule or use a constraint without `else`",
                ),
                _ if written.text.starts_with('-') => (
                    "this is negative",
                    "a factor is no logarithm and no cost: the weight of a parse is the product of its factors",
                ),
                _ if value > 1.0 => (
                    "this is above 1",
                    "a factor can only make a parse lighter; to favour one reading, give the others a factor below 1",
                ),
                _ => (
                    "this is so small that it counts as 0",
                    "no factor can be much smaller than 1e-320",
                ),
            };
            let message = "a factor must be above 0 and at most 1";
            self.report(
                Finding::new(DiagnosticCode::BadWeight, message, self.at(written.span), label)
                    .help(help),
            );
        }
        factor
    }

    /// What the `weight` clause of a rule, word rule or entry says, or else 1.
    pub(super) fn weight(&mut self, written: &ast::Rule) -> Factor {
        let mut weights = written.clauses.iter().filter_map(|clause| match clause {
            Clause::Weight(weight) => Some(weight),
            _ => None,
        });
        let Some(first) = weights.next() else { return Factor::ONE };
        if let Some(second) = weights.next() {
            let message = "a rule or entry has at most one `weight`";
            self.report(
                Finding::new(
                    DiagnosticCode::BadWeight,
                    message,
                    self.at(second.span),
                    "the second",
                )
                .label(self.at(first.span), "the first")
                .help("to weigh the words of an entry differently, give each an entry of its own"),
            );
        }
        self.factor(first.factor).unwrap_or_default()
    }

    /// The factor after the chain's `else`, if it may stand there. If not, that is reported.
    pub(super) fn preferred(&mut self, chain: &Chain, factor: ast::Factor) -> Option<Factor> {
        let token = sides(chain).find(|side| matches!(side, ast::Side::Token(_)));
        let description = sides(chain).find(|side| matches!(side, ast::Side::Description(_)));
        let (Some(token), Some(description)) = (token, description) else {
            return self.factor(factor);
        };
        let message = "a preference cannot stand between a token and a description";
        self.report(
            Finding::new(DiagnosticCode::BadWeight, message, self.at(description.span()), "this is a description")
                .label(self.at(token.span()), "this is a token")
                .help("write two tokens, as in `1 < 2 else 0.5`, or two categories, as in `v < np else 0.5`"),
        );
        None
    }

    pub(super) fn preferred_gaps(&mut self, most: u32, factor: ast::Factor, at: Location) {
        let Some(factor) = self.factor(factor) else { return };
        let first = *self.model.preferred_gaps.get_or_insert(PreferredGaps {
            most,
            factor,
            at: Origin(at),
        });
        if first.at.0 == at {
            return;
        }
        let finding = if (first.most, first.factor) == (most, factor) {
            Finding::new(
                DiagnosticCode::DuplicateRule,
                "this preference is written twice",
                at,
                "this copy adds nothing",
            )
        } else {
            Finding::new(
                DiagnosticCode::BadWeight,
                "a grammar has at most one `gaps` with `else`",
                at,
                "the second",
            )
            .help("a plain `gaps` may stand beside it, as a bound that no parse can pass")
        };
        self.report(finding.label(first.at.0, "the first is here"));
    }
}
