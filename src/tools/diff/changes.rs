//! From the statements that differ to the changes that a person made.
//!
//! The compiled form repeats a global constraint on each domain where it applies. So a change to a
//! list is told once, with all its places.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Domain, Kind, Outline};
use super::places::{Place, Places};
use super::{Change, Sign};
use crate::base::wording::counted;
use crate::compile::compiled::renamed;

/// A list that is longer is shown without the constraints that other domains have too.
const LONGEST_LIST: usize = 60;

pub(super) struct Teller<'o, 't> {
    /// For each side, the number of domains that have each constraint.
    spread: [FxHashMap<String, usize>; 2],
    places: Places<'o>,
    /// Whole statements, and the clauses of one.
    changes: Vec<Change>,
    /// What came to lists and rules or left them, by its meaning, with its text and its places.
    scattered: BTreeMap<(Sign, String), (String, Vec<Place<'t>>)>,
}

impl<'o, 't> Teller<'o, 't> {
    pub fn new(sides: [&[Outline<'t>]; 2], places: Places<'o>) -> Self {
        let spread = sides.map(|side| {
            let mut spread = FxHashMap::default();
            let lists = side.iter().flat_map(|o| &o.domains).flat_map(|d| &d.constraints);
            lists.for_each(|text| *spread.entry(renamed(text)).or_default() += 1);
            spread
        });
        Self { spread, places, changes: Vec::new(), scattered: BTreeMap::new() }
    }

    pub fn tell(mut self, [old, new]: [Vec<&Outline<'t>>; 2]) -> Vec<Change> {
        let mut by_key = BTreeMap::<_, [Vec<_>; 2]>::new();
        for (side, outlines) in [old, new].into_iter().enumerate() {
            outlines.into_iter().for_each(|o| by_key.entry(o.key()).or_default()[side].push(o));
        }
        let mut whole = Vec::new();
        for [mut old, new] in by_key.into_values() {
            for new in new {
                match take_nearest(&mut old, new) {
                    Some(old) if self.compare(old, new) => {}
                    // What differs is in no part that is told apart, so both are shown in full.
                    Some(old) => whole.extend(
                        [(Sign::Removed, old), (Sign::Added, new)]
                            .map(|(sign, outline)| (outline.head, sign, outline.text.to_owned())),
                    ),
                    None => whole.push((new.head, Sign::Added, self.abridged(new, Sign::Added))),
                }
            }
            let gone = old.into_iter();
            whole.extend(
                gone.map(|old| (old.head, Sign::Removed, self.abridged(old, Sign::Removed))),
            );
        }
        // A rule that was edited stands beside what it was.
        whole.sort_by_key(|&(head, sign, _)| (head.split(['[', '(', ' ']).next(), sign));
        let lines: Vec<_> = whole.into_iter().map(|(_, sign, text)| (sign, text)).collect();
        let mut changes =
            Vec::from_iter((!lines.is_empty()).then_some(Change { place: None, lines }));
        changes.append(&mut self.changes);

        let mut by_places = BTreeMap::<_, Vec<_>>::new();
        for ((sign, _), (text, places)) in self.scattered {
            by_places.entry(places).or_default().push((sign, text));
        }
        let grouped = by_places.into_iter();
        changes.extend(
            grouped.map(|(all, lines)| Change { place: Some(self.places.name(&all)), lines }),
        );
        changes
    }

    /// Tells how the parts of one statement have changed, and whether any has.
    fn compare(&mut self, old: &Outline<'t>, new: &Outline<'t>) -> bool {
        let mut lines = exchanged(&old.clauses, &new.clauses);
        if new.kind == Kind::Start && renamed(old.head) != renamed(new.head) {
            let both = [(Sign::Removed, old), (Sign::Added, new)];
            lines.extend(both.map(|(sign, start)| (sign, format!("start({})", start.head))));
        }
        let mut has_changed = !lines.is_empty();
        if has_changed {
            let place = (new.kind == Kind::Rule).then(|| self.places.rule(new.head));
            self.changes.push(Change { place, lines });
        }
        let key = |outline: &Outline<'_>, domain: &Domain<'_>| {
            let head = if outline.kind == Kind::Rule { outline.head } else { "" };
            renamed(&format!("{head} {} {:?}", domain.members, domain.category))
        };
        for (sign, own, other) in [(Sign::Removed, old, new), (Sign::Added, new, old)] {
            for domain in &own.domains {
                let partner = other.domains.iter().find(|d| key(other, d) == key(own, domain));
                let (told, place) = match (partner, sign) {
                    (None, _) => {
                        let text = format!("the domain {}", self.domain(domain, sign));
                        (vec![(sign, text)], Place::Rule(new.head))
                    }
                    (Some(was), Sign::Added) => {
                        (exchanged(&was.constraints, &domain.constraints), Place::of(new, domain))
                    }
                    (Some(_), Sign::Removed) => continue,
                };
                for (sign, text) in told {
                    let entry = self.scattered.entry((sign, renamed(&text)));
                    entry.or_insert((text, Vec::new())).1.push(place);
                    has_changed = true;
                }
            }
        }
        has_changed
    }

    /// A whole statement, with its long lists cut short.
    fn abridged(&self, outline: &Outline<'_>, sign: Sign) -> String {
        if outline.kind != Kind::Rule || outline.domains.is_empty() {
            return outline.text.to_owned();
        }
        let own = outline.clauses.iter().map(|&clause| clause.to_owned());
        let clauses: Vec<_> =
            own.chain(outline.domains.iter().map(|d| self.domain(d, sign))).collect();
        format!("{}; {}", outline.head, clauses.join(", "))
    }

    fn domain(&self, domain: &Domain<'_>, sign: Sign) -> String {
        let mut list = domain.constraints.join(", ");
        if list.len() > LONGEST_LIST {
            // A constraint that is new or gone altogether is never left out.
            let is_common = |text: &&str| {
                let count = |side: usize| self.spread[side].get(&renamed(text)).copied();
                count(sign as usize) > Some(1) && count(1 - sign as usize).is_some()
            };
            let (common, mut own): (Vec<&str>, Vec<_>) =
                domain.constraints.iter().copied().partition(is_common);
            let note = format!("({} that others have too)", counted(common.len(), "constraint"));
            own.extend((!common.is_empty()).then_some(note.as_str()));
            list = own.join(", ");
        }
        let category = domain.category.map_or(String::new(), |category| format!("{category}, "));
        format!("<{}, {category}[{list}]>", domain.members)
    }
}

/// Takes the one of `candidates` that shares most parts with `outline`.
fn take_nearest<'o, 't>(
    candidates: &mut Vec<&'o Outline<'t>>,
    outline: &Outline<'_>,
) -> Option<&'o Outline<'t>> {
    /// Rules with one head are seldom many, and the choice only shortens the report.
    const MOST_TRIED: usize = 16;
    let own: FxHashSet<_> = outline.parts().into_iter().collect();
    let distance = |&index: &usize| {
        let parts = candidates[index].parts();
        own.len() + parts.len() - 2 * parts.iter().filter(|part| own.contains(*part)).count()
    };
    let nearest = (0..candidates.len().min(MOST_TRIED)).min_by_key(distance)?;
    Some(candidates.remove(nearest))
}

/// Those of `old` that are gone, and those of `new` that have come. Each is a scope of its own.
fn exchanged(old: &[&str], new: &[&str]) -> Vec<(Sign, String)> {
    let only = |sign, own: &[&str], other: &[&str]| {
        let other: FxHashSet<_> = other.iter().map(|text| renamed(text)).collect();
        let only = own.iter().filter(|text| !other.contains(&renamed(text)));
        only.map(|&text| (sign, text.to_owned())).collect::<Vec<_>>()
    };
    [only(Sign::Removed, old, new), only(Sign::Added, new, old)].concat()
}
