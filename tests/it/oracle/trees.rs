//! Every tree of a grammar up to some size, top-down and with no regard to word order.

use std::cell::Cell;
use std::rc::Rc;

use super::grammar::{Category, Daughter, Domain, Factor, Grammar, Name, Order, Rule, VARIABLES};
use super::values::{Bindings, Store, Value};
use super::words::{self, Reading};

/// The oracle gives up on a grammar past these, and so on any with a cycle.
const MOST_STEPS: usize = 4000;
const MOST_DEPTH: usize = 14;

/// A set of words, one a bit: at first by their number in the tree, then by their position.
pub type Words = u32;

pub struct Node<'g> {
    pub category: Value,
    pub words: Words,
    pub kind: Kind<'g>,
}

pub enum Kind<'g> {
    Word,
    /// With its lexical constraints and its weights.
    Entry(Vec<Order>, Vec<Factor>),
    Phrase(Phrase<'g>),
}

/// The nodes that one token stands for.
pub type Fill<'g> = Vec<Rc<Node<'g>>>;

pub struct Phrase<'g> {
    pub rule: &'g Rule,
    pub fills: Vec<Fill<'g>>,
    /// The category that the domain of token 0 names, and then those of the others.
    pub domains: Vec<Option<Value>>,
}

/// What has been built so far.
#[derive(Clone)]
pub struct State {
    pub store: Store,
    pub words: Vec<Name>,
}

/// How many words the tree may have when a node is done, and how deep that node is.
#[derive(Clone, Copy)]
struct Room {
    words: usize,
    depth: usize,
}

type Found<T> = Vec<(State, T)>;

struct Search<'g> {
    grammar: &'g Grammar,
    lexicon: Vec<Reading<'g>>,
    /// The names that may have no words.
    hollow: Vec<Name>,
    steps: Cell<usize>,
}

/// The trees of at most `words` words, unless there are too many.
pub fn all(grammar: &Grammar, words: usize) -> Option<Found<Rc<Node<'_>>>> {
    let empty = grammar.entries.iter().filter(|entry| entry.words.is_empty());
    let hollow = empty.filter_map(|entry| entry.category.name).collect();
    let mut search =
        Search { grammar, lexicon: words::lexicon(grammar), hollow, steps: Cell::new(0) };
    for rule in grammar.rules.iter().cycle().take(grammar.rules.len().pow(2)) {
        if search.least_words(&rule.daughters) == 0 {
            search.hollow.extend(rule.mother.name.filter(|name| !search.hollow.contains(name)));
        }
    }
    let mut state = State { store: Store::new(grammar.typed), words: Vec::new() };
    let goal = state.store.build(&grammar.start, &mut Vec::new())?;
    let mut found = Vec::new();
    for (State { store, words }, root) in search.nodes(&state, goal, Room { words, depth: 0 }) {
        let solved = store.solutions().into_iter();
        found.extend(solved.map(|store| (State { store, words: words.clone() }, root.clone())));
    }
    (search.steps.get() <= MOST_STEPS).then_some(found)
}

impl State {
    fn node<'g>(self, category: Value, first: usize, kind: Kind<'g>) -> (Self, Rc<Node<'g>>) {
        let words = (1 << self.words.len()) - (1 << first);
        (self, Rc::new(Node { category, words, kind }))
    }

    /// A copy in which `category`, as `build` makes it, is unified with `goal`.
    fn with(
        &self,
        category: &Category,
        goal: Value,
        build: impl FnOnce(&mut Store) -> Option<Value>,
    ) -> Option<Self> {
        self.store.meet(self.store.name(goal).into_iter().chain(category.name).collect())?;
        let mut state = self.clone();
        let value = build(&mut state.store)?;
        state.store.unify(goal, value).map(|()| state)
    }
}

impl<'g> Search<'g> {
    /// A lower bound, which lets left recursion end.
    fn least_words(&self, daughters: &[Daughter]) -> usize {
        let has_word = |daughter: &&Daughter| match daughter {
            Daughter::Word(words) => !words.is_empty(),
            Daughter::Repeated { sign: '+', .. } => true,
            Daughter::One(category) => {
                category.name.is_some_and(|name| !self.hollow.contains(&name))
            }
            _ => false,
        };
        daughters.iter().filter(has_word).count()
    }

