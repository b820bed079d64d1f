//! Rules whose every tree another rule gives too.
//!
//! NLTK fills in a rule's variables and then counts equal trees once. So beside
//! `NP[NUM=?n] -> N[NUM=?n]`, the rule `NP[NUM=pl] -> N[NUM=pl]` adds no parse there, provided that
//! every `N` has a number. Here it would add one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::nltk::{Item, Statement, Symbol, Text, Value, feature};
use super::sorts::type_name;

struct Rule<'g> {
    /// Its item, and which alternative of that it is.
    place: (usize, usize),
    mother: &'g Value<'g>,
    daughters: &'g [Symbol<'g>],
}

/// What the variables of one rule stand for in another.
type Bindings<'g> = FxHashMap<&'g str, &'g Value<'g>>;

/// The item and the alternative of each rule that only repeats the trees of a more general one.
pub(super) fn covered<'g>(items: &'g [Item<'g>]) -> FxHashSet<(usize, usize)> {
    let mut alike: FxHashMap<Vec<_>, Vec<Rule<'g>>> = FxHashMap::default();
    // For each name, the features that all its mothers give an atom.
    let mut given: FxHashMap<Option<&str>, Vec<&str>> = FxHashMap::default();
    for (index, item) in items.iter().enumerate() {
        let Some(Statement::Production(mother, alternatives)) = &item.statement else { continue };
        let atoms = features(mother).iter().filter(|(_, value)| matches!(value, Value::Atom(_)));
        let atoms: Vec<&str> = atoms.map(|(name, _)| name.as_ref()).collect();
        given
            .entry(name(mother))
            .and_modify(|common| common.retain(|name| atoms.contains(name)))
            .or_insert(atoms);
        for (own, daughters) in alternatives.iter().enumerate() {
            let names = daughters.iter().map(|symbol| symbol.nonterminal().and_then(name));
            let rule = Rule { place: (index, own), mother, daughters };
            alike.entry(names.chain([name(mother)]).collect()).or_default().push(rule);
        }
    }
    // A mother without a name can be any daughter.
    let is_given = |daughter: Option<&str>, feature: &str| {
        let has = |name| given.get(&name).is_none_or(|common| common.contains(&feature));
        daughter.is_some() && has(daughter) && has(None)
    };

    let mut covered = FxHashSet::default();
    for rules in alike.values().filter(|rules| rules.len() > 1) {
        for general in rules {
            let filled = general.filled_variables(is_given);
            if !filled.is_empty() {
                let repeating = rules.iter().filter(|rule| rule.repeats(general, &filled));
                covered.extend(repeating.map(|rule| rule.place));
            }
        }
    }
    covered
}

impl<'g> Rule<'g> {
    /// The variables that some daughter always binds to an atom.
    fn filled_variables(
        &self,
        is_given: impl Fn(Option<&'g str>, &'g str) -> bool,
    ) -> Vec<&'g str> {
        let mut filled = Vec::new();
        for daughter in self.daughters.iter().filter_map(Symbol::nonterminal) {
            for (feature, value) in features(daughter) {
                if let Value::Variable(variable) = value
                    && is_given(name(daughter), feature)
                {
                    filled.push(variable.as_ref());
                }
            }
        }
        filled
    }

    /// Whether this is `general` with atoms for some of `filled`, and its other variables renamed.
    fn repeats(&self, general: &Self, filled: &[&str]) -> bool {
        let mut bindings = Bindings::default();
        let is_instance = binds(general.mother, self.mother, &mut bindings)
            && general.daughters.iter().zip(self.daughters).all(|pair| match pair {
                (Symbol::Terminal(a), Symbol::Terminal(b)) => a == b,
                (Symbol::Nonterminal(a), Symbol::Nonterminal(b)) => binds(a, b, &mut bindings),
                _ => false,
            });
        let mut renamed = FxHashSet::default();
        is_instance
            && bindings.iter().all(|(variable, value)| match value {
                Value::Variable(other) => renamed.insert(other),
                _ => filled.contains(variable),
            })
            && renamed.len() < bindings.len()
    }
}

/// Whether `special` is `general` with an atom or a variable for each variable.
fn binds<'g>(general: &'g Value<'g>, special: &'g Value<'g>, bindings: &mut Bindings<'g>) -> bool {
    match (general, special) {
        (Value::Variable(variable), _) => {
            match (*bindings.entry(variable).or_insert(special), special) {
                (Value::Atom(a), Value::Atom(b)) => a == b,
                (Value::Variable(a), Value::Variable(b)) => a == b,
                _ => false,
            }
        }
        (Value::Atom(a), Value::Atom(b)) => a == b,
        (Value::Structure(a), Value::Structure(b)) => {
            a.len() == b.len()
                && a.iter().all(|(name, a)| feature(b, name).is_some_and(|b| binds(a, b, bindings)))
        }
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| binds(a, b, bindings))
        }
        _ => false,
    }
}

fn features<'g>(value: &'g Value<'g>) -> &'g [(Text<'g>, Value<'g>)] {
    if let Value::Structure(features) = value { features } else { &[] }
}

fn name<'g>(value: &'g Value<'g>) -> Option<&'g str> {
    type_name(features(value))
}
