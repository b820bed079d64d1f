//! Which constraints can apply, and on which domains the global ones belong.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{DomainSite, Graph, Owner, PossibleElement, ReachNode};
use super::masks::{Meetings, NodeMasks};
use super::matcher::{AssumedTags, Matcher};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Analysed, Groups, Symbol, bits};
use crate::grammar::model::{Constraint, Members, Model, Preference, Side, Term};

/// Where a constraint is stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ConstraintScope {
    Global,
    Root,
    /// In the list of a rule's domain.
    Domain {
        rule: u32,
        domain: u8,
    },
    /// In the list of a global compaction.
    Compaction(u32),
    /// Among a rule's own clauses.
    Rule(u32),
}

impl ConstraintScope {
    /// Every constraint and preference but the lexical ones.
    pub fn all(model: &Model) -> impl Iterator<Item = (&Constraint, Self)> {
        Self::stated(model).map(|(constraint, scope, _)| (constraint, scope))
    }

    /// Like [`Self::all`], but the constraint of a preference comes with that preference.
    fn stated(model: &Model) -> impl Iterator<Item = (&Constraint, Self, Option<&Preference>)> {
        let of_rules = model.rules.iter().zip(0..).flat_map(|(own, rule)| {
            let lists = own.domains.iter().zip(0..).map(move |(own, domain)| {
                (&own.constraints, &own.preferences, Self::Domain { rule, domain })
            });
            lists.chain([(&own.constraints, &own.preferences, Self::Rule(rule))])
        });
        let compactions = model
            .compactions
            .iter()
            .zip(0..)
            .map(|(own, index)| (&own.constraints, &own.preferences, Self::Compaction(index)));
        let global = (&model.constraints, &model.preferences, Self::Global);
        let root = (&model.start.constraints, &model.start.preferences, Self::Root);
        let lists = [global, root].into_iter().chain(compactions).chain(of_rules);
        lists.flat_map(|(plain, preferences, scope)| {
            let preferences =
                preferences.iter().map(move |own| (&own.constraint, scope, Some(own)));
            plain.iter().map(move |own| (own, scope, None)).chain(preferences)
        })
    }
}

/// Two descriptions, and whether they are those of a `second`. The other relations make no
/// difference to where a constraint applies.
type DescriptionPair<'g> = ([&'g Term; 2], bool);

fn pair(constraint: &Constraint) -> Option<DescriptionPair<'_>> {
    Some((
        [constraint.left.description()?, constraint.right.description()?],
        constraint.is_second(),
    ))
}

/// The token and the description of a constraint that has one of each.
fn mixed(constraint: &Constraint) -> Option<(u8, &Term)> {
    match (&constraint.left, &constraint.right) {
        (Side::Token(token), Side::Description(term))
        | (Side::Description(term), Side::Token(token)) => Some((*token, term)),
        _ => None,
    }
}

/// Groups the values by key. The groups are in the order in which their keys first occur.
fn grouped<K: Copy + Eq + std::hash::Hash, V>(
    items: impl Iterator<Item = (K, V)>,
) -> Vec<(K, Vec<V>)> {
    let (mut places, mut groups) = (FxHashMap::default(), Vec::new());
    for (key, value) in items {
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[place].1.push(value);
    }
    groups
}

