//! Edges without their words: dotted rules and categories, and the steps between them.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::geometry::has_descriptions;
use super::meter::{Outcome, Stop, go_on_if};
use crate::compile::analysis::{Analysed, Groups, Symbol};
use crate::grammar::features::CheckVector;
use crate::grammar::model::Repeat;
use crate::parse::chart::edges::Head;
use crate::parse::chart::stepper::{Stepper, target};
use crate::parse::chart::structures::{Sought, StructureId, Structures, Written};
use crate::parse::forest::Packed;
use crate::parse::tables::{Id, Kind, Lexeme, Step, StepId, Tables};
use crate::parse::words::{Lattice, Made};

/// The most ways to derive no word, in the whole grammar.
const MAX_EMPTIES: usize = 256;
/// The most edges that have found only empty daughters.
const MAX_WORDLESS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub head: Head,
    pub structure: StructureId,
}

/// A step that can take a rule's first daughter with words, and the structure of its edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Initial {
    pub step: StepId,
    pub structure: StructureId,
}

/// A passive edge over the words `start..end`, which has so many readings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexical {
    pub item: Item,
    pub start: usize,
    pub end: usize,
    pub ways: u64,
}

pub(super) struct Items<'g> {
    pub grammar: &'g Analysed,
    pub tables: &'g Tables,
    stepper: Stepper<'g>,
    pub has_descriptions: bool,
    /// The steps to use, if not all.
    live: Option<FixedBitSet>,
    /// By the symbol that they seek, each once for each way to get there without a word.
    pub initials: Groups<Initial>,
    /// By symbol, the structures of empty nodes, each once for each way to derive it.
    empties: FxHashMap<Symbol, Vec<StructureId>>,
}

/// How many readings of one class a word has.
fn readings(made: &Made) -> Outcome<u64> {
    let (mut forest, edge) = (Packed::default(), Id::new(0));
    forest.add_node(made.position, 1, 0, Some(0));
    forest.graft(edge, made);
    forest.roots.push(edge);
    forest.count(None).ok().and_then(|count| count.to_u64()).ok_or(Stop::GiveUp)
}

impl<'g> Items<'g> {
    pub fn new(
        grammar: &'g Analysed,
        tables: &'g Tables,
        live: Option<FixedBitSet>,
    ) -> Outcome<Self> {
        // A daughter without a type would have to be sought under every symbol.
        go_on_if(grammar.backbone.uses(Symbol::ANY).next().is_none())?;
        go_on_if(tables.root_step().symbol != Symbol::ANY)?;
        let (mut stepper, initials) = (Stepper::new(grammar, tables), Groups::empty());
        stepper.structures = Structures::for_counting(grammar, tables);
        let has_descriptions = !tables.automaton.context_free && has_descriptions(&grammar.model);
        let empties = FxHashMap::default();
        let mut items =
            Self { grammar, tables, stepper, has_descriptions, live, initials, empties };
        let initials = items.close_wordless()?;
        let keyed = initials.iter().map(|&(symbol, initial)| (symbol.index(), initial));
        items.initials = Groups::new(grammar.backbone.symbol_count(), keyed);
        Ok(items)
    }

    /// Finds all edges without words, once for each derivation, and gives the steps of the active.
    fn close_wordless(&mut self) -> Outcome<Vec<(Symbol, Initial)>> {
        let (tables, mut pending) = (self.tables, Vec::new());
        for state in tables.automaton.states.ids() {
            let own = &tables.automaton.states[state];
            if own.dot == 0 && (own.rule as usize) < tables.root() {
                let structure = self.stepper.beginning(state)?;
                pending.extend(
                    structure.map(|structure| Item { head: Head::active(state), structure }),
                );
            }
        }
        for &lexeme in tables.lexicon.wordless() {
            pending.extend(self.lexeme(lexeme)?);
        }
        let mut seeking = FxHashMap::<Symbol, Vec<Initial>>::default();
        let (mut initials, mut empties, most) = (Vec::new(), 0, pending.len() + MAX_WORDLESS);
        for done in 0.. {
            let Some(&Item { head, structure }) = pending.get(done) else { break };
            go_on_if(pending.len() <= most && empties <= MAX_EMPTIES)?;
            if head.is_passive() {
                empties += 1;
                self.empties.entry(head.symbol()).or_default().push(structure);
                for own in seeking.get(&head.symbol()).into_iter().flatten() {
                    let step = &tables.automaton.steps[own.step];
                    pending.extend(self.take(step, own.structure, structure)?);
                }
                continue;
            }
            for &id in tables.automaton.exits(head.state()) {
                let (step, initial) =
                    (&tables.automaton.steps[id], Initial { step: id, structure });
                if matches!(step.repeat, Repeat::Optional | Repeat::Star) {
                    pending.extend(self.stop(step, structure)?);
                }
                if !self.seeks(id, structure)? {
                    continue;
                }
                initials.push((step.symbol, initial));
                let words = self.grammar.yields.symbol(step.symbol);
                if step.kind != Kind::General && words.is_some_and(|words| words.least == 0) {
                    seeking.entry(step.symbol).or_default().push(initial);
                    for empty in self.empties(step.symbol).to_vec() {
                        pending.extend(self.take(step, structure, empty)?);
                    }
                }
            }
        }
        Ok(initials)
    }

    pub fn bytes(&self) -> usize {
        self.stepper.structures.bytes()
    }

    pub fn has_empties(&self) -> bool {
        !self.empties.is_empty()
    }

