//! The values that do not unify in a tree, and where each came from.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::breaches::Part;
use super::words::yields;
use crate::base::source::Location;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Failure, NodeId, Workspace};
use crate::grammar::model::{FeatureId, Model, Term, TypeId};
use crate::parse::forest::{Derivation, License};
use crate::parse::tree::{Child, Site, Unify, resolve};

/// One of two values that clash.
#[derive(Debug)]
pub(super) struct Value {
    pub name: String,
    pub source: Source,
}

#[derive(Debug)]
pub(super) enum Source {
    /// The category of an entry over these words.
    Entry(Location, Vec<usize>),
    /// The mother of a rule over these words.
    Mother(Location, Vec<usize>),
    /// A daughter of a rule, or the start category.
    Demand(Location),
    /// The constraint of a type.
    Type,
}

#[derive(Debug)]
pub(super) struct Clash {
    /// The node that does not fit its place.
    pub child: Part,
    /// That place.
    pub at: Location,
    /// From the child's category.
    pub path: Vec<FeatureId>,
    /// In the order of the words that they come from.
    pub values: [Value; 2],
}

impl Clash {
    /// Whether both values come from entries.
    pub fn is_between_words(&self) -> bool {
        self.values.iter().all(|value| matches!(value.source, Source::Entry(..)))
    }
}

/// Unifies past each clash, and notes it.
struct Tolerant<'m> {
    workspace: Workspace<'m>,
    model: &'m Model,
    tree: &'m Derivation,
    yields: Vec<Vec<usize>>,
    /// Where the nodes from each number on were written, unless unification made them.
    sites: Vec<(usize, Option<Site>)>,
    clashes: Vec<Clash>,
}

pub(super) fn find(grammar: &Analysed, tree: &Derivation) -> Vec<Clash> {
    let (workspace, model) = (Workspace::new(&grammar.signature), &grammar.model);
    let mut tolerant = Tolerant {
        workspace,
        model,
        tree,
        yields: yields(tree),
        sites: Vec::new(),
        clashes: Vec::new(),
    };
    resolve(tree, model, &mut tolerant).map_or(Vec::new(), |_| tolerant.clashes)
}

impl<'m> Unify<'m> for Tolerant<'m> {
    fn workspace(&mut self) -> &mut Workspace<'m> {
        &mut self.workspace
    }

    fn build_at(
        &mut self,
        term: &Term,
        scope: &mut Bindings,
        site: Site,
    ) -> Result<NodeId, Failure> {
        self.sites.push((self.workspace.len(), Some(site)));
        let built = self.workspace.build(term, scope);
        self.sites.push((self.workspace.len(), None));
        built
    }

    fn fit(
        &mut self,
        term: &Term,
        child: Child,
        scope: &mut Bindings,
        site: Site,
    ) -> Result<(), Failure> {
        let wanted = self.build_at(term, scope, site)?;
        self.join(wanted, child, site)
    }

    fn join(
        &mut self,
        wanted: NodeId,
        (child, category): Child,
        site: Site,
    ) -> Result<(), Failure> {
        let mut unified = self.workspace.unify(wanted, category);
        while let Err(Failure::Clash { node, other, other_node }) = unified {
            let mut values = [
                self.value(self.workspace.type_of(node), Some(node)),
                self.value(other, other_node),
            ];
            values.sort_by_key(|value| match &value.source {
                Source::Entry(_, words) | Source::Mother(_, words) => {
                    words.first().copied().unwrap_or(usize::MAX)
                }
                Source::Demand(_) | Source::Type => usize::MAX,
            });
            let name =
                self.workspace.types.name(self.workspace.type_of(category), &self.model.vocabulary);
            self.clashes.push(Clash {
                child: Part { name, words: self.yields[child].clone() },
                at: site.at.0,
                path: self.path(category, [Some(node), other_node]),
                values,
            });
            unified = self.workspace.unify_past_clash();
        }
        unified
    }
}

impl Tolerant<'_> {
    fn value(&self, ty: TypeId, node: Option<NodeId>) -> Value {
        let name = match ty {
            TypeId::NIL => "<>".to_owned(),
            TypeId::CONS => {
                let arcs =
                    node.map_or(&[][..], |node| self.workspace.features(self.workspace.find(node)));
                let first = arcs.iter().find(|arc| arc.0 == FeatureId::FIRST);
                let ty = first.map_or(TypeId::ANY, |arc| self.workspace.type_of(arc.1));
                format!("<{} | _>", self.workspace.types.name(ty, &self.model.vocabulary))
            }
            _ => self.workspace.types.name(ty, &self.model.vocabulary),
        };
        let before =
            |node: NodeId| &self.sites[..self.sites.partition_point(|site| site.0 <= node.index())];
        let source = node.and_then(|node| before(node).last()?.1).map_or(
            Source::Type,
            |Site { node, at }| {
                let words = self.yields[node].clone();
                match self.tree.nodes[node].license {
                    License::Entry(entry, _) if self.model.entries[entry].category_at.0 == at.0 => {
                        Source::Entry(at.0, words)
                    }
                    License::Rule(rule) if self.model.rules[rule].mother_at.0 == at.0 => {
                        Source::Mother(at.0, words)
                    }
                    _ => Source::Demand(at.0),
                }
            },
        );
        Value { name, source }
    }

    /// A shortest path from `root` to one of `ends`.
    fn path(&self, root: NodeId, ends: [Option<NodeId>; 2]) -> Vec<FeatureId> {
        let (mut queue, mut seen) = (VecDeque::from([(root, Vec::new())]), FxHashSet::default());
        while let Some((node, path)) = queue.pop_front() {
            let node = self.workspace.find(node);
            if ends.contains(&Some(node)) {
                return path;
            }
            if seen.insert(node) {
                let arcs = self.workspace.features(node).iter();
                queue.extend(
                    arcs.map(|&(feature, value)| (value, [&path[..], &[feature]].concat())),
                );
            }
        }
        Vec::new()
    }
}
