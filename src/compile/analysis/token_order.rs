//! What a rule's token constraints imply about the order of its daughters.

use smallvec::{SmallVec, smallvec};

use crate::grammar::model::{Members, Relation, Repeat, Rule};

/// The members of a set of daughters, from the first up.
#[inline]
pub(crate) fn bits(mut set: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        bit
    })
}

/// A daughter's relations to its sisters, each a set of daughters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sisters {
    /// The sisters that must come before it, directly or by way of others. Order passes through an
    /// empty daughter too.
    pub before: u64,
    /// The sisters that must come after it.
    pub after: u64,
    /// Those that a `<<` puts right before it.
    pub just_before: u64,
    /// Those that a `<<` puts right after it.
    pub just_after: u64,
    /// Those that a `~` puts on either side of it.
    pub beside: u64,
}

impl Rule {
    /// Whether the rule says exactly what `A => B C D` says. Large grammars consist mostly of such
    /// rules, so passes over all rules have a fast path for them.
    pub fn is_phrase_structure(&self) -> bool {
        let [domain] = &self.domains[..] else { return false };
        let mut links = self.constraints.iter().zip(0..);
        self.constraints.len() + 1 == self.daughters.len()
            && self.wrap.is_none()
            && self.preferences.is_empty()
            && (domain.members == Members::Mother && domain.category.is_none())
            && (domain.constraints.is_empty() && domain.preferences.is_empty())
            && links.all(|(it, d)| {
                it.relation == Relation::Immediately && it.tokens() == Some((d, d + 1))
            })
            && self.daughters.iter().all(|daughter| daughter.repeat == Repeat::Once)
    }
}

/// The relations of each daughter of one rule.
#[derive(Clone, Debug)]
pub(crate) struct TokenOrder(SmallVec<[Sisters; 6]>);

impl TokenOrder {
    pub fn new(rule: &Rule) -> Self {
        let mut all: SmallVec<[Sisters; 6]> = smallvec![Sisters::default(); rule.daughters.len()];
        for constraint in &rule.constraints {
            let Some((left, right)) = constraint.tokens().filter(|(a, b)| a != b) else { continue };
            let (left, right) = (usize::from(left), usize::from(right));
            if constraint.relation == Relation::Adjacent {
                all[left].beside |= 1 << right;
                all[right].beside |= 1 << left;
                continue;
            }
            all[left].after |= 1 << right;
            if constraint.relation == Relation::Immediately {
                all[left].just_after |= 1 << right;
                all[right].just_before |= 1 << left;
            }
        }
        for middle in 0..all.len() {
            let further = all[middle].after;
            all.iter_mut().filter(|d| d.after >> middle & 1 == 1).for_each(|d| d.after |= further);
        }
        for earlier in 0..all.len() {
            bits(all[earlier].after).for_each(|later| all[later].before |= 1 << earlier);
        }
        Self(all)
    }

    /// The set of all daughters.
    pub fn all(&self) -> u64 {
        u64::MAX.checked_shr(64 - self.0.len() as u32).unwrap_or(0)
    }

    /// Whether each of `sisters` but `daughter` itself is wholly before or wholly after it.
    pub fn sets_apart(&self, daughter: usize, sisters: u64) -> bool {
        let own = self.0[daughter];
        sisters & !(own.before | own.after | own.beside | 1 << daughter) == 0
    }
}

impl std::ops::Index<usize> for TokenOrder {
    type Output = Sisters;

    fn index(&self, daughter: usize) -> &Sisters {
        &self.0[daughter]
    }
}
