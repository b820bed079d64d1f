//! `unused-category`: a category that cannot be reached from the start.

use rustc_hash::FxHashMap;

use super::inventory::named_like;
use super::{Definition, Inventory};
use crate::base::diagnostic::{Code, Finding};
use crate::base::wording::listed;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Model, TypeId};

pub(super) const EXPLANATION: super::explain::Explanation = super::explain::Explanation {
    summary: "A category cannot be reached from the start category.",
    text: "\
No chain of rules leads from the start category to this one, so no parse uses its rules and
entries. Make it a daughter somewhere, or remove it. Categories that only an unused one leads to
are listed with it, and not reported themselves.",
    example: "start(np)\nnp -> det, noun\ndet -> \"the\"\nnoun -> \"dog\"\nadj -> \"old\"\n",
    repair: "start(np)\nnp -> det, adj*, noun\ndet -> \"the\"\nnoun -> \"dog\"\nadj -> \"old\"\n",
};

/// A depth-first walk down the rules, which visits nothing twice.
#[derive(Clone)]
struct Walk<'g> {
    model: &'g Model,
    inventory: &'g Inventory,
    sought: Vec<bool>,
    reached: Vec<bool>,
}

impl Walk<'_> {
    /// Marks the defined types in `pending` and all below them, and gives those that are new.
    fn descend(&mut self, mut pending: Vec<TypeId>) -> Vec<TypeId> {
        let mut found = Vec::new();
        while let Some(ty) = pending.pop() {
            if std::mem::replace(&mut self.reached[ty.index()], true) {
                continue;
            }
            found.push(ty);
            let rules = self.inventory.rules[ty.index()].iter();
            let parts = rules.flat_map(|&rule| Definition::numbered(self.model, rule).parts());
            for sought in parts.map(|part| self.inventory.sought(part)).rev() {
                if !std::mem::replace(&mut self.sought[sought.index()], true) {
                    pending.extend(&self.inventory.fillers[sought.index()]);
                }
            }
        }
        found
    }
}

/// For each type, whether the start category leads to it.
pub(super) fn reached(lowered: &Lowered, inventory: &Inventory) -> Vec<bool> {
    let (model, unmarked) = (&lowered.analysed.model, vec![false; inventory.len()]);
    let mut walk = Walk { model, inventory, sought: unmarked.clone(), reached: unmarked };
    walk.descend(inventory.fillers[inventory.kind_of(&model.start.category).index()].to_vec());
    walk.reached
}

/// `meant` are the types that a misspelt name was probably meant to use. `passed` are those that a
/// daughter without a type can have, if that is known.
pub(super) fn check(
    lowered: &Lowered,
    inventory: &Inventory,
    meant: &[TypeId],
    passed: Option<&[TypeId]>,
) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    let vocabulary = &model.vocabulary;
    let start = inventory.kind_of(&model.start.category);
    let is_startless =
        inventory.fillers[start.index()].is_empty() && !inventory.excused[start.index()];
    if lowered.leftovers.start_missing || lowered.leftovers.types_broken || is_startless {
        return Vec::new();
    }
    let mentioned = named_like(lowered, &lowered.leftovers.mentioned);
    let mentioned = (0..inventory.len() as u32).map(TypeId).filter(|ty| mentioned[ty.index()]);
    let used = mentioned.chain(meant.iter().copied()).chain([start]);
    let unmarked = vec![false; inventory.len()];
    let mut walk = Walk { model, inventory, sought: unmarked.clone(), reached: unmarked };
    let used = used.chain(passed.into_iter().flatten().copied());
    walk.sought[TypeId::ANY.index()] = passed.is_some();
    walk.descend(
        used.flat_map(|ty| &inventory.fillers[inventory.kind(ty).index()]).copied().collect(),
    );

    // What starts a walk cannot be reached from an earlier start, so going through the starts
    // backwards leaves just those that nothing else leads to.
    let mut trial = walk.clone();
    let mut tops = inventory.defined.clone();
    tops.retain(|&ty| !trial.descend(vec![ty]).is_empty());
    let used = inventory.defined.iter().filter(|ty| walk.reached[ty.index()]);
    let by_name: FxHashMap<_, _> = match tops[..] {
        [] => FxHashMap::default(),
        _ => used.map(|&ty| (vocabulary.type_name(ty), ty)).collect(),
    };
    let report = |&ty: &TypeId| {
        let below = walk.descend(vec![ty]);
        let (_, below) = below.split_first()?;
        let (name, start) = (vocabulary.type_text(ty), vocabulary.type_text(start));
        let label = format!("no rule leads here from the start category `{start}`");
        let message = format!("`{name}` is never used");
        let finding = Finding::new(Code::UnusedCategory, message, inventory.definition(ty), label)
            .help(match by_name.get(vocabulary.type_name(ty)) {
                Some(&other) => format!(
                    "the number of arguments is part of a name; did you mean `{}`, which is used?",
                    vocabulary.type_text(other)
                ),
                None => format!("make `{name}` a daughter of a rule that is used, or remove it"),
            });
        Some(match below {
            [] => finding,
            _ => {
                let below = listed(below.iter().map(|&ty| vocabulary.type_text(ty)));
                finding.help(format!("what it leads to is unused as well: {below}"))
            }
        })
    };
    tops.iter().rev().filter_map(report).collect()
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    #[test]
    fn only_the_top_of_an_unused_part_is_reported() {
        snapshot("unused-part", "start(s)\ns -> \"a\"\np -> \"in\"\npp -> p, np\nnp -> \"it\"\n");
        let circle = "start(s)\ns -> \"a\"\na -> b, s\nb -> a, s\nb -> \"b\"\n";
        assert_eq!(raised(circle), [(3, "unused-category")]);
    }

    #[test]
    fn another_number_of_arguments_is_named() {
        snapshot("unused-arity", "start(n(_))\nn(nom) -> \"he\"\nn(nom, f) -> \"she\"\n");
    }

    #[test]
    fn a_sister_type_is_not_used_by_its_sister() {
        let text = "start(noun)\ntype noun, verb < sign\nnoun -> \"a\"\nverb -> \"b\"\n";
        assert_eq!(raised(text), [(4, "unused-category")]);
        assert_eq!(raised(&text.replace("start(noun)", "start(sign)")), []);
    }

    #[test]
    fn a_splice_uses_what_the_lists_have() {
        let text = "start(s)\ns -> v[a: ?l], ..?l\nv[a: <n>] -> \"a\"\nn -> \"b\"\npp -> \"c\"\n";
        assert_eq!(raised(text), [(5, "unused-category")]);
        assert_eq!(raised(&text.replace("<n>", "<n, _>")), []);
        assert_eq!(raised(&text.replace("..?l", "..?l, [f: x]")), []);
        assert_eq!(raised("start(s)\ns -> v[a: ?l], ..?l\nv[a: <n>] -> \"a\"\nn -> \"b\"\n"), []);
    }

    #[test]
    fn without_a_start_nothing_is_unused() {
        assert_eq!(raised("s -> \"a\"\nt -> \"b\"\n"), [(1, "missing-start")]);
    }
}
