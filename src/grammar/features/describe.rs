//! Unifies a node with a category as it is written, building only what the node lacks.

use super::workspace::StructureNode;
use super::{Bindings, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{Feature, FeatureId, Term, TypeId};

impl FeatureWorkspace<'_> {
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
            Term::Append(lists) => self.describe_append(lists, node, bindings),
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
        self.may_grow(node)?;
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
            self.describe_value(&feature.value, self.arcs[at].1, bindings)?;
        }
        Ok(())
    }

    /// The same as [`Self::describe`], with the commonest cases inlined.
    #[inline(always)]
    fn describe_value(
        &mut self,
        term: &Term,
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        match *term {
            Term::Type(ty) if self.nodes[node.index()].ty == ty => Ok(()),
            Term::Type(ty) => self.narrow(self.find(node), ty),
            Term::Variable(variable, _) if bindings.get(variable).is_none() => {
                bindings.bind(variable, node);
                Ok(())
            }
            _ => self.describe(term, node, bindings),
        }
    }

    /// The same as [`Self::describe`], for a node that is dropped afterwards. A feature is added to
    /// it only if that could bind a variable.
    pub(super) fn describe_dropped(
        &mut self,
        term: &Term,
        node: NodeId,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        let own = self.nodes[self.find(node).index()];
        let features = match term {
            Term::Structure(ty, features) if *ty == own.ty => features,
            _ => return self.describe(term, node, bindings),
        };
        let (mut at, end) = (own.start as usize, (own.start + own.len) as usize);
        for (index, feature) in features.iter().enumerate() {
            at += self.arcs[at..end].iter().take_while(|arc| arc.0 < feature.id).count();
            if at < end && self.arcs[at].0 == feature.id {
                self.describe_value(&feature.value, self.arcs[at].1, bindings)?;
                continue;
            }
            let is_idle = match feature.value {
                Term::Type(ty) => self.types.constraints(ty).is_empty(),
                Term::Variable(..) => true,
                _ => false,
            };
            if !is_idle || features.get(index + 1).is_some_and(|next| next.id == feature.id) {
                return self.describe(term, node, bindings);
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
        let mut arcs = std::mem::take(&mut self.arcs);
        let mut next = first;
        arcs.extend(features.iter().map(|feature| {
            let known = match feature.value {
                Term::Type(ty) => self.atom(ty),
                Term::Variable(variable, _) => bindings.get(variable),
                _ => None,
            };
            next += u32::from(known.is_none());
            (feature.id, known.unwrap_or_else(|| NodeId(next - 1)))
        }));
        self.arcs = arcs;
        let fresh = |id| StructureNode { ty: TypeId::ANY, forward: NodeId(id), start: 0, len: 0 };
        self.nodes.extend((first..next).map(fresh));
        self.adopt(node, start);
        for (feature, at) in features.iter().zip(start..) {
            let value = self.arcs[at].1;
            if value.0 >= first {
                self.describe_value(&feature.value, value, bindings)?;
            }
        }
        Ok(())
    }
}
