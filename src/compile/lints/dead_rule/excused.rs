//! What the search for dead rules takes for granted.

use std::borrow::Cow;

use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::compile::lints::definition::Definition;
use crate::compile::lints::providers::Providers;
use crate::compile::lints::suspicious_name::Slips;
use crate::grammar::features::Signature;
use crate::grammar::model::{Feature, Term, TypeId};

/// The faults that other diagnostics report. The search assumes that they are repaired, so that one
/// cause gives one diagnostic.
pub(super) struct Excused {
    /// For each named type, whether a node of its family is assumed to be derivable with any
    /// features.
    free: Vec<bool>,
    /// The names that are probably misspelt, each with a statement that has it. Sorted.
    misspelt: Vec<(Location, TypeId)>,
}

impl Excused {
    pub fn new(signature: &Signature, providers: &Providers, slips: &Slips) -> Self {
        let all = (0..providers.len() as u32).map(TypeId);
        let mut free: Vec<_> = all.clone().map(|ty| providers.is_excused(ty)).collect();
        slips.meant.iter().for_each(|&ty| free[signature.head(ty).index()] = true);
        free[TypeId::ANY.index()] = free.contains(&true);
        let free = all.map(|ty| free[ty.index()] || free[signature.head(ty).index()]).collect();
        let mut misspelt = slips.misspelt.clone();
        misspelt.sort_dyn();
        Self { free, misspelt }
    }

    pub fn frees(&self, ty: TypeId) -> bool {
        self.free[ty.index()]
    }

    pub fn misspelt_in(&self, statement: Location) -> impl Iterator<Item = TypeId> {
        let start = self.misspelt.partition_point(|own| own.0 < statement);
        self.misspelt[start..].iter().take_while(move |own| own.0 == statement).map(|own| own.1)
    }

    /// The mother of `definition`, with `_` in place of each misspelt name.
    pub fn loosened<'g>(&self, definition: Definition<'g>) -> Cow<'g, Term> {
        let misspelt = self.misspelt_in(definition.at());
        misspelt.fold(Cow::Borrowed(definition.mother()), |term, ty| Cow::Owned(without(&term, ty)))
    }
}

pub(super) fn without(term: &Term, ty: TypeId) -> Term {
    let each = |terms: &[Term]| terms.iter().map(|term| without(term, ty)).collect();
    match term {
        Term::Type(own) | Term::Structure(own, _) if *own == ty => Term::ANY,
        Term::Type(_) | Term::Variable(..) => term.clone(),
        Term::Structure(own, features) => {
            let loosen = |own: &Feature| Feature { value: without(&own.value, ty), ..*own };
            Term::Structure(*own, features.iter().map(loosen).collect())
        }
        Term::All(terms) => Term::All(each(terms)),
        Term::Append(terms) => Term::Append(each(terms)),
        Term::List(terms) => Term::List(each(terms)),
    }
}
