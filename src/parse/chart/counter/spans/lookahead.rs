//! What can start with a word.
//!
//! That is known of each symbol. Under features it is known of each daughter too, as far as the
//! quick check can tell from the categories as they are written.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::compile::analysis::{Groups, Symbol};
use crate::grammar::features::CheckVector;
use crate::parse::chart::counter::items::{Item, Items};
use crate::parse::chart::counter::meter::Outcome;
use crate::parse::tables::{Id, IdVec, StepId, ids};

ids! {
    /// Something that may start at a position. The symbols come first, and then the steps.
    Key,
}

impl Key {
    /// It starts everywhere.
    pub const ANY: Self = Self(Symbol::ANY.0);
}

/// Past so many steps, telling their daughters apart costs more than it saves.
const MOST_STEPS: usize = 1 << 13;

pub(super) struct Lookahead {
    symbols: usize,
    /// For each symbol, the symbols that it can begin.
    mothers: Groups<Symbol>,
    daughters: Option<Daughters>,
    /// For a word, all that can start with it.
    keys: FxHashMap<Item, FixedBitSet>,
}

/// The nodes of a symbol that show at least these checks.
type Class = (Symbol, CheckVector);

/// The keys that a class meets by itself, and the numbers of the classes that it can begin.
type Uses = (FixedBitSet, Vec<usize>);

/// What tells the daughters of one symbol apart.
struct Daughters {
    excluded: IdVec<StepId, CheckVector>,
    /// The steps by the symbol that they seek.
    steps: Groups<StepId>,
    /// Each with its uses, once those have been asked for.
    classes: IndexMap<Class, Option<Uses>, FxBuildHasher>,
}

impl Lookahead {
    pub fn new(items: &mut Items, mothers: Groups<Symbol>) -> Self {
        let (symbols, steps) =
            (items.grammar.backbone.symbol_count(), &items.tables.automaton.steps);
        let daughters =
            (items.tables.has_features && steps.len() <= MOST_STEPS).then(|| Daughters {
                excluded: steps
                    .iter()
                    .map(|step| items.excluded_by(step))
                    .collect::<Vec<_>>()
                    .into(),
                steps: Groups::new(symbols, steps.ids().map(|id| (steps[id].symbol.index(), id))),
                classes: IndexMap::default(),
            });
        Self { symbols, mothers, daughters, keys: FxHashMap::default() }
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.symbols + self.daughters.as_ref().map_or(0, |it| it.excluded.len())
    }

    pub fn bytes(&self) -> usize {
        let classes = self.daughters.as_ref().map_or(0, |it| it.classes.len());
        (self.keys.len() + classes) * (64 + self.len() / 8)
    }

    /// What must start where the daughter of a step does, if that has words.
    #[inline]
    pub fn key(&self, step: StepId, symbol: Symbol) -> Key {
        Key::new(if self.daughters.is_some() {
            self.symbols + step.index()
        } else {
            symbol.index()
        })
    }

    /// What must start where the daughter of a step ends.
    pub fn key_after(&self, items: &Items, step: StepId) -> Key {
        let automaton = &items.tables.automaton;
        let Some(&[next]) = automaton.steps[step].to.map(|to| automaton.exits(to)) else {
            return Key::ANY;
        };
        let symbol = automaton.steps[next].symbol;
        let excluded = self.daughters.as_ref().map(|it| it.excluded[next]).unwrap_or_default();
        let mut empties = items.empties(symbol).iter();
        match empties.all(|&empty| excluded.overlaps(&items.check_vector(empty))) {
            true => self.key(next, symbol),
            false => Key::ANY,
        }
    }

    /// Adds to `keys` all that can start with `word`.
    pub fn add(&mut self, items: &mut Items, mut word: Item, keys: &mut FixedBitSet) -> Outcome {
        let symbol = word.head.symbol();
        if self.daughters.is_none() {
            if keys[symbol.index()] {
                return Ok(());
            }
            word.structure = Default::default();
        }
        if let Some(known) = self.keys.get(&word) {
            keys.union_with(known);
            return Ok(());
        }
        let mut own = FixedBitSet::with_capacity(self.len());
        match &mut self.daughters {
            Some(daughters) => {
                daughters.close(items, (symbol, items.check_vector(word.structure)), &mut own)?;
            }
            None => {
                let mut pending = vec![symbol];
                own.insert(symbol.index());
                while let Some(symbol) = pending.pop() {
                    let mothers = self.mothers[symbol.index()].iter();
                    pending.extend(mothers.filter(|it| !own.put(it.index())));
                }
            }
        }
        keys.union_with(&own);
        self.keys.insert(word, own);
        Ok(())
    }
}

impl Daughters {
    fn number(&mut self, class: Class) -> usize {
        let entry = self.classes.entry(class);
        let number = entry.index();
        entry.or_default();
        number
    }

    /// Adds to `keys` all that can start with a node of `class`.
    fn close(&mut self, items: &mut Items, class: Class, keys: &mut FixedBitSet) -> Outcome {
        let (mut pending, mut seen) = (vec![self.number(class)], FixedBitSet::new());
        while let Some(number) = pending.pop() {
            if self.classes[number].is_none() {
                self.classes[number] = Some(self.uses(items, number, keys.len())?);
            }
            seen.grow(self.classes.len());
            if let Some((own, mothers)) = &self.classes[number] {
                keys.union_with(own);
                pending.extend(mothers.iter().filter(|&&mother| !seen.put(mother)));
            }
        }
        Ok(())
    }

    fn uses(&mut self, items: &mut Items, class: usize, keys: usize) -> Outcome<Uses> {
        let (symbol, shown) = self.classes.keys()[class];
        let (mut own, mut mothers) = (FixedBitSet::with_capacity(keys), Vec::new());
        let steps = self.steps[symbol.index()].iter();
        let steps = steps.filter(|&&step| !self.excluded[step].overlaps(&shown));
        own.extend(steps.map(|step| keys - self.excluded.len() + step.index()));
        own.insert(symbol.index());
        for at in 0..items.initials[symbol.index()].len() {
            let initial = items.initials[symbol.index()][at];
            if !items.check_vector(initial.structure).overlaps(&shown) {
                let step = &items.tables.automaton.steps[initial.step];
                mothers.push(self.number((step.mother, items.shown_by_mother(step)?)));
            }
        }
        mothers.sort_unstable();
        mothers.dedup();
        Ok((own, mothers))
    }
}
