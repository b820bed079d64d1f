//! The final categories of a derivation, by unifying all of it in one workspace.

use std::ops::Range;

use crate::analysis::Groups;
use crate::features::{Bindings, Failure, NodeId, Workspace};
use crate::forest::{Derivation, License};
use crate::model::{Model, Repeat, Rule, Term, TypeId, VarId};

/// Where the categories of a derivation are in its workspace.
#[derive(Clone, Debug)]
pub(crate) struct Resolved {
    /// For each node. Nothing is known of that of a word in a rule.
    pub categories: Vec<NodeId>,
    /// For each node, its daughter nodes, each with the daughter of the rule that it fills.
    pub daughters: Groups<(usize, u8)>,
    /// For each node, a run of `domains`.
    runs: Vec<Range<usize>>,
    domains: Vec<Option<NodeId>>,
}

/// A derivation whose categories do not unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unresolved {
    pub failure: Failure,
    /// The lowest node that does not fit its place in its mother's rule, or as the root the start
    /// category. A cycle is put down to the root.
    pub node: usize,
}

impl Resolved {
    /// The category of each domain of the rule at `node`, where the rule gives one.
    pub fn domains(&self, node: usize) -> &[Option<NodeId>] {
        &self.domains[self.runs[node].clone()]
    }
}

/// Unifies from the words up, and last with the start category.
pub(crate) fn resolve(
    derivation: &Derivation,
    model: &Model,
    workspace: &mut Workspace<'_>,
) -> Result<Resolved, Unresolved> {
    let count = derivation.nodes.len();
    let links = derivation.nodes.iter().enumerate();
    let links = links.filter_map(|(node, at)| at.mother.map(|(up, place)| (up, (node, place))));
    let mut resolved = Resolved {
        categories: vec![workspace.fresh(); count],
        daughters: Groups::new(count, links),
        runs: vec![0..0; count],
        domains: Vec::new(),
    };
    let mut scopes = Scopes::default();
    for (node, application) in derivation.nodes.iter().enumerate().rev() {
        let here = |failure| Unresolved { failure, node };
        scopes.rule.clear();
        resolved.categories[node] = match application.license {
            License::Words(_) => workspace.fresh(),
            License::Entry(entry, _) => {
                workspace.build(&model.entries[entry].category, &mut scopes.rule).map_err(here)?
            }
            License::Rule(rule) => {
                apply(&model.rules[rule], node, &mut resolved, workspace, &mut scopes)?
            }
        };
    }
    scopes.rule.clear();
    workspace
        .impose(&model.start.category, resolved.categories[0], &mut scopes.rule)
        .and_then(|()| workspace.check_acyclic(&resolved.categories))
        .map_err(|failure| Unresolved { failure, node: 0 })?;
    Ok(resolved)
}

#[derive(Default)]
struct Scopes {
    rule: Bindings,
    /// That of one copy of a repeated daughter.
    copy: Bindings,
}

/// Matches the daughters of `node` with those of `rule`, and gives the mother.
fn apply(
    rule: &Rule,
    node: usize,
    resolved: &mut Resolved,
    workspace: &mut Workspace<'_>,
    scopes: &mut Scopes,
) -> Result<NodeId, Unresolved> {
    let at = |node| move |failure| Unresolved { failure, node };
    let mother = workspace.build(&rule.mother, &mut scopes.rule).map_err(at(node))?;
    let start = resolved.domains.len();
    for domain in &rule.domains {
        let category = domain.category.as_ref().map(|term| workspace.build(term, &mut scopes.rule));
        resolved.domains.push(category.transpose().map_err(at(node))?);
    }
    resolved.runs[node] = start..resolved.domains.len();

    let mut rest = &resolved.daughters[node];
    for (place, daughter) in rule.daughters.iter().enumerate() {
        let fillers;
        (fillers, rest) = rest.split_at(rest.partition_point(|&(_, p)| usize::from(p) == place));
        let Some(term) = daughter.category() else { continue };
        let fillers = fillers.iter().map(|&(child, _)| (child, resolved.categories[child]));
        if daughter.repeat == Repeat::Splice {
            let mut list = workspace.build(term, &mut scopes.rule).map_err(at(node))?;
            for (child, category) in fillers {
                let (first, rest) = workspace.split_list(list).map_err(at(child))?;
                workspace.unify(first, category).map_err(at(child))?;
                list = rest;
            }
            workspace.refine(list, TypeId::NIL).map_err(at(node))?;
        } else if daughter.repeat == Repeat::Once {
            for (child, category) in fillers {
                workspace.impose(term, category, &mut scopes.rule).map_err(at(child))?;
            }
        } else {
            let shared = shared_variables(rule, term);
            for (child, category) in fillers {
                scopes.copy.clear();
                for &variable in &shared {
                    scopes.copy.bind(variable, workspace.variable(variable, &mut scopes.rule));
                }
                workspace.impose(term, category, &mut scopes.copy).map_err(at(child))?;
            }
        }
    }
    Ok(mother)
}

/// The variables of `rule` that occur outside its daughter `own`.
fn shared_variables(rule: &Rule, own: &Term) -> Vec<VarId> {
    let daughters = rule.daughters.iter().filter_map(|daughter| daughter.category());
    let domains = rule.domains.iter().filter_map(|domain| domain.category.as_ref());
    let mut shared = Vec::new();
    for term in daughters.chain(domains).chain([&rule.mother]) {
        if !std::ptr::eq(term, own) {
            term.variables(&mut |variable| shared.push(variable));
        }
    }
    shared
}
