//! The order state of an edge, as a few bytes.
//!
//! To check `a < b` between the elements of two edges, it is enough to know how far right the
//! `a`s of each reach, and how far left its `b`s. These two frontiers are one *lane* of the state.
//! The first byte counts words from the left and the second from the right, and 0 means that there
//! is no such element. So joining two edges takes the greater of each byte, and the constraint is
//! broken if the first byte of one and the second of the other overlap.
//!
//! `a << b` has a second lane, which is broken if a `b` starts too late. A daughter whose ends a
//! later step will check has a lane too. Each `second` takes the bytes of eight lanes, and
//! those come first.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::geometry::TokenCheck;
use super::moves::{Action, ActionsId, Moves};
use super::second::{SECOND_BYTES, Second};
use super::state::{BYTES, MAX_WIDTH, OrderState};
use crate::base::sort::SortDyn;
use crate::compile::analysis::{Groups, bits};
use crate::grammar::model::Relation;
use crate::grammar::precedence::Extent;
use crate::parse::chart::word_set::WordSet;
use crate::parse::outcome::Obstacle;
use crate::parse::tables::{Cost, Descriptions, End, Id, ids};

/// The first byte of each lane. A set of lanes has both bits of each.
const FIRST_BYTES: u64 = 0x5555_5555_5555_5555;
/// Two frontiers overlap if their bytes add up to more than this.
const ROOM: u32 = 65;
/// Both bytes of a lane have this value once its constraint is broken.
const BROKEN: u8 = u8::MAX;

ids! {
    /// A sequence of [`Operation`]s. The default is the empty one.
    OperationsId,
}

/// An [`Action`] on the lanes of one sentence.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    /// The edge itself moves this frontier.
    Advance(u8),
    /// Its tokens are the first bytes of two lanes.
    Check(TokenCheck),
    /// The edge itself matches one side of the `second` that starts at this byte.
    MatchSecond(u8, End),
    /// That `second` must hold, unless it has a cost.
    CheckSecond(u8, Option<Cost>),
    /// Some lanes are cleared. Of those, some must not be broken, and some cost if they are.
    Close { cleared: u64, fatal: u64, charged: u64 },
}

/// What the rest of a parse can ask of an edge's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateDemand {
    /// The frontiers that may be compared with another.
    pub frontiers: u64,
    /// The lanes where being broken can matter, and those where it is sure to be fatal.
    pub watched: u64,
    pub fatal: u64,
}

/// What an edge's state may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StateSupply {
    pub frontiers: u64,
    pub broken: u64,
}

/// A [`StateDemand`] in the form that [`Lanes::key`] needs, with the words outside the edge that
/// the rest of a parse can cover.
pub(super) struct KeyMasks {
    outside: u64,
    /// How many of the first bytes of a state are asked about.
    pub bytes: usize,
    /// For each number of a state: the bits of its frontiers, watched lanes and fatal lanes.
    numbers: [[u64; 3]; MAX_WIDTH],
}

impl KeyMasks {
    pub fn new(StateDemand { frontiers, watched, fatal }: StateDemand, outside: u64) -> Self {
        let states = [frontiers, watched, watched & fatal].map(OrderState::filled);
        let bytes = (frontiers | watched).end().next_multiple_of(2);
        Self { outside, bytes, numbers: std::array::from_fn(|at| states.map(|state| state.0[at])) }
    }
}

/// What [`Lanes::key`] needs of one lane.
#[derive(Debug)]
struct Conflicts {
    /// For both frontiers and each value, the words where an element of the other side would break
    /// the constraint. The row has room for any value without its top bit.
    words: [[u64; 128]; 2],
    /// All words in the lane of a daughter, whose exact ends matter. Otherwise none.
    exact: u64,
    /// [`ROOM`], or more in the lane of a daughter, which cannot be broken.
    room: u32,
}

