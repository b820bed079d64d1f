//! What every use of a rule demands of the order of its daughters, and whether that can be met.

mod certain;
mod demands;
mod labels;
mod points;
mod surroundings;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::providers::Providers;
use crate::compile::analysis::{Analysed, bits};
use crate::grammar::model::{Constraint, Domain, Members, Relation, Rule, Side, Term, Wrap};
use certain::{Appearance, DaughterFacts, RuleElement, home, members};
use demands::{DemandCause, MOST_DEMANDS, OrderDemands, StatedIn};
use points::RuleLayout;
use surroundings::EnclosingConstraints;

pub(super) use labels::RuleWording;
pub(super) use points::{OrderDemand, OrderedItem};

pub(super) struct OrderChecker<'g> {
    certain: DaughterFacts<'g>,
    surroundings: EnclosingConstraints<'g>,
}

/// A quick test that spares most rules the full analysis: whether the daughters meet the rule's own
/// clauses in the order in which they are written.
fn suits_written_order(rule: &Rule) -> bool {
    let is_met = |constraint: &Constraint| match (constraint.tokens(), constraint.relation) {
        (Some((left, right)), Relation::Precedes) => left < right,
        (Some((left, right)), _) => left + 1 == right,
        (None, _) => false,
    };
    let is_run = |domain: &Domain| match domain.members {
        Members::Daughters(set) => {
            (set >> set.trailing_zeros()).trailing_ones() == set.count_ones()
        }
        Members::Mother => true,
    };
    rule.wrap.is_none()
        && rule.constraints.iter().all(is_met)
        && rule.domains.iter().all(|domain| domain.constraints.is_empty() && is_run(domain))
}

impl<'g> OrderChecker<'g> {
    /// `is_whole` says that no statement was dropped for an error.
    pub fn new(analysed: &'g Analysed, providers: &'g Providers<'g>, is_whole: bool) -> Self {
        let mut certain = DaughterFacts::new(analysed, providers);
        Self { surroundings: EnclosingConstraints::new(&mut certain, is_whole), certain }
    }

    /// A minimal set of the rule's demands that no order of its daughters meets, if there is one.
    pub fn conflict(&mut self, number: usize) -> Option<OrderDemands<'g>> {
        let model = &self.certain.analysed.model;
        let rule = &model.rules[number];
        let is_alone = || {
            let around = || self.surroundings.of(self.certain.providers.kind_of(&rule.mother));
            model.constraints.is_empty() && around().is_empty()
        };
        if rule.daughters.len() < 2 || suits_written_order(rule) && is_alone() {
            return None;
        }
        let mut demands =
            Some(self.demands(number, 0)).filter(|demands| !demands.may_be_met(None))?;
        demands.keep_conflict(None);
        Some(demands)
    }

    /// Whether `plain` binds every pair that `other` binds. The first answer is for the sides as
    /// they are, and the second for the sides swapped.
    pub fn covers(&mut self, plain: &'g Constraint, other: &'g Constraint) -> [bool; 2] {
        let sides = |own: &'g Constraint| own.left.description().zip(own.right.description());
        let (Some((left, right)), Some((a, b))) = (sides(plain), sides(other)) else {
            return [false; 2];
        };
        if plain.is_second() || other.is_second() {
            return [plain == other, false];
        }
        let is_simple = self.certain.step() && !left.shares_variable_with(right);
        [(a, b), (b, a)].map(|(a, b)| {
            (left, right) == (a, b)
                || is_simple && self.certain.subsumes(left, a) && self.certain.subsumes(right, b)
        })
    }

    /// The set of daughters that match the description. It is `None` if for some daughter that
    /// depends on the parse.
    pub fn daughters_matching(&mut self, rule: &'g Rule, description: &'g Term) -> Option<u64> {
        let each = rule.daughters.iter().enumerate().map(|(index, daughter)| {
            let look = daughter.node_category().map_or(Appearance::Words, Appearance::Node);
            let matches = self.certain.shows(description, look);
            let may_match =
                daughter.node_category().is_some_and(|own| self.certain.may_meet(description, own));
            (matches || !may_match).then_some(u64::from(matches) << index)
        });
        each.sum()
    }

    /// The demands on the order of a rule's daughters, assuming that those in the set `present`
    /// cover a word even if they could be empty.
    pub fn demands(&mut self, number: usize, present: u64) -> OrderDemands<'g> {
        let model = &self.certain.analysed.model;
        let (rule, solid) = (&model.rules[number], self.certain.solid(number) | present);
        let layout = RuleLayout { daughters: rule.daughters.len(), solid, inner: Vec::new() };
        let mut gatherer = DemandCollector {
            certain: &mut self.certain,
            rule,
            members: members(rule).filter(|member| member.daughters & solid != 0).collect(),
            inner: FxHashMap::default(),
            demands: OrderDemands { layout, all: Vec::new() },
        };
        rule.constraints.iter().for_each(|constraint| gatherer.clause(constraint));
        rule.wrap.iter().for_each(|wrap| gatherer.wrap(wrap));
        for (index, domain) in rule.domains.iter().enumerate() {
            let mut home = None;
            if let Members::Daughters(set) = domain.members {
                gatherer
                    .demands
                    .all
                    .push((OrderDemand::Contiguous(set), DemandCause::Domain(domain)));
                home = Some(index);
            }
            gatherer.list(&domain.constraints, home, StatedIn::Own);
        }
        if rule.domain(Members::Mother).is_none() {
            let around = self.surroundings.of(gatherer.certain.providers.kind_of(&rule.mother));
            gatherer.list(around.iter().copied(), None, StatedIn::Around);
        }
        for home in (0..rule.domains.len()).map(Some).chain([None]) {
            gatherer.list(&model.constraints, home, StatedIn::Global);
        }
        // A gap in a daughter matters only if a sister could be in it.
        for daughter in bits(solid).filter(|_| solid.count_ones() > 2) {
            if gatherer.certain.is_contiguous(&rule.daughters[daughter]) {
                let demand = OrderDemand::Contiguous(1 << daughter);
                gatherer.demands.all.push((demand, DemandCause::Daughter(daughter)));
            }
        }
        gatherer.demands
    }
}

