//! The message for a type that is probably a slip, unless another diagnostic has that cause.

use gidlp_syntax::{Position, Span, spell_name};

use super::census::{NameCensus, TypeUse};
use super::occurrences::{TypeOccurrence, occurrences};
use super::places::ValuePlace;
use super::review::Review;
use super::scopes::{DESCRIBED, DOMAIN, GIVEN};
use super::suspects::{Suspect, SuspectSite};
use crate::base::diagnostic::{DiagnosticCode, Edit, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::base::suggest::did_you_mean;
use crate::compile::analysis::top_type;
use crate::compile::lints::names::{mentions, places_of};
use crate::compile::lints::slip::Slip;
use crate::grammar::model::{Term, TypeDeclaration, TypeId};

pub(super) fn all(census: &NameCensus, review: &mut Review, suspects: &[Suspect]) {
    let place = |suspect: &Suspect| match suspect.site {
        SuspectSite::Use(own) => Some(own.place),
        SuspectSite::Declaration(_) => census.uses_of[suspect.meant.index()]
            .first()
            .map(|&own| census.uses[own as usize].place),
    };
    let wanted = suspects.iter().filter_map(|own| Some((place(own)?, own)));
    let wanted = wanted.flat_map(|(place, own)| {
        [(place, own.ty, true), (place, own.meant, own.slip == Slip::Arity)]
    });
    let seen = occurrences(census, wanted);
    for suspect in suspects {
        let seen = |ty| place(suspect).map_or(&[][..], |place| &seen[&(place, ty)]);
        let report =
            SlipReport { census, suspect, own: seen(suspect.ty), meant: seen(suspect.meant) };
        let finding = match suspect.site {
            SuspectSite::Use(_) => report.of_use(review),
            SuspectSite::Declaration(declaration) => report.of_declaration(review, declaration),
        };
        review.found.extend(finding);
    }
}

struct SlipReport<'r, 'g> {
    census: &'r NameCensus<'g>,
    suspect: &'r Suspect<'g>,
    own: &'r [TypeOccurrence<'g>],
    meant: &'r [TypeOccurrence<'g>],
}

impl SlipReport<'_, '_> {
    fn name(&self, ty: TypeId) -> &str {
        self.census.model().vocabulary.type_name(ty)
    }

    /// Removes the earlier diagnostics that are only effects of this slip. If one of them already
    /// describes the mistake better, it removes none and returns false.
    fn prevails(&self, review: &mut Review, is_category: bool) -> bool {
        let (sources, suspect) = (&review.lowered.sources, self.suspect);
        let names = |other: &Finding, ty| {
            matches!(
                other.code,
                DiagnosticCode::UndefinedCategory | DiagnosticCode::UnreachableConstraint
            ) && other.labels.iter().take(1).any(|label| mentions(sources, label.at, self.name(ty)))
        };
        let is_at_it = |other: &Finding| {
            let overlaps =
                |at: Location| at.contains(other.labels[0].at) || other.labels[0].at.contains(at);
            names(other, suspect.ty) && self.own.iter().any(|own| overlaps(own.written.at))
        };
        let is_described = |own: &TypeUse| own.roles & DESCRIBED != 0;
        let is_attested = !review.lowered.analysed.signature.is_undeclared(suspect.meant)
            || self.census.find(ValuePlace::CATEGORY, suspect.meant).is_some_and(is_described);
        let is_better = |other: &Finding| {
            // If the other name stands only in daughters, those may all be the misspelt ones,
            // copied from each other. `undefined-category` is then the better message.
            let is_undefined =
                is_category && other.code == DiagnosticCode::UndefinedCategory && !is_attested;
            is_at_it(other)
                || names(other, suspect.meant) && (!suspect.is_outnumbered || is_undefined)
        };
        if review.earlier.iter().any(is_better) {
            return false;
        }
        review.earlier.retain(|other| !names(other, suspect.meant));
        true
    }

