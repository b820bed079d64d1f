//! Finds rules that give the same tree in NLTK.
//!
//! NLTK fills in a rule's variables and then counts equal trees once. So beside
//! `NP[NUM=?n] -> N[NUM=?n]`, the rule `NP[NUM=pl] -> N[NUM=pl]` adds no parse there, provided that
//! every `N` has a number. Here it would add one. Such a rule is left out, and where two rules
//! share only some trees, the import warns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::changed;
use super::nltk::{NltkRule, NltkSymbol, NltkValue, feature};
use crate::base::diagnostic::Finding;

/// What the variables of one rule stand for in another.
type VariableMap<'g> = FxHashMap<&'g str, &'g NltkValue<'g>>;

/// Omits each rule that only repeats the trees of another, and warns of those that overlap.
pub(super) fn omit_covered(rules: &mut [&mut NltkRule<'_>], findings: &mut Vec<Finding>) {
    let covered = find(&rules.iter().map(|rule| &**rule).collect::<Vec<_>>(), findings);
    covered
        .into_iter()
        .for_each(|index| rules[index].omitted = Some("another rule gives the same trees"));
}

fn find<'g>(rules: &[&'g NltkRule<'g>], findings: &mut Vec<Finding>) -> FxHashSet<usize> {
    let mut alike: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    // For each name, the features that all its mothers give an atom.
    let mut given: FxHashMap<Option<&str>, Vec<&str>> = FxHashMap::default();
    for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.omitted.is_none()) {
        let atoms =
            rule.mother.features().iter().filter(|(_, value)| matches!(value, NltkValue::Atom(_)));
        let atoms: Vec<&str> = atoms.map(|(name, _)| name.as_ref()).collect();
        given
            .entry(rule.mother.name())
            .and_modify(|common| common.retain(|name| atoms.contains(name)))
            .or_insert(atoms);
        // Only a daughter can fill in a variable, so entries need not be compared.
        if rule.nonterminals().count() > 1 && !rule.has_lost_value {
            alike.entry((rule.skeleton(), &rule.meaning)).or_default().push(index);
        }
    }
    // A mother without a name unifies with any daughter, so it has to give the feature too.
    let is_given = |daughter: Option<&str>, feature: &str| {
        let has = |name| given.get(&name).is_none_or(|common| common.contains(&feature));
        daughter.is_some() && has(daughter) && has(None)
    };

    let mut covered = FxHashSet::default();
    for group in alike.values().filter(|group| group.len() > 1) {
        for general in group.iter().map(|&index| rules[index]) {
            let filled = general.filled_variables(is_given);
            if !filled.is_empty() {
                covered
                    .extend(group.iter().filter(|&&index| rules[index].repeats(general, &filled)));
            }
        }
        let kept: Vec<_> =
            group.iter().filter(|i| !covered.contains(*i)).map(|&i| rules[i]).collect();
        for (place, later) in kept.iter().enumerate() {
            let Some(earlier) = kept[..place].iter().find(|rule| rule.overlaps(later)) else {
                continue;
            };
            let message = "two rules can give one tree, which counts once in NLTK and twice here";
            let finding = changed(message, later.at, "this rule").label(earlier.at, "and this one");
            findings.push(finding.help("the sentences and their meanings are the same; to count as NLTK does, narrow one of the two"));
        }
    }
    covered
}

