//! A chart parser for word rules, which are context-free rules over letters.
//!
//! It goes from left to right. A rule opens when its first piece is found, if its mother is wanted
//! there and its second piece can follow. A word rule covers a letter, so only leaves are empty,
//! and all that ends at a place is known before anything starts there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::categories::{Categories, Content};
use super::letters::{Leaf, Letters};
use super::limit::{Exceeded, Steps};
use super::morphology::{Morphology, Sort, StateId};
use super::packed::Cut;
use super::reading::By;
use super::sort_sets::{SetId, SortSets};
use crate::compile::analysis::Analysed;

/// How many stored numbers, and how many edges that are passed over, make one step.
const BULK: usize = 16;
/// A category of this size, when the steps run out, is taken to be what spent them.
const GROWN: usize = 2048;

type Flow = Result<(), Exceeded>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Piece(Sort),
    Rule(StateId),
}

/// A piece, or the first pieces of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub head: Head,
    pub start: u32,
    pub end: u32,
    pub content: Content,
}

/// An unfinished rule. It has no edge until it has taken a step.
#[derive(Clone, Copy, Debug)]
struct Active {
    id: Option<u32>,
    state: StateId,
    start: u32,
    content: Content,
}

/// What is known of one place.
#[derive(Debug, Default)]
struct Column {
    /// The edges that end here and are not empty pieces.
    agenda: Vec<u32>,
    /// The rules that want a piece from here on.
    waiting: Vec<(Sort, Active)>,
    /// Once it has been scanned, a run of `Chart::leaves` and the sorts that can start here.
    scanned: Option<(Range<usize>, SetId)>,
    /// The sorts that are of use here.
    wanted: SetId,
}

pub(super) struct Chart<'g> {
    morphology: &'g Morphology,
    pub categories: Categories<'g>,
    pub steps: Steps,
    pub edges: Vec<Edge>,
    /// Each way to build an edge.
    pub cuts: Vec<(u32, Cut)>,
    numbers: FxHashMap<Edge, u32>,
    /// Those up to `reached` are in use.
    columns: Vec<Column>,
    reached: usize,
    leaves: Vec<Leaf>,
    /// The empty pieces of the present place.
    empties: Vec<u32>,
    sets: SortSets,
}

impl<'g> Chart<'g> {
    pub fn new(grammar: &'g Analysed, morphology: &'g Morphology) -> Self {
        Self {
            morphology,
            categories: Categories::new(grammar, morphology),
            steps: Steps(0),
            edges: Vec::new(),
            cuts: Vec::new(),
            numbers: FxHashMap::default(),
            columns: Vec::new(),
            reached: 0,
            leaves: Vec::new(),
            empties: Vec::new(),
            sets: SortSets::new(morphology.sort_count),
        }
    }

    /// Forgets all edges.
    fn clear(&mut self) {
        // Clearing takes time for all the capacity, which one hard word must not leave to the rest.
        if self.numbers.capacity() > 4096 || self.cuts.capacity() > 1 << 16 {
            (self.numbers, self.edges, self.cuts) = Default::default();
            (self.columns, self.leaves) = Default::default();
        }
        for column in self.columns.iter_mut().take(self.reached) {
            column.agenda.clear();
            column.waiting.clear();
            column.scanned = None;
        }
        self.reached = 0;
        self.numbers.clear();
        self.edges.clear();
        self.cuts.clear();
        self.leaves.clear();
        self.sets.clear();
    }

    /// Finds all pieces that start at the first place, with all that is in them.
    pub fn fill(&mut self, letters: &mut impl Letters) -> Flow {
        self.clear();
        self.column(0);
        let mut here = 0;
        while here < self.reached {
            if here == 0 || !self.columns[here].agenda.is_empty() {
                self.work_through(here as u32, letters)?;
            }
            here += 1;
        }
        Ok(())
    }

