//! The variables that a rule's edges must remember.
//!
//! An edge does not keep the daughters that it has found, but only the values that later categories
//! share with them. Edges that differ only in other values are therefore packed into one.

use rustc_hash::FxHashMap;

use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::grammar::features::Signature;
use crate::grammar::model::{Members, Repeat, Rule, Term, VarId};

/// Whether applying the rule takes more than comparing symbols.
pub(super) fn needs_unifying(grammar: &Analysed, rule: &Rule) -> bool {
    let mut has_variable = false;
    rule.categories().for_each(|term| term.variables(&mut |_| has_variable = true));
    let is_plain = |term: &Term| grammar.backbone.always_matches(term, &grammar.signature);
    has_variable
        || rule
            .daughters
            .iter()
            .any(|d| d.repeat == Repeat::Splice || !d.category().is_none_or(is_plain))
}

/// For each position of the dot, the variables that are known before it and needed after it.
#[derive(Debug)]
pub(crate) struct Variables {
    pub kept: Vec<Box<[VarId]>>,
    /// Whether the categories of the mother and the domains are built before any daughter is
    /// sought. They may constrain a daughter, or supply a spliced list.
    pub builds_ahead: bool,
    /// How many of the categories that are built ahead the edges keep. That is either all or none.
    /// They are kept if the mother describes a daughter. They are also kept if one has an append,
    /// since building it a second time would cut its list twice.
    pub kept_ahead: usize,
    /// Whether the mother [describes](Signature::mother_describes) a daughter.
    pub keeps_mother: bool,
}

impl Variables {
    pub fn new(rule: &Rule, signature: &Signature) -> Self {
        let mut daughters = rule
            .daughters
            .iter()
            .filter(|it| it.repeat == Repeat::Once)
            .filter_map(|it| it.category());
        let keeps_mother =
            daughters.any(|daughter| signature.mother_describes(&rule.mother, daughter));
        let count = rule.daughters.len();
        let builds_ahead =
            keeps_mother || rule.daughters.iter().any(|daughter| daughter.repeat == Repeat::Splice);
        // For each variable, the first and last dot at which a category with it is built.
        let mut uses = FxHashMap::<VarId, (usize, usize, usize)>::default();
        let mut place = 0;
        let mut note = |term: &Term, first: usize, last: usize| {
            place += 1;
            term.variables(&mut |variable| {
                let (from, to, only) = uses.entry(variable).or_insert((first, last, place));
                (*from, *to) = (first.min(*from), last.max(*to));
                *only = if *only == place { place } else { 0 };
            });
        };
        let mut late = |term, dot: usize| {
            note(term, if builds_ahead { 0 } else { dot + 1 }, if keeps_mother { 0 } else { dot })
        };
        late(&rule.mother, count - 1);
        for domain in &rule.domains {
            let dot = match domain.members {
                Members::Mother => count - 1,
                Members::Daughters(members) => members.ilog2() as usize,
            };
            domain.category.iter().for_each(|term| late(term, dot));
        }
        for (dot, daughter) in rule.daughters.iter().enumerate() {
            // The copies of a repeated daughter share their variables, so those are needed from the
            // first copy on.
            let first = dot + usize::from(daughter.repeat == Repeat::Once);
            daughter.category().iter().for_each(|term| note(term, first, dot));
        }

        let mut shared: Vec<_> = uses.into_iter().filter(|(_, (.., only))| *only == 0).collect();
        shared.sort_dyn();
        let kept = |dot| {
            shared
                .iter()
                .filter(|(_, (from, to, _))| (*from..=*to).contains(&dot))
                .map(|v| v.0)
                .collect()
        };
        let domains = rule.domains.iter().filter_map(|domain| domain.category.as_ref());
        let mut ahead = domains.chain([&rule.mother]).filter(|_| builds_ahead);
        let all = ahead.clone().count();
        let kept_ahead = if keeps_mother || ahead.any(Term::has_append) { all } else { 0 };
        Self { kept: (0..count).map(kept).collect(), builds_ahead, kept_ahead, keeps_mother }
    }
}
