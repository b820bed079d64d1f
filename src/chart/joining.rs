//! Under a bound on gaps, edges meet their last daughters through the cells of their word sets.

use super::agenda::{Chart, Flow};
use super::edge::EdgeId;
use super::feed::{NONE, SlotId};
use super::word_set::WordSet;
use crate::tables::StateId;

impl<W: WordSet> Chart<'_, W> {
    /// Where the row of `state` begins: by slot, its steps that find their daughter in a cell.
    fn row(&mut self, state: StateId) -> u32 {
        if let Some(&known) = self.cells.row_of.get(&state) {
            return known;
        }
        let row = self.cells.rows.len();
        self.cells.row_of.insert(state, row as u32);
        self.cells.rows.resize(row + self.feed.slots.len(), NONE);
        for at in self.feed.state(state).steps.clone() {
            let (live, step) = self.feed.step(at);
            if step.joins {
                self.cells.previous.resize(self.feed.steps.len(), NONE);
                self.cells.previous[at as usize] =
                    std::mem::replace(&mut self.cells.rows[row + live.slot as usize], at);
            }
        }
        row as u32
    }

    #[inline]
    fn join(&mut self, (row, active): (u32, EdgeId), (slot, passive): (SlotId, EdgeId)) -> Flow {
        let mut live = self.cells.rows[(row + slot) as usize];
        while live != NONE {
            self.complete(active, self.feed.steps[live as usize].id, passive)?;
            live = self.cells.previous[live as usize];
        }
        Ok(())
    }

    /// Calls `meet` on each partner of the cell of an edge, and gives that cell.
    #[inline]
    fn with_partners(
        &mut self,
        id: EdgeId,
        mut meet: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow<usize> {
        let cell = self.cells.cell(self.edges[id].words, self.tables.gaps.unwrap_or(0));
        let partners = std::mem::take(&mut self.cells.list[cell].partners);
        self.spend(partners.len())?;
        partners.iter().try_for_each(|&partner| meet(self, partner as usize))?;
        self.cells.list[cell].partners = partners;
        Ok(cell)
    }

    pub fn join_active(&mut self, id: EdgeId) -> Flow {
        let active = (self.row(self.edges[id].head.state()), id);
        let cell = self.with_partners(id, |chart, partner| {
            (0..chart.cells.list[partner].passives.len())
                .try_for_each(|at| chart.join(active, chart.cells.list[partner].passives[at]))
        })?;
        self.cells.list[cell].actives.push(active);
        Ok(())
    }

    pub fn join_passive(&mut self, id: EdgeId) -> Flow {
        let edge = self.edges[id];
        let Some(slot) = self.feed.slot(edge.head.symbol()).filter(|_| !edge.words.is_empty())
        else {
            return Ok(());
        };
        let cell = self.with_partners(id, |chart, partner| {
            (0..chart.cells.list[partner].actives.len())
                .try_for_each(|at| chart.join(chart.cells.list[partner].actives[at], (slot, id)))
        })?;
        self.cells.list[cell].passives.push((slot, id));
        Ok(())
    }
}
