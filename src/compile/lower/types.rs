//! Builds the type hierarchy, after reporting and cutting its cycles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Components, Groups};
use crate::grammar::features::{MAX_RELATED_TYPES, Signature};
use crate::grammar::model::{Model, Term, TypeId, Writer};

/// At most this many steps of a cycle are shown, so that the message stays on one screen.
const SHOWN: usize = 12;

/// A graph with an edge from each type to each type that it depends on: its parents, and the types
/// inside its constraint.
#[derive(Debug, Default)]
pub(super) struct Dependencies {
    pub edges: Vec<(u32, u32)>,
    /// For each edge, its declaration and whether it leads to a parent.
    causes: Vec<(usize, bool)>,
    /// For each value such as `nom|acc` in a constraint, the types above all its alternatives.
    above: FxHashMap<TypeId, Vec<TypeId>>,
}

/// The types that are at or above each of `types`.
fn common_supertypes(types: impl Iterator<Item = TypeId>, parents: &Groups<TypeId>) -> Vec<TypeId> {
    let at_or_above = |ty: TypeId| {
        let (mut found, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            if found.insert(ty) {
                pending.extend(&parents[ty.index()]);
            }
        }
        found
    };
    let common = types.map(at_or_above).reduce(|a, b| &a & &b);
    let mut common: Vec<_> = common.into_iter().flatten().collect();
    common.sort_dyn();
    common
}

/// Calls `visit` on the types whose constraints apply somewhere in `term`.
fn held(term: &Term, above: &FxHashMap<TypeId, Vec<TypeId>>, visit: &mut impl FnMut(TypeId)) {
    term.types(&mut |ty| match above.get(&ty) {
        Some(supertypes) => supertypes.iter().copied().for_each(&mut *visit),
        None => visit(ty),
    });
}

impl Dependencies {
    pub fn new(model: &Model, with_constraints: bool) -> Self {
        let mut all = Self::default();
        let parents = model.types.iter().flat_map(|d| d.parents.iter().map(|&p| (d.id.index(), p)));
        let parents = Groups::new(model.vocabulary.type_count(), parents);
        for term in model.types.iter().filter_map(|declaration| declaration.constraint.as_ref()) {
            term.types(&mut |ty| {
                let mut alternatives = model.vocabulary.alternatives(ty).peekable();
                if alternatives.peek().is_some() {
                    all.above
                        .entry(ty)
                        .or_insert_with(|| common_supertypes(alternatives, &parents));
                }
            });
        }
        for (index, declaration) in model.types.iter().enumerate() {
            let mut add = |to: TypeId, is_parent| {
                all.edges.push((declaration.id.0, to.0));
                all.causes.push((index, is_parent));
            };
            declaration.parents.iter().for_each(|&parent| add(parent, true));
            if let Some(term) = declaration.constraint.as_ref().filter(|_| with_constraints) {
                held(term, &all.above, &mut |ty| add(ty, false));
            }
        }
        all
    }
}

pub(super) fn signature(draft: &mut Draft) -> Signature {
    if !draft.model.types.is_empty() {
        break_cycles(draft, false);
        break_cycles(draft, true);
    }
    loop {
        let model = &mut draft.model;
        let crowded = match Signature::new(model.vocabulary.type_count(), &model.types) {
            Ok(signature) => return signature,
            Err(ty) => ty,
        };
        let types = std::mem::take(&mut model.types);
        let culprit = types.iter().find(|d| {
            d.id == crowded || d.parents.contains(&crowded) || d.alternatives.contains(&crowded)
        });
        let at = culprit.map(|declaration| declaration.at.0).unwrap_or_default();
        let message = format!("subtyping may connect at most {MAX_RELATED_TYPES} types");
        let name = Writer::new(&model.vocabulary).type_name(crowded);
        draft.leftovers.types_broken = true;
        draft.report(
            Finding::new(DiagnosticCode::Limit, message, at, format!("`{name}` is one too many"))
                .help("a name needs no declaration, and `_` is above all types without one"),
        );
    }
}

/// Reports the cycles of subtyping, or those that pass through a constraint, and cuts them.
fn break_cycles(draft: &mut Draft, with_constraints: bool) {
    let dependencies = Dependencies::new(&draft.model, with_constraints);
    let components = Components::new(draft.model.vocabulary.type_count(), &dependencies.edges);
    for cycle in components.cycles() {
        draft.leftovers.types_broken = true;
        draft.leftovers.provided.extend(cycle.iter().map(|&e| TypeId(dependencies.edges[e].0)));
        draft.report(describe(&cycle, &dependencies, &draft.model, with_constraints));
    }
    for declaration in &mut draft.model.types {
        let is_cyclic = |ty: TypeId| components.joined(declaration.id.0, ty.0);
        if with_constraints {
            declaration.constraint.take_if(|term| {
                let mut found = false;
                held(term, &dependencies.above, &mut |ty| found |= is_cyclic(ty));
                found
            });
        } else {
            declaration.parents.retain(|&parent| !is_cyclic(parent));
        }
    }
}

fn describe(cycle: &[usize], all: &Dependencies, model: &Model, with_constraints: bool) -> Finding {
    let name = |id| Writer::new(&model.vocabulary).type_name(TypeId(id));
    let step = |edge: usize| {
        let ((from, to), (declaration, is_parent)) = (all.edges[edge], all.causes[edge]);
        let (from, to) = (name(from), name(to));
        let says = match is_parent {
            true => format!("`{from}` is a subtype of `{to}`"),
            false => format!("every `{from}` holds a `{to}`"),
        };
        (model.types[declaration].at.0, says)
    };
    let first = name(all.edges[cycle[0]].0);
    let (message, help) = if with_constraints {
        (
            format!("the type `{first}` is inside its own constraint"),
            "every node of a type has all that its constraint says, so this one would never end; \
             give the feature the value `_`, or a supertype that has no such constraint",
        )
    } else {
        let above = cycle.iter().take(SHOWN).map(|&edge| format!(" < {}", name(all.edges[edge].1)));
        let more = if cycle.len() > SHOWN { format!(" < ... < {first}") } else { String::new() };
        (
            format!(
                "the type `{first}` is below itself: {first}{}{more}",
                above.collect::<String>()
            ),
            "`type a < b` makes `a` a kind of `b`; remove the step that points the wrong way",
        )
    };
    let (at, says) = step(cycle[cycle.len() - 1]);
    let earlier = cycle[..cycle.len() - 1].iter().take(SHOWN).map(|&edge| step(edge));
    let finding = Finding::new(DiagnosticCode::TypeCycle, message, at, says);
    earlier.fold(finding, |finding, (at, says)| finding.label(at, says)).help(help)
}
