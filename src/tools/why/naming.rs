//! Names the place and the two values of a clash as the grammar's author would. Lists and terms are
//! named as they are written, and not by the types and features that stand for them, such as `cons`
//! and `rest`.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::base::wording::{brief, counted};
use crate::grammar::features::{FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, TypeId, Vocabulary};

/// The other arguments of a term that clashes are written out to this depth, and as `_` below it.
const DEEPEST_ARGUMENT: usize = 3;

/// One of two values that clash: its type, and its node if it has one.
pub(super) type ClashSide = (TypeId, Option<NodeId>);

/// One step of a path: a feature, after the type of the node that has it.
type PathStep = (TypeId, FeatureId);

/// What a message calls a value and its place in a category.
#[derive(Clone, Debug)]
pub(super) struct ValueName {
    /// "`agr.num`", "`case` of member 1 of `comps`". A category's own type and arguments need none.
    pub feature: Option<String>,
    /// "`sg`", "`fin(3sg)`", "an empty list".
    pub text: String,
}

/// Names the two sides of one clash.
pub(super) struct Namer<'a, 'g> {
    /// The workspace before the unification that failed. There, each category has only its own
    /// features, and none from the category that it was being merged with.
    before: &'a FeatureWorkspace<'g>,
    /// The workspace at the clash.
    workspace: &'a FeatureWorkspace<'g>,
    vocabulary: &'a Vocabulary,
    sides: [ClashSide; 2],
}

impl<'a, 'g> Namer<'a, 'g> {
    pub fn new(
        before: &'a FeatureWorkspace<'g>,
        workspace: &'a FeatureWorkspace<'g>,
        vocabulary: &'a Vocabulary,
        sides: [ClashSide; 2],
    ) -> Self {
        Self { before, workspace, vocabulary, sides }
    }

