//! `suspicious-name`: a name that unifies with nothing where it stands, and is one typing slip away
//! from a name that would.

mod census;
mod features;
mod occurrences;
mod places;
mod report;
mod review;
mod scopes;
mod suspects;
#[cfg(test)]
mod tests;
mod variables;

use super::allowed::Allowed;
use super::explanation::CodeExplanation;
use super::providers::Providers;
use crate::base::diagnostic::Finding;
use crate::base::source::Places;
use crate::compile::lower::Lowered;
use census::NameCensus;
use places::ValuePlace;
use review::Review;
use scopes::EITHER;
use suspects::Suspects;

pub(super) use review::Slips;

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "Nothing else can meet a name, and it is a slip away from one that something can.",
    text: "\
Names need no declaration, so a misspelt one is a new value, type, feature or domain category, and
silently matches nothing. A slip is one letter, upper for lower case, a missing hyphen, another
number of arguments, or a variable without its `?`. Names that only a digit tells apart, such as
`1sg` and `2sg`, are never taken for one. If a value is meant, declare it, as in `type pret < tense`.",
    example: "start(s)\ns -> np[case: nom], v\nnp[case: nom] -> \"she\"\nnp[case: nmo] -> \"he\"\nv -> \"sings\"\n",
    repair: "start(s)\ns -> np[case: nom], v\nnp[case: nom] -> \"she\"\nnp[case: nom] -> \"he\"\nv -> \"sings\"\n",
};

/// Adds its findings to the warnings in `earlier`, and removes those that are only the effects of a
/// slip.
pub(super) fn check(
    lowered: &Lowered,
    providers: &Providers,
    allowed: &Allowed,
    earlier: &mut Vec<Finding>,
) -> Slips {
    let census = NameCensus::new(&lowered.analysed.model);
    let broken = Places::new(lowered.leftovers.broken.iter().copied());
    let (found, slips) = Default::default();
    let mut review = Review { lowered, providers, allowed, broken, earlier, found, slips };
    variables::check(&census, &mut review);
    report::all(&census, &mut review, &Suspects::new(&lowered.analysed, &census).all());
    if !lowered.leftovers.types_broken {
        features::check(&census, &mut review);
    }
    let values = census.at(ValuePlace::CATEGORY).iter().filter(|own| own.roles & EITHER != 0);
    review.slips.passed = census.types_daughters.then(|| values.map(|own| own.ty).collect());
    review.earlier.append(&mut review.found);
    review.slips
}
