//! The demands on a rule, as the labels of a message.

use super::demands::{DemandCause, OrderDemands, StatedIn};
use super::points::{OrderDemand, OrderedItem};
use crate::base::diagnostic::Label;
use crate::base::source::Sources;
use crate::base::wording::{brief, listing};
use crate::compile::analysis::bits;
use crate::grammar::model::{Relation, Rule, Side, Vocabulary, Writer};

/// Words the parts of one rule for a message.
pub(crate) struct RuleWording<'g> {
    pub sources: &'g Sources,
    pub vocabulary: &'g Vocabulary,
    pub rule: &'g Rule,
}

impl RuleWording<'_> {
    /// A daughter as it is written, with its position if a sister looks the same.
    pub fn daughter(&self, index: usize) -> String {
        let text = |index: usize| brief(self.sources.text(self.rule.daughters[index].at.0));
        let own = text(index);
        match (0..self.rule.daughters.len()).any(|other| other != index && text(other) == own) {
            true => format!("`{own}` (daughter {})", index + 1),
            false => format!("`{own}`"),
        }
    }

    fn daughters(&self, set: u64) -> String {
        listing(&bits(set).map(|index| self.daughter(index)).collect::<Vec<_>>())
    }

    fn item(&self, item: OrderedItem, side: Option<&Side>, demands: &OrderDemands) -> String {
        let daughters = self.daughters(demands.layout.daughters_of(item));
        match (item, side.and_then(Side::description)) {
            (OrderedItem::Domain(set), _) if set.count_ones() > 1 => {
                format!("the domain of {daughters}")
            }
            (OrderedItem::Inner(_), Some(description)) => {
                let description = brief(&Writer::new(self.vocabulary).description(description));
                format!("the `{description}` in {daughters}")
            }
            _ => daughters,
        }
    }

    /// A label for each place that makes one of the demands.
    pub fn labels(&self, demands: &OrderDemands) -> Vec<Label> {
        let mut labels: Vec<Label> = Vec::new();
        for &(demand, cause) in &demands.all {
            let (at, subject, sides) = match cause {
                DemandCause::Constraint(own, source) => {
                    let subject = match source {
                        StatedIn::Own => "this",
                        StatedIn::Global => "this holds everywhere, and",
                        StatedIn::Around => "this holds wherever the rule stands, and",
                    };
                    (own.at.0, subject, [Some(&own.left), Some(&own.right)])
                }
                DemandCause::Domain(domain) => (domain.at.0, "this", [None; 2]),
                DemandCause::Wrap(wrap) => (wrap.at.0, "this", [None; 2]),
                DemandCause::Daughter(index) => {
                    (self.rule.daughters[index].at.0, "this", [None; 2])
                }
            };
            let what = match (demand, cause) {
                (_, DemandCause::Daughter(_)) => "never has a gap".to_owned(),
                (OrderDemand::Contiguous(set), _) => {
                    format!("allows no gap in {}", self.daughters(set))
                }
                (OrderDemand::NotBefore(..), _) => continue,
                (OrderDemand::Order(left, relation, right), _) => {
                    let place = match relation {
                        Relation::Precedes => "before",
                        Relation::Immediately | Relation::Second => "right before",
                        Relation::Adjacent => "next to",
                    };
                    let left = self.item(left, sides[0], demands);
                    format!("puts {left} {place} {}", self.item(right, sides[1], demands))
                }
            };
            match labels.iter_mut().find(|label| label.at == at) {
                Some(label) => label.message += &format!(", and {what}"),
                None => labels.push(Label { at, message: format!("{subject} {what}") }),
            }
        }
        labels
    }
}