impl Conflicts {
    /// The frontiers of two edges together, and whether the lane is then broken. That of each
    /// edge is in the lowest two bytes of its number.
    #[inline(always)]
    fn join(&self, a: u64, b: u64) -> ([usize; 2], bool) {
        let [a, b] = [a, b].map(|it| [it as u32 & 0xFF, it as u32 >> 8 & 0xFF]);
        let is_broken = (a[0] + b[1]).max(b[0] + a[1]) > self.room;
        ([a[0].max(b[0]) as usize, a[1].max(b[1]) as usize], is_broken)
    }
}

/// The other byte of each lane.
fn opposite(bytes: u64) -> u64 {
    (bytes & FIRST_BYTES) << 1 | bytes >> 1 & FIRST_BYTES
}

/// The bytes of the `second` that starts at the byte `at`.
fn bytes_of_second(at: u8) -> u64 {
    u64::before(SECOND_BYTES) << at
}

/// One byte of the state.
#[derive(Clone, Debug)]
struct Frontier {
    /// Whether an element counts by its first word, or else by its last.
    is_start: bool,
    /// Whether its values grow from the left of the sentence, as those of a lane's first byte do.
    from_left: bool,
    /// The words that the elements which move it can have.
    words: u64,
}

impl Frontier {
    fn value(&self, word: usize) -> u8 {
        if self.from_left { word as u8 + u8::from(!self.is_start) } else { 64 - word as u8 }
    }

    /// The words whose value is at most `value`.
    #[inline]
    fn up_to(&self, value: u32) -> u64 {
        let first = |count: u32| u64::before(count.min(64) as usize);
        match self.from_left {
            true => first(value + u32::from(self.is_start)),
            false => !first(64_u32.saturating_sub(value)),
        }
    }

    /// The greatest value of some `words`, or 0 if there are none.
    #[inline]
    fn greatest(&self, words: u64) -> u8 {
        match words {
            0 => 0,
            _ => self.value(if self.from_left { words.end() - 1 } else { words.start() }),
        }
    }

    /// One value for all that no element among the words `outside` can tell from `value`. It is that
    /// of one of the edge's `words`, so that it can still be compared with another rounded value.
    /// In an edge without a gap, only whether there is such an element is then left.
    #[inline(always)]
    fn round(&self, value: u8, other: &Self, words: u64, outside: u64) -> u8 {
        let (others, apart) =
            (other.words & outside, other.up_to(ROOM.saturating_sub(value.into())));
        if others & !apart == 0 {
            return 0;
        }
        let alike = self.up_to(ROOM - u32::from(other.greatest(others & apart)));
        self.greatest(self.words & words & alike).max(value)
    }
}

/// The lanes of one sentence.
#[derive(Debug)]
pub(super) struct Lanes {
    frontiers: Vec<Frontier>,
    /// One for each lane after those of `seconds`.
    conflicts: Vec<Conflicts>,
    /// The lanes of constraints. The others are those of daughters.
    of_constraints: u64,
    /// The first byte of each `second`, with the number of its constraint.
    seconds: Vec<(u8, u32)>,
    /// The lanes of each preference, with its cost.
    preferences: Vec<(u64, Cost)>,
    ids: FxHashMap<ActionsId, OperationsId>,
    operations: Groups<Operation>,
}

