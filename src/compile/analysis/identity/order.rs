//! An order of a rule's daughters that does not depend on the order in which they are written.
//!
//! This is colour refinement, as used for graph isomorphism. A daughter's first colour is a hash of
//! its category. Each round mixes in the colours of the daughters that clauses and variables
//! connect it to. If two daughters still have one colour, each is tried as the one that comes
//! first, and the choice with the least resulting colours is taken.
//!
//! In rare symmetric cases two spellings of one rule may get different orders, and count as two
//! rules. Different rules are never taken for one.

use gidlp_syntax::term::Op;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::base::sort::SortDyn;
use crate::compile::analysis::bits;
use crate::grammar::model::{
    Constraint, Filler, Members, Preference, Relation, Repeat, Rule, Side, Term, VarId,
};

pub(super) type CanonicalOrder = SmallVec<[u8; 16]>;
pub(super) type Colours = SmallVec<[u64; 8]>;

pub(super) fn mix(a: u64, b: u64) -> u64 {
    let spread = |x: u64| (x ^ x >> 31).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    spread(spread(spread(a)) ^ b)
}

/// A hash of `term` that ignores the names of its variables. `visit` is called for each variable,
/// with a hash of the path that leads to it.
fn shape(term: &Term, path: u64, visit: &mut impl FnMut(VarId, u64)) -> u64 {
    match term {
        Term::Type(ty) => ty.0.into(),
        Term::Variable(id, _) => {
            visit(*id, path);
            u64::MAX
        }
        Term::Structure(ty, features) => features.iter().fold(ty.0.into(), |hash, feature| {
            let id = feature.id.0.into();
            mix(hash ^ id << 32, shape(&feature.value, mix(path, id), visit))
        }),
        // The variables of `?x & ?y` are sorted by name, so their places must not count.
        Term::All(terms) => terms.iter().fold(0, |hash, term| mix(hash, shape(term, path, visit))),
        Term::List(terms) | Term::Append(terms) => terms
            .iter()
            .zip(0..)
            .fold(0, |hash, (term, place)| mix(hash, shape(term, mix(path, place), visit))),
    }
}

#[inline]
pub(super) fn blank_shape(term: &Term) -> u64 {
    if let Term::Type(ty) = term { ty.0.into() } else { shape(term, 0, &mut |_, _| {}) }
}

pub(super) fn as_written(rule: &Rule) -> CanonicalOrder {
    (0..rule.daughters.len() as u8).collect()
}

/// For each daughter, a hash of what the clauses say about it. Twins have equal hashes, which makes
/// this a cheap first test.
pub(super) fn roles(rule: &Rule) -> Colours {
    let mut roles: Colours = smallvec![0; rule.daughters.len()];
    add_clauses(rule, &roles.clone(), &mut roles);
    roles
}

/// With `counts_splices`, the order of the splices among themselves is part of the rule.
pub(super) fn canonical(rule: &Rule, counts_splices: bool) -> CanonicalOrder {
    let mut order = as_written(rule);
    if order.len() == 1 {
        return order;
    }
    let mut splices = 0;
    let own = rule.daughters.iter().map(|daughter| {
        let filler = match &daughter.filler {
            Filler::Category(term) => blank_shape(term),
            Filler::Words(words) => words.iter().fold(1, |hash, word| mix(hash, word.0.into())),
        };
        let is_splice = u64::from(counts_splices && daughter.repeat == Repeat::Splice);
        splices += is_splice;
        let kind = (daughter.repeat as u64) << 1 | u64::from(daughter.compact_copies);
        mix(filler, (is_splice * splices) << 8 | kind)
    });
    let mut colours: Colours = own.collect();
    let mut ties_before = usize::MAX;
    loop {
        order.sort_dyn_by_key(|&index| colours[usize::from(index)]);
        let colour = |place: usize| colours[usize::from(order[place])];
        let mut tied = (1..order.len()).filter(|&place| colour(place - 1) == colour(place));
        let Some(first) = tied.next() else { return order };
        let ties = 1 + tied.count();
        if ties >= std::mem::replace(&mut ties_before, ties) {
            colours = break_tie(rule, &colours, colour(first));
        }
        colours = refine(rule, &colours);
    }
}

fn refine(rule: &Rule, colours: &Colours) -> Colours {
    let mut next = colours.iter().map(|&colour| mix(colour, 0)).collect();
    add_clauses(rule, colours, &mut next);
    add_variables(rule, colours, &mut next);
    next
}

