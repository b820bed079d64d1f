//! What a step asks of its daughter's words: where they lie, and how many gaps they have.

use smallvec::SmallVec;

use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::grammar::model::{Members, Relation, Repeat, Rule};
use crate::grammar::precedence::Extent;
use crate::parse::chart::word_set::WordSet;
use crate::parse::outcome::Obstacle;
use crate::parse::tables::{Cost, Placement, Plan, Step, Tables};

/// A bound on the runs of a word set, or on its size, that bounds nothing. A run is a stretch of
/// adjacent words, so a set has one more run than it has gaps.
pub(super) const UNBOUNDED: u8 = u8::MAX;

/// The bound on runs that allows so many gaps.
pub(super) fn runs_with(gaps: Option<usize>) -> u8 {
    gaps.and_then(|gaps| u8::try_from(gaps + 1).ok()).unwrap_or(UNBOUNDED)
}

/// How one word set lies to another that it shares no word with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum RelativePosition {
    #[default]
    RightBefore,
    Before,
    /// The two interleave, and this one has the first word.
    Earlier,
    /// The two interleave, and the other has the first word.
    Later,
    After,
    RightAfter,
}

impl RelativePosition {
    pub const ALL: [Self; 6] = [
        Self::RightBefore,
        Self::Before,
        Self::Earlier,
        Self::Later,
        Self::After,
        Self::RightAfter,
    ];

    /// How `right` lies to `left`. Neither is empty.
    #[inline]
    pub fn of(left: u64, right: u64) -> Self {
        match () {
            () if left.end() == right.start() => Self::RightAfter,
            () if left.end() < right.start() => Self::After,
            () if right.end() == left.start() => Self::RightBefore,
            () if right.end() < left.start() => Self::Before,
            () if left.start() < right.start() => Self::Later,
            () => Self::Earlier,
        }
    }

    /// Two word sets, of which the second has this position to the first. Whatever a constraint
    /// between two tokens says of them, it says of all such pairs.
    fn example(self) -> (u64, u64) {
        (0b10100, [0b10, 0b1, 0b1001, 0b1000, 0b100_0000, 0b10_0000][self as usize])
    }
}

/// A set of [`RelativePosition`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct RelativePositions(u8);

impl RelativePositions {
    pub const ALL: Self = Self(0b11_1111);
    /// Those in which a set starts after the other does.
    pub const STARTS_LATER: Self = Self(0b11_1000);

    pub fn with(self, position: RelativePosition) -> Self {
        Self(self.0 | 1 << position as u8)
    }

    #[inline]
    pub fn has(self, position: RelativePosition) -> bool {
        self.0 >> position as u8 & 1 == 1
    }

    #[inline]
    pub fn has_any(self, positions: &[RelativePosition]) -> bool {
        positions.iter().any(|&position| self.has(position))
    }

    pub fn reversed(self) -> Self {
        Self(self.0.reverse_bits() >> 2)
    }
}

/// A constraint or a preference between two daughters of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TokenCheck {
    pub left: u8,
    /// `None` between twins. The left one must start first, so that swapping them counts once.
    pub relation: Option<Relation>,
    pub right: u8,
    /// The cost of a preference. Without one, breaking the check is fatal.
    pub cost: Option<Cost>,
}

impl TokenCheck {
    pub fn holds(&self, left: Extent, right: Extent) -> bool {
        match self.relation {
            Some(relation) => relation.holds(left, right),
            None => right.is_empty() || !left.is_empty() && left.start < right.start,
        }
    }
}

/// What one step asks of word sets.
#[derive(Clone, Debug)]
pub(super) struct Geometry {
    /// Where the daughter may lie to the words found before it, grouped by what that costs.
    pub positions: SmallVec<[(RelativePositions, Cost); 2]>,
    /// Whether the daughter may have words only if the first daughter, its twin, has some.
    pub follows_twin: bool,
    /// The most runs of one copy of the daughter, of all copies together, and of the edge that the
    /// step makes.
    pub copy_runs: u8,
    pub token_runs: u8,
    pub result_runs: u8,
    /// The checks that positions cannot decide, such as `1 < 3` when `2` has been found as well.
    pub checks: Vec<TokenCheck>,
    /// Whether such a check, of this step or a later one, needs the ends of this daughter.
    pub is_recorded: bool,
}