struct DemandCollector<'c, 'g> {
    certain: &'c mut DaughterFacts<'g>,
    rule: &'g Rule,
    /// The elements of the rule that always cover a word.
    members: SmallVec<[RuleElement<'g>; 6]>,
    /// For a daughter and a description, the item that stands for a matching element inside that
    /// daughter.
    inner: FxHashMap<(u64, &'g Term), Option<OrderedItem>>,
    demands: OrderDemands<'g>,
}

type Items = SmallVec<[OrderedItem; 4]>;

impl<'g> DemandCollector<'_, 'g> {
    fn clause(&mut self, constraint: &'g Constraint) {
        let token = |token: u8| Items::from_slice(&[OrderedItem::Daughter(token)]);
        let sides = match (&constraint.left, &constraint.right) {
            (Side::Token(left), Side::Token(right)) => [token(*left), token(*right)],
            (Side::Token(own), Side::Description(term)) => [token(*own), self.beside(*own, term)],
            (Side::Description(term), Side::Token(own)) => [self.beside(*own, term), token(*own)],
            (Side::Description(left), Side::Description(right))
                if left.shares_variable_with(right) =>
            {
                return;
            }
            (Side::Description(left), Side::Description(right)) => {
                [self.daughters(left), self.daughters(right)]
            }
        };
        self.relate(sides, constraint, StatedIn::Own);
    }

    fn list(
        &mut self,
        list: impl IntoIterator<Item = &'g Constraint>,
        home: Option<usize>,
        source: StatedIn,
    ) {
        if self.members.iter().filter(|member| member.home == home).count() < 2 {
            return;
        }
        for constraint in list.into_iter().filter(|constraint| !constraint.is_second()) {
            if !self.certain.step() {
                return;
            }
            if let (Side::Description(left), Side::Description(right)) =
                (&constraint.left, &constraint.right)
                && let earlier = self.elements(left, home)
                && !earlier.is_empty()
                && !left.shares_variable_with(right)
            {
                let sides = [earlier, self.elements(right, home)];
                self.relate(sides, constraint, source);
            }
        }
    }

    /// Adds the demands of a `wrap`. If two daughters lie wholly within one of its parts, they
    /// stand in the order in which they are written there.
    fn wrap(&mut self, wrap: &'g Wrap) {
        for part in &wrap.parts {
            let runs = part.chunk_by(|a, b| a.daughter == b.daughter).filter(|run| run.len() == 3);
            let whole = runs.map(|run| run[0].daughter);
            let whole: Vec<_> =
                whole.filter(|own| self.demands.layout.solid >> own & 1 == 1).collect();
            for pair in whole.windows(2) {
                let [left, right] = [pair[0], pair[1]].map(OrderedItem::Daughter);
                let demand = OrderDemand::Order(left, Relation::Precedes, right);
                self.demands.all.push((demand, DemandCause::Wrap(wrap)));
            }
        }
    }

    fn relate(&mut self, [left, right]: [Items; 2], constraint: &'g Constraint, source: StatedIn) {
        let OrderDemands { layout, all } = &mut self.demands;
        for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            if layout.daughters_of(a) & layout.daughters_of(b) == 0 && all.len() < MOST_DEMANDS {
                let demand = OrderDemand::Order(a, constraint.relation, b);
                all.push((demand, DemandCause::Constraint(constraint, source)));
            }
        }
    }

    /// The daughters that always match the description, in whichever domain they stand.
    fn daughters(&mut self, description: &'g Term) -> Items {
        let matching = bits(self.demands.layout.solid).filter(|&index| {
            let look = self.rule.daughters[index]
                .node_category()
                .map_or(Appearance::Words, Appearance::Node);
            self.certain.shows(description, look)
        });
        matching.map(|index| OrderedItem::Daughter(index as u8)).collect()
    }

    /// The elements that always match the description, in the domain where the token's daughter
    /// stands.
    fn beside(&mut self, token: u8, description: &'g Term) -> Items {
        if self.demands.layout.solid >> token & 1 == 0 {
            return Items::new();
        }
        let alone =
            self.rule.domains.iter().position(|d| d.members == Members::Daughters(1 << token));
        self.elements(description, home(self.rule, 1 << token, alone))
    }

    fn elements(&mut self, description: &'g Term, home: Option<usize>) -> Items {
        let mut found = Items::new();
        for member in self.members.iter().filter(|member| member.home == home) {
            let daughter = member.daughters.ilog2() as u8;
            if self.certain.shows(description, member.look) {
                found.push(match member.is_domain {
                    true => OrderedItem::Domain(member.daughters),
                    false => OrderedItem::Daughter(daughter),
                });
            } else if self.certain.has_below(description, member.look) {
                let new = || self.demands.layout.add_inner(daughter);
                found
                    .extend(*self.inner.entry((member.daughters, description)).or_insert_with(new));
            }
        }
        found
    }
}
