//! The conditions on word order that a tree breaks, and the words that would have to move.

use rustc_hash::FxHashSet;

use super::conditions::Condition;
use crate::base::sort::SortDyn;
use crate::base::wording::runs;
use crate::compile::analysis::Analysed;
use crate::grammar::features::FeatureWorkspace;
use crate::parse::forest::{AppendChoice, Derivation};
use crate::parse::tree::order::{Strength, union, violations};
use crate::parse::tree::{Fault, Violation, cuts, resolve};

/// The first violation of each condition that `tree` breaks, in the order of the grammar's lines.
/// Where either of two constraints could take the blame, one of the sorted `lifted` ones does.
pub(super) fn find(grammar: &Analysed, tree: &Derivation, lifted: &[Condition]) -> Vec<Violation> {
    let (model, workspace) = (&grammar.model, &mut FeatureWorkspace::new(&grammar.signature));
    let Ok(resolved) = &resolve(tree, model, workspace) else { return Vec::new() };
    cuts::take(AppendChoice::default(), tree, model, resolved, workspace, None);
    let is_suspect = &|at| lifted.binary_search(&Condition::Order(at)).is_ok();
    let mut found = violations(tree, model, resolved, workspace, Strength::Required { is_suspect });
    let mut seen = FxHashSet::default();
    found.retain(|Violation { at, fault, .. }| {
        seen.insert(match fault {
            Fault::Order { .. } | Fault::Twice(_) | Fault::NotSecond { .. } => {
                Condition::Order(*at)
            }
            Fault::Gap(_) => Condition::Contiguity(*at),
            Fault::TooManyGaps(..) => Condition::Gaps,
            Fault::Wrap(..) => Condition::Wraps,
        })
    });
    found.sort_dyn_by_key(|violation| violation.at);
    found
}

/// The positions that lie in the gaps of a yield.
pub(super) fn holes(words: &[usize]) -> Vec<usize> {
    words.windows(2).flat_map(|pair| pair[0] + 1..pair[1]).collect()
}

/// The words that would have to move to mend all `violations`. This is an estimate: each violation
/// is looked at alone, and the side of it that has fewer words is the one to move.
pub(super) fn words_to_move(violations: &[Violation]) -> Vec<usize> {
    let smaller_side = |violation: &Violation| {
        let sides = match &violation.fault {
            Fault::Order { left, right, .. } => vec![left.words.clone(), right.words.clone()],
            Fault::Twice([one, other]) => vec![other.words.clone(), one.words.clone()],
            Fault::NotSecond { words, .. } => vec![words.clone()],
            Fault::Wrap(_, pieces) if pieces.iter().filter(|it| !it.is_empty()).count() > 1 => {
                pieces.clone()
            }
            // Either the words in the gaps move out, or the others join the longest stretch.
            Fault::Gap(phrase) | Fault::TooManyGaps(phrase, _) | Fault::Wrap(phrase, _) => {
                let mut runs: Vec<_> = runs(&phrase.words).collect();
                runs.sort_dyn_by_key(|run| run.len());
                runs.pop();
                vec![holes(&phrase.words), union(runs), phrase.words.clone()]
            }
        };
        sides.into_iter().filter(|side| !side.is_empty()).min_by_key(Vec::len).unwrap_or_default()
    };
    union(Vec::from_iter(violations.iter().map(smaller_side)).iter().map(Vec::as_slice))
}
