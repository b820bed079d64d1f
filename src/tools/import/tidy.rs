//! The small passes that rewrite NLTK's rules before they are written as ours.

use gidlp_syntax::term::Style;
use rustc_hash::FxHashMap;

use super::cursor::is_word;
use super::findings::changed;
use super::nltk::{
    Atom, NltkLine, NltkRule, NltkStatement, NltkValue, Sequence, feature, rules_mut,
};
use super::sorts::fresh;
use crate::base::diagnostic::Finding;
use crate::base::sort::SortDyn;

/// Stands for a probability of 0, which no weight can be.
const LEAST_WEIGHT: f64 = 1e-300;

/// NLTK compares terms, tuples and sets as wholes, so one that is not worked out is an atom.
pub(super) fn make_atoms(rules: &mut [&mut NltkRule<'_>]) {
    rules.iter_mut().flat_map(|rule| rule.nonterminals_mut()).for_each(make_atoms_in);
}

pub(super) fn make_atoms_in(value: &mut NltkValue<'_>) {
    value.rewrite(&mut |value| {
        if matches!(value, NltkValue::Logic(_) | NltkValue::Sequence(_)) {
            *value = spelling(value)
                .map_or(NltkValue::Any, |text| NltkValue::Atom(Atom::Other(text.into())));
        }
    });
}

/// A text for `value` such that two values have the same text just if NLTK takes them as equal.
/// There is none if it contains a variable or a structure.
pub(super) fn spelling(value: &NltkValue<'_>) -> Option<String> {
    Some(match value {
        NltkValue::Atom(Atom::Text(text))
            if text.starts_with(char::is_alphabetic) && text.chars().all(is_word) =>
        {
            text.to_string()
        }
        NltkValue::Atom(Atom::Text(text)) => format!("{text:?}"),
        NltkValue::Atom(Atom::Boolean(on)) => u8::from(*on).to_string(),
        NltkValue::Atom(Atom::Other(text)) => text.to_string(),
        NltkValue::Logic(term) if value.variables().is_empty() => {
            format!("<{}>", term.text(Style::Canonical))
        }
        NltkValue::Sequence(Sequence { members, is_set, is_joined: false }) => {
            let mut members = members.iter().map(spelling).collect::<Option<Vec<_>>>()?;
            if !is_set {
                return Some(format!("({})", members.join(", ")));
            }
            members.sort_dyn();
            members.dedup();
            format!("{{{}}}", members.join(", "))
        }
        _ => return None,
    })
}

/// In a grammar with probabilities, gives each rule a weight, and keeps the heaviest of equal rules.
pub(super) fn settle_weights(rules: &mut [&mut NltkRule<'_>], findings: &mut Vec<Finding>) {
    if rules.iter().all(|rule| rule.probability.is_none()) {
        return;
    }
    for rule in rules.iter_mut().filter(|rule| rule.probability.is_none_or(|p| p < LEAST_WEIGHT)) {
        let label =
            if rule.probability.is_none() { "without one, it has 0 in NLTK" } else { "has 0" };
        let message = format!(
            "a probability of 0 is now the weight {LEAST_WEIGHT:?}, as weights are above 0"
        );
        findings.push(changed(&message, rule.at, label));
        rule.probability = Some(LEAST_WEIGHT);
    }
    let (mut heaviest, mut lighter) = (FxHashMap::default(), Vec::new());
    for (index, rule) in rules.iter().enumerate() {
        let key = (format!("{:?} {:?}", rule.mother, rule.daughters), &rule.meaning);
        let best = heaviest.entry(key).or_insert(index);
        if *best != index {
            let is_heavier = rule.probability > rules[*best].probability;
            lighter.push(if is_heavier { std::mem::replace(best, index) } else { index });
        }
    }
    for index in lighter {
        let message = "of a production that is written twice, only the more probable is kept";
        findings.push(changed(message, rules[index].at, "left out, as it is in no best tree"));
        rules[index].omitted = Some("written again with a weight as high");
    }
}

/// A rule that has lost a value may now be equal to another, and a rule that is written twice
/// counts only once. To keep its parses, its mother gets a feature such as `variant: 2` that
/// nothing else has.
pub(super) fn keep_apart(rules: &mut [&mut NltkRule<'_>]) {
    if !rules.iter().any(|rule| rule.has_lost_value) {
        return;
    }
    let mut alike = FxHashMap::<_, Vec<_>>::default();
    rules
        .iter()
        .enumerate()
        .for_each(|(index, rule)| alike.entry(rule.skeleton()).or_default().push(index));
    let groups: Vec<_> = alike.into_values().filter(|group| group.len() > 1).collect();
    let is_taken = |name: &str| {
        let mut all = rules.iter().flat_map(|rule| rule.nonterminals());
        all.any(|value| feature(value.features(), name).is_some())
    };
    let name = fresh("variant", is_taken);
    for (index, number) in groups.into_iter().flat_map(|group| group.into_iter().zip(1..)) {
        let rule = &mut *rules[index];
        if let Some(features) = rule.mother.features_mut().filter(|_| rule.has_lost_value) {
            features.push((
                name.clone().into(),
                NltkValue::Atom(Atom::Other(format!("{number}").into())),
            ));
        }
    }
}

/// Replaces each variable that stands only once by `_`. NLTK has no `_`, so such a variable is
/// normal there, but here it would get a warning.
pub(super) fn blank_singletons(items: &mut [NltkLine<'_>]) {
    for item in &mut *items {
        if let Some(NltkStatement::Start(category)) = &mut item.statement {
            blank_singletons_in(vec![category]);
        }
    }
    rules_mut(items)
        .into_iter()
        .for_each(|rule| blank_singletons_in(rule.nonterminals_mut().collect()));
}

fn blank_singletons_in(scope: Vec<&mut NltkValue<'_>>) {
    let (mut variables, mut links) = (FxHashMap::<String, usize>::default(), Vec::new());
    for value in &scope {
        value
            .variables()
            .into_iter()
            .for_each(|name| *variables.entry(name.into()).or_default() += 1);
        value.walk(&mut |inner| {
            links.extend(if let NltkValue::Link(tag) = inner { Some(*tag) } else { None })
        });
    }
    let mut blank = |value: &mut NltkValue<'_>| match value {
        NltkValue::Variable(name) if variables[name.as_ref()] == 1 => *value = NltkValue::Any,
        NltkValue::Tagged(tag, inner) if !links.contains(tag) => {
            *value = std::mem::replace(inner, NltkValue::Any)
        }
        _ => {}
    };
    scope.into_iter().for_each(|value| value.rewrite(&mut blank));
}