    fn nodes(&self, state: &State, goal: Value, room: Room) -> Found<Rc<Node<'g>>> {
        self.steps.update(|steps| steps + if room.depth > MOST_DEPTH { MOST_STEPS } else { 1 });
        let (first, mut found) = (state.words.len(), Vec::new());
        if self.steps.get() > MOST_STEPS {
            return found;
        }
        for reading in &self.lexicon {
            let Some(mut state) = state.with(reading.category, goal, |store| reading.build(store))
            else {
                continue;
            };
            state.words.extend(reading.words.split_whitespace());
            found.push(state.node(
                goal,
                first,
                Kind::Entry(reading.orders(), reading.weights.clone()),
            ));
        }
        for rule in &self.grammar.rules {
            if first + self.least_words(&rule.daughters) <= room.words {
                let phrases = self.phrases(state, rule, goal, room).into_iter().flatten();
                found
                    .extend(phrases.map(|(state, own)| state.node(goal, first, Kind::Phrase(own))));
            }
        }
        found.retain(|(state, _)| state.words.len() <= room.words);
        found
    }

    fn phrases(
        &self,
        state: &State,
        rule: &'g Rule,
        goal: Value,
        room: Room,
    ) -> Option<Found<Phrase<'g>>> {
        let mut bindings = Vec::new();
        let mut state = state.with(&rule.mother, goal, |store| {
            let mother = store.build(&rule.mother, &mut bindings)?;
            self.grammar.forgotten.iter().for_each(|name| store.forget(mother, name));
            Some(mother)
        })?;
        // A variable of one daughter alone stays unbound here, and so is new in each copy.
        for name in VARIABLES {
            let is_shared = rule.categories().filter(|own| own.has_variable(name)).count() > 1;
            if is_shared && bindings.iter().all(|pair| pair.0 != name) {
                bindings.push((name, state.store.anything()));
            }
        }
        let mut domains = Vec::new();
        let of_daughters = rule.domains.iter().map(|pair| (pair.0.first(), Some(&pair.1)));
        for (token, domain) in [(None, rule.whole.as_ref())].into_iter().chain(of_daughters) {
            domains.push(match (domain, token.map(|&token| &rule.daughters[token])) {
                (Some(Domain { category: Some(own), .. }), _) => {
                    Some(state.store.build(own, &mut bindings)?)
                }
                (_, Some(Daughter::Repeated { category, sign: '*' | '+', .. })) => {
                    Some(state.store.build(category, &mut Vec::new())?)
                }
                (_, Some(Daughter::Spliced(_))) => Some(state.store.anything()),
                _ => None,
            });
        }

        let mut partial = vec![(state, Vec::new())];
        for (token, daughter) in rule.daughters.iter().enumerate() {
            let words = room.words - self.least_words(&rule.daughters[token + 1..]);
            let room = Room { words, depth: room.depth + 1 };
            partial = extended(partial, |state| self.fills(state, daughter, &bindings, room));
        }
        let phrase = |(state, fills)| (state, Phrase { rule, fills, domains: domains.clone() });
        Some(partial.into_iter().map(phrase).collect())
    }

    fn fills(
        &self,
        mut state: State,
        daughter: &Daughter,
        bindings: &Bindings,
        room: Room,
    ) -> Found<Fill<'g>> {
        let one =
            |mut state: State, category| match state.store.build(category, &mut bindings.clone()) {
                Some(goal) => self.nodes(&state, goal, room),
                None => Vec::new(),
            };
        match daughter {
            Daughter::Word(word) => {
                let (category, first) = (state.store.anything(), state.words.len());
                state.words.extend(word.split_whitespace());
                let (state, node) = state.node(category, first, Kind::Word);
                vec![(state, vec![node])]
            }
            Daughter::One(category) => {
                extended(vec![(state, vec![])], |state| one(state, category))
            }
            Daughter::Repeated { category, sign, .. } => {
                let mut last = vec![(state, Vec::new())];
                let mut found = if *sign == '+' { Vec::new() } else { last.clone() };
                for _ in 0..if *sign == '?' { 1 } else { room.words } {
                    last = extended(last, |state| one(state, category));
                    last.retain(|(_, copies)| copies.iter().all(|copy| copy.words != 0));
                    found.extend(last.iter().cloned());
                }
                found
            }
            Daughter::Spliced(list) => {
                let mut list = state.store.build(list, &mut bindings.clone()).unwrap();
                let (store, mut found) = (state.store.clone(), vec![(state, Vec::new())]);
                while let Some(member) = store.feature(list, "first") {
                    found = extended(found, |state| self.nodes(&state, member, room));
                    list = store.feature(list, "rest").unwrap();
                }
                assert_eq!(store.name(list), Some("nil"));
                found
            }
        }
    }
}

/// Each sequence with each item that can follow it.
fn extended<T: Clone>(sequences: Found<Vec<T>>, next: impl Fn(State) -> Found<T>) -> Found<Vec<T>> {
    let mut found = Vec::new();
    for (state, sequence) in sequences {
        let longer = |(state, item)| (state, [&sequence[..], &[item]].concat());
        found.extend(next(state).into_iter().map(longer));
    }
    found
}