impl Geometry {
    pub fn of(grammar: &Analysed, tables: &Tables, step: &Step) -> Result<Self, Obstacle> {
        let (model, d) = (&grammar.model, usize::from(step.dot));
        let rule = tables.rule(model, step.rule as usize);
        let runs = |is_contiguous| if is_contiguous { 1 } else { UNBOUNDED };
        let mut this = Self {
            positions: SmallVec::new(),
            follows_twin: d == 1
                && rule.daughters[d].twin.is_some()
                && step.placement != Placement::RightAfter,
            copy_runs: runs(step.compact),
            token_runs: UNBOUNDED,
            result_runs: match step.to {
                None => runs(step.contiguous).min(runs_with(tables.gaps)),
                Some(_) => UNBOUNDED,
            },
            checks: Vec::new(),
            is_recorded: false,
        };
        let Some(plan) = &tables.rules[step.rule as usize].plan else {
            // Rules share such steps, but for the last. Only a rule of two daughters gets here
            // with preferences.
            let preferences = preferences(rule, d).filter(|_| step.to.is_none());
            this.follows_twin = false;
            this.set_positions(step.placement, &preferences.collect::<Vec<_>>());
            return Ok(this);
        };
        if let Some(obstacle) = obstacle(rule, plan, step.rule) {
            return Err(obstacle);
        }
        let is_tight = |members| rule.domain(members).is_some_and(|it| model.forbids_gaps(it.at));
        let own = &rule.daughters[d];
        this.copy_runs = runs(own.compact_copies && model.forbids_gaps(own.at));
        this.token_runs = runs(is_tight(Members::Daughters(1 << d)));
        if is_tight(Members::Daughters(u64::before(d + 1))) {
            this.result_runs = 1;
        }
        let (placement, by_position, checks) = divide_checks(rule, plan, d);
        this.set_positions(placement, &by_position);
        let later = (d + 1..rule.daughters.len()).flat_map(|at| divide_checks(rule, plan, at).2);
        this.is_recorded = !checks.is_empty()
            || later.flat_map(|check| [check.left, check.right]).any(|token| token == step.dot);
        this.checks = checks;
        Ok(this)
    }

    /// `checks` are between the first two daughters.
    fn set_positions(&mut self, placement: Placement, checks: &[TokenCheck]) {
        for position in RelativePosition::ALL {
            let (found, own) = position.example();
            let extent = |token: u8| if token == 0 { found.extent() } else { own.extent() };
            let broken = checks.iter().filter(|it| !it.holds(extent(it.left), extent(it.right)));
            let cost = broken.map(|check| check.cost).sum::<Option<Cost>>();
            let Some(cost) = cost.filter(|_| own.stands(placement, found)) else { continue };
            match self.positions.iter_mut().find(|known| known.1 == cost) {
                Some(known) => known.0 = known.0.with(position),
                None => self.positions.push((RelativePositions::default().with(position), cost)),
            }
        }
    }
}

/// Whether `<<` puts all daughters in a row, as `=>` does, and none is spliced.
fn is_chain(rule: &Rule, order: &TokenOrder) -> bool {
    bits(order.all())
        .all(|d| order[d].just_before == 1 << d >> 1 && rule.daughters[d].repeat != Repeat::Splice)
}

/// What the rule has that positions and frontiers cannot express.
fn obstacle(rule: &Rule, plan: &Plan, index: u32) -> Option<Obstacle> {
    let passes_order_on = |d: usize| {
        let own = plan.order[d];
        !plan.daughters[d].never_empty && own.just_before != 0 && own.just_after != 0
    };
    let is_framed_splice = |d: usize| {
        let own = &plan.daughters[d];
        rule.daughters[d].repeat == Repeat::Splice && (own.own.is_some() || !own.mixed.is_empty())
    };
    // The frontiers of an edge are those of one domain. So a domain of several daughters must be
    // closed before any daughter outside it is sought.
    let is_sought_first = |members: u64| members & members.wrapping_add(1) == 0;
    let mut domains = plan.scopes.iter().map(|scope| scope.members);
    if rule.wrap.is_some() {
        Some(Obstacle::Wrap(index))
    } else if bits(plan.order.all()).any(passes_order_on) && !is_chain(rule, &plan.order) {
        Some(Obstacle::EmptyLink(index))
    } else if bits(plan.order.all()).any(is_framed_splice)
        || !domains.all(|members| members.is_power_of_two() || is_sought_first(members))
    {
        Some(Obstacle::Domains(index))
    } else {
        None
    }
}

