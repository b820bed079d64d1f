//! Turns the statements that differ into a short list of changes.
//!
//! The compiled form repeats a global constraint on each domain where it applies, so one edit may
//! change hundreds of statements. Such a change is listed once, with all its places.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{DomainText, StatementClass, StatementText};
use super::places::{ChangePlace, PlaceNamer};
use crate::base::sort::SortDyn;
use crate::base::wording::counted;
use crate::compile::compiled::renamed;

/// A list with more characters than this is shown without the constraints that other domains have
/// too, so that a rule still fits in a line or two.
const LONGEST_LIST: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ChangeSign {
    Removed,
    Added,
}

/// Lines that were removed from, or added to, the same places.
#[derive(Clone, Debug)]
pub(crate) struct GrammarChange {
    /// Where the lines apply, or `None` for whole statements. For several places, the first line
    /// counts them and further lines list them.
    pub(super) place: Option<String>,
    pub(super) lines: Vec<(ChangeSign, String)>,
}

/// Collects the changes between two compiled forms.
pub(super) struct ChangeFinder<'o, 't> {
    /// For the old and the new grammar, the number of domains that list each constraint.
    spread: [FxHashMap<String, usize>; 2],
    places: PlaceNamer<'o>,
    /// The changes to the clauses of single statements.
    changes: Vec<GrammarChange>,
    /// The constraints and domains that were added or removed, each with its text and all its
    /// places. The key ignores the names of variables.
    scattered: BTreeMap<(ChangeSign, String), (String, Vec<ChangePlace<'t>>)>,
}

impl<'o, 't> ChangeFinder<'o, 't> {
    pub fn new(sides: [&[StatementText<'t>]; 2], places: PlaceNamer<'o>) -> Self {
        let spread = sides.map(|side| {
            let mut spread = FxHashMap::default();
            let lists = side.iter().flat_map(|o| &o.domains).flat_map(|d| &d.constraints);
            lists.for_each(|text| *spread.entry(renamed(text)).or_default() += 1);
            spread
        });
        Self { spread, places, changes: Vec::new(), scattered: BTreeMap::new() }
    }

    pub fn find(mut self, [old, new]: [Vec<&StatementText<'t>>; 2]) -> Vec<GrammarChange> {
        let mut by_key = BTreeMap::<_, [Vec<_>; 2]>::new();
        for (side, outlines) in [old, new].into_iter().enumerate() {
            outlines.into_iter().for_each(|o| by_key.entry(o.key()).or_default()[side].push(o));
        }
        let mut whole = Vec::new();
        for [mut old, new] in by_key.into_values() {
            for new in new {
                match take_nearest(&mut old, new) {
                    Some(old) if self.compare(old, new) => {}
                    // The two statements differ elsewhere than in a clause or a domain, so both are
                    // shown in full.
                    Some(old) => whole.extend(
                        [(ChangeSign::Removed, old), (ChangeSign::Added, new)]
                            .map(|(sign, outline)| (outline.head, sign, outline.text.to_owned())),
                    ),
                    None => whole.push((
                        new.head,
                        ChangeSign::Added,
                        self.abridged(new, ChangeSign::Added),
                    )),
                }
            }
            let gone = old.into_iter();
            whole.extend(gone.map(|old| {
                (old.head, ChangeSign::Removed, self.abridged(old, ChangeSign::Removed))
            }));
        }
        // Sort by the mother's name, so that the old and the new form of an edited rule stand
        // together.
        whole.sort_dyn_by_key(|&(head, sign, _)| (head.split(['[', '(', ' ']).next(), sign));
        let lines: Vec<_> = whole.into_iter().map(|(_, sign, text)| (sign, text)).collect();
        let mut changes =
            Vec::from_iter((!lines.is_empty()).then_some(GrammarChange { place: None, lines }));
        changes.append(&mut self.changes);

        let mut by_places = BTreeMap::<_, Vec<_>>::new();
        for ((sign, _), (text, places)) in self.scattered {
            by_places.entry(places).or_default().push((sign, text));
        }
        let grouped = by_places.into_iter();
        changes.extend(
            grouped
                .map(|(all, lines)| GrammarChange { place: Some(self.places.name(&all)), lines }),
        );
        changes
    }

    /// Records how the clauses and domains of one statement have changed, and says whether any has.
    fn compare(&mut self, old: &StatementText<'t>, new: &StatementText<'t>) -> bool {
        let mut lines = exchanged(&old.clauses, &new.clauses);
        if new.kind == StatementClass::Start && renamed(old.head) != renamed(new.head) {
            let both = [(ChangeSign::Removed, old), (ChangeSign::Added, new)];
            lines.extend(both.map(|(sign, start)| (sign, format!("start({})", start.head))));
        }
        let mut has_changed = !lines.is_empty();
        if has_changed {
            let place = (new.kind == StatementClass::Rule).then(|| self.places.rule(new.head));
            self.changes.push(GrammarChange { place, lines });
        }
        let key = |outline: &StatementText<'_>, domain: &DomainText<'_>| {
            let head = if outline.kind == StatementClass::Rule { outline.head } else { "" };
            renamed(&format!("{head} {} {:?}", domain.members, domain.category))
        };
        for (sign, own, other) in [(ChangeSign::Removed, old, new), (ChangeSign::Added, new, old)] {
            for domain in &own.domains {
                let partner = other.domains.iter().find(|d| key(other, d) == key(own, domain));
                let (changed, place) = match (partner, sign) {
                    (None, _) => {
                        let text = format!("the domain {}", self.domain(domain, sign));
                        (vec![(sign, text)], ChangePlace::Rule(new.head))
                    }
                    (Some(was), ChangeSign::Added) => (
                        exchanged(&was.constraints, &domain.constraints),
                        ChangePlace::of(new, domain),
                    ),
                    (Some(_), ChangeSign::Removed) => continue,
                };
                for (sign, text) in changed {
                    let entry = self.scattered.entry((sign, renamed(&text)));
                    entry.or_insert((text, Vec::new())).1.push(place);
                    has_changed = true;
                }
            }
        }
        has_changed
    }

    /// A whole statement, with its long lists cut short.
    fn abridged(&self, outline: &StatementText<'_>, sign: ChangeSign) -> String {
        if outline.kind != StatementClass::Rule || outline.domains.is_empty() {
            return outline.text.to_owned();
        }
        let own = outline.clauses.iter().map(|&clause| clause.to_owned());
        let clauses: Vec<_> =
            own.chain(outline.domains.iter().map(|d| self.domain(d, sign))).collect();
        format!("{}; {}", outline.head, clauses.join(", "))
    }

    fn domain(&self, domain: &DomainText<'_>, sign: ChangeSign) -> String {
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
    candidates: &mut Vec<&'o StatementText<'t>>,
    outline: &StatementText<'_>,
) -> Option<&'o StatementText<'t>> {
    /// Only the first few candidates are compared, which keeps the work linear. A poor choice only
    /// makes the report longer.
    const MOST_TRIED: usize = 16;
    let own: FxHashSet<_> = outline.parts().into_iter().collect();
    let distance = |&index: &usize| {
        let parts = candidates[index].parts();
        own.len() + parts.len() - 2 * parts.iter().filter(|part| own.contains(*part)).count()
    };
    let nearest = (0..candidates.len().min(MOST_TRIED)).min_by_key(distance)?;
    Some(candidates.remove(nearest))
}

/// The items that only `old` has, and then those that only `new` has. The names of variables within
/// an item make no difference.
fn exchanged(old: &[&str], new: &[&str]) -> Vec<(ChangeSign, String)> {
    let only = |sign, own: &[&str], other: &[&str]| {
        let other: FxHashSet<_> = other.iter().map(|text| renamed(text)).collect();
        let only = own.iter().filter(|text| !other.contains(&renamed(text)));
        only.map(|&text| (sign, text.to_owned())).collect::<Vec<_>>()
    };
    [only(ChangeSign::Removed, old, new), only(ChangeSign::Added, new, old)].concat()
}
