//! Finds the final categories of a derivation, by unifying all of it in one workspace.

use std::ops::Range;

use crate::base::source::Origin;
use crate::compile::analysis::Groups;
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{Model, Repeat, Rule, Term, TypeId, VarId};
use crate::parse::forest::{Derivation, License};
use crate::parse::words::{By, WordAnalysis};

/// Where the categories of a derivation are in its workspace.
#[derive(Clone, Debug)]
pub(crate) struct Resolved {
    /// The category of each node. That of a quoted word in a rule is `_`.
    pub categories: Vec<NodeId>,
    /// For each node, its daughter nodes, each with the daughter of the rule that it fills.
    pub daughters: Groups<(usize, u8)>,
    /// For each node with a [`WordAnalysis`], the category of each of its pieces. The nodes are
    /// listed from the last to the first.
    pub pieces: Vec<(usize, Vec<NodeId>)>,
    /// For each node, the range of `domains` that has the categories of its rule's domains.
    runs: Vec<Range<usize>>,
    domains: Vec<Option<NodeId>>,
}

/// Where a category is written, and the node of the derivation that uses that rule or entry.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CategorySite {
    pub node: usize,
    pub at: Origin,
}

/// A node of the derivation with its category.
pub(crate) type Child = (usize, NodeId);

/// The steps that [`resolve`] takes. A [`FeatureWorkspace`] simply does them. "Why no parse" has another
/// implementation, which notes each clash and goes on.
pub(crate) trait Unify<'g> {
    fn workspace(&mut self) -> &mut FeatureWorkspace<'g>;
    fn build_at(
        &mut self,
        term: &Term,
        scope: &mut Bindings,
        site: CategorySite,
    ) -> Result<NodeId, Failure>;
    /// Unifies a child with a daughter of a rule, given as the term that is written there.
    fn fit(
        &mut self,
        term: &Term,
        child: Child,
        scope: &mut Bindings,
        site: CategorySite,
    ) -> Result<(), Failure>;
    /// Unifies a child with a daughter that is already a node, such as a member of a spliced list.
    fn join(&mut self, wanted: NodeId, child: Child, site: CategorySite) -> Result<(), Failure>;
}

impl<'g> Unify<'g> for FeatureWorkspace<'g> {
    fn workspace(&mut self) -> &mut Self {
        self
    }

    fn build_at(
        &mut self,
        term: &Term,
        scope: &mut Bindings,
        _: CategorySite,
    ) -> Result<NodeId, Failure> {
        self.build(term, scope)
    }

    fn fit(
        &mut self,
        term: &Term,
        child: Child,
        scope: &mut Bindings,
        _: CategorySite,
    ) -> Result<(), Failure> {
        self.impose(term, child.1, scope)
    }

    fn join(&mut self, wanted: NodeId, child: Child, _: CategorySite) -> Result<(), Failure> {
        self.unify(wanted, child.1)
    }
}

impl Resolved {
    /// The category of each domain of the rule at `node`, where the rule gives one.
    pub fn domains(&self, node: usize) -> &[Option<NodeId>] {
        &self.domains[self.runs[node].clone()]
    }
}

/// Unifies from the words up, and last with the start category.
pub(crate) fn resolve<'g>(
    derivation: &Derivation,
    model: &Model,
    unify: &mut impl Unify<'g>,
) -> Result<Resolved, Failure> {
    let count = derivation.nodes.len();
    let links = derivation.nodes.iter().enumerate();
    let links = links.filter_map(|(node, at)| at.mother.map(|(up, place)| (up, (node, place))));
    let mut resolved = Resolved {
        categories: vec![unify.workspace().fresh(); count],
        daughters: Groups::new(count, links),
        pieces: Vec::new(),
        runs: vec![0..0; count],
        domains: Vec::new(),
    };
    let mut scopes = Scopes::default();
    for (node, application) in derivation.nodes.iter().enumerate().rev() {
        scopes.rule.clear();
        resolved.categories[node] = match application.license {
            License::Words(_) => unify.workspace().fresh(),
            License::Entry(entry, _) => {
                let entry = &model.entries[entry];
                unify.build_at(
                    &entry.category,
                    &mut scopes.rule,
                    CategorySite { node, at: entry.category_at },
                )?
            }
            License::Word(ref reading, _) => {
                let pieces = resolve_reading(reading, node, model, unify)?;
                let whole = pieces[0];
                resolved.pieces.push((node, pieces));
                whole
            }
            License::Rule(rule) => {
                let mother = apply(&model.rules[rule], node, &mut resolved, unify, &mut scopes)?;
                unify.workspace().forget(mother, &model.forgotten);
                mother
            }
        };
    }
    scopes.rule.clear();
    let site = CategorySite { node: 0, at: model.start.at };
    if !derivation.is_fragments() {
        unify.fit(&model.start.category, (0, resolved.categories[0]), &mut scopes.rule, site)?;
    }
    let domains = resolved.domains.iter().flatten();
    let roots: Vec<_> = resolved.categories.iter().chain(domains).copied().collect();
    unify.workspace().check_acyclic(&roots)?;
    Ok(resolved)
}

