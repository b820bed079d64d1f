//! The append that fails in a tree which the sentence would have without it.

use super::message::{Blame, WhyReason, note};
use super::words::SentenceText;
use crate::base::sort::SortDyn;
use crate::base::wording::abbreviate;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Model, Term, TermUse, TypeId, Vocabulary, each_term};
use crate::parse::forest::Derivation;
use crate::parse::tree::{CategorySite, Child, Unify, resolve};

/// An append whose lists do not fit.
pub(super) struct FailedAppend {
    site: CategorySite,
    /// The words of the node whose rule or entry has it.
    words: Vec<usize>,
    /// The left list, the right list and the whole, as text.
    lists: [String; 3],
}

/// Calls `visit` on each outermost append in `term`.
fn each_append(term: &mut Term, visit: &mut impl FnMut(&mut Term)) {
    match term {
        Term::Type(_) | Term::Variable(..) => {}
        Term::Append(_) => visit(term),
        Term::Structure(_, features) => {
            features.iter_mut().for_each(|it| each_append(&mut it.value, visit))
        }
        Term::All(terms) | Term::List(terms) => {
            terms.iter_mut().for_each(|it| each_append(it, visit))
        }
    }
}

/// Puts `_` for the appends with these sorted numbers, and gives the number of all appends.
fn replace(model: &mut Model, numbers: &[usize]) -> usize {
    let mut count = 0;
    each_term(model, |term, usage| {
        if usage != TermUse::Description {
            each_append(term, &mut |append| {
                if numbers.binary_search(&count).is_ok() {
                    *append = Term::ANY;
                }
                count += 1;
            });
        }
    });
    count
}

/// The numbers of all appends in the model, which is not changed.
pub(super) fn all(model: &mut Model) -> Vec<usize> {
    (0..replace(model, &[])).collect()
}

pub(super) fn lift(model: &mut Model, numbers: &[usize]) {
    replace(model, numbers);
}

/// Unifies a tree, and notes which category made each append.
struct AppendRecorder<'g> {
    workspace: FeatureWorkspace<'g>,
    sites: Vec<CategorySite>,
}

impl AppendRecorder<'_> {
    fn noted<T>(&mut self, site: CategorySite, result: T) -> T {
        self.sites.resize(self.workspace.append_count(), site);
        result
    }
}

impl<'g> Unify<'g> for AppendRecorder<'g> {
    fn workspace(&mut self) -> &mut FeatureWorkspace<'g> {
        &mut self.workspace
    }

    fn build_at(
        &mut self,
        term: &Term,
        scope: &mut Bindings,
        site: CategorySite,
    ) -> Result<NodeId, Failure> {
        let built = self.workspace.build(term, scope);
        self.noted(site, built)
    }

    fn fit(
        &mut self,
        term: &Term,
        child: Child,
        scope: &mut Bindings,
        site: CategorySite,
    ) -> Result<(), Failure> {
        let fitted = self.workspace.impose(term, child.1, scope);
        self.noted(site, fitted)
    }

    fn join(&mut self, wanted: NodeId, child: Child, site: CategorySite) -> Result<(), Failure> {
        let joined = self.workspace.unify(wanted, child.1);
        self.noted(site, joined)
    }
}

/// The lowest append that fails in `tree`, if the rest of the tree unifies.
pub(super) fn find(grammar: &Analysed, tree: &Derivation, _: &[usize]) -> Vec<FailedAppend> {
    let mut recorder =
        AppendRecorder { workspace: FeatureWorkspace::new(&grammar.signature), sites: Vec::new() };
    recorder.workspace.pause_appends();
    let resolved = resolve(tree, &grammar.model, &mut recorder);
    let AppendRecorder { mut workspace, sites } = recorder;
    let failed = resolved.ok().and_then(|_| workspace.first_failing_append());
    Vec::from_iter(failed.and_then(|(index, nodes)| {
        let site = *sites.get(index)?;
        let lists = nodes.map(|list| list_text(&workspace, list, &grammar.model.vocabulary));
        Some(FailedAppend { site, words: tree.yields().swap_remove(site.node), lists })
    }))
}

/// A list as far as it is known, such as `<np[case: nom] | _>`.
fn list_text(workspace: &FeatureWorkspace, list: NodeId, vocabulary: &Vocabulary) -> String {
    let cells = workspace.cells(list);
    let Some((&end, cells)) = cells.split_last() else { return String::new() };
    let member = |&cell| {
        let first = workspace.value(cell, FeatureId::FIRST);
        first.map_or("_".to_owned(), |it| abbreviate(&member_text(workspace, it, vocabulary)))
    };
    let members = cells.iter().map(member).collect::<Vec<_>>().join(", ");
    match workspace.type_of(end) {
        TypeId::NIL => format!("<{members}>"),
        _ if cells.is_empty() => member_text(workspace, end, vocabulary),
        _ => format!("<{members} | _>"),
    }
}

/// A node with the atoms that it has at paths of one or two features, which is where a list's
/// members mostly differ: `np[case: nom]`, `sign[head.case: nom]`.
fn member_text(workspace: &FeatureWorkspace, node: NodeId, vocabulary: &Vocabulary) -> String {
    let name = |node| workspace.types.name(workspace.type_of(node), vocabulary);
    let is_atom = |node| {
        workspace.features(node).is_empty()
            && ![TypeId::ANY, TypeId::NIL].contains(&workspace.type_of(node))
    };
    let mut atoms = Vec::new();
    for &(feature, value) in workspace.features(node) {
        let feature = vocabulary.feature(feature);
        atoms.extend(is_atom(value).then(|| format!("{feature}: {}", name(value))));
        let inner =
            workspace.features(value).iter().filter(|it| it.0 != FeatureId::FIRST && is_atom(it.1));
        atoms.extend(
            inner.map(|it| format!("{feature}.{}: {}", vocabulary.feature(it.0), name(it.1))),
        );
    }
    atoms.sort_dyn();
    if atoms.is_empty() { name(node) } else { format!("{}[{}]", name(node), atoms.join(", ")) }
}

pub(super) fn message(failed: &FailedAppend, words: SentenceText) -> WhyReason {
    let [left, right, whole] = &failed.lists;
    let place = if failed.words.is_empty() {
        String::new()
    } else {
        format!(" at {}", words.name(&failed.words))
    };
    let finding = note(format!("an append fails{place}: `{left} ++ {right}` cannot be `{whole}`"))
        .label(failed.site.at.0, "the append is in this category");
    WhyReason {
        finding,
        words: failed.words.clone(),
        cause: Blame::new("lists do not append as a rule demands"),
    }
}
