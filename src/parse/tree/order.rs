//! Checks word order on a finished tree (Daniels 2005, section 4.3).
//!
//! This is the only check of its kind outside the chart, and it serves two callers. Weighing a
//! parse needs the preferences that it breaks. "Why no parse" builds trees that the grammar would
//! reject, and needs the constraints that they break.
//!
//! The tree is walked from the leaves up. Each node hands its mother the elements that are still
//! visible under it. A compaction checks those elements against its constraints in
//! [`TreeChecker::close_domain`], and then hands up a single element in their place.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::resolve::Resolved;
use super::violation::{Constituent, Fault, Violation};
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Origin};
use crate::base::wording::runs;
use crate::grammar::features::{FeatureWorkspace, MatchVerdict, NodeId};
use crate::grammar::model::{
    Constraint, Domain, Factor, Members, Model, Preference, Relation, Repeat, Rule, Side, Term,
};
use crate::grammar::precedence::{TokenPair, through_empty_daughters};
use crate::parse::forest::{Derivation, License};

/// Which statements about order a tree is checked against.
#[derive(Clone, Copy)]
pub(crate) enum Strength<'a> {
    /// The constraints, compactions, `gaps` and `wrap`: all that can reject a sentence.
    ///
    /// If `e` is empty, `a < e` and `e < b` can only be broken together. The blame then goes to one
    /// for whose location `is_suspect` holds, if there is one.
    Required { is_suspect: &'a dyn Fn(Location) -> bool },
    /// The preferences, which are written with `else` and only lower the weight.
    Preferred,
}

/// All that `tree` breaks, from the leaves up. `resolved` has its categories in `workspace`.
///
/// A constraint between descriptions is reported once for each domain that breaks it, however many
/// pairs of elements do.
pub(crate) fn violations<'a>(
    tree: &'a Derivation,
    model: &'a Model,
    resolved: &'a Resolved,
    workspace: &'a mut FeatureWorkspace<'_>,
    strength: Strength<'a>,
) -> Vec<Violation> {
    let yields = &tree.yields();
    let mut checker =
        TreeChecker { tree, model, resolved, yields, workspace, strength, found: vec![] };
    let mut visible: Vec<_> = yields.iter().map(|_| Visible::default()).collect();
    for (node, application) in tree.nodes.iter().enumerate().rev() {
        visible[node] = match application.license {
            License::Rule(rule) => {
                checker.check_gaps(node);
                checker.check_sisters(node, &model.rules[rule]);
                checker.check_domains(node, &model.rules[rule], &mut visible)
            }
            _ => Visible { elements: vec![checker.element(node)], token_constraints: Vec::new() },
        };
    }
    let mut root = std::mem::take(&mut visible[0]);
    if tree.is_fragments() {
        // Fragments do not make a sentence, so only the global statements hold between them.
        resolved.daughters[0].iter().for_each(|own| root.add(std::mem::take(&mut visible[own.0])));
        checker.close_domain(root, &[], resolved.categories[0]);
    } else {
        let start = &model.start;
        let own = (start.at, &start.constraints[..], &start.preferences[..]);
        checker.compact_node(0, root, Some(own), None);
    }
    if checker.is_required() {
        checker.check_wraps();
    }
    checker.found
}

/// The number of gaps in a sorted yield.
pub(crate) fn gap_count(positions: &[usize]) -> usize {
    runs(positions).skip(1).count()
}

/// The sorted yield of several nodes together.
pub(crate) fn union<'y>(yields: impl IntoIterator<Item = &'y [usize]>) -> Vec<usize> {
    let mut all: Vec<_> = yields.into_iter().flatten().copied().collect();
    all.sort_dyn();
    all.dedup();
    all
}

/// A constraint or a preference, with the factor for breaking it.
type Weighted<'a> = (&'a Constraint, Factor);

/// One statement that makes a domain: where it is written, and what it asks of the elements.
type DomainStatement<'a> = (Origin, &'a [Constraint], &'a [Preference]);

fn statement(domain: &Domain) -> DomainStatement<'_> {
    (domain.at, &domain.constraints, &domain.preferences)
}

