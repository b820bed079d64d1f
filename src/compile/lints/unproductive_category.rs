//! `unproductive-category`: a category that derives no string.

use super::definition::{Definition, RulePart};
use super::explanation::CodeExplanation;
use super::providers::Providers;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Components, Groups};
use crate::grammar::model::TypeId;

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A category derives no string of words.",
    text: "\
Each of its rules needs the category itself again, directly or through others, so a tree for it
never reaches the words. Add the rule or entry that ends the recursion. Categories that fail only
because they need this one are not reported.",
    example: "start(nom)\nnom -> adj, nom\nadj -> \"old\"\n",
    repair: "start(nom)\nnom -> adj, nom\nnom -> \"dog\"\nadj -> \"old\"\n",
};

/// At most this many of a category's rules are marked, so that the message stays short.
const MOST_RULES: usize = 4;

/// Which types are known to derive a string.
struct Productivity<'g> {
    providers: &'g Providers<'g>,
    is_productive: Vec<bool>,
    /// Whether a daughter of this type can be filled.
    is_filled: Vec<bool>,
    /// For each defined type, the types of daughter that it fills.
    fills: Groups<TypeId>,
    /// For each type of daughter, the rules that need it. A rule that needs it twice is listed
    /// twice.
    needed_by: Groups<u32>,
    /// For each rule, how many daughters are not filled yet.
    waiting: Vec<u32>,
}

impl<'g> Productivity<'g> {
    fn new(providers: &'g Providers<'g>) -> Self {
        let (model, count) = (&providers.lowered.analysed.model, providers.len());
        let all = (0..count as u32).map(TypeId);
        // A daughter that is undefined, or whose rule has an error, is reported elsewhere. It
        // counts as filled here.
        let is_excused = |ty: TypeId| providers.is_excused(ty) || providers.fillers(ty).is_empty();
        let is_filled: Vec<_> = all.clone().map(is_excused).collect();
        let mut needs = Vec::new();
        let mut waiting = vec![0; Definition::rules(model).count()];
        for (rule, index) in Definition::rules(model).zip(0..) {
            let required =
                rule.parts().filter(RulePart::is_required).map(|part| providers.sought(part));
            for ty in required.filter(|ty| !is_filled[ty.index()]) {
                needs.push((ty.index(), index));
                waiting[index as usize] += 1;
            }
        }
        let fills = all.flat_map(|ty| providers.fillers(ty).iter().map(move |f| (f.index(), ty)));
        let mut this = Self {
            is_productive: vec![false; count],
            fills: Groups::new(count, fills),
            needed_by: Groups::new(count, needs.iter().copied()),
            providers,
            is_filled,
            waiting,
        };
        let complete =
            Definition::rules(model).zip(&this.waiting).filter(|(_, waiting)| **waiting == 0);
        let known = complete
            .map(|(rule, _)| rule)
            .chain(Definition::entries(model))
            .map(Definition::mother);
        let excused = providers.defined.iter().copied().filter(|&ty| providers.is_excused(ty));
        this.spread(known.map(|term| providers.kind_of(term)).chain(excused).collect());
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
                        pending.push(self.providers.kind_of(self.providers.get(rule).mother()));
                    }
                }
            }
        }
    }

    /// The daughters that keep a rule from deriving a string.
    fn unfilled(&self, rule: u32) -> impl Iterator<Item = (RulePart<'g>, TypeId)> {
        let daughters = self.providers.get(rule).parts();
        let required =
            daughters.filter(RulePart::is_required).map(|d| (d, self.providers.sought(d)));
        required.filter(|(_, ty)| !self.is_filled[ty.index()])
    }

    /// Whether each rule of `ty` has `ty` as a daughter, so that no other repair could help it.
    fn always_needs_itself(&self, ty: TypeId) -> bool {
        let rules = self.providers.rules(ty);
        rules.iter().all(|&rule| self.unfilled(rule).any(|(_, sought)| sought == ty))
    }

    /// The unproductive types, with causes first: a type comes after the types that it needs,
    /// unless those need it too.
    fn causes_first(&self) -> Vec<TypeId> {
        let mut edges = Vec::new();
        let providers = self.providers;
        let count = providers.len() as u32;
        // Node `n` is the defined type `n`, and node `count + n` is a daughter of that type.
        for &ty in providers.defined.iter().filter(|ty| !self.is_productive[ty.index()]) {
            let unfilled = providers.rules(ty).iter().flat_map(|&rule| self.unfilled(rule));
            edges.extend(unfilled.map(|(_, sought)| (ty.0, count + sought.0)));
            edges.extend(self.fills[ty.index()].iter().map(|sought| (count + sought.0, ty.0)));
        }
        if edges.is_empty() {
            return Vec::new();
        }
        let components = Components::new(2 * providers.len(), &edges);
        let in_order = (0..components.count).flat_map(|number| {
            let types =
                components.members[number].iter().filter(|&&n| n < count).map(|&n| TypeId(n));
            let mut types: Vec<_> = types.filter(|&ty| !providers.rules(ty).is_empty()).collect();
            types.sort_dyn_by_cached_key(|&ty| {
                (!self.always_needs_itself(ty), providers.first_place(ty))
            });
            types
        });
        in_order.collect()
    }
}

pub(super) fn check(providers: &Providers) -> Vec<Finding> {
    let vocabulary = &providers.lowered.analysed.model.vocabulary;
    let mut productivity = Productivity::new(providers);
    let mut findings = Vec::new();
    for ty in productivity.causes_first() {
        if productivity.is_productive[ty.index()] {
            continue;
        }
        let name = vocabulary.type_text(ty);
        let message = format!("`{name}` derives no string of words");
        let label = "none of its rules ever comes to an end";
        let mut finding = Finding::new(
            DiagnosticCode::UnproductiveCategory,
            message,
            providers.first_place(ty),
            label,
        );
        for &rule in providers.rules(ty).iter().take(MOST_RULES) {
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
