//! Word order from heads: van Noord's head wrapping, and Sato's constraints on entries.

use smallvec::SmallVec;

use super::{Bounds, Checked, Dot, Extent, Fact, Order, preferences, require};
use crate::base::sort::SortDyn;
use crate::grammar::model::{Constraint, Preference, Relation, Repeat};
use crate::grammar::precedence::{TokenPair, through_empty_daughters};
use crate::parse::tables::End;

/// The left part, head and right part of a node.
fn parts(whole: Extent, inside: &[Fact]) -> [Extent; 3] {
    let mut parts = [Extent::default(); 3];
    for fact in inside {
        if let Fact::Part { part, extent, .. } = *fact {
            parts[usize::from(part)] = extent;
        }
    }
    if parts.iter().all(|part| part.is_empty()) {
        parts[1] = whole;
    }
    parts
}

/// The yield of an entry's token, if that daughter is there yet. Spliced daughters are numbered
/// by the written order of their splices.
fn token(facts: &[Fact], head: Extent, token: u8) -> Option<Extent> {
    let Some(number) = token.checked_sub(1) else { return Some(head) };
    let mut spliced: SmallVec<[Fact; 8]> =
        facts.iter().copied().filter(|fact| matches!(fact, Fact::Spliced { .. })).collect();
    spliced.sort_dyn();
    let Fact::Spliced { extent, .. } = *spliced.get(usize::from(number))? else { return None };
    Some(extent)
}

/// Whether an entry's constraints hold of the daughters that are there. Order passes through empty ones.
fn obeyed(constraints: &[Constraint], token: impl Fn(u8) -> Option<Extent>) -> bool {
    let written = constraints.iter().filter_map(|constraint| {
        let (left, right) = constraint.tokens()?;
        Some(TokenPair { left, relation: constraint.relation, right, cause: () })
    });
    let is_empty = |number| token(number).is_some_and(Extent::is_empty);
    through_empty_daughters(written, is_empty, |(), ()| ()).iter().all(|pair| {
        let yields = token(pair.left).zip(token(pair.right)).filter(|_| pair.left != pair.right);
        yields.is_none_or(|(left, right)| pair.relation.holds(left, right))
    })
}

fn spliced_so_far(facts: &[Fact]) -> usize {
    facts.iter().filter(|fact| matches!(fact, Fact::Spliced { .. })).count()
}

impl<'a> Dot<'a> {
    /// The constraints and the preferences of an entry, or of a class of readings.
    fn carried(&self, entry: u32) -> (&'a [Constraint], &'a [Preference]) {
        let entries = &self.grammar.model.entries;
        match (entry as usize).checked_sub(entries.len()) {
            Some(class) => (&self.classes[class].constraints, &self.classes[class].preferences),
            None => (&entries[entry as usize].constraints, &entries[entry as usize].preferences),
        }
    }

    /// Each entry among the daughters that has constraints, with its yield.
    fn heads(&self, facts: &[Fact]) -> impl Iterator<Item = (&[Constraint], Extent)> {
        facts.iter().filter_map(|fact| match *fact {
            Fact::Head { entry, extent, .. } => Some((self.carried(entry).0, extent)),
            _ => None,
        })
    }

    /// Whether the spliced daughters so far have their final numbers. They have not if a splice that
    /// is written earlier has had to wait for them.
    fn has_numbered_splices(&self) -> bool {
        let splices = self.rule.daughters.iter().zip(&self.plan.daughters);
        splices.filter(|it| it.0.repeat == Repeat::Splice).is_sorted_by_key(|it| it.1.written)
    }

    /// Whether the constraints of the heads hold of the spliced daughters so far.
    fn obeys_heads(&self, facts: &[Fact]) -> bool {
        self.heads(facts).all(|(constraints, head)| obeyed(constraints, |t| token(facts, head, t)))
    }

    /// Narrows the bounds on the next spliced daughter by the constraints of the heads.
    pub fn bound_by_heads(&self, facts: &[Fact], bounds: &mut Bounds) {
        let next = spliced_so_far(facts) + 1;
        for (constraints, head) in self.heads(facts).filter(|_| self.has_numbered_splices()) {
            for (constraint, (left, right)) in
                constraints.iter().filter_map(|c| Some((c, c.tokens()?)))
            {
                let (end, other) = match next {
                    _ if next == usize::from(left) => (End::Left, right),
                    _ if next == usize::from(right) => (End::Right, left),
                    _ => continue,
                };
                let Some(other) = token(facts, head, other).filter(|other| !other.is_empty())
                else {
                    continue;
                };
                match (constraint.relation, end) {
                    (Relation::Adjacent, _) => bounds.beside = Some(other),
                    (Relation::Precedes, End::Left) => bounds.keep(end, other.start),
                    (Relation::Precedes, End::Right) => bounds.keep(end, other.end),
                    (Relation::Immediately, End::Left) => bounds.ends_at = Some(other.start),
                    (Relation::Immediately, End::Right) => bounds.starts_at = Some(other.end),
                    (Relation::Second, _) => {}
                }
            }
        }
    }
}

