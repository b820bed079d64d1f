//! Which daughters can start with a word, as far as the categories that are written can tell.
//!
//! In a grammar with features, many rules seek the same symbol, and a word can start few of those
//! daughters. This is the left-corner relation (Moore 2000), with quick-check vectors in place of
//! categories. It may let a daughter through that cannot start there, but never rules one out that can.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::structures::{ConstantCategory, Structures};
use super::word_set::WordSet;
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Groups, Symbol};
use crate::grammar::features::CheckVector;
use crate::parse::tables::{Id, IdVec, OrderKind, Step, StepId};

/// Past so many steps, as in a learned grammar, telling their daughters apart costs more than it saves.
const MOST_STEPS: usize = 1 << 13;

/// The steps in one block of a [`FixedBitSet`].
const BLOCK: usize = usize::BITS as usize;

/// The nodes of a symbol that show at least these checks.
pub(super) type NodeClass = (Symbol, CheckVector);

/// What is known of a class, once it has been asked for.
#[derive(Default)]
struct Reach {
    /// The steps that it can be the daughter of, and the classes of the mothers that it can start.
    direct: Option<(FixedBitSet, Vec<usize>)>,
    /// The steps whose daughter can start with it.
    closure: Option<FixedBitSet>,
}

pub(super) struct LeftCorners {
    /// For each step, what its daughter excludes as it is written.
    excluded: IdVec<StepId, CheckVector>,
    /// The steps by the symbol that they seek.
    steps: Groups<StepId>,
    /// The steps whose daughter can be empty, and those whose daughter can have the mother's first word.
    nullable: FixedBitSet,
    leading: FixedBitSet,
    /// For each step, the number of its mother's class, once that has been asked for.
    mothers: Vec<Option<usize>>,
    classes: IndexMap<NodeClass, Reach, FxBuildHasher>,
    /// For each block of steps and each position of the sentence, those whose daughter can start there.
    starting: Vec<usize>,
    length: usize,
    /// The steps whose daughter can start anywhere in the sentence, or be empty.
    possible: FixedBitSet,
}

/// The class of the mothers that come of a step. Rules that share a step unify nothing.
fn mother(structures: &mut Structures, step: &Step) -> NodeClass {
    let structure = step
        .unifies
        .then(|| structures.constant(ConstantCategory::Mother(step.rule)).ok())
        .flatten();
    (step.mother, structures.check_vector(structure.flatten().unwrap_or_default()))
}