    fn of_use(&self, review: &mut Review) -> Option<Finding> {
        let (SuspectSite::Use(tally), first) = (self.suspect.site, self.own.first()?) else {
            return None;
        };
        let Suspect { ty, meant, slip, .. } = *self.suspect;
        let (sources, vocabulary) = (&review.lowered.sources, &self.census.model().vocabulary);
        let name_at = |own: &TypeOccurrence| own.name_at(self.name(ty), self.census, sources);
        let at = name_at(first).unwrap_or(first.written.at);
        let is_category = tally.place == ValuePlace::CATEGORY && tally.roles != DOMAIN;
        if is_category && tally.roles == GIVEN {
            // A pair such as `adv` and `adj` is more likely a category that is not used yet than a
            // slip.
            let is_declared = !review.lowered.analysed.signature.is_undeclared(meant);
            let is_plain = matches!(slip, Slip::Style | Slip::Swap) || is_declared;
            let is_lacking = review.providers.fillers(meant).is_empty();
            if !is_plain && !is_lacking && !review.providers.is_used(ty)
                || review.allowed.silences(DiagnosticCode::UnusedCategory, at)
            {
                return None;
            }
        }
        let is_excused = |own: &TypeOccurrence| {
            review.slips.misspelt.contains(&(own.statement, ty))
                || review.allowed.silences(DiagnosticCode::UndefinedCategory, own.written.at)
        };
        if !review.is_open(at) || review.is_in_broken(ty) || self.own.iter().any(is_excused) {
            return None;
        }
        if !self.prevails(review, is_category) {
            return None;
        }
        // Record the type of the whole written value, since the slip may be one alternative in
        // `nom|acc`.
        review
            .slips
            .misspelt
            .extend(self.own.iter().map(|own| (own.statement, top_type(own.term))));
        if is_category {
            review.slips.meant.extend([ty, meant]);
        }

        let text = vocabulary.type_text(ty);
        let (message, label) = match first.spot.feature {
            _ if tally.roles == DOMAIN && first.spot.depth == 0 => (
                format!("no constraint names the domain category `{text}`"),
                "so nothing orders this domain by its name",
            ),
            None if first.written.role == GIVEN => {
                (format!("nothing asks for the category `{text}`"), "so this is never used")
            }
            _ if is_category => {
                (format!("nothing provides the category `{text}`"), "so this is never filled")
            }
            Some(own) if !self.census.walker.is_argument(own.id) => (
                format!("nothing else has `{text}` as its `{}`", vocabulary.feature(own.id)),
                "so this unifies with no other value",
            ),
            _ => (
                format!("nothing else has `{text}` in this argument"),
                "so this unifies with no other value",
            ),
        };
        let mut finding = Finding::new(DiagnosticCode::SuspiciousName, message, at, label);
        let mut others: Vec<_> =
            self.own.iter().filter_map(name_at).filter(|&own| own != at).collect();
        others.dedup();
        finding = others.iter().take(2).fold(finding, |finding, &at| finding.label(at, "and here"));
        let edits = self.own.iter().map(|own| self.repair(own, name_at(own)?, review));
        Some(self.advise(finding, review, edits.collect()))
    }

    fn of_declaration(
        &self,
        review: &mut Review,
        declaration: &TypeDeclaration,
    ) -> Option<Finding> {
        let Suspect { ty, meant, .. } = *self.suspect;
        let (sources, name) = (&review.lowered.sources, self.name(ty));
        let at = places_of(sources, name, declaration.at.0)
            .find(|at| at.span.start > declaration.at.0.span.start)?;
        if !review.is_open(at) || review.is_in_broken(ty) {
            return None;
        }
        // The slip leaves a subtype relation missing. Every warning about the two families may be
        // an effect of that.
        let signature = &review.lowered.analysed.signature;
        let all = (0..signature.len() as u32).map(TypeId);
        let heads = [ty, meant].map(|ty| signature.head(ty));
        let related: Vec<_> = all.filter(|&own| heads.contains(&signature.head(own))).collect();
        review.earlier.retain(|other| {
            let is_related = |&ty: &TypeId| mentions(sources, other.labels[0].at, self.name(ty));
            match other.code {
                DiagnosticCode::UndefinedCategory | DiagnosticCode::UnreachableConstraint => {
                    !related.iter().any(is_related)
                }
                code => code != DiagnosticCode::UnknownFeature,
            }
        });
        review.slips.meant.extend([ty, meant]);
        review.slips.types_misspelt = true;
        let message = format!("no other statement has the type `{name}`");
        let label = if ty == declaration.id {
            "so this declares nothing that is used"
        } else {
            "so this is a new type"
        };
        let text = spell_name(self.name(meant), Position::Plain).into();
        let finding = Finding::new(DiagnosticCode::SuspiciousName, message, at, label);
        Some(self.advise(finding, review, Some(vec![Edit { at, text }])))
    }

