//! The message for a type that is probably a slip, unless another diagnostic has that cause.

use gidlp_syntax::{Position, Span, spell_name};

use super::census::{Census, Use};
use super::places::Place;
use super::scopes::{DESCRIBED, DOMAIN, GIVEN, places_of};
use super::sightings::{Sighting, sightings};
use super::slip::Slip;
use super::suspects::{Site, Suspect};
use super::{Review, mentions};
use crate::base::diagnostic::{Code, Edit, Finding, Fix};
use crate::base::source::Location;
use crate::base::suggest::did_you_mean;
use crate::compile::analysis::top_type;
use crate::grammar::model::{Term, TypeDeclaration, TypeId};

pub(super) fn all(census: &Census, review: &mut Review, suspects: &[Suspect]) {
    let place = |suspect: &Suspect| match suspect.site {
        Site::Use(own) => Some(own.place),
        Site::Declaration(_) => census.uses_of[suspect.meant.index()]
            .first()
            .map(|&own| census.uses[own as usize].place),
    };
    let wanted = suspects.iter().filter_map(|own| Some((place(own)?, own)));
    let wanted = wanted.flat_map(|(place, own)| {
        [(place, own.ty, true), (place, own.meant, own.slip == Slip::Arity)]
    });
    let seen = sightings(census, wanted);
    for suspect in suspects {
        let seen = |ty| place(suspect).map_or(&[][..], |place| &seen[&(place, ty)]);
        let report = Report { census, suspect, own: seen(suspect.ty), meant: seen(suspect.meant) };
        let finding = match suspect.site {
            Site::Use(_) => report.of_use(review),
            Site::Declaration(declaration) => report.of_declaration(review, declaration),
        };
        review.found.extend(finding);
    }
}

struct Report<'r, 'g> {
    census: &'r Census<'g>,
    suspect: &'r Suspect<'g>,
    own: &'r [Sighting<'g>],
    meant: &'r [Sighting<'g>],
}

impl Report<'_, '_> {
    fn name(&self, ty: TypeId) -> &str {
        self.census.model().vocabulary.type_name(ty)
    }

    /// Takes away the diagnostics that follow from the slip. False if one of them says it better.
    fn prevails(&self, review: &mut Review, is_category: bool) -> bool {
        let (sources, suspect) = (&review.lowered.sources, self.suspect);
        let names = |other: &Finding, ty| {
            matches!(other.code, Code::UndefinedCategory | Code::UnreachableConstraint)
                && other
                    .labels
                    .iter()
                    .take(1)
                    .any(|label| mentions(sources, label.at, self.name(ty)))
        };
        let is_at_it = |other: &Finding| {
            let overlaps =
                |at: Location| at.contains(other.labels[0].at) || other.labels[0].at.contains(at);
            names(other, suspect.ty) && self.own.iter().any(|own| overlaps(own.written.at))
        };
        let is_described = |own: &Use| own.roles & DESCRIBED != 0;
        let is_attested = !review.lowered.analysed.signature.is_undeclared(suspect.meant)
            || self.census.find(Place::CATEGORY, suspect.meant).is_some_and(is_described);
        let is_better = |other: &Finding| {
            // Daughters alone may well all have the slip, where one was copied from another.
            let is_undefined = is_category && other.code == Code::UndefinedCategory && !is_attested;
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
        let (Site::Use(tally), first) = (self.suspect.site, self.own.first()?) else { return None };
        let Suspect { ty, meant, slip, .. } = *self.suspect;
        let (sources, vocabulary) = (&review.lowered.sources, &self.census.model().vocabulary);
        let name_at = |own: &Sighting| own.name_at(self.name(ty), self.census, sources);
        let at = name_at(first).unwrap_or(first.written.at);
        let is_category = tally.place == Place::CATEGORY && tally.roles != DOMAIN;
        if is_category && tally.roles == GIVEN {
            // `adv` beside `adj` is more likely a category that is not used yet.
            let is_declared = !review.lowered.analysed.signature.is_undeclared(meant);
            let is_plain = matches!(slip, Slip::Style | Slip::Swap) || is_declared;
            let is_lacking =
                review.inventory.fillers[review.inventory.kind(meant).index()].is_empty();
            if !is_plain && !is_lacking && review.is_unused(ty)
                || review.allowed.silences(Code::UnusedCategory, at)
            {
                return None;
            }
        }
        let is_excused = |own: &Sighting| {
            review.slips.misspelt.contains(&(own.statement, ty))
                || review.allowed.silences(Code::UndefinedCategory, own.written.at)
        };
        if !review.is_open(at) || review.is_in_broken(ty) || self.own.iter().any(is_excused) {
            return None;
        }
        if !self.prevails(review, is_category) {
            return None;
        }
        // As it is written, it may be one of several, as in `nom|acc`.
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
        let mut finding = Finding::new(Code::SuspiciousName, message, at, label);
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
        // All that the missing subtyping leads to has this cause.
        let signature = &review.lowered.analysed.signature;
        let all = (0..signature.len() as u32).map(TypeId);
        let heads = [ty, meant].map(|ty| signature.head(ty));
        let related: Vec<_> = all.filter(|&own| heads.contains(&signature.head(own))).collect();
        review.earlier.retain(|other| {
            let is_related = |&ty: &TypeId| mentions(sources, other.labels[0].at, self.name(ty));
            match other.code {
                Code::UndefinedCategory | Code::UnreachableConstraint => {
                    !related.iter().any(is_related)
                }
                code => code != Code::UnknownFeature,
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
        let finding = Finding::new(Code::SuspiciousName, message, at, label);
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
        edits.sort_by_key(|edit| edit.at);
        edits.dedup();
        let title = match slip {
            Slip::Arity => format!("write `{name}({})`", edits[0].text),
            _ => format!("write `{name}`"),
        };
        finding.fix(Fix { title, edits, certain: false })
    }

    fn repair(&self, own: &Sighting, at: Location, review: &Review) -> Option<Edit> {
        if self.suspect.slip != Slip::Arity {
            let text = spell_name(self.name(self.suspect.meant), own.position(self.census)).into();
            return Some(Edit { at, text });
        }
        // Arguments are joined or split only to give some that stand elsewhere.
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

    /// The arguments of a term without their commas, if all are bare names, and where they stand.
    fn arguments(&self, term: &Term) -> Option<(String, Location)> {
        let mut all: Vec<_> =
            term.own_features().filter(|own| self.census.walker.is_argument(own.id)).collect();
        all.sort_by_key(|own| own.at.0);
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
