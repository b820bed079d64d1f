//! Weights as costs that add up, and the cost of each statement of a grammar.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use crate::grammar::model::{Factor, Model, Preference, Relation, Repeat, Rule, Side, Term, VarId};
use crate::parse::words::By;

/// The negative logarithm of a weight, in fixed point.
///
/// Sums are exact. So nothing underflows, and two parses with the same factors tie in whatever
/// order the factors were met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cost(u128);

impl Cost {
    pub const ZERO: Self = Self(0);
    /// A cost that is greater than any sum of real costs.
    pub const UNKNOWN: Self = Self(u128::MAX);
    /// Sums saturate at this value. Only a tree that is too large to be unpacked gets near it.
    const MOST: u128 = 1 << 120;
    const UNIT: f64 = (1_u128 << 80) as f64;

    pub fn of(factor: Factor) -> Self {
        Self((-factor.get().ln() * Self::UNIT) as u128)
    }

    /// The low and the high half of its number.
    #[inline(always)]
    pub fn halves(self) -> [u64; 2] {
        [self.0 as u64, (self.0 >> 64) as u64]
    }

    #[inline(always)]
    pub fn of_halves([low, high]: [u64; 2]) -> Self {
        Self(u128::from(high) << 64 | u128::from(low))
    }

    /// The sum of three costs. No parse that fits in memory has enough factors to overflow it.
    #[inline]
    pub fn of_three(a: Self, b: Self, c: Self) -> Self {
        Self(a.0 + b.0 + c.0)
    }

    pub fn times(self, count: usize) -> Self {
        Self(self.0.saturating_mul(count as u128).min(Self::MOST))
    }

    /// The natural logarithm of the weight.
    pub fn log_weight(self) -> f64 {
        0.0 - self.0 as f64 / Self::UNIT
    }
}

impl Add for Cost {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0).min(Self::MOST))
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

/// A preference between two daughters of a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TokenPreference {
    pub left: u8,
    pub relation: Relation,
    pub right: u8,
    pub cost: Cost,
}

#[derive(Debug)]
pub(crate) struct RuleCost {
    pub own: Cost,
    /// The preferences between the two daughters of a binary rule. A link of the forest has both
    /// daughters, so these need no order state.
    pub preferences: Box<[TokenPreference]>,
}

/// The costs that a link of a forest has by its rule, its entry or its words alone.
#[derive(Debug)]
pub(crate) struct Weights {
    pub rules: Vec<RuleCost>,
    entries: Vec<Cost>,
    word_rules: Vec<Cost>,
    patterns: Vec<Cost>,
    /// The number of gaps that are free, and the cost of each further one.
    pub gaps: Option<(usize, Cost)>,
    pub has_preferences: bool,
}

impl Rule {
    /// The preferences between the rule's tokens. Those of a binary rule are given if `in_state` is
    /// false, and those of any other rule, which need an order state, if it is true.
    pub(super) fn token_preferences(
        &self,
        in_state: bool,
    ) -> impl Iterator<Item = TokenPreference> {
        let preferences = self.preferences.iter().filter(move |_| self.is_binary() != in_state);
        preferences.filter_map(|Preference { constraint, factor }| {
            let (left, right) = constraint.tokens().filter(|(left, right)| left != right)?;
            Some(TokenPreference {
                left,
                relation: constraint.relation,
                right,
                cost: Cost::of(*factor),
            })
        })
    }

    /// Whether it has just two nodes as daughters.
    fn is_binary(&self) -> bool {
        matches!(&self.daughters[..], [a, b] if a.repeat == Repeat::Once && b.repeat == Repeat::Once)
    }
}

