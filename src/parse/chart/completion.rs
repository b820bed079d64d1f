//! Completion: an active edge takes a daughter (thesis 5.2.2.8).

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Strategy;
use super::agenda::{Chart, Flow, Task};
use super::edge::{Edge, EdgeId, Head, extent};
use super::stepper::{Content, Taken, target};
use super::stopped::Halt;
use super::word_set::WordSet;
use crate::parse::forest::Source;
use crate::parse::tables::{Kind, Place, StateId, Step, StepId};

/// Why a completion made no edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    Overlap,
    Features,
    Order,
    DaughterGap,
    MotherGap,
    TooManyGaps,
    /// A general rule does not tell features and order apart.
    Constraint,
    NoRoom,
}

type Verdict = Flow<Option<Refusal>>;

#[inline]
pub(super) fn stands(place: Place, found: impl WordSet, daughter: impl WordSet) -> bool {
    found.is_empty()
        || daughter.is_empty()
        || match place {
            Place::Anywhere => true,
            Place::After => found.end() <= daughter.start(),
            Place::Before => daughter.end() <= found.start(),
            Place::RightAfter => found.end() == daughter.start(),
            Place::RightBefore => daughter.end() == found.start(),
            Place::StartsLater => found.start() < daughter.start(),
        }
}

impl<W: WordSet> Chart<'_, W> {
    #[inline]
    pub fn complete(&mut self, active: EdgeId, step: StepId, passive: EdgeId) -> Flow {
        self.attempt()?;
        let step = &self.tables.automaton.steps[step as usize];
        if let Some(refusal) = self.take(active, step, passive)? {
            self.trace_refusal(active, Some(passive), refusal);
        }
        Ok(())
    }

    /// Moves the dot past a repeated or spliced daughter that takes no more copies.
    pub fn stop_copies(&mut self, active: EdgeId, step: &Step) -> Flow {
        self.attempt()?;
        let (words, to) = (self.edges[active].words, target(step, false));
        let refusal = match self.refuse_words(step, to, words) {
            None => self.advance_general(active, step, None, words)?,
            refusal => refusal,
        };
        refusal.into_iter().for_each(|refusal| self.trace_refusal(active, None, refusal));
        Ok(())
    }

    /// What speaks against an edge over `words`, in state `to` or else passive.
    #[inline]
    fn refuse_words(&mut self, step: &Step, to: Option<StateId>, words: W) -> Option<Refusal> {
        match (to, step.kind) {
            (None, Kind::ContextFree) => None,
            (Some(next), Kind::ContextFree) => {
                let next = self.feed.state(next);
                (!(next.starts.has(words.end()) || next.nullable || words.is_empty()))
                    .then_some(Refusal::NoRoom)
            }
            (None, _) if step.contiguous => (!words.is_contiguous()).then_some(Refusal::MotherGap),
            (None, _) => self
                .tables
                .gaps
                .filter(|&gaps| words.has_more_gaps_than(gaps))
                .map(|_| Refusal::TooManyGaps),
            (Some(_), _) => None,
        }
    }

    #[inline]
    fn take(&mut self, active: EdgeId, step: &Step, passive: EdgeId) -> Verdict {
        let (found, daughter) = (self.edges[active], self.edges[passive]);
        let structures = [found.content.structure, daughter.content.structure];
        if step.unifies && !self.stepper.structures.may_unify(structures[0], structures[1]) {
            return Ok(Some(Refusal::Features));
        }
        if found.words.overlaps(daughter.words) {
            return Ok(Some(Refusal::Overlap));
        }
        if !stands(step.place, found.words, daughter.words) {
            return Ok(Some(Refusal::Order));
        }
        if step.compact && !daughter.words.is_contiguous() {
            return Ok(Some(Refusal::DaughterGap));
        }
        let (words, to) = (found.words | daughter.words, target(step, true));
        if let Some(refusal) = self.refuse_words(step, to, words) {
            return Ok(Some(refusal));
        }
        if step.kind == Kind::General {
            return self.advance_general(active, step, Some(passive), words);
        }
        match self.stepper.structure_after(step, structures[0], Some(structures[1]))? {
            Some(structure) => {
                self.derive(active, step, Some(passive), words, Content { structure, order: 0 })
            }
            None => Ok(Some(Refusal::Features)),
        }
    }

    #[inline(never)]
    fn advance_general(
        &mut self,
        active: EdgeId,
        step: &Step,
        passive: Option<EdgeId>,
        words: W,
    ) -> Verdict {
        self.spend(64)?;
        let taken = passive.map(|passive| {
            let Edge { words, head, content } = self.edges[passive];
            Taken { symbol: head.symbol(), content, extent: extent(words) }
        });
        let mut refusal = Some(Refusal::Constraint);
        for content in
            self.stepper.advance(step, self.edges[active].content, taken, extent(words))?
        {
            refusal = refusal.and(self.derive(active, step, passive, words, content)?);
        }
        Ok(refusal)
    }

    /// Notes one more way to build an edge, which may be new.
    #[inline]
    fn derive(
        &mut self,
        active: EdgeId,
        step: &Step,
        daughter: Option<EdgeId>,
        words: W,
        content: Content,
    ) -> Verdict {
        let head =
            target(step, daughter.is_some()).map_or(Head::passive(step.mother), Head::active);
        let edge = Edge { words, head, content };
        let known = self.edges.find(&edge);
        let id = match known {
            Some(id) => id,
            None if !head.is_passive() && self.reach(&edge).is_none() => {
                return Ok(Some(Refusal::NoRoom));
            }
            None => self.schedule(edge, step, [Some(active), daughter])?,
        };
        self.forest
            .add_link(id, Source::Step { rule: step.rule, dot: step.dot, active, daughter }.into());
        self.trace_completion(active, daughter, id, known.is_none());
        Ok(None)
    }

    fn schedule(&mut self, edge: Edge<W>, step: &Step, parts: [Option<EdgeId>; 2]) -> Flow<EdgeId> {
        let mut depth = 0;
        if self.tables.has_features {
            let same_words =
                parts.into_iter().flatten().filter(|&part| self.edges[part].words == edge.words);
            let below = same_words.map(|part| self.depths[part as usize]).max();
            depth =
                below.map_or(0, |below| below + u32::from(step.unifies && edge.head.is_passive()));
            if depth > self.tables.most_depth {
                return Err(Halt::Growth(step.rule, edge.content.structure));
            }
        }
        let gated = self.strategy == Strategy::Earley
            && (step.kind != Kind::ContextFree || self.gates_all());
        let task = Task { edge: self.insert(edge, depth)?, gated };
        // Depth first where no word is gained, so that growth without end shows soon.
        if depth > 0 {
            self.agenda.push_front(task)
        } else {
            self.agenda.push_back(task)
        }
        Ok(task.edge)
    }

    /// Adds a new edge to the chart and the forest.
    pub fn insert(&mut self, edge: Edge<W>, depth: u32) -> Flow<EdgeId> {
        let Edge { words, head, content } = edge;
        if self.stats.active_edges + self.stats.passive_edges >= self.budget.max_edges {
            return Err(Halt::Edges);
        }
        *(if head.is_passive() {
            &mut self.stats.passive_edges
        } else {
            &mut self.stats.active_edges
        }) += 1;
        let category = if self.tables.has_features { content.structure } else { head.symbol().0 };
        let digest = FxBuildHasher.hash_one(words) as u32;
        self.forest.add_node(
            words.start(),
            words.count(),
            digest,
            head.is_passive().then_some(category),
        );
        if self.tables.has_features {
            self.depths.push(depth);
        }
        Ok(self.edges.push(edge))
    }
}
