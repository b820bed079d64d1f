//! `singleton-variable`: a variable that is used once.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::definition::Definition;
use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Places, Sources};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::compile::analysis::reach::ConstraintScope;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Repeat, Term, TypeId, VarId, Vocabulary};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A variable is used only once.",
    text: "\
A variable makes two places share a value, so one that stands alone does nothing. Often its partner
is misspelt. A variable's scope is its rule, or its one constraint: a constraint does not see the
variables of its rule. A capitalised name that is a whole argument, as in `np(Nom)`, is a variable
too. Write `_` for a value that does not matter, or start the name with `_`, as in `?_case`.",
    example: "start(s)\ns -> np[num: ?n], vp[num: ?m]\nnp[num: sg] -> \"it\"\nvp[num: sg] -> \"runs\"\n",
    repair: "start(s)\ns -> np[num: ?n], vp[num: ?n]\nnp[num: sg] -> \"it\"\nvp[num: sg] -> \"runs\"\n",
};

/// What is known about a variable that occurs only once in its scope.
struct Singleton {
    is_in_constraint: bool,
    /// Another variable of the scope with nearly its name.
    near: Option<Location>,
    /// The only other variable that is alone in the scope.
    fellow: Option<Location>,
}

/// Collects the variables that occur once. A chain stands for many constraints, and a line of
/// entries for many entries, so one written variable may lie in several scopes. It is reported only
/// if it is alone in all of them.
struct SingletonFinder<'g> {
    vocabulary: &'g Vocabulary,
    singles: BTreeMap<Location, Singleton>,
    shared: FxHashSet<Location>,
}

impl<'g> SingletonFinder<'g> {
    fn scope(&mut self, terms: impl IntoIterator<Item = &'g Term>, is_in_constraint: bool) {
        let mut uses: Vec<(VarId, Location)> = Vec::new();
        for term in terms {
            term.walk(&mut |term| {
                if let Term::Variable(id, at) = term {
                    uses.push((*id, at.0));
                }
            });
        }
        uses.sort_dyn();
        uses.dedup();
        let (mut names, mut alone) = (None, Vec::new());
        for same in uses.chunk_by(|a, b| a.0 == b.0) {
            let name = self.vocabulary.variable(same[0].0);
            if same.len() > 1 && is_in_constraint {
                self.shared.extend(same.iter().map(|&(_, at)| at));
            } else if same.len() == 1 && !name.starts_with('_') {
                let all =
                    || Suggester::new(uses.iter().map(|&(id, _)| self.vocabulary.variable(id)));
                let near = names.get_or_insert_with(all).best(name);
                let near = uses.iter().find(|own| Some(self.vocabulary.variable(own.0)) == near);
                alone.push((same[0], near.copied()));
            }
        }
        for (index, &((id, at), near)) in alone.iter().enumerate() {
            // `?num` and `?nmu` are both alone because of one slip, so they get one warning. It
            // goes to the name that the grammar introduces later.
            if near.is_some_and(|near| id < near.0 && alone.contains(&(near, Some((id, at))))) {
                continue;
            }
            let fellow = (alone.len() == 2).then(|| alone[1 - index].0.1);
            let near = near.map(|own| own.1);
            self.singles.insert(at, Singleton { is_in_constraint, near, fellow });
        }
    }
}

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    let (singles, shared) = Default::default();
    let mut tally = SingletonFinder { vocabulary: &model.vocabulary, singles, shared };
    tally.scope([&model.start.category], false);
    ConstraintScope::all(model)
        .for_each(|(constraint, _)| tally.scope(constraint.descriptions(), true));
    Definition::all(model).for_each(|definition| tally.scope(definition.categories(), false));
    model.compactions.iter().for_each(|own| tally.scope([&own.description], false));
    model.types.iter().for_each(|declaration| tally.scope(&declaration.constraint, false));

    // The partner may be in the part of a statement that an error took away.
    let broken = Places::new(lowered.leftovers.broken.iter().copied());
    let singles =
        tally.singles.iter().filter(|(at, _)| !tally.shared.contains(at) && !broken.cover(**at));
    let daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
    let whole: FxHashSet<_> = daughters
        .filter_map(|daughter| match daughter.category()? {
            Term::Variable(_, at) if daughter.repeat == Repeat::Once => Some(at.0),
            _ => None,
        })
        .collect();
    let types = (0..model.vocabulary.type_count() as u32).map(TypeId);
    let types =
        LazyCell::new(|| types.map(|ty| model.vocabulary.type_name(ty)).collect::<FxHashSet<_>>());
    let is_type = |name: &str| types.contains(name);
    singles
        .map(|(&at, single)| report(&lowered.sources, at, single, whole.contains(&at), is_type))
        .collect()
}