impl Lanes {
    /// The lanes that these actions need. Without `weighs`, preferences have none.
    pub fn new(
        used: &IndexSet<ActionsId, FxBuildHasher>,
        moves: &Moves,
        descriptions: &Descriptions,
        weighs: bool,
    ) -> Result<Self, Obstacle> {
        let mut lanes = Self {
            frontiers: Vec::new(),
            conflicts: Vec::new(),
            of_constraints: 0,
            seconds: Vec::new(),
            preferences: Vec::new(),
            ids: FxHashMap::from_iter([Default::default()]),
            operations: Groups::empty(),
        };
        let actions: IndexSet<_, FxBuildHasher> =
            used.iter().flat_map(|&id| moves.actions.get(id)).copied().collect();
        let (mut of_instance, mut of_token) = (FxHashMap::default(), FxHashMap::default());
        let mut of_constraint = indexmap::IndexMap::<u32, u64, FxBuildHasher>::default();
        let number_of = |instance: u32| moves.instances[instance as usize].0;
        let is_second = |action: &&Action| matches!(**action, Action::Match(it, _) if descriptions.constraint(number_of(it)).is_second());
        // Few rules need the lanes of daughters, so those come last and can mostly be left out.
        let mut sorted = Vec::from_iter(&actions);
        sorted.sort_dyn_by_key(|it| (!is_second(it), matches!(it, Action::Check(_))));
        for action in sorted {
            match *action {
                Action::Match(instance, end) if is_second(&action) => {
                    let number = number_of(instance);
                    if end == End::Left
                        && (descriptions.constraint(number).cost.is_none() || weighs)
                    {
                        let first = lanes.add(false)?;
                        (1..SECOND_BYTES / 2).try_for_each(|_| lanes.add(false).map(drop))?;
                        lanes.seconds.push((first, number));
                    }
                }
                Action::Match(instance, End::Left)
                    if actions.contains(&Action::Match(instance, End::Right)) =>
                {
                    let number = number_of(instance);
                    let watched = descriptions.constraint(number);
                    if watched.cost.is_none() || weighs {
                        let first = lanes.add(false)?;
                        let last = if watched.is_immediate() { lanes.add(true)? } else { first };
                        of_instance.insert(instance, (first, last));
                        *of_constraint.entry(number).or_default() |= 3 << first | 3 << last;
                    }
                }
                Action::Check(check) if check.cost.is_none() || weighs => {
                    for token in [check.left, check.right] {
                        if let std::collections::hash_map::Entry::Vacant(new) =
                            of_token.entry(token)
                        {
                            new.insert(lanes.add(false)?);
                        }
                    }
                }
                _ => {}
            }
        }
        let those = |test: &dyn Fn(u32) -> bool| {
            of_constraint.iter().filter(|it| test(*it.0)).fold(0, |all, it| all | it.1)
        };
        let watched = |number| descriptions.constraint(number);
        let (hard, local) =
            (those(&|it| watched(it).cost.is_none()), those(&|it| watched(it).is_local()));
        lanes.of_constraints = those(&|_| true);
        lanes
            .preferences
            .extend(of_constraint.iter().filter_map(|(&it, &own)| Some((own, watched(it).cost?))));

        let (all, of_pairs) = (u64::before(lanes.frontiers.len()), lanes.of_constraints & !local);
        let seconds = lanes.seconds.clone();
        let of_domains = seconds.iter().fold(of_pairs, |all, it| all | bytes_of_second(it.0));
        let close = |cleared: u64, holding: u64| {
            (cleared != 0).then_some(Operation::Close {
                cleared,
                fatal: holding & hard,
                charged: holding & !hard,
            })
        };
        let translate = |action| match action {
            Action::Match(instance, end) => {
                if let Some(&(at, _)) = seconds.iter().find(|it| it.1 == number_of(instance)) {
                    return [Some(Operation::MatchSecond(at, end)), None];
                }
                let Some(&(first, last)) = of_instance.get(&instance) else { return [None; 2] };
                let second = (last != first).then_some(last + 1 - end as u8);
                [Some(first + end as u8), second].map(|byte| byte.map(Operation::Advance))
            }
            Action::Record(token) => {
                [0, 1].map(|end| of_token.get(&token).map(|lane| Operation::Advance(lane + end)))
            }
            Action::Check(check) if check.cost.is_some() && !weighs => [None; 2],
            Action::Check(check) => {
                let (left, right) = (of_token[&check.left], of_token[&check.right]);
                [Some(Operation::Check(TokenCheck { left, right, ..check })), None]
            }
            Action::CloseDomain(list) => {
                let holds = |it| watched(it).everywhere || moves.lists.get(list).contains(&it);
                [close(of_domains, of_pairs & those(&holds)), None]
            }
            Action::CloseFragment => {
                [close(of_domains, of_pairs & those(&|it| watched(it).everywhere)), None]
            }
            Action::CloseRule => [close(all & !of_domains, local), None],
            Action::Forget => [close(all, 0), None],
        };
        let with_seconds = |action| {
            let due = seconds.iter().filter(move |&&(_, it)| match action {
                Action::CloseDomain(list) => {
                    watched(it).everywhere || moves.lists.get(list).contains(&it)
                }
                _ => false,
            });
            let checks = due.map(|&(at, it)| Operation::CheckSecond(at, watched(it).cost));
            checks.chain(translate(action).into_iter().flatten())
        };
        lanes.operations.push([]);
        let mut count = 0;
        for &id in used {
            let own: Vec<_> =
                moves.actions.get(id).iter().copied().flat_map(with_seconds).collect();
            if !own.is_empty() {
                count += 1;
                lanes.ids.insert(id, OperationsId(count));
                lanes.operations.push(own);
            }
        }
        Ok(lanes)
    }

