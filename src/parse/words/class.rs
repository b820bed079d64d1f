//! What the rest of the grammar sees of a reading.

use gidlp_syntax::MAX_NESTING;
use rustc_hash::FxHashMap;

use crate::base::source::Origin;
use crate::grammar::features::{FeatureWorkspace, NodeId, Signature};
use crate::grammar::model::{
    Constraint, Entry, Factor, Feature, FeatureId, Preference, Term, TypeId, VarId, Words,
};

/// The category and the lexical constraints of a reading. All readings of one class behave alike in
/// every parse, just as an entry with this category and these constraints would.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Class {
    /// This comes from unification and not from the grammar's text. So it has no source locations,
    /// and its variables have no names.
    pub category: Term,
    /// The same category as a stored structure, which is much quicker to load than a term is to
    /// build. It is `None` for the class of a tag, and for a category with an append that is not
    /// worked out yet.
    pub stored: Option<Box<[u32]>>,
    /// The constraints of all its pieces, each once. They have no source locations; to find one,
    /// look at a reading of the class.
    pub constraints: Box<[Constraint]>,
    pub preferences: Box<[Preference]>,
}

impl Class {
    /// Roughly the memory that the class takes. Its term is a few times as large as its stored
    /// structure.
    pub fn bytes(&self) -> usize {
        128 + 4 * self.stored.as_deref().map_or(0, size_of_val)
    }

    /// An entry of this class for `words`, with no source location.
    pub fn entry(&self, words: Words) -> Entry {
        let (category_at, at) = Default::default();
        let Self { category, constraints, preferences, .. } = self.clone();
        Entry {
            category,
            words,
            constraints,
            preferences,
            weight: Factor::ONE,
            means: None,
            gloss: None,
            category_at,
            at,
        }
    }
}

/// The term that builds the structure under `root`, unless it is past the nesting limit.
pub(super) fn term_of(
    workspace: &FeatureWorkspace,
    signature: &Signature,
    root: NodeId,
) -> Option<Term> {
    let mut arrivals = vec![0_u32; workspace.len()];
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        let count = &mut arrivals[workspace.find(node).index()];
        *count += 1;
        if *count == 1 {
            pending.extend(workspace.features(node).iter().map(|&(_, value)| value));
        }
    }
    Describer { workspace, signature, arrivals, variables: FxHashMap::default() }.term(root, 0)
}

struct Describer<'a, 'g> {
    workspace: &'a FeatureWorkspace<'g>,
    signature: &'a Signature,
    /// How many arcs lead to each node.
    arrivals: Vec<u32>,
    /// The shared nodes that have been described.
    variables: FxHashMap<NodeId, VarId>,
}

impl Describer<'_, '_> {
    fn term(&mut self, node: NodeId, depth: usize) -> Option<Term> {
        let node = self.workspace.find(node);
        if let Some(&variable) = self.variables.get(&node) {
            return Some(Term::Variable(variable, Origin::default()));
        }
        if depth > MAX_NESTING {
            return None;
        }
        let mut parts = Vec::new();
        if self.arrivals[node.index()] > 1 {
            let variable = VarId(self.variables.len() as u32);
            self.variables.insert(node, variable);
            parts.push(Term::Variable(variable, Origin::default()));
        }
        let mut types = self.named_above(self.workspace.type_of(node));
        let ty = types.pop().unwrap_or(TypeId::ANY);
        parts.extend(types.into_iter().map(Term::Type));
        parts.push(match self.workspace.features(node) {
            [] => Term::Type(ty),
            _ if self.cell(node).is_some() => self.list(node, depth)?,
            arcs => {
                let features = arcs.iter().map(|&(id, value)| {
                    Some(Feature { id, value: self.term(value, depth + 1)?, at: Origin::default() })
                });
                Term::Structure(ty, features.collect::<Option<_>>()?)
            }
        });
        if parts.len() == 1 { parts.pop() } else { Some(Term::All(parts.into())) }
    }

    /// The first member and the rest, if `node` is a list cell with no other features.
    fn cell(&self, node: NodeId) -> Option<(NodeId, NodeId)> {
        match (self.workspace.type_of(node), self.workspace.features(node)) {
            (TypeId::CONS, &[(FeatureId::FIRST, first), (FeatureId::REST, rest)]) => {
                Some((first, self.workspace.find(rest)))
            }
            _ => None,
        }
    }

    fn list(&mut self, mut node: NodeId, depth: usize) -> Option<Term> {
        let mut terms = Vec::new();
        while let Some((first, rest)) =
            self.cell(node).filter(|_| terms.is_empty() || self.arrivals[node.index()] == 1)
        {
            terms.push(self.term(first, depth + 1)?);
            node = rest;
        }
        terms.push(self.term(node, depth + 1)?);
        Some(Term::List(terms.into()))
    }

    /// The lowest named types whose meet is `ty`.
    fn named_above(&self, ty: TypeId) -> Vec<TypeId> {
        if ty.index() < self.signature.len() {
            return vec![ty];
        }
        self.workspace.types.lowest_above(ty)
    }
}
