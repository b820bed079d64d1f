//! Where filed edges wait for each other, by symbol and position.

use super::edge::EdgeId;
use super::feed::{NONE, SlotId};
use super::word_set::WordSet;
use crate::parse::forest::make_room;
use crate::parse::tables::StepId;

/// One of the lists that each symbol has at each position.
#[derive(Clone, Copy, Debug)]
pub(super) enum List {
    /// Passive edges whose first word is here.
    Starting,
    /// Passive edges that end right before here.
    Ending,
    /// Active edges that seek one which starts here.
    SeekingStart,
    /// Active edges that seek one which ends right before here.
    SeekingEnd,
}

/// An edge in a list. The step is that of an active edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub edge: EdgeId,
    pub step: StepId,
    pub next: u32,
}

/// An active edge that seeks a daughter at no fixed position, with its masks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seeker<W> {
    pub allowed: W,
    pub must: W,
    pub edge: EdgeId,
    pub step: StepId,
}

/// A step of an edge without words. Such an edge serves all goals, which say where it may start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opener<W> {
    pub starts: W,
    pub edge: EdgeId,
    pub step: StepId,
    pub slot: SlotId,
}

/// All that is filed under one symbol.
#[derive(Debug)]
pub(super) struct Shelf<W> {
    /// Where its lists begin in [`Index::heads`], once it has any.
    row: u32,
    /// The first positions of its passive edges.
    pub starts: W,
    /// Its passive edges that have words. Not kept for a context-free grammar.
    pub passives: Vec<(W, EdgeId)>,
    pub seekers: Vec<Seeker<W>>,
    /// Numbers in [`Index::openers`].
    pub openers: Vec<u32>,
    pub empties: Vec<EdgeId>,
    /// The active edges that can take an empty one.
    pub seeking_empty: Vec<(EdgeId, StepId)>,
}

pub(super) struct Index<W> {
    shelves: Vec<Shelf<W>>,
    pub openers: Vec<Opener<W>>,
    heads: Vec<[u32; 4]>,
    items: Vec<Item>,
    positions: usize,
    /// The number of things in the vectors of the shelves.
    pub shelved: usize,
}

impl<W: WordSet> Index<W> {
    pub fn new() -> Self {
        Self {
            shelves: Vec::new(),
            openers: Vec::new(),
            heads: Vec::new(),
            items: Vec::new(),
            positions: 0,
            shelved: 0,
        }
    }

    pub fn reset(&mut self, slots: usize, length: usize) {
        if self.shelved > 1 << 20 {
            self.shelves.clear();
        }
        for shelf in self.shelves.iter_mut().take(slots) {
            (shelf.row, shelf.starts) = (NONE, W::EMPTY);
            shelf.passives.clear();
            shelf.seekers.clear();
            shelf.openers.clear();
            shelf.empties.clear();
            shelf.seeking_empty.clear();
        }
        self.shelves.resize_with(slots.max(self.shelves.len()), || Shelf {
            row: NONE,
            starts: W::EMPTY,
            passives: Vec::new(),
            seekers: Vec::new(),
            openers: Vec::new(),
            empties: Vec::new(),
            seeking_empty: Vec::new(),
        });
        self.openers.clear();
        self.heads.clear();
        self.items.clear();
        (self.positions, self.shelved) = (length + 1, 0);
    }

    pub fn bytes(&self) -> usize {
        let lists = self.heads.len() * 16 + self.items.len() * size_of::<Item>();
        lists
            + 2 * (self.shelved * size_of::<Seeker<W>>()
                + self.openers.len() * size_of::<Opener<W>>())
    }

    #[inline]
    pub fn shelf(&mut self, slot: SlotId) -> &mut Shelf<W> {
        &mut self.shelves[slot as usize]
    }

    #[inline]
    pub fn push(&mut self, slot: SlotId, position: usize, list: List, edge: EdgeId, step: StepId) {
        let row = &mut self.shelves[slot as usize].row;
        if *row == NONE {
            *row = self.heads.len() as u32;
            make_room(&mut self.heads, self.positions);
            self.heads.resize(self.heads.len() + self.positions, [NONE; 4]);
        }
        let head = &mut self.heads[*row as usize + position][list as usize];
        let next = std::mem::replace(head, self.items.len() as u32);
        make_room(&mut self.items, 1);
        self.items.push(Item { edge, step, next });
    }

    /// The newest item of a list, for [`Self::item`].
    #[inline]
    pub fn first(&self, slot: SlotId, position: usize, list: List) -> u32 {
        match self.shelves[slot as usize].row {
            NONE => NONE,
            row => self.heads[row as usize + position][list as usize],
        }
    }

    /// The item at `cursor`, which moves on to the next.
    #[inline]
    pub fn item(&self, cursor: &mut u32) -> Option<Item> {
        let item = *self.items.get(*cursor as usize)?;
        *cursor = item.next;
        Some(item)
    }
}