impl Order<'_, '_> {
    /// Checks the left, head and right part of a daughter. Under `wrap` they must fit its pieces,
    /// and under any other rule they must be adjacent and in order.
    pub(super) fn place_parts(&mut self, whole: Extent, inside: &[Fact]) -> Checked {
        let Dot { rule, daughter, .. } = self.dot;
        let parts = parts(whole, inside);
        let Some(wrap) = &rule.wrap else {
            let filled = parts.iter().filter(|part| !part.is_empty());
            return require(filled.clone().zip(filled.skip(1)).all(|(a, b)| a.end == b.start));
        };
        let mut used = Extent::default();
        for (part, pieces) in (0..).zip(&wrap.parts) {
            // The end of the last piece that has words, and whether all pieces since then are known.
            let mut last: Option<(u16, bool)> = None;
            for (number, piece) in (0..).zip(pieces) {
                let extent = match usize::from(piece.daughter).cmp(&daughter) {
                    std::cmp::Ordering::Greater => {
                        last = last.map(|(end, _)| (end, false));
                        continue;
                    }
                    std::cmp::Ordering::Equal => parts[usize::from(piece.part)],
                    std::cmp::Ordering::Less => self.piece(part, number),
                };
                if extent.is_empty() {
                    continue;
                }
                require(extent.is_contiguous())?;
                require(last.is_none_or(|(end, known)| {
                    if known { end == extent.start } else { end <= extent.start }
                }))?;
                last = Some((extent.end, true));
                if usize::from(piece.daughter) == daughter {
                    used = used.with(extent);
                    self.facts.push(Fact::Part { part, piece: number, extent });
                }
            }
        }
        require(used.count == whole.count)
    }

    fn piece(&self, of: u8, number: u8) -> Extent {
        let known = self.facts.iter().find_map(|fact| match *fact {
            Fact::Part { part, piece, extent } if (part, piece) == (of, number) => Some(extent),
            _ => None,
        });
        known.unwrap_or_default()
    }

    /// Checks the constraints of the heads and pays for their preferences, now that all daughters
    /// are there.
    pub(super) fn close_heads(&mut self) -> Checked {
        for fact in self.facts.iter() {
            if let Fact::Head { entry, extent, .. } = *fact {
                let carried = self.dot.carried(entry).1;
                self.paid += preferences::of_head(carried, |t| token(self.facts, extent, t));
            }
        }
        require(self.dot.has_numbered_splices() || self.dot.obeys_heads(self.facts))
    }

    /// Joins the pieces into the mother's parts, and forgets the heads.
    pub(super) fn finish_parts(&mut self) {
        let mut parts = [Extent::default(); 3];
        self.facts.retain(|fact| {
            if let Fact::Part { part, extent, .. } = *fact {
                parts[usize::from(part)] = parts[usize::from(part)].with(extent);
            }
            !matches!(fact, Fact::Part { .. } | Fact::Head { .. } | Fact::Spliced { .. })
        });
        if !(parts[0].is_empty() && parts[2].is_empty()) {
            let filled = (0..).zip(parts).filter(|(_, extent)| !extent.is_empty());
            self.facts.extend(filled.map(|(part, extent)| Fact::Part { part, piece: 0, extent }));
        }
    }

    /// Notes a head or a spliced daughter, and checks the constraints of the heads so far.
    pub(super) fn place_for_heads(&mut self, extent: Extent, inside: &[Fact]) -> Checked {
        let Dot { rule, daughter, .. } = self.dot;
        let is_spliced = |d: &crate::grammar::model::Daughter| d.repeat == Repeat::Splice;
        if is_spliced(&rule.daughters[daughter]) {
            let head_may_come = !rule.daughters[daughter..].iter().all(is_spliced);
            let number = u8::try_from(spliced_so_far(self.facts) + 1).ok();
            let number =
                number.filter(|_| head_may_come || self.dot.heads(self.facts).next().is_some());
            self.facts.extend(number.map(|number| Fact::Spliced {
                splice: self.dot.plan.daughters[daughter].written,
                number,
                extent,
            }));
        } else if rule.daughters.iter().any(is_spliced) {
            self.facts.extend(inside.iter().filter_map(|fact| match *fact {
                Fact::Lexical { entry } => {
                    Some(Fact::Head { entry, extent, daughter: daughter as u8 })
                }
                _ => None,
            }));
        }
        require(!self.dot.has_numbered_splices() || self.dot.obeys_heads(self.facts))
    }
}
