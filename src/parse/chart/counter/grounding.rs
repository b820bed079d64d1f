//! Turns the rules that a sentence's words can use into a binary grammar without features.
//!
//! Each category and each dotted rule that they give rise to is a nonterminal. So are two things
//! that the chart works out again for each edge that needs them: the daughters that do the same for
//! an edge, and the sets of copies of a repeated daughter.

use rustc_hash::FxHashMap;

use super::binary::{Binary, Nonterminal, Rule, WHOLE};
use super::geometry::{ANY_RUNS, Conditions, Position, Positions};
use super::items::{Item, Items, Lexical};
use super::meter::{Meter, Outcome, Stop, go_on_if};
use crate::compile::analysis::Symbol;
use crate::grammar::model::Repeat;
use crate::parse::chart::structures::StructureId;
use crate::parse::chart::word_set::WordSet;
use crate::parse::tables::{Id, Place, Step};

/// Past these, the features are taken to have endlessly many values.
const MAX_ITEMS: usize = 4096;
const MAX_ROUNDS: usize = 32;
const MAX_TRIES: usize = 1 << 20;

/// A daughter, with the most runs that it may have.
type Member = (Nonterminal, u8);

/// One way for an active edge to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Continuation {
    result: Member,
    daughter: Member,
    positions: Positions,
}

/// How copies change the structure of an edge: from which, to which, and by what daughter. The
/// structures are numbered from 0, so that rules which do the same with their copies share them.
type CopyTable = Vec<(usize, usize, Member)>;

struct Grounder<'a, 'g> {
    items: &'a mut Items<'g>,
    grammar: Binary,
    ids: FxHashMap<Item, Nonterminal>,
    /// All items in the order of their finding.
    found: Vec<(Item, Nonterminal)>,
    /// The passive ones that this round knows of.
    passives: FxHashMap<Symbol, Vec<(StructureId, Nonterminal)>>,
    classes: FxHashMap<Vec<Member>, Nonterminal>,
    copies: FxHashMap<CopyTable, Vec<Nonterminal>>,
    tries: usize,
}

/// The grammar of a sentence with these lexical edges, unless nothing is of the start category.
pub(super) fn ground(
    items: &mut Items,
    words: &[Lexical],
    meter: &mut Meter,
) -> Outcome<Option<Binary>> {
    let (grammar, ids, found, passives, classes, copies) = Default::default();
    let mut this = Grounder { items, grammar, ids, found, passives, classes, copies, tries: 0 };
    for word in words {
        let id = this.id(word.item);
        this.grammar.lexical.push((id, u64::range(word.start, word.end), word.ways));
    }
    // A rule is made from all the daughters that fit, so a round that finds more is done again.
    let (mut known, mut symbols) = (0, Vec::new());
    for round in 0.. {
        let new = this.found[known..].iter().filter(|(item, _)| item.head.is_passive());
        if new.clone().next().is_none() {
            break;
        }
        go_on_if(round < MAX_ROUNDS)?;
        for &(item, id) in new {
            let own = this.passives.entry(item.head.symbol()).or_default();
            symbols.extend(own.is_empty().then_some(item.head.symbol()));
            own.push((item.structure, id));
        }
        known = this.found.len();
        this.make_rules(&symbols)?;
    }
    meter.spend(20 * this.tries)?;
    let root = this.grammar.add_nonterminal();
    for (item, id) in this.found {
        if item.head.is_passive() && this.items.is_root(item)? {
            this.grammar.rules.push(Rule::unary((root, WHOLE), id));
        }
    }
    this.grammar.simplified(root)
}

impl Grounder<'_, '_> {
    fn id(&mut self, item: Item) -> Nonterminal {
        *self.ids.entry(item).or_insert_with(|| {
            let id = self.grammar.add_nonterminal();
            self.found.push((item, id));
            id
        })
    }

    fn make_rules(&mut self, symbols: &[Symbol]) -> Outcome {
        let (automaton, mut ways) = (&self.items.tables.automaton, Vec::new());
        self.grammar.rules.clear();
        self.classes.clear();
        self.copies.clear();
        for symbol in symbols {
            for at in 0..self.items.initials[symbol.index()].len() {
                let initial = self.items.initials[symbol.index()][at];
                self.continue_by(&automaton.steps[initial.step], initial.structure, &mut ways)?;
            }
        }
        for Continuation { result, daughter, .. } in ways.drain(..) {
            self.grammar.rules.push(Rule::unary((result.0, result.1.min(daughter.1)), daughter.0));
        }
        for at in 0.. {
            let Some(&(Item { head, structure }, id)) = self.found.get(at) else { break };
            if head.is_passive() {
                continue;
            }
            for &exit in automaton.exits(head.state()) {
                let step = &automaton.steps[exit];
                if matches!(step.repeat, Repeat::Optional | Repeat::Star)
                    && let Some(item) = self.items.stop(step, structure)?
                {
                    let result = (self.id(item), self.conditions(step)?.result);
                    self.grammar.rules.push(Rule::unary(result, id));
                }
                if self.passives.contains_key(&step.symbol) && self.items.seeks(exit, structure)? {
                    self.continue_by(step, structure, &mut ways)?;
                }
            }
            ways.sort_unstable();
            ways.chunk_by(|a, b| a.result == b.result).for_each(|ways| self.add_binary(id, ways));
            ways.clear();
        }
        Ok(())
    }

