//! Files a new edge, and tries it with each filed edge that fits.

use super::Strategy;
use super::agenda::{Chart, Flow, Task};
use super::edge::{Edge, EdgeId, Head};
use super::feed::{NONE, SlotId};
use super::goals::{Masks, Wordless};
use super::index::{List, Opener, Seeker};
use super::masks::Anchor;
use super::order::Dot;
use super::stepper::Content;
use super::stopped::Halt;
use super::structures::{Restriction, Sought, StructureId};
use super::word_set::WordSet;
use crate::compile::analysis::Symbol;
use crate::grammar::model::Repeat;
use crate::parse::tables::{Kind, StateId, Step, StepId};

impl<W: WordSet> Chart<'_, W> {
    pub fn consider(&mut self, Task { edge: id, gated }: Task) -> Flow {
        let edge = self.edges[id];
        match (edge.head.is_passive(), edge.words.is_empty()) {
            (true, _) if gated => self.gate_passive(id),
            (true, _) => self.file_passive(id),
            (false, true) => {
                let wordless = self.file_wordless(id)?;
                match self.strategy {
                    Strategy::Earley => self.offer_to_goals(wordless),
                    Strategy::HeadCorner => self.open_anywhere(&wordless),
                }
            }
            (false, false) if gated => self.gate_active(id),
            (false, false) => self.file_active(id, true),
        }
    }

    /// The structure of the edge in `state`, where rules begin, unless there can be none.
    pub fn beginning(&mut self, state: StateId) -> Flow<Option<StructureId>> {
        let own = &self.tables.automaton.states[state as usize];
        match own.unifies {
            true => self.stepper.structures.beginning(state).map_err(|_| Halt::TooLarge(own.rule)),
            false => Ok(Some(0)),
        }
    }

    #[inline]
    pub fn sought(&mut self, step: &Step, structure: StructureId) -> Flow<Sought> {
        match step.unifies {
            true => self
                .stepper
                .structures
                .sought(structure, step.symbol)
                .map_err(|_| Halt::TooLarge(step.rule)),
            false => Ok(Sought::Daughter(step.symbol, 0)),
        }
    }

    /// The slot and the restricted category of what an edge seeks by a live step, if that is fed.
    #[inline]
    pub fn target(
        &mut self,
        live: u32,
        structure: StructureId,
    ) -> Flow<Option<(SlotId, Restriction)>> {
        let (live, step) = self.feed.step(live);
        if !step.unifies {
            return Ok((live.slot != NONE).then_some((live.slot, 0)));
        }
        Ok(match self.sought(step, structure)? {
            Sought::Daughter(symbol, restriction) => {
                self.feed.slot(symbol).map(|slot| (slot, restriction))
            }
            Sought::UnknownList => return Err(Halt::UnknownList(step.rule, step.dot)),
            Sought::ListEnd | Sought::Nothing => None,
        })
    }

    /// Predicts a daughter.
    #[inline]
    pub fn want(&mut self, slot: SlotId, restriction: Restriction, masks: Masks<W>) {
        if !masks.starts.is_empty() || self.feed.slots[slot as usize].nullable {
            self.goals.want(slot, restriction, masks, &self.stepper.structures);
        }
    }

    /// The filed edge in which the rules of a live `state` begin.
    pub fn begin(&mut self, state: StateId, structure: StructureId) -> Flow<Wordless> {
        let number = self.feed.number(state);
        if let Some(Some(known)) = self.beginnings.get(number) {
            return Ok(known.clone());
        }
        let content = Content { structure, order: 0 };
        let id = self.insert(Edge { words: W::EMPTY, head: Head::active(state), content }, 0)?;
        self.trace_beginning(id);
        let wordless = self.file_wordless(id)?;
        self.beginnings.resize(self.beginnings.len().max(number + 1), None);
        self.beginnings[number] = Some(wordless.clone());
        Ok(wordless)
    }

    /// Tries the moves of a step that cover no word.
    #[inline]
    fn step_in_place(&mut self, id: EdgeId, step_id: StepId, slot: Option<SlotId>) -> Flow {
        let step = &self.tables.automaton.steps[step_id as usize];
        let content = self.edges[id].content;
        let may_stop = match step.repeat {
            Repeat::Once => false,
            Repeat::Optional | Repeat::Star => true,
            Repeat::Plus => Dot::has_copies(self.stepper.orders.get(content.order)),
            Repeat::Splice => self.sought(step, content.structure)? == Sought::ListEnd,
        };
        if may_stop {
            self.stop_copies(id, step)?;
        }
        let takes_empty = matches!(step.repeat, Repeat::Once | Repeat::Splice);
        if let Some(slot) =
            slot.filter(|&slot| takes_empty && self.feed.slots[slot as usize].nullable)
        {
            self.index.shelved += 1;
            self.index.shelf(slot).seeking_empty.push((id, step_id));
            for at in 0..self.index.shelf(slot).empties.len() {
                let empty = self.index.shelf(slot).empties[at];
                self.complete(id, step_id, empty)?;
            }
        }
        Ok(())
    }

    fn file_wordless(&mut self, id: EdgeId) -> Flow<Wordless> {
        let edge = self.edges[id];
        let first = self.index.openers.len() as u32;
        for live in self.feed.state(edge.head.state()).steps.clone() {
            let (step, slot) = (
                self.feed.step(live).0.id,
                self.target(live, edge.content.structure)?.map(|t| t.0),
            );
            if let Some(slot) = slot {
                self.index.openers.push(Opener { starts: W::EMPTY, edge: id, step, slot });
            }
            self.step_in_place(id, step, slot)?;
        }
        Ok(Wordless { edge: id, openers: first..self.index.openers.len() as u32 })
    }

    /// Lets an opener take daughters that start at `starts` too.
    #[inline]
    pub fn open(&mut self, number: u32, starts: W) -> Flow {
        let Opener { starts: known, edge, step, slot } = self.index.openers[number as usize];
        let new = starts & !known;
        if new.is_empty() {
            return Ok(());
        }
        self.attempt()?;
        self.index.openers[number as usize].starts = known | new;
        if known.is_empty() {
            self.index.shelf(slot).openers.push(number);
        }
        let filed = self.index.shelf(slot).starts;
        (new & filed)
            .positions()
            .try_for_each(|start| self.meet_passives(edge, step, slot, start, List::Starting))
    }

    #[inline]
    fn meet_passives(
        &mut self,
        active: EdgeId,
        step: StepId,
        slot: SlotId,
        position: usize,
        list: List,
    ) -> Flow {
        let mut cursor = self.index.first(slot, position, list);
        while let Some(item) = self.index.item(&mut cursor) {
            self.complete(active, step, item.edge)?;
        }
        Ok(())
    }

    #[inline]
    fn meet_actives(&mut self, passive: EdgeId, slot: SlotId, position: usize, list: List) -> Flow {
        let mut cursor = self.index.first(slot, position, list);
        while let Some(item) = self.index.item(&mut cursor) {
            self.complete(item.edge, item.step, passive)?;
        }
        Ok(())
    }

    #[inline]
    fn seek_start(&mut self, id: EdgeId, step: StepId, slot: SlotId, start: usize) -> Flow {
        self.index.push(slot, start, List::SeekingStart, id, step);
        self.meet_passives(id, step, slot, start, List::Starting)
    }

    /// Files an active edge that has words. If it `predicts`, it does so by its own masks alone.
    pub fn file_active(&mut self, id: EdgeId, predicts: bool) -> Flow {
        let edge = self.edges[id];
        let mut joins = false;
        for live in self.feed.state(edge.head.state()).steps.clone() {
            let (step_id, step) = self.feed.step(live);
            let target = self.target(live, edge.content.structure)?;
            self.step_in_place(id, step_id.id, target.map(|target| target.0))?;
            let Some((slot, restriction)) = target else { continue };
            let masks = if step.kind == Kind::ContextFree {
                let starts = self.feed.slots[slot as usize].starts & W::only(edge.words.end());
                if !starts.is_empty() {
                    self.seek_start(id, step_id.id, slot, edge.words.end())?;
                }
                Masks::starting(starts)
            } else if step.joins && !predicts {
                joins = true;
                continue;
            } else {
                let room = self.room(&edge, step, slot);
                joins |= step.joins;
                if !step.joins {
                    self.seek(id, step_id.id, slot, room.masks, room.anchor)?;
                }
                Masks::starting(room.masks.starts)
            };
            if predicts {
                self.want(slot, restriction, masks);
            }
        }
        if joins {
            self.join_active(id);
        }
        Ok(())
    }

    fn seek(
        &mut self,
        id: EdgeId,
        step: StepId,
        slot: SlotId,
        masks: Masks<W>,
        anchor: Option<Anchor<W>>,
    ) -> Flow {
        if let Some(Anchor { starts, end }) = anchor {
            starts.positions().try_for_each(|start| self.seek_start(id, step, slot, start))?;
            let Some(end) = end else { return Ok(()) };
            self.index.push(slot, end, List::SeekingEnd, id, step);
            return self.meet_passives(id, step, slot, end, List::Ending);
        }
        let Masks { allowed, must, .. } = masks;
        self.index.shelved += 1;
        self.index.shelf(slot).seekers.push(Seeker { allowed, must, edge: id, step });
        let passives = std::mem::take(&mut self.index.shelf(slot).passives);
        self.spend(passives.len())?;
        for &(_, passive) in
            passives.iter().filter(|(words, _)| words.within(allowed) && must.within(*words))
        {
            self.complete(id, step, passive)?;
        }
        self.index.shelf(slot).passives = passives;
        Ok(())
    }

    pub fn file_passive(&mut self, id: EdgeId) -> Flow {
        let symbol = self.edges[id].head.symbol();
        let is_category = symbol != Symbol::ANY && self.grammar.backbone.words(symbol).is_none();
        let untyped = self.feed.slot(Symbol::ANY).filter(|_| is_category);
        self.feed
            .slot(symbol)
            .into_iter()
            .chain(untyped)
            .try_for_each(|slot| self.shelve(id, slot))?;
        if self.tables.automaton.joined[symbol.index()] {
            self.join_passive(id);
        }
        Ok(())
    }

    fn shelve(&mut self, id: EdgeId, slot: SlotId) -> Flow {
        let words = self.edges[id].words;
        if words.is_empty() {
            self.index.shelf(slot).empties.push(id);
            for at in 0..self.index.shelf(slot).seeking_empty.len() {
                let (active, step) = self.index.shelf(slot).seeking_empty[at];
                self.complete(active, step, id)?;
            }
            return Ok(());
        }
        let start = W::only(words.start());
        let shelf = self.index.shelf(slot);
        shelf.starts = shelf.starts | start;
        for at in 0..shelf.openers.len() {
            let number = self.index.shelf(slot).openers[at];
            let opener = self.index.openers[number as usize];
            if opener.starts.overlaps(start) {
                self.complete(opener.edge, opener.step, id)?;
            }
        }
        self.index.push(slot, words.start(), List::Starting, id, NONE);
        self.meet_actives(id, slot, words.start(), List::SeekingStart)?;
        if self.tables.automaton.context_free {
            return Ok(());
        }
        self.index.push(slot, words.end(), List::Ending, id, NONE);
        self.meet_actives(id, slot, words.end(), List::SeekingEnd)?;
        self.index.shelved += 1;
        self.index.shelf(slot).passives.push((words, id));
        let seekers = std::mem::take(&mut self.index.shelf(slot).seekers);
        self.spend(seekers.len())?;
        for seeker in seekers
            .iter()
            .filter(|seeker| words.within(seeker.allowed) && seeker.must.within(words))
        {
            self.complete(seeker.edge, seeker.step, id)?;
        }
        self.index.shelf(slot).seekers = seekers;
        Ok(())
    }
}