/// `is_type` is whether the grammar has a category or a value of some name.
fn report(
    sources: &Sources,
    at: Location,
    single: &Singleton,
    is_daughter: bool,
    is_type: impl Fn(&str) -> bool,
) -> Finding {
    let written = sources.text(at);
    let message = format!("the variable `{written}` is used only once");
    let mut finding = Finding::new(
        DiagnosticCode::SingletonVariable,
        message,
        at,
        "this shares its value with nothing",
    );
    let is_value = is_type(written) || is_type(&written.to_lowercase());
    if let Some(there) = single.near.filter(|_| !is_value) {
        let near = sources.text(there);
        // A bare capital is a variable only as a whole argument.
        let near = if near.starts_with('?') { near.to_owned() } else { format!("?{near}") };
        return finding
            .label(there, "this one has nearly its name")
            .help(did_you_mean(written, &near))
            .fix(SuggestedFix::replace(format!("write `{near}`"), at, near));
    } else if let Some(fellow) = single.fellow.map(|at| sources.text(at)) {
        finding = finding
            .help(format!("`{fellow}` is alone too; if the two must agree, give them one name"));
    }
    if single.is_in_constraint {
        finding =
            finding.help("each constraint has its own variables, and shares none with its rule");
    }
    if is_daughter && let Some(name) = written.strip_prefix('?').filter(|name| is_type(name)) {
        finding = finding.fix(SuggestedFix::replace(
            "if it is an optional daughter, put the `?` last",
            at,
            format!("{name}?"),
        ));
    }
    if !written.starts_with('?') {
        let (quoted, lower) = (format!("\"{written}\""), written.to_lowercase());
        finding = finding.help(format!("a capitalised name is a variable where it is a whole argument; a value is written `{quoted}`"));
        if is_type(written) {
            finding = finding.fix(SuggestedFix::replace(
                "if it is a value, put it in quotes",
                at,
                quoted,
            ));
        } else if is_type(&lower) {
            finding = finding.fix(SuggestedFix::replace(
                format!("if it is a value, write `{lower}`"),
                at,
                lower,
            ));
        }
    }
    finding.fix(SuggestedFix::replace("if any value will do, write `_`", at, "_"))
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{assert_repairs, raised, snapshot};

    #[test]
    fn says_why_a_variable_may_be_alone() {
        snapshot(
            "singleton-variable",
            "start(s)\ns -> n(Nom), v[num: ?num, agr: ?num], v[num: ?nmu]; v[num: ?num] < n(_)\n\
             n(nom) -> \"it\"\nv -> \"runs\"\n",
        );
    }

    #[test]
    fn a_lone_daughter_may_be_an_optional_one() {
        snapshot("singleton-daughter", "start(s)\ns -> v, ?adv\nv -> \"runs\"\nadv -> \"fast\"\n");
    }

    #[test]
    fn a_misspelt_variable_and_its_partner_are_one_mistake() {
        let text = "start(s)\ns -> n[num: ?num], n[num: ?nmu]\nn[num: sg] -> \"a\"\n";
        assert_eq!(raised(text), [(2, "singleton-variable")]);
        assert_eq!(assert_repairs(text), [text.replace("nmu", "num")]);
    }

    #[test]
    fn one_place_is_reported_once() {
        assert_eq!(raised("start(n)\nn[f: ?x] -> \"a\" | \"b\"\n"), [(2, "singleton-variable")]);
    }

    #[test]
    fn chains_domains_and_underscores_are_no_mistake() {
        let text = "start(s)\ns -> a[f: ?x], b[f: ?_y], c; <{1}, a[g: ?x]>\na[g: ?x] < b < c[g: ?x]\n\
                    a -> \"a\"\nb -> \"b\"\nc[g: v] -> \"c\"\n";
        assert!(raised(text).iter().all(|&(_, code)| code == "unreachable-constraint"));
    }
}