    #[inline]
    pub fn empties(&self, symbol: Symbol) -> &[StructureId] {
        self.empties.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// A small number that only this item has.
    #[inline]
    pub fn number(&self, Item { head, structure }: Item) -> usize {
        let (states, backbone) = (self.tables.automaton.states.len(), &self.grammar.backbone);
        match (head.is_passive(), structure == StructureId::PLAIN) {
            (false, true) => head.state().index(),
            (true, true) => states + head.symbol().index(),
            // The words in rules all have one structure.
            (true, false) if backbone.words(head.symbol()).is_some() => {
                states + head.symbol().index()
            }
            (_, false) => states + backbone.symbol_count() + structure.index(),
        }
    }

    fn lexeme(&mut self, lexeme: Lexeme) -> Outcome<Option<Item>> {
        let written = lexeme.entry().map_or(Written::Word, Written::Entry);
        let structure = match self.tables.has_features {
            true => self.stepper.structures.constant(written).or(Err(Stop::GiveUp))?,
            false => Some(StructureId::PLAIN),
        };
        let head = Head::passive(lexeme.symbol(self.grammar));
        Ok(structure.map(|structure| Item { head, structure }))
    }

    /// The edges that stand right over the words of a sentence.
    pub fn scan(&mut self, lattice: &Lattice) -> Outcome<Vec<Lexical>> {
        let mut words = Vec::with_capacity(lattice.lexemes.len());
        for placed in lattice.lexemes.iter().filter(|placed| placed.size > 0) {
            let (start, end) = (placed.start, placed.start + placed.size);
            let item = self.lexeme(placed.lexeme)?;
            words.extend(item.map(|item| Lexical { item, start, end, ways: 1 }));
        }
        for made in &lattice.made {
            let structure = match self.tables.has_features {
                true => self
                    .stepper
                    .structures
                    .of_category(&made.class.category)
                    .or(Err(Stop::GiveUp))?,
                false => Some(StructureId::PLAIN),
            };
            let (head, start, ways) = (Head::passive(made.symbol), made.position, readings(made)?);
            let item = structure.map(|structure| Item { head, structure });
            words.extend(item.map(|item| Lexical { item, start, end: start + 1, ways }));
        }
        Ok(words)
    }

    /// Whether anything can be the daughter that an edge seeks. It readies the quick check.
    #[inline]
    pub fn seeks(&mut self, step: StepId, structure: StructureId) -> Outcome<bool> {
        let sought = self.stepper.sought(&self.tables.automaton.steps[step], structure)?;
        let is_live = self.live.as_ref().is_none_or(|live| live.contains(step.index()));
        Ok(is_live && matches!(sought, Sought::Daughter(..)))
    }

    #[inline]
    pub fn check_vector(&self, structure: StructureId) -> CheckVector {
        self.stepper.structures.check_vector(structure)
    }

    /// What the daughter of `step` excludes as it is written.
    pub fn excluded_by(&mut self, step: &Step) -> CheckVector {
        let rule = self.tables.rule(&self.grammar.model, step.rule as usize);
        let category = rule.daughters[usize::from(step.dot)].node_category();
        let category = category.filter(|_| step.unifies);
        category.map(|it| self.stepper.structures.excluded_by(it)).unwrap_or_default()
    }

    /// What each mother shows that comes of `step`.
    pub fn shown_by_mother(&mut self, step: &Step) -> Outcome<CheckVector> {
        if !step.unifies {
            return Ok(CheckVector::default());
        }
        let mother = self.stepper.structures.constant(Written::Mother(step.rule));
        Ok(self.check_vector(mother.or(Err(Stop::GiveUp))?.unwrap_or_default()))
    }

    /// Whether the quick check lets the two through. It lets a plain structure take anything.
    #[inline]
    pub fn may_take(&self, active: StructureId, passive: StructureId) -> bool {
        self.stepper.structures.may_unify(active, passive)
    }

    /// What an edge becomes with a daughter, or with one more copy of it.
    #[inline]
    pub fn take(
        &mut self,
        step: &Step,
        active: StructureId,
        passive: StructureId,
    ) -> Outcome<Option<Item>> {
        match self.may_take(active, passive) {
            true => self.after(step, active, Some(passive)),
            false => Ok(None),
        }
    }

    /// [`Self::take`] for two that have passed the quick check.
    #[inline(always)]
    pub fn take_checked(
        &mut self,
        step: &Step,
        active: StructureId,
        passive: StructureId,
    ) -> Outcome<Option<Item>> {
        self.after(step, active, Some(passive))
    }

    /// What an edge becomes if it takes no more copies.
    pub fn stop(&mut self, step: &Step, active: StructureId) -> Outcome<Option<Item>> {
        self.after(step, active, None)
    }

    #[inline(always)]
    fn after(
        &mut self,
        step: &Step,
        active: StructureId,
        passive: Option<StructureId>,
    ) -> Outcome<Option<Item>> {
        let head = target(step, passive.is_some()).map_or(Head::passive(step.mother), Head::active);
        let structure = match self.tables.has_features {
            true => self.stepper.structure_after(step, active, passive)?,
            false => Some(StructureId::PLAIN),
        };
        Ok(structure.map(|structure| Item { head, structure }))
    }

    /// Whether a passive item is of the start category.
    pub fn is_root(&mut self, item: Item) -> Outcome<bool> {
        let root = self.tables.root_step();
        if item.head.symbol() != root.symbol {
            return Ok(false);
        }
        match self.stepper.beginning(root.from)? {
            Some(start) => Ok(self.take(root, start, item.structure)?.is_some()),
            None => Ok(false),
        }
    }
}
