//! The Earley strategy: goals pass their masks and restricted categories down through the rules.
//!
//! An edge that no goal of its mother admits is parked, and looked at again when a goal widens.

use super::agenda::{Chart, Flow};
use super::edge::{Edge, EdgeId};
use super::feed::SlotId;
use super::goals::{Follower, Goal, Masks, Wordless};
use super::stopped::Halt;
use super::structures::{Restriction, Sought, StructureId};
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::parse::tables::{Kind, StateId, Step};

impl<W: WordSet> Chart<'_, W> {
    /// What an edge in `state` seeks under a goal's category, unless its mother clashes with that.
    pub fn restricted(
        &mut self,
        state: StateId,
        structure: StructureId,
        goal: Restriction,
    ) -> Flow<Option<Restriction>> {
        if structure == 0 {
            return Ok(Some(0));
        }
        let automaton = &self.tables.automaton;
        let step = &automaton.steps[automaton.exits[state as usize][0] as usize];
        match self.sought(step, structure)? {
            Sought::Daughter(_, own) if goal == 0 => Ok(Some(own)),
            _ => self
                .stepper
                .structures
                .predict(structure, goal)
                .map_err(|_| Halt::TooLarge(step.rule)),
        }
    }

    /// The symbols that a goal without a type stands for.
    pub fn instances(&self, symbol: Symbol) -> impl Iterator<Item = Symbol> + use<'_, W> {
        let backbone = &self.grammar.backbone;
        let productions =
            (symbol == Symbol::ANY).then(|| backbone.productions(symbol)).into_iter().flatten();
        productions
            .filter(|&production| production >= self.tables.root())
            .map(|p| backbone.daughters(p)[0].0)
    }

    /// Predicts the rules of a goal that is new or has widened.
    pub fn predict_rules(&mut self, number: usize) -> Flow {
        let Goal { slot, restriction, masks, begun, .. } = self.goals.list[number];
        let symbol = self.feed.slots[slot as usize].symbol;
        self.trace_goal(number);
        for slot in
            self.instances(symbol).filter_map(|symbol| self.feed.slot(symbol)).collect::<Vec<_>>()
        {
            let starts = masks.starts & self.feed.slots[slot as usize].starts;
            self.want(slot, restriction, Masks { starts, ..masks });
        }
        let mut offers = std::mem::take(&mut self.goals.list[number].offers);
        if !begun {
            self.goals.list[number].begun = true;
            let beginnings = &self.tables.automaton.beginnings[symbol.index()];
            self.spend(beginnings.len())?;
            for &state in beginnings {
                if self.feed.is_live(state)
                    && let Some(structure) = self.beginning(state)?
                    && let Some(sought) = self.restricted(state, structure, restriction)?
                {
                    offers.push((self.begin(state, structure)?, sought));
                }
            }
            for wordless in self.goals.seats[slot as usize].wordless.clone() {
                let Edge { head, content, .. } = self.edges[wordless.edge];
                offers.extend(
                    self.restricted(head.state(), content.structure, restriction)?
                        .map(|sought| (wordless, sought)),
                );
            }
            self.index.shelved += offers.len();
        }
        offers.iter().try_for_each(|(wordless, sought)| self.offer(wordless, *sought, masks))?;
        self.goals.list[number].offers = offers;
        Ok(())
    }

    /// Shows a new edge that has found only empty daughters to the goals of its mother.
    pub fn offer_to_goals(&mut self, wordless: Wordless) -> Flow {
        let Edge { head, content, .. } = self.edges[wordless.edge];
        let Some(slot) = self.mother_slot(head.state()) else { return Ok(()) };
        for at in 0..self.goals.seats[slot].goals.len() {
            let number = self.goals.seats[slot].goals[at] as usize;
            let Goal { restriction, masks, begun, .. } = self.goals.list[number];
            if begun
                && let Some(sought) =
                    self.restricted(head.state(), content.structure, restriction)?
            {
                self.offer(&wordless, sought, masks)?;
                self.index.shelved += 1;
                self.goals.list[number].offers.push((wordless.clone(), sought));
            }
        }
        self.goals.seats[slot].wordless.push(wordless);
        Ok(())
    }

    fn mother_slot(&self, state: StateId) -> Option<usize> {
        self.feed
            .slot(self.tables.automaton.states[state as usize].mother)
            .map(|slot| slot as usize)
    }

    /// Lets an edge without words begin where `goal` allows, and predicts its daughter there.
    pub fn offer(&mut self, wordless: &Wordless, sought: Restriction, goal: Masks<W>) -> Flow {
        let edge = self.edges[wordless.edge];
        self.spend(wordless.openers.len())?;
        for number in wordless.openers.clone() {
            let opener = self.index.openers[number as usize];
            let masks = self.inherit(
                &edge,
                &self.tables.automaton.steps[opener.step as usize],
                opener.slot,
                goal,
            );
            self.open(number, masks.starts)?;
            self.want(opener.slot, sought, masks);
        }
        Ok(())
    }

    /// The masks of the daughter that `edge` seeks by `step`, if its mother is to fit `goal`.
    #[inline]
    fn inherit(&mut self, edge: &Edge<W>, step: &Step, slot: SlotId, goal: Masks<W>) -> Masks<W> {
        let starts = match edge.words.is_empty() {
            true if step.leftmost => goal.starts,
            false if step.kind == Kind::ContextFree => W::only(edge.words.end()),
            _ => !W::before(goal.starts.start()),
        };
        if step.kind == Kind::ContextFree {
            return Masks::starting(starts & self.feed.slots[slot as usize].starts);
        }
        let room = self.room(edge, step, slot);
        let must = room.masks.must | goal.must & !edge.words & !room.later;
        Masks {
            starts: room.masks.starts & starts,
            allowed: room.masks.allowed & goal.allowed,
            must,
        }
        .tightened()
    }

    fn admits_passive(&mut self, goal: usize, id: EdgeId) -> Flow<bool> {
        let (Goal { restriction, masks, .. }, edge) = (&self.goals.list[goal], self.edges[id]);
        if !edge.words.is_empty() && !masks.admit(edge.words, W::EMPTY) {
            return Ok(false);
        }
        let structures = &mut self.stepper.structures;
        Ok(*restriction == 0
            || structures
                .predict(edge.content.structure, *restriction)
                .map_err(|_| Halt::Memory)?
                .is_some())
    }

    /// Files a passive edge if a goal admits it, and else parks it.
    pub fn gate_passive(&mut self, id: EdgeId) -> Flow {
        let Some(slot) = self.feed.slot(self.edges[id].head.symbol()).map(|slot| slot as usize)
        else {
            return Ok(());
        };
        for at in 0..self.goals.seats[slot].goals.len() {
            if self.admits_passive(self.goals.seats[slot].goals[at] as usize, id)? {
                return self.file_passive(id);
            }
        }
        self.trace_parked(id);
        self.goals.seats[slot].parked.push(id);
        Ok(())
    }

    /// Shows a new active edge with words to the goals of its mother.
    pub fn gate_active(&mut self, id: EdgeId) -> Flow {
        let edge = self.edges[id];
        let (Some(slot), Some(reach)) = (self.mother_slot(edge.head.state()), self.reach(&edge))
        else {
            return Ok(());
        };
        let mut follower = Follower { edge: id, reach, filed: false };
        for at in 0..self.goals.seats[slot].goals.len() {
            self.follow(self.goals.seats[slot].goals[at] as usize, &mut follower)?;
        }
        if !follower.filed {
            self.trace_parked(id);
        }
        self.index.shelved += 1;
        self.goals.seats[slot].followers.push(follower);
        Ok(())
    }

    /// If `goal` admits the edge, predicts its next daughter, and files it unless it is filed.
    fn follow(&mut self, goal: usize, follower: &mut Follower<W>) -> Flow {
        let (Goal { restriction, masks, .. }, edge) =
            (&self.goals.list[goal], self.edges[follower.edge]);
        let (restriction, masks, state) = (*restriction, *masks, edge.head.state());
        let own = &self.tables.automaton.states[state as usize];
        let most = if own.kind == Kind::ContextFree { usize::MAX } else { usize::from(own.most) };
        if !masks.admit(edge.words, follower.reach) || (masks.must & !edge.words).count() > most {
            return Ok(());
        }
        let Some(sought) = self.restricted(state, edge.content.structure, restriction)? else {
            return Ok(());
        };
        if !std::mem::replace(&mut follower.filed, true) {
            self.file_active(follower.edge, false)?;
        }
        let steps = self.feed.state(state).steps.clone();
        self.spend(16 * steps.len())?;
        for live in steps {
            if let Some((slot, _)) = self.target(live, edge.content.structure)? {
                let masks = self.inherit(&edge, self.feed.step(live).1, slot, masks);
                self.want(slot, sought, masks);
            }
        }
        Ok(())
    }

    /// Shows the edges of a goal's symbol to the goal again, since it has widened.
    pub fn revisit(&mut self, goal: usize) -> Flow {
        let slot = self.goals.list[goal].slot as usize;
        let seat = &self.goals.seats[slot];
        self.spend(4 * (seat.followers.len() + seat.parked.len()))?;
        for at in 0..self.goals.seats[slot].followers.len() {
            let mut follower = self.goals.seats[slot].followers[at];
            self.follow(goal, &mut follower)?;
            self.goals.seats[slot].followers[at] = follower;
        }
        for id in std::mem::take(&mut self.goals.seats[slot].parked) {
            match self.admits_passive(goal, id)? {
                true => self.file_passive(id)?,
                false => self.goals.seats[slot].parked.push(id),
            }
        }
        Ok(())
    }
}
