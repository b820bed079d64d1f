//! The conditions on word order that a finished tree breaks, and the words that break them.

use super::conditions::Condition;
use super::words::{gaps, union, yields};
use crate::base::source::{Location, Origin};
use crate::base::wording::runs;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{NodeId, Verdict, Workspace};
use crate::grammar::model::{Constraint, Domain, Members, Model, Relation, Rule, Side, Term};
use crate::parse::forest::{Derivation, License};
use crate::parse::tree::{Resolved, resolve};

/// A node, a domain or a token.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// The name of its type.
    pub name: String,
    pub words: Vec<usize>,
}

#[derive(Debug)]
pub(super) enum Fault {
    /// `is_arrow` if the constraint is one that `=>` stands for.
    Order {
        left: Part,
        relation: Relation,
        right: Part,
        is_arrow: bool,
    },
    /// Two elements that both match the two sides of `A < A`.
    Twice([Part; 2]),
    Gap(Part),
    TooManyGaps(Part),
    /// Its pieces, in the order in which a `wrap` wants them side by side. There are none if a
    /// piece with words is left out.
    Wrap(Part, Vec<Vec<usize>>),
}

/// The positions that are missing from a yield.
pub(super) fn holes(words: &[usize]) -> Vec<usize> {
    words.windows(2).flat_map(|pair| pair[0] + 1..pair[1]).collect()
}

impl Fault {
    /// The fewer of the words on its two sides: those that would have to move.
    fn culprits(&self) -> Vec<usize> {
        let sides = match self {
            Self::Order { left, right, .. } => vec![left.words.clone(), right.words.clone()],
            Self::Twice([one, other]) => vec![other.words.clone(), one.words.clone()],
            Self::Wrap(_, pieces) if pieces.iter().filter(|p| !p.is_empty()).count() > 1 => {
                pieces.clone()
            }
            Self::Gap(part) | Self::TooManyGaps(part) | Self::Wrap(part, _) => {
                let mut runs: Vec<_> = runs(&part.words).collect();
                runs.sort_by_key(|run| run.len());
                runs.pop();
                vec![holes(&part.words), union(runs), part.words.clone()]
            }
        };
        sides.into_iter().filter(|side| !side.is_empty()).min_by_key(Vec::len).unwrap_or_default()
    }
}

/// The words that would have to move to mend all `breaches`, as far as each alone tells.
pub(super) fn culprits(breaches: &[Breach]) -> Vec<usize> {
    let mut words: Vec<_> = breaches.iter().flat_map(|breach| breach.fault.culprits()).collect();
    words.sort_unstable();
    words.dedup();
    words
}

/// One of the ways in which a condition is broken.
#[derive(Debug)]
pub(super) struct Breach {
    pub condition: Condition,
    pub at: Location,
    pub fault: Fault,
}

#[derive(Clone)]
pub(super) struct Element {
    pub category: NodeId,
    pub words: Vec<usize>,
}

/// What the domain around some nodes sees of them.
#[derive(Default)]
struct Sight<'m> {
    elements: Vec<Element>,
    /// The constraints between a token and a description, each with its token.
    pins: Vec<(&'m Constraint, Element)>,
}

impl Sight<'_> {
    fn add(&mut self, mut other: Self) {
        if other.elements.len() > self.elements.len() {
            std::mem::swap(self, &mut other);
        }
        self.elements.extend(other.elements);
        self.pins.extend(other.pins);
    }
}

pub(super) struct Judge<'m> {
    pub model: &'m Model,
    pub tree: &'m Derivation,
    pub resolved: &'m Resolved,
    pub yields: &'m [Vec<usize>],
    /// Where one of several conditions could take the blame, it is one of these.
    pub lifted: &'m [Condition],
    workspace: Workspace<'m>,
    breaches: Vec<Breach>,
}

