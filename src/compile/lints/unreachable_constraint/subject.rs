//! Constraints and domains as they are written in the source, for messages.

use gidlp_syntax::Span;
use rustc_hash::FxHashMap;

use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{FileId, Location};
use crate::base::wording::brief;
use crate::compile::analysis::reach::{ConstraintScope, Owner};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Constraint, Daughter, Members, Model, Term, Writer};

/// A constraint that cannot apply.
#[derive(Clone, Debug)]
pub(super) struct DeadConstraint<'g> {
    pub lowered: &'g Lowered,
    pub constraint: &'g Constraint,
    pub scope: ConstraintScope,
    pub at: Location,
    /// Where each side stands.
    pub places: [Location; 2],
    /// Whether it does apply to some tagged input.
    pub applies_to_tags: bool,
}

impl DeadConstraint<'_> {
    /// A side as it is written.
    pub fn text(&self, side: usize) -> String {
        brief(self.lowered.sources.text(self.places[side]))
    }

    pub fn is_token(&self, side: usize) -> bool {
        [&self.constraint.left, &self.constraint.right][side].description().is_none()
    }

    /// What to call a side in a sentence.
    pub fn name(&self, side: usize) -> String {
        if self.is_token(side) {
            format!("daughter {}", self.text(side))
        } else {
            format!("`{}`", self.text(side))
        }
    }

    pub fn written(&self) -> String {
        let is_implied =
            self.constraint.is_second() && self.constraint.right.description() == Some(&Term::ANY);
        let right = if is_implied { "_".to_owned() } else { self.text(1) };
        self.constraint.relation.between(&self.text(0), &right)
    }

    pub fn finding(&self, why: &str, at: Location, label: impl Into<String>) -> Finding {
        let message = match self.applies_to_tags {
            true => format!("`{}` applies only to tagged input: otherwise {why}", self.written()),
            false => format!("`{}` can never apply: {why}", self.written()),
        };
        Finding::new(DiagnosticCode::UnreachableConstraint, message, at, label)
    }

    /// The rule whose daughters it orders, if it has two descriptions and is one of a rule's clauses.
    pub fn local_rule(&self) -> Option<u32> {
        match self.scope {
            ConstraintScope::Rule(rule) if !self.is_token(0) && !self.is_token(1) => Some(rule),
            _ => None,
        }
    }

    /// The domain whose list it is in.
    pub fn owner(&self) -> Option<Owner> {
        match self.scope {
            ConstraintScope::Global | ConstraintScope::Rule(_) => None,
            ConstraintScope::Root => Some(Owner::Root),
            ConstraintScope::Domain { rule, domain } => Some(Owner::Declared { rule, domain }),
            ConstraintScope::Compaction(compaction) => Some(Owner::Global { compaction }),
        }
    }
}

/// Finds the terms that a constraint runs from and to.
#[derive(Debug)]
pub(super) struct Chains<'g> {
    lowered: &'g Lowered,
    /// The chain and the term that start at a byte.
    starts: FxHashMap<(FileId, u32), (usize, usize)>,
}

impl<'g> Chains<'g> {
    pub fn new(lowered: &'g Lowered) -> Self {
        let chains = lowered.leftovers.chains.iter().enumerate();
        let starts = chains.flat_map(|(chain, terms)| {
            terms
                .iter()
                .enumerate()
                .map(move |(term, at)| ((at.file, at.span.start), (chain, term)))
        });
        Self { lowered, starts: starts.collect() }
    }

    pub fn find(&self, constraint: &Constraint) -> Option<(usize, [usize; 2])> {
        let Location { file, span } = constraint.at.0;
        let &(chain, first) = self.starts.get(&(file, span.start))?;
        let terms = &self.lowered.leftovers.chains[chain];
        Some((chain, [first, terms.binary_search_by_key(&span.end, |at| at.span.end).ok()?]))
    }

    pub fn subject(
        &self,
        constraint: &'g Constraint,
        scope: ConstraintScope,
    ) -> Option<DeadConstraint<'g>> {
        let (chain, terms) = self.find(constraint)?;
        let places = terms.map(|term| self.lowered.leftovers.chains[chain][term]);
        Some(DeadConstraint {
            lowered: self.lowered,
            constraint,
            scope,
            at: constraint.at.0,
            places,
            applies_to_tags: false,
        })
    }
}

/// The place of a domain without its list. The list may be long, and the constraint in it gets a
/// label of its own.
pub(super) fn site_head(owner: Owner, lowered: &Lowered) -> Location {
    let model = &lowered.analysed.model;
    let (whole, list) = (owner.place(model), owner.constraints(model));
    let Some(first) = list.first().filter(|first| whole.contains(first.at.0)) else { return whole };
    let before = Location { span: Span { end: first.at.0.span.start, ..whole.span }, ..whole };
    let line = lowered.sources.text(before).lines().next().unwrap_or_default();
    let head = line.trim_end_matches(|c: char| c.is_whitespace() || "[:;,<⟨".contains(c));
    Location { span: Span { end: whole.span.start + head.len() as u32, ..whole.span }, ..whole }
}

/// The category of the one element that is seen of a domain from outside, unless it is quoted words.
pub(super) fn site_term(owner: Owner, model: &Model) -> Result<&Term, &Daughter> {
    let daughter = match owner {
        Owner::Root => return Ok(&model.start.category),
        Owner::Global { compaction } => {
            return Ok(&model.compactions[compaction as usize].description);
        }
        Owner::Copies { rule, daughter } => {
            &model.rules[rule as usize].daughters[usize::from(daughter)]
        }
        Owner::Declared { rule, domain } => {
            let rule = &model.rules[rule as usize];
            let domain = &rule.domains[usize::from(domain)];
            match (&domain.category, domain.members) {
                (Some(term), _) => return Ok(term),
                (None, Members::Mother) => return Ok(&rule.mother),
                (None, Members::Daughters(set)) => &rule.daughters[set.ilog2() as usize],
            }
        }
    };
    daughter.category().ok_or(daughter)
}

/// That element as a message quotes it.
pub(super) fn site_category(owner: Owner, lowered: &Lowered) -> String {
    let writer = Writer::new(&lowered.analysed.model.vocabulary);
    brief(&match site_term(owner, &lowered.analysed.model) {
        Ok(term) => writer.description(term),
        Err(words) => writer.filler(&words.filler),
    })
}

pub(super) fn site_name(owner: Owner, lowered: &Lowered) -> String {
    match owner {
        Owner::Root => "the root domain".to_owned(),
        _ => format!("the domain of `{}`", site_category(owner, lowered)),
    }
}