    /// A shortest path from `root` to the clash, through the category's own features if possible.
    pub fn path_to_clash(&self, root: NodeId) -> Vec<FeatureId> {
        let search = |arcs: &FeatureWorkspace<'_>| {
            let (mut queue, mut seen) =
                (VecDeque::from([(root, Vec::new())]), FxHashSet::default());
            while let Some((node, path)) = queue.pop_front() {
                if self.sides.iter().any(|side| side.1 == Some(self.workspace.find(node))) {
                    return Some(path);
                }
                if seen.insert(arcs.find(node)) {
                    let onward = |feature| [&path[..], &[feature]].concat();
                    queue.extend(arcs.features(node).iter().map(|arc| (arc.1, onward(arc.0))));
                }
            }
            None
        };
        search(self.before).or_else(|| search(self.workspace)).unwrap_or_default()
    }

    /// If `path` leads just to an argument of the category `root`: which one, and of how many.
    pub fn sole_argument(&self, root: NodeId, path: &[FeatureId]) -> Option<(usize, usize)> {
        let [feature] = *path else { return None };
        self.argument((self.workspace.type_of(root), feature)).filter(|_| !self.is_list())
    }

    /// Names one `side`, which is at `path` in the category `root`.
    ///
    /// A clash inside a term is named as the whole term: `agr(p1, pl)`, and not "argument 1". Only
    /// the category's own arguments are left blank if they do not clash, as in `np(_, pl)`.
    pub fn value(&self, root: NodeId, path: &[FeatureId], (ty, node): ClashSide) -> ValueName {
        let (mut steps, mut here) = (Vec::new(), Some(root));
        for &feature in path {
            steps.push((here.map_or(TypeId::ANY, |node| self.workspace.type_of(node)), feature));
            here = here.and_then(|node| self.workspace.value(node, feature));
        }
        // The last steps stay inside one list or term, and the text of the value shows them.
        let is_inside = |step: &&PathStep| match self.is_list() {
            true => **step == (TypeId::CONS, FeatureId::REST),
            false => self.argument(**step).is_some(),
        };
        let outside = steps.len() - steps.iter().rev().take_while(is_inside).count();
        let feature = self.feature(&steps[..outside]);
        if self.is_list() {
            return ValueName { feature, text: self.list(ty, node, steps.len() - outside) };
        }
        let mut text = self.term(ty, node, DEEPEST_ARGUMENT);
        for index in (outside..steps.len()).rev() {
            let around = path[..index].iter().try_fold(root, |at, &it| self.before.value(at, it));
            let mut arguments =
                self.arguments(steps[index].0, around.filter(|_| index > 0), DEEPEST_ARGUMENT);
            if let Some((number, _)) = self.argument(steps[index])
                && let Some(argument) = arguments.get_mut(number.wrapping_sub(1))
            {
                *argument = text;
            }
            text = format!("{}({})", self.name(steps[index].0), arguments.join(", "));
        }
        ValueName { feature, text: format!("`{}`", brief(&text)) }
    }

    fn is_list(&self) -> bool {
        self.sides.iter().any(|side| matches!(side.0, TypeId::NIL | TypeId::CONS))
    }

    fn name(&self, ty: TypeId) -> String {
        self.workspace.types.name(ty, self.vocabulary)
    }

    fn arity(&self, ty: TypeId) -> Option<usize> {
        (ty.index() < self.vocabulary.type_count()).then(|| self.vocabulary.arity(ty))?
    }

    /// Which argument of a term the step leads to, from 1, and of how many.
    fn argument(&self, (ty, feature): PathStep) -> Option<(usize, usize)> {
        Some((self.vocabulary.feature(feature).parse().ok()?, self.arity(ty)?))
    }

    /// A value of the type `ty`, with its arguments if it is a term.
    fn term(&self, ty: TypeId, node: Option<NodeId>, depth: usize) -> String {
        match self.arity(ty) {
            Some(_) => format!("{}({})", self.name(ty), self.arguments(ty, node, depth).join(", ")),
            None => self.name(ty),
        }
    }

    /// The arguments of a term, as it had them before the clash. A list among them is `_`.
    fn arguments(&self, ty: TypeId, node: Option<NodeId>, depth: usize) -> Vec<String> {
        let mut arguments = vec!["_".to_owned(); self.arity(ty).unwrap_or(0)];
        let Some(node) = node.filter(|_| depth > 0) else { return arguments };
        let workspace = if node.index() < self.before.len() { self.before } else { self.workspace };
        for &(feature, value) in workspace.features(node) {
            let own = workspace.type_of(value);
            if let Some((number, _)) = self.argument((ty, feature))
                && let Some(argument) = arguments.get_mut(number.wrapping_sub(1))
                && !matches!(own, TypeId::NIL | TypeId::CONS)
            {
                *argument = self.term(own, Some(value), depth - 1);
            }
        }
        arguments
    }

    /// Describes a list that has this value as its rest, after `before` members.
    fn list(&self, ty: TypeId, node: Option<NodeId>, before: usize) -> String {
        let first = node.and_then(|node| self.workspace.value(node, FeatureId::FIRST));
        let first = first.map(|first| self.workspace.type_of(first));
        let first = first.filter(|ty| !matches!(*ty, TypeId::ANY | TypeId::NIL | TypeId::CONS));
        match (ty, first.map(|ty| brief(&self.name(ty))), before) {
            (TypeId::NIL, _, 0) => "an empty list".to_owned(),
            (TypeId::NIL, ..) => format!("a list of {}", counted(before, "member")),
            (TypeId::CONS, Some(first), 0) => format!("a list that begins with `{first}`"),
            (TypeId::CONS, Some(first), _) => format!("a list that goes on with `{first}`"),
            (TypeId::CONS, None, _) => {
                format!("a list of at least {}", counted(before + 1, "member"))
            }
            (_, _, 0) => format!("`{}`", brief(&self.term(ty, node, 1))),
            _ => format!("a list that ends in `{}`", brief(&self.term(ty, node, 1))),
        }
    }

    /// A path in words, from the inside out: "`case` of member 2 of `comps`".
    fn feature(&self, path: &[PathStep]) -> Option<String> {
        let (mut parts, mut members) = (Vec::new(), 1);
        let is_plain = |step: &PathStep| {
            !matches!(step, (TypeId::CONS, FeatureId::FIRST | FeatureId::REST))
                && self.argument(*step).is_none()
        };
        for run in path.chunk_by(|a, b| is_plain(a) && is_plain(b)) {
            match (run[0], self.argument(run[0])) {
                ((TypeId::CONS, FeatureId::REST), _) => members += 1,
                ((TypeId::CONS, FeatureId::FIRST), _) => {
                    parts.push(format!("member {}", std::mem::replace(&mut members, 1)));
                }
                (_, Some((number, _))) => parts.push(format!("argument {number}")),
                _ => {
                    let names = run.iter().map(|step| self.vocabulary.feature(step.1));
                    parts.push(format!("`{}`", brief(&Vec::from_iter(names).join("."))));
                }
            }
        }
        parts.reverse();
        (!parts.is_empty()).then(|| parts.join(" of "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;
    use crate::grammar::features::{Bindings, Failure};

    /// The place where two categories clash, and their values in alphabetical order.
    fn named(one: &str, other: &str) -> String {
        let text = format!("start(s)\n{one} -> \"a\"\n{other} -> \"b\"");
        let grammar = lower_text("g", &text).analysed;
        let mut workspace = FeatureWorkspace::new(&grammar.signature);
        let [a, b] = [0, 1].map(|entry| {
            workspace
                .build(&grammar.model.entries[entry].category, &mut Bindings::default())
                .unwrap()
        });
        let before = workspace.clone();
        let Err(Failure::Clash { node, other, other_node }) = workspace.unify(a, b) else {
            panic!("they unify")
        };
        let sides = [(workspace.type_of(node), Some(node)), (other, other_node)];
        let namer = Namer::new(&before, &workspace, &grammar.model.vocabulary, sides);
        let path = namer.path_to_clash(a);
        let [a, b] = [(a, sides[0]), (b, sides[1])].map(|(root, it)| namer.value(root, &path, it));
        let mut texts = [a.text, b.text];
        texts.sort();
        format!("{}: {}", a.feature.unwrap_or_default(), texts.join(" / "))
    }

    #[test]
    fn an_argument_is_shown_in_its_term() {
        assert_eq!(named("np(acc, sg)", "np(acc, pl)"), ": `np(_, pl)` / `np(_, sg)`");
        assert_eq!(named("v[f.g: fin(a)]", "v[f.g: fin(b)]"), "`f.g`: `fin(a)` / `fin(b)`");
        assert_eq!(named("v[f: fin(a)]", "v[f: inf]"), "`f`: `fin(a)` / `inf`");
        assert_eq!(named("v[f: t(a, c)]", "v[f: t(b, c)]"), "`f`: `t(a, c)` / `t(b, c)`");
    }

    #[test]
    fn a_list_has_members_and_no_cons() {
        assert_eq!(
            named("v[c: <np, np[case: acc]>]", "v[c: <np, np[case: dat]>]"),
            "`case` of member 2 of `c`: `acc` / `dat`"
        );
        assert_eq!(
            named("v[c: <np>]", "v[c: <np, pp>]"),
            "`c`: a list of 1 member / a list that goes on with `pp`"
        );
    }
}