    /// Adds a lane and gives its first byte. A `reversed` lane is the second one of `a << b`: its
    /// first byte is where the `b`s start, and its second where the `a`s end.
    fn add(&mut self, reversed: bool) -> Result<u8, Obstacle> {
        let first =
            Some(self.frontiers.len()).filter(|&it| it < BYTES).ok_or(Obstacle::Constraints)?;
        self.frontiers.push(Frontier { is_start: reversed, from_left: true, words: 0 });
        self.frontiers.push(Frontier { is_start: !reversed, from_left: false, words: 0 });
        Ok(first as u8)
    }

    pub fn id(&self, actions: ActionsId) -> OperationsId {
        self.ids.get(&actions).copied().unwrap_or_default()
    }

    /// Notes that the edges which these operations are done to can have `words`.
    pub fn note_words(&mut self, id: OperationsId, words: u64) {
        for operation in &self.operations[id.index()] {
            if let Operation::Advance(byte) | Operation::MatchSecond(byte, End::Left) = *operation {
                self.frontiers[usize::from(byte)].words |= words;
            }
        }
    }

    /// Gets ready to make keys, once all words have been noted.
    pub fn find_conflicts(&mut self) {
        let lanes = (SECOND_BYTES * self.seconds.len()..self.frontiers.len()).step_by(2);
        let of_lane = |first: usize| {
            let is_daughter = self.of_constraints >> first & 1 == 0;
            let words = [first + 1, first].map(|other| {
                let other = &self.frontiers[other];
                std::array::from_fn(|value| match (is_daughter, other.from_left) {
                    (true, false) => u64::before(value.min(64)),
                    (true, true) => !u64::before(64 - value.min(64)),
                    (false, _) => other.words & !other.up_to(ROOM.saturating_sub(value as u32)),
                })
            });
            let (exact, room) = if is_daughter { (!0, u32::MAX) } else { (0, ROOM) };
            Conflicts { words, exact, room }
        };
        self.conflicts = lanes.map(of_lane).collect();
    }

    /// How many numbers of a state are in use.
    #[inline]
    pub fn width(&self) -> usize {
        self.frontiers.len().div_ceil(8)
    }

    /// The bytes of all `second`s.
    #[inline]
    fn of_seconds(&self) -> u64 {
        u64::before(SECOND_BYTES * self.seconds.len())
    }

    /// What a state may have after these operations.
    pub fn supply_after(&self, id: OperationsId, mut supply: StateSupply) -> StateSupply {
        for operation in &self.operations[id.index()] {
            match *operation {
                Operation::Advance(byte) => supply.frontiers |= 1 << byte,
                Operation::MatchSecond(at, _) => supply.frontiers |= bytes_of_second(at),
                Operation::Check(_) | Operation::CheckSecond(..) => {}
                Operation::Close { cleared, .. } => {
                    supply = StateSupply {
                        frontiers: supply.frontiers & !cleared,
                        broken: supply.broken & !cleared,
                    };
                }
            }
        }
        supply
    }

    /// What the state of two edges together may have.
    pub fn supply_of_both(&self, a: StateSupply, b: StateSupply) -> StateSupply {
        let meeting = a.frontiers & opposite(b.frontiers) & self.of_constraints;
        StateSupply {
            frontiers: a.frontiers | b.frontiers,
            broken: a.broken | b.broken | meeting | opposite(meeting),
        }
    }

