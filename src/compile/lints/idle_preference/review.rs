//! Judges the preferences of one list, and words the findings.

use crate::base::diagnostic::{DiagnosticCode, Finding, Label};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::grammar::model::{Constraint, Preference, Relation};

/// Why a preference has no effect on the ranking: it is either always kept or always broken.
pub(super) struct Idle {
    pub is_broken: bool,
    pub causes: Vec<Label>,
}

/// Whether the constraint `plain` enforces the preference or forces it to be broken. `same` says
/// that `plain` binds the preference's pairs in the same order, and `crosswise` that it binds them
/// in reverse.
pub(super) fn decided_by(
    plain: &Constraint,
    preferred: &Constraint,
    same: bool,
    crosswise: bool,
) -> Option<Idle> {
    use Relation::{Adjacent, Immediately};
    let is_enforced = match (plain.relation, preferred.relation) {
        (Immediately | Adjacent, Adjacent) => same || crosswise,
        (own, wanted) => same && (own == wanted || own == Immediately),
    };
    let is_broken =
        !is_enforced && crosswise && ![plain.relation, preferred.relation].contains(&Adjacent);
    let message =
        if is_broken { "this demands the opposite order" } else { "this already demands it" };
    let causes = vec![Label { at: plain.at.0, message: message.to_owned() }];
    (is_enforced || is_broken).then_some(Idle { is_broken, causes })
}

/// Calls `judge` on each preference of a list, and reports at most one finding for each chain.
pub(super) fn review<'g>(
    preferences: &'g [Preference],
    findings: &mut Vec<Finding>,
    mut judge: impl FnMut(&'g Constraint) -> Option<Idle>,
) {
    let mut all: Vec<_> = preferences.iter().map(|own| &own.constraint).collect();
    // Sort so that the pairs of a chain stand together. The pair of its first and last term comes
    // first, and its place contains all the others.
    all.sort_dyn_by_key(|own| {
        (own.at.0.file, own.at.0.span.start, std::cmp::Reverse(own.at.0.span.end))
    });
    let mut rest = &all[..];
    while let Some(first) = rest.first() {
        let (chain, others) =
            rest.split_at(rest.iter().take_while(|own| first.at.0.contains(own.at.0)).count());
        rest = others;
        let mut judged: Vec<_> =
            chain.iter().filter_map(|own| Some((own.at.0, judge(own)?))).collect();
        judged.sort_dyn_by_key(|(at, idle)| (!idle.is_broken, at.span.range().len()));
        // A chain such as `a < b < c else 0.5` may repeat a plain `a < b` on purpose. So it is
        // reported only if one pair is always broken, or if all are idle.
        match judged.first() {
            Some((at, idle)) if idle.is_broken => findings.push(report(*at, idle)),
            Some((_, idle)) if judged.len() == chain.len() => {
                findings.push(report(first.at.0, idle))
            }
            _ => {}
        }
    }
}

pub(super) fn report(at: Location, idle: &Idle) -> Finding {
    let (message, label) = match idle.is_broken {
        true => ("this preference is always broken", "so its factor is paid wherever it applies"),
        false => ("this preference is never broken", "so its factor is never paid"),
    };
    let mut finding = Finding::new(DiagnosticCode::IdlePreference, message, at, label);
    finding.labels.extend(idle.causes.iter().cloned());
    finding.help(
        "a preference ranks only the orders that plain constraints allow: remove one of the two",
    )
}