/// One breach for each condition that `tree` breaks.
pub(super) fn find(grammar: &Analysed, tree: &Derivation, lifted: &[Condition]) -> Vec<Breach> {
    let (model, mut workspace) = (&grammar.model, Workspace::new(&grammar.signature));
    let Ok(resolved) = &resolve(tree, model, &mut workspace) else { return Vec::new() };
    let yields = &yields(tree);
    let mut judge =
        Judge { model, tree, resolved, yields, lifted, workspace, breaches: Vec::new() };
    let mut sights: Vec<_> = tree.nodes.iter().map(|_| Sight::default()).collect();
    for (node, application) in tree.nodes.iter().enumerate().rev() {
        sights[node] = match application.license {
            License::Rule(rule) => {
                judge.check_sisters(node, &model.rules[rule]);
                judge.sight(node, &model.rules[rule], &mut sights)
            }
            _ => Sight { elements: vec![judge.element(node)], pins: Vec::new() },
        };
    }
    let root = Domain {
        members: Members::Mother,
        category: None,
        constraints: model.start.constraints.clone(),
        preferences: Vec::new(),
        at: model.start.at,
    };
    judge.alone(0, sights.swap_remove(0), Some((&root, None)), None);
    judge.check_wraps();
    judge.breaches.sort_by_key(|breach| breach.at);
    judge.breaches
}

impl<'m> Judge<'m> {
    pub fn element(&self, node: usize) -> Element {
        Element { category: self.resolved.categories[node], words: self.yields[node].clone() }
    }

    /// All the nodes that fill a daughter of the rule at `node`, as one.
    pub fn token(&self, node: usize, token: u8) -> Element {
        let fillers =
            || self.resolved.daughters[node].iter().filter(move |d| d.1 == token).map(|d| d.0);
        let words = union(fillers().map(|child| &self.yields[child][..]));
        Element { category: self.resolved.categories[fillers().next().unwrap_or(node)], words }
    }

    pub fn part(&self, element: &Element) -> Part {
        let name = self
            .workspace
            .types
            .name(self.workspace.type_of(element.category), &self.model.vocabulary);
        Part { name, words: element.words.clone() }
    }

    pub fn report(&mut self, condition: Condition, at: Origin, fault: impl FnOnce(&Self) -> Fault) {
        if self.breaches.iter().all(|breach| breach.condition != condition) {
            self.breaches.push(Breach { condition, at: at.0, fault: fault(self) });
        }
    }

    pub fn report_order(
        &mut self,
        constraint: &Constraint,
        [left, right]: [&Element; 2],
        relation: Relation,
        is_arrow: bool,
    ) {
        self.report(Condition::Order(constraint.at.0), constraint.at, |judge| Fault::Order {
            left: judge.part(left),
            relation,
            right: judge.part(right),
            is_arrow,
        });
    }

    fn matches(&mut self, pairs: &[(&Term, NodeId)]) -> bool {
        self.workspace.matches(pairs) == Verdict::Yes
    }

    /// Checks a constraint on each pair of `elements`, where `token` stands for a side that is one.
    pub fn check(
        &mut self,
        constraint: &Constraint,
        elements: &[Element],
        token: Option<&Element>,
    ) {
        let sides = [&constraint.left, &constraint.right].map(Side::description);
        let [lefts, rights] = sides.map(|side| match side {
            Some(term) => elements
                .iter()
                .filter(|element| self.matches(&[(term, element.category)]))
                .collect(),
            None => Vec::from_iter(token),
        });
        for pair in lefts.iter().flat_map(|&left| rights.iter().map(move |&right| [left, right])) {
            let described = sides
                .into_iter()
                .zip(pair)
                .filter_map(|(term, element)| Some((term?, element.category)));
            if !constraint.relation.holds_in_tree(&pair[0].words, &pair[1].words)
                && self.matches(&described.collect::<Vec<_>>())
            {
                if constraint.left != constraint.right {
                    return self.report_order(constraint, pair, constraint.relation, false);
                }
                let mut pair = pair;
                pair.sort_by_key(|element| &element.words);
                return self.report(Condition::Order(constraint.at.0), constraint.at, |judge| {
                    Fault::Twice(pair.map(|element| judge.part(element)))
                });
            }
        }
    }

