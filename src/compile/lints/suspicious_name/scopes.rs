//! Every category and description of a grammar, by statement, and where a name stands in one.

use gidlp_syntax::Span;

use crate::base::source::{Location, Sources};
use crate::compile::analysis::reach::Scope;
use crate::compile::lints::Definition;
use crate::grammar::model::{Model, Term};

/// What a category is written for. A set of roles is their sum.
pub(super) type Roles = u8;
/// A mother or an entry.
pub(super) const GIVEN: Roles = 1;
/// A daughter, a piece or the start category.
pub(super) const ASKED: Roles = 2;
/// A side of a constraint, or a global compaction.
pub(super) const DESCRIBED: Roles = 4;
pub(super) const DOMAIN: Roles = 8;
/// A type's constraint, or a member of a list: it may meet either side.
pub(super) const EITHER: Roles = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Written<'g> {
    pub term: &'g Term,
    pub role: Roles,
    /// A place that has it.
    pub at: Location,
}

/// Calls `visit` with the place and the categories of each rule, line of entries, chain and so on.
pub(super) fn each_scope<'g>(model: &'g Model, mut visit: impl FnMut(Location, &[Written<'g>])) {
    let start = model.start.at.0;
    visit(start, &[Written { term: &model.start.category, role: ASKED, at: start }]);
    let (mut all, mut last) = (Vec::new(), None);
    for definition in Definition::all(model) {
        if last.replace(definition.at()) == Some(definition.at()) {
            continue;
        }
        all.clear();
        all.push(Written { term: definition.mother(), role: GIVEN, at: definition.mother_at() });
        all.extend(definition.parts().map(|own| Written {
            term: own.category,
            role: ASKED,
            at: own.at,
        }));
        if let Definition::Rule(rule) = definition {
            // The domain of a repeated daughter may have that daughter's category.
            let is_own = |term: &&Term| rule.daughters.iter().all(|d| d.category() != Some(term));
            all.extend(rule.domains.iter().filter_map(|domain| {
                let term = domain.category.as_ref().filter(is_own)?;
                Some(Written { term, role: DOMAIN, at: domain.at.0 })
            }));
        }
        visit(definition.at(), &all);
    }
    // The pairs of one chain follow each other, and overlap.
    let mut chain: Option<Location> = None;
    all.clear();
    for (constraint, _) in Scope::all(model).filter(|own| own.0.tokens().is_none()) {
        let at = constraint.at.0;
        let overlaps = |own: &Location| {
            own.file == at.file && at.span.start < own.span.end && own.span.start < at.span.end
        };
        if let Some(done) = chain.take_if(|own| !overlaps(own)) {
            visit(done, &all);
            all.clear();
        }
        if chain.is_none_or(|own| !own.contains(at)) {
            all.extend(constraint.descriptions().map(|term| Written { term, role: DESCRIBED, at }));
        }
        chain = Some(Location { span: chain.map_or(at.span, |own| own.span.to(at.span)), ..at });
    }
    chain.into_iter().for_each(|done| visit(done, &all));
    for own in &model.compactions {
        visit(own.at.0, &[Written { term: &own.description, role: DESCRIBED, at: own.at.0 }]);
    }
    for own in &model.types {
        if let Some(term) =
            own.constraint.as_ref().filter(|_| last.replace(own.at.0) != Some(own.at.0))
        {
            visit(own.at.0, &[Written { term, role: EITHER, at: own.at.0 }]);
        }
    }
}

/// The places where `name` stands as a whole name in `within`, with its quotes if it has any.
pub(super) fn places_of<'s>(
    sources: &'s Sources,
    name: &'s str,
    within: Location,
) -> impl Iterator<Item = Location> + 's {
    let text = sources.text(within);
    let is_inner = |c: char| c.is_alphanumeric() && !('₀'..='₉').contains(&c) || "_-'?".contains(c);
    text.match_indices(name).filter_map(move |(mut start, _)| {
        let mut end = start + name.len();
        let (before, after) = (&text[..start], &text[end..]);
        let is_label = after.strip_prefix('_').is_some_and(|own| own.starts_with(char::is_numeric));
        if ['`', '"', '\''].iter().any(|&quote| before.ends_with(quote) && after.starts_with(quote))
        {
            (start, end) = (start - 1, end + 1);
        } else if before.ends_with(is_inner)
            || after.starts_with(is_inner)
                && !is_label
                && !after.starts_with('?')
                && !after.starts_with("->")
        {
            return None;
        }
        let base = within.span.start as usize;
        Some(Location { span: Span::new(base + start, base + end), ..within })
    })
}
