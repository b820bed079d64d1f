//! The weight of a finished parse, and the preferences that it breaks.
//!
//! The chart finds the same costs edge by edge. Debug builds hold the two against each other.

use std::cmp::Reverse;

use super::domains::Parse;
use crate::base::source::Location;
use crate::base::wording::runs;
use crate::grammar::features::{NodeId, Verdict, Workspace};
use crate::grammar::model::{Factor, Members, Model, Preference, Relation, Repeat, Rule, Side};
use crate::parse::forest::License;
use crate::parse::tables::{Cost, Weights};
use crate::parse::words::By;

/// One factor that a parse pays for a preference.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Breach {
    pub at: Location,
    pub wish: Wish,
    pub factor: Factor,
}

/// What a broken preference wanted of some yields.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wish {
    Order(Vec<usize>, Relation, Vec<usize>),
    /// Both match both sides of `A < A`.
    OnlyOne(Vec<usize>, Vec<usize>),
    /// No more than so many gaps. There is a breach for each further one.
    Gaps(Vec<usize>, u32),
}

impl Wish {
    pub fn sides(&self) -> Vec<&[usize]> {
        match self {
            Self::Order(left, _, right) | Self::OnlyOne(left, right) => vec![left, right],
            Self::Gaps(words, _) => vec![words],
        }
    }
}

/// The cost of a parse, with the part of it that is paid for preferences.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    pub cost: Cost,
    pub breaches: Vec<Breach>,
}

/// A node or a domain: its category, and its yield.
type Element = (NodeId, Vec<usize>);

#[derive(Default)]
struct Domain<'m> {
    elements: Vec<Element>,
    preferences: Vec<&'m Preference>,
}

struct Judge<'a, 'g> {
    parse: &'a Parse<'a>,
    workspace: &'a mut Workspace<'g>,
    yields: Vec<Vec<usize>>,
    domains: Vec<Domain<'a>>,
    /// For each node, the domain that it stands in.
    around: Vec<usize>,
    breaches: Vec<Breach>,
}

/// The lexical preferences of a node.
fn carried<'m>(license: &License, model: &'m Model) -> Vec<&'m Preference> {
    match license {
        License::Entry(entry, _) => model.entries[*entry].preferences.iter().collect(),
        License::Word(reading, _) => {
            distinct(reading.statements(model).flat_map(|own| own.preferences))
        }
        License::Rule(_) | License::Words(_) => Vec::new(),
    }
}

/// The account of a parse. Among fragments, the root domain's own list does not hold.
pub(super) fn account(
    parse: &Parse<'_>,
    workspace: &mut Workspace<'_>,
    weights: &Weights,
) -> Account {
    let Parse { derivation, model, .. } = *parse;
    let mut cost = Cost::ZERO;
    for node in &derivation.nodes {
        cost += match node.license {
            License::Rule(rule) => weights.rules[rule].own,
            License::Entry(entry, _) => weights.of(By::Entry(entry as u32)),
            License::Word(ref reading, _) => {
                reading.pieces.iter().map(|own| weights.of(own.by)).sum()
            }
            License::Words(_) => Cost::ZERO,
        };
    }
    if !weights.has_preferences {
        return Account { cost, breaches: Vec::new() };
    }
    let (yields, around) = (derivation.yields(), vec![0; derivation.nodes.len()]);
    let domains = vec![Domain::default()];
    let mut judge = Judge { parse, workspace, yields, domains, around, breaches: Vec::new() };
    if !derivation.is_fragments() {
        judge.domains[0].preferences = judge.compaction(0).unwrap_or_default();
        judge.domains[0].preferences.extend(&model.start.preferences);
    }
    (0..derivation.nodes.len()).for_each(|node| judge.place(node));
    for Domain { elements, preferences } in std::mem::take(&mut judge.domains) {
        let all = distinct(preferences.into_iter().chain(&model.preferences));
        all.into_iter().for_each(|preference| judge.check_pairs(preference, &elements));
    }
    let mut breaches = judge.breaches;
    breaches.sort_unstable();
    cost += breaches.iter().map(|breach| Cost::of(breach.factor)).sum();
    Account { cost, breaches }
}

fn distinct<'m>(preferences: impl Iterator<Item = &'m Preference>) -> Vec<&'m Preference> {
    let mut seen = rustc_hash::FxHashSet::default();
    preferences.filter(|preference| seen.insert(preference.normalised())).collect()
}