    fn conditions(&self, step: &Step) -> Outcome<Conditions> {
        let Items { grammar, tables, has_descriptions, .. } = *self.items;
        Conditions::of(grammar, tables, step, has_descriptions).ok_or(Stop::GiveUp)
    }

    /// What an edge becomes with each daughter that fits.
    fn take_each(&mut self, step: &Step, active: StructureId) -> Outcome<Vec<(Item, Nonterminal)>> {
        let (daughters, mut taken) = (&self.passives[&step.symbol], Vec::new());
        self.tries += daughters.len();
        go_on_if(self.tries <= MAX_TRIES && self.found.len() <= MAX_ITEMS)?;
        for &(structure, id) in daughters {
            taken.extend(self.items.take(step, active, structure)?.map(|item| (item, id)));
        }
        Ok(taken)
    }

    /// Adds the ways in which an edge can pass the token that `step` seeks, if that has words.
    fn continue_by(
        &mut self,
        step: &Step,
        active: StructureId,
        ways: &mut Vec<Continuation>,
    ) -> Outcome {
        let Conditions { positions, copy, token, result } = self.conditions(step)?;
        let (passed, runs) = match step.repeat {
            Repeat::Once | Repeat::Optional => (self.take_each(step, active)?, token.min(copy)),
            Repeat::Star | Repeat::Plus => (self.take_copies(step, active, copy)?, token),
            Repeat::Splice => return Err(Stop::GiveUp),
        };
        for (item, daughter) in passed {
            let (result, daughter) = ((self.id(item), result), (daughter, runs));
            ways.push(Continuation { result, daughter, positions });
        }
        Ok(())
    }

    /// What an edge becomes with one copy or more, each with the sets of copies that do that.
    fn take_copies(
        &mut self,
        step: &Step,
        active: StructureId,
        runs: u8,
    ) -> Outcome<Vec<(Item, Nonterminal)>> {
        let (mut structures, mut table) = (vec![active], CopyTable::new());
        for from in 0.. {
            let Some(&structure) = structures.get(from) else { break };
            go_on_if(from <= MAX_ITEMS / 16)?;
            for (item, copy) in self.take_each(step, structure)? {
                let known = structures.iter().position(|&known| known == item.structure);
                table.push((from, known.unwrap_or(structures.len()), (copy, runs)));
                structures.extend(known.is_none().then_some(item.structure));
            }
        }
        table.sort_unstable();
        let mut passed = Vec::new();
        for (structure, sets) in structures.iter().zip(self.sets_of_copies(table, structures.len()))
        {
            if let Some(sets) = sets.some() {
                passed.extend(self.items.stop(step, *structure)?.map(|item| (item, sets)));
            }
        }
        Ok(passed)
    }

    /// For each structure of a table, the sets of copies that lead to it.
    ///
    /// A set grows at its front, so that it is built in one way. The order of unifications is moot.
    fn sets_of_copies(&mut self, table: CopyTable, count: usize) -> Vec<Nonterminal> {
        if let Some(known) = self.copies.get(&table) {
            return known.clone();
        }
        let mut sets = vec![Nonterminal::NONE; count];
        for &(_, to, _) in &table {
            sets[to] = sets[to].some().unwrap_or_else(|| self.grammar.add_nonterminal());
        }
        for alike in table.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (from, mother) = (alike[0].0, sets[alike[0].1]);
            let left = self.class(alike.iter().map(|way| way.2).collect());
            if from == 0 {
                self.grammar.rules.push(Rule::unary((mother, ANY_RUNS), left));
            }
            if let Some(right) = sets[from].some() {
                let positions = Positions::of(Place::StartsLater);
                self.grammar.rules.push(Rule { mother, left, right, positions, runs: ANY_RUNS });
            }
        }
        self.copies.insert(table, sets.clone());
        sets
    }

    /// The nonterminal that has the counts of all these together.
    fn class(&mut self, members: Vec<Member>) -> Nonterminal {
        *self.classes.entry(members).or_insert_with_key(|members| {
            let class = self.grammar.add_nonterminal();
            let rules = members.iter().map(|&(member, runs)| Rule::unary((class, runs), member));
            self.grammar.rules.extend(rules);
            class
        })
    }

    /// Adds the rules for `ways` with one result. In each position, just one of them applies.
    fn add_binary(&mut self, left: Nonterminal, ways: &[Continuation]) {
        let ((mother, runs), mut classes) = (ways[0].result, Vec::<(Vec<_>, Positions)>::new());
        for position in Position::ALL {
            let allowed = ways.iter().filter(|way| way.positions.has(position));
            let members: Vec<_> = allowed.map(|way| way.daughter).collect();
            match classes.iter_mut().find(|class| class.0 == members) {
                Some(class) => class.1 = class.1.with(position),
                None if members.is_empty() => {}
                None => classes.push((members, Positions::default().with(position))),
            }
        }
        for (members, positions) in classes {
            let right = self.class(members);
            self.grammar.rules.push(Rule { mother, left, right, positions, runs });
        }
    }
}