impl<'g> NltkRule<'g> {
    /// The variables that some daughter always binds to an atom.
    fn filled_variables(
        &'g self,
        is_given: impl Fn(Option<&'g str>, &'g str) -> bool,
    ) -> Vec<&'g str> {
        let mut filled = Vec::new();
        for daughter in self.daughters.iter().filter_map(NltkSymbol::nonterminal) {
            for (feature, value) in daughter.features() {
                if let NltkValue::Variable(variable) = value
                    && is_given(daughter.name(), feature)
                {
                    filled.push(variable.as_ref());
                }
            }
        }
        filled
    }

    /// Whether the two rules differ as they are written, but become equal for some values that
    /// daughters could give to their variables.
    fn overlaps(&'g self, other: &'g Self) -> bool {
        let mut substitution = Substitution { rules: [self, other], values: FxHashMap::default() };
        let mut pairs = self.nonterminals().zip(other.nonterminals());
        pairs.all(|(a, b)| substitution.equate((0, a), (1, b))) && !self.is_renaming(other)
    }

    fn is_renaming(&'g self, other: &'g Self) -> bool {
        [(self, other), (other, self)].into_iter().all(|(general, special)| {
            let mut bindings = VariableMap::default();
            general
                .nonterminals()
                .zip(special.nonterminals())
                .all(|(a, b)| binds(a, b, &mut bindings))
        })
    }

    /// Whether this is `general` with atoms for some of `filled`, and its other variables renamed.
    fn repeats(&'g self, general: &'g Self, filled: &[&str]) -> bool {
        let mut bindings = VariableMap::default();
        let mut pairs = general.nonterminals().zip(self.nonterminals());
        let is_instance = pairs.all(|(a, b)| binds(a, b, &mut bindings));
        let mut renamed = FxHashSet::default();
        is_instance
            && bindings.iter().all(|(variable, value)| match value {
                NltkValue::Variable(other) => renamed.insert(other),
                _ => filled.contains(variable),
            })
            && renamed.len() < bindings.len()
    }
}

/// Whether `special` is `general` with an atom or a variable for each variable.
fn binds<'g>(
    general: &'g NltkValue<'g>,
    special: &'g NltkValue<'g>,
    bindings: &mut VariableMap<'g>,
) -> bool {
    match (general, special) {
        (NltkValue::Variable(variable), _) => {
            match (*bindings.entry(variable).or_insert(special), special) {
                (NltkValue::Atom(a), NltkValue::Atom(b)) => a == b,
                (NltkValue::Variable(a), NltkValue::Variable(b)) => a == b,
                _ => false,
            }
        }
        (NltkValue::Atom(a), NltkValue::Atom(b)) => a == b,
        (NltkValue::Structure(a), NltkValue::Structure(b)) => {
            a.len() == b.len()
                && a.iter().all(|(name, a)| feature(b, name).is_some_and(|b| binds(a, b, bindings)))
        }
        (NltkValue::List(a), NltkValue::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| binds(a, b, bindings))
        }
        _ => false,
    }
}

/// A value, with 0 or 1 for which of two rules it belongs to. The two may use the same variable
/// names.
type ValueOfRule<'g> = (usize, &'g NltkValue<'g>);

/// Values for the variables of two rules.
struct Substitution<'g> {
    rules: [&'g NltkRule<'g>; 2],
    values: FxHashMap<(usize, &'g str), ValueOfRule<'g>>,
}

impl<'g> Substitution<'g> {
    /// Fills in variables so that the two are equal, feature for feature, if that can be done.
    fn equate(&mut self, a: ValueOfRule<'g>, b: ValueOfRule<'g>) -> bool {
        match [a, b].map(|value| self.filled(value)) {
            [a, b] if a == b => true,
            [(own, NltkValue::Variable(name)), other]
            | [other, (own, NltkValue::Variable(name))] => {
                let mut daughters = self.rules[own].nonterminals().skip(1);
                let is_fillable =
                    daughters.any(|daughter| daughter.variables().contains(&name.as_ref()));
                // A value with variables inside could make the substitution cyclic. It is assumed
                // to unify, and is not recorded.
                if matches!(other.1, NltkValue::Variable(_)) || other.1.variables().is_empty() {
                    self.values.insert((own, name), other);
                }
                is_fillable || matches!(other.1, NltkValue::Variable(_))
            }
            [(i, NltkValue::Structure(a)), (j, NltkValue::Structure(b))] => {
                a.len() == b.len()
                    && a.iter().all(|(name, a)| {
                        feature(b, name).is_some_and(|b| self.equate((i, a), (j, b)))
                    })
            }
            [(i, NltkValue::List(a)), (j, NltkValue::List(b))] => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.equate((i, a), (j, b)))
            }
            [a, b] => a.1 == b.1,
        }
    }

    fn filled(&self, mut value: ValueOfRule<'g>) -> ValueOfRule<'g> {
        while let NltkValue::Variable(name) = value.1
            && let Some(&next) = self.values.get(&(value.0, name.as_ref()))
        {
            value = next;
        }
        value
    }
}