impl LeftCorners {
    /// It is `None` for a grammar that would gain nothing.
    pub fn new(structures: &mut Structures) -> Option<Self> {
        let (grammar, tables) = (structures.grammar, structures.tables);
        let (automaton, steps) = (&tables.automaton, &tables.automaton.steps);
        if !tables.has_features
            || steps.len() > MOST_STEPS
            || !steps.iter().any(|it| it.kind == OrderKind::ContextFree && it.unifies)
        {
            return None;
        }
        let excluded = steps.iter().map(|step| {
            let daughter =
                &tables.rule(&grammar.model, step.rule as usize).daughters[usize::from(step.dot)];
            let category = daughter.node_category().filter(|_| step.unifies);
            category.map(|it| structures.excluded_by(it)).unwrap_or_default()
        });
        let by_symbol = steps.ids().map(|id| (steps[id].symbol.index(), id));
        let mut this = Self {
            excluded: Vec::from_iter(excluded).into(),
            steps: Groups::new(grammar.backbone.symbol_count(), by_symbol),
            nullable: FixedBitSet::with_capacity(steps.len()),
            leading: FixedBitSet::with_capacity(steps.len()),
            mothers: vec![None; steps.len()],
            classes: IndexMap::default(),
            starting: Vec::new(),
            length: 0,
            possible: FixedBitSet::new(),
        };
        let mut empties = Vec::from_iter(tables.lexicon.wordless().iter().map(|lexeme| {
            let structure = structures
                .constant(lexeme.entry().map_or(ConstantCategory::Word, ConstantCategory::Entry));
            (
                lexeme.symbol(grammar),
                structures.check_vector(structure.ok().flatten().unwrap_or_default()),
            )
        }));
        // A rule that is not context-free may have any daughter first, and is empty if its yield can be.
        for id in steps.ids().filter(|&id| steps[id].kind != OrderKind::ContextFree) {
            this.leading.insert(id.index());
            let rule = Some(steps[id].rule as usize)
                .filter(|&rule| rule < tables.root() && steps[id].to.is_none());
            if rule
                .and_then(|rule| grammar.yields.production(rule))
                .is_some_and(|words| words.least == 0)
            {
                empties.push(mother(structures, &steps[id]));
            }
        }
        let mut finished = FixedBitSet::with_capacity(steps.len());
        loop {
            let taking =
                Vec::from_iter(empties.drain(..).flat_map(|class| this.steps_that_take(class)));
            this.nullable.extend(taking.into_iter().map(Id::index));
            // The step that leads to a state has a lower number than those that leave it.
            for id in steps.ids().filter(|&id| steps[id].kind == OrderKind::ContextFree) {
                let entrance = automaton.states[steps[id].from].entrance.map(Id::index);
                if entrance.is_none_or(|it| this.leading[it] && this.nullable[it]) {
                    this.leading.insert(id.index());
                    if this.nullable[id.index()]
                        && steps[id].to.is_none()
                        && !finished.put(id.index())
                    {
                        empties.push(mother(structures, &steps[id]));
                    }
                }
            }
            if empties.is_empty() {
                return Some(this);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.classes.len() * (128 + self.excluded.len() / 4)
    }

    fn steps_that_take(&self, (symbol, shown): NodeClass) -> impl Iterator<Item = StepId> {
        let untyped =
            if symbol == Symbol::ANY { &[][..] } else { &self.steps[Symbol::ANY.index()] };
        let steps = self.steps[symbol.index()].iter().chain(untyped).copied();
        steps.filter(move |&step| !self.excluded[step].overlaps(&shown))
    }

    fn number(&mut self, class: NodeClass) -> usize {
        let entry = self.classes.entry(class);
        let number = entry.index();
        entry.or_default();
        number
    }

    /// Gets ready for a sentence of `length` words, given the class of each reading with its position.
    pub fn start(
        &mut self,
        structures: &mut Structures,
        length: usize,
        words: &[(usize, NodeClass)],
    ) {
        let mut by_position = vec![FixedBitSet::with_capacity(self.excluded.len()); length];
        for &(position, class) in words {
            let number = self.number(class);
            let closure = self.classes[number]
                .closure
                .take()
                .unwrap_or_else(|| self.close(structures, number));
            by_position[position].union_with(&closure);
            self.classes[number].closure = Some(closure);
        }
        self.possible.clone_from(&self.nullable);
        by_position.iter().for_each(|steps| self.possible.union_with(steps));
        self.starting.clear();
        for block in 0..self.excluded.len().div_ceil(BLOCK) {
            self.starting.extend(by_position.iter().map(|steps| steps.as_slice()[block]));
        }
        self.length = length;
    }

    fn close(&mut self, structures: &mut Structures, class: usize) -> FixedBitSet {
        let (mut closure, mut seen) =
            (FixedBitSet::with_capacity(self.excluded.len()), FixedBitSet::new());
        let mut pending = vec![class];
        while let Some(class) = pending.pop() {
            let (steps, mothers) = self.classes[class].direct.take().unwrap_or_else(|| {
                let steps: FixedBitSet =
                    self.steps_that_take(self.classes.keys()[class]).map(Id::index).collect();
                let leading = Vec::from_iter(steps.intersection(&self.leading));
                let all = &structures.tables.automaton.steps;
                let mut mothers = Vec::from_iter(leading.into_iter().map(|at| {
                    let number = self.mothers[at]
                        .unwrap_or_else(|| self.number(mother(structures, &all[StepId::new(at)])));
                    *self.mothers[at].insert(number)
                }));
                mothers.sort_dyn();
                mothers.dedup();
                (steps, mothers)
            });
            closure.union_with(&steps);
            seen.grow(self.classes.len());
            pending.extend(mothers.iter().filter(|&&mother| !seen.put(mother)));
            self.classes[class].direct = Some((steps, mothers));
        }
        closure
    }

    /// The positions where the daughter of `step` can have its first word.
    #[inline]
    pub fn starts<W: WordSet>(&self, step: StepId) -> W {
        let (block, bit) = (step.index() / BLOCK, step.index() % BLOCK);
        let blocks = self.starting[block * self.length..][..self.length].iter().rev();
        blocks.fold(W::EMPTY, |all, steps| {
            all.shifted() | if steps >> bit & 1 == 1 { W::only(0) } else { W::EMPTY }
        })
    }

    /// Whether the daughter of `step` can start somewhere, or be empty.
    #[inline]
    pub fn is_possible(&self, step: StepId) -> bool {
        self.possible.contains(step.index())
    }

    #[inline]
    pub fn can_be_empty(&self, step: StepId) -> bool {
        self.nullable.contains(step.index())
    }
}