    /// What is asked of a state before these operations.
    pub fn demand_before(&self, id: OperationsId, mut demand: StateDemand) -> StateDemand {
        for operation in self.operations[id.index()].iter().rev() {
            match *operation {
                Operation::Advance(_) | Operation::MatchSecond(..) => {}
                Operation::CheckSecond(at, _) => demand.frontiers |= bytes_of_second(at),
                Operation::Check(TokenCheck { left, relation, right, .. }) => {
                    // The first byte is a daughter's end, and the second is its start.
                    let (of_left, of_right) = match relation {
                        Some(Relation::Adjacent) => (0b11, 0b11),
                        Some(_) => (0b01, 0b10),
                        None => (0b10, 0b10),
                    };
                    demand.frontiers |= of_left << left | of_right << right;
                }
                Operation::Close { cleared, fatal, charged } => {
                    demand.frontiers &= !cleared;
                    demand.watched = demand.watched & !cleared | fatal | charged;
                    demand.fatal = demand.fatal & !cleared | fatal;
                }
            }
        }
        demand
    }

    /// What is asked of an edge that is joined with `sister`, if `demand` is asked of the two.
    pub fn demand_beside(&self, demand: StateDemand, sister: StateSupply) -> StateDemand {
        StateDemand {
            frontiers: demand.frontiers | opposite(sister.frontiers) & demand.watched,
            ..demand
        }
    }

    /// Whether these operations can refuse a state that has no broken lane, or charge for it.
    pub fn has_checks(&self, id: OperationsId) -> bool {
        self.operations[id.index()]
            .iter()
            .any(|it| matches!(it, Operation::Check(_) | Operation::CheckSecond(..)))
    }

    /// Does the operations to the state of an edge over `words`, and gives what they cost. It is
    /// `None` if they find a constraint broken.
    #[inline]
    pub fn apply(&self, id: OperationsId, state: &mut OrderState, words: u64) -> Option<Cost> {
        let mut cost = Cost::ZERO;
        for &(at, _) in &self.seconds {
            Second::read(&state.0, at).opening(words).write(&mut state.0, at);
        }
        for operation in &self.operations[id.index()] {
            match *operation {
                Operation::MatchSecond(at, end) => {
                    Second::read(&state.0, at).with(end, words).write(&mut state.0, at)
                }
                Operation::CheckSecond(at, _) if Second::read(&state.0, at).holds() => {}
                Operation::CheckSecond(_, own) => cost += own?,
                Operation::Advance(byte) => {
                    let (own, byte) = (&self.frontiers[usize::from(byte)], usize::from(byte));
                    let word = if own.is_start { words.start() } else { words.end() - 1 };
                    state.set(byte, own.value(word).max(state.byte(byte)));
                }
                Operation::Check(check) => {
                    let [left, right] = [check.left, check.right].map(|lane| {
                        let [end, start] =
                            [0, 1].map(|it| u16::from(state.byte(usize::from(lane) + it)));
                        Extent { start: 64 - start, end, count: start | end }
                    });
                    if !check.holds(left, right) {
                        cost += check.cost?;
                    }
                }
                Operation::Close { cleared, fatal, charged } => {
                    let mut broken = 0;
                    for byte in bits(cleared & state.used_bytes(self.width())) {
                        broken |= u64::from(state.byte(byte) == BROKEN) << byte;
                        state.set(byte, 0);
                    }
                    if broken & fatal != 0 {
                        return None;
                    }
                    let due = self.preferences.iter().filter(|it| it.0 & broken & charged != 0);
                    cost += due.map(|it| it.1).sum();
                }
            }
        }
        Some(cost)
    }

