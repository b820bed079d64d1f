//! Unifies a node with a category as it is written, building only what the node lacks.

use super::workspace::Node;
use super::{Bindings, Failure, NodeId, Workspace};
use crate::grammar::model::{Feature, FeatureId, Term, TypeId};

impl Workspace<'_> {
    pub(super) fn describe(
        &mut self,
        term: &Term,
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        match term {
            Term::Type(ty) => self.narrow(self.find(node), *ty),
            Term::Variable(variable, _) => match bindings.get(*variable) {
                Some(bound) => self.merge(bound, node),
                None => {
                    bindings.bind(*variable, node);
                    Ok(())
                }
            },
            Term::Structure(ty, features) => self.describe_structure(*ty, features, node, bindings),
            Term::All(terms) => {
                terms.iter().try_for_each(|term| self.describe(term, node, bindings))
            }
            Term::List(terms) => {
                let Some((rest, members)) = terms.split_last() else { return Ok(()) };
                let mut cell = node;
                for member in members {
                    self.narrow(self.find(cell), TypeId::CONS)?;
                    self.extend(self.find(cell), [FeatureId::FIRST, FeatureId::REST].into_iter());
                    let first = self.require(cell, FeatureId::FIRST);
                    cell = self.require(cell, FeatureId::REST);
                    self.describe(member, first, bindings)?;
                }
                self.describe(rest, cell, bindings)
            }
        }
    }

    fn describe_structure(
        &mut self,
        ty: TypeId,
        features: &[Feature],
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        let node = self.find(node);
        self.narrow(node, ty)?;
        if self.nodes[node.index()].len == 0 && features.is_sorted_by(|a, b| a.id < b.id) {
            return self.describe_new(features, node, bindings);
        }
        let (old, mut at) = (self.run(node), self.run(node).start);
        let has_all = features.iter().all(|feature| {
            at += self.arcs[at..old.end].iter().take_while(|arc| arc.0 < feature.id).count();
            at < old.end && self.arcs[at].0 == feature.id
        });
        let wanted = features.iter().map(|feature| feature.id);
        let mut at = if has_all { old.start } else { self.extend(node, wanted).start };
        for feature in features {
            while self.arcs[at].0 != feature.id {
                at += 1;
            }
            match feature.value {
                Term::Type(ty) => self.narrow(self.find(self.arcs[at].1), ty)?,
                _ => self.describe(&feature.value, self.arcs[at].1, bindings)?,
            }
        }
        Ok(())
    }

    /// Gives `features` to a node that has none.
    fn describe_new(
        &mut self,
        features: &[Feature],
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        let (start, first) = (self.arcs.len(), self.nodes.len() as u32);
        let ids = (first..first + features.len() as u32).map(NodeId);
        self.arcs.extend(features.iter().map(|feature| feature.id).zip(ids.clone()));
        self.nodes.extend(ids.clone().map(|forward| Node {
            ty: TypeId::ANY,
            forward,
            start: 0,
            len: 0,
        }));
        self.adopt(node, start);
        for (feature, value) in features.iter().zip(ids) {
            match feature.value {
                Term::Type(ty) => self.narrow(self.find(value), ty)?,
                _ => self.describe(&feature.value, value, bindings)?,
            }
        }
        Ok(())
    }
}
