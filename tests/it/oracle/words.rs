//! The readings of a word, by trying every cut of it.

use super::grammar::{Category, Daughter, Factor, Grammar, Name, Order, Relation, VARIABLES};
use super::values::{Store, Value};

/// A regular expression, and what it matches.
pub type Pattern = (Name, fn(&str) -> bool);

pub const PATTERNS: [Pattern; 3] = [
    ("z.*", |text| text.starts_with('z')),
    ("[kz]+", |text| text.chars().all(|c| c == 'k' || c == 'z')),
    (".", |text| text.chars().count() == 1),
];

/// One way for some letters to be of a category.
#[derive(Clone)]
pub struct Reading<'g> {
    /// As it was typed.
    pub words: Name,
    pub category: &'g Category,
    orders: Vec<Order>,
    pub weights: Vec<Factor>,
    /// Each piece that is not quoted, with the category that it stands for.
    pieces: Vec<(&'g Category, Reading<'g>)>,
    /// The variables that its rule's categories share.
    shared: Vec<Name>,
}

/// The readings of the grammar's entries, of their words, and of its sample of other words.
pub fn lexicon(grammar: &Grammar) -> Vec<Reading<'_>> {
    let (single, others): (Vec<_>, Vec<_>) =
        grammar.entries.iter().partition(|own| own.words.split_whitespace().count() == 1);
    let mut words: Vec<_> =
        single.iter().map(|entry| entry.words).chain(grammar.samples.clone()).collect();
    words.sort_unstable();
    words.dedup();
    let others = others
        .into_iter()
        .map(|own| leaf(grammar, &own.category, &own.orders, own.weight, own.words));
    let of_word = |word| {
        let known = readings(grammar, word, false);
        if known.is_empty() { readings(grammar, word, true) } else { known }
    };
    words.into_iter().flat_map(of_word).chain(others).collect()
}

fn leaf<'g>(
    grammar: &Grammar,
    category: &'g Category,
    own: &[Order],
    weight: Option<Factor>,
    words: Name,
) -> Reading<'g> {
    let inherited = grammar.verb_orders.iter().filter(|_| category.name == Some("v"));
    let orders = own.iter().chain(inherited).cloned().collect();
    Reading {
        words,
        category,
        orders,
        weights: Vec::from_iter(weight),
        pieces: Vec::new(),
        shared: Vec::new(),
    }
}

fn spells(grammar: &Grammar, written: &str, typed: &str) -> bool {
    let Some(first) = written.chars().next() else { return typed.is_empty() };
    let first = &written[..first.len_utf8()];
    grammar.spellings.iter().chain([&(first, first)]).any(|(from, to)| {
        let rests = written.strip_prefix(from).zip(typed.strip_prefix(to));
        rests.is_some_and(|(written, typed)| spells(grammar, written, typed))
    })
}

fn readings<'g>(grammar: &'g Grammar, text: Name, guessing: bool) -> Vec<Reading<'g>> {
    let mut names: Vec<_> = grammar
        .entries
        .iter()
        .map(|entry| &entry.category)
        .chain(grammar.word_rules.iter().map(|rule| &rule.0))
        .chain(grammar.patterns.iter().map(|pattern| &pattern.0))
        .map(|own| own.name)
        .collect();
    names.sort_unstable();
    names.dedup();
    let mut found: Vec<_> =
        names.into_iter().flat_map(|name| named(grammar, name, text, guessing)).collect();
    found.retain(|reading| {
        let mut store = Store::new(grammar.typed);
        reading.build(&mut store).is_some() && !store.has_cycle()
    });
    found
}

/// Those with this name, whether or not their features agree. No rule's piece is a supertype.
fn named<'g>(
    grammar: &'g Grammar,
    name: Option<Name>,
    text: Name,
    guessing: bool,
) -> Vec<Reading<'g>> {
    let entries = grammar
        .entries
        .iter()
        .filter(|own| own.category.name == name && spells(grammar, own.words, text));
    let mut found: Vec<_> =
        entries.map(|own| leaf(grammar, &own.category, &own.orders, own.weight, text)).collect();
    if text.is_empty() {
        return found;
    }
    for (category, (_, matches), weight) in &grammar.patterns {
        if guessing && category.name == name && matches(text) {
            found.push(leaf(grammar, category, &[], *weight, text));
        }
    }
    for (mother, wanted, weight) in grammar.word_rules.iter().filter(|rule| rule.0.name == name) {
        let categories = || wanted.iter().filter_map(Daughter::category).chain([mother]);
        let is_shared = |name: &Name| categories().filter(|own| own.has_variable(name)).count() > 1;
        for pieces in cuts(grammar, wanted, false, text, guessing) {
            let mut whole = leaf(grammar, mother, &[], *weight, text);
            whole.orders.extend(pieces.iter().flat_map(|piece| piece.1.orders.clone()));
            whole.weights.extend(pieces.iter().flat_map(|piece| &piece.1.weights));
            found.push(Reading {
                pieces,
                shared: VARIABLES.into_iter().filter(is_shared).collect(),
                ..whole
            });
        }
    }
    found
}

/// Each way to cut `text` into the `wanted` pieces, of which the first may have a copy already.
fn cuts<'g>(
    grammar: &'g Grammar,
    wanted: &'g [Daughter],
    has_copy: bool,
    text: Name,
    guessing: bool,
) -> Vec<Vec<(&'g Category, Reading<'g>)>> {
    let Some((first, rest)) = wanted.split_first() else {
        return Vec::from_iter(text.is_empty().then(Vec::new));
    };
    let sign = if let Daughter::Repeated { sign, .. } = first { Some(*sign) } else { None };
    let may_go_on = sign.is_some_and(|sign| has_copy || sign != '+');
    let mut found = if may_go_on { cuts(grammar, rest, false, text, guessing) } else { Vec::new() };
    for end in (usize::from(sign.is_some())..=text.len()).filter(|&end| text.is_char_boundary(end))
    {
        // The rest comes first, so that left recursion ends.
        let tails = match sign {
            Some('*' | '+') => cuts(grammar, wanted, true, &text[end..], guessing),
            _ => cuts(grammar, rest, false, &text[end..], guessing),
        };
        match first.category() {
            Some(category) if !tails.is_empty() => {
                for piece in named(grammar, category.name, &text[..end], guessing) {
                    found.extend(
                        tails.iter().map(|tail| [&[(category, piece.clone())], &tail[..]].concat()),
                    );
                }
            }
            _ if matches!(first, Daughter::Word(written) if spells(grammar, written, &text[..end])) => {
                found.extend(tails)
            }
            _ => {}
        }
    }
    found
}

impl Reading<'_> {
    /// The lexical constraints of all its pieces, each once.
    pub fn orders(&self) -> Vec<Order> {
        let mut orders = Vec::new();
        for order @ Order(left, relation, right, factor) in &self.orders {
            let mirrored = Order(right.clone(), Relation::Adjacent, left.clone(), *factor);
            if !(orders.contains(order)
                || *relation == Relation::Adjacent && orders.contains(&mirrored))
            {
                orders.push(order.clone());
            }
        }
        orders
    }

    pub fn build(&self, store: &mut Store) -> Option<Value> {
        let shared: Vec<_> = self.shared.iter().map(|&name| (name, store.anything())).collect();
        for (wanted, piece) in &self.pieces {
            let (wanted, piece) = (store.build(wanted, &mut shared.clone())?, piece.build(store)?);
            store.unify(wanted, piece)?;
        }
        store.build(self.category, &mut shared.clone())
    }
}
