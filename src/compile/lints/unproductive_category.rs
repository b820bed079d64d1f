//! `unproductive-category`: a category that derives no string.

use super::Inventory;
use super::definition::{Definition, Part};
use crate::base::diagnostic::{Code, Finding};
use crate::compile::analysis::{Components, Groups};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Model, TypeId};

pub(super) const EXPLANATION: super::explain::Explanation = super::explain::Explanation {
    summary: "A category derives no string of words.",
    text: "\
Each of its rules needs the category itself again, directly or through others, so a tree for it
never reaches the words. Add the rule or entry that ends the recursion. Categories that fail only
because they need this one are not reported.",
    example: "start(nom)\nnom -> adj, nom\nadj -> \"old\"\n",
    repair: "start(nom)\nnom -> adj, nom\nnom -> \"dog\"\nadj -> \"old\"\n",
};

/// How many of a category's rules are marked.
const MOST_RULES: usize = 4;

/// Which types are known to derive a string.
struct Productivity<'g> {
    model: &'g Model,
    inventory: &'g Inventory,
    is_productive: Vec<bool>,
    /// Whether a daughter of this type can be filled.
    is_filled: Vec<bool>,
    /// For each defined type, the types of daughter that it fills.
    fills: Groups<TypeId>,
    /// For each type of daughter, the rules that need it, each as often as it does.
    needed_by: Groups<u32>,
    /// For each rule, how many daughters are not filled yet.
    waiting: Vec<u32>,
}

impl<'g> Productivity<'g> {
    fn new(model: &'g Model, inventory: &'g Inventory) -> Self {
        let count = inventory.len();
        let all = (0..count as u32).map(TypeId);
        // What is undefined or broken has a diagnostic of its own.
        let is_excused =
            |ty: TypeId| inventory.excused[ty.index()] || inventory.fillers[ty.index()].is_empty();
        let is_filled: Vec<_> = all.clone().map(is_excused).collect();
        let mut needs = Vec::new();
        let mut waiting = vec![0; Definition::rules(model).count()];
        for (rule, index) in Definition::rules(model).zip(0..) {
            let required =
                rule.parts().filter(Part::is_required).map(|part| inventory.sought(part));
            for ty in required.filter(|ty| !is_filled[ty.index()]) {
                needs.push((ty.index(), index));
                waiting[index as usize] += 1;
            }
        }
        let fills =
            all.flat_map(|ty| inventory.fillers[ty.index()].iter().map(move |f| (f.index(), ty)));
        let mut this = Self {
            is_productive: vec![false; count],
            fills: Groups::new(count, fills),
            needed_by: Groups::new(count, needs.iter().copied()),
            model,
            inventory,
            is_filled,
            waiting,
        };
        let complete =
            Definition::rules(model).zip(&this.waiting).filter(|(_, waiting)| **waiting == 0);
        let known = complete
            .map(|(rule, _)| rule)
            .chain(Definition::entries(model))
            .map(Definition::mother);
        let excused = inventory.defined.iter().copied().filter(|ty| inventory.excused[ty.index()]);
        this.spread(known.map(|term| inventory.kind_of(term)).chain(excused).collect());
        this
    }

    /// Takes the `pending` types to be productive, with all that follows from it.
    fn spread(&mut self, mut pending: Vec<TypeId>) {
        while let Some(ty) = pending.pop() {
            if std::mem::replace(&mut self.is_productive[ty.index()], true) {
                continue;
            }
            for sought in &self.fills[ty.index()] {
                if std::mem::replace(&mut self.is_filled[sought.index()], true) {
                    continue;
                }
                for &rule in &self.needed_by[sought.index()] {
                    self.waiting[rule as usize] -= 1;
                    if self.waiting[rule as usize] == 0 {
                        pending.push(
                            self.inventory.kind_of(Definition::numbered(self.model, rule).mother()),
                        );
                    }
                }
            }
        }
    }

    /// The daughters that keep a rule from deriving a string.
    fn unfilled(&self, rule: u32) -> impl Iterator<Item = (Part<'g>, TypeId)> {
        let daughters = Definition::numbered(self.model, rule).parts();
        let required = daughters.filter(Part::is_required).map(|d| (d, self.inventory.sought(d)));
        required.filter(|(_, ty)| !self.is_filled[ty.index()])
    }