/// The left part, head and right part of a node, with the `wrap` that made them, if one did.
type WrapParts = ([Vec<usize>; 3], Option<Origin>);

/// Whether the yields are side by side in this order, with no gap.
fn are_concatenated(yields: &[Vec<usize>]) -> bool {
    yields.iter().flatten().is_sorted_by(|a, b| **a + 1 == **b)
}

/// A node, a domain or a token, as order constraints see it.
struct DomainElement {
    category: NodeId,
    words: Vec<usize>,
}

/// What the enclosing domain sees of some nodes.
#[derive(Default)]
struct Visible<'a> {
    elements: Vec<DomainElement>,
    /// The constraints such as `1 < np`, each with its token. They bind the token to every matching
    /// element of the domain, so they wait until the domain is complete.
    token_constraints: Vec<(Weighted<'a>, DomainElement)>,
}

impl Visible<'_> {
    fn add(&mut self, mut other: Self) {
        // Copying the shorter list keeps a deep tree from taking quadratic time.
        if other.elements.len() > self.elements.len() {
            std::mem::swap(self, &mut other);
        }
        self.elements.extend(other.elements);
        self.token_constraints.extend(other.token_constraints);
    }
}

struct TreeChecker<'a, 'g> {
    tree: &'a Derivation,
    model: &'a Model,
    resolved: &'a Resolved,
    yields: &'a [Vec<usize>],
    workspace: &'a mut FeatureWorkspace<'g>,
    strength: Strength<'a>,
    found: Vec<Violation>,
}