/// Gives one of the daughters that have the colour `tied` a colour of its own.
fn break_tie(rule: &Rule, colours: &Colours, tied: u64) -> Colours {
    // Twins are interchangeable, so only the first of them is tried.
    let is_candidate = |&d: &usize| {
        let twin = rule.daughters[d].twin.map(usize::from);
        colours[d] == tied && twin.is_none_or(|twin| colours[twin] != tied)
    };
    let choices = (0..colours.len()).filter(is_candidate).map(|chosen| {
        let mut choice = colours.clone();
        choice[chosen] = mix(tied, 1);
        choice
    });
    // A choice is refined until that tells no more daughters apart.
    let outcome = |choice: &Colours| {
        let (mut refined, mut count) = (choice.clone(), 0);
        loop {
            refined = refine(rule, &refined);
            let mut distinct = refined.clone();
            distinct.sort_dyn();
            distinct.dedup();
            if distinct.len() <= std::mem::replace(&mut count, distinct.len()) {
                return distinct;
            }
        }
    };
    choices.min_by_key(outcome).unwrap_or_else(|| colours.clone())
}

fn add(colour: &mut u64, hash: u64) {
    *colour = colour.wrapping_add(hash);
}

fn members_colour(members: Members, colours: &Colours) -> u64 {
    let Members::Daughters(set) = members else { return 0 };
    bits(set).fold(1, |sum, index| sum.wrapping_add(colours[index]))
}

/// Mixes into each daughter's `next` colour the clauses that mention it. Other daughters in those
/// clauses are known by their `colours`.
fn add_clauses(rule: &Rule, colours: &Colours, next: &mut Colours) {
    for (_, hash, token) in distinct(&rule.constraints, &rule.preferences, colours) {
        if let Some(token) = token {
            add(&mut next[usize::from(token)], hash);
        }
    }
    for domain in &rule.domains {
        let Members::Daughters(set) = domain.members else { continue };
        let category = domain.category.as_ref().map_or(0, blank_shape);
        let list = distinct(&domain.constraints, &domain.preferences, colours)
            .into_iter()
            .map(|side| side.1);
        let hash = list.fold(mix(category, members_colour(domain.members, colours)), mix);
        bits(set).for_each(|index| add(&mut next[index], hash));
    }
    for (op, place) in rule.means.iter().flat_map(|means| &means.term.ops).zip(0..) {
        if let Op::Token(position) = op {
            add(&mut next[*position as usize - 1], mix(u64::MAX, place));
        }
    }
    for (pieces, part) in rule.wrap.iter().flat_map(|wrap| &wrap.parts).zip(0..) {
        for (piece, place) in pieces.iter().zip(0..) {
            add(&mut next[usize::from(piece.daughter)], mix(mix(part, place), piece.part.into()));
        }
    }
}

/// One item for each side of each distinct constraint: an identifier of the other side, a hash of
/// what the constraint says about this side, and this side's token if it is one.
fn distinct(
    constraints: &[Constraint],
    preferences: &[Preference],
    colours: &Colours,
) -> Vec<(u64, u64, Option<u8>)> {
    let mut sides = Vec::with_capacity(2 * constraints.len());
    let preferred = preferences.iter().map(|p| (&p.constraint, p.factor.get().to_bits()));
    let all = constraints.iter().map(|constraint| (constraint, 0)).chain(preferred);
    for (Constraint { left, relation, right, .. }, factor) in all {
        let describe = |side: &Side| match side {
            Side::Token(token) => (u64::from(*token), colours[usize::from(*token)], Some(*token)),
            Side::Description(term) => (mix(blank_shape(term), 0), blank_shape(term), None),
        };
        let (left, right) = (describe(left), describe(right));
        let backwards = if *relation == Relation::Adjacent { 0 } else { 4 };
        for (own, other, direction) in [(left, right, 0), (right, left, backwards)] {
            let said = (*relation as u64 + direction) ^ factor.rotate_left(8);
            sides.push((other.0, mix(mix(own.1, other.1), said), own.2));
        }
    }
    sides.sort_dyn();
    sides.dedup();
    sides
}

/// Mixes into each daughter's `next` colour the other places where its variables stand.
fn add_variables(rule: &Rule, colours: &Colours, next: &mut Colours) {
    let daughters = rule.daughters.iter().zip(colours).map(|(d, &colour)| (d.category(), colour));
    let domains =
        rule.domains.iter().map(|d| (d.category.as_ref(), members_colour(d.members, colours)));
    let mut variables = FxHashMap::<VarId, u64>::default();
    for (term, colour) in daughters.chain(domains).chain([(Some(&rule.mother), u64::MAX)]) {
        if let Some(term) = term {
            shape(term, colour, &mut |id, path| add(variables.entry(id).or_default(), path));
        }
    }
    for (daughter, colour) in rule.daughters.iter().zip(next) {
        if let Some(term) = daughter.category() {
            shape(term, 0, &mut |id, path| add(colour, mix(path, variables[&id])));
        }
    }
}
