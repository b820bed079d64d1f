//! Whether the daughters of one rule can be put in an order that meets some demands.
//!
//! A daughter is modelled as two points: the left edge of its first word and the right edge of its
//! last. An element deeper inside it is a third point between those. Each demand either orders some
//! points, or makes some points a block that no other point may lie inside. If drawing all the
//! consequences leads to a cycle, no sentence meets the demands.

use smallvec::{SmallVec, smallvec};

use crate::compile::analysis::bits;
use crate::grammar::model::Relation;

/// The most `~` constraints of a rule that are analysed. Each can hold in two ways, so each doubles
/// the work. Ignoring the rest can only miss a conflict.
const MOST_CHOICES: usize = 6;

type Points = u128;

/// Something in a rule that covers words, and so can be ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OrderedItem {
    Daughter(u8),
    /// A domain of these daughters.
    Domain(u64),
    /// An element under a daughter, by its index in [`RuleLayout::inner`].
    Inner(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OrderDemand {
    Order(OrderedItem, Relation, OrderedItem),
    /// These daughters together have no gap.
    Contiguous(u64),
    /// Some word of the second daughter is before some word of the first.
    NotBefore(u8, u8),
}

/// The daughters of a rule.
#[derive(Clone, Debug)]
pub(crate) struct RuleLayout {
    pub daughters: usize,
    /// The set of daughters that always cover a word. One that may be empty takes up no room, but
    /// order still passes through its token.
    pub solid: u64,
    /// The daughter that each inner element is under.
    pub inner: Vec<u8>,
}

/// A strict partial order.
#[derive(Clone)]
struct PointOrder {
    before: SmallVec<[Points; 12]>,
    after: SmallVec<[Points; 12]>,
    /// Sets of points between which no other point may lie. They have only points of daughters that
    /// cover a word.
    blocks: SmallVec<[Points; 8]>,
}

fn members(points: Points) -> impl Iterator<Item = usize> {
    bits(points as u64).chain(bits((points >> 64) as u64).map(|point| point + 64))
}

fn all_of(rows: &[Points], points: Points) -> Points {
    members(points).fold(0, |all, point| all | rows[point])
}

impl PointOrder {
    /// Puts all points of `left` before all points of `right`. It returns `None` if that makes a
    /// cycle.
    fn put(&mut self, left: Points, right: Points) -> Option<()> {
        let (left, right) = (left | all_of(&self.before, left), right | all_of(&self.after, right));
        members(left).for_each(|point| self.after[point] |= right);
        members(right).for_each(|point| self.before[point] |= left);
        (left & right == 0).then_some(())
    }

    /// Draws the consequences of the blocks: a point that is before or after one point of a block
    /// is before or after all of them. It returns `None` at a cycle.
    fn settle(&mut self, solid: Points) -> Option<()> {
        loop {
            let old = self.after.clone();
            for index in 0..self.blocks.len() {
                let block = self.blocks[index];
                self.put(all_of(&self.before, block) & solid & !block, block)?;
                self.put(block, all_of(&self.after, block) & solid & !block)?;
            }
            if old == self.after {
                return Some(());
            }
        }
    }
}

impl RuleLayout {
    /// A new element under `daughter`, unless there is no room for more points.
    pub fn add_inner(&mut self, daughter: u8) -> Option<OrderedItem> {
        (2 * self.daughters + self.inner.len() < Points::BITS as usize).then(|| {
            self.inner.push(daughter);
            OrderedItem::Inner(self.inner.len() as u8 - 1)
        })
    }

    /// The daughters that an item is, or is under.
    pub fn daughters_of(&self, item: OrderedItem) -> u64 {
        match item {
            OrderedItem::Daughter(daughter) => 1 << daughter,
            OrderedItem::Domain(set) => set,
            OrderedItem::Inner(index) => 1 << self.inner[usize::from(index)],
        }
    }

    fn points(&self, daughters: u64) -> Points {
        let inner = self.inner.iter().enumerate().filter(|(_, own)| daughters >> **own & 1 == 1);
        let inner = inner.fold(0, |all, (index, _)| all | 1 << (2 * self.daughters + index));
        bits(daughters).fold(inner, |all, daughter| all | 0b11 << (2 * daughter))
    }

    fn all(&self, item: OrderedItem) -> Points {
        match item {
            OrderedItem::Daughter(daughter) => self.points(1 << daughter),
            OrderedItem::Domain(set) => self.points(set & self.solid),
            OrderedItem::Inner(index) => 1 << (2 * self.daughters + usize::from(index)),
        }
    }

    /// A block of points that contains the item's first point if `side` is 0, or its last if `side`
    /// is 1. It is `None` if no such block is known.
    fn edge(&self, item: OrderedItem, side: u8) -> Option<Points> {
        match item {
            OrderedItem::Daughter(own) => {
                (self.solid >> own & 1 == 1).then(|| 1 << (2 * own + side))
            }
            OrderedItem::Domain(_) => Some(self.all(item)),
            OrderedItem::Inner(_) => None,
        }
    }

    fn impose(
        &self,
        order: &mut PointOrder,
        left: OrderedItem,
        touch: bool,
        right: OrderedItem,
    ) -> Option<()> {
        if touch && let (Some(end), Some(start)) = (self.edge(left, 1), self.edge(right, 0)) {
            order.blocks.push(end | start);
        }
        order.put(self.all(left), self.all(right))
    }

    /// Whether the demands can all be met. A no is certain, while a yes may overlook a conflict.
    pub fn may_meet(&self, demands: impl Iterator<Item = OrderDemand>) -> bool {
        let rows = smallvec![0; 2 * self.daughters + self.inner.len()];
        let mut order = PointOrder { before: rows.clone(), after: rows, blocks: SmallVec::new() };
        for daughter in 0..self.daughters {
            let (first, last) = (1 << (2 * daughter), 2 << (2 * daughter));
            order.put(first, self.points(1 << daughter) & !first);
            order.put(self.points(1 << daughter) & !last, last);
        }
        let mut choices = Vec::new();
        for demand in demands {
            match demand {
                OrderDemand::Contiguous(set) => order.blocks.push(self.points(set & self.solid)),
                OrderDemand::NotBefore(left, right) => {
                    if order.put(1 << (2 * right), 2 << (2 * left)).is_none() {
                        return false;
                    }
                }
                OrderDemand::Order(left, Relation::Adjacent, right) => {
                    if (self.daughters_of(left) | self.daughters_of(right)) & !self.solid == 0 {
                        choices.push((left, right));
                    }
                }
                OrderDemand::Order(left, relation, right) => {
                    let touch = relation == Relation::Immediately;
                    if self.impose(&mut order, left, touch, right).is_none() {
                        return false;
                    }
                }
            }
        }
        choices.truncate(MOST_CHOICES);
        self.choose(order, &choices)
    }

    fn choose(&self, mut order: PointOrder, choices: &[(OrderedItem, OrderedItem)]) -> bool {
        if order.settle(self.points(self.solid)).is_none() {
            return false;
        }
        let Some((&(a, b), rest)) = choices.split_first() else { return true };
        [(a, b), (b, a)].into_iter().any(|(left, right)| {
            let mut order = order.clone();
            self.impose(&mut order, left, true, right).is_some() && self.choose(order, rest)
        })
    }
}