    /// The state of two edges together.
    #[inline]
    pub fn join(&self, a: &OrderState, b: &OrderState) -> OrderState {
        let mut state = OrderState::default();
        for &(at, _) in &self.seconds {
            Second::read(&a.0, at).join(Second::read(&b.0, at)).write(&mut state.0, at);
        }
        let used = a.used_bytes(self.width()) | b.used_bytes(self.width());
        for first in bits((used | used >> 1) & FIRST_BYTES & !self.of_seconds()) {
            let lane = &self.conflicts[(first - SECOND_BYTES * self.seconds.len()) / 2];
            let (at, shift) = (first / 8 % MAX_WIDTH, first % 8 * 8);
            let (values, is_broken) = lane.join(a.0[at] >> shift, b.0[at] >> shift);
            let broken = u64::from(is_broken) * 0xFFFF;
            state.0[at] |= (values[0] as u64 | (values[1] as u64) << 8 | broken) << shift;
        }
        state
    }

    /// Writes a key for the stored states of two edges that have `words` together. Pairs with the
    /// same key cannot be told apart by the rest of a parse. It is false if they break a constraint
    /// that is sure to be fatal.
    ///
    /// In the key, a frontier is the nearest word outside the edge at which an element would
    /// conflict with it. Only the first `bytes` of the states count. Under a constraint between categories, most of the time is spent here.
    #[inline(always)]
    pub fn key(
        &self,
        [a, b]: [&[u64]; 2],
        words: u64,
        masks: &KeyMasks,
        bytes: usize,
        key: &mut [u64],
    ) -> bool {
        let (free, mut fatal) = (masks.outside & !words, 0);
        let first = if key.len() == 1 { 0 } else { key.len().min(2 * self.seconds.len()) };
        for at in (0..first).step_by(2) {
            let (byte, candidates) = (8 * at as u8, self.frontiers[8 * at].words);
            let both = Second::read(a, byte).join(Second::read(b, byte));
            both.opening(words).before(candidates).write(key, byte);
            (key[at], key[at + 1]) =
                (key[at] & masks.numbers[at][0], key[at + 1] & masks.numbers[at][0]);
        }
        for at in first..key.len() {
            let (mut nearest, mut broken, mut shift) = (0, 0, 0);
            for lane in self.conflicts[4 * (at - first)..].iter().take((bytes / 2 - 4 * at).min(4))
            {
                let (values, is_broken) = lane.join(a[at] >> shift, b[at] >> shift);
                let conflicts =
                    |end: usize| lane.words[end][values[end] % 128] & (free | lane.exact);
                let both = conflicts(0).leading_zeros() | conflicts(1).trailing_zeros() << 8;
                nearest |= u64::from(both) << shift;
                broken |= (u64::from(is_broken) * 0xFFFF) << shift;
                shift += 16;
            }
            let [frontiers, watched, own] = masks.numbers[at];
            key[at] = nearest & frontiers | broken & watched;
            fatal |= broken & own;
        }
        fatal == 0
    }

    /// Keeps of a state what `demand` asks for, and what an element among the words `outside` an
    /// edge over `words` can still overlap. It is false if a broken constraint is sure to be fatal.
    #[inline]
    pub fn reduce(
        &self,
        state: &mut OrderState,
        demand: StateDemand,
        words: u64,
        outside: u64,
    ) -> bool {
        for &(at, _) in &self.seconds {
            let candidates = self.frontiers[usize::from(at)].words;
            let own = Second::read(&state.0, at).opening(words).before(candidates);
            let is_asked = demand.frontiers >> at & 1 == 1;
            if is_asked { own } else { Second::default() }.write(&mut state.0, at);
        }
        for byte in bits(state.used_bytes(self.width()) & !self.of_seconds()) {
            let (value, has) = (state.byte(byte), |bytes: u64| bytes >> byte & 1 == 1);
            let kept = match value {
                BROKEN if has(demand.watched & demand.fatal) => return false,
                BROKEN if has(demand.watched) => BROKEN,
                _ if value == BROKEN || !has(demand.frontiers) => 0,
                _ if !has(self.of_constraints) => value,
                _ => self.frontiers[byte].round(
                    value,
                    &self.frontiers[byte ^ 1],
                    words,
                    outside & !words,
                ),
            };
            state.set(byte, kept);
        }
        true
    }
}