impl<'a> Judge<'a, '_> {
    fn element(&self, node: usize) -> Element {
        (self.parse.resolved.categories[node], self.yields[node].clone())
    }

    fn union(&self, nodes: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut words: Vec<_> = nodes.flat_map(|node| self.yields[node].iter().copied()).collect();
        words.sort_unstable();
        words
    }

    fn matches(&mut self, sides: &[(&Side, NodeId)]) -> bool {
        let described = sides.iter().filter_map(|&(side, node)| Some((side.description()?, node)));
        self.workspace.matches(&described.collect::<Vec<_>>()) == Verdict::Yes
    }

    /// The preferences of the global compactions that match a node, if any does.
    fn compaction(&mut self, node: usize) -> Option<Vec<&'a Preference>> {
        let category = self.parse.resolved.categories[node];
        let all = self.parse.model.compactions.iter();
        let mut matching = all
            .filter(|own| self.workspace.matches(&[(&own.description, category)]) == Verdict::Yes)
            .peekable();
        matching.peek()?;
        Some(matching.flat_map(|own| &own.preferences).collect())
    }

    /// Puts `nodes` into a new domain, which the one around them sees as `category`.
    fn enclose(
        &mut self,
        nodes: &[usize],
        category: Option<NodeId>,
        preferences: &'a [Preference],
    ) {
        let Some(&first) = nodes.first() else { return };
        let category = category.unwrap_or(self.parse.resolved.categories[first]);
        let element = (category, self.union(nodes.iter().copied()));
        self.domains[self.around[first]].elements.push(element);
        nodes.iter().for_each(|&node| self.around[node] = self.domains.len());
        self.domains
            .push(Domain { elements: Vec::new(), preferences: preferences.iter().collect() });
    }

    fn place(&mut self, node: usize) {
        let parse = self.parse;
        if let License::Rule(rule) = parse.derivation.nodes[node].license {
            let rule = &parse.model.rules[rule];
            self.place_daughters(node, rule);
            self.check_sisters(node, rule);
            self.check_gaps(node);
        }
        let element = self.element(node);
        self.domains[self.around[node]].elements.push(element);
    }

    fn place_daughters(&mut self, node: usize, rule: &'a Rule) {
        let resolved = self.parse.resolved;
        let daughters = &resolved.daughters[node];
        let mut groups = Vec::new();
        for (domain, &category) in rule.domains.iter().zip(resolved.domains(node)) {
            match domain.members {
                Members::Mother => self.enclose(&[node], category, &domain.preferences),
                Members::Daughters(tokens) => groups.push((tokens, category, domain)),
            }
        }
        daughters.iter().for_each(|&(child, _)| self.around[child] = self.around[node]);
        groups.sort_by_key(|(tokens, ..)| Reverse(tokens.count_ones()));
        for (tokens, category, domain) in groups {
            let members = daughters.iter().filter(|own| tokens >> own.1 & 1 == 1);
            let members: Vec<_> = members.map(|own| own.0).collect();
            self.enclose(&members, category, &domain.preferences);
        }
        for &(child, token) in daughters {
            let (token, compaction) = (usize::from(token), self.compaction(child));
            let is_compacted = compaction.is_some() || rule.daughters[token].compact_copies;
            if is_compacted && rule.own_domain(token).is_none() {
                self.enclose(&[child], None, &[]);
            }
            self.domains[self.around[child]].preferences.extend(compaction.unwrap_or_default());
        }
    }

    fn check_sisters(&mut self, node: usize, rule: &Rule) {
        let Parse { derivation, model, resolved, .. } = *self.parse;
        let daughters = &resolved.daughters[node];
        for preference in &rule.preferences {
            let Some((left, right)) = preference.constraint.tokens() else {
                let elements: Vec<_> = daughters.iter().map(|own| self.element(own.0)).collect();
                self.check_pairs(preference, &elements);
                continue;
            };
            let of =
                |token| self.union(daughters.iter().filter(|own| own.1 == token).map(|own| own.0));
            self.check(preference, of(left), of(right));
        }
        let is_spliced = |token: u8| rule.daughters[usize::from(token)].repeat == Repeat::Splice;
        let spliced = || daughters.iter().filter(|own| is_spliced(own.1)).map(|own| own.0);
        for &(head, _) in daughters.iter().filter(|own| !is_spliced(own.1)) {
            for preference in carried(&derivation.nodes[head].license, model) {
                let of = |token: u8| [head].into_iter().chain(spliced()).nth(token.into());
                if let Some((left, right)) = preference.constraint.tokens()
                    && let Some((left, right)) = of(left).zip(of(right))
                {
                    self.check(preference, self.yields[left].clone(), self.yields[right].clone());
                }
            }
        }
    }

    fn check_gaps(&mut self, node: usize) {
        let Some(gaps) = self.parse.model.preferred_gaps else { return };
        for _ in runs(&self.yields[node]).skip(1).skip(gaps.most as usize) {
            let wish = Wish::Gaps(self.yields[node].clone(), gaps.most);
            self.breaches.push(Breach { at: gaps.at.0, wish, factor: gaps.factor });
        }
    }

    fn check(
        &mut self,
        Preference { constraint, factor }: &Preference,
        left: Vec<usize>,
        right: Vec<usize>,
    ) {
        if !constraint.relation.holds_in_tree(&left, &right) {
            let wish = match constraint.left == constraint.right {
                true => Wish::OnlyOne(left.clone().min(right.clone()), left.max(right)),
                false => Wish::Order(left, constraint.relation, right),
            };
            self.breaches.push(Breach { at: constraint.at.0, wish, factor: *factor });
        }
    }

    /// Charges a preference between descriptions once, if any pair of `elements` breaks it.
    fn check_pairs(&mut self, preference: &Preference, elements: &[Element]) {
        let constraint = &preference.constraint;
        let [lefts, rights] = [&constraint.left, &constraint.right].map(|side| {
            let mut matching: Vec<_> =
                elements.iter().filter(|own| self.matches(&[(side, own.0)])).collect();
            matching.sort_by_key(|own| (own.1.first(), Reverse(own.1.len())));
            matching
        });
        let mut pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
        let broken = pairs.find(|(left, right)| {
            !constraint.relation.holds_in_tree(&left.1, &right.1)
                && self.matches(&[(&constraint.left, left.0), (&constraint.right, right.0)])
        });
        if let Some((left, right)) = broken {
            self.check(preference, left.1.clone(), right.1.clone());
        }
    }
}