impl<'a> TreeChecker<'a, '_> {
    fn is_required(&self) -> bool {
        matches!(self.strength, Strength::Required { .. })
    }

    /// The constraints or the preferences of some statements, whichever are being checked. A
    /// preference that two of the statements have is paid only once.
    fn select(
        &self,
        lists: impl IntoIterator<Item = (&'a [Constraint], &'a [Preference])>,
    ) -> Vec<Weighted<'a>> {
        let (lists, mut seen) = (lists.into_iter(), FxHashSet::default());
        if self.is_required() {
            return lists.flat_map(|list| list.0).map(|own| (own, Factor::ONE)).collect();
        }
        let distinct = lists.flat_map(|list| list.1).filter(|own| seen.insert(own.normalised()));
        distinct.map(|own| (&own.constraint, own.factor)).collect()
    }

    fn element(&self, node: usize) -> DomainElement {
        DomainElement { category: self.resolved.categories[node], words: self.yields[node].clone() }
    }

    /// All the nodes that fill one daughter of the rule at `node`, taken as a single element.
    fn token(&self, node: usize, token: u8) -> DomainElement {
        let mut fillers = self.resolved.daughters[node].iter().filter(|own| own.1 == token);
        let words = union(fillers.clone().map(|own| &self.yields[own.0][..]));
        let first = fillers.next().map_or(node, |own| own.0);
        DomainElement { category: self.resolved.categories[first], words }
    }

    fn named(&self, element: &DomainElement) -> Constituent {
        let ty = self.workspace.type_of(element.category);
        let name = self.workspace.types.name(ty, &self.model.vocabulary);
        Constituent { name, words: element.words.clone() }
    }

    fn matches(&mut self, pairs: &[(&Term, NodeId)]) -> bool {
        self.workspace.matches(pairs) == MatchVerdict::Yes
    }

    fn report(&mut self, at: Origin, fault: Fault, factor: Factor) {
        self.found.push(Violation { at: at.0, fault, factor });
    }

    fn report_pair(
        &mut self,
        (constraint, factor): Weighted<'_>,
        relation: Relation,
        pair: [&DomainElement; 2],
        is_arrow: bool,
    ) {
        let [left, right] = pair.map(|element| self.named(element));
        let fault = match constraint.left == constraint.right {
            true if left.words <= right.words => Fault::Twice([left, right]),
            true => Fault::Twice([right, left]),
            false => Fault::Order { left, relation, right, is_arrow },
        };
        self.report(constraint.at, fault, factor);
    }

    /// Reports the first pair of `elements` that breaks a constraint. If one of its sides is a
    /// token, `token` stands for that side.
    fn check_pairs(
        &mut self,
        weighted @ (constraint, _): Weighted<'_>,
        elements: &[DomainElement],
        token: Option<&DomainElement>,
    ) {
        let sides = [&constraint.left, &constraint.right].map(Side::description);
        let [lefts, rights] = sides.map(|side| {
            let Some(term) = side else { return Vec::from_iter(token) };
            let mut matching: Vec<_> =
                elements.iter().filter(|own| self.matches(&[(term, own.category)])).collect();
            // For a broken preference, the public API promises the leftmost pair.
            if !self.is_required() {
                matching.sort_dyn_by_key(|own| (own.words.first(), Reverse(own.words.len())));
            }
            matching
        });
        for pair in lefts.iter().flat_map(|&left| rights.iter().map(move |&right| [left, right])) {
            // The two descriptions may share a variable, so they have to match together as well.
            let both = (0..2).filter_map(|side| Some((sides[side]?, pair[side].category)));
            if !constraint.relation.holds_in_tree(&pair[0].words, &pair[1].words)
                && self.matches(&both.collect::<Vec<_>>())
            {
                return self.report_pair(weighted, constraint.relation, pair, false);
            }
        }
    }

    /// Checks `D second after H` on the `elements` of a domain that has the words `all`.
    fn check_second(
        &mut self,
        (constraint, factor): Weighted<'_>,
        elements: &[DomainElement],
        all: &[usize],
    ) {
        let [seconds, hosts] = [&constraint.left, &constraint.right].map(|side| {
            let matches = |own: &&DomainElement| {
                side.description().is_some_and(|term| self.matches(&[(term, own.category)]))
            };
            Vec::from_iter(elements.iter().filter(matches).map(|own| &own.words[..]))
        });
        let words = union(seconds);
        let Some(first) = words.first() else { return };
        let before = &all[..all.partition_point(|word| word < first)];
        if before.is_empty() || !hosts.contains(&before) || gap_count(&words) > 0 {
            self.report(constraint.at, Fault::NotSecond { words, before: before.into() }, factor);
        }
    }

    /// Checks those of `all` that are between two tokens. `rule` is the rule that has them, unless
    /// they come from a word.
    fn check_tokens(&mut self, all: &[Weighted], tokens: &[DomainElement], rule: Option<&Rule>) {
        let written = all.iter().enumerate().filter_map(|(cause, (constraint, _))| {
            let (left, right) = constraint.tokens()?;
            Some(TokenPair { left, relation: constraint.relation, right, cause })
        });
        let token = |token: u8| tokens.get(usize::from(token));
        let pairs = match self.strength {
            Strength::Required { is_suspect } => through_empty_daughters(
                written,
                |own| token(own).is_some_and(|own| own.words.is_empty()),
                |first, second| if is_suspect(all[first].0.at.0) { first } else { second },
            ),
            // Preferences do not pass through empty daughters.
            Strength::Preferred => written.collect(),
        };
        for TokenPair { left, relation, right, cause } in pairs {
            if let [Some(left), Some(right)] = [left, right].map(token)
                && !relation.holds_in_tree(&left.words, &right.words)
            {
                let mut daughters = rule.iter().flat_map(|rule| &rule.daughters);
                let is_arrow = daughters.any(|own| all[cause].0.at.0.contains(own.at.0));
                self.report_pair(all[cause], relation, [left, right], is_arrow);
            }
        }
    }

    /// Reports each gap of a phrase beyond those that `gaps` allows.
    fn check_gaps(&mut self, node: usize) {
        let bound = match self.is_required() {
            true => self.model.gaps.map(|own| (own.at, own.most, Factor::ONE)),
            false => self.model.preferred_gaps.map(|own| (own.at, own.most, own.factor)),
        };
        let Some((at, most, factor)) = bound else { return };
        for _ in most as usize..gap_count(&self.yields[node]) {
            self.report(at, Fault::TooManyGaps(self.named(&self.element(node)), most), factor);
        }
    }

    /// Checks the rule's own constraints on its daughters, and those that a word among the
    /// daughters has on the members of a spliced list.
    fn check_sisters(&mut self, node: usize, rule: &'a Rule) {
        let (model, fillers) = (self.model, &self.resolved.daughters[node]);
        let own = self.select([(&rule.constraints[..], &rule.preferences[..])]);
        if !own.is_empty() {
            let sisters: Vec<_> = fillers.iter().map(|filler| self.element(filler.0)).collect();
            for &weighted in own.iter().filter(|own| own.0.descriptions().count() == 2) {
                self.check_pairs(weighted, &sisters, None);
            }
            let tokens = (0..rule.daughters.len() as u8).map(|token| self.token(node, token));
            self.check_tokens(&own, &tokens.collect::<Vec<_>>(), Some(rule));
        }

        let (spliced, heads): (Vec<&(usize, u8)>, Vec<_>) = fillers
            .iter()
            .partition(|filler| rule.daughters[usize::from(filler.1)].repeat == Repeat::Splice);
        for head in heads.into_iter().filter(|_| !spliced.is_empty()) {
            let lexical = match &self.tree.nodes[head.0].license {
                License::Entry(entry, _) => {
                    let entry = &model.entries[*entry];
                    self.select([(&entry.constraints[..], &entry.preferences[..])])
                }
                License::Word(reading, _) => self
                    .select(reading.statements(model).map(|it| (it.constraints, it.preferences))),
                License::Rule(_) | License::Words(_) => continue,
            };
            let tokens = [&head].into_iter().chain(&spliced).map(|filler| self.element(filler.0));
            self.check_tokens(&lexical, &tokens.collect::<Vec<_>>(), None);
        }
    }

    /// Checks a complete domain against the `statements` that make it and the global constraints.
    /// From outside, the domain is then one element with this `category`.
    fn close_domain(
        &mut self,
        inside: Visible<'a>,
        statements: &[DomainStatement<'a>],
        category: NodeId,
    ) -> Visible<'a> {
        let words = union(inside.elements.iter().map(|element| &element.words[..]));
        let domain = DomainElement { category, words };
        if self.is_required() && gap_count(&domain.words) > 0 {
            for &(at, ..) in statements {
                self.report(at, Fault::Gap(self.named(&domain)), Factor::ONE);
            }
        }
        let global = (&self.model.constraints[..], &self.model.preferences[..]);
        for weighted in self.select(statements.iter().map(|own| (own.1, own.2)).chain([global])) {
            match weighted.0.is_second() {
                true => self.check_second(weighted, &inside.elements, &domain.words),
                false => self.check_pairs(weighted, &inside.elements, None),
            }
        }
        for (weighted, token) in &inside.token_constraints {
            self.check_pairs(*weighted, &inside.elements, Some(token));
        }
        Visible { elements: vec![domain], token_constraints: Vec::new() }
    }

    /// Makes a domain of one node, if its mother's rule has an `own` statement for that or a global
    /// compaction matches it. Without a `category`, the domain has that of the node.
    fn compact_node(
        &mut self,
        node: usize,
        inside: Visible<'a>,
        own: Option<DomainStatement<'a>>,
        category: Option<NodeId>,
    ) -> Visible<'a> {
        let (model, of_node) = (self.model, self.resolved.categories[node]);
        let global = model.compactions.iter();
        let global = global.filter(|it| self.matches(&[(&it.description, of_node)]));
        let global = global.map(|it| (it.at, &it.constraints[..], &it.preferences[..]));
        match &global.chain(own).collect::<Vec<_>>()[..] {
            [] => inside,
            statements => self.close_domain(inside, statements, category.unwrap_or(of_node)),
        }
    }

    /// Checks the domains that `rule` makes at `node`, the inner ones first. It takes what is
    /// `visible` of each daughter, and gives what is visible of the phrase.
    fn check_domains(
        &mut self,
        node: usize,
        rule: &'a Rule,
        visible: &mut [Visible<'a>],
    ) -> Visible<'a> {
        let resolved = self.resolved;
        let domains = || rule.domains.iter().zip(resolved.domains(node).iter().copied());
        let domain_of = |members| domains().find(|(domain, _)| domain.members == members);
        let close = |checker: &mut Self, inside, (domain, category): (&'a Domain, Option<_>)| {
            let category = category.unwrap_or(resolved.categories[node]);
            checker.close_domain(inside, &[statement(domain)], category)
        };
        let own = self.select([(&rule.constraints[..], &rule.preferences[..])]);

        // Each group is a mask of daughters, with what is visible of them.
        let mut groups = Vec::new();
        for (daughter, token) in rule.daughters.iter().zip(0_u8..) {
            // The domain of a repeated daughter holds all its copies, while `[B]*` makes one each.
            let mut around_all = domain_of(Members::Daughters(1 << token));
            let of_node = around_all.take_if(|_| rule.own_domain(token.into()).is_some());
            let brackets = daughter.compact_copies.then_some((daughter.at, &[][..], &[][..]));
            let around_each = of_node.map(|own| statement(own.0)).or(brackets);
            let mut group = Visible::default();
            for &(child, _) in resolved.daughters[node].iter().filter(|filler| filler.1 == token) {
                let (inside, category) = (std::mem::take(&mut visible[child]), of_node.unzip().1);
                group.add(self.compact_node(child, inside, around_each, category.flatten()));
            }
            if let Some(domain) = around_all {
                group = close(self, group, domain);
            }
            let waiting = own.iter().filter(|(own, _)| {
                own.tokens().is_none() && [&own.left, &own.right].contains(&&Side::Token(token))
            });
            group.token_constraints.extend(waiting.map(|&own| (own, self.token(node, token))));
            groups.push((1_u64 << token, group));
        }
        let mut of_several: Vec<_> = domains()
            .filter_map(|own| match own.0.members {
                Members::Daughters(members) if !members.is_power_of_two() => Some((members, own)),
                _ => None,
            })
            .collect();
        of_several.sort_dyn_by_key(|(members, _)| members.count_ones());
        for (members, domain) in of_several {
            let mut inside = Visible::default();
            groups.extract_if(.., |group| group.0 & members != 0).for_each(|own| inside.add(own.1));
            groups.push((members, close(self, inside, domain)));
        }
        let mut inside = Visible { elements: vec![self.element(node)], ..Visible::default() };
        groups.into_iter().for_each(|group| inside.add(group.1));
        match domain_of(Members::Mother) {
            Some(domain) => close(self, inside, domain),
            None => inside,
        }
    }

    /// Works out the three parts of each node under `wrap`, and checks that each is contiguous.
    fn check_wraps(&mut self) {
        let (model, resolved) = (self.model, self.resolved);
        let all_head = |words: &Vec<usize>| ([Vec::new(), words.clone(), Vec::new()], None);
        let mut parts: Vec<WrapParts> = self.yields.iter().map(all_head).collect();
        for (node, application) in self.tree.nodes.iter().enumerate().rev() {
            let License::Rule(rule) = application.license else { continue };
            let fillers = &resolved.daughters[node];
            let Some(wrap) = &model.rules[rule].wrap else {
                fillers.iter().for_each(|&(child, _)| self.check_unwrapped(child, &parts[child]));
                continue;
            };
            let pieces = wrap.parts.each_ref().map(|pieces| {
                let of = |daughter: u8| &parts[fillers[usize::from(daughter)].0].0;
                Vec::from_iter(
                    pieces.iter().map(|it| of(it.daughter)[usize::from(it.part)].clone()),
                )
            });
            let own = pieces.each_ref().map(|pieces| union(pieces.iter().map(Vec::as_slice)));
            let loses_words = own.iter().map(Vec::len).sum::<usize>() < self.yields[node].len();
            let broken = pieces.into_iter().find(|pieces| !are_concatenated(pieces));
            if let Some(pieces) = broken.or(loses_words.then(Vec::new)) {
                let fault = Fault::Wrap(self.named(&self.element(node)), pieces);
                self.report(wrap.at, fault, Factor::ONE);
            }
            parts[node] = (own, Some(wrap.at));
        }
        self.check_unwrapped(0, &parts[0]);
    }

    /// Checks a node that no further `wrap` takes apart. Its parts must be adjacent and in order.
    fn check_unwrapped(&mut self, node: usize, (parts, wrap): &WrapParts) {
        if let Some(at) = wrap.filter(|_| !are_concatenated(parts)) {
            let fault = Fault::Wrap(self.named(&self.element(node)), parts.to_vec());
            self.report(at, fault, Factor::ONE);
        }
    }
}
