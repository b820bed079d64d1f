//! All the short sentences of a grammar: each tree is tried with its words in every order.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::grammar::{Grammar, Name};
use super::trees::{self, Kind, Node, Phrase, State, Words};
use super::{conditions, meanings};

const LONGEST: usize = 5;
const MOST_TREES: usize = 120;

/// An order of a tree's words, and the positions that it gives to each set of them.
type Placing = (Vec<usize>, Vec<Words>);

/// For each length, all orders.
static ORDERS: LazyLock<[Vec<Placing>; LONGEST + 1]> = LazyLock::new(|| {
    let placing = |order: Vec<usize>| {
        let place =
            |words: Words| order.iter().rev().fold(0, |at, word| at << 1 | words >> word & 1);
        let places = (0..1 << order.len()).map(place).collect();
        (order, places)
    };
    std::array::from_fn(|length| permutations(length).into_iter().map(placing).collect())
});

pub type Sentence = Vec<Name>;

pub struct Language {
    /// It is complete up to this many words.
    pub longest: usize,
    /// The trees of each accepted sentence as discbracket, with any meanings and their weights, sorted.
    pub parses: BTreeMap<Sentence, Vec<(String, f64)>>,
    /// The words of each tree, even of one that no order suits.
    pub bags: Vec<Sentence>,
}

impl Language {
    /// There is none if the grammar has too many trees.
    pub fn of(grammar: &Grammar) -> Option<Self> {
        let few = |words| trees::all(grammar, words).filter(|all| all.len() <= MOST_TREES);
        let (longest, all) = (3..=LONGEST).rev().find_map(|words| Some((words, few(words)?)))?;
        let mut parses = BTreeMap::<_, Vec<_>>::new();
        for (state, root) in &all {
            let demands = conditions::of(grammar, &state.store, root);
            for (order, places) in &ORDERS[state.words.len()] {
                if demands.conditions.iter().all(|condition| condition.holds(places)) {
                    let sentence = order.iter().map(|&word| state.words[word]).collect();
                    let mut tree = discbracket(root, grammar, state, order);
                    if grammar.has_meanings {
                        tree += &format!(" {}", meanings::of_tree(root, state, order));
                    }
                    parses.entry(sentence).or_default().push((tree, demands.weight(places)));
                }
            }
        }
        parses.values_mut().for_each(|trees| sort(trees));
        Some(Self {
            longest,
            parses,
            bags: all.into_iter().map(|(state, _)| state.words).collect(),
        })
    }

    pub fn trees(&self, sentence: &Sentence) -> &[(String, f64)] {
        assert!(sentence.len() <= self.longest);
        self.parses.get(sentence).map_or(&[], Vec::as_slice)
    }
}

pub fn sort(trees: &mut [(String, f64)]) {
    trees.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
}

pub fn permutations(length: usize) -> Vec<Vec<usize>> {
    let Some(last) = length.checked_sub(1) else { return vec![Vec::new()] };
    let with_last = |shorter: Vec<usize>| {
        (0..length).map(move |at| [&shorter[..at], &[last], &shorter[at..]].concat())
    };
    permutations(last).into_iter().flat_map(with_last).collect()
}

/// The daughters that have words, and in place of a hidden one its own.
fn shown<'a, 'g>(phrase: &'a Phrase<'g>, grammar: &Grammar, state: &State) -> Vec<&'a Node<'g>> {
    let daughters = phrase.fills.iter().flatten().filter(|own| own.words != 0);
    let in_place = daughters.flat_map(|own| match &own.kind {
        Kind::Phrase(inner) if state.store.name(own.category) == grammar.hidden => {
            shown(inner, grammar, state)
        }
        _ => vec![&**own],
    });
    in_place.collect()
}

/// `order` has the word of the tree that stands at each position.
fn discbracket(node: &Node<'_>, grammar: &Grammar, state: &State, order: &[usize]) -> String {
    let positions = |words: Words| (0..order.len()).filter(move |&at| words >> order[at] & 1 == 1);
    let children: Vec<_> = if let Kind::Phrase(phrase) = &node.kind {
        let mut shown = shown(phrase, grammar, state);
        shown.sort_by_key(|daughter| positions(daughter.words).next());
        shown.into_iter().map(|daughter| discbracket(daughter, grammar, state, order)).collect()
    } else {
        positions(node.words).map(|at| format!("{at}={}", state.words[order[at]])).collect()
    };
    match state.store.name(node.category).and_then(|name| name.split('/').next()) {
        Some(name) => format!("({})", [&[name.to_owned()], &children[..]].concat().join(" ")),
        None => children.join(" "),
    }
}