#[derive(Debug)]
pub(crate) struct ConstraintPlacement<'g> {
    model: &'g Model,
    pub graph: Graph<'g>,
    pub matcher: Matcher<'g>,
    /// For each description, the elements that it may match.
    matching: FxHashMap<&'g Term, Vec<ReachNode>>,
    /// The same for the left side of each `second`. A compacted mother is an element of its own
    /// domain. That matters only for `second`, so here the content of that domain stands for the
    /// mother.
    seconds: FxHashMap<&'g Term, Vec<ReachNode>>,
    /// For each global compaction, the contents of the domains that it may make or add to.
    compacted: Groups<ReachNode>,
    /// The pairs of descriptions that can meet in a domain whose list states them, with that
    /// domain's content.
    met: FxHashSet<(DescriptionPair<'g>, ReachNode)>,
    /// The constraints with a description that can apply.
    live: FxHashSet<(&'g Constraint, ConstraintScope)>,
    /// For the content of each domain, the global constraints that can apply in it.
    globals: FxHashMap<ReachNode, Vec<&'g Constraint>>,
    global_preferences: FxHashMap<ReachNode, Vec<&'g Preference>>,
}

impl<'g> ConstraintPlacement<'g> {
    pub fn new(analysed: &'g Analysed, tags: AssumedTags) -> Self {
        let model = &analysed.model;
        let mut matcher = Matcher::new(analysed, tags);
        let graph = Graph::new(analysed, &mut matcher);
        let slots = graph.slots.values();
        let slots = slots.flat_map(|s| s.compactions.iter().map(|c| (c.0 as usize, s.open)));
        let mut compacted: Vec<_> = slots.collect();
        compacted.sort_dyn();
        let mut placement = Self {
            model,
            matching: find_matches(analysed, &graph, &mut matcher),
            compacted: Groups::new(model.compactions.len(), compacted.iter().copied()),
            graph,
            matcher,
            seconds: FxHashMap::default(),
            met: FxHashSet::default(),
            live: FxHashSet::default(),
            globals: FxHashMap::default(),
            global_preferences: FxHashMap::default(),
        };
        placement.find_seconds();
        placement.place_pairs();
        placement.place_mixed();
        for (constraint, scope) in ConstraintScope::all(model) {
            if let (ConstraintScope::Rule(rule), Some(pair)) = (scope, pair(constraint))
                && placement.orders_daughters(rule, pair)
            {
                placement.live.insert((constraint, scope));
            }
        }
        placement
    }

    pub fn applies(&self, constraint: &'g Constraint, scope: ConstraintScope) -> bool {
        constraint.tokens().is_some() || self.live.contains(&(constraint, scope))
    }

    /// Whether a constraint of a global compaction can apply in one of its domains.
    pub fn applies_in(&self, constraint: &'g Constraint, content: ReachNode) -> bool {
        pair(constraint).is_some_and(|pair| self.met.contains(&(pair, content)))
    }

    /// The global constraints that can apply in a domain.
    pub fn globals_in(&self, content: ReachNode) -> &[&'g Constraint] {
        self.globals.get(&content).map_or(&[], Vec::as_slice)
    }

    /// The global preferences that can apply in a domain.
    pub fn global_preferences_in(&self, content: ReachNode) -> &[&'g Preference] {
        self.global_preferences.get(&content).map_or(&[], Vec::as_slice)
    }

    /// The contents of the domains whose list `scope` is. It is `None` for global constraints and
    /// for a rule's own clauses.
    pub fn contents(&self, scope: ConstraintScope) -> Option<&[ReachNode]> {
        match scope {
            ConstraintScope::Global | ConstraintScope::Rule(_) => None,
            ConstraintScope::Root => Some(std::slice::from_ref(&self.graph.sites[0].content)),
            ConstraintScope::Domain { rule, domain } => {
                Some(std::slice::from_ref(&self.graph.contents[rule as usize][usize::from(domain)]))
            }
            ConstraintScope::Compaction(index) => Some(&self.compacted[index as usize]),
        }
    }

    /// Whether a constraint that is stated in `scope` holds in the domain `site`. One among a
    /// rule's clauses may hold in any, since the rule can stand anywhere.
    pub fn holds_in(&self, scope: ConstraintScope, site: &DomainSite) -> bool {
        match scope {
            ConstraintScope::Global | ConstraintScope::Rule(_) => true,
            ConstraintScope::Root => site.owner == Owner::Root,
            ConstraintScope::Domain { rule, domain } => {
                site.owner == Owner::Declared { rule, domain }
            }
            ConstraintScope::Compaction(index) => {
                self.compacted[index as usize].binary_search(&site.content).is_ok()
            }
        }
    }

    /// The nodes that each side of a constraint with a description stands for.
    pub fn sides(&self, constraint: &'g Constraint, scope: ConstraintScope) -> [&[ReachNode]; 2] {
        if let Some(pair) = pair(constraint) {
            return self.nodes_of(pair);
        }
        [&constraint.left, &constraint.right].map(|side| match (side, scope) {
            (Side::Description(term), _) => &self.matching[term][..],
            (Side::Token(token), ConstraintScope::Rule(rule)) => {
                std::slice::from_ref(&self.graph.tokens[&(rule, *token)])
            }
            (Side::Token(_), _) => &[],
        })
    }

    fn nodes_of(&self, ([left, right], is_second): DescriptionPair<'g>) -> [&[ReachNode]; 2] {
        [if is_second { &self.seconds[left] } else { &self.matching[left] }, &self.matching[right]]
    }

    fn find_seconds(&mut self) {
        let pairs = ConstraintScope::all(self.model).filter_map(|stated| pair(stated.0));
        for ([left, _], _) in pairs.filter(|pair| pair.1) {
            self.seconds.entry(left).or_insert_with(|| {
                let own = self.graph.sites.iter().filter(|site| {
                    let Owner::Declared { rule, domain } = site.owner else { return false };
                    let rule = &self.model.rules[rule as usize];
                    rule.domains[usize::from(domain)].members == Members::Mother
                        && self.matcher.may_match(left, PossibleElement::Node(&rule.mother))
                });
                self.matching[left].iter().copied().chain(own.map(|site| site.content)).collect()
            });
        }
    }

    /// The daughters of a rule that `description` may match.
    pub fn daughters_matching(&mut self, rule: u32, description: &'g Term) -> u64 {
        if self.matcher.absence(description).is_some() {
            return 0;
        }
        let daughters = self.model.rules[rule as usize].daughters.iter();
        let elements = daughters
            .map(|d| d.node_category().map_or(PossibleElement::Words, PossibleElement::Node));
        let matching =
            elements.enumerate().filter(|(_, e)| self.matcher.may_match(description, *e));
        matching.map(|(index, _)| 1 << index).sum()
    }

    fn orders_daughters(&mut self, rule: u32, pair: DescriptionPair<'g>) -> bool {
        let [left, right] = pair.0.map(|description| self.daughters_matching(rule, description));
        let daughters = &self.model.rules[rule as usize].daughters;
        bits(left).any(|a| bits(right).any(|b| a != b || daughters[a].may_repeat()))
    }

    /// Finds where the constraints between two descriptions can apply, for those that are global or
    /// in a domain's list.
    fn place_pairs(&mut self) {
        let stated = ConstraintScope::stated(self.model)
            .filter(|stated| !matches!(stated.1, ConstraintScope::Rule(_)));
        let mut pairs = grouped(stated.filter_map(|stated| Some((pair(stated.0)?, stated))));
        pairs
            .retain(|&(pair, _)| pair.1 || self.nodes_of(pair).iter().all(|side| !side.is_empty()));
        let mut is_content = FixedBitSet::with_capacity(self.graph.kinds.len());
        is_content.extend(self.graph.sites.iter().map(|site| site.content.index()));
        let mut meetings = Meetings::new(&self.graph);
        for batch in pairs.chunks(64) {
            let sides = batch.iter().map(|&(pair, _)| self.nodes_of(pair));
            meetings.find(&self.graph, sides);
            let domains: Vec<_> =
                meetings.left.touched.iter().filter(|&&n| is_content[n.index()]).collect();
            for (bit, (pair, stated)) in batch.iter().enumerate() {
                let met = meetings.binding(stated[0].0);
                let meets = |content: &&ReachNode| met.get(**content) >> bit & 1 == 1;
                for &(constraint, scope, preference) in stated {
                    let found: Vec<ReachNode> = match self.contents(scope) {
                        Some(contents) => contents.iter().filter(meets).copied().collect(),
                        None => domains.iter().copied().filter(meets).copied().collect(),
                    };
                    // A plain constraint that is written twice is placed only once. Preferences are
                    // distinct already, and one may have the same sides as a plain constraint.
                    if found.is_empty()
                        || !self.live.insert((constraint, scope)) && preference.is_none()
                    {
                        continue;
                    }
                    for content in found {
                        match (scope, preference) {
                            (ConstraintScope::Global, Some(preference)) => {
                                self.global_preferences.entry(content).or_default().push(preference)
                            }
                            (ConstraintScope::Global, None) => {
                                self.globals.entry(content).or_default().push(constraint)
                            }
                            _ => _ = self.met.insert((*pair, content)),
                        }
                    }
                }
            }
        }
    }

    /// Finds which constraints between a token and a description can apply. Such a constraint does
    /// if a matching element can stand beside the token's daughter.
    fn place_mixed(&mut self) {
        let stated = ConstraintScope::all(self.model).filter_map(|(constraint, scope)| {
            let (ConstraintScope::Rule(rule), Some((token, term))) = (scope, mixed(constraint))
            else {
                return None;
            };
            Some((term, (self.graph.tokens[&(rule, token)], constraint, scope)))
        });
        let (mut within, mut beside) = (NodeMasks::new(&self.graph), NodeMasks::new(&self.graph));
        for batch in grouped(stated).chunks(64) {
            within.clear();
            beside.clear();
            for (bit, (term, _)) in batch.iter().enumerate() {
                self.matching[term].iter().for_each(|&node| _ = within.add(node, 1 << bit));
            }
            within.rise(&self.graph);
            within.beside(&self.graph).for_each(|(_, child, others)| _ = beside.add(child, others));
            beside.sink(&self.graph);
            for (bit, (_, stated)) in batch.iter().enumerate() {
                let live = stated.iter().filter(|stated| beside.get(stated.0) >> bit & 1 == 1);
                self.live.extend(live.map(|stated| (stated.1, stated.2)));
            }
        }
    }
}

fn find_matches<'g>(
    Analysed { model, backbone, .. }: &'g Analysed,
    graph: &Graph<'g>,
    matcher: &mut Matcher<'g>,
) -> FxHashMap<&'g Term, Vec<ReachNode>> {
    let symbol =
        |element: PossibleElement| element.term().map_or(Symbol::ANY, |term| backbone.symbol(term));
    let keyed = graph.elements.iter().map(|&element| (symbol(element.0).index(), element));
    let by_symbol = Groups::new(backbone.symbol_count(), keyed);
    let mut matching = FxHashMap::default();
    for description in ConstraintScope::all(model).flat_map(|stated| stated.0.descriptions()) {
        matching.entry(description).or_insert_with(|| {
            let candidates: [&[_]; 2] = match backbone.symbol(description) {
                _ if matcher.absence(description).is_some() => [&[], &[]],
                Symbol::ANY => [&graph.elements, &[]],
                symbol => [&by_symbol[symbol.index()], &by_symbol[Symbol::ANY.index()]],
            };
            let found =
                candidates.into_iter().flatten().filter(|e| matcher.may_match(description, e.0));
            found.map(|element| element.1).collect()
        });
    }
    matching
}