/// The category of each piece of the word at `node`.
pub(crate) fn resolve_reading<'g>(
    reading: &WordAnalysis,
    node: usize,
    model: &Model,
    unify: &mut impl Unify<'g>,
) -> Result<Vec<NodeId>, Failure> {
    let links = reading.pieces.iter().enumerate();
    let links = links.filter_map(|(piece, at)| at.mother.map(|(up, place)| (up, (piece, place))));
    let under = Groups::new(reading.pieces.len(), links);
    let mut categories = vec![unify.workspace().fresh(); reading.pieces.len()];
    let (mut scopes, site) = (Scopes::default(), |at| CategorySite { node, at });
    for (index, piece) in reading.pieces.iter().enumerate().rev() {
        scopes.rule.clear();
        categories[index] = match (piece.by.statement(model), &reading.tag) {
            (Some(own), _) => {
                unify.build_at(own.category, &mut scopes.rule, site(own.category_at))?
            }
            (None, Some(tag)) => unify.workspace().build(tag, &mut scopes.rule)?,
            (None, None) => unify.workspace().fresh(),
        };
        let By::WordRule(rule) = piece.by else { continue };
        let rule = &model.word_rules[rule as usize];
        for &(below, place) in &under[index] {
            let wanted = &rule.pieces[usize::from(place)];
            let Some(term) = wanted.category() else { continue };
            let shared = shared_variables(rule.categories(), term);
            scopes.fit_copy(term, &shared, (node, categories[below]), site(wanted.at), unify)?;
        }
        unify.workspace().forget(categories[index], &model.forgotten);
    }
    Ok(categories)
}

#[derive(Default)]
struct Scopes {
    rule: Bindings,
    /// The variables of one copy of a repeated daughter.
    copy: Bindings,
}

impl Scopes {
    /// Unifies a child with a daughter whose variables are new, but for the `shared` ones.
    fn fit_copy<'g>(
        &mut self,
        term: &Term,
        shared: &[VarId],
        child: Child,
        site: CategorySite,
        unify: &mut impl Unify<'g>,
    ) -> Result<(), Failure> {
        self.copy.clear();
        for &variable in shared {
            self.copy.bind(variable, unify.workspace().variable(variable, &mut self.rule));
        }
        unify.fit(term, child, &mut self.copy, site)
    }
}

/// Matches the daughters of `node` with those of `rule`, and gives the mother.
fn apply<'g>(
    rule: &Rule,
    node: usize,
    resolved: &mut Resolved,
    unify: &mut impl Unify<'g>,
    scopes: &mut Scopes,
) -> Result<NodeId, Failure> {
    let site = |at| CategorySite { node, at };
    let mother = unify.build_at(&rule.mother, &mut scopes.rule, site(rule.mother_at))?;
    let start = resolved.domains.len();
    for domain in &rule.domains {
        let category = domain
            .category
            .as_ref()
            .map(|term| unify.build_at(term, &mut scopes.rule, site(domain.at)));
        resolved.domains.push(category.transpose()?);
    }
    resolved.runs[node] = start..resolved.domains.len();

    let mut rest = &resolved.daughters[node];
    for (place, daughter) in rule.daughters.iter().enumerate() {
        let fillers;
        (fillers, rest) = rest.split_at(rest.partition_point(|&(_, p)| usize::from(p) == place));
        let Some(term) = daughter.category() else { continue };
        let (site, children) = (
            site(daughter.at),
            fillers.iter().map(|&(child, _)| (child, resolved.categories[child])),
        );
        if daughter.repeat == Repeat::Splice {
            let mut list = unify.build_at(term, &mut scopes.rule, site)?;
            for child in children {
                let (first, rest) = unify.workspace().split_list(list)?;
                unify.join(first, child, site)?;
                list = rest;
            }
            unify.workspace().refine(list, TypeId::NIL)?;
        } else if daughter.repeat == Repeat::Once {
            for child in children {
                unify.fit(term, child, &mut scopes.rule, site)?;
            }
        } else {
            let shared = shared_variables(rule.categories(), term);
            for child in children {
                scopes.fit_copy(term, &shared, child, site, unify)?;
            }
        }
    }
    Ok(mother)
}

/// The variables of a rule's `categories` that occur outside its daughter `own`.
fn shared_variables<'r>(categories: impl Iterator<Item = &'r Term>, own: &Term) -> Vec<VarId> {
    let mut shared = Vec::new();
    for term in categories.filter(|term| !std::ptr::eq(*term, own)) {
        term.variables(&mut |variable| shared.push(variable));
    }
    shared
}