/// The preferences between daughter `d` and earlier ones.
fn preferences(rule: &Rule, d: usize) -> impl Iterator<Item = TokenCheck> {
    rule.preferences.iter().filter_map(move |preference| {
        let (left, right) = preference.constraint.tokens()?;
        let (relation, cost) = (preference.constraint.relation, Cost::of(preference.factor));
        let check = TokenCheck { left, relation: Some(relation), right, cost: Some(cost) };
        (left != right && usize::from(left.max(right)) == d).then_some(check)
    })
}

/// The constraints between daughter `d` and earlier ones.
fn constraints(rule: &Rule, order: &TokenOrder, d: usize) -> impl Iterator<Item = TokenCheck> {
    let own = order[d];
    let sets = [
        (own.just_before, Some(Relation::Immediately), true),
        (own.before & !own.just_before, Some(Relation::Precedes), true),
        (own.just_after, Some(Relation::Immediately), false),
        (own.after & !own.just_after, Some(Relation::Precedes), false),
        (own.beside, Some(Relation::Adjacent), true),
        (rule.daughters[d].twin.map_or(0, |twin| 1 << twin), None, true),
    ];
    sets.into_iter().flat_map(move |(sisters, relation, is_right)| {
        bits(sisters & u64::before(d)).map(move |sister| {
            let (left, right) = if is_right { (sister, d) } else { (d, sister) };
            TokenCheck { left: left as u8, relation, right: right as u8, cost: None }
        })
    })
}

/// Divides what the rule asks of daughter `d` in three: its side of all that is found before it,
/// the checks that its position decides, and the checks that need the ends of single daughters.
fn divide_checks(
    rule: &Rule,
    plan: &Plan,
    d: usize,
) -> (Placement, Vec<TokenCheck>, Vec<TokenCheck>) {
    let all = || constraints(rule, &plan.order, d).chain(preferences(rule, d)).collect();
    match placement(rule, plan, d) {
        // The members of a splice are taken one by one, so the words found include some of its own.
        _ if rule.daughters[d].repeat == Repeat::Splice => (Placement::Anywhere, Vec::new(), all()),
        _ if d == 1 => (Placement::Anywhere, all(), Vec::new()),
        Some(placement) => (placement, Vec::new(), preferences(rule, d).collect()),
        None => (Placement::Anywhere, Vec::new(), all()),
    }
}

/// Where daughter `d` stands to all that is found before it, if its constraints say just that.
fn placement(rule: &Rule, plan: &Plan, d: usize) -> Option<Placement> {
    let (order, found) = (&plan.order, u64::before(d));
    let own = order[d];
    if own.beside & found != 0 || rule.daughters[d].twin.is_some() {
        return None;
    }
    if (own.before | own.after) & found == 0 {
        return Some(Placement::Anywhere);
    }
    let follows = own.before & found == found;
    if !follows && own.after & found != found {
        return None;
    }
    let touching = (own.just_before | own.just_after) & found;
    let Some(sister) = bits(touching).next() else {
        return Some(if follows { Placement::After } else { Placement::Before });
    };
    let beyond = if follows { order[sister].before } else { order[sister].after };
    let is_nearest = touching == 1 << sister && (beyond | touching) & found == found;
    (is_chain(rule, order) || is_nearest && plan.daughters[sister].never_empty)
        .then_some(if follows { Placement::RightAfter } else { Placement::RightBefore })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_a_position_stands_for_all_sets_in_it() {
        let pairs = (1..128_u64).flat_map(|a| (1..128).map(move |b| (a, b)));
        for (found, own) in pairs.filter(|(a, b)| a & b == 0) {
            let position = RelativePosition::of(found, own);
            let only = |position| RelativePositions::default().with(position);
            assert_eq!(only(position).reversed(), only(RelativePosition::of(own, found)));
            let (left, right) = position.example();
            for relation in [Relation::Precedes, Relation::Immediately, Relation::Adjacent] {
                let holds = |a: u64, b: u64| relation.holds(a.extent(), b.extent());
                assert_eq!(holds(found, own), holds(left, right));
                assert_eq!(holds(own, found), holds(right, left));
            }
        }
    }
}