    /// Whether each rule of `ty` has `ty` as a daughter, so that no other repair could help it.
    fn always_needs_itself(&self, ty: TypeId) -> bool {
        let rules = &self.inventory.rules[ty.index()];
        rules.iter().all(|&rule| self.unfilled(rule).any(|(_, sought)| sought == ty))
    }

    /// The unproductive types, each after those that it needs and that do not need it.
    fn causes_first(&self) -> Vec<TypeId> {
        let mut edges = Vec::new();
        let inventory = self.inventory;
        let count = inventory.len() as u32;
        // Node `n` is the defined type `n`, and node `count + n` is a daughter of that type.
        for ty in inventory.defined.iter().filter(|ty| !self.is_productive[ty.index()]) {
            let unfilled = inventory.rules[ty.index()].iter().flat_map(|&rule| self.unfilled(rule));
            edges.extend(unfilled.map(|(_, sought)| (ty.0, count + sought.0)));
            edges.extend(self.fills[ty.index()].iter().map(|sought| (count + sought.0, ty.0)));
        }
        if edges.is_empty() {
            return Vec::new();
        }
        let components = Components::new(2 * inventory.len(), &edges);
        let in_order = (0..components.count).flat_map(|number| {
            let types =
                components.members[number].iter().filter(|&&n| n < count).map(|&n| TypeId(n));
            let mut types: Vec<_> =
                types.filter(|ty| !inventory.rules[ty.index()].is_empty()).collect();
            types.sort_by_cached_key(|&ty| {
                (!self.always_needs_itself(ty), inventory.definition(ty))
            });
            types
        });
        in_order.collect()
    }
}

pub(super) fn check(lowered: &Lowered, inventory: &Inventory) -> Vec<Finding> {
    let vocabulary = &lowered.analysed.model.vocabulary;
    let mut productivity = Productivity::new(&lowered.analysed.model, inventory);
    let mut findings = Vec::new();
    for ty in productivity.causes_first() {
        if productivity.is_productive[ty.index()] {
            continue;
        }
        let name = vocabulary.type_text(ty);
        let message = format!("`{name}` derives no string of words");
        let label = "none of its rules ever comes to an end";
        let mut finding =
            Finding::new(Code::UnproductiveCategory, message, inventory.definition(ty), label);
        for &rule in inventory.rules[ty.index()].iter().take(MOST_RULES) {
            let unfilled = productivity.unfilled(rule).min_by_key(|&(_, sought)| sought != ty);
            if let Some((daughter, sought)) = unfilled {
                let label = match vocabulary.type_text(sought) {
                    _ if sought == ty => format!("this rule needs another `{name}`"),
                    other => format!("this rule needs `{other}`, which has the same fault"),
                };
                finding = finding.label(daughter.at, label);
            }
        }
        findings.push(
            finding.help(format!("add an entry for `{name}`, or a rule that ends the recursion")),
        );
        productivity.spread(vec![ty]);
    }
    findings
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    #[test]
    fn a_circle_is_reported_once() {
        snapshot("unproductive-circle", "start(s)\ns -> np\nnp -> \"the\", pp\npp -> \"of\", np\n");
    }

    #[test]
    fn the_cause_is_reported_and_not_what_needs_it() {
        let text = "start(s)\ns -> np, x\nnp -> \"a\", nom\nnom -> nom, np\nx -> \"b\", x\n";
        assert_eq!(raised(text), [(4, "unproductive-category"), (5, "unproductive-category")]);
    }

    #[test]
    fn a_daughter_that_may_be_left_out_ends_a_recursion() {
        assert_eq!(raised("start(s)\ns -> \"a\", s?\n"), []);
        assert_eq!(raised("start(s)\ns -> \"a\", s+\n"), [(2, "unproductive-category")]);
    }

    #[test]
    fn a_broken_entry_would_have_ended_it() {
        assert_eq!(raised("start(s)\ns -> \"a\", s\ns -> \"b\n"), [(3, "syntax")]);
    }
}