    /// Makes one domain of what is `inside`, for each of the compactions with their lists.
    fn close(
        &mut self,
        inside: Sight<'m>,
        compactions: &[(Origin, &[Constraint])],
        category: NodeId,
    ) -> Sight<'m> {
        let mut words = union(inside.elements.iter().map(|element| &element.words[..]));
        words.dedup();
        let domain = Element { category, words };
        for &(at, _) in compactions.iter().filter(|_| gaps(&domain.words) > 0) {
            self.report(Condition::Contiguity(at.0), at, |judge| Fault::Gap(judge.part(&domain)));
        }
        for constraint in
            compactions.iter().flat_map(|compaction| compaction.1).chain(&self.model.constraints)
        {
            self.check(constraint, &inside.elements, None);
        }
        for (constraint, token) in &inside.pins {
            self.check(constraint, &inside.elements, Some(token));
        }
        Sight { elements: vec![domain], pins: Vec::new() }
    }

    /// Compacts one node, if its rule's domain, its brackets or a global compaction says so.
    fn alone(
        &mut self,
        node: usize,
        inside: Sight<'m>,
        own: Option<(&Domain, Option<NodeId>)>,
        brackets: Option<Origin>,
    ) -> Sight<'m> {
        let (model, category) = (self.model, self.resolved.categories[node]);
        let global = model
            .compactions
            .iter()
            .filter(|compaction| self.matches(&[(&compaction.description, category)]));
        let mut compactions: Vec<_> =
            global.map(|compaction| (compaction.at, &compaction.constraints[..])).collect();
        compactions.extend(own.map(|(domain, _)| (domain.at, &domain.constraints[..])));
        compactions.extend(brackets.map(|at| (at, &[][..])));
        match compactions[..] {
            [] => inside,
            _ => self.close(inside, &compactions, own.and_then(|own| own.1).unwrap_or(category)),
        }
    }

    /// What is seen of a phrase, given what is seen of each node under it.
    fn sight(&mut self, node: usize, rule: &'m Rule, sights: &mut [Sight<'m>]) -> Sight<'m> {
        let resolved = self.resolved;
        let domains = || rule.domains.iter().zip(resolved.domains(node).iter().copied());
        let domain = |members| domains().find(|(domain, _)| domain.members == members);
        let close = |judge: &mut Self, inside, (domain, category): (&Domain, Option<NodeId>)| {
            judge.close(
                inside,
                &[(domain.at, &domain.constraints)],
                category.unwrap_or(resolved.categories[node]),
            )
        };
        let mut groups = Vec::new();
        for (daughter, token) in rule.daughters.iter().zip(0_u8..) {
            let own = domain(Members::Daughters(1 << token));
            let (of_node, of_copies) =
                if rule.own_domain(token.into()).is_some() { (own, None) } else { (None, own) };
            let mut seen = Sight::default();
            for &(child, _) in resolved.daughters[node].iter().filter(|filler| filler.1 == token) {
                let brackets = daughter.compact_copies.then_some(daughter.at);
                seen.add(self.alone(child, std::mem::take(&mut sights[child]), of_node, brackets));
            }
            if let Some(own) = of_copies {
                seen = close(self, seen, own);
            }
            let pins = rule.constraints.iter().filter(|c| {
                c.tokens().is_none() && [&c.left, &c.right].contains(&&Side::Token(token))
            });
            seen.pins.extend(pins.map(|constraint| (constraint, self.token(node, token))));
            groups.push((1_u64 << token, seen));
        }
        let mut partial: Vec<_> = domains()
            .filter_map(|own| match own.0.members {
                Members::Daughters(members) if !members.is_power_of_two() => Some((members, own)),
                _ => None,
            })
            .collect();
        partial.sort_by_key(|(members, _)| members.count_ones());
        for (members, own) in partial {
            let mut inside = Sight::default();
            groups
                .extract_if(.., |group| group.0 & members != 0)
                .for_each(|group| inside.add(group.1));
            groups.push((members, close(self, inside, own)));
        }
        let mut inside = Sight { elements: vec![self.element(node)], pins: Vec::new() };
        groups.into_iter().for_each(|group| inside.add(group.1));
        match domain(Members::Mother) {
            Some(own) => close(self, inside, own),
            None => inside,
        }
    }
}