    fn advise(&self, mut finding: Finding, review: &Review, edits: Option<Vec<Edit>>) -> Finding {
        let Suspect { ty, meant, slip, .. } = *self.suspect;
        let vocabulary = &self.census.model().vocabulary;
        let (name, text) = (self.name(meant), vocabulary.type_text(meant));
        let sources = &review.lowered.sources;
        let declared = || {
            let types = self.census.model().types.iter().filter(|own| own.alternatives.is_empty());
            let mut types = types.filter(|own| own.id == meant || own.parents.contains(&meant));
            types.find_map(|own| places_of(sources, name, own.at.0).next())
        };
        if let Some(at) = self
            .meant
            .iter()
            .find_map(|own| own.name_at(name, self.census, sources))
            .or_else(declared)
        {
            finding = finding.label(at, format!("this is `{text}`"));
        }
        finding = finding.help(match slip {
            Slip::Arity => {
                format!("the number of arguments is part of a name; did you mean `{text}`?")
            }
            _ => did_you_mean(self.name(ty), name),
        });
        let Some(mut edits) = edits else { return finding };
        edits.sort_dyn_by_key(|edit| edit.at);
        edits.dedup();
        let title = match slip {
            Slip::Arity => format!("write `{name}({})`", edits[0].text),
            _ => format!("write `{name}`"),
        };
        finding.fix(SuggestedFix { title, edits, certain: false })
    }

    fn repair(&self, own: &TypeOccurrence, at: Location, review: &Review) -> Option<Edit> {
        if self.suspect.slip != Slip::Arity {
            let text = spell_name(self.name(self.suspect.meant), own.position(self.census)).into();
            return Some(Edit { at, text });
        }
        // For a wrong number of arguments, as in `n(3, sg)` for `n(3sg)`, a repair is offered only
        // if the resulting arguments exist elsewhere.
        let (written, at) = self.arguments(own.term)?;
        let mut known = self.meant.iter().filter_map(|other| self.arguments(other.term));
        let text = match known.find(|other| other.0 == written) {
            Some((_, other)) => review.lowered.sources.text(other).to_owned(),
            None => {
                let vocabulary = &self.census.model().vocabulary;
                let declared = self
                    .census
                    .model()
                    .types
                    .iter()
                    .any(|own| vocabulary.type_name(own.id) == written);
                let is_one = vocabulary.arity(self.suspect.meant) == Some(1);
                (declared && is_one).then(|| spell_name(&written, Position::Argument).into())?
            }
        };
        Some(Edit { at, text })
    }

    /// The names of a term's arguments joined into one string, and the span that they cover. It is
    /// `None` unless all are bare names.
    fn arguments(&self, term: &Term) -> Option<(String, Location)> {
        let mut all: Vec<_> =
            term.own_features().filter(|own| self.census.walker.is_argument(own.id)).collect();
        all.sort_dyn_by_key(|own| own.at.0);
        let names = all
            .iter()
            .map(|own| if let Term::Type(ty) = own.value { Some(self.name(ty)) } else { None });
        let (first, last) = (all.first()?.at.0, all.last()?.at.0);
        Some((
            names.collect::<Option<_>>()?,
            Location { span: Span { end: last.span.end, ..first.span }, ..first },
        ))
    }
}
