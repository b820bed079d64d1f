//! Constraints between tokens. A daughter that is found leaves bounds on those yet to come.

use super::{Checked, Dot, Extent, Fact, Order, OrderBroken, require};
use crate::compile::analysis::bits;
use crate::grammar::model::Repeat;
use crate::parse::tables::End;

/// Where a daughter can stand, unless it is empty. These are its masks (thesis 5.2.2.7).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub from: u16,
    pub to: u16,
    pub starts_at: Option<u16>,
    pub ends_at: Option<u16>,
    pub beside: Option<Extent>,
}

impl Bounds {
    pub const NONE: Self =
        Self { from: 0, to: u16::MAX, starts_at: None, ends_at: None, beside: None };

    /// Narrows the bounds for a daughter on the side `end` of a constraint whose other side faces
    /// it at the position `at`.
    pub(super) fn keep(&mut self, end: End, at: u16) {
        match end {
            End::Left => self.to = self.to.min(at),
            End::Right => self.from = self.from.max(at),
        }
    }
}

impl Dot<'_> {
    /// The daughters after the one that is sought.
    pub fn later(&self) -> u64 {
        self.plan.order.all() >> self.daughter >> 1 << self.daughter << 1
    }

    /// The bounds on the next node of daughter `d`, which is yet to come.
    pub fn bounds(&self, facts: &[Fact], d: usize) -> Bounds {
        let mut bounds = Bounds::NONE;
        let (own, repeat) = (&self.plan.daughters[d], self.rule.daughters[d].repeat);
        let single = matches!(repeat, Repeat::Once | Repeat::Optional);
        // The first copy of a repeated daughter starts its token; a spliced one need not.
        let mut leads = repeat != Repeat::Splice;
        for fact in facts {
            match *fact {
                Fact::Window { daughter, from, to } if usize::from(daughter) == d => {
                    bounds.keep(End::Right, from);
                    bounds.keep(End::Left, to);
                }
                Fact::StartsAt { daughter, at } if usize::from(daughter) == d => {
                    bounds.starts_at = Some(at)
                }
                Fact::EndsAt { daughter, at } if usize::from(daughter) == d && single => {
                    bounds.ends_at = Some(at)
                }
                Fact::Beside { daughter, other } if usize::from(daughter) == d && single => {
                    bounds.beside = Some(other)
                }
                Fact::Copies(_) if d == self.daughter => leads = false,
                Fact::Frontier { scope, constraint, end, least, most } if scope == own.scope => {
                    match end {
                        End::Left if own.sure.contains(&(constraint, End::Right)) => {
                            bounds.keep(End::Right, most)
                        }
                        End::Right if own.sure.contains(&(constraint, End::Left)) => {
                            bounds.keep(End::Left, least)
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        bounds.starts_at = bounds.starts_at.filter(|_| leads);
        bounds
    }

    /// Whether the sought daughter has a copy that covers a word.
    pub fn has_copies(facts: &[Fact]) -> bool {
        facts.iter().any(|fact| matches!(fact, Fact::Copies(_)))
    }
}

impl Order<'_, '_> {
    fn narrow(&mut self, daughters: u64, least: u16, most: u16) {
        for d in bits(daughters) {
            let known = self.facts.iter_mut().find_map(|fact| match fact {
                Fact::Window { daughter, from, to } if usize::from(*daughter) == d => {
                    Some((from, to))
                }
                _ => None,
            });
            match known {
                Some((from, to)) => (*from, *to) = (least.max(*from), most.min(*to)),
                None => self.facts.push(Fact::Window { daughter: d as u8, from: least, to: most }),
            }
        }
    }

    /// Checks one node of the sought daughter against its window, and narrows those of its sisters.
    pub(super) fn place_token(&mut self, extent: Extent) -> Checked {
        let Dot { plan, rule, daughter: d, .. } = self.dot;
        let repeat = rule.daughters[d].repeat;
        if extent.is_empty() {
            return require(matches!(repeat, Repeat::Once | Repeat::Splice));
        }
        let Bounds { from, to, starts_at, .. } = self.dot.bounds(self.facts, d);
        require(
            from <= extent.start
                && extent.end <= to
                && starts_at.is_none_or(|at| at == extent.start),
        )?;
        self.narrow(plan.order[d].after & self.dot.later(), extent.end, u16::MAX);
        self.narrow(plan.order[d].before & self.dot.later(), 0, extent.start);
        // Copies and twins come in the order of their first words, so that each set counts once.
        let copies = u64::from(matches!(repeat, Repeat::Star | Repeat::Plus)) << d;
        self.narrow(copies | plan.daughters[d].later_twins, extent.start + 1, u16::MAX);
        let all = self.copies().with(extent);
        self.facts.push(Fact::Copies(all));
        Ok(())
    }

    fn copies(&mut self) -> Extent {
        let copies =
            self.extract(|fact| if let Fact::Copies(extent) = fact { Some(extent) } else { None });
        copies.first().copied().unwrap_or_default()
    }

    /// The daughters yet to come that `<<` links with `d`, on its side `end`, through `empties`.
    fn linked(&self, d: usize, end: End, empties: u64) -> u64 {
        let order = &self.dot.plan.order;
        let next =
            |d: usize| if end == End::Left { order[d].just_before } else { order[d].just_after };
        let (mut reached, mut followed) = (next(d), 0);
        while let Some(empty) = bits(reached & empties & !followed).next() {
            followed |= 1 << empty;
            reached |= next(empty);
        }
        reached & self.dot.later()
    }

    /// Checks the sought daughter with all its copies together, notes where `<<` and `~` make later
    /// sisters start or end, and gives its extent.
    pub(super) fn close_token(&mut self) -> Result<Extent, OrderBroken> {
        let Dot { plan, daughter: d, .. } = self.dot;
        let extent = self.copies();
        let own = self.extract(|fact| match fact {
            Fact::Window { daughter, .. }
            | Fact::StartsAt { daughter, .. }
            | Fact::EndsAt { daughter, .. }
            | Fact::Beside { daughter, .. } => (usize::from(daughter) == d).then_some(fact),
            _ => None,
        });
        let empties =
            self.extract(
                |fact| if let Fact::Empty { daughter } = fact { Some(daughter) } else { None },
            );
        let empties =
            empties.iter().fold(u64::from(extent.is_empty()) << d, |set, empty| set | 1 << empty);
        let (before, after) =
            (self.linked(d, End::Left, empties), self.linked(d, End::Right, empties));
        let starts_at =
            |at| bits(after).map(move |sister| Fact::StartsAt { daughter: sister as u8, at });
        let ends_at =
            |at| bits(before).map(move |sister| Fact::EndsAt { daughter: sister as u8, at });

        if extent.is_empty() {
            self.narrow(plan.daughters[d].later_twins, u16::MAX, u16::MAX);
            for &fact in &own {
                match fact {
                    Fact::StartsAt { at, .. } => {
                        require(!own.iter().any(
                            |other| matches!(*other, Fact::EndsAt { at: end, .. } if end != at),
                        ))?;
                        self.facts.extend(starts_at(at));
                    }
                    Fact::EndsAt { at, .. } => self.facts.extend(ends_at(at)),
                    _ => {}
                }
            }
        } else {
            require(own.iter().all(|fact| match *fact {
                Fact::StartsAt { at, .. } => extent.start == at,
                Fact::EndsAt { at, .. } => extent.end == at,
                Fact::Beside { other, .. } => {
                    extent.start == other.end || extent.end == other.start
                }
                _ => true,
            }))?;
            self.facts.extend(starts_at(extent.end).chain(ends_at(extent.start)));
            let beside = bits(plan.order[d].beside & self.dot.later());
            self.facts.extend(
                beside.map(|sister| Fact::Beside { daughter: sister as u8, other: extent }),
            );
        }
        for empty in bits(empties) {
            if End::BOTH.into_iter().all(|end| self.linked(empty, end, empties) != 0) {
                self.facts.push(Fact::Empty { daughter: empty as u8 });
            }
        }
        Ok(extent)
    }
}
