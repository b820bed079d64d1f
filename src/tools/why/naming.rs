//! A path and its two values in the author's names. Lists and terms are named as they are written,
//! and not by the types and features that stand for them.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::base::wording::{brief, counted};
use crate::grammar::features::{NodeId, Workspace};
use crate::grammar::model::{FeatureId, TypeId, Vocabulary};

/// A feature, after the type of the node that has it.
type Step = (TypeId, FeatureId);

pub(super) struct Place {
    /// "`agr.num`", "`case` of member 1 of `comps`". A category's own type and arguments need none.
    pub feature: Option<String>,
    /// If the values are an argument of the category: which one, from 1, and of how many.
    pub argument: Option<(usize, usize)>,
    /// The length of the path.
    pub depth: usize,
    /// The values: "`sg`", "`fin(3sg)`", "an empty list".
    pub texts: [String; 2],
}

/// A shortest path from `root` to one of `ends`.
fn path(workspace: &Workspace<'_>, root: NodeId, ends: [Option<NodeId>; 2]) -> Vec<Step> {
    let (mut queue, mut seen) = (VecDeque::from([(root, Vec::new())]), FxHashSet::default());
    while let Some((node, path)) = queue.pop_front() {
        let node = workspace.find(node);
        if ends.contains(&Some(node)) {
            return path;
        }
        if seen.insert(node) {
            let onward = |feature| [&path[..], &[(workspace.type_of(node), feature)]].concat();
            queue.extend(workspace.features(node).iter().map(|arc| (arc.1, onward(arc.0))));
        }
    }
    Vec::new()
}

struct Names<'a, 'g> {
    workspace: &'a Workspace<'g>,
    vocabulary: &'a Vocabulary,
}

/// Names the place under `category` where the two `sides` clash, each a type with its node if any.
pub(super) fn place(
    workspace: &Workspace<'_>,
    vocabulary: &Vocabulary,
    category: NodeId,
    sides: [(TypeId, Option<NodeId>); 2],
) -> Place {
    let (names, path) =
        (Names { workspace, vocabulary }, path(workspace, category, sides.map(|side| side.1)));
    let is_list = sides.iter().any(|side| matches!(side.0, TypeId::NIL | TypeId::CONS));
    let shows = |step: &&Step| match is_list {
        true => **step == (TypeId::CONS, FeatureId::REST),
        false => names.argument(**step).is_some(),
    };
    let (named, shown) = path.split_at(path.len() - path.iter().rev().take_while(shows).count());
    let texts = sides.map(|(ty, node)| match is_list {
        true => names.list(ty, node, shown.len()),
        false => names.term(ty, node, shown),
    });
    let argument = match path[..] {
        [step] if !is_list => names.argument(step),
        _ => None,
    };
    Place { feature: names.feature(named), argument, depth: path.len(), texts }
}

impl Names<'_, '_> {
    fn name(&self, ty: TypeId) -> String {
        self.workspace.types.name(ty, self.vocabulary)
    }

    fn arity(&self, ty: TypeId) -> Option<usize> {
        (ty.index() < self.vocabulary.type_count()).then(|| self.vocabulary.arity(ty))?
    }

    /// Which argument of a term the step leads to, from 1, and of how many.
    fn argument(&self, (ty, feature): Step) -> Option<(usize, usize)> {
        Some((self.vocabulary.feature(feature).parse().ok()?, self.arity(ty)?))
    }

    /// The value inside the terms that `around` leads through.
    fn term(&self, ty: TypeId, node: Option<NodeId>, around: &[Step]) -> String {
        let write = |ty, argument: &dyn Fn(usize) -> Option<String>| match self.arity(ty) {
            Some(arity) => {
                let arguments = (1..=arity).map(|n| argument(n).unwrap_or_else(|| "_".to_owned()));
                format!("{}({})", self.name(ty), Vec::from_iter(arguments).join(", "))
            }
            None => self.name(ty),
        };
        let own = write(ty, &|number| {
            let mut arcs = self.workspace.features(node?).iter();
            let arc = arcs.find(|arc| self.argument((ty, arc.0)).is_some_and(|a| a.0 == number))?;
            let ty = self.workspace.type_of(arc.1);
            (!matches!(ty, TypeId::NIL | TypeId::CONS)).then(|| self.name(ty))
        });
        let text = around.iter().rev().fold(own, |inner, &step| {
            write(step.0, &|n| (self.argument(step)?.0 == n).then(|| inner.clone()))
        });
        format!("`{}`", brief(&text))
    }

    /// A list that has the value as its rest, after so many members.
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
            (_, _, 0) => self.term(ty, node, &[]),
            _ => format!("a list that ends in {}", self.term(ty, node, &[])),
        }
    }

    fn feature(&self, path: &[Step]) -> Option<String> {
        let (mut parts, mut members) = (Vec::new(), 1);
        let is_plain = |step: &Step| {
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
        let mut workspace = Workspace::new(&grammar.signature);
        let [a, b] = [0, 1].map(|entry| {
            workspace
                .build(&grammar.model.entries[entry].category, &mut Bindings::default())
                .unwrap()
        });
        let Err(Failure::Clash { node, other, other_node }) = workspace.unify(a, b) else {
            panic!("they unify")
        };
        let sides = [(workspace.type_of(node), Some(node)), (other, other_node)];
        let mut place = place(&workspace, &grammar.model.vocabulary, a, sides);
        place.texts.sort();
        format!("{}: {}", place.feature.unwrap_or_default(), place.texts.join(" / "))
    }

    #[test]
    fn an_argument_is_shown_in_its_term() {
        assert_eq!(named("np(acc, sg)", "np(acc, pl)"), ": `np(_, pl)` / `np(_, sg)`");
        assert_eq!(named("v[f.g: fin(a)]", "v[f.g: fin(b)]"), "`f.g`: `fin(a)` / `fin(b)`");
        assert_eq!(named("v[f: fin(a)]", "v[f: inf]"), "`f`: `fin(a)` / `inf`");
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