    /// The edges from the first place to `end` that a word rule or a pattern builds.
    pub fn whole_pieces(&self, end: u32) -> Vec<u32> {
        let whole = self.cuts.iter().filter(|(_, cut)| {
            (cut.start, cut.end) == (0, end)
                && matches!(cut.by, Some(By::WordRule(_) | By::Pattern(_)))
        });
        let mut edges: Vec<_> = whole.map(|&(edge, _)| edge).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Whether a rule wants a piece that starts at `place`.
    pub fn waits_at(&self, place: u32) -> bool {
        self.columns[..self.reached].get(place as usize).is_some_and(|it| !it.waiting.is_empty())
    }

    fn work_through(&mut self, here: u32, letters: &mut impl Letters) -> Flow {
        let (morphology, index) = (self.morphology, here as usize);
        let (leaves, _) = self.scan(here, letters)?;
        self.empties.clear();
        for leaf in leaves.clone() {
            if self.leaves[leaf].end == here {
                self.add_leaf(here, self.leaves[leaf]);
            }
        }
        let mut next = 0;
        self.run(here, &mut next, letters)?;
        if here == letters.len() || here > 0 && self.columns[index].waiting.is_empty() {
            return Ok(());
        }

        let waiting = self.columns[index].waiting.iter().map(|&(sort, _)| sort);
        let wanted = match (here, letters.first_sorts()) {
            (0, None) => self.sets.full(),
            (0, Some(sorts)) => self.sets.closure(sorts.iter().copied(), &morphology.corners),
            _ => self.sets.closure(waiting, &morphology.corners),
        };
        self.columns[index].wanted = wanted;
        let early =
            self.sets.members(wanted).flat_map(|sort| &morphology.early_openings[sort.index()]);
        for &state in early.collect::<Vec<_>>() {
            let content = self.categories.beginning(morphology.state(state).rule);
            self.go_on(Active { id: None, state, start: here, content }, here, letters)?;
        }
        self.run(here, &mut next, letters)?;

        let (before, sets) = (self.leaves.len(), &self.sets);
        letters.guess(here, |sort| sets.has(wanted, sort), &mut self.leaves, &mut self.steps)?;
        for leaf in leaves.chain(before..self.leaves.len()) {
            let leaf = self.leaves[leaf];
            if leaf.end > here && self.sets.has(wanted, leaf.sort) {
                self.add_leaf(here, leaf);
            }
        }
        Ok(())
    }

    /// Works off the agenda of a place, from the edge `next` on.
    fn run(&mut self, here: u32, next: &mut usize, letters: &mut impl Letters) -> Flow {
        while let Some(&id) = self.columns[here as usize].agenda.get(*next) {
            *next += 1;
            let Edge { head, start, content, .. } = self.edges[id as usize];
            match head {
                Head::Piece(sort) => self.offer(id, sort, letters)?,
                Head::Rule(state) => {
                    self.go_on(Active { id: Some(id), state, start, content }, here, letters)?;
                }
            }
        }
        Ok(())
    }

    /// Gives a piece with letters to the rules that wait for it, and to those that it opens.
    fn offer(&mut self, piece: u32, sort: Sort, letters: &mut impl Letters) -> Flow {
        let Edge { start, end, .. } = self.edges[piece as usize];
        let (morphology, (_, following)) = (self.morphology, self.scan(end, letters)?);
        let Column { ref waiting, wanted, .. } = self.columns[start as usize];
        let openings = &morphology.openings[sort.index()];
        let (waiting, passed_over) = (waiting.len(), (waiting.len() + openings.len()) / BULK);
        // The next try reports it, if this was the last step.
        self.steps.0 = self.steps.0.saturating_sub(passed_over as u64);
        for index in 0..waiting {
            let (own, active) = self.columns[start as usize].waiting[index];
            if own == sort {
                self.take(active, piece, following)?;
            }
        }
        for opening in openings {
            if opening.second.is_none_or(|second| self.sets.has(following, second))
                && self.sets.has(wanted, opening.mother)
            {
                let content = self.categories.beginning(morphology.state(opening.state).rule);
                self.take(
                    Active { id: None, state: opening.state, start, content },
                    piece,
                    following,
                )?;
            }
        }
        Ok(())
    }

    /// Lets a rule that has come to `here` wait for a piece, take an empty one, or do without.
    fn go_on(&mut self, active: Active, here: u32, letters: &mut impl Letters) -> Flow {
        let (state, (_, following)) =
            (self.morphology.state(active.state), self.scan(here, letters)?);
        self.steps.spend(1, Exceeded::Cuts(state.rule))?;
        if let Some(sort) = state.sort.filter(|&sort| self.sets.has(following, sort)) {
            self.columns[here as usize].waiting.push((sort, active));
            self.steps.spend((self.empties.len() / BULK) as u64, Exceeded::Cuts(state.rule))?;
            for index in 0..if state.filled { 0 } else { self.empties.len() } {
                let empty = self.empties[index];
                if self.edges[empty as usize].head == Head::Piece(sort) {
                    self.take(active, empty, following)?;
                }
            }
        }
        match state.skipped {
            Some(state) => self.arrive(Active { state, ..active }, None, here),
            None => Ok(()),
        }
    }

    /// Adds `piece` to a rule, unless the rule then needs a sort that is not among the `following`.
    #[inline]
    fn take(&mut self, active: Active, piece: u32, following: SetId) -> Flow {
        let Edge { end, content, .. } = self.edges[piece as usize];
        let state = self.morphology.state(active.state);
        let size = self.categories.size(active.content) + self.categories.size(content);
        let cause = if size < GROWN { Exceeded::Cuts } else { Exceeded::Growth };
        self.steps.spend(1 + (size / BULK) as u64, cause(state.rule))?;
        let next = self.morphology.state(state.taken).required();
        if next.is_some_and(|sort| !self.sets.has(following, sort)) {
            return Ok(());
        }
        let Some(content) = self.categories.advance(state, active.content, content)? else {
            return Ok(());
        };
        self.arrive(
            Active { state: state.taken, content, ..active },
            Some((piece, state.place)),
            end,
        )
    }

    /// Files a rule in its new state, or its mother if that is the end. `active.id` is the old edge.
    #[inline]
    fn arrive(&mut self, active: Active, last: Option<(u32, u8)>, end: u32) -> Flow {
        let Active { id: earlier, state, start, content } = active;
        let cut = Cut { by: None, earlier, last, start, end };
        let (rule, is_finished) =
            (self.morphology.state(state).rule, self.morphology.state(state).sort.is_none());
        if !is_finished {
            self.file(Head::Rule(state), content, cut);
            return Ok(());
        }
        if start == end {
            return Ok(());
        }
        let Some(content) = self.categories.finish(rule, content)? else { return Ok(()) };
        let cut = Cut { by: Some(By::WordRule(rule)), ..cut };
        self.file(Head::Piece(self.morphology.rules[rule as usize].0), content, cut);
        Ok(())
    }

    fn add_leaf(&mut self, start: u32, Leaf { by, sort, end }: Leaf) {
        if let Some(content) = self.categories.leaf(by) {
            self.file(Head::Piece(sort), content, Cut::leaf(by, start..end));
        }
    }

    #[inline]
    fn file(&mut self, head: Head, content: Content, cut: Cut) {
        let edge = Edge { head, start: cut.start, end: cut.end, content };
        let fresh = self.edges.len() as u32;
        let id = *self.numbers.entry(edge).or_insert(fresh);
        self.cuts.push((id, cut));
        if id == fresh {
            self.edges.push(edge);
            match head {
                Head::Piece(_) if cut.start == cut.end => self.empties.push(id),
                _ => self.column(cut.end).agenda.push(id),
            }
        }
    }

    #[inline]
    fn column(&mut self, place: u32) -> &mut Column {
        let index = place as usize;
        if index >= self.reached {
            self.reached = index + 1;
            if index >= self.columns.len() {
                self.columns.resize_with(index + 1, Column::default);
            }
        }
        &mut self.columns[index]
    }

    /// The leaves that start at a place that has a column, and the sorts that can start there.
    #[inline]
    fn scan(
        &mut self,
        place: u32,
        letters: &mut impl Letters,
    ) -> Result<(Range<usize>, SetId), Exceeded> {
        if let Some(known) = &self.columns[place as usize].scanned {
            return Ok(known.clone());
        }
        let before = self.leaves.len();
        letters.scan(place, &mut self.leaves, &mut self.steps)?;
        self.steps.spend((self.morphology.sort_count / 64) as u64, Exceeded::Length)?;
        let guessed = letters.unscanned_sorts(place);
        let sorts =
            self.leaves[before..].iter().map(|leaf| leaf.sort).chain(guessed.iter().copied());
        let scanned =
            (before..self.leaves.len(), self.sets.closure(sorts, &self.morphology.mothers));
        Ok(self.columns[place as usize].scanned.insert(scanned).clone())
    }
}