impl Preference {
    /// The same preference with its variables numbered in order of occurrence, so that two which
    /// differ only in the names of variables are equal.
    pub(crate) fn normalised(&self) -> Self {
        fn renumber(term: &mut Term, seen: &mut Vec<VarId>) {
            match term {
                Term::Type(_) => {}
                Term::Variable(id, _) => {
                    let known = seen.iter().position(|own| own == id);
                    seen.extend(known.is_none().then_some(*id));
                    *id = VarId(known.unwrap_or(seen.len() - 1) as u32);
                }
                Term::Structure(_, features) => {
                    features.iter_mut().for_each(|f| renumber(&mut f.value, seen))
                }
                Term::All(terms) | Term::List(terms) | Term::Append(terms) => {
                    terms.iter_mut().for_each(|it| renumber(it, seen))
                }
            }
        }
        let (mut preference, mut seen) = (self.clone(), Vec::new());
        for side in [&mut preference.constraint.left, &mut preference.constraint.right] {
            if let Side::Description(term) = side {
                renumber(term, &mut seen);
            }
        }
        preference
    }
}

impl Model {
    /// Whether the grammar has a preference anywhere.
    pub(crate) fn has_preferences(&self) -> bool {
        let in_rule = |rule: &Rule| {
            !rule.preferences.is_empty() || rule.domains.iter().any(|d| !d.preferences.is_empty())
        };
        self.preferred_gaps.is_some()
            || !self.preferences.is_empty()
            || !self.start.preferences.is_empty()
            || self.rules.iter().any(in_rule)
            || self.compactions.iter().any(|own| !own.preferences.is_empty())
            || self.entries.iter().any(|own| !own.preferences.is_empty())
            || self.word_rules.iter().any(|own| !own.preferences.is_empty())
            || self.patterns.iter().any(|own| !own.preferences.is_empty())
    }
}

impl Weights {
    /// The costs of `model`. It is `None` if the grammar has no weight and no preference.
    pub fn new(model: &Model) -> Option<Self> {
        let factors = (model.rules.iter().map(|own| own.weight))
            .chain(model.entries.iter().map(|own| own.weight))
            .chain(model.word_rules.iter().map(|own| own.weight))
            .chain(model.patterns.iter().map(|own| own.weight));
        let has_preferences = model.has_preferences();
        if !has_preferences && factors.into_iter().all(|factor| factor == Factor::ONE) {
            return None;
        }
        let rules = model.rules.iter().map(|rule| RuleCost {
            own: Cost::of(rule.weight),
            preferences: rule.token_preferences(false).collect(),
        });
        Some(Self {
            rules: rules.collect(),
            entries: model.entries.iter().map(|own| Cost::of(own.weight)).collect(),
            word_rules: model.word_rules.iter().map(|own| Cost::of(own.weight)).collect(),
            patterns: model.patterns.iter().map(|own| Cost::of(own.weight)).collect(),
            gaps: model.preferred_gaps.map(|gaps| (gaps.most as usize, Cost::of(gaps.factor))),
            has_preferences,
        })
    }

    /// What `gaps N else F` charges a node that has this number of gaps.
    #[inline]
    pub fn of_gaps(&self, gaps: usize) -> Cost {
        self.gaps.map_or(Cost::ZERO, |(free, each)| each.times(gaps.saturating_sub(free)))
    }

    pub fn of(&self, by: By) -> Cost {
        match by {
            By::Entry(index) => self.entries[index as usize],
            By::WordRule(index) => self.word_rules[index as usize],
            By::Pattern(index) => self.patterns[index as usize],
            By::Quoted | By::Tag(_) => Cost::ZERO,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cost(factor: f64) -> Cost {
        Cost::of(Factor::new(factor).unwrap())
    }

    #[test]
    fn a_factor_keeps_its_logarithm() {
        for factor in [1.0, 0.999, 0.3, 1e-6, f64::MIN_POSITIVE] {
            assert_eq!(cost(factor).log_weight().to_bits(), factor.ln().to_bits());
        }
    }

    #[test]
    fn a_sum_depends_on_no_order_and_does_not_underflow() {
        let costs = [0.1, 0.7, 0.3, 1e-300].map(cost);
        assert_eq!(costs.into_iter().sum::<Cost>(), costs.into_iter().rev().sum());
        assert!((cost(1e-300).times(1000).log_weight() / 1e-300_f64.ln() - 1000.0).abs() < 1e-9);
    }
}
